//! Test charts, each made to expose one fault of a filter.

use glam::Vec3;

use super::{paint, size_of};
use crate::color::linear_to_srgb;
use crate::error::Result;
use crate::texture::{Depth, Layout, Texels, Texture};

/// Sixteen black and white squares a side.
pub(super) fn checker(layout: Layout) -> Result<Texture> {
    let squares = size_of(layout).min(glam::Vec2::splat(16.0));
    paint(layout, |uv| Vec3::splat(((uv * squares).as_uvec2().element_sum() % 2) as f32))
}

/// Rings whose frequency rises from nothing at the centre to the Nyquist limit at the edges.
/// The wave is a sine in linear light, so any other ring in a filtered picture is an alias.
pub(super) fn zoneplate(layout: Layout) -> Result<Texture> {
    let size = size_of(layout);
    paint(layout, |uv| {
        let phase = std::f32::consts::PI * ((uv - 0.5) * (uv - 0.5)).dot(size);
        Vec3::splat(linear_to_srgb(0.5 + 0.5 * phase.cos()))
    })
}

/// One flat colour a level, to show which level a filter reads.
pub(super) fn mip_colors(layout: Layout) -> Result<Texture> {
    const COLORS: [[u8; 3]; 8] = [
        [240, 240, 240],
        [230, 50, 50],
        [245, 160, 30],
        [240, 230, 60],
        [60, 190, 80],
        [50, 200, 220],
        [50, 90, 230],
        [180, 70, 210],
    ];
    let level = |level| {
        let color = Vec3::from(COLORS[level as usize % COLORS.len()].map(f32::from)) / 255.0;
        let shade = if (level as usize) < COLORS.len() { 1.0 } else { 0.5 };
        let count = layout.texel_count(level) as usize;
        Texels::from_fn(Depth::U8, count, |_| (color * shade).extend(1.0))
    };
    Texture::new(layout, (0..layout.full_level_count()).map(level).collect::<Result<_>>()?)
}
