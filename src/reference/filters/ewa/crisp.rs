//! The kernel of `ewa-crisp`: a zigzag of taps, a negative ring around it, and the limits on their
//! difference. `docs/filters.md` derives it.
//!
//! `tools/fit` compiles this file too, so it uses nothing else of the crate.

use glam::{Vec2, Vec4};

use super::constants::CrispConstants;

/// The squared axis from which a footprint counts as shrinking.
pub const LEAST_SQUARED: f32 = 1.004;
/// The share by which a result may lie outside the range of its inner taps.
pub const SLACK: f32 = 0.075;
/// The share of its surround by which a value may rise.
const MOST_RISE: f32 = 0.23;
/// How quickly the taps spread along an axis, as its square grows.
const ONSET_GAIN: f32 = 4.0;
/// The part of each level's range that is blended with the next is one over this: on an endless
/// footprint, and on a round one.
const BLEND_GAINS: [f32; 2] = [8.0, 4.0];
/// How far past the log2 of the minor axis the level of detail may lie.
const MOST_BIAS: f32 = 0.9;
const MOST_SCATTERED_PAIRS: f32 = 64.0;
/// How much wider the scatter's steps grow toward its ends.
const SCATTER_STRETCH: f32 = 0.3;

/// What a pair of taps is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It belongs to the centre, and its values bound the result.
    Inner,
    /// It belongs to the centre.
    Outer,
    /// It belongs to the surround.
    Ring,
}

/// Two taps, on either side of the lookup.
#[derive(Clone, Copy)]
pub struct Pair {
    pub role: Role,
    /// In texels of level 0, with x along the major axis.
    pub offset: Vec2,
    /// With a fraction where two levels are blended.
    pub level: f32,
    /// Of each tap. The centre's taps sum to 1, and so do the surround's.
    pub weight: f32,
}

/// The levels that a filter may read.
#[derive(Clone, Copy)]
pub struct Levels {
    pub top: f32,
    /// Whether the top level is so small that a coarser one would add nothing.
    pub is_complete: bool,
}

/// The taps for one footprint. Its first pair is on the zigzag.
pub struct Kernel {
    pub pairs: Vec<Pair>,
    pub strength: f32,
}

impl Kernel {
    /// `major` and `minor` are the footprint's axes, in texels of level 0.
    pub fn new(major: f32, minor: f32, levels: Levels, fit: &CrispConstants) -> Self {
        let axes = Vec2::new(major, minor.max(1.0));
        let (roundness, octaves) = (axes.y / major, (major / axes.y).log2());
        let lod = (minor.log2() + (fit.lod_bias + fit.lod_lean * octaves).min(MOST_BIAS)).max(0.0);
        let gain = BLEND_GAINS[0] + (BLEND_GAINS[1] - BLEND_GAINS[0]) * roundness;
        let banded = |lod: f32| lod.floor() + (1.0 - gain * (1.0 - lod.fract())).max(0.0);
        let [level, ring_level] = [lod, lod + fit.ring_lean * octaves].map(banded);
        let lacking = |level: f32| f32::from(!levels.is_complete) * (level - levels.top).max(0.0);
        let onset = |axis: f32, gain: f32| (gain * (axis * axis - LEAST_SQUARED)).clamp(0.0, 1.0);
        let spread = axes.map(|axis| onset(axis, ONSET_GAIN));

        let (scattered, texel) = (lacking(level).min(1.0), level.exp2());
        let mut centre = summing_to(0.5 * (1.0 - scattered), zigzag(axes, texel, fit));
        if scattered > 0.0 {
            centre.extend(scatter(axes, levels.top.exp2(), scattered, fit));
        }
        let pairs = [(centre, level), (ring(axes, fit), ring_level)].map(|(lobe, level)| {
            summing_to(0.5, lobe).into_iter().map(move |(role, offset, weight)| Pair {
                role,
                offset: offset * spread,
                level: level.min(levels.top),
                weight,
            })
        });
        let strength = fit.strength
            + fit.strength_round * roundness
            + fit.strength_coarse * (texel / axes.y).powi(2);
        // Sharpening comes in half as quickly as the taps spread.
        let strength = strength * onset(major, 0.5 * ONSET_GAIN);
        let kept = (1.0 - fit.strength_fade * lacking(ring_level)).max(0.0);
        Self { pairs: pairs.into_iter().flatten().collect(), strength: kept * strength }
    }
}

/// Pairs, each with its offset and its weight.
type Lobe = Vec<(Role, Vec2, f32)>;

