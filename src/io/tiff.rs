//! Reads TIFF. Half floats, float grey and associated alpha need more than `image` offers.

use std::io::Seek;

use image::metadata::Orientation;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::convert::decode_as_rgba;
use super::raster::{self, Upright};
use super::source::{Alpha, Opened, Reader, Source, plain_format};
use crate::error::{Error, Result};
use crate::texture::{Depth, Layout};

pub(super) fn open<'a>(source: Source<'a>, mut reader: Reader<'a>) -> Result<Opened<'a>> {
    let refusal = move |error| match error {
        TiffError::UnsupportedError(what) => {
            source.refuse(format!("{what}; save it as RGB or RGBA"))
        }
        other => source.damaged(other),
    };
    let mut header = Decoder::new(&mut reader).map_err(refusal)?;
    let (width, height) = header.dimensions().map_err(refusal)?;
    let layout = source.layout(Layout::d2(width, height))?;
    let color = header.colortype().map_err(refusal)?;
    let icc_profile = header.get_tag_u8_vec(Tag::IccProfile).ok();
    let mut number = |tag| header.find_tag_unsigned_vec::<u8>(tag).ok()??.first().copied();
    let alpha = match number(Tag::ExtraSamples) {
        Some(1) => Alpha::Premultiplied,
        _ => Alpha::Straight,
    };
    let upright = Upright::new(layout, number(Tag::Orientation).and_then(Orientation::from_exif));
    let is_float = number(Tag::SampleFormat) == Some(3);
    let is_unsigned = matches!(number(Tag::SampleFormat), None | Some(1));
    let in_planes = number(Tag::PlanarConfiguration) == Some(2);
    reader.rewind().map_err(|error| Error::io("read", source.path, error))?;

    let (channels, bits) = match color {
        ColorType::Gray(bits) => (1, bits),
        ColorType::GrayA(bits) | ColorType::Multiband { bit_depth: bits, num_samples: 2 } => {
            (2, bits)
        }
        ColorType::RGB(bits) if !in_planes => (3, bits),
        ColorType::RGBA(bits) if !in_planes => (4, bits),
        _ => (0, 0),
    };
    let depth = match bits {
        8 if is_unsigned => Depth::U8,
        16 if is_unsigned => Depth::U16,
        16 if is_float => Depth::F16,
        32 if is_float => Depth::F32,
        // CMYK, planes and single bits; it refuses the rest by name.
        _ => return Ok(Opened { alpha, ..raster::open(source, reader)? }),
    };
    if in_planes && channels > 1 {
        return Err(source.refuse("grey and alpha in separate planes; save it interleaved"));
    }
    let mut info = source.info(upright.layout()?, depth, plain_format(channels, depth));
    info.icc_profile = icc_profile;
    let opened = Opened::new(info, move || {
        let mut limits = Limits::default();
        // One strip may be the whole picture.
        limits.intermediate_buffer_size = source.length as usize;
        let mut decoder = Decoder::new(reader).map_err(refusal)?.with_limits(limits);
        let read = |bytes: &mut [u8]| decoder.read_image_bytes(bytes).map_err(refusal);
        let texels = decode_as_rgba(depth, layout.texel_count(0) as usize, channels, read)?;
        Ok(vec![upright.apply(texels)?])
    });
    Ok(Opened { alpha, ..opened })
}
