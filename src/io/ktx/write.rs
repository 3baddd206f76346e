//! Writes KTX2: the header, the level index, the data format descriptor, key-value pairs, any
//! global data, and then the levels, smallest first.

use std::borrow::Cow;
use std::io::Write;
use std::num::NonZeroU8;

use ktx2::dfd::{Basic, Block, ChannelTypeQualifiers, DataFormatFlags, SampleInformation};
use ktx2::{
    ColorModel, ColorPrimaries, Format as Vk, Header, Index, LevelIndex,
    SupercompressionScheme as Scheme, TransferFunction,
};
use rayon::prelude::*;

use super::key_values;
use super::read2::COLOR_FIELDS;
use crate::color::{ColorSpace, Kind};
use crate::error::Result;
use crate::io::format::Format;
use crate::io::output::{LevelBytes, OutputFile};
use crate::io::vulkan::{ALPHA_CHANNEL, vulkan_format};
use crate::texture::Shape;
use crate::texture::blocks::BlockFormat;
use crate::texture::stored::TexelFormat;

const ZSTD_LEVEL: i32 = 6;

pub(in crate::io) fn write(file: &OutputFile, out: &mut impl Write) -> Result<()> {
    let (layout, level_count) = (file.texture.layout(), file.texture.level_count());
    let scheme = match file.texel_format() {
        TexelFormat::Blocks(BlockFormat::Etc1s) => Some(Scheme::BasisLZ),
        _ => file.zstd.then_some(Scheme::Zstandard),
    };
    let (global_data, mut levels, has_alpha) = encode_levels(file, scheme)?;
    let (format, basic, type_size) = describe_format(file, has_alpha)?;
    // The least common multiple of the block size and 4.
    let block_bytes = u64::from(basic.bytes_planes[0]).max(1);
    let multiple = block_bytes << 2_u32.saturating_sub(block_bytes.trailing_zeros());
    let alignment = if scheme.is_some() { 1 } else { multiple };
    let block = Block::Basic(basic).to_vec();
    let descriptor = [&(block.len() as u32 + 4).to_le_bytes(), block.as_slice()].concat();
    let pairs = key_values::encode(file);

    let descriptor_offset = (Header::LENGTH + level_count as usize * LevelIndex::LENGTH) as u64;
    let pairs_offset = descriptor_offset + descriptor.len() as u64;
    let pairs_end = pairs_offset + pairs.len() as u64;
    let global_offset = if global_data.is_empty() { 0 } else { pairs_end.next_multiple_of(8) };
    let [width, height, depth] = layout.size();
    // A zero says that the texture has no such dimension.
    let header = Header {
        format,
        type_size,
        pixel_width: width,
        pixel_height: if layout.shape() == Shape::D1 { 0 } else { height },
        pixel_depth: if layout.shape() == Shape::D3 { depth } else { 0 },
        layer_count: if layout.shape() == Shape::Array { layout.layers() } else { 0 },
        face_count: layout.faces(),
        level_count,
        supercompression_scheme: scheme,
        index: Index {
            dfd_byte_offset: descriptor_offset as u32,
            dfd_byte_length: descriptor.len() as u32,
            kvd_byte_offset: pairs_offset as u32,
            kvd_byte_length: pairs.len() as u32,
            sgd_byte_offset: global_offset,
            sgd_byte_length: global_data.len() as u64,
        },
    };

    let mut end = pairs_end.max(global_offset + global_data.len() as u64);
    for (entry, _) in levels.iter_mut().rev() {
        entry.byte_offset = end.next_multiple_of(alignment);
        end = entry.byte_offset + entry.byte_length;
    }

    let mut write = || {
        out.write_all(&header.as_bytes())?;
        levels.iter().try_for_each(|(entry, _)| out.write_all(&entry.as_bytes()))?;
        out.write_all(&descriptor)?;
        out.write_all(&pairs)?;
        let global = (global_offset > 0).then_some((global_offset, &global_data[..]));
        let levels =
            levels.iter().rev().map(|(entry, level)| (entry.byte_offset, level.as_slice()));
        let mut end = pairs_end;
        global.into_iter().chain(levels).try_for_each(|(offset, bytes)| {
            out.write_all(&vec![0; (offset - end) as usize])?;
            end = offset + bytes.len() as u64;
            out.write_all(bytes)
        })
    };
    write().map_err(|error| file.io_error(error))
}

/// The Vulkan format, which Basis Universal has none of, its descriptor and its type size.
fn describe_format(file: &OutputFile, has_alpha: bool) -> Result<(Option<Vk>, Basic, u32)> {
    let srgb = file.color_space == ColorSpace::Srgb;
    let format = vulkan_format(file.texel_format(), srgb);
    let (mut basic, type_size) = match (format, file.kept) {
        (Some(format), _) => {
            Basic::from_format(format).map_err(|error| file.encoder_error(error))?
        }
        (None, Some(kept)) => (kept_descriptor(file, &kept.blocks.descriptor)?, 1),
        (None, None) => (basis_descriptor(file.format, has_alpha), 1),
    };
    basic.transfer_function =
        Some(if srgb { TransferFunction::SRGB } else { TransferFunction::Linear });
    for sample in &mut basic.sample_information {
        if sample.channel_type == ALPHA_CHANNEL && format.is_some() {
            sample.channel_type_qualifiers.set(ChannelTypeQualifiers::LINEAR, srgb);
        }
    }
    basic.flags.set(DataFormatFlags::ALPHA_PREMULTIPLIED, file.is_premultiplied());
    // glTF asks that a texture which holds no colour names no primaries.
    basic.color_primaries = (file.texture.kind() == Kind::Color).then_some(ColorPrimaries::BT709);
    Ok((format, basic, type_size))
}

