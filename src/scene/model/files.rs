//! Finding and reading the files that a model names, however its exporter spelled them.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// Far more than a model at the triangle limit needs, textures included.
const MAX_FILE_BYTES: u64 = 2 << 30;

/// A byte of a legacy code page is held as the private-use character this far above it.
const LEGACY_BYTES: u32 = 0xf700;

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |error| Error::io("read", path, error);
    let metadata = std::fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        return Err(Error::file(path, "this is not a file; name a glTF, GLB or OBJ model"));
    }
    if metadata.len() > MAX_FILE_BYTES {
        let path = path.display();
        return Err(Error::Limit(format!("{path} is past the limit of 2 GiB; simplify the model")));
    }
    crate::originals::protect(path);
    std::fs::read(path).map_err(failed)
}

/// Like [`crate::text::decode`], but names that differ only in bytes of a legacy code page stay
/// different.
pub(super) fn decode(bytes: &[u8]) -> String {
    if matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) || str::from_utf8(bytes).is_ok() {
        return crate::text::decode(bytes);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let legacy = |&byte: &u8| char::from_u32(LEGACY_BYTES + u32::from(byte));
        text.extend(chunk.invalid().iter().filter_map(legacy));
    }
    crate::text::decode(text.as_bytes())
}

fn legacy_byte(letter: char) -> Option<u8> {
    u32::from(letter).checked_sub(LEGACY_BYTES)?.try_into().ok()
}

/// The text with its legacy bytes read as Latin-1, the most common code page.
pub(super) fn as_latin1(text: &str) -> String {
    text.chars().map(|letter| legacy_byte(letter).map_or(letter, char::from)).collect()
}

/// How loosely two names must be read to be the same: 0 if they are equal, then apart from letter
/// case, then with a legacy byte as any letter that ASCII lacks. `None` if they differ.
pub(super) fn name_distance(a: &str, b: &str) -> Option<u8> {
    let is_unknown =
        |letter| legacy_byte(letter).is_some() || letter == char::REPLACEMENT_CHARACTER;
    let may_be = |(a, b): (char, char)| match is_unknown(a) || is_unknown(b) {
        true => !a.is_ascii() && !b.is_ascii(),
        false => a.eq_ignore_ascii_case(&b),
    };
    let [loose_a, loose_b] = [a, b].map(with_accents_unknown);
    if a == b {
        Some(0)
    } else if as_latin1(a).to_lowercase() == as_latin1(b).to_lowercase() {
        Some(1)
    } else {
        (loose_a.len() == loose_b.len() && loose_a.into_iter().zip(loose_b).all(may_be))
            .then_some(2)
    }
}

/// macOS writes an accented letter as the letter and a combining mark. Each such pair becomes U+FFFD.
fn with_accents_unknown(name: &str) -> Vec<char> {
    let mut letters = Vec::new();
    for letter in name.chars() {
        match letters.last_mut() {
            Some(base) if ('\u{300}'..='\u{36f}').contains(&letter) => {
                *base = char::REPLACEMENT_CHARACTER
            }
            _ => letters.push(letter),
        }
    }
    letters
}

/// Finds a file that `owner` names. Exporters write backslashes, any letter case and their
/// author's own folders, so ever shorter ends of the path are tried from `owner`'s folder.
pub(super) fn locate(owner: &Path, name: &str) -> PathBuf {
    let (folder, name) = (owner.parent().unwrap_or(Path::new("")), name.replace('\\', "/"));
    let named = folder.join(as_latin1(&name));
    if named.is_file() {
        return named;
    }
    let parts: Vec<_> = name.split('/').filter(|part| !part.is_empty()).collect();
    let from = |start: usize| {
        let path = parts[start..].iter().try_fold(folder.to_owned(), |at, part| entry(&at, part));
        path.filter(|path| path.is_file())
    };
    (0..parts.len()).find_map(from).unwrap_or(named)
}

fn entry(folder: &Path, name: &str) -> Option<PathBuf> {
    if folder.join(name).exists() {
        return Some(folder.join(name));
    }
    let names = Path::new(".").join(folder).read_dir().ok()?.flatten().map(|it| it.file_name());
    let near = names.filter_map(|it| Some((name_distance(name, &it.to_string_lossy())?, it)));
    near.min().map(|(_, found)| folder.join(found))
}
