use std::sync::OnceLock;

use serde_json::{Value, json};
use texfilter::report::Report;

use crate::GROUND;
use crate::common::{Finished, Folder};

/// Compares a run with an earlier one, after `edit` has changed that.
fn against(edit: impl Fn(&mut Value)) -> Finished {
    static EARLIER: OnceLock<Value> = OnceLock::new();
    let (folder, line) = (Folder::new(), format!("{GROUND} --filter ewa"));
    let mut old = EARLIER.get_or_init(|| folder.json(&line)).clone();
    // So slow that no load on this machine can be a regression.
    old["results"][0]["gpu_ms"] = json!({ "median": 1e6, "samples": [1e6, 1e6] });
    edit(&mut old);
    std::fs::write(folder.path("old.json"), old.to_string()).unwrap();
    let line = format!("{line} --baseline old.json -o new.json -o ./old.json --overwrite-input");
    let finished = Finished::of(&mut folder.command(&line));
    let kept = std::fs::read_to_string(folder.path("old.json")).unwrap();
    assert_eq!(kept == format!("{old}"), finished.status != Some(0), "only a pass replaces it");
    assert!(Report::load(folder.path("new.json")).is_ok());
    finished
}

#[test]
fn a_run_that_is_no_worse_passes_and_another_device_is_warned_of() {
    assert!(!against(|_| ()).expect_status(0).stderr.contains("another device"));
    let elsewhere = against(|old| old["device"]["name"] = "Voodoo".into()).expect_status(0);
    assert!(elsewhere.stderr.contains("another device") && elsewhere.stderr.contains("Voodoo"));
}

#[test]
fn a_slower_or_a_worse_run_gives_status_3() {
    let quick = json!({ "median": 1e-6, "samples": [1e-6, 1e-6] });
    let slower = against(|old| old["results"][0]["gpu_ms"] = quick.clone()).expect_status(3);
    assert!(slower.stdout.contains("WORSE: time"), "{}", slower.stdout);
    let worse = against(|old| old["results"][0]["psnr_db"] = 70.into()).expect_status(3);
    assert!(worse.stderr.contains("PSNR 70.0 to"), "{}", worse.stderr);
}

#[test]
fn noise_excuses_no_regression() {
    let with_times = |samples: [f64; 7]| {
        let times = json!({ "median": samples[3], "samples": samples });
        against(|old| old["results"][0]["gpu_ms"] = times.clone()).expect_status(3)
    };
    let disturbed = with_times([1e-6, 1e-6, 1e-6, 1e-6, 1e-6, 1e-6, 1e6]);
    assert!(disturbed.stdout.contains("WORSE: time"), "{}", disturbed.stdout);
    let wild = with_times([1e-6, 1e-6, 1e-6, 1e-6, 1e6, 1e6, 1e6]);
    assert!(wild.stdout.contains("inconclusive") && wild.stderr.contains("--repeats"), "{wild:?}");
}

#[test]
fn a_baseline_from_before_the_scored_size_was_recorded_still_guards_the_scores() {
    let line = "bench --size 400x300 --repeats 1 --texture builtin:bricks:128 --filter hw-bilinear \
                --scene magnify";
    let folder = Folder::new();
    let row = json!({
        "filter": "hw-bilinear", "scene": "magnify", "texture": "builtin:bricks:128",
        "size": [400, 300], "gpu_ms": { "median": 1e6 }, "psnr_db": 99.0,
    });
    let old = json!({
        "schema": 1, "device": { "name": "" }, "settings": { "truth": "gaussian" }, "results": [row],
    });
    std::fs::write(folder.path("old.json"), old.to_string()).unwrap();
    let finished = Finished::of(&mut folder.command(&format!("{line} --baseline old.json")));
    assert!(finished.expect_status(3).stderr.contains("PSNR 99.0 to"));
}

#[test]
fn a_sweep_runs_at_its_own_size_in_the_baseline() {
    let line = "bench --repeats 1 --no-quality --texture builtin:noise:8 --filter hw-bilinear \
                --scene shrink --sweep angle";
    let folder = Folder::new();
    folder.run(&format!("{line} -o old.json"));
    let finished = Finished::of(&mut folder.command(&format!("{line} --baseline old.json")));
    assert!(
        finished.stdout.contains("sweep over angle") && !finished.stderr.contains("no partner"),
        "{finished:?}"
    );
}

#[test]
fn a_baseline_that_is_no_report_is_refused() {
    let folder = Folder::new();
    std::fs::write(folder.path("old.json"), "filter,ms\n").unwrap();
    folder.refuses("bench --baseline old.json", 1, "not a benchmark report");
    folder.refuses("bench --baseline old.json", 1, "`texfilter bench -o FILE.json`");
    let in_library = texfilter::report::Report::load(folder.path("old.json")).unwrap_err();
    assert!(in_library.to_string().ends_with("make one with `Report::save`"), "{in_library}");
    folder.refuses("bench --baseline gone.json", 1, "gone.json");
}

/// The fixtures are never made anew: they stand for the reports that users have kept.
#[test]
fn a_schema_1_report_loads_with_nothing_lost() {
    fn holds(kept: &Value, old: &Value) -> bool {
        match old {
            Value::Object(fields) => fields.iter().all(|(name, old)| holds(&kept[name], old)),
            Value::Array(items) => items.iter().enumerate().all(|(at, old)| holds(&kept[at], old)),
            _ => kept == old,
        }
    }
    let samples =
        ["schema1", "schema1-stages", "schema1-sharpness"].map(|it| format!("bench/{it}"));
    let released = ["14bd8f8", "ef07f4c", "f9a1e0e"].map(|it| format!("stored/{it}/report"));
    for name in [samples, released].concat() {
        let path = format!("{}/tests/{name}.json", env!("CARGO_MANIFEST_DIR"));
        let report = Report::load(&path).unwrap();
        let stored = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        assert!(holds(&json!(report), &stored), "{name}");
        assert_eq!(report.compare(&report, 0.0).unwrap().regressions(), [""; 0]);
        report.save(Folder::new().path("again.html")).unwrap();
    }
}
