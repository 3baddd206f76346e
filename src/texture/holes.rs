//! Holes: texels that hold no measurement, and so must never be averaged into one.

use glam::{BVec4A, IVec3, UVec3, Vec4};

use super::{Depth, Shape, Texels, Texture, texel_index, texel_position};
use crate::color::Kind;
use crate::error::Result;

/// Tells, from a stored texel, which of its channels are missing.
pub(crate) type IsMissing<'a> = &'a (dyn Fn(Vec4) -> BVec4A + Sync);

/// A texture with holes, as two that have none. Filter both alike, then [`Self::mark`] the result.
pub(crate) struct Holes {
    pub filled: Texture,
    /// Data that is 1 in each channel that is missing.
    pub mask: Texture,
    /// What stands in a hole.
    pub marker: f32,
}

impl Holes {
    /// A hole is a NaN, an infinity, or the file's value for "no data". `None` if there is none.
    pub fn of(texture: &Texture) -> Result<Option<Self>> {
        let (no_data, is_float) = (texture.metadata.no_data, texture.depth().is_float());
        if no_data.is_none() && texture.is_finite() {
            return Ok(None);
        }
        let is_missing = |texel: Vec4| {
            let marked = texel.cmpeq(Vec4::splat(no_data.unwrap_or(f32::NAN)));
            // In a picture, one channel may be black without being a hole.
            let in_color = is_float || marked.bitmask() & 0b111 == 0b111;
            let in_alpha = is_float && no_data != Some(1.0);
            !texel.is_finite_mask() | marked & BVec4A::new(in_color, in_color, in_color, in_alpha)
        };
        let levels = texture.levels().iter();
        let mut texels = levels.flat_map(|level| (0..level.count()).map(|at| level.get(at)));
        let Some(first) = texels.find(|&texel| is_missing(texel).any()) else {
            return Ok(None);
        };
        let marker = first[is_missing(first).bitmask().trailing_zeros() as usize];
        let mask_of = |level: &Texels| {
            let share = |at| Vec4::select(is_missing(level.get(at)), Vec4::ONE, Vec4::ZERO);
            Texels::from_fn(Depth::U8, level.count(), share)
        };
        let masks = texture.levels().iter().map(mask_of).collect::<Result<_>>()?;
        let mut mask = Texture::new(texture.layout(), masks)?.with_kind(Kind::Data);
        mask.metadata.sphere_part = texture.metadata.sphere_part;
        let filled = texture.filled(&is_missing)?;
        Ok(Some(Self { filled, mask, marker: no_data.unwrap_or(marker) }))
    }

    /// Makes a hole of whatever was filtered mostly from holes. A tie stays data.
    pub fn mark(texels: &mut Texels, mask: &Texels, marker: f32) -> Result<()> {
        let is_hole = |index| mask.get(index).cmpgt(Vec4::splat(0.51));
        let marked = |index| Vec4::select(is_hole(index), Vec4::splat(marker), texels.get(index));
        *texels = Texels::from_fn(texels.depth(), texels.count(), marked)?;
        Ok(())
    }
}

impl Texture {
    /// A copy in which each missing value is the mean of the nearest that are known.
    pub(crate) fn filled(&self, is_missing: IsMissing<'_>) -> Result<Self> {
        let layout = self.layout();
        // Layers and faces do not touch.
        let reach = UVec3::new(1, 1, (layout.shape() == Shape::D3).into());
        let level = |(level, own): (u32, &Texels)| {
            let size = UVec3::from(layout.level_size(level)).with_z(layout.image_count(level));
            let known = |at| Vec4::select(is_missing(own.get(at)), Vec4::NAN, own.get(at));
            Grid { size, reach, texel: &known }.filled(own.depth())
        };
        let levels = (0..).zip(self.levels()).map(level).collect::<Result<_>>()?;
        Ok(Self::new(layout, levels)?.tagged_like(self))
    }
}

/// Texels in which a NaN stands for a missing value.
struct Grid<'a> {
    size: UVec3,
    /// 1 on each axis along which texels are neighbours.
    reach: UVec3,
    texel: &'a (dyn Fn(usize) -> Vec4 + Sync),
}

impl Grid<'_> {
    /// A missing value comes from the texels that touch it, or else from a grid half the size,
    /// which is filled in the same way. Where nothing at all is known, it is 0.
    fn filled(&self, depth: Depth) -> Result<Texels> {
        let Self { size, reach, texel } = *self;
        let count = |size: UVec3| size.as_usizevec3().element_product();
        let half = (size + reach) >> reach;
        let coarser = if half == size {
            Texels::zeroed(Depth::F32, count(half))?
        } else {
            let corner = |index| (texel_position(half, index) << reach).as_ivec3();
            let mean = |index| self.mean(corner(index), corner(index) + reach.as_ivec3());
            let halved = Texels::from_fn(Depth::F32, count(half), mean)?;
            match halved.is_finite() {
                true => halved,
                false => {
                    Grid { size: half, reach, texel: &|at| halved.get(at) }.filled(Depth::F32)?
                }
            }
        };
        Texels::from_fn(depth, count(size), |index| {
            let or = |value: Vec4, other| Vec4::select(value.is_nan_mask(), other, value);
            let own = texel(index);
            if !own.is_nan() {
                return own;
            }
            let at = texel_position(size, index);
            let near = self.mean(at.as_ivec3() - reach.as_ivec3(), (at + reach).as_ivec3());
            or(or(own, near), coarser.get(texel_index(half, at >> reach)))
        })
    }

    /// The mean of the known values from one corner to the other.
    fn mean(&self, low: IVec3, high: IVec3) -> Vec4 {
        let (low, high) = (low.max(IVec3::ZERO).as_uvec3(), high.as_uvec3().min(self.size - 1));
        let (mut sum, mut count) = (Vec4::ZERO, Vec4::ZERO);
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                for x in low.x..=high.x {
                    let value = (self.texel)(texel_index(self.size, UVec3::new(x, y, z)));
                    sum += Vec4::select(value.is_nan_mask(), Vec4::ZERO, value);
                    count += Vec4::select(value.is_nan_mask(), Vec4::ZERO, Vec4::ONE);
                }
            }
        }
        sum / count
    }
}
