//! Replacing a file's bytes, and nothing else about it.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

/// Gives `new` the owner, group, permissions and extended attributes of the file `old`. Returns
/// whether a rename would then change only the bytes.
#[cfg(unix)]
pub(super) fn make_alike(new: &File, old: &Path, facts: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    let owner = |file: &Metadata| (file.uid(), file.gid());
    let is_owned = new.metadata().is_ok_and(|it| owner(&it) == owner(facts))
        || fchown(new, Some(facts.uid()), Some(facts.gid())).is_ok();
    // The folder may have given it an access list that the old file lacks.
    for name in new.list_xattr().into_iter().flatten() {
        let _ = new.remove_xattr(name);
    }
    let has_attributes = xattr::list(old).into_iter().flatten().all(|name| {
        let value = xattr::get(old, &name);
        value.is_ok_and(|value| value.is_none_or(|value| new.set_xattr(name, &value).is_ok()))
    });
    // Some file systems have no permissions to set.
    let _ = new.set_permissions(facts.permissions());
    is_owned && has_attributes && facts.nlink() == 1
}

#[cfg(not(unix))]
pub(super) fn make_alike(_new: &File, _old: &Path, _facts: &Metadata) -> bool {
    true
}

/// Copies the finished file `new` into `old`. What goes past the old end is written first, so
/// that a full disk leaves the old bytes as they were.
pub(super) fn copy_into(new: &Path, old: &Path) -> io::Result<()> {
    let (mut new, mut old) = (File::open(new)?, File::options().write(true).open(old)?);
    let (new_length, old_length) = (new.metadata()?.len(), old.seek(SeekFrom::End(0))?);
    new.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = io::copy(&mut new, &mut old) {
        return old.set_len(old_length).and(Err(error));
    }
    new.rewind()?;
    old.rewind()?;
    io::copy(&mut new.take(old_length), &mut old)?;
    old.set_len(new_length)
}
