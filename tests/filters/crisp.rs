//! What `ewa-crisp` promises where it shrinks a texture.

use std::f32::consts::TAU;

use texfilter::*;

use crate::common::engine;
use crate::support::*;

const SIDE: u32 = 256;
/// The major and minor axis in texels, and the major one's angle. Some lie between two levels.
const FOOTPRINTS: [(f32, f32, f32); 10] = [
    (1.15, 1.15, 0.0),
    (1.6, 1.6, 0.3),
    (2.05, 2.05, 0.0),
    (2.6, 2.5, 1.0),
    (3.4, 3.4, 0.2),
    (7.0, 7.0, 0.5),
    (2.5, 0.8, 0.0),
    (5.0, 1.4, 0.4),
    (9.0, 3.0, 0.1),
    (14.0, 1.8, 0.6),
];

fn crisp() -> Sampler {
    Filter::EwaCrisp.into()
}

fn square(value: impl Fn([u32; 3]) -> f32 + Sync) -> Texture {
    data(Layout::d2(SIDE, SIDE), value)
}

/// One of `count` places that cover the texture evenly.
fn place(index: u32, count: u32) -> [f32; 2] {
    [(index as f32 + 0.5) / count as f32, (f64::from(index) * 0.618_034).fract() as f32]
}

/// One footprint at each of those places.
fn everywhere((major, minor, angle): (f32, f32, f32), count: u32) -> Vec<Lookup> {
    let [major, minor] = [major, minor].map(|axis| axis / SIDE as f32);
    (0..count).map(|i| footprint(place(i, count), major, minor, angle)).collect()
}

fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, n), it| (sum + it, n + 1.0));
    sum / count
}

/// The share of its contrast that a wave keeps, whose crests follow each other at `angle`, and
/// whose period is about so many texels. Then the same with the moire that the mips make of it.
fn contrast_and_moire(
    engine: &Engine,
    sampler: &Sampler,
    lookups: &[Lookup],
    period: f32,
    angle: f32,
) -> [f32; 2] {
    let [u, v] = [angle.cos(), angle.sin()].map(|part| (part * SIDE as f32 / period).round());
    let wave = |x: f32, y: f32| (TAU * (u * x + v * y) / SIDE as f32).cos();
    let texture = square(|[x, y, _]| 0.5 + 0.1 * wave(x as f32 + 0.5, y as f32 + 0.5));
    let found = reds(engine, &texture, sampler, lookups).into_iter().map(|it| (it - 0.5) / 0.1);
    let wanted = (0..lookups.len() as u32)
        .map(|i| place(i, lookups.len() as u32))
        .map(|[u, v]| wave(u * SIDE as f32, v * SIDE as f32));
    let own = 2.0 * mean(found.clone().zip(wanted).map(|(found, wanted)| found * wanted));
    [own.abs(), (2.0 * mean(found.map(|it| it * it))).sqrt()]
}

fn contrast(
    engine: &Engine,
    sampler: &Sampler,
    lookups: &[Lookup],
    period: f32,
    angle: f32,
) -> f32 {
    contrast_and_moire(engine, sampler, lookups, period, angle)[1]
}

#[test]
fn at_one_to_one_it_returns_the_texels() {
    let (engine, texture) = (engine(), data(Layout::array(16, 8, 2), noise));
    let texels = (0..256).map(|index| [index % 16, index / 16 % 8, index / 128]);
    let lookup = |[x, y, layer]: [u32; 3]| {
        let uv = [(x as f32 + 0.5) / 16.0, (y as f32 + 0.5) / 8.0];
        Lookup::new(uv, [1.0 / 16.0, 0.0], [0.0, 1.0 / 8.0]).layer(layer)
    };
    let (lookups, wanted): (Vec<_>, Vec<_>) = texels.map(|at| (lookup(at), noise(at))).unzip();
    for magnifier in [MagFilter::Bilinear, MagFilter::Bicubic, MagFilter::Pixel] {
        assert_eq!(reds(&engine, &texture, &crisp().mag_filter(magnifier), &lookups), wanted);
    }
}

