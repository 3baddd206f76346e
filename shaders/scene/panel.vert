#version 450
// The viewer's interface: triangles in pixels.

struct Vertex {
    vec2 position;
    vec2 uv;
    uint color;
};

layout(binding = 0, std430) readonly buffer Vertices { Vertex vertices[]; };
layout(push_constant) uniform Target { vec2 size; };

layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 color;

void main() {
    Vertex vertex = vertices[gl_VertexIndex];
    uv = vertex.uv;
    color = unpackUnorm4x8(vertex.color);
    gl_Position = vec4(2.0 * vertex.position / size - 1.0, 0.0, 1.0);
}
