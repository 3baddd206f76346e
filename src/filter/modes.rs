//! The settings of a sampler that are chosen by name.

use crate::names::named_enum;

named_enum! {
    /// What a lookup finds outside the texture.
    pub enum Wrap: "wrap mode" {
        /// The texture tiles.
        Repeat = "repeat",
        /// The texture tiles, every other tile flipped.
        Mirror = "mirror",
        /// The edge texels run on.
        Clamp = "clamp",
        /// One flipped copy, then its edge texels run on.
        MirrorClamp = "mirror-clamp",
        /// The border colour.
        Border = "border",
    }
}

impl Wrap {
    /// The texel that `index` stands for on a side of `size`; `None` for the border.
    pub(crate) fn apply(self, index: i64, size: u32) -> Option<u32> {
        let size = i64::from(size);
        if (0..size).contains(&index) {
            return Some(index as u32);
        }
        let reflect = |i: i64| if i < 0 { -1 - i } else { i };
        let wrapped = match self {
            Self::Repeat => index.rem_euclid(size),
            Self::Mirror => size - 1 - reflect(index.rem_euclid(2 * size) - size),
            Self::Clamp => index.clamp(0, size - 1),
            Self::MirrorClamp => reflect(index).min(size - 1),
            Self::Border => return None,
        };
        Some(wrapped as u32)
    }
}

named_enum! {
    /// The filter that takes over where a texel is larger than a pixel.
    pub enum MagFilter: "magnification filter" {
        /// Square texels.
        Nearest = "nearest",
        /// Linear interpolation.
        Bilinear = "bilinear",
        /// Catmull-Rom.
        Bicubic = "bicubic",
        /// Pixel art: square texels whose edges are one pixel soft, so that they do not crawl.
        Pixel = "pixel",
    }
}

named_enum! {
    /// The radial kernel of [`Filter::EwaSharp`](super::Filter::EwaSharp).
    #[derive(Default)]
    pub enum Kernel: "kernel" {
        /// The Keys cubic that blurs least without halos under EWA.
        #[default]
        Robidoux = "robidoux",
        /// The Mitchell-Netravali cubic.
        Mitchell = "mitchell",
        /// Three lobes of jinc, windowed by jinc.
        Lanczos = "lanczos",
        /// A warp's default: Robidoux's from finer levels, kept within the range of the nearest
        /// texels so that it leaves no halo. It enlarges with Catmull-Rom. Only the engine has it, and not the shader files.
        Bounded = "bounded",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrap_modes_follow_the_vulkan_formulas() {
        let run = |wrap: Wrap| (-4..5).map(|i| wrap.apply(i, 3).unwrap_or(9)).collect::<Vec<_>>();
        assert_eq!(run(Wrap::Repeat), [2, 0, 1, 2, 0, 1, 2, 0, 1]);
        assert_eq!(run(Wrap::Mirror), [2, 2, 1, 0, 0, 1, 2, 2, 1]);
        assert_eq!(run(Wrap::Clamp), [0, 0, 0, 0, 0, 1, 2, 2, 2]);
        assert_eq!(run(Wrap::MirrorClamp), [2, 2, 1, 0, 0, 1, 2, 2, 2]);
        assert_eq!(run(Wrap::Border), [9, 9, 9, 9, 0, 1, 2, 9, 9]);
    }
}
