//! Textured triangle meshes with a camera path: the demo scenes, and glTF and OBJ models.

pub(crate) mod camera;
mod demo;
pub(crate) mod material;
pub(crate) mod mesh;
pub(crate) mod model;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine3A, Vec3};

pub use demo::{Demo, Waves};
pub use material::Texgen;

use crate::error::{Error, Result};
use crate::filter::Filter;
use crate::texture::{Layout, Shape, Texture};
use camera::CameraPath;
use material::{CoordinateSource, Material};
use mesh::{Bounds, Mesh, Triangle};

/// Whether a file's name says that it is a model.
#[cfg(any(feature = "cli", feature = "viewer"))]
pub(crate) fn is_model(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["gltf", "glb", "obj"].iter().any(|it| extension.eq_ignore_ascii_case(it))
}

/// What to change in a scene as it is built.
#[derive(Clone, Debug, Default)]
pub struct SceneOptions {
    pub(crate) texture: Option<Arc<Texture>>,
    pub(crate) texgen: Option<Texgen>,
    pub(crate) waves: Option<Waves>,
    pub(crate) assets: Vec<PathBuf>,
}

impl SceneOptions {
    /// The scene as it comes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shows this texture in place of the scene's own. Of an array, it shows the first layer.
    pub fn texture(self, texture: impl Into<Arc<Texture>>) -> Self {
        Self { texture: Some(texture.into()), ..self }
    }

    /// Takes texture coordinates from here in place of the scene's own choice.
    pub fn texgen(self, texgen: Texgen) -> Self {
        Self { texgen: Some(texgen), ..self }
    }

    /// Puts waves on the sea of the scene `sphere`, to show what filtering does to roughness.
    pub fn waves(self, waves: Waves) -> Self {
        Self { waves: Some(waves), ..self }
    }

    /// Lets a model read the files under this folder too. See [`Scene::load`].
    pub fn assets(mut self, folder: impl Into<PathBuf>) -> Self {
        self.assets.push(folder.into());
        self
    }

    /// The same, with an array's first layer in its place.
    fn flattened(&self) -> Result<Self> {
        let Some(array) = self.texture.as_ref().filter(|it| it.layout().shape() == Shape::Array)
        else {
            return Ok(self.clone());
        };
        log::warn!("a scene shows only layer 0 of an array; `Texture::image` gives another");
        let level = |level| Ok(array.image(level, 0)?.into_levels().swap_remove(0));
        let levels = (0..array.level_count()).map(level).collect::<Result<_>>()?;
        let layer = Texture::new(Layout::d2(array.width(), array.height())?, levels)?;
        Ok(self.clone().texture(layer.tagged_like(array)))
    }

    /// The user's texture, or else the one that `own` makes.
    fn texture_or(&self, own: impl FnOnce() -> Result<Texture>) -> Result<Arc<Texture>> {
        self.texture.clone().map_or_else(|| own().map(Arc::new), Ok)
    }
}

/// Triangles that share a material.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub triangles: Range<u32>,
    pub bounds: Bounds,
    /// Whether any triangle's tint is not white.
    pub is_tinted: bool,
    /// Whether any triangle's tint differs between its corners.
    pub has_corner_tints: bool,
    pub material: Material,
}

/// What shows where there is no triangle: linear colours at the horizon and overhead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sky {
    pub horizon: Vec3,
    pub zenith: Vec3,
}

impl Sky {
    const DAY: Self =
        Self { horizon: Vec3::new(0.78, 0.84, 0.9), zenith: Vec3::new(0.1, 0.3, 0.75) };
    const STUDIO: Self = Self::plain(Vec3::new(0.018, 0.022, 0.032));

    const fn plain(color: Vec3) -> Self {
        Self { horizon: color, zenith: color }
    }
}

