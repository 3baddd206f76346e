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

layout(constant_id = 21) const int WRITES = WRITES_SRGB;
// See quad_pairs.glsl.
layout(constant_id = 22) const bool IGNORES_GRADIENTS = false;
// Averages many bilinear lookups. They stay on the plane of the pixel's own triangle, so that
// geometric edges are the same as under a filter.
layout(constant_id = 23) const bool IS_TRUTH = false;

// As `visible_at`, but 0 for another part's triangle.
uint own_triangle_at(uvec2 pixel) {
    uint visible = visible_at(pixel);
    return visible - 1u - part.first_triangle < part.triangle_count ? visible : 0u;
}

// One triangle at one pixel.
struct Fragment {
    Face face;
    uvec2 pixel;
    mat3 lookup;
    // A helper runs only for its neighbours' sake, and writes nothing.
    bool is_helper;
};

#include "quad_pairs.glsl"

Fragment fragment_at(uvec2 pixel, uint triangle) {
    Face face = load_face(triangle - 1u, vec2(pixel) + 0.5);
    return Fragment(face, pixel, lookup_at(face, vec2(pixel) + 0.5), false);
}

vec4 filtered(Face face, uvec2 pixel, mat3 lookup) {
    vec2 centre = vec2(pixel) + 0.5;
    uint count = IS_TRUTH ? truth_sample_count(lookup) : 1u;
    vec4 sum = vec4(0.0);
    float total = 0.0;
    // One loop serves filters and the truth, since each call of tf_lookup is a copy of every filter.
    for (uint index = 0u; index < count; index++) {
        float weight = 1.0;
        mat3 asked = lookup;
        if (IS_TRUTH) {
            vec3 point = truth_sample(index, count);
            weight = on_same_side_of_horizon(face, centre, centre + point.xy) ? point.z : 0.0;
            asked = mat3(lookup_at(face, centre + point.xy)[0], vec3(0.0), vec3(0.0));
        }
        sum += weight * tf_lookup(part.settings, asked[0], asked[1], asked[2], pixel_id(pixel));
        total += weight;
    }
    if (WRITES != WRITES_STATISTICS) return sum / max(total, 1e-20);
    return vec4(tf_fetches, tf_lod, tf_lookup_anisotropy(lookup[0], lookup[1], lookup[2]), 1.0);
}

void draw(Fragment fragment) {
    Face face = fragment.face;
    uvec2 pixel = fragment.pixel;
    tf_fetches = 0.0;
    vec4 value = filtered(face, pixel, fragment.lookup);
    if (WRITES == WRITES_SRGB) value = vec4(encode_srgb(pixel_color(face, pixel, value, true)), 1.0);
    if (WRITES == WRITES_LIGHT) value = vec4(pixel_color(face, pixel, value, false), 1.0);
    if (!fragment.is_helper && is_in_picture(pixel)) imageStore(target, ivec2(pixel), value);
}

void main() {
    uvec2 pixel = part.area.xy + lane_position();
    if (pixel.y >= part.area.w + (part.area.w & 1u)) return;
    uint own = own_triangle_at(pixel);
    QuadPair quads;
    if (IGNORES_GRADIENTS) quads = quad_pair_at(pixel);
    if (IGNORES_GRADIENTS ? is_drawn(quads) : own == 0u) return;
    do {
        draw(IGNORES_GRADIENTS ? next_fragment(quads, pixel, own) : fragment_at(pixel, own));
    } while (IGNORES_GRADIENTS && !is_drawn(quads));
}
