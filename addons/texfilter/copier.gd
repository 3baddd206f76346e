# One call's filtered copies of materials, each made once, and what became of every map.
extends RefCounted

const Layout := preload("layout.gd")
const Maps := preload("maps.gd")
const Surface := preload("surface.gd")
# The metadata in which a copy keeps the material that it stands for.
const SOURCE := &"_texfilter_source"

var findings: Array[Dictionary] = []
var _options: Dictionary
var _maps: Maps
var _copies := {}
var _layouts := {}
var _obstacles := {}
var _found := {}


func _init(options: Dictionary) -> void:
	_options = options
	_maps = Maps.new(options)


# A copy would not follow a track that sets a property of its source.
func spare_animated(node: Node) -> void:
	if not node:
		return
	var top := node
	while top.get_parent():
		top = top.get_parent()
	for mixer: AnimationMixer in top.find_children("*", "AnimationMixer", true, false):
		var root := mixer.get_node_or_null(mixer.root_node)
		for name in mixer.get_animation_list() if root else PackedStringArray():
			var animation := mixer.get_animation(name)
			for track in animation.get_track_count():
				var resource: Resource = root.get_node_and_resource(animation.track_get_path(track))[1]
				if resource is BaseMaterial3D:
					_obstacles[resource] = "an animation changes the material, and a copy would not follow"


# One for each surface.
func layouts_of(mesh: Mesh) -> Array:
	if mesh not in _layouts:
		_layouts[mesh] = range(mesh.get_surface_count()).map(func(surface: int) -> Layout: return Layout.new(mesh, surface))
	return _layouts[mesh]


# The copy for surfaces with these layouts, or the source if no map of it is filtered.
func copy_of(source: Material, layouts: Array, lod_bias: float) -> Material:
	if not source or layouts.is_empty():
		return source
	if source not in _obstacles:
		_obstacles[source] = _obstacle_in(source)
	if _obstacles[source]:
		_note(source, "", _obstacles[source])
		return source

	var levels := {}
	var textures := Maps.textures_of(source)
	for name: String in textures:
		var reason := ""
		for layout: Layout in layouts:
			reason = reason if reason else _maps.reason_to_leave(source, name, layout)
		_note(source, name, reason)
		if not reason:
			levels[name] = _maps.levels_of(source, textures[name])
	if levels.is_empty():
		return source

	var shows_cell := layouts.all(func(layout: Layout) -> bool: return Maps.shows_cell(source, 1 in levels.values(), layout))
	var key := [source, levels, shows_cell, lod_bias]
	if key not in _copies:
		var copy := Surface.copy_of(source, levels, _options, shows_cell)
		copy.set_shader_parameter("viewport_lod_bias", lod_bias)
		copy.set_meta(SOURCE, source)
		_copies[key] = copy
	return _copies[key]


func _note(source: Material, map: String, reason: String) -> void:
	var finding := {"material": source, "map": map, "filtered": reason.is_empty(), "reason": reason}
	if finding not in _found:
		_found[finding] = true
		findings.append(finding)


static func _obstacle_in(source: Material) -> String:
	if source is not BaseMaterial3D:
		return "the material has no maps of Godot's own; call tf_ewa_crisp in its shader"
	var unsupported := Surface.unsupported_properties(source)
	return "it sets %s; call tf_ewa_crisp in a shader of your own" % ", ".join(unsupported) if unsupported else ""
