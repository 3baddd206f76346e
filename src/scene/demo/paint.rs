//! Brushes for the demo scenes' textures. Colours here are sRGB, as stored.

use std::sync::LazyLock;

use glam::{FloatExt, Vec2, Vec3, Vec4, ivec2, vec2};

use crate::error::Result;
use crate::texture::{Depth, Layout, Texture};

/// A colour written as `0xRRGGBB`.
pub(super) const fn rgb(hex: u32) -> Vec3 {
    let [_, r, g, b] = hex.to_be_bytes();
    Vec3::new(r as f32 / 255.0, g as f32 / 255.0, b as f32 / 255.0)
}

/// An 8-bit texture from `color(uv of a texel's centre, layer or face or slice)`.
pub(super) fn texture(layout: Layout, color: impl Fn(Vec2, u32) -> Vec4 + Sync) -> Result<Texture> {
    let [width, height, _] = layout.size().map(|side| side as f32);
    Texture::from_fn(layout, Depth::U8, |[x, y, image]| {
        color((vec2(x as f32, y as f32) + 0.5) / vec2(width, height), image).into()
    })
}

/// An opaque 2D texture.
pub(super) fn picture(size: [u32; 2], color: impl Fn(Vec2) -> Vec3 + Sync) -> Result<Texture> {
    texture(Layout::d2(size[0], size[1])?, |uv, _| color(uv).extend(1.0))
}

/// 1 where `distance` is well below `edge` and 0 well above, fading over a width of `soft`.
pub(super) fn within(distance: f32, edge: f32, soft: f32) -> f32 {
    ((edge - distance) / soft + 0.5).clamp(0.0, 1.0)
}

/// The distance from each coordinate to the nearest whole number.
pub(super) fn to_grid(at: Vec2) -> Vec2 {
    (at - at.round()).abs()
}

/// Whether the unit cell holding `at` is a dark square of a chessboard.
pub(super) fn is_odd(at: Vec2) -> bool {
    at.floor().as_ivec2().element_sum() & 1 == 1
}

/// The colour at `at` along stops given in rising order.
pub(super) fn gradient(stops: &[(f32, u32)], at: f32) -> Vec3 {
    let next = stops.partition_point(|stop| stop.0 < at).clamp(1, stops.len() - 1);
    let [(from, low), (to, high)] = [stops[next - 1], stops[next]];
    rgb(low).lerp(rgb(high), ((at - from) / (to - from)).clamp(0.0, 1.0))
}

/// A repeatable number from 0 to 1 for each lattice point.
pub(super) fn random(x: i32, y: i32, z: i32) -> f32 {
    crate::pattern::noise::random(ivec2(x, y).as_uvec2(), z as u32)
}

/// Solid value noise from -1 to 1 that repeats every unit. Its first octave has `cells` cells a
/// unit, a power of two.
pub(super) fn noise(at: Vec3, cells: i32, octaves: i32) -> f32 {
    const SIDE: i32 = 64;
    static LATTICE: LazyLock<Vec<f32>> =
        LazyLock::new(|| (0..SIDE.pow(3)).map(|index| random(index, 0, 0)).collect());
    let lattice = &LATTICE[..];
    let (mut sum, mut total, mut weight) = (0.0, 0.0, 1.0);
    for cells in (0..octaves).map(|octave| cells << octave) {
        // The offset keeps the octaves' lattices apart, and the cast a floor.
        let at = (at + 4.37) * cells as f32;
        let cell = at.as_ivec3();
        let t = at - cell.as_vec3();
        let t = t * t * (3.0 - 2.0 * t);
        let [low, high] = [cell, cell + 1].map(|corner| corner & (cells.min(SIDE) - 1));
        let value = |x, y, z| lattice[((z * SIDE + y) * SIDE + x) as usize];
        let row = |y: i32, z: i32| value(low.x, y, z).lerp(value(high.x, y, z), t.x);
        let sheet = |z| row(low.y, z).lerp(row(high.y, z), t.y);
        sum += weight * sheet(low.z).lerp(sheet(high.z), t.z);
        total += weight;
        weight *= 0.55;
    }
    2.0 * sum / total - 1.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_repeats_every_unit_and_varies_within_it() {
        let at = Vec3::new(0.3, 0.6, 0.1);
        assert!((noise(at, 4, 3) - noise(at + Vec3::ONE, 4, 3)).abs() < 1e-4);
        assert!((noise(at, 4, 3) - noise(at + 0.5, 4, 3)).abs() > 1e-2);
    }

    #[test]
    fn gradients_hold_their_end_colours() {
        let stops = [(0.0, 0x000000), (0.5, 0xff0000), (1.0, 0xffffff)];
        let along = [-1.0, 0.25, 2.0].map(|at| gradient(&stops, at));
        assert_eq!(along, [Vec3::ZERO, Vec3::X / 2.0, Vec3::ONE]);
    }
}
