#version 450
// Filters one texture of one part, for the pixels that show that part.

#include "lookup.glsl"
#include "part.glsl"
#include "target.glsl"
#include "material.glsl"
#include "truth.glsl"

const int WRITES_SRGB = 0;
const int WRITES_LIGHT = 1;
// The filtered value itself, for a later dispatch to shade with.
const int WRITES_VALUE = 2;
// Fetches, level and anisotropy.
const int WRITES_STATISTICS = 3;

// Lavapipe's anisotropic sampler differences neighbouring lanes, whatever gradients it is given,
// and reads the wrong texels for the second of two quads that differ in level.
const int LANES_ALONE = 0;
// A lane whose pixel shows something else keeps running, on a neighbour's triangle.
const int LANES_IN_QUADS = 1;
// Eight lanes take one quad at a time, once for each of its triangles as under a rasteriser.
const int LANES_HELP = 2;

layout(constant_id = 21) const int WRITES = WRITES_SRGB;
layout(constant_id = 22) const int LANES = LANES_ALONE;
// Averages many bilinear lookups. They stay on the plane of the pixel's own triangle, so that
// geometric edges are the same as under a filter.
layout(constant_id = 23) const bool IS_TRUTH = false;

// As `visible_at`, but 0 for another part's triangle.
uint own_triangle_at(uvec2 pixel) {
    uint visible = visible_at(pixel);
    return visible - 1u - part.first_triangle < part.triangle_count ? visible : 0u;
}

uvec4 own_triangles_of_quad(uvec2 pixel) {
    return uvec4(own_triangle_at(pixel), own_triangle_at(pixel ^ uvec2(1u, 0u)),
                 own_triangle_at(pixel ^ uvec2(0u, 1u)), own_triangle_at(pixel ^ 1u));
}

uint highest(uvec4 values) {
    return max(max(values.x, values.y), max(values.z, values.w));
}

// Keeps a lane's coordinate near that of its quad's first, in ways that change no true result.
vec2 near_its_quad(vec2 uv, Face face, uvec2 pixel) {
    mat3 first = lookup_jet(face, vec2(pixel & ~1u) + 0.5);
    vec2 step = uv - first[0].xy;
    bool is_panorama = SOURCE == SOURCE_REFLECTION_MAP || SOURCE == SOURCE_VIEW_RAY;
    if (is_panorama && part.repeats_in_u != 0u) step.x -= round(step.x);
    // At a horizon the sampler would walk thousands of copies of the last level's one texel.
    // A footprint that is sure to take that level becomes the smallest that still does.
    vec2 last_texel = max(part.texels.x, part.texels.y) / part.texels.xy;
    vec2 lengths = vec2(length(first[1].xy / last_texel), length(first[2].xy / last_texel));
    float width = max(min(lengths.x, lengths.y), max(lengths.x, lengths.y) / 16.0);
    if (width >= 1.0) step = 1.5 * last_texel * vec2(pixel & 1u);
    return first[0].xy + clamp(step, -32.0 * last_texel, 32.0 * last_texel);
}

vec4 filtered(Face face, uvec2 pixel) {
    vec2 centre = vec2(pixel) + 0.5;
    mat3 jet = lookup_jet(face, centre);
    if (LANES != LANES_ALONE && !IS_CUBE && !IS_VOLUME) jet[0].xy = near_its_quad(jet[0].xy, face, pixel);
    uint count = IS_TRUTH ? truth_sample_count(jet) : 1u;
    vec4 sum = vec4(0.0);
    float total = 0.0;
    // One loop serves both, since each call of tf_lookup is a copy of every filter.
    for (uint index = 0u; index < count; index++) {
        float weight = 1.0;
        mat3 asked = jet;
        if (IS_TRUTH) {
            vec3 point = truth_sample(index, count);
            weight = share_a_side(face, centre, centre + point.xy) ? point.z : 0.0;
            asked = mat3(lookup_jet(face, centre + point.xy)[0], vec3(0.0), vec3(0.0));
        }
        sum += weight * tf_lookup(part.settings, asked[0], asked[1], asked[2], pixel_id(pixel));
        total += weight;
    }
    if (WRITES != WRITES_STATISTICS) return sum / max(total, 1e-20);
    return vec4(tf_fetches, tf_lod, tf_lookup_anisotropy(jet[0], jet[1], jet[2]), 1.0);
}

// The lane's part in drawing one triangle at a pixel.
void draw(uint triangle, uvec2 pixel, bool keeps) {
    Face face = load_face(triangle - 1u, vec2(pixel) + 0.5);
    tf_fetches = 0.0;
    vec4 value = filtered(face, pixel);
    if (WRITES == WRITES_SRGB) value = vec4(encode_srgb(surface_color(face, pixel, value)), 1.0);
    if (WRITES == WRITES_LIGHT) value = vec4(surface_color(face, pixel, value), 1.0);
    if (keeps && is_in_picture(pixel)) imageStore(target, ivec2(pixel), value);
}

void main() {
    uvec2 pixel = part.area.xy + lane_position();
    if (pixel.y >= part.area.w + (part.area.w & 1u)) return;
    uint own = own_triangle_at(pixel);
    // The triangles still to be drawn, in the left and the right quad of eight lanes.
    uvec2 in_left = pixel - uvec2(gl_LocalInvocationIndex >> 1 & 2u, 0u), in_right = in_left + uvec2(2u, 0u);
    uvec4 left = uvec4(own), right = uvec4(0u);
    if (LANES != LANES_ALONE) left = own_triangles_of_quad(in_left), right = own_triangles_of_quad(in_right);
    if ((left | right) == uvec4(0u)) return;
    do {
        bool takes_left = left != uvec4(0u);
        uint triangle = highest(takes_left ? left : right);
        uvec2 at = takes_left ? in_left : in_right;
        if (takes_left) left *= uvec4(notEqual(left, uvec4(triangle)));
        else right *= uvec4(notEqual(right, uvec4(triangle)));
        if (LANES != LANES_HELP) at = pixel, triangle = own != 0u ? own : triangle;
        draw(triangle, at, at == pixel && triangle == own);
    } while (LANES == LANES_HELP && (left | right) != uvec4(0u));
}
