//! Mappings: where each output pixel lies in the source.

mod homography;
mod outline;
mod projection;
mod uv_map;

pub(crate) use outline::Edges;
pub(crate) use projection::{Projection, TexelMove};

use std::sync::Arc;

use glam::{DMat2, DMat3, DVec2, DVec3, UVec2};

use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::texture::sphere::SpherePart;
use crate::texture::{Layout, OutputSize, Shape, Texture};
use uv_map::UvMap;

/// The most that a UV is off after the shader's single floats, as a share of the terms summed.
/// Adding it makes a tie between two texels fall to the later one, whatever the rounding.
const TIE_MARGIN: f64 = 3.0 * f32::EPSILON as f64;

/// How an output is laid over a source. Positions are in pixels, the origin is top left, and
/// pixel centres lie at +0.5. The default stretches the source over the output.
#[derive(Clone, Debug, Default)]
pub struct Mapping(MappingKind);

#[derive(Clone, Debug, Default)]
enum MappingKind {
    #[default]
    Resize,
    /// Output to source.
    Matrix(DMat3),
    Quad([DVec2; 4]),
    RotateScale {
        degrees: f64,
        scale: DVec2,
    },
    Panorama {
        yaw: f64,
        pitch: f64,
        fov: f64,
        part: SpherePart,
    },
    UvMap(Arc<Texture>),
}

impl Mapping {
    /// Stretches the source over the output.
    pub fn resize() -> Self {
        Self(MappingKind::Resize)
    }

    /// A homography from source to output, by rows.
    pub fn matrix(rows: [f64; 9]) -> Result<Self> {
        Ok(Self(MappingKind::Matrix(homography::from_rows(rows)?.inverse())))
    }

    /// A homography from output to source, by rows.
    pub fn inverse_matrix(rows: [f64; 9]) -> Result<Self> {
        Ok(Self(MappingKind::Matrix(homography::from_rows(rows)?)))
    }

    /// Straightens the part of the source inside four corners, clockwise from top left.
    pub fn quad(corners: [[f64; 2]; 4]) -> Result<Self> {
        let points = corners.map(DVec2::from);
        if !homography::is_convex(points) {
            return Err(Error::Invalid(format!(
                "the quad {corners:?} is not convex; give four distinct corners, \
                 clockwise from top left"
            )));
        }
        Ok(Self(MappingKind::Quad(points)))
    }

    /// Scales each axis, then turns clockwise, about the centre. A negative scale flips.
    pub fn rotate_scale(degrees: f64, scale: [f64; 2]) -> Result<Self> {
        if !degrees.is_finite() {
            return Err(Error::Invalid(format!("the angle {degrees} must be a finite number")));
        }
        if !scale.iter().all(|factor| (1e-9..=1e9).contains(&factor.abs())) {
            return Err(Error::Invalid(format!("the scale {scale:?} must be finite and not zero")));
        }
        Ok(Self(MappingKind::RotateScale { degrees, scale: scale.into() }))
    }

    /// Looks into an equirectangular image, in degrees. Yaw turns right from the image's
    /// centre, pitch looks up, and `fov` spans the output's width. A source whose file has
    /// GPano tags lies on the part of the sphere that they give.
    pub fn panorama(yaw: f64, pitch: f64, fov: f64) -> Result<Self> {
        if !(yaw.is_finite() && pitch.is_finite() && fov > 0.0 && fov < 180.0) {
            return Err(Error::Invalid(format!(
                "the view {yaw},{pitch},{fov} needs finite angles, and a field of view \
                 above 0 and below 180 degrees"
            )));
        }
        Ok(Self(MappingKind::Panorama { yaw, pitch, fov, part: SpherePart::WHOLE }))
    }

    /// Reads each pixel's UV from the stored red and green of `map`. Its alpha is coverage, and
    /// multiplies the output's. If the map is premultiplied, the UV is divided by alpha first.
    pub fn uv_map(map: Texture) -> Result<Self> {
        match map.layout().shape() {
            // Only colour says whether it is premultiplied. No stored value changes.
            Shape::D2 => {
                Ok(Self(MappingKind::UvMap(Arc::new(map.with_kind(crate::color::Kind::Color)))))
            }
            shape => Err(Error::Invalid(format!("a UV map must be a 2d image, not {shape}"))),
        }
    }

    /// Reads a matrix or a quad as OpenCV does, with pixel centres at whole numbers.
    pub fn integer_pixel_centers(self) -> Self {
        let half = DMat3::from_translation(DVec2::splat(0.5));
        Self(match self.0 {
            MappingKind::Matrix(matrix) => MappingKind::Matrix(half * matrix * half.inverse()),
            MappingKind::Quad(corners) => MappingKind::Quad(corners.map(|corner| corner + 0.5)),
            other => other,
        })
    }

