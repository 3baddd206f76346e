//! The ground truth: the bilinearly reconstructed texture under a pixel filter, by brute force.
//!
//! Every sample goes through the mapping itself and reads level 0, so no mip, ellipse or
//! derivative enters the result.

use glam::{DVec2, I64Vec2, UVec2, Vec4};
use rayon::prelude::*;

use super::float_texture::FloatTexture;
use crate::color::Encoding;
use crate::error::Result;
use crate::filter::Wrap;
use crate::mapping::Projection;
use crate::names::named_enum;
use crate::texture::{Depth, Layout, Texels, Texture};

named_enum! {
    /// The weight that a true pixel gives to each point around its centre.
    #[derive(Default)]
    pub enum PixelFilter: "pixel filter" {
        /// A Gaussian with a standard deviation of half a pixel.
        #[default]
        Gaussian = "gaussian",
        /// The pixel's own square.
        Box = "box",
    }
}

impl PixelFilter {
    /// The weight at `offset` pixels along one axis, up to a factor.
    fn weight(self, offset: f32) -> f32 {
        match self {
            Self::Gaussian => (-2.0 * offset * offset).exp(),
            Self::Box => f32::from(offset.abs() < 0.5),
        }
    }
}

/// The neighbours on each side that a pixel's samples count towards: five standard deviations.
const REACH: usize = 2;
const TAPS: usize = 2 * REACH + 1;
/// Samples along a pixel's side, for each texel that the side spans.
const SAMPLES_PER_TEXEL: f64 = 2.0;
const MIN_SAMPLES: f64 = 8.0;
/// Bounds the work at a horizon. Past it the samples are jittered, so that they cannot alias.
const MAX_SAMPLES: f64 = 256.0;
const ROWS_PER_BATCH: usize = 64;

/// What one pixel's square adds to the pixels around it, by row and column.
type Shares = [[Vec4; TAPS]; TAPS];

/// A 2D texture as the truth reads it.
pub(crate) struct Truth<'a> {
    texels: &'a [Vec4],
    encoding: Encoding,
    size: UVec2,
    wrap: [Wrap; 2],
    border: Vec4,
    /// Multiplies every sample count.
    density: f64,
    /// For each sample count, each sample's weight for each neighbour.
    weights: Vec<Vec<[f32; TAPS]>>,
}

impl<'a> Truth<'a> {
    /// `border` is linear, with straight alpha.
    pub fn new(
        source: &'a FloatTexture,
        wrap: [Wrap; 3],
        border: [f32; 4],
        filter: PixelFilter,
    ) -> Self {
        Self::with_density(source, wrap, border, filter, 1.0)
    }

    fn with_density(
        source: &'a FloatTexture,
        [wrap_u, wrap_v, _]: [Wrap; 3],
        border: [f32; 4],
        filter: PixelFilter,
        density: f64,
    ) -> Self {
        let [width, height, _] = source.layout.size();
        let counts = 0..=(MAX_SAMPLES * density).ceil() as usize;
        Self {
            texels: &source.levels[0],
            encoding: source.encoding,
            size: UVec2::new(width, height),
            wrap: [wrap_u, wrap_v],
            border: source.encoding.weigh(border.into()),
            density,
            weights: counts.map(|count| sample_weights(filter, count)).collect(),
        }
    }

    /// The picture in linear floats. `progress` hears of the rows done and the rows in all.
    pub fn picture(
        &self,
        projection: &Projection,
        size: [u32; 2],
        progress: impl Fn(usize, usize),
    ) -> Result<Texture> {
        self.texture(&self.render(size, |at| projection.uv(at), progress), size)
    }

    /// The same, and the picture under a box pixel, which the same samples give.
    pub fn picture_and_box(
        &self,
        projection: &Projection,
        size: [u32; 2],
        progress: impl Fn(usize, usize),
    ) -> Result<[Texture; 2]> {
        let [own, boxed] = self.render_with_box(size, |at| projection.uv(at), progress);
        Ok([self.texture(&own, size)?, self.texture(&boxed, size)?])
    }

