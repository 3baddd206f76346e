//! The page's charts.

use serde_json::{Value, json};

use super::chart::{Axis, Chart};
use crate::bench::results::{Quality, Row, Sweep};
use crate::probe::findings::AtAngle;
use crate::report::sections::{sweep_series, sweep_table};
use crate::report::table::significant;
use crate::report::verdict::{Standing, pareto_front};

const WIDE: [f64; 2] = [1040.0, 420.0];
const TALL: [f64; 2] = [1040.0, 620.0];
const HALF: [f64; 2] = [510.0, 340.0];
const SMALL: [f64; 2] = [510.0, 250.0];
/// With more filters than this, the labels need the room of a tall chart.
const FEW_FILTERS: usize = 12;
const TIME: &str = "GPU time, ms";

/// Error against time by PSNR and by FLIP, then shimmer against blur.
pub(super) fn trade_offs(standings: &[Standing]) -> Vec<Chart> {
    let steps = |quality: &Quality| Some(255.0 * 10_f64.powf(-quality.psnr_db? / 20.0));
    let [first, others] = if standings.len() > FEW_FILTERS { [TALL; 2] } else { [WIDE, HALF] };
    let charts = [
        against_time(standings, "Error against time", "RMS error, 8-bit steps", first, steps),
        against_time(standings, "FLIP against time", "mean FLIP error", others, |q| q.flip),
        shimmer_against_blur(standings, others),
    ];
    charts.into_iter().flatten().collect()
}

fn against_time(
    standings: &[Standing],
    title: &str,
    error_title: &str,
    size: [f64; 2],
    error: fn(&Quality) -> Option<f64>,
) -> Option<Chart> {
    let points = standings.iter().map(|s| Some([s.time_ms, error(&s.quality)?]));
    let points = points.collect::<Option<Vec<_>>>().filter(|points| !points.is_empty())?;
    let axes = [(TIME, 0), (error_title, 1)]
        .map(|(title, axis)| Axis::logarithmic(title, points.iter().map(|point| point[axis])));
    let mut chart = Chart::new(title, size, axes);
    let on_front = pareto_front(&points);
    let mut front: Vec<[f64; 2]> =
        points.iter().zip(&on_front).filter_map(|(&point, on)| on.then_some(point)).collect();
    front.sort_by(|a, b| a[0].total_cmp(&b[0]));
    // A staircase, since nothing between two filters can be had.
    let corners = front.windows(2).flat_map(|pair| [pair[0], [pair[1][0], pair[0][1]], pair[1]]);
    chart.line("front", corners);
    scatter(&mut chart, standings, &points, &on_front, size == WIDE);
    Some(chart)
}

fn shimmer_against_blur(standings: &[Standing], size: [f64; 2]) -> Option<Chart> {
    let point = |s: &Standing| Some([s.quality.blur_percent?, s.quality.shimmer_percent?]);
    let points = standings.iter().map(point).collect::<Option<Vec<_>>>();
    let points = points.filter(|points| !points.is_empty())?;
    let axes = [
        Axis::linear("blur: % of contrast lost", points.iter().map(|point| point[0])),
        Axis::logarithmic("shimmer, % of white", points.iter().map(|point| point[1])),
    ];
    let mut chart = Chart::new("Shimmer against blur", size, axes);
    scatter(&mut chart, standings, &points, &vec![false; points.len()], false);
    Some(chart)
}

fn scatter(
    chart: &mut Chart,
    standings: &[Standing],
    points: &[[f64; 2]],
    on_front: &[bool],
    with_decibels: bool,
) {
    let class = |index: usize| if on_front[index] { "front" } else { "behind" };
    let psnr = |index: usize| standings[index].quality.psnr_db.unwrap_or(0.0);
    for (index, Standing { name, time_ms, .. }) in standings.iter().enumerate() {
        let tip = format!("{name}: {} ms, {:.1} dB", significant(*time_ms), psnr(index));
        chart.dot(class(index), points[index], tip);
    }
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by_key(|&index| !on_front[index]);
    for index in order {
        let mut text = standings[index].name.to_owned();
        if with_decibels {
            text += &format!(", {:.1} dB", psnr(index));
        }
        chart.label(class(index), points[index], &text);
    }
}

/// A sweep's two charts, its legend and its table.
pub(super) fn sweep(sweep: &Sweep) -> Value {
    let series = sweep_series(sweep);
    let class = |index: usize| format!("s{} d{}", index % 8, index / 8 % 3);
    let chart = |title: &str, value: fn(&Row) -> Option<f64>, logarithmic: bool| {
        let values = series.iter().flat_map(|(_, rows)| rows).filter_map(|row| value((*row)?));
        let up = if logarithmic {
            Axis::logarithmic(title, values)
        } else {
            Axis::linear(title, values)
        };
        let along = Axis::categories(&sweep.over, sweep.points.iter().map(|p| p.value.clone()));
        let mut chart = Chart::new(&format!("{title} by {}", sweep.over), SMALL, [along, up]);
        for (index, (name, rows)) in series.iter().enumerate() {
            let point = |(at, row): (u32, &Option<&Row>)| Some([f64::from(at), value((*row)?)?]);
            let points: Vec<[f64; 2]> = (0..).zip(rows).filter_map(point).collect();
            chart.line(&class(index), points.iter().copied());
            for point in points {
                chart.dot(&class(index), point, format!("{name}: {}", significant(point[1])));
            }
        }
        chart
    };
    let mut charts = vec![chart(TIME, |row| Some(row.gpu_ms.median), true)];
    if sweep.points.iter().flat_map(|point| &point.results).any(|row| row.quality.psnr_db.is_some())
    {
        charts.push(chart("PSNR, dB", |row| row.quality.psnr_db, false));
    }
    let legend: Vec<_> =
        (0..).zip(&series).map(|(index, (name, _))| (class(index), name)).collect();
    json!({
        "over": sweep.over,
        "description": sweep.description,
        "legend": legend,
        "charts": charts,
        "table": sweep_table(sweep),
    })
}

/// A probe's measure by angle, on a scale that also holds `ideal`.
pub(super) fn by_angle(title: &str, values: &[AtAngle], ideal: f64) -> Option<Chart> {
    let (first, last) = (values.first()?, values.last()?);
    let points = || values.iter().map(|at| [at.degrees, at.value]);
    let axes = [
        Axis::linear("angle, degrees", points().map(|point| point[0])),
        Axis::linear(title, points().map(|point| point[1]).chain([0.0, ideal])),
    ];
    let mut chart = Chart::new(&format!("{title} by angle"), SMALL, axes);
    chart.line("ideal", [[first.degrees, ideal], [last.degrees, ideal]].into_iter());
    chart.line("s0", points());
    Some(chart)
}
