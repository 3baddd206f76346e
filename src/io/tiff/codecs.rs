//! The compression schemes of a TIFF's strips and tiles.

use std::io::Read;

use weezl::{BitOrder, LzwStatus};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::io::directory::{Directory, tag};
use crate::io::raster::jpeg_pixels::guard_end;

pub(super) enum Codec {
    None,
    PackBits,
    Lzw,
    Deflate,
    Zstandard,
    /// The tables are those that all chunks share. YCbCr is decoded to RGB.
    Jpeg {
        tables: Vec<u8>,
        is_ycbcr: bool,
    },
    FaxGroup3,
    FaxGroup4,
}

impl Codec {
    /// The error is the name of a scheme that cannot be read.
    pub fn from_tags(tags: &Directory, is_ycbcr: bool) -> Result<Self, String> {
        let name = match tags.number(tag::COMPRESSION).unwrap_or(1) {
            1 => return Ok(Self::None),
            3 if tags.number(tag::T4_OPTIONS).unwrap_or(0) & 1 == 0 => return Ok(Self::FaxGroup3),
            4 => return Ok(Self::FaxGroup4),
            5 => return Ok(Self::Lzw),
            7 => {
                let tables = tags.bytes(tag::JPEG_TABLES).unwrap_or_default().to_vec();
                return Ok(Self::Jpeg { tables, is_ycbcr });
            }
            8 | 32_946 => return Ok(Self::Deflate),
            32_773 => return Ok(Self::PackBits),
            50_000 => return Ok(Self::Zstandard),
            2 | 32_771 => "CCITT run-length",
            3 => "two-dimensional Group 3 fax",
            6 => "old-style JPEG",
            32_909 => "PixarLog",
            34_676 | 34_677 => "SGI LogLuv",
            34_887 => "LERC",
            34_925 => "LZMA",
            50_001 => "WebP",
            other => return Err(format!("the compression {other}")),
        };
        Err(format!("{name} compression"))
    }

    /// The most bytes that one compressed byte can stand for.
    pub fn best_ratio(&self) -> u64 {
        match self {
            Self::None => 1,
            Self::PackBits => 64,
            Self::Deflate => 1032,
            Self::Lzw | Self::Jpeg { .. } => 4096,
            Self::Zstandard | Self::FaxGroup3 | Self::FaxGroup4 => 1 << 16,
        }
    }

    pub fn takes_predictor(&self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Zstandard)
    }

    /// Fills `out` with rows of `width` pixels and `row_bytes` bytes. `None` if the input is
    /// damaged or ends too early.
    pub fn decode(
        &self,
        input: &[u8],
        width: usize,
        row_bytes: usize,
        out: &mut [u8],
    ) -> Option<()> {
        match self {
            Self::None => (&mut &*input).read_exact(out).ok(),
            Self::PackBits => unpack_bits(input, out),
            Self::Lzw => decode_lzw(input, out),
            Self::Deflate => flate2::bufread::ZlibDecoder::new(input).read_exact(out).ok(),
            Self::Zstandard => zstd::Decoder::with_buffer(input).ok()?.read_exact(out).ok(),
            Self::Jpeg { tables, is_ycbcr } => {
                decode_jpeg(tables, input, *is_ycbcr, row_bytes, out)
            }
            Self::FaxGroup3 | Self::FaxGroup4 => self.decode_fax(input, width, row_bytes, out),
        }
    }

    fn decode_fax(
        &self,
        input: &[u8],
        width: usize,
        row_bytes: usize,
        out: &mut [u8],
    ) -> Option<()> {
        let (width, height) =
            (u16::try_from(width).ok()?, u16::try_from(out.len() / row_bytes).ok());
        let mut rows = out.chunks_mut(row_bytes);
        let draw_row = |changes: &[u16]| {
            let Some(row) = rows.next() else { return };
            for (x, color) in fax::decoder::pels(changes, width).enumerate() {
                row[x / 8] |= u8::from(color == fax::Color::Black) << (7 - x % 8);
            }
        };
        // The decoders look ahead for the end-of-line codes, which TIFF leaves out at the end.
        let bytes = input.iter().copied().chain([0, 0x10, 0x01].repeat(4));
        match self {
            Self::FaxGroup4 => fax::decoder::decode_g4(bytes, width, height, draw_row)?,
            _ => _ = fax::decoder::decode_g3(bytes, draw_row),
        }
        rows.next().is_none().then_some(())
    }
}

fn unpack_bits(mut input: &[u8], mut out: &mut [u8]) -> Option<()> {
    while !out.is_empty() {
        let code = *input.split_off_first()? as i8;
        let length = (usize::from(code.unsigned_abs()) + 1).min(out.len());
        match code {
            i8::MIN => {}
            0.. => out.split_off_mut(..length)?.copy_from_slice(input.split_off(..length)?),
            _ => out.split_off_mut(..length)?.fill(*input.split_off_first()?),
        }
    }
    Some(())
}

fn decode_lzw(mut input: &[u8], mut out: &mut [u8]) -> Option<()> {
    // Before version 6, the codes ran from the lowest bit, which the first one gives away.
    let configuration = match input {
        [0, second, ..] if second & 1 == 1 => weezl::decode::Configuration::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    loop {
        let step = decoder.decode_bytes(input, out);
        input = &input[step.consumed_in..];
        out.split_off_mut(..step.consumed_out)?;
        match step.status {
            _ if out.is_empty() => return Some(()),
            Ok(LzwStatus::Ok) => {}
            _ => return None,
        }
    }
}

fn decode_jpeg(
    tables: &[u8],
    input: &[u8],
    is_ycbcr: bool,
    row_bytes: usize,
    out: &mut [u8],
) -> Option<()> {
    // The tables are a stream of their own: this drops its end marker and the chunk's start marker.
    let mut stream = match tables.len() {
        ..=4 => input.to_vec(),
        length => [&tables[..length - 2], input.get(2..)?].concat(),
    };
    guard_end(&mut stream);
    let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&stream), options);
    decoder.decode_headers().ok()?;
    // The tags say what the channels are, whatever the stream's own markers suggest.
    let output = match decoder.info()?.components {
        _ if is_ycbcr => ColorSpace::RGB,
        // Until it decodes them, the crate takes two channels for the three of YCbCr.
        2 => ColorSpace::LumaA,
        _ => decoder.input_colorspace()?,
    };
    decoder.set_options(options.jpeg_set_out_colorspace(output));
    let (width, height) = decoder.dimensions()?;
    let could_hold = (width * height) as u64 <= input.len() as u64 * 4096;
    (width * output.num_components() == row_bytes && could_hold).then_some(())?;
    decoder.decode().ok()?.as_slice().read_exact(out).ok()
}
