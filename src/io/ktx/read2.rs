//! Reads KTX2. Every offset and length is checked against the file before a texel is allocated.

use std::io::{Read, Seek, SeekFrom};

use ktx2::{
    ColorModel, ColorPrimaries, Header, LevelIndex, SupercompressionScheme as Scheme,
    TransferFunction,
};

use super::key_values::{self, KeyValues};
use super::shape;
use crate::color::ColorSpace;
use crate::colorimetry::Curve;
use crate::error::Result;
use crate::io::blocks::Etc1sDecoder;
use crate::io::input::{InputFile, Reader};
use crate::io::opened::{Alpha, OpenedFile, TransferTag};
use crate::io::primaries::named_primaries;
use crate::io::texel_format::{LevelDecoder, StoredLevels, image_size};
use crate::io::vulkan;
use crate::texture::Layout;
use crate::texture::blocks::BlockFormat;
use crate::texture::stored::{StoredForm, TexelFormat};

/// Zstandard's densest block holds 128 KiB in 4 bytes, and deflate never comes near that.
const BEST_RATIO: u64 = 1 << 15;
/// Where the colour model, primaries, transfer function and flags lie in the format descriptor.
pub(super) const COLOR_FIELDS: usize = 12;
/// Where its samples start, one for each channel, and the length of each.
const SAMPLES: usize = 28;
const SAMPLE_BYTES: usize = 16;
const REMEDY: &str = "convert it to RGBA, BC, ETC2, ASTC, UASTC or ETC1S";

pub(in crate::io) fn open<'a>(
    file: InputFile<'a>,
    mut reader: Reader<'a>,
) -> Result<OpenedFile<'a>> {
    let header = Header::from_bytes(&file.read_array(&mut reader, 0)?)
        .map_err(|error| file.damaged(error))?;
    let Header { index, pixel_width: width, pixel_height: height, pixel_depth: depth, .. } = header;
    let descriptor =
        file.read_at(&mut reader, index.dfd_byte_offset.into(), index.dfd_byte_length.into())?;
    let Some(&[model, primaries, transfer, flags]) = descriptor.get(COLOR_FIELDS..COLOR_FIELDS + 4)
    else {
        return Err(file.damaged("it has no format descriptor"));
    };
    let (format, is_srgb_format) = texel_format(file, &header, ColorModel::new(model))?;
    let layout =
        shape::layout(file, [width, height, depth, header.layer_count, header.face_count])?;
    let count = file.level_count(layout, header.level_count.max(1))?;
    let scheme = header.supercompression_scheme;
    let entry = |level| {
        let offset = Header::LENGTH + level as usize * LevelIndex::LENGTH;
        let entry = LevelIndex::from_bytes(&file.read_array(&mut reader, offset as u64)?);
        check_entry(file, entry, level, format.level_length(layout, level), scheme)
    };
    let entries = (0..count).map(entry).collect::<Result<Vec<_>>>()?;
    let pair_bytes = index.kvd_byte_length.min(key_values::MAX_BYTES);
    let pairs = file.read_at(&mut reader, index.kvd_byte_offset.into(), pair_bytes.into())?;
    let KeyValues { swizzle, mut metadata, is_ours } = KeyValues::parse(&pairs, u32::from_le_bytes);
    // This is all that the files of version 0.1 say of their kind.
    metadata.holds_no_color = is_ours && ColorPrimaries::new(primaries).is_none();
    metadata.color.set_primaries(ColorPrimaries::new(primaries).and_then(named_primaries));
    // Data is written as linear too, with no primaries.
    metadata.color.names_color_space = ColorPrimaries::new(primaries).is_some();

    let transfer = match TransferFunction::new(transfer) {
        _ if is_srgb_format => TransferTag::Known(ColorSpace::Srgb),
        Some(TransferFunction::SRGB) => TransferTag::Known(ColorSpace::Srgb),
        Some(TransferFunction::Linear) | None => TransferTag::Known(ColorSpace::Linear),
        Some(other) => curve_of(other)
            .map_or_else(|| TransferTag::Unsupported(format!("{other:?}")), TransferTag::Curve),
    };
    let alpha = match transfer {
        _ if flags & 1 == 0 => Alpha::Straight,
        TransferTag::Known(ColorSpace::Srgb) => Alpha::PremultipliedInLinearLight,
        _ => Alpha::Premultiplied,
    };
    let swizzle = swizzle.or(implied_swizzle(format, &descriptor));
    let etc1s = match scheme {
        Some(Scheme::BasisLZ) => {
            Some(Etc1sLevels::open(file, &mut reader, &header, layout, count)?)
        }
        _ => None,
    };
    let opened =
        StoredLevels { file, format, layout, count, transfer, swizzle }.open(move |decoder| {
            if let (Some(blocks), None) = (&mut decoder.compressed, header.format) {
                blocks.descriptor = descriptor;
            }
            if let Some(etc1s) = etc1s {
                return etc1s.decode(file, &mut reader, &entries, decoder);
            }
            (0..).zip(entries).try_for_each(|(level, entry)| {
                let mut input = level_input(file, &mut reader, entry, scheme)?;
                for image in 0..layout.image_count(level) {
                    decoder.read_image(&mut input, level, image)?;
                }
                // Reading on to the end makes a decompressor check its checksum.
                match input.read(&mut [0]).map_err(|error| file.damaged(error))? {
                    0 => Ok(()),
                    _ => Err(file.damaged(format!("level {level} is longer than it says"))),
                }
            })
        });
    let is_supercompressed = matches!(scheme, Some(Scheme::Zstandard | Scheme::ZLIB));
    let stored = opened.stored.map(|form| StoredForm { is_supercompressed, ..form });
    Ok(OpenedFile { alpha, metadata, stored, ..opened })
}

