# Loads and draws each case of cases.json, and hands the pixels to the page.
extends Node


func _ready() -> void:
	var shader := Shader.new()
	shader.code = "shader_type canvas_item; render_mode blend_disabled;"
	var material := ShaderMaterial.new()
	material.shader = shader
	var pictures := []
	for case: Dictionary in JSON.parse_string(FileAccess.get_file_as_string("res://cases.json")):
		var image := Image.new()
		var bytes := FileAccess.get_file_as_bytes("res://" + case.file)
		var status := image.load_dds_from_buffer(bytes) if case.file.ends_with(".dds") else image.load_ktx_from_buffer(bytes)
		if status != OK or not image.has_mipmaps():
			push_error("%s did not load with its mips" % case.name)
		var texture := ImageTexture.create_from_image(image)
		for size: Array in case.sizes:
			pictures.append(Marshalls.raw_to_base64(await drawn(texture, material, Vector2i(size[0], size[1]))))
	JavaScriptBridge.eval("answer(%s)" % JSON.stringify(JSON.stringify({"pictures": pictures})), true)


func drawn(texture: Texture2D, material: Material, size: Vector2i) -> PackedByteArray:
	var rectangle := TextureRect.new()
	rectangle.expand_mode = TextureRect.EXPAND_IGNORE_SIZE
	rectangle.texture_filter = CanvasItem.TEXTURE_FILTER_LINEAR_WITH_MIPMAPS
	rectangle.texture = texture
	rectangle.material = material
	rectangle.size = size
	var viewport := SubViewport.new()
	viewport.size = size
	viewport.transparent_bg = true
	viewport.render_target_update_mode = SubViewport.UPDATE_ONCE
	viewport.add_child(rectangle)
	add_child(viewport)
	await RenderingServer.frame_post_draw
	return viewport.get_texture().get_image().get_data()
