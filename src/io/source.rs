//! An open input file, and what its header says.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use super::format::Container;
use super::surface::Stored;
use crate::color::ColorSpace;
use crate::error::{Error, Result};
use crate::texture::{Depth, Layout, Texels};

const MAX_PIPED_BYTES: u64 = 1 << 30;

/// What a file holds, read from its header alone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FileInfo {
    /// The kind of file, such as `PNG` or `KTX2`.
    pub container: &'static str,
    /// How its texels are stored, such as `rgb8`, `rgba16f` or `bc7`.
    pub format: String,
    /// The shape and size, after any EXIF orientation.
    pub layout: Layout,
    /// The number of mip levels.
    pub levels: u32,
    /// The depth that it loads at.
    pub depth: Depth,
    /// The colour space that it loads in, unless told otherwise.
    pub color_space: ColorSpace,
    /// Its ICC profile.
    pub icc_profile: Option<Vec<u8>>,
}

/// What a file says about its transfer function.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Tag {
    None,
    Known(ColorSpace),
    /// A curve that is neither sRGB nor linear, by name.
    Other(String),
}

/// What a file's fourth channel means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alpha {
    Straight,
    /// The stored numbers were multiplied by it.
    Premultiplied,
    /// The colours were multiplied by it, and then sRGB-encoded.
    PremultipliedInLinearLight,
    /// The texture is opaque, whatever the channel holds.
    Unused,
}

/// A file whose header has been read and checked. Nothing large is allocated until `decode`.
pub(super) struct Opened<'a> {
    pub info: FileInfo,
    pub tag: Tag,
    pub alpha: Alpha,
    /// Whether a normal's third component is left out.
    pub two_channels: bool,
    /// Primaries other than sRGB's, by name.
    pub primaries: Option<String>,
    pub decode: Box<dyn FnOnce() -> Result<Vec<Texels>> + 'a>,
}

impl<'a> Opened<'a> {
    pub fn new(info: FileInfo, decode: impl FnOnce() -> Result<Vec<Texels>> + 'a) -> Self {
        let (tag, alpha, decode) = (Tag::None, Alpha::Straight, Box::new(decode));
        Self { info, tag, alpha, two_channels: false, primaries: None, decode }
    }

    /// A KTX2 or DDS file, whose tag decides its colour space.
    pub fn of_texture(
        source: Source,
        layout: Layout,
        levels: u32,
        stored: Stored,
        tag: Tag,
        decode: impl FnOnce() -> Result<Vec<Texels>> + 'a,
    ) -> Self {
        let two_channels = stored.has_two_channels();
        let mut info = FileInfo { levels, ..source.info(layout, stored.depth(), stored.name()) };
        match tag {
            Tag::Known(color_space) => info.color_space = color_space,
            _ if two_channels => info.color_space = ColorSpace::Linear,
            _ => {}
        }
        Self { tag, two_channels, ..Self::new(info, decode) }
    }
}

pub(super) trait Input: BufRead + Seek {}
impl<T: BufRead + Seek> Input for T {}

pub(super) type Reader<'a> = Box<dyn Input + 'a>;

