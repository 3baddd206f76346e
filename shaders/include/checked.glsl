// Keeps options to their ranges, on which the bounds of every loop rest. Constant options are checked at compile time.

// `value` from low to high, or `otherwise` if it is NaN.
float tf_bounded(float value, float low, float high, float otherwise) {
    return (floatBitsToUint(value) & 0x7fffffffu) <= 0x7f800000u ? clamp(value, low, high) : otherwise;
}

// A setting outside its range takes the nearest value inside, and NaN takes the default.
tf_options tf_checked(tf_options given) {
    tf_options options = given;
    options.sigma = abs(tf_bounded(given.sigma, -4096.0, 4096.0, 0.5));
    options.max_aniso = given.max_aniso == 0.0 ? 64.0 : tf_bounded(given.max_aniso, 1.0, 256.0, 64.0);
    options.lod_bias = tf_bounded(given.lod_bias, -64.0, 64.0, 0.0);
    options.sampler_lod_bias = tf_bounded(given.sampler_lod_bias, -16.0, 16.0, 0.0);
    options.min_lod = tf_bounded(given.min_lod, 0.0, 20.0, 0.0);
    options.max_lod = tf_bounded(given.max_lod, 0.0, 1000.0, 1000.0);
    options.region = vec4(tf_bounded(given.region.x, 0.0, 1.0, 0.0), tf_bounded(given.region.y, 0.0, 1.0, 0.0),
        tf_bounded(given.region.z, 0.0, 1.0, 1.0), tf_bounded(given.region.w, 0.0, 1.0, 1.0));
    options.mips = given.mips == tf_mips_tent ? tf_mips_tent : tf_mips_box;
    options.levels = given.levels < 0 ? 1 : given.levels;
    return options;
}
