#version 450
// The viewer's interface. Colours and textures hold premultiplied sRGB values.

#include "encode.glsl"

layout(constant_id = 0) const bool TARGET_ENCODES = false;

layout(binding = 1) uniform sampler2D image;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 result;

void main() {
    result = color * textureLod(image, uv, 0.0);
    if (TARGET_ENCODES) result.rgb = decode_srgb(result.rgb);
}
