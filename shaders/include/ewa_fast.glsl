// tf_ewa_fast on one shape of texture. `layer` is an array's layer, or a cube's face.

vec4 TF_SHAPED(tf_fast_plane)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, vec2 ddx, vec2 ddy, tf_options options) {
    ivec2 size = TF_SIZE;
    float top = tf_top_level(size, TF_LEVEL_COUNT, options);
    vec3 covariance = tf_covariance(size, ddx, ddy, options);
    if (!tf_needs_filter(uv, covariance)) {
        return TF_SHAPED(tf_tap)(TF_TEXTURE, tf_finite_uv(uv), layer, tf_one_tap_level(size, covariance, top, options), options);
    }
    tf_footprint footprint = tf_fast_footprint(covariance, top, options);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    tf_pass current = tf_first_pass(footprint);
    while (true) {
        tf_level level = tf_level_at(size, current.level, options);
        tf_fast_walk walk = tf_fast_walk_of(uv, footprint, level, current.along_v, options);
        do {
            if (walk.counts) {
                float weight = exp2(walk.log_share - walk.t * walk.t) - walk.edge;
                tf_tap_pair pair = tf_inner_pair(uv, walk, weight, options);
                bool has_more = walk.is_wide;
                total += weight;
                for (int ring = 0; true; ring++) {
                    sum += pair.weights.x * TF_SHAPED(tf_tap)(TF_TEXTURE, pair.first, layer, level, options);
                    sum += pair.weights.y * TF_SHAPED(tf_tap)(TF_TEXTURE, pair.second, layer, level, options);
                    if (!has_more) break;
                    pair = tf_outer_pair(uv, walk, ring, weight, options);
                    total += 2.0 * pair.weights.x;
                    has_more = tf_outer_strength(walk, ring, options) > tf_fast_outer_decay[options.mips];
                }
            }
            walk.t += walk.stride;
        } while (walk.t < tf_fast_reach[options.mips]);
        if (tf_is_last_pass(footprint, current)) break;
        current = tf_next_pass(footprint, current);
    }
    return sum / total;
}