    fn texture(&self, working: &[Vec4], size: [u32; 2]) -> Result<Texture> {
        let texels =
            Texels::from_fn(Depth::F32, working.len(), |at| self.encoding.resolve(working[at]))?;
        Ok(Texture::new(Layout::d2(size[0], size[1])?, vec![texels])?.with_kind(self.encoding.kind))
    }

    /// Working values. `uv` maps a position in pixels, and gives `None` where nothing is drawn.
    fn render(
        &self,
        size: [u32; 2],
        uv: impl Fn(DVec2) -> Option<DVec2> + Sync,
        progress: impl Fn(usize, usize),
    ) -> Vec<Vec4> {
        let [picture, _] = self.render_with_box(size, uv, progress);
        picture
    }

    fn render_with_box(
        &self,
        size: [u32; 2],
        uv: impl Fn(DVec2) -> Option<DVec2> + Sync,
        progress: impl Fn(usize, usize),
    ) -> [Vec<Vec4>; 2] {
        let mut boxed = Vec::new();
        let [width, height] = size.map(|side| side as usize);
        let mut picture = vec![Vec4::ZERO; width * height];
        let rows: Vec<usize> = (0..height + 2 * REACH).collect();
        for batch in rows.chunks(ROWS_PER_BATCH) {
            let bands: Vec<_> = batch.par_iter().map(|&row| self.band(row, width, &uv)).collect();
            for (row, (band, means)) in batch.iter().zip(bands) {
                if (REACH..height + REACH).contains(row) {
                    boxed.extend(&means[REACH..][..width]);
                }
                for (tap, line) in band.iter().enumerate() {
                    let Some(y) = (row + tap).checked_sub(2 * REACH).filter(|&y| y < height) else {
                        continue;
                    };
                    let pixels = picture[y * width..][..width].iter_mut();
                    pixels.zip(&line[2 * REACH..]).for_each(|(pixel, share)| *pixel += *share);
                }
            }
            progress(batch[0] + batch.len(), rows.len());
        }
        [picture, boxed]
    }

    /// What one row of squares, margins included, adds to the rows around it, and each one's mean.
    fn band(
        &self,
        row: usize,
        width: usize,
        uv: &impl Fn(DVec2) -> Option<DVec2>,
    ) -> ([Vec<Vec4>; TAPS], Vec<Vec4>) {
        let mut means = Vec::new();
        let mut lines = std::array::from_fn(|_| vec![Vec4::ZERO; width + 4 * REACH]);
        for column in 0..width + 2 * REACH {
            let corner = DVec2::new(column as f64, row as f64) - REACH as f64;
            let (shares, mean) = self.integrate(corner, uv);
            means.push(mean);
            for (line, shares) in lines.iter_mut().zip(shares) {
                line[column..].iter_mut().zip(shares).for_each(|(sum, share)| *sum += share);
            }
        }
        (lines, means)
    }

    fn integrate(&self, corner: DVec2, uv: &impl Fn(DVec2) -> Option<DVec2>) -> (Shares, Vec4) {
        let (mut shares, mut total) = (Shares::default(), Vec4::ZERO);
        let Some(span) = self.texels_spanned(corner, uv) else { return (shares, total) };
        let wanted = span * SAMPLES_PER_TEXEL;
        let counts = wanted.clamp(DVec2::splat(MIN_SAMPLES), DVec2::splat(MAX_SAMPLES));
        let counts = (counts * self.density).ceil();
        let (step, jittered) = (counts.recip(), wanted.max_element() > MAX_SAMPLES);
        let mut noise = corner.x.to_bits().rotate_left(32) ^ corner.y.to_bits();
        for (j, down) in self.weights[counts.y as usize].iter().enumerate() {
            let (mut line, mut line_total) = ([Vec4::ZERO; TAPS], Vec4::ZERO);
            for (i, across) in self.weights[counts.x as usize].iter().enumerate() {
                let within = if jittered { jitter(&mut noise) } else { DVec2::splat(0.5) };
                let position = corner + (DVec2::new(i as f64, j as f64) + within) * step;
                let value = uv(position).map_or(Vec4::ZERO, |uv| self.bilinear(uv));
                add_weighted(&mut line, across, |_| value);
                line_total += value;
            }
            total += line_total;
            for (row, &weight) in shares.iter_mut().zip(down) {
                add_weighted(row, &[weight; TAPS], |tap| line[tap]);
            }
        }
        (shares, total / counts.element_product() as f32)
    }

