//! `ewa`, `ewa-fast` and `stochastic`. `shaders/include/ewa_plan.glsl` explains each number.

use glam::{Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, Vec4};

use super::reader::{Reader, texel_index, weighted_mean};
use crate::filter::Lookup;
use crate::reference::footprint::{self, Footprint, UNIT, outer};

pub(super) struct Profile {
    minor_variance: f32,
    mean_variance: f32,
    thrift: [f32; 2],
    haste: f32,
    band: f32,
    level_variance: f32,
    reach: [f32; 3],
    gain: f32,
    lone_variance: f32,
    lone_growth: f32,
    probe_variance: f32,
    parting: f32,
}

pub(super) const EWA: Profile = Profile {
    minor_variance: 0.456,
    mean_variance: 2.37,
    thrift: [0.12, 0.0],
    haste: 1.0,
    band: 0.1,
    level_variance: 0.2,
    reach: [2.91, 2.54, 3.28],
    gain: 0.985,
    lone_variance: 0.168,
    lone_growth: 0.0,
    probe_variance: 0.0,
    parting: 3.5,
};

pub(super) const EWA_FAST: Profile = Profile {
    minor_variance: 0.462,
    mean_variance: 0.93,
    thrift: [0.06, 0.35],
    haste: 1.25,
    band: 0.1,
    level_variance: 0.166,
    reach: [2.23, 2.09, 3.28],
    gain: 0.934,
    lone_variance: 0.18,
    lone_growth: 0.069,
    probe_variance: 0.083,
    parting: 0.0,
};

const TENT_VARIANCE: f32 = 1.0 / 6.0;
const HANDOVER: f32 = 0.07;

/// A Gaussian along one axis, as a kernel that ends.
struct Comb {
    radius: f32,
    /// The share of linear interpolation's tent.
    tent: f32,
    /// The share of the parabola in the rest.
    flatness: f32,
}

impl Comb {
    fn new(variance: f32, lone_variance: f32, reach: f32, slack: f32, profile: &Profile) -> Self {
        let tent = (1.0 - (variance - lone_variance) / HANDOVER).clamp(0.0, 1.0).powi(2);
        let least = reach * variance.sqrt() + slack;
        let covered = least.floor() + (6.0 * least.fract()).min(1.0) - slack;
        let radius = if tent < 1.0 { covered.min(profile.reach[2] * variance.sqrt()) } else { 1.0 };
        let (bell, parabola) = (1.0 / 13.0, 1.0 / 5.0);
        let flatness = (profile.gain * variance / (radius * radius) - bell) / (parabola - bell);
        Self { radius, tent, flatness: flatness.clamp(0.0, 1.0) }
    }

    fn weight(&self, offset: f32) -> f32 {
        let u = (1.0 - (offset / self.radius).powi(2)).max(0.0);
        let smooth = 1.3535 * u.powi(5) * (1.0 - self.flatness) + 0.75 * u * self.flatness;
        smooth / self.radius * (1.0 - self.tent) + (1.0 - offset.abs()).max(0.0) * self.tent
    }

    /// The offset and the weight of the probe for the texels at `offset` and after it.
    fn pair(&self, offset: f32) -> (f32, f32) {
        let weight = self.weight(offset) + self.weight(offset + 1.0);
        (offset + self.weight(offset + 1.0) / weight.max(1e-20), weight)
    }

    /// The probes across a column whose centre is `centre`.
    fn rows(&self, centre: f32) -> impl Iterator<Item = (f32, f32)> {
        let first = 1.0 - self.radius.ceil() - (centre - centre.floor());
        (0..self.radius.ceil() as u32).map(move |row| self.pair(first + 2.0 * row as f32))
    }

    /// The columns along a footprint whose centre is `centre`.
    fn columns(&self, centre: f32, parted: f32) -> Vec<(f32, f32)> {
        let first = (centre - self.radius).floor() + 1.0;
        let even = |texel: f32| 2.0 * (0.5 * texel).floor();
        if parted > 0.0 {
            let single = |index| {
                let texel = first + index as f32;
                let (joined, own) = (self.pair(even(texel) - centre).0, texel - centre);
                (joined + (own - joined) * parted, self.weight(own))
            };
            (0..(2.0 * self.radius).ceil() as u32).map(single).collect()
        } else if self.tent == 1.0 {
            vec![self.pair(first - centre)]
        } else {
            let pair = |index| self.pair(even(first) + 2.0 * index as f32 - centre);
            (0..(self.radius + 0.5).ceil() as u32).map(pair).collect()
        }
    }
}

struct Probe {
    level: u32,
    place: Vec3,
    weight: f32,
}

