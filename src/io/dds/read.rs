//! Reads DDS.

use std::io::Read;

use dds::header::{
    AlphaMode, Dx9PixelFormat, FourCC, Header, ParseOptions, PixelFormatFlags, RawHeader,
    ResourceDimension,
};
use dds::{Format as Dds, HeaderError};

use super::masks;
use super::order::file_order;
use crate::color::{ColorSpace, Kind};
use crate::error::Result;
use crate::io::blocks;
use crate::io::input::{InputFile, Reader};
use crate::io::opened::{Alpha, OpenedFile, TransferTag};
use crate::io::texel_format::{StoredLevels, image_size, read_padded_rows};
use crate::texture::Layout;
use crate::texture::bit_fields::{BitFields, Number};
use crate::texture::blocks::BlockFormat;
use crate::texture::stored::{StoredForm, TexelFormat};

const REMEDY: &str = "convert it to RGBA or BC1 to BC7";
/// DDPF_PALETTEINDEXED4, DDPF_PALETTEINDEXED8 and DDPF_YUV.
const PALETTE_OR_YUV: u32 = 0x8 | 0x20 | 0x200;

pub(in crate::io) fn open<'a>(
    file: InputFile<'a>,
    mut reader: Reader<'a>,
) -> Result<OpenedFile<'a>> {
    let (header, recorded_kind) = read_header(file, &mut reader)?;
    let (format, swizzle) = texel_format(file, &header)?;
    let layout = layout(file, &header)?;
    let count = file.level_count(layout, header.mipmap_count().get())?;
    let start = (Header::MAGIC.len() + header.byte_len()) as u64;
    let end = start + (0..count).map(|level| format.level_length(layout, level)).sum::<u64>();
    file.require_length(end)?;
    // DirectDraw padded each row to 4 bytes, and only the file's length tells of it.
    let padded_image = |(level, _)| format.padded_image_length(image_size(layout, level));
    let has_masks =
        matches!(header.dx9().map(|dx9| &dx9.pixel_format), Some(Dx9PixelFormat::Mask(_)));
    let padded_end = start + file_order(layout, count).map(padded_image).sum::<u64>();
    let is_padded = has_masks && padded_end != end && padded_end == file.length;

    let transfer = match header.dx10() {
        Some(_) if header.is_srgb() => TransferTag::Known(ColorSpace::Srgb),
        Some(dx10) if !format!("{:?}", dx10.dxgi_format).contains("TYPELESS") => {
            TransferTag::Known(ColorSpace::Linear)
        }
        _ if recorded_kind.is_some_and(|kind| kind != Kind::Color) => {
            TransferTag::Known(ColorSpace::Linear)
        }
        _ => TransferTag::None,
    };
    let (alpha, swizzle) = match header.alpha_mode() {
        AlphaMode::Premultiplied if header.is_srgb() => (Alpha::PremultipliedInLinearLight, None),
        AlphaMode::Premultiplied => (Alpha::Premultiplied, None),
        _ => (Alpha::Straight, swizzle),
    };
    let ignores_alpha = header.alpha_mode() == AlphaMode::Opaque;
    let stored = StoredLevels { file, format, layout, count, transfer, swizzle };
    let mut opened = stored.open(move |decoder| {
        file_order(layout, count).try_for_each(|(level, image)| {
            if !is_padded {
                return decoder.read_image(&mut reader, level, image);
            }
            let rows = read_padded_rows(file, &mut reader, format, image_size(layout, level))?;
            decoder.read_image(&mut rows.as_slice(), level, image)
        })?;
        if ignores_alpha {
            decoder.make_opaque()?;
        }
        Ok(())
    });
    // The legacy header's usual order of channels is no format to carry into other files.
    let format = match format {
        TexelFormat::Dds(Dds::B8G8R8A8_UNORM) if has_masks => TexelFormat::Dds(Dds::R8G8B8A8_UNORM),
        format => format,
    };
    opened.info.format = format.name();
    let stored = opened.stored.map(|form| StoredForm {
        format,
        is_luminance: has_masks && format.color_channels() == 1,
        has_legacy_header: Some(header.dx9().is_some()),
        ..form
    });
    opened.metadata.recorded_kind = recorded_kind;
    Ok(OpenedFile { alpha, stored, ..opened })
}

