//! Each filter over all cases, the Pareto front, and what to pick.

use super::Report;
use super::sections::grouped;
use super::table::significant;
use crate::bench::results::{Quality, Row, Subject};

/// A filter may cost this many times the reference and still be the usual pick.
const SAME_COST: f64 = 1.5;
/// A smaller gain is not worth a slower filter.
const VISIBLE_GAIN_DB: f64 = 1.0;

/// One filter's means over the cases that every filter ran.
pub(super) struct Standing<'a> {
    pub name: &'a str,
    pub cases: usize,
    pub time_ms: f64,
    /// Its time over the reference filter's.
    pub ratio: Option<f64>,
    pub quality: Quality,
    pub fetches: Option<f64>,
    /// No other filter is both quicker and nearer the truth by PSNR.
    pub on_front: bool,
}

/// Whether each `[cost, error]` is beaten by no other in both.
pub(super) fn pareto_front(points: &[[f64; 2]]) -> Vec<bool> {
    let beats = |a: &[f64; 2], b: &[f64; 2]| a[0] <= b[0] && a[1] <= b[1] && a != b;
    points.iter().map(|point| !points.iter().any(|other| beats(other, point))).collect()
}

fn mean(rows: &[&Row], value: fn(&Row) -> Option<f64>) -> Option<f64> {
    let values: Vec<f64> = rows.iter().filter_map(|row| value(row)).collect();
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

impl Report {
    /// Empty for a run of mip methods, whose sizes have no useful mean.
    pub(super) fn standings(&self) -> Vec<Standing<'_>> {
        let rows = self.run.results.iter().filter(|row| matches!(row.subject, Subject::Filter(_)));
        let cases = grouped(rows, |row| &row.case);
        let most = cases.iter().map(|(_, rows)| rows.len()).max().unwrap_or(0);
        let shared = cases.into_iter().flat_map(|(_, rows)| (rows.len() == most).then_some(rows));
        let filters = grouped(shared.flatten(), |row| row.subject.name());
        // A geometric mean, so that the slowest case does not decide alone.
        let time =
            |rows: &[&Row]| mean(rows, |row| Some(row.gpu_ms.median.ln())).map_or(0.0, f64::exp);
        let reference = filters.iter().find(|(name, _)| Some(*name) == self.reference());
        let reference_ms = reference.map(|(_, rows)| time(rows)).filter(|&ms| ms > 0.0);
        let mut standings: Vec<Standing> = filters
            .iter()
            .map(|(name, rows)| Standing {
                name,
                cases: rows.len(),
                time_ms: time(rows),
                ratio: reference_ms.map(|reference_ms| time(rows) / reference_ms),
                quality: Quality {
                    psnr_db: mean(rows, |row| row.quality.psnr_db),
                    ssim: mean(rows, |row| row.quality.ssim),
                    flip: mean(rows, |row| row.quality.flip),
                    shimmer_percent: mean(rows, |row| row.quality.shimmer_percent),
                    blur_percent: mean(rows, |row| row.quality.blur_percent),
                },
                fetches: mean(rows, |row| row.fetches_per_pixel),
                on_front: false,
            })
            .collect();
        let points = standings.iter().map(|s| Some([s.time_ms, -s.quality.psnr_db?]));
        let front = pareto_front(&points.collect::<Option<Vec<_>>>().unwrap_or_default());
        standings.iter_mut().zip(front).for_each(|(standing, on)| standing.on_front = on);
        standings
    }

    fn reference(&self) -> Option<&str> {
        self.run.results.iter().find_map(|row| Some(row.ratio.as_ref()?.to.as_str()))
    }

    /// Plain sentences on what to pick; `None` without two scored filters to choose between.
    pub(super) fn verdict(&self) -> Option<String> {
        let standings = self.standings();
        let psnr = |standing: &Standing| standing.quality.psnr_db.unwrap_or(0.0);
        let reference = standings.iter().find(|s| Some(s.name) == self.reference())?;
        if standings.len() < 2 {
            return None;
        }
        // The quickest of those that nothing within the cost visibly beats.
        let best_within = |cost: f64| {
            let fits = |s: &&Standing| s.on_front && s.time_ms <= cost;
            let best = standings.iter().filter(fits).map(psnr).reduce(f64::max)?;
            let near = standings.iter().filter(fits).filter(|s| psnr(s) > best - VISIBLE_GAIN_DB);
            near.min_by(|a, b| a.time_ms.total_cmp(&b.time_ms))
        };
        let (pick, best) = (best_within(reference.time_ms * SAME_COST)?, best_within(f64::MAX)?);
        let figures = |standing: &Standing| match standing.ratio {
            Some(ratio) if standing.name != reference.name => format!(
                "{:.1} dB in {} times the time of {}",
                psnr(standing),
                significant(ratio),
                reference.name
            ),
            _ => format!("{:.1} dB in {} ms", psnr(standing), significant(standing.time_ms)),
        };
        let mut verdict = format!("Pick {}: {}", pick.name, figures(pick));
        if pick.name != reference.name {
            verdict += &format!(", which scores {:.1} dB", psnr(reference));
        }
        verdict += &if psnr(best) > psnr(pick) {
            format!(". Where the picture matters most, pick {}: {}.", best.name, figures(best))
        } else {
            ". No filter here is clearly nearer the truth.".into()
        };
        if self.device.is_software() {
            verdict += " These times are a CPU's, so measure again on the GPU that you ship on.";
        }
        Some(verdict)
    }
}
