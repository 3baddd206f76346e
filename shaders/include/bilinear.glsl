// The one way in which the EWA filters read a level, for one shape of texture.

// What the sampler `fetched`, as filters average it. Where it must, this interpolates again, texel by texel.
vec4 TF_SHAPED(tf_weighted)(TF_TEXTURE_PARAMETERS, vec4 fetched, vec2 uv, float layer, tf_level level, tf_options options) {
    if (!tf_needs_texels(fetched, options)) return options.straight_alpha ? vec4(fetched.rgb * fetched.a, fetched.a) : fetched;
    vec2 position = uv * level.size - 0.5;
    vec4 value = vec4(0.0);
    for (int corner = 0; corner < 4; corner++) {
        TF_COUNT_TAP();
        vec2 texel = floor(position) + vec2(float(corner & 1), float(corner >> 1));
        vec2 weights = 1.0 - abs(position - texel);
        // A tap on a texel's centre wraps as the sampler does.
#ifdef TF_IS_CUBE
        vec4 found = TF_SAMPLE(tf_direction_of_texel((texel + 0.5) / level.size, layer, level), level.index - options.sampler_lod_bias);
#else
        vec4 found = TF_SAMPLE((texel + 0.5) / level.size, layer, level.index - options.sampler_lod_bias);
#endif
        value += weights.x * weights.y * tf_as_averaged(found, options);
    }
    return value;
}

// One bilinear tap, as filters average it.
vec4 TF_SHAPED(tf_tap)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, tf_level level, tf_options options) {
    TF_COUNT_TAP();
#if defined(TF_IS_PLAIN)
    return TF_SAMPLE(uv, layer, level.index - options.sampler_lod_bias);
#elif defined(TF_IS_CUBE)
    vec3 direction = tf_direction_of(uv, layer);
    vec4 value = TF_SAMPLE(direction, level.index - options.sampler_lod_bias);
    if (options.straight_alpha || options.decode_srgb) {
        vec3 place = tf_place_on_face(direction);
        value = TF_SHAPED(tf_weighted)(TF_TEXTURE, value, place.xy, place.z, level, options);
    }
    return value;
#else
    vec2 kept = tf_in_region(uv, level, options);
    vec4 fetched = TF_SAMPLE(kept, layer, level.index - options.sampler_lod_bias);
    return tf_with_border(TF_SHAPED(tf_weighted)(TF_TEXTURE, fetched, kept, layer, level, options), uv, level, options);
#endif
}
