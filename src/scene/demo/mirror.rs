//! A chrome ball in a ring, inside a glasshouse.

use std::sync::Arc;

use glam::{Affine3A, Vec3, vec2, vec3};

use super::paint::{gradient, is_odd, picture, rgb, texture, to_grid, within};
use crate::error::Result;
use crate::filter::Wrap;
use crate::scene::camera::{Camera, CameraPath, Motion};
use crate::scene::material::{CoordinateSource, Map, Material};
use crate::scene::mesh::{Mesh, direction_of};
use crate::scene::{Scene, SceneOptions, Sky, Texgen};
use crate::texture::{Layout, Shape, Texture, cube};

const EYE: Vec3 = vec3(1.6, 1.0, 4.2);

pub(super) fn build(name: &str, options: &SceneOptions) -> Result<Scene> {
    let start = Camera::new(EYE, Vec3::ZERO, 40.0);
    let mut scene = Scene::empty(name, CameraPath { start, motion: Motion::Orbit }, Sky::STUDIO);
    scene.object_to_texture = crate::scene::model::across_unit_ball();
    let (reflected, surroundings) = match &options.texture {
        Some(own) => (own.clone(), is_all_around(own).then(|| own.clone())),
        None if options.texgen == Some(Texgen::SphereMap) => {
            (Arc::new(mirror_ball(start)?), Some(Arc::new(panorama()?)))
        }
        None => {
            let cube = Arc::new(cube()?);
            (cube.clone(), Some(cube))
        }
    };
    let ring = Mesh::torus(1.62, 0.27)
        .transformed(Affine3A::from_rotation_z(0.35) * Affine3A::from_rotation_x(0.2))
        .tinted(vec3(1.0, 0.72, 0.3));
    let object = [Mesh::sphere(Vec3::ZERO, 1.05).tinted(Vec3::splat(0.85)), ring].iter().collect();
    let texgen = if is_all_around(&reflected) { Texgen::ReflectionMap } else { Texgen::SphereMap };
    scene.add(&object, Material::unlit(environment(reflected)).texgen(texgen));
    if let Some(surroundings) = surroundings {
        let walls = Mesh::cuboid(Vec3::splat(-500.0), Vec3::splat(500.0));
        let material = Material::unlit(environment(surroundings));
        scene.add(&walls, Material { coordinates: CoordinateSource::ViewRay, ..material });
    }
    Ok(scene)
}

/// A cube map or a 2:1 panorama. Any other picture is taken for a mirror ball.
fn is_all_around(texture: &Texture) -> bool {
    texture.layout().shape() == Shape::Cube || texture.width() == 2 * texture.height()
}

fn environment(texture: Arc<Texture>) -> Map {
    let around = if is_all_around(&texture) { Wrap::Repeat } else { Wrap::Clamp };
    Map::with_wrap_axes(texture, [around, Wrap::Clamp, Wrap::Clamp])
}

fn cube() -> Result<Texture> {
    texture(Layout::cube(768)?, |uv, face| glasshouse(cube::direction(face, uv)).extend(1.0))
}

fn panorama() -> Result<Texture> {
    picture([2048, 1024], |uv| glasshouse(direction_of(uv) * vec3(-1.0, 1.0, 1.0)))
}

/// OpenGL's sphere map: a mirror ball as `camera` would see it from far away.
fn mirror_ball(camera: Camera) -> Result<Texture> {
    let axes = camera.axes();
    picture([1024; 2], |uv| {
        let disc = (vec2(uv.x, 1.0 - uv.y) * 2.0 - 1.0).clamp_length_max(1.0);
        let normal = disc.extend((1.0 - disc.length_squared()).max(0.0).sqrt());
        glasshouse(axes * Vec3::NEG_Z.reflect(normal))
    })
}

/// What shows in a direction: a chequered floor, and an evening sky behind glazing bars.
fn glasshouse(direction: Vec3) -> Vec3 {
    const SKY: [(f32, u32); 6] = [
        (-0.3, 0x1f4a38),
        (-0.02, 0x4f7f58),
        (0.0, 0xffd9a0),
        (0.15, 0xf2a58c),
        (0.45, 0x6f96d8),
        (1.0, 0x1f3f94),
    ];
    const FLOOR_DEPTH: f32 = 0.3;
    let direction = direction.normalize();
    let on_box = direction / direction.abs().max_element();
    if on_box.y < -FLOOR_DEPTH {
        let floor = vec2(direction.x, direction.z) * (FLOOR_DEPTH / -direction.y) * 10.0;
        let tile = if is_odd(floor) { rgb(0x1d2433) } else { rgb(0xf0e9da) };
        return tile.lerp(rgb(0x8a8578), within(to_grid(floor).min_element(), 0.015, 0.03));
    }
    let pane = match on_box.abs().max_position() {
        0 => vec2(on_box.z, on_box.y),
        1 => vec2(on_box.x, on_box.z),
        _ => vec2(on_box.x, on_box.y),
    };
    let bars =
        |count: f32, width| within(to_grid(pane * count).min_element() / count, width, 0.003);
    gradient(&SKY, direction.y)
        .lerp(rgb(0xfff8e8), within(direction.distance(vec3(-0.6, 0.18, 0.78)), 0.07, 0.05))
        .lerp(rgb(0x141a22), bars(10.0, 0.004).max(bars(2.0, 0.014)))
}
