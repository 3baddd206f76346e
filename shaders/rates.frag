#version 450

#define HAS_DERIVATIVES
#include "rates.glsl"

layout(location = 0) out vec4 color;

void main() {
    color = mean_of_lookups(uvec2(gl_FragCoord.xy), 0u);
}
