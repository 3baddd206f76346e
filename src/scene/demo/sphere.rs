//! A globe of an imagined planet.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{Affine3A, FloatExt, Vec2, Vec3, vec2, vec3};
use rayon::prelude::*;

use super::paint::{gradient, noise, picture, rgb, to_grid, within};
use crate::color::Kind;
use crate::error::Result;
use crate::filter::Wrap;
use crate::mip::{Component, MipOptions};
use crate::names::named_enum;
use crate::scene::camera::{Camera, CameraPath, Motion};
use crate::scene::material::{Map, Material};
use crate::scene::mesh::{Mesh, direction_of};
use crate::scene::{Scene, SceneOptions, Sky};
use crate::texture::Texture;

const SIZE: [u32; 2] = [2048, 1024];
const TEXELS: Vec2 = vec2(SIZE[0] as f32, SIZE[1] as f32);

/// The perceptual roughness of the land, of a calm sea, and of the water of one wave.
const LAND_ROUGHNESS: f32 = 0.63;
const CALM_ROUGHNESS: f32 = 0.35;
const WAVE_ROUGHNESS: f32 = 0.2;

named_enum! {
    /// Small glossy waves on the sea of the scene `sphere`, and how its roughness is filtered.
    pub enum Waves: "kind of waves" {
        /// The roughness map has plain box mips, so a distant sea turns into a sparkling mirror.
        Plain = "plain",
        /// Its mips are widened by the spread of the waves' normals.
        Widened = "widened",
    }
}

pub(super) fn build(name: &str, options: &SceneOptions) -> Result<Scene> {
    // From here both the north pole and the seam show.
    let start = Camera::new(vec3(0.3, 2.55, 2.2), Vec3::ZERO, 37.0);
    let mut scene = Scene::empty(name, CameraPath { start, motion: Motion::Orbit }, Sky::STUDIO);
    scene.object_to_texture = crate::scene::model::across_unit_ball();
    let wrap = [Wrap::Repeat, Wrap::Clamp, Wrap::Repeat];
    let map = |texture: Arc<Texture>| Map::with_wrap_axes(texture, wrap);
    let material = match &options.texture {
        // The planet's mountains would not fit the user's picture.
        Some(texture) => Material::lit(map(texture.clone())),
        None => {
            let [color, normals, roughness] =
                Planet::new(options.waves).maps()?.map(|own| map(own.into()));
            Material { relief: Some([normals, roughness]), ..Material::lit(color) }
        }
    };
    let tilt = Affine3A::from_rotation_z(0.25);
    scene.add(&Mesh::sphere(Vec3::ZERO, 1.0).transformed(tilt), material);
    Ok(scene)
}

/// Slopes of about -1 to 1 that change every two texels.
fn wave_slope(uv: Vec2) -> Vec2 {
    let at = vec2(uv.x, uv.y / 2.0);
    Vec2::from([0.0, 0.013].map(|sheet| noise(at.extend(sheet), SIZE[0] as i32 / 2, 1)))
}

struct Planet {
    /// The height above the sea at each texel.
    heights: Vec<f32>,
    waves: Option<Waves>,
}

impl Planet {
    fn new(waves: Option<Waves>) -> Self {
        let heights = (0..SIZE[0] * SIZE[1]).into_par_iter().map(|index| {
            let texel = vec2((index % SIZE[0]) as f32, (index / SIZE[0]) as f32);
            let height = noise(direction_of((texel + 0.5) / TEXELS) * 0.3 + 0.11, 8, 7);
            // With waves it is a world of islands, so that the lamp is mirrored in the sea.
            if waves.is_some() { -height - 0.25 } else { height - 0.02 }
        });
        Self { heights: heights.collect(), waves }
    }

    fn height(&self, uv: Vec2) -> f32 {
        let texel = (vec2(uv.x.rem_euclid(1.0), uv.y) * TEXELS).min(TEXELS - 1.0).as_uvec2();
        self.heights[(texel.y * SIZE[0] + texel.x) as usize]
    }

    /// 1 on the sea and 0 on land.
    fn sea(&self, uv: Vec2) -> f32 {
        within(self.height(uv), 0.0, 0.004)
    }

    /// Colour, normals and roughness.
    fn maps(&self) -> Result<[Texture; 3]> {
        let (size, sea_roughness, steepness) = match self.waves {
            None => (SIZE.map(|side| side / 2), CALM_ROUGHNESS, 0.0),
            Some(_) => (SIZE, WAVE_ROUGHNESS, 0.4),
        };
        let normal = |uv| {
            let tilt = steepness * self.sea(uv);
            let tilt = if tilt > 0.0 { wave_slope(uv) * tilt } else { Vec2::ZERO };
            (self.normal(uv) + tilt.extend(0.0)).normalize() * 0.5 + 0.5
        };
        let normals = picture(size, normal)?.with_kind(Kind::Normal);
        let roughness = |uv| Vec3::splat(LAND_ROUGHNESS.lerp(sea_roughness, self.sea(uv)));
        let mut roughness = picture(size, roughness)?.with_kind(Kind::Data);
        if self.waves == Some(Waves::Widened) {
            let chain = roughness.mipmaps_on_cpu(&MipOptions::default())?;
            roughness = chain.with_roughness_from(&normals, Component::G)?;
        }
        Ok([picture(SIZE, |uv| self.color(uv))?, normals, roughness])
    }

    /// Sea and land by height, and without waves, a line every five degrees and a red seam.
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
        let terrain = gradient(&TERRAIN, self.height(uv));
        if self.waves.is_some() {
            return terrain;
        }
        terrain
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
