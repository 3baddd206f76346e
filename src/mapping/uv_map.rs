//! A UV for each pixel, read from an image, and the derivatives that its neighbours imply.

use std::sync::Arc;

use glam::{DVec2, I64Vec2, Vec4Swizzles};
use rayon::prelude::*;

use super::TIE_MARGIN;
use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::texture::{Depth, Texture};

/// So many like steps in a row are a surface. Fewer may be the jumps onto and off a thin object.
const RUN: usize = 3;
/// A step of fewer quanta than this is mostly rounding, so its whole run is averaged.
const COARSE_QUANTA: f64 = 8.0;
/// A step outside any run is believed up to this many times the length of those that are known.
const PLAUSIBLE: f64 = 2.0;

#[derive(Clone, Debug)]
pub(crate) struct UvMap {
    map: Arc<Texture>,
    /// 1 on an axis that repeats, where a jump of a whole tile is no jump; else 0.
    repeats: DVec2,
    /// The depth that the UVs were rounded to, which may be less than the map's own.
    precision: Depth,
    /// The median length of a step from one pixel to the next.
    usual_step: f64,
    /// What is added to each UV: see [`TIE_MARGIN`].
    margin: f64,
}

/// What a pixel's neighbours along one axis say of its derivative.
#[derive(Clone, Copy)]
enum Slope {
    OnSurface(DVec2),
    /// The shorter step to a neighbour, which may be a jump to another chart.
    Doubtful(DVec2),
}

impl UvMap {
    pub(super) fn new(map: Arc<Texture>, output: [u32; 2], wrap: [Wrap; 3]) -> Result<Self> {
        if output != [map.width(), map.height()] {
            return Err(Error::Invalid(format!(
                "the UV map is {}, and the output takes its size; drop the size {}x{}",
                map.layout(),
                output[0],
                output[1]
            )));
        }
        let repeats = [wrap[0], wrap[1]].map(|wrap| f64::from(wrap == Wrap::Repeat)).into();
        let precision = precision_of(&map);
        let map = Self { map, repeats, precision, usual_step: 0.0, margin: 0.0 };
        Ok(Self { usual_step: map.median_step(), ..map })
    }

    pub(super) fn breaking_ties(&self) -> Self {
        Self { margin: TIE_MARGIN, ..self.clone() }
    }

    pub(super) fn uv(&self, pixel: I64Vec2) -> Option<DVec2> {
        let at = [pixel.x.try_into().ok()?, pixel.y.try_into().ok()?, 0];
        let [u, v, _, alpha] = self.map.texel(0, at)?;
        let divisor = if self.map.is_premultiplied() { alpha.into() } else { 1.0 };
        let uv = DVec2::new(u.into(), v.into()) / divisor;
        (uv.is_finite() && alpha > 0.0).then(|| uv + uv.abs() * self.margin)
    }

    fn pixel(&self, index: usize) -> I64Vec2 {
        let width = self.map.width() as usize;
        I64Vec2::new((index % width) as i64, (index / width) as i64)
    }

    /// The share of a pixel that the texture covers, by the pixel's index.
    pub fn coverage(&self, index: usize) -> f32 {
        self.map.levels()[0].get_finite(index).w.clamp(0.0, 1.0)
    }

    pub fn has_partial_coverage(&self) -> bool {
        self.map.levels()[0].count_where(|texel| texel.w > 0.0 && texel.w < 1.0) > 0
    }

    /// Whether every UV passes a test.
    pub(super) fn all(&self, test: fn(DVec2) -> bool) -> bool {
        let indices = (0..self.map.levels()[0].count()).into_par_iter();
        indices.all(|index| self.uv(self.pixel(index)).is_none_or(test))
    }

    fn step(&self, from: DVec2, to: DVec2) -> DVec2 {
        to - from - (to - from).round() * self.repeats
    }

    fn median_step(&self) -> f64 {
        let count = self.map.levels()[0].count();
        let longer_step = |index| {
            let (pixel, uv) = (self.pixel(index), self.uv(self.pixel(index))?);
            let neighbours = I64Vec2::AXES.into_iter().filter_map(|axis| self.uv(pixel + axis));
            neighbours.map(|next| self.step(uv, next).length()).reduce(f64::max)
        };
        let mut steps: Vec<_> =
            (0..count).step_by((count / 1024) | 1).filter_map(longer_step).collect();
        steps.sort_by(f64::total_cmp);
        steps.get(steps.len() / 2).copied().unwrap_or(0.0)
    }

    /// The gap between the values that the map can hold around `uv`.
    fn quantum(&self, uv: DVec2) -> DVec2 {
        match self.precision {
            Depth::U8 => DVec2::splat(1.0 / 255.0),
            Depth::U16 => DVec2::splat(1.0 / 65535.0),
            Depth::F16 => uv.map(|value| (value.abs().max(1e-4).log2().floor() - 10.0).exp2()),
            Depth::F32 => uv.abs().max(DVec2::splat(1e-4)) * f64::from(f32::EPSILON),
        }
    }

