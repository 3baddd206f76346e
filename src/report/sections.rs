//! What a report says, before any format: its facts and its tables.

use super::Report;
use super::table::{Table, plus_minus, significant};
use super::verdict::Standing;
use crate::bench::results::{Row, Sweep};

/// Groups items by a key, in order of first appearance.
pub(super) fn grouped<T, K: PartialEq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for item in items {
        let own = key(&item);
        match groups.iter_mut().rfind(|(key, _)| *key == own) {
            Some((_, group)) => group.push(item),
            None => groups.push((own, vec![item])),
        }
    }
    groups
}

fn fixed(value: Option<f64>, decimals: usize) -> Option<String> {
    value.map(|value| format!("{value:.decimals$}"))
}

impl Report {
    /// The device, the driver, the version and the settings.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = self.device.facts(&self.version);
        facts.push(("Settings", self.settings_line()));
        facts
    }

    pub(super) fn settings_line(&self) -> String {
        let settings = &self.run.settings;
        let clock = if settings.timer == "wall" { "wall time" } else { "GPU timestamps" };
        let matrix = settings.inverse_matrix.map(|rows| rows.map(|value| value.to_string()));
        let parts = [
            Some(format!("medians of {clock}, {:.0}% intervals", settings.confidence * 100.0)),
            settings.truth.as_ref().map(|truth| format!("{truth} truth")),
            settings.validation.then(|| "validation on".into()),
            matrix.map(|rows| format!("--inverse-matrix {}", rows.join(","))),
            Some(settings.flags.clone()).filter(|flags| !flags.is_empty()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    /// A table for each case.
    pub(super) fn case_tables(&self) -> Vec<Table> {
        let cases = grouped(&self.run.results, |row| &row.case);
        cases.iter().map(|(case, rows)| case_table(case.to_string(), rows)).collect()
    }

    /// Every filter over all cases; `None` where that would repeat the only case.
    pub(super) fn overall_table(&self) -> Option<Table> {
        let standings = self.standings();
        let cases = standings.first().map(|standing| standing.cases).filter(|&cases| cases > 1)?;
        let each = |cell: fn(&Standing) -> Option<String>| standings.iter().map(cell);
        let table = Table::new(format!("Mean of {cases} cases (geometric for time)"))
            .text("filter", standings.iter().map(|standing| standing.name))
            .figures("GPU ms", each(|s| Some(significant(s.time_ms))))
            .figures(&ratio_heading(&self.run.results), each(|s| s.ratio.map(significant)))
            .figures("PSNR dB", each(|s| fixed(s.quality.psnr_db, 1)))
            .figures("SSIM", each(|s| fixed(s.quality.ssim, 4)))
            .figures("FLIP", each(|s| fixed(s.quality.flip, 4)))
            .figures("shimmer %", each(|s| fixed(s.quality.shimmer_percent, 2)))
            .figures("blur %", each(|s| fixed(s.quality.blur_percent, 1)))
            .figures("fetches", each(|s| fixed(s.fetches, 1)));
        Some(table.figures("Pareto", each(|s| s.on_front.then(|| "yes".into()))))
    }

    /// The work around the timed passes: the slowest that each filter or method met.
    pub(super) fn setup_table(&self) -> Option<Table> {
        let subjects = grouped(&self.run.results, |row| &row.subject);
        let slowest = |time: fn(&Row) -> Option<f64>| {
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

fn ratio_heading<'a>(rows: impl IntoIterator<Item = &'a Row>) -> String {
    let ratio = rows.into_iter().find_map(|row| row.ratio.as_ref());
    format!("x {}", ratio.map_or("", |ratio| &ratio.to))
}

fn case_table(title: String, rows: &[&Row]) -> Table {
    let each = |cell: fn(&Row) -> Option<String>| rows.iter().map(move |row| cell(row));
    let ratio = |row: &Row| {
        let ratio = row.ratio.as_ref()?;
        let own = ratio.to == row.subject.name();
        Some(if own {
            "1".into()
        } else {
            plus_minus(ratio.median, (ratio.high - ratio.low) / 2.0)
        })
    };
    Table::new(title)
        .text(rows[0].subject.noun(), rows.iter().map(|row| row.subject.name()))
        .figures("GPU ms", each(|row| Some(plus_minus(row.gpu_ms.median, row.gpu_ms.spread))))
        .figures(&ratio_heading(rows.iter().copied()), each(ratio))
        .figures("PSNR dB", each(|row| fixed(row.quality.psnr_db, 1)))
        .figures("SSIM", each(|row| fixed(row.quality.ssim, 4)))
        .figures("FLIP", each(|row| fixed(row.quality.flip, 4)))
        .figures("shimmer %", each(|row| fixed(row.quality.shimmer_percent, 2)))
        .figures("blur %", each(|row| fixed(row.quality.blur_percent, 1)))
        .figures("fetches", each(|row| fixed(row.fetches_per_pixel, 1)))
}

/// Each filter's row at each of a sweep's points.
pub(super) fn sweep_series(sweep: &Sweep) -> Vec<(&str, Vec<Option<&Row>>)> {
    let rows = sweep.points.iter().flat_map(|point| &point.results);
    let names = grouped(rows, |row| row.subject.name()).into_iter().map(|(name, _)| name);
    let along = |name: &str| {
        let points = sweep.points.iter();
        points.map(|point| point.results.iter().find(|row| row.subject.name() == name)).collect()
    };
    names.map(|name| (name, along(name))).collect()
}

pub(super) fn sweep_table(sweep: &Sweep) -> Table {
    let series = sweep_series(sweep);
    let title = format!("GPU ms/PSNR dB by {} ({})", sweep.over, sweep.description);
    let table = Table::new(title).text("filter", series.iter().map(|(name, _)| name));
    let cell = |row: &Row| match row.quality.psnr_db {
        Some(psnr) => format!("{}/{psnr:.1}", significant(row.gpu_ms.median)),
        None => significant(row.gpu_ms.median),
    };
    sweep.points.iter().enumerate().fold(table, |table, (index, point)| {
        table.figures(&point.value, series.iter().map(|(_, rows)| rows[index].map(cell)))
    })
}
