//! Saving a report or a comparison in the format that its file's name asks for.

use std::path::Path;

use super::compare::Comparison;
use super::data::Report;
use super::files::write_text;
use super::{csv, html};
use crate::error::{Error, Result};
use crate::io;

enum ReportFormat {
    Json,
    Markdown,
    Csv,
    Html,
}

impl ReportFormat {
    fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "json" => Ok(Self::Json),
            "md" | "markdown" => Ok(Self::Markdown),
            "csv" => Ok(Self::Csv),
            "html" | "htm" => Ok(Self::Html),
            _ => Err(Error::Invalid(format!(
                "cannot tell the report format of {}; end its name in .html, .json, .csv or .md",
                path.display()
            ))),
        }
    }
}

impl Report {
    /// Writes `.json`, `.csv`, `.md` or `.html`, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let text = match ReportFormat::of(path.as_ref())? {
            ReportFormat::Json => self.to_json(),
            ReportFormat::Markdown => self.to_markdown(),
            ReportFormat::Csv => csv::render(self)?,
            ReportFormat::Html => html::render(self)?,
        };
        write_text(path.as_ref(), &text)
    }

    /// Refuses a path that [`Self::save`] would, so that no run is wasted on it.
    pub fn check_path(path: impl AsRef<Path>) -> Result<()> {
        ReportFormat::of(path.as_ref())?;
        io::check_writable(path.as_ref())
    }
}

impl Comparison {
    /// As [`Report::save`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let text = match ReportFormat::of(path.as_ref())? {
            ReportFormat::Json => self.to_json(),
            ReportFormat::Markdown => self.to_markdown(),
            ReportFormat::Csv => self.to_csv()?,
            ReportFormat::Html => html::render_comparison(self)?,
        };
        write_text(path.as_ref(), &text)
    }
}