    /// The longest that the square's width and height are in texels; `None` if it shows nothing.
    fn texels_spanned(&self, corner: DVec2, uv: &impl Fn(DVec2) -> Option<DVec2>) -> Option<DVec2> {
        let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]
            .map(|step| uv(corner + step).map(|uv| uv * self.size.as_dvec2()));
        let [Some(a), Some(b), Some(c), Some(d)] = corners else {
            return corners.iter().any(Option::is_some).then_some(DVec2::INFINITY);
        };
        Some(DVec2::new(a.distance(b).max(c.distance(d)), a.distance(c).max(b.distance(d))))
    }

    #[inline]
    fn bilinear(&self, uv: DVec2) -> Vec4 {
        let position = uv * self.size.as_dvec2() - 0.5;
        let position = position.clamp(DVec2::splat(-1e15), DVec2::splat(1e15));
        let truncated = position.as_i64vec2();
        let first = truncated - I64Vec2::from(truncated.as_dvec2().cmpgt(position));
        let part = (position - first.as_dvec2()).as_vec2();
        let [left, right] = neighbours(self.wrap[0], first.x, self.size.x);
        let [top, bottom] = neighbours(self.wrap[1], first.y, self.size.y);
        let texel = |x: Option<u32>, y: Option<u32>| match (x, y) {
            (Some(x), Some(y)) => self.texels[(y * self.size.x + x) as usize],
            _ => self.border,
        };
        let row = |y| texel(left, y).lerp(texel(right, y), part.x);
        row(top).lerp(row(bottom), part.y)
    }
}

/// The texels at `first` and after it. Under `repeat` that takes one division, not two.
#[inline]
fn neighbours(wrap: Wrap, first: i64, size: u32) -> [Option<u32>; 2] {
    let left = wrap.apply(first, size);
    let next = left.filter(|_| wrap == Wrap::Repeat).map_or(first, i64::from) + 1;
    [left, wrap.apply(next, size)]
}

#[inline]
fn add_weighted(sums: &mut [Vec4; TAPS], weights: &[f32; TAPS], value: impl Fn(usize) -> Vec4) {
    for tap in 0..TAPS {
        sums[tap] += value(tap) * weights[tap];
    }
}

/// The weights of `count` evenly spaced samples. Over all samples and neighbours they sum to 1.
fn sample_weights(filter: PixelFilter, count: usize) -> Vec<[f32; TAPS]> {
    let weights = |sample: usize| -> [f32; TAPS] {
        let from_centre = (sample as f32 + 0.5) / count as f32 - 0.5;
        std::array::from_fn(|tap| filter.weight(from_centre + REACH as f32 - tap as f32))
    };
    let total: f32 = (0..count).flat_map(weights).sum();
    (0..count).map(|sample| weights(sample).map(|weight| weight / total)).collect()
}

