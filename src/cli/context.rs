//! What every command shares: the global flags, the engine and standard output.

use std::io::{ErrorKind, Write};
use std::path::Path;

use serde_json::Value;

use super::terminal;
use crate::engine::{Engine, EngineBuilder};
use crate::error::{Error, Result};
use crate::gpu::ValidationLog;

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub(super) struct GlobalFlags {
    /// The device: an index, or part of a name [default: discrete, integrated, then software]
    #[arg(long, global = true, env = "TEXFILTER_DEVICE", value_name = "INDEX|NAME")]
    pub device: Option<String>,
    /// Run under the Khronos validation layer; any message gives status 3
    #[arg(long, global = true)]
    pub validate: bool,
    /// Print one JSON object on stdout, and nothing else there
    #[arg(long, global = true)]
    pub json: bool,
    /// Show no progress
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Let an output replace an input
    #[arg(long, global = true)]
    pub overwrite_input: bool,
}

pub(super) struct Context {
    pub flags: GlobalFlags,
    /// Where the layer's messages go. Any that is left at the end gives status 3.
    pub log: ValidationLog,
}

impl Context {
    pub fn new(flags: GlobalFlags) -> Self {
        Self { flags, log: ValidationLog::default() }
    }

    /// A builder with the device, the validation and the progress bar that the flags ask for.
    pub fn builder(&self) -> EngineBuilder {
        let mut builder = Engine::builder();
        if let Some(device) = &self.flags.device {
            builder = builder.device(device);
        }
        if self.flags.validate {
            builder = builder.validate(&self.log);
        }
        if self.flags.quiet { builder } else { builder.on_progress(terminal::show_progress) }
    }

    pub fn engine(&self) -> Result<Engine> {
        self.builder().build()
    }

    /// Prints a command's result: `text`, or under `--json` the object with its schema first.
    pub fn print(&self, text: &str, object: Value) -> Result<()> {
        if !self.flags.json {
            return write_stdout(text);
        }
        let mut whole = serde_json::Map::from_iter([("schema".to_owned(), 1.into())]);
        if let Value::Object(fields) = object {
            whole.extend(fields);
        }
        write_stdout(&format!("{:#}", Value::Object(whole)))
    }

    pub fn check_validation(&self) -> Result<()> {
        let messages = self.log.take();
        for message in &messages {
            terminal::say_lines(&format!("validation: {message}"));
        }
        match messages.len() {
            0 => Ok(()),
            count => Err(Error::CheckFailed(format!(
                "the validation layer gave {count} message(s); please report them with the command"
            ))),
        }
    }
}

/// Ends the text with one line break. A closed pipe is the reader's choice, and no error.
fn write_stdout(text: &str) -> Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    if crate::io::has_written_to_stdout() {
        terminal::say_lines(text);
        return Ok(());
    }
    terminal::clear_progress();
    let text = terminal::escaped_lines(text);
    let mut stdout = std::io::stdout().lock();
    match writeln!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::io("write", Path::new("standard output"), error))
        }
        _ => Ok(()),
    }
}
