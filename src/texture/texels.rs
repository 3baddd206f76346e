//! RGBA texels at one of four depths.

use std::ops::Range;

use glam::Vec4;
use half::f16;
use rayon::prelude::*;

use super::runs::{FillRun, RUN_LENGTH, by_runs};
use crate::color::{SRGB8_TO_LINEAR, map_rgb, srgb_to_linear};
use crate::error::{Error, Result};
use crate::names::named_enum;

named_enum! {
    /// The type of each channel.
    pub enum Depth: "depth" {
        /// 8 bits, standing for 0 to 1.
        U8 = "u8",
        /// 16 bits, standing for 0 to 1.
        U16 = "u16",
        /// Half floats.
        F16 = "f16",
        /// Single floats.
        F32 = "f32",
    }
}

impl Depth {
    pub(crate) fn texel_bytes(self) -> usize {
        match self {
            Self::U8 => 4,
            Self::U16 | Self::F16 => 8,
            Self::F32 => 16,
        }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32)
    }
}

/// One level's texels: four channels each, row after row, image after image.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub enum Texels {
    /// 8 bits a channel.
    U8(Vec<u8>),
    /// 16 bits a channel.
    U16(Vec<u16>),
    /// Half floats.
    F16(Vec<f16>),
    /// Single floats.
    F32(Vec<f32>),
}

/// One channel of a stored texel.
trait Channel: bytemuck::Pod + Send + Sync {
    fn to_float(self) -> f32;
    fn from_float(value: f32) -> Self;
}

impl Channel for u8 {
    #[inline]
    fn to_float(self) -> f32 {
        f32::from(self) / 255.0
    }
    #[inline]
    fn from_float(value: f32) -> Self {
        (value * 255.0 + 0.5) as u8
    }
}

impl Channel for u16 {
    #[inline]
    fn to_float(self) -> f32 {
        f32::from(self) / 65535.0
    }
    #[inline]
    fn from_float(value: f32) -> Self {
        (value * 65535.0 + 0.5) as u16
    }
}

impl Channel for f16 {
    #[inline]
    fn to_float(self) -> f32 {
        self.to_f32()
    }
    #[inline]
    fn from_float(value: f32) -> Self {
        f16::from_f32(value.clamp(f16::MIN.to_f32(), f16::MAX.to_f32()))
    }
}

impl Channel for f32 {
    #[inline]
    fn to_float(self) -> f32 {
        self
    }
    #[inline]
    fn from_float(value: f32) -> Self {
        value
    }
}

/// Runs `$body` on the vector inside, whatever its channel type.
macro_rules! with_channels {
    ($texels:expr, $channels:ident => $body:expr) => {
        match $texels {
            Texels::U8($channels) => $body,
            Texels::U16($channels) => $body,
            Texels::F16($channels) => $body,
            Texels::F32($channels) => $body,
        }
    };
}

impl Texels {
    /// `count` transparent black texels, or a typed error if memory is short.
    pub(crate) fn zeroed(depth: Depth, count: usize) -> Result<Self> {
        fn channels<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>> {
            bytemuck::allocation::try_zeroed_vec(count * 4)
                .map_err(|()| Error::OutOfMemory(format!("hold {count} texels")))
        }
        Ok(match depth {
            Depth::U8 => Self::U8(channels(count)?),
            Depth::U16 => Self::U16(channels(count)?),
            Depth::F16 => Self::F16(channels(count)?),
            Depth::F32 => Self::F32(channels(count)?),
        })
    }

    /// Computes each texel from its index, on all cores. Values saturate at the depth's range.
    pub(crate) fn from_fn(
        depth: Depth,
        count: usize,
        texel: impl Fn(usize) -> Vec4 + Sync,
    ) -> Result<Self> {
        Self::from_runs(depth, count, &by_runs(texel))
    }

    pub(super) fn from_runs(depth: Depth, count: usize, fill: &FillRun) -> Result<Self> {
        let mut texels = Self::zeroed(depth, count)?;
        with_channels!(&mut texels, channels => {
            channels.par_chunks_mut(4 * RUN_LENGTH).enumerate().for_each(|(run, stored)| {
                let values = &mut [Vec4::ZERO; RUN_LENGTH][..stored.len() / 4];
                fill(run * RUN_LENGTH, values);
                for (out, &value) in stored.iter_mut().zip(bytemuck::cast_slice(values)) {
                    *out = Channel::from_float(value);
                }
            });
        });
        Ok(texels)
    }

    /// The type of each channel.
    pub fn depth(&self) -> Depth {
        match self {
            Self::U8(_) => Depth::U8,
            Self::U16(_) => Depth::U16,
            Self::F16(_) => Depth::F16,
            Self::F32(_) => Depth::F32,
        }
    }

    /// The channels as bytes, in the host's byte order.
    pub fn bytes(&self) -> &[u8] {
        with_channels!(self, channels => bytemuck::cast_slice(channels))
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        with_channels!(self, channels => bytemuck::cast_slice_mut(channels))
    }

    pub(crate) fn channel_count(&self) -> usize {
        with_channels!(self, channels => channels.len())
    }

    pub(crate) fn count(&self) -> usize {
        self.channel_count() / 4
    }

