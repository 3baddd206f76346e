//! Outputs that appear whole or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::replace;
use crate::error::{Error, Result};
use crate::originals::{self, identity};
use crate::sync::lock;

/// The temporary files being written. It is locked while one is made, or takes its place.
static PARTIAL: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
static WROTE_TO_STDOUT: AtomicBool = AtomicBool::new(false);

/// Deletes every unfinished output, and halts all writers for good. For a signal's handler, just
/// before it exits.
#[cfg(feature = "cli")]
pub(crate) fn remove_partial_outputs() {
    let partial = lock(&PARTIAL);
    for path in partial.iter() {
        let _ = fs::remove_file(path);
    }
    std::mem::forget(partial);
}

/// Whether an output was a link to standard output, where nothing else may then be printed.
#[cfg(feature = "cli")]
pub(crate) fn has_written_to_stdout() -> bool {
    WROTE_TO_STDOUT.load(Ordering::Relaxed)
}

/// Writes a file elsewhere, and puts it at `path` only once it is complete.
pub(crate) fn write_atomic(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> Result<()>,
) -> Result<()> {
    PendingFile::write(path, write)?.commit()
}

/// Refuses a path that could not be written, so that no work is wasted on it.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    PendingFile::write(path, |_| Ok(())).map(drop)
}

/// An output that is not yet in its place. Dropping it deletes it.
pub(super) struct PendingFile {
    target: PathBuf,
    delivery: Delivery,
}

/// Where the bytes wait, and how they reach their place.
enum Delivery {
    Rename(PathBuf),
    /// A rename would part the target from its hard links, its owner or its attributes.
    CopyInto(PathBuf),
    /// The target is a pipe or a device, in which an encoder could not seek.
    Stream(File),
}

impl PendingFile {
    pub fn write(
        path: &Path,
        write: impl FnOnce(&mut BufWriter<File>) -> Result<()>,
    ) -> Result<Self> {
        originals::check_replaceable(path)?;
        let failed = |error| Error::io("write", path, error);
        let (pending, file) = Self::create(path).map_err(failed)?;
        let mut writer = BufWriter::with_capacity(1 << 18, file);
        write(&mut writer)?;
        writer.flush().map_err(failed)?;
        Ok(pending)
    }

    fn create(path: &Path) -> io::Result<(Self, File)> {
        let old = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(old) if !old.is_file() => {
                let file = tempfile::tempfile()?;
                let delivery = Delivery::Stream(file.try_clone()?);
                return Ok((Self { target: path.to_owned(), delivery }, file));
            }
            Ok(old) if old.permissions().readonly() => {
                return Err(ErrorKind::PermissionDenied.into());
            }
            // A rename would get past the permissions of another user's file.
            Ok(old) => File::options().write(true).open(path).map(|_| Some(old))?,
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // Through a symbolic link, the file that it names is written and the link stays.
        let target = originals::through_links(path)?;
        let mut partial = lock(&PARTIAL);
        let mut builder = tempfile::Builder::new();
        builder.prefix(".texfilter-").suffix(".part");
        let folder = target.parent().unwrap_or(Path::new(""));
        let (file, temporary) = builder.make_in(folder, |name| File::create_new(name))?.keep()?;
        partial.insert(temporary.clone());
        let delivery = match old.is_none_or(|old| replace::make_alike(&file, &target, &old)) {
            true => Delivery::Rename(temporary),
            false => Delivery::CopyInto(temporary),
        };
        Ok((Self { target, delivery }, file))
    }

    pub fn commit(self) -> Result<()> {
        self.deliver().map_err(|error| Error::io("write", &self.target, error))
    }

    fn deliver(&self) -> io::Result<()> {
        // A signal waits for a file to be whole, but not for a pipe's reader.
        let _no_signal = (!matches!(self.delivery, Delivery::Stream(_))).then(|| lock(&PARTIAL));
        match &self.delivery {
            Delivery::Rename(temporary) => fs::rename(temporary, &self.target),
            Delivery::CopyInto(temporary) => replace::copy_into(temporary, &self.target),
            Delivery::Stream(bytes) => {
                let is_stdout = identity(&self.target) == identity("/dev/stdout".as_ref());
                WROTE_TO_STDOUT.fetch_or(is_stdout, Ordering::Relaxed);
                let mut bytes: &File = bytes;
                bytes.rewind()?;
                io::copy(&mut bytes, &mut File::create(&self.target)?).map(drop)
            }
        }
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        if let Delivery::Rename(temporary) | Delivery::CopyInto(temporary) = &self.delivery {
            let _ = fs::remove_file(temporary);
            lock(&PARTIAL).remove(temporary);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.txt");
        fs::write(&path, "old").unwrap();
        let failed = write_atomic(&path, |out| {
            out.write_all(&[0; 1 << 20]).unwrap();
            Err(Error::Invalid("stop".into()))
        });
        assert!(failed.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_new_file_has_the_usual_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let [ours, usual] = ["ours", "usual"].map(|name| folder.path().join(name));
        write_atomic(&ours, |_| Ok(())).unwrap();
        fs::write(&usual, "").unwrap();
        let permissions = |path| fs::metadata(path).unwrap().permissions();
        assert_eq!(permissions(ours), permissions(usual));
    }
}
