//! What a file says of its colour where that is neither sRGB nor linear BT.709.
//!
//! Loading only records it, so a texture that turns out to be data keeps its numbers.
//! `texture/light.rs` applies it.

mod curve;
pub(crate) mod icc;
mod primaries;

pub(crate) use curve::Curve;
pub(crate) use primaries::Primaries;

use glam::{Mat3, Vec3};

use crate::color::ColorSpace;

/// The way from a texture's stored values to linear BT.709, in the order of the fields.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ColorTag {
    /// A profile of lookup tables, which stands for all the other steps.
    pub tables: Option<icc::Tables>,
    /// It takes the place of the curve that the texture's [`ColorSpace`] names.
    pub curve: Option<Curve>,
    /// What the light was multiplied by before it was stored.
    pub exposure: Option<Vec3>,
    /// `None` stands for that of BT.709 and sRGB.
    pub gamut: Option<Gamut>,
    /// Whether the texture's [`ColorSpace`] is its file's own word, and so how it is shown. One
    /// that was assumed or chosen only says how to filter.
    pub names_color_space: bool,
}

/// Which red, green and blue the channels stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gamut {
    Primaries(Primaries),
    /// A profile's matrix to BT.709. Its primaries are adapted to D50, so no other tag holds them.
    Matrix(Mat3),
}

impl ColorTag {
    /// Whether the values are sRGB or linear BT.709 as they stand.
    pub fn is_plain(&self) -> bool {
        !self.hides_light() && self.gamut.is_none()
    }

    /// Whether the texture's [`ColorSpace`] is not enough to find the light that filters average.
    pub fn hides_light(&self) -> bool {
        self.tables.is_some() || self.curve.is_some() || self.exposure.is_some()
    }

    /// Whether two tags show the same values alike, but for the rounding of a file's numbers.
    pub fn matches(&self, other: &Self) -> bool {
        (&self.tables, &self.curve, self.exposure) == (&other.tables, &other.curve, other.exposure)
            && is_same_gamut(self.to_bt709(), other.to_bt709())
    }

    /// The matrix from the texture's own linear light.
    pub fn to_bt709(&self) -> Mat3 {
        match self.gamut {
            None => Mat3::IDENTITY,
            Some(Gamut::Matrix(matrix)) => matrix,
            Some(Gamut::Primaries(primaries)) => primaries.to_bt709(),
        }
    }

    pub fn primaries(&self) -> Option<Primaries> {
        match self.gamut? {
            Gamut::Primaries(primaries) => Some(primaries),
            Gamut::Matrix(_) => None,
        }
    }

    /// Passes over sRGB's own, and any that span no colours, such as the zeros of some writers.
    pub fn set_primaries(&mut self, primaries: Option<Primaries>) {
        let counts = |it: &Primaries| !it.matches(Primaries::BT709) && it.is_sound();
        self.gamut = primaries.filter(counts).map(Gamut::Primaries);
    }

    /// Records a file's curve, and returns the colour space that its texture has.
    pub fn set_curve(&mut self, curve: Curve) -> ColorSpace {
        let plain = curve.as_color_space();
        self.curve = plain.is_none().then_some(curve);
        self.names_color_space = true;
        plain.unwrap_or(ColorSpace::Srgb)
    }

    /// For a colour space that the caller chose in place of the file's.
    pub fn forget_curve(&mut self) {
        (self.tables, self.curve, self.names_color_space) = (None, None, false);
    }
}

/// Profiles of one gamut from different makers differ by less than this.
fn is_same_gamut(a: Mat3, b: Mat3) -> bool {
    a.abs_diff_eq(b, 0.003)
}

fn from_rows(matrix: moxcms::Matrix3d) -> glam::DMat3 {
    glam::DMat3::from_cols_array_2d(&matrix.v).transpose()
}
