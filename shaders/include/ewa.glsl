// tf_ewa and tf_ewa_fast, for one type of sampler.

vec4 tf_ewa_plane(TF_SAMPLER tex, vec3 at, vec2 ddx, vec2 ddy, tf_options options,
                  tf_profile profile) {
    ivec3 size = tf_size(tex);
    at = tf_tame_coord(at);
    tf_gaussian gaussian = tf_gaussian_of(ddx, ddy, size, textureQueryLevels(tex), options, profile);

    // Each level's weights sum to nearly 1, so one division serves both.
    vec4 sum = vec4(0.0);
    float total = 0.0;
    int which = 0;
    do {
        tf_level level = tf_level_at(size, gaussian.levels.first + which, options);
        tf_walk walk = tf_walk_of(at.xy, gaussian.covariance, size, level, options, profile);
        float share = tf_share(gaussian.levels, which), index = 0.0;
        do {
            vec2 column = tf_column(walk, index);
            float slide = walk.slope * column.x, first = tf_first_row(walk, slide), row = 0.0;
            vec2 uv = at.xy + column.x * walk.step_along + slide * walk.step_across;
            do {
                vec2 probe = tf_pair(walk.across, first + 2.0 * row);
                float weight = share * column.y * probe.y;
                if (weight > 0.0) {
                    vec3 place = vec3(uv + probe.x * walk.step_across, at.z);
                    sum += weight * tf_probe(tex, place, level, options);
                    total += weight;
                }
            } while (++row < walk.rows);
        } while (++index < walk.columns);
    } while (++which < tf_count(gaussian.levels));
    return sum / total;
}
