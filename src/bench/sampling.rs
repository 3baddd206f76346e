//! How many samples to take of several passes, and in what order. Nothing here submits work.

use super::stats::SampleSummary;
use crate::error::Result;
use crate::gpu::Elapsed;

/// Up to 40 microseconds for the GPU to fill and to drain are then under 2% of a sample.
const MIN_SAMPLE_MS: f64 = 2.0;
/// The timer's ticks that a sample should span.
const MIN_SAMPLE_TICKS: f64 = 200.0;
const MAX_PASSES_PER_SAMPLE: u32 = 2048;
/// Rising clocks make a pass at most this many times quicker.
const MAX_SPEED_UP: f64 = 10.0;
/// Fewer than six samples have no 95% interval.
const MIN_ROUNDS: u32 = 7;
const MAX_ROUNDS: u32 = 200;

/// When to stop repeating.
#[derive(Clone, Copy, Debug)]
pub(super) struct StopRule {
    /// Stop once every median is known to within this fraction,
    pub precision: f64,
    /// or once this much has been spent on each pass.
    pub budget_ms: f64,
    /// Instead, take exactly this many samples.
    pub rounds: Option<u32>,
    /// Spent before the first sample, while the device's clocks rise.
    pub warm_up_ms: f64,
}

impl StopRule {
    /// For a measurement that only decides how to measure.
    pub const PILOT: Self =
        Self { precision: 0.0, budget_ms: 0.0, rounds: Some(3), warm_up_ms: 50.0 };
}

pub(super) struct Timing {
    pub gpu_ms: SampleSummary,
    pub wall_ms: SampleSummary,
    pub passes_per_sample: u32,
    /// What the very first pass took beyond a usual one.
    pub cold_ms: f64,
}

pub(super) struct Timings {
    pub timings: Vec<Timing>,
    /// What was wrong with the timestamps, if `gpu_ms` holds wall times instead.
    pub timer_fault: Option<&'static str>,
}

/// Times `count` passes. `submit(index, repeats)` runs one of them `repeats` times between two
/// timestamps, whose resolution is `tick_ms`.
pub(super) fn sample_in_turn(
    count: usize,
    stop: StopRule,
    tick_ms: f64,
    mut submit: impl FnMut(usize, u32) -> Result<Elapsed>,
) -> Result<Timings> {
    let target_ms = (tick_ms * MIN_SAMPLE_TICKS).clamp(MIN_SAMPLE_MS, 250.0);
    let first_ms = (0..count).map(|index| Ok(submit(index, 1)?.wall_ms));
    let first_ms = first_ms.collect::<Result<Vec<_>>>()?;
    let repeats = warm_up(count, stop.warm_up_ms, target_ms, &mut submit)?;

    let mut samples: Vec<Vec<Elapsed>> = vec![Vec::new(); count];
    for round in 0..stop.rounds.unwrap_or(MAX_ROUNDS) {
        for index in order(count, round as usize) {
            samples[index].push(submit(index, repeats[index])?);
        }
        if stop.rounds.is_none() && round + 1 >= MIN_ROUNDS && is_enough(&samples, stop) {
            break;
        }
    }

    let timer_fault = samples.iter().find_map(|samples| timer_fault(samples));
    let timing = |index: usize| {
        let per_pass = |clock: fn(&Elapsed) -> f64| {
            let passes = f64::from(repeats[index]);
            SampleSummary::new(samples[index].iter().map(|sample| clock(sample) / passes).collect())
        };
        let wall_ms = per_pass(|sample| sample.wall_ms);
        Timing {
            gpu_ms: if timer_fault.is_some() { wall_ms.clone() } else { per_pass(best_clock) },
            cold_ms: (first_ms[index] - wall_ms.median).max(0.0),
            wall_ms,
            passes_per_sample: repeats[index],
        }
    };
    Ok(Timings { timings: (0..count).map(timing).collect(), timer_fault })
}

fn best_clock(sample: &Elapsed) -> f64 {
    sample.gpu_ms.unwrap_or(sample.wall_ms)
}

/// Keeps the device busy while its clocks rise, and gives the repeats that fill each pass's sample
/// once they have. Counted at idle clocks, they would make samples too short.
fn warm_up(
    count: usize,
    warm_up_ms: f64,
    target_ms: f64,
    mut submit: impl FnMut(usize, u32) -> Result<Elapsed>,
) -> Result<Vec<u32>> {
    let (mut repeats, mut is_settled, mut warmed_ms) = (vec![1; count], vec![false; count], 0.0);
    for index in (0..count).cycle().take(count * MAX_ROUNDS as usize) {
        let is_warm = warmed_ms >= warm_up_ms;
        if is_warm && is_settled[index] {
            continue;
        }
        let (passes, spent_ms) = calibrate(target_ms, repeats[index], |it| submit(index, it))?;
        is_settled[index] = is_warm || (passes == 1 && spent_ms > MAX_SPEED_UP * target_ms);
        repeats[index] = passes;
        warmed_ms += spent_ms;
    }
    Ok(repeats)
}

/// The passes that fill a sample, from `passes` up, and the time spent finding out.
fn calibrate(
    target_ms: f64,
    mut passes: u32,
    mut submit: impl FnMut(u32) -> Result<Elapsed>,
) -> Result<(u32, f64)> {
    let mut spent_ms = 0.0;
    loop {
        let sample = submit(passes)?;
        spent_ms += sample.wall_ms;
        // The wall time bounds it, since the timestamps have not been checked yet.
        let busy_ms = best_clock(&sample).clamp(sample.wall_ms / 4.0, sample.wall_ms);
        if busy_ms >= target_ms || passes == MAX_PASSES_PER_SAMPLE {
            return Ok((passes, spent_ms));
        }
        let wanted = (f64::from(passes) * 1.2 * target_ms / busy_ms).ceil() as u32;
        passes = wanted.max(passes + 1).min(MAX_PASSES_PER_SAMPLE);
    }
}

