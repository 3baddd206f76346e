//! The textures and lookups that cases use. They are the same on every run.

use std::f32::consts::TAU;

use glam::{Quat, UVec3, Vec2, Vec3, Vec4};

use crate::color::Kind;
use crate::error::Result;
use crate::filter::Lookup;
use crate::texture::{Depth, Layout, Shape, Texture, cube};

/// The lookups form a picture of this size: position runs across it, and footprints grow downwards.
pub(super) const GRID: [u32; 2] = [48, 32];

/// Four numbers from 0 to 1, by the hash PCG4D.
fn random(seed: [u32; 4]) -> Vec4 {
    let mix = |mut v: [u32; 4]| {
        for (own, a, b) in [(0, 1, 3), (1, 2, 0), (2, 0, 1), (3, 1, 2)] {
            v[own] = v[own].wrapping_add(v[a].wrapping_mul(v[b]));
        }
        v
    };
    let spread = mix(seed.map(|word| word.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)));
    mix(spread.map(|word| word ^ word >> 16)).map(|word| (word >> 8) as f32 / 16_777_216.0).into()
}

/// No side is a power of two, and each turns odd on some level.
pub(super) fn layout(shape: Shape) -> Result<Layout> {
    match shape {
        Shape::D1 => Layout::d1(88),
        Shape::D2 => Layout::d2(56, 40),
        Shape::Array => Layout::array(40, 24, 3),
        Shape::D3 => Layout::d3(20, 12, 24),
        Shape::Cube => Layout::cube(24),
    }
}

/// Large enough for [`Content::Smooth`] to change little from texel to texel.
pub(super) fn roomy_layout(shape: Shape) -> Result<Layout> {
    match shape {
        Shape::D1 => Layout::d1(64),
        Shape::D2 => Layout::d2(64, 64),
        Shape::Array => Layout::array(64, 64, 3),
        Shape::D3 => Layout::d3(64, 64, 64),
        Shape::Cube => Layout::cube(64),
    }
}

/// What a texture shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    /// Noise at three scales, so that every level has contrast of its own.
    Busy,
    /// The same, with an alpha of 1.
    Opaque,
    /// One slow wave, on which any sensible anisotropic filter gives about the same.
    Smooth,
}

pub(super) fn texture(
    layout: Layout,
    depth: Depth,
    kind: Kind,
    content: Content,
) -> Result<Texture> {
    let size = UVec3::from(layout.size()).as_vec3();
    let texel = |[x, y, z]: [u32; 3]| {
        let octave = |shift: u32| {
            let image = if layout.shape() == Shape::D3 { z >> shift } else { z };
            random([x >> shift, y >> shift, image, shift])
        };
        let place = (UVec3::new(x, y, z).as_vec3() + 0.5) / size;
        let value = match (content, layout.shape()) {
            (Content::Smooth, Shape::Cube) => {
                (cube::direction(z, place.truncate()).normalize() * 0.4 + 0.5).extend(1.0)
            }
            (Content::Smooth, Shape::D3) => (place.map(wave)).extend(1.0),
            (Content::Smooth, _) => Vec4::new(wave(place.x), wave(place.y), z as f32 / 2.0, 1.0),
            _ => octave(0) * 0.5 + octave(2) * 0.3 + octave(4) * 0.2,
        };
        // Alpha stays above 0 and normals face up, so that no division magnifies an error.
        let alpha = if content == Content::Busy { 0.5 + 0.5 * value.w } else { 1.0 };
        let blue = if kind == Kind::Normal { 0.85 + 0.15 * value.z } else { value.z };
        [value.x, value.y, blue, alpha]
    };
    Ok(Texture::from_fn(layout, depth, texel)?.with_kind(kind))
}

fn wave(place: f32) -> f32 {
    0.5 + 0.4 * (TAU * place).sin()
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Footprints {
    /// Each lookup has its own, so that neighbouring lanes diverge.
    Mixed,
    /// Each lookup comes twice, so that two neighbouring quads of lanes agree.
    Paired,
}

/// Lookups over three tiles, turned and sheared at random. The longer side of their footprints
/// grows from a quarter of a texel to `longest`, and is up to 24 times the shorter.
pub(super) fn lookups(layout: Layout, longest: f32, footprints: Footprints) -> Vec<Lookup> {
    let (shape, size) = (layout.shape(), UVec3::from(layout.size()).as_vec3());
    let lookup = |index: u32| {
        let (column, row) = (index % GRID[0], index / GRID[0]);
        let column = if footprints == Footprints::Paired { column & !1 } else { column };
        let [place, turn] = [0, 1].map(|draw| random([column, row, draw, 99]));
        let across = (Vec2::new(column as f32, row as f32) + place.truncate().truncate())
            / Vec2::new(GRID[0] as f32, GRID[1] as f32);
        let length = 0.25 * (4.0 * longest).powf(across.y);
        let width = length / 24_f32.powf(turn.z * turn.z);
        let [screen, texture] = [turn.x, turn.y].map(|part| Vec2::from_angle(TAU * part));
        let steps = [screen, screen.perp()]
            .map(|axis| texture.rotate(axis * Vec2::new(length, width)).extend(0.0));
        let coord = across.extend(place.z) * 3.0 - 1.0;
        let (coord, [ddx, ddy]) = match shape {
            Shape::D1 | Shape::D2 => (coord, steps.map(|step| step / size)),
            Shape::Array => {
                (coord.with_z((index % layout.layers()) as f32), steps.map(|step| step / size))
            }
            Shape::D3 => {
                (coord, steps.map(|step| Quat::from_rotation_x(TAU * turn.w) * step / size))
            }
            Shape::Cube => {
                let aim = Quat::from_rotation_y(TAU * across.x)
                    * Quat::from_rotation_x((2.0 * place.z - 1.0).asin());
                (aim * Vec3::Z, steps.map(|step| aim * step / size.x * 1.5))
            }
        };
        Lookup { coord, ddx, ddy }.on(shape)
    };
    (0..GRID[0] * GRID[1]).map(lookup).collect()
}
