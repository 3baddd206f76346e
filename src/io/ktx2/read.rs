//! Reads KTX2. Every offset and length is checked against the file before a texel is allocated.

use std::io::{Read, Seek, SeekFrom};

use ktx2::{
    ColorModel, ColorPrimaries, Format as Vk, Header, KeyValueDataIterator, LevelIndex,
    SupercompressionScheme as Scheme, TransferFunction,
};

use super::FORMATS;
use crate::color::ColorSpace;
use crate::error::Result;
use crate::io::source::{Alpha, Opened, Reader, Source, Tag, unsupported_compression};
use crate::io::surface::{Stored, image_size};
use crate::texture::{Layout, Texels};

/// Zstandard's densest block holds 128 KiB in 4 bytes, and deflate never comes near that.
const BEST_RATIO: u64 = 1 << 15;
/// Where the colour model, primaries, transfer function and flags lie in the format descriptor.
const COLOR_FIELDS: u64 = 12;
const MAX_METADATA_BYTES: u32 = 1 << 20;

pub(in crate::io) fn open<'a>(source: Source<'a>, mut reader: Reader<'a>) -> Result<Opened<'a>> {
    let header = Header::from_bytes(&read_at(source, &mut reader, 0)?)
        .map_err(|error| source.damaged(error))?;
    if u64::from(header.index.dfd_byte_length) < COLOR_FIELDS + 4 {
        return Err(source.damaged("it has no format descriptor"));
    }
    let color_fields = u64::from(header.index.dfd_byte_offset) + COLOR_FIELDS;
    let [model, primaries, transfer, flags] = read_at(source, &mut reader, color_fields)?;
    let (stored, srgb_format) = format(source, &header, ColorModel::new(model))?;
    let layout = layout(source, &header)?;
    let level_count = source.level_count(layout, header.level_count.max(1))?;
    let scheme = header.supercompression_scheme;
    let entry = |level| {
        let offset = Header::LENGTH + level as usize * LevelIndex::LENGTH;
        let entry = LevelIndex::from_bytes(&read_at(source, &mut reader, offset as u64)?);
        check_entry(source, entry, level, stored.level_length(layout, level), scheme.is_some())
    };
    let index = (0..level_count).map(entry).collect::<Result<Vec<_>>>()?;
    let metadata = Metadata::read(source, &mut reader, &header)?;

    let tag = match TransferFunction::new(transfer) {
        _ if srgb_format => Tag::Known(ColorSpace::Srgb),
        Some(TransferFunction::SRGB) => Tag::Known(ColorSpace::Srgb),
        Some(TransferFunction::Linear) | None => Tag::Known(ColorSpace::Linear),
        Some(other) => Tag::Other(format!("with the {other:?} curve")),
    };
    let alpha = match header.format {
        Some(Vk::BC1_RGB_UNORM_BLOCK | Vk::BC1_RGB_SRGB_BLOCK) => Alpha::Unused,
        _ if flags & 1 == 0 => Alpha::Straight,
        _ if tag == Tag::Known(ColorSpace::Srgb) => Alpha::PremultipliedInLinearLight,
        _ => Alpha::Premultiplied,
    };
    let opened = Opened::of_texture(source, layout, level_count, stored, tag, move || {
        metadata.warn_of_orientation(source);
        let level = |(level, entry)| {
            let mut input = level_input(source, &mut reader, entry, scheme)?;
            let mut texels = Texels::zeroed(stored.depth(), layout.texel_count(level) as usize)?;
            for image in 0..layout.image_count(level) {
                let size = image_size(layout, level);
                stored.read_image(source, &mut input, size, (&mut texels, image))?;
            }
            // Reading on to the end makes a decompressor check its checksum.
            if input.read(&mut [0]).map_err(|error| source.damaged(error))? > 0 {
                return Err(source.damaged(format!("level {level} is longer than it says")));
            }
            metadata.swizzle(texels)
        };
        (0..).zip(index).map(level).collect()
    });
    let primaries = ColorPrimaries::new(primaries).filter(|&name| name != ColorPrimaries::BT709);
    Ok(Opened { alpha, primaries: primaries.map(|name| format!("{name:?}")), ..opened })
}

fn read_at<const N: usize>(source: Source, reader: &mut Reader, offset: u64) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    read_into(source, reader, offset, &mut bytes).map(|()| bytes)
}

fn read_into(source: Source, reader: &mut Reader, offset: u64, bytes: &mut [u8]) -> Result<()> {
    source.require_length(offset + bytes.len() as u64)?;
    let read = reader.seek(SeekFrom::Start(offset)).and_then(|_| reader.read_exact(bytes));
    read.map_err(|error| source.damaged(error))
}

