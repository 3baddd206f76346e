//! The command line: arguments and printing, a file a command.

mod bench;
mod check;
mod compare;
mod completions;
mod context;
mod extract;
mod flags;
mod info;
mod kinds;
mod mip;
mod probe;
mod render;
mod sample;
mod saving;
mod shader;
mod signals;
mod terminal;
mod values;
#[cfg(feature = "viewer")]
mod view;
mod warp;
mod wildcards;
mod wording;

use std::num::ParseFloatError;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::originals;
use context::{Context, GlobalFlags};

/// Texture filtering on Vulkan compute: warps, mips, demo scenes and benchmarks.
///
/// Wherever a texture is named, builtin:NAME gives a generated one; `texfilter info` lists them.
#[derive(Parser)]
#[command(name = "texfilter", version, max_term_width = 100)]
#[command(after_help = "Example:\n  texfilter warp photo.jpg -o turned.png --rotate 30\n\n\
    Exit status: 0 done, 1 could not do it, 2 wrong usage, 3 a check failed.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalFlags,
}

/// Declares each command from its module, which has `Args` and `run`.
macro_rules! commands {
    ($($(#[$when:meta])* $variant:ident => $module:ident,)+) => {
        #[derive(Subcommand)]
        enum Command {
            $($(#[$when])* $variant(Box<$module::Args>),)+
        }

        impl Command {
            fn run(self, context: &Context) -> Result<()> {
                match self {
                    $($(#[$when])* Self::$variant(args) => $module::run(*args, context),)+
                }
            }
        }
    };
}

commands! {
    Warp => warp,
    Sample => sample,

    Mip => mip,
    Extract => extract,
    Info => info,

    Render => render,
    #[cfg(feature = "viewer")]
    View => view,

    Bench => bench,
    Compare => compare,
    Probe => probe,
    Check => check,

    Shader => shader,
    Completions => completions,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    crate::gpu::environment::quiet_device_select_layer();
    signals::install();
    // Parsing reads a custom filter, which may warn.
    terminal::install();
    originals::set_protected(true);
    let parsed = Cli::command().try_get_matches().and_then(|found| Cli::from_arg_matches(&found));
    let cli = match parsed {
        Ok(cli) => cli,
        Err(error) => return usage(&error),
    };
    if cli.global.overwrite_input {
        originals::set_protected(false);
    }
    let context = Context::new(cli.global);
    let outcome = cli.command.run(&context);
    // The engine is gone by now, so the log holds what the layer says of leaks too.
    let failures = [outcome, context.check_validation()].into_iter().filter_map(Result::err);
    ExitCode::from(failures.map(|error| report(&error)).max().unwrap_or(0))
}

fn report(error: &Error) -> u8 {
    // Only a compiler's log has lines of its own. Any other line break came from a name.
    let say = if matches!(error, Error::Shader(_)) { terminal::say_lines } else { terminal::say };
    say(&format!("error: {error}"));
    match error {
        Error::Invalid(_) => 2,
        Error::CheckFailed(_) => 3,
        _ => 1,
    }
}

/// Prints help as it is, and a bad value as one line with the status that its error has.
fn usage(error: &clap::Error) -> ExitCode {
    use clap::error::{ContextKind, ErrorKind};
    let cause = std::error::Error::source(error).and_then(|cause| cause.downcast_ref::<Error>());
    let flag = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let flag = flag.split(' ').next().unwrap_or_default();
    let value = error.get(ContextKind::InvalidValue).map(ToString::to_string).unwrap_or_default();
    let wants_float = std::error::Error::source(error).is_some_and(|it| it.is::<ParseFloatError>());
    let comma = (wants_float && value.contains(',')).then(|| values::decimal_comma(&value));
    match cause.or(comma.as_ref()).filter(|_| error.kind() == ErrorKind::ValueValidation) {
        Some(Error::Invalid(reason)) => report(&Error::Invalid(format!("{flag}: {reason}"))).into(),
        Some(cause) => report(cause).into(),
        None if error.use_stderr() => {
            terminal::say_lines(&error.to_string());
            ExitCode::from(2)
        }
        None => {
            // A closed pipe is the reader's choice.
            let _ = error.print();
            ExitCode::SUCCESS
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_sound_and_shows_an_example() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let call = format!("texfilter {}", command.get_name());
            assert!(help.contains(&call), "no example for `{call}`");
        }
    }
}
