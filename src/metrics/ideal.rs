//! The ideal picture, which keeps at full contrast every wave that the pixels can hold.
//!
//! The Gaussian truth is that picture under two known blurs: the pixel's Gaussian, and the bilinear
//! interpolation of the texels. Dividing both out of its spectrum leaves no trace of a kernel. The
//! second blur changes with the footprint, so the spectrum is taken patch by patch.

use std::f32::consts::{PI, TAU};
use std::ops::{Range, RangeInclusive};

use glam::{Mat2, UVec2, Vec2};
use rayon::prelude::*;

use super::display::Mask;
use super::motion::sinc;
use super::ssim::LUMA;
use crate::texture::FloatImage;

/// A patch's side in pixels. Patches overlap by half, under a Hann window.
const SIDE: usize = 32;
/// Detail has a period of three to five pixels. This is in cycles a pixel.
const DETAIL: RangeInclusive<f32> = 1.0 / 5.0..=1.0 / 3.0;
/// The finest detail, where small print lives, has a period of two to three pixels.
const FINEST: Range<f32> = 1.0 / 3.0..1.0 / 2.0;
/// A texel wider than this many pixels cannot hold [`DETAIL`], whose periods then grow.
const WIDEST_TEXEL: f32 = 1.5;
/// The truth aliases near half a cycle a pixel, so no wave is raised by more than the inverse of this,
/// except in [`FINEST`], which allows for the aliases.
const LEAST_RESPONSE: f32 = 0.3;
/// A root mean square, as a share of white, that is lost in the rounding to 8 bits.
const FAINTEST: f64 = 3e-4;

/// The texels that one pixel to the right and one down cover, as columns. `None` where that is not
/// known: the ideal picture then has the blur of bilinear interpolation.
pub(crate) type Footprints = dyn Fn([u32; 2]) -> Option<Mat2> + Sync;

/// What the measures need of the ideal picture's luminance.
pub(crate) struct Ideal {
    /// Its waves in [`DETAIL`] and in [`FINEST`], each scaled so that the sum of their products with
    /// the ideal picture is 1.
    bands: [Option<Vec<f32>>; 2],
    /// Its standard deviation; `None` for a flat picture.
    pub contrast: Option<f64>,
}

impl Ideal {
    /// `truth` is under the Gaussian pixel.
    pub fn new(truth: &FloatImage, mask: &Mask, footprints: &Footprints) -> Self {
        let luminance = |index: usize| truth[index].dot(LUMA);
        let mean = mask.mean(luminance).unwrap_or(0.0) as f32;
        let variance = mask.mean(|index| (luminance(index) - mean).powi(2)).unwrap_or(0.0);

        let size = truth.size().truncate();
        let corners: Vec<UVec2> =
            starts(size.y).flat_map(|y| starts(size.x).map(move |x| UVec2::new(x, y))).collect();
        let analyse = |&corner: &UVec2| {
            let centre = (corner + SIDE as u32 / 2).min(size - 1);
            Patch::new(truth, mask, corner, footprints(centre.into()))
        };
        let patches: Vec<Patch> = corners.par_iter().filter_map(analyse).collect();
        let total = |part: &dyn Fn(&Patch) -> f32| -> f64 {
            patches.iter().map(|it| f64::from(part(it))).sum()
        };
        let weight = total(&|it| it.weight);
        let bands = [0, 1].map(|band| {
            let (energy, mut waves) = (total(&|it| it.bands[band].energy), vec![0.0; truth.len()]);
            for &(index, value) in patches.iter().flat_map(|patch| &patch.bands[band].waves) {
                waves[index] += value / energy as f32;
            }
            ((energy / weight).sqrt() > FAINTEST).then_some(waves)
        });
        let contrast = (variance + total(&|it| it.lost_energy) / weight).sqrt();
        Self { bands, contrast: (contrast > FAINTEST).then_some(contrast) }
    }

    /// The percentage of the detail's contrast that a picture keeps. Noise does not follow the
    /// detail, so it counts for nothing. `None` where there is no detail.
    pub fn sharpness(&self, picture: &FloatImage) -> Option<f64> {
        Some(percent_kept(self.bands[0].as_ref()?, picture))
    }

    /// The same for the finest detail, of which an enlarged texture has none.
    pub fn finest(&self, picture: &FloatImage) -> Option<f64> {
        Some(percent_kept(self.bands[1].as_ref()?, picture))
    }
}

fn percent_kept(band: &[f32], picture: &FloatImage) -> f64 {
    let pairs = band.iter().zip(picture.iter());
    100.0 * pairs.map(|(wave, light)| f64::from(wave * light.dot(LUMA))).sum::<f64>()
}

/// Where patches start along a side, spread evenly from one end to the other.
fn starts(side: u32) -> impl Iterator<Item = u32> {
    let last = side.saturating_sub(SIDE as u32);
    let steps = last.div_ceil(SIDE as u32 / 2);
    (0..=steps).map(move |step| step * last / steps.max(1))
}

/// One window's share of the sums. Energies are sums of squares over its pixels.
struct Patch {
    /// The energy of the window itself.
    weight: f32,
    bands: [Band; 2],
    /// What the ideal picture has beyond the truth.
    lost_energy: f32,
}

/// The ideal picture's waves in one range of periods.
struct Band {
    /// Under the window twice over, by each counted pixel's index in the picture.
    waves: Vec<(usize, f32)>,
    energy: f32,
}

