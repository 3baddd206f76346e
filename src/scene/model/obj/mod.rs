//! Wavefront OBJ.
//!
//! The `tobj` crate drops a mesh's texture coordinates when one face has none, and refuses much
//! that exporters write, so the few statements that are drawn are parsed here.

mod library;
mod mask;
mod statement;
mod surface;
mod texture_map;

use std::collections::HashMap;

use glam::{DVec2, DVec3, Vec3, vec2};

use super::{Appearance, Model, polygon};
use crate::color::srgb_to_linear;
use crate::error::Result;
use crate::scene::mesh::{Mesh, Triangle, Vertex, tint};
use library::Library;
use statement::{Statement, statements};
use surface::{Surface, Surfaces};

/// A face's corner, as indices into [`VertexData`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Corner {
    position: u32,
    uv: Option<u32>,
    normal: Option<u32>,
}

#[derive(Default)]
struct VertexData {
    positions: Vec<[f64; 3]>,
    /// The sRGB colours that scanners write after a position, as far as any position has one.
    colors: Vec<Option<Vec3>>,
    uvs: Vec<[f64; 2]>,
    normals: Vec<[f64; 3]>,
}

/// Faces that share a material, and that all have texture coordinates or all have none.
struct FaceGroup {
    material: String,
    has_uv: bool,
    corners: Vec<Corner>,
    /// The number of corners of each face.
    sizes: Vec<u32>,
}

pub(super) fn read(model: &mut Model, text: &str) -> Result<()> {
    // Faces come second, since they may use vertices and materials that the file gives later.
    let (data, library) = read_vertices(model, text)?;
    let mut surfaces = Surfaces::default();
    for group in read_faces(model, text, &data)? {
        let material = library.find(model, &group.material);
        let surface = surfaces.of(model, material)?;
        let mesh = triangulate(model, &group, &data, &surface)?;
        let Surface { map, alpha, .. } = surface;
        model.add(mesh, Appearance { map, alpha, lit: true, has_uv: group.has_uv });
    }
    Ok(())
}

/// Also counts the triangles against the limit, before any is held in memory.
fn read_vertices(model: &mut Model, text: &str) -> Result<(VertexData, Library)> {
    let (mut data, mut library, path) = (VertexData::default(), Library::default(), model.path);
    for statement in statements(text) {
        let fault = || statement.error(path, "a number is missing or cannot be read");
        match statement.keyword() {
            "v" => {
                if let Some([.., red, green, blue]) = statement.numbers::<6>(6) {
                    data.colors.resize(data.positions.len(), None);
                    data.colors.push(Some(DVec3::new(red, green, blue).as_vec3()));
                }
                data.positions.push(statement.numbers(3).ok_or_else(fault)?);
            }
            "vt" => data.uvs.push(statement.numbers(1).ok_or_else(fault)?),
            "vn" => data.normals.push(statement.numbers(3).ok_or_else(fault)?),
            "f" | "fo" => model.reserve(0, statement.words().count().saturating_sub(2))?,
            "mtllib" => library.add(model, statement.rest()),
            "p" | "l" => model.warn("points and lines are not drawn"),
            "curv" | "surf" => model.warn("free-form curves and surfaces are not drawn"),
            _ => {}
        }
    }
    // Some write them from 0 to 255.
    if data.colors.iter().flatten().any(|color| color.max_element() > 2.0) {
        data.colors.iter_mut().flatten().for_each(|color| *color /= 255.0);
    }
    Ok((data, library))
}

