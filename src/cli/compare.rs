//! `texfilter compare`.

use std::path::PathBuf;

use super::Context;
use super::wildcards::expand_all;
use crate::error::Result;
use crate::report::{Comparison, Report};

/// Set saved benchmark reports side by side, as ratios to the first
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  texfilter compare old-driver.json new-driver.json -o drivers.html"
)]
pub(super) struct Args {
    /// Two or more JSON reports of `bench`
    #[arg(required = true, value_name = "REPORT.json")]
    reports: Vec<PathBuf>,
    /// Write the comparison: .html, .json, .csv or .md; repeat for several
    #[arg(long, short, value_name = "REPORT")]
    output: Vec<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    let load = |path: &PathBuf| Ok((path.display().to_string(), Report::load(path)?));
    let reports = expand_all(&args.reports)?.iter().map(load).collect::<Result<Vec<_>>>()?;
    args.output.iter().try_for_each(Report::check_path)?;
    let comparison = Comparison::new(reports.iter().map(|(name, report)| (name.as_str(), report)))?;
    args.output.iter().try_for_each(|path| comparison.save(path))?;
    context.print(&comparison.to_string(), serde_json::json!(comparison))
}
