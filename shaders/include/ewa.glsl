// tf_ewa on one shape of texture. `layer` is an array's layer, or a cube's face.

vec4 TF_SHAPED(tf_full_plane)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, vec2 ddx, vec2 ddy, tf_options options) {
    ivec2 size = TF_SIZE;
    float top = tf_top_level(size, TF_LEVEL_COUNT, options);
    vec3 covariance = tf_covariance(size, ddx, ddy, options);
    if (!tf_needs_filter(uv, covariance)) {
        return TF_SHAPED(tf_tap)(TF_TEXTURE, tf_finite_uv(uv), layer, tf_one_tap_level(size, covariance, top, options), options);
    }
    tf_footprint footprint = tf_full_footprint(covariance, top, options);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    tf_pass current = tf_first_pass(footprint);
    bool has_walked_thin = false;
    while (true) {
        tf_level level = tf_level_at(size, current.level, options);
        tf_frame frame = tf_full_frame(uv, footprint, size, level, current.along_v, options);
        float share = tf_share(footprint, level, current.along_v);
        float wide_share = tf_wide_share(frame, options);
        bool counts = share > 0.0;
        // Where both walks are blended, each has a turn of its own, which halves the registers that they need.
        has_walked_thin = wide_share < 1.0 && !has_walked_thin;
        if (has_walked_thin) {
            tf_thin_walk thin = tf_thin_walk_of(frame, share - share * wide_share, options);
            do {
                if (counts) {
                    float second_weight = tf_weight(thin.bell, thin.t + thin.texel);
                    tf_tap_pair pair = tf_joined_pair(uv, thin, second_weight);
                    bool has_second = thin.is_split;
                    while (true) {
                        sum += pair.weights.x * TF_SHAPED(tf_tap)(TF_TEXTURE, pair.first, layer, level, options);
                        sum += pair.weights.y * TF_SHAPED(tf_tap)(TF_TEXTURE, pair.second, layer, level, options);
                        total += pair.weights.x + pair.weights.y;
                        if (!has_second) break;
                        has_second = false;
                        pair = tf_pair_across(uv, thin, thin.t + thin.texel, second_weight * thin.split);
                    }
                }
                thin.t += 2.0 * thin.texel;
            } while (thin.t < tf_ewa_thin_reach[options.mips]);
        } else {
            tf_wide_walk wide = tf_wide_walk_of(frame, share * wide_share, options);
            do {
                tf_column column = tf_column_of(uv, wide, options);
                do {
                    if (counts) {
                        float weight = tf_weight(column.bell, column.t);
                        sum += weight * TF_SHAPED(tf_tap)(TF_TEXTURE, column.centre + column.t * wide.across, layer, level, options);
                        total += weight;
                    }
                    column.t += wide.stride.y;
                } while (column.t < column.end);
                wide.s += wide.stride.x;
            } while (wide.s < tf_ewa_wide_reach[options.mips]);
        }
        has_walked_thin = has_walked_thin && wide_share > 0.0;
        if (!has_walked_thin) {
            if (tf_is_last_pass(footprint, current)) break;
            current = tf_next_pass(footprint, current);
        }
    }
    return sum / total;
}
