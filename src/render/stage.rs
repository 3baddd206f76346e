//! A scene on a device.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use glam::UVec2;

use crate::engine::Engine;
use crate::error::Result;
use crate::mip::MipOptions;
use crate::passes::DeviceTexture;
use crate::passes::scene::{Geometry, Rasterizer};
use crate::scene::Scene;
use crate::sync::lock;
use crate::texture::{Layout, Texture};

/// A scene whose mesh and textures are on an engine's device. Clones share them.
#[derive(Clone)]
pub struct Stage<'a> {
    engine: &'a Engine,
    shared: Arc<Shared>,
}

struct Shared {
    scene: Scene,
    geometry: Geometry,
    rasterizer: Rasterizer,
    textures: Mutex<HashMap<(usize, Variant), DeviceTexture>>,
}

/// What is made of a texture before it goes to the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Variant {
    Unchanged,
    /// New levels that keep the coverage at a cutoff, given by its bits.
    PreservingCoverage(u32),
    /// The texels from one corner up to another.
    Cropped([UVec2; 2]),
}

impl<'a> Stage<'a> {
    /// Uploads the mesh. Each texture follows when a picture first needs it.
    pub fn new(engine: &'a Engine, scene: Scene) -> Result<Self> {
        let rasterizer = Rasterizer::new(engine.device())?;
        let (geometry, fill) = Geometry::new(engine.device(), &scene.mesh)?;
        engine.device().run("upload a mesh", fill)?;
        let shared = Shared { scene, geometry, rasterizer, textures: Mutex::default() };
        Ok(Self { engine, shared: Arc::new(shared) })
    }

    /// The scene.
    pub fn scene(&self) -> &Scene {
        &self.shared.scene
    }

    pub(crate) fn engine(&self) -> &'a Engine {
        self.engine
    }

    /// The images of the textures that pictures have needed so far.
    pub(crate) fn images(&self) -> Vec<crate::gpu::Image> {
        lock(&self.shared.textures).values().map(|texture| texture.image.clone()).collect()
    }

    pub(super) fn geometry(&self) -> &Geometry {
        &self.shared.geometry
    }

    pub(super) fn rasterizer(&self) -> &Rasterizer {
        &self.shared.rasterizer
    }

    /// `texture` must live as long as the stage, since its address tells it from the others.
    pub(super) fn texture(&self, texture: &Texture, variant: Variant) -> Result<DeviceTexture> {
        let key = (std::ptr::from_ref(texture).addr(), variant);
        let mut textures = lock(&self.shared.textures);
        if let Some(uploaded) = textures.get(&key) {
            return Ok(uploaded.clone());
        }
        let uploaded = match variant {
            Variant::Unchanged => self.engine.device_texture(texture)?,
            Variant::PreservingCoverage(cutoff) => {
                let options = MipOptions::default().alpha_coverage(f32::from_bits(cutoff));
                let chain = self.engine.mipmaps(texture.clone().truncated(1), &options)?;
                self.engine.device_texture(&chain)?
            }
            Variant::Cropped([from, to]) => {
                let layout = Layout::d2(to.x - from.x, to.y - from.y)?;
                let texel = |[x, y, _]: [u32; 3]| texture.texel(0, [from.x + x, from.y + y, 0]);
                let cut =
                    Texture::from_fn(layout, texture.depth(), |at| texel(at).unwrap_or_default());
                self.engine.device_texture(&cut?.tagged_like(texture))?
            }
        };
        Ok(textures.entry(key).or_insert(uploaded).clone())
    }
}

impl std::fmt::Debug for Stage<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Stage").field(&self.scene().name()).finish()
    }
}