fn read_faces(model: &mut Model, text: &str, data: &VertexData) -> Result<Vec<FaceGroup>> {
    let (mut groups, mut by_material) = (Vec::new(), HashMap::new());
    // A negative index counts back from the last position, coordinate or normal so far.
    let (mut material, mut so_far) = (String::new(), [0; 3]);
    for statement in statements(text) {
        match statement.keyword() {
            "v" => so_far[0] += 1,
            "vt" => so_far[1] += 1,
            "vn" => so_far[2] += 1,
            "usemtl" => material = statement.rest().into(),
            "f" | "fo" => {
                let corners = corners(model, &statement, so_far, data)?;
                if corners.len() < 3 {
                    model.warn("points and lines are not drawn");
                    continue;
                }
                let has_uv = corners.iter().all(|corner| corner.uv.is_some());
                let index = *by_material.entry((material.clone(), has_uv)).or_insert_with(|| {
                    let material = material.clone();
                    groups.push(FaceGroup { material, has_uv, corners: vec![], sizes: vec![] });
                    groups.len() - 1
                });
                groups[index].sizes.push(corners.len() as u32);
                groups[index].corners.extend(corners);
            }
            _ => {}
        }
    }
    Ok(groups)
}

fn corners(
    model: &mut Model,
    face: &Statement,
    so_far: [i64; 3],
    data: &VertexData,
) -> Result<Vec<Corner>> {
    let totals = [data.positions.len(), data.uvs.len(), data.normals.len()];
    let corner = |word: &str| {
        let mut indices = [None; 3];
        for (slot, text) in word.split('/').take(3).enumerate().filter(|(_, text)| !text.is_empty())
        {
            let unreadable = |_| face.error(model.path, "an index is not a whole number");
            let number: i64 = text.parse().map_err(unreadable)?;
            let index = if number < 0 { so_far[slot] + number } else { number - 1 };
            indices[slot] = u32::try_from(index).ok().filter(|&it| (it as usize) < totals[slot]);
            // Some exporters write 0 for "none".
            if indices[slot].is_none() && slot > 0 && number != 0 {
                model.warn(
                    "faces name texture coordinates or normals that it lacks, and do without",
                );
            }
        }
        let [position, uv, normal] = indices;
        let absent = || face.error(model.path, "it uses a vertex that the file lacks");
        Ok(Corner { position: position.ok_or_else(absent)?, uv, normal })
    };
    face.words().map(corner).collect()
}

fn triangulate(
    model: &mut Model,
    group: &FaceGroup,
    data: &VertexData,
    surface: &Surface,
) -> Result<Mesh> {
    let place = |corner: &Corner| DVec3::from(data.positions[corner.position as usize]);
    let origin = model.origin(group.corners.iter().map(place));
    let (mut mesh, mut numbers) = (Mesh::default(), HashMap::new());
    let (plain, mut tints) = (tint(surface.color.extend(1.0)), Vec::new());
    let mut vertex_of = |corner: &Corner| {
        *numbers.entry(*corner).or_insert_with(|| {
            let normal = corner.normal.map_or(DVec3::ZERO, |it| data.normals[it as usize].into());
            let uv = corner.uv.map_or(DVec2::ZERO, |it| data.uvs[it as usize].into());
            let uv = surface.uv_transform.transform_point2(uv).as_vec2();
            let (position, normal) = (place(corner) - origin, normal.normalize_or_zero());
            // A scan that has both holds the same colours in its texture and in its vertices.
            let own = data.colors.get(corner.position as usize).filter(|_| !surface.has_colors);
            let own = own.copied().flatten().map(|it| tint(it.map(srgb_to_linear).extend(1.0)));
            tints.push(own.unwrap_or(plain));
            // OBJ counts V from the bottom.
            mesh.vertices.push(Vertex::new(
                position.as_vec3(),
                normal.as_vec3(),
                vec2(uv.x, 1.0 - uv.y),
            ));
            mesh.vertices.len() as u32 - 1
        })
    };
    let indices: Vec<u32> = group.corners.iter().map(&mut vertex_of).collect();
    model.reserve(mesh.vertices.len(), 0)?;
    let mut rest = &indices[..];
    for &size in &group.sizes {
        let face;
        (face, rest) = rest.split_at(size as usize);
        let triangles = polygon::triangles(face, |corner| mesh.vertices[corner as usize].position);
        mesh.triangles.extend(triangles.into_iter().map(|corners| Triangle {
            tints: corners.map(|corner| tints[corner as usize]),
            opacity: surface.opacity,
            ..Triangle::new(corners)
        }));
    }
    Ok(mesh)
}
