//! A globe of an imagined planet.

use std::f32::consts::PI;

use glam::{Affine3A, Vec2, Vec3, vec2, vec3};
use rayon::prelude::*;

use super::paint::{gradient, noise, picture, rgb, to_grid, within};
use crate::color::Kind;
use crate::error::Result;
use crate::filter::Wrap;
use crate::scene::camera::{Camera, CameraPath, Motion};
use crate::scene::material::{Map, Material};
use crate::scene::mesh::{Mesh, direction_of};
use crate::scene::{Scene, SceneOptions, Sky};
use crate::texture::Texture;

const SIZE: [u32; 2] = [2048, 1024];
const TEXELS: Vec2 = vec2(SIZE[0] as f32, SIZE[1] as f32);

pub(super) fn build(name: &str, options: &SceneOptions) -> Result<Scene> {
    // From here both the north pole and the seam show.
    let start = Camera::new(vec3(0.3, 2.55, 2.2), Vec3::ZERO, 37.0);
    let mut scene = Scene::empty(name, CameraPath { start, motion: Motion::Orbit }, Sky::STUDIO);
    scene.object_to_texture = crate::scene::model::across_unit_ball();
    let wrap = [Wrap::Repeat, Wrap::Clamp, Wrap::Repeat];
    let map = |texture| Map { texture, wrap, coverage: None };
    let material = match &options.texture {
        // The planet's mountains would not fit the user's picture.
        Some(texture) => Material::lit(map(texture.clone())),
        None => {
            let [color, normals, shininess] = Planet::new().maps()?.map(|own| map(own.into()));
            Material { relief: Some([normals, shininess]), ..Material::lit(color) }
        }
    };
    let tilt = Affine3A::from_rotation_z(0.25);
    scene.add(&Mesh::sphere(Vec3::ZERO, 1.0).transformed(tilt), material);
    Ok(scene)
}

/// The height above the sea at each texel.
struct Planet(Vec<f32>);

impl Planet {
    fn new() -> Self {
        let heights = (0..SIZE[0] * SIZE[1]).into_par_iter().map(|index| {
            let texel = vec2((index % SIZE[0]) as f32, (index / SIZE[0]) as f32);
            noise(direction_of((texel + 0.5) / TEXELS) * 0.3 + 0.11, 8, 7) - 0.02
        });
        Self(heights.collect())
    }

    fn height(&self, uv: Vec2) -> f32 {
        let texel = (vec2(uv.x.rem_euclid(1.0), uv.y) * TEXELS).min(TEXELS - 1.0).as_uvec2();
        self.0[(texel.y * SIZE[0] + texel.x) as usize]
    }

    fn maps(&self) -> Result<[Texture; 3]> {
        let half = SIZE.map(|side| side / 2);
        let gloss = |uv| Vec3::splat(0.1 + 0.8 * within(self.height(uv), 0.0, 0.004));
        Ok([
            picture(SIZE, |uv| self.color(uv))?,
            picture(half, |uv| self.normal(uv) * 0.5 + 0.5)?.with_kind(Kind::Normal),
            picture(half, gloss)?.with_kind(Kind::Data),
        ])
    }

    /// Sea and land by height, under a line every five degrees and a red seam.
    fn color(&self, uv: Vec2) -> Vec3 {
        const TERRAIN: [(f32, u32); 8] = [
            (-0.4, 0x0a2452),
            (-0.08, 0x14508c),
            (-0.002, 0x3fa0c0),
            (0.002, 0xe2d49c),
            (0.04, 0x4f9440),
            (0.18, 0x8a9a48),
            (0.32, 0x9a7448),
            (0.46, 0xffffff),
        ];
        let to_line = |lines: Vec2| to_grid(uv * lines) / lines * TEXELS;
        let minor = within(to_line(vec2(72.0, 36.0)).min_element(), 0.6, 1.0);
        let major = within(to_line(vec2(12.0, 6.0)).min_element(), 1.2, 1.0);
        gradient(&TERRAIN, self.height(uv))
            .lerp(rgb(0xfdf6e0), (minor * 0.75).max(major))
            .lerp(rgb(0xe03a28), within(to_line(Vec2::ONE).x, 3.0, 1.0))
    }

    fn normal(&self, uv: Vec2) -> Vec3 {
        let land = |step: Vec2| self.height(uv + step / TEXELS).max(0.0);
        let east = (land(Vec2::X) - land(-Vec2::X)) / (uv.y * PI).sin().max(0.05);
        let north = land(-Vec2::Y) - land(Vec2::Y);
        vec3(-east * 22.0, -north * 22.0, 1.0).normalize()
    }
}
