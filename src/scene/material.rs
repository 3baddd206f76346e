//! Which textures a surface reads, where, and what it does with them.

use std::sync::Arc;

use crate::filter::Wrap;
use crate::names::named_enum;
use crate::texture::Texture;

named_enum! {
    /// Where texture coordinates come from: the mesh, or one of OpenGL's five generators.
    pub enum Texgen: "texgen mode" {
        /// The mesh's own coordinates. A cube map takes them as longitude and latitude.
        Uv = "uv",
        /// The position in the scene, so the texture sticks to the object.
        ObjectLinear = "object-linear",
        /// The position in front of the camera, so the texture moves with the camera.
        EyeLinear = "eye-linear",
        /// The reflected ray, looked up in a photograph of a mirror ball.
        SphereMap = "sphere-map",
        /// The normal, looked up in a cube map or in a picture of a lit ball.
        NormalMap = "normal-map",
        /// The reflected ray, looked up in a cube map or a latitude-longitude panorama.
        ReflectionMap = "reflection-map",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CoordinateSource {
    Texgen(Texgen),
    /// The ray from the eye, for surroundings. No option changes it.
    ViewRay,
}

/// What a texture's filtered value is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Color,
    Normal,
    Roughness,
}

/// A texture as a surface uses it.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub texture: Arc<Texture>,
    pub wrap: [Wrap; 3],
    /// The alpha cutoff whose coverage the smaller levels keep.
    pub coverage: Option<f32>,
    /// Whether its model asks for square texels under magnification.
    pub is_pixel_art: bool,
}

impl Map {
    pub fn new(texture: impl Into<Arc<Texture>>, wrap: Wrap) -> Self {
        Self::with_wrap_axes(texture, [wrap; 3])
    }

    pub fn with_wrap_axes(texture: impl Into<Arc<Texture>>, wrap: [Wrap; 3]) -> Self {
        Self { texture: texture.into(), wrap, coverage: None, is_pixel_art: false }
    }
}

/// One rectangle of an atlas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chart {
    /// `[u0, v0, u1, v1]`.
    pub region: [f32; 4],
    /// Whether filters are kept inside it. The truth always is.
    pub guarded: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub color: Map,
    /// Normals in tangent space with green up, and perceptual roughness in green.
    pub relief: Option<[Map; 2]>,
    /// A 1D texture that turns the red channel of `color` into the colour.
    pub ramp: Option<Arc<Texture>>,
    pub coordinates: CoordinateSource,
    pub lit: bool,
    /// Pixels whose filtered alpha is lower are not drawn.
    pub cutoff: Option<f32>,
    /// Whether the pixels that are drawn let what lies behind show through, by their alpha.
    pub is_blended: bool,
    pub chart: Option<Chart>,
}

impl Material {
    /// The texture's colours as they are, at the mesh's coordinates.
    pub fn unlit(color: Map) -> Self {
        Self {
            color,
            relief: None,
            ramp: None,
            coordinates: CoordinateSource::Texgen(Texgen::Uv),
            lit: false,
            cutoff: None,
            is_blended: false,
            chart: None,
        }
    }

    pub fn lit(color: Map) -> Self {
        Self { lit: true, ..Self::unlit(color) }
    }

    pub fn texgen(self, texgen: Texgen) -> Self {
        Self { coordinates: CoordinateSource::Texgen(texgen), ..self }
    }

    /// The filtered textures. Colour comes last, since shading needs the others.
    pub fn maps(&self) -> impl Iterator<Item = (Role, &Map)> {
        let relief = [Role::Normal, Role::Roughness].into_iter().zip(self.relief.iter().flatten());
        relief.chain([(Role::Color, &self.color)])
    }
}
