// The kernel `bounded` of ewa-sharp, a warp's default: Robidoux's, from finer levels, and kept
// within the range of the nearest texels. It watches the walk of include/ellipses.glsl.
//
// No radial kernel rebuilds a plane from its texels, so one would show their grid in an enlargement.
// Catmull-Rom takes its place there.

#extension GL_EXT_control_flow_attributes : require

// Its tf_variant is 3 plus these flags. The last two spare a software driver the branch not taken.
const bool tf_is_bounded = tf_family == tf_family_sharp && tf_variant >= 3;
const bool tf_has_highlights = ((tf_variant - 3) & 1) != 0;
const bool tf_never_enlarges = ((tf_variant - 3) & 2) != 0;
const bool tf_always_enlarges = ((tf_variant - 3) & 4) != 0;

struct tf_watched {
    float highlight_level;
    // The interpolated value at the footprint's centre, and the range around it.
    vec4 centre;
    vec4 low;
    vec4 high;
    // What lies above the highlight level, under a kernel with no negative lobe.
    vec4 excess;
    float total;
} tf_seen;

float tf_peak(vec4 value) {
    return max(max(abs(value.r), abs(value.g)), abs(value.b));
}

// A texel fades into the range, which would otherwise show steps in an enlargement.
void tf_widen_range(vec4 value, float nearness) {
    vec4 near = mix(tf_seen.centre, value, nearness);
    tf_seen.low = min(tf_seen.low, near);
    tf_seen.high = max(tf_seen.high, near);
}

// The part of a texel that the sharp kernel gets.
vec4 tf_watch_texel(vec4 value, float squared) {
    if (!tf_is_bounded) return value;
    float nearness = clamp(2.0 - squared, 0.0, 1.0), kept = 1.0;
    if (tf_has_highlights) {
        float peak = tf_peak(value), weight = 1.0 - 0.25 * squared;
        // A highlight counts wherever its light reaches.
        if (peak > tf_seen.highlight_level) kept = tf_seen.highlight_level / peak, nearness = 1.0;
        weight *= weight;
        weight *= weight;
        tf_seen.excess += weight * (1.0 - kept) * value;
        tf_seen.total += weight;
    }
    tf_widen_range(value, nearness);
    return kept * value;
}

// The weights of Catmull-Rom and of the cubic B-spline.
vec2 tf_enlarging_weights(float x) {
    return vec2(tf_cubic(abs(x), x * x, 0.0, 0.5), tf_cubic(abs(x), x * x, 1.0, 0.0));
}

// A line of four texels lies along the axis that grows. Along the other, the kernels are stretched
// to the `span` of the pixel.
vec4 tf_enlarged(vec3 at, vec2 span, tf_level level, tf_options options) {
    bool upright = span.y < span.x;
    tf_axis u = tf_axis_of(level, 0, options), v = tf_axis_of(level, 1, options);
    tf_axis along = tf_either_axis(upright, v, u), across = tf_either_axis(upright, u, v);
    vec2 centre = at.xy * level.size - 0.5;
    centre = upright ? centre.yx : centre;
    vec2 part = fract(centre);
    ivec2 origin = ivec2(floor(centre));

    vec4 runs = vec4(-1.0, 0.0, 1.0, 2.0) - part.x;
    vec2 run_weights[4];
    ivec4 columns;
    bvec4 is_outside;
    int x = tf_reduced(origin.x - 1, along);
    [[unroll]] for (int i = 0; i < 4; i++) {
        run_weights[i] = tf_enlarging_weights(runs[i]);
        columns[i] = tf_resolved(x, along);
        is_outside[i] = tf_is_border(x, along);
        x = tf_next_reduced(x, along);
    }

    float width = max(max(span.x, span.y), 1.0), excess = 0.0;
    float line = floor(part.y - 2.0 * width) + 1.0, last = floor(part.y + 2.0 * width);
    int y = tf_reduced(origin.y + int(line), across), layer = int(roundEven(at.z));
    vec4 sharp = vec4(0.0), soft = vec4(0.0);
    vec2 totals = vec2(0.0);
    do {
        // See tf_count for this test.
        if (line <= last) {
            float rise = (line - part.y) / width;
            vec2 line_weights = tf_enlarging_weights(rise);
            [[unroll]] for (int i = 0; i < 4; i++) {
                ivec2 texel = ivec2(columns[i], tf_resolved(y, across));
                vec4 value = tf_fetch(tf_texture, ivec3(upright ? texel.yx : texel, layer), level);
                value = is_outside[i] || tf_is_border(y, across) ? options.border : value;
                vec2 weights = line_weights * run_weights[i];
                tf_widen_range(value, clamp(2.0 - runs[i] * runs[i] - rise * rise, 0.0, 1.0));
                sharp += weights.x * value;
                soft += weights.y * value;
                excess += weights.y * max(tf_peak(value) - tf_seen.highlight_level, 0.0);
            }
            totals += line_weights;
        }
        y = tf_next_reduced(y, across);
    } while (++line <= last);

    sharp /= totals.x;
    vec4 bounded = clamp(sharp, tf_seen.low, tf_seen.high);
    if (!tf_has_highlights) return bounded;
    // The bound would add to the energy of a highlight that stands out, so that gets the B-spline.
    soft /= totals.y;
    excess /= totals.y;
    float contrast = tf_peak(sharp - soft) / (tf_seen.highlight_level + excess);
    return mix(bounded, soft, min(8.0 * excess / tf_seen.highlight_level, 1.0) * min(16.0 * contrast, 1.0));
}

vec4 tf_ewa_bounded(vec3 at, vec2 ddx, vec2 ddy, float highlight_level, tf_options options) {
    ivec3 size = tf_size(tf_texture);
    tf_level finest = tf_level_at(size.xy, 0.0, options);
    at = tf_finite_place(at);
    vec4 centre = tf_interpolate(tf_texture, at, false, true, finest, options), result = vec4(0.0);

    // How many texels the pixel spans along U and V.
    vec2 x = tf_in_texels(vec3(ddx, 0.0), size, options).xy, y = tf_in_texels(vec3(ddy, 0.0), size, options).xy;
    vec2 span = sqrt(x * x + y * y);
    float narrowest = max(max(min(span.x, span.y), max(span.x, span.y) / options.max_aniso), sqrt(tf_least_axis(options)));
    float enlarged = tf_never_enlarges ? 0.0 : tf_always_enlarges ? 1.0 : clamp((0.995 - narrowest) / 0.035, 0.0, 1.0);
    if (enlarged > 0.0) {
        tf_seen = tf_watched(highlight_level, centre, centre, centre, vec4(0.0), 0.0);
        result = enlarged * tf_enlarged(at, span, finest, options);
    }
    if (enlarged < 1.0) {
        tf_seen = tf_watched(highlight_level, centre, centre, centre, vec4(0.0), 0.0);
        float blur = options.mips == tf_mips_tent ? 0.9 : 0.3;
        vec4 value = tf_sharp_levels(tf_texture, at, ddx, ddy, 5.0, blur, options);
        if (tf_has_highlights) value += tf_seen.excess / tf_seen.total;
        result += (1.0 - enlarged) * clamp(value, tf_seen.low, tf_seen.high);
    }
    return result;
}
