//! Values beyond those of an ordinary picture: highlights, negative colour and emitted light.

use std::borrow::Cow;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::{Texels, Texture};
use crate::color::{Encoding, Kind, MIN_ALPHA};
use crate::error::Result;

/// A peak this many times the mean is a highlight, however dimly the picture is exposed.
const HIGHLIGHT_OVER_MEAN: f64 = 32.0;

impl Texture {
    /// The value above which its texels are highlights, if it has any. Keeping a sharp kernel from
    /// ringing around a highlight would add to its energy, so what lies above is not sharpened.
    pub(crate) fn highlight_level(&self) -> Option<f32> {
        if !self.depth().is_float() || self.kind == Kind::Normal {
            return None;
        }
        let light = |index| match self.levels[0].get_finite(index) {
            emitted if emitted.w <= 0.0 && self.metadata.was_premultiplied => emitted,
            _ => self.working_value(0, index),
        };
        let count = self.levels[0].count();
        let size = |index| f64::from(light(index).truncate().abs().max_element());
        let sizes = (0..count).into_par_iter().map(size).map(|size| (size, size));
        let (peak, sum) = sizes.reduce(|| (0.0, 0.0), |a, b| (a.0.max(b.0), a.1 + b.1));
        let level = (HIGHLIGHT_OVER_MEAN * sum / count as f64).clamp(1e-20, 1.0);
        (peak > level).then_some(level as f32)
    }

    /// The encoding for values filtered from this texture: [`Encoding::unbounded`] if the usual
    /// clamps would change one of its own texels.
    pub(crate) fn result_encoding(&self) -> Encoding {
        let is_outside = |index| {
            let value = self.working_value(0, index);
            let (color, alpha) = (value.truncate(), value.w);
            let is_emitted = alpha <= MIN_ALPHA && color.max_element() > MIN_ALPHA;
            color.min_element() < 0.0 || alpha > 1.0 || is_emitted
        };
        let can_be = self.kind == Kind::Color && (self.depth().is_float() || self.premultiplied);
        let unbounded = can_be && (0..self.levels[0].count()).into_par_iter().any(is_outside);
        Encoding { unbounded, ..self.encoding() }
    }

    /// A premultiplied copy, if the file had what filtering with straight alpha would drop:
    /// emitted light, or an alpha above 1.
    pub(crate) fn premultiplied_if_emitting(&self) -> Result<Option<Self>> {
        let is_lost =
            |texel: Vec4| texel.w > 1.0 || texel.w <= MIN_ALPHA && texel.truncate() != Vec3::ZERO;
        let can_emit = self.metadata.was_premultiplied && self.depth().is_float();
        let is_straight = self.kind == Kind::Color && !self.premultiplied;
        if !can_emit || !is_straight || self.levels[0].count_where(is_lost) == 0 {
            return Ok(None);
        }
        let unweighted = Encoding { kind: Kind::Data, ..self.encoding() };
        let multiplied = |level: u32, index| match self.levels[level as usize].get_finite(index) {
            texel if texel.w <= 0.0 => texel,
            _ => unweighted.encode(self.working_value(level, index)),
        };
        Ok(Some(self.with_texels(multiplied)?.with_premultiplied_alpha(true)))
    }

    /// The texture as it is filtered: see [`Self::premultiplied_if_emitting`].
    pub(crate) fn with_emitted_light(&self) -> Result<Cow<'_, Self>> {
        Ok(self.premultiplied_if_emitting()?.map_or(Cow::Borrowed(self), Cow::Owned))
    }

    /// The inverse of [`Self::premultiplied_if_emitting`].
    pub(crate) fn unpremultiplied(&self) -> Result<Self> {
        let encoding = Encoding { unbounded: true, ..self.encoding() };
        let straight = |level, index| encoding.encode(self.working_value(level, index));
        Ok(self.with_texels(straight)?.with_premultiplied_alpha(false))
    }

    pub(crate) fn with_texels(&self, texel: impl Fn(u32, usize) -> Vec4 + Sync) -> Result<Self> {
        let level = |(level, own): (u32, &Texels)| {
            Texels::from_fn(own.depth(), own.count(), |index| texel(level, index))
        };
        let levels = (0..).zip(&self.levels).map(level).collect::<Result<_>>()?;
        Ok(Self::new(self.layout, levels)?.tagged_like(self))
    }
}
