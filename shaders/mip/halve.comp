#version 450
// Up to three box levels in one dispatch, while each side is even or 1.
//
// An invocation takes 4x4 texels through two levels in registers. The third level gathers from
// shared memory, so the subgroup size does not matter.

#define WIDTH 16
#define HEIGHT 8
layout(local_size_x = WIDTH, local_size_y = HEIGHT) in;

#include "common.glsl"

layout(binding = 3, rgba8) uniform writeonly IMAGE second_target;
layout(binding = 4, rgba8) uniform writeonly IMAGE third_target;

shared vec4 second_level[HEIGHT][WIDTH];

// Scaling first keeps the largest floats finite.
vec4 mean(vec4 a, vec4 b, vec4 c, vec4 d) {
    return (a * 0.25 + b * 0.25) + (c * 0.25 + d * 0.25);
}

bool lies_in_level(ivec2 at, int halvings) {
    return halvings <= job.level_count && all(lessThan(at, size_after(halvings).xy));
}

// Makes a texel of the first level. Clamping repeats a side of 1, which leaves its mean alone.
vec4 first_level(ivec2 at, int layer) {
    ivec2 last = job.source_size.xy - 1;
    ivec2 low = min(2 * at, last), high = min(2 * at + 1, last);
    vec4 value = mean(
        load(ivec3(low, layer)), load(ivec3(high.x, low.y, layer)),
        load(ivec3(low.x, high.y, layer)), load(ivec3(high, layer)));
    if (lies_in_level(at, 1)) {
        imageStore(target, ivec3(at, layer), to_stored(value));
        if (job.level_count == 1) imageStore(carry, ivec3(at, layer), value);
    }
    return value;
}

void main() {
    ivec3 id = invocation_id();
    vec4 value = mean(
        first_level(2 * id.xy, id.z), first_level(2 * id.xy + ivec2(1, 0), id.z),
        first_level(2 * id.xy + ivec2(0, 1), id.z), first_level(2 * id.xy + 1, id.z));
    if (lies_in_level(id.xy, 2)) {
        imageStore(second_target, id, to_stored(value));
        if (job.level_count == 2) imageStore(carry, id, value);
    }

    second_level[gl_LocalInvocationID.y][gl_LocalInvocationID.x] = value;
    barrier();
    // The first invocations do the rest, so that whole subgroups can retire.
    int index = int(gl_LocalInvocationIndex);
    if (index >= WIDTH * HEIGHT / 4) return;
    ivec2 local = ivec2(index % (WIDTH / 2), index / (WIDTH / 2));
    ivec2 at = group_id().xy * ivec2(WIDTH, HEIGHT) / 2 + local;
    if (!lies_in_level(at, 3)) return;
    ivec2 low = 2 * local;
    value = mean(
        second_level[low.y][low.x], second_level[low.y][low.x + 1],
        second_level[low.y + 1][low.x], second_level[low.y + 1][low.x + 1]);
    imageStore(third_target, ivec3(at, id.z), to_stored(value));
    imageStore(carry, ivec3(at, id.z), value);
}
