//! A figure and its uncertainty.

use std::fmt;

use serde::Serialize;

use super::table::{plus_minus, significant};
use crate::bench::SampleSummary;

/// A value with its confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// The geometric mean, so that the slowest case does not decide alone. The cases are timed
    /// apart, so their relative errors add in quadrature.
    pub fn mean(parts: &[Self]) -> Option<Self> {
        let count = parts.len() as f64;
        let value = (parts.iter().map(|part| part.value.ln()).sum::<f64>() / count).exp();
        let factor = |end: fn(&Self) -> f64| {
            let squares = parts.iter().map(|part| (end(part) / part.value).ln().powi(2));
            (squares.filter(|square| square.is_finite()).sum::<f64>().sqrt() / count).exp()
        };
        let (low, high) = (value / factor(|it| it.low), value * factor(|it| it.high));
        value.is_finite().then_some(Self { value, low, high })
    }

    /// The arithmetic mean, for times that add up over a frame.
    pub fn average(parts: &[Self]) -> Option<Self> {
        let count = parts.len() as f64;
        let value = parts.iter().map(|part| part.value).sum::<f64>() / count;
        let error = |end: fn(&Self) -> f64| {
            parts.iter().map(|part| (end(part) - part.value).powi(2)).sum::<f64>().sqrt() / count
        };
        let (low, high) = (value - error(|it| it.low), value + error(|it| it.high));
        value.is_finite().then_some(Self { value, low, high })
    }

    pub fn exact(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    pub fn of_median(time: &SampleSummary) -> Self {
        // A report need not hold the interval.
        let [low, high] =
            [time.low, time.high].map(|end| if end > 0.0 { end } else { time.median });
        Self { value: time.median, low, high }
    }

    pub fn half_width(self) -> f64 {
        (self.high - self.low) / 2.0
    }
}

/// With half the width of its interval. One sample has none, and must not look exact.
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.low == self.high {
            true => f.write_str(&significant(self.value)),
            false => f.write_str(&plus_minus(self.value, self.half_width())),
        }
    }
}
