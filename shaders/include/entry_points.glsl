// The functions to call. These, tf_options and tf_defaults stay as they are in later releases.

// The checked options of a filter whose own cap is not 64.
tf_options tf_capped(tf_options given, float own_cap) {
    tf_options options = tf_checked(given);
    options.max_aniso = given.max_aniso == 0.0 ? own_cap : options.max_aniso;
    return options;
}

// Declares NAME with options and without them.
#define TF_ENTRY(NAME, SAMPLER, COORD, DERIVATIVE, CALL) \
    vec4 NAME(SAMPLER tex, COORD uv, DERIVATIVE ddx, DERIVATIVE ddy, tf_options options) { \
        return tf_as_stored(CALL, options); \
    } \
    vec4 NAME(SAMPLER tex, COORD uv, DERIVATIVE ddx, DERIVATIVE ddy) { \
        return NAME(tex, uv, ddx, ddy, tf_defaults()); \
    }

vec4 tf_ewa_crisp(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy, tf_options options) {
    TF_TRY_PLAIN(tf_crisp_plane);
    return tf_as_stored(tf_crisp_plane_2d(tex, uv, 0.0, ddx, ddy, tf_checked(options)), options);
}

vec4 tf_ewa_crisp(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {
    return tf_ewa_crisp(tex, uv, ddx, ddy, tf_defaults());
}

vec4 tf_ewa(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy, tf_options options) {
    TF_TRY_PLAIN(tf_full_plane);
    return tf_as_stored(tf_full_plane_2d(tex, uv, 0.0, ddx, ddy, tf_checked(options)), options);
}

vec4 tf_ewa(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {
    return tf_ewa(tex, uv, ddx, ddy, tf_defaults());
}

vec4 tf_ewa_fast(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy, tf_options options) {
    TF_TRY_PLAIN(tf_fast_plane);
    return tf_as_stored(tf_fast_plane_2d(tex, uv, 0.0, ddx, ddy, tf_checked(options)), options);
}

vec4 tf_ewa_fast(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {
    return tf_ewa_fast(tex, uv, ddx, ddy, tf_defaults());
}

TF_ENTRY(tf_ewa_crisp, sampler2DArray, vec3, vec2,
         tf_crisp_plane_array(tex, uv.xy, uv.z, ddx, ddy, tf_checked(options)))
TF_ENTRY(tf_ewa, sampler2DArray, vec3, vec2,
         tf_full_plane_array(tex, uv.xy, uv.z, ddx, ddy, tf_checked(options)))
TF_ENTRY(tf_ewa_fast, sampler2DArray, vec3, vec2,
         tf_fast_plane_array(tex, uv.xy, uv.z, ddx, ddy, tf_checked(options)))
TF_ENTRY(tf_ewa, samplerCube, vec3, vec3,
         tf_full_faces_cube(tex, uv, ddx, ddy, tf_checked(options)))
TF_ENTRY(tf_ewa_fast, samplerCube, vec3, vec3,
         tf_fast_faces_cube(tex, uv, ddx, ddy, tf_checked(options)))
TF_ENTRY(tf_aniso, sampler3D, vec3, vec3, tf_aniso_line(tex, uv, ddx, ddy, tf_capped(options, 16.0)))
TF_ENTRY(tf_aniso, sampler2D, vec2, vec2,
         tf_aniso_line(tex, vec3(uv, 0.0), vec3(ddx, 0.0), vec3(ddy, 0.0), tf_capped(options, 16.0)))
TF_ENTRY(tf_feline, sampler2D, vec2, vec2,
         tf_feline_line(tex, vec3(uv, 0.0), ddx, ddy, tf_capped(options, 16.0)))
TF_ENTRY(tf_ewa_classic, sampler2D, vec2, vec2,
         tf_ewa_textbook(tex, vec3(uv, 0.0), ddx, ddy, tf_capped(options, 8.0)))
TF_ENTRY(tf_ewa_sharp, sampler2D, vec2, vec2,
         tf_ewa_clamped(tex, vec3(uv, 0.0), ddx, ddy, tf_checked(options)))
TF_ENTRY(tf_stochastic, sampler2D, vec2, vec2,
         tf_drawn_texels(tex, vec3(uv, 0.0), ddx, ddy, tf_checked(options)))
TF_ENTRY(tf_bicubic, sampler2D, vec2, vec2,
         tf_cubic_mips(tex, vec3(uv, 0.0), ddx, ddy, 0.0, 0.5, tf_capped(options, 1.0)))
TF_ENTRY(tf_bspline, sampler2D, vec2, vec2,
         tf_cubic_mips(tex, vec3(uv, 0.0), ddx, ddy, 1.0, 0.0, tf_capped(options, 1.0)))
TF_ENTRY(tf_trilinear, sampler2D, vec2, vec2,
         tf_mode(tex, vec3(uv, 0.0), vec3(ddx, 0.0), vec3(ddy, 0.0), false, true, true,
                 tf_mip_linear, tf_capped(options, 1.0)))

#undef TF_ENTRY
