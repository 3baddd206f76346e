//! The page's charts.

use serde::Serialize;

use super::chart::{Axis, SvgChart};
use crate::bench::row::Quality;
use crate::probe::findings::AtAngle;
use crate::report::means::{FilterMeans, pareto_front};

pub(super) const WIDE: [f64; 2] = [1040.0, 460.0];
const TALL: [f64; 2] = [1040.0, 720.0];
pub(super) const SMALL: [f64; 2] = [510.0, 300.0];
/// What a screen of 390 pixels has between the page's margins.
const PHONE_WIDTH: f64 = 358.0;
/// With more filters than this, the labels need the room of a tall chart.
const FEW_FILTERS: usize = 13;
pub(super) const TIME: &str = "GPU time, ms";

/// A chart laid out twice, since scaling it down to a phone would make its text too small.
#[derive(Serialize)]
pub(super) struct Figure {
    title: String,
    /// How to read it.
    hint: &'static str,
    roomy: SvgChart,
    narrow: SvgChart,
}

impl Figure {
    pub fn new(
        title: &str,
        hint: &'static str,
        size: [f64; 2],
        draw: impl Fn([f64; 2]) -> SvgChart,
    ) -> Self {
        Self { title: title.into(), hint, roomy: draw(size), narrow: draw([PHONE_WIDTH, size[1]]) }
    }
}

/// The size of a chart with a labelled dot for each of so many filters.
pub(super) fn labelled_size(filters: usize) -> [f64; 2] {
    if filters > FEW_FILTERS { TALL } else { WIDE }
}

/// Error against time, by PSNR and by FLIP.
pub(super) fn trade_offs(means: &[FilterMeans]) -> Vec<Figure> {
    let scored: Vec<_> = means.iter().filter(|it| it.quality.psnr_db.is_some()).collect();
    let steps = |quality: &Quality| Some(255.0 * 10_f64.powf(-quality.psnr_db? / 20.0));
    let figures = [
        against_time(&scored, "Error against time", "RMS error, 8-bit steps", steps),
        against_time(&scored, "FLIP against time", "mean FLIP error", |q| q.flip),
    ];
    figures.into_iter().flatten().collect()
}

fn against_time(
    filters: &[&FilterMeans],
    title: &str,
    error_title: &str,
    error: fn(&Quality) -> Option<f64>,
) -> Option<Figure> {
    let points = filters.iter().map(|it| Some([it.time_ms.value, error(&it.quality)?]));
    let points = points.collect::<Option<Vec<_>>>().filter(|points| !points.is_empty())?;
    let on_front = pareto_front(&points);
    let mut front: Vec<[f64; 2]> =
        points.iter().zip(&on_front).filter_map(|(&point, on)| on.then_some(point)).collect();
    front.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Some(Figure::new(title, "Lower left is better.", labelled_size(filters.len()), |size| {
        let times = filters.iter().flat_map(|it| [it.time_ms.low, it.time_ms.high]);
        let errors = points.iter().map(|point| point[1]);
        let axes = [Axis::logarithmic(TIME, times), Axis::logarithmic(error_title, errors)];
        let mut chart = SvgChart::new(size, axes);
        // A staircase, since nothing between two filters can be had.
        let corners =
            front.windows(2).flat_map(|pair| [pair[0], [pair[1][0], pair[0][1]], pair[1]]);
        chart.line("front", corners);
        for (filter, &[_, error]) in filters.iter().zip(&points) {
            chart.error_bar("interval", [filter.time_ms.low, error], [filter.time_ms.high, error]);
        }
        scatter(&mut chart, filters, &points, &on_front);
        chart
    }))
}

fn scatter(chart: &mut SvgChart, filters: &[&FilterMeans], points: &[[f64; 2]], on_front: &[bool]) {
    let class = |index: usize| if on_front[index] { "front" } else { "behind" };
    let psnr = |index: usize| filters[index].quality.psnr_db.unwrap_or(0.0);
    for (index, FilterMeans { name, time_ms, .. }) in filters.iter().enumerate() {
        chart.dot(
            class(index),
            points[index],
            format!("{name}: {time_ms} ms, {:.1} dB", psnr(index)),
        );
    }
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by_key(|&index| !on_front[index]);
    for index in order {
        chart.label(class(index), points[index], filters[index].name);
    }
}

/// A probe's measure by angle, on a scale that also holds `ideal`.
pub(super) fn by_angle(title: &str, values: &[AtAngle], ideal: f64) -> Option<Figure> {
    let (first, last) = (values.first()?, values.last()?);
    let points = || values.iter().map(|at| [at.degrees, at.value]);
    Some(Figure::new(
        &format!("{title} by angle"),
        "The dashed line is the ideal.",
        SMALL,
        |size| {
            let axes = [
                Axis::linear("angle, degrees", points().map(|point| point[0])),
                Axis::linear(title, points().map(|point| point[1]).chain([0.0, ideal])),
            ];
            let mut chart = SvgChart::new(size, axes);
            chart.line("ideal", [[first.degrees, ideal], [last.degrees, ideal]].into_iter());
            chart.line("s0", points());
            chart
        },
    ))
}
