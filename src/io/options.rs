//! The choices that a caller makes in loading and saving.

use std::path::Path;

use super::blocks::can_encode;
use super::format::{Container, DdsHeader, Format};
use super::kind::Clues;
use crate::color::{ColorSpace, Kind};
use crate::error::{Error, Result};
use crate::texture::{KindReason, Texture};

/// What a file's texels stand for, where the file cannot say or says wrong.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LoadOptions {
    kind: Option<Kind>,
    finds_kind: bool,
    target_format: Option<Format>,
    /// Whether colour loads as data, whose values nothing changes. Its kind then has no reason.
    pub(crate) keeps_color_as_stored: bool,
    pub(super) color_space: Option<ColorSpace>,
    /// Whether the premultiplied colour of a KTX2 or DDS file loads as it is stored.
    pub(crate) keeps_premultiplied: bool,
    pub(super) ignores_color_tags: bool,
}

impl LoadOptions {
    /// Colour is the default. Data and normals load exactly as stored, where a colour file
    /// with premultiplied alpha, such as an EXR, is divided by its alpha. Normals in two
    /// channels get their third, and normals in a signed format are packed as `(n + 1) / 2`.
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Finds the kind, unless [`Self::kind`] gives it: from what a file of texfilter's recorded,
    /// the file's name, [`Self::target_format`], or texels that are plainly normals. A photograph
    /// stays colour whatever its name. [`Texture::kind_reason`] says which decided.
    ///
    /// ```no_run
    /// use texfilter::{Kind, KindReason, io};
    ///
    /// let map = io::load_with("brick_nor_gl_4k.png", &io::LoadOptions::default().auto_kind())?;
    /// assert_eq!((map.kind(), map.kind_reason()), (Kind::Normal, KindReason::Name));
    /// # Ok::<(), texfilter::Error>(())
    /// ```
    pub fn auto_kind(self) -> Self {
        Self { finds_kind: true, ..self }
    }

    /// The format that a GPU is to get the texture in. For [`Self::auto_kind`], one or two
    /// channels mean data or normals.
    pub fn target_format(self, format: impl Into<Option<Format>>) -> Self {
        Self { target_format: format.into(), ..self }
    }

    /// The kind that a texture is loaded as.
    pub(super) fn choose_kind(&self, clues: Clues) -> (Kind, KindReason) {
        let found = match self.kind {
            // Where nothing is to be found, asking for colour overrules nothing.
            Some(Kind::Color) if !self.finds_kind => (Kind::Color, KindReason::Default),
            Some(kind) => (kind, KindReason::Given),
            None if self.finds_kind => clues.kind(self.target_format),
            None => (Kind::Color, KindReason::Default),
        };
        match found {
            (Kind::Color, _) if self.keeps_color_as_stored => (Kind::Data, KindReason::Default),
            _ => found,
        }
    }

    /// Overrides the curve that the file names. With none named, integers are sRGB and floats
    /// are linear.
    pub fn color_space(self, color_space: impl Into<Option<ColorSpace>>) -> Self {
        Self { color_space: color_space.into(), ..self }
    }

    /// Passes over a picture's profile, gamma and primaries, as glTF asks. A KTX file's count.
    pub(crate) fn ignoring_color_tags(self) -> Self {
        Self { ignores_color_tags: true, ..self }
    }

    pub(crate) fn apply(&self, texture: Texture) -> Texture {
        let color_space = self.color_space.unwrap_or(texture.color_space());
        let (kind, reason) = self.choose_kind(Clues {
            name: Path::new(""),
            metadata: &texture.metadata,
            texels: &texture.levels()[0],
            width: texture.width(),
            has_two_channels: false,
        });
        let mut texture = texture.with_kind(kind).with_color_space(color_space);
        texture.metadata.kind_reason = reason;
        texture
    }
}

/// How a texture is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SaveOptions {
    pub(super) format: Option<Format>,
    pub(super) zstd: Option<bool>,
    pub(super) quality: Option<u8>,
    pub(super) dds_header: DdsHeader,
    pub(super) straight_alpha: bool,
}

