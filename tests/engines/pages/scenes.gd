# Draws each scene of scenes.json in Godot, and hands the pictures to the page.
extends Node


func _ready() -> void:
	var pictures := {}
	for scene: Dictionary in JSON.parse_string(FileAccess.get_file_as_string("res://scenes.json")).scenes:
		pictures[scene.name] = [await picture_of(scene, false, 1), await picture_of(scene, true, 1)]
		if scene.supersampling:
			pictures[scene.name].append(await picture_of(scene, false, scene.supersampling))
	preload("checks.gd").new().run(self)
	JavaScriptBridge.eval("answer(%s)" % JSON.stringify(JSON.stringify(pictures)), true)


func viewport_of(size: Vector2i) -> SubViewport:
	var viewport := SubViewport.new()
	viewport.size = size
	add_child(viewport)
	return viewport


func texture_of(map: Dictionary) -> Texture2D:
	var image := Image.new()
	if map.kind == "compressed":
		image.load_dds_from_buffer(FileAccess.get_file_as_bytes("res://%s.dds" % map.image))
	else:
		image.load_png_from_buffer(FileAccess.get_file_as_bytes("res://%s.png" % map.image))
	if map.kind in ["image", "pixels"]:
		image.generate_mipmaps()
	return ImageTexture.create_from_image(image)


# Godot's V runs downward.
func rect_of(corners: Array) -> Rect2:
	return Rect2(corners[0], 1.0 - corners[3], corners[2] - corners[0], corners[3] - corners[1])


func options_of(scene: Dictionary) -> Dictionary:
	var options: Dictionary = scene.options.duplicate()
	if "region" in options:
		options.region = rect_of(options.region)
	if scene.every_map:
		options.maps = ["albedo", "emission", "normal", "metallic", "roughness", "ao", "orm"]
	return options


func material_of(scene: Dictionary) -> BaseMaterial3D:
	var material: BaseMaterial3D = StandardMaterial3D.new()
	if "orm" in scene.maps and scene.step != "features":
		material = ORMMaterial3D.new()
	var properties := {"color": "albedo", "emissive": "emission"}
	for role: String in scene.maps:
		material.set(properties.get(role, role) + "_texture", texture_of(scene.maps[role]))
	material.texture_filter = BaseMaterial3D.TEXTURE_FILTER_LINEAR_WITH_MIPMAPS_ANISOTROPIC
	if scene.maps.color.kind == "pixels":
		material.texture_filter = BaseMaterial3D.TEXTURE_FILTER_NEAREST
	material.shading_mode = BaseMaterial3D.SHADING_MODE_PER_PIXEL if scene.lit else BaseMaterial3D.SHADING_MODE_UNSHADED
	material.transparency = BaseMaterial3D.TRANSPARENCY_ALPHA if scene.transparent else BaseMaterial3D.TRANSPARENCY_DISABLED
	material.metallic = 0.3
	material.roughness_texture_channel = BaseMaterial3D.TEXTURE_CHANNEL_GREEN
	material.normal_enabled = "normal" in scene.maps
	material.emission_enabled = "emissive" in scene.maps
	material.ao_enabled = scene.lit
	if scene.step == "atlas":
		material.uv1_scale = Vector3(0.25, 0.25, 1)
		material.uv1_offset = Vector3(0.25, 0.5, 0)
	if scene.window:
		var window := rect_of(scene.window)
		material.uv1_scale = Vector3(window.size.x, window.size.y, 1)
		material.uv1_offset = Vector3(window.position.x, window.position.y, 0)
	if scene.step == "features":
		add_features(material, texture_of(scene.maps.orm))
	return material


# Much as the glTF importer sets a material up.
func add_features(material: BaseMaterial3D, packed: Texture2D) -> void:
	var properties := {
		"metallic_texture": packed, "roughness_texture": packed, "ao_texture": packed, "ao_light_affect": 0.5,
		"metallic_texture_channel": BaseMaterial3D.TEXTURE_CHANNEL_BLUE, "roughness": 0.8, "metallic_specular": 0.9,
		"emission_enabled": true, "emission_texture": packed, "emission": Color(0.1, 0.3, 0.5),
		"emission_operator": BaseMaterial3D.EMISSION_OP_MULTIPLY, "emission_energy_multiplier": 1.5,
		"albedo_color": Color(0.9, 1.0, 0.8), "normal_scale": 2.0, "uv1_offset": Vector3(0.25, 0.5, 0),
		"vertex_color_use_as_albedo": true, "vertex_color_is_srgb": true, "cull_mode": BaseMaterial3D.CULL_DISABLED,
		"transparency": BaseMaterial3D.TRANSPARENCY_ALPHA_SCISSOR, "disable_fog": true, "disable_receive_shadows": true,
	}
	for property: String in properties:
		material.set(property, properties[property])


