//! A brick wall: long thin lines, with the soft detail of a photograph between them.

use glam::{Vec2, Vec3};

use super::noise::{fractal, random, smooth};
use super::{paint, size_of};
use crate::error::Result;
use crate::texture::{Layout, Texture};

const BRICKS: Vec2 = Vec2::new(6.0, 16.0);
/// Half a joint's width, in UV.
const JOINT: f32 = 0.004;

pub(super) fn texture(layout: Layout) -> Result<Texture> {
    let size = size_of(layout);
    paint(layout, |uv| {
        let course = (uv.y * BRICKS.y).floor();
        let position = uv * BRICKS + Vec2::X * 0.5 * (course % 2.0);
        let brick = position.as_uvec2() % BRICKS.as_uvec2();
        let within = position.fract();
        let to_edge = (within.min(1.0 - within) / BRICKS).min_element();
        let inside = to_edge - JOINT + 0.003 * (smooth(uv, 96, 1) - 0.5);

        let grain = random((uv * size).as_uvec2(), 2) - 0.5;
        let clay = Vec3::new(0.50, 0.20, 0.15).lerp(Vec3::new(0.76, 0.42, 0.28), random(brick, 3));
        let weathering = 0.7 + 0.6 * fractal(uv, 16, 4, 4) + 0.14 * grain;
        let bevel =
            (1.0 - inside / 0.005).clamp(0.0, 1.0) * if within.y < 0.5 { 0.2 } else { -0.3 };
        let mortar = Vec3::new(0.80, 0.77, 0.71) * (0.95 + 0.2 * grain);
        let coverage = (inside * size.min_element() + 0.5).clamp(0.0, 1.0);
        mortar.lerp(clay * (weathering + bevel), coverage)
    })
}
