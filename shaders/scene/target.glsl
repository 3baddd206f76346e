// The visibility buffer, and the picture that a compute pass draws from it.

#include "encode.glsl"
#include "lanes.glsl"

// Each pixel's triangle, counted from 1; 0 for the sky.
layout(binding = 5) uniform usampler2D visibility;
layout(binding = 6, rgba8) uniform image2D target;

// A pixel past the picture's edge sees what its neighbour inside does.
uint visible_at(uvec2 pixel) {
    return texelFetch(visibility, min(ivec2(pixel), textureSize(visibility, 0) - 1), 0).r;
}

bool is_in_picture(uvec2 pixel) {
    return all(lessThan(ivec2(pixel), textureSize(visibility, 0)));
}