impl Patch {
    /// `None` if none of its pixels counts.
    fn new(truth: &FloatImage, mask: &Mask, corner: UVec2, texels: Option<Mat2>) -> Option<Self> {
        let hann = |at: usize| (PI * (at as f32 + 0.5) / SIDE as f32).sin().powi(2);
        let counted = |place: usize| {
            let (x, y) = (corner.x as usize + place % SIDE, corner.y as usize + place / SIDE);
            let index = y * truth.width() + x;
            (x < truth.width() && y < truth.height() && mask.counts(index))
                .then(|| (place, index, hann(place % SIDE) * hann(place / SIDE)))
        };
        let pixels: Vec<(usize, usize, f32)> = (0..SIDE * SIDE).filter_map(counted).collect();
        let area = pixels.iter().map(|&(.., window)| window).reduce(|a, b| a + b)?;
        let mean_of = |value: &dyn Fn(usize, usize) -> f32| {
            pixels.iter().map(|&(place, index, window)| window * value(place, index)).sum::<f32>()
                / area
        };

        let mean = mean_of(&|_, index| truth[index].dot(LUMA));
        let mut waves = vec![Vec2::ZERO; SIDE * SIDE];
        for &(place, index, window) in &pixels {
            waves[place].x = window * (truth[index].dot(LUMA) - mean);
        }
        let waves = fourier_transform(&waves, -1.0);
        let widest = |it: Mat2| it.x_axis.length().max(it.y_axis.length());
        let zoom = texels.map_or(1.0, |it| (widest(it) * WIDEST_TEXEL).recip().max(1.0));
        let to_texture = texels.map_or(Mat2::ZERO, |it| it.inverse().transpose());
        let [mut detail, mut finest] = [(); 2].map(|()| (vec![Vec2::ZERO; SIDE * SIDE], 0.0));
        let mut lost_energy = 0.0;
        for (place, &wave) in waves.iter().enumerate() {
            let cycles = Vec2::new((place % SIDE) as f32, (place / SIDE) as f32) / SIDE as f32;
            let per_pixel = cycles - cycles.round();
            if !(to_texture * per_pixel).abs().cmplt(Vec2::splat(0.5)).all() {
                // The texture cannot hold so fine a wave.
                continue;
            }
            let kept = response(per_pixel, to_texture);
            let ideal = wave / kept.max(LEAST_RESPONSE);
            lost_energy += ideal.length_squared() - wave.length_squared();
            if DETAIL.contains(&(per_pixel.length() * zoom)) {
                detail.0[place] = ideal;
                detail.1 += ideal.length_squared();
            }
            if FINEST.contains(&per_pixel.length()) {
                finest.0[place] = wave / kept;
                finest.1 += (wave / kept).length_squared() * unaliased_share(per_pixel, to_texture);
            }
        }

        let bands = [detail, finest].map(|(spectrum, energy)| {
            let waves = fourier_transform(&spectrum, 1.0);
            // Without its own mean, a band is blind to a picture's brightness.
            let offset = mean_of(&|place, _| waves[place].x);
            let windowed = |&(place, index, window): &(usize, usize, f32)| {
                (index, window * (waves[place].x - offset))
            };
            Band { waves: pixels.iter().map(windowed).collect(), energy }
        });
        let weight = pixels.iter().map(|&(.., window)| window * window).sum();
        Some(Self { weight, bands, lost_energy })
    }
}

/// What the truth keeps of a wave, by its cycles a pixel. `to_texture` gives its cycles a texel.
fn response(per_pixel: Vec2, to_texture: Mat2) -> f32 {
    let per_texel = to_texture * per_pixel;
    let gaussian = (-0.5 * (PI * per_pixel.length()).powi(2)).exp();
    gaussian * (sinc(per_texel.x) * sinc(per_texel.y)).powi(2)
}

/// The share of a wave's energy in the truth that is its own, and not that of finer waves which
/// alias onto it. A steady picture has no aliases, so it could never match those. Energy is taken to
/// fall with the square of the frequency, as it does in photographs and at edges.
fn unaliased_share(per_pixel: Vec2, to_texture: Mat2) -> f32 {
    let energy = |wave: Vec2| response(wave, to_texture).powi(2) / wave.length_squared();
    let folds = [Vec2::ZERO, Vec2::X, Vec2::Y].map(|axis| per_pixel - axis * per_pixel.signum());
    energy(per_pixel) / folds.into_iter().map(energy).sum::<f32>()
}

/// The transform of a patch of complex numbers that keeps its energy. `sign` is -1 forwards.
fn fourier_transform(patch: &[Vec2], sign: f32) -> Vec<Vec2> {
    let turns: [Vec2; SIDE] = std::array::from_fn(|step| {
        Vec2::from_angle(sign * TAU * step as f32 / SIDE as f32) / (SIDE as f32).sqrt()
    });
    let rows_into_columns = |patch: &[Vec2]| -> Vec<Vec2> {
        let wave = |place: usize| {
            let (cycles, row) = (place / SIDE, &patch[place % SIDE * SIDE..][..SIDE]);
            (0..SIDE).fold(Vec2::ZERO, |sum, at| sum + turns[cycles * at % SIDE].rotate(row[at]))
        };
        (0..SIDE * SIDE).map(wave).collect()
    };
    rows_into_columns(&rows_into_columns(patch))
}