#[test]
fn it_takes_one_tap_where_no_axis_shrinks_and_eight_on_a_round_footprint() {
    let engine = engine();
    let texture = engine.upload(&square(noise)).unwrap();
    let taps = |shape| engine.explain(&texture, &crisp(), everywhere(shape, 1)[0]).unwrap().fetches;
    for shape in [(1.0, 1.0, 0.0), (1.0, 1.0, 0.7), (1.0, 0.01, 2.0), (0.3, 0.2, 1.0)] {
        assert_eq!(taps(shape), Some(1), "{shape:?}");
    }
    assert_eq!([(2.2, 2.2, 0.0), (4.8, 4.8, 1.0)].map(taps), [Some(8); 2]);
}

/// Detail with a period of four pixels should stay, and that of one and a half should not.
#[test]
fn it_is_sharper_than_a_sampler_and_lets_less_through_that_would_shimmer() {
    let engine = engine();
    for shape @ (major, _, angle) in FOOTPRINTS {
        let lookups = everywhere(shape, 300);
        let [ours, theirs] = [crisp(), Filter::Aniso.into()].map(|sampler| {
            [4.0, 1.5].map(|pixels| {
                // No texture holds a period under two texels.
                contrast_and_moire(&engine, &sampler, &lookups, (pixels * major).max(2.1), angle)
            })
        });
        let ([kept, passed], said) = (ours, format!("{shape:?}: {ours:?} against {theirs:?}"));
        assert!(kept[0] > theirs[0][0] + 0.03 && kept[1] < 1.2, "{said}");
        // Coarse shapes that gained contrast would show as halos.
        let coarse = contrast(&engine, &crisp(), &lookups, 14.0 * major, angle);
        assert!(coarse < 1.06, "{shape:?} keeps {coarse} of a coarse wave");
        // Moire is fixed to the texture, so it does not shimmer. There is no more of it either.
        assert!(passed[0] < 0.7 * theirs[1][0] + 0.03 && passed[1] < theirs[1][1] + 0.03, "{said}");
    }
}

#[test]
fn a_larger_sigma_trades_sharpness_for_less_shimmer() {
    let (engine, lookups) = (engine(), everywhere((3.0, 3.0, 0.0), 300));
    for period in [10.0, 7.0] {
        let kept = [0.4, 0.5, 0.6]
            .map(|it| contrast_and_moire(&engine, &crisp().sigma(it), &lookups, period, 0.0)[0]);
        assert!(kept[0] > kept[1] && kept[1] > kept[2], "{kept:?}");
    }
}

#[test]
fn detail_across_a_footprint_of_64_to_1_survives() {
    let engine = engine();
    for (minor, angle) in [(1.0, 0.0), (1.5, TAU / 4.0), (2.0, TAU / 8.0)] {
        let lookups = everywhere((64.0 * minor, minor, angle), 200);
        // A whole number of waves each way keeps the crests exactly along the major axis.
        let kept = |sampler| contrast(&engine, &sampler, &lookups, 5.0 * minor, angle + TAU / 4.0);
        let [ours, capped, theirs] =
            [crisp(), crisp().max_aniso(8.0), Filter::Aniso.into()].map(kept);
        assert!(ours > 0.7 && capped < 0.2 && theirs < 0.3, "{ours}, {capped}, {theirs}");
    }
}

/// The least and greatest result around the edges, lines and dots of a texture of two values.
fn range(engine: &Engine, sampler: &Sampler, [ground, figure]: [f32; 2]) -> [f32; 2] {
    let is_figure = |x: u32, y: u32| x < 64 || x == 128 || (x > 150 && x % 32 < 2 && y % 32 < 2);
    let texture = square(|[x, y, _]| if is_figure(x, y) { figure } else { ground });
    let magnified = [(0.2, 0.2, 0.3), (3.0, 0.2, 0.0), (3.0, 0.2, 0.3)];
    let shapes = FOOTPRINTS.into_iter().chain(magnified);
    let lookups: Vec<_> = shapes.flat_map(|shape| everywhere(shape, 1500)).collect();
    let found = reds(engine, &texture, sampler, &lookups);
    [f32::min, f32::max].map(|pick| found.iter().copied().reduce(pick).unwrap())
}

