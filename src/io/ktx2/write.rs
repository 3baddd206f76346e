//! Writes KTX2: header, level index, format descriptor, metadata, then the levels, smallest first.

use std::io::Write;

use ktx2::dfd::{Basic, Block, ChannelTypeQualifiers};
use ktx2::{Format as Vk, Header, Index, LevelIndex, SupercompressionScheme, TransferFunction};
use rayon::prelude::*;

use super::FORMATS;
use crate::color::{ColorSpace, Kind};
use crate::error::Result;
use crate::io::save::Target;
use crate::io::surface::{Encoded, Stored, dds_format};
use crate::texture::Shape;

const ZSTD_LEVEL: i32 = 6;
const ALPHA_CHANNEL: u8 = 15;

pub(in crate::io) fn write(target: &Target, out: &mut impl Write) -> Result<()> {
    let (layout, level_count) = (target.texture.layout(), target.texture.level_count());
    let (format, basic, type_size) = describe_format(target)?;
    // The least common multiple of the block size and 4, as our block sizes are powers of two.
    let alignment = if target.zstd { 1 } else { u64::from(basic.bytes_planes[0]).max(4) };
    let descriptor = with_length(&Block::Basic(basic).to_vec(), 4);
    let writer = concat!("KTXwriter\0texfilter ", env!("CARGO_PKG_VERSION"), "\0");
    let metadata = with_length(writer.as_bytes(), 0);

    let descriptor_offset = Header::LENGTH + level_count as usize * LevelIndex::LENGTH;
    let metadata_offset = descriptor_offset + descriptor.len();
    let [width, height, depth] = layout.size();
    // A zero says that the texture has no such dimension.
    let header = Header {
        format: Some(format),
        type_size,
        pixel_width: width,
        pixel_height: if layout.shape() == Shape::D1 { 0 } else { height },
        pixel_depth: if layout.shape() == Shape::D3 { depth } else { 0 },
        layer_count: if layout.shape() == Shape::Array { layout.layers() } else { 0 },
        face_count: layout.faces(),
        level_count,
        supercompression_scheme: target.zstd.then_some(SupercompressionScheme::Zstandard),
        index: Index {
            dfd_byte_offset: descriptor_offset as u32,
            dfd_byte_length: descriptor.len() as u32,
            kvd_byte_offset: metadata_offset as u32,
            kvd_byte_length: metadata.len() as u32,
            sgd_byte_offset: 0,
            sgd_byte_length: 0,
        },
    };

    let encode = |level| encode_level(target, level);
    let mut levels = (0..level_count).into_par_iter().map(encode).collect::<Result<Vec<_>>>()?;
    let start = (metadata_offset + metadata.len()) as u64;
    let mut end = start;
    for (entry, _) in levels.iter_mut().rev() {
        entry.byte_offset = end.next_multiple_of(alignment);
        end = entry.byte_offset + entry.byte_length;
    }

    let mut write = || {
        out.write_all(&header.as_bytes())?;
        levels.iter().try_for_each(|(entry, _)| out.write_all(&entry.as_bytes()))?;
        out.write_all(&descriptor)?;
        out.write_all(&metadata)?;
        let mut end = start;
        levels.iter().rev().try_for_each(|(entry, level)| {
            out.write_all(&vec![0; (entry.byte_offset - end) as usize])?;
            end = entry.byte_offset + entry.byte_length;
            out.write_all(level.bytes())
        })
    };
    write().map_err(|error| target.io_error(error))
}

/// The Vulkan format, its descriptor and its type size.
fn describe_format(target: &Target) -> Result<(Vk, Basic, u32)> {
    let stored = Stored::Dds(dds_format(target.format));
    let row = FORMATS.iter().find(|row| row.0 == stored);
    let &(_, linear, twin) = row.ok_or_else(|| target.encoder_error(target.format))?;
    let srgb = target.color_space == ColorSpace::Srgb;
    let format = twin.filter(|_| srgb).unwrap_or(linear);
    let (mut basic, type_size) =
        Basic::from_format(format).map_err(|error| target.encoder_error(error))?;
    if srgb {
        basic.transfer_function = Some(TransferFunction::SRGB);
        for sample in &mut basic.sample_information {
            if sample.channel_type == ALPHA_CHANNEL {
                sample.channel_type_qualifiers |= ChannelTypeQualifiers::LINEAR;
            }
        }
    }
    // glTF asks that a texture which holds no colour names no primaries.
    if target.texture.kind() != Kind::Color {
        basic.color_primaries = None;
    }
    Ok((format, basic, type_size))
}

/// `bytes` behind their length plus `extra`, padded to a multiple of 4.
fn with_length(bytes: &[u8], extra: u32) -> Vec<u8> {
    let mut block = [&(bytes.len() as u32 + extra).to_le_bytes(), bytes].concat();
    block.resize(block.len().next_multiple_of(4), 0);
    block
}

/// A level's bytes, with an index entry that has no offset yet.
fn encode_level<'a>(target: &Target<'a>, level: u32) -> Result<(LevelIndex, Encoded<'a>)> {
    let mut encoded = Encoded::new(target, level)?;
    let uncompressed_byte_length = encoded.bytes().len() as u64;
    if target.zstd {
        let compressed = compress(encoded.bytes()).map_err(|error| target.encoder_error(error))?;
        encoded = Encoded::Packed(compressed);
    }
    let byte_length = encoded.bytes().len() as u64;
    Ok((LevelIndex { byte_offset: 0, byte_length, uncompressed_byte_length }, encoded))
}

fn compress(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = zstd::Encoder::new(Vec::new(), ZSTD_LEVEL)?;
    // Some loaders size their buffer from the frame's header.
    encoder.set_pledged_src_size(Some(bytes.len() as u64))?;
    encoder.include_checksum(true)?;
    encoder.write_all(bytes)?;
    encoder.finish()
}
