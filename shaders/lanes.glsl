// A workgroup is a square of 8x8 pixels.

layout(local_size_x = 64) in;

// Morton order: each four lanes are a 2x2 quad, and each subgroup a compact block.
uvec2 lane_position() {
    uvec2 bits = uvec2(gl_LocalInvocationIndex, gl_LocalInvocationIndex >> 1);
    return gl_WorkGroupID.xy * 8u + ((bits & 1u) | (bits >> 1 & 2u) | (bits >> 2 & 4u));
}
