//! The scenes that are generated in code, a file each.

mod atlas;
mod foliage;
mod mirror;
mod paint;
mod picture;
mod plane;
mod sphere;
mod tunnel;
mod volume;

pub use sphere::Waves;

use super::{Scene, SceneOptions};
use crate::error::Result;
use crate::names::named_enum;

named_enum! {
    /// A scene that needs no file.
    pub enum Demo: "scene" {
        /// A ground of a few large triangles, running to the horizon.
        Plane = "plane",
        /// A tube seen from inside, which holds every angle of anisotropy.
        Tunnel = "tunnel",
        /// A lit globe with a normal map and a roughness map.
        Sphere = "sphere",
        /// A reflective object under a cube map, a panorama or a sphere map.
        Mirror = "mirror",
        /// Solids cut from a 3D texture, coloured by a 1D ramp.
        Volume = "volume",
        /// Charts packed in one texture, with and without bleeding.
        Atlas = "atlas",
        /// Alpha-tested cards, with and without preserved coverage.
        Foliage = "foliage",
        /// One picture, flat-on, from a texel on each pixel to a quarter of that size.
        Picture = "picture",
    }
}

impl Demo {
    pub(super) fn build(self, options: &SceneOptions) -> Result<Scene> {
        let build = match self {
            Self::Plane => plane::build,
            Self::Tunnel => tunnel::build,
            Self::Sphere => sphere::build,
            Self::Mirror => mirror::build,
            Self::Volume => volume::build,
            Self::Atlas => atlas::build,
            Self::Foliage => foliage::build,
            Self::Picture => picture::build,
        };
        build(self.name(), options)
    }
}
