// Where tf_ewa and tf_ewa_fast put their probes.
//
// A Gaussian in the plane is a Gaussian along one texel axis, times a Gaussian across it whose
// centre slides along a line. Each is sampled at texel centres, and a bilinear probe placed
// between two centres returns both texels at their exact weights. So one probe serves a 2x2 block.

// What tells tf_ewa from tf_ewa_fast. Variances are in texels of the level that is read.
struct tf_profile {
    // A level is left once the footprint's minor variance and its mean variance pass four
    // times these. A box mip aliases, and a round footprint shows that most.
    float minor_variance;
    float mean_variance;
    // How far the major axis counts as the minor one, which trades sharpness for probes.
    float thrift;
    // The part of each level's range that is blended with the next level.
    float band;
    // The variance that a coarse level's texels already hold.
    float level_variance;
    // The kernel's radius in standard deviations along and across, and the weight of its tail.
    vec2 reach;
    float tail;
    // Under the second variance the probes draw together, and at the first they are one.
    vec2 handover;
    // The variance within one probe, which does not slide with the line.
    float probe_variance;
};

const tf_profile tf_ewa_profile =
    tf_profile(0.454, 2.05, 0.0, 0.1, 0.2, vec2(3.1), 0.18, vec2(0.168, 0.222), 0.12);
const tf_profile tf_ewa_fast_profile =
    tf_profile(0.22, 0.736, 0.118, 0.15, 0.178, vec2(2.7), 0.8, vec2(0.2, 0.21), 0.013);

// The variance of linear interpolation.
const float tf_tent_variance = 1.0 / 6.0;

// A kernel along one axis.
struct tf_comb {
    float pairs;
    // One over the radius.
    float falloff;
    // Scales each probe's offset. At 0 the comb is a single bilinear probe.
    float spread;
};

tf_comb tf_comb_of(float variance, float reach, tf_profile profile) {
    vec2 handover = profile.handover;
    float spread = sqrt(clamp((variance - handover.x) / (handover.y - handover.x), 0.0, 1.0));
    float radius = reach * sqrt(max(variance, handover.y));
    return tf_comb(spread > 0.0 ? ceil(radius) : 1.0, 1.0 / radius, spread);
}

// The offset from `centre` to the comb's first texel. Texel centres are whole numbers.
float tf_first_tooth(tf_comb comb, float centre) {
    return 1.0 - comb.pairs - fract(centre);
}

// The offset and the weight of the probe that stands for the texels at `offset` and after it.
// The kernel is a polynomial fit of a Gaussian that ends at zero, so no texel enters with a jump.
vec2 tf_pair(tf_comb comb, float offset, tf_profile profile) {
    vec2 reach = vec2(offset, offset + 1.0) * comb.falloff;
    vec2 inside = max(1.0 - reach * reach, 0.0);
    vec2 squared = inside * inside;
    vec2 weights = inside * (squared * squared + profile.tail);
    float weight = weights.x + weights.y;
    return vec2((offset + weights.y / max(weight, 1e-20)) * comb.spread, weight);
}

float tf_comb_weight(tf_comb comb, float first, tf_profile profile) {
    float total = 0.0;
    for (float i = 0.0; i < comb.pairs; i++) total += tf_pair(comb, first + 2.0 * i, profile).y;
    return total;
}

struct tf_gaussian {
    // In texels of level 0, without the variance of interpolation.
    vec3 covariance;
    tf_mix levels;
};

tf_gaussian tf_gaussian_of(vec2 ddx, vec2 ddy, ivec3 size, int level_count, tf_options options,
                           tf_profile profile) {
    float variance = options.sigma * options.sigma;
    // Interpolation and the box of a level's texel: (1/6 + 1/12) of a texel of level 0.
    const float base = 0.25;
    tf_ellipse ellipse = tf_footprint(options.sigma * tf_in_texels(vec3(ddx, 0.0), size, options).xy,
                                      options.sigma * tf_in_texels(vec3(ddy, 0.0), size, options).xy);
    float capped = ellipse.major / (options.max_aniso * options.max_aniso);
    ellipse = tf_widened(ellipse, max(capped, variance * tf_least_axis(options)));
    float minor = log2(ellipse.minor + base), major = log2(ellipse.major + base);
    float lod = 0.5 * min(mix(minor, major, profile.thrift) - log2(profile.minor_variance),
                          mix(minor, major, 0.5) - log2(profile.mean_variance));
    tf_mix levels = tf_mix_at(lod, profile.band, tf_top_level(size, level_count, options), options);
    return tf_gaussian(ellipse.matrix * levels.shrink, levels);
}

// The probes of one level: columns along the axis that the footprint follows most.
struct tf_walk {
    tf_comb along;
    tf_comb across;
    // The lookup's position along and across, in texels.
    vec2 centre;
    float slope;
    // One texel along and one across, in UV.
    vec2 step_along;
    vec2 step_across;
};

tf_walk tf_walk_of(vec2 uv, vec3 covariance, ivec3 size, tf_level level, tf_options options,
                   tf_profile profile) {
    vec2 texels = vec2(level.size.xy), scale = texels / vec2(size.xy);
    vec3 matrix = covariance * scale.xxy * scale.xyy;
    matrix.xz += tf_tent_variance - profile.level_variance * (1.0 - scale * scale);
    vec2 centre = uv * texels - 0.5;
    vec2 step_along = vec2(1.0 / texels.x, 0.0), step_across = vec2(0.0, 1.0 / texels.y);
    bool upright = matrix.z > matrix.x;
    matrix = upright ? matrix.zyx : matrix;

    float slope = matrix.y / max(matrix.x - profile.probe_variance, abs(matrix.y) + 1e-6);
    // These bound the loops where a side has stopped halving, or a footprint spans many tiles.
    float longest = min(2.0 * options.max_aniso + 4.0, 4.0 * max(texels.x, texels.y));
    float along = min(matrix.x, longest * longest);
    float across = min(matrix.z - slope * matrix.y, 16.0);
    return tf_walk(tf_comb_of(along, profile.reach.x, profile),
                   tf_comb_of(across, profile.reach.y, profile), upright ? centre.yx : centre,
                   slope, upright ? step_across : step_along, upright ? step_along : step_across);
}
