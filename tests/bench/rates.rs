//! `bench --rates` on a device with few features. `.ci/gpu-paths` runs all of it.

use serde_json::Value;

use crate::common::{Finished, Folder};
use crate::number;

#[test]
fn every_rate_has_its_own_row_and_its_interval_in_every_form() {
    let folder = Folder::new();
    let mut command =
        folder.command("bench --rates --repeats 2 -o r.json -o r.html -o r.csv -o r.md");
    command.env("TEXFILTER_DISABLE", "anisotropy,block-compression");
    let text = Finished::of(&mut command).expect_status(0).stdout;
    let read = |name| std::fs::read_to_string(folder.path(name)).unwrap();
    let report: Value = serde_json::from_str(&read("r.json")).unwrap();

    let rates = report["rates"].as_array().unwrap();
    let mut kinds = std::collections::HashSet::new();
    for rate in rates {
        let [low, median, high] =
            ["low", "gigalookups_per_second", "high"].map(|it| number(&rate[it]));
        assert!(0.0 < low && low <= median && median <= high, "{rate}");
        assert!(rate["filter"] != "aniso" && rate["format"] != "bc1", "{rate}");
        let kind =
            ["group", "format", "srgb", "filter", "call", "stage", "access", "working_set_bytes"];
        assert!(kinds.insert(kind.map(|it| rate[it].to_string())), "{rate}");
    }
    assert_eq!(read("r.csv").lines().count(), 1 + rates.len());
    for form in [text, read("r.md"), read("r.html")] {
        for words in [
            "r11g11b10f",
            "textureGrad, fragment",
            "64 MiB",
            "ewa-crisp",
            "instructions in the time",
        ] {
            assert!(form.contains(words), "no '{words}' in {form}");
        }
    }
    for filter in report["filter_rates"].as_array().unwrap() {
        let first = |figure: &str| number(&filter[figure]["samples"][0]);
        let share = 100.0 * first("instructions_in_tap_time") / first("instructions_in_pixel_time");
        assert!((first("percent_of_tap_rate") / share - 1.0).abs() < 1e-9, "{filter}");
    }
    let device = &report["device"];
    assert!(
        number(&device["vendor_id"]) > 0.0
            && device["device_id"].is_u64()
            && number(&device["memory_bytes"]) > 1e8
    );
}

#[test]
fn a_flag_that_rates_would_ignore_is_refused() {
    for flag in ["--mips", "--filter ewa", "--max-aniso 4", "--wrap clamp", "--texgen eye-linear"] {
        let finished = Finished::of(&mut Folder::new().command(&format!("bench --rates {flag}")));
        assert!(finished.expect_status(2).stderr.contains("cannot be used with"), "{flag}");
    }
}
