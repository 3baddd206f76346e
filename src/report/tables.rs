//! A report's tables, before any format.

use super::data::Report;
use super::estimate::Estimate;
use super::grid::Grid;
use super::means::FilterMeans;
use super::table::{Table, grouped, significant};
use crate::bench::row::{Quality, ResultRow};
use crate::bench::{Ratio, Sweep};

fn fixed(value: Option<f64>, decimals: usize) -> Option<String> {
    value.map(|value| format!("{value:.decimals$}"))
}

fn plain(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

/// These come first, so that a narrow screen shows them.
fn with_look<'a>(table: Table, rows: impl Iterator<Item = &'a Quality> + Clone) -> Table {
    table
        .figures("sharpness %", rows.clone().map(|it| fixed(it.sharpness_percent, 1)))
        .figures("finest %", rows.clone().map(|it| fixed(it.finest_percent, 1)))
        .figures("shimmer %", rows.map(|it| fixed(it.relative_shimmer_percent, 1)))
}

/// The further columns that a case's table and the table of means share.
struct Figures {
    quality: Quality,
    other_psnr_db: Option<f64>,
    max_aniso: Option<f64>,
    fetches: Option<f64>,
    registers: Option<u64>,
    instructions: Option<u64>,
}

impl Figures {
    fn of_row(row: &ResultRow) -> Self {
        Self {
            quality: row.quality,
            other_psnr_db: row.other_truth.as_ref().map(|other| other.psnr_db),
            max_aniso: row.max_aniso(),
            fetches: row.fetches_per_pixel,
            registers: row.registers,
            instructions: row.instructions,
        }
    }

    fn of_means(means: &FilterMeans<'_>) -> Self {
        let FilterMeans { quality, other_psnr_db, fetches, .. } = *means;
        Self { quality, other_psnr_db, fetches, ..Self::of_row(means.rows[0]) }
    }
}

impl Report {
    /// A table for each case.
    pub(super) fn case_tables(&self) -> Vec<Table> {
        let table = |title: String, rows: &[&ResultRow]| {
            let each =
                |cell: fn(&ResultRow) -> Option<String>| rows.iter().map(move |row| cell(row));
            let to = rows.iter().find_map(|row| row.ratio.as_ref()).map_or("", |ratio| &ratio.to);
            let table =
                Table::new(title).text(rows[0].subject.noun(), rows.iter().map(|row| row.name()));
            let table = with_look(table, rows.iter().map(|row| &row.quality))
                .figures("GPU ms", each(|row| Some(Estimate::of_median(&row.gpu_ms).to_string())))
                .figures(&format!("x {to}"), each(|row| ratio_cell(row, row.ratio.as_ref()?)))
                .figures("net", each(|row| ratio_cell(row, row.net_ratio.as_ref()?)))
                .figures("LOD bias", each(|row| plain(row.lod_bias())));
            self.with_figures(table, rows.iter().map(|row| Figures::of_row(row)).collect(), true)
        };
        let cases = grouped(self.run.rows(), |row| &row.case);
        cases.iter().map(|(case, rows)| table(case.to_string(), rows)).collect()
    }

    /// Every filter over all cases: with each score, or only the main ones. `None` for mips.
    pub(super) fn means_table(&self, with_every_score: bool) -> Option<Table> {
        let means = self.means();
        let all_cases = grouped(self.run.rows(), |row| &row.case).len();
        let title = match &means.first()?.rows[..] {
            [only] if all_cases == 1 => format!("Summary of {}", only.case),
            rows if rows.len() == all_cases => {
                format!("Mean of {all_cases} cases (geometric for GPU ms)")
            }
            rows => format!(
                "Mean of the {} of {all_cases} cases that have every row (geometric for GPU ms)",
                rows.len()
            ),
        };
        let baseline = self.baseline_name().unwrap_or_default();
        let ratio = |it: &FilterMeans| {
            let ratio = it.ratio?;
            Some(if it.name == baseline { "1".into() } else { ratio.to_string() })
        };
        let added = |it: &FilterMeans| {
            it.added_ms
                .map(|added| if it.name == baseline { "0".into() } else { added.to_string() })
        };
        let table = Table::new(title).text("filter", means.iter().map(|it| it.name));
        let table = with_look(table, means.iter().map(|it| &it.quality))
            .figures("added ms", means.iter().map(added))
            .figures("GPU ms", means.iter().map(|it| Some(it.time_ms.to_string())))
            .figures(&format!("x {baseline}"), means.iter().map(ratio))
            .figures(
                "net",
                means.iter().map(|it| fixed(it.net_ratio.filter(|_| with_every_score), 2)),
            );
        let figures = means.iter().map(Figures::of_means).collect();
        let front = means.iter().map(|it| (with_every_score && it.on_front).then(|| "yes".into()));
        Some(self.with_figures(table, figures, with_every_score).figures("Pareto by PSNR", front))
    }

