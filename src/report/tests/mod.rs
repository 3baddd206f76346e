use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::{Comparison, Report, csv, html};

mod verdict;

const HOSTILE: &str = "=1+1 <img src=x onerror=alert(1)> | *a* [b](c) \"d\",\ne\u{1b}[2J";

fn row(filter: &str, ms: f64, psnr_db: f64) -> Value {
    noisy_row(filter, ms, psnr_db, if filter.starts_with("hw-aniso") { 0.0 } else { 0.01 })
}

/// Its samples lie up to the fraction `noise` from their median.
fn noisy_row(filter: &str, ms: f64, psnr_db: f64, noise: f64) -> Value {
    let samples = [-1.0, 0.0, 0.5, 0.0, -0.5, 0.0, 1.0].map(|step| ms * (1.0 + step * noise));
    json!({
        "filter": filter, "scene": "ground", "texture": "bricks", "size": [64, 48],
        "gpu_ms": { "median": ms, "samples": samples },
        "ratio": { "to": "hw-aniso", "median": ms / 10.0, "low": ms / 11.0, "high": ms / 9.0 },
        "psnr_db": psnr_db, "flip": 1.0 / psnr_db, "shimmer_percent": 1.0, "blur_percent": 2.0,
    })
}

fn with_look(mut row: Value, [sharpness, shimmer]: [f64; 2]) -> Value {
    (row["sharpness_percent"], row["relative_shimmer_percent"]) =
        (sharpness.into(), shimmer.into());
    row
}

fn document(rows: &[Value]) -> Value {
    json!({ "schema": 1, "version": "0.1.0", "device": { "name": "A GPU" }, "results": rows })
}

fn parse(json: &Value) -> Result<Report, String> {
    Report::parse(json.to_string().as_bytes())
}

fn report(rows: &[Value]) -> Report {
    parse(&document(rows)).unwrap()
}

fn usual_rows() -> Vec<Value> {
    let filters = [
        ("trilinear", 3.0, 28.0),
        ("hw-aniso", 10.0, 35.0),
        ("feline", 20.0, 38.0),
        ("ewa-fast", 11.0, 43.0),
        ("ewa", 30.0, 53.0),
        ("stochastic", 900.0, 53.5),
    ];
    filters.map(|(filter, ms, psnr_db)| row(filter, ms, psnr_db)).into()
}

#[test]
fn the_front_leaves_out_whatever_is_both_slower_and_worse() {
    let report = report(&usual_rows());
    let front: Vec<bool> = report.means().iter().map(|means| means.on_front).collect();
    assert_eq!(front, [true, true, false, true, true, true]);
}

#[test]
fn a_drivers_counts_get_columns_only_where_it_gave_them() {
    let mut rows = usual_rows();
    assert!(!report(&rows).to_string().contains("registers"));
    (rows[3]["registers"], rows[3]["instructions"]) = (32.into(), 280.into());
    let text = report(&rows).to_string();
    let line = text.lines().find(|line| line.starts_with("  ewa-fast")).unwrap();
    assert!(
        text.contains("registers  instructions") && line.ends_with("32           280"),
        "{text}"
    );
}

#[test]
fn scores_are_compared_only_at_one_size_and_times_only_in_one_stage() {
    let old = report(&[row("ewa", 10.0, 50.0)]);
    let changed = |field: &str, value: Value| {
        let mut new = row("ewa", 10.0, 45.0);
        new[field] = value;
        report(&[new]).compare(&old, 0.1).map(|found| found.regressions().len())
    };
    assert_eq!(changed("scored_size", json!([64, 48])).unwrap(), 1);
    assert_eq!(changed("scored_size", json!([32, 24])).unwrap(), 0);
    assert_eq!(changed("stage", json!("compute")).unwrap(), 1);
    assert!(changed("stage", json!("fragment")).is_err());
}

