// tf_lookup: any registered filter, picked by specialisation constants, so that a pipeline holds
// only its own. `passes::filter::Program` is the host's side.
//
// Define one of SHAPE_2D, SHAPE_ARRAY, SHAPE_3D and SHAPE_CUBE. This takes bindings 0 and 1 and
// constants 0 to 9. With CUSTOM defined, the user's tf_filter is appended to the shader.

// The fetches made so far, and the level of the last lookup. They cost nothing unless read.
float tf_fetches = 0.0;
float tf_lod = 0.0;
#define TF_COUNT_TAP() tf_fetches += 1.0
#define TF_COUNT_BLEND(lod) tf_fetches += 1.0 + ceil(fract(lod))
#define TF_NOTE_LEVEL(lod) tf_lod = lod

#if defined(CUSTOM)
#define TF_WATCH_TEXEL(value, squared) value
#include "include/texfilter.glsl"
vec4 tf_filter(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy);
#else
// See bounded.glsl.
vec4 tf_watch_texel(vec4 value, float squared);
#define TF_WATCH_TEXEL(value, squared) tf_watch_texel(value, squared)
#include "include/shared.glsl"
#include "cube_faces.glsl"
#include "cube_texels.glsl"
#endif

#if defined(SHAPE_2D)
#define TF_SAMPLER sampler2D
#define TF_GRAD(tex) textureGrad(tex, at.xy, ddx.xy, ddy.xy)
#elif defined(SHAPE_ARRAY)
#define TF_SAMPLER sampler2DArray
#define TF_GRAD(tex) textureGrad(tex, at, ddx.xy, ddy.xy)
#elif defined(SHAPE_3D)
#define TF_SAMPLER sampler3D
#define TF_GRAD(tex) textureGrad(tex, at, ddx, ddy)
#else
#define TF_SAMPLER samplerCube
#define TF_HAS_FACES
#define TF_GRAD(tex) textureGrad(tex, at, ddx, ddy)
#endif

#ifndef CUSTOM
#include "include/modes.glsl"
#include "include/cubics.glsl"
#include "include/lines.glsl"
#if defined(SHAPE_2D) || defined(SHAPE_ARRAY)
#include "include/stochastic.glsl"
#include "include/ellipses.glsl"
#endif
#endif
#include "ripmap.glsl"

// `passes::filter::program` gives these numbers.
const int tf_family_hardware = 0;
const int tf_family_mode = 1;
const int tf_family_cubic = 2;
const int tf_family_aniso = 3;
const int tf_family_ripmap = 4;
const int tf_family_feline = 5;
const int tf_family_classic = 6;
const int tf_family_ewa = 7;
const int tf_family_sharp = 8;
const int tf_family_stochastic = 9;
const int tf_family_custom = 10;

const int tf_mag_own = 0;
const int tf_mag_nearest = 1;
const int tf_mag_bilinear = 2;
const int tf_mag_bicubic = 3;
const int tf_mag_pixel = 4;

layout(constant_id = 0) const int tf_family = tf_family_ewa;
// Within a family: linear over nearest, B-spline over Catmull-Rom, ewa-fast and ewa-crisp after ewa, or a kernel.
layout(constant_id = 1) const int tf_variant = 0;
layout(constant_id = 2) const int tf_mip_mode = tf_mip_linear;
layout(constant_id = 3) const int tf_mag = tf_mag_own;
layout(constant_id = 4) const int tf_wrap_u = tf_wrap_repeat;
layout(constant_id = 5) const int tf_wrap_v = tf_wrap_repeat;
layout(constant_id = 6) const int tf_wrap_w = tf_wrap_repeat;
layout(constant_id = 7) const bool tf_has_region = false;
// False while the bias and both clamps have their defaults, as do sigma and the cap of tf_family_ewa.
layout(constant_id = 8) const bool tf_overrides_defaults = false;
layout(constant_id = 9) const int tf_mips = tf_mips_box;

