// Shows a SubViewport with Transparent BG, unlit. What was drawn into it is already premultiplied by alpha.
shader_type spatial;
render_mode unshaded, blend_premul_alpha;

#include "lookup.gdshaderinc"

uniform sampler2D panel : source_color, filter_linear, repeat_disable;

void fragment() {
	// Encoded colour that is premultiplied has no light of its own to decode.
	vec4 filtered = tf_lookup(panel, UV, tf_options_for(1, tf_magnify_linear, false, false));
	ALBEDO = filtered.rgb;
	ALPHA = filtered.a;
}
