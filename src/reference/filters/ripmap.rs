//! `ripmap`: a pyramid halved in each axis separately.

use glam::{UVec2, Vec2, Vec3Swizzles, Vec4};

use super::reader::Reader;
use crate::filter::Lookup;
use crate::mip::MipKernel;
use crate::reference::source::{Source, interpolate};

struct Picture {
    size: UVec2,
    texels: Vec<Vec4>,
}

impl Picture {
    /// Halves the side along `axis` with an exact box; `None` once it is one texel.
    fn halved(&self, axis: usize) -> Option<Self> {
        let (side, mut size) = (self.size[axis], self.size);
        size[axis] = Some(side / 2).filter(|half| *half > 0)?;
        let texel = |index: u32| {
            let at = UVec2::new(index % size.x, index / size.x);
            let taps = MipKernel::Box.taps(side, at[axis]);
            let term = |(tap, weight): (u32, f32)| {
                let mut from = at;
                from[axis] = tap;
                weight * self.texels[(from.y * self.size.x + from.x) as usize]
            };
            (taps.first as u32..).zip(taps.weights).map(term).sum()
        };
        Some(Self { size, texels: (0..size.element_product()).map(texel).collect() })
    }

    fn chain(self, axis: usize) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |last| last.halved(axis))
    }
}

/// Indexed by the halvings in X, then in Y.
pub(super) struct Pyramid(Vec<Vec<Picture>>);

impl Pyramid {
    pub fn new(source: &Source) -> Self {
        let size = UVec2::from_slice(&source.layout.size());
        let base = Picture { size, texels: source.levels[0].clone() };
        Self(base.chain(0).map(|picture| picture.chain(1).collect()).collect())
    }

    pub fn filter(&self, reader: &Reader<'_>, lookup: Lookup) -> Vec4 {
        let settings = reader.settings;
        let [x, y] = reader.in_texels(lookup);
        let top = Vec2::new(self.0.len() as f32, self.0[0].len() as f32) - 1.0;
        let lod = |extent: f32| extent.max(1.0).log2().clamp(settings.min_lod, settings.max_lod);
        let lods = x.abs().max(y.abs()).xy().map(lod).min(top);
        reader.lod.set(lods.max_element());
        let pair = |lod: f32| {
            let both = [(lod as usize, 1.0 - lod.fract()), (lod as usize + 1, lod.fract())];
            both.into_iter().filter(|(_, share)| *share > 0.0)
        };
        let picks = pair(lods.x).flat_map(|x| pair(lods.y).map(move |y| (x, y)));
        picks
            .map(|((x, share_x), (y, share_y))| {
                let Picture { size, texels } = &self.0[x][y];
                let position = lookup.coord.xy() * size.as_vec2() - 0.5;
                let value = interpolate(position.extend(0.0), |texel| {
                    reader.fetches.set(reader.fetches.get() + 1);
                    let [u, v] = [0, 1].map(|i| settings.wrap[i].apply(texel[i], size[i]));
                    u.zip(v).map_or(reader.view.border, |(u, v)| texels[(v * size.x + u) as usize])
                });
                share_x * share_y * value
            })
            .sum()
    }
}
