//! A run of rates: what the texture units themselves can do, and how near our filters come to that.

mod data;
mod plan;
mod rig;
#[cfg(test)]
mod tests;

pub use data::Rate;
pub(crate) use data::{Arithmetic, FilterRate, RateGroup};

use super::candidates::ShaderStage;
use super::flat::{FlatRenderer, FlatWorkload};
use super::formats::{RGBA8, RGBA8_SRGB};
use super::plan::{Bench, add_caveats};
use super::progress::RunProgress;
use super::results::Measurements;
use super::sampling::StopRule;
use super::stages;
use super::stats::SampleSummary;
use super::timing::time_passes;
use super::views::FlatView;
use super::workload::{TimedPass, Workload};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::filter::{Filter, Sampler};
use crate::gpu::{Quirk, View};
use crate::passes::filter::FragmentPipelines;
use crate::passes::rates::RatePass;
use crate::pattern;
use plan::{LookupKind, SamplerFilter};
use rig::Rig;

/// The output grows from the first of these, by four each time, while a bilinear pass would take
/// under [`MAX_PASS_MS`]. So it fills a large GPU, and the slowest lookups never stall a small one.
const SIZES: [[u32; 2]; 5] = [[128, 32], [256, 64], [512, 128], [1024, 256], [2048, 512]];
const MAX_PASS_MS: f64 = 1.0;
/// Each of the many rates gets this share of a filter's time.
const TIME_SHARE: f64 = 0.25;
/// The filters that go through the sampler. A tap that blends two levels counts as two bilinear ones.
const TAPPING_FILTERS: [Filter; 5] =
    [Filter::EwaCrisp, Filter::EwaFast, Filter::Ewa, Filter::Feline, Filter::Aniso];
/// Each has one footprint all over, so no lane waits for another's taps.
const EVEN_VIEWS: [FlatView; 2] = [FlatView::Shrink, FlatView::Shear];

impl Bench {
    /// Measures the texture units' lookups a second: by format, filter, call, stage and working set.
    ///
    /// Of the settings, only [`Self::stage`], [`Self::repeats`] and [`Self::full`] count.
    pub fn run_rates(&self, engine: &Engine) -> Result<Measurements> {
        let (device, mut run) = (engine.device(), self.begin(engine)?);
        run.settings.sampler_is_ewa_loop = device.has_quirk(Quirk::IgnoresGradients)?;
        let working_sets = plan::working_sets(device);
        // The cached rates take about as long as all the rest.
        let half = (working_sets.len() + EVEN_VIEWS.len()) as f64;
        let progress = RunProgress::new(engine, 2.0 * half);
        let stage = stages::choose(engine, self.stage, &mut run)?;
        let fragment = (stage == ShaderStage::Fragment).then(|| FragmentPipelines::new(device));
        let edges = &Sampler::new(Filter::Ewa);
        let renderer = FlatRenderer { engine, edges, fragment: fragment.transpose()? };
        let stop = self.stop_rule();
        let mut meter = Meter {
            rig: Rig::new(engine, output_size(engine, &mut run)?)?,
            stop: StopRule { budget_ms: stop.budget_ms * TIME_SHARE, ..stop },
            run,
        };

        meter.cached(stage)?;
        progress.advance(half);
        for view in EVEN_VIEWS {
            meter.filters(&renderer, view, stage)?;
            progress.advance(1.0);
        }
        for kinds in working_sets {
            match meter.rig.texture(&kinds[0]) {
                Ok(texture) => meter.working_set(kinds, &texture)?,
                Err(why @ (Error::OutOfMemory(_) | Error::Limit(_))) => {
                    let why = why.to_string();
                    let cause = why.split(';').next().unwrap_or_default();
                    meter.run.warn(format!("the larger working sets are left out: {cause}"));
                    break;
                }
                Err(error) => return Err(error),
            }
            progress.advance(1.0);
        }
        drop(progress);
        add_caveats(engine, &mut meter.run);
        Ok(meter.run)
    }
}

fn plain_fetch() -> LookupKind {
    LookupKind::cached(RGBA8, SamplerFilter::Bilinear, ShaderStage::Compute)
}

fn output_size(engine: &Engine, run: &mut Measurements) -> Result<[u32; 2]> {
    let (rig, kind) = (Rig::new(engine, SIZES[0])?, plain_fetch());
    let pass = rig.pass(&kind, &rig.texture(&kind)?)?;
    let pass_ms = time_passes(engine, &[&pass], StopRule::PILOT, run)?[0].gpu_ms.min;
    let steps = (MAX_PASS_MS / pass_ms).log(4.0) as usize;
    Ok(SIZES[steps.min(SIZES.len() - 1)])
}

struct Meter<'a> {
    rig: Rig<'a>,
    stop: StopRule,
    run: Measurements,
}

