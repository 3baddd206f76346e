// From a pixel and a triangle to a point on the triangle, with exact derivatives.
//
// A value travels with its derivatives, as in automatic differentiation with dual numbers. Such a
// "dual" is a mat3 whose columns are the value and its derivatives along the screen's x and y.
// No derivative comes from a neighbouring pixel, so edges and seams leave no line.

struct Face {
    // Each attribute as its first corner's value, then the steps to the other two corners.
    mat3 position;
    mat3 normal;
    mat3 uv;
    // Takes a ray to (w, w * b1, w * b2), where b1 and b2 weigh the second and third corners.
    mat3 to_barycentric;
    uint triangle;
};

mat3 as_steps(vec3 a, vec3 b, vec3 c) {
    return mat3(a, b - a, c - a);
}

// Where a ray from the origin meets a triangle's plane. Built from the edges, it keeps its
// precision for a small triangle far away.
mat3 ray_to_barycentric(mat3 triangle) {
    vec3 corner = triangle[0], first = triangle[1], second = triangle[2];
    return transpose(mat3(cross(first, second), cross(second, corner), cross(corner, first)));
}

float depth_of(vec3 position) {
    return dot(frame.eye - position, frame.axes[2]);
}

// The part of a triangle beyond the near plane: four corners as (1, b1, b2), of which the last
// two are equal unless exactly one corner was cut off.
mat4x3 beyond_near_plane(Face face) {
    mat3 corners = mat3(1, 0, 0, 1, 1, 0, 1, 0, 1);
    mat4x3 kept = mat4x3(corners[0], corners[1], corners[2], corners[2]);
    int count = 0;
    for (int i = 0; i < 3; i++) {
        vec3 from = corners[i], to = corners[(i + 1) % 3];
        float a = depth_of(face.position * from) - frame.near;
        float b = depth_of(face.position * to) - frame.near;
        if (a >= 0.0) kept[count++] = from;
        if ((a >= 0.0) != (b >= 0.0)) kept[count++] = mix(from, to, a / (a - b));
    }
    if (count == 3) kept[3] = kept[2];
    return kept;
}

// The ray to a point of the face, scaled to one unit of depth.
vec3 ray_to(Face face, vec3 weights) {
    vec3 position = face.position * weights;
    return (position - frame.eye) / depth_of(position);
}

// Interpolates linearly across the screen, after clipping, as hardware without perspective
// correction did.
mat3 affine_ray_to_barycentric(Face face, vec2 pixel) {
    mat4x3 corners = beyond_near_plane(face);
    vec3 a = ray_to(face, corners[0]), b = ray_to(face, corners[1]), c = ray_to(face, corners[2]);
    vec3 diagonal = cross(a, c - a);
    if (corners[3] != corners[2] && dot(diagonal, ray_through(pixel)) * dot(diagonal, b) < 0.0) {
        corners[1] = corners[3];
        b = ray_to(face, corners[3]);
    }
    return as_steps(corners[0], corners[1], corners[2]) * ray_to_barycentric(as_steps(a, b, c));
}

Face face_of(Vertex a, Vertex b, Vertex c, uint triangle, vec2 pixel) {
    Face face;
    face.position = as_steps(a.position, b.position, c.position);
    face.normal = as_steps(a.normal, b.normal, c.normal);
    face.uv = as_steps(vec3(a.u, a.v, 0.5), vec3(b.u, b.v, 0.5), vec3(c.u, c.v, 0.5));
    face.triangle = triangle;
    face.to_barycentric = ray_to_barycentric(mat3(a.position - frame.eye, face.position[1], face.position[2]));
    if (AFFINE) face.to_barycentric = affine_ray_to_barycentric(face, pixel);
    return face;
}

Face load_face(uint index, vec2 pixel) {
    uvec3 at = triangles[index].corners;
    return face_of(vertices[at.x], vertices[at.y], vertices[at.z], index, pixel);
}

// The dual of (1, b1, b2). An attribute times this is the attribute's dual. Outside the triangle
// it carries on along the triangle's plane.
mat3 weights_at(Face face, vec2 pixel) {
    vec3 here = face.to_barycentric * ray_through(pixel);
    vec3 along_x = face.to_barycentric * frame.rays[0], along_y = face.to_barycentric * frame.rays[1];
    float scale = 1.0 / here.x;
    vec2 b = here.yz * scale;
    return mat3(
        1.0, b,
        0.0, (along_x.yz - b * along_x.x) * scale,
        0.0, (along_y.yz - b * along_y.x) * scale
    );
}

mat3 normalize_dual(mat3 v) {
    float scale = inversesqrt(max(dot(v[0], v[0]), 1e-36));
    vec3 unit = v[0] * scale;
    return mat3(unit, (v[1] - unit * dot(unit, v[1])) * scale, (v[2] - unit * dot(unit, v[2])) * scale);
}

// From the eye to the point.
mat3 view_vector_at(Face face, mat3 weights) {
    mat3 view = face.position * weights;
    view[0] -= frame.eye;
    return view;
}

// The unit normal on the side that the eye sees; the triangle's own where the mesh gives none.
mat3 normal_at(Face face, mat3 weights) {
    vec3 own = cross(face.position[1], face.position[2]);
    own = faceforward(own, face.position[0] - frame.eye, own);
    mat3 normal = face.normal * weights;
    if (dot(normal[0], normal[0]) < 1e-8) normal = mat3(own, vec3(0.0), vec3(0.0));
    return normalize_dual(normal) * (dot(normal[0], own) < 0.0 ? -1.0 : 1.0);
}

mat3 reflection_at(Face face, mat3 weights) {
    mat3 view = normalize_dual(view_vector_at(face, weights)), normal = normal_at(face, weights);
    // The product rule, on view - 2 (view . normal) normal.
    vec3 cosine = view[0] * normal + vec3(0.0, (normal[0] * view).yz);
    mat3 along = outerProduct(normal[0], cosine) + cosine.x * mat3(vec3(0.0), normal[1], normal[2]);
    return view - 2.0 * along;
}
