// The lookup of this addon's materials. Pass constants for the settings, so that only the code for them is compiled.
#include "ewa_crisp.gdshaderinc"

// The Compatibility renderer decodes sRGB after the lookup.
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
#define TF_COLOR_IS_ENCODED true
#else
#define TF_COLOR_IS_ENCODED false
#endif

// What the viewport's samplers add to every level of detail, to stay sharp under TAA, FXAA or upscaling.
uniform float viewport_lod_bias = 0.0;

// `tf_levels` is 1 for a texture with no mips, and 0 for a full chain.
tf_options tf_options_for(int tf_levels, int tf_magnify, bool tf_straight, bool tf_encoded) {
	tf_options options = tf_defaults();
	options.levels = tf_levels;
	options.magnify = tf_magnify;
	options.straight_alpha = tf_straight;
	options.decode_srgb = tf_encoded;
	// The footprint shrinks as the viewport wants, and the taps still fall on the levels that the filter chose.
	options.lod_bias = viewport_lod_bias;
	options.sampler_lod_bias = viewport_lod_bias;
	return options;
}

vec4 tf_lookup(sampler2D tf_map, vec2 tf_uv, tf_options tf_given) {
	return tf_ewa_crisp_options(tf_map, tf_uv, dFdx(tf_uv), dFdy(tf_uv), tf_given);
}

// Reads only the cell between two corners. It grows to whole texels, since people inset theirs by half of one.
// A pixel whose coordinate lies outside it, as on a mesh that tiles, reads as usual. So does one that does not
// shrink a cell that is the whole texture, since that may be one tile of many.
vec4 tf_lookup_in_cell(sampler2D tf_map, vec2 tf_uv, tf_options tf_given, vec4 tf_corners, bool tf_repeats) {
	vec2 size = vec2(textureSize(tf_map, 0));
	vec2 low = floor(min(tf_corners.xy, tf_corners.zw) * size + 0.25) / size;
	vec2 high = ceil(max(tf_corners.xy, tf_corners.zw) * size - 0.25) / size;
	vec2 shift = tf_repeats ? floor(low + 1e-5) : vec2(0.0);
	vec2 slack = fwidth(tf_uv);
	tf_options options = tf_given;
	options.region = vec4(low - shift, high - shift);
	vec4 room = min(vec4(tf_uv - low, high - tf_uv) + slack.xyxy, vec4(options.region.xy, 1.0 - options.region.zw));
	bool is_needed = any(lessThan(high - low, vec2(0.99999))) || any(greaterThan(slack * size, vec2(1.5)));
	options.has_region = is_needed && all(greaterThan(room, vec4(-1e-5)));
	return tf_ewa_crisp_options(tf_map, tf_uv - shift, dFdx(tf_uv), dFdy(tf_uv), options);
}
