//! The last steps of a warp on the host, pixel by pixel: poles, normals, a map's alpha and encoding.

use glam::Vec4;

use super::normals::NormalTurn;
use super::plan::Plan;
use super::poles::PolePixels;
use crate::color::{ColorSpace, Encoding, Kind, pack_normal};
use crate::error::Result;
use crate::mapping::Projection;
use crate::texture::{Layout, Texels, Texture};

/// Takes a warp's filtered values to stored ones.
pub(super) struct Finish<'a> {
    plan: &'a Plan,
    pub encoding: Encoding,
    pub poles: PolePixels,
    turn: Option<NormalTurn<'a>>,
}

impl<'a> Finish<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let turn = NormalTurn::new(&plan.projection, plan.source_size, plan.normals);
        let turn = turn.filter(|_| plan.kind == Kind::Normal);
        Self { plan, encoding: plan.encoding, poles: PolePixels::default(), turn }
    }

    /// The value to store for a pixel, from its index and working value.
    pub fn stored(&self, index: usize, filtered: Vec4) -> Vec4 {
        let Plan { projection, size: [width, _], kind, settings, .. } = self.plan;
        let mut working = self.poles.correct(index, filtered);
        // The border is no part of the picture.
        if self.turn.is_some() && working != settings.border.into() {
            working = self.turned([index as u32 % width, index as u32 / width], working);
        }
        if let Projection::UvMap(map) = projection {
            working = thinned(working, map.coverage(index), *kind);
        }
        let stored = self.encoding.encode(or_upright(working, self.encoding));
        if self.plan.packs_normals() { pack_normal(stored) } else { stored }
    }

    /// A value of the source, with any normal turned as the picture is at this pixel.
    pub fn turned(&self, pixel: [u32; 2], value: Vec4) -> Vec4 {
        let turn = self.turn.as_ref().filter(|_| value != Vec4::ZERO);
        turn.map_or(value, |turn| turn.apply(pixel, value, self.encoding))
    }

    pub fn texture(&self, texels: Texels) -> Result<Texture> {
        let [width, height] = self.plan.size;
        let texture = Texture::new(Layout::d2(width, height)?, vec![texels])?;
        let space = if self.encoding.srgb { ColorSpace::Srgb } else { ColorSpace::Linear };
        let texture = texture.with_kind(self.encoding.kind).with_color_space(space);
        Ok(texture.with_bottom_row_first(self.plan.is_bottom_row_first))
    }
}

/// A working value that covers a share of its pixel. The rest is no data and no normal, so of
/// those only alpha falls.
pub(crate) fn thinned(working: Vec4, coverage: f32, kind: Kind) -> Vec4 {
    match kind != Kind::Color && coverage > 0.0 {
        true => working.with_w(working.w * coverage),
        false => working * coverage,
    }
}

/// Where nothing is drawn, a normal map gets a transparent normal that faces the viewer.
pub(crate) fn or_upright(working: Vec4, encoding: Encoding) -> Vec4 {
    let is_packed = encoding.kind == Kind::Normal && !encoding.signed_normals;
    if is_packed && working == Vec4::ZERO { pack_normal(Vec4::Z) } else { working }
}
