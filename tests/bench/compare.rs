//! `compare`, on reports with known figures. No device is there for any of it.

use serde_json::{Value, json};

use crate::common::{Finished, Folder};
use crate::number;

fn samples(median: f64) -> [f64; 7] {
    [0.98, 0.99, 1.0, 1.0, 1.0, 1.01, 1.02].map(|it| it * median)
}

/// A report in which everything takes `slowness` times as long for each pixel.
fn report(device: &str, slowness: f64, side: u32) -> Value {
    let row = |scene: &str, ms: f64| {
        let ms = ms * slowness * f64::from(side * side) / 1e4;
        json!({
            "filter": "ewa", "scene": scene, "texture": "bricks", "size": [side, side],
            "gpu_ms": { "median": ms, "samples": samples(ms) },
            "scored_size": [64, 64], "psnr_db": 50.0 - slowness,
        })
    };
    let rate = 600.0 / slowness;
    json!({
        "schema": 1, "device": { "name": device }, "results": [row("ground", 2.0)],
        "sweeps": [{
            "over": "angle", "description": format!("at 8:1, bricks, {side}x{side}"),
            "points": [{ "value": "45°", "results": [row("angle", 5.0)] }],
        }],
        "rates": [{
            "group": "format", "format": "bc7", "srgb": false, "filter": "bilinear", "call": "texture",
            "stage": "fragment", "access": "coherent", "working_set_bytes": 1024,
            "gigalookups_per_second": rate, "low": rate, "high": rate, "samples": samples(rate),
        }],
    })
}

fn compare(folder: &Folder, arguments: &str) -> Finished {
    let mut command = folder.command(&format!("compare {arguments}"));
    Finished::of(command.env("VK_ICD_FILENAMES", "none").env("VK_DRIVER_FILES", "none"))
}

#[test]
fn results_sweeps_and_rates_are_ratios_to_the_first_report_at_any_size() {
    let folder = Folder::new();
    folder.write("a.json", report("Quick", 1.0, 100).to_string());
    folder.write("b.json", report("<b>Slow\u{1b}[2J", 3.0, 100).to_string());
    folder.write("c.json", report("Large", 0.5, 400).to_string());
    let line = "a.json b.json c.json -o c.html -o c.md -o c.csv -o all.json";
    let text = compare(&folder, line).expect_status(0).stdout;
    let read = |name| std::fs::read_to_string(folder.path(name)).unwrap();

    let all: Value = serde_json::from_str(&read("all.json")).unwrap();
    for (section, wanted) in [[3.0, 0.5], [3.0, 0.5], [1.0 / 3.0, 2.0]].into_iter().enumerate() {
        for (report, wanted) in (1..).zip(wanted) {
            let ratio = &all["sections"][section]["lines"][0]["cells"][report]["ratio"];
            let [low, value, high] =
                ["low", "value", "high"].map(|end| number(&ratio[end]) / wanted);
            assert!((value - 1.0).abs() < 1e-9 && low < value && value < high, "{ratio}");
        }
    }
    for form in [text, read("c.md"), read("c.html")] {
        for words in
            ["Quick", "3.00 ±0.0", "0.333 ±0.0", "45°", "bc7", "-2.00", "C was timed at 400x400"]
        {
            assert!(form.contains(words), "no '{words}' in {form}");
        }
    }
    assert!(read("c.html").matches("<circle").count() >= 9 && !read("c.html").contains("<b>Slow"));
    assert_eq!(read("c.csv").lines().count(), 1 + 9);
}

#[test]
fn a_baseline_guards_sweeps_and_rates_too() {
    let folder = Folder::new();
    let [quick, slow] = [1.0, 3.0].map(|slowness| {
        let path = folder.write("r.json", report("GPU", slowness, 100).to_string());
        texfilter::report::Report::load(path).unwrap()
    });
    let found = slow.compare(&quick, 0.1).unwrap();
    let [_, sweep, rate] = found.regressions() else { panic!("{found}") };
    assert!(sweep.starts_with("ewa, 45°") && sweep.contains("time 5.00 to 15.0 ms"), "{sweep}");
    assert_eq!(rate, "bilinear, bc7 (Rates by format): rate 600 to 200 Glookups/s");
    let found = quick.compare(&slow, 0.1).unwrap();
    assert_eq!(found.regressions().len() + found.inconclusive().len(), 0);
}

#[test]
fn the_reports_of_every_release_stand_side_by_side() {
    let folder = Folder::new();
    folder.write("1.json", include_str!("schema1.json"));
    folder.write("2.json", include_str!("schema1-stages.json"));
    folder.write("3.json", include_str!("schema1-sharpness.json"));
    let text = compare(&folder, "?.json -o c.html").expect_status(0).stdout;
    let sampler = text.lines().find(|line| line.contains("bricks:64  hw-aniso ")).unwrap();
    assert_eq!(sampler.matches('±').count(), 5, "{text}");
    assert!(text.contains("C ran in the fragment stage where A ran in compute"), "{text}");
}

#[test]
fn what_cannot_be_compared_is_said() {
    let folder = Folder::new();
    folder.write("a.json", report("GPU", 1.0, 100).to_string());
    folder.write("other.json", include_str!("schema1.json"));
    folder.write("notes.json", "{}");
    compare(&folder, "a.json").expect_refusal(2, "name 2 to 26");
    compare(&folder, "a.json notes.json").expect_refusal(1, "notes.json: not a benchmark report");
    compare(&folder, "a.json other.json -o c.pdf").expect_refusal(2, ".html, .json");
    compare(&folder, "a.json other.json -o a.json").expect_refusal(2, "is an input");
    let apart = compare(&folder, "a.json other.json").expect_status(0);
    assert!(apart.stderr.contains("other.json shares no result with a.json"), "{apart:?}");
}
