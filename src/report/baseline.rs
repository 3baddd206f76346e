//! A run against an earlier one.

use std::fmt;

use super::Report;
use super::table::{Table, printable, significant};
use crate::bench::results::{Quality, Row};
use crate::bench::stats::Summary;
use crate::error::{Error, Result};

/// A score, and how far it may move the wrong way. Pictures repeat exactly on one driver, so the
/// slack need only cover another compiler's rounding.
struct Measure {
    name: &'static str,
    value: fn(&Quality) -> Option<f64>,
    /// 1 where a rise is a loss, -1 where a fall is.
    worse: f64,
    slack: f64,
}

const MEASURES: [Measure; 4] = [
    Measure { name: "PSNR", value: |q| q.psnr_db, worse: -1.0, slack: 0.1 },
    Measure { name: "SSIM", value: |q| q.ssim, worse: -1.0, slack: 0.001 },
    Measure { name: "FLIP", value: |q| q.flip, worse: 1.0, slack: 0.001 },
    Measure { name: "shimmer", value: |q| q.shimmer_percent, worse: 1.0, slack: 0.05 },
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
        let partner = |row: &Row| {
            let same_view = row.case.scene != "matrix" || new.inverse_matrix == old.inverse_matrix;
            let mut rows = baseline.run.results.iter();
            rows.find(|old| same_view && old.subject == row.subject && old.case == row.case)
        };
        let pairs: Vec<(&Row, &Row)> =
            self.run.results.iter().filter_map(|row| Some((row, partner(row)?))).collect();
        if pairs.is_empty() {
            return Err(Error::Invalid(
                "the baseline shares no result with this run; \
                 use the same filters, scenes, textures and size"
                    .into(),
            ));
        }
        self.warn_of_differences(baseline, &pairs);

        let faults = pairs.iter().map(|(row, before)| {
            let mut faults = Vec::from_iter(slowdown(&row.gpu_ms, &before.gpu_ms, tolerance));
            if new.truth == old.truth {
                faults.extend(MEASURES.iter().filter_map(|measure| measure.loss(row, before)));
            }
            faults.join(", ")
        });
        let faults: Vec<String> = faults.collect();
        let named = |((row, _), fault): (&(&Row, &Row), &String)| {
            let line = format!("{} ({}): {fault}", row.subject.name(), row.case);
            (!fault.is_empty()).then(|| printable(&line))
        };
        let regressions = pairs.iter().zip(&faults).filter_map(named).collect();
        Ok(Comparison { table: table(&pairs, &faults), regressions })
    }

    fn warn_of_differences(&self, baseline: &Self, pairs: &[(&Row, &Row)]) {
        let warn = |text: String| log::warn!("{}", printable(&text));
        if self.device != baseline.device {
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
        if new.truth != old.truth {
            warn("the runs were not scored against one truth, so only times are compared".into());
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
fn slowdown(new: &Summary, old: &Summary, tolerance: f64) -> Option<String> {
    let [new_noise, old_noise] =
        [new, old].map(|time| Summary::new(time.samples.clone()).uncertainty());
    let slower = new.median > old.median * (1.0 + tolerance + new_noise + old_noise)
        && new.samples.iter().all(|&sample| sample > old.median * (1.0 + tolerance));
    slower.then(|| format!("time {} to {} ms", significant(old.median), significant(new.median)))
}

impl Measure {
    fn loss(&self, new: &Row, old: &Row) -> Option<String> {
        let (new, old) = ((self.value)(&new.quality)?, (self.value)(&old.quality)?);
        ((new - old) * self.worse > self.slack)
            .then(|| format!("{} {} to {}", self.name, significant(old), significant(new)))
    }
}

fn table(pairs: &[(&Row, &Row)], faults: &[String]) -> Table {
    let each = |cell: fn(&Row, &Row) -> Option<String>| pairs.iter().map(move |(a, b)| cell(a, b));
    let change = |new: &Row, old: &Row| {
        let change = new.gpu_ms.median / old.gpu_ms.median - 1.0;
        change.is_finite().then(|| format!("{:+.1}%", change * 100.0))
    };
    let gain =
        |new: &Row, old: &Row| Some(format!("{:+.2}", new.quality.psnr_db? - old.quality.psnr_db?));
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
