// tf_options.decode_srgb and straight_alpha: texels become premultiplied light to be averaged, and the result goes back.

// A texel, or the border's colour, as filters average it.
vec4 tf_as_averaged(vec4 texel, tf_options options) {
    vec3 curved = pow(max(texel.rgb / 1.055 + 0.055 / 1.055, vec3(0.05)), vec3(2.4));
    vec3 rgb = options.decode_srgb ? mix(texel.rgb / 12.92, curved, step(vec3(0.04045), texel.rgb)) : texel.rgb;
    return vec4(options.straight_alpha ? rgb * texel.a : rgb, texel.a);
}

// A filter's result, in the form that the texture has.
vec4 tf_as_stored(vec4 color, tf_options options) {
    vec3 rgb = options.straight_alpha ? color.rgb / max(color.a, 1e-4) : color.rgb;
    vec3 curved = 1.055 * pow(max(rgb, vec3(0.003)), vec3(1.0 / 2.4)) - 0.055;
    return vec4(options.decode_srgb ? mix(12.92 * rgb, curved, step(vec3(0.0031308), rgb)) : rgb, color.a);
}

// Whether the sampler has mixed what must not be: encoded values, or colours without their alphas.
bool tf_needs_texels(vec4 fetched, tf_options options) {
    return options.decode_srgb || (options.straight_alpha && fetched.a > 0.0 && fetched.a < 1.0);
}
