//! Reports side by side, as ratios to the first.

pub(super) mod align;
mod baseline;
mod change;
mod tables;

use serde::Serialize;

use super::data::Report;
use super::files::{SCHEMA, json_text};
use crate::bench::ResultRow;
use crate::error::{Error, Result};
use align::{Cell, Section};

const LABELS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Reports side by side. `Display` gives the tables for a terminal.
#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    schema: u64,
    pub(super) reports: Vec<Compared>,
    pub(super) notes: Vec<String>,
    pub(super) sections: Vec<Section>,
    #[serde(skip)]
    regressions: Vec<String>,
    #[serde(skip)]
    inconclusive: Vec<String>,
}

/// A report under the short label that heads its columns.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Compared {
    pub label: &'static str,
    pub name: String,
    #[serde(flatten, serialize_with = "origin")]
    pub report: Report,
}

fn origin<S: serde::Serializer>(report: &Report, serializer: S) -> Result<S::Ok, S::Error> {
    let Report { version, date, command, device, run, .. } = report;
    let settings = &run.settings;
    serde_json::json!({ "version": version, "date": date, "command": command, "device": device, "settings": settings })
        .serialize(serializer)
}

impl Comparison {
    /// Sets 2 to 26 reports side by side, each under a name. They may be of other devices, sizes
    /// and stages. [`Report::compare`] also says which results have become worse.
    pub fn new<'a>(reports: impl IntoIterator<Item = (&'a str, &'a Report)>) -> Result<Self> {
        let reports: Vec<_> = reports.into_iter().collect();
        if !(2..=LABELS.len()).contains(&reports.len()) {
            return Err(Error::Invalid(format!(
                "cannot compare {} report(s); name 2 to {}",
                reports.len(),
                LABELS.len()
            )));
        }
        let labelled =
            reports.iter().enumerate().map(|(at, &(name, it))| (&LABELS[at..=at], name, it));
        let mut comparison = Self::labelled(labelled);
        comparison.notes = (1..reports.len()).flat_map(|index| comparison.caveats(index)).collect();
        for Compared { label, report, .. } in &comparison.reports {
            comparison.notes.extend(report.run.warnings.iter().map(|it| format!("{label}: {it}.")));
        }
        Ok(comparison)
    }

    fn labelled<'a>(
        reports: impl IntoIterator<Item = (&'static str, &'a str, &'a Report)>,
    ) -> Self {
        let compared = |(label, name, report): (_, &str, &Report)| Compared {
            label,
            name: name.into(),
            report: report.clone(),
        };
        let reports: Vec<_> = reports.into_iter().map(compared).collect();
        let sections = align::sections(&Vec::from_iter(reports.iter().map(|it| &it.report)));
        Self {
            schema: SCHEMA,
            reports,
            notes: Vec::new(),
            sections,
            regressions: Vec::new(),
            inconclusive: Vec::new(),
        }
    }

    /// After [`Report::compare`], one line for each result that is slower beyond the noise, or
    /// further from the truth.
    pub fn regressions(&self) -> &[String] {
        &self.regressions
    }

    /// Likewise for each result whose noise is enough to hide a regression, or to feign one.
    pub fn inconclusive(&self) -> &[String] {
        &self.inconclusive
    }

    /// Every figure and ratio with its interval, under `"schema": 1`.
    pub fn to_json(&self) -> String {
        json_text(self)
    }

    /// What else than the device may lie behind one report's ratios.
    fn caveats(&self, index: usize) -> Vec<String> {
        let [first, own] = [&self.reports[0], &self.reports[index]];
        let lines = self.sections.iter().flat_map(|section| &section.lines);
        let pairs: Vec<[&Cell; 2]> = lines
            .filter_map(|it| Some([it.cells[0].as_ref()?, it.cells[index].as_ref()?]))
            .collect();
        let (a, b) = (first.label, own.label);
        if pairs.is_empty() {
            log::warn!(
                "{} shares no result with {}, so it has no ratios; run the same command for both",
                own.name,
                first.name
            );
        }
        let resized = pairs
            .iter()
            .find_map(|[old, new]| old.size().zip(new.size()).filter(|(old, new)| old != new));
        let restaged = pairs.iter().find(|[old, new]| old.stage != new.stage);
        let notes = [
            pairs.is_empty().then(|| format!("{b} shares no result with {a}.")),
            resized.map(|([w, h], [x, y])| {
                format!("{b} was timed at {x}x{y} where {a} was at {w}x{h}, so its times are scaled by area.")
            }),
            restaged.map(|[old, new]| {
                format!("{b} ran in the {} stage where {a} ran in {}.", new.stage, old.stage)
            }),
            (!first.report.run.settings.times_alike(&own.report.run.settings))
                .then(|| format!("{b} has other settings than {a}.")),
        ];
        notes.into_iter().flatten().collect()
    }

    /// The rows of one line in the first report and in another, if their scores can be compared.
    fn scored_rows<'a>(&self, line: &'a align::Line, index: usize) -> Option<[&'a ResultRow; 2]> {
        let row =
            |at: usize| Some((&self.reports[at].report, line.cells[at].as_ref()?.row.as_ref()?));
        Some([row(0)?, row(index)?])
            .filter(|&rows| scored_alike(rows))
            .map(|rows| rows.map(|it| it.1))
    }
}

/// Whether two rows' scores measure the same thing.
fn scored_alike(rows: [(&Report, &ResultRow); 2]) -> bool {
    let [(first, old), (second, new)] = rows.map(|(report, row)| (&report.run.settings, row));
    // Before reports recorded it, sigma stayed at 0.5 under a box truth.
    let matched_anew = second.sigma_matches_truth && old.sigma().is_none();
    let sigma_moved = matched_anew && new.sigma().is_some_and(|sigma| sigma != 0.5);
    first.truth == second.truth && old.scored_size() == new.scored_size() && !sigma_moved
}
