//! A texture's levels as a GPU takes them, without a file around them.

use ash::vk;

use super::conform::conform;
use super::format::{Container, Format};
use super::options::SaveOptions;
use super::output::OutputFile;
use super::{losses, vulkan};
use crate::color::ColorSpace;
use crate::error::Result;
use crate::texture::Texture;

/// The bytes of each level in one texel format, ready to be copied into a GPU's image.
#[derive(Clone, PartialEq)]
pub struct EncodedTexture {
    vulkan_format: vk::Format,
    levels: Vec<Vec<u8>>,
}

impl EncodedTexture {
    /// The format of the image that takes these bytes. It is an sRGB one if they hold sRGB colour.
    pub fn vulkan_format(&self) -> vk::Format {
        self.vulkan_format
    }

    /// The levels, largest first. Each holds its layers, faces or slices one after another, and
    /// each of those its rows of texels or blocks without padding.
    pub fn levels(&self) -> &[Vec<u8>] {
        &self.levels
    }

    /// The levels, without a copy.
    pub fn into_levels(self) -> Vec<Vec<u8>> {
        self.levels
    }
}

impl std::fmt::Debug for EncodedTexture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} level(s) of {:?}", self.levels.len(), self.vulkan_format)
    }
}

/// Converts and compresses a texture as [`save_with`](super::save_with) does for KTX2, and
/// returns its levels.
///
/// With no format, a texture that was loaded from BC, ETC2 or ASTC blocks and is unchanged
/// returns those blocks. Any other gets the format nearest its depth.
///
/// ```
/// use texfilter::io::{self, Format};
///
/// let blocks = io::encode(&texfilter::pattern::builtin("bricks:16")?, Format::Bc7)?;
/// assert_eq!(blocks.vulkan_format(), texfilter::ash::vk::Format::BC7_SRGB_BLOCK);
/// assert_eq!(blocks.levels()[0].len(), 4 * 4 * 16);
/// # Ok::<(), texfilter::Error>(())
/// ```
pub fn encode(texture: &Texture, format: impl Into<Option<Format>>) -> Result<EncodedTexture> {
    let options = SaveOptions::default().format(format);
    let texture = &*conform(texture, "the encoded texture".as_ref(), Container::Ktx2, &options)?;
    let file = OutputFile::without_container(texture, &options)?;
    let vulkan = vulkan::vulkan_format(file.texel_format(), file.color_space == ColorSpace::Srgb);
    let vulkan = vulkan.ok_or_else(|| {
        file.encoder_error("only a KTX2 file holds that; a GPU takes astc_4x4 or bc7")
    })?;
    let level = |level| Ok(file.level_bytes(level)?.as_slice().to_vec());
    let levels = (0..texture.level_count()).map(level).collect::<Result<_>>()?;
    losses::warn_of_values(&file);
    Ok(EncodedTexture { vulkan_format: vk::Format::from_raw(vulkan.value() as i32), levels })
}