impl SaveOptions {
    /// The texel format. By default a texture from a KTX or DDS file keeps that file's format, and
    /// its compressed blocks as far as it is unchanged; a warning says why, if it cannot. Any other
    /// gets the format nearest its depth.
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Compresses each level of a KTX2 file with Zstandard. By default that is done for new UASTC,
    /// and where a supercompressed input keeps its format. ETC1S has a compression of its own.
    pub fn zstd(self, zstd: bool) -> Self {
        Self { zstd: Some(zstd), ..self }
    }

    /// The quality of a JPEG file, from 1 to 100. The default is 95.
    pub fn quality(self, quality: impl Into<Option<u8>>) -> Self {
        Self { quality: quality.into(), ..self }
    }

    /// Forces one of the two headers of a DDS file.
    pub fn dds_header(self, dds_header: DdsHeader) -> Self {
        Self { dds_header, ..self }
    }

    /// Stores straight alpha for a texture that was divided by its alpha on loading. By default
    /// it is multiplied again, if it came from a KTX2 or DDS file and goes to one.
    pub fn straight_alpha(self, straight_alpha: bool) -> Self {
        Self { straight_alpha, ..self }
    }

    /// Whether a premultiplied input stays so in this kind of file.
    pub(crate) fn keeps_premultiplied(&self, container: Container) -> bool {
        container.holds_textures() && !self.straight_alpha && self.dds_header != DdsHeader::Legacy
    }

    /// The kind of file that `path` asks for, if it can take these options.
    pub(crate) fn container(&self, path: &Path) -> Result<Container> {
        let container = Container::from_extension(path)?;
        self.check(container).map(|()| container)
    }

    pub(super) fn check(&self, container: Container) -> Result<()> {
        let title = container.title();
        if self.zstd == Some(true) && container != Container::Ktx2 {
            return Err(Error::Invalid(format!(
                "a {title} file cannot hold zstd compression; write .ktx2, or turn zstd off"
            )));
        }
        match self.quality {
            Some(_) if container != Container::Jpeg => {
                return Err(Error::Invalid(format!(
                    "a {title} file has no JPEG quality; write .jpg, or drop the quality"
                )));
            }
            Some(quality @ (0 | 101..)) => {
                return Err(Error::Invalid(format!("{quality} is no JPEG quality; give 1 to 100")));
            }
            _ => {}
        }
        if self.dds_header != DdsHeader::Auto && container != Container::Dds {
            return Err(Error::Invalid(format!(
                "a {title} file has no DDS header; write .dds, or leave the header on auto"
            )));
        }
        if let Some(format) = self.format.filter(|format| !container.formats().contains(format)) {
            let choices: Vec<_> = container.formats().iter().map(|format| format.name()).collect();
            let or_dds = if Container::Dds.formats().contains(&format) { " or .dds" } else { "" };
            return Err(Error::Invalid(format!(
                "a {title} file cannot hold {format}; write .ktx2{or_dds}, or choose from {}",
                choices.join(", ")
            )));
        }
        let lacks_encoder = |format: &Format| format.blocks().is_some_and(|it| !can_encode(it));
        if let Some(format) = self.format.filter(lacks_encoder) {
            return Err(Error::Invalid(format!(
                "this build cannot encode {format}; build texfilter with its feature `basis`"
            )));
        }
        Ok(())
    }

    /// Whether the texture is block-compressed in the file `path`, unless a change forbids it.
    #[cfg(feature = "cli")]
    pub(crate) fn stores_blocks(&self, texture: &Texture, path: &Path) -> Result<bool> {
        use crate::texture::stored::TexelFormat::Blocks;
        let stored = texture.metadata.stored.map(|stored| stored.format);
        let inherits = matches!(stored, Some(Blocks(blocks)) if can_encode(blocks));
        Ok(self.container(path)?.holds_textures()
            && self.format.map_or(inherits, Format::is_block_compressed))
    }

    /// The texel format that a texture of `depth` gets in the file `path`, blocks aside.
    #[cfg(feature = "cli")]
    pub(crate) fn format_for(&self, path: &Path, depth: crate::texture::Depth) -> Result<Format> {
        Ok(self.format.unwrap_or(self.container(path)?.format_for(depth)))
    }
}
