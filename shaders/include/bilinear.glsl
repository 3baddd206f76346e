// The one way in which the EWA filters read a level, for one shape of texture.

// The one texel whose centre is at `uv`. It goes through the sampler, and so wraps as that does.
vec4 TF_SHAPED(tf_centred)(TF_TEXTURE_PARAMETERS, vec2 uv, float layer, tf_level level, tf_options options) {
    TF_COUNT_TAP();
#ifdef TF_IS_CUBE
    return tf_as_averaged(TF_SAMPLE(tf_direction_of_texel(uv, layer, level), level.index - options.sampler_lod_bias), options);
#else
    return tf_as_averaged(TF_SAMPLE(uv, layer, level.index - options.sampler_lod_bias), options);
#endif
}

// What the sampler `fetched`, as filters average it. Where it must, this interpolates again, texel by texel.
vec4 TF_SHAPED(tf_weighted)(TF_TEXTURE_PARAMETERS, vec4 fetched, vec2 uv, float layer, tf_level level, tf_options options) {
    vec4 value = tf_as_averaged(fetched, options);
    if (tf_needs_texels(fetched, options)) {
        vec2 position = uv * level.size - 0.5;
        vec2 part = fract(position);
        vec2 low = (floor(position) + 0.5) / level.size;
        vec2 high = (floor(position) + 1.5) / level.size;
        value = (1.0 - part.x) * (1.0 - part.y) * TF_SHAPED(tf_centred)(TF_TEXTURE, low, layer, level, options);
        value += part.x * (1.0 - part.y) * TF_SHAPED(tf_centred)(TF_TEXTURE, vec2(high.x, low.y), layer, level, options);
        value += (1.0 - part.x) * part.y * TF_SHAPED(tf_centred)(TF_TEXTURE, vec2(low.x, high.y), layer, level, options);
        value += part.x * part.y * TF_SHAPED(tf_centred)(TF_TEXTURE, high, layer, level, options);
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
