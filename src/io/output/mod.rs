//! The plan for one output file: which format it gets, and what its values mean.

mod dds_header;
mod kept_blocks;
mod levels;

pub(super) use levels::LevelBytes;

use std::path::Path;

use super::blocks;
use super::format::{Container, DdsHeader, Format};
use super::inherit::{self, FormatNames};
use super::options::SaveOptions;
use crate::color::{ColorSpace, Kind};
use crate::error::{Error, Result};
use crate::texture::blocks::{BlockFormat, CompressedLevels};
use crate::texture::stored::{StoredForm, TexelFormat};
use crate::texture::{Depth, Shape, Texels, Texture};
use kept_blocks::KeptBlocks;

/// A texture, and the way it goes into one file.
pub(super) struct OutputFile<'a> {
    pub texture: &'a Texture,
    pub path: &'a Path,
    pub container: Container,
    /// The format of the levels that are not copied from `kept`, or the nearest to `inherited`.
    pub format: Format,
    /// The input's format, where the file has it too. The error says why it cannot.
    pub inherited: Option<Result<TexelFormat, &'static str>>,
    /// Whether straight colour is multiplied by alpha again, as its input was.
    pub premultiplies: bool,
    /// Whether the caller chose straight alpha, so that it is no loss.
    pub wants_straight_alpha: bool,
    /// Whether the caller chose the texel format.
    pub has_chosen_format: bool,
    pub has_legacy_header: bool,
    pub kept: Option<KeptBlocks<'a>>,
    pub zstd: bool,
    pub quality: Option<u8>,
    pub dds_header: DdsHeader,
    /// The colour space of the values in the file.
    pub color_space: ColorSpace,
    pub opaque: bool,
    /// Whether vectors must be packed into 0..1, since the format has no negative values.
    pub packs_normals: bool,
    /// The axes along which the file runs against the texture in memory.
    pub flips: [bool; 3],
    /// False for a smaller level saved alone: colour under its transparent texels is only filler.
    pub is_level_zero: bool,
}

impl<'a> OutputFile<'a> {
    pub fn new(
        texture: &'a Texture,
        path: &'a Path,
        container: Container,
        options: &SaveOptions,
    ) -> Result<Self> {
        options.check(container)?;
        let flips = restored_flips(texture, container);
        let fits = |blocks: &CompressedLevels| match container {
            _ if blocks.premultiplied && !options.keeps_premultiplied(container) => false,
            Container::Ktx2 => true,
            Container::Dds => blocks::direct3d_reads_alike(blocks),
            _ => false,
        };
        let kept = KeptBlocks::find(texture, options.format, flips, fits);
        let mut file = Self { flips, ..Self::plan(texture, path, container, options, kept)? };
        file.premultiplies = file.stored_form().is_some_and(|stored| stored.is_premultiplied)
            && texture.kind() == Kind::Color
            && !texture.is_premultiplied()
            && options.keeps_premultiplied(container);
        if options.format.is_none() && kept.is_none() {
            file.inherit_format();
        }
        file.linearise_unless_a_gpu_does();
        file.zstd = options.zstd.unwrap_or(file.is_supercompressed_by_default());
        file.has_legacy_header = file.takes_legacy_header(file.texel_format());
        Ok(file)
    }

    /// How the input was stored, if this kind of file can be asked to follow it.
    pub fn stored_form(&self) -> Option<StoredForm> {
        self.texture.metadata.stored.filter(|_| self.container.holds_textures())
    }

    fn inherit_format(&mut self) {
        let Some(stored) = self.stored_form().filter(|it| it.depth == self.texture.depth()) else {
            return;
        };
        if stored.format == self.format.into() && !stored.is_mixed {
            return;
        }
        let names = FormatNames::of(self.container, self.takes_legacy_header(stored.format));
        let obstacle = inherit::obstacle(self.texture, &stored, names);
        self.inherited = Some(obstacle.map_or(Ok(stored.format), Err));
        if let (None, TexelFormat::Blocks(blocks)) = (obstacle, stored.format) {
            self.format = Format::encoder_of(blocks).unwrap_or(self.format);
        }
    }

    /// A GPU decodes sRGB only in some formats of 8 bits, so the others get linear light. What an
    /// untagged input held in the same format stays, since a GPU read those very numbers from it.
    fn linearise_unless_a_gpu_does(&mut self) {
        let is_untagged = self.stored_form().is_some_and(|it| it.has_legacy_header == Some(true));
        let is_as_input = self.kept.is_some() || is_untagged && !self.has_chosen_format;
        let is_decoded = FormatNames::of(self.container, false).hold_as_srgb(self.texel_format());
        if self.container.holds_textures() && !is_decoded && !is_as_input {
            self.color_space = ColorSpace::Linear;
        }
    }

    fn is_supercompressed_by_default(&self) -> bool {
        match self.stored_form().filter(|_| !self.has_chosen_format) {
            Some(stored) => stored.is_supercompressed,
            None => self.format == Format::Uastc,
        }
    }

    /// For bare levels. Nothing can be said about them, so blocks are kept only if a GPU reads
    /// the texture's own values from them.
    pub fn without_container(texture: &'a Texture, options: &SaveOptions) -> Result<Self> {
        let fits = |blocks: &CompressedLevels| {
            !matches!(blocks.format, BlockFormat::Etc1s | BlockFormat::Uastc)
                && blocks.swizzle.is_none()
                && (!blocks.premultiplied || texture.kind() != Kind::Color)
        };
        let kept = KeptBlocks::find(texture, options.format, [false; 3], fits);
        options.check(Container::Ktx2)?;
        let name = "the encoded texture".as_ref();
        let mut file = Self::plan(texture, name, Container::Ktx2, options, kept)?;
        file.linearise_unless_a_gpu_does();
        Ok(file)
    }

