//! One line a result, each with its device and settings, so that files can be concatenated.

use super::data::Report;
use crate::bench::{Rate, ResultRow};
use crate::error::{Error, Result};

/// Each field has its heading.
pub(super) type Line = Vec<(&'static str, String)>;

pub(super) fn render(report: &Report) -> Result<String> {
    let plain = report.run.results.iter().map(|row| fields(report, row, "", ""));
    let swept = report.run.sweeps.iter().flat_map(|sweep| {
        sweep.points.iter().flat_map(|point| {
            point.results.iter().map(|row| fields(report, row, &sweep.over, &point.value))
        })
    });
    let rates = report.run.rates.iter().map(|rate| rate_fields(report, rate));
    from_lines(plain.chain(swept).chain(rates).collect())
}

pub(super) fn from_lines(lines: Vec<Line>) -> Result<String> {
    let failed =
        |error: &dyn std::error::Error| Error::Invalid(format!("cannot make CSV: {error}"));
    let mut writer = ::csv::Writer::from_writer(Vec::new());
    for (index, line) in lines.iter().enumerate() {
        if index == 0 {
            writer.write_record(line.iter().map(|field| field.0)).map_err(|e| failed(&e))?;
        }
        writer.write_record(line.iter().map(|field| &field.1)).map_err(|e| failed(&e))?;
    }
    String::from_utf8(writer.into_inner().map_err(|e| failed(&e))?).map_err(|e| failed(&e))
}

fn fields(report: &Report, row: &ResultRow, sweep: &str, point: &str) -> Line {
    let (ratio, other) = (row.ratio.as_ref(), row.other_truth.as_ref());
    vec![
        (row.subject.noun(), text(row.subject.name())),
        ("scene", text(&row.case.scene)),
        ("texture", text(&row.case.texture)),
        ("width", row.case.size[0].to_string()),
        ("height", row.case.size[1].to_string()),
        ("sweep", text(sweep)),
        ("sweep_value", text(point)),
        ("gpu_ms_median", row.gpu_ms.median.to_string()),
        ("gpu_ms_low", row.gpu_ms.low.to_string()),
        ("gpu_ms_high", row.gpu_ms.high.to_string()),
        ("gpu_ms_spread", row.gpu_ms.spread.to_string()),
        ("wall_ms_median", row.wall_ms.median.to_string()),
        ("sample_count", row.gpu_ms.samples.len().to_string()),
        ("ratio_to", text(ratio.map_or("", |ratio| &ratio.to))),
        ("ratio", number(ratio.map(|ratio| ratio.median))),
        ("ratio_low", number(ratio.map(|ratio| ratio.low))),
        ("ratio_high", number(ratio.map(|ratio| ratio.high))),
        ("psnr_db", number(row.quality.psnr_db)),
        ("ssim", number(row.quality.ssim)),
        ("flip", number(row.quality.flip)),
        ("shimmer_percent", number(row.quality.shimmer_percent)),
        ("blur_percent", number(row.quality.blur_percent)),
        ("fetches_per_pixel", number(row.fetches_per_pixel)),
        ("pipeline_ms", number(row.setup_ms.pipeline)),
        ("upload_ms", number(row.setup_ms.upload)),
        ("readback_ms", number(row.setup_ms.readback)),
        ("device", text(&report.device.name)),
        ("driver", text(&report.device.driver)),
        ("version", text(&report.version)),
        ("settings", text(&report.settings_line())),
        ("stage", row.stage.map_or_else(String::new, |stage| stage.to_string())),
        ("net_ratio", number(row.net_ratio().map(|ratio| ratio.median))),
        ("other_truth", text(other.map_or("", |other| &other.truth))),
        ("other_psnr_db", number(other.map(|other| other.psnr_db))),
        ("max_aniso", number(row.max_aniso())),
        ("lod_bias", number(row.lod_bias())),
        ("sigma", number(row.sigma())),
        ("registers", number(row.registers.map(|count| count as f64))),
        ("instructions", number(row.instructions.map(|count| count as f64))),
        ("sharpness_percent", number(row.sharpness_percent())),
        ("relative_shimmer_percent", number(row.relative_shimmer_percent())),
        ("finest_percent", number(row.finest_percent())),
        ("format", text(row.format().unwrap_or_default())),
    ]
}

fn rate_fields(report: &Report, rate: &Rate) -> Line {
    vec![
        ("format", text(&rate.format)),
        ("srgb", rate.srgb.to_string()),
        ("filter", text(&rate.filter)),
        ("max_aniso", number(rate.max_aniso.map(f64::from))),
        ("call", text(&rate.call)),
        ("stage", rate.stage.to_string()),
        ("access", text(&rate.access)),
        ("working_set_bytes", rate.working_set_bytes.to_string()),
        ("gigalookups_per_second", rate.gigalookups_per_second.to_string()),
        ("low", rate.low.to_string()),
        ("high", rate.high.to_string()),
        ("sample_count", rate.samples.len().to_string()),
        ("by", rate.group.headings()[1].into()),
        ("device", text(&report.device.name)),
        ("driver", text(&report.device.driver)),
        ("version", text(&report.version)),
        ("settings", text(&report.settings_line())),
    ]
}

pub(super) fn number(value: Option<f64>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

/// Marks as text whatever a spreadsheet would run as a formula.
pub(super) fn text(name: &str) -> String {
    let formula =
        name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r']);
    if formula { format!("'{name}") } else { name.to_owned() }
}