    pub(crate) fn is_panorama(&self) -> bool {
        matches!(self.0, MappingKind::Panorama { .. })
    }

    /// The same mapping, for a source that shows only this part if it is a panorama.
    pub(crate) fn on_sphere_part(&self, shown: Option<SpherePart>) -> Self {
        let mut mapping = self.clone();
        if let MappingKind::Panorama { part, .. } = &mut mapping.0 {
            *part = shown.unwrap_or(SpherePart::WHOLE);
        }
        mapping
    }

    /// The output size that suits this mapping when none is given.
    pub(crate) fn natural_size(&self, source: [u32; 2]) -> [u32; 2] {
        let extent = UVec2::from(source).as_dvec2();
        let size = match &self.0 {
            MappingKind::Resize | MappingKind::Matrix(_) => extent,
            MappingKind::Quad([a, b, c, d]) => {
                DVec2::new(a.distance(*b).max(d.distance(*c)), a.distance(*d).max(b.distance(*c)))
            }
            MappingKind::RotateScale { degrees, scale } if *degrees == 0.0 => extent * scale.abs(),
            MappingKind::RotateScale { degrees, scale } => {
                let forward = homography::rotation(*degrees) * DMat2::from_diagonal(*scale);
                (forward.abs() * extent - 1e-6).ceil()
            }
            MappingKind::Panorama { fov, part, .. } => {
                DVec2::new(1.0, 0.75) * extent.x / part.extent.x * fov / 360.0
            }
            MappingKind::UvMap(map) => return [map.width(), map.height()],
        };
        size.round().max(DVec2::ONE).as_uvec2().into()
    }

    /// The wrap modes that suit this mapping when none are given.
    pub(crate) fn natural_wrap(&self, size: Option<[u32; 2]>) -> [Wrap; 3] {
        match self.0 {
            MappingKind::Resize => [Wrap::Clamp; 3],
            MappingKind::RotateScale { degrees: 0.0, .. } if size.is_none() => [Wrap::Clamp; 3],
            MappingKind::Panorama { part, .. } => [
                if part.goes_all_around() { Wrap::Repeat } else { Wrap::Border },
                if part.poles() == [true; 2] { Wrap::Clamp } else { Wrap::Border },
                Wrap::Clamp,
            ],
            _ => [Wrap::Border; 3],
        }
    }

    /// Like [`Self::project`]. A size that keeps the proportions shows all that the natural one does.
    pub(crate) fn project_to(
        &self,
        source: [u32; 2],
        size: Option<OutputSize>,
        wrap: [Wrap; 3],
    ) -> Result<(Projection, [u32; 2])> {
        let natural = self.natural_size(source);
        let output = size.map(|size| size.of(natural));
        let [from, to] = [natural, output.unwrap_or(natural)].map(|it| UVec2::from(it).as_dvec2());
        // Under the other mappings the picture follows the size by itself.
        let scaled = match self.0 {
            _ if size.is_none_or(|size| size.exact().is_some()) => None,
            MappingKind::Matrix(matrix) => Some(matrix),
            MappingKind::RotateScale { degrees, scale } => {
                Some(turned_back(degrees, scale, UVec2::from(source).as_dvec2(), from, true))
            }
            _ => None,
        };
        let scaled = scaled.map(|it| Self(MappingKind::Matrix(it * DMat3::from_scale(from / to))));
        scaled.as_ref().unwrap_or(self).project(source, output, wrap)
    }

    /// Fixes the mapping for one source and one output, and returns the output's size too.
    pub(crate) fn project(
        &self,
        source: [u32; 2],
        size: Option<[u32; 2]>,
        wrap: [Wrap; 3],
    ) -> Result<(Projection, [u32; 2])> {
        let output = size.unwrap_or_else(|| self.natural_size(source));
        Layout::d2(output[0], output[1])?;
        let [from, to] = [source, output].map(|size| UVec2::from(size).as_dvec2());
        let to_source = match &self.0 {
            MappingKind::Resize => DMat3::from_scale(from / to),
            MappingKind::Matrix(matrix) => homography::facing_forward(*matrix, from, to),
            MappingKind::Quad(corners) => {
                homography::from_unit_square(*corners) * DMat3::from_scale(to.recip())
            }
            MappingKind::RotateScale { degrees, scale } => {
                turned_back(*degrees, *scale, from, to, size.is_none())
            }
            MappingKind::Panorama { yaw, pitch, fov, part } => {
                let step = (fov.to_radians() / 2.0).tan() / (to.x / 2.0);
                let rays = DMat3::from_diagonal(DVec3::new(step, -step, 1.0))
                    * DMat3::from_translation(-to / 2.0);
                let turn = DMat3::from_rotation_y(yaw.to_radians())
                    * DMat3::from_rotation_x(-pitch.to_radians());
                return Ok((Projection::Panorama(turn * rays, *part), output));
            }
            MappingKind::UvMap(map) => {
                return Ok((Projection::UvMap(UvMap::new(map.clone(), output, wrap)?), output));
            }
        };
        let to_uv = DMat3::from_scale(from.recip()) * to_source;
        Ok((Projection::Homography(homography::normalised(to_uv, to)), output))
    }
}

