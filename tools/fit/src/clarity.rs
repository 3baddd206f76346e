//! The sharpness and shimmer of a filter on a tile, limits and all.
//!
//! Under one footprint, a filter's result is a function of the place on the tile. Of that function's
//! waves, those that the pixels can hold stand still in motion, and all others shimmer. The places
//! lie on a lattice that winds round the tile, so one FFT along it gives every wave.

use std::f32::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use fastrand::Rng;
use glam::{IVec2, Mat2, Vec2};
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::textures::SIDE;
use crate::tile::{Place, Tile};

/// In cycles a pixel: periods of three to five pixels, of two to three, and coarse shapes.
const BANDS: [(f32, f32); 3] = [(0.2, 1.0 / 3.0), (1.0 / 3.0, 0.5), (1.0 / 32.0, 1.0 / 6.0)];
/// A tile is the smallest that holds so many pixels, and has at least so many places for each.
const LEAST_PIXELS: f32 = 200.0;
const PLACES_PER_PIXEL: f32 = 5.0;

/// All in percent.
#[derive(Clone, Copy, Default)]
pub struct Clarity {
    /// The contrast that each of the bands keeps.
    pub sharpness: f32,
    pub finest: f32,
    pub coarse: f32,
    /// What lies past the pixels' limit, over the picture's contrast.
    pub shimmer: f32,
    /// Likewise the error that stands still: blur, moire and halos.
    pub error: f32,
    /// The change of the mean.
    pub light: f32,
}

/// A wave that the pixels can hold, with its place in the FFT and its ideal amplitude.
struct Wave {
    index: usize,
    ideal: Complex32,
    band: Option<usize>,
}

/// A piece of a texture under one footprint, at a random angle to it and to the screen.
pub struct View {
    /// The footprint's major and minor axis, in texels, and the major one's direction.
    pub axes: Vec2,
    pub axis: Vec2,
    pub tile: Tile,
    pub places: Vec<Place>,
    mean: f32,
    waves: Vec<Wave>,
    fft: Arc<dyn Fft<f32>>,
}

impl View {
    /// `texture` is `SIDE` x `SIDE` linear values, and `kernel` makes the mips.
    pub fn random(random: &mut Rng, axes: Vec2, texture: &[f32], kernel: [f32; 4]) -> Self {
        let mut turn = |square_share: f32| match random.f32() < square_share {
            true => Vec2::from_angle(FRAC_PI_2 * f32::from(random.bool())),
            false => Vec2::from_angle(PI * random.f32()),
        };
        // The filter lays the taps of a round footprint along U.
        let (axis, on_screen) = (if axes.x == axes.y { Vec2::X } else { turn(0.25) }, turn(0.4));
        let area = axes.element_product();
        let side = ((LEAST_PIXELS * area).sqrt() as usize).next_power_of_two().clamp(32, SIDE);
        let [left, top] = [(); 2].map(|()| random.usize(..=SIDE - side));
        let texel = |index: usize| texture[(top + index / side) * SIDE + left + index % side];
        let texels: Vec<f32> = (0..side * side).map(texel).collect();

        // From whole cycles a tile to cycles a pixel.
        let to_pixels = Mat2::from_cols(on_screen, on_screen.perp())
            * Mat2::from_diagonal(axes / side as f32)
            * Mat2::from_cols(axis, axis.perp()).transpose();
        let count = ((PLACES_PER_PIXEL * (side * side) as f32 / area) as usize).next_power_of_two();
        let winding = best_winding(random, count, to_pixels);
        let (start, step) = (Place::new(random.u32(..), random.u32(..)), 32 - count.ilog2());
        let place = |at: u32| start.wrapping_add(Place::new(at, at.wrapping_mul(winding)) << step);

        let (spectrum, reach) = (spectrum(side, &texels), side as i32);
        let first = start.as_vec2() / (1_u64 << 32) as f32 - 0.5 / side as f32;
        let cycles = (-reach..reach).flat_map(|v| (-reach..reach).map(move |u| IVec2::new(u, v)));
        let waves = cycles.filter(|&it| it != IVec2::ZERO).filter_map(|cycles| {
            let frequency = to_pixels * cycles.as_vec2();
            let [u, v] = cycles.rem_euclid(IVec2::splat(reach)).to_array();
            let exists = f32::from(2 * cycles.abs().max_element() < reach);
            (frequency.abs().max_element() < 0.5).then(|| Wave {
                index: (cycles.x + cycles.y * winding as i32).rem_euclid(count as i32) as usize,
                ideal: spectrum[(u * reach + v) as usize]
                    * Complex32::from_polar(exists, 2.0 * PI * cycles.as_vec2().dot(first)),
                band: BANDS.iter().position(|band| (band.0..band.1).contains(&frequency.length())),
            })
        });
        Self {
            axes,
            axis,
            places: (0..count as u32).map(place).collect(),
            mean: spectrum[0].re,
            waves: waves.collect(),
            fft: FftPlanner::new().plan_fft_forward(count),
            tile: Tile::new(side, texels, kernel),
        }
    }

