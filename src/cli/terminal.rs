//! Standard error, with its warnings and progress bar, and the escaping of all that is printed.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Mutex;

use indicatif::{ProgressBar, ProgressStyle};

use super::wording::for_command_line;
use crate::engine::Progress;
use crate::sync::lock;
use crate::text::escaped;

/// The bar belongs to the outermost task: those that start inside it are not shown.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);
static WARNED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// Sends the library's warnings to stderr.
pub(super) fn install() {
    if log::set_logger(&Warnings).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
    // A decoder's panic is reported as its file's error, and must not be printed twice.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::io::is_decoding() {
            report_panic(panic);
        }
    }));
}

/// Prints one line on stderr, with flags in place of the library's names.
pub(super) fn say(line: &str) {
    say_lines(&escaped(line));
}

/// Like [`say`], for a text of several lines. Unlike `eprintln!`, it survives a closed pipe.
pub(super) fn say_lines(text: &str) {
    clear_progress();
    let _ = writeln!(std::io::stderr(), "{}", escaped_lines(&for_command_line(text)));
}

/// [`escaped`] for each line, with no break after the last.
pub(super) fn escaped_lines(text: &str) -> String {
    text.trim_end_matches('\n').split('\n').map(escaped).collect::<Vec<_>>().join("\n")
}

/// Draws the bar, on a terminal only.
pub(super) fn show_progress(progress: &Progress<'_>) {
    let (mut shown, task) = (lock(&BAR), escaped(progress.task));
    if shown.as_ref().is_some_and(|bar| bar.message() != task) {
        return;
    }
    if progress.done >= progress.total {
        drop(shown);
        return clear_progress();
    }
    let bar = shown.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta}");
        ProgressBar::new(progress.total)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(task)
    });
    bar.set_length(progress.total);
    bar.set_position(progress.done);
}

pub(super) fn clear_progress() {
    if let Some(bar) = lock(&BAR).take() {
        bar.finish_and_clear();
    }
}

/// Prints each of this crate's warnings once.
struct Warnings;

impl log::Log for Warnings {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.level() <= log::Level::Warn && metadata.target().starts_with("texfilter")
    }

    fn log(&self, record: &log::Record<'_>) {
        let line = format!("warning: {}", record.args());
        if self.enabled(record.metadata()) && lock(&WARNED).insert(line.clone()) {
            say(&line);
        }
    }

    fn flush(&self) {}
}
