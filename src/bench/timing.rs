//! Timing passes side by side on the device.

use std::time::Instant;

use super::results::Measurements;
use super::row::{CaseKey, ResultRow, Subject};
use super::sampling::{StopRule, Timing, sample_in_turn};
use super::stats::Ratio;
use super::workload::TimedPass;
use crate::engine::Engine;
use crate::error::Result;
use crate::gpu::{Elapsed, Timer};

/// A pass that has proved quicker than this runs in one piece, as it would in a renderer.
const MAX_WHOLE_MS: f64 = 250.0;

/// A result and the milliseconds that it took.
pub(super) fn with_wall_ms<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    let value = work()?;
    Ok((value, start.elapsed().as_secs_f64() * 1e3))
}

/// A pass under its name, with the wall time that making it took.
pub(super) struct NamedPass<'a> {
    pub subject: Subject,
    pub pass: &'a dyn TimedPass,
    pub prepare_ms: f64,
}

/// Gives a row for each pass, with its ratio to the pass at index `reference`.
pub(super) fn time_rows(
    engine: &Engine,
    case: &CaseKey,
    passes: &[NamedPass<'_>],
    reference: usize,
    stop: StopRule,
    run: &mut Measurements,
) -> Result<Vec<ResultRow>> {
    let bare: Vec<_> = passes.iter().map(|named| named.pass).collect();
    let timings = time_passes(engine, &bare, stop, run)?;
    let row = |(named, timing): (&NamedPass<'_>, &Timing)| {
        let (gpu_ms, wall_ms) = (timing.gpu_ms.clone(), timing.wall_ms.clone());
        let mut row = ResultRow::timed(named.subject.clone(), case.clone(), gpu_ms, wall_ms);
        let (to, reference_ms) = (&passes[reference].subject, &timings[reference].gpu_ms);
        row.ratio = Ratio::paired(&timing.gpu_ms, to.name(), reference_ms);
        row.passes_per_sample = timing.passes_per_sample;
        row.setup_ms.pipeline = Some(named.prepare_ms + timing.cold_ms);
        row
    };
    Ok(passes.iter().zip(&timings).map(row).collect())
}

/// Times the passes in turn. `run` hears of a timer that cannot be trusted.
pub(super) fn time_passes(
    engine: &Engine,
    passes: &[&dyn TimedPass],
    stop: StopRule,
    run: &mut Measurements,
) -> Result<Vec<Timing>> {
    let mut timer = Timer::new(engine.device())?;
    let tick_ms = timer.tick_ms();
    let mut is_quick = vec![false; passes.len()];
    let submit = |index: usize, repeats| {
        let elapsed = time_pass(&mut timer, passes[index], repeats, is_quick[index])?;
        is_quick[index] |= elapsed.wall_ms < MAX_WHOLE_MS;
        Ok(elapsed)
    };
    let sampled = sample_in_turn(passes.len(), stop, tick_ms, submit)?;
    if let Some(fault) = sampled.timer_fault {
        run.settings.timer = "wall".into();
        run.warn(format!("{fault}, so wall time stands in; it includes the cost of submitting"));
    }
    Ok(sampled.timings)
}

/// One sample: a single submission if the pass may run `whole`, and else one for each part.
fn time_pass(
    timer: &mut Timer,
    pass: &dyn TimedPass,
    repeats: u32,
    whole: bool,
) -> Result<Elapsed> {
    let mut total = Elapsed { gpu_ms: Some(0.0), wall_ms: 0.0 };
    let step = if whole { pass.part_count() } else { 1 };
    for first in (0..pass.part_count()).step_by(step) {
        let record = |recorder: &mut _| pass.record(recorder, first..first + step, repeats);
        let part = timer.run("run a timed pass", record)?;
        total.gpu_ms = total.gpu_ms.zip(part.gpu_ms).map(|(total, part)| total + part);
        total.wall_ms += part.wall_ms;
    }
    Ok(total)
}
