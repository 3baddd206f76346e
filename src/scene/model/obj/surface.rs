//! From an MTL material to what is drawn.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine2, Vec3};

use super::library::MtlMaterial;
use super::mask::{Layer, is_translucent, masked};
use super::texture_map::TextureMap;
use crate::color::Kind;
use crate::error::Result;
use crate::filter::Wrap;
use crate::io::{self, LoadOptions};
use crate::scene::material::Map;
use crate::scene::model::{AlphaMode, Model};
use crate::texture::Texture;

/// The colour of a surface with neither a colour nor a texture.
const GREY: f32 = 0.7;

/// MTL has no cutoff. This is glTF's default.
const CUT_OUT: AlphaMode = AlphaMode::Mask(0.5);

#[derive(Clone)]
pub(super) struct Surface {
    pub map: Option<Map>,
    /// Whether the map holds colours, and not just a mask.
    pub has_colors: bool,
    pub uv_transform: DAffine2,
    pub color: Vec3,
    pub opacity: f32,
    pub alpha: AlphaMode,
}

/// A layer by its texture's address and its options.
type LayerKey = (*const Texture, Wrap, [u64; 6], Option<char>);

/// Thousands of materials may share their textures, so each is read and examined once.
#[derive(Default)]
pub(super) struct Surfaces {
    /// `None` could not be read.
    images: HashMap<(PathBuf, Kind), Option<Arc<Texture>>>,
    has_holes: HashMap<*const Texture, bool>,
    masked: HashMap<(Option<LayerKey>, LayerKey), (Layer, AlphaMode)>,
}

impl Surfaces {
    pub fn of(&mut self, model: &mut Model, material: Option<&MtlMaterial>) -> Result<Surface> {
        let none = MtlMaterial::default();
        let material = material.unwrap_or(&none);
        let colors = material.texture.as_ref().and_then(|it| self.layer(model, it, Kind::Color));
        let mask = material.mask.as_ref().filter(|_| model.replacement.is_none());
        let mask = mask.and_then(|it| self.layer(model, it, Kind::Data));
        let has_colors = colors.is_some();
        // Exporters write a black `Kd` or a `d` of 0 beside a texture when they mean it alone.
        let color = material.color.filter(|&color| !has_colors || color != Vec3::ZERO);
        let color = color.unwrap_or(Vec3::splat(if has_colors { 1.0 } else { GREY }));
        let opacity = material.opacity.filter(|&it| it > 0.0 || material.mask.is_none());
        let opacity = opacity.unwrap_or(1.0).clamp(0.0, 1.0);

        let (layer, alpha) = match (colors, mask) {
            (colors, Some(mask)) => self.masked(colors, mask).map(|it| (Some(it.0), it.1))?,
            (Some(colors), None) if self.has_holes(&colors.texture) => (Some(colors), CUT_OUT),
            (colors, None) => (colors, AlphaMode::Opaque),
        };
        Ok(Surface {
            uv_transform: layer.as_ref().map_or(DAffine2::IDENTITY, |it| it.uv_transform),
            map: layer.map(|layer| Map::new(layer.texture, layer.wrap)),
            alpha: if opacity < 1.0 { AlphaMode::Blend } else { alpha },
            has_colors,
            color,
            opacity,
        })
    }

    fn layer(&mut self, model: &mut Model, map: &TextureMap, kind: Kind) -> Option<Layer> {
        let texture = model.replacement.clone().or_else(|| match map.locate(model.assets) {
            Ok(path) => {
                let options = LoadOptions::default().kind(kind);
                let load = |(path, _): &_| model.texture_or_warn(io::load_with(path, &options));
                self.images.entry((path, kind)).or_insert_with_key(load).clone()
            }
            Err(error) => model.texture_or_warn(Err(error)),
        })?;
        let TextureMap { wrap, uv_transform, channel, .. } = *map;
        Some(Layer { texture, wrap, uv_transform, channel })
    }

    fn has_holes(&mut self, texture: &Arc<Texture>) -> bool {
        let entry = self.has_holes.entry(Arc::as_ptr(texture));
        *entry.or_insert_with(|| !texture.levels()[0].is_opaque())
    }

    fn masked(&mut self, colors: Option<Layer>, mask: Layer) -> Result<(Layer, AlphaMode)> {
        let key_of = |layer: &Layer| {
            let transform = layer.uv_transform.to_cols_array().map(f64::to_bits);
            (Arc::as_ptr(&layer.texture), layer.wrap, transform, layer.channel)
        };
        let key = (colors.as_ref().map(key_of), key_of(&mask));
        if let Some(known) = self.masked.get(&key) {
            return Ok(known.clone());
        }
        let joined = masked(colors.as_ref(), &mask)?;
        let alpha = if is_translucent(&mask) { AlphaMode::Blend } else { CUT_OUT };
        Ok(self.masked.entry(key).or_insert((joined, alpha)).clone())
    }
}
