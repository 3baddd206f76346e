// From derivatives to a footprint, and from a footprint to a level.

// Keeps squares of squares finite. Past it a footprint covers any texture many times over.
const float tf_most_texels = 1e7;

// Taken off before a probe count is rounded up, so that rounding noise cannot add a probe.
const float tf_count_slack = 0.01;

// `value` within +-limit, or `otherwise` where it is NaN or infinite.
vec3 tf_tame(vec3 value, float limit, float otherwise) {
    // By its bits, since a compiler may assume that no float is NaN.
    bvec3 finite = lessThan(floatBitsToUint(value) & 0x7fffffffu, uvec3(0x7f800000u));
    return mix(vec3(otherwise), clamp(value, -limit, limit), finite);
}

// A coordinate whose texel index fits an int.
vec3 tf_tame_coord(vec3 coord) {
    return tf_tame(coord, 65536.0, 0.0);
}

// A derivative in texels of level 0, with the bias applied.
vec3 tf_in_texels(vec3 derivative, ivec3 size, tf_options options) {
    vec3 texels = derivative * vec3(size) * exp2(options.lod_bias);
    return tf_tame(texels, tf_most_texels, tf_most_texels);
}

// A symmetric 2x2 matrix as (xx, xy, yy), with its eigenvalues: the squared axes.
struct tf_ellipse {
    vec3 matrix;
    float major;
    float minor;
};

// J * transpose(J): what a circle of one pixel's radius becomes.
tf_ellipse tf_footprint(vec2 ddx, vec2 ddy) {
    vec3 matrix = ddx.xxy * ddx.xyy + ddy.xxy * ddy.xyy;
    float mean = 0.5 * (matrix.x + matrix.z);
    float spread = length(vec2(matrix.x - mean, matrix.y));
    return tf_ellipse(matrix, mean + spread, max(mean - spread, 0.0));
}

// The ellipse with no squared axis under `least`.
tf_ellipse tf_widened(tf_ellipse ellipse, float least) {
    float major = max(ellipse.major, least), minor = max(ellipse.minor, least);
    float kept = min((major - minor) / max(ellipse.major - ellipse.minor, 1e-20), 1.0);
    const vec3 unit = vec3(1.0, 0.0, 1.0);
    return tf_ellipse((ellipse.matrix - ellipse.minor * unit) * kept + minor * unit, major, minor);
}

// The squared axis that min_lod asks for.
float tf_least_axis(tf_options options) {
    return options.min_lod > 0.0 ? exp2(2.0 * min(options.min_lod, 20.0)) : 0.0;
}

// 1 where a texel of `level` is no whole number of level 0's, and so reaches past its edges.
vec2 tf_spill(ivec2 size, int level) {
    return vec2(notEqual(size & ((1 << level) - 1), ivec2(0)));
}

// The coarsest level that may be read. A region must keep a whole texel on it.
float tf_top_level(ivec3 size, int levels, tf_options options) {
    float top = min(float(levels - 1), options.max_lod);
    if (options.has_region) {
        vec2 span = (options.region.zw - options.region.xy) * vec2(size.xy);
        vec2 spare = mix(vec2(2.0), vec2(4.0), notEqual(size.xy & (size.xy - 1), ivec2(0)));
        vec2 texels = max(span / spare, 1.0);
        top = min(top, floor(log2(min(texels.x, texels.y)) + 1e-4));
    }
    return top;
}

struct tf_level {
    int index;
    ivec3 size;
    // The first and last texel that lie wholly inside the region.
    vec4 bounds;
};

// Sizes are worked out, because textureSize with a level that differs by lane is slow or wrong
// on some drivers.
tf_level tf_level_at(ivec3 size, int index, tf_options options) {
    ivec3 level_size = max(size >> index, 1);
    vec4 edges = options.region * vec4(level_size.xyxy);
    vec2 spill = tf_spill(size.xy, index);
    vec2 inner = vec2(level_size.xy - 1);
    vec2 first = min(ceil(edges.xy - 0.01) + spill * sign(edges.xy), inner);
    vec2 last = floor(edges.zw + 0.01) - 1.0 - spill * sign(1.0 - options.region.zw);
    return tf_level(index, level_size, vec4(first, max(last, first)));
}

// The one or two levels that a lookup reads.
struct tf_mix {
    int first;
    // The share of the level after `first`.
    float share;
    // Under 1 where even the top level is too fine: the factor that shrinks squared axes to fit.
    float shrink;
};

// Blends two levels over the last `band` of each whole step of `lod`: 1 is trilinear's way.
tf_mix tf_mix_at(float lod, float band, float top, tf_options options) {
    // With a narrow band, the top level serves for most of a step before anything must shrink.
    float kept = clamp(lod, min(floor(options.min_lod), top), top);
    float first = floor(kept);
    float share = max((kept - first - 1.0) / band + 1.0, 0.0);
    tf_lod = first + share;
    return tf_mix(int(first), share, exp2(2.0 * min(top + 1.0 - lod, 0.0)));
}

// The hot loops test at their end, which saves a driver that masks its lanes a whole idle turn.
// In such a loop, all that outlives it must change under an `if` that holds the fetch: otherwise
// lavapipe 22 gives a lane that has left the loop the values of a later turn.
int tf_count(tf_mix levels) {
    return levels.share > 0.0 ? 2 : 1;
}

float tf_share(tf_mix levels, int which) {
    return which == 0 ? 1.0 - levels.share : levels.share;
}

// OpenGL's level of detail: that of the longer derivative.
float tf_isotropic_lod(vec3 ddx, vec3 ddy, ivec3 size, tf_options options) {
    vec3 x = tf_in_texels(ddx, size, options), y = tf_in_texels(ddy, size, options);
    return 0.5 * log2(max(max(dot(x, x), dot(y, y)), 1e-20));
}
