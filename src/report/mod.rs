//! Results as a terminal table, JSON, CSV, Markdown or one HTML page, and against a baseline.
//!
//! ```no_run
//! use texfilter::report::Report;
//!
//! let (old, new) = (Report::load("old.json")?, Report::load("new.json")?);
//! new.save("new.html")?;
//! println!("{new}\n{}", new.compare(&old, 0.1)?);
//! # Ok::<(), texfilter::Error>(())
//! ```

mod audit;
mod baseline;
mod conformance;
mod csv;
mod device;
mod html;
mod sections;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod verdict;

pub use audit::Audit;
pub use baseline::Comparison;
pub use conformance::Conformance;

use std::io::{Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::bench::Measurements;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::io;
use crate::probe::Findings;
use device::{Device, VERSION};

const SCHEMA: u64 = 1;
/// A `--full` report is about a hundredth of this.
const MAX_REPORT_BYTES: u64 = 256 << 20;

/// A benchmark's results with the device, version and settings that gave them.
/// `Display` gives the terminal's tables.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    schema: u64,
    #[serde(default)]
    version: String,
    device: Device,
    #[serde(flatten)]
    run: Measurements,
    probe: Option<Findings>,
}

impl Report {
    /// A report of what was measured on `engine`.
    pub fn new(engine: &Engine, run: Measurements) -> Self {
        let device = Device::of(engine);
        Self { schema: SCHEMA, version: VERSION.into(), device, run, probe: None }
    }

    /// Adds what a probe found out about the sampler.
    pub fn with_probe(self, findings: Findings) -> Self {
        Self { probe: Some(findings), ..self }
    }

    /// Reads a JSON report, from this release or an earlier one.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_REPORT_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::io("read", path, error))?;
        Self::parse(&bytes).map_err(|reason| Error::file(path, reason))
    }

    fn parse(bytes: &[u8]) -> Result<Self, String> {
        let refuse = |why: &dyn std::fmt::Display| {
            let why = table::printable(&why.to_string());
            format!("not a benchmark report ({why}); make one with `texfilter bench -o FILE.json`")
        };
        if bytes.len() as u64 > MAX_REPORT_BYTES {
            return Err(refuse(&format_args!("past the limit of {} MiB", MAX_REPORT_BYTES >> 20)));
        }
        let json: serde_json::Value =
            serde_json::from_str(&crate::text::decode(bytes)).map_err(|error| refuse(&error))?;
        match json["schema"].as_u64() {
            Some(SCHEMA) => {}
            Some(newer) if newer > SCHEMA => {
                return Err(format!(
                    "the report has schema {newer}, and this release reads {SCHEMA}; \
                     use a newer texfilter"
                ));
            }
            _ => return Err(refuse(&"no schema 1")),
        }
        let report: Self = serde_json::from_value(json).map_err(|error| refuse(&error))?;
        let timings = report.run.results.iter().map(|row| &row.gpu_ms);
        let times = timings.flat_map(|time| time.samples.iter().chain([&time.median]));
        let absurd = times.copied().find(|time| !(0.0..1e12).contains(time));
        match absurd {
            Some(time) => Err(refuse(&format_args!("a time of {time:e} ms"))),
            None => Ok(report),
        }
    }

    /// Writes `.json`, `.csv`, `.md` or `.html`, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        write_text(path, &exporter(path)?(self)?)
    }

    /// Refuses a path that [`Self::save`] would, so that no run is wasted on it.
    pub fn check_path(path: impl AsRef<Path>) -> Result<()> {
        exporter(path.as_ref())?;
        io::check_writable(path.as_ref())
    }

    /// Everything that was measured, raw samples included, under `"schema": 1`.
    pub fn to_json(&self) -> String {
        json_text(self)
    }

    /// The tables in GitHub's Markdown.
    pub fn to_markdown(&self) -> String {
        text::markdown(self)
    }
}

fn exporter(path: &Path) -> Result<fn(&Report) -> Result<String>> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    Ok(match extension.as_str() {
        "json" => |report| Ok(report.to_json()),
        "md" | "markdown" => |report| Ok(report.to_markdown()),
        "csv" => csv::render,
        "html" | "htm" => html::render,
        _ => {
            return Err(Error::Invalid(format!(
                "cannot tell the report format of {}; end its name in .html, .json, .csv or .md",
                path.display()
            )));
        }
    })
}

fn json_text(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("plain data with string keys is valid JSON") + "\n"
}

fn write_text(path: &Path, text: &str) -> Result<()> {
    io::write_atomic(path, |out| {
        out.write_all(text.as_bytes()).map_err(|error| Error::io("write", path, error))
    })
}
