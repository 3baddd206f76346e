//! Changes of depth, channels, transfer function and alpha, between a file and a texture.

use std::borrow::Cow;
use std::path::Path;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use crate::color::{ColorSpace, linear_to_srgb, map_rgb, srgb_to_linear};
use crate::error::Result;
use crate::texture::{Depth, Texels};

pub(super) const HALF_MAX: f32 = 65_504.0;

pub(super) fn count_where(texels: &Texels, test: impl Fn(Vec4) -> bool + Sync) -> usize {
    (0..texels.count()).into_par_iter().filter(|&index| test(texels.get(index))).count()
}

/// What happens to each value on its way into a file.
#[derive(Clone, Copy)]
pub(super) struct Conversion {
    pub depth: Depth,
    /// The space to convert to, from the other one.
    pub transfer: Option<ColorSpace>,
    pub premultiply: bool,
    /// Whether colour with no alpha is light, such as a flame's, that premultiplying must keep.
    pub keep_glow: bool,
}

impl Conversion {
    /// Borrows the texels when nothing changes.
    pub fn apply(self, texels: &Texels) -> Result<Cow<'_, Texels>> {
        if self.depth == texels.depth() && self.transfer.is_none() && !self.premultiply {
            return Ok(Cow::Borrowed(texels));
        }
        let converted = Texels::from_fn(self.depth, texels.count(), |index| {
            let value = match self.transfer {
                Some(ColorSpace::Srgb) => map_rgb(texels.get(index), linear_to_srgb),
                Some(ColorSpace::Linear) => texels.get_linearised(index),
                None => texels.get(index),
            };
            let glows = self.keep_glow && value.w == 0.0;
            if self.premultiply && !glows { map_rgb(value, |c| c * value.w) } else { value }
        });
        converted.map(Cow::Owned)
    }
}

/// Gives levels straight alpha. Halves that the division would overflow become single floats.
pub(super) fn unpremultiply(levels: Vec<Texels>, srgb: bool, path: &Path) -> Result<Vec<Texels>> {
    if levels.iter().all(Texels::is_opaque) {
        return Ok(levels);
    }
    let straight = |value: Vec4| match srgb {
        _ if value.w <= 0.0 || !value.is_finite() => value,
        true => map_rgb(value, |c| linear_to_srgb(srgb_to_linear(c) / value.w)),
        false => map_rgb(value, |c| c / value.w),
    };
    let glowing = count_where(&levels[0], |value| value.w == 0.0 && value.truncate() != Vec3::ZERO);
    if glowing > 0 {
        log::warn!(
            "{}: {glowing} texel(s) have colour but no alpha, and filter as transparent; \
             --kind data keeps the channels apart",
            path.display()
        );
    }
    let overflows =
        |value: Vec4| value.is_finite() && straight(value).abs().max_element() > HALF_MAX;
    let widen = levels[0].depth() == Depth::F16
        && levels.iter().any(|level| count_where(level, overflows) > 0);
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

/// Gives a stored normal the outward third component that makes it a unit vector.
pub(super) fn complete_normal(stored: Vec4) -> Vec4 {
    let tilt = stored.truncate().truncate() * 2.0 - 1.0;
    stored.with_z(0.5 + 0.5 * (1.0 - tilt.length_squared()).max(0.0).sqrt())
}

/// Lets `decode` write grey, grey and alpha, RGB or RGBA into the front of an RGBA buffer, and
/// spreads it out in place, so that a picture is never held twice.
pub(super) fn decode_as_rgba(
    depth: Depth,
    count: usize,
    channels: usize,
    decode: impl FnOnce(&mut [u8]) -> Result<()>,
) -> Result<Texels> {
    fn spread<T: Copy>(values: &mut [T], channels: usize, one: T) {
        match channels {
            1 => spread_with(values, |[y]| [y, y, y, one]),
            2 => spread_with(values, |[y, a]| [y, y, y, a]),
            3 => spread_with(values, |[r, g, b]| [r, g, b, one]),
            _ => {}
        }
    }
    fn spread_with<T: Copy, const N: usize>(values: &mut [T], rgba: impl Fn([T; N]) -> [T; 4]) {
        for index in (0..values.len() / 4).rev() {
            let packed = values.as_chunks::<N>().0[index];
            values.as_chunks_mut::<4>().0[index] = rgba(packed);
        }
    }
    let mut texels = Texels::zeroed(depth, count)?;
    decode(&mut texels.bytes_mut()[..count * channels * depth.texel_bytes() / 4])?;
    match &mut texels {
        Texels::U8(values) => spread(values, channels, u8::MAX),
        Texels::U16(values) => spread(values, channels, u16::MAX),
        Texels::F16(values) => spread(values, channels, half::f16::ONE),
        Texels::F32(values) => spread(values, channels, 1.0),
    }
    Ok(texels)
}

/// Replaces `out` with the first `channels` channels of each RGBA texel. Two channels are padded
/// to three, since picture files take two for grey and alpha.
pub(super) fn pack_channels(rgba: &[u8], depth: Depth, channels: usize, out: &mut Vec<u8>) {
    let size = depth.texel_bytes() / 4;
    out.clear();
    match (channels, size) {
        (4, _) => out.extend_from_slice(rgba),
        (3, 1) => {
            out.resize(rgba.len() / 4 * 3, 0);
            for (rgb, &[r, g, b, _]) in out.as_chunks_mut().0.iter_mut().zip(rgba.as_chunks().0) {
                *rgb = [r, g, b];
            }
        }
        _ => {
            for texel in rgba.chunks_exact(4 * size) {
                out.extend_from_slice(&texel[..channels * size]);
                if channels == 2 {
                    out.resize(out.len() + size, 0);
                }
            }
        }
    }
}
