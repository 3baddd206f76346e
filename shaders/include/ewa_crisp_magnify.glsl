// How tf_ewa_crisp enlarges. Each way acts on U and on V alone, and has faded out when a pixel is a texel wide there.

// The square of a pixel's width along U and along V, in texels, up to 1.
vec2 tf_crisp_squared_width(vec3 covariance, tf_options options) {
    return options.min_lod > 0.0 ? vec2(1.0) : vec2(tf_finite(covariance.x, 1.0, 1.0), tf_finite(covariance.z, 1.0, 1.0));
}

// Pixel art: a bilinear tap here finds a texel's own colour, except within half a pixel of the texel's edge.
vec2 tf_crisp_snapped(vec2 uv, ivec2 size, vec2 squared_width) {
    vec2 position = uv * vec2(size);
    vec2 from_edge = position - floor(position + 0.5);
    vec2 steepened = clamp(from_edge * inversesqrt(max(squared_width, vec2(1e-12))), vec2(-0.5), vec2(0.5));
    return uv + (steepened - from_edge) / vec2(size);
}

// Catmull-Rom, faded in by `share`, is three linear taps. This gives the offset and the weight of tap -1, 0 or 1.
vec2 tf_crisp_cubic_tap(float position, float share, float which) {
    float part = fract(position - 0.5);
    float bend = share * 0.5 * part * (1.0 - part);
    float middle = (part + bend * (3.0 * part - 1.0)) / (1.0 + bend);
    vec2 outer = which < 0.0 ? vec2(-1.0 - part, -bend * (1.0 - part)) : vec2(2.0 - part, -bend * part);
    return which == 0.0 ? vec2(middle - part, 1.0 + bend) : outer;
}
