//! Experiments on what the sampler makes of a footprint.

use std::f32::consts::TAU;

use ash::vk::Format;
use glam::{Vec2, Vec3};

use crate::error::Result;
use crate::gpu::{BareSampler, Quad, View};
use crate::texture::{Depth, Layout, Texture};

const SIDE: u32 = 256;
/// Level n of the texture holds n over this.
const LEVELS_PER_UNIT: f32 = 8.0;
const FLOWER_SIDE: u32 = 280;

/// A texture whose value tells which level was read.
pub(super) struct LevelTexture<'a> {
    sampler: &'a BareSampler,
    texture: View,
}

impl<'a> LevelTexture<'a> {
    pub fn new(sampler: &'a BareSampler) -> Result<Self> {
        let grey = |level, _| level as f32 / LEVELS_PER_UNIT;
        let texture =
            sampler.texture(Layout::d2(SIDE, SIDE)?, Format::R16G16B16A16_SFLOAT, grey)?;
        Ok(Self { sampler, texture })
    }

    fn levels(&self, max_aniso: f32, all: impl Iterator<Item = [Vec2; 2]>) -> Result<Vec<f32>> {
        let quads: Vec<Quad> = all.map(|steps| Quad::consistent(Vec2::splat(0.5), steps)).collect();
        let values = self.sampler.by_gradient(&self.texture, max_aniso, &quads)?;
        Ok(values.into_iter().map(|value| value * LEVELS_PER_UNIT).collect())
    }

    /// The level that the sampler reads for each footprint, whose sides are in texels.
    pub fn read(&self, max_aniso: f32, footprints: &[[Vec2; 2]]) -> Result<Vec<f32>> {
        self.levels(max_aniso, footprints.iter().map(|sides| sides.map(|side| side / SIDE as f32)))
    }

    /// The levels read on the wall of a tube, seen along its axis.
    pub fn flower(&self, max_aniso: f32) -> Result<Texture> {
        let gradients = |index: u32| {
            let pixel = Vec2::new((index % FLOWER_SIDE) as f32, (index / FLOWER_SIDE) as f32);
            let from_axis = pixel + 0.5 - FLOWER_SIDE as f32 / 2.0;
            let (outward, radius) = from_axis.normalize_and_length();
            let around = outward.perp() * 5.0 / (TAU * radius);
            let along = outward * -400.0 / (radius * radius);
            [0, 1].map(|axis| Vec2::new(around[axis], along[axis]).clamp_length_max(8.0))
        };
        let levels = self.levels(max_aniso, (0..FLOWER_SIDE * FLOWER_SIDE).map(gradients))?;
        Texture::from_fn(Layout::d2(FLOWER_SIDE, FLOWER_SIDE)?, Depth::U8, |[x, y, _]| {
            level_color(levels[(y * FLOWER_SIDE + x) as usize]).extend(1.0).into()
        })
    }
}

/// Each whole level has its own hue, and level 0 is pale.
fn level_color(level: f32) -> Vec3 {
    let whole = |level: f32| {
        let hue = (Vec3::new(0.0, 1.0, 2.0) / 3.0 - level * 0.29 + 0.29).map(|t| (TAU * t).cos());
        if level < 1.0 { Vec3::splat(0.92) } else { hue * 0.38 + 0.55 }
    };
    // A small tolerance, since a weight of one may come back as slightly less.
    let below = (level + 0.01).floor();
    whole(below).lerp(whole(below + 1.0), (level - below).max(0.0))
}
