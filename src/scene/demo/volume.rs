//! A slab, a notched block and a ball, all cut from one solid stone.

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{Affine3A, Vec3, vec3};

use super::paint::{gradient, noise, texture};
use crate::color::Kind;
use crate::error::Result;
use crate::filter::Wrap;
use crate::scene::camera::{Camera, CameraPath, Motion};
use crate::scene::material::{Map, Material};
use crate::scene::mesh::Mesh;
use crate::scene::{Scene, SceneOptions, Sky, Texgen};
use crate::texture::{Layout, Shape, Texture};

const SIDE: u32 = 128;

pub(super) fn build(name: &str, options: &SceneOptions) -> Result<Scene> {
    let start = Camera::new(vec3(3.2, 2.3, 5.0), vec3(0.2, 0.75, 0.0), 36.0);
    let mut scene = Scene::empty(name, CameraPath { start, motion: Motion::Orbit }, Sky::STUDIO);
    scene.object_to_texture = Affine3A::from_scale(Vec3::splat(0.6));
    let (solid, ramp) = match options.texture.clone() {
        Some(ramp) if ramp.layout().size()[1..] == [1, 1] => (Arc::new(veins()?), Some(ramp)),
        Some(own) if own.layout().shape() != Shape::D3 || own.kind() == Kind::Color => (own, None),
        _ => (options.texture_or(veins)?, Some(Arc::new(agate()?))),
    };
    let block = |min, max| Mesh::cuboid(min, max);
    let shapes = [
        block(vec3(-14.0, -0.3, -14.0), vec3(14.0, 0.0, 14.0)).tinted(Vec3::splat(0.22)),
        block(vec3(-1.9, 0.0, -0.9), vec3(-0.1, 0.9, 0.9)),
        block(vec3(-1.9, 0.9, -0.9), vec3(-0.1, 1.8, 0.0)),
        block(vec3(-1.9, 0.9, 0.0), vec3(-1.0, 1.8, 0.9)),
        Mesh::sphere(vec3(1.45, 0.85, -0.2), 0.85),
    ];
    let material = Material { ramp, ..Material::lit(Map::new(solid, Wrap::Repeat)) };
    scene.add(&shapes.iter().collect(), material.texgen(Texgen::ObjectLinear));
    Ok(scene)
}

/// Slanted layers, bent by noise.
fn veins() -> Result<Texture> {
    let density = texture(Layout::d3(SIDE, SIDE, SIDE)?, |uv, slice| {
        let at = uv.extend((slice as f32 + 0.5) / SIDE as f32);
        let layer = at.dot(vec3(3.0, 4.0, -1.0)) + 2.4 * noise(at, 2, 4);
        Vec3::splat(0.5 + 0.36 * (layer * TAU).sin() + 0.14 * (layer * 3.0 * TAU).cos()).extend(1.0)
    });
    Ok(density?.with_kind(Kind::Data))
}

fn agate() -> Result<Texture> {
    const STOPS: [(f32, u32); 5] =
        [(0.0, 0x06202e), (0.3, 0x0f5f70), (0.55, 0x58b0a8), (0.78, 0xf4ecd2), (1.0, 0xe08a2c)];
    texture(Layout::d1(256)?, |uv, _| gradient(&STOPS, uv.x).extend(1.0))
}
