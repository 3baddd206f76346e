//! Which files a batch converts, and the output that each gets.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::inputs::is_image;
use crate::cli::wildcards;
use crate::error::{Error, Result};
use crate::io::Container;
use crate::originals::{self, Identity, identity};
use crate::pattern;

pub(super) struct BatchFile {
    pub input: PathBuf,
    pub output: PathBuf,
    /// Why it must not be converted.
    pub refusal: Option<String>,
}

/// A job for each file, under its path relative to the folder that it was found in.
pub(super) fn plan(
    inputs: &[PathBuf],
    folder: &Path,
    extension: Container,
) -> Result<Vec<BatchFile>> {
    let mut jobs = Vec::new();
    let mut add = |input: &Path, name: &Path, refusal| {
        originals::protect(input);
        let output = folder.join(name).with_extension(extension.name());
        jobs.push(BatchFile { input: input.to_owned(), output, refusal });
    };
    let expand = |name: &PathBuf| match wildcards::expand(name) {
        Ok(paths) => paths.into_iter().map(|path| (path, None)).collect(),
        Err(Error::File { reason, .. }) => vec![(name.clone(), Some(reason))],
        Err(other) => vec![(name.clone(), Some(other.to_string()))],
    };
    for (input, refusal) in inputs.iter().flat_map(expand) {
        let input = input.as_path();
        if let Some(name) = pattern::builtin_name(input).filter(|_| refusal.is_none()) {
            add(input, Path::new(&name.replace(':', "-")), None);
        } else if input.is_dir() {
            for (found, refusal) in images_under(input, identity(folder)) {
                add(&found, found.strip_prefix(input).unwrap_or(&found), refusal);
            }
        } else {
            add(input, Path::new(input.file_name().unwrap_or_default()), refusal);
        }
    }
    if jobs.is_empty() {
        return Err(Error::file(&inputs[0], "no image is in this folder; name another"));
    }
    let mut seen = HashSet::new();
    jobs.retain(|job| seen.insert((identity(&job.input), job.output.clone())));
    forbid_replacements(&mut jobs);
    Ok(jobs)
}

/// The images under a folder by name, through links too, and whatever there cannot be read, with
/// the reason. It passes over hidden names, and the folder `outputs`.
fn images_under(
    folder: &Path,
    outputs: Identity,
) -> impl Iterator<Item = (PathBuf, Option<String>)> {
    let is_wanted = move |entry: &DirEntry| {
        let is_outputs = entry.file_type().is_dir() && identity(entry.path()) == outputs;
        entry.depth() == 0 || !is_hidden(entry.path()) && !is_outputs
    };
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    entries.filter_entry(is_wanted).filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_dir() || !is_image(entry.path()) => None,
        Ok(entry) => {
            // Nothing may ever come from a pipe that only lies in a folder.
            let is_special = !entry.file_type().is_file();
            Some((entry.into_path(), is_special.then(|| "this is not a file; move it away".into())))
        }
        Err(error) => {
            // A link back to a folder above has no such error, and leads to nothing new.
            let (path, cause) = (error.path().unwrap_or(folder), error.io_error()?);
            let may_hold_images = path.is_dir() || path.extension().is_none() || is_image(path);
            let reason = format!("cannot be read ({cause}); check its link or its permissions");
            let is_passed_over = error.depth() > 0 && is_hidden(path);
            (may_hold_images && !is_passed_over).then(|| (path.to_owned(), Some(reason)))
        }
    })
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Stops each job that would write over an input or an earlier output. Even where inputs may be
/// replaced, one that another job has yet to read may not.
fn forbid_replacements(jobs: &mut [BatchFile]) {
    let last_reader: HashMap<_, _> =
        jobs.iter().enumerate().map(|(turn, job)| (identity(&job.input), turn)).collect();
    let mut writers: HashMap<_, PathBuf> = HashMap::new();
    for (turn, job) in jobs.iter_mut().enumerate().filter(|(_, job)| job.refusal.is_none()) {
        let (output, place) = (job.output.display(), identity(&job.output));
        let taken =
            |by: &str| Some(format!("{output} is {by}; rename one, or use another --out-dir"));
        job.refusal = if let Err(error) = originals::check_replaceable(&job.output) {
            Some(error.to_string())
        } else if last_reader.get(&place).is_some_and(|&reader| reader > turn) {
            taken("an input that is still to be converted")
        } else if let Some(writer) = writers.get(&place) {
            taken(&format!("also the output of {}", writer.display()))
        } else {
            writers.insert(place, job.input.clone());
            None
        };
    }
}
