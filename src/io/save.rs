//! Saving: settles what a file can keep of a texture, warns of the rest, and picks the writer.

use std::borrow::Cow;
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use glam::Vec4;

use super::atomic::{check_writable, write_atomic};
use super::convert::{Conversion, HALF_MAX, count_where};
use super::format::{Container, DdsHeader, Format};
use super::{dds, exr, ktx2, png, raster, tiff};
use crate::color::{ColorSpace, Kind};
use crate::error::{Error, Result};
use crate::texture::{Depth, Shape, Texels, Texture};

/// How a texture is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SaveOptions {
    format: Option<Format>,
    zstd: bool,
    dds_header: DdsHeader,
}

impl SaveOptions {
    /// The texel format. By default it is the one nearest the texture's depth.
    pub fn with_format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Compresses each level of a KTX2 file with Zstandard.
    pub fn with_zstd(self, zstd: bool) -> Self {
        Self { zstd, ..self }
    }

    /// Forces one of the two headers of a DDS file.
    pub fn with_dds_header(self, dds_header: DdsHeader) -> Self {
        Self { dds_header, ..self }
    }

    /// The kind of file that `path` asks for, if it can take these options.
    pub(crate) fn container(&self, path: &Path) -> Result<Container> {
        let container = Container::from_extension(path)?;
        let title = container.title();
        if self.zstd && container != Container::Ktx2 {
            return Err(Error::Invalid(format!(
                "a {title} file cannot hold zstd compression; write .ktx2, or drop --zstd"
            )));
        }
        if self.dds_header != DdsHeader::Auto && container != Container::Dds {
            return Err(Error::Invalid(format!(
                "a {title} file has no DDS header; write .dds, or drop --dds-header"
            )));
        }
        if let Some(format) = self.format.filter(|format| !container.formats().contains(format)) {
            let choices: Vec<_> = container.formats().iter().map(|format| format.name()).collect();
            return Err(Error::Invalid(format!(
                "a {title} file cannot hold {format}; write .ktx2 or .dds, or choose from {}",
                choices.join(", ")
            )));
        }
        Ok(container)
    }

    /// The texel format that a texture of `depth` gets in the file `path`.
    pub(crate) fn format_for(&self, path: &Path, depth: Depth) -> Result<Format> {
        Ok(self.format.unwrap_or(self.container(path)?.format_for(depth)))
    }
}

/// Saves a texture in the format that the extension names, at the texture's depth where the
/// format allows.
///
/// Colour is linearised on its way from integers to floats, and sRGB-encoded on the way back.
/// Data and normals are never converted. Only KTX2 and DDS hold more than one image or level.
pub fn save(texture: &Texture, path: impl AsRef<Path>) -> Result<()> {
    save_with(texture, path, &SaveOptions::default())
}

/// Like [`save`], with a chosen texel format or compression.
pub fn save_with(texture: &Texture, path: impl AsRef<Path>, options: &SaveOptions) -> Result<()> {
    let target = Target::new(texture, path.as_ref(), options)?;
    write_atomic(target.path, |out| target.write(out))?;
    target.warn_of_losses();
    Ok(())
}

/// Refuses an unknown extension or an unwritable place before any work is done.
pub(crate) fn check_output(path: &Path) -> Result<()> {
    Container::from_extension(path)?;
    check_writable(path)
}

/// A texture, and the way it goes into one file.
pub(super) struct Target<'a> {
    pub texture: &'a Texture,
    pub path: &'a Path,
    pub container: Container,
    pub format: Format,
    pub zstd: bool,
    pub dds_header: DdsHeader,
    /// The colour space of the values in the file.
    pub color_space: ColorSpace,
    pub opaque: bool,
    /// False for a smaller level saved alone: colour under its transparent texels is only filler.
    pub is_base: bool,
}

impl<'a> Target<'a> {
    pub fn new(texture: &'a Texture, path: &'a Path, options: &SaveOptions) -> Result<Self> {
        let container = options.container(path)?;
        let layout = texture.layout();
        if !container.holds_textures() && layout.image_count(0) > 1 {
            return Err(Error::Invalid(format!(
                "{} holds one image, not a texture of {layout}; write .ktx2 or .dds",
                path.display()
            )));
        }
        let format = options.format_for(path, texture.depth())?;
        if format.is_block_compressed() && layout.shape() == Shape::D1 {
            return Err(Error::Invalid(format!(
                "a 1D texture cannot be block-compressed as {format}; use rgba8, or --layout 2d"
            )));
        }
        let color_space = match (texture.depth().is_float(), format.depth().is_float()) {
            _ if texture.kind() != Kind::Color => ColorSpace::Linear,
            (false, true) => ColorSpace::Linear,
            (true, false) if !container.holds_textures() => ColorSpace::Srgb,
            (true, false) if format.depth() == Depth::U8 && format.channels() == 4 => {
                ColorSpace::Srgb
            }
            _ => texture.color_space(),
        };
        let opaque = texture.levels().iter().all(Texels::is_opaque);
        let (SaveOptions { zstd, dds_header, .. }, is_base) = (*options, true);
        Ok(Self {
            texture,
            path,
            container,
            format,
            zstd,
            dds_header,
            color_space,
            opaque,
            is_base,
        })
    }

