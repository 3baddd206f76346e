// What tf_ewa and tf_ewa_fast share: the footprint, its level, and the pair of taps across a thin one.
//
// This file and the other ewa files are translated to other languages. So they keep to plain
// statements, with no overloading, no out parameter and no mutable global.

// Below this variance, in texels squared, the result is one bilinear tap.
const float tf_least_variance = 0.004;
// The part of each level's range that is blended with the next level.
const float tf_level_blend = 0.04;

// Widens a covariance until neither of its eigenvalues is under `least`, or under the greater over `ratio`.
vec3 tf_widened(vec3 covariance, float least, float ratio) {
    float mean = 0.5 * (covariance.x + covariance.z);
    float spread = length(vec2(covariance.x - mean, covariance.y));
    float minor = max(mean - spread, max(least, (mean + spread) / ratio));
    float kept = clamp((mean + spread - minor) / max(2.0 * spread, 1e-20), 0.0, 1.0);
    return (covariance - vec3(mean - spread, 0.0, mean - spread)) * kept + vec3(minor, 0.0, minor);
}

// The covariance (xx, xy, yy) of the pixel's Gaussian, in texels of level 0.
vec3 tf_covariance(ivec2 size, vec2 ddx, vec2 ddy, tf_options options) {
    vec2 scale = vec2(size) * (options.sigma * exp2(options.lod_bias));
    vec2 x = ddx * scale;
    vec2 y = ddy * scale;
    vec3 covariance = x.xxy * x.xyy + y.xxy * y.xyy;
    // Past 64 to 1, the coarser level that the cap forces is widening enough.
    if (options.max_aniso < 64.0 || options.min_lod > 0.0) {
        float least = options.min_lod > 0.0 ? options.sigma * exp2(options.min_lod) : 0.0;
        covariance = tf_widened(covariance, least * least, options.max_aniso * options.max_aniso);
    }
    return covariance;
}

// False where one tap must do: under magnification, and for input that is huge or not finite.
bool tf_needs_filter(vec2 uv, vec3 covariance) {
    return tf_is_within(covariance.x + covariance.z, tf_least_variance, 1e14) && tf_is_within(abs(uv.x) + abs(uv.y), 0.0, 131072.0);
}

tf_level tf_one_tap_level(ivec2 size, vec3 covariance, float top, tf_options options) {
    float index = floor(tf_is_within(covariance.x + covariance.z, 0.0, 1.0) ? min(options.min_lod, top) : top);
    TF_NOTE_LEVEL(index);
    return tf_level_at(size, max(index, 0.0), options);
}

// The log2 of the trace, which is about the variance along the footprint, and of that over the variance across it.
vec2 tf_length_and_anisotropy(vec3 covariance, tf_options options) {
    // Bilinear interpolation and a texel's own square add 1/6 and 1/12.
    vec2 variance = covariance.xz + 0.25;
    float along = log2(variance.x + variance.y);
    float anisotropy = 2.0 * along - log2(abs(variance.x * variance.y - covariance.y * covariance.y));
    float cap = clamp(options.max_aniso, 1.0, 256.0);
    return vec2(along, min(anisotropy, 2.0 * log2(cap + 1.0 / cap)));
}

// `level` and `along_v` are whole numbers, except in narrow bands where two walks are blended so that nothing pops.
struct tf_footprint {
    vec3 covariance;
    float level;
    float first_level;
    // 0 walks along U, and 1 along V.
    float along_v;
    // On a level finer than this, the footprint shrinks as if the level were this one.
    float finest;
};

// The footprint shrinks once `lod` is more than `overshoot` past the range of the top level.
tf_footprint tf_footprint_at(vec3 covariance, float lod, float top, float overshoot, tf_options options) {
    float kept = clamp(lod, options.min_lod > 0.0 ? floor(min(options.min_lod, top)) : 0.0, floor(top));
    float level = floor(kept) + clamp(fract(kept) / tf_level_blend + (1.0 - 1.0 / tf_level_blend), 0.0, 1.0);
    TF_NOTE_LEVEL(level);
    return tf_footprint(covariance, level, floor(kept), clamp(48.0 * (covariance.z / covariance.x) - 49.0, 0.0, 1.0), lod - (1.0 + overshoot));
}

// One walk over the footprint. Most lookups take one, and none more than four.
struct tf_pass {
    float level;
    bool along_v;
};

tf_pass tf_first_pass(tf_footprint footprint) {
    return tf_pass(footprint.first_level, footprint.along_v == 1.0);
}

bool tf_is_last_pass(tf_footprint footprint, tf_pass current) {
    return current.level >= footprint.level && (current.along_v || footprint.along_v == 0.0);
}

tf_pass tf_next_pass(tf_footprint footprint, tf_pass current) {
    return tf_pass(current.level < footprint.level ? current.level + 1.0 : footprint.first_level, current.along_v || current.level >= footprint.level);
}

float tf_share(tf_footprint footprint, tf_level level, bool along_v) {
    return (1.0 - abs(level.index - footprint.level)) * (along_v ? footprint.along_v : 1.0 - footprint.along_v);
}

// A footprint in the texels of one level, with x along the walk and y across it.
struct tf_frame {
    vec2 position;
    // What the taps must add to the blur that the level already has.
    vec3 covariance;
    // The line that the footprint follows, and the variance across that line.
    float slope;
    float across_variance;
    // A texel's size in UV, and a step of one texel across.
    vec2 texel;
    vec2 across;
};

tf_frame tf_frame_of(vec2 uv, tf_footprint footprint, tf_level level, bool along_v, float level_variance) {
    float area = exp2(-2.0 * max(level.index, footprint.finest));
    vec3 scaled = footprint.covariance * area + vec3(1.0, 0.0, 1.0) * (level_variance * area - (level_variance + tf_least_variance));
    vec3 turned = along_v ? scaled.zyx : scaled;
    float slope = turned.y / max(max(turned.x + 1.0 / 6.0, abs(turned.y)), 1e-6);
    vec2 position = uv * level.size - 0.5;
    vec2 across = along_v ? vec2(1.0 / level.size.x, 0.0) : vec2(0.0, 1.0 / level.size.y);
    return tf_frame(along_v ? position.yx : position, turned, slope, turned.z - slope * turned.y, 1.0 / level.size, across);
}

// The line that a walk follows: in UV for each unit of t, and across in texels as row.x + t * row.y.
struct tf_line {
    vec2 along;
    vec2 row;
};

tf_line tf_line_of(tf_frame frame, float scale) {
    return tf_line(scale * frame.texel + (scale * frame.slope - scale) * frame.across, vec2(frame.position.y, scale * frame.slope));
}

// Two taps across the line.
struct tf_tap_pair {
    vec2 first;
    vec2 second;
    vec2 weights;
};