#[test]
fn edges_get_no_outline_or_halo_and_values_keep_their_sign_and_range() {
    // The sRGB codes 57, 60, 180 and 187, in linear light.
    let [code_57, code_60, code_180, code_187] = [0.0409, 0.0452, 0.4564, 0.4969];
    let engine = engine();
    for sampler in [crisp(), crisp().mag_filter(MagFilter::Bicubic), crisp().max_lod(0.0)] {
        let range = |values| range(&engine, &sampler, values);
        let [least, most] = range([code_60, 1.0]);
        assert!(least > code_57 && most < 1.0 + 1e-6, "grey beside white: {least} to {most}");
        let [least, most] = range([code_180, 0.0]);
        assert!(least >= 0.0 && most < code_187, "grey beside black: {least} to {most}");
        let least = range([0.2, 5000.0])[0];
        assert!(least > 0.18, "a highlight has a ring of {least} on 0.2: {sampler:?}");
        for alpha in [[0.0, 1.0], [1.0, 0.0]].map(range) {
            assert!(alpha[0] >= 0.0 && alpha[1] <= 1.0 + 1e-6, "alpha runs over {alpha:?}");
        }
        let [least, most] = range([-0.02, -0.9]);
        assert!(least < -0.85 && most < 0.0, "negative data: {least} to {most}");
    }
}

/// Rows of strokes, each one or two texels wide.
fn is_ink(x: u32, y: u32) -> bool {
    let has = |stroke| noise([x / 8, y / 16, stroke]) < 0.6;
    let (column, row) = (x % 8, y % 16);
    let upright = (column == 0 && has(0)) || ((4..6).contains(&column) && has(1));
    row < 9 && (upright || (column < 6 && row % 4 == 0 && has(2 + row)))
}

fn shrunk(engine: &Engine, source: &Texture, [width, height]: [u32; 2]) -> Texture {
    engine.warp(source, &resize(width, height).sampler(crisp().wrap(Wrap::Repeat))).unwrap()
}

#[test]
fn white_text_leaves_its_ground_within_eight_codes_and_keeps_its_hue() {
    let engine = engine();
    for ground in [[70; 3], [21, 101, 192], [200, 30, 30], [225; 3]] {
        let [red, green, blue] = ground;
        let texel = |x, y| if is_ink(x, y) { grey(255) } else { [red, green, blue, 255] };
        for size in [[64, 64], [50, 50], [90, 30]] {
            let found = shrunk(&engine, &picture(128, 128, texel), size);
            let darkest = |channel| pixels(&found).iter().map(|it| it[channel]).min().unwrap();
            let dips = [0, 1, 2].map(|it| ground[it].saturating_sub(darkest(it)));
            // Each channel may lose only the same small share of its light.
            let is_faint = |it: usize| dips[it] <= (ground[it] / 25 + 1).min(8);
            assert!((0..3).all(is_faint), "{ground:?} dips by {dips:?} at {size:?}");
        }
    }
}

#[test]
fn a_sprite_of_one_colour_has_that_colour_wherever_it_shows() {
    let engine = engine();
    for [red, green, blue, alpha] in [grey(235), [255, 128, 20, 255], [90, 250, 160, 140]] {
        let is_inside = |x: u32, y: u32| (x as f32 - 49.3).hypot(y as f32 - 50.1) < 33.0;
        let disc = |x, y| if is_inside(x, y) { [red, green, blue, alpha] } else { [0; 4] };
        for size in [[40, 40], [70, 70], [60, 17]] {
            let found = shrunk(&engine, &picture(100, 100, disc), size);
            for &pixel in pixels(&found).iter().filter(|pixel| pixel[3] > 2) {
                assert!(is_near(pixel, [red, green, blue, pixel[3]], 1), "{pixel:?} at {size:?}");
            }
        }
    }
}

