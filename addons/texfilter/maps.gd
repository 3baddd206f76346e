# Which maps of a BaseMaterial3D are filtered, and why the others are left to the sampler.
extends RefCounted

const Layout := preload("layout.gd")
const NAMES: Array[String] = ["albedo", "emission", "normal", "metallic", "roughness", "ao", "orm"]
const COLOR_NAMES: Array[String] = ["albedo", "emission"]
const MAGNIFIERS: Array[String] = ["linear", "cubic", "pixel"]
const NEAREST_FILTERS := [
	BaseMaterial3D.TEXTURE_FILTER_NEAREST,
	BaseMaterial3D.TEXTURE_FILTER_NEAREST_WITH_MIPMAPS,
	BaseMaterial3D.TEXTURE_FILTER_NEAREST_WITH_MIPMAPS_ANISOTROPIC,
]

var _options: Dictionary
# By texture, since finding out reads it back.
var _levels := {}


func _init(options: Dictionary) -> void:
	_options = options


# What is wrong with a caller's options, or an empty string.
static func fault_in(options: Dictionary) -> String:
	for name: Variant in options:
		if name not in ["maps", "magnify", "region"]:
			return "\"%s\" is not an option; use maps, magnify or region" % [name]
	var maps: Variant = options.get("maps", [])
	if (maps is not Array and maps is not PackedStringArray) or Array(maps).any(func(name: Variant) -> bool: return str(name) not in NAMES):
		return "maps is %s; pass an array of %s" % [maps, ", ".join(NAMES)]
	if str(options.get("magnify", "linear")) not in MAGNIFIERS:
		return "magnify is %s; use one of %s" % [options.magnify, ", ".join(MAGNIFIERS)]
	var region: Variant = options.get("region", Rect2(0, 0, 1, 1))
	if region is not Rect2 or not region.has_area() or not Rect2(0, 0, 1, 1).grow(1e-6).encloses(region):
		return "region is %s; pass a Rect2 in UV, inside the unit square" % [region]
	return ""


# The textures in use, by the first word of their property.
static func textures_of(source: BaseMaterial3D) -> Dictionary:
	var is_orm := source is ORMMaterial3D
	var is_on := {
		"emission": source.emission_enabled, "normal": source.normal_enabled, "orm": is_orm,
		"metallic": not is_orm, "roughness": not is_orm, "ao": source.ao_enabled and not is_orm,
	}
	var textures := {}
	for name in NAMES:
		if is_on.get(name, true) and source.get(name + "_texture"):
			textures[name] = source.get(name + "_texture")
	return textures


# The levels that the sampler reaches. A texture in Godot has a full chain, which is 0 here, or one level.
func levels_of(source: BaseMaterial3D, texture: Texture2D) -> int:
	if source.texture_filter in [BaseMaterial3D.TEXTURE_FILTER_NEAREST, BaseMaterial3D.TEXTURE_FILTER_LINEAR]:
		return 1
	if texture not in _levels:
		_levels[texture] = 0 if _has_mips(texture) else 1
	return _levels[texture]


# Why a map is left to the sampler, or an empty string if it is filtered.
func reason_to_leave(source: BaseMaterial3D, name: String, layout: Layout) -> String:
	var texture: Texture2D = source.get(name + "_texture")
	var is_nearest := source.texture_filter in NEAREST_FILTERS
	if is_nearest and "magnify" not in _options:
		return "it is set to nearest; pass the option magnify to filter it"
	# All maps of a material share one filter, so the sampler could not keep the others nearest.
	if is_nearest and "maps" not in _options:
		return ""
	if "maps" in _options:
		return "" if name in _options.maps or (is_nearest and not _options.maps.is_empty()) else "it is not in maps"
	if name not in COLOR_NAMES:
		return "it is no colour or emissive map; name it in maps to filter it"
	# A viewport is one picture, whatever part of it a mesh shows.
	if "region" not in _options and texture is not ViewportTexture and levels_of(source, texture) == 1 and layout.picks_cells():
		return "it has no mips, and its coordinates pick cells that would bleed; pass region, or name it in maps"
	return ""


# Whether the material's UV1 scale shows a part of its textures. With no mips, a sampler that repeats hardly shows the
# opposite edge, but a wider filter would. So the whole texture is then a cell too.
static func shows_cell(source: BaseMaterial3D, lacks_mips: bool, layout: Layout) -> bool:
	var size := Vector2(source.uv1_scale.x, source.uv1_scale.y).abs()
	var has_neighbours := minf(size.x, size.y) < 1.0 - Layout.SLACK or (lacks_mips and source.texture_repeat)
	return has_neighbours and maxf(size.x, size.y) < 1.0 + Layout.SLACK and not layout.tiles()


static func _has_mips(texture: Texture2D) -> bool:
	if texture is ViewportTexture:
		return false
	# A material gets the whole atlas.
	if texture is AtlasTexture and texture.atlas:
		return _has_mips(texture.atlas)
	# A noise texture has no image until its thread has finished.
	if "generate_mipmaps" in texture:
		return texture.get("generate_mipmaps")
	var image := texture.get_image()
	return image != null and image.has_mipmaps()
