//! What a filter is asked.

use glam::{BVec3, Vec3};

use crate::texture::Shape;

/// A coordinate with its derivatives along a pixel's x and y, in UV per pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lookup {
    pub(crate) coord: Vec3,
    pub(crate) ddx: Vec3,
    pub(crate) ddy: Vec3,
}

impl Lookup {
    /// A lookup in a 2D texture. A 1D texture reads the first component of each.
    pub fn new(uv: [f32; 2], ddx: [f32; 2], ddy: [f32; 2]) -> Self {
        let [coord, ddx, ddy] = [uv, ddx, ddy].map(|[x, y]| Vec3::new(x, y, 0.0));
        Self { coord, ddx, ddy }
    }

    /// A lookup in a volume by UVW, or in a cube by direction.
    pub fn new_3d(coord: [f32; 3], ddx: [f32; 3], ddy: [f32; 3]) -> Self {
        Self { coord: coord.into(), ddx: ddx.into(), ddy: ddy.into() }
    }

    /// The same lookup in one layer of an array.
    pub fn layer(self, layer: u32) -> Self {
        Self { coord: self.coord.with_z(layer as f32), ..self }
    }

    /// Without the components that a texture of this shape does not read.
    pub(crate) fn on(self, shape: Shape) -> Self {
        let moves = BVec3::new(true, shape != Shape::D1, matches!(shape, Shape::D3 | Shape::Cube));
        let lies = moves | BVec3::new(false, false, shape == Shape::Array);
        let [ddx, ddy] = [self.ddx, self.ddy].map(|d| Vec3::select(moves, d, Vec3::ZERO));
        Self { coord: Vec3::select(lies, self.coord, Vec3::new(0.0, 0.5, 0.0)), ddx, ddy }
    }
}
