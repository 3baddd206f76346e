//! Warps a source in which some texels must not be averaged: holes in data, and hidden normals.
//!
//! Those texels are filled from their neighbours, so that every route and filter can run as it
//! is. A second warp then says where they show.

use glam::{BVec4A, Vec4};

use super::Warp;
use super::plan::{Plan, Route, Source};
use crate::color::Kind;
use crate::engine::Engine;
use crate::error::Result;
use crate::texture::holes::Holes;
use crate::texture::{Texels, Texture};

/// Whether [`Engine::resample_around_gaps`] has more to do than to resample.
pub(crate) fn has_gaps(source: &Texture) -> bool {
    source.metadata.no_data.is_some() || !source.is_finite() || hides_normals(source)
}

fn hides_normals(source: &Texture) -> bool {
    let texels = &source.levels()[0];
    let hidden = || texels.count_where(|texel| texel.w == 0.0);
    source.kind() == Kind::Normal && (1..texels.count()).contains(&hidden())
}

impl Engine {
    pub(super) fn resample_around_gaps(
        &self,
        source: &Texture,
        warp: &Warp,
        plan: &Plan,
    ) -> Result<Texture> {
        let holes = match plan.route {
            Route::Copy(_) => None,
            _ => Holes::of(source)?,
        };
        let mut warped = match holes {
            None => self.resample_visible_normals(source, plan)?,
            Some(Holes { filled, mask, marker }) => {
                let mut warped = self.resample_visible_normals(&filled, plan)?;
                let of_mask = Warp { border: [0.0; 4], depth: None, ..warp.clone() };
                let of_mask = Plan::under(&of_mask, Source::Host(&mask), plan.wrap)?;
                let mask = self.resample(&mask, &of_mask)?;
                Holes::mark(&mut warped.levels_mut()[0], &mask.levels()[0], marker)?;
                warped
            }
        };
        // A map that has a value for "no data" gets that outside the source, and no alpha.
        if let Some(marker) = source.metadata.no_data.filter(|_| source.levels()[0].is_opaque()) {
            let texels = &mut warped.levels_mut()[0];
            let marked = |it: Vec4| if it.w < 0.5 { Vec4::splat(marker) } else { it }.with_w(1.0);
            *texels = Texels::from_fn(texels.depth(), texels.count(), |at| marked(texels.get(at)))?;
        }
        Ok(warped)
    }

    /// No visible normal takes anything from a texel whose alpha is 0.
    fn resample_visible_normals(&self, source: &Texture, plan: &Plan) -> Result<Texture> {
        if matches!(plan.route, Route::Copy(_)) || !hides_normals(source) {
            return self.resample(source, plan);
        }
        let filled_where = |is_hidden: &(dyn Fn(Vec4) -> bool + Sync)| {
            let channels = BVec4A::new(true, true, true, false);
            source.filled(&|it| BVec4A::splat(it.w == 0.0 && is_hidden(it)) & channels)
        };
        let mut warped = self.resample(&filled_where(&|_| true)?, plan)?;
        // Alpha may hold a height or a mask, and then the normals under it are wanted too.
        let is_normal = |texel| source.encoding().is_near_unit_normal(texel);
        if source.levels()[0].count_where(|texel| texel.w == 0.0 && is_normal(texel)) > 0 {
            let whole = self.resample(&filled_where(&|texel| !is_normal(texel))?, plan)?;
            let (visible, whole) = (&mut warped.levels_mut()[0], &whole.levels()[0]);
            let shown = |at| Some(visible.get(at)).filter(|it| it.w > 0.0).unwrap_or(whole.get(at));
            *visible = Texels::from_fn(visible.depth(), visible.count(), shown)?;
        }
        Ok(warped)
    }
}
