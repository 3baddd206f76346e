//! Each filter's means over the cases, and the Pareto front.

use super::data::Report;
use super::estimate::Estimate;
use super::merit::Look;
use super::table::grouped;
use crate::bench::candidates::{FRAGMENT_NONE, NONE, ShaderStage};
use crate::bench::plan::DEFAULT_BUDGET_MS;
use crate::bench::row::{BiasPoint, Parameters, Quality, ResultRow, Subject};
use crate::bench::stats::{Ratio, SampleSummary};
use crate::filter::Filter;

/// The pass to which added times are scaled.
pub(super) const FULL_PASS: &str = "1920x1080";
const FULL_PASS_PIXELS: f64 = 1920.0 * 1080.0;

impl Estimate {
    /// What `row` takes beyond `to` over a full pass, round by round so that drift cancels.
    fn of_added_time(row: &ResultRow, to: &ResultRow) -> Self {
        let scale = FULL_PASS_PIXELS / row.size().map(f64::from).iter().product::<f64>();
        let pairs = row.gpu_ms.samples.iter().zip(&to.gpu_ms.samples);
        let mut added: Vec<f64> = pairs.map(|(own, other)| (own - other) * scale).collect();
        if added.is_empty() {
            added.push((row.gpu_ms.median - to.gpu_ms.median) * scale);
        }
        let SampleSummary { median, low, high, .. } = SampleSummary::new(added);
        Self { value: median, low, high }
    }

    fn of_ratio(row: &ResultRow, to: &ResultRow) -> Self {
        let value = row.gpu_ms.median / to.gpu_ms.median;
        match Ratio::paired(&row.gpu_ms, "", &to.gpu_ms) {
            Some(Ratio { median, low, high, .. }) => Self { value: median, low, high },
            None => Self::exact(value),
        }
    }
}

/// One filter's means over the cases that every filter ran.
pub(super) struct FilterMeans<'a> {
    pub name: &'a str,
    pub rows: Vec<&'a ResultRow>,
    pub time_ms: Estimate,
    /// Its time over the baseline's.
    pub ratio: Option<Estimate>,
    /// Its time beyond the baseline's, over a [`FULL_PASS`]. `None` in another shader stage.
    pub added_ms: Option<Estimate>,
    /// The ratio of the mean times, after taking the empty pass from both.
    pub net_ratio: Option<f64>,
    pub quality: Quality,
    pub other_psnr_db: Option<f64>,
    pub fetches: Option<f64>,
    /// The first case's, but with the median of the LOD biases.
    pub parameters: Parameters,
    /// No other filter is both quicker and nearer the truth by PSNR.
    pub on_front: bool,
}

impl<'a> FilterMeans<'a> {
    fn new(name: &'a str, rows: Vec<&'a ResultRow>) -> Self {
        let mean = |value: fn(&ResultRow) -> Option<f64>| {
            let values: Vec<f64> = rows.iter().filter_map(|row| value(row)).collect();
            (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
        };
        let times: Vec<_> = rows.iter().map(|row| Estimate::of_median(&row.gpu_ms)).collect();
        let mut biases: Vec<f64> = rows.iter().filter_map(|row| row.lod_bias()).collect();
        biases.sort_by(f64::total_cmp);
        let lod_bias = biases.get(biases.len() / 2).copied();
        Self {
            name,
            time_ms: Estimate::mean(&times).unwrap_or(times[0]),
            ratio: None,
            added_ms: None,
            net_ratio: None,
            quality: Quality {
                sharpness_percent: mean(ResultRow::sharpness_percent),
                finest_percent: mean(ResultRow::finest_percent),
                relative_shimmer_percent: mean(ResultRow::relative_shimmer_percent),
                psnr_db: mean(ResultRow::psnr_db),
                ssim: mean(ResultRow::ssim),
                flip: mean(ResultRow::flip),
                shimmer_percent: mean(ResultRow::shimmer_percent),
                blur_percent: mean(ResultRow::blur_percent),
            },
            other_psnr_db: mean(|row| Some(row.other_truth.as_ref()?.psnr_db)),
            fetches: mean(ResultRow::fetches_per_pixel),
            parameters: Parameters { lod_bias, ..rows[0].parameters },
            on_front: false,
            rows,
        }
    }

    pub fn stage(&self) -> ShaderStage {
        self.rows[0].stage()
    }

    /// How it looks at each LOD bias, as a mean over the cases that have a curve.
    pub fn bias_curve(&self) -> Vec<(f64, Look)> {
        let points = self.rows.iter().flat_map(|row| row.bias_curve());
        let mean = |(bias, points): (f64, Vec<&BiasPoint>)| {
            let mean = |value: fn(&&BiasPoint) -> f64| {
                points.iter().map(value).sum::<f64>() / points.len() as f64
            };
            let sharpness = mean(|it| it.sharpness_percent);
            (bias, Look { sharpness, shimmer: mean(|it| it.relative_shimmer_percent) })
        };
        grouped(points, |point| point.lod_bias).into_iter().map(mean).collect()
    }

    fn is_empty_pass(&self) -> bool {
        [NONE, FRAGMENT_NONE].contains(&self.name)
    }
}

/// Whether each `[cost, error]` is beaten by no other in both.
pub(super) fn pareto_front(points: &[[f64; 2]]) -> Vec<bool> {
    let beats = |a: &[f64; 2], b: &[f64; 2]| a[0] <= b[0] && a[1] <= b[1] && a != b;
    points.iter().map(|point| !points.iter().any(|other| beats(other, point))).collect()
}

impl Report {
    /// The row that means and the verdict are relative to: the sampler if that was measured, and
    /// else the denominator of the rows' own ratios.
    pub(super) fn baseline_name(&self) -> Option<&str> {
        let sampler = self.run.rows().map(ResultRow::name).find(|&it| it == Filter::HwAniso.name());
        sampler.or_else(|| self.run.rows().find_map(|row| Some(&*row.ratio.as_ref()?.to)))
    }

