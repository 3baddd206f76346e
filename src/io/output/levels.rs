//! The texels and the bytes of each level, as the plan of a file asks for them.

use std::borrow::Cow;

use super::OutputFile;
use crate::color::{ColorSpace, Kind};
use crate::error::Result;
use crate::io::convert::Conversion;
use crate::io::format::{Container, Format};
use crate::io::{blocks, pack};
use crate::texture::Texels;
use crate::texture::stored::TexelFormat;

/// The bytes of one level, borrowed where they are already there.
pub(in crate::io) enum LevelBytes<'a> {
    Rgba(Cow<'a, Texels>),
    Packed(Cow<'a, [u8]>),
}

impl LevelBytes<'_> {
    pub fn as_slice(&self) -> &[u8] {
        match self {
            Self::Rgba(texels) => texels.bytes(),
            Self::Packed(bytes) => bytes,
        }
    }
}

impl<'a> OutputFile<'a> {
    /// A level with the file's depth, transfer function, kind of alpha and orientation.
    pub fn level(&self, level: u32) -> Result<Cow<'a, Texels>> {
        let texture = self.texture;
        let is_straight = texture.kind() == Kind::Color && !texture.is_premultiplied();
        let conversion = Conversion {
            depth: self.format.depth(),
            transfer: Some(self.color_space).filter(|&space| space != texture.color_space()),
            premultiply: (self.container == Container::Exr && is_straight || self.premultiplies)
                && !self.opaque,
            is_srgb: self.color_space == ColorSpace::Srgb && self.container != Container::Exr,
            keep_emission: (self.is_level_zero || texture.metadata.emits_on_every_level)
                && texture.depth().is_float(),
            pack_normals: self.packs_normals,
        };
        let mut texels = conversion.apply(&texture.levels()[level as usize])?;
        if self.flips.contains(&true) {
            texels.to_mut().flip(texture.layout().level_size(level), self.flips);
        }
        Ok(texels)
    }

    /// A level as KTX2 and DDS store it, image after image.
    pub fn level_bytes(&self, level: u32) -> Result<LevelBytes<'a>> {
        if let Some(kept) = self.kept.filter(|kept| level < kept.levels) {
            return Ok(LevelBytes::Packed(Cow::Borrowed(&kept.blocks.levels[level as usize])));
        }
        let texels = self.level(level)?;
        let [width, height, _] = self.texture.layout().level_size(level);
        let packed = match self.texel_format() {
            TexelFormat::Blocks(format) => {
                blocks::encode(format, &texels, [width, height], self.alpha_use())
            }
            TexelFormat::Fields(fields) => Ok(pack::into_fields(fields, &texels)),
            format if format == Format::exact(texels.depth()).into() => {
                return Ok(LevelBytes::Rgba(texels));
            }
            TexelFormat::Dds(format) => pack::through_dds(format, &texels, width),
        };
        Ok(LevelBytes::Packed(Cow::Owned(packed.map_err(|cause| self.encoder_error(cause))?)))
    }
}
