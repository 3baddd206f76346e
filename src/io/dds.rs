//! DDS, with the legacy or the DX10 header.

use std::io::Write;

use dds::Format as Dds;
use dds::header::{
    AlphaMode, Caps, Dx10Header, DxgiFormat, Header, ParseOptions, ResourceDimension,
};

use super::format::{DdsHeader, Format};
use super::save::Target;
use super::source::{Alpha, Opened, Reader, Source, Tag, unsupported_compression};
use super::surface::{Encoded, Stored, dds_format, image_size};
use crate::color::ColorSpace;
use crate::error::{Error, Result};
use crate::texture::{Layout, Shape, Texels};

pub(super) fn open<'a>(source: Source<'a>, mut reader: Reader<'a>) -> Result<Opened<'a>> {
    // Permissive parsing mends the slips of old writers. Without the file's length it does not
    // guess at the level count, which would hide a truncated file.
    let options = ParseOptions::new_permissive(None);
    let header = Header::read(&mut reader, &options).map_err(|error| source.damaged(error))?;
    let stored = Stored::Dds(format(source, &header)?);
    let layout = layout(source, &header)?;
    let level_count = source.level_count(layout, header.mipmap_count().get())?;
    let texel_bytes: u64 = (0..level_count).map(|level| stored.level_length(layout, level)).sum();
    source.require_length((Header::MAGIC.len() + header.byte_len()) as u64 + texel_bytes)?;

    let tag = match header.dx10() {
        Some(_) if header.is_srgb() => Tag::Known(ColorSpace::Srgb),
        Some(dx10) if !format!("{:?}", dx10.dxgi_format).contains("TYPELESS") => {
            Tag::Known(ColorSpace::Linear)
        }
        _ => Tag::None,
    };
    let alpha = match header.alpha_mode() {
        AlphaMode::Premultiplied if header.is_srgb() => Alpha::PremultipliedInLinearLight,
        AlphaMode::Premultiplied => Alpha::Premultiplied,
        AlphaMode::Opaque => Alpha::Unused,
        _ => Alpha::Straight,
    };
    let opened = Opened::of_texture(source, layout, level_count, stored, tag, move || {
        let allocate = |level| Texels::zeroed(stored.depth(), layout.texel_count(level) as usize);
        let mut levels = (0..level_count).map(allocate).collect::<Result<Vec<_>>>()?;
        for (level, image) in file_order(layout, level_count) {
            let place = (&mut levels[level as usize], image);
            stored.read_image(source, &mut reader, image_size(layout, level), place)?;
        }
        Ok(levels)
    });
    Ok(Opened { alpha, ..opened })
}

fn format(source: Source, header: &Header) -> Result<Dds> {
    let format = Dds::from_header(header).map_err(|error| {
        let cause = error.to_string();
        source.refuse(format!("{}; convert it to RGBA or BC1 to BC7", cause.trim_end_matches('.')))
    })?;
    match format {
        // The loader divides by alpha, and only for colour.
        Dds::BC2_UNORM_PREMULTIPLIED_ALPHA => Ok(Dds::BC2_UNORM),
        Dds::BC3_UNORM_PREMULTIPLIED_ALPHA => Ok(Dds::BC3_UNORM),
        _ if format!("{format:?}").starts_with("ASTC") => {
            Err(source.refuse(unsupported_compression("ASTC")))
        }
        _ => Ok(format),
    }
}

fn layout(source: Source, header: &Header) -> Result<Layout> {
    let (width, height) = (header.width(), header.height());
    // Some writers count a lone image as an array of none.
    let layers = header.array_size().max(1);
    let dimension = header.dx10().map(|dx10| dx10.resource_dimension);
    if header.is_cube_map() {
        let faces = header.dx9().and_then(|dx9| dx9.cube_map_faces()).map_or(6, |set| set.count());
        return source.cube([width, height], faces, layers);
    }
    source.layout(if header.is_volume() {
        Layout::d3(width, height, header.depth().unwrap_or(1))
    } else if layers > 1 {
        Layout::array(width, height, layers)
    } else if dimension == Some(ResourceDimension::Texture1D) {
        Layout::d1(width)
    } else {
        Layout::d2(width, height)
    })
}

/// Each level and image in the file's order: a whole chain for each layer or face, but a
/// volume's slices together on each level.
fn file_order(layout: Layout, levels: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..layout.layers() * layout.faces()).flat_map(move |chain| {
        (0..levels).flat_map(move |level| {
            (0..layout.level_size(level)[2]).map(move |slice| (level, chain + slice))
        })
    })
}

pub(super) fn write(target: &Target, out: &mut impl Write) -> Result<()> {
    let (layout, level_count) = (target.texture.layout(), target.texture.level_count());
    let linear = DxgiFormat::try_from(dds_format(target.format))
        .map_err(|()| target.encoder_error(target.format))?;
    let format = if target.color_space == ColorSpace::Srgb { linear.to_srgb() } else { linear };
    let [width, height, depth] = layout.size();
    let header = match layout.shape() {
        Shape::D1 => Dx10Header::new_image(width, 1, format)
            .with_resource_dimension(ResourceDimension::Texture1D),
        Shape::D3 => Dx10Header::new_volume(width, height, depth, format),
        Shape::Cube => Dx10Header::new_cube_map(width, height, format),
        _ => Dx10Header::new_image(width, height, format).with_array_size(layout.layers()),
    };
    // Direct3D's older loaders refuse any other alpha mode, and read this one as straight.
    let header = choose_header(target, header.with_alpha_mode(AlphaMode::Unknown))?;
    let mut raw = header.with_mipmap_count(level_count).to_raw();
    if matches!(layout.shape(), Shape::Cube | Shape::D3) {
        raw.caps |= Caps::COMPLEX;
    }

    let encode = |level| Encoded::new(target, level);
    let levels = (0..level_count).map(encode).collect::<Result<Vec<_>>>()?;
    let mut write = || {
        out.write_all(&Header::MAGIC)?;
        raw.write(out)?;
        file_order(layout, level_count).try_for_each(|(level, image)| {
            let bytes = levels[level as usize].bytes();
            let length = bytes.len() / layout.image_count(level) as usize;
            out.write_all(&bytes[image as usize * length..][..length])
        })
    };
    write().map_err(|error| target.io_error(error))
}

fn choose_header(target: &Target, dx10: Dx10Header) -> Result<Header> {
    let (layout, format) = (target.texture.layout(), target.format);
    let keeps_shape = !matches!(layout.shape(), Shape::D1 | Shape::Array);
    let is_dxt =
        matches!(format, Format::Bc1 | Format::Bc3) && !target.holds_linear_integer_color();
    match (target.dds_header, dx10.to_dx9().filter(|_| keeps_shape)) {
        (DdsHeader::Auto, Some(legacy)) if is_dxt => Ok(Header::Dx9(legacy)),
        (DdsHeader::Legacy, Some(legacy)) => Ok(Header::Dx9(legacy)),
        (DdsHeader::Legacy, None) => Err(Error::Invalid(format!(
            "the legacy DDS header cannot hold {layout} as {format}; use --dds-header dx10"
        ))),
        _ => Ok(Header::Dx10(dx10)),
    }
}
