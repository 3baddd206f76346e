//! `texfilter probe`.

use std::path::PathBuf;

use super::Context;
use crate::error::Result;
use crate::report::Audit;
use crate::{io, probe};

/// Measure what the device's sampler really does
#[derive(clap::Args)]
#[command(after_help = "Example:\n  texfilter probe -o flower.png")]
pub(super) struct Args {
    /// Save the flower picture: the level read all round a tunnel, in false colour
    #[arg(long, short, value_name = "IMAGE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    args.output.as_deref().map(io::check_output).transpose()?;
    let engine = context.engine()?;
    let findings = probe::run(&engine)?;
    if let (Some(path), Some(flower)) = (args.output, &findings.flower) {
        io::save(flower, path)?;
    }
    let audit = Audit::new(&engine, findings);
    context.print(&audit.to_string(), serde_json::json!(audit))
}
