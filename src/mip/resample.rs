//! Separable resampling on the host, from any size to any other.

use glam::{IVec3, UVec3, Vec4};
use rayon::prelude::*;

use super::edges::Addressing;
use super::kernel::MipKernel;
use super::ringing::AxisSum;
use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::texture::{FillRun, FloatImage, Layout, Shape, by_runs, texel_index};

/// The rows of the result that one task makes. It filters each source row under them once.
const ROWS_PER_TASK: usize = 32;

/// A level's width and height, and its number of layers, faces or slices.
pub(super) fn level_extent(layout: Layout, level: u32) -> UVec3 {
    UVec3::from(layout.level_size(level)).with_z(layout.image_count(level))
}

/// Filters along x, then z, then y, as the shaders do.
#[derive(Clone, Copy)]
pub(super) struct Resampler {
    pub shape: Shape,
    pub kernel: MipKernel,
    pub wrap: [Wrap; 3],
    /// The working value of the border.
    pub border: Vec4,
    pub limits_ringing: bool,
}

/// The taps behind one texel along one axis, with the weights that [`AxisSum::add`] takes.
struct AxisTaps {
    first: i32,
    weights: Vec<[f32; 2]>,
}

impl AxisTaps {
    fn end(&self) -> i32 {
        self.first + self.weights.len() as i32
    }
}

impl Resampler {
    /// Averages the area that each new texel covers.
    pub fn area(shape: Shape) -> Self {
        let (kernel, wrap) = (MipKernel::Box, [Wrap::Clamp; 3]);
        Self { shape, kernel, wrap, border: Vec4::ZERO, limits_ringing: false }
    }

    /// Resamples the image of size `from` whose texel at each index is `texel(index)`. The third
    /// axis counts layers, faces or slices, and only a volume's may change.
    pub fn run(
        &self,
        from: UVec3,
        to: UVec3,
        texel: impl Fn(usize) -> Vec4 + Sync,
    ) -> Result<FloatImage> {
        self.resample(from, to, &by_runs(texel))
    }

    fn resample(&self, from: UVec3, to: UVec3, fill: &FillRun) -> Result<FloatImage> {
        let [columns, rows, images] = [0, 1, 2].map(|axis| self.taps(from[axis], to[axis]));
        let source = Addressing { shape: self.shape, size: from, wrap: self.wrap };
        let (width, count) = (to.x as usize, to.as_u64vec3().element_product() as usize);
        let mut result = bytemuck::allocation::try_zeroed_vec(count)
            .map_err(|()| Error::OutOfMemory(format!("resample to {count} texels")))?;

        let filter_rows = |rows: &[AxisTaps], slices: &AxisTaps, out: &mut [Vec4]| {
            let mut sums = vec![AxisSum::EMPTY; out.len()];
            let (mut line, mut across_slices) = (Vec::new(), vec![AxisSum::EMPTY; width]);
            let mut filtered = vec![Vec4::ZERO; width];
            for y in rows[0].first..rows[rows.len() - 1].end() {
                for (z, &weights) in (slices.first..).zip(&slices.weights) {
                    self.read_row(&source, &columns, (y, z), fill, &mut line);
                    self.filter_row(&line, &columns, &mut filtered);
                    if slices.weights.len() > 1 {
                        add_row(&mut across_slices, &filtered, weights);
                    }
                }
                if slices.weights.len() > 1 {
                    self.take_totals(&mut across_slices, &mut filtered);
                }
                for (taps, sums) in rows.iter().zip(sums.chunks_mut(width)) {
                    if (taps.first..taps.end()).contains(&y) {
                        add_row(sums, &filtered, taps.weights[(y - taps.first) as usize]);
                    }
                }
            }
            self.take_totals(&mut sums, out);
        };
        result.par_chunks_mut(width * rows.len()).zip(&images).for_each(|(image, slices)| {
            let tasks = image.par_chunks_mut(width * ROWS_PER_TASK);
            tasks.zip(rows.par_chunks(ROWS_PER_TASK)).for_each(|(out, rows)| {
                filter_rows(rows, slices, out);
            });
        });
        Ok(FloatImage::new(to, result))
    }

    fn taps(&self, from: u32, to: u32) -> Vec<AxisTaps> {
        let of_texel = |index| {
            let both = [self.kernel, MipKernel::Box].map(|it| it.resampling_taps(from, to, index));
            let weights = |at| both.each_ref().map(|taps| taps.weight_of(at));
            AxisTaps { first: both[0].first, weights: both[0].positions().map(weights).collect() }
        };
        (0..to).map(of_texel).collect()
    }

    /// Puts into `line` every texel of a source row that `columns` read, from their first on.
    fn read_row(
        &self,
        source: &Addressing,
        columns: &[AxisTaps],
        (y, z): (i32, i32),
        fill: &FillRun,
        line: &mut Vec<Vec4>,
    ) {
        let size = source.size.as_ivec3();
        let is_inside = (0..size.y).contains(&y) && (0..size.z).contains(&z);
        let (first, end) = (columns[0].first, columns[columns.len() - 1].end());
        let inside = if is_inside { first.max(0)..end.min(size.x) } else { first..first };
        let outside = |x| self.read_outside(source, IVec3::new(x, y, z), fill);
        line.clear();
        line.extend((first..inside.start).map(outside));
        if !inside.is_empty() {
            let (start, before) = (IVec3::new(inside.start, y, z).as_uvec3(), line.len());
            line.resize(before + inside.len(), Vec4::ZERO);
            fill(texel_index(source.size, start), &mut line[before..]);
        }
        line.extend((inside.end..end).map(outside));
    }

    fn read_outside(&self, source: &Addressing, at: IVec3, fill: &FillRun) -> Vec4 {
        let texel = |index| {
            let mut one = [Vec4::ZERO];
            fill(index, &mut one);
            one[0]
        };
        match source.index(at) {
            Some(index) => texel(index),
            // Past a corner there is no face, so take the mean of the three texels that meet there.
            None if self.shape == Shape::Cube => {
                let corner = at.clamp(IVec3::ZERO, source.size.as_ivec3() - 1);
                let step = (at - corner).signum();
                let three = [IVec3::ZERO, step.with_y(0), step.with_x(0)];
                let indices = three.iter().filter_map(|&step| source.index(corner + step));
                indices.map(|index| texel(index) / 3.0).sum()
            }
            None => self.border,
        }
    }

    fn filter_row(&self, line: &[Vec4], columns: &[AxisTaps], out: &mut [Vec4]) {
        for (taps, out) in columns.iter().zip(out) {
            let mut sum = AxisSum::EMPTY;
            let texels = &line[(taps.first - columns[0].first) as usize..];
            for (&value, &weights) in texels.iter().zip(&taps.weights) {
                sum.add(value, weights);
            }
            *out = sum.total(self.kernel, self.limits_ringing);
        }
    }

    /// Writes each sum's result, and empties it.
    fn take_totals(&self, sums: &mut [AxisSum], out: &mut [Vec4]) {
        for (sum, out) in sums.iter_mut().zip(out) {
            *out = std::mem::replace(sum, AxisSum::EMPTY).total(self.kernel, self.limits_ringing);
        }
    }
}

fn add_row(sums: &mut [AxisSum], row: &[Vec4], weights: [f32; 2]) {
    sums.iter_mut().zip(row).for_each(|(sum, &value)| sum.add(value, weights));
}
