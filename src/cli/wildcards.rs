//! Expands `*` and `?` in the names of inputs, since the shells of Windows do not.
//!
//! The `glob` crate would list the folders too, but it passes over names that are not UTF-8.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use wildmatch::WildMatch;

use crate::error::{Error, Result};
use crate::originals::{self, IGNORES_CASE};

/// The parser of an argument that names one input.
pub(super) fn one_input() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|name| match expand(&name)?.as_slice() {
        [only] => Ok(only.clone()),
        several => Err(Error::Invalid(format!(
            "{} files match {}, and one is wanted here; name it in full",
            several.len(),
            name.display()
        ))),
    })
}

/// [`expand`] for each name in turn.
pub(super) fn expand_all(names: &[impl AsRef<Path>]) -> Result<Vec<PathBuf>> {
    Ok(names.iter().map(|name| expand(name.as_ref())).collect::<Result<Vec<_>>>()?.concat())
}

/// The paths that a name matches, sorted. One that exists, or has no wildcard, stands for itself.
/// They are protected from here on, so that an output is refused before any work is done.
pub(super) fn expand(name: &Path) -> Result<Vec<PathBuf>> {
    let inputs = matches(name)?;
    inputs.iter().for_each(|input| originals::protect(input));
    Ok(inputs)
}

fn matches(name: &Path) -> Result<Vec<PathBuf>> {
    if !name.components().any(is_pattern) || name.exists() {
        return Ok(vec![name.to_owned()]);
    }
    let mut found = vec![PathBuf::new()];
    for part in name.components() {
        found = match is_pattern(part) {
            true => {
                found.iter().map(|it| matches_in(it, part)).collect::<Result<Vec<_>>>()?.concat()
            }
            false => found.iter().map(|folder| folder.join(part)).collect(),
        };
    }
    found.retain(|path| path.exists());
    if found.is_empty() {
        return Err(Error::file(name, "no file matches this; check the folder and the extension"));
    }
    Ok(found)
}

/// The `?` of a prefix such as `\\?\C:` is no wildcard.
fn is_pattern(part: Component) -> bool {
    matches!(part, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']))
}

/// As in a shell, a hidden name matches only a pattern that starts with its dot.
fn matches_in(folder: &Path, pattern: Component) -> Result<Vec<PathBuf>> {
    let listed = Path::new(".").join(folder);
    if !listed.is_dir() {
        return Ok(Vec::new());
    }
    let spelling = |name: &OsStr| match IGNORES_CASE {
        true => name.to_string_lossy().to_lowercase(),
        false => name.to_string_lossy().into_owned(),
    };
    let pattern = spelling(pattern.as_os_str());
    let (matcher, takes_hidden) = (WildMatch::new(&pattern), pattern.starts_with('.'));
    let entries: std::io::Result<Vec<_>> = listed.read_dir().and_then(Iterator::collect);
    let entries = entries.map_err(|error| Error::io("list", &listed, error))?;
    let mut names: Vec<_> =
        entries.iter().map(|it| (spelling(&it.file_name()), it.file_name())).collect();
    names.retain(|(name, _)| (takes_hidden || !name.starts_with('.')) && matcher.matches(name));
    names.sort();
    Ok(names.iter().map(|(_, name)| folder.join(name)).collect())
}
