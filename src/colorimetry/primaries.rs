//! Colour primaries, and the matrix that takes them to BT.709.

use glam::{DMat3, DVec3, Mat3};

use super::from_rows;

/// The CIE 1931 x and y of red, green, blue and white.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Primaries(pub [[f32; 2]; 4]);

impl Primaries {
    pub const D65: [f32; 2] = [0.3127, 0.329];
    pub const BT709: Self = Self([[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], Self::D65]);
    pub const CIE_XYZ: Self = Self([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0 / 3.0; 2]]);

    /// Whether the two are equal, but for the rounding of a file's numbers.
    pub fn matches(self, other: Self) -> bool {
        let mut pairs = self.0.as_flattened().iter().zip(other.0.as_flattened());
        pairs.all(|(a, b)| (a - b).abs() < 0.002)
    }

    /// Whether white is a mix of some of each primary.
    pub(super) fn is_sound(self) -> bool {
        let shares = self.shares_of_white();
        self.0[3][1] > 0.0 && shares.is_finite() && shares.min_element() > 1e-3
    }

    /// White stays white, by Bradford's adaptation.
    pub(super) fn to_bt709(self) -> Mat3 {
        let white = |primaries: Self| {
            let [x, y, z] = primaries.white().as_vec3().into();
            moxcms::Xyz::new(x, y, z)
        };
        let adaptation = match self.matches(Self::CIE_XYZ) {
            // XYZ values are absolute, and the white that names them is only a convention.
            true => DMat3::IDENTITY,
            false => from_rows(moxcms::adaption_matrix_d(white(self), white(Self::BT709))),
        };
        (Self::BT709.to_xyz().inverse() * adaptation * self.to_xyz()).as_mat3()
    }

    fn xyz(self, index: usize) -> DVec3 {
        let [x, y] = self.0[index].map(f64::from);
        DVec3::new(x, y, 1.0 - x - y)
    }

    /// At a luminance of 1.
    fn white(self) -> DVec3 {
        self.xyz(3) / self.xyz(3).y
    }

    fn unscaled(self) -> DMat3 {
        DMat3::from_cols(self.xyz(0), self.xyz(1), self.xyz(2))
    }

    fn shares_of_white(self) -> DVec3 {
        self.unscaled().inverse() * self.white()
    }

    fn to_xyz(self) -> DMat3 {
        self.unscaled() * DMat3::from_diagonal(self.shares_of_white())
    }
}
