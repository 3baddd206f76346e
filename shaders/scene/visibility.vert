#version 450
// Three invocations a triangle. Depth is near over distance, so the far plane lies at infinity.

#include "frame.glsl"

layout(location = 0) flat out uint triangle;
#ifdef WITH_CORNERS
// Each corner's position and U, then its normal and V. Lavapipe's helper lanes read no buffer.
layout(location = 1) flat out vec4 corners[6];
layout(location = 7) flat out vec3 alphas;
#endif

void main() {
    triangle = uint(gl_VertexIndex) / 3u;
    uvec3 at = triangles[triangle].corners;
    uint corner = at[uint(gl_VertexIndex) % 3u];
    vec3 clip = frame.to_clip * (vertices[corner].position - frame.eye);
    gl_Position = vec4(clip.xy, frame.near, clip.z);
    if ((triangles[triangle].flags & ONE_SIDED) != 0u) {
        vec3 first = vertices[at.x].position;
        vec3 front = cross(vertices[at.y].position - first, vertices[at.z].position - first);
        // Its three corners fall on one point, which draws nothing.
        if (dot(front, frame.eye - first) < 0.0) gl_Position = vec4(0.0, 0.0, 0.0, 1.0);
    }
#ifdef WITH_CORNERS
    alphas = corner_alphas(triangle);
    for (int i = 0; i < 3; i++) {
        Vertex vertex = vertices[at[i]];
        corners[2 * i] = vec4(vertex.position, vertex.u);
        corners[2 * i + 1] = vec4(vertex.normal, vertex.v);
    }
#endif
}
