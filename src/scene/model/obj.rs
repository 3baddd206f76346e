//! Wavefront OBJ, with its MTL files.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, vec2};

use super::{Look, Model, locate, polygon};
use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::scene::material::Map;
use crate::scene::mesh::{Mesh, Triangle, Vertex};
use crate::texture::Texture;

pub(super) fn read(model: &mut Model, text: &str) -> Result<()> {
    let text = tidy(text);
    check_size(model, &text)?;
    let (meshes, materials) = parse(model, &text)?;
    let mut images = HashMap::new();
    for tobj::Model { mesh, .. } in meshes {
        let material = mesh.material_id.map(|index| &materials[index]);
        let statement = material.and_then(|(material, file)| {
            Some(MapStatement::parse(material.diffuse_texture.as_ref()?, file))
        });
        let map = statement.as_ref().and_then(|statement| statement.map(model, &mut images));
        // Exporters write a black `Kd` beside a texture when they mean the texture alone.
        let tint = material.and_then(|(material, _)| material.diffuse).map(Vec3::from);
        let tint = tint.filter(|&tint| map.is_none() || tint != Vec3::ZERO);
        let tint = tint.unwrap_or(Vec3::splat(if map.is_some() { 1.0 } else { 0.7 }));
        let has_holes = map.as_ref().is_some_and(|map| !map.texture.levels()[0].is_opaque());
        let has_uv = mesh.texcoords.len() / 2 == mesh.positions.len() / 3;
        let placement = statement.map_or(Affine2::IDENTITY, |statement| statement.placement);
        let mesh = triangulate(model, &mesh, placement)?.tinted(tint);
        model.add(mesh, Look { map, cutoff: has_holes.then_some(0.5), lit: true, has_uv });
    }
    Ok(())
}

/// Rewrites what the format allows and `tobj` does not, keeping each line's number: indents,
/// tabs, comments after a statement, continued lines, and a texture coordinate with no V.
fn tidy(text: &str) -> String {
    let (mut tidy, mut continued) = (String::with_capacity(text.len()), 0);
    for line in text.lines() {
        let line = line.trim().replace('\t', " ");
        let line = if line.starts_with('#') { "" } else { line.split(" #").next().unwrap_or("") };
        if let Some(start) = line.strip_suffix('\\') {
            tidy.extend([start, " "]);
            continued += 1;
            continue;
        }
        tidy.push_str(line);
        if line.starts_with("vt ") && line.split_whitespace().count() == 2 {
            tidy.push_str(" 0");
        }
        tidy.extend(std::iter::repeat_n('\n', 1 + std::mem::take(&mut continued)));
    }
    tidy
}

/// Counts the triangles before they are parsed into memory.
fn check_size(model: &mut Model, text: &str) -> Result<()> {
    let faces = text.lines().filter(|line| line.starts_with("f "));
    model.reserve(0, faces.map(|line| line.split_whitespace().count().saturating_sub(3)).sum())
}

/// A material, with the file that it came from.
type Material = (tobj::Material, PathBuf);

fn parse(model: &mut Model, text: &str) -> Result<(Vec<tobj::Model>, Vec<Material>)> {
    let (materials, faults) = (RefCell::new(Vec::new()), RefCell::new(Vec::new()));
    let load_libraries = |names: &Path| {
        let (mut all, mut by_name) = (Vec::new(), Vec::new());
        for file in library_files(model.path, &names.to_string_lossy()) {
            let library = library(&file).map_err(|error| faults.borrow_mut().push(error));
            for material in library.unwrap_or_default() {
                by_name.push((material.name.clone(), all.len()));
                materials.borrow_mut().push((material.clone(), file.clone()));
                all.push(material);
            }
        }
        Ok((all, by_name.into_iter().collect()))
    };
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    let mut rest = text.as_bytes();
    let parsed = tobj::load_obj_buf(&mut rest, &options, load_libraries);
    let (meshes, _) = parsed.map_err(|error| syntax_error(model.path, text, rest, error))?;
    let (materials, faults) = (materials.into_inner(), faults.into_inner());
    for fault in &faults {
        model.warn(format!("it is drawn without its materials: {fault}"));
    }
    for name in text.lines().filter_map(|line| line.strip_prefix("usemtl ")).map(str::trim) {
        if faults.is_empty() && !materials.iter().any(|(material, _)| material.name == name) {
            model.warn(format!("the material '{name}' is in no MTL file, and is drawn grey"));
        }
    }
    Ok((meshes, materials))
}

/// `mtllib` names one file, perhaps with spaces in its name, or else several.
fn library_files(model: &Path, names: &str) -> Vec<PathBuf> {
    let whole = locate(model, names.trim_matches('"'));
    let each: Vec<_> = names.split_whitespace().map(|name| locate(model, name)).collect();
    if whole.is_file() || !each.iter().any(|file| file.is_file()) { vec![whole] } else { each }
}

