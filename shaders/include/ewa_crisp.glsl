// tf_ewa_crisp on one shape of texture. `layer` is an array's layer, and `top` the coarsest level that may be read.

// One trilinear tap. The sampler blends the two levels, unless an option acts on each of them.
vec4 TF_SHAPED(tf_crisp_tap)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, float lod, tf_options options) {
#ifdef TF_IS_PLAIN
    return TF_SAMPLE(uv, layer, lod - options.sampler_lod_bias);
#else
    vec4 value = vec4(0.0);
    if (tf_has_plain_taps(options)) {
        TF_COUNT_BLEND(lod);
        value = TF_SAMPLE(uv, layer, lod - options.sampler_lod_bias);
    } else {
        for (int coarser = 0; coarser < 2; coarser++) {
            float share = coarser == 0 ? 1.0 - fract(lod) : fract(lod);
            tf_level level = tf_level_at(TF_SIZE, floor(lod) + float(coarser), options);
            if (share > 0.0) value += share * TF_SHAPED(tf_tap)(TF_TEXTURE, uv, layer, level, options);
        }
    }
    return value;
#endif
}

// The mean of the taps at uv + offset and uv - offset.
vec4 TF_SHAPED(tf_crisp_pair)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, vec2 offset, float lod, tf_options options) {
    vec4 ahead = TF_SHAPED(tf_crisp_tap)(TF_TEXTURE, uv + offset, layer, lod, options);
    return 0.5 * (ahead + TF_SHAPED(tf_crisp_tap)(TF_TEXTURE, uv - offset, layer, lod, options));
}

// Where the top level is too fine for the zigzag, many more taps take a `share` from its `centre`. Pairs step along the
// major axis, and by the golden ratio across it. The steps grow, so that no tiling pattern keeps in time with them.
vec4 TF_SHAPED(tf_crisp_scatter)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, float top, tf_crisp_footprint footprint, vec4 centre, float share, tf_options options) {
    // The minor axis in the top level's texels.
    float width = exp2(footprint.levels.x - top) / footprint.coarseness;
    float stride = max(footprint.roundness / (width * (tf_crisp_scatter_density * width + tf_crisp_scatter_base)), 1.0 / 64.0);
    // The new weights sum to about half of `share`.
    float total = 0.5 - 0.5 * share;
    vec4 sum = total * centre;
    for (float index = 0.5; index * stride < 1.0; index += 1.0) {
        float t = index * stride;
        float side = 2.0 * fract(0.618034 * index + tf_crisp_scatter_start) - 1.0;
        vec2 place = vec2(t, side) * (vec2(tf_crisp_scatter_length, tf_crisp_scatter_width) + (t * t) * vec2(0.3, -tf_crisp_scatter_taper));
        vec2 offset = place.x * footprint.along + place.y * footprint.across;
        float weight = (share * stride - share * stride * (t * t)) * (1.0 - tf_crisp_scatter_falloff * side * side);
        sum += weight * TF_SHAPED(tf_crisp_pair)(TF_TEXTURE, uv, layer, offset, top, options);
        total += weight;
    }
    return sum / total;
}

// Filters a footprint that shrinks. The zigzag averages it, and a ring around it says how to sharpen that.
vec4 TF_SHAPED(tf_crisp_shrink)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, float top, tf_crisp_footprint footprint, float slack, tf_options options) {
    float level = min(footprint.levels.x, top);
    TF_NOTE_LEVEL(level);
    tf_crisp_zigzag zigzag = tf_crisp_zigzag_of(footprint, options);
    // Every footprint has the four inner taps a to d, so their range never jumps. Two come last, to spare registers.
    vec2 offset = 3.0 * zigzag.stride - zigzag.side;
    vec4 a = TF_SHAPED(tf_crisp_tap)(TF_TEXTURE, uv + offset, layer, level, options);
    vec4 b = TF_SHAPED(tf_crisp_tap)(TF_TEXTURE, uv - offset, layer, level, options);
    float total = zigzag.parabola.x - 9.0 * zigzag.parabola.y;
    vec4 centre = total * (0.5 * (a + b));
    float steps = 5.0;
    while (true) {
        float weight = zigzag.parabola.x - zigzag.parabola.y * (steps * steps);
        if (!(weight > 0.0)) break;
        // A pair and the one before it lie on opposite sides, so their sum lies on the axis.
        offset = (2.0 * steps - 2.0) * zigzag.stride - offset;
        centre += weight * TF_SHAPED(tf_crisp_pair)(TF_TEXTURE, uv, layer, offset, level, options);
        total += weight;
        steps += 2.0;
    }
    offset = zigzag.stride + (1.0 + tf_crisp_first_out[options.mips] * footprint.roundness) * zigzag.side;
    vec4 c = TF_SHAPED(tf_crisp_tap)(TF_TEXTURE, uv + offset, layer, level, options);
    vec4 d = TF_SHAPED(tf_crisp_tap)(TF_TEXTURE, uv - offset, layer, level, options);
    float first = zigzag.parabola.x - zigzag.parabola.y * tf_crisp_first_loss[options.mips];
    centre = (centre + first * (0.5 * (c + d))) / (total + first);

    float ring_level = footprint.levels.y;
    float strength = footprint.strength;
    if (ring_level > top) {
        // The chain ends too soon. The ring turns to noise and fades out, and the scatter takes over from the zigzag.
        bool is_complete = tf_is_complete(TF_SIZE, top, options);
        vec2 lacking = is_complete ? vec2(0.0) : footprint.levels - top;
        ring_level = top;
        strength *= max(1.0 - tf_crisp_strength_fade * lacking.y, 0.0);
        if (lacking.x > 0.0) centre = TF_SHAPED(tf_crisp_scatter)(TF_TEXTURE, uv, layer, top, footprint, centre, min(lacking.x, 1.0), options);
    }

    offset = tf_crisp_ring_radius[options.mips] * footprint.along;
    vec4 surround = TF_SHAPED(tf_crisp_pair)(TF_TEXTURE, uv, layer, offset, ring_level, options);
    // Across a long footprint, the ring's coarse level reaches far enough by itself.
    float rounder = footprint.roundness - tf_crisp_flank_onset[options.mips];
    if (rounder > 0.0) {
        offset = tf_crisp_ring_radius[options.mips] * footprint.across;
        vec4 flanks = TF_SHAPED(tf_crisp_pair)(TF_TEXTURE, uv, layer, offset, ring_level, options);
        surround += 0.5 / (1.0 - tf_crisp_flank_onset[options.mips]) * rounder * (flanks - surround);
    }
    return tf_crisp_sharpened(centre, surround, strength, min(min(min(a, b), c), d), max(max(max(a, b), c), d), slack);
}

