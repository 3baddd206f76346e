//! An input file: its kind, told from its first bytes, and the checks and refusals that all
//! readers share.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use super::format::Container;
use crate::error::{Error, Result};
use crate::originals;
use crate::texture::Layout;

const MAX_PIPED_BYTES: u64 = 1 << 30;
/// Enough to tell the kind of any file.
const HEAD_BYTES: u64 = 32;

/// A kind of file that can be read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum InputKind {
    Writable(Container),
    Ktx1,
}

impl InputKind {
    pub fn title(self) -> &'static str {
        match self {
            Self::Writable(container) => container.title(),
            Self::Ktx1 => "KTX",
        }
    }
}

pub(super) trait SeekableRead: BufRead + Seek + Send {}
impl<T: BufRead + Seek + Send> SeekableRead for T {}

pub(super) type Reader<'a> = Box<dyn SeekableRead + 'a>;

/// The facts about an input that every reader needs for its checks and messages.
#[derive(Clone, Copy)]
pub(super) struct InputFile<'a> {
    pub path: &'a Path,
    pub kind: InputKind,
    pub length: u64,
}

impl<'a> InputFile<'a> {
    pub fn open(path: &'a Path) -> Result<(Self, Reader<'a>)> {
        let failed = |error| Error::io("read", path, error);
        let file = File::open(path).map_err(failed)?;
        if file.metadata().map_err(failed)?.is_file() {
            originals::protect(path);
            return Self::new(path, Box::new(BufReader::with_capacity(1 << 16, file)));
        }
        // A pipe cannot seek.
        let mut bytes = Vec::new();
        (&file).take(HEAD_BYTES).read_to_end(&mut bytes).map_err(failed)?;
        recognise(&bytes).map_err(|reason| Error::file(path, reason))?;
        (&file).take(MAX_PIPED_BYTES - HEAD_BYTES).read_to_end(&mut bytes).map_err(failed)?;
        if (&file).read_exact(&mut [0]).is_ok() {
            return Err(Error::Limit(format!(
                "{} is past the limit of {} GiB for an image from a pipe; save it as a file",
                path.display(),
                MAX_PIPED_BYTES >> 30
            )));
        }
        Self::new(path, Box::new(Cursor::new(bytes)))
    }

    pub fn new(path: &'a Path, mut reader: Reader<'a>) -> Result<(Self, Reader<'a>)> {
        let mut head = Vec::new();
        let mut peek = || {
            (&mut reader).take(HEAD_BYTES).read_to_end(&mut head)?;
            let length = reader.seek(SeekFrom::End(0))?;
            reader.rewind().map(|()| length)
        };
        let length = peek().map_err(|error| Error::io("read", path, error))?;
        let kind = recognise(&head).map_err(|reason| Error::file(path, reason))?;
        Ok((Self { path, kind, length }, reader))
    }

    /// Adds the file's name to a refusal of its size.
    pub fn layout(self, layout: Result<Layout>) -> Result<Layout> {
        layout.map_err(|error| match error {
            Error::Limit(reason) => Error::Limit(format!("{}: {reason}", self.path.display())),
            _ => self.damaged("its header gives a size of zero"),
        })
    }

    pub fn cube(self, [width, height]: [u32; 2], faces: u32, cubes: u32) -> Result<Layout> {
        if (1..6).contains(&faces) && width == height {
            let found = format!("a cube needs 6 square faces, and this one has {faces}");
            return Err(self.refuse(format!("{found}; export it with all six")));
        }
        if faces != 6 || width != height {
            let found = format!("a cube needs 6 square faces, not {faces} of {width}x{height}");
            return Err(self.damaged(found));
        }
        if cubes > 1 {
            return Err(self.refuse("arrays of cubes are not supported; split it"));
        }
        self.layout(Layout::cube(width))
    }

    pub fn level_count(self, layout: Layout, claimed: u32) -> Result<u32> {
        let most = layout.full_level_count();
        if claimed <= most {
            return Ok(claimed);
        }
        Err(self.damaged(format!("it claims {claimed} levels, and {layout} has at most {most}")))
    }

    pub fn damaged(self, cause: impl Display) -> Error {
        let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        let title = self.kind.title();
        self.refuse(format!("this {title} file is damaged ({cause}); export or copy it again"))
    }

    pub fn refuse(self, reason: impl Into<String>) -> Error {
        Error::file(self.path, reason)
    }

    /// Refuses a sound file that uses something which is not implemented.
    pub fn unsupported(self, what: impl Display, remedy: &str) -> Error {
        self.refuse(format!("{} with {what} is not supported; {remedy}", self.kind.title()))
    }

