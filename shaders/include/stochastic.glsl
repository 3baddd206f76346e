// tf_stochastic, for one type of sampler.

// Takes tf_ewa's walk, and lays the samples evenly over its running weight from a random start.
// A sample that falls on a probe picks one of the probe's four texels.
vec4 tf_ewa_drawn(TF_SAMPLER tex, vec3 at, vec2 ddx, vec2 ddy, tf_options options) {
    tf_profile profile = tf_ewa_profile;
    ivec3 size = tf_size(tex);
    at = tf_tame_coord(at);
    tf_gaussian gaussian = tf_gaussian_of(ddx, ddy, size, textureQueryLevels(tex), options, profile);
    uint state = options.seed;
    // Kept off the ends, so that rounding cannot lose a lone sample.
    float cursor = mix(0.001, 0.999, tf_random(state).x), drawn = 0.0;

    vec4 sum = vec4(0.0);
    for (int which = 0; which < tf_count(gaussian.levels); which++) {
        tf_level level = tf_level_at(size, gaussian.levels.first + which, options);
        tf_walk walk = tf_walk_of(at.xy, gaussian.covariance, size, level, options, profile);
        float along = tf_first_tooth(walk.along, walk.centre.x);
        float per_weight = float(options.samples) * tf_share(gaussian.levels, which)
            / tf_comb_weight(walk.along, along, profile);
        for (float i = 0.0; i < walk.along.pairs; i++) {
            vec2 column = tf_pair(walk.along, along + 2.0 * i, profile);
            float draws = per_weight * column.y, slide = walk.slope * column.x;
            if (floor(cursor + draws) == floor(cursor)) {
                cursor += draws;
                continue;
            }
            vec2 uv = at.xy + column.x * walk.step_along + slide * walk.step_across;
            float across = tf_first_tooth(walk.across, walk.centre.y + slide);
            draws /= tf_comb_weight(walk.across, across, profile);
            for (float j = 0.0; j < walk.across.pairs; j++) {
                vec2 probe = tf_pair(walk.across, across + 2.0 * j, profile);
                vec2 position = (uv + probe.x * walk.step_across) * vec2(level.size.xy) - 0.5;
                for (cursor += draws * probe.y; drawn + 1.0 <= cursor; drawn++) {
                    ivec3 texel = ivec3(floor(position + tf_random(state)), roundEven(at.z));
                    sum += tf_texel(tex, texel, level, options);
                }
            }
        }
    }
    return sum / drawn;
}
