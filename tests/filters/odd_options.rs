//! No value in `tf_options` keeps a filter running, or spoils its result.

use texfilter::{CustomFilter, Depth, Engine, Filter, Layout, Lookup, Sampler, Texture};

use crate::common::engine;
use crate::export::{IN_GLSL, function_of};

/// How to set each scalar of `tf_options` from `bits`.
const FIELDS: [&str; 20] = [
    "sigma = uintBitsToFloat(bits)",
    "max_aniso = uintBitsToFloat(bits)",
    "lod_bias = uintBitsToFloat(bits)",
    "min_lod = uintBitsToFloat(bits)",
    "max_lod = uintBitsToFloat(bits)",
    "wrap = ivec3(bits)",
    "border = vec4(uintBitsToFloat(bits))",
    "has_region = true; options.region.x = uintBitsToFloat(bits)",
    "has_region = true; options.region.y = uintBitsToFloat(bits)",
    "has_region = true; options.region.zw = vec2(uintBitsToFloat(bits))",
    "region = vec4(uintBitsToFloat(bits))",
    "kernel = int(bits)",
    "samples = bits",
    "seed = bits",
    "mips = int(bits)",
    "levels = int(bits)",
    "magnify = int(bits)",
    "straight_alpha = bits != 0u",
    "decode_srgb = bits != 0u",
    "sampler_lod_bias = uintBitsToFloat(bits)",
];
const FLOATS: [f32; 12] =
    [0.0, 0.3, 1e-20, 25.0, 1e6, 3e38, -0.5, -40.0, -1e9, f32::INFINITY, -f32::INFINITY, f32::NAN];
const INTEGERS: [i32; 5] = [1, 2, 17, 40, -1];
const VALUES: usize = FLOATS.len() + INTEGERS.len();
const SETTINGS: usize = FIELDS.len() * VALUES;
/// The settings of the first five fields, which size the footprint.
const SIZING: usize = 5 * VALUES;
/// Lavapipe runs lanes in groups that share a count of loop turns, so each lookup is repeated. One
/// that hangs may still take a neighbour with it.
const LANES: usize = 16;
const MOST_FETCHES: f32 = 40_000.0;

/// The whole parts of U and V each pick a field and a value, so that no compiler sees them. It
/// returns the colour, the fetches, and whether loops still run: lavapipe silently ends them all
/// after 65,535 turns, which is what a hang looks like there.
fn caller(call: &str) -> String {
    let bits = FLOATS.map(f32::to_bits).into_iter().chain(INTEGERS.map(i32::cast_unsigned));
    let values: Vec<_> = bits.map(|bits| format!("{bits}u")).collect();
    let setters: String = (0..)
        .zip(FIELDS)
        .map(|(at, set)| format!("if (field == {at}) {{ options.{set}; }}\n"))
        .collect();
    format!(
        "void set(inout tf_options options, int setting) {{
             const uint values[] = uint[]({});
             int field = setting / values.length();
             uint bits = values[setting % values.length()];
             {setters}
         }}
         vec4 tf_filter(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {{
             tf_options options = tf_defaults();
             set(options, int(uv.x));
             set(options, int(uv.y));
             float grey = {call}.r;
             float turns = 0.0;
             while (turns < 100.0 + uv.x) turns += 1.0;
             return vec4(grey, tf_fetches, float(turns >= 100.0), 1.0);
         }}",
        values.join(", ")
    )
}

/// What goes wrong when `call` filters a flat grey under each setting.
fn faults_of(engine: &Engine, call: &str) -> Vec<String> {
    let grey = Texture::from_fn(Layout::d2(256, 64).unwrap(), Depth::F32, |_| [0.5, 0.5, 0.5, 1.0]);
    let texture = engine.upload(&grey.unwrap()).unwrap();
    let footprints = [
        ([0.001, 0.0], [0.0, 0.002]),
        ([0.05, 0.04], [-0.002, 0.003]),
        ([900.0, 300.0], [0.0, 0.0]),
    ];
    // Each setting alone, and beside two others.
    let pairs = (0..SETTINGS).flat_map(|first| {
        [first, (first * 37 + 11) % SETTINGS, first * 29 % SIZING].map(|second| [first, second])
    });
    // And every size of footprint with each small count of levels, true or not.
    let levels = FIELDS.iter().position(|set| set.starts_with("levels")).unwrap() * VALUES;
    let counts = levels + FLOATS.len()..levels + VALUES;
    let pairs = pairs.chain(counts.flat_map(|count| (0..SIZING).map(move |size| [count, size])));
    let cases: Vec<_> = pairs.flat_map(|pair| footprints.map(|it| (pair, it))).collect();
    let lookup = |&(pair, (ddx, ddy)): &([usize; 2], _)| {
        [Lookup::new(pair.map(|setting| setting as f32 + 0.37), ddx, ddy); LANES]
    };
    let lookups: Vec<_> = cases.iter().flat_map(lookup).collect();
    let sampler = Sampler::new(Filter::Custom(CustomFilter::new("caller", &caller(call))));
    let results = engine.sample(&texture, &sampler, &lookups).unwrap();
    let fault = |((pair, footprint), result): (&([usize; 2], _), &[f32; 4])| {
        let [grey, fetches, still_loops, _] = *result;
        let settings = pair.map(|setting| (FIELDS[setting / VALUES], setting % VALUES));
        if still_loops != 1.0 || fetches > MOST_FETCHES {
            return Some(format!("hangs with {settings:?} on {footprint:?}: {result:?}"));
        }
        let is_grey = (0.49..0.51).contains(&grey);
        (!is_grey).then(|| format!("gives {grey} with {settings:?} on {footprint:?}"))
    };
    cases.iter().zip(results.iter().step_by(LANES)).filter_map(fault).collect()
}

#[test]
fn every_filter_ends_and_keeps_a_flat_grey_under_any_options() {
    let engine = engine();
    let mut report = String::new();
    for filter in IN_GLSL.split(' ') {
        let call = format!("{}(tex, fract(uv), ddx, ddy, options)", function_of(filter));
        report.extend(faults_of(&engine, &call).iter().map(|fault| format!("{filter} {fault}\n")));
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn a_filter_that_is_given_unchecked_options_is_seen_to_hang() {
    let call = "tf_feline_line(tex, vec3(fract(uv), 0.0), ddx, ddy, options)";
    assert!(faults_of(&engine(), call).iter().any(|fault| fault.starts_with("hangs")));
}
