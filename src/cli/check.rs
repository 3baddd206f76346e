//! `texfilter check`.

use std::path::PathBuf;

use super::Context;
use crate::check::Check;
use crate::error::{Error, Result};
use crate::io;
use crate::report::Conformance;

/// Check every filter, format, wrap mode and mip method against the CPU reference
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    texfilter check --junit results.xml\n  \
    texfilter check --only ewa-fast")]
pub(super) struct Args {
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// The folder for pictures of mismatches, made only if there is one
    #[arg(long, value_name = "DIR", default_value = "texfilter-failures")]
    pictures: PathBuf,
    /// Run only the cases with this in their name
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Scale every tolerance: below 1 to find a device's margin
    #[arg(long, value_name = "FACTOR", default_value = "1", allow_hyphen_values = true)]
    tolerance: f32,
    /// Run without the validation layer, where it cannot be installed
    #[arg(long)]
    no_layer: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    args.junit.as_deref().map(io::check_writable).transpose()?;
    let builder = context.builder();
    let builder = if args.no_layer { builder } else { builder.validate(&context.log) };
    let engine = builder.build().map_err(|error| match error {
        // Here the layer is on unasked, so another flag is the way round it.
        Error::Unsupported(why) if !args.no_layer => Error::Unsupported(
            why.replace("go without `EngineBuilder::validate`", "add --no-layer"),
        ),
        other => other,
    })?;
    let outcomes =
        Check::new().only(args.only.unwrap_or_default()).tolerance(args.tolerance).run(&engine)?;
    let failures = outcomes.failures();
    let conformance = Conformance::new(&engine, outcomes);
    context.print(&conformance.to_string(), serde_json::json!(conformance))?;
    args.junit.map(|path| conformance.save_junit(path)).transpose()?;
    if failures == 0 {
        return Ok(());
    }
    let pictures = match conformance.save_differences(&args.pictures) {
        Ok(paths) if paths.is_empty() => String::new(),
        Ok(_) => format!("; see the pictures in {}", args.pictures.display()),
        Err(error) => format!("; {error}"),
    };
    Err(Error::CheckFailed(format!("{failures} case(s) failed{pictures}")))
}