/// The descriptor of new UASTC or ETC1S blocks. A loader picks its GPU format by their alpha.
fn basis_descriptor(format: Format, has_alpha: bool) -> Basic {
    const RGB: u8 = 0;
    const UASTC_RGBA: u8 = 3;
    let (color_model, bytes, channels): (_, u8, &[u8]) = match (format, has_alpha) {
        (Format::Uastc, false) => (ColorModel::UASTC, 16, &[RGB]),
        (Format::Uastc, true) => (ColorModel::UASTC, 16, &[UASTC_RGBA]),
        (_, false) => (ColorModel::ETC1S, 8, &[RGB]),
        (_, true) => (ColorModel::ETC1S, 8, &[RGB, ALPHA_CHANNEL]),
    };
    let count = |number: u8| NonZeroU8::MIN.saturating_add(number - 1);
    let sample = |(bit_offset, &channel_type)| SampleInformation {
        bit_offset,
        bit_length: count(8 * bytes),
        channel_type,
        channel_type_qualifiers: ChannelTypeQualifiers::empty(),
        sample_positions: [0; 4],
        lower: 0,
        upper: u32::MAX,
    };
    Basic {
        color_model: Some(color_model),
        color_primaries: None,
        transfer_function: None,
        flags: DataFormatFlags::empty(),
        texel_block_dimensions: [4, 4, 1, 1].map(count),
        bytes_planes: std::array::from_fn(|plane| if plane < channels.len() { bytes } else { 0 }),
        sample_information: [0, 64].into_iter().zip(channels).map(sample).collect(),
    }
}

/// The input's own descriptor, which says what each channel holds.
fn kept_descriptor(file: &OutputFile, descriptor: &[u8]) -> Result<Basic> {
    // The first block's length is the last field before these, and counts from byte 4.
    let length = u16::from_le_bytes([descriptor[COLOR_FIELDS - 2], descriptor[COLOR_FIELDS - 1]]);
    let fields = descriptor.get(COLOR_FIELDS..4 + usize::from(length)).unwrap_or_default();
    let mut basic = Basic::parse(fields).map_err(|error| file.encoder_error(error))?;
    if file.texel_format() == TexelFormat::Blocks(BlockFormat::Uastc) {
        // Older writers leave this at zero under Zstandard, which the output may not have.
        basic.bytes_planes[0] = BlockFormat::Uastc.block_bytes() as u8;
    }
    Ok(basic)
}

/// A level's bytes, with an index entry that has no offset yet.
type Level<'a> = (LevelIndex, LevelBytes<'a>);

/// The global data, the levels, and whether they hold alpha.
fn encode_levels<'a>(
    file: &OutputFile<'a>,
    scheme: Option<Scheme>,
) -> Result<(Vec<u8>, Vec<Level<'a>>, bool)> {
    let numbers = 0..file.texture.level_count();
    #[cfg(feature = "basis")]
    if scheme == Some(Scheme::BasisLZ) && file.kept.is_none() {
        let texels = numbers.map(|level| file.level(level)).collect::<Result<Vec<_>>>()?;
        let is_color = file.texture.kind() == Kind::Color;
        let whole = crate::io::blocks::encode_etc1s(file.texture.layout(), &texels, is_color)
            .map_err(|cause| file.encoder_error(cause))?;
        let index = |bytes: Vec<u8>| indexed(file, LevelBytes::Packed(bytes.into()), scheme);
        let levels = whole.levels.into_iter().map(index).collect::<Result<_>>()?;
        return Ok((whole.global_data, levels, whole.has_alpha));
    }
    let encode = |level| indexed(file, file.level_bytes(level)?, scheme);
    let levels = numbers.into_par_iter().map(encode).collect::<Result<_>>()?;
    let global_data = file.kept.map(|kept| kept.blocks.global_data.clone());
    Ok((global_data.unwrap_or_default(), levels, !file.opaque))
}

/// Applies the supercompression.
fn indexed<'a>(
    file: &OutputFile,
    mut bytes: LevelBytes<'a>,
    scheme: Option<Scheme>,
) -> Result<Level<'a>> {
    let uncompressed_byte_length =
        if scheme == Some(Scheme::BasisLZ) { 0 } else { bytes.as_slice().len() as u64 };
    if scheme == Some(Scheme::Zstandard) {
        let compressed = compress(bytes.as_slice()).map_err(|error| file.encoder_error(error))?;
        bytes = LevelBytes::Packed(Cow::Owned(compressed));
    }
    let byte_length = bytes.as_slice().len() as u64;
    Ok((LevelIndex { byte_offset: 0, byte_length, uncompressed_byte_length }, bytes))
}

fn compress(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = zstd::Encoder::new(Vec::new(), ZSTD_LEVEL)?;
    // Some loaders size their buffer from the frame's header.
    encoder.set_pledged_src_size(Some(bytes.len() as u64))?;
    encoder.include_checksum(true)?;
    encoder.write_all(bytes)?;
    encoder.finish()
}
