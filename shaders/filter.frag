#version 450
#pragma shader_stage(fragment)
// filter.comp's homography in a fragment shader, called as a renderer would call it: the sampler
// through texture(), and every other filter with dFdx and dFdy.

#include "lookup.glsl"
#include "encode.glsl"

layout(location = 0) out vec4 color;
layout(push_constant) uniform Draw {
    tf_settings settings;
    vec3 per_column;
    uint width;
    vec3 per_row;
    uint kind;
    vec3 origin;
    uint srgb;
} draw;

vec4 implicit_tap(sampler2D tex, vec2 uv) {
    return tf_overrides_defaults ? texture(tex, uv, draw.settings.lod_bias) : texture(tex, uv);
}

vec4 through_sampler(sampler2D tex, vec2 uv) {
    if (tf_variant != tf_variant_supersample) return implicit_tap(tex, uv);
    // The host has lowered the bias by one level, so these are half a pixel's steps.
    vec2 ddx = dFdx(uv) * exp2(draw.settings.lod_bias), ddy = dFdy(uv) * exp2(draw.settings.lod_bias);
    vec2 a = 0.25 * ddx + 0.75 * ddy, b = 0.75 * ddx - 0.25 * ddy;
    return 0.25 * (implicit_tap(tex, uv + a) + implicit_tap(tex, uv - a)
                 + implicit_tap(tex, uv + b) + implicit_tap(tex, uv - b));
}

vec4 filtered(vec2 uv) {
    if (tf_family != tf_family_hardware) {
        uint id = uint(gl_FragCoord.y) * draw.width + uint(gl_FragCoord.x);
        return tf_lookup(draw.settings, vec3(uv, 0.0), vec3(dFdx(uv), 0.0), vec3(dFdy(uv), 0.0), id);
    }
    // No channel is a constant, or the compiler would drop part of the encoding.
    if (tf_variant == tf_variant_no_fetch) return vec4(uv, uv.x + uv.y, max(uv.x, 1.0));
    vec4 value = through_sampler(tf_texture, uv);
    // The difference that a white border makes is the border's weight.
    if (tf_wrap_u == tf_wrap_border || tf_wrap_v == tf_wrap_border) {
        value += (through_sampler(tf_companion, uv) - value) * draw.settings.border;
    }
    return value;
}

void main() {
    vec3 point = draw.per_column * gl_FragCoord.x + draw.per_row * gl_FragCoord.y + draw.origin;
    vec4 value = resolve_working(filtered(point.xy / point.z), draw.kind);
    if (draw.srgb != 0u) value.rgb = encode_srgb(value.rgb);
    color = point.z > 0.0 ? value : vec4(0.0);
}
