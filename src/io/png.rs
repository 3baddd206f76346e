//! PNG, decoded and written a few rows at a time.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::Write;
use std::sync::mpsc::sync_channel;

use png::{
    BitDepth, ColorType, Compression, DecodingError, PixelDimensions, Transformations, Unit,
};

use super::convert::{decode_as_rgba, widen_to_rgba};
use super::input::{InputFile, Reader};
use super::opened::{Decoded, FileInfo, OpenedFile, plain_format};
use super::output::OutputFile;
use super::samples::Samples;
use super::{carried, exif, png_color, xmp};
use crate::color::Kind;
use crate::error::Result;
use crate::texture::metadata::{KIND_KEY, Metadata, PhysicalSize};
use crate::texture::{Depth, Layout, Texels};

/// Deflate cannot shrink anything by more than this.
const BEST_DEFLATE_RATIO: u64 = 1032;
/// About how much is decoded between two threads at a time. It stays in the processor's cache.
const BAND_BYTES: usize = 1 << 18;
const XMP_KEY: &str = "XML:com.adobe.xmp";

pub(super) fn open<'a>(file: InputFile<'a>, reader: Reader<'a>) -> Result<OpenedFile<'a>> {
    open_for(file, reader, true)
}

/// Like [`open`], for a file that will not be decoded. It passes over the pixels, since an
/// orientation that changes the size may follow them.
pub(super) fn survey<'a>(file: InputFile<'a>, reader: Reader<'a>) -> Result<OpenedFile<'a>> {
    open_for(file, reader, false)
}

fn open_for<'a>(file: InputFile<'a>, reader: Reader<'a>, decodes: bool) -> Result<OpenedFile<'a>> {
    let damaged = move |error| match error {
        DecodingError::IoError(_) => file.damaged("truncated: it ends too early"),
        DecodingError::LimitsExceeded => {
            file.unsupported("metadata past the limit of 64 MiB", "save it without")
        }
        other => file.damaged(other),
    };
    let mut decoder = png::Decoder::new(reader);
    decoder.set_transformations(Transformations::EXPAND);
    let header = decoder.read_header_info().map_err(damaged)?;
    let stored = file.layout(Layout::d2(header.width, header.height))?;
    let count = stored.texel_count(0);
    file.require_length(count * header.bits_per_pixel() as u64 / 8 / BEST_DEFLATE_RATIO)?;

    let mut reader = decoder.read_info().map_err(damaged)?;
    let (color, bits) = reader.output_color_type();
    let channels = color.samples();
    let depth = if bits == BitDepth::Sixteen { Depth::U16 } else { Depth::U8 };
    if !decodes {
        let _ = reader.finish();
    }
    let header = reader.info();
    let (mut metadata, block) = (read_metadata(header), exif_block(header));
    let orientation = exif::read_block(block.as_deref(), header.size().into(), &mut metadata);
    let mut info =
        FileInfo::new(file, orientation.layout(stored)?, depth, plain_format(channels, depth));
    for (key, kind) in texts(header, |key| key == KIND_KEY) {
        metadata.add_text(&key, &kind);
    }
    let transfer;
    (transfer, info.icc_profile) = png_color::read(header, &mut metadata.color);

    let opened = OpenedFile::new(info, move || {
        let texels = if reader.info().interlaced || count as usize <= BAND_BYTES {
            decode_as_rgba(depth, count as usize, channels, |bytes| {
                reader.next_frame(bytes).map_err(damaged)?;
                swap_big_endian(bytes, depth);
                Ok(())
            })?
        } else {
            let mut texels = Texels::zeroed(depth, count as usize)?;
            decode_in_bands(&mut reader, &mut texels).map_err(damaged)?;
            texels
        };
        // Texts may follow the picture, which is whole even if they are not.
        let _ = reader.finish();
        let exif = if block.is_none() { exif_block(reader.info()) } else { None };
        let decoded = Decoded { exif, ..orientation.texels(texels, stored)?.into() };
        Ok(with_texts(decoded, reader.info()))
    });
    Ok(OpenedFile { transfer, metadata: orientation.metadata(metadata), ..opened })
}

