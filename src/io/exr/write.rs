//! Writes EXR as luminance or RGB, with or without alpha.

use std::io::{Seek, Write};

use exr::prelude::{Encoding, Image, IntoSample, SpecificChannels, Vec2, WritableImage};

use super::attributes;
use crate::error::Result;
use crate::io::output::OutputFile;
use crate::io::samples::Samples;
use crate::texture::Texels;

pub(in crate::io) fn write(file: &OutputFile, out: &mut (impl Write + Seek)) -> Result<()> {
    let written = match &*file.level(0)? {
        Texels::F16(rgba) => encode(file, rgba.as_chunks().0, out),
        Texels::F32(rgba) => encode(file, rgba.as_chunks().0, out),
        other => return Err(file.encoder_error(other.depth())),
    };
    written.map_err(|error| match error {
        exr::error::Error::Io(error) => file.io_error(error),
        other => file.encoder_error(other),
    })
}

fn encode<T: IntoSample>(
    file: &OutputFile,
    texels: &[[T; 4]],
    out: impl Write + Seek,
) -> exr::error::UnitResult {
    let size = Vec2(file.texture.width() as usize, file.texture.height() as usize);
    let rgba = |at: Vec2<usize>| <(T, T, T, T)>::from(texels[at.flat_index_for_size(size)]);
    // ZIP in scan lines is what every reader takes.
    let encoding = Encoding::SMALL_LOSSLESS;
    macro_rules! write_with {
        ($channels:expr) => {{
            let mut image = Image::from_encoded_channels(size, encoding, $channels);
            attributes::write(file, &mut image.attributes, &mut image.layer_data.attributes);
            image.write().to_buffered(out)
        }};
    }
    let grey = || SpecificChannels::build().with_channel::<T>("Y");
    match Samples::of(file) {
        Samples::Rgba => write_with!(SpecificChannels::rgba(rgba)),
        Samples::Grey => write_with!(grey().with_pixel_fn(|at| (rgba(at).0,))),
        Samples::GreyAlpha => {
            write_with!(grey().with_channel::<T>("A").with_pixel_fn(|at| (rgba(at).0, rgba(at).3)))
        }
        _ => write_with!(SpecificChannels::rgb(|at| (rgba(at).0, rgba(at).1, rgba(at).2))),
    }
}
