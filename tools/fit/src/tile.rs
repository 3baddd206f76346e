//! A small grey texture that repeats, with its mips, read at many places at once.

use std::array::from_fn;

use glam::{UVec2, Vec2};

/// A place on a tile, of which 2 to the 32 is the side, so that it wraps by itself.
pub type Place = UVec2;

pub struct Tile {
    pub side: usize,
    /// For each texel, the four terms of the bilinear patch that starts there.
    levels: Vec<Vec<[f32; 4]>>,
}

impl Tile {
    /// `side` is a power of two. `kernel` weights the four texels around each new one, on each axis.
    pub fn new(side: usize, mut texels: Vec<f32>, kernel: [f32; 4]) -> Self {
        let levels = (0..=side.ilog2()).map(|level| {
            let (side, larger) = (side >> level, std::mem::take(&mut texels));
            let at = |x: usize, y: usize| larger[y % side * side + x % side];
            let halved = |index: usize| {
                let [x, y] = [index % (side / 2), index / (side / 2)].map(|it| 2 * it + side - 1);
                let weighted = |tap: usize| kernel[tap % 4] * kernel[tap / 4];
                (0..16).map(|tap| weighted(tap) * at(x + tap % 4, y + tap / 4)).sum()
            };
            texels = (0..side * side / 4).map(halved).collect();
            let patch = |index: usize| {
                let [a, b, c, d] = from_fn(|it| at(index % side + it % 2, index / side + it / 2));
                [a, b - a, c - a, a - b - c + d]
            };
            (0..side * side).map(patch).collect()
        });
        Self { side, levels: levels.collect() }
    }

    /// One trilinear tap at `offset` texels from each of `places`.
    pub fn taps(&self, places: &[Place], offset: Vec2, lod: f32, values: &mut [f32]) {
        let lod = lod.min(self.levels.len() as f32 - 1.0);
        values.fill(0.0);
        self.add_bilinear(places, offset, lod as usize, 1.0 - lod.fract(), values);
        if lod.fract() > 0.0 {
            self.add_bilinear(places, offset, lod as usize + 1, lod.fract(), values);
        }
    }

    fn add_bilinear(
        &self,
        places: &[Place],
        offset: Vec2,
        level: usize,
        weight: f32,
        values: &mut [f32],
    ) {
        const WHOLE: f32 = 4_294_967_296.0;
        let (patches, bits) = (&self.levels[level], (self.side >> level).ilog2());
        let from_centre = (offset - 0.5 * (1 << level) as f32) / self.side as f32;
        let shift = (from_centre * WHOLE).as_i64vec2().as_uvec2();
        for (place, value) in places.iter().zip(values) {
            let [x, y] = place.wrapping_add(shift).to_array().map(|it| u64::from(it) << bits);
            let [a, b, c, d] = patches[(((y >> 32) << bits) + (x >> 32)) as usize];
            let [u, v] = [x, y].map(|it| it as u32 as f32 / WHOLE);
            *value += weight * (a + b * u + (c + d * u) * v);
        }
    }
}
