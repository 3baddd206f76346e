//! Charts of several series: those of sweeps, of rates and of reports side by side.

use serde_json::{Value, json};

use super::chart::{Axis, SvgChart};
use super::plots::{Figure, SMALL, TIME, WIDE};
use crate::bench::Sweep;
use crate::bench::candidates::NONE;
use crate::bench::rates::RateGroup;
use crate::report::compare::Comparison;
use crate::report::compare::align::{Line, Section};
use crate::report::estimate::Estimate;
use crate::report::grid::Grid;
use crate::report::rates::{RATE_UNIT, RateGrid};
use crate::report::table::grouped;
use crate::report::tables::{sweep_grid, sweep_table};

/// The classes `s0` and on in `page.css`. Further series repeat them with dashes.
const COLORS: usize = 10;
/// The height of a chart of named points: for its axis, and for each point.
const HEIGHTS: [f64; 2] = [80.0, 22.0];

/// The class and the name of each series.
type Legend<'a> = Vec<(String, &'a str)>;

fn legend<'a>(names: impl Iterator<Item = &'a str>) -> Legend<'a> {
    let mut places = 0..;
    // The empty pass is no filter, and takes none of their colours.
    let mut class = |name| match (name != NONE).then(|| places.next()).flatten() {
        Some(place) => format!("s{} d{}", place % COLORS, place / COLORS % 3),
        None => "ideal".to_owned(),
    };
    names.map(|name| (class(name), name)).collect()
}

/// How to draw a grid.
struct Plot<'a> {
    grid: &'a Grid,
    legend: &'a Legend<'a>,
    /// The title of a level axis, along which lines join the points. With `None` they have no
    /// order, and are listed downwards.
    along: Option<&'a str>,
    unit: &'a str,
    is_logarithmic: bool,
}

impl Plot<'_> {
    fn figure(&self, title: &str, hint: &'static str, [width, height]: [f64; 2]) -> Figure {
        let listed_height = HEIGHTS[0] + HEIGHTS[1] * self.grid.points.len() as f64;
        let size = [width, if self.along.is_some() { height } else { listed_height }];
        Figure::new(title, hint, size, |size| self.chart(size))
    }

    fn chart(&self, size: [f64; 2]) -> SvgChart {
        let Grid { points, series } = self.grid;
        let ends =
            series.iter().flat_map(|it| it.1.iter().flatten()).flat_map(|it| [it.low, it.high]);
        let scale = match self.is_logarithmic {
            true => Axis::logarithmic(self.unit, ends),
            false => Axis::linear(self.unit, ends),
        };
        let axes = match self.along {
            Some(title) => [Axis::categories(title, points.iter().cloned()), scale],
            None => [scale, Axis::categories("", points.iter().rev().cloned())],
        };
        let mut chart = SvgChart::new(size, axes);
        for (index, (name, figures)) in series.iter().enumerate() {
            let class = self.legend.iter().find(|it| it.1 == name).map_or("", |it| &it.0);
            // Each series has its own height within a row, so that none hides another.
            let drop = 0.6 * ((index as f64 + 0.5) / series.len() as f64 - 0.5);
            let place = |at: usize, value: f64| match self.along {
                Some(_) => [at as f64, value],
                None => [value, (points.len() - 1 - at) as f64 - drop],
            };
            let found = || figures.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?)));
            if self.along.is_some() {
                chart.line(class, found().map(|(at, it)| place(at, it.value)));
            }
            for (at, it) in found() {
                chart.error_bar(class, place(at, it.low), place(at, it.high));
                chart.dot(class, place(at, it.value), format!("{name}, {}: {it}", points[at]));
            }
        }
        chart
    }
}

/// A sweep's two charts, its legend and its table.
pub(super) fn sweep(sweep: &Sweep) -> Value {
    let times = sweep_grid(sweep, |row| Some(Estimate::of_median(&row.gpu_ms)));
    let scores = sweep_grid(sweep, |row| row.psnr_db().map(Estimate::exact));
    let legend = legend(times.series.iter().map(|it| it.0.as_str()));
    let figure = |(grid, unit): (&Grid, &str)| {
        let plot = Plot {
            grid,
            legend: &legend,
            along: Some(&sweep.over),
            unit,
            is_logarithmic: unit == TIME,
        };
        grid.points.first().map(|_| plot.figure(&format!("{unit} by {}", sweep.over), "", SMALL))
    };
    let figures: Vec<_> =
        [(&times, TIME), (&scores, "PSNR, dB")].into_iter().filter_map(figure).collect();
    json!({
        "title": format!("Over {}", sweep.over),
        "description": sweep.description,
        "legend": legend,
        "figures": figures,
        "table": sweep_table(sweep),
    })
}

/// The same for one group of rates.
pub(super) fn rates(rates: &RateGrid) -> Value {
    let RateGrid { group, title, grid } = rates;
    let (legend, along) = (legend(grid.series.iter().map(|it| it.0.as_str())), group.headings()[1]);
    let plot = Plot {
        grid,
        legend: &legend,
        along: group.is_curve().then_some(along),
        unit: RATE_UNIT,
        is_logarithmic: true,
    };
    let hint = if *group == RateGroup::WorkingSet {
        "Each step down is a cache that overflows."
    } else {
        ""
    };
    let figures = [plot.figure(title, hint, [WIDE[0], 360.0])];
    json!({ "title": format!("By {along}"), "legend": legend, "figures": figures, "table": rates.table() })
}

/// The same for one section of a comparison: a chart for each series, and a colour for each report.
pub(super) fn compared(comparison: &Comparison, section: &Section) -> Value {
    let Section { topic, lines } = section;
    let legend = legend(comparison.reports.iter().map(|it| it.label));
    let figure = |(series, lines): (&String, Vec<&Line>)| {
        let cells = lines.iter().flat_map(|line| {
            let of_reports = comparison.reports.iter().zip(&line.cells);
            of_reports.filter_map(|(it, cell)| {
                Some((it.label.into(), line.point.clone(), cell.as_ref()?.estimate))
            })
        });
        let (grid, along) = (&cells.collect(), topic.is_curve.then_some(""));
        Plot { grid, legend: &legend, along, unit: topic.unit, is_logarithmic: true }
            .figure(series, "", SMALL)
    };
    let figures: Vec<_> = grouped(lines, |line| &line.series).into_iter().map(figure).collect();
    let named = legend
        .iter()
        .zip(&comparison.reports)
        .map(|((class, label), it)| (class, format!("{label}: {}", it.name)));
    json!({ "title": topic.title, "legend": named.collect::<Vec<_>>(), "figures": figures, "table": comparison.table(section) })
}