    fn plan(
        texture: &'a Texture,
        path: &'a Path,
        container: Container,
        options: &SaveOptions,
        kept: Option<KeptBlocks<'a>>,
    ) -> Result<Self> {
        let layout = texture.layout();
        if !container.holds_textures() && layout.image_count(0) > 1 {
            return Err(Error::Invalid(format!(
                "{} holds one image, not a texture of {layout}; write .ktx2 or .dds",
                path.display()
            )));
        }
        let like_kept = kept.and_then(|kept| Format::encoder_of(kept.blocks.format));
        let format = options.format.or(like_kept).unwrap_or(container.format_for(texture.depth()));
        if format.is_block_compressed() && layout.shape() == Shape::D1 {
            return Err(Error::Invalid(format!(
                "a 1D texture cannot be block-compressed as {format}; use rgba8, or make it 2D"
            )));
        }
        let color_space = match (texture.depth().is_float(), format.depth().is_float()) {
            _ if texture.kind() != Kind::Color => ColorSpace::Linear,
            (false, true) => ColorSpace::Linear,
            (true, false) if !container.holds_textures() => ColorSpace::Srgb,
            (true, false) if format.depth() == Depth::U8 && format.channels() >= 3 => {
                ColorSpace::Srgb
            }
            _ => texture.color_space(),
        };
        let is_unsigned =
            !format.depth().is_float() || format == Format::Bc6h || container == Container::Hdr;
        let packs_normals = is_unsigned && texture.encoding().signed_normals;
        Ok(Self {
            texture,
            path,
            container,
            format,
            inherited: None,
            premultiplies: false,
            wants_straight_alpha: options.straight_alpha,
            has_chosen_format: options.format.is_some(),
            has_legacy_header: false,
            kept,
            zstd: false,
            quality: options.quality,
            dds_header: options.dds_header,
            color_space,
            opaque: texture.levels().iter().all(Texels::is_opaque),
            packs_normals,
            flips: [false; 3],
            is_level_zero: true,
        })
    }

    /// How a KTX2 or DDS file stores the texels.
    pub fn texel_format(&self) -> TexelFormat {
        let kept = self.kept.map(|kept| TexelFormat::Blocks(kept.blocks.format));
        kept.or(self.inherited.and_then(Result::ok)).unwrap_or(self.format.into())
    }

    /// Whether no level is encoded anew.
    pub fn keeps_every_level(&self) -> bool {
        self.kept.is_some_and(|kept| kept.levels == self.texture.level_count())
    }

    /// Whether the file holds colour times alpha.
    pub fn is_premultiplied(&self) -> bool {
        self.texture.is_premultiplied()
            || self.premultiplies
            || self.stored_form().is_some() && self.texture.holds_premultiplied_values()
            || self.kept.is_some_and(|kept| kept.blocks.premultiplied)
    }

    /// Whether the file holds colour times alpha, and can say so.
    pub fn says_premultiplied(&self) -> bool {
        let has_tag = match self.container {
            Container::Ktx2 | Container::Exr => true,
            Container::Dds => !self.has_legacy_header,
            // Its tag would say that the sRGB codes were multiplied, and not the light.
            Container::Tiff => self.color_space == ColorSpace::Linear,
            _ => false,
        };
        self.is_premultiplied() && has_tag
    }

    pub fn alpha_use(&self) -> blocks::AlphaUse {
        match self.texture.metadata.alpha_cutoff {
            _ if self.texture.kind() != Kind::Color && self.format == Format::Bc1 => {
                blocks::AlphaUse::Dropped
            }
            Some(cutoff) => blocks::AlphaUse::Tested(cutoff),
            None => blocks::AlphaUse::Blended,
        }
    }

    /// The channels that the file keeps. A picture file leaves out an alpha that says nothing.
    pub fn channels(&self) -> usize {
        let drops_alpha = !self.container.holds_alpha()
            || self.opaque && !self.container.holds_textures()
            || self.alpha_use() == blocks::AlphaUse::Dropped;
        self.format.channels().min(if drops_alpha { 3 } else { 4 })
    }

    pub fn chosen_format(&self) -> Option<Format> {
        self.has_chosen_format.then_some(self.format)
    }

    pub fn size(&self) -> [u32; 2] {
        [self.texture.width(), self.texture.height()]
    }

    /// Whether the file needs a tag, since colour in integers is otherwise taken for sRGB.
    pub fn holds_linear_integer_color(&self) -> bool {
        let is_linear_color =
            self.texture.kind() == Kind::Color && self.color_space == ColorSpace::Linear;
        is_linear_color && !self.format.depth().is_float()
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
}

/// A texture from a flipped KTX file is stored that way again, where the output can say so.
/// The faces of a cube have one orientation by definition.
fn restored_flips(texture: &Texture, container: Container) -> [bool; 3] {
    let shape = texture.layout().shape();
    if container != Container::Ktx2 || texture.is_bottom_row_first() || shape == Shape::Cube {
        return [false; 3];
    }
    let [x, y, z] = texture.metadata.file_flips;
    [x, y && shape != Shape::D1, z && shape == Shape::D3]
}
