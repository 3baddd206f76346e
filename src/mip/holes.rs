//! Keeps the holes in a map of measurements out of its smaller levels' data.

use super::cpu;
use super::kernel::MipKernel;
use super::options::MipOptions;
use crate::error::Result;
use crate::texture::Texture;
use crate::texture::holes::Holes;

/// What a texture had before its holes were filled.
pub(super) struct SetAside {
    original: Texture,
    mask: Texture,
    marker: f32,
}

impl SetAside {
    /// Fills the holes of `texture`, so that it can be filtered. `None` if it has none.
    pub fn by_filling(texture: &mut Texture) -> Result<Option<Self>> {
        Ok(Holes::of(texture)?.map(|Holes { filled, mask, marker }| Self {
            original: std::mem::replace(texture, filled),
            mask,
            marker,
        }))
    }

    /// Puts the first `kept` levels back. On the others, a texel is a hole if most of its area is.
    pub fn restore(self, chain: &mut Texture, kept: usize) -> Result<()> {
        let Self { mut original, mut mask, marker } = self;
        let by_area = MipOptions::default().kernel(MipKernel::Box);
        if kept == 0 {
            mask = cpu::resized(&mask, chain.layout(), &by_area)?;
        }
        let smaller = cpu::make_levels(&mask, &by_area)?;
        let masks = mask.levels().iter().chain(&smaller);
        for (level, mask) in chain.levels_mut().iter_mut().zip(masks).skip(kept) {
            Holes::mark(level, mask, marker)?;
        }
        chain.levels_mut()[..kept].swap_with_slice(&mut original.levels_mut()[..kept]);
        Ok(())
    }
}
