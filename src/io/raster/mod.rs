//! JPEG, TGA, BMP, WebP and Radiance HDR. The `image` crate decodes and encodes their pixels;
//! what it overlooks or refuses in their headers is handled here.

mod bmp;
pub(super) mod jpeg;
pub(super) mod jpeg_pixels;
mod pixels;
mod radiance;
mod tga;
mod webp;

use std::io::Write;

use image::codecs::tga::TgaEncoder;

use super::format::Container;
use super::input::{InputFile, Reader};
use super::opened::OpenedFile;
use super::output::OutputFile;
use crate::error::Result;

pub(super) fn open<'a>(
    file: InputFile<'a>,
    container: Container,
    reader: Reader<'a>,
) -> Result<OpenedFile<'a>> {
    match container {
        Container::Jpeg => jpeg::open(file, reader),
        Container::Tga => tga::open(file, reader),
        Container::Bmp => bmp::open(file, reader),
        Container::WebP => webp::open(file, reader),
        _ => radiance::open(file, reader),
    }
}

pub(super) fn write(file: &OutputFile, out: &mut impl Write) -> Result<()> {
    match file.container {
        Container::Jpeg => jpeg::write(file, out),
        Container::Tga => pixels::encode(file, TgaEncoder::new(out)),
        Container::Bmp => bmp::write(file, out),
        Container::WebP => webp::write(file, out),
        _ => radiance::write(file, out),
    }
}
