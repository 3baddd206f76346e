//! The progress bar of a bake, which follows the block encoders as they work.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use crate::cli::{Context, terminal};
use crate::engine::Progress;
use crate::io::encoded_texels;
use crate::texture::Texture;

const STEPS_PER_FILE: u64 = 1000;
/// A file that is written sooner than this draws no bar.
const TICK: Duration = Duration::from_millis(200);

pub(super) struct BakeProgress {
    files: u64,
    is_shown: bool,
}

impl BakeProgress {
    pub fn new(files: usize, context: &Context) -> Self {
        Self { files: files as u64, is_shown: !context.flags.quiet }
    }

    /// Shows that this many files are done.
    pub fn show(&self, done: usize) {
        self.show_steps(done as u64 * STEPS_PER_FILE);
    }

    /// Runs `write`, which saves `chain` as the file after `done` others.
    pub fn follow<T>(&self, done: usize, chain: &Texture, write: impl FnOnce() -> T) -> T {
        let texels: usize = chain.levels().iter().map(|level| level.count()).sum();
        let (before, (writing, written)) = (encoded_texels(), channel::<()>());
        std::thread::scope(|scope| {
            scope.spawn(move || {
                while written.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    let steps = (encoded_texels() - before) * STEPS_PER_FILE / texels as u64;
                    self.show_steps(done as u64 * STEPS_PER_FILE + steps.min(STEPS_PER_FILE - 1));
                }
            });
            let _until_it_returns = writing;
            write()
        })
    }

    fn show_steps(&self, done: u64) {
        if self.is_shown {
            let total = self.files * STEPS_PER_FILE;
            terminal::show_progress(&Progress { task: "converting", done, total });
        }
    }
}