    pub fn read_at(self, reader: &mut Reader, offset: u64, length: u64) -> Result<Vec<u8>> {
        self.require_length(offset.saturating_add(length))?;
        let mut bytes = zeroed_bytes(length)?;
        let read = reader.seek(SeekFrom::Start(offset)).and_then(|_| reader.read_exact(&mut bytes));
        read.map(|()| bytes).map_err(|error| Error::io("read", self.path, error))
    }

    pub fn read_array<const N: usize>(self, reader: &mut Reader, offset: u64) -> Result<[u8; N]> {
        let bytes = self.read_at(reader, offset, N as u64)?;
        Ok(std::array::from_fn(|index| bytes[index]))
    }

    /// Refuses a header that promises more than the file can hold.
    pub fn require_length(self, needed: u64) -> Result<()> {
        if needed <= self.length {
            return Ok(());
        }
        let length = self.length;
        Err(self.damaged(format!(
            "truncated: its header promises at least {needed} bytes, and it holds {length}"
        )))
    }
}

/// Tells the kind of file from its first bytes, or says why it cannot be read.
fn recognise(head: &[u8]) -> Result<InputKind, String> {
    let known = |container| Ok(InputKind::Writable(container));
    let bare = |name| Err(format!("{name} files are not supported; save the texture as KTX2"));
    let foreign = |name| Err(format!("{name} files are not supported; convert it to PNG or EXR"));
    match head {
        [] => Err("the file is empty; export or copy it again".into()),
        [0x89, b'P', b'N', b'G', ..] => known(Container::Png),
        [0xff, 0xd8, 0xff, ..] => known(Container::Jpeg),
        [b'B', b'M', ..] => known(Container::Bmp),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => known(Container::Tiff),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => known(Container::WebP),
        [b'#', b'?', ..] => known(Container::Hdr),
        [0x76, 0x2f, 0x31, 0x01, ..] => known(Container::Exr),
        [0xab, b'K', b'T', b'X', b' ', b'2', ..] => known(Container::Ktx2),
        [b'D', b'D', b'S', b' ', ..] => known(Container::Dds),
        [0xab, b'K', b'T', b'X', ..] => Ok(InputKind::Ktx1),
        [b'A', b'A', b'P', b'L', ..] => bare("Apple's ATX"),
        [b's', b'B', ..] => bare("bare Basis Universal (.basis)"),
        [0x13, 0xab, 0xa1, 0x5c, ..] => bare("bare ASTC (.astc)"),
        [b'P', b'K', b'M', b' ', ..] => bare("bare ETC (.pkm)"),
        [b'P', b'V', b'R', 3, ..] => bare("PowerVR (.pvr)"),
        [b'G', b'I', b'F', b'8', ..] => foreign("GIF"),
        [b'8', b'B', b'P', b'S', ..] => foreign("Photoshop"),
        [0xff, 0x0a, ..] | [0, 0, 0, 12, b'J', b'X', b'L', ..] => foreign("JPEG XL"),
        [0, 0, 0, 12, b'j', b'P', ..] | [0xff, 0x4f, 0xff, 0x51, ..] => foreign("JPEG 2000"),
        [b'P', b'1'..=b'7' | b'f' | b'F', b'\n' | b'\r' | b' ', ..] => foreign("Netpbm and PFM"),
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => foreign("AVIF and HEIF"),
        _ if head.starts_with(b"version https://git-lfs") => {
            Err("this is a Git LFS pointer, not the image; run `git lfs pull`".into())
        }
        // TGA has no signature: its palette flag, image type and bit depth must all make sense.
        [_, 0 | 1, 1..=3 | 9..=11, ..] if matches!(head.get(16), Some(8 | 15 | 16 | 24 | 32)) => {
            known(Container::Tga)
        }
        [_, 0, 3 | 11, ..] if head.get(16) == Some(&1) => foreign("1-bit TGA"),
        _ => {
            let titles: Vec<_> = Container::ALL.iter().map(|kind| kind.title()).collect();
            Err(format!("this is not an image of a known format; use one of {}", titles.join(", ")))
        }
    }
}

/// A buffer whose length a file gave, or a typed error if memory is short.
pub(super) fn zeroed_bytes(length: u64) -> Result<Vec<u8>> {
    let buffer = usize::try_from(length).map_err(drop).and_then(bytemuck::try_zeroed_vec);
    buffer.map_err(|()| Error::OutOfMemory(format!("hold {length} bytes")))
}