#[test]
fn names_stay_text_in_every_format() {
    let mut json = document(&[
        with_look(row("hw-aniso", 10.0, 35.0), [75.0, 13.0]),
        with_look(row(HOSTILE, 5.0, 40.0), [80.0, 5.0]),
    ]);
    json["device"]["name"] = HOSTILE.into();
    json["results"][0]["texture"] = HOSTILE.into();
    json["results"][1]["texture"] = HOSTILE.into();
    let report = parse(&json).unwrap();

    assert!(!format!("{report:#}").contains('\u{1b}'));
    assert!(!html::render(&report).unwrap().contains("<img src=x"));
    let markdown = report.to_markdown();
    assert!(
        markdown.contains(r#"&lt;img src=x onerror=alert(1)&gt; \| \*a\* \[b\](c) "d",\\u000ae"#)
    );
    assert!(!markdown.contains("<img") && !markdown.contains("*a*"));

    let text = csv::render(&report).unwrap();
    let mut reader = ::csv::Reader::from_reader(text.as_bytes());
    let lines: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!((lines.len(), &lines[1][0], &lines[1][7]), (2, &*format!("'{HOSTILE}"), "5"));
}

#[test]
fn a_regression_must_clear_the_noise() {
    let faults = |new: Value| {
        let old = report(&[row("ewa", 10.0, 50.0)]);
        report(&[new]).compare(&old, 0.1).unwrap().regressions().join("\n")
    };
    assert_eq!(faults(row("ewa", 5.0, 55.0)), "");
    assert_eq!(faults(row("ewa", 11.1, 49.95)), "");
    assert_eq!(faults(row("ewa", 12.0, 50.0)), "ewa (ground, bricks, 64x48): time 10.0 to 12.0 ms");
    assert_eq!(faults(row("ewa", 10.0, 49.5)), "ewa (ground, bricks, 64x48): PSNR 50.0 to 49.5");
    let mut disturbed = row("ewa", 15.0, 50.0);
    disturbed["gpu_ms"]["samples"] = json!([10.2, 15.0, 15.1]);
    assert_eq!(faults(disturbed), "");
}

#[test]
fn a_softer_or_a_more_shimmering_picture_is_a_regression() {
    let looking = |look| report(&[with_look(row("ewa", 10.0, 50.0), look)]);
    let faults =
        |look| looking(look).compare(&looking([64.0, 4.7]), 0.1).unwrap().regressions().join("");
    assert_eq!(faults([63.8, 4.8]), "");
    assert!(faults([62.0, 5.5]).ends_with("sharpness 64.0 to 62.0, shimmer 4.70 to 5.50"));
}

#[test]
fn no_two_of_ten_swept_filters_share_a_colour() {
    let names = ["none", "a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];
    let mut json = document(&usual_rows());
    let point = json!({ "value": "1:1", "results": names.map(|name| row(name, 1.0, 30.0)) });
    json["sweeps"] = json!([{ "over": "anisotropy", "points": [point] }]);
    let page = html::render(&parse(&json).unwrap()).unwrap();
    let color_of = |name: &&str| {
        let key = page.split_once(&format!("\">{name}</span>")).unwrap().0;
        let class = key.rsplit_once("key ").unwrap().1.split(' ').next().unwrap();
        let rule = page.split_once(&format!(".{class} {{ --series: ")).unwrap().1;
        rule.split_once(';').unwrap().0
    };
    let colors: std::collections::HashSet<_> = names.iter().map(color_of).collect();
    assert_eq!(colors.len(), names.len(), "{colors:?}");
}

#[test]
fn a_baseline_of_other_work_is_an_error_and_not_a_pass() {
    let outcome = report(&usual_rows()).compare(&report(&[row("nearest", 1.0, 9.0)]), 0.1);
    assert!(outcome.unwrap_err().to_string().contains("shares no result"));
}

#[test]
fn what_is_no_report_is_refused_with_the_reason() {
    let refusal = |text: &str| Report::parse(text.as_bytes()).unwrap_err();
    assert!(refusal("").contains("EOF"));
    assert!(refusal("[1]").contains("no schema 1"));
    assert!(refusal(r#"{"schema": 2}"#).contains("schema 2"));
    assert!(refusal(r#"{"schema": 1, "device": {"name": ""}}"#).contains("`results`"));
    assert!(refusal(&"[".repeat(100_000)).contains("recursion"));
    assert!(refusal(&document(&[row("ewa", -1.0, 1.0)]).to_string()).contains("a time of"));
}

#[test]
fn a_report_saved_by_powershell_loads() {
    let text = document(&usual_rows()).to_string();
    let utf16 = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
    assert_eq!(Report::parse(&utf16.collect::<Vec<_>>()).unwrap().run.results.len(), 6);
}

const FIXTURES: [&str; 2] = [
    include_str!("../../../tests/bench/schema1.json"),
    include_str!("../../../tests/bench/schema1-sharpness.json"),
];

/// The JSON pointer of every value inside `value`.
fn pointers(value: &Value, path: &str, found: &mut Vec<String>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(name, child)| (name.clone(), child)).collect(),
        Value::Array(items) => (0..3).map(|index| index.to_string()).zip(items).collect(),
        _ => Vec::new(),
    };
    for (step, child) in children {
        found.push(format!("{path}/{step}"));
        pointers(child, &format!("{path}/{step}"), found);
    }
}

/// Whatever loads must also compare and export; whatever does not must say so in one line.
fn survives(bytes: &[u8], original: &str) {
    match Report::parse(bytes) {
        Err(reason) => assert!(!reason.contains('\n') && reason.contains(';'), "{reason}"),
        Ok(report) => {
            let whole = Report::parse(original.as_bytes()).unwrap();
            for outcome in [report.compare(&whole, 0.1), whole.compare(&report, 0.1)] {
                assert!(outcome.map_or(true, |found| found.to_string().contains("outcome")));
            }
            let side_by_side = Comparison::new([("a", &report), ("b", &whole)]).unwrap();
            assert!(side_by_side.to_csv().is_ok() && side_by_side.to_json().contains("sections"));
            assert!(html::render_comparison(&side_by_side).unwrap().len() < 1 << 20);
            assert!(format!("{report:#}").len() + report.to_markdown().len() < 1 << 20);
            assert!(csv::render(&report).is_ok());
            assert!(html::render(&report).unwrap().len() < 1 << 20);
            assert!(Report::parse(report.to_json().as_bytes()).is_ok());
        }
    }
}

fn odd_value() -> impl Strategy<Value = Value> {
    let numbers = [0.0, -1.0, 5e-324, 1e-30, 1e11, 1e308, -1e308].map(Value::from);
    let others = [json!(null), json!([]), json!({}), json!(""), json!(HOSTILE), json!(u64::MAX)];
    prop::sample::select([&numbers[..], &others[..]].concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn mutated_values_never_panic(which in 0..FIXTURES.len(), edits in prop::collection::vec((any::<usize>(), odd_value()), 1..4)) {
        let (mut json, mut places) = (serde_json::from_str(FIXTURES[which]).unwrap(), Vec::new());
        pointers(&json, "", &mut places);
        for (place, value) in edits {
            if let Some(slot) = json.pointer_mut(&places[place % places.len()]) {
                *slot = value;
            }
        }
        survives(json.to_string().as_bytes(), FIXTURES[which]);
    }

    #[test]
    fn mutated_bytes_never_panic(which in 0..FIXTURES.len(), place: usize, byte: u8, cut in prop::bool::weighted(0.1)) {
        let mut bytes = FIXTURES[which].as_bytes().to_vec();
        let place = place % bytes.len();
        bytes[place] = byte;
        survives(&bytes[..if cut { place } else { bytes.len() }], FIXTURES[which]);
    }
}
