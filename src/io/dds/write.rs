//! Writes DDS.

use std::io::Write;

use dds::Format as Dds;
use dds::header::{AlphaMode, Caps, Dx9Header, Dx10Header, DxgiFormat, Header, ResourceDimension};

use super::order::file_order;
use crate::color::ColorSpace;
use crate::error::{Error, Result};
use crate::io::output::OutputFile;
use crate::io::vulkan::{direct3d_format, legacy_dds_format};
use crate::texture::Shape;
use crate::texture::stored::TexelFormat;

pub(in crate::io) fn write(file: &OutputFile, out: &mut impl Write) -> Result<()> {
    let (layout, level_count) = (file.texture.layout(), file.texture.level_count());
    let mut raw = choose_header(file)?.with_mipmap_count(level_count).to_raw();
    if matches!(layout.shape(), Shape::Cube | Shape::D3) {
        raw.caps |= Caps::COMPLEX;
    }
    if let Some(kind) = file.texture.kind_to_record() {
        super::kind::record(kind, &mut raw);
    }
    let levels =
        (0..level_count).map(|level| file.level_bytes(level)).collect::<Result<Vec<_>>>()?;
    let mut write = || {
        out.write_all(&Header::MAGIC)?;
        raw.write(out)?;
        file_order(layout, level_count).try_for_each(|(level, image)| {
            let bytes = levels[level as usize].as_slice();
            let length = bytes.len() / layout.image_count(level) as usize;
            let bytes = &bytes[image as usize * length..][..length];
            if stored_format(file) == file.texel_format() {
                return out.write_all(bytes);
            }
            bytes.as_chunks().0.chunks(1 << 14).try_for_each(|run| {
                let swapped: Vec<_> = run.iter().map(|&[r, g, b, a]| [b, g, r, a]).collect();
                out.write_all(swapped.as_flattened())
            })
        })
    };
    write().map_err(|error| file.io_error(error))
}

/// Under the legacy header, 8-bit RGBA is stored blue first, the one order that all readers know.
fn stored_format(file: &OutputFile) -> TexelFormat {
    match file.texel_format() {
        TexelFormat::Dds(Dds::R8G8B8A8_UNORM) if file.has_legacy_header => {
            TexelFormat::Dds(Dds::B8G8R8A8_UNORM)
        }
        format => format,
    }
}

/// The header for the texture's shape and size.
fn dx10_header(file: &OutputFile, format: DxgiFormat) -> Dx10Header {
    let layout = file.texture.layout();
    let [width, height, depth] = layout.size();
    let header = match layout.shape() {
        Shape::D1 => Dx10Header::new_image(width, 1, format)
            .with_resource_dimension(ResourceDimension::Texture1D),
        Shape::D3 => Dx10Header::new_volume(width, height, depth, format),
        Shape::Cube => Dx10Header::new_cube_map(width, height, format),
        _ => Dx10Header::new_image(width, height, format).with_array_size(layout.layers()),
    };
    // Direct3D's older loaders refuse any other alpha mode, and read this one as straight.
    header.with_alpha_mode(AlphaMode::Unknown)
}

fn choose_header(file: &OutputFile) -> Result<Header> {
    let (layout, name) = (file.texture.layout(), file.texel_format().name());
    let format = direct3d_format(file.texel_format()).ok_or_else(|| file.encoder_error(&name))?;
    if file.has_legacy_header {
        let keeps_shape = !matches!(layout.shape(), Shape::D1 | Shape::Array);
        let shaped = dx10_header(file, DxgiFormat::R8G8B8A8_UNORM).to_dx9().filter(|_| keeps_shape);
        return match (shaped, legacy_dds_format(stored_format(file))) {
            (Some(shaped), Some(pixel_format)) => Ok(Dx9Header { pixel_format, ..shaped }.into()),
            _ => Err(Error::Invalid(format!(
                "the legacy DDS header cannot hold {layout} as {name}; use the dx10 header"
            ))),
        };
    }
    let linear = DxgiFormat::try_from(format).map_err(|()| file.encoder_error(&name))?;
    let is_srgb = file.color_space == ColorSpace::Srgb;
    let header = dx10_header(file, if is_srgb { linear.to_srgb() } else { linear });
    Ok(match file.is_premultiplied() {
        true => header.with_alpha_mode(AlphaMode::Premultiplied).into(),
        false => header.into(),
    })
}
