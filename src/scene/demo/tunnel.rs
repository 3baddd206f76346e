//! The anisotropy tester's tube.

use glam::{Affine3A, Vec2, Vec3, vec2, vec3};

use super::paint::{gradient, is_odd, picture, rgb, to_grid, within};
use crate::error::Result;
use crate::filter::Wrap;
use crate::scene::camera::{Camera, CameraPath, Motion};
use crate::scene::material::{Map, Material};
use crate::scene::mesh::{Mesh, Vertex, circle};
use crate::scene::{Scene, SceneOptions, Sky};

/// How often the texture repeats around the tube, whose radius is 1.
const REPEATS: f32 = 4.0;
/// The length of tube that keeps texels square.
const PERIOD: f32 = std::f32::consts::TAU / REPEATS;

pub(super) fn build(name: &str, options: &SceneOptions) -> Result<Scene> {
    let start = Camera::new(Vec3::ZERO, vec3(0.0, 0.0, -4.0), 40.0);
    let path = CameraPath { start, motion: Motion::Advance(Vec3::NEG_Z * PERIOD) };
    let mut scene = Scene::empty(name, path, Sky::STUDIO);
    scene.object_to_texture = Affine3A::from_scale(Vec3::splat(1.0 / PERIOD))
        * Affine3A::from_rotation_x(-std::f32::consts::FRAC_PI_2);
    let tube = Mesh::grid([128, 6], |at| {
        let (outward, z) = (circle(at.x).extend(0.0), 3.0 - 3.0_f32.powf(at.y * 6.0));
        Vertex::new(outward.with_z(z), -outward, vec2(at.x * REPEATS, z / PERIOD))
    });
    let texture = options.texture_or(|| picture([512; 2], tiles))?;
    scene.add(&tube, Material::unlit(Map::new(texture, Wrap::Repeat)));
    Ok(scene)
}

/// White and coloured tiles, with a dark rib along and around.
fn tiles(uv: Vec2) -> Vec3 {
    let hues = [(0.0, 0x07485c), (0.5, 0x1c1a55), (1.0, 0x07485c)];
    let tile = if is_odd(uv * 12.0) { gradient(&hues, uv.y) } else { rgb(0xf4f1e6) };
    let to_rib = to_grid(uv * vec2(3.0, 1.0)) / vec2(3.0, 1.0);
    tile.lerp(rgb(0xf0a020), within(to_rib.y, 0.042, 0.002))
        .lerp(rgb(0xc8321e), within(to_rib.x, 0.012, 0.002))
}
