//! Writes TIFF in strips, with deflate.

use std::borrow::Cow;
use std::io::{Seek, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;
use tiff::TiffError;
use tiff::encoder::{TiffEncoder, TiffValue};
use tiff::tags::{
    CompressionMethod, ExtraSamples, PhotometricInterpretation, Predictor, SampleFormat, Tag, Type,
};

use super::geo;
use crate::error::Result;
use crate::io::directory::{TagValue, tag};
use crate::io::output::OutputFile;
use crate::io::samples::Samples;
use crate::io::{carried, exif, xmp};
use crate::texture::metadata::Integers;
use crate::texture::{Depth, Texels};

const STRIP_BYTES: usize = 1 << 20;

pub(in crate::io) fn write(file: &OutputFile, out: &mut (impl Write + Seek)) -> Result<()> {
    let texels = file.level(0)?;
    let pixel = Pixel {
        samples: Samples::of(file),
        depth: texels.depth(),
        integers: carried::integers(file.texture, file.container, file.chosen_format()),
    };
    encode(file, &texels, pixel, out).map_err(|error| match error {
        TiffError::IoError(error) => file.io_error(error),
        other => file.encoder_error(other),
    })
}

/// How the file stores a pixel.
#[derive(Clone, Copy)]
struct Pixel {
    samples: Samples,
    depth: Depth,
    /// What single floats are stored as, if they came as integers.
    integers: Option<Integers>,
}

impl Pixel {
    fn sample_bytes(self) -> usize {
        self.integers.map_or(self.depth.texel_bytes() / 4, |integers| integers.bytes)
    }

    fn format(self) -> SampleFormat {
        match self.integers {
            Some(integers) if integers.is_signed => SampleFormat::Int,
            None if self.depth.is_float() => SampleFormat::IEEEFP,
            _ => SampleFormat::Uint,
        }
    }

    /// Deeper samples gain little from being stored as differences.
    fn has_predictor(self) -> bool {
        self.sample_bytes() <= 2
    }

    /// A sample as `GDAL_NODATA` spells it.
    fn text(self, value: f32) -> String {
        match (self.integers, self.depth) {
            (Some(integers), _) if value.is_finite() => integers.of(value).to_string(),
            (_, Depth::U8) => (value * 255.0).round().to_string(),
            (_, Depth::U16) => (value * 65_535.0).round().to_string(),
            _ if value.abs() > 1e15 => format!("{:e}", f64::from(value)),
            _ => f64::from(value).to_string().to_lowercase(),
        }
    }

    /// Compresses rows of `width` RGBA texels.
    fn strip(self, rgba: &[u8], width: usize) -> std::io::Result<Vec<u8>> {
        let (count, mut bytes) = (self.samples.count(), Vec::new());
        self.samples.pack(rgba, self.depth, &mut bytes);
        if let Some(integers) = self.integers {
            let sample = |(index, float): (usize, &[u8; 4])| {
                let is_alpha = self.samples.has_alpha() && index % count == count - 1;
                let integers =
                    Integers { are_counts: integers.are_counts && !is_alpha, ..integers };
                integers
                    .of(f32::from_ne_bytes(*float))
                    .to_le_bytes()
                    .into_iter()
                    .take(integers.bytes)
            };
            bytes = bytes.as_chunks().0.iter().enumerate().flat_map(sample).collect();
        }
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        for row in bytes.chunks_mut(width * count * self.sample_bytes()) {
            match self.sample_bytes() {
                1 => subtract_left(row, count, u8::wrapping_sub),
                2 => subtract_left(row.as_chunks_mut().0, count, |own, left| {
                    u16::from_ne_bytes(own).wrapping_sub(u16::from_ne_bytes(left)).to_ne_bytes()
                }),
                _ => {}
            }
        }
        encoder.write_all(&bytes)?;
        encoder.finish()
    }
}

fn subtract_left<T: Copy>(row: &mut [T], samples: usize, subtract: impl Fn(T, T) -> T) {
    let before = row.to_vec();
    row[samples..].iter_mut().zip(before).for_each(|(own, left)| *own = subtract(*own, left));
}

fn encode(
    file: &OutputFile,
    texels: &Texels,
    pixel: Pixel,
    out: impl Write + Seek,
) -> Result<(), TiffError> {
    let ([width, height], count) = (file.size(), pixel.samples.count());
    let row_bytes = width as usize * pixel.depth.texel_bytes();
    let rows = STRIP_BYTES.div_ceil(row_bytes).min(height as usize);
    let strips = texels.bytes().par_chunks(rows * row_bytes);
    let strips = strips.map(|rgba| pixel.strip(rgba, width as usize));
    let strips = strips.collect::<Result<Vec<_>, _>>()?;

    let mut encoder = TiffEncoder::new(out)?;
    let mut directory = encoder.image_directory()?;
    let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
    for strip in strips {
        offsets.push(u32::try_from(directory.write_data(strip.as_slice())?)?);
        lengths.push(strip.len() as u32);
    }
    if lengths.iter().map(|&length| length % 2).sum::<u32>() % 2 == 1 {
        // Values and the directory start on even offsets.
        directory.write_data(0_u8)?;
    }
    let photometric = match count {
        1 | 2 => PhotometricInterpretation::BlackIsZero,
        _ => PhotometricInterpretation::RGB,
    };
    let predictor = if pixel.has_predictor() { Predictor::Horizontal } else { Predictor::None };
    directory.write_tag(Tag::ImageWidth, width)?;
    directory.write_tag(Tag::ImageLength, height)?;
    directory.write_tag(Tag::RowsPerStrip, rows as u32)?;
    directory.write_tag(Tag::StripOffsets, offsets.as_slice())?;
    directory.write_tag(Tag::StripByteCounts, lengths.as_slice())?;
    directory.write_tag(Tag::Compression, CompressionMethod::Deflate.to_u16())?;
    directory.write_tag(Tag::Predictor, predictor.to_u16())?;
    directory.write_tag(Tag::PhotometricInterpretation, photometric.to_u16())?;
    directory.write_tag(Tag::SamplesPerPixel, count as u16)?;
    directory.write_tag(Tag::BitsPerSample, &[8 * pixel.sample_bytes() as u16; 4][..count])?;
    directory.write_tag(Tag::SampleFormat, &[pixel.format().to_u16(); 4][..count])?;
    if pixel.samples.has_alpha() {
        // Without this tag, readers take the alpha for premultiplied or for no alpha at all.
        let alpha = match file.says_premultiplied() {
            true => ExtraSamples::AssociatedAlpha,
            false => ExtraSamples::UnassociatedAlpha,
        };
        directory.write_tag(Tag::ExtraSamples, alpha.to_u16())?;
    }
    if let Some(profile) = carried::icc_profile(file) {
        directory.write_tag(Tag::IccProfile, profile)?;
    }
    if let Some(packet) = xmp::packet(file.texture) {
        directory.write_tag(Tag::from_u16_exhaustive(tag::XMP), packet.as_bytes())?;
    }
    let mut tags = exif::tags_of(&file.texture.metadata, file.size());
    if file.texture.metadata.physical_size.is_none() {
        tags.extend(exif::resolution_tags(exif::NO_UNIT, [1.0; 2]));
    }
    tags.extend(geo::tags_of(file.texture));
    let no_data = file.texture.metadata.no_data;
    tags.extend(no_data.map(|value| (tag::GDAL_NODATA, TagValue::Text(pixel.text(value)))));
    for (number, value) in tags {
        let tag = Tag::from_u16_exhaustive(number);
        match value {
            TagValue::Text(text) => directory.write_tag(tag, Utf8(text)),
            TagValue::Shorts(all) => directory.write_tag(tag, all.as_slice()),
            TagValue::Doubles(all) => directory.write_tag(tag, all.as_slice()),
            TagValue::Fractions(parts) => directory.write_tag(tag, Fractions(parts)),
        }?;
    }
    directory.finish()
}

/// The crate's own text refuses all but ASCII, though readers take UTF-8, as in "© 2020".
struct Utf8(String);

impl TiffValue for Utf8 {
    const BYTE_LEN: u8 = 1;
    const FIELD_TYPE: Type = Type::ASCII;

    fn count(&self) -> usize {
        self.0.len() + 1
    }

    fn data(&self) -> Cow<'_, [u8]> {
        [self.0.as_bytes(), &[0]].concat().into()
    }
}

struct Fractions(Vec<[u32; 2]>);

impl TiffValue for Fractions {
    const BYTE_LEN: u8 = 8;
    const FIELD_TYPE: Type = Type::RATIONAL;

    fn count(&self) -> usize {
        self.0.len()
    }

    fn data(&self) -> Cow<'_, [u8]> {
        bytemuck::cast_slice(&self.0).into()
    }
}