layout(binding = 0) uniform TF_SAMPLER tf_texture;
// The same image under a white border; for the ripmap filter, its pyramid.
layout(binding = 1) uniform TF_SAMPLER tf_companion;

// 64 bytes.
struct tf_settings {
    vec4 border;
    vec4 region;
    float sigma;
    float max_aniso;
    float lod_bias;
    float min_lod;
    float max_lod;
    uint samples;
    uint seed;
    float highlight_level;
};

tf_options tf_options_of(tf_settings settings, uint id) {
    tf_options options = tf_checked(tf_defaults());
    if (tf_overrides_defaults || tf_family != tf_family_ewa) {
        options.sigma = settings.sigma;
        options.max_aniso = settings.max_aniso;
    }
    if (tf_overrides_defaults) {
        options.lod_bias = settings.lod_bias;
        options.min_lod = settings.min_lod;
        options.max_lod = settings.max_lod;
    }
    options.wrap = ivec3(tf_wrap_u, tf_wrap_v, tf_wrap_w);
    options.border = settings.border;
    options.has_region = tf_has_region;
    options.region = settings.region;
    options.kernel = tf_variant;
    options.mips = tf_mips;
    options.magnify = tf_mag == tf_mag_bicubic ? tf_magnify_cubic : (tf_mag == tf_mag_pixel ? tf_magnify_pixel : tf_magnify_linear);
    options.samples = settings.samples;
    options.seed = tf_hash(settings.seed) + id;
    return options;
}

#ifdef SHAPE_3D
const bool tf_volume = true;
#else
const bool tf_volume = false;
#endif

// Turns a lookup into a place with UV derivatives: on a cube, those in the plane of its face.
void tf_flatten(inout vec3 at, inout vec3 ddx, inout vec3 ddy) {
#ifdef SHAPE_CUBE
    at = tf_finite_direction(at);
    tf_project(tf_face_of(at), at, ddx, ddy);
#elif !defined(SHAPE_3D)
    ddx.z = ddy.z = 0.0;
#endif
}

// The footprint's length over its width, for debug views.
float tf_lookup_anisotropy(vec3 at, vec3 ddx, vec3 ddy) {
    tf_flatten(at, ddx, ddy);
    vec3 x = tf_in_texels(ddx, tf_size(tf_texture), tf_defaults());
    vec3 y = tf_in_texels(ddy, tf_size(tf_texture), tf_defaults());
    float major = 0.5 * (dot(x, x) + dot(y, y)) + length(vec2(0.5 * (dot(x, x) - dot(y, y)), dot(x, y)));
    return clamp(major / max(length(cross(x, y)), 1e-20), 1.0, 1e6);
}

// The variants of tf_family_hardware besides a plain textureGrad.
const int tf_variant_supersample = 1;
const int tf_variant_no_fetch = 2;

vec4 tf_sampler_tap(TF_SAMPLER tex, vec3 at, vec3 ddx, vec3 ddy) {
    return TF_GRAD(tex);
}

vec4 tf_through_sampler(TF_SAMPLER tex, vec3 at, vec3 ddx, vec3 ddy) {
    // The benchmark's empty pass uses every input, or the compiler would drop the mapping too.
    if (tf_variant == tf_variant_no_fetch) return vec4(at + ddx + ddy, max(at.x, 1.0));
    if (tf_variant != tf_variant_supersample) return tf_sampler_tap(tex, at, ddx, ddy);
    // A rotated grid. The host has halved the derivatives, through the LOD bias.
    vec3 a = 0.25 * ddx + 0.75 * ddy, b = 0.75 * ddx - 0.25 * ddy;
    return 0.25 * (tf_sampler_tap(tex, at + a, ddx, ddy) + tf_sampler_tap(tex, at - a, ddx, ddy)
                 + tf_sampler_tap(tex, at + b, ddx, ddy) + tf_sampler_tap(tex, at - b, ddx, ddy));
}

