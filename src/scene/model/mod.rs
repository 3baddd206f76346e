//! Scenes from model files.

mod files;
mod gltf;
mod obj;
mod polygon;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use glam::{Affine3A, DVec3, Vec3, vec3};

use super::camera::{Camera, CameraPath, Motion};
use super::material::{Map, Material};
use super::mesh::{Bounds, MAX_TRIANGLES, Mesh};
use super::{Scene, SceneOptions, Sky, Texgen};
use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::texture::Texture;

/// How a file wants some triangles drawn.
#[derive(Clone, Debug)]
struct Appearance {
    /// `None` for a plain colour.
    map: Option<Map>,
    cutoff: Option<f32>,
    lit: bool,
    has_uv: bool,
}

impl Appearance {
    fn is_same(&self, other: &Self) -> bool {
        let same_map = match (&self.map, &other.map) {
            (Some(ours), Some(theirs)) => ours.is_same(theirs),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        same_map && (self.cutoff, self.lit, self.has_uv) == (other.cutoff, other.lit, other.has_uv)
    }
}

/// What a reader has found so far. Meshes that look alike are merged, since each costs a pass.
struct Model<'a> {
    path: &'a Path,
    /// The user's texture, which makes the file's own needless.
    replacement: Option<Arc<Texture>>,
    groups: Vec<(Appearance, Mesh)>,
    origin: Option<DVec3>,
    /// Vertices and triangles.
    counts: [usize; 2],
    warnings: BTreeSet<String>,
}

impl Model<'_> {
    fn error(&self, reason: impl Into<String>) -> Error {
        Error::file(self.path, reason)
    }

    /// Gives each warning once, however many meshes share its cause.
    fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if self.warnings.insert(warning.clone()) {
            log::warn!("{}: {warning}", self.path.display());
        }
    }

    fn texture_or_warn(&mut self, texture: Result<Texture>) -> Option<Arc<Texture>> {
        let warning = |error| format!("a surface is drawn without its texture: {error}");
        texture.map_err(|error| self.warn(warning(error))).ok().map(Arc::new)
    }

    /// The point that readers subtract from every position before it is rounded to `f32`: the
    /// first finite one that is drawn. Surveyed models lie millions of units from zero.
    fn origin(&mut self, mut drawn: impl Iterator<Item = DVec3>) -> DVec3 {
        self.origin = self.origin.or_else(|| drawn.find(|position| position.is_finite()));
        self.origin.unwrap_or_default()
    }

    /// Counts a mesh against the limit. Call it before making the mesh.
    fn reserve(&mut self, vertices: usize, triangles: usize) -> Result<()> {
        for (i, (more, what)) in
            [(vertices, "vertices"), (triangles, "triangles")].iter().enumerate()
        {
            self.counts[i] = self.counts[i].saturating_add(*more);
            if self.counts[i] > MAX_TRIANGLES {
                return Err(Error::Limit(format!(
                    "{} is past the limit of {MAX_TRIANGLES} {what}; simplify it, or split it",
                    self.path.display()
                )));
            }
        }
        Ok(())
    }

    fn add(&mut self, mut mesh: Mesh, mut appearance: Appearance) {
        let Mesh { vertices, triangles } = &mut mesh;
        let count = triangles.len();
        triangles.retain(|triangle| {
            triangle.corners.iter().all(|&corner| vertices[corner as usize].position.is_finite())
        });
        if triangles.len() < count {
            self.warn("triangles whose corners are not finite numbers are left out");
        }
        if triangles.is_empty() {
            return;
        }
        if let Some(texture) = self.replacement.clone() {
            let wrap = appearance.map.as_ref().map_or([Wrap::Repeat; 3], |map| map.wrap);
            appearance.map = Some(Map::with_wrap_axes(texture, wrap));
            mesh = mesh.tinted(Vec3::ONE);
        }
        appearance.has_uv |= appearance.map.is_none();
        match self.groups.iter_mut().find(|(other, _)| appearance.is_same(other)) {
            Some((_, group)) => group.append(&mesh),
            None => self.groups.push((appearance, mesh)),
        }
    }

    /// Fits the model into the unit ball, so that its units cost no precision.
    fn into_scene(mut self, texgen: Option<Texgen>) -> Result<Scene> {
        let meshes = || self.groups.iter().map(|(_, mesh)| mesh);
        let center = meshes().fold(Bounds::EMPTY, |all, mesh| all.join(mesh.bounds())).center();
        let distances =
            meshes().flat_map(Mesh::positions).map(|at| (at - center).as_dvec3().length());
        let radius = distances.fold(0.0, f64::max) as f32;
        if !radius.is_normal() {
            return Err(self.error("it holds no triangles to draw; export it as a mesh"));
        }
        if self.groups.iter().all(|(appearance, _)| appearance.map.is_none()) {
            self.warn("it has no texture to filter; give it one with `SceneOptions::texture`");
        }
        if texgen.is_none() && self.groups.iter().any(|(appearance, _)| !appearance.has_uv) {
            self.warn("meshes with no texture coordinates take object-linear ones");
        }
        let path = CameraPath { start: Camera::framing(Vec3::ZERO, 1.0), motion: Motion::Orbit };
        let backdrop = Sky::plain(vec3(0.1, 0.11, 0.135));
        let mut scene = Scene::empty(&self.path.to_string_lossy(), path, backdrop);
        scene.object_to_texture = across_unit_ball();
        let white = Map::new(Texture::from_rgba8(1, 1, vec![255; 4])?, Wrap::Repeat);
        for (Appearance { map, cutoff, lit, has_uv }, mut mesh) in self.groups {
            mesh.vertices.iter_mut().for_each(|at| at.position = (at.position - center) / radius);
            let material = Material::unlit(map.unwrap_or_else(|| white.clone()));
            let texgen = if has_uv { Texgen::Uv } else { Texgen::ObjectLinear };
            scene.add(&mesh, Material { cutoff, lit, ..material }.texgen(texgen));
        }
        Ok(scene)
    }
}

pub(super) fn load(path: &Path, options: &SceneOptions) -> Result<Scene> {
    let bytes = files::read(path)?;
    let mut model = Model {
        path,
        replacement: options.texture.clone(),
        groups: Vec::new(),
        origin: None,
        counts: [0; 2],
        warnings: BTreeSet::new(),
    };
    if bytes.starts_with(b"glTF") {
        gltf::read(&mut model, &bytes)?;
    } else {
        let text = files::decode(&bytes);
        drop(bytes);
        if text.trim_start().starts_with('{') {
            gltf::read(&mut model, text.as_bytes())?;
        } else if text.lines().any(|line| line.split_whitespace().next() == Some("v")) {
            obj::read(&mut model, &text)?;
        } else {
            return Err(model.error("this is no glTF, GLB or OBJ model; convert it to one of them"));
        }
    }
    model.into_scene(options.texgen)
}

/// Object-linear coordinates that show a texture once, upright, across the unit ball.
pub(super) fn across_unit_ball() -> Affine3A {
    Affine3A::from_translation(Vec3::splat(0.5)) * Affine3A::from_scale(vec3(0.5, -0.5, 0.5))
}