/// `None` for the logarithmic curves of cameras and of grading.
fn curve_of(transfer: TransferFunction) -> Option<Curve> {
    match transfer {
        TransferFunction::ITU | TransferFunction::NTSC => Curve::coded(1, false),
        TransferFunction::ST240 => Curve::coded(7, false),
        TransferFunction::PQEOTF | TransferFunction::PQOETF => Curve::coded(16, false),
        TransferFunction::HLGEOTF | TransferFunction::HLGOETF => Curve::coded(18, false),
        TransferFunction::AdobeRGB => Some(Curve::Gamma(563.0 / 256.0)),
        TransferFunction::BT1886 => Some(Curve::Gamma(2.4)),
        TransferFunction::DCIP3 => Some(Curve::Gamma(2.6)),
        TransferFunction::PAL625EOTF => Some(Curve::Gamma(2.8)),
        _ => None,
    }
}

/// How the texels are stored, and whether the format itself says sRGB.
fn texel_format(
    file: InputFile,
    header: &Header,
    model: Option<ColorModel>,
) -> Result<(TexelFormat, bool)> {
    let unsupported = |what: String| file.unsupported(what, REMEDY);
    let basis = |format| Ok((TexelFormat::Blocks(format), false));
    match (header.supercompression_scheme, header.format, model) {
        (Some(Scheme::BasisLZ), None, Some(ColorModel::ETC1S)) => basis(BlockFormat::Etc1s),
        (None | Some(Scheme::Zstandard | Scheme::ZLIB), None, Some(ColorModel::UASTC)) => {
            basis(BlockFormat::Uastc)
        }
        (None | Some(Scheme::Zstandard | Scheme::ZLIB), Some(format), _) => {
            vulkan::texel_format(format).ok_or_else(|| unsupported(vulkan::name(format)))
        }
        (_, None, _) => Err(unsupported(match model.map_or(0, |model| model.value()) {
            163 => "ETC1S blocks outside BasisLZ".into(),
            167 => "Basis Universal's UASTC HDR 4x4 under no Vulkan format".into(),
            168 => "Basis Universal's UASTC HDR 6x6".into(),
            169 => "Basis Universal's XUASTC".into(),
            other => format!("no Vulkan format and the colour model {other}"),
        })),
        (Some(other), ..) if other.value() == 4 => {
            Err(unsupported("Basis Universal's UASTC HDR 6x6".into()))
        }
        (Some(other), ..) if other.value() == 5 => {
            Err(unsupported("Basis Universal's XUASTC".into()))
        }
        (Some(other), ..) => Err(unsupported(format!("the supercompression {other:?}"))),
    }
}

