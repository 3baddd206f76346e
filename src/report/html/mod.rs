//! One HTML page that needs no other file and no network.

mod chart;
mod look;
mod plots;
mod series;

use base64::Engine as _;
use glam::Vec3;
use png::ColorType;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::compare::Comparison;
use super::data::Report;
use super::merit::Look;
use super::{audit, notes};
use crate::bench::ResultRow;
use crate::bench::results::{CasePictures, FilterPicture};
use crate::error::{Error, Result};
use crate::probe::Findings;
use crate::texture::Texture;

/// The error maps' colours, from no error to the largest.
const HEAT: [[u8; 3]; 5] =
    [[8, 6, 24], [84, 24, 120], [190, 56, 110], [250, 140, 70], [255, 250, 190]];

pub(super) fn render(report: &Report) -> Result<String> {
    let (run, means, verdict) = (&report.run, report.means(), report.verdict());
    let pair = verdict.as_ref().and_then(|verdict| verdict.pair);
    let pick = verdict.as_ref().and_then(|verdict| verdict.pick);
    let filters: Vec<_> = means.iter().map(|it| (it.name, notes::description(it))).collect();
    let cases = run.pictures.iter().map(|case| pictures(report, case));
    let data = json!({
        "device": report.device.name,
        "facts": report.facts(),
        "verdict": verdict,
        "notes": report.notes(true),
        "filters": filters,
        "first_case": pair.map_or(0, |pair| most_telling_case(report, pair)),
        "warnings": run.warnings,
        "look": look::figure(&means, pick, report.budget_ms()),
        "budget_ms": report.budget_ms().to_string(),
        "trade_offs": plots::trade_offs(&means),
        "means": report.means_table(true),
        "cases": report.case_tables(),
        "setup": report.setup_table(),
        "legend": notes::LEGEND,
        "gallery": cases.collect::<Result<Vec<_>>>()?,
        "heat": HEAT,
        "sweeps": run.sweeps.iter().map(series::sweep).collect::<Vec<_>>(),
        "rates": report.rate_grids().iter().map(series::rates).collect::<Vec<_>>(),
        "filter_rates": report.filter_rate_table(),
        "probe": report.probe.as_ref().map(probe).transpose()?,
    });
    fill("page.html", data)
}

pub(super) fn render_comparison(comparison: &Comparison) -> Result<String> {
    let sections = comparison.sections.iter().map(|it| series::compared(comparison, it));
    let data = json!({
        "names": Vec::from_iter(comparison.reports.iter().map(|it| &it.name)),
        "reports": Vec::from_iter(comparison.reports.iter().map(|it| it.facts())),
        "notes": comparison.notes,
        "summaries": comparison.summaries(),
        "sections": sections.collect::<Vec<_>>(),
    });
    fill("comparison.html", data)
}

fn fill(template: &str, data: Value) -> Result<String> {
    // A name that ends in .html turns escaping on for every value.
    let files = [
        ("page.html", include_str!("page.html")),
        ("comparison.html", include_str!("comparison.html")),
        ("head.html", include_str!("head.html")),
        ("parts.html", include_str!("parts.html")),
        ("page.css", include_str!("page.css")),
        ("page.js", include_str!("page.js")),
    ];
    let mut templates = minijinja::Environment::new();
    let page = files
        .into_iter()
        .try_for_each(|(name, source)| templates.add_template(name, source))
        .and_then(|()| templates.get_template(template)?.render(template_value(data)));
    page.map_err(|error| Error::Invalid(format!("cannot make the HTML page: {error}")))
}

fn template_value(json: Value) -> minijinja::Value {
    match json {
        Value::Null => ().into(),
        Value::Bool(flag) => flag.into(),
        Value::Number(number) => number.as_u64().map_or(number.as_f64().into(), Into::into),
        Value::String(text) => text.into(),
        Value::Array(items) => items.into_iter().map(template_value).collect(),
        Value::Object(fields) => minijinja::Value::from_pairs(
            fields.into_iter().map(|(name, value)| (name, template_value(value))),
        ),
    }
}

