//! Sharpness, shimmer and the verdict that rests on them.

use std::f64::consts::PI;

use glam::DVec2;
use texfilter::bench::{Bench, ResultRow};
use texfilter::{Depth, Filter, Layout, Texture, pattern};

use crate::common::{self, Folder};

fn look(row: &ResultRow) -> [f64; 2] {
    [row.sharpness_percent().unwrap(), row.relative_shimmer_percent().unwrap()]
}

/// At 1:1, a frame moved by `d` multiplies a wave by a complex gain that follows from the weights
/// of its texels. Sharpness is the mean of the five gains, and shimmer their spread.
#[test]
fn nearest_and_bilinear_score_as_their_weights_predict() {
    const TURN: f64 = PI / 2.0;
    let wave = |[x, ..]: [u32; 3]| {
        let grey = 0.5 + 0.4 * (TURN * f64::from(x) + 1.0).sin() as f32;
        [grey, grey, grey, 1.0]
    };
    let texture = Texture::from_fn(Layout::d2(16, 4).unwrap(), Depth::F16, wave).unwrap();
    let bench = Bench::new().texture("wave", texture).size(64, 40).repeats(1);
    let bench = bench.inverse_matrix([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
    let run =
        bench.filter(Filter::Nearest).filter(Filter::Bilinear).run(&common::engine()).unwrap();
    for (row, is_linear) in run.results().iter().zip([false, true]) {
        let gains = [-0.4, -0.2, 0.0, 0.2, 0.4].map(|d: f64| {
            let texel_at = |x: f64| DVec2::from_angle(TURN * (x - d));
            texel_at(0.0).lerp(texel_at(d.signum()), if is_linear { d.abs() } else { 0.0 })
        });
        let mean = gains.iter().sum::<DVec2>() / 5.0;
        let spread = (gains.iter().map(|it| it.distance_squared(mean)).sum::<f64>() / 5.0).sqrt();
        let [sharpness, shimmer] = look(row);
        assert!((sharpness - 100.0 * mean.x).abs() < 2.0, "{}: {sharpness}, {mean}", row.name());
        assert!((shimmer / (100.0 * spread) - 1.0).abs() < 0.05, "{shimmer} for {spread}");
    }
}

#[test]
fn on_a_panel_of_text_only_ewa_crisp_is_sharp_and_still() {
    let bench = Bench::new().texture("text", pattern::builtin("text:160").unwrap());
    let filters = [Filter::Bilinear, Filter::EwaFast, Filter::EwaCrisp, Filter::HwAniso];
    let bench = filters.into_iter().fold(bench.scene("panel"), Bench::filter);
    let run = bench.size(80, 64).repeats(1).run(&common::engine()).unwrap();
    let [bilinear, fast, crisp, sampler] = [0, 1, 2, 3].map(|index| look(&run.results()[index]));
    let finest = [0, 1, 2].map(|index| run.results()[index].finest_percent().unwrap());
    assert!(finest[1] < finest[2] && finest[2] < finest[0].min(crisp[0]), "{finest:?}");
    assert!(crisp[0] > fast[0] + 10.0 && crisp[0] < 100.0, "{crisp:?} {fast:?}");
    assert!(bilinear[1] > 2.0 * crisp[1].max(fast[1]), "{bilinear:?} {crisp:?} {fast:?}");

    // Lavapipe's sampler is an EWA, and as still as ours. chromium.rs compares with a GPU's kind.
    let [sharpened, unbiased, _, blurred] = run.results()[3].bias_curve() else { panic!() };
    assert!(
        crisp[0] > sampler[0].max(sharpened.sharpness_percent) + 5.0,
        "{crisp:?} {sharpened:?}"
    );
    assert_eq!([unbiased.lod_bias, blurred.lod_bias], [0.0, 1.0]);
    assert!(
        blurred.sharpness_percent < unbiased.sharpness_percent - 5.0,
        "{unbiased:?} {blurred:?}"
    );
}

#[test]
fn the_budget_decides_the_pick_even_where_the_sampler_was_not_named() {
    let line = "bench --size 64x48 --repeats 7 --texture builtin:text:160 --scene shear --filter ewa-crisp";
    let text = Folder::new().run(&format!("{line} --max-aniso 32 --budget-ms 1000000")).stdout;
    let verdict = text.split_once("\nPick ewa-crisp: it is sharper than hw-aniso");
    assert!(verdict.is_some_and(|(_, rest)| rest.contains("= tf_ewa_crisp(tex, uv,")), "{text}");
}
