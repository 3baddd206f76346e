//! The texel formats that KTX2 and DDS share, block compression included.

use std::borrow::Cow;
use std::io::Read;

use dds::{
    Channels, ColorFormat, Format as Dds, ImageView, ImageViewMut, PixelInfo, Precision, Size,
};
use half::f16;
use half::slice::HalfFloatSliceExt;

use super::format::Format;
use super::save::Target;
use super::source::{Source, plain_format};
use crate::error::Result;
use crate::texture::{Depth, Layout, Texels};

/// How a file stores one image. One channel loads as grey, and two as red and green.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stored {
    Dds(Dds),
    /// Three channels of 16 bits, which Vulkan has and Direct3D lacks.
    Rgb16(Depth),
}

impl Stored {
    pub fn depth(self) -> Depth {
        match self {
            Self::Rgb16(depth) => depth,
            Self::Dds(Dds::R16_FLOAT | Dds::R16G16_FLOAT | Dds::R16G16B16A16_FLOAT)
            | Self::Dds(Dds::BC6H_UF16 | Dds::BC6H_SF16 | Dds::R11G11B10_FLOAT) => Depth::F16,
            Self::Dds(format) => match format.precision() {
                Precision::U8 => Depth::U8,
                Precision::U16 => Depth::U16,
                Precision::F32 => Depth::F32,
            },
        }
    }

    pub fn has_two_channels(self) -> bool {
        use Dds::*;
        let Self::Dds(format) = self else { return false };
        matches!(format, BC5_UNORM | BC5_SNORM | R8G8_UNORM | R8G8_SNORM)
            || matches!(format, R16G16_UNORM | R16G16_SNORM | R16G16_FLOAT | R32G32_FLOAT)
    }

    /// The name that `--format` has for it, or else one in Direct3D's style.
    pub fn name(self) -> String {
        let format = match self {
            Self::Rgb16(depth) => return plain_format(3, depth),
            Self::Dds(Dds::R8G8B8_UNORM) => return plain_format(3, Depth::U8),
            Self::Dds(format) => format,
        };
        match Format::ALL.iter().find(|&&ours| dds_format(ours) == format) {
            Some(ours) => ours.name().into(),
            None => format!("{format:?}").to_lowercase().replace("_unorm", ""),
        }
    }

    /// The bytes of one layer, face or slice.
    pub fn image_length(self, layout: Layout, level: u32) -> u64 {
        let pixel = match self {
            Self::Dds(format) => PixelInfo::from(format),
            Self::Rgb16(_) => PixelInfo::fixed(6),
        };
        // A layout's limits keep this far from overflowing.
        pixel.surface_bytes(image_size(layout, level)).unwrap_or(u64::MAX)
    }

    pub fn level_length(self, layout: Layout, level: u32) -> u64 {
        self.image_length(layout, level) * u64::from(layout.image_count(level))
    }

    /// Decodes the next image of `input` into its place in a level.
    pub fn read_image(
        self,
        source: Source,
        input: &mut dyn Read,
        size: Size,
        (level, image): (&mut Texels, u32),
    ) -> Result<()> {
        let depth = self.depth();
        let length = size.pixels() as usize * depth.texel_bytes();
        let rgba = &mut level.bytes_mut()[image as usize * length..][..length];
        let damaged = |error| source.damaged(error);
        match self {
            Self::Rgb16(_) => {
                let one = if depth == Depth::F16 { f16::ONE.to_bits() } else { u16::MAX };
                rgba.as_chunks_mut::<8>().0.iter_mut().try_for_each(|texel| {
                    texel[6..].copy_from_slice(&one.to_ne_bytes());
                    input.read_exact(&mut texel[..6]).map_err(damaged)
                })
            }
            Self::Dds(Dds::R16G16B16A16_FLOAT) => input.read_exact(rgba).map_err(damaged),
            Self::Dds(format) if depth == Depth::F16 => {
                let mut wide = Texels::zeroed(Depth::F32, size.pixels() as usize)?;
                decode(source, input, format, size, wide.bytes_mut())?;
                let halves: &mut [f16] = bytemuck::cast_slice_mut(rgba);
                halves.convert_from_f32_slice(bytemuck::cast_slice(wide.bytes()));
                Ok(())
            }
            Self::Dds(format) => decode(source, input, format, size, rgba),
        }
    }
}

fn decode(
    source: Source,
    input: &mut dyn Read,
    format: Dds,
    size: Size,
    rgba: &mut [u8],
) -> Result<()> {
    let view = ImageViewMut::new(rgba, size, ColorFormat::new(Channels::Rgba, format.precision()))
        .ok_or_else(|| source.damaged("an image has the wrong size"))?;
    dds::decode(input, view, format, &Default::default()).map_err(|error| source.damaged(error))
}

pub(super) fn image_size(layout: Layout, level: u32) -> Size {
    let [width, height, _] = layout.level_size(level);
    Size::new(width, height)
}

pub(super) fn dds_format(format: Format) -> Dds {
    match format {
        Format::R8 => Dds::R8_UNORM,
        Format::Rg8 => Dds::R8G8_UNORM,
        Format::Rgba8 => Dds::R8G8B8A8_UNORM,
        Format::Rgba16 => Dds::R16G16B16A16_UNORM,
        Format::Rgba16f => Dds::R16G16B16A16_FLOAT,
        Format::Rgba32f => Dds::R32G32B32A32_FLOAT,
        Format::Bc1 => Dds::BC1_UNORM,
        Format::Bc3 => Dds::BC3_UNORM,
        Format::Bc4 => Dds::BC4_UNORM,
        Format::Bc5 => Dds::BC5_UNORM,
        Format::Bc7 => Dds::BC7_UNORM,
    }
}

/// A level as a file stores it, image after image.
pub(super) enum Encoded<'a> {
    Rgba(Cow<'a, Texels>),
    Packed(Vec<u8>),
}

impl<'a> Encoded<'a> {
    pub fn new(target: &Target<'a>, level: u32) -> Result<Self> {
        let (texels, format) = (target.level(level)?, target.format);
        if !format.is_block_compressed() {
            let each = texels.bytes().as_chunks::<4>().0.iter();
            return Ok(match format {
                Format::R8 => Self::Packed(each.map(|texel| texel[0]).collect()),
                Format::Rg8 => Self::Packed(each.flat_map(|&[r, g, ..]| [r, g]).collect()),
                _ => Self::Rgba(texels),
            });
        }
        let size = image_size(target.texture.layout(), level);
        let mut blocks = Vec::new();
        for image in texels.bytes().chunks_exact(size.pixels() as usize * 4) {
            let view = ImageView::new(image, size, ColorFormat::RGBA_U8)
                .ok_or_else(|| target.encoder_error("an image has the wrong size"))?;
            dds::encode(&mut blocks, view, dds_format(format), None, &Default::default())
                .map_err(|error| target.encoder_error(error))?;
        }
        Ok(Self::Packed(blocks))
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Rgba(texels) => texels.bytes(),
            Self::Packed(bytes) => bytes,
        }
    }
}
