// The few operations that differ between types of sampler.
//
// A place is a vec3: UV and a layer, UVW, or for a cube the UV in a face's plane and the face.

ivec3 tf_size(sampler2D tex) { return ivec3(textureSize(tex, 0), 1); }
ivec3 tf_size(sampler2DArray tex) { return ivec3(textureSize(tex, 0).xy, 1); }
ivec3 tf_size(sampler3D tex) { return textureSize(tex, 0); }
ivec3 tf_size(samplerCube tex) { return ivec3(textureSize(tex, 0), 1); }

bool tf_is_cube(sampler2D tex) { return false; }
bool tf_is_cube(sampler2DArray tex) { return false; }
bool tf_is_cube(sampler3D tex) { return false; }
bool tf_is_cube(samplerCube tex) { return true; }

// The texel that `index` stands for. Only the border leaves it outside 0..size.
int tf_wrapped(int index, int size, int wrap) {
    int reflected = index < 0 ? -1 - index : index;
    // The remainder of a negative number is undefined, so both work on the reflection.
    if (wrap == tf_wrap_repeat) {
        int rest = reflected % size;
        return index < 0 ? size - 1 - rest : rest;
    } else if (wrap == tf_wrap_mirror) {
        int rest = reflected % (2 * size);
        return min(rest, 2 * size - 1 - rest);
    } else if (wrap == tf_wrap_clamp) {
        return clamp(index, 0, size - 1);
    }
    return wrap == tf_wrap_mirror_clamp ? min(reflected, size - 1) : index;
}

// Wraps U and V into the level, or into its region. False on the border.
bool tf_find(inout ivec2 texel, tf_level level, tf_options options) {
    if (options.has_region) {
        texel = clamp(texel, ivec2(level.bounds.xy), ivec2(level.bounds.zw));
        return true;
    }
    ivec2 wrapped = ivec2(tf_wrapped(texel.x, level.size.x, options.wrap.x),
                          tf_wrapped(texel.y, level.size.y, options.wrap.y));
    bvec2 bordered = equal(options.wrap.xy, ivec2(tf_wrap_border));
    texel = any(bordered) ? clamp(wrapped, ivec2(0), level.size.xy - 1) : wrapped;
    return texel == wrapped;
}

vec4 tf_texel(sampler2D tex, ivec3 texel, tf_level level, tf_options options) {
    tf_fetches += 1.0;
    bool found = tf_find(texel.xy, level, options);
    vec4 value = texelFetch(tex, texel.xy, level.index);
    return found ? value : options.border;
}

vec4 tf_texel(sampler2DArray tex, ivec3 texel, tf_level level, tf_options options) {
    tf_fetches += 1.0;
    bool found = tf_find(texel.xy, level, options);
    texel.z = clamp(texel.z, 0, textureSize(tex, 0).z - 1);
    vec4 value = texelFetch(tex, texel, level.index);
    return found ? value : options.border;
}

vec4 tf_texel(sampler3D tex, ivec3 texel, tf_level level, tf_options options) {
    tf_fetches += 1.0;
    bool found = tf_find(texel.xy, level, options);
    int slice = tf_wrapped(texel.z, level.size.z, options.wrap.z);
    texel.z = clamp(slice, 0, level.size.z - 1);
    vec4 value = texelFetch(tex, texel, level.index);
    return found && texel.z == slice ? value : options.border;
}

vec2 tf_in_region(vec2 uv, tf_level level, tf_options options) {
    vec4 centres = (level.bounds + 0.5) / vec4(level.size.xyxy);
    return options.has_region ? clamp(uv, centres.xy, centres.zw) : uv;
}

// Vulkan 1.1 has only black and white borders, so any other is added to a transparent one.
vec4 tf_bordered(vec4 value, vec3 place, bool volume, tf_level level, tf_options options) {
    tf_fetches += 1.0;
    bvec3 bordered = equal(options.wrap, ivec3(tf_wrap_border));
    if (!any(bordered) || options.has_region) return value;
    vec3 inside = clamp(min(place, 1.0 - place) * vec3(level.size) + 0.5, 0.0, 1.0);
    inside = mix(vec3(1.0), inside, bordered);
    return value + options.border * (1.0 - inside.x * inside.y * (volume ? inside.z : 1.0));
}

// One linear fetch through the sampler.
vec4 tf_probe(sampler2D tex, vec3 place, tf_level level, tf_options options) {
    vec4 value = textureLod(tex, tf_in_region(place.xy, level, options), float(level.index));
    return tf_bordered(value, place, false, level, options);
}

vec4 tf_probe(sampler2DArray tex, vec3 place, tf_level level, tf_options options) {
    vec3 kept = vec3(tf_in_region(place.xy, level, options), place.z);
    return tf_bordered(textureLod(tex, kept, float(level.index)), place, false, level, options);
}

vec4 tf_probe(sampler3D tex, vec3 place, tf_level level, tf_options options) {
    return tf_bordered(textureLod(tex, place, float(level.index)), place, true, level, options);
}