fn summing_to(total: f32, lobe: Lobe) -> Lobe {
    let scale = total / lobe.iter().map(|pair| pair.2).sum::<f32>();
    lobe.into_iter().map(|(role, offset, weight)| (role, offset, scale * weight)).collect()
}

/// `texel` is the width of the level's texels.
fn zigzag(axes: Vec2, texel: f32, fit: &CrispConstants) -> Lobe {
    let step = (fit.step * axes.x + fit.step_per_texel * texel).min(fit.step_most * texel);
    let part = step / (fit.reach * axes.x + fit.reach_per_texel * texel);
    let weight = |squared_steps: f32| 1.0 - squared_steps * part * part;
    let side = fit.side * axes.y + fit.side_per_texel * texel;
    let first = Vec2::new(step, side * (1.0 + fit.first_out * axes.y / axes.x));
    let further = (1_u16..).map(|index| {
        let (steps, sign) = (f32::from(2 * index + 1), (-1.0_f32).powi(index.into()));
        let role = if index == 1 { Role::Inner } else { Role::Outer };
        (role, Vec2::new(steps * step, sign * side), weight(steps * steps))
    });
    let further = further.take_while(|pair| pair.0 == Role::Inner || pair.2 > 0.0);
    std::iter::once((Role::Inner, first, weight(fit.first_loss))).chain(further).collect()
}

/// Stands in for the zigzag where the coarsest level, whose texels are `texel` wide, is too fine.
/// The weights sum to about half of `share`.
fn scatter(axes: Vec2, texel: f32, share: f32, fit: &CrispConstants) -> Lobe {
    const GOLDEN: f32 = 0.618_034;
    let count = axes.x / texel * (fit.scatter_density * axes.y / texel + fit.scatter_base);
    let count = count.min(MOST_SCATTERED_PAIRS);
    let pair = |index: f32| {
        let (t, side) = (index / count, 2.0 * (fit.scatter_start + index * GOLDEN).fract() - 1.0);
        let along = t * (fit.scatter_length + SCATTER_STRETCH * t * t);
        let across = side * (fit.scatter_width - fit.scatter_taper * t * t);
        let weight = share / count * (1.0 - t * t) * (1.0 - fit.scatter_falloff * side * side);
        (Role::Outer, Vec2::new(along, across) * axes, weight)
    };
    (0_u16..).map(|it| f32::from(it) + 0.5).take_while(|&it| it < count).map(pair).collect()
}

fn ring(axes: Vec2, fit: &CrispConstants) -> Lobe {
    let flank = 0.5 * (axes.y / axes.x - fit.flank_onset).max(0.0) / (1.0 - fit.flank_onset);
    let pairs = [(Vec2::X, 1.0 - flank), (Vec2::Y, flank)].into_iter().filter(|pair| pair.1 > 0.0);
    pairs.map(|(way, weight)| (Role::Ring, fit.ring_radius * way * axes, weight)).collect()
}

/// What a lookup has read.
#[derive(Clone, Copy)]
pub struct Lobes {
    pub centre: Vec4,
    pub surround: Vec4,
    /// The least and the greatest of the inner taps.
    pub darkest: Vec4,
    pub brightest: Vec4,
}

impl Lobes {
    pub const UNREAD: Self =
        Self { centre: Vec4::ZERO, surround: Vec4::ZERO, darkest: Vec4::MAX, brightest: Vec4::MIN };

    /// Takes in the value of one of a pair's taps.
    #[inline]
    pub fn add(&mut self, pair: &Pair, value: Vec4) {
        match pair.role {
            Role::Ring => self.surround += pair.weight * value,
            Role::Inner | Role::Outer => self.centre += pair.weight * value,
        }
        if pair.role == Role::Inner {
            (self.darkest, self.brightest) = (self.darkest.min(value), self.brightest.max(value));
        }
    }

    /// The result may lie `fall` below the range of the inner taps, and `rise` above it, as shares.
    #[inline]
    pub fn sharpened(self, strength: f32, [fall, rise]: [f32; 2]) -> Vec4 {
        let Self { centre, surround, .. } = self;
        let (darkest, brightest) = (self.darkest.min(centre), self.brightest.max(centre));
        let highest = (brightest + rise * brightest.abs())
            .min(brightest.max(Vec4::ONE))
            .min(centre + MOST_RISE * surround.abs());
        (centre + strength * (centre - surround)).max(darkest - fall * darkest.abs()).min(highest)
    }
}