/// Each round starts one further on and runs the other way, so that no pass always comes first
/// or always finds the caches as one other pass left them.
fn order(count: usize, round: usize) -> impl Iterator<Item = usize> {
    let place = move |step| if round.is_multiple_of(2) { step } else { count - 1 - step };
    (0..count).map(move |step| (round / 2 + place(step)) % count)
}

fn is_enough(samples: &[Vec<Elapsed>], stop: StopRule) -> bool {
    let spent_ms: f64 = samples.iter().flatten().map(|sample| sample.wall_ms).sum();
    let precise = |samples: &Vec<Elapsed>| {
        SampleSummary::new(samples.iter().map(best_clock).collect()).uncertainty() <= stop.precision
    };
    spent_ms >= stop.budget_ms * samples.len() as f64 || samples.iter().all(precise)
}

/// The stamps lie inside the wall time, and should fill most of it in at least one sample.
fn timer_fault(samples: &[Elapsed]) -> Option<&'static str> {
    let mostly = |test: fn(f64, f64) -> bool| {
        2 * samples.iter().filter(|sample| test(best_clock(sample), sample.wall_ms)).count()
            > samples.len()
    };
    if samples.iter().any(|sample| sample.gpu_ms.is_none()) {
        Some("the device has no timestamps")
    } else if mostly(|gpu, _| gpu <= 0.0) {
        Some("the device's timestamps do not advance")
    } else if mostly(|gpu, wall| gpu > wall * 1.1) {
        Some("the device's timestamps span more than the wall time")
    } else if samples.len() >= MIN_ROUNDS as usize
        && samples
            .iter()
            .all(|sample| best_clock(sample) < sample.wall_ms / 4.0 && sample.wall_ms > 2.0)
    {
        Some("the device's timestamps span far less than the wall time")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STOP: StopRule =
        StopRule { precision: 0.02, budget_ms: 500.0, rounds: None, warm_up_ms: 50.0 };

    /// A device whose submissions cost 0.1 ms, with `stamp` between true and reported times.
    fn simulate(pass_ms: &[f64], tick_ms: f64, stamp: fn(f64) -> Option<f64>) -> Timings {
        let submit = |index: usize, passes: u32| {
            let busy_ms = pass_ms[index] * f64::from(passes);
            Ok(Elapsed { gpu_ms: stamp(busy_ms), wall_ms: busy_ms + 0.1 })
        };
        sample_in_turn(pass_ms.len(), STOP, tick_ms, submit).unwrap()
    }

    #[test]
    fn a_pass_shorter_than_a_tick_is_repeated_until_it_shows() {
        let sampled = simulate(&[0.03, 40.0], 0.1, |ms| Some((ms * 10.0).floor() / 10.0));
        let [short, long] = [&sampled.timings[0], &sampled.timings[1]];
        assert_eq!((sampled.timer_fault, long.passes_per_sample), (None, 1));
        assert!((short.gpu_ms.median / 0.03 - 1.0).abs() < 0.01, "{:?}", short.gpu_ms);
        assert_eq!(short.gpu_ms.samples.len(), 7);
    }

    #[test]
    fn missing_or_absurd_timestamps_give_way_to_wall_time() {
        let fault = |stamp| {
            let sampled = simulate(&[10.0], 1e-6, stamp);
            assert_eq!(sampled.timings[0].gpu_ms.median, 10.1);
            sampled.timer_fault.unwrap()
        };
        assert!(fault(|_| None).contains("no timestamps"));
        assert!(fault(|_| Some(0.0)).contains("do not advance"));
        assert!(fault(|ms| Some(ms * 41.7)).contains("more than"));
        assert!(fault(|ms| Some(ms / 41.7)).contains("less than"));
    }

    #[test]
    fn a_slow_start_is_reported_apart_and_noise_buys_more_samples() {
        let mut calls = 0;
        let submit = |_, _| {
            calls += 1;
            let ms = if calls == 1 { 310.0 } else { f64::from(8 + calls % 5) };
            Ok(Elapsed { gpu_ms: Some(ms), wall_ms: ms })
        };
        let timing = sample_in_turn(1, STOP, 1e-6, submit).unwrap().timings.remove(0);
        assert_eq!((timing.gpu_ms.median, timing.gpu_ms.max, timing.cold_ms), (10.0, 12.0, 300.0));
        assert_eq!(timing.gpu_ms.samples.len(), 50);
    }

    #[test]
    fn samples_are_filled_at_the_clocks_of_a_warm_device() {
        let mut busy_ms = 0.0;
        let submit = |index: usize, passes: u32| {
            let slowness = if busy_ms < 40.0 { 8.0 } else { 1.0 };
            let ms = [0.01, 0.4][index] * f64::from(passes) * slowness;
            busy_ms += ms;
            Ok(Elapsed { gpu_ms: Some(ms), wall_ms: ms + 0.01 })
        };
        for timing in sample_in_turn(2, STOP, 1e-6, submit).unwrap().timings {
            let sample_ms = timing.gpu_ms.median * f64::from(timing.passes_per_sample);
            assert!((MIN_SAMPLE_MS..2.0 * MIN_SAMPLE_MS).contains(&sample_ms), "{sample_ms}");
        }
    }

    #[test]
    fn every_pass_takes_every_place_in_turn() {
        let rounds: Vec<Vec<usize>> = (0..6).map(|round| order(3, round).collect()).collect();
        assert_eq!(rounds, [[0, 1, 2], [2, 1, 0], [1, 2, 0], [0, 2, 1], [2, 0, 1], [1, 0, 2]]);
    }
}
