//! What a reader hands to the loader: first the header's facts, and on request the texels.

use super::input::InputFile;
use crate::color::{ColorSpace, Kind};
use crate::colorimetry::Curve;
use crate::error::Result;
use crate::texture::blocks::CompressedLevels;
use crate::texture::metadata::Metadata;
use crate::texture::stored::StoredForm;
use crate::texture::{Depth, Layout, Overscan, Texels};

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
    /// The kind that texfilter recorded in it.
    pub recorded_kind: Option<Kind>,
    /// Its ICC profile.
    pub icc_profile: Option<Vec<u8>>,
}

impl FileInfo {
    /// The description of a file of one level that names no colour space.
    pub(super) fn new(file: InputFile, layout: Layout, depth: Depth, format: String) -> Self {
        Self {
            container: file.kind.title(),
            format,
            layout,
            levels: 1,
            depth,
            color_space: if depth.is_float() { ColorSpace::Linear } else { ColorSpace::Srgb },
            recorded_kind: None,
            icc_profile: None,
        }
    }
}

/// What a file says about its transfer function.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum TransferTag {
    None,
    Known(ColorSpace),
    Curve(Curve),
    /// A curve that cannot be applied, by name.
    Unsupported(String),
}

/// What a file's fourth channel means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alpha {
    Straight,
    /// The stored numbers were multiplied by it.
    Premultiplied,
    /// The colours were multiplied by it, and then sRGB-encoded.
    PremultipliedInLinearLight,
}

/// A file whose header has been read and checked. Nothing large is allocated until `decode`.
pub(super) struct OpenedFile<'a> {
    pub info: FileInfo,
    pub transfer: TransferTag,
    pub has_damaged_profile: bool,
    pub alpha: Alpha,
    /// Where red, green, blue and alpha come from: each one of `r g b a 0 1`.
    pub swizzle: Option<[u8; 4]>,
    /// Whether the format has red and green only, so that a normal lacks its third component.
    pub two_channels: bool,
    /// Whether the format stores signed integers, which stand for -1 to 1.
    pub snorm: bool,
    /// For KTX and DDS. The loader adds what the other fields and the texels say.
    pub stored: Option<StoredForm>,
    /// All but the ICC profile, which is in `info`, and the curve, which is in `transfer`.
    pub metadata: Metadata,
    pub decode: Box<dyn FnOnce() -> Result<Decoded> + 'a>,
}

impl<'a> OpenedFile<'a> {
    pub fn new(info: FileInfo, decode: impl FnOnce() -> Result<Decoded> + 'a) -> Self {
        Self {
            info,
            transfer: TransferTag::None,
            has_damaged_profile: false,
            alpha: Alpha::Straight,
            swizzle: None,
            two_channels: false,
            snorm: false,
            stored: None,
            metadata: Metadata::default(),
            decode: Box::new(decode),
        }
    }
}

/// A file's texels, as it stores them.
#[derive(Default)]
pub(super) struct Decoded {
    pub levels: Vec<Texels>,
    pub compressed: Option<CompressedLevels>,
    pub overscan: Option<Overscan>,
    /// Texts that follow the texels in the file.
    pub text: Vec<(String, String)>,
    /// The XMP packet, which may follow them too.
    pub xmp: String,
    /// An EXIF block that follows them, whose orientation has not been applied.
    pub exif: Option<Vec<u8>>,
    /// What turned up in decoding and was left out, for [`Metadata::left_out`].
    pub left_out: Vec<String>,
}

impl From<Texels> for Decoded {
    fn from(picture: Texels) -> Self {
        Self { levels: vec![picture], ..Self::default() }
    }
}

/// The format's name for a number of channels at a depth, such as `rgb16`.
pub(super) fn plain_format(channels: usize, depth: Depth) -> String {
    let bits = depth.texel_bytes() * 2;
    let float = if depth.is_float() { "f" } else { "" };
    format!("{}{bits}{float}", ["gray", "gray-alpha", "rgb", "rgba"][channels - 1])
}
