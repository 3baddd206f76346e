// Shows a SubViewport, unlit. Its texture has no mips.
shader_type spatial;
render_mode unshaded;

#include "lookup.gdshaderinc"

uniform sampler2D panel : source_color, filter_linear, repeat_disable;

void fragment() {
	ALBEDO = tf_lookup(panel, UV, tf_options_for(1, tf_magnify_linear, false, TF_COLOR_IS_ENCODED)).rgb;
}
