//! The terminal's and Markdown's forms of a report.

use std::fmt;

use super::Report;
use super::sections::sweep_table;
use super::table::{Table, markdown_text, printable};

pub(super) const LEGEND: &str = "GPU ms is the median, with the median deviation from it. \
    A ratio carries half its confidence interval. Higher PSNR and SSIM are better; lower FLIP \
    and shimmer are better; blur is best at 0.";

impl Report {
    fn tables(&self) -> Vec<Table> {
        let mut tables = self.case_tables();
        tables.extend(self.setup_table());
        tables.extend(self.run.sweeps.iter().map(sweep_table));
        tables.extend(self.probe.as_ref().map(super::audit::table));
        tables.extend(self.overall_table());
        tables
    }
}

pub(super) fn write_facts(f: &mut fmt::Formatter, facts: &[(&str, String)]) -> fmt::Result {
    facts.iter().try_for_each(|(name, value)| writeln!(f, "{name:<9} {}", printable(value)))
}

/// Leaves out the warnings, which were logged when they arose.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_facts(f, &self.facts())?;
        for table in self.tables() {
            write!(f, "\n{}", table.to_terminal())?;
        }
        let verdict = self.verdict().map(|verdict| printable(&verdict).replace(". ", ".\n"));
        verdict.map_or(Ok(()), |verdict| writeln!(f, "\n{verdict}"))
    }
}

pub(super) fn markdown(report: &Report) -> String {
    let fact = |(name, value): &(&str, String)| format!("- {name}: {}\n", markdown_text(value));
    let mut blocks = vec!["## texfilter benchmark\n".to_owned()];
    blocks.push(report.facts().iter().map(fact).collect());
    blocks.extend(report.verdict().map(|verdict| markdown_text(&verdict) + "\n"));
    let warnings = report.run.warnings.iter();
    blocks.extend(warnings.map(|warning| format!("> Warning: {}\n", markdown_text(warning))));
    blocks.extend(report.tables().iter().map(Table::to_markdown));
    blocks.push(format!("{LEGEND}\n"));
    blocks.join("\n")
}
