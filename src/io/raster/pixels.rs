//! The way to and from the `image` crate's decoders and encoders.

use std::error::Error as _;

use image::{ColorType, ImageDecoder, ImageEncoder, ImageError, ImageResult};

use crate::error::{Error, Result};
use crate::io::convert::decode_as_rgba;
use crate::io::format::Container;
use crate::io::input::InputFile;
use crate::io::opened::{FileInfo, OpenedFile, plain_format};
use crate::io::orientation::Orientation;
use crate::io::output::OutputFile;
use crate::io::samples::Samples;
use crate::io::{carried, directory, exif, xmp};
use crate::texture::metadata::Metadata;
use crate::texture::{Depth, Layout};

/// What a format's own module found in the header.
#[derive(Default)]
pub(super) struct HeaderFacts {
    pub metadata: Metadata,
    /// `None` leaves it to the EXIF block.
    pub orientation: Option<Orientation>,
    /// The most pixels that one byte of the format can stand for, if there is such a bound.
    pub most_pixels_per_byte: Option<u64>,
}

pub(super) fn open<'a>(
    file: InputFile<'a>,
    decoder: ImageResult<impl ImageDecoder + 'a>,
    facts: HeaderFacts,
) -> Result<OpenedFile<'a>> {
    let mut decoder = decoder.map_err(|error| refusal(file, error))?;
    let (width, height) = decoder.dimensions();
    let stored = file.layout(Layout::d2(width, height))?;
    let count = stored.texel_count(0);
    file.require_length(facts.most_pixels_per_byte.map_or(0, |most| count / most))?;
    let color = decoder.color_type();
    let channels = usize::from(color.channel_count());
    let depth = match color.bytes_per_pixel() / color.channel_count() {
        1 => Depth::U8,
        2 => Depth::U16,
        _ => Depth::F32,
    };
    let mut metadata = Metadata { is_grey: channels < 3, ..facts.metadata };
    let block = decoder.exif_metadata().ok().flatten();
    let from_exif = exif::read_block(block.as_deref(), [width, height], &mut metadata);
    let orientation = facts.orientation.unwrap_or(from_exif);
    xmp::read(&decoder.xmp_metadata().ok().flatten().unwrap_or_default(), &mut metadata);
    let mut info =
        FileInfo::new(file, orientation.layout(stored)?, depth, plain_format(channels, depth));
    info.icc_profile = decoder.icc_profile().ok().flatten();
    let opened = OpenedFile::new(info, move || {
        let read =
            |bytes: &mut [u8]| decoder.read_image(bytes).map_err(|error| refusal(file, error));
        let texels = decode_as_rgba(depth, count as usize, channels, read)?;
        Ok(orientation.texels(texels, stored)?.into())
    });
    Ok(OpenedFile { metadata: orientation.metadata(metadata), ..opened })
}

fn refusal(file: InputFile, error: ImageError) -> Error {
    match error {
        ImageError::Unsupported(what) => file.refuse(format!("{what}; save it as PNG or EXR")),
        ImageError::Limits(what) => file.refuse(format!("{what}; make it smaller, or split it")),
        ImageError::IoError(_) => file.damaged("truncated: it ends too early"),
        // Its own words for these only add the format's name.
        ImageError::Decoding(error) => file.damaged(error.source().unwrap_or(&error)),
        other => file.damaged(other),
    }
}

pub(super) fn encode(file: &OutputFile, mut encoder: impl ImageEncoder) -> Result<()> {
    let texels = file.level(0)?;
    let (depth, samples) = (texels.depth(), Samples::of(file));
    let color = match (depth, samples) {
        (Depth::U8, Samples::Grey) => ColorType::L8,
        (Depth::U8, Samples::Rgba) => ColorType::Rgba8,
        (Depth::U8, _) => ColorType::Rgb8,
        _ => ColorType::Rgb32F,
    };
    let mut packed = Vec::new();
    if samples != Samples::Rgba {
        samples.pack(texels.bytes(), depth, &mut packed);
    }
    let bytes = if samples == Samples::Rgba { texels.bytes() } else { &packed };
    if let Some(profile) = carried::icc_profile(file) {
        encoder.set_icc_profile(profile.to_vec()).map_err(|error| file.encoder_error(error))?;
    }
    let tags = exif::tags_of(&file.texture.metadata, file.size());
    if matches!(file.container, Container::Jpeg | Container::WebP) && !tags.is_empty() {
        encoder
            .set_exif_metadata(directory::encode(tags))
            .map_err(|error| file.encoder_error(error))?;
    }
    let [width, height] = file.size();
    encoder.write_image(bytes, width, height, color.into()).map_err(|error| match error {
        ImageError::IoError(error) => file.io_error(error),
        other => file.encoder_error(other),
    })
}
