//! A comparison's tables, and its forms as text.

use std::fmt;

use super::align::{Line, Section, Source};
use super::{Compared, Comparison};
use crate::bench::row::Quality;
use crate::error::Result;
use crate::report::csv;
use crate::report::estimate::Estimate;
use crate::report::table::{Table, grouped, markdown_text, write_facts};
use crate::report::text::write_sentences;

type Score = (&'static str, fn(&Quality) -> Option<f64>);

const SCORES: [Score; 4] = [
    ("Δ sharpness", |it| it.sharpness_percent),
    ("Δ finest", |it| it.finest_percent),
    ("Δ shimmer", |it| it.relative_shimmer_percent),
    ("Δ PSNR", |it| it.psnr_db),
];

impl Compared {
    /// What tells it from the others.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let own = self
            .report
            .facts()
            .into_iter()
            .filter(|(name, _)| !["Command", "Textures"].contains(name));
        [(self.label, self.name.clone())].into_iter().chain(own).collect()
    }
}

impl Comparison {
    fn later(&self) -> impl Iterator<Item = (usize, &'static str)> {
        self.reports.iter().map(|it| it.label).enumerate().skip(1)
    }

    fn ratio_heading(&self, label: &str) -> String {
        format!("{label} / {}", self.reports[0].label)
    }

    /// The mean of how much a score has risen in a later report.
    fn rise(&self, lines: &[&Line], index: usize, (_, score): Score) -> Option<String> {
        let pairs = lines.iter().filter_map(|line| self.scored_rows(line, index));
        let rises: Vec<f64> = pairs
            .filter_map(|[old, new]| Some(score(&new.quality)? - score(&old.quality)?))
            .collect();
        let hundredths = (100.0 * rises.iter().sum::<f64>() / rises.len() as f64).round();
        // Adding zero takes the sign off a negative zero.
        (!rises.is_empty()).then(|| format!("{:+.2}", hundredths / 100.0 + 0.0))
    }

    pub(in crate::report) fn table(&self, Section { topic, lines }: &Section) -> Table {
        let better = if topic.source == Source::Rates { "higher" } else { "lower" };
        let mut table =
            Table::new(format!("{}, in {}; {better} is quicker", topic.title, topic.unit))
                .text(topic.headings[0], lines.iter().map(|line| &line.series))
                .text(topic.headings[1], lines.iter().map(|line| &line.point));
        for (index, Compared { label, .. }) in self.reports.iter().enumerate() {
            let cells = lines.iter().map(|line| line.cells[index].as_ref());
            table = table
                .figures(label, cells.clone().map(|cell| Some(cell?.estimate.to_string())))
                .figures(
                    &self.ratio_heading(label),
                    cells.map(|cell| Some(cell?.ratio?.to_string())),
                );
        }
        for (index, label) in self.later() {
            let rises = lines.iter().map(|line| self.rise(&[line], index, SCORES[3]));
            table = table.figures(&format!("Δ PSNR, {label}"), rises);
        }
        match lines.iter().map(|line| line.outcome.as_ref()).collect::<Option<Vec<_>>>() {
            Some(outcomes) => table.text("outcome", outcomes.into_iter()),
            None => table,
        }
    }

