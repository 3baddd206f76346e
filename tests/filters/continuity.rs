//! No pop in a slow zoom, turn or pan, and no seam on a cube.

use texfilter::*;

use crate::common::engine;
use crate::support::*;

const STEPS: usize = 20_000;

/// The largest change from one step to the next along `path`, which runs from 0 to 1.
fn largest_step(
    engine: &Engine,
    texture: &Texture,
    sampler: &Sampler,
    path: impl Fn(f32) -> Lookup,
) -> f32 {
    let lookups: Vec<_> = (0..STEPS).map(|step| path(step as f32 / STEPS as f32)).collect();
    let values = reds(engine, texture, sampler, &lookups);
    largest_gap(&values[1..], &values[..STEPS - 1])
}

/// White noise is the hardest texture, and a step is a six-hundredth of a level or less.
#[test]
fn no_ewa_pops_in_a_slow_zoom_turn_or_pan() {
    let (engine, texture) = (engine(), data(Layout::d2(128, 128), noise));
    let box_mips = [Filter::Ewa, Filter::EwaFast, Filter::EwaCrisp].map(Sampler::new);
    let tent_mips = box_mips.clone().map(|sampler| sampler.mip_kernel(ChainKernel::Tent));
    let no_mips = box_mips.clone().map(|sampler| sampler.max_lod(0.0));
    let slowly = no_mips[2].clone();
    for sampler in [box_mips, tent_mips, no_mips].as_flattened() {
        for (index, ratio) in (0..).zip([1.0, 1.1, 1.5, 2.5, 5.0, 12.0, 40.0]) {
            let (uv, angle) = ([0, 1].map(|axis| noise([index, axis, 0])), index as f32 * 0.9);
            let check = |name: &str, path: &dyn Fn(f32) -> Lookup| {
                let step = largest_step(&engine, &texture, sampler, path);
                assert!(step < 0.004, "a {name} at {ratio} to 1 jumps by {step}: {sampler:?}");
            };
            let minor = |t: f32| (8.0 * t - 10.0).exp2();
            // With no mips, ewa-crisp's far taps cross level 0's texels quickly, so it zooms more slowly.
            let parts = if *sampler == slowly { 1 + ratio as u32 / 5 } else { 1 };
            for part in 0..parts {
                let minor = |t: f32| minor((part as f32 + t) / parts as f32);
                check("zoom", &|t| footprint(uv, ratio * minor(t), minor(t), angle));
            }
            check("pan", &|t| {
                footprint([uv[0] + 0.03 * t, uv[1] - 0.02 * t], 0.01 * ratio, 0.01, angle)
            });
            check("turn", &|t| footprint(uv, 0.01 * ratio, 0.01, 0.7 * t));
            // Through both diagonals, where the walk changes from U to V.
            check("half turn", &|t| footprint(uv, 0.006 * ratio, 0.006, 3.2 * t));
        }
    }
}

/// From four times enlarged to twice shrunk, with one axis ahead of the other.
#[test]
fn each_way_of_enlarging_hands_over_to_ewa_crisp_without_a_step() {
    let (engine, texture) = (engine(), data(Layout::d2(128, 128), noise));
    for magnifier in [MagFilter::Bicubic, MagFilter::Pixel] {
        let sampler = Sampler::new(Filter::EwaCrisp).mag_filter(magnifier);
        for (index, (ratio, angle)) in (0..).zip([(1.0, 0.0), (1.3, 0.8), (6.0, 0.0), (6.0, 1.5)]) {
            let (uv, minor) =
                ([0, 1].map(|axis| noise([index, axis, 1])), |t: f32| (5.0 * t - 11.0).exp2());
            let zoom = |t| footprint(uv, ratio * minor(t), minor(t), angle);
            let step = largest_step(&engine, &texture, &sampler, zoom);
            assert!(step < 0.002, "{magnifier} at {ratio} to 1 jumps by {step}");
        }
    }
}

#[test]
fn the_measure_does_see_a_pop() {
    let zoom = |t: f32| footprint([0.3, 0.6], (8.0 * t - 10.0).exp2(), 0.0, 0.0);
    let texture = data(Layout::d2(128, 128), noise);
    assert!(largest_step(&engine(), &texture, &Filter::LinearMipNearest.into(), zoom) > 0.04);
}

#[test]
fn a_cube_has_no_seam_at_an_edge_or_a_corner() {
    let (engine, cube) = (engine(), data(Layout::cube(32), noise));
    for filter in [Filter::Ewa, Filter::EwaFast] {
        for (size, height) in [(0.001, 0.3), (0.08, 0.8), (0.3, -0.5), (0.2, 1.0), (1.0, 0.1)] {
            let across = |t: f32| {
                let direction = [1.0 + 0.004 * (t - 0.5), height, 1.0 - 0.004 * (t - 0.5)];
                Lookup::new_3d(direction, [size, 0.3 * size, 0.0], [0.0, 0.4 * size, 0.1 * size])
            };
            let step = largest_step(&engine, &cube, &filter.clone().into(), across);
            assert!(step < 0.002, "{filter} jumps by {step} with a footprint of {size}");
        }
    }
}
