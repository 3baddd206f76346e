//! Two mirrored groves of firs, each tree an alpha-tested card.

use glam::{Affine3A, Vec2, Vec3, Vec4, vec2, vec3};

use super::paint::{noise, picture, random, rgb, texture, within};
use super::plane::ground;
use crate::error::Result;
use crate::filter::Wrap;
use crate::scene::camera::{Camera, CameraPath, Motion};
use crate::scene::material::{Map, Material};
use crate::scene::mesh::{Mesh, WHOLE};
use crate::scene::{Scene, SceneOptions, Sky};
use crate::texture::Layout;

const CUTOFF: f32 = 0.5;
const CARD: [u32; 2] = [1024, 2048];

pub(super) fn build(name: &str, options: &SceneOptions) -> Result<Scene> {
    let start = Camera::new(vec3(0.0, 1.6, 0.0), vec3(0.0, 2.0, -10.0), 30.0);
    let path = CameraPath { start, motion: Motion::Sway(vec3(0.0, 0.0, 3.0), 0.0) };
    let mut scene = Scene::empty(name, path, Sky::DAY);
    scene.object_to_texture = Affine3A::from_scale(vec3(0.5, -0.25, 0.25));
    scene.captions = Some(["plain mips", "coverage preserved"]);
    let snow = picture([256; 2], |uv| rgb(0xe4ebf4) + 0.07 * noise(uv.extend(0.0), 4, 6))?;
    let card = options.texture_or(|| texture(Layout::d2(CARD[0], CARD[1])?, |uv, _| fir(uv)))?;
    for (side, coverage) in [(-1.0, None), (1.0, Some(CUTOFF))] {
        let map = Map { coverage, ..Map::new(card.clone(), Wrap::Clamp) };
        scene.add(&grove(side), Material { cutoff: Some(CUTOFF), ..Material::unlit(map) });
    }
    scene.add(&ground(8.0), Material::unlit(Map::new(snow, Wrap::Repeat)));
    Ok(scene)
}

/// Rows of trees, nearest first so that the depth test spares the alpha test some work.
fn grove(side: f32) -> Mesh {
    let places = (0..12).flat_map(|row| (0..1 + row / 2).map(move |column| (row, column)));
    let trees = places.map(|(row, column)| {
        let chance = |which| random(row, column, which);
        let height = 4.2 + 1.4 * chance(0);
        let z = -12.5 * 1.24_f32.powi(row) * (1.0 + 0.12 * chance(1));
        let x =
            4.0 - 0.14 * row as f32 + (3.4 + 0.5 * row as f32) * column as f32 + chance(2) * 0.6;
        let corner = vec3((x - height / 4.0) * side, height, z);
        Mesh::quad(corner, Vec3::X * side * height / 2.0, Vec3::NEG_Y * height, WHOLE)
            .tinted(Vec3::splat(0.7 + 0.3 * chance(3)))
    });
    trees.collect()
}

/// A trunk with drooping boughs. Their needles fill less than half of the space, so plain mips
/// average them to below the cutoff.
fn fir(uv: Vec2) -> Vec4 {
    const BOUGHS: f32 = 15.0;
    let texel = 1.0 / CARD[1] as f32;
    // In card heights: out from the trunk, and down from the top.
    let at = vec2((uv.x - 0.5).abs() / 2.0, uv.y);
    let side = i32::from(uv.x < 0.5);
    let level = (at.y - 0.55 * at.x + 0.9 * at.x * at.x) * BOUGHS + 0.4 * side as f32;
    let bough = level.round();
    let length =
        0.245 * (bough + 0.3) / (BOUGHS - 2.0) * (0.8 + 0.2 * random(bough as i32, side, 0));
    let off = (level - bough).abs() / BOUGHS;
    let reach = if (1.0..BOUGHS - 1.5).contains(&bough) { length - at.x } else { -1.0 };
    let needle = (at.x - 0.7 * off) / (2.5 * texel);
    let chance = random(needle.round() as i32, (level * 2.0) as i32, side);
    let needles = within((needle - needle.round()).abs(), 0.235 - 2.2 * off, 0.3)
        * within(off, (reach * 0.6).min(0.03 + 0.004 * chance), texel);
    let twig = within(off, (reach * 0.2).min(0.0012), texel);
    let wood = twig.max(within(at.x, 0.011 * (at.y - 0.015), texel));
    let green = rgb(0x123f24).lerp(rgb(0x4f9140), (0.5 * chance + off * 16.0).min(1.0));
    green.lerp(rgb(0x4a3020), wood).extend(needles.max(wood))
}
