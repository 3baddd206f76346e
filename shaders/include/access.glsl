// The few operations that differ between types of sampler, for every filter but the two in ewa_shape.glsl.
//
// A place is a vec3: UV and a layer, or UVW.

ivec3 tf_size(sampler2D tex) { return ivec3(textureSize(tex, 0), 1); }
ivec3 tf_size(sampler2DArray tex) { return ivec3(textureSize(tex, 0).xy, 1); }
ivec3 tf_size(sampler3D tex) { return textureSize(tex, 0); }
ivec3 tf_size(samplerCube tex) { return ivec3(textureSize(tex, 0), 1); }

// A level's width, height and depth in texels.
vec3 tf_extent(ivec3 size, tf_level level) {
    return vec3(level.size, max(size.z >> int(level.index), 1));
}

// U if `index` is 0, and V if it is 1. A region takes the place of the wrap mode.
tf_axis tf_axis_of(tf_level level, int index, tf_options options) {
    int size = int(level.size[index]);
    if (!options.has_region) return tf_whole_axis(size, options.wrap[index]);
    return tf_axis(tf_wrap_clamp, size, int(level.bounds[index]), int(level.bounds[index + 2]));
}

// Wraps U and V into the level, or into its region. False on the border.
bool tf_find(inout ivec2 texel, tf_level level, tf_options options) {
    tf_axis u = tf_axis_of(level, 0, options), v = tf_axis_of(level, 1, options);
    bool found = !tf_is_border(texel.x, u) && !tf_is_border(texel.y, v);
    texel = ivec2(tf_wrapped(texel.x, u), tf_wrapped(texel.y, v));
    return found;
}

// A texel whose U and V lie inside the level.
vec4 tf_fetch(sampler2D tex, ivec3 texel, tf_level level) {
    TF_COUNT_TAP();
    return texelFetch(tex, texel.xy, int(level.index));
}

vec4 tf_fetch(sampler2DArray tex, ivec3 texel, tf_level level) {
    TF_COUNT_TAP();
    return texelFetch(tex, ivec3(texel.xy, clamp(texel.z, 0, textureSize(tex, 0).z - 1)), int(level.index));
}

// Any texel, under the options' wrap modes.
vec4 tf_texel(sampler2D tex, ivec3 texel, tf_level level, tf_options options) {
    bool found = tf_find(texel.xy, level, options);
    vec4 value = tf_fetch(tex, texel, level);
    return tf_as_averaged(found ? value : options.border, options);
}

vec4 tf_texel(sampler2DArray tex, ivec3 texel, tf_level level, tf_options options) {
    bool found = tf_find(texel.xy, level, options);
    vec4 value = tf_fetch(tex, texel, level);
    return tf_as_averaged(found ? value : options.border, options);
}

vec4 tf_texel(sampler3D tex, ivec3 texel, tf_level level, tf_options options) {
    TF_COUNT_TAP();
    tf_axis w = tf_whole_axis(int(tf_extent(tf_size(tex), level).z), options.wrap.z);
    bool found = tf_find(texel.xy, level, options) && !tf_is_border(texel.z, w);
    vec4 value = texelFetch(tex, ivec3(texel.xy, tf_wrapped(texel.z, w)), int(level.index));
    return tf_as_averaged(found ? value : options.border, options);
}

// One linear tap through the sampler.
vec4 tf_tap(sampler2D tex, vec3 place, tf_level level, tf_options options) {
    return tf_tap_2d(tex, place.xy, 0.0, level, options);
}

vec4 tf_tap(sampler2DArray tex, vec3 place, tf_level level, tf_options options) {
    return tf_tap_array(tex, place.xy, place.z, level, options);
}

vec4 tf_tap(sampler3D tex, vec3 place, tf_level level, tf_options options) {
    TF_COUNT_TAP();
    vec3 extent = tf_extent(tf_size(tex), level);
    vec3 inside = clamp(min(place, 1.0 - place) * extent + 0.5, 0.0, 1.0);
    bvec3 bordered = equal(options.wrap, ivec3(tf_wrap_border));
    inside = mix(vec3(1.0), inside, bordered);
    vec4 fetched = textureLod(tex, place, level.index - options.sampler_lod_bias);
    vec4 value = tf_as_averaged(fetched, options);
    if (tf_needs_texels(fetched, options)) {
        vec3 position = place * extent - 0.5;
        value = vec4(0.0);
        for (int corner = 0; corner < 8; corner++) {
            vec3 texel = floor(position) + vec3((ivec3(corner) >> ivec3(0, 1, 2)) & 1);
            vec3 weights = 1.0 - abs(position - texel);
            vec4 centred = textureLod(tex, (texel + 0.5) / extent, level.index - options.sampler_lod_bias);
            value += weights.x * weights.y * weights.z * tf_as_averaged(centred, options);
        }
    }
    return any(bordered) ? value + tf_as_averaged(options.border, options) * (1.0 - inside.x * inside.y * inside.z) : value;
}