impl Meter<'_> {
    /// Times passes in turn. Each comes with a count of its work, and gets thousands of millions of
    /// that a second.
    fn speeds(&mut self, passes: &[(&dyn TimedPass, f64)]) -> Result<Vec<SampleSummary>> {
        let (passes, counts): (Vec<_>, Vec<f64>) = passes.iter().copied().unzip();
        let timings = time_passes(self.rig.engine, &passes, self.stop, &mut self.run)?;
        let speed = |(times, count): (&[f64], f64)| {
            SampleSummary::new(times.iter().map(|ms| count / ms / 1e6).collect())
        };
        Ok(timings.iter().map(|it| &it.gpu_ms.samples[..]).zip(counts).map(speed).collect())
    }

    fn cached(&mut self, stage: ShaderStage) -> Result<()> {
        let mut kinds = plan::cached_kinds(stage);
        kinds.retain(|kind| kind.runs_on(self.rig.engine.device()));
        let textures =
            kinds.iter().map(|kind| self.rig.texture(kind)).collect::<Result<Vec<_>>>()?;
        let passes =
            kinds.iter().zip(&textures).map(|(kind, texture)| self.rig.pass(kind, texture));
        let mut passes = passes.collect::<Result<Vec<_>>>()?;
        let fetch = plain_fetch();
        passes.extend([
            self.rig.pass(&fetch, &self.rig.texture(&fetch)?)?,
            self.rig.arithmetic(&fetch)?,
        ]);

        let speeds = self.speeds(&passes.iter().map(counted).collect::<Vec<_>>())?;
        let [fetches, instructions] = [0, 1].map(|index| &speeds[kinds.len() + index]);
        self.run.arithmetic = Some(Arithmetic {
            gigainstructions_per_second: instructions.clone(),
            instructions_per_fetch: quotient(1.0, instructions, fetches),
        });
        let rates = kinds.iter().zip(&textures).zip(speeds);
        self.run.rates.extend(rates.map(|((kind, texture), speed)| rate(kind, texture, speed)));
        Ok(())
    }

    /// Each size is timed apart, so that no other texture takes its place in the caches.
    fn working_set(&mut self, kinds: [LookupKind; 2], texture: &View) -> Result<()> {
        let [coherent, random] = kinds.map(|kind| self.rig.pass(&kind, texture));
        let speeds = self.speeds(&[counted(&coherent?), counted(&random?)])?;
        self.run
            .rates
            .extend(kinds.iter().zip(speeds).map(|(kind, speed)| rate(kind, texture, speed)));
        Ok(())
    }

    /// The filters take turns with bare taps and bare arithmetic, so that drift cancels.
    fn filters(
        &mut self,
        renderer: &FlatRenderer<'_>,
        view: FlatView,
        stage: ShaderStage,
    ) -> Result<()> {
        let (rig, texture) = (&self.rig, (String::new(), pattern::builtin("noise:64")?));
        let workload = FlatWorkload::unscored(renderer, &texture, view, rig.target.size)?;
        let tap = LookupKind::cached(RGBA8_SRGB, SamplerFilter::Bilinear, stage);
        let bare = [rig.arithmetic(&plain_fetch())?, rig.pass(&tap, &rig.texture(&tap)?)?];
        let samplers = TAPPING_FILTERS.map(Sampler::new);
        let filters =
            samplers.iter().map(|it| workload.pass(it, stage)).collect::<Result<Vec<_>>>()?;
        let pixels = rig.target.size.map(f64::from).iter().product();
        let passes = bare.iter().map(counted).chain(filters.iter().map(|pass| (&**pass, pixels)));
        let speeds = self.speeds(&passes.collect::<Vec<_>>())?;

        let [instructions, taps] = [&speeds[0], &speeds[1]];
        for ((filter, sampler), pixels) in
            TAPPING_FILTERS.iter().zip(&samplers).zip(&speeds[bare.len()..])
        {
            let Some(taps_per_pixel) = workload.fetches_per_pixel(sampler)? else { continue };
            self.run.filter_rates.push(FilterRate {
                filter: filter.name().into(),
                scene: view.name().into(),
                stage,
                taps_per_pixel,
                gigapixels_per_second: pixels.clone(),
                percent_of_tap_rate: quotient(100.0 * taps_per_pixel, pixels, taps),
                instructions_in_tap_time: quotient(taps_per_pixel, instructions, taps),
                instructions_in_pixel_time: quotient(1.0, instructions, pixels),
            });
        }
        Ok(())
    }
}

fn counted(pass: &RatePass) -> (&dyn TimedPass, f64) {
    (pass, pass.operations())
}

/// `scale` times one speed over another, round by round.
fn quotient(scale: f64, speed: &SampleSummary, over: &SampleSummary) -> SampleSummary {
    SampleSummary::new(
        speed.samples.iter().zip(&over.samples).map(|(a, b)| scale * a / b).collect(),
    )
}

fn rate(kind: &LookupKind, texture: &View, speed: SampleSummary) -> Rate {
    let level_bytes =
        |level| texture.image().desc().buffer_bytes(texture.image().region(level)) as u64;
    Rate {
        group: kind.group,
        format: kind.format.name.into(),
        srgb: kind.format.is_srgb,
        filter: kind.filter.name().into(),
        max_aniso: kind.filter.max_aniso(),
        call: kind.call.name().into(),
        stage: kind.stage,
        access: if kind.is_random { "random" } else { "coherent" }.into(),
        working_set_bytes: (0..kind.filter.levels_read()).map(level_bytes).sum(),
        gigalookups_per_second: speed.median,
        low: speed.low,
        high: speed.high,
        samples: speed.samples,
    }
}
