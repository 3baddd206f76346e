# Copies a BaseMaterial3D into a ShaderMaterial on surface.gdshaderinc.
extends RefCounted

const Maps := preload("maps.gd")
const INCLUDE := preload("surface.gdshaderinc")
# The uniforms that have their property's name and value.
const UNIFORMS: Array[String] = [
	"uv1_scale", "uv1_offset", "albedo_color", "alpha_scissor_threshold", "metallic", "metallic_specular", "roughness",
	"normal_scale", "emission", "emission_energy_multiplier", "ao_light_affect", "vertex_color_is_srgb",
]
const CHANNELS: Array[String] = ["metallic_texture_channel", "roughness_texture_channel", "ao_texture_channel"]
# In the order of BaseMaterial3D.TextureChannel.
const CHANNEL_MASKS: Array[Vector4] = [
	Vector4(1, 0, 0, 0), Vector4(0, 1, 0, 0), Vector4(0, 0, 1, 0), Vector4(0, 0, 0, 1), Vector4(1, 1, 1, 0) / 3.0,
]
# In the order of BaseMaterial3D.TextureFilter. The filter needs linear taps, and is given nearest only on request.
const FILTER_HINTS: Array[String] = [
	"filter_linear", "filter_linear", "filter_linear_mipmap", "filter_linear_mipmap",
	"filter_linear_mipmap_anisotropic", "filter_linear_mipmap_anisotropic",
]
# The render mode for each value of a property.
const RENDER_MODES := {
	"blend_mode": ["blend_mix", "blend_add", "blend_sub", "blend_mul", "blend_premul_alpha"],
	"cull_mode": ["cull_back", "cull_front", "cull_disabled"],
	"depth_draw_mode": ["depth_draw_opaque", "depth_draw_always", "depth_draw_never"],
	"diffuse_mode": ["diffuse_burley", "diffuse_lambert", "diffuse_lambert_wrap", "diffuse_toon"],
	"specular_mode": ["specular_schlick_ggx", "specular_toon", "specular_disabled"],
	"shading_mode": ["unshaded", "", "vertex_lighting"],
	"transparency": ["", "", "", "", "depth_prepass_alpha"],
	"no_depth_test": ["", "depth_test_disabled"],
	"disable_ambient_light": ["", "ambient_light_disabled"],
	"disable_fog": ["", "fog_disabled"],
	"disable_receive_shadows": ["", "shadows_disabled"],
}
const OTHER_SUPPORTED: Array[String] = [
	"albedo_texture", "emission_texture", "normal_texture", "metallic_texture", "roughness_texture", "ao_texture",
	"orm_texture", "emission_enabled", "normal_enabled", "ao_enabled", "emission_operator", "texture_filter",
	"texture_repeat", "vertex_color_use_as_albedo", "render_priority", "next_pass",
]

# Materials with the same features share a shader, so it is compiled once.
static var _shaders := {}


# Whatever differs from a new material and is not copied, which covers the features of later versions of Godot too.
static func unsupported_properties(source: BaseMaterial3D) -> PackedStringArray:
	var names := PackedStringArray()
	var supported := UNIFORMS + CHANNELS + OTHER_SUPPORTED + RENDER_MODES.keys()
	var plain := StandardMaterial3D.new()
	for property: Dictionary in ClassDB.class_get_property_list("BaseMaterial3D", true):
		var name: String = property.name
		if property.usage & PROPERTY_USAGE_STORAGE and name not in supported and source.get(name) != plain.get(name):
			names.append(name)
	if source.transparency == BaseMaterial3D.TRANSPARENCY_ALPHA_HASH:
		names.append("transparency to Alpha Hash")
	return names


