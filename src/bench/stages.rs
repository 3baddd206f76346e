//! Which shader stage represents a device.
//!
//! A renderer filters in fragment shaders. But on a data-centre chip only a few of the cores run
//! those, and their times say nothing of the rest.

use serde::{Deserialize, Serialize};

use super::candidates::ShaderStage;
use super::flat::{FlatRenderer, FlatWorkload};
use super::results::Measurements;
use super::sampling::StopRule;
use super::timing::time_passes;
use super::views::FlatView;
use super::workload::Workload;
use crate::engine::Engine;
use crate::error::Result;
use crate::filter::{Filter, Sampler};
use crate::gpu::DeviceKind;
use crate::passes::filter::FragmentPipelines;
use crate::pattern;

/// Blending and helper lanes may make a fragment shader twice as slow, and idle cores 30 times.
const MAX_FRAGMENT_SLOWDOWN: f64 = 4.0;
/// Enough tiles of the screen for every core of a large GPU to get several.
const TEST_SIZE: [u32; 2] = [512, 256];

/// The quickest time of one test pass in each stage.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StageTimes {
    pub compute_ms: f64,
    pub fragment_ms: f64,
}

impl StageTimes {
    /// The filter is one with work enough that writing its result does not count.
    fn measure(engine: &Engine, run: &mut Measurements) -> Result<Self> {
        let (sampler, fragment) =
            (Sampler::new(Filter::EwaFast), FragmentPipelines::new(engine.device())?);
        let renderer = FlatRenderer { engine, edges: &sampler, fragment: Some(fragment) };
        let texture = (String::new(), pattern::builtin("noise:64")?);
        let workload = FlatWorkload::unscored(&renderer, &texture, FlatView::Shrink, TEST_SIZE)?;
        let [compute, fragment] = [ShaderStage::Compute, ShaderStage::Fragment]
            .map(|stage| workload.pass(&sampler, stage));
        let times = time_passes(engine, &[&*compute?, &*fragment?], StopRule::PILOT, run)?;
        Ok(Self { compute_ms: times[0].gpu_ms.min, fragment_ms: times[1].gpu_ms.min })
    }

    pub fn fragment_slowdown(self) -> f64 {
        self.fragment_ms / self.compute_ms
    }

    pub fn fragment_represents_device(self) -> bool {
        self.fragment_slowdown() <= MAX_FRAGMENT_SLOWDOWN
    }
}

/// The stage that was `given`, or else the one that represents the device. On a GPU that can draw,
/// both are timed, and `run` keeps the times.
pub(super) fn choose(
    engine: &Engine,
    given: Option<ShaderStage>,
    run: &mut Measurements,
) -> Result<ShaderStage> {
    if engine.info().kind != DeviceKind::Software && engine.device().can_draw() {
        run.settings.stage_times = Some(StageTimes::measure(engine, run)?);
    }
    Ok(by_times(given, run))
}

fn by_times(given: Option<ShaderStage>, run: &mut Measurements) -> ShaderStage {
    match (given, run.settings.stage_times) {
        (None, Some(times)) if times.fragment_represents_device() => ShaderStage::Fragment,
        (Some(ShaderStage::Fragment), Some(times)) if !times.fragment_represents_device() => {
            run.warn(format!(
                "fragment shaders run {:.0} times slower than compute shaders here, so these are \
                 the times of a small part of the device; choose the compute stage",
                times.fragment_slowdown()
            ));
            ShaderStage::Fragment
        }
        _ => given.unwrap_or(ShaderStage::Compute),
    }
}

#[test]
fn a_chip_that_hardly_draws_is_timed_in_compute_unless_told_otherwise() {
    use ShaderStage::*;
    let outcome = |given, fragment_ms| {
        let mut run = Measurements::new(Default::default());
        run.settings.stage_times = Some(StageTimes { compute_ms: 1.0, fragment_ms });
        (by_times(given, &mut run), run.warnings.len())
    };
    assert_eq!([outcome(None, 1.8), outcome(None, 30.0)], [(Fragment, 0), (Compute, 0)]);
    assert_eq!(outcome(Some(Compute), 1.0), (Compute, 0));
    assert_eq!(outcome(Some(Fragment), 30.0), (Fragment, 1));
}