fn library(file: &Path) -> Result<Vec<tobj::Material>> {
    let text = tidy(&crate::text::decode(&super::read(file)?));
    // Only these statements are used, so a fault in another does not cost the textures.
    let used = |line: &str| match line.split_once(' ') {
        Some(("newmtl", _)) => line.to_owned(),
        Some((key, rest)) if key.eq_ignore_ascii_case("map_Kd") => format!("map_Kd {rest}"),
        Some((key, rest)) if key.eq_ignore_ascii_case("Kd") => {
            match rest.split_whitespace().count() {
                1 => format!("Kd {rest} {rest} {rest}"),
                // `tobj` panics on two numbers, and gives an error for this.
                2 => format!("Kd {rest} ?"),
                _ => format!("Kd {rest}"),
            }
        }
        _ => String::new(),
    };
    let text = text.lines().map(used).collect::<Vec<_>>().join("\n");
    let mut rest = text.as_bytes();
    let parsed = tobj::load_mtl_buf(&mut rest);
    Ok(parsed.map_err(|error| syntax_error(file, &text, rest, error))?.0)
}

/// `rest` is what the parser had not read when it stopped.
fn syntax_error(file: &Path, text: &str, rest: &[u8], error: tobj::LoadError) -> Error {
    use tobj::LoadError::{FaceNormalOutOfBounds, FaceTexCoordOutOfBounds, FaceVertexOutOfBounds};
    let read = &text[..text.len() - rest.len()];
    let (number, line) = (read.lines().count(), read.lines().last().unwrap_or(""));
    let fault = match error {
        FaceVertexOutOfBounds | FaceTexCoordOutOfBounds | FaceNormalOutOfBounds => {
            error.to_string()
        }
        _ => format!("line {number}, '{line:.60}': {error}"),
    };
    Error::file(file, format!("{fault}; mend that, or export it again"))
}

fn triangulate(model: &mut Model, source: &tobj::Mesh, placement: Affine2) -> Result<Mesh> {
    let positions = source.positions.as_chunks::<3>().0;
    model.reserve(positions.len(), 0)?;
    // A list that only some faces use cannot be matched to the vertices.
    let normals = Some(source.normals.as_chunks::<3>().0).filter(|it| it.len() == positions.len());
    let uvs = Some(source.texcoords.as_chunks::<2>().0).filter(|it| it.len() == positions.len());
    let vertices = positions.iter().enumerate().map(|(i, &position)| {
        let normal = normals.map_or(Vec3::ZERO, |it| Vec3::from(it[i]).normalize_or_zero());
        let uv = placement.transform_point2(uvs.map_or(Vec2::ZERO, |uvs| uvs[i].into()));
        // OBJ counts V from the bottom.
        Vertex::new(position.into(), normal, vec2(uv.x, 1.0 - uv.y))
    });
    let mut mesh = Mesh { vertices: vertices.collect(), triangles: Vec::new() };
    let (mut rest, mut arities) = (&source.indices[..], source.face_arities.iter());
    while let Some((face, next)) = rest.split_at_checked(arities.next().map_or(3, |&n| n as usize))
    {
        if face.len() < 3 {
            model.warn("points and lines are not drawn");
        }
        let corners = polygon::triangles(face, |corner| positions[corner as usize].into());
        mesh.triangles.extend(corners.into_iter().map(Triangle::new));
        rest = next;
    }
    Ok(mesh)
}

/// What follows `map_Kd`: options, then a file name that may hold spaces.
#[derive(Debug, PartialEq)]
struct MapStatement {
    file: PathBuf,
    wrap: Wrap,
    placement: Affine2,
}

impl MapStatement {
    fn parse(statement: &str, library: &Path) -> Self {
        let (mut wrap, mut scale, mut offset) = (Wrap::Repeat, Vec2::ONE, Vec2::ZERO);
        let mut rest = statement.trim();
        while let Some((option, after)) = rest.split_once(' ').filter(|_| rest.starts_with('-')) {
            rest = after.trim_start();
            let mut values = Vec::new();
            while let Some((word, after)) = rest.split_once(' ') {
                if !values.is_empty() && word.parse::<f32>().is_err() {
                    break;
                }
                values.push(word);
                rest = after.trim_start();
            }
            let number =
                |i: usize, default| values.get(i).and_then(|it| it.parse().ok()).unwrap_or(default);
            match option {
                "-clamp" if values == ["on"] => wrap = Wrap::Clamp,
                "-s" => scale = vec2(number(0, 1.0), number(1, 1.0)),
                "-o" => offset = vec2(number(0, 0.0), number(1, 0.0)),
                _ => {}
            }
        }
        let placement = Affine2::from_scale_angle_translation(scale, 0.0, offset);
        Self { file: locate(library, rest.trim_matches('"')), wrap, placement }
    }

    fn map(
        &self,
        model: &mut Model,
        images: &mut HashMap<PathBuf, Option<Arc<Texture>>>,
    ) -> Option<Map> {
        let image = images.entry(self.file.clone()).or_insert_with(|| {
            model.replacement.clone().or_else(|| model.texture_or_warn(crate::io::load(&self.file)))
        });
        Some(Map::new(image.clone()?, self.wrap))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_come_before_a_name_with_spaces() {
        let statement = r"-s 2 3 1 -blendu off -o -0.5 -clamp on maps\old wall.png";
        let placement = Affine2::from_cols_array(&[2.0, 0.0, 0.0, 3.0, -0.5, 0.0]);
        let file = "models/maps/old wall.png".into();
        let parsed = MapStatement::parse(statement, Path::new("models/a.mtl"));
        assert_eq!(parsed, MapStatement { file, wrap: Wrap::Clamp, placement });
    }

    #[test]
    fn tidying_keeps_line_numbers() {
        assert_eq!(tidy("\tf 1 2\\\n3 # note\nvt\t0.5\n#x \\\nv"), "f 1 2 3\n\nvt 0.5 0\n\nv\n");
    }
}
