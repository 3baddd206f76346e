//! `texfilter completions`.

use clap::CommandFactory;

use super::{Cli, Context};
use crate::error::Result;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    texfilter completions bash > ~/.local/share/bash-completion/completions/texfilter")]
pub(super) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "texfilter", &mut script);
    let script = String::from_utf8_lossy(&script);
    context.print(&script, serde_json::json!({ "script": script }))
}
