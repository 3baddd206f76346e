//! One run's samples against another's. They were taken apart, so no round pairs them.

use crate::bench::SampleSummary;
use crate::report::estimate::Estimate;

/// A sample this many median deviations from the median was disturbed.
const STRAY_DEVIATIONS: f64 = 7.0;
/// Each sample is set against each other, so of more than this only some are.
const MAX_SAMPLES: usize = 200;

/// The samples in order, without the few that other work on the machine disturbed. Where a third
/// of them stray, that is how the pass runs, and all stay.
fn undisturbed(figure: &SampleSummary) -> Vec<f64> {
    let SampleSummary { median, spread, mut samples, .. } =
        SampleSummary::new(figure.samples.clone());
    let is_near = |sample: &f64| (sample - median).abs() <= STRAY_DEVIATIONS * spread;
    if 3 * samples.iter().filter(|it| !is_near(it)).count() < samples.len() {
        samples.retain(is_near);
    }
    samples.sort_by(f64::total_cmp);
    match samples.len() {
        0 => vec![figure.median],
        count => samples.into_iter().step_by(count.div_ceil(MAX_SAMPLES)).collect(),
    }
}

/// One median over the other. Its 95% interval is Mann and Whitney's, from the ranks of the ratios
/// of all pairs of samples. `None` where a figure is zero.
pub(super) fn ratio(new: &SampleSummary, old: &SampleSummary) -> Option<Estimate> {
    let value = Some(new.median / old.median).filter(|it| it.is_normal())?;
    let [new, old] = [new, old].map(undisturbed);
    let mut ratios: Vec<f64> = new.iter().flat_map(|a| old.iter().map(move |b| a / b)).collect();
    ratios.sort_by(f64::total_cmp);
    let (pairs, samples) = (ratios.len() as f64, (new.len() + old.len()) as f64);
    let rank = pairs / 2.0 - 1.96 * (pairs * (samples + 1.0) / 12.0).sqrt();
    let outside = (rank as usize).saturating_sub(1);
    let (low, high) = (ratios[outside], ratios[ratios.len() - 1 - outside]);
    Some(Estimate { value, low: low.min(value), high: high.max(value) })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slowdown {
    WithinTolerance,
    /// Noise decides whether it is past the tolerance.
    Inconclusive,
    Proven,
}

/// Whether a time has grown by more than the fraction `tolerance`.
pub(super) fn slowdown(new: &SampleSummary, old: &SampleSummary, tolerance: f64) -> Slowdown {
    let Some(ratio) = ratio(new, old) else { return Slowdown::Inconclusive };
    // Noise only adds time, so the quicker samples can show that a wide interval hides nothing.
    let [new_quick, old_quick] = [new, old].map(undisturbed).map(|sorted| sorted[sorted.len() / 4]);
    let limit = 1.0 + tolerance;
    if ratio.low > limit {
        Slowdown::Proven
    } else if ratio.value <= limit && ratio.high.min(new_quick / old_quick) <= limit {
        Slowdown::WithinTolerance
    } else {
        Slowdown::Inconclusive
    }
}

#[cfg(test)]
mod tests {
    use super::Slowdown::*;
    use super::*;

    const STEADY: [f64; 7] = [1.0, 1.01, 0.99, 1.02, 0.98, 1.005, 0.995];
    const WILD: [f64; 7] = [0.4, 0.5, 0.7, 1.0, 1.4, 2.0, 2.5];

    fn times(samples: [f64; 7], scale: f64) -> SampleSummary {
        SampleSummary::new(samples.map(|it| it * scale).into())
    }

    #[test]
    fn a_few_slow_samples_on_either_side_neither_excuse_a_slowdown_nor_make_one() {
        for (count, slowness) in [(1, 5.0), (1, 1000.0), (2, 10.0)] {
            let mut disturbed = STEADY;
            disturbed[..count].fill(slowness);
            for (new, old) in [(STEADY, disturbed), (disturbed, STEADY), (disturbed, disturbed)] {
                let outcome = |scale| slowdown(&times(new, scale), &times(old, 1.0), 0.1);
                assert_eq!([3.0, 1.2, 1.0].map(outcome), [Proven, Proven, WithinTolerance]);
            }
        }
    }

    #[test]
    fn noise_that_could_hide_a_slowdown_is_inconclusive() {
        let outcome = |scale| slowdown(&times(STEADY, scale), &times(WILD, 1.0), 0.1);
        assert_eq!(
            [0.3, 1.0, 1.3, 4.0].map(outcome),
            [WithinTolerance, Inconclusive, Inconclusive, Proven]
        );
        assert_eq!(slowdown(&times(WILD, 1.3), &times(STEADY, 1.0), 0.1), Inconclusive);
        assert_eq!(slowdown(&times(WILD, 1.0), &times(WILD, 1.0), 0.1), WithinTolerance);
    }

    /// For seven samples against seven, the tables of the test put 8 of the 49 pairs outside each end.
    #[test]
    fn the_interval_has_the_ranks_of_the_mann_whitney_test() {
        let spaced =
            |step: f64| SampleSummary::new((0..7).map(|it| (step * f64::from(it)).exp()).collect());
        let found = ratio(&spaced(0.07), &spaced(-0.01)).unwrap();
        assert_eq!(
            [found.low, found.value, found.high].map(|it| (100.0 * it.ln()).round()),
            [8.0, 24.0, 40.0]
        );
    }
}