// The filters that hand the lookup to the device's sampler, or to the user's own code.
vec4 tf_sampler_or_custom(vec3 at, vec3 ddx, vec3 ddy, tf_options options) {
#ifdef SHAPE_CUBE
    at = tf_finite_direction(at);
    // Only the direction counts, and huge components overflow in some samplers.
    float longest = max(abs(at.x), max(abs(at.y), abs(at.z)));
    at /= longest, ddx /= longest, ddy /= longest;
#else
    at = tf_finite_place(at);
#endif
    ddx = tf_finite_vector(ddx * exp2(options.lod_bias), 1e3, 1e3);
    ddy = tf_finite_vector(ddy * exp2(options.lod_bias), 1e3, 1e3);
#undef TF_GRAD
#ifdef CUSTOM
#define TF_GRAD(tex) tf_filter(tex, at.xy, ddx.xy, ddy.xy)
#else
#define TF_GRAD(tex) tf_through_sampler(tex, at, ddx, ddy)
#endif
    vec4 value = TF_GRAD(tf_texture);
    // The difference that a white border makes is the border's weight.
    if (any(equal(options.wrap, ivec3(tf_wrap_border)))) {
        value += (TF_GRAD(tf_companion) - value) * options.border;
    }
    tf_flatten(at, ddx, ddy);
    // The specification's formula: the sampler does not say which level it took.
    ivec3 size = tf_size(tf_texture);
    float lod = tf_isotropic_lod(ddx, ddy, size, tf_defaults());
    float shorter = min(tf_isotropic_lod(ddx, ddx, size, tf_defaults()),
                        tf_isotropic_lod(ddy, ddy, size, tf_defaults()));
    lod = max(shorter, lod - log2(options.max_aniso));
    tf_lod = clamp(lod, options.min_lod, options.max_lod);
    tf_lod = tf_mip_mode == tf_mip_none ? 0.0 : min(tf_lod, float(textureQueryLevels(tf_texture) - 1));
    if (tf_mip_mode == tf_mip_nearest) tf_lod = ceil(tf_lod + 0.5) - 1.0;
    return value;
}

#ifndef CUSTOM
#if defined(SHAPE_2D) || defined(SHAPE_ARRAY)
#include "bounded.glsl"
#endif

const bool tf_is_crisp = tf_family == tf_family_ewa && tf_variant == 2;

vec4 tf_minified(vec3 at, vec3 ddx, vec3 ddy, float highlight_level, tf_options options) {
    bool is_fast = tf_family == tf_family_ewa && tf_variant == 1;
#if defined(SHAPE_2D)
    if (tf_is_crisp) return tf_crisp_plane_2d(tf_texture, at.xy, 0.0, ddx.xy, ddy.xy, options);
    if (is_fast) return tf_fast_plane_2d(tf_texture, at.xy, 0.0, ddx.xy, ddy.xy, options);
    if (tf_family == tf_family_ewa) return tf_full_plane_2d(tf_texture, at.xy, 0.0, ddx.xy, ddy.xy, options);
#elif defined(SHAPE_ARRAY)
    if (tf_is_crisp) return tf_crisp_plane_array(tf_texture, at.xy, at.z, ddx.xy, ddy.xy, options);
    if (is_fast) return tf_fast_plane_array(tf_texture, at.xy, at.z, ddx.xy, ddy.xy, options);
    if (tf_family == tf_family_ewa) return tf_full_plane_array(tf_texture, at.xy, at.z, ddx.xy, ddy.xy, options);
#elif defined(SHAPE_CUBE)
    if (is_fast) return tf_fast_faces_cube(tf_texture, at, ddx, ddy, options);
    if (tf_family == tf_family_ewa) return tf_full_faces_cube(tf_texture, at, ddx, ddy, options);
#endif
    tf_flatten(at, ddx, ddy);
#ifndef SHAPE_CUBE
    if (tf_family == tf_family_aniso) return tf_aniso_line(tf_texture, at, ddx, ddy, options);
#endif
#ifdef SHAPE_2D
    if (tf_family == tf_family_ripmap) return tf_ripmap(tf_companion, at, ddx, ddy, options);
#endif
#if defined(SHAPE_2D) || defined(SHAPE_ARRAY)
    vec2 x = ddx.xy, y = ddy.xy;
    float b = float(tf_variant), c = 0.5 - 0.5 * b;
    if (tf_family == tf_family_cubic) return tf_cubic_mips(tf_texture, at, x, y, b, c, options);
    if (tf_family == tf_family_feline) return tf_feline_line(tf_texture, at, x, y, options);
    if (tf_family == tf_family_classic) return tf_ewa_textbook(tf_texture, at, x, y, options);
    if (tf_is_bounded) return tf_ewa_bounded(at, x, y, highlight_level, options);
    if (tf_family == tf_family_sharp) return tf_ewa_clamped(tf_texture, at, x, y, options);
    if (tf_family == tf_family_stochastic) return tf_drawn_texels(tf_texture, at, x, y, options);
#endif
    bool linear = tf_variant == 1, mag_linear = tf_mag == tf_mag_own ? linear : tf_mag != tf_mag_nearest;
    return tf_mode(tf_texture, at, ddx, ddy, tf_volume, linear, mag_linear, tf_mip_mode, options);
}

