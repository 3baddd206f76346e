//! Scenes from model files.

pub(crate) mod files;
pub(crate) mod gltf;
mod names;
mod obj;
mod polygon;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use glam::{Affine3A, DVec3, Vec3, vec3};

use super::camera::{Camera, CameraPath, Motion};
use super::material::{Map, Material};
use super::mesh::{Bounds, MAX_TRIANGLES, Mesh, Triangle, Vertex};
use super::{Scene, SceneOptions, Sky, Texgen};
use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::texture::Texture;
use files::Assets;

/// What a surface's alpha does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AlphaMode {
    Opaque,
    /// The surface is cut away where its alpha is lower.
    Mask(f32),
    Blend,
}

/// A blended surface is not drawn where it would change no code of the picture.
const FAINTEST_ALPHA: f32 = 1.0 / 4096.0;

/// How a file wants some triangles drawn.
#[derive(Clone, Debug)]
struct Appearance {
    /// `None` for a plain colour.
    map: Option<Map>,
    alpha: AlphaMode,
    lit: bool,
    has_uv: bool,
}

/// What tells appearances apart: the map by its address and its sampler, the cutoff, and the flags.
type AppearanceKey = (Option<(*const Texture, [Wrap; 3], bool)>, Option<u32>, [bool; 3]);

impl Appearance {
    fn cutoff(&self) -> Option<f32> {
        match self.alpha {
            AlphaMode::Opaque => None,
            AlphaMode::Mask(cutoff) => Some(cutoff),
            AlphaMode::Blend => Some(FAINTEST_ALPHA),
        }
    }

    fn key(&self) -> AppearanceKey {
        let map = self.map.as_ref().map(|it| (Arc::as_ptr(&it.texture), it.wrap, it.is_pixel_art));
        let flags = [self.alpha == AlphaMode::Blend, self.lit, self.has_uv];
        (map, self.cutoff().map(f32::to_bits), flags)
    }
}

/// What a reader has found so far. Meshes that look alike are merged, since each costs a pass.
struct Model<'a> {
    path: &'a Path,
    assets: &'a Assets,
    /// The user's texture, which makes the file's own needless.
    replacement: Option<Arc<Texture>>,
    /// All the groups share these.
    vertices: Vec<Vertex>,
    groups: Vec<(Appearance, Vec<Triangle>)>,
    group_numbers: HashMap<AppearanceKey, usize>,
    origin: Option<DVec3>,
    /// Vertices, triangles and instances.
    counts: [usize; 3],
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
        self.count([vertices, triangles, 0])
    }

    /// Bounds the work on instances of a mesh that draws nothing.
    fn reserve_instances(&mut self, instances: usize) -> Result<()> {
        self.count([0, 0, instances])
    }

    fn count(&mut self, more: [usize; 3]) -> Result<()> {
        for (i, what) in ["vertices", "triangles", "instances"].into_iter().enumerate() {
            self.counts[i] = self.counts[i].saturating_add(more[i]);
            if self.counts[i] > MAX_TRIANGLES {
                return Err(Error::Limit(format!(
                    "{} is past the limit of {MAX_TRIANGLES} {what}; simplify it, or split it",
                    self.path.display()
                )));
            }
        }
        Ok(())
    }

    fn add(&mut self, Mesh { vertices, mut triangles }: Mesh, appearance: Appearance) {
        let first = self.add_vertices(vertices);
        triangles.iter_mut().for_each(|it| it.corners = it.corners.map(|corner| corner + first));
        self.add_triangles(triangles, appearance);
    }

    /// Returns the number of the first.
    fn add_vertices(&mut self, vertices: Vec<Vertex>) -> u32 {
        let first = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        first
    }

    fn add_triangles(&mut self, mut triangles: Vec<Triangle>, mut appearance: Appearance) {
        let vertices = &self.vertices;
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
            let own = appearance.map.unwrap_or_else(|| Map::new(texture.clone(), Wrap::Repeat));
            appearance.map = Some(Map { texture, ..own });
            triangles.iter_mut().flat_map(|it| &mut it.tints).for_each(|it| it[..3].fill(u8::MAX));
        }
        appearance.has_uv |= appearance.map.is_none();
        let number = *self.group_numbers.entry(appearance.key()).or_insert(self.groups.len());
        match self.groups.get_mut(number) {
            Some((_, group)) => group.extend(triangles),
            None => self.groups.push((appearance, triangles)),
        }
    }

    /// Fits the model into the unit ball, so that its units cost no precision.
    fn into_scene(mut self, texgen: Option<Texgen>) -> Result<Scene> {
        let mut mesh = Mesh { vertices: std::mem::take(&mut self.vertices), triangles: Vec::new() };
        let groups = || self.groups.iter().map(|(_, triangles)| triangles);
        let center = groups().fold(Bounds::EMPTY, |all, it| all.join(mesh.bounds(it))).center();
        let distances =
            groups().flat_map(|it| mesh.positions(it)).map(|at| (at - center).as_dvec3().length());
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
        mesh.vertices.iter_mut().for_each(|at| at.position = (at.position - center) / radius);
        scene.mesh = mesh;
        for (appearance, mut triangles) in self.groups {
            let (cutoff, Appearance { map, alpha, lit, has_uv }) =
                (appearance.cutoff(), appearance);
            // Exporters mark solid surfaces as blended too, and blending costs several passes.
            let is_blended = alpha == AlphaMode::Blend
                && !(triangles.iter().all(Triangle::is_opaque)
                    && map.iter().all(|map| map.texture.levels()[0].is_opaque()));
            if is_blended {
                triangles.iter_mut().for_each(|triangle| triangle.flags |= Triangle::BLENDED);
            }
            let first = scene.mesh.triangles.len();
            scene.mesh.triangles.extend(triangles);
            let material = Material::unlit(map.unwrap_or_else(|| white.clone()));
            let texgen = if has_uv { Texgen::Uv } else { Texgen::ObjectLinear };
            scene.end_part(first, Material { cutoff, is_blended, lit, ..material }.texgen(texgen));
        }
        Ok(scene)
    }
}

pub(super) fn load(path: &Path, options: &SceneOptions) -> Result<Scene> {
    let bytes = files::read(path)?;
    let assets = Assets::new(path, &options.assets)?;
    let mut model = Model {
        path,
        assets: &assets,
        replacement: options.texture.clone(),
        vertices: Vec::new(),
        groups: Vec::new(),
        group_numbers: HashMap::new(),
        origin: None,
        counts: [0; 3],
        warnings: BTreeSet::new(),
    };
    if bytes.starts_with(b"glTF") {
        gltf::read(&mut model, &bytes)?;
    } else {
        let text = crate::text::decode(&bytes);
        drop(bytes);
        let is_named_gltf = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gltf"));
        if text.trim_start().is_empty() {
            return Err(model.error("this file is empty; export the model again"));
        } else if is_named_gltf || text.trim_start().starts_with('{') {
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