func quad_of(scene: Dictionary) -> MeshInstance3D:
	var surface := SurfaceTool.new()
	surface.begin(Mesh.PRIMITIVE_TRIANGLES)
	for index: int in scene.corners.size() / 4 * 6:
		var corner: int = index / 6 * 4 + [0, 2, 1, 0, 3, 2][index % 6]
		surface.set_uv(Vector2(scene.uvs[corner][0], 1.0 - scene.uvs[corner][1]))
		surface.set_color(Color(1.0, 0.7, 0.9))
		surface.add_vertex(Vector3(scene.corners[corner][0], scene.corners[corner][1], scene.corners[corner][2]))
	surface.generate_normals()
	surface.generate_tangents()
	surface.set_material(material_of(scene))
	var quad := MeshInstance3D.new()
	quad.mesh = surface.commit()
	return quad


func stage_of(size: Vector2i) -> SubViewport:
	var stage := viewport_of(size)
	stage.own_world_3d = true
	stage.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	var camera := Camera3D.new()
	camera.fov = 30
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_COLOR
	camera.environment.background_color = Color.WHITE
	camera.environment.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	camera.environment.ambient_light_color = Color(0.6, 0.6, 0.6)
	camera.environment.reflected_light_source = Environment.REFLECTION_SOURCE_DISABLED
	stage.add_child(camera)
	var sun := DirectionalLight3D.new()
	sun.light_energy = 0.5
	sun.basis = Basis.looking_at(Vector3(-0.3, -0.4, -1))
	stage.add_child(sun)
	return stage


# Moves the quad's colour map into a SubViewport, which stays blank until the sprite that this returns is shown.
func show_through_viewport(quad: MeshInstance3D, scene: Dictionary, is_upgraded: bool) -> Sprite2D:
	var material := quad.get_active_material(0) as BaseMaterial3D
	var sprite := Sprite2D.new()
	sprite.texture = material.albedo_texture
	sprite.centered = false
	sprite.hide()
	var viewport := viewport_of(sprite.texture.get_size())
	viewport.transparent_bg = scene.transparent
	viewport.add_child(sprite)
	material.albedo_texture = viewport.get_texture()
	if is_upgraded and scene.step == "resource":
		quad.material_override = load("res://addons/texfilter/panel.tres")
		quad.material_override.set_shader_parameter("panel", viewport.get_texture())
	elif is_upgraded:
		quad.material_override = Texfilter.panel(viewport)
	return sprite


func picture_of(scene: Dictionary, is_upgraded: bool, scale: int) -> String:
	var quad := quad_of(scene)
	var sprite: Sprite2D
	if scene.maps.color.kind == "target":
		sprite = show_through_viewport(quad, scene, is_upgraded)
	elif is_upgraded and scene.step == "shared":
		# Its twin has the same texture, and is drawn behind it.
		var twin := MeshInstance3D.new()
		twin.mesh = quad.mesh
		twin.scale *= 2.0
		Texfilter.upgrade(twin, options_of(scene))
		quad.add_child(twin)
	elif is_upgraded:
		Texfilter.upgrade(quad, options_of(scene))
		if scene.step == "restore":
			Texfilter.restore(quad)
		elif scene.step == "again":
			Texfilter.upgrade(quad)
	var stage := stage_of(Vector2i(scene.size[0], scene.size[1]) * scale)
	stage.add_child(quad)
	await RenderingServer.frame_post_draw
	if sprite:
		sprite.show()
		for frame in 2:
			await RenderingServer.frame_post_draw
	var picture := stage.get_texture().get_image().save_png_to_buffer()
	for child in get_children():
		child.queue_free()
	return Marshalls.raw_to_base64(picture)
