#version 450
// One step of a ripmap's pyramid: the copy of level 0, or an exact box halving of one axis.

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D source;
layout(binding = 1, rgba8) uniform image2D pyramid;
layout(push_constant) uniform Step {
    ivec2 from;
    ivec2 to;
    ivec2 size;
    // The axis to halve as a unit vector, or zero to copy.
    ivec2 axis;
    // 1 if the side being halved is odd.
    int odd;
} job;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, job.size))) return;
    vec4 value;
    if (job.axis == ivec2(0)) {
        value = texelFetch(source, texel, 0);
    } else {
        float i = dot(vec2(texel), vec2(job.axis)), n = dot(vec2(job.size), vec2(job.axis));
        vec3 weights = job.odd == 1 ? vec3(n - i, n, i + 1.0) / (2.0 * n + 1.0) : vec3(0.5, 0.5, 0.0);
        ivec2 first = job.from + texel + texel * job.axis;
        value = weights.x * imageLoad(pyramid, first)
            + weights.y * imageLoad(pyramid, first + job.axis)
            + weights.z * imageLoad(pyramid, first + (1 + job.odd) * job.axis);
    }
    imageStore(pyramid, job.to + texel, value);
}