/// The next point of the unit square, by SplitMix64.
fn jitter(state: &mut u64) -> DVec2 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ *state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    DVec2::new(f64::from((mixed >> 32) as u32), f64::from(mixed as u32)) / 2_f64.powi(32)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;
    use crate::metrics::psnr_db;

    fn row_of(width: u32, grey: impl Fn(u32) -> f32 + Sync) -> FloatTexture {
        let texel = |[x, ..]: [u32; 3]| [grey(x), 0.0, 0.0, 1.0];
        FloatTexture::new(
            &Texture::from_fn(Layout::d2(width, 1).unwrap(), Depth::F32, texel).unwrap(),
        )
    }

    fn repeating(source: &FloatTexture, filter: PixelFilter, density: f64) -> Truth<'_> {
        Truth::with_density(source, [Wrap::Repeat; 3], [0.0; 4], filter, density)
    }

    #[test]
    fn a_wave_is_damped_as_the_transforms_of_the_tent_and_the_pixel_filter_say() {
        let source = row_of(64, |x| (TAU * (f64::from(x) + 0.5) / 64.0).sin() as f32);
        let (cycles_per_pixel, sinc) = (0.3, |x: f64| (PI * x).sin() / (PI * x));
        for (filter, response) in [
            (PixelFilter::Gaussian, (-0.5 * (PI * cycles_per_pixel).powi(2)).exp()),
            (PixelFilter::Box, sinc(cycles_per_pixel)),
        ] {
            let uv = |at: DVec2| Some(at * cycles_per_pixel - 3.0);
            let picture = repeating(&source, filter, 1.0).render([10, 1], uv, |_, _| ());
            for (x, pixel) in (0..).zip(picture) {
                let wave = (TAU * cycles_per_pixel * (f64::from(x) + 0.5)).sin();
                let expected = wave * response * sinc(1.0 / 64.0).powi(2);
                assert!((f64::from(pixel.x) - expected).abs() < 3e-4, "{filter}: {pixel}");
                assert!((pixel.w - 1.0).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn three_times_the_samples_each_way_change_less_than_eight_bits_can_show() {
        let floor =
            |at: DVec2| Some(DVec2::new(at.x - 0.3 * at.y - 9.0, 25.0) / (at.y + 5.0) * 0.4);
        for (name, &filter) in ["checker:64", "noise:64"].into_iter().zip(PixelFilter::ALL.iter()) {
            let source = FloatTexture::new(&crate::pattern::builtin(name).unwrap());
            let [usual, dense] = [1.0, 3.0].map(|density| {
                repeating(&source, filter, density).render([24, 24], floor, |_, _| ())
            });
            let squares = usual.iter().zip(&dense).map(|(a, b)| a.distance_squared(*b) / 3.0);
            let psnr = psnr_db(f64::from(squares.sum::<f32>()) / usual.len() as f64);
            assert!(psnr > 62.0 && usual != dense, "{name}, {filter}: {psnr} dB");
        }
    }

    #[test]
    fn the_box_picture_that_comes_with_the_gaussian_one_is_the_box_truth() {
        let source = row_of(7, |x| (x * x % 5) as f32);
        let uv = |at: DVec2| (at.y > 1.3).then_some(at * at.y * 0.1);
        let [_, beside] =
            repeating(&source, PixelFilter::Gaussian, 1.0).render_with_box([5, 4], uv, |_, _| ());
        let alone = repeating(&source, PixelFilter::Box, 1.0).render([5, 4], uv, |_, _| ());
        assert!(
            beside.len() == 20 && beside.iter().zip(alone).all(|(a, b)| a.abs_diff_eq(b, 1e-4))
        );
    }

    #[test]
    fn a_footprint_past_the_sample_limit_does_not_alias() {
        // A regular grid would meet the same stripe every time.
        let stripes = row_of(2, |x| x as f32);
        let uv = |at: DVec2| Some(at * MAX_SAMPLES + 0.25);
        let picture = repeating(&stripes, PixelFilter::Box, 1.0).render([1, 1], uv, |_, _| ());
        assert!((picture[0].x - 0.5).abs() < 0.005, "{picture:?}");
    }

    #[test]
    fn nothing_is_drawn_beyond_a_horizon_and_the_border_is_weighted_by_alpha() {
        let source = row_of(1, |_| 0.0);
        let truth = Truth::new(&source, [Wrap::Border; 3], [1.0, 0.0, 0.0, 0.5], PixelFilter::Box);
        let picture = truth.render([1, 3], |at| (at.y > 1.5).then_some(at + 9.0), |_, _| ());
        for (pixel, cover) in picture.iter().zip([0.0, 0.25, 0.5]) {
            assert!(pixel.abs_diff_eq(Vec4::new(cover, 0.0, 0.0, cover), 1e-4), "{picture:?}");
        }
    }
}
