//! The levels that a sampler reads as a footprint doubles in size, and what they show.

use glam::Vec2;

use super::findings::{AtAngle, THINNEST};
use crate::error::Result;

const SIZES: usize = 64;
const ANGLES: usize = 37;
/// A round footprint of this side reads the same levels as the thin one does at 16x.
const ROUND: f32 = THINNEST / 16.0;

/// Gives the level read for each footprint, under a cap on anisotropy.
pub(super) type Reader<'a> = &'a dyn Fn(f32, &[[Vec2; 2]]) -> Result<Vec<f32>>;

/// One shape of footprint over an octave of sizes, at each angle from 0 to 90 degrees.
pub(super) struct Octaves {
    /// The length of the smallest footprint, in texels.
    length: f32,
    /// By angle, then by size.
    levels: Vec<f32>,
}

fn degrees(angle: usize) -> f32 {
    90.0 * angle as f32 / (ANGLES - 1) as f32
}

/// In levels. None is a whole or a half, at which a sampler that rounds could go either way.
fn growth(size: usize) -> f32 {
    (size as f32 + 0.5) / SIZES as f32
}

impl Octaves {
    pub fn round(read: Reader<'_>, max_aniso: f32) -> Result<Self> {
        Self::new(read, max_aniso, [ROUND; 2])
    }

    /// Too thin for any sampler.
    pub fn thin(read: Reader<'_>, max_aniso: f32) -> Result<Self> {
        Self::new(read, max_aniso, [THINNEST, 1.0])
    }

    fn new(read: Reader<'_>, max_aniso: f32, [length, width]: [f32; 2]) -> Result<Self> {
        let footprint = |index: usize| {
            let along = Vec2::from_angle(degrees(index / SIZES).to_radians())
                * growth(index % SIZES).exp2();
            [along * length, along.perp() * width]
        };
        let footprints: Vec<_> = (0..ANGLES * SIZES).map(footprint).collect();
        Ok(Self { length, levels: read(max_aniso, &footprints)? })
    }

    /// At one angle, how far each level lies above that of its footprint's length.
    fn errors(&self, angle: usize) -> impl Iterator<Item = f32> {
        let levels = self.levels[angle * SIZES..][..SIZES].iter().enumerate();
        levels.map(|(size, level)| level - self.length.log2() - growth(size))
    }

    fn mean_error(&self, angle: usize) -> f32 {
        self.errors(angle).sum::<f32>() / SIZES as f32
    }

    /// The mean over the sizes, which shows a sampler's dependence on angle alone.
    pub fn mean_errors(&self) -> Vec<AtAngle> {
        by_angle(|angle| self.mean_error(angle))
    }

    /// The largest error at any angle and size, in levels.
    pub fn worst_error(&self) -> f64 {
        rounded((0..ANGLES).flat_map(|angle| self.errors(angle)).map(f32::abs).fold(0.0, f32::max))
    }

    /// The share of an octave over which two levels are blended: 1 for true trilinear filtering, and
    /// less for a "brilinear" sampler, which saves fetches by staying on one level.
    pub fn blended_share(&self) -> f64 {
        // Few bits of weight blur where a blend ends, so this counts its middle half.
        let is_midway = |level: &&f32| (0.25..0.75).contains(&level.fract());
        let midway = self.levels[..SIZES].iter().filter(is_midway).count();
        rounded((2.0 * midway as f32 / SIZES as f32).min(1.0))
    }

    /// How many times finer the levels of these thin footprints are than those of `round` ones of
    /// their length. Over a whole octave, any way of rounding levels is the same for both.
    pub fn anisotropy(&self, round: &Self) -> Vec<AtAngle> {
        by_angle(|angle| (round.mean_error(0) - self.mean_error(angle)).exp2())
    }
}

fn by_angle(value: impl Fn(usize) -> f32) -> Vec<AtAngle> {
    let at = |angle| AtAngle { degrees: degrees(angle).into(), value: rounded(value(angle)) };
    (0..ANGLES).map(at).collect()
}

fn rounded(value: f32) -> f64 {
    (f64::from(value) * 1e3).round() / 1e3 + 0.0
}

#[test]
fn a_brilinear_sampler_is_seen_and_keeps_its_anisotropy() {
    for share in [1.0_f32, 0.5, 0.25, 1e-6] {
        let read = |max_aniso: f32, footprints: &[[Vec2; 2]]| {
            let level = |[along, across]: &[Vec2; 2]| {
                let lod = across.length().max(along.length() / max_aniso).log2();
                lod.floor() + (0.5 + (lod.fract() - 0.5) / share).clamp(0.0, 1.0)
            };
            Ok(footprints.iter().map(level).collect())
        };
        let round = Octaves::round(&read, 16.0).unwrap();
        assert!((round.blended_share() - f64::from(share)).abs() < 0.04, "{share}");
        assert!((round.worst_error() - f64::from(1.0 - share) / 2.0).abs() < 0.01, "{share}");
        let found = Octaves::thin(&read, 16.0).unwrap().anisotropy(&round);
        assert!(found.iter().all(|at| (at.value - 16.0).abs() < 0.1), "{share}: {found:?}");
    }
}
