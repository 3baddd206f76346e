//! Puts the mask of `map_d` into the alpha of `map_Kd`, so that one lookup filters both.

use std::sync::Arc;

use glam::{DAffine2, DVec2, Vec4, vec3};

use crate::error::Result;
use crate::filter::Wrap;
use crate::texture::{Depth, Layout, Texture};

/// The longest side that a joined texture gets for the sake of a layer that tiles within it.
const MAX_TILED_SIDE: f64 = 4096.0;

/// A texture, and where it lies on a surface.
#[derive(Clone)]
pub(super) struct Layer {
    pub texture: Arc<Texture>,
    pub wrap: Wrap,
    /// From OBJ's coordinates to the texture's. Both count V from the bottom.
    pub uv_transform: DAffine2,
    /// The letter of `-imfchan`.
    pub channel: Option<char>,
}

impl Layer {
    fn size(&self) -> DVec2 {
        DVec2::new(self.texture.width().into(), self.texture.height().into())
    }

    /// The stored values at one of the texture's own coordinates.
    fn bilinear(&self, uv: DVec2) -> Vec4 {
        let at = DVec2::new(uv.x, 1.0 - uv.y) * self.size() - 0.5;
        let texel = |right: f64, down: f64| {
            let x = self.wrap.apply((at.x.floor() + right) as i64, self.texture.width());
            let y = self.wrap.apply((at.y.floor() + down) as i64, self.texture.height());
            let found = x.zip(y).and_then(|(x, y)| self.texture.texel(0, [x, y, 0]));
            Vec4::from(found.unwrap_or_default())
        };
        let weight = (at - at.floor()).as_vec2();
        let row = |down| texel(0.0, down).lerp(texel(1.0, down), weight.x);
        row(0.0).lerp(row(1.0), weight.y)
    }

    /// What each channel adds to the mask. By the format that is the luminance, but Blender names
    /// the colour texture again when it means its alpha.
    fn mask_weights(&self) -> Vec4 {
        match self.channel {
            Some('r') => Vec4::X,
            Some('g') => Vec4::Y,
            Some('b') => Vec4::Z,
            Some('m') => Vec4::W,
            None if !self.texture.levels()[0].is_opaque() => Vec4::W,
            _ => vec3(0.2126, 0.7152, 0.0722).extend(0.0),
        }
    }
}

/// One layer with the colours of the first, or white, and the mask as its alpha.
pub(super) fn masked(colors: Option<&Layer>, mask: &Layer) -> Result<Layer> {
    // The layer that tiles less often spans the joined one, and the other tiles within it.
    let tiles = |layer: &Layer| layer.uv_transform.matrix2.determinant().abs();
    let layers = || colors.into_iter().chain([mask]);
    let spanning = layers().filter(|it| tiles(it).is_normal());
    let lead = spanning.min_by(|a, b| tiles(a).total_cmp(&tiles(b)));
    let (wrap, uv_transform) =
        lead.map_or((mask.wrap, DAffine2::IDENTITY), |it| (it.wrap, it.uv_transform));
    let to_surface = uv_transform.inverse();
    let wanted = |layer: &Layer| {
        let repeats = (layer.uv_transform * to_surface).transform_vector2(DVec2::ONE).abs();
        (layer.size() * repeats).round().min(DVec2::splat(MAX_TILED_SIDE)).max(layer.size())
    };
    let size = layers().map(wanted).fold(DVec2::ONE, DVec2::max);

    let weights = mask.mask_weights();
    let texel = |[x, y, _]: [u32; 3]| {
        let centre = (DVec2::new(x.into(), y.into()) + 0.5) / size;
        let uv = to_surface.transform_point2(DVec2::new(centre.x, 1.0 - centre.y));
        let read = |layer: &Layer| layer.bilinear(layer.uv_transform.transform_point2(uv));
        colors.map_or(Vec4::ONE, read).with_w(read(mask).dot(weights)).to_array()
    };
    let depth = colors.map_or(Depth::U8, |colors| colors.texture.depth());
    let mut texture = Texture::from_fn(Layout::d2(size.x as u32, size.y as u32)?, depth, texel)?;
    if let Some(colors) = colors {
        texture = texture.tagged_like(&colors.texture);
    }
    Ok(Layer { texture: texture.into(), wrap, uv_transform, channel: None })
}

/// Whether a mask is a veil or a stain on glass, and not an outline with a soft edge.
pub(super) fn is_translucent(mask: &Layer) -> bool {
    let (texels, weights) = (&mask.texture.levels()[0], mask.mask_weights());
    let above = |least: f32| texels.count_where(|texel| texel.dot(weights) > least);
    3 * above(0.9) < 2 * above(0.1)
}
