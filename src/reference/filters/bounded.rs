//! The kernel `bounded` of `ewa-sharp`: Robidoux's, kept within the range of the nearest texels.
//! No radial kernel rebuilds a plane from its texels, so Catmull-Rom takes its place in an enlargement.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::ellipses;
use super::isotropic::{cubic_weight, magnify};
use super::reader::{Reader, texel_index};
use crate::filter::{ChainKernel, Lookup, MagFilter};

/// Where both kernels end, in pixels.
pub(crate) const RADIUS: f32 = 2.0;
/// The fewest texels that a pixel spans on a mip level. A tent level then aliases under 1%.
const LEAST_RADIUS: f32 = 5.0;

/// Robidoux's cubic.
pub(crate) fn sharp_weight(distance: f32) -> f32 {
    cubic_weight(distance, 0.378_215_76, 0.310_892_1)
}

/// Nearly a Gaussian of 0.6 pixels, under which a point keeps its energy wherever it falls.
pub(crate) fn soft_weight(distance: f32) -> f32 {
    (1.0 - (distance / RADIUS).powi(2)).powi(4)
}

/// The weights of Catmull-Rom and of the cubic B-spline.
pub(crate) fn enlarging_weights(distance: f32) -> Vec2 {
    Vec2::new(cubic_weight(distance, 0.0, 0.5), cubic_weight(distance, 1.0, 0.0))
}

/// The share of those kernels, where a pixel spans this many texels along the axis that grows most.
pub(crate) fn enlarged_share(span: f32) -> f32 {
    ((0.995 - span) / 0.035).clamp(0.0, 1.0)
}

#[inline]
fn peak(value: Vec4) -> f32 {
    value.truncate().abs().max_element()
}

/// How far a value's peak lies above `level`.
#[inline]
pub(crate) fn excess(value: Vec4, level: f32) -> f32 {
    (peak(value) - level).max(0.0)
}

/// The share of a value that lies under `level`. Both parts keep its hue, and its colour over alpha.
#[inline]
pub(crate) fn share_under(value: Vec4, level: f32) -> f32 {
    let peak = peak(value);
    if peak > level { level / peak } else { 1.0 }
}

pub(super) fn filter(reader: &Reader<'_>, lookup: Lookup) -> Vec4 {
    let centre = magnify(reader, lookup, MagFilter::Bilinear);
    let [x, y] = reader.in_texels(lookup);
    let span = (x * x + y * y).xy().map(f32::sqrt);
    let capped = span.max_element() / reader.settings.max_aniso;
    let share = enlarged_share(span.min_element().max(capped).max(reader.least_axis().sqrt()));
    let mut result = Vec4::ZERO;
    if share > 0.0 {
        result += share * enlarged(reader, lookup.coord, span.max(Vec2::ONE), centre);
    }
    if share < 1.0 {
        result += (1.0 - share) * radial(reader, lookup, centre);
    }
    result
}

/// Both kernels are stretched to `width` texels along an axis that shrinks.
fn enlarged(reader: &Reader<'_>, place: Vec3, width: Vec2, centre: Vec4) -> Vec4 {
    let position = (place * reader.size(0)).xy() - 0.5;
    let (origin, part) = (texel_index(position.floor(), place), position.fract_gl());
    let [first, last] = [-RADIUS, RADIUS].map(|end| (part + end * width).floor().as_i64vec2());
    let level = reader.settings.highlight_level.unwrap_or(f32::INFINITY);
    let (mut low, mut high, mut excess, mut totals) = (centre, centre, 0.0, Vec2::ZERO);
    let (mut sharp, mut soft) = (Vec4::ZERO, Vec4::ZERO);
    for y in first.y + 1..=last.y {
        for x in first.x + 1..=last.x {
            let offset = glam::I64Vec2::new(x, y);
            let value = reader.texel(origin + offset.extend(0), 0);
            let distances = ((offset.as_vec2() - part) / width).abs();
            let weights = enlarging_weights(distances.x) * enlarging_weights(distances.y);
            let near = centre.lerp(value, (2.0 - distances.length_squared()).clamp(0.0, 1.0));
            (low, high) = (low.min(near), high.max(near));
            (sharp, soft) = (sharp + weights.x * value, soft + weights.y * value);
            excess += weights.y * self::excess(value, level);
            totals += weights;
        }
    }
    let sums = [sharp / totals.x, soft / totals.y];
    enlarged_value(sums, excess / totals.y, level, [low, high])
}

/// From the means under both [`enlarging_weights`], and that of the [`excess`] under the second.
/// The range would add to the energy of a highlight that stands out, so that gets the B-spline.
pub(crate) fn enlarged_value(
    [sharp, soft]: [Vec4; 2],
    excess: f32,
    level: f32,
    [low, high]: [Vec4; 2],
) -> Vec4 {
    let contrast = peak(sharp - soft) / (level + excess);
    let softened = (8.0 * excess / level).min(1.0) * (16.0 * contrast).min(1.0);
    sharp.max(low).min(high).lerp(soft, softened)
}

fn radial(reader: &Reader<'_>, lookup: Lookup, centre: Vec4) -> Vec4 {
    let (mut low, mut high, mut excess, mut total) = (centre, centre, Vec4::ZERO, 0.0);
    let mut watch = |value: Vec4, distance: f32| {
        let kept = reader.settings.highlight_level.map_or(1.0, |level| share_under(value, level));
        let nearness = if kept < 1.0 { 1.0 } else { (2.0 - distance * distance).clamp(0.0, 1.0) };
        let near = centre.lerp(value, nearness);
        (low, high) = (low.min(near), high.max(near));
        excess += soft_weight(distance) * (1.0 - kept) * value;
        total += soft_weight(distance);
        kept * value
    };
    let blur = if reader.settings.mip_kernel == Some(ChainKernel::Tent) { 0.9 } else { 0.3 };
    let sharp = ellipses::sharp_levels(reader, lookup, LEAST_RADIUS, blur, &mut watch);
    (sharp + excess / total).clamp(low, high)
}
