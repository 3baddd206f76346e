// Where tf_ewa_crisp puts its taps, and how it limits their sum.

// The squared axis from which a footprint counts as shrinking. The margin is for rounding in the derivatives.
const float tf_crisp_least_squared = 1.004;
// The share by which a result may lie outside the range of its inner taps. It is at most 8 codes of sRGB.
const float tf_crisp_slack = 0.075;

// The covariance (xx, xy, yy) of a circle of one pixel's radius, in texels.
vec3 tf_crisp_covariance(ivec2 size, vec2 ddx, vec2 ddy, tf_options options) {
    vec2 scale = vec2(size) * (2.0 * options.sigma * exp2(options.lod_bias));
    vec2 x = ddx * scale;
    vec2 y = ddy * scale;
    return x.xxy * x.xyy + y.xxy * y.xyy;
}

// Its greater and lesser eigenvalue, which are the footprint's squared axes.
vec2 tf_crisp_squared_axes(vec3 covariance, tf_options options) {
    float mean = 0.5 * (covariance.x + covariance.z);
    float spread = length(vec2(covariance.x - mean, covariance.y));
    vec2 squared = vec2(mean + spread, mean - spread);
    // A NaN must stay one, which max does not promise.
    return options.min_lod > 0.0 && tf_is_within(mean, 0.0, 1e14) ? max(squared, vec2(exp2(2.0 * options.min_lod))) : squared;
}

// A pixel's ellipse on the texture, at least one texel wide.
struct tf_crisp_footprint {
    // The major and the minor axis, in UV. Each fades to 0 where it stops shrinking, so 1:1 is exact.
    vec2 along;
    vec2 across;
    // The minor axis over the major, and the zigzag's texel over the minor axis.
    float roundness;
    float coarseness;
    // The levels of the zigzag and of the ring, whether or not the texture has them.
    vec2 levels;
    float strength;
};

tf_crisp_footprint tf_crisp_footprint_of(vec3 covariance, vec2 squared, ivec2 size, tf_options options) {
    float capped = max(squared.y, squared.x / (options.max_aniso * options.max_aniso));
    vec2 axes = sqrt(vec2(squared.x, max(capped, 1.0)));
    vec2 onset = clamp(4.0 * vec2(squared.x, capped) - 4.0 * tf_crisp_least_squared, vec2(0.0), vec2(1.0));
    // A round footprint has no major axis. Leaning to U keeps rounding noise from choosing one.
    float lean = covariance.x - 0.5 * (covariance.x + covariance.z) + 0.03 * capped;
    float greater = abs(lean) + sqrt(lean * lean + (covariance.y * covariance.y + 1e-12));
    vec2 axis = lean > 0.0 ? vec2(greater, covariance.y) : vec2(covariance.y, greater);
    vec2 scales = onset * axes * inversesqrt(dot(axis, axis));

    // A long footprint takes a coarser level, and so fewer taps. The cap keeps the detail across it.
    float roundness = axes.y / axes.x;
    float bias = min(tf_crisp_lod_bias[options.mips] - tf_crisp_lod_lean[options.mips] * log2(roundness), 0.9);
    float lod = max(0.5 * log2(capped) + bias, 0.0);
    vec2 lods = vec2(lod, lod - tf_crisp_ring_lean[options.mips] * log2(roundness));
    // The sampler blends two levels only at the end of each level's range, since that doubles the fetches.
    vec2 levels = ceil(lods) - clamp((8.0 - 4.0 * roundness) * (ceil(lods) - lods), vec2(0.0), vec2(1.0));
    float coarseness = exp2(levels.x) / axes.y;
    float strength = tf_crisp_strength[options.mips] + tf_crisp_strength_round[options.mips] * roundness;
    strength += tf_crisp_strength_coarse[options.mips] * (coarseness * coarseness);
    // Sharpening comes in more slowly than the taps spread, as there is little blur to undo near 1:1.
    strength *= clamp(2.0 * squared.x - 2.0 * tf_crisp_least_squared, 0.0, 1.0);
    vec2 across = scales.y * vec2(-axis.y, axis.x) / vec2(size);
    return tf_crisp_footprint(scales.x * axis / vec2(size), across, roundness, coarseness, levels, strength);
}

// Pairs of taps, mirrored through the lookup. They lie 1, 3, 5 and more steps along the major axis, on alternate sides.
struct tf_crisp_zigzag {
    // In UV: one step, and the way from the axis to a side.
    vec2 stride;
    vec2 side;
    // The pair n steps out has the weight x - y * n * n. They sum to about a third, so half floats never overflow.
    vec2 parabola;
};

tf_crisp_zigzag tf_crisp_zigzag_of(tf_crisp_footprint footprint, tf_options options) {
    // The level's texel, the step and the reach are in major axes.
    float texel = footprint.coarseness * footprint.roundness;
    float spacing = tf_crisp_step[options.mips] + tf_crisp_step_per_texel[options.mips] * texel;
    spacing = min(spacing, tf_crisp_step_most[options.mips] * texel);
    float part = spacing / (tf_crisp_reach[options.mips] + tf_crisp_reach_per_texel[options.mips] * texel);
    float side = tf_crisp_side[options.mips] + tf_crisp_side_per_texel[options.mips] * footprint.coarseness;
    return tf_crisp_zigzag(spacing * footprint.along, side * footprint.across, vec2(part, part * part * part));
}

// Sharpens `centre` against `surround`, within about the range of the inner taps. So an edge gets no outline or halo.
vec4 tf_crisp_sharpened(vec4 centre, vec4 surround, float strength, vec4 darkest, vec4 brightest, float slack) {
    vec4 low = min(darkest, centre);
    vec4 high = max(brightest, centre);
    vec4 wanted = centre + strength * (centre - surround);
    // Where alpha stops at 1, colour gets no slack above either, or a sprite's rim would brighten.
    float above = clamp(slack - 30.0 * clamp(wanted.a - 1.002, 0.0, 1.0), 0.0, 1.0);
    // The dark side of an edge can lose little light, so the bright side may gain little.
    vec4 highest = min(min(high + above * abs(high), max(high, vec4(1.0))), centre + 0.23 * abs(surround));
    return min(max(wanted, low - slack * abs(low)), highest);
}
