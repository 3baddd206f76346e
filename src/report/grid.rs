//! Figures by series and by point, which a table and a chart both show.

use super::estimate::Estimate;
use super::table::{Table, grouped};

/// Points and series keep the order in which they first came.
pub(super) struct Grid {
    pub points: Vec<String>,
    /// Each has a name, and a place for each point.
    pub series: Vec<(String, Vec<Option<Estimate>>)>,
}

/// From the series, the point and the figure of each cell.
impl FromIterator<(String, String, Estimate)> for Grid {
    fn from_iter<I: IntoIterator<Item = (String, String, Estimate)>>(cells: I) -> Self {
        let cells: Vec<_> = cells.into_iter().collect();
        let points: Vec<String> =
            grouped(&cells, |it| it.1.clone()).into_iter().map(|it| it.0).collect();
        let series = grouped(&cells, |it| it.0.clone()).into_iter().map(|(name, own)| {
            let at = |point: &String| own.iter().find(|it| it.1 == *point).map(|it| it.2);
            (name, points.iter().map(at).collect())
        });
        Self { series: series.collect(), points }
    }
}

impl Grid {
    /// A row for each point, and a column for each series.
    pub fn table(&self, title: &str, point_heading: &str) -> Table {
        let table = Table::new(title).text(point_heading, self.points.iter());
        self.series.iter().fold(table, |table, (name, figures)| {
            table.figures(name, figures.iter().map(|figure| figure.map(|it| it.to_string())))
        })
    }
}