/// Meshes, textures and a camera path, ready to be drawn.
#[derive(Clone, Debug)]
pub struct Scene {
    name: String,
    pub(crate) mesh: Mesh,
    pub(crate) parts: Vec<Part>,
    pub(crate) path: CameraPath,
    pub(crate) sky: Sky,
    /// From a position to the coordinate of [`Texgen::ObjectLinear`].
    pub(crate) object_to_texture: Affine3A,
    /// What the upper and the lower half show, where they differ. No scene compares its left with
    /// its right, since that is where the viewer compares two filters.
    pub(crate) captions: Option<[&'static str; 2]>,
    /// Whether it is one flat picture, which has a scale.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
    pub(crate) is_picture: bool,
}

impl Scene {
    /// A demo scene by its name, or else a model by its path.
    pub fn open(name: impl AsRef<Path>, options: &SceneOptions) -> Result<Self> {
        let path = name.as_ref();
        match path.to_string_lossy().parse() {
            Ok(demo) => Self::demo(demo, options),
            Err(unknown) if path.extension().is_none() && !path.is_file() => {
                Err(Error::Invalid(format!("{unknown}, or a glTF or OBJ file")))
            }
            Err(_) => Self::load(path, options),
        }
    }

    /// A scene generated in code.
    pub fn demo(demo: Demo, options: &SceneOptions) -> Result<Self> {
        Ok(demo.build(&options.flattened()?)?.with_texgen(options.texgen))
    }

    /// A glTF, GLB or OBJ model with its base colour textures, and a camera that circles it.
    ///
    /// It reads regular files under its own folder, by a relative path under the one above, and
    /// under those of [`SceneOptions::assets`].
    /// A texture that cannot be read is named in a warning, and its surface is drawn plain.
    /// A model may hold 4,194,304 triangles and as many vertices, each instance counted.
    pub fn load(path: impl AsRef<Path>, options: &SceneOptions) -> Result<Self> {
        Ok(model::load(path.as_ref(), &options.flattened()?)?.with_texgen(options.texgen))
    }

    /// The demo's name, or the model's path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.mesh.triangles.len()
    }

    /// Whether a filter can read every texture of the scene.
    pub fn supports(&self, filter: &Filter) -> bool {
        let mut maps = self.parts.iter().flat_map(|part| part.material.maps());
        maps.all(|(_, map)| filter.supports(map.texture.layout().shape()))
    }

    /// The filter that comes closest to the truth on the scene's textures.
    pub fn best_filter(&self) -> Filter {
        Filter::best(|filter| self.supports(filter))
    }

    fn empty(name: &str, path: CameraPath, sky: Sky) -> Self {
        Self {
            name: name.to_owned(),
            mesh: Mesh::default(),
            parts: Vec::new(),
            path,
            sky,
            object_to_texture: Affine3A::IDENTITY,
            captions: None,
            is_picture: false,
        }
    }

    fn add(&mut self, mesh: &Mesh, material: Material) {
        let first = self.mesh.triangles.len();
        self.mesh.append(mesh);
        self.end_part(first, material);
    }

    /// Makes a part of the triangles from `first` on.
    fn end_part(&mut self, first: usize, mut material: Material) {
        let shape = material.color.texture.layout().shape();
        if shape != Shape::D2
            && (material.cutoff.take().is_some() | material.chart.take().is_some())
        {
            log::warn!("a {shape} texture is drawn with no alpha test and no charts; use a 2d one");
            material.is_blended = false;
        }
        let own = &self.mesh.triangles[first..];
        let is_tinted = own.iter().any(|triangle| triangle.tints != Triangle::WHITE);
        let has_corner_tints = own.iter().any(|it| it.tints != [it.tints[0]; 3]);
        let triangles = first as u32..self.mesh.triangles.len() as u32;
        let bounds = self.mesh.bounds(own);
        self.parts.push(Part { triangles, bounds, is_tinted, has_corner_tints, material });
    }

    fn with_texgen(mut self, texgen: Option<Texgen>) -> Self {
        for part in &mut self.parts {
            if let (CoordinateSource::Texgen(own), Some(texgen)) =
                (&mut part.material.coordinates, texgen)
            {
                *own = texgen;
            }
        }
        self
    }
}