    /// A texel as stored, integers scaled to 0..1.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Vec4 {
        with_channels!(self, channels => {
            Vec4::from(channels.as_chunks::<4>().0[index].map(Channel::to_float))
        })
    }

    /// Like [`Self::get`], with the colour taken from sRGB to linear light.
    #[inline]
    pub(crate) fn get_linearised(&self, index: usize) -> Vec4 {
        let Self::U8(codes) = self else { return map_rgb(self.get(index), srgb_to_linear) };
        let [r, g, b, a] = codes.as_chunks::<4>().0[index];
        let [r, g, b] = [r, g, b].map(|code| SRGB8_TO_LINEAR[usize::from(code)]);
        Vec4::new(r, g, b, a.to_float())
    }

    /// Stores a texel. Values saturate at the depth's range.
    pub(crate) fn set(&mut self, index: usize, value: Vec4) {
        with_channels!(self, channels => {
            channels.as_chunks_mut::<4>().0[index] = value.to_array().map(Channel::from_float)
        })
    }

    /// The same values at another depth.
    pub(crate) fn at_depth(self, depth: Depth) -> Result<Self> {
        if self.depth() == depth {
            return Ok(self);
        }
        Self::from_fn(depth, self.count(), |index| self.get(index))
    }

    /// Like [`Self::get`], with 0 for a NaN or an infinity.
    #[inline]
    pub(crate) fn get_finite(&self, index: usize) -> Vec4 {
        let stored = self.get(index);
        Vec4::select(stored.is_finite_mask(), stored, Vec4::ZERO)
    }

    /// A copy of some texels.
    pub(crate) fn slice(&self, range: Range<usize>) -> Result<Self> {
        let size = self.depth().texel_bytes();
        let mut part = Self::zeroed(self.depth(), range.len())?;
        part.bytes_mut().copy_from_slice(&self.bytes()[range.start * size..range.end * size]);
        Ok(part)
    }

    /// A copy of a rectangle of an image whose rows are `width` texels long.
    pub(crate) fn crop(&self, width: u32, corner: [u32; 2], size: [u32; 2]) -> Result<Self> {
        let bytes = |texels: u32| texels as usize * self.depth().texel_bytes();
        let mut part = Self::zeroed(self.depth(), (size[0] * size[1]) as usize)?;
        let rows = self.bytes().chunks(bytes(width)).skip(corner[1] as usize);
        for (out, row) in part.bytes_mut().chunks_mut(bytes(size[0])).zip(rows) {
            out.copy_from_slice(&row[bytes(corner[0])..][..out.len()]);
        }
        Ok(part)
    }

    /// Reverses the order of the columns, the rows and the slices, each where `axes` says so.
    /// `size` is the width, height and depth of the level.
    pub(crate) fn flip(&mut self, size: [u32; 3], axes: [bool; 3]) {
        let mut item = self.depth().texel_bytes();
        for (count, flips) in size.into_iter().map(|side| side as usize).zip(axes) {
            if flips {
                self.bytes_mut().par_chunks_exact_mut(item * count).for_each(|run| {
                    let (front, back) = run.split_at_mut(count / 2 * item);
                    let pairs = front.chunks_exact_mut(item).zip(back.rchunks_exact_mut(item));
                    pairs.for_each(|(a, b)| a.swap_with_slice(b));
                });
            }
            item *= count;
        }
    }

    /// How many texels pass a test.
    pub(crate) fn count_where(&self, test: impl Fn(Vec4) -> bool + Sync) -> usize {
        (0..self.count()).into_par_iter().filter(|&index| test(self.get(index))).count()
    }

    pub(crate) fn is_opaque(&self) -> bool {
        fn opaque<T: Channel + PartialEq>(run: &[[T; 4]]) -> bool {
            let one = T::from_float(1.0);
            run.iter().fold(true, |all, texel| all & (texel[3] == one))
        }
        with_channels!(self, channels => channels.as_chunks().0.par_chunks(1 << 16).all(opaque))
    }

    /// Whether each texel has one value in red, green and blue.
    pub(crate) fn is_grey(&self) -> bool {
        fn grey<T: Channel>(run: &[[T; 4]]) -> bool {
            let same = |a: &T, b: &T| bytemuck::bytes_of(a) == bytemuck::bytes_of(b);
            run.iter().fold(true, |all, [r, g, b, _]| all & same(r, g) & same(r, b))
        }
        with_channels!(self, channels => channels.as_chunks().0.par_chunks(1 << 16).all(grey))
    }

    pub(crate) fn is_finite(&self) -> bool {
        fn finite<T: Copy + Sync>(channels: &[T], test: impl Fn(T) -> bool + Sync) -> bool {
            channels.par_chunks(1 << 16).all(|run| run.iter().fold(true, |all, &it| all & test(it)))
        }
        match self {
            Self::F16(channels) => finite(channels, f16::is_finite),
            Self::F32(channels) => finite(channels, f32::is_finite),
            Self::U8(_) | Self::U16(_) => true,
        }
    }

    /// How many texels hold a NaN or an infinity.
    pub(crate) fn non_finite_count(&self) -> usize {
        if self.is_finite() {
            return 0;
        }
        self.count_where(|value| !value.is_finite())
    }
}

impl std::fmt::Debug for Texels {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} texels of {}", self.count(), self.depth())
    }
}
