//! The kinds of file, and the texel formats that each can hold.

use std::path::Path;

use crate::error::{Error, Result};
use crate::names::named_enum;
use crate::texture::Depth;
use crate::texture::blocks::BlockFormat;

named_enum! {
    /// How texels are stored in a file.
    pub enum Format: "format" {
        /// Red alone, 8 bits.
        R8 = "r8",
        /// Red and green, 8 bits each.
        Rg8 = "rg8",
        /// 8 bits a channel.
        Rgba8 = "rgba8",
        /// 16 bits a channel.
        Rgba16 = "rgba16",
        /// Half floats.
        Rgba16f = "rgba16f",
        /// Single floats.
        Rgba32f = "rgba32f",
        /// Colour with one bit of alpha, in 4 bits a texel.
        Bc1 = "bc1",
        /// Colour and alpha, in 8 bits a texel.
        Bc3 = "bc3",
        /// Red alone, in 4 bits a texel.
        Bc4 = "bc4",
        /// Red and green, in 8 bits a texel: the usual choice for normal maps.
        Bc5 = "bc5",
        /// Colour and alpha at the best quality, in 8 bits a texel.
        Bc7 = "bc7",
        /// Colour in half floats of zero or more, with no alpha, in 8 bits a texel.
        Bc6h = "bc6h",
        /// Basis Universal's UASTC: colour and alpha in 8 bits a texel, under Zstandard. A loader
        /// turns it into the blocks of its own GPU, on a desktop, a phone or the web.
        Uastc = "uastc",
        /// Basis Universal's ETC1S: like UASTC, in a much smaller file and at a lower quality.
        Etc1s = "etc1s",
        /// Colour and alpha in 8 bits a texel, for phones and headsets.
        Astc4x4 = "astc_4x4",
        /// Colour with no alpha, in 4 bits a texel, for any phone.
        Etc2Rgb = "etc2_rgb",
        /// Colour and alpha, in 8 bits a texel, for any phone.
        Etc2Rgba = "etc2_rgba",
    }
}

impl Format {
    /// The format that holds a depth exactly.
    pub(super) fn exact(depth: Depth) -> Self {
        match depth {
            Depth::U8 => Self::Rgba8,
            Depth::U16 => Self::Rgba16,
            Depth::F16 => Self::Rgba16f,
            Depth::F32 => Self::Rgba32f,
        }
    }

    /// The depth of the texels that the format is written from.
    pub(crate) fn depth(self) -> Depth {
        match self {
            Self::Rgba16 => Depth::U16,
            Self::Rgba16f | Self::Bc6h => Depth::F16,
            Self::Rgba32f => Depth::F32,
            _ => Depth::U8,
        }
    }

    pub(super) fn blocks(self) -> Option<BlockFormat> {
        match self {
            Self::Bc1 => Some(BlockFormat::Bc1 { alpha: true }),
            Self::Bc3 => Some(BlockFormat::Bc3),
            Self::Bc4 => Some(BlockFormat::Bc4 { signed: false }),
            Self::Bc5 => Some(BlockFormat::Bc5 { signed: false }),
            Self::Bc6h => Some(BlockFormat::Bc6h { signed: false }),
            Self::Bc7 => Some(BlockFormat::Bc7),
            Self::Uastc => Some(BlockFormat::Uastc),
            Self::Etc1s => Some(BlockFormat::Etc1s),
            Self::Astc4x4 => Some(BlockFormat::Astc { width: 4, height: 4, hdr: false }),
            Self::Etc2Rgb => Some(BlockFormat::Etc2Rgb),
            Self::Etc2Rgba => Some(BlockFormat::Etc2Rgba),
            _ => None,
        }
    }

    /// The format that makes more blocks of this kind, if there is one.
    pub(super) fn encoder_of(blocks: BlockFormat) -> Option<Self> {
        match blocks {
            BlockFormat::Bc1 { .. } => Some(Self::Bc1),
            _ => Self::ALL.iter().copied().find(|format| format.blocks() == Some(blocks)),
        }
    }

    pub(crate) fn is_block_compressed(self) -> bool {
        self.blocks().is_some()
    }