    /// A footprint is at least a quantum wide, and at a UV of 0 or 1 half of that would lie outside.
    /// A nearest filter has no footprint.
    pub(super) fn within_source(&self, uv: DVec2) -> DVec2 {
        let half = self.quantum(uv) / 2.0 * (1.0 - self.repeats) * f64::from(self.margin == 0.0);
        let is_inside = uv.cmpge(DVec2::ZERO) & uv.cmple(DVec2::ONE);
        DVec2::select(is_inside, uv.max(half).min(1.0 - half), uv)
    }

    /// Differences along the pixel's own surface, so that neither a cut nor a thin object blurs.
    pub(super) fn derivatives(&self, pixel: I64Vec2, uv: DVec2) -> [DVec2; 2] {
        let quantum = self.quantum(uv);
        let slopes = [0, 1].map(|axis| self.slope(pixel, uv, axis, quantum.max_element()));
        let believed = |slope, other| match (slope, other) {
            (Slope::OnSurface(step), _) => step,
            (Slope::Doubtful(step), other) => {
                let across = if let Slope::OnSurface(it) = other { it.length() } else { 0.0 };
                let is_plausible = step.length() <= PLAUSIBLE * across.max(self.usual_step);
                if is_plausible { step } else { DVec2::ZERO }
            }
        };
        [believed(slopes[0], slopes[1]), believed(slopes[1], slopes[0])]
    }

    /// The derivatives to filter with.
    pub(super) fn footprint(&self, pixel: I64Vec2, uv: DVec2) -> [DVec2; 2] {
        at_least(self.derivatives(pixel, uv), self.quantum(uv))
    }

    fn slope(&self, pixel: I64Vec2, uv: DVec2, axis: usize, quantum: f64) -> Slope {
        let are_alike =
            |a: DVec2, b: DVec2| a.distance(b) <= a.length().min(b.length()) + 1.5 * quantum;
        let run_toward = |sign: i64| {
            let (mut run, mut from, mut before) = (Run::default(), uv, None);
            for distance in 1..=RUN as i64 {
                let Some(to) = self.uv(pixel + I64Vec2::AXES[axis] * sign * distance) else {
                    break;
                };
                let step = self.step(from, to) * sign as f64;
                match before {
                    None => run.nearest = step,
                    Some(before) if !are_alike(before, step) => break,
                    Some(_) => {}
                }
                (run.sum, run.count) = (run.sum + step, run.count + 1);
                (from, before) = (to, Some(step));
            }
            (run.count > 0).then_some(run)
        };
        let runs = match [-1, 1].map(run_toward) {
            [Some(back), Some(ahead)] if are_alike(back.nearest, ahead.nearest) => {
                [Some(back.joined(ahead)), None]
            }
            runs => runs,
        };
        let shortest_of = |least_count: usize| {
            let long_enough = runs.into_iter().flatten().filter(|run| run.count >= least_count);
            long_enough.min_by(|a, b| a.nearest.length().total_cmp(&b.nearest.length()))
        };
        match shortest_of(RUN.min(self.map.layout().size()[axis] as usize - 1)) {
            Some(run) if run.nearest.length() < COARSE_QUANTA * quantum => {
                Slope::OnSurface(run.sum / run.count as f64)
            }
            Some(run) => Slope::OnSurface(run.nearest),
            None => Slope::Doubtful(shortest_of(1).unwrap_or_default().nearest),
        }
    }
}

/// Like steps in a row, from a pixel outward.
#[derive(Clone, Copy, Default)]
struct Run {
    nearest: DVec2,
    sum: DVec2,
    count: usize,
}

impl Run {
    fn joined(self, other: Self) -> Self {
        let nearest = self.nearest.midpoint(other.nearest);
        Self { nearest, sum: self.sum + other.sum, count: self.count + other.count }
    }
}

/// Widens a footprint to the map's quantum. A staircase of UVs samples the source at that pitch,
/// so anything finer would alias.
fn at_least(derivatives: [DVec2; 2], quantum: DVec2) -> [DVec2; 2] {
    let [x, y] = derivatives.map(|step| step / quantum);
    let squares = x * x + y * y;
    let major =
        DVec2::from_angle(0.5 * (2.0 * (x.x * x.y + y.x * y.y)).atan2(squares.x - squares.y));
    let radius = |axis: DVec2| x.dot(axis).hypot(y.dot(axis));
    if radius(major.perp()) >= 1.0 {
        return derivatives;
    }
    [major, major.perp()].map(|axis| axis * radius(axis).max(1.0) * quantum)
}

/// An 8-bit map stays as coarse when it is saved at a greater depth.
fn precision_of(map: &Texture) -> Depth {
    let texels = &map.levels()[0];
    let is_on_grid = |index| {
        let codes = texels.get(index).xy() * 255.0;
        codes.abs_diff_eq(codes.round(), 1e-3)
    };
    let is_bytes = map.depth() == Depth::U8 || (0..texels.count()).into_par_iter().all(is_on_grid);
    if is_bytes { Depth::U8 } else { map.depth() }
}
