//! A benchmark's report as data, and its JSON form.

use std::io::Read;
use std::path::Path;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::device::{DeviceRecord, VERSION};
use super::files::{SCHEMA, json_text};
use crate::bench::Measurements;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::probe::Findings;

/// The fullest report is about a hundredth of this.
const MAX_REPORT_BYTES: u64 = 256 << 20;

/// A benchmark's results with the device, version and settings that gave them.
///
/// `Display` gives the summary and the verdict for a terminal; `{:#}` adds every table.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    schema: u64,
    #[serde(default)]
    pub(super) version: String,
    pub(super) date: Option<String>,
    pub(super) command: Option<String>,
    pub(super) device: DeviceRecord,
    #[serde(flatten)]
    pub(super) run: Measurements,
    pub(super) probe: Option<Findings>,
}

impl Report {
    /// A report of what was measured on `engine`, dated now.
    pub fn new(engine: &Engine, run: Measurements) -> Self {
        let date = Some(humantime::format_rfc3339_seconds(SystemTime::now()).to_string());
        Self {
            schema: SCHEMA,
            version: VERSION.into(),
            date,
            command: None,
            device: DeviceRecord::of(engine),
            run,
            probe: None,
        }
    }

    /// Records the command line that made the report.
    pub fn with_command(self, command: impl Into<String>) -> Self {
        Self { command: Some(command.into()), ..self }
    }

    /// The name of the device that was measured.
    pub fn device_name(&self) -> &str {
        &self.device.name
    }

    /// What was measured.
    pub fn measurements(&self) -> &Measurements {
        &self.run
    }

    /// What a probe found out about the sampler, if one ran.
    pub fn probe(&self) -> Option<&Findings> {
        self.probe.as_ref()
    }

    /// Adds what a probe found out about the sampler.
    pub fn with_probe(self, findings: Findings) -> Self {
        Self { probe: Some(findings), ..self }
    }

    /// Reads a JSON report, from this release or an earlier one.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        crate::originals::protect(path);
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_REPORT_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::io("read", path, error))?;
        Self::parse(&bytes).map_err(|reason| Error::file(path, reason))
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self, String> {
        let refuse = |why: &dyn std::fmt::Display| {
            let why = crate::text::escaped(&why.to_string());
            format!("not a benchmark report ({why}); make one with `Report::save`")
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
        let timings = report.run.rows().map(|row| &row.gpu_ms);
        let times = timings.flat_map(|time| time.samples.iter().chain([&time.median]));
        let absurd = times.copied().find(|time| !(0.0..1e12).contains(time));
        match absurd {
            Some(time) => Err(refuse(&format_args!("a time of {time:e} ms"))),
            None => Ok(report),
        }
    }

    /// Everything that was measured, raw samples included, under `"schema": 1`.
    pub fn to_json(&self) -> String {
        json_text(self)
    }
}
