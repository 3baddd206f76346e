#version 450
// Writes each pixel's triangle, counted from 1. With SHAPE_2D defined, it first tests the alpha
// that the chosen filter gives. With PEELS defined, it keeps only what shows through the layer in
// front, which is depth peeling.

#pragma shader_stage(fragment)

#ifdef SHAPE_2D
#include "lookup.glsl"
#include "part.glsl"

layout(location = 1) flat in vec4 corners[6];
layout(location = 7) flat in vec3 alphas;

Vertex corner(int i) {
    return Vertex(corners[2 * i].xyz, corners[2 * i].w, corners[2 * i + 1].xyz, corners[2 * i + 1].w);
}
#else
#include "frame.glsl"
#endif

layout(location = 0) flat in uint triangle;
layout(location = 0) out uint visible;

#ifdef PEELS
layout(binding = 5) uniform usampler2D in_front;

// The depth at which this pixel's ray meets a triangle's plane.
float depth_here(uint index) {
    uvec3 at = triangles[index].corners;
    vec3 first = vertices[at.x].position;
    vec3 normal = cross(vertices[at.y].position - first, vertices[at.z].position - first);
    return dot(normal, first - frame.eye) / dot(normal, ray_through(gl_FragCoord.xy));
}

bool shows_through(uint front) {
    if (front == triangle || (triangles[front].flags & BLENDED) == 0u) return false;
    float gap = depth_here(triangle) / depth_here(front) - 1.0;
    // Within rounding, a decal lies on its wall, and blended surfaces go by their order.
    if (abs(gap) < 1e-5) return (triangles[triangle].flags & BLENDED) == 0u || triangle > front;
    return gap > 0.0;
}
#endif

void main() {
#ifdef SHAPE_2D
    Face face = face_of(corner(0), corner(1), corner(2), 0u, gl_FragCoord.xy);
    mat3 lookup = lookup_at(face, gl_FragCoord.xy);
    vec4 value = tf_lookup(part.settings, lookup[0], lookup[1], lookup[2], pixel_id(uvec2(gl_FragCoord.xy)));
    float alpha = between_corners(alphas, weights_at(face, gl_FragCoord.xy)[0]);
    if (value.a * alpha < part.cutoff) discard;
#endif
#ifdef PEELS
    uint front = texelFetch(in_front, ivec2(gl_FragCoord.xy), 0).r;
    if (front == 0u || !shows_through(front - 1u)) discard;
#endif
    visible = triangle + 1u;
}