fn row_of<'a>(report: &'a Report, case: &CasePictures, filter: &str) -> Option<&'a ResultRow> {
    report.run.rows().find(|row| row.case == case.case && row.name() == filter)
}

/// The index of the pictured case in which two filters differ most in merit. Ground planes come
/// first, since they show every kind of footprint and the eye knows how they should look.
fn most_telling_case(report: &Report, pair: [&str; 2]) -> usize {
    let rank = |case: &CasePictures| {
        let [left, right] = pair.map(|filter| Look::of(&row_of(report, case, filter)?.quality));
        let gap = left.zip(right).map_or(0.0, |(left, right)| (left.merit() - right.merit()).abs());
        (case.case.scene == "ground", gap)
    };
    let ranks = report.run.pictures.iter().map(rank).enumerate();
    let best = ranks.max_by(|(_, a), (_, b)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    best.map_or(0, |(index, _)| index)
}

fn pictures(report: &Report, case: &CasePictures) -> Result<Value> {
    let size = [case.truth.width(), case.truth.height()];
    let filter = |shown: &FilterPicture| {
        let scores = row_of(report, case, &shown.filter).and_then(|row| {
            let look = Look::of(&row.quality).map(|look| format!("{look}, ")).unwrap_or_default();
            let finest = row.finest_percent().map(|it| format!("finest {it:.0}%, "));
            let look = look + &finest.unwrap_or_default();
            Some(format!("{look}{:.1} dB, FLIP {:.3}", row.psnr_db()?, row.flip()?))
        });
        Ok(json!({
            "name": shown.filter,
            "scores": scores,
            "picture": picture_url(&shown.picture)?,
            "errors": png_url(size, ColorType::Indexed, &shown.errors)?,
        }))
    };
    Ok(json!({
        "name": format!("{}, {}", case.case.scene, case.case.texture),
        "size": size,
        "truth": picture_url(&case.truth)?,
        "filters": case.filters.par_iter().map(filter).collect::<Result<Vec<_>>>()?,
    }))
}

fn probe(found: &Findings) -> Result<Value> {
    let cap = found.advertised.max_anisotropy.unwrap_or(1.0);
    let figures = [
        plots::by_angle("LOD error", &found.lod_error_by_angle, 0.0),
        plots::by_angle("Anisotropy", &found.anisotropy_by_angle, cap),
    ];
    Ok(json!({
        "table": audit::table(found),
        "figures": figures.into_iter().flatten().collect::<Vec<_>>(),
        "lod_picture": found.flower.as_ref().map(picture_url).transpose()?,
    }))
}

/// Of an opaque 8-bit picture.
fn picture_url(picture: &Texture) -> Result<String> {
    let texels = picture.levels()[0].bytes().as_chunks::<4>().0;
    let rgb: Vec<u8> = texels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
    png_url([picture.width(), picture.height()], ColorType::Rgb, &rgb)
}

fn png_url([width, height]: [u32; 2], color: ColorType, bytes: &[u8]) -> Result<String> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(color);
    if color == ColorType::Indexed {
        encoder.set_palette((0..=255).flat_map(heat).collect::<Vec<u8>>());
    }
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(bytes).and_then(|()| writer.finish()))
        .map_err(|error| {
            Error::Invalid(format!("cannot encode a picture for the page: {error}"))
        })?;
    Ok(format!("data:image/png;base64,{}", base64::engine::general_purpose::STANDARD.encode(file)))
}

/// By the error's square root, since good filters differ only in small errors.
fn heat(error: u8) -> [u8; 3] {
    let position = (f32::from(error) / 255.0).sqrt() * (HEAT.len() - 1) as f32;
    let below = (position as usize).min(HEAT.len() - 2);
    let [from, to] = [below, below + 1].map(|stop| Vec3::from(HEAT[stop].map(f32::from)));
    from.lerp(to, position - below as f32).round().as_u8vec3().into()
}
