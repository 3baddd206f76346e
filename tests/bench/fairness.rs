//! The rows and settings that keep the comparison fair.

use serde_json::Value;
use texfilter::bench::{Bench, PixelFilter, ShaderStage, SweepOver};
use texfilter::report::Report;
use texfilter::{Feature, Filter, pattern};

use crate::common::{self, Finished, Folder};
use crate::{GROUND, SMALL, column, number};

fn names(rows: &Value) -> Vec<&str> {
    rows.as_array().unwrap().iter().map(|row| row["filter"].as_str().unwrap()).collect()
}

#[test]
fn named_filters_get_four_views_and_the_added_rows_stay_apart() {
    let report = Folder::new().json(&format!("{SMALL} --filter hw-aniso"));
    assert_eq!(column(&report, "scene"), ["panel", "ground", "shrink", "shear"]);
    assert_eq!(names(&report["references"])[..2], ["none", "hw-aniso-tuned"]);
    let [empty, tuned] = [0, 1].map(|index| &report["references"][index]);
    assert!(number(&empty["gpu_ms"]["median"]) > 0.0 && empty["psnr_db"].is_null());
    assert!(tuned["lod_bias"].is_number() && tuned["max_aniso"] == 16.0);
    assert!(number(&tuned["psnr_db"]) >= number(&report["results"][0]["psnr_db"]));
}

/// The benchmark gives up on timestamps that miss most of the wall time.
#[test]
fn the_timestamps_enclose_the_work_in_both_stages() {
    for stage in ["compute", "fragment"] {
        let line = "bench --size 256x256 --repeats 7 --no-quality --texture builtin:noise:64";
        let report =
            Folder::new().json(&format!("{line} --scene shear --filter ewa --stage {stage}"));
        assert_eq!(report["settings"]["timer"], "timestamps", "{}", report["warnings"]);
    }
}

#[test]
fn none_can_be_named_in_bench_alone_and_is_never_the_denominator() {
    let folder = Folder::new();
    let report = folder.json(&format!("{GROUND} --no-quality --filter none --filter hw-bilinear"));
    assert_eq!(names(&report["results"]), ["none", "hw-bilinear"]);
    assert_eq!(names(&report["references"]), [""; 0]);
    assert_eq!(report["results"][0]["ratio"]["to"], "hw-bilinear");
    folder.refuses("warp builtin:noise:8 -o out.png --filter none", 2, "unknown filter");
}

#[test]
fn a_gpu_compares_like_with_like_and_by_default_in_a_fragment_shader() {
    let folder = Folder::new();
    let run = |flags: &str| {
        let line = format!("{GROUND} --filter hw-aniso --filter ewa -o r.json {flags}");
        let mut command = folder.command(&line);
        let text = Finished::of(command.env("TEXFILTER_POSE_AS_GPU", "1")).expect_status(0).stdout;
        assert!(text.contains("beyond hw-aniso's"), "{text}");
        assert!(text.contains("times as long in fragment as in compute"), "{text}");
        Report::load(folder.path("r.json")).unwrap()
    };
    let report = run("");
    let measured = report.measurements();
    let rows = measured.references().iter().chain(measured.results());
    assert_eq!(
        Vec::from_iter(rows.map(|row| (row.name(), row.stage()))),
        ["none", "hw-aniso-tuned", "hw-aniso", "ewa"].map(|name| (name, ShaderStage::Fragment))
    );
    assert!(report.probe().unwrap().decodes_srgb_before_filtering());

    let report = run("--stage compute");
    let beside = report.measurements().references().last().unwrap();
    assert_eq!((beside.name(), beside.stage()), ("hw-aniso-fragment", ShaderStage::Fragment));
    // A stored run in the compute stage still finds its partners.
    let again = run("--baseline r.json --tolerance 60000 --overwrite-input");
    assert_eq!(again.measurements().results()[1].stage(), ShaderStage::Compute);
}

#[test]
fn each_kind_of_filter_draws_in_a_fragment_shader_what_it_does_in_compute() {
    let folder = Folder::new();
    let own = "vec4 f(sampler2D t, vec2 p, vec2 x, vec2 y) { return textureGrad(t, p, x, y); }";
    std::fs::write(folder.path("mine.glsl"), own).unwrap();
    let mut filters = vec!["hw-trilinear", "hw-aniso", "ripmap", "ewa-fast"];
    filters.extend(cfg!(feature = "shaderc").then_some("mine.glsl"));
    // An affine view has the same derivatives by differences as by calculus.
    let line = format!(
        "{SMALL} --inverse-matrix 3,1,-20,0,2,0 --wrap border --border 1,0,0,1 --filter {}",
        filters.join(" --filter ")
    );
    let [compute, fragment] =
        ["compute", "fragment"].map(|stage| folder.json(&format!("{line} --stage {stage}")));
    assert_eq!(column(&fragment, "stage"), vec!["fragment"; filters.len()]);
    let scores = column(&compute, "psnr_db").into_iter().zip(column(&fragment, "psnr_db"));
    for (filter, (compute, fragment)) in filters.iter().zip(scores) {
        assert!((number(compute) - number(fragment)).abs() < 0.5, "{filter}: {compute} {fragment}");
    }
}