/// How the texels are stored, and whether the format itself says sRGB.
fn format(source: Source, header: &Header, model: Option<ColorModel>) -> Result<(Stored, bool)> {
    let refuse = |name| Err(source.refuse(unsupported_compression(name)));
    let format = match (header.supercompression_scheme, header.format) {
        (Some(Scheme::BasisLZ), _) => return refuse("Basis Universal (ETC1S)"),
        (_, None) if model == Some(ColorModel::UASTC) => return refuse("Basis Universal (UASTC)"),
        (_, None) => return refuse("Basis Universal or other non-Vulkan"),
        (None | Some(Scheme::Zstandard | Scheme::ZLIB), Some(format)) => format,
        (Some(other), _) => return refuse(&format!("{other:?}")),
    };
    let row = FORMATS.iter().find(|&&(_, linear, srgb)| linear == format || srgb == Some(format));
    let name = format!("{format:?}");
    match (row, name.split('_').next()) {
        (Some(&(stored, linear, _)), _) => Ok((stored, format != linear)),
        (_, Some("ASTC")) => refuse("ASTC"),
        (_, Some("ETC2" | "EAC")) => refuse("ETC2 and EAC"),
        _ => Err(source.refuse(format!(
            "the Vulkan format {name} is not supported; convert it to RGBA or BC1 to BC7"
        ))),
    }
}

fn layout(source: Source, header: &Header) -> Result<Layout> {
    let Header { pixel_width: width, pixel_height: height, pixel_depth: depth, .. } = *header;
    let layers = header.layer_count;
    if header.face_count > 1 {
        return source.cube([width, height], header.face_count, layers.max(1));
    }
    source.layout(match (height, depth, layers) {
        (0, 0, 0) => Layout::d1(width),
        (_, 0, 0) => Layout::d2(width, height),
        (_, 0, _) => Layout::array(width, height.max(1), layers),
        (_, _, 0 | 1) => Layout::d3(width, height, depth),
        _ => return Err(source.refuse("arrays of volumes are not supported; split it")),
    })
}

fn check_entry(
    source: Source,
    entry: LevelIndex,
    level: u32,
    needed: u64,
    compressed: bool,
) -> Result<LevelIndex> {
    source.require_length(entry.byte_offset.saturating_add(entry.byte_length))?;
    let held = match compressed {
        true => entry.uncompressed_byte_length.min(entry.byte_length.saturating_mul(BEST_RATIO)),
        false => entry.byte_length,
    };
    if held == needed {
        return Ok(entry);
    }
    Err(source.damaged(format!("level {level} holds {held} bytes, and its size needs {needed}")))
}

fn level_input<'a>(
    source: Source,
    reader: &'a mut Reader,
    entry: LevelIndex,
    scheme: Option<Scheme>,
) -> Result<Box<dyn Read + 'a>> {
    let damaged = |error| source.damaged(error);
    reader.seek(SeekFrom::Start(entry.byte_offset)).map_err(damaged)?;
    let input = reader.take(entry.byte_length);
    Ok(match scheme {
        None => Box::new(input),
        Some(Scheme::ZLIB) => Box::new(flate2::bufread::ZlibDecoder::new(input)),
        Some(_) => Box::new(zstd::Decoder::with_buffer(input).map_err(damaged)?),
    })
}

/// The key-value pairs that change what the texels mean.
#[derive(Default)]
struct Metadata {
    orientation: Vec<u8>,
    swizzle: Option<[u8; 4]>,
}

impl Metadata {
    fn read(source: Source, reader: &mut Reader, header: &Header) -> Result<Self> {
        let mut bytes = vec![0; header.index.kvd_byte_length.min(MAX_METADATA_BYTES) as usize];
        read_into(source, reader, header.index.kvd_byte_offset.into(), &mut bytes)?;
        let mut metadata = Self::default();
        for (key, value) in KeyValueDataIterator::new(&bytes) {
            match key {
                "KTXorientation" => metadata.orientation = value.to_vec(),
                "KTXswizzle" => metadata.swizzle = value.first_chunk().copied(),
                _ => {}
            }
        }
        Ok(metadata)
    }

    fn warn_of_orientation(&self, source: Source) {
        if self.orientation.iter().any(|axis| b"luo".contains(axis)) {
            let name = source.path.display();
            log::warn!(
                "{name} is tagged as flipped; its rows are kept as stored, without that tag"
            );
        }
    }

    fn swizzle(&self, texels: Texels) -> Result<Texels> {
        let Some(swizzle) = self.swizzle.filter(|order| order != b"rgba") else {
            return Ok(texels);
        };
        Texels::from_fn(texels.depth(), texels.count(), |index| {
            let stored = texels.get(index);
            let pick = |name| match b"rgba".iter().position(|&channel| channel == name) {
                Some(channel) => stored[channel],
                None => f32::from(name == b'1'),
            };
            swizzle.map(pick).into()
        })
    }
}
