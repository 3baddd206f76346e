//! The kernels that take one level to the next, as weights along one axis.

use std::f64::consts::PI;
use std::ops::Range;

use crate::names::named_enum;

named_enum! {
    /// The filter that takes each mip level to the next.
    #[derive(Default)]
    pub enum MipKernel: "mip kernel" {
        /// The exact mean of the area that a texel covers.
        #[default]
        Box = "box",
        /// A triangle: softer, with less aliasing.
        Tent = "tent",
        /// The Mitchell-Netravali cubic.
        Mitchell = "mitchell",
        /// Three lobes of sinc under a Kaiser window of shape 4.
        Kaiser = "kaiser",
        /// Three lobes of sinc under a sinc window: the sharpest.
        Lanczos3 = "lanczos3",
        /// The least value of each channel that a texel covers.
        Min = "min",
        /// The greatest value of each channel that a texel covers.
        Max = "max",
    }
}

const KAISER_SHAPE: f64 = 4.0;

/// The weights of consecutive texels, from `first` on. They sum to 1, and may leave the image.
pub(crate) struct Taps {
    pub first: i32,
    pub weights: Vec<f32>,
}

impl Taps {
    /// The weight of the source texel at `position`, which is 0 if no tap reads it.
    pub fn weight_of(&self, position: i32) -> f32 {
        let tap = usize::try_from(position - self.first).ok();
        tap.and_then(|tap| self.weights.get(tap).copied()).unwrap_or(0.0)
    }

    /// The source texels that are read.
    pub fn positions(&self) -> Range<i32> {
        self.first..self.first + self.weights.len() as i32
    }
}

impl MipKernel {
    /// Whether it reaches past the area that a texel covers, and so past the edges.
    pub(crate) fn is_wide(self) -> bool {
        !matches!(self, Self::Box | Self::Min | Self::Max)
    }

    /// Whether some of its weights are negative, which sharpens and also rings.
    pub(crate) fn has_negative_lobes(self) -> bool {
        matches!(self, Self::Mitchell | Self::Kaiser | Self::Lanczos3)
    }

    /// The taps behind texel `index` of the next level, along a side of `size` texels.
    pub(crate) fn taps(self, size: u32, index: u32) -> Taps {
        self.resampling_taps(size, (size / 2).max(1), index)
    }

    /// The taps behind texel `index`, when a side of `from` texels becomes one of `to`.
    pub(crate) fn resampling_taps(self, from: u32, to: u32, index: u32) -> Taps {
        if from == to {
            return Taps { first: index as i32, weights: vec![1.0] };
        }
        // A box would enlarge texels to blocks.
        let kernel = if self == Self::Box && to > from { Self::Tent } else { self };
        let scale = f64::from(from) / f64::from(to);
        let centre = (f64::from(index) + 0.5) * scale;
        let (first, weights): (i32, Vec<f64>) = if kernel.is_wide() {
            let stretch = scale.max(1.0);
            let reach = kernel.radius() * stretch;
            let first = (centre - reach + 0.5).floor() as i32;
            let texels = first..(centre + reach - 0.5).ceil() as i32;
            let weight = |at| kernel.weight((f64::from(at) + 0.5 - centre) / stretch);
            (first, texels.map(weight).collect())
        } else {
            let (texels, half) =
                (index * from / to..((index + 1) * from).div_ceil(to), scale / 2.0);
            let overlap = |at: f64| (at + 1.0).min(centre + half) - at.max(centre - half);
            (texels.start as i32, texels.map(|at| overlap(at.into())).collect())
        };
        let total: f64 = weights.iter().sum();
        Taps { first, weights: weights.iter().map(|weight| (weight / total) as f32).collect() }
    }

    /// In texels of the smaller level.
    fn radius(self) -> f64 {
        match self {
            Self::Box | Self::Min | Self::Max => 0.5,
            Self::Tent => 1.0,
            Self::Mitchell => 2.0,
            Self::Kaiser | Self::Lanczos3 => 3.0,
        }
    }

    /// The unnormalised weight at an offset inside the radius.
    fn weight(self, offset: f64) -> f64 {
        let x = offset.abs();
        let across = x / self.radius();
        match self {
            Self::Box | Self::Min | Self::Max => 1.0,
            Self::Tent => 1.0 - x,
            Self::Mitchell if x < 1.0 => (21.0 * x - 36.0) * x * x + 16.0,
            Self::Mitchell => ((36.0 - 7.0 * x) * x - 60.0) * x + 32.0,
            Self::Kaiser => {
                sinc(x) * bessel_i0_of_root(KAISER_SHAPE.powi(2) * (1.0 - across.powi(2)))
            }
            Self::Lanczos3 => sinc(x) * sinc(across),
        }
    }
}

fn sinc(x: f64) -> f64 {
    if x < 1e-9 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The modified Bessel function I0 at the root of `square`, from its power series.
fn bessel_i0_of_root(square: f64) -> f64 {
    (1..=16).rev().fold(1.0, |tail, k| 1.0 + tail * square / f64::from(4 * k * k))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_taps(taps: Taps, first: i32, weights: &[f32]) {
        assert_eq!((taps.first, taps.weights.len()), (first, weights.len()));
        for (got, wanted) in taps.weights.iter().zip(weights) {
            assert!((got - wanted).abs() < 1e-4, "{:?} is not {weights:?}", taps.weights);
        }
    }

    #[test]
    fn an_odd_box_weights_three_texels() {
        assert_taps(MipKernel::Box.taps(7, 1), 2, &[2.0 / 7.0, 3.0 / 7.0, 2.0 / 7.0]);
        assert_taps(MipKernel::Box.taps(7, 2), 4, &[1.0 / 7.0, 3.0 / 7.0, 3.0 / 7.0]);
    }

    #[test]
    fn halving_gives_the_textbook_weights() {
        let mirrored = |half: &[f32]| half.iter().chain(half.iter().rev()).copied().collect();
        let cases: [(_, _, Vec<f32>); 3] = [
            (MipKernel::Tent, -1, mirrored(&[0.125, 0.375])),
            (MipKernel::Mitchell, -3, mirrored(&[-0.0074, -0.0117, 0.1280, 0.3911])),
            (MipKernel::Lanczos3, -5, mirrored(&[0.0037, 0.0151, -0.034, -0.0666, 0.1355, 0.4464])),
        ];
        for (kernel, first, weights) in cases {
            assert_taps(kernel.taps(16, 0), first, &weights);
        }
        assert!((bessel_i0_of_root(16.0) - 11.301_921_95).abs() < 1e-7);
    }
}
