//! The device's values against the range that the reference allows.

use glam::Vec4;

use super::outcome::{Status, Verdict};
use crate::error::Result;
use crate::texture::{Depth, Layout, Texture};

/// Pixels of a difference picture for each value, while a panel stays within the width below.
const MAX_ZOOM: u32 = 6;
const MAX_PANEL_WIDTH: u32 = 1024;

/// One value of the device's, beside the reference's.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub found: Vec4,
    pub wanted: Vec4,
    /// How far `found` lies outside the range that is allowed.
    pub error: f32,
}

impl Pair {
    /// `allowed` holds the results that are as right as `wanted`.
    pub fn new(found: Vec4, wanted: Vec4, allowed: Allowed) -> Self {
        let (low, high) = (allowed.low.min(wanted), allowed.high.max(wanted));
        let outside = (low - found).max(found - high).max_element().max(0.0);
        let error = if found.is_finite() && wanted.is_finite() { outside } else { f32::INFINITY };
        Self { found, wanted, error }
    }

    /// Where only one result is right.
    pub fn exact(found: Vec4, wanted: Vec4) -> Self {
        Self::new(found, wanted, Allowed { low: wanted, high: wanted })
    }
}

/// A range for each channel. Values collect into the smallest that holds them all.
#[derive(Clone, Copy)]
pub(super) struct Allowed {
    low: Vec4,
    high: Vec4,
}

impl Allowed {
    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The range of a blend of one value from each.
    pub fn lerp(self, other: Self, share: f32) -> Self {
        Self { low: self.low.lerp(other.low, share), high: self.high.lerp(other.high, share) }
    }
}

impl FromIterator<Vec4> for Allowed {
    fn from_iter<I: IntoIterator<Item = Vec4>>(values: I) -> Self {
        let empty = Self { low: Vec4::INFINITY, high: Vec4::NEG_INFINITY };
        values.into_iter().map(|value| Self { low: value, high: value }).fold(empty, Self::join)
    }
}

pub(super) struct ValuePairs {
    /// Rows of `width`.
    pub pairs: Vec<Pair>,
    pub width: u32,
    pub tolerance: f32,
    /// How many times over a sampler's error in blending half floats can reach a value.
    pub half_float_blends: f32,
}

impl ValuePairs {
    pub fn verdict(&self, factor: f32) -> Result<Verdict> {
        let tolerance = self.tolerance * factor;
        let worst = self.pairs.iter().zip(0..).max_by(|a, b| a.0.error.total_cmp(&b.0.error));
        let Some((Pair { found, wanted, error }, index)) = worst else {
            return Ok(Verdict::new(Status::Failed, "the device gave no value"));
        };
        let summary = format!("largest error {error:.2e}, tolerance {tolerance:.2e}");
        if *error <= tolerance {
            return Ok(Verdict::new(Status::Passed, summary));
        }
        let wrong = self.pairs.iter().filter(|pair| pair.error > tolerance).count();
        let detail = format!(
            "{wrong} of {} values differ; {summary}; at {},{} the device gave {found:.4} for {wanted:.4}",
            self.pairs.len(),
            index % self.width,
            index / self.width
        );
        Ok(Verdict { status: Status::Failed, detail, difference: Some(self.picture(tolerance)?) })
    }

    /// The device's colours, the reference's, and the error: grey within tolerance, then red.
    fn picture(&self, tolerance: f32) -> Result<Texture> {
        let (panel, rows) = (self.width + 1, (self.pairs.len() as u32).div_ceil(self.width));
        let zoom = (MAX_PANEL_WIDTH / panel).clamp(1, MAX_ZOOM);
        let layout = Layout::d2((3 * panel - 1) * zoom, rows * zoom)?;
        Texture::from_fn(layout, Depth::U8, |[x, y, _]| {
            let (which, x, y) = (x / zoom / panel, x / zoom % panel, y / zoom);
            let pair = self.pairs.get((y * self.width + x) as usize).filter(|_| x < self.width);
            let color = pair.map_or(Vec4::ONE, |pair| match which {
                0 => pair.found,
                1 => pair.wanted,
                _ if pair.error > tolerance => Vec4::X,
                _ => Vec4::splat(0.6 * pair.error / tolerance.max(f32::MIN_POSITIVE)),
            });
            color.with_w(1.0).into()
        })
    }
}

/// The step between values near 1 that a depth can store. sRGB codes are further apart in light.
pub(super) fn quantum(depth: Depth, srgb: bool) -> f32 {
    let step = match depth {
        Depth::U8 => 1.0 / 255.0,
        Depth::U16 => 1.0 / 65535.0,
        Depth::F16 => 1.0 / 2048.0,
        Depth::F32 => f32::EPSILON,
    };
    if srgb { 2.28 * step } else { step }
}