    /// For each later report, the means over what it shares with the first: by filter, and for each
    /// sweep and each group of rates.
    pub(in crate::report) fn summaries(&self) -> Vec<Table> {
        let mut groups: Vec<(String, Source, Vec<&Line>)> = Vec::new();
        for Section { topic, lines } in &self.sections {
            let name = |line: &&Line| match topic.source {
                Source::Results => line.point.clone(),
                _ => topic.title.split(" (").next().unwrap_or_default().to_lowercase(),
            };
            groups.extend(
                grouped(lines, name).into_iter().map(|(name, own)| (name, topic.source, own)),
            );
        }
        let summary = |(index, label): (usize, &str)| {
            let ratios = |lines: &[&Line]| -> Vec<Estimate> {
                lines.iter().filter_map(|line| line.cells[index].as_ref()?.ratio).collect()
            };
            let shared: Vec<_> =
                groups.iter().filter(|(.., lines)| !ratios(lines).is_empty()).collect();
            let means = |of_rates: bool| {
                let own = shared
                    .iter()
                    .map(move |it| Some(it).filter(|it| (it.1 == Source::Rates) == of_rates));
                own.map(|it| Some(Estimate::mean(&ratios(&it?.2))?.to_string()))
            };
            let title = format!(
                "{label} against {}: geometric means of the ratios, and mean changes of the scores",
                self.reports[0].label
            );
            let table = Table::new(title)
                .text("of", shared.iter().map(|it| &it.0))
                .figures("figures", shared.iter().map(|it| Some(ratios(&it.2).len().to_string())))
                .figures("x time", means(false))
                .figures("x rate", means(true));
            let with_score = |table: Table, score: Score| {
                table.figures(score.0, shared.iter().map(|it| self.rise(&it.2, index, score)))
            };
            shared.first().map(|_| SCORES.into_iter().fold(table, with_score))
        };
        self.later().filter_map(summary).collect()
    }

    /// Every table, in GitHub's Markdown.
    pub fn to_markdown(&self) -> String {
        let item = |text: &String| format!("- {}\n", markdown_text(text));
        let facts = |it: &Compared| {
            it.facts().iter().map(|(name, value)| item(&format!("{name}: {value}"))).collect()
        };
        let mut blocks = vec!["## texfilter comparison\n".to_owned()];
        blocks.extend(self.reports.iter().map(facts));
        blocks.extend(self.notes.iter().map(|note| format!("> {}\n", markdown_text(note))));
        blocks.extend(self.summaries().iter().map(Table::to_markdown));
        blocks.extend(self.sections.iter().map(|section| self.table(section).to_markdown()));
        blocks.join("\n")
    }

    /// A line for each figure of each report.
    pub(in crate::report) fn to_csv(&self) -> Result<String> {
        let mut all = Vec::new();
        for Section { topic, lines } in &self.sections {
            for line in lines {
                for (Compared { name, report, .. }, cell) in self.reports.iter().zip(&line.cells) {
                    let Some(cell) = cell else { continue };
                    all.push(vec![
                        ("table", csv::text(&topic.title)),
                        ("series", csv::text(&line.series)),
                        ("point", csv::text(&line.point)),
                        ("report", csv::text(name)),
                        ("device", csv::text(&report.device.name)),
                        ("driver", csv::text(&report.device.driver)),
                        ("stage", cell.stage.to_string()),
                        ("unit", topic.unit.into()),
                        ("value", cell.estimate.value.to_string()),
                        ("low", cell.estimate.low.to_string()),
                        ("high", cell.estimate.high.to_string()),
                        ("ratio", csv::number(cell.ratio.map(|it| it.value))),
                        ("ratio_low", csv::number(cell.ratio.map(|it| it.low))),
                        ("ratio_high", csv::number(cell.ratio.map(|it| it.high))),
                    ]);
                }
            }
        }
        csv::from_lines(all)
    }
}

/// The summaries come last, where a terminal still shows them.
impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        let mut begin_block =
            |f: &mut fmt::Formatter<'_>| f.write_str(std::mem::replace(&mut gap, "\n"));
        // A run and its baseline have no names, and the run has just described itself.
        for compared in self.reports.iter().filter(|it| !it.name.is_empty()) {
            begin_block(f).and_then(|()| write_facts(f, &compared.facts()))?;
        }
        for table in self.sections.iter().map(|section| self.table(section)).chain(self.summaries())
        {
            begin_block(f).and_then(|()| f.write_str(&table.to_terminal()))?;
        }
        write_sentences(f, &self.notes)
    }
}
