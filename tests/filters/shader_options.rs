//! The fields of `tf_options` that only a user's own shader sets.

use texfilter::*;

use crate::common::engine;
use crate::support::*;

fn calling(function: &str, settings: &str) -> Sampler {
    let source = format!(
        "vec4 tf_filter(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {{
             tf_options options = tf_defaults(); {settings}
             return {function}(tex, uv, ddx, ddy, options);
         }}"
    );
    Filter::Custom(CustomFilter::new("caller", &source)).into()
}

fn lookups(major: f32, minor: f32) -> Vec<Lookup> {
    let place = |i| [noise([i, 0, 0]), noise([i, 1, 0])];
    (0..200).map(|i| footprint(place(i), major / 64.0, minor / 64.0, i as f32)).collect()
}

#[test]
fn the_defaults_have_each_filters_own_cap() {
    let (engine, texture) = (engine(), data(Layout::d2(64, 64), noise));
    let long = lookups(40.0, 1.0);
    for (function, filter) in [("tf_aniso", Filter::Aniso), ("tf_feline", Filter::Feline)] {
        let [called, own, uncapped] =
            [calling(function, ""), filter.clone().into(), Sampler::new(filter).max_aniso(64.0)]
                .map(|sampler| reds(&engine, &texture, &sampler, &long));
        assert!(largest_gap(&called, &own) < 0.002 && largest_gap(&called, &uncapped) > 0.02);
    }
}

#[test]
fn decode_srgb_averages_light_and_encodes_the_result() {
    let engine = engine();
    let code = |x: u32, y: u32| if noise([x, y, 0]) < 0.2 { 255 } else { 30 };
    let decoded = picture(64, 64, |x, y| grey(code(x, y)));
    let encoded = decoded.clone().with_kind(Kind::Data);
    let encode = |light: &f32| 1.055 * light.powf(1.0 / 2.4) - 0.055;
    let live = calling("tf_ewa_crisp", "options.levels = 1; options.decode_srgb = true;");
    let plain = calling("tf_ewa_crisp", "options.levels = 1;");
    for lookups in [lookups(0.5, 0.5), lookups(3.0, 1.2), lookups(8.0, 8.0)] {
        let wanted: Vec<_> = reds(&engine, &decoded, &plain, &lookups).iter().map(encode).collect();
        assert!(largest_gap(&reds(&engine, &encoded, &live, &lookups), &wanted) < 0.015);
        assert!(largest_gap(&reds(&engine, &encoded, &plain, &lookups), &wanted) > 0.1);
    }
}

#[test]
fn the_samplers_lod_bias_is_taken_off_each_tap() {
    let level = |index: u32| data(Layout::d2(64 >> index, 64 >> index), |_| index as f32);
    let (engine, texture) = (engine(), Texture::from_levels((0..7).map(level).collect()).unwrap());
    for (bias, wanted) in [(0.0, 2.0), (-0.5, 2.5), (1.0, 1.0)] {
        let sampler = calling("tf_ewa_crisp", &format!("options.sampler_lod_bias = {bias:?};"));
        let found = reds(&engine, &texture, &sampler, &lookups(4.4, 4.4));
        assert!(largest_gap(&found, &[wanted; 200]) < 0.01, "a bias of {bias}: {}", found[0]);
    }
}
