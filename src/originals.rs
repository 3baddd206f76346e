//! The files that a command reads, which none of its outputs may replace.
//!
//! Readers report each file here and writers ask here, so the rule holds for every command and
//! every kind of input. A program that uses the library is never held to it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::error::{Error, Result};
use crate::sync::lock;

/// The usual file systems of these ignore case.
pub(crate) const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));

/// Each input, with the name that it was given by. `None` while outputs may replace them.
static INPUTS: Mutex<Option<HashMap<Identity, PathBuf>>> = Mutex::new(None);

/// Starts or ends the protection of inputs, for the whole process.
#[cfg(feature = "cli")]
pub(crate) fn set_protected(is_protected: bool) {
    *lock(&INPUTS) = is_protected.then(HashMap::new);
}

/// Counts a file among the inputs. A pipe or a device holds nothing that could be lost.
pub(crate) fn protect(path: &Path) {
    if let Some(inputs) = lock(&INPUTS).as_mut().filter(|_| path.is_file()) {
        inputs.entry(identity(path)).or_insert_with(|| path.to_owned());
    }
}

/// Refuses an output that is an input, under any name.
pub(crate) fn check_replaceable(output: &Path) -> Result<()> {
    let inputs = lock(&INPUTS);
    let Some(input) = inputs.as_ref().and_then(|inputs| inputs.get(&identity(output))) else {
        return Ok(());
    };
    let alias = if input == output { String::new() } else { format!(" ({})", input.display()) };
    Err(Error::Invalid(format!(
        "{} is an input{alias}, and would be replaced; choose another output, or give \
         --overwrite-input",
        output.display()
    )))
}

/// The same for all the names that lead to one file, whether it exists yet or not.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    /// The device and the inode, which hard links share.
    #[cfg(unix)]
    Inode(u64, u64),
    Path(PathBuf),
}

pub(crate) fn identity(path: &Path) -> Identity {
    #[cfg(unix)]
    if let Ok(file) = path.metadata() {
        return inode(&file);
    }
    let absolute = through_links(path).and_then(std::path::absolute);
    let absolute = absolute.unwrap_or_else(|_| path.to_owned());
    let resolved = absolute.ancestors().find_map(|existing| {
        let mut resolved = existing.canonicalize().ok()?;
        for part in absolute.strip_prefix(existing).ok()? {
            if part == ".." {
                resolved.pop();
            } else {
                resolved.push(part);
            }
        }
        Some(resolved)
    });
    let resolved = resolved.unwrap_or(absolute);
    // `new/../old.png` names a file that exists, once the folder `new` is made.
    #[cfg(unix)]
    if let Ok(file) = resolved.metadata() {
        return inode(&file);
    }
    Identity::Path(match IGNORES_CASE {
        true => resolved.to_string_lossy().to_lowercase().into(),
        false => resolved,
    })
}

#[cfg(unix)]
fn inode(file: &impl std::os::unix::fs::MetadataExt) -> Identity {
    Identity::Inode(file.dev(), file.ino())
}

/// Where a symbolic link leads, even if nothing is there yet. Any other path leads to itself.
pub(crate) fn through_links(path: &Path) -> std::io::Result<PathBuf> {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = path.read_link() else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(std::io::Error::other("its links go round in a circle"))
}
