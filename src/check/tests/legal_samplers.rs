//! The check must pass on every device that keeps to the Vulkan specification. Here the device's
//! place is taken by CPU samplers that use the specification's latitude in each known way.

use glam::{UVec3, Vec3, Vec3Swizzles, Vec4};

use super::super::cases::CaseInput;
use super::super::expected::Precision;
use super::super::lookups::{Lookups, Places};
use super::super::outcome::{Status, Verdict};
use super::{CASES, lookups_of};
use crate::filter::registry::{Algorithm, GlMode, MipMode};
use crate::filter::sampler::Settings;
use crate::filter::{Lookup, MagFilter};
use crate::reference::filters::{MipRounding, Reference, Tap};
use crate::reference::float_texture::{
    CubeCorner, FloatTexture, MEAN_CORNER, WrappedTexture, interpolate,
};
use crate::reference::footprint;
use crate::texture::{Shape, cube};

/// From the two derivatives in texels to the size whose logarithm is the level of detail.
type LodRule = fn([Vec3; 2]) -> f32;

const EXACT: LodRule = |[x, y]| x.length().max(y.length());
const LOD_RULES: [(&str, LodRule); 6] = [
    ("exact length", EXACT),
    ("largest component", |[x, y]| x.abs().max(y.abs()).max_element()),
    ("sum of components", |[x, y]| x.abs().element_sum().max(y.abs().element_sum())),
    ("upper bound", |[x, y]| 2_f32.sqrt() * x.abs().element_sum().max(y.abs().element_sum())),
    ("octagonal norm", |steps| {
        let norm = |step: Vec3| 0.5 * (step.abs().max_element() + step.abs().element_sum());
        norm(steps[0]).max(norm(steps[1]))
    }),
    ("major axis", |[x, y]| {
        let (a, b) = (x.length_squared(), y.length_squared());
        (0.5 * (a + b) + (0.5 * (a - b)).hypot(x.dot(y))).sqrt()
    }),
];

#[derive(Clone, Copy)]
struct CpuSampler {
    lod_rule: LodRule,
    precision: Precision,
    /// How a fraction is brought to its bits.
    rounding: fn(f32) -> f32,
    cube_corner: CubeCorner,
}

impl CpuSampler {
    /// Each pairing of the least precision that Vulkan allows, and the usual one, with a rounding.
    fn at_each_precision(lod_rule: LodRule) -> [Self; 4] {
        let [round, floor]: [fn(f32) -> f32; 2] = [f32::round, f32::floor];
        [(8, 8, floor), (8, 8, round), (8, 4, floor), (4, 4, floor)].map(
            |(subtexel_bits, mip_bits, rounding)| Self {
                lod_rule,
                precision: Precision { subtexel_bits, mip_bits, storage: 0.0 },
                rounding,
                cube_corner: MEAN_CORNER,
            },
        )
    }

    fn snapped(&self, value: f32, bits: u32) -> f32 {
        let steps = (1 << bits) as f32;
        (self.rounding)(value * steps) / steps
    }

    fn tap(&self, texture: WrappedTexture, Tap { mut place, level, is_linear }: Tap) -> Vec4 {
        let (shape, size) = (texture.source.layout.shape(), texture.size(level).as_vec3());
        if shape == Shape::Cube {
            // A tap past the edge of its face lands on the next one.
            let (face, uv) = cube::locate(cube::direction(place.z as u32, place.xy()));
            place = uv.extend(face as f32);
        }
        let mut position = (place * size).map(|it| self.snapped(it, self.precision.subtexel_bits));
        position = match (is_linear, shape) {
            (true, _) => position - 0.5,
            (false, Shape::Cube) => position.floor().min(size - 1.0),
            (false, _) => position.floor(),
        };
        if shape != Shape::D3 {
            position = position.xy().extend(place.z);
        }
        interpolate(position, |texel| texture.fetch(texel, level))
    }

    fn at_lod(
        &self,
        texture: WrappedTexture,
        settings: &Settings,
        mode: GlMode,
        place: Vec3,
        lod: f32,
    ) -> Vec4 {
        let lod = lod.clamp(settings.min_lod, settings.max_lod);
        let lod = self.snapped(lod, self.precision.mip_bits);
        let magnifier = settings.mag_filter.filter(|_| lod <= 0.0);
        let is_linear = magnifier.map_or(mode.linear, |filter| filter != MagFilter::Nearest);
        let top = texture.source.levels.len() as u32 - 1;
        let on = |level: f32| {
            self.tap(texture, Tap { place, level: (level as u32).min(top), is_linear })
        };
        match mode.mip {
            MipMode::None => on(0.0),
            MipMode::Nearest => on(lod.round()),
            MipMode::Linear => on(lod.floor()).lerp(on(lod.ceil()), lod.fract()),
        }
    }

