//! Lines up the figures that measure the same thing in several reports.

use serde::Serialize;

use super::change::ratio;
use crate::bench::row::Subject;
use crate::bench::views::FlatView;
use crate::bench::{ResultRow, SampleSummary, ShaderStage};
use crate::report::Report;
use crate::report::estimate::Estimate;
use crate::report::rates::RATE_UNIT;
use crate::report::table::grouped;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::report) enum Source {
    Results,
    Sweep,
    Rates,
}

/// What the lines of one table share.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(in crate::report) struct Topic {
    pub source: Source,
    pub title: String,
    pub unit: &'static str,
    /// Of a line's series and its point.
    pub headings: [&'static str; 2],
    /// Whether the points lie on a scale.
    #[serde(skip)]
    pub is_curve: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Section {
    #[serde(flatten)]
    pub topic: Topic,
    pub lines: Vec<Line>,
}

/// One measurement, with a place for each report.
#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Line {
    pub series: String,
    pub point: String,
    pub cells: Vec<Option<Cell>>,
    /// Only a baseline gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Cell {
    /// A time is scaled to the size of the line's first.
    #[serde(flatten)]
    pub estimate: Estimate,
    /// To the first report's figure.
    pub ratio: Option<Estimate>,
    pub stage: ShaderStage,
    #[serde(skip)]
    pub samples: SampleSummary,
    /// `None` for a rate.
    #[serde(skip)]
    pub row: Option<ResultRow>,
    /// Whether the benchmark added the row unasked.
    #[serde(skip)]
    pub is_reference: bool,
}

impl Cell {
    fn new(samples: SampleSummary, stage: ShaderStage) -> Self {
        let estimate = Estimate::of_median(&samples);
        Self { estimate, ratio: None, stage, samples, row: None, is_reference: false }
    }

    fn of_row(row: &ResultRow, is_reference: bool) -> Self {
        Self { row: Some(row.clone()), is_reference, ..Self::new(row.gpu_ms.clone(), row.stage()) }
    }

    pub fn size(&self) -> Option<[u32; 2]> {
        self.row.as_ref().map(ResultRow::size)
    }

    fn pixels(&self) -> Option<f64> {
        Some(self.size()?.map(f64::from).iter().product()).filter(|&pixels| pixels > 0.0)
    }

    fn scale_to(&mut self, pixels: Option<f64>) {
        let scale = pixels.zip(self.pixels()).map_or(1.0, |(wanted, own)| wanted / own);
        let SampleSummary { median, samples, .. } = &self.samples;
        let scaled = SampleSummary::new(samples.iter().map(|it| it * scale).collect());
        self.samples = SampleSummary { median: median * scale, ..scaled };
        self.estimate = Estimate::of_median(&self.samples);
    }
}

/// A cell of one report, with its topic, and its series and point.
type Entry = (Topic, [String; 2], Cell);

/// A built-in view has the same footprints at any size, so its name is enough to match it by.
fn case_name(report: &Report, row: &ResultRow) -> String {
    match report.run.settings.inverse_matrix.filter(|_| row.scene() == "matrix") {
        Some(rows) => format!("{} by {}", row.case, rows.map(|it| it.to_string()).join(",")),
        None if row.scene().parse::<FlatView>().is_ok() => {
            format!("{}, {}", row.scene(), row.texture())
        }
        None => row.case.to_string(),
    }
}

fn entries(report: &Report) -> Vec<Entry> {
    let run = &report.run;
    let time_topic = |source, title: String, headings| Topic {
        source,
        title,
        unit: "ms",
        headings,
        is_curve: source == Source::Sweep,
    };
    let mut entries = Vec::new();
    for (index, row) in run.rows().enumerate() {
        let title =
            if matches!(row.subject, Subject::Method(_)) { "Mip chains" } else { "Filters" };
        let topic = time_topic(Source::Results, title.into(), ["case", row.subject.noun()]);
        let cell = Cell::of_row(row, index < run.references.len());
        entries.push((topic, [case_name(report, row), row.name().into()], cell));
    }
    for sweep in &run.sweeps {
        // A description ends with the size.
        let fixed = sweep.description.rsplit_once(", ").map_or("", |(fixed, _)| fixed);
        let topic = time_topic(
            Source::Sweep,
            format!("Sweep over {} ({fixed})", sweep.over),
            ["filter", "at"],
        );
        for point in &sweep.points {
            let entry = |row: &ResultRow| {
                (topic.clone(), [row.name().into(), point.value.clone()], Cell::of_row(row, false))
            };
            entries.extend(point.results.iter().map(entry));
        }
    }
    let rate_topic = |title, unit, headings, is_curve| Topic {
        source: Source::Rates,
        title,
        unit,
        headings,
        is_curve,
    };
    for rate in &run.rates {
        let (headings, is_curve) = (rate.group.headings(), rate.group.is_curve());
        let topic = rate_topic(format!("Rates by {}", headings[1]), RATE_UNIT, headings, is_curve);
        entries.push((topic, rate.place(), Cell::new(rate.summary(), rate.stage)));
    }
    for rate in &run.filter_rates {
        let topic =
            rate_topic("Rates of the filters".into(), "Gpixels/s", ["view", "filter"], false);
        let cell = Cell::new(rate.gigapixels_per_second.clone(), rate.stage);
        entries.push((topic, [rate.scene.clone(), rate.filter.clone()], cell));
    }
    if let Some(arithmetic) = &run.arithmetic {
        let topic = rate_topic(
            "Rate of arithmetic".into(),
            "Ginstructions/s",
            ["type", "instruction"],
            false,
        );
        let cell = Cell::new(arithmetic.gigainstructions_per_second.clone(), ShaderStage::Compute);
        entries.push((topic, ["float".into(), "multiply-add".into()], cell));
    }
    entries
}

/// Every figure of every report, a series at a time.
pub(super) fn sections(reports: &[&Report]) -> Vec<Section> {
    let of_report = |(index, report)| entries(report).into_iter().map(move |entry| (index, entry));
    let all = reports.iter().copied().enumerate().flat_map(of_report);
    let line = |([series, point], found): ([String; 2], Vec<(usize, Entry)>)| {
        let (mut cells, pixels) = (vec![None; reports.len()], found[0].1.2.pixels());
        for (index, (.., mut cell)) in found {
            cell.scale_to(pixels);
            let first = cells[0].as_ref().filter(|_| index > 0);
            cell.ratio = first.and_then(|first: &Cell| ratio(&cell.samples, &first.samples));
            cells[index].get_or_insert(cell);
        }
        Line { series, point, cells, outcome: None }
    };
    let section = |(topic, found): (Topic, Vec<(usize, Entry)>)| {
        let lines = grouped(found, |(_, entry)| entry.1.clone()).into_iter().map(line);
        let by_series = grouped(lines, |line| line.series.clone());
        Section { topic, lines: by_series.into_iter().flat_map(|(_, lines)| lines).collect() }
    };
    grouped(all, |(_, entry)| entry.0.clone()).into_iter().map(section).collect()
}