    pub(super) fn budget_ms(&self) -> f64 {
        self.run.settings.budget_ms.unwrap_or(DEFAULT_BUDGET_MS)
    }

    /// Empty for a run of mip methods, whose sizes have no useful mean.
    pub(super) fn means(&self) -> Vec<FilterMeans<'_>> {
        let rows = self.run.rows().filter(|row| matches!(row.subject, Subject::Filter(_)));
        let cases = grouped(rows, |row| &row.case);
        let most = cases.iter().map(|(_, rows)| rows.len()).max().unwrap_or(0);
        let shared = cases.into_iter().flat_map(|(_, rows)| (rows.len() == most).then_some(rows));
        let filters = grouped(shared.flatten(), |row| row.name()).into_iter();
        let mut means: Vec<_> = filters.map(|(name, rows)| FilterMeans::new(name, rows)).collect();
        if let Some(baseline) = means.iter().position(|it| Some(it.name) == self.baseline_name()) {
            add_ratios(&mut means, baseline);
        }
        let mut scored: Vec<_> =
            means.iter_mut().filter(|it| it.quality.psnr_db.is_some()).collect();
        let point = |it: &&mut FilterMeans| [it.time_ms.value, -it.quality.psnr_db.unwrap_or(0.0)];
        let front = pareto_front(&scored.iter().map(point).collect::<Vec<_>>());
        scored.iter_mut().zip(front).for_each(|(filter, on_front)| filter.on_front = on_front);
        means
    }
}

fn add_ratios(means: &mut [FilterMeans<'_>], baseline: usize) {
    // The mean time beyond the empty pass, and whether it is more than noise.
    let beyond_empty = |filter: &FilterMeans| {
        let empty = means.iter().find(|it| it.is_empty_pass() && it.stage() == filter.stage())?;
        let (own, empty) = (filter.time_ms, empty.time_ms);
        (!filter.is_empty_pass())
            .then_some(((own.value - empty.value).max(0.0), own.low > empty.high))
    };
    let net_ms: Vec<_> = means.iter().map(beyond_empty).collect();
    let baseline_ms = net_ms[baseline].and_then(|(ms, is_clear)| is_clear.then_some(ms));
    let baseline_rows = means[baseline].rows.clone();
    for (filter, net_ms) in means.iter_mut().zip(net_ms) {
        let by_case = |estimate: fn(&ResultRow, &ResultRow) -> Estimate| -> Vec<Estimate> {
            let beside = |row: &&ResultRow| {
                Some(estimate(row, baseline_rows.iter().find(|it| it.case == row.case)?))
            };
            filter.rows.iter().filter_map(beside).collect()
        };
        let (ratios, added) = (by_case(Estimate::of_ratio), by_case(Estimate::of_added_time));
        let is_alike = filter.stage() == baseline_rows[0].stage() && !filter.is_empty_pass();
        filter.ratio = Estimate::mean(&ratios);
        filter.added_ms = Estimate::average(&added).filter(|_| is_alike);
        filter.net_ratio = net_ms.zip(baseline_ms).map(|((own, _), baseline)| own / baseline);
    }
}
