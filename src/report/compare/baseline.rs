//! A comparison in which the first report is the standard that the second must meet.

use super::align::{Cell, Line, Topic};
use super::change::{Slowdown, slowdown};
use super::{Comparison, scored_alike};
use crate::bench::SampleSummary;
use crate::bench::row::{Quality, ResultRow};
use crate::error::{Error, Result};
use crate::report::Report;
use crate::report::table::significant;
use crate::text::escaped;

/// A score, and how far it may move the wrong way. Pictures repeat exactly on one driver, so the
/// slack need only cover another compiler's rounding.
struct ScoreLimit {
    name: &'static str,
    value: fn(&Quality) -> Option<f64>,
    /// 1 where a rise is a loss, -1 where a fall is.
    worse: f64,
    slack: f64,
}

const SCORE_LIMITS: [ScoreLimit; 6] = [
    ScoreLimit { name: "sharpness", value: |q| q.sharpness_percent, worse: -1.0, slack: 0.5 },
    ScoreLimit { name: "finest", value: |q| q.finest_percent, worse: -1.0, slack: 0.5 },
    ScoreLimit { name: "PSNR", value: |q| q.psnr_db, worse: -1.0, slack: 0.1 },
    ScoreLimit { name: "SSIM", value: |q| q.ssim, worse: -1.0, slack: 0.001 },
    ScoreLimit { name: "FLIP", value: |q| q.flip, worse: 1.0, slack: 0.001 },
    ScoreLimit { name: "shimmer", value: |q| q.relative_shimmer_percent, worse: 1.0, slack: 0.2 },
];

impl ScoreLimit {
    fn loss(&self, new: &ResultRow, old: &ResultRow) -> Option<String> {
        let (new, old) = ((self.value)(&new.quality)?, (self.value)(&old.quality)?);
        ((new - old) * self.worse > self.slack)
            .then(|| format!("{} {} to {}", self.name, significant(old), significant(new)))
    }
}

impl Report {
    /// Compares the results, sweeps and rates that both reports hold at one size and in one stage,
    /// and fails if there are none.
    ///
    /// A time may grow by the fraction `tolerance`. Another device, other settings and unmatched
    /// results are warned of through [`log`].
    pub fn compare(&self, baseline: &Self, tolerance: f64) -> Result<Comparison> {
        if !(0.0..f64::INFINITY).contains(&tolerance) {
            return Err(Error::Invalid(format!("the tolerance {tolerance} must be 0 or more")));
        }
        let mut comparison = Comparison::labelled([("old", "", baseline), ("new", "", self)]);
        let (mut unmatched, mut unscored) = ([0, 0], false);
        for section in &mut comparison.sections {
            for line in &mut section.lines {
                let Some([old, new]) = partners(line) else {
                    let is_asked =
                        |cell: &Option<Cell>| cell.as_ref().is_some_and(|it| !it.is_reference);
                    unmatched = [0, 1]
                        .map(|side| unmatched[side] + usize::from(is_asked(&line.cells[side])));
                    continue;
                };
                let rows = old.row.as_ref().zip(new.row.as_ref());
                let scored =
                    rows.filter(|&(old, new)| scored_alike([(baseline, old), (self, new)]));
                unscored |= rows.is_some() && scored.is_none();

                let speed = slowdown(&as_times(new), &as_times(old), tolerance);
                let change = describe_speed(&section.topic, old, new);
                let mut faults =
                    Vec::from_iter((speed == Slowdown::Proven).then(|| change.clone()));
                faults.extend(
                    SCORE_LIMITS.iter().filter_map(|limit| limit.loss(scored?.1, scored?.0)),
                );
                let name = match &new.row {
                    Some(row) if !section.topic.is_curve => {
                        format!("{} ({})", row.name(), row.case)
                    }
                    _ => format!("{}, {} ({})", line.series, line.point, section.topic.title),
                };
                line.outcome = Some(if !faults.is_empty() {
                    comparison.regressions.push(escaped(&format!("{name}: {}", faults.join(", "))));
                    format!("WORSE: {}", faults.join(", "))
                } else if speed == Slowdown::Inconclusive {
                    comparison.inconclusive.push(escaped(&format!("{name}: {change}")));
                    "inconclusive".into()
                } else {
                    "ok".into()
                });
            }
            section.lines.retain(|line| line.outcome.is_some());
        }
        comparison.sections.retain(|section| !section.lines.is_empty());
        if comparison.sections.is_empty() {
            return Err(Error::Invalid(
                "the baseline shares no result with this run; \
                 use the same filters, scenes, textures, size and stage"
                    .into(),
            ));
        }
        self.warn_of_differences(baseline, unmatched, unscored);
        Ok(comparison)
    }

    /// `unmatched` counts the baseline's results with no partner, then this run's.
    fn warn_of_differences(&self, baseline: &Self, unmatched: [usize; 2], unscored: bool) {
        let warn = |text: String| log::warn!("{}", escaped(&text));
        if !self.device.is_like(&baseline.device) {
            let device = &baseline.device;
            warn(format!(
                "the baseline is from another device, driver or host ({}; {}; {}), \
                 so times may differ for that reason alone",
                device.name, device.driver, device.host
            ));
        }
        if !self.run.settings.times_alike(&baseline.run.settings) {
            warn(format!("the baseline has other settings ({})", baseline.settings_line()));
        }
        if unscored {
            let text = "some results were not scored against one truth at one size and sigma, \
                        so only their times are compared";
            warn(text.into());
        }
        let [old, new] = unmatched;
        if old + new > 0 {
            warn(format!(
                "{new} results of this run and {old} of the baseline have no partner to compare with"
            ));
        }
    }
}

/// The old cell and the new, if they did the same work and the new one was asked for.
fn partners(line: &Line) -> Option<[&Cell; 2]> {
    let (old, new) = (line.cells[0].as_ref()?, line.cells[1].as_ref()?);
    (!new.is_reference && (old.size(), old.stage) == (new.size(), new.stage)).then_some([old, new])
}

fn as_times(cell: &Cell) -> SampleSummary {
    if cell.row.is_some() {
        return cell.samples.clone();
    }
    let times = SampleSummary::new(cell.samples.samples.iter().map(|rate| rate.recip()).collect());
    SampleSummary { median: cell.samples.median.recip(), ..times }
}

fn describe_speed(topic: &Topic, old: &Cell, new: &Cell) -> String {
    let noun = if new.row.is_some() { "time" } else { "rate" };
    let [old, new] = [old, new].map(|cell| significant(cell.estimate.value));
    format!("{noun} {old} to {new} {}", topic.unit)
}
