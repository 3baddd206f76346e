//! The results that a correct device may give for a lookup.
//!
//! A result passes if it lies, within a tolerance, in the range that the reference gives when the
//! lookup is moved as far as the device's precision allows. So a tie between two texels or two
//! levels may fall either way, and no value is ever excused as an outlier.

use glam::{UVec3, Vec3, Vec4};

use super::compare::{Allowed, Pair};
use crate::error::Result;
use crate::filter::registry::{Algorithm, MipMode};
use crate::filter::sampler::{NO_MAX_LOD, Settings};
use crate::filter::{Lookup, Sampler};
use crate::reference::filters::{Filtered, MipRounding, Reference};
use crate::reference::float_texture::{CubeCorner, FloatTexture};
use crate::reference::footprint;
use crate::texture::{Layout, Shape};

/// What single floats lose over a sum of many weighted texels, `exp` and `log2` included.
const ARITHMETIC: f32 = 3e-4;
/// How far rounding may move a shader's lookup: in texels, and as a share of its footprint's size.
const ROUNDING: f32 = 1e-3;
/// Anisotropic filtering is the device's own choice, so only gross faults can be told.
const ANISOTROPIC: f32 = 0.08;
/// How far a sampler's level of detail may lie from the exact one. Vulkan lets it take a
/// derivative's length as anything from the largest component to the root of 2 times the sum of
/// the components. In three dimensions that is 0.57 to 2.45 times the true length.
const LEGAL_LOD_ERROR: [f32; 2] = [-0.8, 1.3];

/// The ends of what a sampler may put past a cube's corner. Vulkan asks only that three equal texels
/// give their value, so these leave room for any blend of the three, and for extrapolation.
const EXTREME_CORNERS: [CubeCorner; 2] = [
    |[a, b, c]| 2.0 * a.min(b).min(c) - a.max(b).max(c),
    |[a, b, c]| 2.0 * a.max(b).max(c) - a.min(b).min(c),
];

/// Copies of a cube with each extreme corner, if the sampler blends its texels. Else none.
pub(super) fn with_extreme_corners(texture: &FloatTexture, sampler: &Sampler) -> Vec<FloatTexture> {
    let is_open = texture.layout.shape() == Shape::Cube
        && !matches!(sampler.get_filter().algorithm(), Algorithm::Gl(_));
    let corners = EXTREME_CORNERS.into_iter().filter(|_| is_open);
    corners.map(|cube_corner| FloatTexture { cube_corner, ..texture.clone() }).collect()
}

/// How exactly a device promises to filter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    /// Vulkan's `subTexelPrecisionBits`.
    pub subtexel_bits: u32,
    /// Vulkan's `mipmapPrecisionBits`.
    pub mip_bits: u32,
    /// The error of holding the texels and their mips in the image's format.
    pub storage: f32,
}

/// The step between fractions of so many bits. Past 12 bits, other errors are larger.
fn step(bits: u32) -> f32 {
    (-(bits.min(12) as f32)).exp2()
}

/// How much of an error in the sampler's blends reaches a filter's result.
pub(super) fn sampler_gain(algorithm: Algorithm) -> f32 {
    use Algorithm::*;
    match algorithm {
        Hardware(_) | HardwareAniso | Supersample | Aniso | Feline | Ewa | EwaFast => 1.0,
        // Its weights' magnitudes sum to more than 1.
        EwaCrisp => 1.6,
        _ => 0.0,
    }
}

/// One sampler on one texture, under a device's precision.
pub(super) struct Expected<'a> {
    reference: Reference<'a>,
    /// The same filter with no bias and no clamps, so that it can be asked for any level.
    unclamped: Reference<'a>,
    settings: Settings,
    layout: Layout,
    precision: Precision,
}

impl<'a> Expected<'a> {
    /// `texture` holds the levels that the device has.
    pub fn new(texture: &'a FloatTexture, sampler: &Sampler, precision: Precision) -> Result<Self> {
        let unclamped = sampler.clone().lod_bias(0.0).min_lod(0.0).max_lod(NO_MAX_LOD);
        Ok(Self {
            reference: Reference::new(texture, sampler)?,
            unclamped: Reference::new(texture, &unclamped)?,
            settings: sampler.settings(texture.layout.shape())?,
            layout: texture.layout,
            precision,
        })
    }

    /// How far outside the allowed range a result may lie.
    pub fn tolerance(&self) -> f32 {
        let blending = match self.settings.algorithm {
            Algorithm::HardwareAniso | Algorithm::Supersample => ANISOTROPIC,
            // The sampler's weights are rounded.
            other => sampler_gain(other) * step(self.precision.subtexel_bits),
        };
        ARITHMETIC + self.precision.storage + blending
    }

    /// Sets the device's result beside the reference's. `id` is the lookup's index. What `others`
    /// allow is as right.
    pub fn pair(&self, lookup: Lookup, id: u32, found: Vec4, others: &[Self]) -> Pair {
        let exact = self.reference.filter(lookup, id);
        let pair = Pair::exact(found, exact.value);
        // Most results are close, and need no search of the lookup's surroundings.
        if pair.error <= self.tolerance() / 4.0 {
            return pair;
        }
        let also = others.iter().map(|other| other.allowed(lookup, id));
        Pair::new(found, exact.value, also.fold(self.allowed(lookup, id), Allowed::join))
    }

