#version 450
// Averages level 0 down to any smaller size, by an exact box.

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D source;
layout(binding = 1, rgba8) uniform writeonly image2D target;
layout(push_constant) uniform Job {
    ivec2 size;
} job;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy), from = textureSize(source, 0);
    if (any(greaterThanEqual(texel, job.size))) return;
    // In units of which a source texel has `job.size`, and one of the target has `from`.
    ivec2 start = texel * from, end = start + from;
    ivec2 first = start / job.size, count = (end - 1) / job.size - first + 1;
    vec4 sum = vec4(0.0);
    // One loop, since lavapipe counts the turns of all loops against one limit.
    for (int tap = 0; tap < count.x * count.y; tap++) {
        ivec2 at = first + ivec2(tap % count.x, tap / count.x);
        vec2 share = vec2(min(end, (at + 1) * job.size) - max(start, at * job.size)) / vec2(from);
        sum += share.x * share.y * texelFetch(source, at, 0);
    }
    imageStore(target, texel, sum);
}