fn read_header(file: InputFile, reader: &mut impl Read) -> Result<(Header, Option<Kind>)> {
    Header::read_magic(reader).map_err(|error| file.damaged(error))?;
    let raw =
        RawHeader::read(reader).map_err(|_| file.damaged("truncated: it ends in its header"))?;
    let flags = raw.pixel_format.flags;
    if flags.bits() & PALETTE_OR_YUV != 0 && !flags.contains(PixelFormatFlags::FOURCC) {
        return Err(file.unsupported("a palette or YUV masks", REMEDY));
    }
    // Permissive parsing accepts the slips of old writers. Without the file's length it does not
    // guess at the level count, which would hide a truncated file.
    let header = Header::from_raw(&raw, &ParseOptions::new_permissive(None));
    header.map(|header| (header, super::kind::recorded(&raw))).map_err(|error| match error {
        HeaderError::InvalidDxgiFormat(number) => {
            file.unsupported(format!("the DXGI format {number}"), REMEDY)
        }
        HeaderError::InvalidRgbBitCount(bits @ (1 | 2 | 4 | 48 | 64 | 96 | 128)) => {
            file.unsupported(format!("masks over {bits} bits a texel"), REMEDY)
        }
        other => file.damaged(other),
    })
}

/// The format, and the swizzle that its name implies.
fn texel_format(file: InputFile, header: &Header) -> Result<(TexelFormat, Option<[u8; 4]>)> {
    let snorm = |count, bits| TexelFormat::Fields(BitFields::uniform(count, bits, Number::Snorm));
    let known = Dds::from_header(header);
    let format = match (known, header.dx9().map(|dx9| &dx9.pixel_format)) {
        (Ok(Dds::R8_SNORM), _) => snorm(1, 8),
        (Ok(Dds::R8G8_SNORM), _) => snorm(2, 8),
        (Ok(Dds::R8G8B8A8_SNORM), _) => snorm(4, 8),
        (Ok(Dds::R16_SNORM), _) => snorm(1, 16),
        (Ok(Dds::R16G16_SNORM), _) => snorm(2, 16),
        (Ok(Dds::R16G16B16A16_SNORM), _) => snorm(4, 16),
        // The loader divides by alpha, and only for colour.
        (Ok(Dds::BC2_UNORM_PREMULTIPLIED_ALPHA), _) => TexelFormat::Blocks(BlockFormat::Bc2),
        (Ok(Dds::BC3_UNORM_PREMULTIPLIED_ALPHA), _) => TexelFormat::Blocks(BlockFormat::Bc3),
        // Doom 3 keeps the red of a normal map in BC3's alpha.
        (Ok(Dds::BC3_UNORM_RXGB), _) => {
            return Ok((TexelFormat::Blocks(BlockFormat::Bc3), Some(*b"agb1")));
        }
        (Ok(format), _) => match blocks::from_direct3d(format) {
            Some(blocks) => TexelFormat::Blocks(blocks),
            None => BlockFormat::astc_from_name(&format!("{format:?}"))
                .map_or(TexelFormat::Dds(format), TexelFormat::Blocks),
        },
        (Err(_), Some(Dx9PixelFormat::Mask(masks))) => masks::bit_fields(masks)
            .map(TexelFormat::Fields)
            .ok_or_else(|| file.damaged("its header names no channel"))?,
        (Err(_), Some(Dx9PixelFormat::FourCC(code))) => {
            unlisted_four_cc(*code).ok_or_else(|| file.unsupported(format!("{code:?}"), REMEDY))?
        }
        (Err(_), None) => {
            let name = header.dx10().map(|dx10| format!("{:?}", dx10.dxgi_format));
            return Err(file.unsupported(name.unwrap_or_default(), REMEDY));
        }
    };
    Ok((format, None))
}

/// Codes that other tools write and the `dds` crate does not know.
fn unlisted_four_cc(code: FourCC) -> Option<TexelFormat> {
    Some(TexelFormat::Blocks(match &code.0.to_le_bytes() {
        b"BC6H" => BlockFormat::Bc6h { signed: false },
        b"BC7L" | b"BC7\0" => BlockFormat::Bc7,
        b"ETC " | b"ETC1" | b"ETC2" => BlockFormat::Etc2Rgb,
        _ => return None,
    }))
}

fn layout(file: InputFile, header: &Header) -> Result<Layout> {
    let (width, height) = (header.width(), header.height());
    // Some writers count a lone image as an array of none.
    let layers = header.array_size().max(1);
    let dimension = header.dx10().map(|dx10| dx10.resource_dimension);
    if header.is_cube_map() {
        let faces = header.dx9().and_then(|dx9| dx9.cube_map_faces()).map_or(6, |set| set.count());
        return file.cube([width, height], faces, layers);
    }
    file.layout(if header.is_volume() {
        Layout::d3(width, height, header.depth().unwrap_or(1))
    } else if layers > 1 {
        Layout::array(width, height, layers)
    } else if dimension == Some(ResourceDimension::Texture1D) {
        Layout::d1(width)
    } else {
        Layout::d2(width, height)
    })
}
