// tf_stochastic, for one type of sampler.

// Takes tf_ewa's walk twice: to sum its weights, and to lay the samples evenly over them from a
// random start. A sample that falls on a probe picks one of the probe's four texels.
vec4 tf_ewa_drawn(TF_SAMPLER tex, vec3 at, vec2 ddx, vec2 ddy, tf_options options) {
    tf_profile profile = tf_ewa_profile;
    ivec3 size = tf_size(tex);
    at = tf_tame_coord(at);
    tf_gaussian gaussian = tf_gaussian_of(ddx, ddy, size, textureQueryLevels(tex), options, profile);
    uint state = options.seed;
    // Kept off the ends, so that rounding cannot lose a lone sample.
    float start = mix(0.001, 0.999, tf_random(state).x), per_weight = 0.0, drawn = 0.0;

    vec4 sum = vec4(0.0);
    for (int lap = 0; lap < 2; lap++) {
        float total = 0.0;
        for (int which = 0; which < tf_count(gaussian.levels); which++) {
            tf_level level = tf_level_at(size, gaussian.levels.first + which, options);
            tf_walk walk = tf_walk_of(at.xy, gaussian.covariance, size, level, options, profile);
            float share = tf_share(gaussian.levels, which);
            for (float index = 0.0; index < walk.columns; index++) {
                vec2 column = tf_column(walk, index);
                float slide = walk.slope * column.x, first = tf_first_row(walk, slide);
                vec2 uv = at.xy + column.x * walk.step_along + slide * walk.step_across;
                for (float row = 0.0; row < walk.rows; row++) {
                    vec2 probe = tf_pair(walk.across, first + 2.0 * row);
                    vec2 position = (uv + probe.x * walk.step_across) * vec2(level.size.xy) - 0.5;
                    total += share * column.y * probe.y;
                    for (; drawn + 1.0 <= start + total * per_weight; drawn++) {
                        ivec3 texel = ivec3(floor(position + tf_random(state)), roundEven(at.z));
                        sum += tf_texel(tex, texel, level, options);
                    }
                }
            }
        }
        per_weight = float(options.samples) / total;
    }
    return sum / drawn;
}
