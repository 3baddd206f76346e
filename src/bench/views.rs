//! The flat views: homographies from output pixels to source texels.

use glam::{DMat3, DVec2, DVec3};

use crate::names::named_enum;

named_enum! {
    /// A built-in view. Its footprints are the same at any output size.
    pub(crate) enum FlatView: "view" {
        /// A picture turned a little away, from 1:1 at its left edge to 3.3 by 1.8 texels a pixel.
        Panel = "panel",
        /// A plane from slight magnification to about 16:1 near the horizon.
        Ground = "ground",
        /// Round footprints of three texels.
        Shrink = "shrink",
        /// Footprints of 8:1 that lie along neither the screen's axes nor the texture's.
        Shear = "shear",
        /// Four pixels a texel.
        Magnify = "magnify",
    }
}

impl FlatView {
    pub fn matrix(self, size: [u32; 2]) -> DMat3 {
        let even = |scale| turn(25.0) * DMat3::from_scale(DVec2::splat(scale));
        match self {
            Self::Panel => turn(5.0) * panel(size),
            Self::Ground => turn(25.0) * ground(size),
            Self::Shrink => even(3.0),
            Self::Shear => stretch(8.0, 35.0),
            Self::Magnify => even(0.25),
        }
    }
}

fn turn(degrees: f64) -> DMat3 {
    DMat3::from_angle(degrees.to_radians())
}

fn panel(size: [u32; 2]) -> DMat3 {
    // How much further away the right edge is than the left, as the share of its weight that is lost.
    const RECESSION: f64 = 0.45;
    let [width, height] = size.map(f64::from);
    let weight = DMat3::from_cols(DVec3::new(1.0, 0.0, -RECESSION / width), DVec3::Y, DVec3::Z);
    let down = |rows: f64| DMat3::from_translation(DVec2::new(0.0, rows));
    down(height / 2.0) * weight * down(-height / 2.0)
}

fn ground(size: [u32; 2]) -> DMat3 {
    const TEXELS_PER_NEAR_PIXEL: f64 = 0.6;
    // In picture heights above the top edge.
    const HORIZON: f64 = 0.06;
    let [width, height] = size.map(f64::from);
    let rows = DMat3::from_cols(
        DVec3::new(1.0, 0.0, -width / 2.0) * TEXELS_PER_NEAR_PIXEL,
        DVec3::new(0.0, 0.0, -height) * TEXELS_PER_NEAR_PIXEL,
        DVec3::new(0.0, height.recip(), HORIZON),
    );
    rows.transpose()
}

/// Footprints `anisotropy` times as long as wide, at one angle to both screen and texture.
/// Their width is no power of two, which would flatter filters that read one level.
pub(super) fn stretch(anisotropy: f64, degrees: f64) -> DMat3 {
    turn(degrees) * DMat3::from_scale(DVec2::new(anisotropy, 1.0) * 1.37) * turn(-degrees)
}
