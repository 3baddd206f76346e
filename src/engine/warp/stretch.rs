//! Warps that shrink one axis far more than the other.
//!
//! A filter widens a footprint that is longer than its anisotropy cap allows, and so would blur
//! the other axis. The long axis is therefore averaged down first, by an exact box.

use glam::{DVec2, Mat2, UVec2, Vec2, Vec3Swizzles};

use crate::filter::sampler::Settings;
use crate::mapping::Projection;
use crate::reference::filters::bounded;
use crate::reference::footprint::Footprint;

/// The ratio of a footprint's sides from which the long axis is averaged down, and the ratio that
/// this leaves. The box is then an eighth of a pixel wide, and adds no blur that shows.
const TOO_LONG: f32 = 16.0;
const LEFT: f32 = 8.0;

/// The derivatives, in texels, at the output's corners; `None` unless a homography draws them all.
fn corner_jacobians(projection: &Projection, source: UVec2, output: [u32; 2]) -> Option<Vec<Mat2>> {
    let Projection::Homography(_) = projection else { return None };
    let [right, bottom] = output.map(|side| side - 1);
    let jacobian = |pixel| {
        let lookup = projection.lookup(pixel)?;
        let [ddx, ddy] = [lookup.ddx, lookup.ddy].map(|step| step.xy() * source.as_vec2());
        Some(Mat2::from_cols(ddx, ddy))
    };
    [[0, 0], [right, 0], [0, bottom], [right, bottom]].into_iter().map(jacobian).collect()
}

/// The least anisotropy of any corner's footprint, whose width counts as at least one texel.
pub(super) fn anisotropy(projection: &Projection, source: UVec2, output: [u32; 2]) -> f32 {
    let ratio = |jacobian: Mat2| {
        let Footprint { major, minor, .. } = Footprint::new(jacobian.x_axis, jacobian.y_axis);
        (major / minor.max(1.0)).sqrt()
    };
    let corners = corner_jacobians(projection, source, output).unwrap_or_default();
    corners.into_iter().map(ratio).reduce(f32::min).unwrap_or(1.0)
}

/// The longest radius of any corner's footprint, in texels; infinite if that is not known.
pub(super) fn longest_radius(projection: &Projection, source: UVec2, output: [u32; 2]) -> f32 {
    let radius = |it: Mat2| Footprint::new(it.x_axis, it.y_axis).major.sqrt();
    let corners = corner_jacobians(projection, source, output).unwrap_or_default();
    corners.into_iter().map(radius).reduce(f32::max).unwrap_or(f32::INFINITY)
}

/// Whether the default filter enlarges at every pixel or at none; `None` if that is not known.
pub(super) fn is_enlarged(
    projection: &Projection,
    source: UVec2,
    settings: &Settings,
) -> Option<bool> {
    let Projection::Homography(to_uv) = projection else { return None };
    let [step, ..] = corner_jacobians(projection, source, [1, 1])?[..] else { return None };
    let span = Vec2::new(step.row(0).length(), step.row(1).length());
    let share =
        bounded::enlarged_share(span.min_element().max(span.max_element() / settings.max_aniso));
    let is_uniform =
        to_uv.row(2).xy() == DVec2::ZERO && (settings.lod_bias, settings.min_lod) == (0.0, 0.0);
    (is_uniform && share.fract() == 0.0).then_some(share == 1.0)
}

/// The size to average the source down to; `None` if it is fine as it is.
pub(super) fn reduced_size(
    projection: &Projection,
    source: UVec2,
    output: [u32; 2],
) -> Option<UVec2> {
    let ratios = |jacobian: Mat2| {
        let extent = Vec2::new(jacobian.row(0).length(), jacobian.row(1).length()).max(Vec2::ONE);
        extent / Vec2::new(extent.y, extent.x)
    };
    let corners = corner_jacobians(projection, source, output)?;
    let least = corners.into_iter().map(ratios).reduce(Vec2::min)?;
    let reduced = (source.as_vec2() * LEFT / least).ceil().as_uvec2().max(UVec2::ONE).min(source);
    (least.max_element() > TOO_LONG && reduced != source).then_some(reduced)
}
