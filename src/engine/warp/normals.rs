//! Turns a normal map's vectors with its picture.

use glam::{Mat2, Vec2, Vec4, Vec4Swizzles};

use crate::color::Encoding;
use crate::mapping::Projection;
use crate::names::named_enum;

named_enum! {
    /// How a normal map's vectors lie on its picture. Red points right.
    #[derive(Default)]
    pub enum NormalAxes: "normal axes" {
        /// Green points to the top row, as in OpenGL, glTF, Blender, Godot and Unity.
        #[default]
        GreenUp = "green-up",
        /// Green points to the bottom row, as in DirectX and Unreal.
        GreenDown = "green-down",
        /// The vectors are in object or world space, and do not turn with the picture.
        Fixed = "fixed",
    }
}

impl NormalAxes {
    /// The same axes, for rows that are stored in the other order.
    pub(super) fn upside_down(self) -> Self {
        match self {
            Self::GreenUp => Self::GreenDown,
            Self::GreenDown => Self::GreenUp,
            Self::Fixed => Self::Fixed,
        }
    }
}

/// Gives each vector the turn or flip that the picture has at its pixel. Slopes keep their size.
pub(super) struct NormalTurn<'a> {
    projection: &'a Projection,
    source_size: Vec2,
    /// Takes red and green to the picture's x and y, and back.
    signs: Vec2,
}

impl<'a> NormalTurn<'a> {
    /// `None` if the vectors stay as they are.
    pub fn new(projection: &'a Projection, source: [u32; 2], axes: NormalAxes) -> Option<Self> {
        let green = match axes {
            NormalAxes::GreenUp => -1.0,
            NormalAxes::GreenDown => 1.0,
            NormalAxes::Fixed => return None,
        };
        let source_size = glam::UVec2::from(source).as_vec2();
        Some(Self { projection, source_size, signs: Vec2::new(1.0, green) })
    }

    /// Takes a stored or a working value, and gives the same.
    pub fn apply(&self, pixel: [u32; 2], value: Vec4, encoding: Encoding) -> Vec4 {
        let Some(steps) = self.projection.steps_on_surface(pixel) else { return value };
        let [x, y] = steps.map(|step| step * self.source_size);
        // The orthogonal factor of the Jacobian's polar decomposition.
        let handedness = x.perp_dot(y).signum();
        let along = x - handedness * y.perp();
        let along = (along / along.abs().max_element()).normalize_or(Vec2::X);
        let to_output = Mat2::from_cols(along, handedness * along.perp()).transpose();
        if to_output == Mat2::IDENTITY {
            return value;
        }
        let zero = if encoding.signed_normals { 0.0 } else { 0.5 };
        let turned = self.signs * (to_output * (self.signs * (value.xy() - zero))) + zero;
        turned.extend(value.z).extend(value.w)
    }
}