    pub fn write(&self, out: &mut BufWriter<File>) -> Result<()> {
        match self.container {
            Container::Png => png::write(self, out),
            Container::Exr => exr::write(self, out),
            Container::Tiff => tiff::write(self, out),
            Container::Ktx2 => ktx2::write(self, out),
            Container::Dds => dds::write(self, out),
            _ => raster::write(self, out),
        }
    }

    /// A level with the file's depth, transfer function and kind of alpha.
    pub fn level(&self, level: u32) -> Result<Cow<'a, Texels>> {
        let is_color = self.texture.kind() == Kind::Color;
        let conversion = Conversion {
            depth: self.format.depth(),
            transfer: Some(self.color_space).filter(|&space| space != self.texture.color_space()),
            premultiply: self.container == Container::Exr && is_color && !self.opaque,
            keep_glow: self.is_base && self.texture.depth().is_float(),
        };
        conversion.apply(&self.texture.levels()[level as usize])
    }

    /// The channels that the file keeps. A picture file leaves out an alpha that says nothing.
    pub fn channels(&self) -> usize {
        let drops_alpha =
            !self.container.holds_alpha() || self.opaque && !self.container.holds_textures();
        self.format.channels().min(if drops_alpha { 3 } else { 4 })
    }

    /// The texture's profile, if it is still true of the values in the file.
    pub fn icc_profile(&self) -> Option<&'a [u8]> {
        let holds = self.container.holds_icc_profile() && self.channels() >= 3;
        let unchanged = self.color_space == self.texture.color_space();
        // Grey and CMYK files load as RGB, which their profiles do not describe.
        let is_rgb = |profile: &&[u8]| !matches!(profile.get(16..20), Some(b"GRAY" | b"CMYK"));
        self.texture.icc_profile().filter(|profile| holds && unchanged && is_rgb(profile))
    }

    pub fn io_error(&self, error: std::io::Error) -> Error {
        Error::io("write", self.path, error)
    }

    pub fn encoder_error(&self, cause: impl std::fmt::Display) -> Error {
        let title = self.container.title();
        Error::file(
            self.path,
            format!("cannot be written as {title} ({cause}); try another format"),
        )
    }

    /// Whether the file needs a tag, since colour in integers is otherwise taken for sRGB.
    pub fn holds_linear_integer_color(&self) -> bool {
        let is_linear_color =
            self.texture.kind() == Kind::Color && self.color_space == ColorSpace::Linear;
        is_linear_color && !self.format.depth().is_float()
    }

    /// Whether a GPU will decode the file's sRGB when it samples it.
    fn has_srgb_format(&self) -> bool {
        let is_ktx2 = self.container == Container::Ktx2;
        matches!(self.format, Format::Rgba8 | Format::Bc1 | Format::Bc3 | Format::Bc7)
            || is_ktx2 && matches!(self.format, Format::R8 | Format::Rg8)
    }

    pub fn warn_of_losses(&self) {
        let Self { texture, format, .. } = *self;
        let (name, title) = (self.path.display(), self.container.title());
        if !self.container.holds_textures() && texture.level_count() > 1 {
            log::warn!("{name} holds level 0 only; write .ktx2 or .dds to keep every level");
        }
        if !self.opaque && self.channels() < 4 {
            let holder = if format.channels() < 4 { format.name() } else { title };
            log::warn!("{name}: {holder} has no alpha, so transparency is dropped");
        }
        let count = |test: fn(Vec4) -> bool| count_where(&texture.levels()[0], test);
        if format == Format::Bc1 && count(|value| value.w > 0.0 && value.w < 1.0) > 0 {
            log::warn!("{name}: bc1 rounds alpha to 0 or 1; bc3 and bc7 keep it");
        }
        let is_srgb = self.color_space == ColorSpace::Srgb;
        if self.container.holds_textures() && is_srgb && !self.has_srgb_format() {
            log::warn!(
                "{name}: a GPU reads {format} as linear, and these values are sRGB; \
                 use --format rgba16f for colour, or --kind data"
            );
        }
        if self.dds_header == DdsHeader::Legacy && self.holds_linear_integer_color() {
            log::warn!("{name}: the legacy header cannot say that this colour is linear; dx10 can");
        }
        if texture.depth() == Depth::F32 && format == Format::Rgba16f {
            let clamped = count(|value| value.abs().max_element() > HALF_MAX);
            if clamped > 0 {
                log::warn!(
                    "{name}: {clamped} texel(s) overflow half floats and are clamped to 65504; \
                     rgba32f keeps them"
                );
            }
        } else if texture.depth().is_float() && !format.depth().is_float() {
            let clamped =
                count(|value| value.max_element() > 1.002 || value.min_element() < -0.002);
            if clamped > 0 {
                log::warn!(
                    "{name}: {clamped} texel(s) outside 0 to 1 are clamped; a float format keeps them"
                );
            }
        }
    }
}
