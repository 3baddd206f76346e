//! A count of the texels that the block encoders have finished, for a progress bar to follow.

use std::sync::atomic::{AtomicU64, Ordering};

static ENCODED: AtomicU64 = AtomicU64::new(0);

pub(super) fn advance(texels: usize) {
    ENCODED.fetch_add(texels as u64, Ordering::Relaxed);
}

/// Over the whole process, so only a difference means anything.
#[cfg(feature = "cli")]
pub(crate) fn encoded_texels() -> u64 {
    ENCODED.load(Ordering::Relaxed)
}
