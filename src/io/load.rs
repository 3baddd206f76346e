//! Loading: picks the reader, then settles what the stored values mean.

use std::io::Cursor;
use std::path::Path;

use super::format::Container;
use super::source::{Alpha, FileInfo, Opened, Reader, Source, Tag};
use super::{convert, dds, exr, ktx2, png, raster, tiff};
use crate::color::{ColorSpace, Kind};
use crate::error::Result;
use crate::texture::{Texels, Texture};

/// What a file's texels stand for, where the file cannot say or says wrong.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LoadOptions {
    kind: Kind,
    color_space: Option<ColorSpace>,
}

impl LoadOptions {
    /// Colour is the default. Data and normals load exactly as stored, where a colour file
    /// with premultiplied alpha, such as an EXR, is divided by its alpha. Normals in two
    /// channels get their third.
    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Overrides the default: what a KTX2 or DDS file says, else sRGB for integers and linear
    /// for floats.
    pub fn with_color_space(self, color_space: impl Into<Option<ColorSpace>>) -> Self {
        Self { color_space: color_space.into(), ..self }
    }

    pub(crate) fn apply(&self, texture: Texture) -> Texture {
        let color_space = self.color_space.unwrap_or(texture.color_space());
        texture.with_kind(self.kind).with_color_space(color_space)
    }
}

/// Loads a colour texture with all its levels from a PNG, JPEG, TGA, BMP, TIFF, WebP, HDR, EXR,
/// KTX2 or DDS file.
pub fn load(path: impl AsRef<Path>) -> Result<Texture> {
    load_with(path, &LoadOptions::default())
}

/// Like [`load`], for data, normals or another colour space.
pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Texture> {
    let (source, reader) = Source::open(path.as_ref())?;
    read(source, reader, options)
}

/// Loads a colour texture from a file's bytes. `name` stands for it in messages.
pub(crate) fn decode(bytes: &[u8], name: &Path) -> Result<Texture> {
    let (source, reader) = Source::new(name, Box::new(Cursor::new(bytes)))?;
    read(source, reader, &LoadOptions::default())
}

fn read<'a>(source: Source<'a>, reader: Reader<'a>, options: &LoadOptions) -> Result<Texture> {
    let path = source.path;
    let Opened { info, tag, alpha, two_channels, primaries, decode } = open(source, reader)?;
    let mut levels = decode()?;
    let color_space = options.color_space.unwrap_or(info.color_space);
    let name = path.display();

    let bad_texels: usize = levels.iter().map(Texels::non_finite_count).sum();
    if bad_texels > 0 {
        log::warn!(
            "{name}: {bad_texels} texel(s) hold a NaN or an infinity; filters count it as 0"
        );
    }
    if options.kind == Kind::Color {
        match tag {
            Tag::Known(tagged) if tagged != color_space => log::warn!(
                "{name} is tagged {tagged} but is read as {color_space}; \
                 --color-space {tagged} follows the tag"
            ),
            Tag::Other(curve) => {
                log::warn!("{name} is tagged {curve} but is read as {color_space}")
            }
            _ => {}
        }
        if let Some(primaries) = primaries {
            log::warn!("{name} has {primaries} primaries; its values are kept, but not that tag");
        }
        if matches!(alpha, Alpha::Premultiplied | Alpha::PremultipliedInLinearLight) {
            let srgb = alpha == Alpha::PremultipliedInLinearLight;
            levels = convert::unpremultiply(levels, srgb, path)?;
        }
    }
    if alpha == Alpha::Unused {
        levels = convert::map_levels(levels, None, |value| value.with_w(1.0))?;
    }
    if two_channels && options.kind == Kind::Normal {
        levels = convert::map_levels(levels, None, convert::complete_normal)?;
    }
    let mut texture = Texture::new(info.layout, levels)?.with_icc_profile(info.icc_profile);
    texture.was_compressed = info.format.to_lowercase().starts_with("bc");
    Ok(texture.with_kind(options.kind).with_color_space(color_space))
}

/// Describes a file without decoding its texels.
pub fn describe(path: impl AsRef<Path>) -> Result<FileInfo> {
    let (source, reader) = Source::open(path.as_ref())?;
    Ok(open(source, reader)?.info)
}

fn open<'a>(source: Source<'a>, reader: Reader<'a>) -> Result<Opened<'a>> {
    match source.container {
        Container::Png => png::open(source, reader),
        Container::Exr => exr::open(source, reader),
        Container::Tiff => tiff::open(source, reader),
        Container::Ktx2 => ktx2::open(source, reader),
        Container::Dds => dds::open(source, reader),
        _ => raster::open(source, reader),
    }
}
