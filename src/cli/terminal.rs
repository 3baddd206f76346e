//! Standard error: warnings and the progress bar.

use std::io::Write;
use std::sync::Mutex;

use indicatif::{ProgressBar, ProgressStyle};

use crate::engine::Progress;
use crate::sync::lock;

/// The bar belongs to the outermost task: those that start inside it are not shown.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);
static WARNED: Mutex<Vec<String>> = Mutex::new(Vec::new());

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

/// Prints a line on stderr. Unlike `eprintln!`, it survives a closed pipe.
pub(super) fn say(line: &str) {
    clear_progress();
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Draws the bar, on a terminal only.
pub(super) fn show_progress(progress: &Progress<'_>) {
    let mut shown = lock(&BAR);
    if shown.as_ref().is_some_and(|bar| bar.message() != progress.task) {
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
            .with_message(progress.task.to_owned())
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
        let line = super::wording::for_command_line(&format!("warning: {}", record.args()));
        let mut warned = lock(&WARNED);
        if self.enabled(record.metadata()) && !warned.contains(&line) {
            say(&line);
            warned.push(line);
        }
    }

    fn flush(&self) {}
}