// One tap serves where no axis shrinks, and for input that is huge or not finite.
vec4 TF_SHAPED(tf_crisp_at)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, vec3 covariance, float slack, tf_options options) {
    float top = floor(tf_top_level(TF_SIZE, TF_LEVEL_COUNT, options));
    vec2 squared = tf_crisp_squared_axes(covariance, options);
    bool is_near = tf_is_within(abs(uv.x) + abs(uv.y), 0.0, 131072.0);
    bool is_small = tf_is_within(squared.x, 0.0, tf_crisp_least_squared);
    TF_NOTE_LEVEL(is_small ? 0.0 : top);
    if (is_near && is_small) return TF_SHAPED(tf_crisp_tap)(TF_TEXTURE, uv, layer, 0.0, options);
    if (is_near && tf_is_within(squared.x, 0.0, 1e14)) {
        tf_crisp_footprint footprint = tf_crisp_footprint_of(covariance, squared, TF_SIZE, options);
        return TF_SHAPED(tf_crisp_shrink)(TF_TEXTURE, uv, layer, top, footprint, slack, options);
    }
    return TF_SHAPED(tf_crisp_tap)(TF_TEXTURE, tf_finite_uv(uv), layer, is_small ? 0.0 : top, options);
}

// Catmull-Rom, as up to nine lookups. Its negative lobes take the slack from theirs, so nothing is darkened twice.
vec4 TF_SHAPED(tf_crisp_cubic)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, vec3 covariance, tf_options options) {
    vec2 size = vec2(TF_SIZE);
    vec2 shares = min(2.0 - 2.0 * tf_crisp_squared_width(covariance, options), vec2(1.0));
    float slack = tf_crisp_slack * max(shares.x, shares.y);
    vec4 centre = vec4(0.0);
    vec4 surround = vec4(0.0);
    float strength = 0.0;
    for (int index = 0; index < 9; index++) {
        float row = floor((float(index) + 0.5) / 3.0);
        vec2 u = tf_crisp_cubic_tap(uv.x * size.x, shares.x, float(index) - 3.0 * row - 1.0);
        vec2 v = tf_crisp_cubic_tap(uv.y * size.y, shares.y, row - 1.0);
        if (u.y * v.y != 0.0) {
            vec2 place = uv + vec2(u.x, v.x) / size;
            vec4 value = TF_SHAPED(tf_crisp_at)(TF_TEXTURE, place, layer, covariance, tf_crisp_slack - slack, options);
            float outer = index == 4 ? 0.0 : -u.y * v.y;
            centre = index == 4 ? value : centre;
            surround += outer * value;
            strength += outer;
        }
    }
    surround /= max(strength, 1e-4);
    // With only one inner tap, losing the slack would be abrupt. So the lobes weaken where alpha would pass 1.
    strength = min(strength, (max(1.0 - centre.a, 0.0) + 0.002) / max(centre.a - surround.a, 1e-4));
    return tf_crisp_sharpened(centre, surround, strength, centre, centre, slack);
}

// Enlarging only moves the lookup, or makes several of it, so an axis that shrinks is filtered all the same.
vec4 TF_SHAPED(tf_crisp_plane)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, vec2 ddx, vec2 ddy, tf_options options) {
    vec3 covariance = tf_crisp_covariance(TF_SIZE, ddx, ddy, options);
    if (options.magnify == tf_magnify_cubic) {
        return TF_SHAPED(tf_crisp_cubic)(TF_TEXTURE, tf_finite_uv(uv), layer, covariance, options);
    }
    vec2 snapped = tf_crisp_snapped(tf_finite_uv(uv), TF_SIZE, tf_crisp_squared_width(covariance, options));
    vec2 place = options.magnify == tf_magnify_pixel ? snapped : uv;
    return TF_SHAPED(tf_crisp_at)(TF_TEXTURE, place, layer, covariance, tf_crisp_slack, options);
}
