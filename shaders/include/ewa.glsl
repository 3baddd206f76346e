// tf_ewa and tf_ewa_fast, for one type of sampler.

vec4 tf_ewa_plane(TF_SAMPLER tex, vec3 at, vec2 ddx, vec2 ddy, tf_options options,
                  tf_profile profile) {
    ivec3 size = tf_size(tex);
    at = tf_tame_coord(at);
    tf_gaussian gaussian = tf_gaussian_of(ddx, ddy, size, textureQueryLevels(tex), options, profile);

    vec4 result = vec4(0.0);
    for (int which = 0; which < tf_count(gaussian.levels); which++) {
        tf_level level = tf_level_at(size, gaussian.levels.first + which, options);
        tf_walk walk = tf_walk_of(at.xy, gaussian.covariance, size, level, options, profile);
        vec4 sum = vec4(0.0);
        float total = 0.0, along = tf_first_tooth(walk.along, walk.centre.x);
        for (float i = 0.0; i < walk.along.pairs; i++) {
            vec2 column = tf_pair(walk.along, along + 2.0 * i, profile);
            float slide = walk.slope * column.x;
            vec2 uv = at.xy + column.x * walk.step_along + slide * walk.step_across;
            vec4 column_sum = vec4(0.0);
            float column_total = 0.0, across = tf_first_tooth(walk.across, walk.centre.y + slide);
            for (float j = 0.0; j < walk.across.pairs; j++) {
                vec2 probe = tf_pair(walk.across, across + 2.0 * j, profile);
                vec3 place = vec3(uv + probe.x * walk.step_across, at.z);
                column_sum += probe.y * tf_probe(tex, place, level, options);
                column_total += probe.y;
            }
            sum += column_sum * (column.y / column_total);
            total += column.y;
        }
        result += sum * (tf_share(gaussian.levels, which) / total);
    }
    return result;
}