/// Basis Universal keeps the second of two channels in alpha, and its descriptor says so.
fn implied_swizzle(format: TexelFormat, descriptor: &[u8]) -> Option<[u8; 4]> {
    const ETC1S_GGG: u8 = 4;
    const UASTC_RRRG: u8 = 5;
    const UASTC_RG: u8 = 6;
    let channel = |sample| descriptor.get(SAMPLES + sample * SAMPLE_BYTES + 3).map(|id| id & 15);
    match (format, channel(0), channel(1)) {
        (TexelFormat::Blocks(BlockFormat::Etc1s), _, Some(ETC1S_GGG))
        | (TexelFormat::Blocks(BlockFormat::Uastc), Some(UASTC_RRRG), _) => Some(*b"ra01"),
        (TexelFormat::Blocks(BlockFormat::Uastc), Some(UASTC_RG), _) => Some(*b"rg01"),
        _ => None,
    }
}

fn check_entry(
    file: InputFile,
    entry: LevelIndex,
    level: u32,
    needed: u64,
    scheme: Option<Scheme>,
) -> Result<LevelIndex> {
    file.require_length(entry.byte_offset.saturating_add(entry.byte_length))?;
    let held = match scheme {
        // ETC1S codes a run of equal blocks in a few bits, so its length promises nothing.
        Some(Scheme::BasisLZ) => needed,
        Some(_) => entry.uncompressed_byte_length.min(entry.byte_length.saturating_mul(BEST_RATIO)),
        None => entry.byte_length,
    };
    if held == needed {
        return Ok(entry);
    }
    Err(file.damaged(format!("level {level} holds {held} bytes, and its size needs {needed}")))
}

fn level_input<'a>(
    file: InputFile,
    reader: &'a mut Reader,
    entry: LevelIndex,
    scheme: Option<Scheme>,
) -> Result<Box<dyn Read + 'a>> {
    let damaged = |error| file.damaged(error);
    reader.seek(SeekFrom::Start(entry.byte_offset)).map_err(damaged)?;
    let input = reader.take(entry.byte_length);
    Ok(match scheme {
        None => Box::new(input),
        Some(Scheme::ZLIB) => Box::new(flate2::bufread::ZlibDecoder::new(input)),
        Some(_) => Box::new(zstd::Decoder::with_buffer(input).map_err(damaged)?),
    })
}

/// The levels of an ETC1S file, once its codebooks have been read.
struct Etc1sLevels {
    codebooks: Etc1sDecoder,
    global_data: Vec<u8>,
    layout: Layout,
}

impl Etc1sLevels {
    fn open(
        file: InputFile,
        reader: &mut Reader,
        header: &Header,
        layout: Layout,
        levels: u32,
    ) -> Result<Self> {
        let global_data =
            file.read_at(reader, header.index.sgd_byte_offset, header.index.sgd_byte_length)?;
        let images = (0..levels).map(|level| layout.image_count(level) as usize).sum();
        let codebooks = Etc1sDecoder::new(&global_data, images)
            .ok_or_else(|| file.damaged("its ETC1S codebooks cannot be decoded"))?;
        if codebooks.is_video() {
            return Err(file.unsupported("ETC1S video", "encode its frames as an array"));
        }
        Ok(Self { codebooks, global_data, layout })
    }

    fn decode(
        self,
        file: InputFile,
        reader: &mut Reader,
        entries: &[LevelIndex],
        decoder: &mut LevelDecoder,
    ) -> Result<()> {
        let (mut levels, mut index) = (Vec::new(), 0);
        for (level, entry) in (0..).zip(entries) {
            let bytes = file.read_at(reader, entry.byte_offset, entry.byte_length)?;
            for image in 0..self.layout.image_count(level) {
                let (size, rgba) =
                    (image_size(self.layout, level), decoder.image_mut(level, image));
                let decoded = self.codebooks.decode(index, &bytes, size, rgba);
                decoded.ok_or_else(|| file.damaged(format!("level {level} cannot be decoded")))?;
                index += 1;
            }
            levels.push(bytes);
        }
        if let Some(blocks) = &mut decoder.compressed {
            (blocks.levels, blocks.global_data) = (levels, self.global_data);
        }
        Ok(())
    }
}