    fn with_figures(&self, table: Table, rows: Vec<Figures>, with_every_score: bool) -> Table {
        let each = |cell: fn(&Figures) -> Option<String>| rows.iter().map(cell);
        let minor = |cell| each(cell).map(|text| text.filter(|_| with_every_score));
        let other = self.run.rows().find_map(|row| Some(&row.other_truth.as_ref()?.truth));
        let [own, other] = match self.run.settings.truth.as_ref().zip(other) {
            Some((own, other)) => [own, other].map(|truth| format!("PSNR {truth}")),
            None => ["PSNR dB".into(), String::new()],
        };
        // A stored report may have only this measure of shimmer.
        let of_white = |it: &Figures| match it.quality.relative_shimmer_percent {
            Some(_) => None,
            None => fixed(it.quality.shimmer_percent, 2),
        };
        table
            .figures(&own, each(|it| fixed(it.quality.psnr_db, 1)))
            .figures(&other, each(|it| fixed(it.other_psnr_db, 1)))
            .figures("SSIM", minor(|it| fixed(it.quality.ssim, 4)))
            .figures("FLIP", minor(|it| fixed(it.quality.flip, 4)))
            .figures("shimmer, % of white", minor(of_white))
            .figures("blur %", minor(|it| fixed(it.quality.blur_percent, 1)))
            .figures("cap", each(|it| plain(it.max_aniso)))
            .figures("fetches", each(|it| fixed(it.fetches, 1)))
            .figures("registers", each(|it| plain(it.registers)))
            .figures("instructions", each(|it| plain(it.instructions)))
    }

    /// The work around the timed passes: the slowest that each filter or method met.
    pub(super) fn setup_table(&self) -> Option<Table> {
        let subjects = grouped(self.run.rows(), |row| &row.subject);
        let slowest = |time: fn(&ResultRow) -> Option<f64>| {
            subjects.iter().map(move |(_, rows)| {
                rows.iter().filter_map(|row| time(row)).reduce(f64::max).map(significant)
            })
        };
        let table = Table::new("Set-up in wall ms, slowest case; no part of the times above")
            .text(subjects.first()?.0.noun(), subjects.iter().map(|(subject, _)| subject.name()))
            .figures("pipeline", slowest(|row| row.setup_ms.pipeline))
            .figures("upload", slowest(|row| row.setup_ms.upload))
            .figures("readback", slowest(|row| row.setup_ms.readback));
        (table.columns.len() > 1).then_some(table)
    }
}

fn ratio_cell(row: &ResultRow, ratio: &Ratio) -> Option<String> {
    let Ratio { median: value, low, high, .. } = *ratio;
    Some(if ratio.to == row.name() {
        "1".into()
    } else {
        Estimate { value, low, high }.to_string()
    })
}

/// A figure of each filter at each of a sweep's points.
pub(super) fn sweep_grid(sweep: &Sweep, figure: fn(&ResultRow) -> Option<Estimate>) -> Grid {
    let rows =
        sweep.points.iter().flat_map(|point| point.results.iter().map(move |row| (point, row)));
    rows.filter_map(|(point, row)| Some((row.name().into(), point.value.clone(), figure(row)?)))
        .collect()
}

pub(super) fn sweep_table(sweep: &Sweep) -> Table {
    let names = grouped(sweep.points.iter().flat_map(|point| &point.results), |row| row.name());
    let title = format!("GPU ms/PSNR dB by {} ({})", sweep.over, sweep.description);
    let table = Table::new(title).text("filter", names.iter().map(|(name, _)| name));
    sweep.points.iter().fold(table, |table, point| {
        let cell = |name: &str| {
            let row = point.results.iter().find(|row| row.name() == name)?;
            let psnr = row.psnr_db().map(|psnr| format!("/{psnr:.1}")).unwrap_or_default();
            Some(format!("{}{psnr}", Estimate::of_median(&row.gpu_ms)))
        };
        table.figures(&point.value, names.iter().map(|(name, _)| cell(name)))
    })
}
