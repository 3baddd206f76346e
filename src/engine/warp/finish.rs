//! The last steps of a warp, pixel by pixel: poles, the source's outline, normals and encoding.

use glam::Vec4;

use super::normals::NormalTurn;
use super::plan::Plan;
use super::poles::PolePixels;
use crate::color::{ColorSpace, Encoding, Kind, pack_normal};
use crate::error::Result;
use crate::mapping::Projection;
use crate::texture::{Depth, Layout, Texels, Texture};

/// Takes a warp's filtered values to stored ones.
pub(super) struct Finish<'a> {
    plan: &'a Plan,
    pub depth: Depth,
    pub encoding: Encoding,
    pub poles: PolePixels,
    turn: Option<NormalTurn<'a>>,
    /// Whether an edge of the source crosses the output, and is drawn as an outline.
    pub has_outline: bool,
    has_map_alpha: bool,
}

impl<'a> Finish<'a> {
    /// For a source of this depth and encoding. Floats made from integers are linear.
    pub fn new(plan: &'a Plan, source_depth: Depth, source: Encoding) -> Self {
        let depth = plan.depth.unwrap_or(source_depth);
        let linearised = depth.is_float() && !source_depth.is_float();
        let projection = &plan.projection;
        Self {
            plan,
            depth,
            encoding: Encoding { srgb: source.srgb && !linearised, ..source },
            poles: PolePixels::default(),
            turn: (plan.source.kind == Kind::Normal)
                .then(|| NormalTurn::new(projection, plan.source.size(), plan.normals))
                .flatten(),
            has_outline: plan.outlined.contains(&true) && !projection.stays_inside(plan.size),
            has_map_alpha: matches!(projection, Projection::UvMap(map) if map.has_partial_coverage()),
        }
    }

    /// Integers cannot hold a signed normal as it is.
    pub fn packs_normals(&self) -> bool {
        self.encoding.signed_normals && !self.depth.is_float()
    }

    /// Whether the filter's shader can do all of this.
    pub fn suits_shader(&self) -> bool {
        let is_plain = self.plan.source.kind != Kind::Normal && !self.has_map_alpha;
        is_plain && self.poles.is_empty() && (!self.has_outline || self.plan.shader_can_outline())
    }

    /// The value to store for a pixel, from its index and working value.
    pub fn stored(&self, index: usize, filtered: Vec4) -> Vec4 {
        let Plan { projection, outlined, settings, size: [width, _], source, .. } = self.plan;
        let pixel = [index as u32 % width, index as u32 / width];
        let mut working = self.turned(pixel, self.poles.correct(index, filtered));
        if self.has_outline
            && let Some(coverage) = projection.coverage(pixel, *outlined)
        {
            let border = self.encoding.weigh(settings.border.into());
            working = over_border(working, coverage, border, source.kind);
        }
        if let (true, Projection::UvMap(map)) = (self.has_map_alpha, projection) {
            working = over_border(working, map.coverage(index), Vec4::ZERO, source.kind);
        }
        let stored = self.encoding.encode(or_upright(working, self.encoding));
        if self.packs_normals() { pack_normal(stored) } else { stored }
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
        Ok(texture.with_kind(self.encoding.kind).with_color_space(space))
    }
}

/// A working value that covers a share of its pixel. A transparent border is no data and no
/// normal, so there it thins only alpha.
pub(crate) fn over_border(working: Vec4, coverage: f32, border: Vec4, kind: Kind) -> Vec4 {
    if kind != Kind::Color && border == Vec4::ZERO && coverage > 0.0 {
        return working.with_w(working.w * coverage);
    }
    working * coverage + border * (1.0 - coverage)
}

/// Where nothing is drawn, a normal map gets a transparent normal that faces the viewer.
pub(crate) fn or_upright(working: Vec4, encoding: Encoding) -> Vec4 {
    let is_packed = encoding.kind == Kind::Normal && !encoding.signed_normals;
    if is_packed && working == Vec4::ZERO { pack_normal(Vec4::Z) } else { working }
}
