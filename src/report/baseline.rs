//! A run against an earlier one.

use std::fmt;

use super::data::Report;
use super::table::{Table, printable, significant};
use crate::bench::row::{Quality, ResultRow};
use crate::bench::stats::SampleSummary;
use crate::error::{Error, Result};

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

/// How a run differs from its baseline. `Display` gives a table.
#[derive(Clone, Debug)]
pub struct Comparison {
    table: Table,
    regressions: Vec<String>,
}

impl Comparison {
    /// One line for each result that is slower beyond the noise, or further from the truth.
    pub fn regressions(&self) -> &[String] {
        &self.regressions
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.table.to_terminal())
    }
}

impl Report {
    /// Compares the results that both reports hold, and fails if there are none.
    ///
    /// A time may grow by the fraction `tolerance` on top of both runs' noise. Another device,
    /// other settings and unmatched results are warned of through [`log`].
    pub fn compare(&self, baseline: &Self, tolerance: f64) -> Result<Comparison> {
        if !(0.0..f64::INFINITY).contains(&tolerance) {
            return Err(Error::Invalid(format!("the tolerance {tolerance} must be 0 or more")));
        }
        let (new, old) = (&self.run.settings, &baseline.run.settings);
        let partner = |row: &ResultRow| {
            let same_view = row.case.scene != "matrix" || new.inverse_matrix == old.inverse_matrix;
            let mut rows = baseline.run.results.iter();
            let key = |row: &ResultRow| (row.subject.clone(), row.case.clone(), row.stage());
            rows.find(|old| same_view && key(old) == key(row))
        };
        let pairs: Vec<(&ResultRow, &ResultRow)> =
            self.run.results.iter().filter_map(|row| Some((row, partner(row)?))).collect();
        if pairs.is_empty() {
            return Err(Error::Invalid(
                "the baseline shares no result with this run; \
                 use the same filters, scenes, textures, size and stage"
                    .into(),
            ));
        }
        self.warn_of_differences(baseline, &pairs);

        let faults = pairs.iter().map(|(row, before)| {
            let mut faults = Vec::from_iter(slowdown(&row.gpu_ms, &before.gpu_ms, tolerance));
            if self.scored_alike(row, baseline, before) {
                faults.extend(SCORE_LIMITS.iter().filter_map(|limit| limit.loss(row, before)));
            }
            faults.join(", ")
        });
        let faults: Vec<String> = faults.collect();
        let named = |((row, _), fault): (&(&ResultRow, &ResultRow), &String)| {
            let line = format!("{} ({}): {fault}", row.subject.name(), row.case);
            (!fault.is_empty()).then(|| printable(&line))
        };
        let regressions = pairs.iter().zip(&faults).filter_map(named).collect();
        Ok(Comparison { table: table(&pairs, &faults), regressions })
    }

    /// Whether two rows' scores measure the same thing.
    fn scored_alike(&self, row: &ResultRow, baseline: &Self, before: &ResultRow) -> bool {
        let (new, old) = (&self.run.settings, &baseline.run.settings);
        // Before reports recorded it, sigma stayed at 0.5 under a box truth.
        let matched_anew = new.sigma_matches_truth && before.sigma().is_none();
        let sigma_moved = matched_anew && row.sigma().is_some_and(|sigma| sigma != 0.5);
        new.truth == old.truth && row.scored_size() == before.scored_size() && !sigma_moved
    }

    fn warn_of_differences(&self, baseline: &Self, pairs: &[(&ResultRow, &ResultRow)]) {
        let warn = |text: String| log::warn!("{}", printable(&text));
        if !self.device.is_like(&baseline.device) {
            let device = &baseline.device;
            warn(format!(
                "the baseline is from another device, driver or host ({}; {}; {}), \
                 so times may differ for that reason alone",
                device.name, device.driver, device.host
            ));
        }
        let (new, old) = (&self.run.settings, &baseline.run.settings);
        if (&new.flags, &new.timer, new.validation) != (&old.flags, &old.timer, old.validation) {
            warn(format!("the baseline has other settings ({})", baseline.settings_line()));
        }
        if !pairs.iter().all(|(row, before)| self.scored_alike(row, baseline, before)) {
            let text = "some results were not scored against one truth at one size and sigma, \
                        so only their times are compared";
            warn(text.into());
        }
        let unmatched = |report: &Self| report.run.results.len().saturating_sub(pairs.len());
        if unmatched(self) + unmatched(baseline) > 0 {
            warn(format!(
                "{} results of this run and {} of the baseline have no partner to compare with",
                unmatched(self),
                unmatched(baseline)
            ));
        }
    }
}

/// Other work on the machine only ever adds time, so a real slowdown moves the quickest sample too.
fn slowdown(new: &SampleSummary, old: &SampleSummary, tolerance: f64) -> Option<String> {
    let [new_noise, old_noise] =
        [new, old].map(|time| SampleSummary::new(time.samples.clone()).uncertainty());
    let slower = new.median > old.median * (1.0 + tolerance + new_noise + old_noise)
        && new.samples.iter().all(|&sample| sample > old.median * (1.0 + tolerance));
    slower.then(|| format!("time {} to {} ms", significant(old.median), significant(new.median)))
}

impl ScoreLimit {
    fn loss(&self, new: &ResultRow, old: &ResultRow) -> Option<String> {
        let (new, old) = ((self.value)(&new.quality)?, (self.value)(&old.quality)?);
        ((new - old) * self.worse > self.slack)
            .then(|| format!("{} {} to {}", self.name, significant(old), significant(new)))
    }
}

fn table(pairs: &[(&ResultRow, &ResultRow)], faults: &[String]) -> Table {
    let each = |cell: fn(&ResultRow, &ResultRow) -> Option<String>| {
        pairs.iter().map(move |(a, b)| cell(a, b))
    };
    let change = |new: &ResultRow, old: &ResultRow| {
        let change = new.gpu_ms.median / old.gpu_ms.median - 1.0;
        change.is_finite().then(|| format!("{:+.1}%", change * 100.0))
    };
    let gain = |new: &ResultRow, old: &ResultRow| {
        Some(format!("{:+.2}", new.quality.psnr_db? - old.quality.psnr_db?))
    };
    let outcome =
        |fault: &String| if fault.is_empty() { "ok".into() } else { format!("WORSE: {fault}") };
    Table::new("Against the baseline")
        .text(pairs[0].0.subject.noun(), pairs.iter().map(|(row, _)| row.subject.name()))
        .text("case", pairs.iter().map(|(row, _)| &row.case))
        .figures("old ms", each(|_, old| Some(significant(old.gpu_ms.median))))
        .figures("new ms", each(|new, _| Some(significant(new.gpu_ms.median))))
        .figures("time", each(change))
        .figures("PSNR dB", each(gain))
        .text("outcome", faults.iter().map(outcome))
}