    /// Whether the ideal picture has enough contrast in every band to be measured.
    pub fn has_detail(&self) -> bool {
        (0..BANDS.len()).all(|band| self.power_in(band).sqrt() > 0.01 * self.mean)
    }

    fn band(&self, band: usize) -> impl Iterator<Item = &Wave> {
        self.waves.iter().filter(move |wave| wave.band == Some(band))
    }

    fn power_in(&self, band: usize) -> f32 {
        self.band(band).map(|wave| wave.ideal.norm_sqr()).sum()
    }

    /// `results` are a filter's, at `places`.
    pub fn clarity(&self, results: &[f32]) -> Clarity {
        let scaled = |result: &f32| ((result - self.mean) / results.len() as f32).into();
        let mut found: Vec<Complex32> = results.iter().map(scaled).collect();
        self.fft.process(&mut found);
        let [sharpness, finest, coarse] = [0, 1, 2].map(|band| {
            let kept = self.band(band).map(|wave| (found[wave.index] * wave.ideal.conj()).re);
            100.0 * kept.sum::<f32>() / self.power_in(band)
        });
        let (mut error, mut contrast) = (0.0, 0.0);
        for wave in &self.waves {
            error += (std::mem::take(&mut found[wave.index]) - wave.ideal).norm_sqr();
            contrast += wave.ideal.norm_sqr();
        }
        let moving: f32 = found[1..].iter().map(Complex32::norm_sqr).sum();
        let [shimmer, error] = [moving, error].map(|power| 100.0 * (power / contrast).sqrt());
        let light = 100.0 * found[0].re / self.mean;
        Clarity { sharpness, finest, coarse, shimmer, error, light }
    }
}

/// The amplitude of each wave, by its cycles along U and then along V.
fn spectrum(side: usize, texels: &[f32]) -> Vec<Complex32> {
    let fft = FftPlanner::new().plan_fft_forward(side);
    let scaled = texels.iter().map(|texel| (texel / texels.len() as f32).into());
    let mut rows: Vec<Complex32> = scaled.collect();
    fft.process(&mut rows);
    let mut columns: Vec<_> =
        (0..rows.len()).map(|at| rows[at % side * side + at / side]).collect();
    fft.process(&mut columns);
    columns
}

/// How often `count` places go round V while they go round U once. The FFT cannot tell two waves
/// apart that differ by a vector of the dual lattice, so its shortest should be long.
fn best_winding(random: &mut Rng, count: usize, to_pixels: Mat2) -> u32 {
    let shortest = |winding: &u32| {
        let basis = [Vec2::new(count as f32, 0.0), Vec2::new(-(*winding as f32), 1.0)];
        let [mut long, mut short] = basis.map(|vector| to_pixels * vector);
        loop {
            long -= (long.dot(short) / short.length_squared()).round() * short;
            if long.length() >= short.length() {
                return short.length().to_bits();
            }
            (long, short) = (short, long);
        }
    };
    (0..200).map(|_| random.u32(..count as u32) | 1).max_by_key(shortest).unwrap_or(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_bilinear_tap_keeps_what_a_tent_does_and_shimmers_when_it_shrinks() {
        let random = &mut Rng::with_seed(1);
        let noise: Vec<f32> = (0..SIDE * SIDE).map(|_| random.f32()).collect();
        let [exact, shrunk] = [1.0, 3.0].map(|scale| {
            let view = View::random(random, Vec2::splat(scale), &noise, [0.0, 0.5, 0.5, 0.0]);
            let mut results = vec![0.0; view.places.len()];
            view.tile.taps(&view.places, Vec2::ZERO, 0.0, &mut results);
            view.clarity(&results)
        });
        // The tent's response is 0.875 at a period of five texels, and 0.684 at three.
        assert!((76.0..82.0).contains(&exact.sharpness), "{}", exact.sharpness);
        assert!(exact.light.abs() < 0.5 && exact.shimmer < 30.0 && shrunk.shimmer > 120.0);
    }
}