    pub(super) fn channels(self) -> usize {
        match self {
            Self::R8 | Self::Bc4 => 1,
            Self::Rg8 | Self::Bc5 => 2,
            Self::Bc6h | Self::Etc2Rgb => 3,
            _ => 4,
        }
    }
}

named_enum! {
    /// The header of a DDS file.
    #[derive(Default)]
    pub enum DdsHeader: "DDS header" {
        /// The header of a DDS input. Else the legacy one for RGBA8 and BC1 to BC3, which many
        /// readers know by no other name, and DX10 for the rest and for what only it can say.
        #[default]
        Auto = "auto",
        /// Holds every format and shape, and says whether colour is sRGB.
        Dx10 = "dx10",
        /// For old readers. It holds no arrays, 1D textures, BC6H or BC7, and no colour space.
        Legacy = "legacy",
    }
}

named_enum! {
    /// A kind of file, named by its usual extension.
    pub enum Container: "extension" {
        /// PNG.
        Png = "png",
        /// JPEG.
        Jpeg = "jpg",
        /// Truevision TGA.
        Tga = "tga",
        /// Windows bitmap.
        Bmp = "bmp",
        /// TIFF.
        Tiff = "tif",
        /// WebP.
        WebP = "webp",
        /// Radiance RGBE.
        Hdr = "hdr",
        /// OpenEXR.
        Exr = "exr",
        /// Khronos Texture, version 2.
        Ktx2 = "ktx2",
        /// DirectDraw Surface.
        Dds = "dds",
    }
}

impl Container {
    /// What a path's extension asks for.
    pub(crate) fn from_extension(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "jpeg" => Ok(Self::Jpeg),
            "tiff" => Ok(Self::Tiff),
            other => other.parse().map_err(|_| {
                let choices: Vec<_> = Self::ALL.iter().map(|kind| format!(".{kind}")).collect();
                let names: Vec<_> = Self::ALL.iter().map(|kind| kind.name()).collect();
                let hint = crate::names::did_you_mean(other, &names);
                Error::Invalid(format!(
                    "cannot tell a format from the name {}{hint}; end it in one of {}",
                    path.display(),
                    choices.join(", ")
                ))
            }),
        }
    }

    /// The name in messages.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Png => "PNG",
            Self::Jpeg => "JPEG",
            Self::Tga => "TGA",
            Self::Bmp => "BMP",
            Self::Tiff => "TIFF",
            Self::WebP => "WebP",
            Self::Hdr => "HDR",
            Self::Exr => "EXR",
            Self::Ktx2 => "KTX2",
            Self::Dds => "DDS",
        }
    }

    /// Whether it holds levels, layers, faces and slices, and not one picture only.
    pub(crate) fn holds_textures(self) -> bool {
        matches!(self, Self::Ktx2 | Self::Dds)
    }

    pub(crate) fn holds_alpha(self) -> bool {
        !matches!(self, Self::Jpeg | Self::Hdr)
    }

    pub(super) fn holds_icc_profile(self) -> bool {
        matches!(self, Self::Png | Self::Jpeg | Self::Tiff | Self::WebP)
    }

    pub(super) fn formats(self) -> &'static [Format] {
        use Format::*;
        match self {
            Self::Png => &[R8, Rg8, Rgba8, Rgba16],
            Self::Jpeg | Self::Tga | Self::Bmp | Self::WebP => &[R8, Rg8, Rgba8],
            Self::Tiff => &[R8, Rg8, Rgba8, Rgba16, Rgba32f],
            Self::Hdr => &[Rgba32f],
            Self::Exr => &[Rgba16f, Rgba32f],
            Self::Dds => &[R8, Rg8, Rgba8, Rgba16, Rgba16f, Rgba32f, Bc1, Bc3, Bc4, Bc5, Bc7, Bc6h],
            Self::Ktx2 => Format::ALL,
        }
    }

    /// The format that keeps the most of a depth.
    pub(crate) fn format_for(self, depth: Depth) -> Format {
        let formats = self.formats();
        match Format::exact(depth) {
            exact if formats.contains(&exact) => exact,
            Format::Rgba8 => formats[0],
            _ => formats[formats.len() - 1],
        }
    }
}
