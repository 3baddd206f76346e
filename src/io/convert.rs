//! Changes of depth, channels, transfer function and alpha, between a file and a texture.

use std::borrow::Cow;

use glam::{Vec4, Vec4Swizzles};

use crate::color::{ColorSpace, linear_to_srgb, map_rgb, pack_normal, srgb_to_linear};
use crate::error::Result;
use crate::texture::{Depth, Texels};

pub(super) const HALF_MAX: f32 = 65_504.0;

/// What happens to each value on its way into a file.
#[derive(Clone, Copy)]
pub(super) struct Conversion {
    pub depth: Depth,
    /// The space to convert to, from the other one.
    pub transfer: Option<ColorSpace>,
    pub premultiply: bool,
    /// Whether the result is sRGB-encoded, so that it is premultiplied by way of its light.
    pub is_srgb: bool,
    /// Whether colour at an alpha of zero is emitted light, such as a flame's, which
    /// premultiplying must keep.
    pub keep_emission: bool,
    /// Whether vectors are taken from -1..1 to 0..1, for a format without negative values.
    pub pack_normals: bool,
}

impl Conversion {
    /// Borrows the texels when nothing changes.
    pub fn apply(self, texels: &Texels) -> Result<Cow<'_, Texels>> {
        let changes_values = self.transfer.is_some() || self.premultiply || self.pack_normals;
        if self.depth == texels.depth() && !changes_values {
            return Ok(Cow::Borrowed(texels));
        }
        let converted = Texels::from_fn(self.depth, texels.count(), |index| {
            let value = match self.transfer {
                Some(ColorSpace::Srgb) => map_rgb(texels.get(index), linear_to_srgb),
                Some(ColorSpace::Linear) => texels.get_linearised(index),
                None if self.pack_normals => pack_normal(texels.get(index)),
                None => texels.get(index),
            };
            let emits = self.keep_emission && value.w == 0.0;
            match self.is_srgb {
                _ if !self.premultiply || emits || value.w == 1.0 => value,
                true => map_rgb(value, |c| linear_to_srgb(srgb_to_linear(c) * value.w)),
                false => map_rgb(value, |c| c * value.w),
            }
        });
        converted.map(Cow::Owned)
    }
}

/// Gives levels straight alpha. Halves that the division would overflow become single floats.
pub(super) fn unpremultiply(levels: Vec<Texels>, srgb: bool) -> Result<Vec<Texels>> {
    if levels.iter().all(Texels::is_opaque) {
        return Ok(levels);
    }
    let straight = |value: Vec4| match srgb {
        _ if value.w <= 0.0 || !value.is_finite() => value,
        true => map_rgb(value, |c| linear_to_srgb(srgb_to_linear(c) / value.w)),
        false => map_rgb(value, |c| c / value.w),
    };
    let overflows =
        |value: Vec4| value.is_finite() && straight(value).abs().max_element() > HALF_MAX;
    let widen = levels[0].depth() == Depth::F16
        && levels.iter().any(|level| level.count_where(overflows) > 0);
    map_levels(levels, widen.then_some(Depth::F32), straight)
}

pub(super) fn map_levels(
    levels: Vec<Texels>,
    new_depth: Option<Depth>,
    change: impl Fn(Vec4) -> Vec4 + Sync,
) -> Result<Vec<Texels>> {
    let map = |level: Texels| {
        let depth = new_depth.unwrap_or(level.depth());
        Texels::from_fn(depth, level.count(), |index| change(level.get(index)))
    };
    levels.into_iter().map(map).collect()
}

/// Gives a vector the outward third component that makes its length 1.
pub(super) fn complete_vector(vector: Vec4) -> Vec4 {
    vector.with_z((1.0 - vector.xy().length_squared()).max(0.0).sqrt())
}

/// Like [`complete_vector`], for a normal that is packed into 0..1.
pub(super) fn complete_packed_normal(packed: Vec4) -> Vec4 {
    packed.with_z(complete_vector(packed * 2.0 - 1.0).z * 0.5 + 0.5)
}

/// Whether normals in two channels are stored as they are. Packed ones are never negative, and
/// unpack to the inside of the unit circle.
pub(super) fn holds_vectors(level: &Texels) -> bool {
    let is_not_packed =
        |value: Vec4| value.xy().min_element() < 0.0 || (value.xy() * 2.0 - 1.0).length() > 1.2;
    level.depth().is_float() && level.count_where(is_not_packed) > 0
}

/// Lets `decode` write grey, grey and alpha, RGB or RGBA into the front of an RGBA buffer, and
/// spreads it out in place, so that a picture is never held twice.
pub(super) fn decode_as_rgba(
    depth: Depth,
    count: usize,
    channels: usize,
    decode: impl FnOnce(&mut [u8]) -> Result<()>,
) -> Result<Texels> {
    const RUN: usize = 4096;
    let (packed_bytes, rgba_bytes) = (channels * depth.texel_bytes() / 4, depth.texel_bytes());
    let mut texels = Texels::zeroed(depth, count)?;
    let bytes = texels.bytes_mut();
    decode(&mut bytes[..count * packed_bytes])?;
    // From the end, so that no run overwrites one that is still to come.
    for start in (0..count).step_by(RUN).rev().filter(|_| channels < 4) {
        let end = count.min(start + RUN);
        let run = bytes[start * packed_bytes..end * packed_bytes].to_vec();
        widen_to_rgba(&run, depth, channels, &mut bytes[start * rgba_bytes..end * rgba_bytes]);
    }
    Ok(texels)
}

/// Fills `rgba` from the first texels of `packed`: grey, grey and alpha, RGB or RGBA at one depth.
pub(super) fn widen_to_rgba(packed: &[u8], depth: Depth, channels: usize, rgba: &mut [u8]) {
    fn widen<const SIZE: usize>(packed: &[u8], channels: usize, one: [u8; SIZE], rgba: &mut [u8]) {
        let (packed, rgba) = (packed.as_chunks::<SIZE>().0, rgba.as_chunks_mut::<SIZE>().0);
        match channels {
            1 => widen_with(packed, rgba, |[y]| [y, y, y, one]),
            2 => widen_with(packed, rgba, |[y, a]| [y, y, y, a]),
            3 => widen_with(packed, rgba, |[r, g, b]| [r, g, b, one]),
            _ => rgba.copy_from_slice(&packed[..rgba.len()]),
        }
    }
    fn widen_with<T: Copy, const N: usize>(
        packed: &[T],
        rgba: &mut [T],
        f: impl Fn([T; N]) -> [T; 4],
    ) {
        for (out, &texel) in rgba.as_chunks_mut().0.iter_mut().zip(packed.as_chunks().0) {
            *out = f(texel);
        }
    }
    match depth {
        Depth::U8 => widen(packed, channels, [u8::MAX], rgba),
        Depth::U16 => widen(packed, channels, u16::MAX.to_ne_bytes(), rgba),
        Depth::F16 => widen(packed, channels, half::f16::ONE.to_ne_bytes(), rgba),
        Depth::F32 => widen(packed, channels, 1_f32.to_ne_bytes(), rgba),
    }
}
