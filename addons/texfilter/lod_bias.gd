# The bias that a viewport gives its samplers. Vulkan adds it to textureLod too.
extends RefCounted


# `viewport` is a Viewport, or anything with its properties.
static func of(viewport: Variant, rendering_method := RenderingServer.get_current_rendering_method()) -> float:
	if not viewport or rendering_method == "gl_compatibility":
		return 0.0
	var bias: float = viewport.texture_mipmap_bias + log(minf(viewport.scaling_3d_scale, 1.0)) / log(2.0)
	var upscales_over_time: bool = viewport.scaling_3d_mode in [Viewport.SCALING_3D_MODE_FSR2, Viewport.SCALING_3D_MODE_METALFX_TEMPORAL]
	# The Mobile renderer ignores both.
	if rendering_method == "forward_plus" and (viewport.use_taa or upscales_over_time):
		bias -= 0.5
	if viewport.screen_space_aa == Viewport.SCREEN_SPACE_AA_FXAA:
		bias -= 0.25
	return bias
