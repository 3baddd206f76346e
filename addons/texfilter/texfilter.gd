## Materials that read their textures with tf_ewa_crisp. It needs Godot 4.5 or later.
class_name Texfilter
extends RefCounted

const _Copier := preload("copier.gd")
const _Layout := preload("layout.gd")
const _LodBias := preload("lod_bias.gd")
const _Maps := preload("maps.gd")
const _PANEL := preload("panel.gdshader")
const _TRANSPARENT_PANEL := preload("transparent_panel.gdshader")


## An unlit material that shows [param viewport], with transparency if that has a transparent background.
static func panel(viewport: SubViewport) -> ShaderMaterial:
	if not viewport:
		push_error("texfilter: the viewport is null; pass a SubViewport")
		return null
	var material := ShaderMaterial.new()
	material.shader = _TRANSPARENT_PANEL if viewport.transparent_bg else _PANEL
	material.set_shader_parameter("panel", viewport.get_texture())
	material.set_shader_parameter("viewport_lod_bias", _LodBias.of(_viewport_of(viewport.get_parent())))
	return material


## A filtered copy of a [StandardMaterial3D] or [ORMMaterial3D]. Call it again after you change the source.
## If no map of it can be filtered, this warns with the reason, and returns the source.
static func filtered(source: BaseMaterial3D, options := {}) -> Material:
	if not source:
		push_error("texfilter: the material is null; pass a StandardMaterial3D or an ORMMaterial3D")
		return null
	if not _are_valid(options):
		return source
	var copier := _Copier.new(options)
	var copy := copier.copy_of(source, [_Layout.new()], _LodBias.of(_viewport_of(null)))
	if copy == source and copier.findings:
		push_warning("texfilter: the material \"%s\" is left as it is, because %s" % [source.resource_name, copier.findings[0].reason])
	return copy


## Gives each [MeshInstance3D] in [param node] filtered copies of its textured materials, as overrides.
## A second call copies the sources afresh. The options are [code]maps[/code], [code]magnify[/code] and [code]region[/code].
## It returns a dictionary for each map, with its [code]material[/code], its name as [code]map[/code], whether it is
## [code]filtered[/code], and if not, the [code]reason[/code]. For a material that is passed over, [code]map[/code] is empty.
static func upgrade(node: Node, options := {}) -> Array[Dictionary]:
	if not _are_valid(options):
		return []
	restore(node)
	var copier := _Copier.new(options)
	copier.spare_animated(node)
	for instance in _meshes_in(node):
		var bias := _LodBias.of(_viewport_of(instance))
		var layouts := copier.layouts_of(instance.mesh)
		if instance.material_override:
			instance.material_override = copier.copy_of(instance.material_override, layouts, bias)
			continue
		for surface in layouts.size():
			var source := instance.get_active_material(surface)
			var copy := copier.copy_of(source, [layouts[surface]], bias)
			if copy != source:
				instance.set_surface_override_material(surface, copy)
	return copier.findings


## Undoes [method upgrade]: each [MeshInstance3D] in [param node] has its own materials again.
static func restore(node: Node) -> void:
	if not node:
		push_error("texfilter: the node is null; pass a MeshInstance3D, or a node that holds some")
	for instance in _meshes_in(node):
		instance.material_override = _source_of(instance.material_override)
		for surface in instance.mesh.get_surface_count():
			var override := instance.get_surface_override_material(surface)
			var source := _source_of(override)
			if source != override:
				instance.set_surface_override_material(surface, null if source == instance.mesh.surface_get_material(surface) else source)


static func _meshes_in(node: Node) -> Array[MeshInstance3D]:
	var instances: Array[MeshInstance3D] = []
	if node:
		for found: Node in [node] + node.find_children("*", "MeshInstance3D", true, false):
			if found is MeshInstance3D and found.mesh:
				instances.append(found)
	return instances


static func _source_of(material: Material) -> Material:
	return material.get_meta(_Copier.SOURCE, material) if material else null


# A node that is not in the tree yet is most likely bound for the main window.
static func _viewport_of(node: Node) -> Viewport:
	if node and node.is_inside_tree():
		return node.get_viewport()
	var tree := Engine.get_main_loop() as SceneTree
	return tree.root if tree else null


static func _are_valid(options: Dictionary) -> bool:
	var fault := _Maps.fault_in(options)
	if fault:
		push_error("texfilter: " + fault)
	return fault.is_empty()
