//! A mapping fixed for one source and one output. `shaders/filter.comp` does the same on the device.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec2, DVec3, I64Vec2, Vec2, Vec3Swizzles};

use super::TIE_MARGIN;
use super::uv_map::UvMap;
use crate::filter::Lookup;
use crate::texture::sphere::SpherePart;

/// From a position in the output, in pixels, to UV.
#[derive(Clone, Debug)]
pub(crate) enum Projection {
    /// To homogeneous UV. Where the weight is not positive, nothing is drawn.
    Homography(DMat3),
    /// To a direction in an equirectangular image, which shows this part of the sphere. On the
    /// whole of it, +Z is at the centre, +X right of that, and +Y up.
    Panorama(DMat3, SpherePart),
    UvMap(UvMap),
}

/// The texel under each pixel, for a projection that only moves whole texels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TexelMove {
    pub origin: I64Vec2,
    pub per_column: I64Vec2,
    pub per_row: I64Vec2,
}

impl Projection {
    /// The UV at any position; `None` beyond the horizon.
    pub fn uv(&self, position: DVec2) -> Option<DVec2> {
        match self {
            Self::Homography(matrix) => {
                let point = *matrix * position.extend(1.0);
                (point.z > 0.0).then(|| point.xy() / point.z)
            }
            Self::Panorama(matrix, part) => {
                let ray = *matrix * position.extend(1.0);
                let latitude = ray.y.atan2(ray.xz().length());
                let uv = DVec2::new(0.5 + ray.x.atan2(ray.z) / TAU, 0.5 - latitude / PI);
                Some(part.picture_uv(uv))
            }
            Self::UvMap(map) => map.uv(position.floor().as_i64vec2()),
        }
    }

    /// The UV at a pixel's centre, with its derivatives.
    pub fn lookup(&self, pixel: [u32; 2]) -> Option<Lookup> {
        let position = glam::UVec2::from(pixel).as_dvec2() + 0.5;
        let mut uv = self.uv(position)?;
        let [ddx, ddy] = match self {
            Self::Homography(matrix) => {
                let weight = matrix.row(2).dot(position.extend(1.0));
                [matrix.x_axis, matrix.y_axis].map(|step| (step.xy() - uv * step.z) / weight)
            }
            Self::Panorama(matrix, part) => {
                let ray = *matrix * position.extend(1.0);
                [matrix.x_axis, matrix.y_axis]
                    .map(|step| panorama_derivative(ray, step) / part.extent)
            }
            Self::UvMap(map) => {
                let derivatives = map.footprint(position.as_i64vec2(), uv);
                uv = map.within_source(uv);
                derivatives
            }
        };
        let [uv, ddx, ddy] = [uv, ddx, ddy].map(|value| value.as_vec2().into());
        Some(Lookup::new(uv, ddx, ddy))
    }

    /// The derivatives that say how the picture is turned and stretched at a pixel. Unlike a
    /// lookup's, they are not widened, and a step in longitude has its true length.
    pub fn steps_on_surface(&self, pixel: [u32; 2]) -> Option<[Vec2; 2]> {
        if let Self::UvMap(map) = self {
            let pixel = glam::UVec2::from(pixel).as_i64vec2();
            return Some(map.derivatives(pixel, map.uv(pixel)?).map(|step| step.as_vec2()));
        }
        let Lookup { coord, ddx, ddy } = self.lookup(pixel)?;
        let across = match self {
            Self::Panorama(_, part) => {
                (PI * (part.corner.y + f64::from(coord.y) * part.extent.y)).sin()
            }
            _ => 1.0,
        };
        Some([ddx, ddy].map(|step| step.xy() * Vec2::new(across as f32, 1.0)))
    }

    /// Moved by [`TIE_MARGIN`], for an output of `size`.
    pub fn breaking_ties(&self, size: [u32; 2]) -> Self {
        match self {
            Self::Homography(matrix) => {
                let terms = matrix.abs() * glam::UVec2::from(size).as_dvec2().extend(1.0);
                let margin = TIE_MARGIN * terms.xy() / terms.z;
                Self::Homography(DMat3::from_translation(margin) * *matrix)
            }
            Self::UvMap(map) => Self::UvMap(map.breaking_ties()),
            Self::Panorama(..) => self.clone(),
        }
    }

    /// `Some` for the identity, flips, quarter turns and whole-texel shifts.
    pub fn as_texel_move(&self, source: [u32; 2], output: [u32; 2]) -> Option<TexelMove> {
        let Self::Homography(_) = self else { return None };
        let texel = |x: u32, y: u32| {
            let uv = self.uv(DVec2::new(x.into(), y.into()) + 0.5)?;
            let texel = uv * glam::UVec2::from(source).as_dvec2() - 0.5;
            let whole = texel.abs_diff_eq(texel.round(), 1e-6) && texel.abs().max_element() < 1e9;
            whole.then(|| texel.round().as_i64vec2())
        };
        let origin = texel(0, 0)?;
        let (per_column, per_row) = (texel(1, 0)? - origin, texel(0, 1)? - origin);
        let far = origin + per_column * i64::from(output[0]) + per_row * i64::from(output[1]);
        let unit = |step: I64Vec2| step.abs().element_sum() == 1;
        let rigid = unit(per_column) && unit(per_row) && texel(output[0], output[1])? == far;
        rigid.then_some(TexelMove { origin, per_column, per_row })
    }
}

fn panorama_derivative(ray: DVec3, step: DVec3) -> DVec2 {
    // Near a pole a pixel spans every longitude; flooring the radius keeps its footprint finite.
    let flat_squared = ray.xz().length_squared().max(step.length_squared() / 16.0);
    let longitude = (ray.z * step.x - ray.x * step.z) / flat_squared;
    let rise = step.y * flat_squared - ray.y * ray.xz().dot(step.xz());
    DVec2::new(longitude / TAU, -rise / (ray.length_squared() * flat_squared.sqrt() * PI))
}
