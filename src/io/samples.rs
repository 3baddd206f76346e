//! The channels that a picture file stores for each pixel.

use super::format::{Container, Format};
use super::output::OutputFile;
use crate::texture::{Depth, Texture};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Samples {
    Grey,
    GreyAlpha,
    /// With a blue of 0, since picture files take two samples for grey and alpha.
    RedGreen,
    Rgb,
    Rgba,
}

impl Samples {
    pub fn of(file: &OutputFile) -> Self {
        match (file.channels(), is_grey(file.texture, file.container, file.chosen_format())) {
            (4, true) => Self::GreyAlpha,
            (1, _) | (_, true) => Self::Grey,
            (2, _) => Self::RedGreen,
            (3, _) => Self::Rgb,
            _ => Self::Rgba,
        }
    }

    pub fn count(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::GreyAlpha => 2,
            Self::RedGreen | Self::Rgb => 3,
            Self::Rgba => 4,
        }
    }

    pub fn has_alpha(self) -> bool {
        matches!(self, Self::GreyAlpha | Self::Rgba)
    }

    /// Replaces `out` with these samples of each RGBA texel.
    pub fn pack(self, rgba: &[u8], depth: Depth, out: &mut Vec<u8>) {
        out.clear();
        out.resize(rgba.len() / 4 * self.count(), 0);
        match depth.texel_bytes() / 4 {
            1 => self.pack_sized::<1>(rgba, out),
            2 => self.pack_sized::<2>(rgba, out),
            _ => self.pack_sized::<4>(rgba, out),
        }
    }

    fn pack_sized<const SIZE: usize>(self, rgba: &[u8], out: &mut [u8]) {
        fn pick<T: Copy, const N: usize>(rgba: &[T], out: &mut [T], f: impl Fn([T; 4]) -> [T; N]) {
            for (out, &texel) in out.as_chunks_mut().0.iter_mut().zip(rgba.as_chunks().0) {
                *out = f(texel);
            }
        }
        let (rgba, out) = (rgba.as_chunks::<SIZE>().0, out.as_chunks_mut::<SIZE>().0);
        match self {
            Self::Grey => pick(rgba, out, |[y, ..]| [y]),
            Self::GreyAlpha => pick(rgba, out, |[y, _, _, a]| [y, a]),
            Self::RedGreen => pick(rgba, out, |[r, g, ..]| [r, g, [0; SIZE]]),
            Self::Rgb => pick(rgba, out, |[r, g, b, _]| [r, g, b]),
            Self::Rgba => out.copy_from_slice(rgba),
        }
    }
}

/// Whether a picture that came as grey is still so, and is written so in this file.
pub(super) fn is_grey(texture: &Texture, container: Container, chosen: Option<Format>) -> bool {
    let level = &texture.levels()[0];
    let holds_grey = || match container {
        Container::Png | Container::Jpeg | Container::Tiff | Container::Exr => true,
        // Few programs read their grey with alpha.
        Container::Tga | Container::Bmp => level.is_opaque(),
        _ => false,
    };
    // An EXR's formats only choose between half and single floats.
    let is_free = chosen.is_none_or(|format| format == Format::R8 || container == Container::Exr);
    texture.metadata.is_grey && is_free && holds_grey() && level.is_grey()
}
