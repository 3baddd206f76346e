# What a mesh's texture coordinates say about cells of an atlas. It reads the mesh back only when it is asked.
extends RefCounted

const SLACK := 1e-3

var _mesh: Mesh
var _surface: int
var _uvs := PackedVector2Array()
var _positions := PackedVector3Array()
var _bounds := Rect2(0, 0, 1, 1)
var _has_seams: Variant = null


# With no mesh, the coordinates are taken to be the unit square.
func _init(mesh: Mesh = null, surface := 0) -> void:
	_mesh = mesh
	_surface = surface


# The coordinates leave the unit square, so a scale that shrinks them does not pick a cell.
func tiles() -> bool:
	_read()
	return not Rect2(0, 0, 1, 1).grow(SLACK).encloses(_bounds)


# The coordinates themselves pick one cell, or many as a tile map's do.
func picks_cells() -> bool:
	# A picture that is padded to a power of two covers more than half.
	if not tiles() and minf(_bounds.size.x, _bounds.size.y) < 0.5 + SLACK:
		return true
	if _has_seams == null:
		_has_seams = _finds_seam()
	return _has_seams


func _read() -> void:
	var arrays := _mesh.surface_get_arrays(_surface) if _mesh else []
	_mesh = null
	if arrays.is_empty() or not arrays[Mesh.ARRAY_TEX_UV] or arrays[Mesh.ARRAY_VERTEX] is not PackedVector3Array:
		return
	_uvs = arrays[Mesh.ARRAY_TEX_UV]
	_positions = arrays[Mesh.ARRAY_VERTEX]
	_bounds = Rect2(_uvs[0], Vector2.ZERO)
	for uv in _uvs:
		_bounds = _bounds.expand(uv)


# Whether two vertices in one place show different parts of the texture.
func _finds_seam() -> bool:
	var first_at := {}
	for index in _uvs.size():
		var uv := _uvs[index]
		var step: Vector2 = uv - first_at.get_or_add(Vector3i((_positions[index] * 1e4).round()), uv)
		var is_pole := step.y == 0.0 and absf(uv.y - roundf(uv.y)) < SLACK
		if not is_pole and step.distance_to(step.round()) > SLACK:
			return true
	return false
