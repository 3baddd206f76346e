// What every shader of a scene knows: the camera and the mesh. `passes::scene` is the host's side.

struct Vertex {
    vec3 position;
    float u;
    vec3 normal;
    float v;
};

const uint ONE_SIDED = 1u;
const uint BLENDED = 2u;

struct Triangle {
    uvec3 corners;
    uint flags;
    // Each corner's sRGB colour and alpha.
    uvec3 tints;
    float opacity;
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
layout(binding = 4, std430) readonly buffer Triangles { Triangle triangles[]; };

// What multiplies the texture's alpha at each corner.
vec3 corner_alphas(uint triangle) {
    return vec3(triangles[triangle].tints >> 24) / 255.0 * triangles[triangle].opacity;
}

// A value at the point (1, b1, b2) of a triangle, from those at its corners.
float between_corners(vec3 corners, vec3 weights) {
    return corners.x + dot(corners.yz - corners.x, weights.yz);
}

vec3 ray_through(vec2 pixel) {
    return frame.rays * vec3(pixel, 1.0);
}
