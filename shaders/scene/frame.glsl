// What every shader of a scene knows: the camera and the mesh. `passes::scene` is the host's side.

struct Vertex {
    vec3 position;
    float u;
    vec3 normal;
    float v;
};

layout(binding = 2, std140) uniform Frame {
    // Takes (x, y, 1) in pixels to the ray through that point, one unit of depth long.
    mat3 rays;
    // The inverse of `rays`, for a picture that spans -1 to 1.
    mat3 to_clip;
    // The camera's right, up and backward directions.
    mat3 axes;
    mat4 to_texture;
    vec3 eye;
    float near;
    vec3 horizon;
    vec3 zenith;
} frame;

layout(binding = 3, std430) readonly buffer Vertices { Vertex vertices[]; };
// Three corners, then a tint.
layout(binding = 4, std430) readonly buffer Triangles { uvec4 triangles[]; };

vec3 ray_through(vec2 pixel) {
    return frame.rays * vec3(pixel, 1.0);
}
