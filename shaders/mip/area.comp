#version 450
// One level of any size: the mean, least or greatest value of the area that each texel covers.

#define WIDTH 64
#define HEIGHT 2
layout(local_size_x = WIDTH, local_size_y = HEIGHT) in;

#include "common.glsl"

layout(constant_id = 5) const bool TAKE_MIN = false;
layout(constant_id = 6) const bool TAKE_MAX = false;

// On an odd side of 2n + 1, texel i covers three texels with weights (n - i, n, i + 1) / (2n + 1).
vec3 weights(int side, int i) {
    int n = side / 2;
    return side == 1 ? vec3(1, 0, 0) : side == 2 * n ? vec3(0.5, 0.5, 0) : vec3(n - i, n, i + 1) / side;
}

// The three texels. Where there are fewer, the last is repeated.
ivec3 texels(int side, int i) {
    return min(2 * i + ivec3(0, 1, 1 + (side & 1)), side - 1);
}

vec4 combine(vec4 a, vec4 b, vec4 c, vec3 weight) {
    if (TAKE_MIN) return min(min(a, b), c);
    if (TAKE_MAX) return max(max(a, b), c);
    return a * weight.x + b * weight.y + c * weight.z;
}

vec4 reduce_row(int x, int y, int z) {
    ivec3 xs = texels(job.source_size.x, x);
    return combine(
        load(ivec3(xs.x, y, z)), load(ivec3(xs.y, y, z)), load(ivec3(xs.z, y, z)),
        weights(job.source_size.x, x));
}

vec4 reduce_image(ivec2 at, int z) {
    ivec3 ys = texels(job.source_size.y, at.y);
    return combine(
        reduce_row(at.x, ys.x, z), reduce_row(at.x, ys.y, z), reduce_row(at.x, ys.z, z),
        weights(job.source_size.y, at.y));
}

void main() {
    ivec3 id = invocation_id();
    if (any(greaterThanEqual(id.xy, size_after(1).xy))) return;
#ifdef VOLUME
    ivec3 zs = texels(job.source_size.z, id.z);
    vec4 value = combine(
        reduce_image(id.xy, zs.x), reduce_image(id.xy, zs.y), reduce_image(id.xy, zs.z),
        weights(job.source_size.z, id.z));
#else
    vec4 value = reduce_image(id.xy, id.z);
#endif
    imageStore(target, id, to_stored(value));
    imageStore(carry, id, value);
}