/// Inflating cannot be shared between threads. So a second one takes the rest of the work:
/// widening the rows to RGBA, and being the first to touch the picture's memory.
fn decode_in_bands(
    reader: &mut png::Reader<Reader>,
    texels: &mut Texels,
) -> Result<(), DecodingError> {
    let (depth, channels) = (texels.depth(), reader.output_color_type().0.samples());
    let (width, height) = (reader.info().width as usize, reader.info().height as usize);
    let row_bytes = width * channels * depth.texel_bytes() / 4;
    let band_rows = BAND_BYTES.div_ceil(row_bytes);
    let outputs = texels.bytes_mut().chunks_mut(band_rows * width * depth.texel_bytes());
    let (send_full, full) = sync_channel::<Vec<u8>>(4);
    let (send_empty, empty) = std::sync::mpsc::channel();
    std::thread::scope(move |scope| {
        scope.spawn(move || {
            for (rgba, mut band) in outputs.zip(full) {
                swap_big_endian(&mut band, depth);
                widen_to_rgba(&band, depth, channels, rgba);
                let _ = send_empty.send(band);
            }
        });
        for top in (0..height).step_by(band_rows) {
            let mut band: Vec<u8> = empty.try_recv().unwrap_or_default();
            band.resize(band_rows.min(height - top) * row_bytes, 0);
            for row in band.chunks_mut(row_bytes) {
                reader
                    .read_row(row)?
                    .ok_or(std::io::Error::from(std::io::ErrorKind::UnexpectedEof))?;
            }
            let _ = send_full.send(band);
        }
        Ok(())
    })
}

fn read_metadata(header: &png::Info) -> Metadata {
    let physical_size = header.pixel_dims.and_then(|density| {
        let per_unit = [density.xppu, density.yppu].map(f64::from);
        PhysicalSize::from_density(header.size().into(), per_unit, density.unit == Unit::Meter)
    });
    let is_grey = matches!(header.color_type, ColorType::Grayscale | ColorType::GrayscaleAlpha);
    let mut metadata = Metadata { physical_size, is_grey, ..Metadata::default() };
    if header.animation_control.is_some_and(|animation| animation.num_frames > 1) {
        metadata.left_out.push("the frames after the first".into());
    }
    metadata
}

/// Each text with its key, of those whose key is wanted.
fn texts(header: &png::Info, is_wanted: fn(&str) -> bool) -> Vec<(String, String)> {
    // Decompressing a copy first applies the crate's limit on a text's length.
    macro_rules! compressible {
        ($chunks:expr) => {
            $chunks.iter().filter(|chunk| is_wanted(&chunk.keyword)).cloned().filter_map(
                |mut chunk| {
                    let text = chunk.decompress_text().and_then(|()| chunk.get_text()).ok()?;
                    Some((chunk.keyword, text))
                },
            )
        };
    }
    let plain = header.uncompressed_latin1_text.iter().filter(|chunk| is_wanted(&chunk.keyword));
    let plain = plain.map(|chunk| (chunk.keyword.clone(), chunk.text.clone()));
    let compressed = compressible!(header.compressed_latin1_text);
    plain.chain(compressed).chain(compressible!(header.utf8_text)).collect()
}

fn is_exif_text(key: &str) -> bool {
    matches!(key, "Raw profile type exif" | "Raw profile type APP1")
}

/// The `eXIf` chunk, or the text that ImageMagick and GIMP wrote before there was one: a name, a
/// length, and lines of hexadecimal.
fn exif_block(header: &png::Info) -> Option<Vec<u8>> {
    header.exif_metadata.as_deref().map(<[u8]>::to_vec).or_else(|| {
        let (_, text) = texts(header, is_exif_text).into_iter().next()?;
        let digits: String = text.split_whitespace().skip(2).collect();
        let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
        (0..digits.len()).step_by(2).map(byte).collect()
    })
}

