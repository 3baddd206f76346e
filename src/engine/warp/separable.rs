//! The kernel `bounded` on the host, for a warp that shrinks along the source's own axes.
//!
//! The radial kernel is the sum of two separable ones, to 0.6% of any frequency's contrast. So
//! every texel of level 0 is read in a few operations, and no mip level can alias. Where the other
//! axis grows, the kernel is separable as it is.

use std::ops::Range;

use glam::{DVec2, Mat2, UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::plan::Plan;
use crate::error::Result;
use crate::filter::Wrap;
use crate::mapping::Projection;
use crate::reference::filters::bounded::{self, RADIUS};
use crate::texture::{Depth, Texels, Texture};

/// The two slices through the kernel, by their distance from its centre, that the rest is made of.
const SLICES: Vec2 = Vec2::new(0.4, 1.1);
/// The rows of the result that one task makes. It filters each source row under them once.
const ROWS_PER_TASK: usize = 64;

/// The taps behind one pixel along one axis, with those past an edge folded back inside.
struct AxisTaps {
    texels: Range<usize>,
    /// The texels that bound the result.
    nearest: Range<usize>,
    /// For each texel, the weights of both sharp terms, and the soft kernel's. Where an axis grows
    /// there is one sharp term, and the second weighs a highlight's excess.
    weights: Vec<[f32; 3]>,
    totals: [f32; 3],
}

impl AxisTaps {
    /// `centre` and `step` are in texels. `kernel` gives a distance's three weights.
    fn new(
        centre: f64,
        step: f64,
        (side, wrap): (u32, Wrap),
        kernel: impl Fn(f32) -> Vec3,
    ) -> Self {
        let stretch = step.abs().max(1.0);
        let within = |radius: f64| {
            let [first, last] = [-radius, radius].map(|end| centre - 0.5 + end * stretch);
            let texels = first.ceil() as i64..=last.floor() as i64;
            texels.filter_map(move |at| Some((at, wrap.apply(at, side)? as usize)))
        };
        let [texels, nearest] = [RADIUS.into(), 1.0].map(|radius| {
            let ends = |(first, end): (usize, usize), (_, at)| (first.min(at), end.max(at + 1));
            let (first, end) = within(radius).fold((usize::MAX, 0), ends);
            first..end
        });
        let mut weights = vec![Vec3::ZERO; texels.len()];
        for (at, texel) in within(RADIUS.into()) {
            let distance = ((at as f64 + 0.5 - centre) / stretch) as f32;
            weights[texel - texels.start] += kernel(distance.abs());
        }
        let totals = weights.iter().sum::<Vec3>().into();
        Self { texels, nearest, weights: weights.into_iter().map(Into::into).collect(), totals }
    }
}

fn slices_at(distance: f32) -> Vec2 {
    SLICES.map(|slice| bounded::sharp_weight(slice.hypot(distance)))
}

/// The least and the greatest value of each channel.
#[derive(Clone, Copy)]
struct Bounds(Vec4, Vec4);

impl Bounds {
    const EMPTY: Self = Self(Vec4::MAX, Vec4::MIN);

    fn with(self, value: &Vec4) -> Self {
        self.joined(Self(*value, *value))
    }

    fn joined(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }
}

/// What is gathered for one pixel: along a row first, and then down the rows.
#[derive(Clone, Copy)]
struct Sums {
    terms: [Vec4; 3],
    nearest: Bounds,
    highlights: Bounds,
}

impl Sums {
    const EMPTY: Self =
        Self { terms: [Vec4::ZERO; 3], nearest: Bounds::EMPTY, highlights: Bounds::EMPTY };
}

pub(super) struct SeparableWarp {
    columns: Vec<AxisTaps>,
    rows: Vec<AxisTaps>,
    highlight_level: Option<f32>,
    grows: bool,
}

/// Where the output's corner lies in the source, and the step from pixel to pixel, both in texels.
/// `None` unless the warp keeps to the source's axes.
fn origin_and_step(plan: &Plan) -> Option<[DVec2; 2]> {
    let Projection::Homography(to_uv) = &plan.projection else { return None };
    let scale = UVec2::from(plan.source_size).as_dvec2() / to_uv.z_axis.z;
    let step = DVec2::new(to_uv.x_axis.x, to_uv.y_axis.y) * scale;
    let slants = [to_uv.x_axis.y, to_uv.x_axis.z, to_uv.y_axis.x, to_uv.y_axis.z];
    slants.iter().all(|slant| slant.abs() < 1e-12).then(|| [to_uv.z_axis.truncate() * scale, step])
}

/// Whether the warp is a resize, flip or crop that shrinks.
pub(super) fn fits(plan: &Plan) -> bool {
    origin_and_step(plan).is_some_and(|[_, step]| step.abs().max_element() > 1.0 + 1e-9)
        && plan.settings.wrap[..2].iter().all(|wrap| matches!(wrap, Wrap::Mirror | Wrap::Clamp))
        && plan.projection.stays_inside(plan.size)
}

impl SeparableWarp {
    /// For a plan that [`fits`].
    pub fn new(plan: &Plan) -> Self {
        let [origin, step] = origin_and_step(plan).expect("the plan fits this route");
        let grows = bounded::enlarged_share(step.abs().min_element() as f32) > 0.5;
        let along = |axis: usize, mixing: Mat2| {
            let kernel = |distance| match grows {
                true => {
                    let [sharp, soft] = bounded::enlarging_weights(distance).into();
                    Vec3::new(sharp, soft, soft)
                }
                false => (mixing * slices_at(distance)).extend(bounded::soft_weight(distance)),
            };
            let centre = |pixel| origin[axis] + (f64::from(pixel) + 0.5) * step[axis];
            let side = (plan.source_size[axis], plan.settings.wrap[axis]);
            let taps = |at| AxisTaps::new(centre(at), step[axis], side, kernel);
            (0..plan.size[axis]).map(taps).collect()
        };
        // With this between them, the sum of the two terms is exact on both slices.
        let mixing = Mat2::from_cols(slices_at(SLICES.x), slices_at(SLICES.y)).inverse();
        Self {
            columns: along(0, Mat2::IDENTITY),
            rows: along(1, mixing),
            highlight_level: plan.settings.highlight_level,
            grows,
        }
    }

    /// `finish` takes each pixel's index and working value, and gives the value to store.
    pub fn run(
        &self,
        source: &Texture,
        depth: Depth,
        finish: &(dyn Fn(usize, Vec4) -> Vec4 + Sync),
    ) -> Result<Texels> {
        let width = self.columns.len();
        let mut texels = Texels::zeroed(depth, width * self.rows.len())?;
        let bands = texels.bytes_mut().par_chunks_mut(ROWS_PER_TASK * width * depth.texel_bytes());
        let tasks = bands.zip(self.rows.par_chunks(ROWS_PER_TASK)).enumerate();
        tasks.try_for_each(|(task, (band, rows))| {
            let sums = self.gather(source, rows);
            let stored = |index: usize| {
                let working =
                    self.resolve(sums[index], &self.columns[index % width], &rows[index / width]);
                finish(task * ROWS_PER_TASK * width + index, working)
            };
            Texels::from_fn(depth, sums.len(), stored).map(|it| band.copy_from_slice(it.bytes()))
        })?;
        Ok(texels)
    }

    fn gather(&self, source: &Texture, rows: &[AxisTaps]) -> Vec<Sums> {
        let (width, read) = (source.width() as usize, span(&self.columns));
        let mut sums = vec![Sums::EMPTY; self.columns.len() * rows.len()];
        let mut across = vec![Sums::EMPTY; self.columns.len()];
        let mut line = vec![Vec4::ZERO; width];
        for y in span(rows) {
            source.working_values(y * width + read.start, &mut line[read.clone()]);
            self.filter_row(&mut line, &mut across);
            let outputs = rows.iter().zip(sums.chunks_mut(across.len()));
            for (taps, sums) in outputs.filter(|(taps, _)| taps.texels.contains(&y)) {
                let (weights, is_near) =
                    (taps.weights[y - taps.texels.start], taps.nearest.contains(&y));
                for (sum, row) in sums.iter_mut().zip(&across) {
                    for (term, weight) in weights.into_iter().enumerate() {
                        sum.terms[term] += row.terms[term] * weight;
                    }
                    sum.highlights = sum.highlights.joined(row.highlights);
                    if is_near {
                        sum.nearest = sum.nearest.joined(row.nearest);
                    }
                }
            }
        }
        sums
    }

    fn filter_row(&self, line: &mut [Vec4], across: &mut [Sums]) {
        for (taps, sum) in self.columns.iter().zip(&mut *across) {
            sum.nearest = line[taps.nearest.clone()].iter().fold(Bounds::EMPTY, Bounds::with);
        }
        if let (true, Some(level)) = (self.grows, self.highlight_level) {
            for (taps, sum) in self.columns.iter().zip(across) {
                sum.terms = [Vec4::ZERO; 3];
                for (&value, weights) in line[taps.texels.clone()].iter().zip(&taps.weights) {
                    sum.terms[0] += value * weights[0];
                    sum.terms[1] += bounded::excess(value, level) * weights[1];
                    sum.terms[2] += value * weights[2];
                }
            }
            return;
        }
        if let Some(level) = self.highlight_level {
            for (taps, sum) in self.columns.iter().zip(&mut *across) {
                (sum.terms[2], sum.highlights) = (Vec4::ZERO, Bounds::EMPTY);
                for (value, weights) in line[taps.texels.clone()].iter().zip(&taps.weights) {
                    let kept = bounded::share_under(*value, level);
                    if kept < 1.0 {
                        sum.terms[2] += value * (1.0 - kept) * weights[2];
                        sum.highlights = sum.highlights.with(value);
                    }
                }
            }
            line.iter_mut().for_each(|value| *value *= bounded::share_under(*value, level));
        }
        for (taps, sum) in self.columns.iter().zip(across) {
            let (mut first, mut second) = (Vec4::ZERO, Vec4::ZERO);
            for (value, weights) in line[taps.texels.clone()].iter().zip(&taps.weights) {
                first += value * weights[0];
                second += value * weights[1];
            }
            (sum.terms[0], sum.terms[1]) = (first, second);
        }
    }

    fn resolve(&self, sums: Sums, column: &AxisTaps, row: &AxisTaps) -> Vec4 {
        let [first, second, soft] = [0, 1, 2].map(|term| column.totals[term] * row.totals[term]);
        let Bounds(low, high) = sums.nearest.joined(sums.highlights);
        let value = match (self.grows, self.highlight_level) {
            (false, _) => (sums.terms[0] + sums.terms[1]) / (first + second) + sums.terms[2] / soft,
            (true, None) => sums.terms[0] / first,
            (true, Some(level)) => {
                let means = [sums.terms[0] / first, sums.terms[2] / soft];
                return bounded::enlarged_value(
                    means,
                    sums.terms[1].x / second,
                    level,
                    [low, high],
                );
            }
        };
        value.max(low).min(high)
    }
}

/// The texels that any of these pixels reads.
fn span(pixels: &[AxisTaps]) -> Range<usize> {
    let ranges = pixels.iter().map(|taps| taps.texels.clone());
    ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
}
