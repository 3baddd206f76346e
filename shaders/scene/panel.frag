#version 450
// The viewer's interface. Colours and textures hold premultiplied sRGB values.

layout(constant_id = 0) const bool TARGET_ENCODES = false;

layout(binding = 1) uniform sampler2D image;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 result;

void main() {
    result = color * textureLod(image, uv, 0.0);
    if (TARGET_ENCODES) {
        vec3 curve = pow((result.rgb + 0.055) / 1.055, vec3(2.4));
        result.rgb = mix(curve, result.rgb / 12.92, lessThanEqual(result.rgb, vec3(0.04045)));
    }
}
