//! The one error type of the crate.

pub(crate) mod remedies;

use std::path::{Path, PathBuf};

use remedies::io_remedy;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done. Each message names the file or value, and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused to read or write a file.
    #[error("cannot {action} {}: {source}; {}", path.display(), io_remedy(source))]
    #[non_exhaustive]
    Io {
        /// What was tried, such as `read`.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The operating system's answer.
        source: std::io::Error,
    },
    /// A file is damaged, or holds something that cannot be used.
    #[error("{}: {reason}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it, and what to do.
        reason: String,
    },
    /// An argument makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// The job is past a stated limit, or past one of the device's.
    #[error("{0}")]
    Limit(String),
    /// The device, the filter or this build cannot do what was asked.
    #[error("{0}")]
    Unsupported(String),
    /// There is no Vulkan loader or driver.
    #[error("{0}")]
    NoDriver(String),
    /// No device matches the one asked for.
    #[error("{0}")]
    NoDevice(String),
    /// The host or the device ran out of memory during the named step.
    #[error("out of memory while trying to {0}; use a smaller texture or output")]
    OutOfMemory(String),
    /// The device was lost during the named step. The engine must be made anew.
    #[error("the device was lost while trying to {0}; try again, or choose another device")]
    DeviceLost(String),
    /// Any other failed Vulkan call.
    #[error("{0}")]
    Vulkan(String),
    /// A user's shader did not compile. The text holds its file and line.
    #[error("{0}")]
    Shader(String),
    /// A check ran and failed: a validation message, a regression or a mismatch.
    #[error("{0}")]
    CheckFailed(String),
}

impl Error {
    pub(crate) fn io(action: &'static str, path: &Path, source: std::io::Error) -> Self {
        let path = path.to_owned();
        Self::Io { action, path, source }
    }

    pub(crate) fn file(path: &Path, reason: impl Into<String>) -> Self {
        Self::File { path: path.to_owned(), reason: reason.into() }
    }
}
