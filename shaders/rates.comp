#version 450

#include "rates.glsl"
#include "lanes.glsl"

layout(binding = 2, rgba8) uniform writeonly image2D target;

void main() {
    uvec2 pixel = lane_position();
    vec4 value = work == arithmetic ? result_of_arithmetic(pixel) : mean_of_lookups(pixel, gl_WorkGroupID.z);
    imageStore(target, ivec2(pixel), value);
}
