//! `ewa`, `ewa-fast` and `stochastic`. `shaders/include/ewa_plan.glsl` explains each number.

use glam::{Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, Vec4};

use super::reader::{Reader, texel_index, weighted_mean};
use crate::filter::Lookup;
use crate::reference::footprint::{self, Footprint, UNIT, outer};

pub(super) struct Profile {
    minor_variance: f32,
    mean_variance: f32,
    thrift: f32,
    band: f32,
    level_variance: f32,
    reach: [f32; 2],
    tail: f32,
    handover: [f32; 2],
    probe_variance: f32,
}

pub(super) const EWA: Profile = Profile {
    minor_variance: 0.454,
    mean_variance: 2.05,
    thrift: 0.0,
    band: 0.1,
    level_variance: 0.2,
    reach: [3.1, 3.1],
    tail: 0.18,
    handover: [0.168, 0.222],
    probe_variance: 0.12,
};

pub(super) const EWA_FAST: Profile = Profile {
    minor_variance: 0.22,
    mean_variance: 0.736,
    thrift: 0.118,
    band: 0.15,
    level_variance: 0.178,
    reach: [2.7, 2.7],
    tail: 0.8,
    handover: [0.2, 0.21],
    probe_variance: 0.013,
};

/// The probes that stand for a Gaussian along one axis: each one's offset from `centre`, and
/// its weight. The weights sum to 1.
fn comb(centre: f32, variance: f32, reach: f32, profile: &Profile) -> Vec<(f32, f32)> {
    let [joined, apart] = profile.handover;
    let spread = ((variance - joined) / (apart - joined)).clamp(0.0, 1.0).sqrt();
    let radius = reach * variance.max(apart).sqrt();
    let pairs = if spread > 0.0 { radius.ceil() } else { 1.0 };
    let kernel = |offset: f32| {
        let inside = (1.0 - (offset / radius).powi(2)).max(0.0);
        inside.powi(5) + profile.tail * inside
    };
    let pair = |index: u32| {
        let offset = 1.0 - pairs - (centre - centre.floor()) + 2.0 * index as f32;
        let weight = kernel(offset) + kernel(offset + 1.0);
        ((offset + kernel(offset + 1.0) / weight.max(1e-20)) * spread, weight)
    };
    let probes: Vec<_> = (0..pairs as u32).map(pair).collect();
    let total: f32 = probes.iter().map(|(_, weight)| weight).sum();
    probes.into_iter().map(|(offset, weight)| (offset, weight / total)).collect()
}

struct Probe {
    level: u32,
    place: Vec3,
    weight: f32,
}

/// Every probe of a lookup. The weights sum to 1.
fn probes(reader: &Reader<'_>, lookup: Lookup, profile: &Profile) -> Vec<Probe> {
    let settings = reader.settings;
    let [x, y] = reader.in_texels(lookup).map(|step| settings.sigma * step.xy());
    let ellipse = Footprint::new(x, y);
    let capped = ellipse.major / settings.max_aniso.powi(2);
    let ellipse = ellipse.widened(capped.max(settings.sigma.powi(2) * reader.least_axis()));
    let [minor, major] = [ellipse.minor, ellipse.major].map(|axis| (axis + 0.25).log2());
    let by_minor = minor + (major - minor) * profile.thrift - profile.minor_variance.log2();
    let by_mean = minor.midpoint(major) - profile.mean_variance.log2();
    let mix = reader.mix(0.5 * by_minor.min(by_mean), profile.band);

    let mut probes = Vec::new();
    for (level, share) in mix.levels() {
        let (size, scale) = (reader.size(level).xy(), outer(reader.scale(level)));
        let held = profile.level_variance * (1.0 - scale);
        let matrix = ellipse.matrix * mix.shrink * scale + (1.0 / 6.0 - held) * UNIT;
        let upright = matrix.z > matrix.x;
        let turned = |v: Vec2| if upright { v.yx() } else { v };
        let matrix = if upright { matrix.zyx() } else { matrix };
        let centre = turned(lookup.coord.xy() * size - 0.5);

        let slope = matrix.y / (matrix.x - profile.probe_variance).max(matrix.y.abs() + 1e-6);
        let longest = (2.0 * settings.max_aniso + 4.0).min(4.0 * size.max_element());
        let along = matrix.x.min(longest * longest);
        let across = (matrix.z - slope * matrix.y).min(16.0);
        for (x, weight_x) in comb(centre.x, along, profile.reach[0], profile) {
            for (y, weight_y) in comb(centre.y + slope * x, across, profile.reach[1], profile) {
                let place = lookup.coord + (turned(Vec2::new(x, slope * x + y)) / size).extend(0.0);
                probes.push(Probe { level, place, weight: share * weight_x * weight_y });
            }
        }
    }
    probes
}

pub(super) fn on_plane(reader: &Reader<'_>, lookup: Lookup, profile: &Profile) -> Vec4 {
    let probes = probes(reader, lookup, profile).into_iter();
    probes.map(|probe| probe.weight * reader.probe(probe.place, probe.level)).sum()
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
    let (mut cursor, mut drawn, mut sum) = (0.001 + 0.998 * random().x, 0.0, Vec4::ZERO);
    for Probe { level, place, weight } in probes(reader, lookup, &EWA) {
        cursor += reader.settings.samples as f32 * weight;
        while drawn + 1.0 <= cursor {
            let position = (place * reader.size(level)).xy() - 0.5 + random();
            sum += reader.texel(texel_index(position.floor(), place), level);
            drawn += 1.0;
        }
    }
    sum / drawn
}
