# Loads and draws each model of shots.json, and hands the pictures to the page.
extends Node


func _ready() -> void:
	var pictures := []
	for shot: Dictionary in JSON.parse_string(FileAccess.get_file_as_string("res://shots.json")):
		pictures.append(Marshalls.raw_to_base64((await drawn(shot)).save_png_to_buffer()))
	JavaScriptBridge.eval("answer(%s)" % JSON.stringify(JSON.stringify({"pictures": pictures})), true)


func vector(numbers: Array) -> Vector3:
	return Vector3(numbers[0], numbers[1], numbers[2])


# Godot 4.6 decodes the sRGB of any KTX2 file as it loads it, and again as it draws.
func undo_darkening(state: GLTFState) -> void:
	for index: int in state.json.materials.size():
		var texture: Dictionary = state.json.textures[state.json.materials[index].pbrMetallicRoughness.baseColorTexture.index]
		var view: int = state.json.images[texture.extensions.KHR_texture_basisu.source].bufferView
		var image := Image.new()
		image.load_ktx_from_buffer(state.get_buffer_views()[view].load_buffer_view_data(state))
		image.linear_to_srgb()
		state.get_materials()[index].albedo_texture = ImageTexture.create_from_image(image)


func drawn(shot: Dictionary) -> Image:
	var document := GLTFDocument.new()
	var state := GLTFState.new()
	if document.append_from_buffer(FileAccess.get_file_as_bytes("res://" + shot.file), "", state) != OK:
		push_error("%s did not load" % shot.file)
	if shot.file == "baked.glb":
		undo_darkening(state)
	var camera := Camera3D.new()
	camera.fov = shot.fov
	camera.look_at_from_position(vector(shot.eye), vector(shot.target))
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_COLOR
	camera.environment.background_color = Color("#c4d6e8")
	camera.environment.ambient_light_energy = 0.8
	var sun := DirectionalLight3D.new()
	sun.light_energy = 0.5
	sun.look_at_from_position(vector(shot.sun), Vector3.ZERO)
	var viewport := SubViewport.new()
	viewport.size = Vector2i(shot.size[0], shot.size[1])
	viewport.own_world_3d = true
	viewport.render_target_update_mode = SubViewport.UPDATE_ONCE
	for node: Node in [document.generate_scene(state), camera, sun]:
		viewport.add_child(node)
	add_child(viewport)
	await RenderingServer.frame_post_draw
	return viewport.get_texture().get_image()
