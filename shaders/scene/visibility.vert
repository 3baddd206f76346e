#version 450
// Three invocations a triangle. Depth is near over distance, so the far plane lies at infinity.

#include "frame.glsl"

layout(location = 0) flat out uint triangle;
#ifdef WITH_CORNERS
// Each corner's position and U, then its normal and V. Lavapipe's helper lanes read no buffer.
layout(location = 1) flat out vec4 corners[6];
#endif

void main() {
    triangle = uint(gl_VertexIndex) / 3u;
    uint corner = triangles[triangle][uint(gl_VertexIndex) % 3u];
    vec3 clip = frame.to_clip * (vertices[corner].position - frame.eye);
    gl_Position = vec4(clip.xy, frame.near, clip.z);
#ifdef WITH_CORNERS
    for (int i = 0; i < 3; i++) {
        Vertex vertex = vertices[triangles[triangle][i]];
        corners[2 * i] = vec4(vertex.position, vertex.u);
        corners[2 * i + 1] = vec4(vertex.normal, vertex.v);
    }
#endif
}