# `levels` has the level count of each map that is to be filtered.
static func copy_of(source: BaseMaterial3D, levels: Dictionary, options: Dictionary, shows_cell: bool) -> ShaderMaterial:
	var maps := Maps.textures_of(source)
	var material := ShaderMaterial.new()
	material.shader = _shader_of(source, _defines_of(source, options, shows_cell) + _lookups_of(source, levels))
	material.resource_name = source.resource_name
	material.render_priority = source.render_priority
	material.next_pass = source.next_pass
	if "region" in options:
		var region: Rect2 = options.region
		material.set_shader_parameter("region_corners", Vector4(region.position.x, region.position.y, region.end.x, region.end.y))
	for name in UNIFORMS:
		material.set_shader_parameter(name, source.get(name))
	for name in CHANNELS:
		material.set_shader_parameter(name, CHANNEL_MASKS[source.get(name)])
	for name: String in maps:
		material.set_shader_parameter(name + "_texture", maps[name])
	if source is ORMMaterial3D:
		# Its texture alone gives all three.
		material.set_shader_parameter("metallic", 1.0)
		material.set_shader_parameter("roughness", 1.0)
		material.set_shader_parameter("ao_texture_channel", CHANNEL_MASKS[0])
		material.set_shader_parameter("roughness_texture_channel", CHANNEL_MASKS[1])
		material.set_shader_parameter("metallic_texture_channel", CHANNEL_MASKS[2])
	return material


# A define for each map that is there, which reads it.
static func _lookups_of(source: BaseMaterial3D, levels: Dictionary) -> PackedStringArray:
	var is_transparent := source.transparency != BaseMaterial3D.TRANSPARENCY_DISABLED
	var is_premultiplied := source.blend_mode == BaseMaterial3D.BLEND_MODE_PREMULT_ALPHA
	var maps := Maps.textures_of(source)
	var defines := PackedStringArray()
	var first_uses := {}
	for name: String in maps:
		var lookup := "texture(%s_texture, UV)" % name
		if name in levels:
			var covers := name == "albedo" and is_transparent
			# Encoded colour that is premultiplied has no light of its own to decode. Mips have averaged encoded values
			# already, so decoding would only make a texture brighter nearby than far away.
			var decodes: bool = name in Maps.COLOR_NAMES and not (covers and is_premultiplied) and levels[name] == 1
			var encoded := "TF_COLOR_IS_ENCODED" if decodes else "false"
			lookup = "TF_LOOKUP(%s_texture, %d, %s, %s)" % [name, levels[name], covers and not is_premultiplied, encoded]
			# glTF packs these into one texture. Filtering it once saves two copies of the filter.
			if name in ["metallic", "roughness", "ao"] and first_uses.get_or_add(maps[name], name) != name:
				lookup = first_uses[maps[name]] + "_texel"
		defines.append("TF_%s_TEXEL %s" % [name.to_upper(), lookup])
	return defines


static func _defines_of(source: BaseMaterial3D, options: Dictionary, shows_cell: bool) -> PackedStringArray:
	var defines := PackedStringArray([
		"TF_SAMPLER %s, %s" % [FILTER_HINTS[source.texture_filter], "repeat_enable" if source.texture_repeat else "repeat_disable"],
		"TF_REPEATS %s" % source.texture_repeat,
		"TF_MAGNIFY tf_magnify_%s" % options.get("magnify", "linear"),
	])
	if "region" in options:
		defines.append("TF_CELL region_corners")
	elif shows_cell:
		defines.append("TF_CELL vec4(uv1_offset.xy, uv1_offset.xy + uv1_scale.xy)")
	if source.transparency != BaseMaterial3D.TRANSPARENCY_DISABLED:
		defines.append("TF_ALPHA")
	if source.transparency == BaseMaterial3D.TRANSPARENCY_ALPHA_SCISSOR:
		defines.append("TF_SCISSOR")
	if source.vertex_color_use_as_albedo:
		defines.append("TF_VERTEX_COLOR")
	if source.ao_enabled:
		defines.append("TF_AO")
	if source.emission_enabled:
		defines.append("TF_EMISSION " + ("+" if source.emission_operator == BaseMaterial3D.EMISSION_OP_ADD else "*"))
	return defines


static func _shader_of(source: BaseMaterial3D, defines: PackedStringArray) -> Shader:
	var modes := PackedStringArray()
	for name: String in RENDER_MODES:
		var mode: String = RENDER_MODES[name][int(source.get(name))]
		if mode:
			modes.append(mode)
	var code := "shader_type spatial;\nrender_mode %s;\n#define %s\n#include \"%s\"\n" % [
		", ".join(modes), "\n#define ".join(defines), INCLUDE.resource_path,
	]
	if code not in _shaders:
		_shaders[code] = Shader.new()
		_shaders[code].code = code
	return _shaders[code]
