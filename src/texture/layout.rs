//! A texture's shape and size, and the limits on them.

use crate::error::{Error, Result};
use crate::names::named_enum;

/// The longest side of a 1D, 2D, array or cube texture, and of any output.
pub(crate) const MAX_SIDE: u32 = 16_384;
/// The longest side of a 3D texture.
pub(crate) const MAX_VOLUME_SIDE: u32 = 2048;
pub(crate) const MAX_LAYERS: u32 = 2048;
/// The most texels on level 0, over all layers, faces and slices.
pub(crate) const MAX_TEXELS: u64 = 1 << 28;

named_enum! {
    /// How a texture is addressed.
    pub enum Shape: "shape" {
        /// One row.
        D1 = "1d",
        /// One image.
        D2 = "2d",
        /// Layers of equal size.
        Array = "array",
        /// A volume.
        D3 = "3d",
        /// Six square faces, in the order +X -X +Y -Y +Z -Z.
        Cube = "cube",
    }
}

/// A shape with its size. Making one checks the limits, so make it before allocating texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    shape: Shape,
    size: [u32; 3],
    layers: u32,
}

impl Layout {
    /// A row of `width` texels.
    pub fn d1(width: u32) -> Result<Self> {
        Self::checked(Shape::D1, [width, 1, 1], 1)
    }

    /// One image.
    pub fn d2(width: u32, height: u32) -> Result<Self> {
        Self::checked(Shape::D2, [width, height, 1], 1)
    }

    /// `layers` images of one size.
    pub fn array(width: u32, height: u32, layers: u32) -> Result<Self> {
        Self::checked(Shape::Array, [width, height, 1], layers)
    }

    /// A volume of `depth` slices.
    pub fn d3(width: u32, height: u32, depth: u32) -> Result<Self> {
        Self::checked(Shape::D3, [width, height, depth], 1)
    }

    /// Six faces of `side` by `side` texels.
    pub fn cube(side: u32) -> Result<Self> {
        Self::checked(Shape::Cube, [side, side, 1], 1)
    }

    fn checked(shape: Shape, size: [u32; 3], layers: u32) -> Result<Self> {
        let layout = Self { shape, size, layers };
        if size.contains(&0) || layers == 0 {
            return Err(Error::Invalid(format!("the size {layout} is empty; use 1 or more")));
        }
        let max_side = if shape == Shape::D3 { MAX_VOLUME_SIDE } else { MAX_SIDE };
        let limit = if size.iter().any(|&side| side > max_side) {
            format!("{max_side} texels a side")
        } else if layers > MAX_LAYERS {
            format!("{MAX_LAYERS} layers")
        } else if layout.texel_count(0) > MAX_TEXELS {
            format!("{MAX_TEXELS} texels in all")
        } else {
            return Ok(layout);
        };
        Err(Error::Limit(format!(
            "the size {layout} is past the limit of {limit}; make it smaller, or split it"
        )))
    }

    /// How the texture is addressed.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Width, height and depth of level 0.
    pub fn size(&self) -> [u32; 3] {
        self.size
    }

    /// An array's layers; 1 for any other shape.
    pub fn layers(&self) -> u32 {
        self.layers
    }

    /// 6 for a cube, else 1.
    pub fn faces(&self) -> u32 {
        if self.shape == Shape::Cube { 6 } else { 1 }
    }

    /// Width, height and depth of a level: each side halved, rounded down, and at least 1.
    pub fn level_size(&self, level: u32) -> [u32; 3] {
        self.size.map(|side| side.checked_shr(level).unwrap_or(0).max(1))
    }

    /// The number of levels in a chain that ends at one texel.
    pub fn full_level_count(&self) -> u32 {
        self.size.iter().fold(1, |count, side| count.max(side.ilog2() + 1))
    }

    /// The 2D images that a level holds: its layers, faces or slices.
    pub fn image_count(&self, level: u32) -> u32 {
        self.layers * self.faces() * self.level_size(level)[2]
    }

    /// The texels that a level holds, over all its images.
    pub fn texel_count(&self, level: u32) -> u64 {
        let [width, height, _] = self.level_size(level);
        u64::from(width) * u64::from(height) * u64::from(self.image_count(level))
    }
}

impl std::fmt::Display for Layout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [width, height, depth] = self.size;
        match self.shape {
            Shape::D1 => write!(f, "{width} (1D)"),
            Shape::D2 => write!(f, "{width}x{height}"),
            Shape::Array => write!(f, "{width}x{height} with {} layers", self.layers),
            Shape::D3 => write!(f, "{width}x{height}x{depth}"),
            Shape::Cube => write!(f, "{width}x{height} with 6 faces"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_side_of_one_does_not_end_the_chain() {
        let count = |w, h| Layout::d2(w, h).unwrap().full_level_count();
        assert_eq!([count(1, 8), count(8, 1), count(1, 1)], [4, 4, 1]);
    }

    #[test]
    fn refusals_name_the_limit() {
        let message = |layout: Result<Layout>| layout.unwrap_err().to_string();
        assert!(message(Layout::d2(u32::MAX, 4)).contains("16384 texels a side"));
        assert!(message(Layout::d3(4, 4, 4096)).contains("2048 texels a side"));
        assert!(message(Layout::array(4, 4, u32::MAX)).contains("2048 layers"));
        assert!(message(Layout::cube(16_384)).contains("268435456 texels"));
        assert!(message(Layout::d2(0, 4)).contains("empty"));
    }
}
