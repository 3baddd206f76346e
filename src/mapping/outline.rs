//! Where the source's edges cross the output.

use glam::{DVec2, UVec2};

use super::Projection;

/// For U and V, whether the source has an edge at 0 and at 1.
pub(crate) type Edges = [[bool; 2]; 2];

impl Projection {
    /// Whether no edge of the source crosses an output of `size`.
    pub fn stays_inside(&self, size: [u32; 2]) -> bool {
        let is_inside = |uv: DVec2| uv.abs_diff_eq(DVec2::splat(0.5), 0.5 + 1e-9);
        match self {
            Self::Homography(_) => {
                [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].into_iter().all(|corner| {
                    self.uv(corner * UVec2::from(size).as_dvec2()).is_some_and(is_inside)
                })
            }
            Self::Panorama(_, part) => part.is_whole(),
            Self::UvMap(map) => map.all(is_inside),
        }
    }

    /// The edges along those of U and V that `axes` picks. A panorama does not end at a pole.
    pub fn edges(&self, [u, v]: [bool; 2]) -> Edges {
        let poles = if let Self::Panorama(_, part) = self { part.poles() } else { [false; 2] };
        [[u; 2], poles.map(|is_pole| v && !is_pole)]
    }
}