fn with_texts(mut decoded: Decoded, header: &png::Info) -> Decoded {
    for (key, text) in texts(header, |key| !is_exif_text(key)) {
        match key.as_str() {
            XMP_KEY => decoded.xmp = text,
            // ImageMagick's copies of other formats' blocks would no longer be true.
            _ if key.starts_with("Raw profile") => {
                decoded.left_out.push(format!("the text {key:?}"))
            }
            _ => decoded.text.push((key, text)),
        }
    }
    decoded
}

fn swap_big_endian(bytes: &mut [u8], depth: Depth) {
    if depth == Depth::U16 {
        for pair in bytes.as_chunks_mut().0 {
            *pair = u16::from_be_bytes(*pair).to_ne_bytes();
        }
    }
}

pub(super) fn write(file: &OutputFile, out: &mut impl Write) -> Result<()> {
    let failure = Cell::new(None);
    let encoded = encode(file, &*file.level(0)?, KeepsFailure { out, failure: &failure });
    match failure.take() {
        Some(error) => Err(file.io_error(error)),
        None => encoded.map_err(|error| file.encoder_error(error)),
    }
}

fn header_of<'a>(file: &OutputFile<'a>, samples: Samples) -> png::Info<'a> {
    let texture = file.texture;
    let mut header = png::Info::with_size(texture.width(), texture.height());
    let is_deep = file.format.depth() == Depth::U16;
    header.bit_depth = if is_deep { BitDepth::Sixteen } else { BitDepth::Eight };
    header.color_type = match samples {
        Samples::Grey => ColorType::Grayscale,
        Samples::GreyAlpha => ColorType::GrayscaleAlpha,
        Samples::RedGreen | Samples::Rgb => ColorType::Rgb,
        Samples::Rgba => ColorType::Rgba,
    };
    header.icc_profile = carried::icc_profile(file).map(Cow::Borrowed);
    header.pixel_dims = texture.metadata.physical_size.map(|physical| {
        let (unit, density) = match physical.in_metres {
            true => (Unit::Meter, physical.density(file.size())),
            false => (Unit::Unspecified, [1e4, 1e4 * physical.pixel_aspect(file.size())]),
        };
        let [xppu, yppu] = density.map(|density| density.round().clamp(1.0, 2e9) as u32);
        PixelDimensions { xppu, yppu, unit }
    });
    header
}

fn encode(file: &OutputFile, texels: &Texels, out: impl Write) -> Result<(), png::EncodingError> {
    let (width, depth, samples) = (file.texture.width(), texels.depth(), Samples::of(file));
    let mut header = header_of(file, samples);
    let space = (file.texture.kind() == Kind::Color).then_some(file.color_space);
    let code_points = png_color::write(&file.texture.metadata.color, space, &mut header);
    let mut encoder = png::Encoder::with_info(out, header)?;
    encoder.set_compression(Compression::Fast);
    for (key, text) in carried::texts(file) {
        match text.is_ascii() {
            true => encoder.add_text_chunk(key.into(), text.into())?,
            false => encoder.add_itxt_chunk(key.into(), text.into())?,
        }
    }
    if let Some(packet) = xmp::packet(file.texture) {
        encoder.add_itxt_chunk(XMP_KEY.into(), packet)?;
    }
    let mut writer = encoder.write_header()?;
    if let Some(code_points) = code_points {
        writer.write_chunk(png::chunk::cICP, &code_points)?;
    }
    let mut stream = writer.stream_writer_with_size(1 << 18)?;
    let mut packed = Vec::new();
    for row in texels.bytes().chunks_exact(width as usize * depth.texel_bytes()) {
        samples.pack(row, depth, &mut packed);
        swap_big_endian(&mut packed, depth);
        stream.write_all(&packed)?;
    }
    stream.finish()?;
    writer.finish()
}

/// Holds a write error back from the encoder, which writes its last bytes where it can only
/// ignore an error or panic.
struct KeepsFailure<'a, W> {
    out: W,
    failure: &'a Cell<Option<std::io::Error>>,
}

impl<W: Write> Write for KeepsFailure<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.failure.set(self.failure.take().or_else(|| self.out.write_all(bytes).err()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
