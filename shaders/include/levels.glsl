// Mip levels, and what the options make of a tap on one: an atlas's region, or a border's colour.

struct tf_level {
    float index;
    vec2 size;
    // The first and last texel that lie wholly inside the region.
    vec4 bounds;
};

// The size is worked out, since textureSize with a level that differs by lane is slow or wrong on some drivers.
tf_level tf_level_at(ivec2 size, float index, tf_options options) {
    ivec2 halved = size >> int(index);
    vec2 texels = vec2(max(halved, ivec2(1)));
    // A texel that is no whole number of level 0's reaches past its edges.
    vec2 spill = sign(vec2(size - (halved << int(index))));
    vec2 first = min(ceil(options.region.xy * texels - 0.01) + spill * sign(options.region.xy), texels - 1.0);
    vec2 last = floor(options.region.zw * texels + 0.01) - 1.0 - spill * sign(1.0 - options.region.zw);
    return tf_level(index, texels, vec4(first, max(last, first)));
}

// The coarsest level that may be read. A region must keep a whole texel on it.
float tf_top_level(ivec2 size, int level_count, tf_options options) {
    float last = float((options.levels > 0 ? min(options.levels, 32) : level_count) - 1);
    float top = options.max_lod < 32.0 ? min(last, options.max_lod) : last;
    vec2 spare = 2.0 + 2.0 * sign(vec2(size & (size - 1)));
    vec2 texels = (options.region.zw - options.region.xy) * vec2(size) / spare;
    return options.has_region ? min(top, floor(log2(max(min(texels.x, texels.y), 1.0)) + 1e-4)) : top;
}

// Whether the level `top` is so small that a coarser one would add nothing: one texel, or a region's last few.
bool tf_is_complete(ivec2 size, float top, tf_options options) {
    vec2 span = (options.region.zw - options.region.xy) * vec2(size);
    return (options.has_region ? 0.25 * max(span.x, span.y) : float(max(size.x, size.y))) < exp2(top + 1.0);
}

// Whether a tap is a bare fetch.
bool tf_has_plain_taps(tf_options options) {
    bool has_border = options.wrap.x == tf_wrap_border || options.wrap.y == tf_wrap_border;
    return !(has_border || options.has_region || options.straight_alpha || options.decode_srgb);
}

vec2 tf_in_region(vec2 uv, tf_level level, tf_options options) {
    return options.has_region ? clamp(uv, (level.bounds.xy + 0.5) / level.size, (level.bounds.zw + 0.5) / level.size) : uv;
}

// Samplers have only black and white borders, so any other colour is added to a transparent one.
vec4 tf_with_border(vec4 value, vec2 uv, tf_level level, tf_options options) {
    vec2 inside = clamp(min(uv, 1.0 - uv) * level.size + 0.5, vec2(0.0), vec2(1.0));
    float share = (options.wrap.x == tf_wrap_border ? inside.x : 1.0) * (options.wrap.y == tf_wrap_border ? inside.y : 1.0);
    bool has_border = !options.has_region && (options.wrap.x == tf_wrap_border || options.wrap.y == tf_wrap_border);
    return has_border ? value + tf_as_averaged(options.border, options) * (1.0 - share) : value;
}
