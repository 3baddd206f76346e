//! Which of an input's compressed blocks need no second encoding.

use crate::io::blocks;
use crate::io::format::Format;
use crate::texture::blocks::{BlockFormat, CompressedLevels};
use crate::texture::{Shape, Texture};

/// The compressed blocks that go from the input into the file untouched.
#[derive(Clone, Copy)]
pub(in crate::io) struct KeptBlocks<'a> {
    pub blocks: &'a CompressedLevels,
    /// How many levels, from level 0 on.
    pub levels: u32,
}

impl<'a> KeptBlocks<'a> {
    /// The input's blocks, if level 0 is unchanged, the output `fits` them, and any other levels
    /// can be encoded to match.
    pub(super) fn find(
        texture: &'a Texture,
        wanted: Option<Format>,
        flips: [bool; 3],
        fits: impl Fn(&CompressedLevels) -> bool,
    ) -> Option<Self> {
        let blocks = texture.metadata.compressed.as_deref()?;
        let encoder = Format::encoder_of(blocks.format);
        let is_wanted = wanted.is_none_or(|format| Some(format) == encoder);
        let same_way_up = !texture.is_bottom_row_first() && flips == texture.metadata.file_flips;
        if !is_wanted || !same_way_up || texture.layout().shape() == Shape::D1 || !fits(blocks) {
            return None;
        }
        let levels = blocks.unchanged_levels(texture.layout(), texture.levels());
        let is_usable = match blocks.format {
            // Its global data describes every image of every level.
            BlockFormat::Etc1s => {
                levels == texture.level_count() && levels as usize == blocks.levels.len()
            }
            _ if levels == texture.level_count() => true,
            _ => blocks::can_encode(blocks.format) && blocks.swizzle.is_none(),
        };
        (levels > 0 && is_usable).then_some(Self { blocks, levels })
    }
}
