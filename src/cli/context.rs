//! What every command shares: the global flags, the engine and standard output.

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::Mutex;

use serde_json::Value;

use super::kinds::FoundKind;
use super::terminal;
use crate::engine::{Engine, EngineBuilder};
use crate::error::{Error, Result};
use crate::gpu::ValidationLog;
use crate::sync::lock;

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
    /// The name and kind of each texture that the command filters.
    textures: Mutex<Vec<(String, FoundKind)>>,
}

impl Context {
    pub fn new(flags: GlobalFlags) -> Self {
        Self { flags, log: ValidationLog::default(), textures: Mutex::default() }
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

    /// Has [`Self::print`] say what kind a texture was taken for.
    pub fn note_kind(&self, name: &Path, found: FoundKind) {
        lock(&self.textures).push((crate::text::escaped(&name.to_string_lossy()), found));
    }

    /// Prints a command's result: `text`, or under `--json` the object with its schema first.
    pub fn print(&self, text: &str, mut object: Value) -> Result<()> {
        let textures = lock(&self.textures);
        if !self.flags.json {
            let news = textures.iter().filter(|(_, found)| found.is_news());
            let line = |(name, found): &(_, _)| {
                format!("{name} is read as {found}; --kind overrides that\n")
            };
            return write_stdout(&(news.map(line).collect::<String>() + text));
        }
        if let [(_, found)] = textures[..] {
            found.add_to(&mut object);
        }
        let mut whole = serde_json::Map::from_iter([("schema".to_owned(), 1.into())]);
        if let Value::Object(fields) = object {
            whole.extend(fields);
        }
        write_stdout(&format!("{:#}", Value::Object(whole)))
    }

    /// Prints a line ahead of the result, unless that is JSON.
    pub fn print_line(&self, line: &str) -> Result<()> {
        if self.flags.json { Ok(()) } else { write_stdout(&crate::text::escaped(line)) }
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
