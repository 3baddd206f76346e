//! One lookup's access to a texture: wrap, region, levels, and a count of fetches.

use std::cell::Cell;

use glam::{I64Vec3, UVec2, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use crate::filter::Lookup;
use crate::filter::sampler::Settings;
use crate::reference::float_texture::{FloatTexture, WrappedTexture};
use crate::reference::footprint::{self, Mix};
use crate::texture::{Shape, cube};

/// One texture fetch of a filter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tap {
    /// UV before wrapping, then the layer, the cube's face, or W.
    pub place: Vec3,
    pub level: u32,
    /// Whether the sampler interpolates. If not, this is the centre of one texel.
    pub is_linear: bool,
}

/// Sees each tap, and may answer it in the texture's place.
pub(crate) type TapHook<'a> = &'a dyn Fn(Tap) -> Option<Vec4>;

/// How a sampler brings the share of the coarser of two levels to its precision.
#[derive(Clone, Copy)]
pub(crate) struct MipRounding {
    pub step: f32,
    pub round: fn(f32) -> f32,
}

pub(super) struct Reader<'a> {
    pub view: WrappedTexture<'a>,
    pub settings: &'a Settings,
    pub fetches: Cell<u32>,
    pub lod: Cell<f32>,
    pub hook: Option<TapHook<'a>>,
    pub mip_rounding: Option<MipRounding>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a FloatTexture, settings: &'a Settings) -> Self {
        let view = source.view(settings.wrap, settings.border);
        let (fetches, lod) = Default::default();
        Self { view, settings, fetches, lod, hook: None, mip_rounding: None }
    }

    pub fn shape(&self) -> Shape {
        self.view.source.layout.shape()
    }

    pub fn size(&self, level: u32) -> Vec3 {
        self.view.size(level).as_vec3()
    }

    /// A level's size over level 0's.
    pub fn scale(&self, level: u32) -> Vec2 {
        (self.size(level) / self.size(0)).xy()
    }

    pub fn in_texels(&self, lookup: Lookup) -> [Vec3; 2] {
        footprint::in_texels(lookup, self.view.source.layout, self.settings.lod_bias)
    }

    /// OpenGL's level of detail: that of the longer derivative.
    pub fn isotropic_lod(&self, lookup: Lookup) -> f32 {
        let [x, y] = self.in_texels(lookup).map(Vec3::length_squared);
        0.5 * x.max(y).max(1e-20).log2()
    }

    /// The squared axis that `min_lod` asks for.
    pub fn least_axis(&self) -> f32 {
        let min_lod = self.settings.min_lod;
        if min_lod > 0.0 { (2.0 * min_lod.min(20.0)).exp2() } else { 0.0 }
    }

    /// The coarsest level that may be read. A region must keep a whole texel on it.
    pub fn top_level(&self) -> f32 {
        let top = self.settings.max_lod.min(self.view.source.levels.len() as f32 - 1.0);
        let Some(region) = self.settings.region.map(Vec4::from) else { return top };
        let size = self.view.size(0).xy();
        let spare = size.to_array().map(|side| if side.is_power_of_two() { 2.0 } else { 4.0 });
        let texels = (region.zw() - region.xy()) * size.as_vec2() / Vec2::from(spare);
        top.min((texels.min_element().max(1.0).log2() + 1e-4).floor())
    }

    pub fn mix(&self, lod: f32, band: f32) -> Mix {
        self.mix_under(lod, band, self.top_level())
    }

    pub fn mix_under(&self, lod: f32, band: f32, top: f32) -> Mix {
        let mix = Mix::new(lod, band, self.settings.min_lod, top);
        self.lod.set(mix.first as f32 + mix.share);
        mix
    }

    /// Whether the level `top` is so small that a coarser one would add nothing.
    pub fn is_complete(&self, top: f32) -> bool {
        let region = self.settings.region.map(Vec4::from);
        let share = region.map_or(Vec2::ONE, |region| 0.25 * (region.zw() - region.xy()));
        (share * self.size(0).xy()).max_element() < (top + 1.0).exp2()
    }

    /// The first and last texel of a level that lie wholly inside the region.
    fn bounds(&self, level: u32) -> Option<[Vec2; 2]> {
        let region = Vec4::from(self.settings.region?);
        let size = self.size(level).xy();
        // A texel that is no whole number of level 0's reaches past its edges.
        let spill = (self.view.size(0).xy() % (1 << level)).min(UVec2::ONE).as_vec2();
        let first = (region.xy() * size - 0.01).ceil() + spill * region.xy().ceil();
        let last = (region.zw() * size + 0.01).floor() - 1.0 - spill * (1.0 - region.zw()).ceil();
        let first = first.min(size - 1.0);
        Some([first, last.max(first)])
    }

    /// The texel at `[x, y, image]`.
    pub fn texel(&self, mut texel: I64Vec3, level: u32) -> Vec4 {
        self.fetches.set(self.fetches.get() + 1);
        if let Some([first, last]) = self.bounds(level) {
            texel = texel.xy().clamp(first.as_i64vec2(), last.as_i64vec2()).extend(texel.z);
        }
        let hooked = self.hook.and_then(|hook| {
            let centre = (texel.as_vec3() + 0.5) / self.size(level);
            let place =
                if self.shape() == Shape::D3 { centre } else { centre.with_z(texel.z as f32) };
            hook(Tap { place, level, is_linear: false })
        });
        hooked.unwrap_or_else(|| self.view.fetch(texel, level))
    }

    /// One linear fetch at a flat place.
    pub fn tap(&self, mut place: Vec3, level: u32) -> Vec4 {
        self.fetches.set(self.fetches.get() + 1);
        if let Some([first, last]) = self.bounds(level) {
            let size = self.size(level).xy();
            place = place.xy().clamp((first + 0.5) / size, (last + 0.5) / size).extend(place.z);
        }
        if let Some(value) = self.hook.and_then(|hook| hook(Tap { place, level, is_linear: true }))
        {
            return value;
        }
        if self.shape() == Shape::Cube {
            place = cube::direction(place.z as u32, place.xy());
        }
        self.view.linear(place, level)
    }

    /// One tap, or the sampler's blend of two where `lod` has a fraction.
    pub fn trilinear_tap(&self, place: Vec3, lod: f32) -> Vec4 {
        let lod = self.mip_rounding.map_or(lod, |it| (it.round)(lod / it.step) * it.step);
        let finer = self.tap(place, lod as u32);
        match lod.fract() {
            0.0 => finer,
            share => finer.lerp(self.tap(place, lod as u32 + 1), share),
        }
    }
}

/// A texel's index from its whole coordinates, and the place that gives its layer or face.
pub(super) fn texel_index(whole: Vec2, place: Vec3) -> I64Vec3 {
    whole.extend(place.z.round_ties_even()).as_i64vec3()
}

/// The mean of values under their weights.
pub(super) fn weighted_mean(terms: impl Iterator<Item = (f32, Vec4)>) -> Vec4 {
    let (total, sum) = terms.fold((0.0, Vec4::ZERO), |(total, sum), (weight, value)| {
        (total + weight, sum + weight * value)
    });
    sum / total
}
