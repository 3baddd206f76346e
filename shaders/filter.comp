#version 450
// Mapping, then filter, then colour, for each pixel of a band of rows.

#include "lookup.glsl"
#include "atan.glsl"
#include "encode.glsl"
#include "lanes.glsl"
#include "outline.glsl"
#include "quirks.glsl"

const int mapping_homography = 0;
const int mapping_panorama = 1;
const int mapping_list = 2;
// A list whose results go to a buffer, and not to the image. Its last row may be short.
const int mapping_list_to_buffer = 3;

layout(constant_id = 10) const int mapping = mapping_homography;
// Writes fetches, level, anisotropy and 1 in place of the colour.
layout(constant_id = 11) const bool writes_statistics = false;
// See quirks.glsl.
layout(constant_id = 12) const bool ignores_gradients = false;
// Lays the source over the border colour, by the share of each pixel that it covers. See outline.glsl.
layout(constant_id = 13) const uint outline = 0u;
const bool list_in_quads = ignores_gradients && mapping >= mapping_list;

struct Lookup {
    float values[9];
};

layout(binding = 2, rgba8) uniform writeonly image2D target;
layout(binding = 3) readonly buffer List { Lookup list[]; };
layout(binding = 4) writeonly buffer Results { vec4 results[]; };
layout(push_constant) uniform Band {
    tf_settings settings;
    vec3 per_column;
    uint width;
    vec3 per_row;
    uint rows;
    vec3 origin;
    // The band's first row in the output, and in the target image.
    uint first_row;
    uint target_row;
    uint kind;
    uint srgb;
    // 1 if U repeats.
    uint repeats;
} band;

vec3 listed(uint index, uint field) {
    return vec3(list[index].values[3u * field], list[index].values[3u * field + 1u],
                list[index].values[3u * field + 2u]);
}

vec3 panorama_derivative(vec3 ray, vec3 stride) {
    // Near a pole a pixel spans every longitude; flooring the radius keeps its footprint finite.
    float flat_squared = max(dot(ray.xz, ray.xz), dot(stride, stride) / 16.0);
    float longitude = (ray.z * stride.x - ray.x * stride.z) / flat_squared;
    float rise = stride.y * flat_squared - ray.y * dot(ray.xz, stride.xz);
    return vec3(longitude / (2.0 * tf_pi), -rise / (dot(ray, ray) * sqrt(flat_squared) * tf_pi), 0.0);
}

vec2 panorama_uv(vec3 ray) {
    return 0.5 + vec2(0.5 * tf_atan(ray.x, ray.z), -tf_atan(ray.y, length(ray.xz))) / tf_pi;
}

vec3 point_at(uvec2 pixel) {
    vec2 centre = vec2(pixel.x, pixel.y + band.first_row) + 0.5;
    return band.per_column * centre.x + band.per_row * centre.y + band.origin;
}

// False where nothing is drawn.
bool map_pixel(uvec2 pixel, out vec3 at, out vec3 ddx, out vec3 ddy) {
    vec3 point = point_at(pixel);
    if (mapping == mapping_homography) {
        float scale = 1.0 / point.z;
        at = vec3(point.xy * scale, 0.0);
        ddx = vec3((band.per_column.xy - at.xy * band.per_column.z) * scale, 0.0);
        ddy = vec3((band.per_row.xy - at.xy * band.per_row.z) * scale, 0.0);
        return point.z > 0.0;
    } else if (mapping == mapping_panorama) {
        at = vec3(panorama_uv(point), 0.0);
        ddx = panorama_derivative(point, band.per_column);
        ddy = panorama_derivative(point, band.per_row);
        return true;
    }
    uint index = min(pixel.y, band.rows - 1u) * band.width + min(pixel.x, band.width - 1u);
    if (mapping == mapping_list_to_buffer) index = min(index, uint(list.length()) - 1u);
    at = listed(index, 0u), ddx = listed(index, 1u), ddy = listed(index, 2u);
#ifdef SHAPE_2D
    // A UV map marks the pixels that it leaves out in the coordinate that 2D does not use.
    bool drawn = at.z >= 0.0;
    at.z = 0.0;
#else
    bool drawn = true;
#endif
    return drawn;
}

// The coordinate to give a sampler that ignores gradients.
vec3 arranged_in_quad(uvec2 lane, vec3 at, vec3 ddx, vec3 ddy) {
    float bias = exp2(band.settings.lod_bias);
    if (list_in_quads) return spread_over_quad(at, ddx * bias, ddy * bias, lane);
    vec3 origin = point_at(lane & ~1u);
    if (mapping == mapping_homography) return near_quad_origin(at, vec3(origin.xy / origin.z, 0.0));
    if (band.repeats != 0u) at.x = beside_quad_origin(at.x, panorama_uv(origin).x);
    return at;
}

void main() {
    uvec2 lane = lane_position(), pixel = list_in_quads ? lane >> uvec2(2, 1) : lane;
    bool inside = pixel.x < band.width && pixel.y < band.rows;
    vec3 at, ddx, ddy;
    bool drawn = map_pixel(pixel, at, ddx, ddy);
    float coverage = 1.0;
    if (outline != 0u) {
        // An edge is straight in homogeneous coordinates, even beside a horizon.
        coverage = mapping == mapping_homography ? source_coverage(outline, point_at(pixel), band.per_column, band.per_row)
                                                 : source_coverage(outline, vec3(at.xy, 1.0), ddx, ddy);
    }
    if (ignores_gradients) at = arranged_in_quad(lane, at, ddx, ddy);

    vec4 value = vec4(0.0);
    // A sampler may read its neighbouring lanes, so under one they all keep running.
    if (tf_family == tf_family_hardware || tf_family == tf_family_custom || (inside && drawn && coverage > 0.0)) {
        value = tf_lookup(band.settings, at, ddx, ddy, (pixel.y + band.first_row) * band.width + pixel.x);
    }
    if (outline != 0u) value = over_border(outline, value, coverage, band.settings.border);
    if (writes_statistics) {
        value = vec4(tf_fetches, tf_lod, tf_lookup_anisotropy(at, ddx, ddy), 1.0);
    } else {
        value = resolve_working(value, band.kind);
        if (band.srgb != 0u) value.rgb = encode_srgb(value.rgb);
    }
    if (inside && (!list_in_quads || lane == pixel * uvec2(4, 2))) {
        uint index = pixel.y * band.width + pixel.x;
        value = drawn ? value : vec4(0.0);
        if (mapping != mapping_list_to_buffer) {
            imageStore(target, ivec2(pixel.x, pixel.y + band.target_row), value);
        } else if (index < uint(list.length())) {
            results[index] = value;
        }
    }
}
