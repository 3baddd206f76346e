//! The sizes at which a run times and scores.

use super::candidates::ShaderStage;
use super::flat::{FlatRenderer, FlatWorkload};
use super::plan::Bench;
use super::views::FlatView;
use super::workload::Workload;
use crate::engine::Engine;
use crate::error::Result;
use crate::filter::{Filter, Sampler};
use crate::gpu::{DeviceKind, Timer};
use crate::passes::filter::FragmentPipelines;
use crate::pattern;

/// The truth is computed on the host, so pictures are scored at no more than this many pixels.
const SCORED_PIXELS: u32 = 288 * 216;
/// A sweep's footprints reach 64:1, which takes the truth thousands of samples a pixel.
const SCORED_SWEEP_PIXELS: u32 = 80 * 60;

/// For a case and for a sweep. A CPU is filled by these, and larger ones would only take longer.
const SOFTWARE_SIZES: [[u32; 2]; 2] = [[288, 216], [128, 96]];
const GPU_SIZE: [u32; 2] = [1280, 720];
/// A GPU whose trilinear pass takes longer than this at [`GPU_SIZE`] is filled by a far smaller
/// picture, and would take minutes over the large one.
const SLOW_PASS_MS: f64 = 8.0;

/// Each pair holds the size that is timed, then the size that is scored.
pub(super) struct RunSizes {
    pub cases: [[u32; 2]; 2],
    pub sweeps: [[u32; 2]; 2],
}

impl RunSizes {
    pub fn new(engine: &Engine, stage: ShaderStage, given: &Bench) -> Result<Self> {
        let [case, sweep] = match given.size {
            Some(size) => [size; 2],
            None if engine.info().kind == DeviceKind::Software => SOFTWARE_SIZES,
            None if trilinear_pass_ms(engine, stage)? > SLOW_PASS_MS => [[320, 180], [160, 90]],
            None => [GPU_SIZE; 2],
        };
        let sweep = given.sweep_size.unwrap_or(sweep);
        Ok(Self {
            cases: [case, given.scored_size.unwrap_or(shrunk(case, SCORED_PIXELS))],
            sweeps: [sweep, shrunk(sweep, SCORED_SWEEP_PIXELS)],
        })
    }
}

/// The quickest of up to ten passes, since a GPU's clocks start low.
fn trilinear_pass_ms(engine: &Engine, stage: ShaderStage) -> Result<f64> {
    let sampler = Sampler::new(Filter::HwTrilinear);
    let fragment =
        (stage == ShaderStage::Fragment).then(|| FragmentPipelines::new(engine.device()));
    let renderer = FlatRenderer { engine, edges: &sampler, fragment: fragment.transpose()? };
    let texture = (String::new(), pattern::builtin("checker:256")?);
    let workload = FlatWorkload::unscored(&renderer, &texture, FlatView::Ground, GPU_SIZE)?;
    let pass = workload.pass(&sampler, stage)?;
    let (mut timer, mut quickest_ms) = (Timer::new(engine.device())?, f64::INFINITY);
    for _ in 0..10 {
        let record = |recorder: &mut _| pass.record(recorder, 0..pass.part_count(), 1);
        quickest_ms = quickest_ms.min(timer.run("run a timed pass", record)?.wall_ms);
        if quickest_ms <= SLOW_PASS_MS {
            break;
        }
    }
    Ok(quickest_ms)
}

/// The same shape with at most about so many pixels.
fn shrunk(size: [u32; 2], most_pixels: u32) -> [u32; 2] {
    let pixels = f64::from(size[0]) * f64::from(size[1]);
    let scale = (f64::from(most_pixels) / pixels).sqrt().min(1.0);
    size.map(|side| ((f64::from(side) * scale).round() as u32).max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scored_picture_keeps_its_shape_and_never_grows() {
        let sizes = [[512, 384], [3840, 2160], [64, 48], [16384, 1]];
        let scored = sizes.map(|size| shrunk(size, SCORED_PIXELS));
        assert_eq!(scored, [[288, 216], [333, 187], [64, 48], [16384, 1]]);
    }
}