/// Lavapipe ignores the gradients of `textureGrad`, so only a bias gives it finer taps.
#[test]
fn supersampling_calls_texture_with_a_bias_in_a_fragment_shader() {
    let line =
        format!("{SMALL} --scene shrink --stage fragment --filter hw-aniso --filter supersample");
    let report = Folder::new().json(&line);
    let sharpness = column(&report, "sharpness_percent");
    assert!(number(sharpness[1]) > number(sharpness[0]), "{sharpness:?}");
}

#[test]
fn colour_is_timed_in_as_many_bits_as_its_file_has_and_the_format_is_named() {
    let glass = |depth| {
        let layout = texfilter::Layout::d2(16, 16).unwrap();
        let texture = texfilter::Texture::from_fn(layout, depth, |_| [0.2, 0.5, 0.8, 0.5]);
        texture.unwrap().with_color_space(texfilter::ColorSpace::Srgb)
    };
    let bench = Bench::new().texture("8", glass(texfilter::Depth::U8));
    let bench = bench.texture("16", glass(texfilter::Depth::U16)).filter(Filter::Ewa);
    let (engine, bench) = (common::engine(), bench.size(16, 16).repeats(1).truth(None));
    let run = bench.scene("shrink").scene("plane").run(&engine).unwrap();
    let formats = Vec::from_iter(run.results().iter().map(|row| row.format().unwrap()));
    assert_eq!(formats, ["rgba8 sRGB", "rgba16f", "rgba8 sRGB", "rgba8 sRGB and rgba16f"]);
    assert!(Report::new(&engine, run).to_string().contains("8 held as rgba8 sRGB"));
}

#[test]
fn sigma_follows_each_truth_unless_it_is_given() {
    let engine = common::engine();
    let bench = Bench::new().texture("bricks", pattern::builtin("bricks:128").unwrap());
    let bench =
        bench.scene("shrink").filter(Filter::Ewa).size(640, 480).score_size(48, 36).repeats(1);
    let row = |bench: Bench| bench.run(&engine).unwrap().results()[0].clone();
    let (gaussian, boxed) = (row(bench.clone()), row(bench.clone().truth(PixelFilter::Box)));
    assert_eq!((gaussian.size(), gaussian.scored_size()), ([640, 480], Some([48, 36])));
    assert_eq!([gaussian.sigma(), boxed.sigma()], [Some(0.5), Some(0.29)]);
    assert_eq!(gaussian.other_psnr_db(), Some((PixelFilter::Box, boxed.psnr_db().unwrap())));
    assert_eq!(boxed.other_psnr_db(), Some((PixelFilter::Gaussian, gaussian.psnr_db().unwrap())));

    let sampler = texfilter::Sampler::new(Filter::Ewa).sigma(0.5);
    let given = row(bench.truth(PixelFilter::Box).sampler(sampler));
    assert_eq!(given.sigma(), Some(0.5));
    assert!(given.psnr_db().unwrap() + 3.0 < boxed.psnr_db().unwrap(), "{given:?} {boxed:?}");
}

#[test]
fn the_device_samples_bc_blocks_where_it_can() {
    let sweep = |builder, alpha: f32| {
        let layout = texfilter::Layout::d2(30, 18).unwrap();
        let ramp = |[x, y, _]: [u32; 3]| [(x + y) as f32 / 46.0, 0.3, 0.8, alpha];
        let texture = texfilter::Texture::from_fn(layout, texfilter::Depth::U8, ramp).unwrap();
        let bench = Bench::new().texture("ramp", texture).scene("shrink").filter(Filter::Ewa);
        let bench = bench.size(24, 16).repeats(1).sweep(SweepOver::Format);
        let run = bench.run(&common::engine_from(builder)).unwrap();
        let points = run.sweeps()[0].points.iter();
        let scores = points.map(|it| (it.value.clone(), it.results[0].psnr_db().unwrap()));
        (scores.collect::<Vec<_>>(), run.warnings().join("\n"))
    };
    let (all, _) = sweep(texfilter::Engine::builder(), 1.0);
    let [(_, plain), .., (bc1_name, bc1), (bc7_name, bc7)] = &all[..] else { panic!("{all:?}") };
    assert_eq!([bc1_name, bc7_name], ["bc1", "bc7"]);
    assert!(35.0 < *bc1 && bc1 < bc7 && *bc1 < plain - 1.0, "{all:?}");

    let (glass, warnings) = sweep(texfilter::Engine::builder(), 0.5);
    assert!(glass.len() == 6 && glass[5].1 > 40.0 && warnings.contains("bc1"), "{glass:?}");
    let (few, warnings) =
        sweep(texfilter::Engine::builder().without(Feature::BlockCompression), 1.0);
    assert!(few.len() == 5 && warnings.contains("does not sample BC"), "{warnings}");
}

#[test]
fn the_terminal_gives_the_summary_and_the_call_and_keeps_the_rest_for_a_flag() {
    let (folder, line) = (Folder::new(), format!("{SMALL} --filter hw-trilinear --filter ewa"));
    let short = folder.run(&line).stdout;
    assert!(short.lines().count() < 45 && short.contains("Mean of 4 cases"), "{short}");
    assert!(short.lines().last().unwrap().contains("vec4 color = "), "{short}");
    assert!(
        short.contains("fitted to the Gaussian truth") && short.contains("PSNR box"),
        "{short}"
    );
    let long = folder.run(&format!("{line} --details")).stdout;
    assert!(long.contains("shear, builtin:bricks:128") && !short.contains("shear"), "{long}");
}
