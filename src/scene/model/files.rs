//! Finding the files that a model names, among those that it may read.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::names::NameIndex;
use crate::error::{Error, Result};
use crate::originals;

/// Far more than a model at the triangle limit needs, textures included.
const MAX_FILE_BYTES: u64 = 2 << 30;

/// No system opens a longer path.
pub(super) const MAX_NAME_BYTES: usize = 4096;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |error| Error::io("read", path, error);
    let metadata = std::fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        return Err(Error::file(path, "this is not a file; name a glTF, GLB or OBJ model"));
    }
    if metadata.len() > MAX_FILE_BYTES {
        let path = path.display();
        return Err(Error::Limit(format!("{path} is past the limit of 2 GiB; simplify the model")));
    }
    originals::protect(path);
    std::fs::read(path).map_err(failed)
}

/// A folder as the user spelled it, and with every link followed.
struct Folder {
    given: PathBuf,
    real: PathBuf,
}

impl Folder {
    fn new(given: &Path) -> Result<Self> {
        let failed = |error| Error::io("read", given, error);
        let real = Path::new(".").join(given).canonicalize().map_err(failed)?;
        if !real.is_dir() {
            return Err(Error::file(given, "this is not a folder; name one that holds assets"));
        }
        Ok(Self { given: given.into(), real })
    }

    /// Goes by the spelling alone, since even to look at a path can reach a network.
    fn spells(&self, absolute: &Path) -> bool {
        let own = std::path::absolute(Path::new(".").join(&self.given));
        absolute.starts_with(&self.real) || own.is_ok_and(|own| absolute.starts_with(own))
    }
}

/// The files that one model may read. A model may come from a stranger, and what it reads ends up
/// in a picture or in a baked copy. So it gets only regular files: those under its own folder,
/// those that a relative path reaches under the folder above, and those that the user allows.
pub(crate) struct Assets {
    model: PathBuf,
    /// The model's own, then the user's.
    folders: Vec<Folder>,
    listings: RefCell<HashMap<PathBuf, NameIndex<OsString>>>,
    reported: RefCell<HashSet<PathBuf>>,
}

impl Assets {
    pub fn new(model: &Path, allowed: &[PathBuf]) -> Result<Self> {
        let own = model.parent().unwrap_or(Path::new(""));
        let folders = [own].into_iter().chain(allowed.iter().map(PathBuf::as_path));
        Ok(Self {
            model: model.into(),
            folders: folders.map(Folder::new).collect::<Result<_>>()?,
            listings: RefCell::default(),
            reported: RefCell::default(),
        })
    }

    pub fn model(&self) -> &Path {
        &self.model
    }

    /// The file that the file `owner` means, by the first of some readings of its name that finds
    /// one. It is named in a warning if it lies outside the model's folder.
    pub fn locate(&self, owner: &Path, readings: &[&str]) -> Result<PathBuf> {
        let found = readings.iter().find_map(|name| self.find(owner, name));
        let found = found.ok_or_else(|| self.absence(owner, readings[0]))?;
        let real = found.canonicalize().map_err(|error| Error::io("read", &found, error))?;
        if !real.starts_with(&self.folders[0].real)
            && self.reported.borrow_mut().insert(real.clone())
        {
            let (model, real) = (self.model.display(), real.display());
            log::warn!("{model} reads {real}, from outside its own folder");
        }
        Ok(found)
    }

    /// Exporters write backslashes, any letter case and their author's own folders. So after the
    /// path itself, ever shorter ends of it are tried in each folder. What is found counts as an input.
    pub(super) fn find(&self, owner: &Path, name: &str) -> Option<PathBuf> {
        if name.len() > MAX_NAME_BYTES {
            return None;
        }
        let name = name.replace('\\', "/");
        let parts: Vec<_> = name.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
        let given = self.folders.iter().map(|folder| folder.given.as_path());
        let starts: Vec<_> = owner.parent().into_iter().chain(given).collect();
        let follow = |start: &Path, parts: &[&str]| {
            let path = parts.iter().try_fold(start.to_owned(), |at, part| self.entry(&at, part));
            path.filter(|path| self.may_read(path, true))
        };
        let whole = if is_absolute(&name) {
            let path = PathBuf::from(&name);
            let is_ours = self.folders.iter().any(|folder| folder.spells(&path));
            (is_ours && self.may_read(&path, false)).then_some(path)
        } else {
            starts.iter().take(2).find_map(|start| follow(start, &parts))
        };
        let first_end = parts.iter().rposition(|part| *part == "..").map_or(0, |at| at + 1);
        let in_any = |from| starts.iter().find_map(|start| follow(start, &parts[from..]));
        whole
            .or_else(|| (first_end..parts.len()).find_map(in_any))
            .inspect(|it| originals::protect(it))
    }

    /// Links are followed first, so that none leads out.
    fn may_read(&self, path: &Path, is_relative: bool) -> bool {
        let above = self.folders[0].real.parent().filter(|_| is_relative);
        let mut roots = self.folders.iter().map(|folder| folder.real.as_path()).chain(above);
        path.canonicalize().is_ok_and(|real| roots.any(|it| real.starts_with(it)) && real.is_file())
    }

    fn entry(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        if folder.join(name).exists() {
            return Some(folder.join(name));
        }
        let mut listings = self.listings.borrow_mut();
        let real = Path::new(".").join(folder).canonicalize().ok()?;
        let listing = listings.entry(real).or_insert_with_key(|real| list(real));
        listing.get(name).map(|found| folder.join(found))
    }

    /// Why a name finds no file.
    fn absence(&self, owner: &Path, name: &str) -> Error {
        let name = format!("{name:.260}").replace('\\', "/");
        let path = owner.with_file_name(&name);
        let leaves = is_absolute(&name) || name.starts_with("../..");
        let reason = match (!leaves).then(|| path.metadata()) {
            Some(Err(error)) => return Error::io("read", &path, error),
            Some(Ok(found)) if !found.is_file() => "is not a regular file; name one that is",
            _ => {
                "leads out of the model's folder; put the file there, or allow its own with `assets`"
            }
        };
        Error::file(&self.model, format!("{name} {reason}"))
    }
}

/// On any system, since the model may have been made on another.
fn is_absolute(name: &str) -> bool {
    matches!(name.as_bytes(), [b'/', ..] | [_, b':', b'/', ..])
}

fn list(folder: &Path) -> NameIndex<OsString> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    names.sort();
    let mut index = NameIndex::default();
    names.iter().for_each(|name| index.insert(&crate::text::decode(name.as_encoded_bytes()), name));
    index
}
