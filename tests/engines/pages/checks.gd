# What the addon does before anything is drawn. An error fails the run.
extends RefCounted

const LodBias := preload("res://addons/texfilter/lod_bias.gd")
const Maps := preload("res://addons/texfilter/maps.gd")


func run(parent: Node) -> void:
	for check: Callable in [check_overrides, check_findings, check_animated]:
		var root := Node3D.new()
		parent.add_child(root)
		check.call(root)
		root.free()
	check_lod_bias()
	check_options()


func expect(holds: bool, what: String) -> void:
	if not holds:
		push_error(what)


func textured() -> StandardMaterial3D:
	var material := StandardMaterial3D.new()
	material.albedo_texture = ImageTexture.create_from_image(Image.create_empty(8, 8, true, Image.FORMAT_RGB8))
	return material


func add_quad(root: Node, material: Material) -> MeshInstance3D:
	var instance := MeshInstance3D.new()
	instance.mesh = QuadMesh.new()
	instance.mesh.material = material
	root.add_child(instance)
	return instance


func check_overrides(root: Node) -> void:
	var source := textured()
	var atlas := AtlasTexture.new()
	atlas.atlas = source.albedo_texture
	atlas.region = Rect2(0, 0, 4, 4)
	source.albedo_texture = atlas
	var meshes := [add_quad(root, source), add_quad(root, null), add_quad(root, null)]
	meshes[1].set_surface_override_material(0, source)
	meshes[2].material_override = source
	var all_wear := func(material: Material) -> bool: return meshes.all(func(each): return each.get_active_material(0) == material)
	Texfilter.upgrade(root)
	source.roughness = 0.25
	Texfilter.upgrade(root)
	var copy := meshes[0].get_active_material(0) as ShaderMaterial
	expect(copy.get_shader_parameter("roughness") == 0.25 and all_wear.call(copy), "a second upgrade must give every mesh one fresh copy")
	expect("(albedo_texture, 0," in copy.shader.code, "an AtlasTexture must have the mips of its atlas")
	Texfilter.restore(root)
	expect(not meshes[0].get_surface_override_material(0) and all_wear.call(source), "restore must put each material back where it was")
	expect(Texfilter.filtered(source) is ShaderMaterial, "filtered must give a copy")


func check_findings(root: Node) -> void:
	var materials := [textured(), textured(), ShaderMaterial.new(), textured(), textured()]
	materials[0].uv1_triplanar = true
	materials[1].albedo_texture_msdf = true
	materials[3].texture_filter = BaseMaterial3D.TEXTURE_FILTER_NEAREST
	materials[4].roughness_texture = materials[4].albedo_texture
	var meshes := materials.map(func(material: Material): return add_quad(root, material))
	var found := Texfilter.upgrade(root).map(func(each): return "%d %s %s %s" % [materials.find(each.material), each.map, each.filtered, each.reason])
	var wanted := [
		"0  false it sets uv1_triplanar;", "1  false it sets albedo_texture_msdf;", "2  false the material has no maps",
		"3 albedo false it is set to nearest", "4 albedo true ", "4 roughness false it is no colour",
	]
	expect(found.size() == wanted.size() and range(found.size()).all(func(at): return found[at].begins_with(wanted[at])), "found %s" % [found])
	var are_kept := range(materials.size()).map(func(at): return meshes[at].get_active_material(0) == materials[at])
	expect(are_kept == [true, true, true, true, false], "only the last material may be replaced")


func check_animated(root: Node) -> void:
	var instance := add_quad(root, textured())
	instance.name = "Quad"
	var animation := Animation.new()
	for path: String in ["Gone:position", "Quad:unknown", "Quad:mesh:material:uv1_offset"]:
		animation.track_set_path(animation.add_track(Animation.TYPE_VALUE), path)
	var library := AnimationLibrary.new()
	library.add_animation("scroll", animation)
	var player := AnimationPlayer.new()
	player.add_animation_library("", library)
	root.add_child(player)
	var findings := Texfilter.upgrade(instance)
	expect("animation" in findings[0].reason and instance.get_active_material(0) is StandardMaterial3D, "an animated material must stay")


# Only the Compatibility renderer runs here, and it refuses these settings in a real viewport.
func check_lod_bias() -> void:
	var cases := [
		[{}, "forward_plus", 0.0], [{"use_taa": true}, "forward_plus", -0.5], [{"use_taa": true}, "mobile", 0.0],
		[{"screen_space_aa": Viewport.SCREEN_SPACE_AA_FXAA}, "mobile", -0.25],
		[{"use_taa": true, "scaling_3d_mode": Viewport.SCALING_3D_MODE_FSR2, "scaling_3d_scale": 0.5}, "forward_plus", -1.5],
		[{"scaling_3d_scale": 2.0, "texture_mipmap_bias": 0.75}, "forward_plus", 0.75],
		[{"texture_mipmap_bias": 0.75}, "gl_compatibility", 0.0],
	]
	var plain := {"use_taa": false, "screen_space_aa": 0, "scaling_3d_mode": 0, "scaling_3d_scale": 1.0, "texture_mipmap_bias": 0.0}
	for each: Array in cases:
		var bias: float = LodBias.of(plain.merged(each[0], true), each[1])
		expect(is_equal_approx(bias, each[2]), "the bias for %s is %s" % [each, bias])


func check_options() -> void:
	expect(Maps.fault_in({"maps": ["albedo"], "magnify": "cubic", "region": Rect2(0.5, 0, 0.5, 1)}) == "", "sound options must pass")
	for options: Dictionary in [{"sharp": 1}, {"maps": "albedo"}, {"maps": ["map"]}, {"magnify": 2}, {"region": [0, 1]}, {"region": Rect2(0, 0, 16, 16)}]:
		expect(options.keys()[0] in Maps.fault_in(options), "%s must be refused by name" % options)
