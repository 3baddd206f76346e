#version 450
// One level under a separable kernel that reaches past the edges.
//
// A workgroup makes a tile. It filters each row that the tile needs along x (and z) into shared
// memory, then filters those along y, so no image holds the half-way result.

#define WIDTH 16
#define HEIGHT 8
layout(local_size_x = WIDTH, local_size_y = HEIGHT) in;

#include "include/options.glsl"
#include "include/footprint.glsl"
#include "include/access.glsl"
#include "include/cube_faces.glsl"
#include "common.glsl"

layout(constant_id = 5) const bool IS_CUBE = false;

// As in src/passes/mips/wide.rs, whose test checks both bounds.
const int MAX_TAPS = 18;
const int TILE_HEIGHT = 16;
const int MAX_ROWS = 46;

struct Taps {
    int first;
    int count;
    float weights[MAX_TAPS];
};

// One entry for each column of the new level, then each row, then each slice.
layout(binding = 3, std430) readonly buffer Table { Taps taps[]; };

shared vec4 rows[MAX_ROWS][WIDTH];

// A texel past one edge of a face, found on the next face: the twin of `cube::unfold`.
ivec3 unfold(ivec3 at) {
    float side = float(job.source_size.x);
    vec2 plane = (vec2(at.xy) + 0.5) / side * 2.0 - 1.0;
    float height = max(2.0 - max(abs(plane.x), abs(plane.y)), 1.0 / side - 1.0);
    vec3 direction = tf_face_basis(at.z) * vec3(clamp(plane, -1.0, 1.0), height);
    int face = tf_face_of(direction);
    return ivec3(((direction * tf_face_basis(face)).xy * 0.5 + 0.5) * side, face);
}

vec4 load_anywhere(ivec3 at) {
    if (IS_CUBE) {
        ivec2 inside = clamp(at.xy, 0, job.source_size.x - 1), past = sign(at.xy - inside);
        if (past.x == 0 || past.y == 0) return load(past == ivec2(0) ? at : unfold(at));
        // Past a corner stands the mean of the three texels that meet there.
        ivec3 corner = ivec3(inside, at.z);
        return load(corner) / 3.0 + load(unfold(corner + ivec3(past.x, 0, 0))) / 3.0
            + load(unfold(corner + ivec3(0, past.y, 0))) / 3.0;
    }
    ivec3 last = job.source_size - 1;
    at.x = tf_wrapped(at.x, job.source_size.x, job.wrap.x);
    at.y = tf_wrapped(at.y, job.source_size.y, job.wrap.y);
#ifdef VOLUME
    at.z = tf_wrapped(at.z, job.source_size.z, job.wrap.z);
#else
    last.z = at.z;
#endif
    ivec3 inside = clamp(at, ivec3(0), last);
    return at == inside ? load(inside) : job.border;
}

vec4 filter_row(int x, int y, int z, bool z_inside) {
    int first = taps[x].first, count = taps[x].count;
    vec4 sum = vec4(0.0);
    if (z_inside && min(first, y) >= 0 && first + count <= job.source_size.x && y < job.source_size.y) {
        for (int i = 0; i < count; i++) sum += load(ivec3(first + i, y, z)) * taps[x].weights[i];
    } else {
        for (int i = 0; i < count; i++) sum += load_anywhere(ivec3(first + i, y, z)) * taps[x].weights[i];
    }
    return sum;
}

vec4 filter_row_and_slices(int x, int y, int z) {
#ifdef VOLUME
    int entry = size_after(1).x + size_after(1).y + z;
    vec4 sum = vec4(0.0);
    for (int i = 0; i < taps[entry].count; i++) {
        int slice = taps[entry].first + i;
        sum += filter_row(x, y, slice, slice >= 0 && slice < job.source_size.z) * taps[entry].weights[i];
    }
    return sum;
#else
    return filter_row(x, y, z, true);
#endif
}

void main() {
    ivec2 size = size_after(1).xy, local = ivec2(gl_LocalInvocationID.xy);
    int x = invocation_id().x, z = group_id().z;
    int top = group_id().y * TILE_HEIGHT, bottom = min(top + TILE_HEIGHT, size.y) - 1;
    int first_row = taps[size.x + top].first;
    int row_count = taps[size.x + bottom].first + taps[size.x + bottom].count - first_row;

    for (int row = local.y; row < row_count && x < size.x; row += HEIGHT) {
        rows[row][local.x] = filter_row_and_slices(x, first_row + row, z);
    }
    barrier();
    for (int y = top + local.y; y <= bottom && x < size.x; y += HEIGHT) {
        int entry = size.x + y, first = taps[entry].first - first_row, count = taps[entry].count;
        vec4 value = vec4(0.0);
        for (int i = 0; i < count; i++) value += rows[first + i][local.x] * taps[entry].weights[i];
        imageStore(target, ivec3(x, y, z), to_stored(value));
        imageStore(carry, ivec3(x, y, z), value);
    }
}