/// From an output of `to` to a source of `from`, about their centres.
fn turned_back(degrees: f64, scale: DVec2, from: DVec2, to: DVec2, is_natural_size: bool) -> DMat3 {
    // A bare scale fills its rounded output exactly, as a resize does.
    let scale = if degrees == 0.0 && is_natural_size { to / from * scale.signum() } else { scale };
    let back = DMat2::from_diagonal(scale.recip()) * homography::rotation(-degrees);
    DMat3::from_translation(from / 2.0)
        * DMat3::from_mat2(back)
        * DMat3::from_translation(-to / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn position(mapping: &Mapping, size: Option<[u32; 2]>, pixel: [f64; 2]) -> Option<DVec2> {
        let (projection, _) = mapping.project([100, 50], size, [Wrap::Repeat; 3]).unwrap();
        projection.uv(pixel.into()).map(|uv| (uv * DVec2::new(100.0, 50.0) * 1e6).round() / 1e6)
    }

    #[test]
    fn a_quarter_turn_is_clockwise_and_fits() {
        let turn = Mapping::rotate_scale(90.0, [1.0, 1.0]).unwrap();
        assert_eq!(turn.natural_size([100, 50]), [50, 100]);
        assert_eq!(position(&turn, None, [50.0, 0.0]), Some(DVec2::ZERO));
    }

    #[test]
    fn a_quad_lands_on_the_corners_of_the_output() {
        let corners = [[10.0, 5.0], [80.0, 10.0], [95.0, 45.0], [2.0, 40.0]];
        let quad = Mapping::quad(corners).unwrap();
        for (pixel, corner) in [[0.0, 0.0], [8.0, 0.0], [8.0, 4.0], [0.0, 4.0]].iter().zip(corners)
        {
            assert_eq!(position(&quad, Some([8, 4]), *pixel), Some(corner.into()));
        }
        assert!(Mapping::quad([corners[0], corners[2], corners[1], corners[3]]).is_err());
    }

    #[test]
    fn integer_centres_keep_the_first_pixel_in_place_under_a_scale() {
        let double = Mapping::matrix([2.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 1.0]).unwrap();
        let opencv = double.integer_pixel_centers();
        assert_eq!(position(&opencv, None, [0.5, 0.5]), Some(DVec2::splat(0.5)));
    }

    #[test]
    fn the_side_with_the_centre_is_drawn_whatever_the_sign() {
        for sign in [1.0, -1.0] {
            let rows = [1.0, 0.0, 0.0, 0.0, 0.0, 100.0, 0.0, 1.0, -20.0].map(|v| v * sign);
            let floor = Mapping::inverse_matrix(rows).unwrap();
            assert_eq!(position(&floor, None, [10.0, 30.0]), Some(DVec2::new(1.0, 10.0)));
            assert_eq!(position(&floor, None, [10.0, 10.0]), None);
        }
    }

    #[test]
    fn yaw_turns_right_and_pitch_looks_up() {
        let view = Mapping::panorama(90.0, 45.0, 60.0).unwrap();
        assert_eq!(position(&view, Some([8, 8]), [4.0, 4.0]), Some(DVec2::new(75.0, 12.5)));
    }

    #[test]
    fn bad_matrices_are_refused_at_any_scale() {
        for scale in [1e-200, 1.0, 1e200] {
            let rows = |rows: [f64; 9]| Mapping::matrix(rows.map(|v| v * scale));
            assert!(rows([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]).is_err());
            assert!(rows([1.0, 0.0, f64::NAN, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]).is_err());
            assert!(rows([1e-4, 0.0, 1e6, 0.0, 1e-4, 1e6, 0.0, 0.0, 1.0]).is_ok());
        }
    }
}