#[test]
fn a_page_of_text_keeps_its_light() {
    let (engine, ink) =
        (engine(), mean((0..SIDE * SIDE).map(|i| f32::from(is_ink(i % SIDE, i / SIDE)))));
    for [paper, pen] in [[1.0, 0.0], [0.0, 1.0], [0.03, 0.8]] {
        let page = square(|[x, y, _]| if is_ink(x, y) { pen } else { paper });
        for shape in FOOTPRINTS {
            let found = mean(reds(&engine, &page, &crisp(), &everywhere(shape, 46_368)));
            let gain = found / (paper + ink * (pen - paper)) - 1.0;
            assert!(gain.abs() < 0.03, "{pen} on {paper} gains {gain} under {shape:?}");
        }
    }
}

#[test]
fn with_no_mips_it_filters_well_to_a_shrink_of_eight_and_bounds_its_work_past_that() {
    let (engine, no_mips) = (engine(), crisp().max_lod(0.0));
    let fine_lines = square(|[x, y, _]| f32::from(x % 4 == 0 || y % 4 == 0));
    for shape @ (major, ..) in [(3.0, 3.0, 0.0), (5.0, 5.0, 0.5), (8.0, 8.0, 0.2), (8.0, 3.0, 0.0)]
    {
        let lookups = everywhere(shape, 300);
        let kept =
            [4.0, 1.2].map(|pixels| contrast(&engine, &no_mips, &lookups, pixels * major, 0.0));
        assert!(kept[0] > 0.7 && kept[1] < 0.12, "{shape:?} keeps {kept:?}");
        if shape.1 >= 5.0 {
            let found = reds(&engine, &fine_lines, &no_mips, &lookups);
            let gap = largest_gap(&found, &[7.0 / 16.0; 300]);
            assert!(gap < 0.05, "{shape:?} misses lines by {gap}");
        }
    }
    let uploaded = engine.upload(&fine_lines).unwrap();
    for shape in [(9.0, 9.0, 0.0), (17.5, 17.5, 1.0), (300.0, 5.0, 0.8), (1e5, 1e5, 0.0)] {
        let taps = engine.explain(&uploaded, &no_mips, everywhere(shape, 1)[0]).unwrap().fetches;
        assert!((20..700).contains(&taps.unwrap()), "{shape:?} takes {taps:?}");
    }
}

/// Evenly spaced taps would all land on lines at some distance, and draw a band of solid colour.
#[test]
fn with_no_mips_a_tiling_grid_near_the_horizon_is_about_its_mean() {
    let (engine, no_mips) = (engine(), crisp().max_lod(0.0));
    for period in [8, 16, 64] {
        let is_line = |at: u32| at % period < period / 8;
        let grid = square(|[x, y, _]| f32::from(is_line(x) || is_line(y)));
        let texture = engine.upload(&grid).unwrap();
        for step in 0..160 {
            let major = 16.0 * period as f32 * 1.044_f32.powi(step);
            let row = everywhere((major, (major / 40.0).max(2.0 * period as f32), TAU / 4.0), 64);
            let found = engine.sample(&texture, &no_mips, &row).unwrap();
            let errors = found.iter().map(|rgba| rgba[0] - 15.0 / 64.0);
            let worst = errors.clone().map(f32::abs).fold(0.0, f32::max);
            assert!(worst < 0.3 && mean(errors).abs() < 0.06, "{period}, {major}: {worst}");
        }
    }
}

#[test]
fn past_the_last_level_of_a_full_chain_it_takes_no_more_taps() {
    let engine = engine();
    let texture = engine.upload(&square(noise)).unwrap();
    let far = everywhere((5000.0, 5000.0, 0.0), 1)[0];
    assert!(engine.explain(&texture, &crisp(), far).unwrap().fetches <= Some(10));
}

/// A band is a range of scales that looks unlike its neighbours.
#[test]
fn sharpness_changes_slowly_through_a_zoom() {
    let engine = engine();
    for sampler in [crisp(), crisp().max_lod(0.0)] {
        let kept = |step: i32| {
            let scale = 1.04_f32.powi(step);
            contrast(&engine, &sampler, &everywhere((scale, scale, 0.4), 300), 4.0 * scale, 0.4)
        };
        let kept: Vec<f32> = (-2..42).map(kept).collect();
        assert!(largest_gap(&kept[1..], &kept[..kept.len() - 1]) < 0.1, "{kept:?}");
    }
}
