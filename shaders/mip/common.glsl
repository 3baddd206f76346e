// What every mip shader shares: its bindings, and the way between stored and working values.
//
// The first dispatch reads the texture. Each one also writes its last level, unrounded and still
// as working values, to a float image, the carry. The next reads that, so rounding never adds up.

#include "encode.glsl"

layout(constant_id = 0) const bool IS_SRGB = false;
layout(constant_id = 1) const bool EIGHT_BITS = false;
// Working values count as data.
layout(constant_id = 2) const uint KIND = kind_data;
layout(constant_id = 3) const bool OPAQUE = false;
layout(constant_id = 4) const bool HALF_FLOATS = false;

#ifdef VOLUME
#define SAMPLER sampler3D
#define IMAGE image3D
#else
#define SAMPLER sampler2DArray
#define IMAGE image2DArray
#endif

layout(binding = 0) uniform SAMPLER source;
layout(binding = 1, rgba32f) uniform writeonly IMAGE carry;
// The host changes this format to the texture's.
layout(binding = 2, rgba8) uniform writeonly IMAGE target;

layout(push_constant) uniform Step {
    ivec3 source_size; // z is 1 unless it is a volume
    bool reads_texture;
    ivec3 first_group;
    int level_count;
    vec4 border;
    ivec3 wrap;
} job;

ivec3 group_id() {
    return ivec3(gl_WorkGroupID) + job.first_group;
}

ivec3 invocation_id() {
    return group_id() * ivec3(WIDTH, HEIGHT, 1) + ivec3(gl_LocalInvocationID);
}

ivec3 size_after(int halvings) {
    return max(job.source_size >> halvings, 1);
}

// The texture is read through a UNORM view, since a sampler may decode sRGB half a code off.
// For 8 bits, minimax quartics stand for the powers: within 0.05 of a code here, and 0.01 below.
vec3 srgb_to_linear(vec3 c) {
    vec3 curved = EIGHT_BITS
        ? (((-0.11538999 * c + 0.52384616) * c + 0.56196273) * c + 0.02807968) * c + 0.00106364
        : pow((c + 0.055) / 1.055, vec3(2.4));
    return mix(curved, c * (1.0 / 12.92), lessThanEqual(c, vec3(0.04045)));
}

vec3 linear_to_srgb(vec3 light) {
    if (!EIGHT_BITS) return encode_srgb(light);
    vec3 q = sqrt(sqrt(max(light, 0.0)));
    vec3 curved = (((0.08133308 * q - 0.33551031) * q + 1.12269037) * q + 0.19613223) * q - 0.06461101;
    return mix(curved, light * 12.92, lessThanEqual(light, vec3(0.0031308)));
}

vec4 load(ivec3 at) {
    vec4 value = texelFetch(source, at, 0);
    if (IS_SRGB && job.reads_texture) value.rgb = srgb_to_linear(value.rgb);
    if (KIND == kind_color && !OPAQUE) value.rgb *= job.reads_texture ? value.a : 1.0;
    if (OPAQUE) value.a = 1.0;
    return value;
}

vec4 to_stored(vec4 value) {
    value = resolve_working(OPAQUE ? vec4(value.rgb, 1.0) : value, KIND);
    if (IS_SRGB) value.rgb = linear_to_srgb(value.rgb);
    return HALF_FLOATS ? clamp(value, -65504.0, 65504.0) : value;
}
