//! The terminal's and Markdown's forms of a report.

use std::fmt;

use super::audit;
use super::data::Report;
use super::notes::LEGEND;
use super::table::{Table, markdown_text, write_facts};
use super::tables::sweep_table;
use crate::text::escaped;

/// Sentences are wrapped at this many characters.
const TERMINAL_WIDTH: usize = 100;

impl Report {
    fn detail_tables(&self) -> Vec<Table> {
        let mut tables = self.case_tables();
        tables.extend(self.rate_tables());
        tables.extend(self.setup_table());
        tables.extend(self.run.sweeps.iter().map(sweep_table));
        tables.extend(self.probe.as_ref().map(audit::table));
        tables
    }

    /// The verdict and every table, in GitHub's Markdown.
    pub fn to_markdown(&self) -> String {
        let item = |text: &String| format!("- {}\n", markdown_text(text));
        let facts = self.facts().into_iter().map(|(name, value)| item(&format!("{name}: {value}")));
        let mut blocks = vec!["## texfilter benchmark\n".to_owned(), facts.collect()];
        for paragraph in self.verdict().into_iter().flat_map(|verdict| verdict.paragraphs) {
            blocks.push(markdown_text(&paragraph.text) + "\n");
            blocks.extend(paragraph.code.map(|code| format!("```glsl\n{code}\n```\n")));
        }
        let warnings = self.run.warnings.iter();
        blocks.extend(warnings.map(|warning| format!("> Warning: {}\n", markdown_text(warning))));
        blocks.extend(self.means_table(true).iter().map(Table::to_markdown));
        blocks.push(self.notes(true).iter().map(item).collect());
        blocks.extend(self.detail_tables().iter().map(Table::to_markdown));
        blocks.extend(self.run.results.first().map(|_| format!("{LEGEND}\n")));
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n")
    }
}

/// Leaves out the warnings, which were logged when they arose.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut facts = self.facts();
        // The reader of a terminal has just typed the command.
        facts.retain(|(name, _)| !["Date", "Command"].contains(name));
        write_facts(f, &facts)?;
        let summary = match self.means_table(f.alternate()) {
            Some(means) => vec![means],
            None => [self.case_tables(), self.rate_tables()].concat(),
        };
        summary.iter().try_for_each(|table| write!(f, "\n{}", table.to_terminal()))?;
        write_sentences(f, &self.notes(f.alternate()))?;
        for paragraph in self.verdict().into_iter().flat_map(|verdict| verdict.paragraphs) {
            write_sentences(f, &[paragraph.text])?;
            let mut code = paragraph.code.iter().flat_map(|code| code.lines());
            code.try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        if f.alternate() {
            let details = self.detail_tables().into_iter();
            let mut others =
                details.filter(|it| summary.iter().all(|shown| shown.title != it.title));
            others.try_for_each(|table| write!(f, "\n{}", table.to_terminal()))?;
        }
        Ok(())
    }
}

/// A blank line, then each text on a line of its own, which is wrapped with an indent.
pub(super) fn write_sentences(f: &mut fmt::Formatter<'_>, texts: &[String]) -> fmt::Result {
    if !texts.is_empty() {
        writeln!(f)?;
    }
    for text in texts {
        let mut line = String::new();
        for word in escaped(text).split(' ') {
            if !line.trim().is_empty()
                && line.chars().count() + word.chars().count() > TERMINAL_WIDTH
            {
                writeln!(f, "{}", line.trim_end())?;
                line = "  ".into();
            }
            line.extend([word, " "]);
        }
        writeln!(f, "{}", line.trim_end())?;
    }
    Ok(())
}
