// From filtered values to the colour of a surface.

layout(constant_id = 15) const bool IS_COLOR = true;
layout(constant_id = 16) const bool IS_CUT_OUT = false;
layout(constant_id = 17) const bool IS_LIT = false;
layout(constant_id = 18) const bool HAS_RELIEF = false;
layout(constant_id = 19) const bool HAS_RAMP = false;
layout(constant_id = 20) const bool HAS_TINT = false;
layout(constant_id = 24) const bool HAS_CORNER_TINTS = false;
layout(constant_id = 25) const bool IS_BLENDED = false;

// The filtered normal map and roughness map, which earlier dispatches wrote.
layout(binding = 7) uniform sampler2D normals;
layout(binding = 8) uniform sampler2D roughness_map;
layout(binding = 9) uniform sampler2D ramp;
// The next layer of the visibility buffer, which is in the picture already.
layout(binding = 10) uniform usampler2D behind;

vec3 albedo_of(vec4 value) {
    if (HAS_RAMP) value = textureLod(ramp, vec2(value.r, 0.5), 0.0);
    // Data and normals show their stored numbers.
    else if (!IS_COLOR) return decode_srgb(value.rgb);
    // A negative lobe may overshoot.
    value = max(value, 0.0);
    if (IS_CUT_OUT) return value.rgb / max(value.a, 1e-6);
    return value.rgb + frame.horizon * max(1.0 - value.a, 0.0);
}

// Turns a normal from tangent space, where x follows U and y runs against V.
vec3 from_tangent_space(vec3 normal, Face face, vec3 local) {
    vec2 first = face.uv[1].xy, second = face.uv[2].xy;
    float turn = sign(first.x * second.y - second.x * first.y);
    vec3 along_u = (face.position[1] * second.y - face.position[2] * first.y) * turn;
    vec3 along_v = (face.position[2] * first.x - face.position[1] * second.x) * turn;
    vec3 up = cross(normal, along_u);
    // A triangle at a pole has no extent in U.
    if (dot(up, up) < 1e-6 * dot(along_v, along_v)) up = -along_v;
    up *= inversesqrt(max(dot(up, up), 1e-36));
    return normalize(mat3(cross(up, normal), faceforward(up, along_v, up), normal) * local);
}

// A Blinn-Phong lobe of the given perceptual roughness. It reflects the same total of light at any
// roughness, so widening it dims its peak.
float specular(float cosine, float roughness) {
    const float reflectance = 0.027;
    float alpha = roughness * roughness, exponent = 2.0 / (alpha * alpha) - 2.0;
    return reflectance * (exponent + 2.0) / 8.0 * pow(clamp(cosine, 1e-6, 1.0), exponent);
}

vec3 tint_at(Face face, uvec2 pixel) {
    uvec3 tints = triangles[face.triangle].tints;
    vec3 first = decode_srgb(unpackUnorm4x8(tints.x).rgb);
    if (!HAS_CORNER_TINTS) return first;
    mat3 steps = as_steps(first, decode_srgb(unpackUnorm4x8(tints.y).rgb), decode_srgb(unpackUnorm4x8(tints.z).rgb));
    return clamp(steps * weights_at(face, vec2(pixel) + 0.5)[0], 0.0, 1.0);
}

vec3 surface_color(Face face, uvec2 pixel, vec4 value) {
    vec3 color = albedo_of(value);
    if (HAS_TINT) color *= tint_at(face, pixel);
    if (!IS_LIT) return color;

    // The lamp moves with the camera, above its left shoulder.
    vec3 lamp = frame.axes * normalize(vec3(-0.45, 0.55, 0.7));
    vec3 normal = normal_at(face, weights_at(face, vec2(pixel) + 0.5))[0];
    float glint = 0.0;
    if (HAS_RELIEF) {
        // Lanes past the picture's edge run too.
        ivec2 texel = min(ivec2(pixel), textureSize(normals, 0) - 1);
        normal = from_tangent_space(normal, face, 2.0 * texelFetch(normals, texel, 0).xyz - 1.0);
        float roughness = clamp(texelFetch(roughness_map, texel, 0).g, 0.05, 1.0);
        vec3 halfway = normalize(lamp - normalize(ray_through(vec2(pixel) + 0.5)));
        glint = specular(dot(normal, halfway), roughness);
    }
    return color * (0.3 + 0.7 * max(dot(normal, lamp), 0.0)) + glint;
}

// The light of a pixel, with what shows through its surface.
vec3 pixel_color(Face face, uvec2 pixel, vec4 value, bool target_is_srgb) {
    vec3 color = surface_color(face, pixel, value);
    if (!IS_BLENDED || !is_in_picture(pixel)) return color;
    // Only models are blended, and their backdrop is plain.
    vec3 under = frame.horizon;
    if (texelFetch(behind, ivec2(pixel), 0).r != 0u) {
        under = imageLoad(target, ivec2(pixel)).rgb;
        if (target_is_srgb) under = decode_srgb(under);
    }
    float alpha = between_corners(corner_alphas(face.triangle), weights_at(face, vec2(pixel) + 0.5)[0]);
    return mix(under, color, clamp(value.a * alpha, 0.0, 1.0));
}