/// Every probe of a lookup.
fn probes(reader: &Reader<'_>, lookup: Lookup, profile: &Profile) -> Vec<Probe> {
    let settings = reader.settings;
    let [x, y] = reader.in_texels(lookup).map(|step| settings.sigma * step.xy());
    let ellipse = Footprint::new(x, y);
    let capped = ellipse.major / settings.max_aniso.powi(2);
    let ellipse = ellipse.widened(capped.max(settings.sigma.powi(2) * reader.least_axis()));
    let [minor, major] = [ellipse.minor, ellipse.major].map(|axis| (axis + 0.25).log2());
    let [always, when_long] = profile.thrift;
    let widening = always * (major - minor) + when_long * (major - minor - 6.0).max(0.0);
    let by_minor = minor + widening - profile.minor_variance.log2();
    let by_mean = minor.midpoint(major) - profile.mean_variance.log2();
    let lod = 0.5 * by_minor.min(by_mean);
    let mix = reader.mix(lod + (profile.haste - 1.0) * lod.min(1.5), profile.band);

    let mut probes = Vec::new();
    for (level, share) in mix.levels() {
        let (size, scale) = (reader.size(level).xy(), outer(reader.scale(level)));
        let held = profile.level_variance * (1.0 - scale);
        let matrix = ellipse.matrix * mix.shrink * scale;
        let upright = matrix.z > 1.02 * matrix.x;
        let matrix = matrix + (TENT_VARIANCE - held) * UNIT;
        let turned = |v: Vec2| if upright { v.yx() } else { v };
        let matrix = if upright { matrix.zyx() } else { matrix };
        let centre = turned(2.0 * (0.5 * lookup.coord.xy() * size - 0.25).fract_gl());

        let slope = matrix.y / (matrix.x - profile.probe_variance).max(matrix.y.abs() + 1e-6);
        let longest = (2.0 * settings.max_aniso + 4.0).min(4.0 * size.max_element());
        let along = matrix.x.clamp(TENT_VARIANCE, longest * longest);
        let across = (matrix.z - slope * matrix.y).clamp(TENT_VARIANCE, 16.0);
        let parted = 4.0 * profile.parting * slope.abs() / (along.sqrt() * across) - 4.0;
        let along = Comb::new(along, profile.lone_variance, profile.reach[0], 0.5, profile);
        let length = (along.radius - 1.5).clamp(0.0, 8.5) * (4.0 * slope.abs()).min(1.0);
        let lone = profile.lone_variance + profile.lone_growth * length;
        let across = Comb::new(across, lone, profile.reach[1], 0.0, profile);
        for (x, weight_x) in along.columns(centre.x, parted.clamp(0.0, 1.0)) {
            for (y, weight_y) in across.rows(centre.y + slope * x) {
                let place = lookup.coord + (turned(Vec2::new(x, slope * x + y)) / size).extend(0.0);
                probes.push(Probe { level, place, weight: share * weight_x * weight_y });
            }
        }
    }
    probes.retain(|probe| probe.weight > 0.0);
    probes
}

pub(super) fn on_plane(reader: &Reader<'_>, lookup: Lookup, profile: &Profile) -> Vec4 {
    let probes = probes(reader, lookup, profile).into_iter();
    weighted_mean(probes.map(|probe| (probe.weight, reader.probe(probe.place, probe.level))))
}

/// Near an edge, the results of both faces' planes are blended.
pub(super) fn on_cube(reader: &Reader<'_>, lookup: Lookup, profile: &Profile) -> Vec4 {
    let lookup = Lookup { coord: footprint::tame_direction(lookup.coord), ..lookup };
    let longest = lookup.coord.abs().max_element();
    let span = (lookup.ddx.abs() + lookup.ddy.abs()) / longest * reader.settings.lod_bias.exp2();
    let span = footprint::tame(span, 1.0, 1.0).max_element();
    let band = (4.0 * reader.settings.sigma * span).clamp(1e-4, 0.3);
    let shares = (lookup.coord.abs() / longest - 1.0) / band + 1.0;
    weighted_mean((0..3).filter(|&axis| shares[axis] > 0.0).map(|axis| {
        let face = 2 * axis as u32 + u32::from(lookup.coord[axis] < 0.0);
        (shares[axis], on_plane(reader, footprint::project(lookup, face), profile))
    }))
}

/// One round of PCG.
fn hash(value: u32) -> u32 {
    let state = value.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    let word = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
    (word >> 22) ^ word
}

/// Lays the samples evenly over `ewa`'s running weight. Each picks one texel of its probe.
pub(super) fn stochastic(reader: &Reader<'_>, lookup: Lookup, id: u32) -> Vec4 {
    let mut state = hash(reader.settings.seed).wrapping_add(id);
    let mut random = || {
        state = hash(state);
        (Vec2::new((state >> 16) as f32, (state & 0xffff) as f32) + 0.5) / 65536.0
    };
    let (start, probes) = (0.001 + 0.998 * random().x, probes(reader, lookup, &EWA));
    let whole: f32 = probes.iter().map(|probe| probe.weight).sum();
    let (mut total, mut drawn, mut sum) = (0.0, 0.0, Vec4::ZERO);
    for Probe { level, place, weight } in probes {
        total += weight;
        while drawn + 1.0 <= start + total * (reader.settings.samples as f32 / whole) {
            let position = (place * reader.size(level)).xy() - 0.5 + random();
            sum += reader.texel(texel_index(position.floor(), place), level);
            drawn += 1.0;
        }
    }
    sum / drawn
}