vec4 tf_magnified(vec3 at, vec3 ddx, vec3 ddy, tf_options options) {
    tf_level level = tf_level_at(tf_size(tf_texture).xy, 0.0, options);
    at = tf_finite_place(at);
#ifdef SHAPE_CUBE
    // The sampler is a linear one here, so the nearest texel is a tap at its centre.
    vec2 texels = level.size;
    if (tf_mag == tf_mag_nearest) at.xy = (min(floor(at.xy * texels), texels - 1.0) + 0.5) / texels;
    return tf_tap(tf_texture, at, level, options);
#else
    if (tf_mag == tf_mag_bicubic) return tf_cubic_level(tf_texture, at, 0.0, 0.5, level, options);
    if (tf_mag == tf_mag_pixel) {
        ivec3 size = tf_size(tf_texture);
        vec2 x = tf_in_texels(ddx, size, options).xy, y = tf_in_texels(ddy, size, options).xy;
        at.xy = tf_crisp_snapped(at.xy, size.xy, min(x * x + y * y, 1.0));
    }
    return tf_interpolate(tf_texture, at, tf_volume, tf_mag != tf_mag_nearest, level, options);
#endif
}
#endif

// The working value at a coordinate. `id` tells pixels apart for the stochastic filter.
// For hw-aniso, each four lanes must form a 2x2 quad of pixels, and all four must call this.
vec4 tf_lookup(tf_settings settings, vec3 at, vec3 ddx, vec3 ddy, uint id) {
    tf_options options = tf_options_of(settings, id);
#ifdef CUSTOM
    return tf_sampler_or_custom(at, ddx, ddy, options);
#else
    if (tf_family == tf_family_hardware) return tf_sampler_or_custom(at, ddx, ddy, options);

    // A chosen magnification filter has it all up to LOD 0. OpenGL's modes then switch, which
    // tf_mode does itself but for bicubic and pixel art; the others take over within half a level.
    // ewa-crisp has its own way with all but nearest.
    float magnified = 0.0;
    vec4 result = vec4(0.0);
    if (tf_family == tf_family_mode ? tf_mag >= tf_mag_bicubic : (tf_is_crisp ? tf_mag == tf_mag_nearest : tf_mag != tf_mag_own)) {
        vec3 place = at, x = ddx, y = ddy;
        tf_flatten(place, x, y);
        float lod = max(tf_isotropic_lod(x, y, tf_size(tf_texture), options), options.min_lod);
        magnified = tf_family == tf_family_mode ? float(lod <= 0.0) : max(1.0 - 2.0 * lod, 0.0);
        tf_lod = 0.0;
        if (magnified > 0.0) result = magnified * tf_magnified(place, x, y, options);
    }
    if (magnified < 1.0) result += (1.0 - magnified) * tf_minified(at, ddx, ddy, settings.highlight_level, options);
    return result;
#endif
}
