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

// Lavapipe's anisotropic sampler differences neighbouring lanes, whatever gradients it is given.
const int LANES_ALONE = 0;
// A lane whose pixel shows something else keeps running, on a neighbour's triangle.
const int LANES_IN_QUADS = 1;
// A quad runs once for each of its triangles, as under a rasteriser.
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

vec4 filtered(Face face, uvec2 pixel) {
    vec2 centre = vec2(pixel) + 0.5;
    mat3 jet = lookup_jet(face, centre);
    bool is_panorama = !IS_CUBE && (SOURCE == SOURCE_REFLECTION_MAP || SOURCE == SOURCE_VIEW_RAY);
    if (LANES == LANES_HELP && is_panorama && part.repeats_in_u != 0u) {
        // A quad that straddles the seam stays in one tile.
        jet[0].x -= round(jet[0].x - lookup_jet(face, vec2(pixel & ~1u) + 0.5)[0].x);
    }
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

void main() {
    uvec2 pixel = part.area.xy + lane_position();
    uint own = own_triangle_at(pixel);
    uvec4 waiting = uvec4(own, 0u, 0u, 0u);
    if (LANES != LANES_ALONE) {
        waiting.y = own_triangle_at(pixel ^ uvec2(1u, 0u));
        waiting.z = own_triangle_at(pixel ^ uvec2(0u, 1u));
        waiting.w = own_triangle_at(pixel ^ 1u);
    }
    if (any(greaterThanEqual(pixel & ~1u, part.area.zw)) || waiting == uvec4(0u)) return;
    do {
        uint triangle = max(max(waiting.x, waiting.y), max(waiting.z, waiting.w));
        if (LANES != LANES_HELP && own != 0u) triangle = own;
        waiting *= uvec4(notEqual(waiting, uvec4(triangle)));

        Face face = load_face(triangle - 1u, vec2(pixel) + 0.5);
        tf_fetches = 0.0;
        vec4 value = filtered(face, pixel);
        if (WRITES == WRITES_SRGB) value = vec4(encode_srgb(surface_color(face, pixel, value)), 1.0);
        if (WRITES == WRITES_LIGHT) value = vec4(surface_color(face, pixel, value), 1.0);
        if (triangle == own && is_in_picture(pixel)) imageStore(target, ivec2(pixel), value);
    } while (LANES == LANES_HELP && waiting != uvec4(0u));
}
