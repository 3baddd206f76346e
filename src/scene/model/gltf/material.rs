//! A glTF material's base colour, and its texture.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3, DVec4, Vec3, Vec4};

use super::data::{Buffers, Source};
use super::json::{Object, Parsed};
use crate::color::Kind;
use crate::error::Result;
use crate::filter::Wrap;
use crate::io::{self, LoadOptions};
use crate::mip::MipOptions;
use crate::scene::material::Map;
use crate::scene::model::{AlphaMode, Appearance, Model};
use crate::texture::Texture;

pub(crate) const BASISU: &str = "KHR_texture_basisu";
/// Extensions that give a texture an image in another format, which is preferred to its `source`.
pub(crate) const IMAGE_EXTENSIONS: [&str; 3] = [BASISU, "EXT_texture_webp", "MSFT_texture_dds"];
pub(crate) const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";

/// Where a material reads one of its textures.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Coordinates {
    /// The `n` of the attribute `TEXCOORD_n`.
    set: usize,
    pub transform: DAffine2,
}

impl Coordinates {
    pub fn of(texture_info: &Object) -> Parsed<Self> {
        let set = texture_info.integer("texCoord")?.unwrap_or(0);
        let Some(transform) = texture_info.extension("KHR_texture_transform")? else {
            return Ok(Self { set, ..Self::default() });
        };
        Ok(Self {
            set: transform.integer("texCoord")?.unwrap_or(set),
            transform: DAffine2::from_scale_angle_translation(
                transform.numbers("scale")?.map_or(DVec2::ONE, DVec2::from),
                -transform.number("rotation")?.unwrap_or(0.0),
                transform.numbers("offset")?.map_or(DVec2::ZERO, DVec2::from),
            ),
        })
    }

    pub(super) fn attribute(&self) -> String {
        format!("TEXCOORD_{}", self.set)
    }
}

/// What a texture's sampler asks for. How it minifies is left to the filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sampling {
    pub wrap: [Wrap; 3],
    /// Whether it magnifies with `NEAREST`.
    pub is_pixel_art: bool,
}

impl Sampling {
    pub fn of(texture: &Object) -> Parsed<Self> {
        let sampler = texture.link("sampler", "samplers")?;
        let code = |key| sampler.as_ref().map_or(Ok(None), |sampler| sampler.integer(key));
        let [u, v] = [code("wrapS")?, code("wrapT")?].map(|code| match code {
            Some(33071) => Wrap::Clamp,
            Some(33648) => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        Ok(Self { wrap: [u, v, v], is_pixel_art: code("magFilter")? == Some(9728) })
    }
}

pub(crate) fn alpha_mode(material: &Object) -> Parsed<AlphaMode> {
    Ok(match material.text("alphaMode")?.as_deref() {
        Some("MASK") => match material.number("alphaCutoff")?.unwrap_or(0.5) {
            // Every texel passes, and then shows its colour as under the opaque mode.
            ..=0.0 => AlphaMode::Opaque,
            cutoff => AlphaMode::Mask(cutoff as f32),
        },
        Some("BLEND") => AlphaMode::Blend,
        _ => AlphaMode::Opaque,
    })
}

/// The images that a texture offers, in the order that a viewer should prefer them.
pub(crate) fn images_of<'a>(texture: &Object<'a>) -> Parsed<Vec<Object<'a>>> {
    let mut images = Vec::new();
    for name in IMAGE_EXTENSIONS {
        if let Some(extension) = texture.extension(name)? {
            images.extend(extension.link("source", "images")?);
        }
    }
    images.extend(texture.link("source", "images")?);
    Ok(images)
}

/// glTF goes by an image's use, and says to ignore a PNG's or a JPEG's own colour tags.
pub(crate) fn decode_image(bytes: &[u8], name: &Path, kind: Kind) -> Result<Texture> {
    io::load_bytes(bytes, name, &LoadOptions::default().kind(kind).ignoring_color_tags())
}

/// What is drawn of a material.
#[derive(Clone)]
pub(super) struct BaseColor {
    pub appearance: Appearance,
    pub factor: Vec4,
    pub coordinates: Coordinates,
    pub is_double_sided: bool,
}

/// The materials and images that have been read.
#[derive(Default)]
pub(super) struct Materials {
    by_index: HashMap<usize, BaseColor>,
    /// By their source, and by whether their alpha is ignored. `None` could not be read.
    images: HashMap<(Source, bool), Option<Arc<Texture>>>,
}

