//! Decodes a JPEG's pixels with `zune-jpeg`. The `image` crate's way to it makes up what a cut
//! file lacks, and turns CMYK into RGB without its profile.

use glam::{Vec3, Vec4};
use image::error::DecodingError;
use image::{ColorType, ImageDecoder, ImageError, ImageFormat, ImageResult};
use rayon::prelude::*;
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::colorimetry::icc::Inks;

pub(super) struct Decoder {
    jpeg: JpegDecoder<ZCursor<Vec<u8>>>,
    size: [u32; 2],
    /// What the crate decodes to.
    output: ColorSpace,
}

impl Decoder {
    /// `stream` ends with its end marker.
    pub fn new(mut stream: Vec<u8>) -> ImageResult<Self> {
        guard_end(&mut stream);
        // Sound files have litter between their headers, so only the pixels are read strictly.
        let options = DecoderOptions::default().set_strict_mode(false);
        let options = options.set_max_width(usize::MAX).set_max_height(usize::MAX);
        let mut jpeg = JpegDecoder::new_with_options(ZCursor::new(stream), options);
        jpeg.decode_headers().map_err(failure)?;
        let info = jpeg.info().ok_or_else(|| failure(DecodeErrors::ExhaustedData))?;
        let output = match (info.components, jpeg.input_colorspace()) {
            (1, _) => ColorSpace::Luma,
            (4, Some(inks @ (ColorSpace::CMYK | ColorSpace::YCCK))) => inks,
            _ => ColorSpace::RGB,
        };
        jpeg.set_options(options.set_strict_mode(true).jpeg_set_out_colorspace(output));
        Ok(Self { jpeg, size: [info.width, info.height].map(u32::from), output })
    }

    fn read_inks(mut self, rgb: &mut [u8]) -> ImageResult<()> {
        const RUN: usize = 1024;
        let stored = self.jpeg.decode().map_err(cut_short)?;
        let (inks, is_ycck) =
            (Inks::new(self.jpeg.icc_profile().as_deref()), self.output == ColorSpace::YCCK);
        let ink = |pixel: &[u8; 4]| match Vec4::from(pixel.map(f32::from)) / 255.0 {
            stored if is_ycck => from_ycbcr(stored.truncate()).extend(1.0 - stored.w),
            // Adobe stores what the ink leaves, and every other writer follows it.
            stored => 1.0 - stored,
        };
        rgb.par_chunks_mut(3 * RUN).zip(stored.par_chunks(4 * RUN)).for_each(|(rgb, stored)| {
            let mut values: Vec<_> = stored.as_chunks().0.iter().map(ink).collect();
            inks.to_srgb(&mut values);
            for (out, value) in rgb.as_chunks_mut().0.iter_mut().zip(values) {
                *out = (value.truncate() * 255.0 + 0.5).to_array().map(|code| code as u8);
            }
        });
        Ok(())
    }
}

/// Puts a run of ones before the end marker. No Huffman code is all ones, so a decoder that needs
/// more than the stream holds fails on them, where at the marker it would go on with zeros.
pub(in crate::io) fn guard_end(stream: &mut Vec<u8>) {
    if stream.ends_with(&[0xff, 0xd9]) {
        let fill = stream.iter().rev().skip(1).take_while(|&&byte| byte == 0xff).count();
        stream.truncate(stream.len() - 1 - fill);
        stream.extend([0xff, 0].repeat(16));
        stream.extend([0xff, 0xd9]);
    }
}

fn from_ycbcr(stored: Vec3) -> Vec3 {
    let [luma, cb, cr] = (stored - Vec3::new(0.0, 128.0, 128.0) / 255.0).into();
    let chroma = Vec3::new(1.402 * cr, -0.344_136 * cb - 0.714_136 * cr, 1.772 * cb);
    (luma + chroma).clamp(Vec3::ZERO, Vec3::ONE)
}

fn failure(error: DecodeErrors) -> ImageError {
    ImageError::Decoding(DecodingError::new(ImageFormat::Jpeg.into(), error.to_string()))
}

fn cut_short(_: DecodeErrors) -> ImageError {
    let cause = "truncated or corrupt: part of its picture cannot be decoded";
    ImageError::Decoding(DecodingError::new(ImageFormat::Jpeg.into(), cause))
}

impl ImageDecoder for Decoder {
    fn dimensions(&self) -> (u32, u32) {
        self.size.into()
    }

    fn color_type(&self) -> ColorType {
        if self.output == ColorSpace::Luma { ColorType::L8 } else { ColorType::Rgb8 }
    }

    fn icc_profile(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.jpeg.icc_profile())
    }

    fn exif_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.jpeg.exif().cloned())
    }

    fn xmp_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.jpeg.xmp().cloned())
    }

    fn read_image(mut self, pixels: &mut [u8]) -> ImageResult<()> {
        match self.output {
            ColorSpace::CMYK | ColorSpace::YCCK => self.read_inks(pixels),
            _ => self.jpeg.decode_into(pixels).map_err(cut_short),
        }
    }

    fn read_image_boxed(self: Box<Self>, pixels: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(pixels)
    }
}
