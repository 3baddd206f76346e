//! Four channels on a grid, and separable convolution.

use glam::Vec4;
use rayon::prelude::*;

/// Rows from the top. The measures put a different quantity in each channel, so that one
/// convolution does the work of four.
#[derive(Clone)]
pub(crate) struct Grid {
    pub width: usize,
    pub values: Vec<Vec4>,
}

impl Grid {
    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn map(&self, change: impl Fn(Vec4) -> Vec4 + Sync) -> Self {
        Self { width: self.width, values: self.values.par_iter().map(|&v| change(v)).collect() }
    }

    pub fn zip(&self, other: &Self, join: impl Fn(Vec4, Vec4) -> Vec4 + Sync) -> Self {
        let pairs = self.values.par_iter().zip(&other.values);
        Self { width: self.width, values: pairs.map(|(&a, &b)| join(a, b)).collect() }
    }

    /// Weighs each value's neighbours by centred kernels of odd length. The edges run on.
    pub fn convolve(&self, across: &[Vec4], down: &[Vec4]) -> Self {
        let (width, last_row) = (self.width, self.height() - 1);
        let margin = across.len() / 2;
        let mut values = vec![Vec4::ZERO; self.values.len()];
        values.par_chunks_mut(width).enumerate().for_each(|(y, out)| {
            let mut line = vec![Vec4::ZERO; width + 2 * margin];
            for (tap, &weight) in down.iter().enumerate() {
                let row = (y + tap).saturating_sub(down.len() / 2).min(last_row);
                add_scaled(&mut line[margin..], &self.values[row * width..][..width], weight);
            }
            let (left, right) = (line[margin], line[margin + width - 1]);
            line[..margin].fill(left);
            line[margin + width..].fill(right);
            for (tap, &weight) in across.iter().enumerate() {
                add_scaled(out, &line[tap..], weight);
            }
        });
        Self { width, values }
    }
}

fn add_scaled(sums: &mut [Vec4], values: &[Vec4], weight: Vec4) {
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum += value * weight;
    }
}

/// `weight` at each whole offset up to `radius`.
pub(super) fn taps(radius: i32, weight: impl Fn(f32) -> Vec4) -> Vec<Vec4> {
    (-radius..=radius).map(|offset| weight(offset as f32)).collect()
}

/// Scales each channel to a sum of one.
pub(super) fn normalized(taps: Vec<Vec4>) -> Vec<Vec4> {
    let total: Vec4 = taps.iter().sum();
    taps.into_iter().map(|tap| tap / total).collect()
}

pub(super) fn gaussian(offset: f32, sigma: f32) -> f32 {
    (-0.5 * (offset / sigma).powi(2)).exp()
}
