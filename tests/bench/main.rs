//! `bench`, `probe` and `check`, through the real binary.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod baseline;
mod chromium;
mod clarity;
mod compare;
mod conformance;
mod fairness;
#[cfg(unix)]
mod measure_script;
mod measuring;
mod rates;

use serde_json::Value;

/// Little enough work for a test.
const SMALL: &str = "bench --size 64x48 --repeats 2 --texture builtin:bricks:128";
/// The same under one view.
const GROUND: &str = "bench --size 64x48 --repeats 2 --texture builtin:bricks:128 --scene ground";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// One field of each result.
fn column<'a>(report: &'a Value, field: &str) -> Vec<&'a Value> {
    report["results"].as_array().unwrap().iter().map(|row| &row[field]).collect()
}
