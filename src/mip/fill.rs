//! Gives fully transparent texels their neighbours' colour. An engine's bilinear lookup does not
//! weight by alpha, and would blend black into every edge.

use glam::{IVec3, Vec4};
use rayon::prelude::*;

use crate::filter::Wrap;
use crate::texture::{Layout, Shape, Texels, Texture, cube};

/// Texels filled between writes, which bounds the memory used.
const BATCH: usize = 1 << 18;

/// Works from the smallest level up to `first_new`. A texel takes the colour of the visible
/// texels that touch it, or else of the texel that covers it on the next level.
pub(super) fn under_transparent_texels(chain: &mut Texture, first_new: u32, wrap: [Wrap; 3]) {
    let layout = chain.layout();
    for level in (first_new..chain.level_count()).rev() {
        let Some((texels, smaller)) = chain.levels_mut()[level as usize..].split_first_mut() else {
            continue;
        };
        if texels.is_opaque() {
            continue;
        }
        let grid = Grid::new(layout, level, wrap);
        for start in (0..texels.count()).step_by(BATCH) {
            let batch = (start..texels.count().min(start + BATCH)).into_par_iter();
            let fill = |index| {
                let covering = || Some(smaller.first()?.get(grid.covering(index)));
                Some((index, grid.visible_neighbours(texels, index).or_else(covering)?))
            };
            let filled: Vec<_> =
                batch.filter(|&index| texels.get(index).w <= 0.0).filter_map(fill).collect();
            filled.into_iter().for_each(|(index, color)| texels.set(index, color.with_w(0.0)));
        }
    }
}

/// The texels of one level, addressed as x, y and image.
struct Grid {
    shape: Shape,
    size: IVec3,
    next_size: IVec3,
    wrap: [Wrap; 3],
}

impl Grid {
    fn new(layout: Layout, level: u32, wrap: [Wrap; 3]) -> Self {
        let size = |level| {
            let [width, height, _] = layout.level_size(level);
            IVec3::new(width as i32, height as i32, layout.image_count(level) as i32)
        };
        Self { shape: layout.shape(), size: size(level), next_size: size(level + 1), wrap }
    }

    fn position(&self, index: usize) -> IVec3 {
        let (x, row) = (index as i32 % self.size.x, index as i32 / self.size.x);
        IVec3::new(x, row % self.size.y, row / self.size.y)
    }

    /// The index on the next level of the texel that covers this one.
    fn covering(&self, index: usize) -> usize {
        index_in(self.next_size, self.position(index) * self.next_size / self.size)
    }

    fn wrapped(&self, at: IVec3) -> Option<IVec3> {
        if self.shape == Shape::Cube {
            let (face, texel) = cube::unfold(at.z as u32, at.truncate(), self.size.x as u32)?;
            return Some(texel.extend(face as i32));
        }
        let axis = |axis: usize| self.wrap[axis].apply(at[axis].into(), self.size[axis] as u32);
        Some(IVec3::new(axis(0)? as i32, axis(1)? as i32, axis(2)? as i32))
    }

    /// The mean of the stored colours around a texel, weighted by alpha.
    fn visible_neighbours(&self, texels: &Texels, index: usize) -> Option<Vec4> {
        let (centre, depth) = (self.position(index), i32::from(self.shape == Shape::D3));
        let (mut sum, mut weight) = (Vec4::ZERO, 0.0);
        for z in -depth..=depth {
            for step in 0..9 {
                let Some(at) = self.wrapped(centre + IVec3::new(step % 3 - 1, step / 3 - 1, z))
                else {
                    continue;
                };
                let texel = texels.get(index_in(self.size, at));
                sum += texel * texel.w;
                weight += texel.w;
            }
        }
        (weight > 0.0).then(|| sum / weight)
    }
}

fn index_in(size: IVec3, at: IVec3) -> usize {
    ((at.z * size.y + at.y) * size.x + at.x) as usize
}