impl Materials {
    pub fn base_color(
        &mut self,
        model: &mut Model,
        buffers: &mut Buffers,
        material: Option<Object>,
    ) -> Parsed<BaseColor> {
        let mut color = BaseColor {
            appearance: Appearance {
                map: None,
                alpha: AlphaMode::Opaque,
                lit: true,
                has_uv: false,
            },
            factor: Vec4::ONE,
            coordinates: Coordinates::default(),
            is_double_sided: false,
        };
        let Some(material) = material else { return Ok(color) };
        if let Some(known) = self.by_index.get(&material.index) {
            return Ok(known.clone());
        }
        let (factor, mut info) = match (
            material.extension(SPECULAR_GLOSSINESS)?,
            material.object("pbrMetallicRoughness")?,
        ) {
            (Some(pbr), _) => (pbr.numbers("diffuseFactor")?, pbr.object("diffuseTexture")?),
            (_, Some(pbr)) => (pbr.numbers("baseColorFactor")?, pbr.object("baseColorTexture")?),
            (None, None) => (None, None),
        };
        color.factor = factor.map_or(DVec4::ONE, DVec4::from).as_vec4();
        color.is_double_sided = material.boolean("doubleSided")?.unwrap_or(false);
        color.appearance.lit = material.extension("KHR_materials_unlit")?.is_none();
        color.appearance.alpha = alpha_mode(&material)?;
        let mut is_opaque = color.appearance.alpha == AlphaMode::Opaque;

        // A screen, a sign or baked light is often exported as a black surface that glows.
        let glow = material.numbers("emissiveFactor")?.map_or(DVec3::ZERO, DVec3::from).as_vec3();
        let is_black = color.factor.truncate() == Vec3::ZERO && (is_opaque || info.is_none());
        if is_black && color.appearance.lit && glow != Vec3::ZERO {
            (color.factor, color.appearance.lit) = (glow.extend(color.factor.w), false);
            (info, is_opaque) = (material.object("emissiveTexture")?, true);
        }

        if let Some(info) = info {
            color.coordinates = Coordinates::of(&info)?;
            let texture = info.required_link("index", "textures")?;
            let Sampling { wrap, is_pixel_art } = Sampling::of(&texture)?;
            let image = self.first_readable(model, buffers, &texture, is_opaque)?;
            color.appearance.map =
                image.map(|image| Map { is_pixel_art, ..Map::with_wrap_axes(image, wrap) });
        }
        Ok(self.by_index.entry(material.index).or_insert(color).clone())
    }

    fn first_readable(
        &mut self,
        model: &mut Model,
        buffers: &mut Buffers,
        texture: &Object,
        is_opaque: bool,
    ) -> Parsed<Option<Arc<Texture>>> {
        if model.replacement.is_some() {
            return Ok(model.replacement.clone());
        }
        let images = images_of(texture)?;
        if images.is_empty() {
            let path = &texture.path;
            model.warn(format!("{path} has no image in a supported format, and is left out"));
        }
        let mut failure = None;
        for image in images {
            match self.image(buffers, &image, is_opaque) {
                Ok(Some(decoded)) => return Ok(Some(decoded)),
                Ok(None) => {}
                Err(fault) => failure = Some(fault.into_error(model.path)),
            }
        }
        Ok(failure.and_then(|error| model.texture_or_warn(Err(error))))
    }

    /// `None` if it has failed before.
    fn image(
        &mut self,
        buffers: &mut Buffers,
        image: &Object,
        is_opaque: bool,
    ) -> Parsed<Option<Arc<Texture>>> {
        let key = (buffers.image_source(image)?, is_opaque);
        if let Some(known) = self.images.get(&key) {
            return Ok(known.clone());
        }
        let slot = self.images.entry(key).or_default();
        let (bytes, name) = buffers.image(image)?;
        let texture = decode_image(&bytes, &name, Kind::Color)?;
        *slot = Some(Arc::new(if is_opaque { without_alpha(texture)? } else { texture }));
        Ok(slot.clone())
    }
}

/// An opaque material shows the colours under transparent texels, which filtering would drop.
fn without_alpha(texture: Texture) -> Result<Texture> {
    if texture.levels()[0].is_opaque() {
        return Ok(texture);
    }
    let options = MipOptions::default().swizzle("rgb1".parse()?).levels(texture.level_count());
    texture.mipmaps_on_cpu(&options)
}