/// The facts about an input that every reader needs for its checks and messages.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub path: &'a Path,
    pub container: Container,
    pub length: u64,
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path) -> Result<(Self, Reader<'a>)> {
        let open = || -> std::io::Result<Reader> {
            let mut file = File::open(path)?;
            if file.metadata()?.is_file() {
                return Ok(Box::new(BufReader::with_capacity(1 << 16, file)));
            }
            // A pipe cannot seek.
            let mut bytes = Vec::new();
            (&mut file).take(MAX_PIPED_BYTES).read_to_end(&mut bytes)?;
            Ok(Box::new(Cursor::new(bytes)))
        };
        Self::new(path, open().map_err(|error| Error::io("read", path, error))?)
    }

    pub fn new(path: &'a Path, mut reader: Reader<'a>) -> Result<(Self, Reader<'a>)> {
        let mut head = Vec::new();
        let mut peek = || {
            (&mut reader).take(32).read_to_end(&mut head)?;
            let length = reader.seek(SeekFrom::End(0))?;
            reader.rewind().map(|()| length)
        };
        let length = peek().map_err(|error| Error::io("read", path, error))?;
        let container = recognise(&head).map_err(|reason| Error::file(path, reason))?;
        Ok((Self { path, container, length }, reader))
    }

    /// An untagged file of one level.
    pub fn info(self, layout: Layout, depth: Depth, format: impl Into<String>) -> FileInfo {
        FileInfo {
            container: self.container.title(),
            format: format.into(),
            layout,
            levels: 1,
            depth,
            color_space: if depth.is_float() { ColorSpace::Linear } else { ColorSpace::Srgb },
            icc_profile: None,
        }
    }

    /// Adds the file's name to a refusal of its size.
    pub fn layout(self, layout: Result<Layout>) -> Result<Layout> {
        layout.map_err(|error| match error {
            Error::Limit(reason) => Error::Limit(format!("{}: {reason}", self.path.display())),
            _ => self.damaged("its header gives a size of zero"),
        })
    }

    pub fn cube(self, [width, height]: [u32; 2], faces: u32, cubes: u32) -> Result<Layout> {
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
        let title = self.container.title();
        self.refuse(format!("this {title} file is damaged ({cause}); export or copy it again"))
    }

    pub fn refuse(self, reason: impl Into<String>) -> Error {
        Error::file(self.path, reason)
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

/// The format's name for a number of channels at a depth, such as `rgb16`.
pub(super) fn plain_format(channels: usize, depth: Depth) -> String {
    let bits = depth.texel_bytes() * 2;
    let float = if depth.is_float() { "f" } else { "" };
    format!("{}{bits}{float}", ["gray", "gray-alpha", "rgb", "rgba"][channels - 1])
}

/// Tells the kind of file from its first bytes, or says why it cannot be read.
fn recognise(head: &[u8]) -> Result<Container, String> {
    let foreign = |name| Err(format!("{name} files are not supported; convert it to PNG or EXR"));
    match head {
        [] => Err("the file is empty; export or copy it again".into()),
        [0x89, b'P', b'N', b'G', ..] => Ok(Container::Png),
        [0xff, 0xd8, 0xff, ..] => Ok(Container::Jpeg),
        [b'B', b'M', ..] => Ok(Container::Bmp),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Ok(Container::Tiff),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Ok(Container::WebP),
        [b'#', b'?', ..] => Ok(Container::Hdr),
        [0x76, 0x2f, 0x31, 0x01, ..] => Ok(Container::Exr),
        [0xab, b'K', b'T', b'X', b' ', b'2', ..] => Ok(Container::Ktx2),
        [b'D', b'D', b'S', b' ', ..] => Ok(Container::Dds),
        [0xab, b'K', b'T', b'X', ..] => {
            Err("KTX 1 files are not supported; convert it to KTX2 with ktx2ktx2".into())
        }
        [b's', b'B', ..] => Err(unsupported_compression("Basis Universal")),
        [0x13, 0xab, 0xa1, 0x5c, ..] => Err(unsupported_compression("ASTC")),
        [b'P', b'K', b'M', b' ', ..] => Err(unsupported_compression("ETC")),
        [b'G', b'I', b'F', b'8', ..] => foreign("GIF"),
        [b'8', b'B', b'P', b'S', ..] => foreign("Photoshop"),
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => foreign("AVIF and HEIF"),
        _ if head.starts_with(b"version https://git-lfs") => {
            Err("this is a Git LFS pointer, not the image; run `git lfs pull`".into())
        }
        // TGA has no signature: its palette flag, image type and bit depth must all make sense.
        [_, 0 | 1, 1..=3 | 9..=11, ..] if matches!(head.get(16), Some(8 | 15 | 16 | 24 | 32)) => {
            Ok(Container::Tga)
        }
        _ => {
            let known: Vec<_> = Container::ALL.iter().map(|kind| kind.title()).collect();
            Err(format!("this is not an image of a known format; use one of {}", known.join(", ")))
        }
    }
}

pub(super) fn unsupported_compression(name: &str) -> String {
    format!(
        "{name} compression is not supported; use the source image, or decode it first \
         (for KTX2: `ktx extract` or `ktx transcode`)"
    )
}
