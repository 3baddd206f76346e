#version 450
// Three invocations a triangle. Depth is near over distance, so the far plane lies at infinity.

#include "frame.glsl"

layout(location = 0) flat out uint triangle;

void main() {
    triangle = uint(gl_VertexIndex) / 3u;
    uint corner = triangles[triangle][uint(gl_VertexIndex) % 3u];
    vec3 clip = frame.to_clip * (vertices[corner].position - frame.eye);
    gl_Position = vec4(clip.xy, frame.near, clip.z);
}
