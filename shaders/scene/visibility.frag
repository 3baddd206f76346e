#version 450
// Writes each pixel's triangle, counted from 1. With SHAPE_2D defined, it first tests the alpha
// that the chosen filter gives.

#pragma shader_stage(fragment)

#ifdef SHAPE_2D
#include "lookup.glsl"
#include "part.glsl"
#endif

layout(location = 0) flat in uint triangle;
layout(location = 0) out uint visible;

void main() {
#ifdef SHAPE_2D
    mat3 jet = lookup_jet(load_face(triangle, gl_FragCoord.xy), gl_FragCoord.xy);
    vec4 value = tf_lookup(part.settings, jet[0], jet[1], jet[2], pixel_id(uvec2(gl_FragCoord.xy)));
    if (value.a < part.cutoff) discard;
#endif
    visible = triangle + 1u;
}
