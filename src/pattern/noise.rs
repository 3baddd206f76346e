//! Seeded noise that tiles.

use glam::{FloatExt, UVec2, Vec2, Vec3};

use super::{paint, size_of};
use crate::error::Result;
use crate::texture::{Layout, Texture};

/// A number from 0 to 1 that depends only on the cell and the seed.
pub(crate) fn random(cell: UVec2, seed: u32) -> f32 {
    let mix = |mut bits: u32| {
        bits = (bits ^ bits >> 16).wrapping_mul(0x7feb_352d);
        bits = (bits ^ bits >> 15).wrapping_mul(0x846c_a68b);
        bits ^ bits >> 16
    };
    (mix(cell.x ^ mix(cell.y ^ mix(seed.wrapping_add(1)))) >> 8) as f32 / (1 << 24) as f32
}

/// Smooth noise from 0 to 1, with `cells` features across the unit square.
pub(crate) fn smooth(uv: Vec2, cells: u32, seed: u32) -> f32 {
    let position = uv.fract_gl() * cells as f32;
    let (cell, t) = (position.as_uvec2(), position.fract());
    let t = t * t * (3.0 - 2.0 * t);
    let corner = |x, y| random((cell + UVec2::new(x, y)) % cells, seed);
    corner(0, 0).lerp(corner(1, 0), t.x).lerp(corner(0, 1).lerp(corner(1, 1), t.x), t.y)
}

/// `octaves` layers of [`smooth`] noise, each twice as fine and a little fainter than the last.
pub(crate) fn fractal(uv: Vec2, cells: u32, octaves: u32, seed: u32) -> f32 {
    let (mut sum, mut total, mut weight) = (0.0, 0.0, 1.0);
    for octave in 0..octaves {
        sum += weight * smooth(uv, cells << octave, seed.wrapping_mul(31).wrapping_add(octave));
        total += weight;
        weight *= 0.75;
    }
    sum / total
}

/// Coloured clouds under a grain, so that every level has detail.
pub(super) fn texture(layout: Layout) -> Result<Texture> {
    let size = size_of(layout);
    paint(layout, |uv| {
        let tint = Vec3::from([1, 2, 3].map(|seed| smooth(uv, 6, seed))) - 0.5;
        let clouds = fractal(uv, 8, 5, 4) - 0.5;
        let grain = random((uv * size).as_uvec2(), 5) - 0.5;
        0.5 + 0.3 * tint + 0.9 * clouds + 0.45 * grain
    })
}
