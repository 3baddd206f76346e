// The settings of a lookup.

// The values of tf_options.wrap.
const int tf_wrap_repeat = 0;
const int tf_wrap_mirror = 1;
const int tf_wrap_clamp = 2;
const int tf_wrap_mirror_clamp = 3;
const int tf_wrap_border = 4;

// The values of tf_options.kernel.
const int tf_kernel_robidoux = 0;
const int tf_kernel_mitchell = 1;
const int tf_kernel_lanczos = 2;

// The values of tf_options.mips.
const int tf_mips_box = 0;
const int tf_mips_tent = 1;

// The values of tf_options.magnify.
const int tf_magnify_linear = 0;
const int tf_magnify_cubic = 1;
const int tf_magnify_pixel = 2;

// The engine counts taps, notes levels and watches texels by defining these first.
#ifndef TF_COUNT_TAP
#define TF_COUNT_TAP()
#define TF_COUNT_BLEND(lod)
#define TF_NOTE_LEVEL(lod)
#define TF_WATCH_TEXEL(value, squared) value
#endif

// Start from tf_defaults() and change fields: later releases may add more.
struct tf_options {
    // The filter's width, as a Gaussian's standard deviation in pixels. More is softer, and shimmers less.
    float sigma;
    // The longest footprint over its width, 1 to 256. Past it the footprint is widened. 0 is the filter's own cap.
    float max_aniso;
    // Scales the footprint by two to this power.
    float lod_bias;
    // Widens the footprint to at least the size of this level's texels.
    float min_lod;
    // No coarser level is read; a larger footprint shrinks to fit it.
    float max_lod;
    // A tf_wrap_ mode for each axis. A filter that wraps as the sampler does reads only tf_wrap_border.
    ivec3 wrap;
    // What tf_wrap_border finds, over a sampler whose border is transparent black.
    vec4 border;
    // With has_region, nothing outside region = (u0, v0, u1, v1) is read: one chart of an atlas.
    bool has_region;
    vec4 region;
    // The tf_kernel_ of tf_ewa_sharp.
    int kernel;
    // How many texels tf_stochastic draws, 1 to 4096, and its seed. Give each pixel another seed.
    uint samples;
    uint seed;
    // The tf_mips_ kernel that made the texture's levels.
    int mips;
    // How many mip levels the texture has. 0 asks the texture, or means a full chain in a language that cannot ask.
    int levels;
    // The tf_magnify_ way in which tf_ewa_crisp enlarges.
    int magnify;
    // The texture's colour is not premultiplied by alpha, and nor is the result. A translucent tap takes five fetches.
    bool straight_alpha;
    // The sampler returns sRGB values undecoded, and the result is encoded too. A tap takes four fetches.
    bool decode_srgb;
    // The sampler's own LOD bias, which the filter takes off again.
    float sampler_lod_bias;
};

tf_options tf_defaults() {
    return tf_options(0.5, 0.0, 0.0, 0.0, 1000.0, ivec3(tf_wrap_repeat), vec4(0.0), false,
                      vec4(0.0, 0.0, 1.0, 1.0), tf_kernel_robidoux, 1u, 0u, tf_mips_box,
                      0, tf_magnify_linear, false, false, 0.0);
}