    fn allowed(&self, lookup: Lookup, id: u32) -> Allowed {
        match self.settings.algorithm {
            Algorithm::Hardware(mode) => self.by_any_legal_lod(lookup, mode.mip),
            _ => self.nearby(lookup, id).map(|near| near.value).collect(),
        }
    }

    /// The reference's results for this lookup, and for those that the device may take it for.
    pub fn nearby(&self, lookup: Lookup, id: u32) -> impl Iterator<Item = Filtered> {
        let [lowest, highest] = LEGAL_LOD_ERROR;
        let (texels, scales): (f32, Vec<f32>) = match self.settings.algorithm {
            Algorithm::HardwareAniso | Algorithm::Supersample => {
                let errors = (0..=10).map(|part| lowest + (highest - lowest) * part as f32 / 10.0);
                (step(self.precision.subtexel_bits), errors.map(f32::exp2).collect())
            }
            _ => (ROUNDING, vec![1.0 - ROUNDING, 1.0, 1.0 + ROUNDING]),
        };
        let coarser_level = self.reference.filter(lookup, id).lod as u32 + 1;
        let moved = scales
            .into_iter()
            .flat_map(move |scale| self.moved(scaled(lookup, scale), coarser_level, texels));
        // Only ewa-crisp leaves a blend of two levels to the sampler.
        let count = if self.settings.algorithm == Algorithm::EwaCrisp { 4 } else { 1 };
        let rounded = |round| Some(MipRounding { step: step(self.precision.mip_bits), round });
        let roundings = [None, rounded(f32::floor), rounded(f32::round), rounded(f32::ceil)];
        moved.flat_map(move |near| {
            let roundings = roundings.into_iter().take(count);
            roundings.map(move |rounding| self.reference.filter_with(near, id, None, rounding))
        })
    }

    /// The range of an isotropic sampler's results. Between whole levels they change linearly with
    /// the level of detail, so their extremes lie at the ends of its range and at whole levels.
    fn by_any_legal_lod(&self, lookup: Lookup, mip: MipMode) -> Allowed {
        const JUST_MINIFIED: f32 = 1e-4;
        let flat = footprint::flatten(lookup, self.layout.shape());
        let [x, y] = footprint::in_texels(flat, self.layout, 0.0).map(Vec3::length);
        let unbiased = x.max(y).max(1e-10).log2();
        let at = |lod: f32| -> Allowed {
            let level = if mip == MipMode::None { 0 } else { lod.round() as u32 };
            let lookup = scaled(lookup, (lod - unbiased).exp2());
            let moved = self.moved(lookup, level, step(self.precision.subtexel_bits));
            moved.map(|near| self.unclamped.filter(near, 0).value).collect()
        };
        let on_level = |level: f32| at(level.max(JUST_MINIFIED));
        // Each of two blended levels has its own ties between texels.
        let at_end = |lod: f32| match mip == MipMode::Linear && lod > 0.0 {
            true => on_level(lod.floor()).lerp(on_level(lod.ceil()), lod.fract()),
            false => at(lod),
        };

        let Settings { lod_bias, min_lod, max_lod, .. } = self.settings;
        let snap = step(self.precision.mip_bits);
        // Everything below level 0 is magnification, and alike.
        let min_lod = if min_lod > 0.0 { min_lod } else { -1.0 };
        let [least, most] =
            LEGAL_LOD_ERROR.map(|error| (unbiased + lod_bias + error).clamp(min_lod, max_lod));
        let (least, most) = (least - snap, most + snap);
        let whole = (least.ceil().max(0.0) as i32..=most.floor() as i32).map(|it| it as f32);
        whole.map(on_level).fold(at_end(least).join(at_end(most)), Allowed::join)
    }

    /// A lookup, and its copies at the corners of a box that reaches so many texels of a level.
    fn moved(&self, lookup: Lookup, level: u32, texels: f32) -> impl Iterator<Item = Lookup> {
        let (shape, level) = (self.layout.shape(), level.min(self.layout.full_level_count() - 1));
        let size = UVec3::from(self.layout.level_size(level)).as_vec3();
        let reach = texels
            * match shape {
                Shape::Cube => Vec3::splat(2.0 * lookup.coord.abs().max_element() / size.x),
                Shape::D3 => size.recip(),
                _ => size.recip().with_z(0.0),
            };
        let corners = (0..if reach.z > 0.0 { 8 } else { 4 }).map(move |corner: u32| {
            reach * (UVec3::new(corner & 1, corner >> 1 & 1, corner >> 2).as_vec3() * 2.0 - 1.0)
        });
        let shifts = std::iter::once(Vec3::ZERO).chain(corners);
        shifts.map(move |shift| Lookup { coord: lookup.coord + shift, ..lookup }.on(shape))
    }
}

fn scaled(lookup: Lookup, scale: f32) -> Lookup {
    Lookup { ddx: lookup.ddx * scale, ddy: lookup.ddy * scale, ..lookup }
}
