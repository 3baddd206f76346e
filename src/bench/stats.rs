//! Medians and their uncertainty. Timings are skewed, so nothing here assumes a distribution.

use serde::{Deserialize, Serialize};

/// The chance that an interval holds the true median.
pub(crate) const CONFIDENCE: f64 = 0.95;

/// Repeated measurements of one quantity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub median: f64,
    /// The median's confidence interval.
    #[serde(default)]
    pub low: f64,
    #[serde(default)]
    pub high: f64,
    /// The median distance of a sample from the median.
    #[serde(default)]
    pub spread: f64,
    #[serde(default)]
    pub min: f64,
    #[serde(default)]
    pub max: f64,
    /// In the order taken.
    #[serde(default)]
    pub samples: Vec<f64>,
}

impl Summary {
    /// All zero if there is no sample.
    pub fn new(samples: Vec<f64>) -> Self {
        let ordered = sorted(samples.iter().copied());
        let (Some(&min), Some(&max)) = (ordered.first(), ordered.last()) else {
            return Self::default();
        };
        let median = middle(&ordered);
        let spread = middle(&sorted(samples.iter().map(|sample| (sample - median).abs())));
        let outside = samples_outside_interval(ordered.len());
        let (low, high) = (ordered[outside], ordered[ordered.len() - 1 - outside]);
        Self { median, low, high, spread, min, max, samples }
    }

    /// Half the width of the confidence interval, over the median.
    pub fn uncertainty(&self) -> f64 {
        if self.median > 0.0 { (self.high - self.low) / (2.0 * self.median) } else { 0.0 }
    }
}

/// One time over another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ratio {
    /// The filter or method in the denominator.
    pub to: String,
    pub median: f64,
    pub low: f64,
    pub high: f64,
}

impl Ratio {
    /// Divides round by round, so that whatever slows a whole round cancels.
    pub fn paired(time: &Summary, to: &str, reference: &Summary) -> Option<Self> {
        let pairs = time.samples.iter().zip(&reference.samples);
        let ratios: Vec<f64> = pairs.map(|(a, b)| a / b).filter(|r| r.is_finite()).collect();
        let Summary { median, low, high, samples, .. } = Summary::new(ratios);
        (!samples.is_empty()).then(|| Self { to: to.to_owned(), median, low, high })
    }
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

fn middle(ordered: &[f64]) -> f64 {
    ordered[(ordered.len() - 1) / 2].midpoint(ordered[ordered.len() / 2])
}

/// How many samples lie below the interval, and as many above. Each falls below the true median
/// with a chance of a half, so the count is binomial. Under six samples the full range must do.
fn samples_outside_interval(count: usize) -> usize {
    let mut log_chance = -(count as f64) * 2_f64.ln();
    let mut tail = 0.0;
    for below in 0..count {
        tail += log_chance.exp();
        if 2.0 * tail > 1.0 - CONFIDENCE {
            return below.saturating_sub(1);
        }
        log_chance += ((count - below) as f64 / (below + 1) as f64).ln();
    }
    0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outlier_moves_neither_the_median_nor_the_spread() {
        let summary = Summary::new(vec![3.0, 1.0, 900.0, 2.0, 4.0]);
        assert_eq!((summary.median, summary.spread, summary.max), (3.0, 1.0, 900.0));
        assert_eq!(summary.samples[2], 900.0);
        assert_eq!(Summary::new(vec![1.0, 2.0]).median, 1.5);
    }

    #[test]
    fn intervals_have_the_ranks_of_the_sign_test() {
        for (count, ranks) in
            [(1, (1, 1)), (6, (1, 6)), (9, (2, 8)), (20, (6, 15)), (100, (40, 61))]
        {
            let summary = Summary::new((1..=count).map(f64::from).collect());
            assert_eq!((summary.low as i32, summary.high as i32), ranks, "{count} samples");
        }
        assert_eq!(samples_outside_interval(10_000), 4901);
    }

    #[test]
    fn drift_cancels_in_a_ratio() {
        let reference = Summary::new(vec![1.0, 2.0, 4.0, 8.0]);
        let time = Summary::new(vec![3.0, 6.0, 12.0, 24.0]);
        let ratio = Ratio::paired(&time, "x", &reference).unwrap();
        assert_eq!((ratio.low, ratio.median, ratio.high), (3.0, 3.0, 3.0));
        assert_eq!(Ratio::paired(&time, "x", &Summary::new(vec![0.0; 4])), None);
    }
}
