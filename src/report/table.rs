//! A table of text, laid out for a terminal or for Markdown.

use std::fmt;

use serde::Serialize;

use crate::text::escaped;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Table {
    pub title: String,
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Column {
    heading: String,
    numeric: bool,
    cells: Vec<String>,
}

/// Stands where there is no figure.
const BLANK: &str = "-";

impl Table {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), columns: Vec::new() }
    }

    pub fn text(mut self, heading: &str, cells: impl Iterator<Item = impl ToString>) -> Self {
        let cells = cells.map(|cell| cell.to_string()).collect();
        self.columns.push(Column { heading: heading.into(), numeric: false, cells });
        self
    }

    /// Adds a column of figures, unless it has none.
    pub fn figures(mut self, heading: &str, cells: impl Iterator<Item = Option<String>>) -> Self {
        let cells: Vec<String> = cells.map(|cell| cell.unwrap_or_else(|| BLANK.into())).collect();
        if cells.iter().any(|cell| cell != BLANK) {
            self.columns.push(Column { heading: heading.into(), numeric: true, cells });
        }
        self
    }

    pub fn to_terminal(&self) -> String {
        let lines = self.lines(escaped).into_iter().map(|cells| cells.join("  "));
        let body: String = lines.map(|line| format!("  {}\n", line.trim_end())).collect();
        format!("{}\n{body}", escaped(&self.title))
    }

    pub fn to_markdown(&self) -> String {
        let mut lines = self.lines(markdown_text);
        let rule = |(column, heading): (&Column, &String)| {
            "-".repeat(heading.chars().count().max(2) - 1) + if column.numeric { ":" } else { "-" }
        };
        lines.insert(1, self.columns.iter().zip(&lines[0]).map(rule).collect());
        let body: String =
            lines.iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
        format!("### {}\n\n{body}", markdown_text(&self.title))
    }

    /// The headings, then each row, padded to the widths of their columns.
    fn lines(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let rows = self.columns.first().map_or(0, |column| column.cells.len());
        let mut lines = vec![Vec::new(); rows + 1];
        for column in &self.columns {
            let cells = [&column.heading].into_iter().chain(&column.cells);
            let cells: Vec<String> = cells.map(|cell| escape(cell)).collect();
            let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
            for (line, cell) in lines.iter_mut().zip(cells) {
                let padding = " ".repeat(width - cell.chars().count());
                line.push(if column.numeric { padding + &cell } else { cell + &padding });
            }
        }
        lines
    }
}

/// Groups items by a key, in order of first appearance.
pub(super) fn grouped<T, K: PartialEq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for item in items {
        let own = key(&item);
        match groups.iter_mut().rfind(|(key, _)| *key == own) {
            Some((_, group)) => group.push(item),
            None => groups.push((own, vec![item])),
        }
    }
    groups
}

/// The lines that head a report in a terminal.
pub(super) fn write_facts(f: &mut fmt::Formatter, facts: &[(&str, String)]) -> fmt::Result {
    facts.iter().try_for_each(|(name, value)| writeln!(f, "{name:<9} {}", escaped(value)))
}

/// Keeps a name from becoming markup, a link or a table's edge.
pub(super) fn markdown_text(text: &str) -> String {
    let mut marked = String::new();
    for letter in escaped(text).chars() {
        match letter {
            '<' => marked.push_str("&lt;"),
            '>' => marked.push_str("&gt;"),
            '&' => marked.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => {
                marked.extend(['\\', letter])
            }
            _ => marked.push(letter),
        }
    }
    marked.replace("://", "\\://")
}

/// Three significant digits, and never an exponent.
pub(super) fn significant(value: f64) -> String {
    format!("{value:.*}", decimals_for(value))
}

/// A value with its uncertainty, to the same decimal place.
pub(super) fn plus_minus(value: f64, uncertainty: f64) -> String {
    format!("{value:.0$} ±{uncertainty:.0$}", decimals_for(value))
}

/// To a tenth of the largest unit that it fills.
pub(super) fn byte_size(bytes: u64) -> String {
    let power = (bytes.max(1).ilog2() / 10).clamp(1, 3);
    let count = (bytes as f64 / 1024_f64.powi(power as i32) * 10.0).round() / 10.0;
    format!("{count} {}", ["KiB", "MiB", "GiB"][power as usize - 1])
}

fn decimals_for(value: f64) -> usize {
    if value == 0.0 { 0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 9.0) as usize }
}