    fn verdict(&self, job: &Lookups, chain: &FloatTexture) -> Verdict {
        let Places::Listed(footprints) = job.places else { panic!("the job has no list") };
        let shape = chain.layout.shape();
        let settings = job.sampler.settings(shape).unwrap();
        let on_device = FloatTexture { cube_corner: self.cube_corner, ..chain.clone() };
        let texture = on_device.view(settings.wrap, settings.border);
        let reference = Reference::new(chain, &job.sampler).unwrap();
        let filter = |lookup: Lookup| {
            let flat = footprint::flatten(lookup, shape);
            let steps = footprint::in_texels(flat, chain.layout, settings.lod_bias);
            let lod = (self.lod_rule)(steps).log2();
            match settings.algorithm {
                Algorithm::Hardware(mode) => self.at_lod(texture, &settings, mode, flat.coord, lod),
                // A power of two of trilinear taps, along the longer derivative.
                Algorithm::HardwareAniso => {
                    let [x, y] = steps;
                    let [long, short] = if x.length() > y.length() { [x, y] } else { [y, x] };
                    let ratio = (long.length() / short.length()).min(settings.max_aniso);
                    let count = (ratio.ceil() as u32).next_power_of_two();
                    let size = UVec3::from(chain.layout.size()).as_vec3();
                    let mode = GlMode { linear: true, mip: MipMode::Linear };
                    let tap = |index: u32| {
                        let along = (index as f32 + 0.5) / count as f32 - 0.5;
                        let place = flat.coord + long / size * along;
                        self.at_lod(texture, &settings, mode, place, lod - ratio.log2())
                    };
                    (0..count).map(tap).sum::<Vec4>() / count as f32
                }
                _ => {
                    let hook = |tap: Tap| tap.is_linear.then(|| self.tap(texture, tap));
                    let step = 0.5_f32.powi(self.precision.mip_bits as i32);
                    let rounding = MipRounding { step, round: self.rounding };
                    reference.filter_with(lookup, 0, Some(&hook), Some(rounding)).value
                }
            }
        };
        let results: Vec<_> =
            job.list(footprints).into_iter().map(|it| (Some(it), filter(it))).collect();
        job.compare_results(chain, &results, self.precision).unwrap().verdict(1.0).unwrap()
    }
}

/// The failures among the cases whose algorithm is `wanted`. Formats and mappings add nothing here.
fn failures(wanted: fn(Algorithm) -> bool, rules: &[(&str, LodRule)]) -> Vec<String> {
    let (mut failures, mut runs) = (Vec::new(), 0);
    for case in CASES.iter() {
        let CaseInput::Lookups(job) = &case.job else { continue };
        if ["formats", "mappings"].contains(&case.suite)
            || !wanted(job.sampler.get_filter().algorithm())
        {
            continue;
        }
        let chain = job.chain();
        for (index, (name, rule)) in rules.iter().enumerate() {
            // The first rule meets every precision. The others meet the strictest test, of 8 bits
            // rounded down, and one of the rest in turn.
            let all = CpuSampler::at_each_precision(*rule);
            let two = [all[0], all[1 + index % 3]];
            for sampler in if index == 0 { &all[..] } else { &two } {
                let Verdict { status, detail, .. } = sampler.verdict(job, &chain);
                runs += 1;
                if status != Status::Passed {
                    let precision = sampler.precision;
                    failures.push(format!("{}, {name}, {precision:?}: {detail}", case.name));
                }
            }
        }
    }
    assert!(runs >= 40, "only {runs} runs");
    failures
}

#[test]
fn every_legal_lod_rule_and_precision_passes_the_samplers_cases() {
    let wanted = |it| matches!(it, Algorithm::Hardware(_) | Algorithm::HardwareAniso);
    assert_eq!(failures(wanted, &LOD_RULES).join("\n"), "");
}

#[test]
fn every_legal_precision_passes_the_filters_that_blend_through_the_sampler() {
    use Algorithm::*;
    let wanted = |it| matches!(it, Aniso | Feline | Ewa | EwaFast | EwaCrisp);
    assert_eq!(failures(wanted, &LOD_RULES[..1]).join("\n"), "");
}

#[test]
fn a_cubes_corner_may_be_filled_in_any_way_that_keeps_three_equal_texels() {
    let corners: [(CubeCorner, Status); 4] = [
        (|[own, ..]| own, Status::Passed),
        (|[_, a, b]| a.midpoint(b), Status::Passed),
        (|[own, a, b]| a + b - own, Status::Passed),
        (|_| Vec4::splat(2.0), Status::Failed),
    ];
    for filter in ["hw-trilinear", "ewa-fast", "ewa"] {
        let job = lookups_of(&format!("filters/{filter}/cube"));
        let chain = job.chain();
        for (index, (cube_corner, expected)) in corners.into_iter().enumerate() {
            let sampler = CpuSampler { cube_corner, ..CpuSampler::at_each_precision(EXACT)[0] };
            let Verdict { status, detail, .. } = sampler.verdict(job, &chain);
            assert_eq!(status, expected, "{filter}, corner {index}: {detail}");
        }
    }
}

#[test]
fn a_sampler_just_outside_the_specification_fails() {
    let job = lookups_of("filters/hw-trilinear/2d");
    let illegal: [LodRule; 2] = [|steps| 0.45 * EXACT(steps), |steps| 3.2 * EXACT(steps)];
    for rule in illegal {
        assert_eq!(
            CpuSampler::at_each_precision(rule)[0].verdict(job, &job.chain()).status,
            Status::Failed
        );
    }
}
