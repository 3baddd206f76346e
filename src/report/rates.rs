//! The tables of a run of rates.

use super::data::Report;
use super::estimate::Estimate;
use super::grid::Grid;
use super::table::{Table, byte_size, grouped};
use crate::bench::SampleSummary;
use crate::bench::rates::{FilterRate, Rate, RateGroup};

pub(super) const RATE_UNIT: &str = "Glookups/s";

impl RateGroup {
    /// What tells the group's series apart, and what varies along each.
    pub(super) fn headings(self) -> [&'static str; 2] {
        match self {
            Self::Format => ["filter", "format"],
            Self::Anisotropy => ["format", "anisotropy"],
            Self::Call => ["filter", "call"],
            Self::WorkingSet => ["access", "working set"],
        }
    }

    /// Whether its points lie on a scale, so that a line can join them.
    pub(super) fn is_curve(self) -> bool {
        matches!(self, Self::Anisotropy | Self::WorkingSet)
    }
}

impl Rate {
    /// Its series and its point, under [`RateGroup::headings`].
    pub(super) fn place(&self) -> [String; 2] {
        match self.group {
            RateGroup::Format => [self.filter_label(), self.format_label()],
            RateGroup::Anisotropy => {
                [self.format_label(), format!("{}x", self.max_aniso.unwrap_or(1))]
            }
            RateGroup::Call => [self.filter_label(), format!("{}, {}", self.call, self.stage)],
            RateGroup::WorkingSet => [self.access.clone(), byte_size(self.working_set_bytes)],
        }
    }
}

/// The rates of one group.
pub(super) struct RateGrid {
    pub group: RateGroup,
    pub title: String,
    pub grid: Grid,
}

impl RateGrid {
    fn new((group, rates): (RateGroup, Vec<&Rate>)) -> Self {
        let Rate { format, filter, call, stage, .. } = rates[0];
        let fixed = match group {
            RateGroup::Format | RateGroup::Anisotropy => format!("{call} in {stage}"),
            RateGroup::Call => format.clone(),
            RateGroup::WorkingSet => format!("{filter} {format}, {call} in {stage}"),
        };
        let cell = |rate: &Rate| {
            let [series, point] = rate.place();
            (series, point, Estimate::of_median(&rate.summary()))
        };
        let title = format!("{RATE_UNIT} by {} ({fixed})", group.headings()[1]);
        Self { group, title, grid: rates.into_iter().map(cell).collect() }
    }

    pub fn table(&self) -> Table {
        self.grid.table(&self.title, self.group.headings()[1])
    }
}

impl Report {
    pub(super) fn rate_grids(&self) -> Vec<RateGrid> {
        grouped(&self.run.rates, |rate| rate.group).into_iter().map(RateGrid::new).collect()
    }

    /// Those of [`Self::rate_grids`], then [`Self::filter_rate_table`].
    pub(super) fn rate_tables(&self) -> Vec<Table> {
        self.rate_grids().iter().map(RateGrid::table).chain(self.filter_rate_table()).collect()
    }

    pub(super) fn filter_rate_table(&self) -> Option<Table> {
        let rows = &self.run.filter_rates;
        let each = |figure: fn(&FilterRate) -> &SampleSummary| {
            rows.iter().map(move |row| Some(Estimate::of_median(figure(row)).to_string()))
        };
        let table =
            Table::new(format!("The filters beside their own taps ({})", rows.first()?.stage))
                .text("filter", rows.iter().map(|row| &row.filter))
                .text("view", rows.iter().map(|row| &row.scene))
                .figures("taps", rows.iter().map(|row| Some(format!("{:.1}", row.taps_per_pixel))))
                .figures("Gpixels/s", each(|row| &row.gigapixels_per_second))
                .figures("% of tap rate", each(|row| &row.percent_of_tap_rate))
                .figures("tap time", each(|row| &row.instructions_in_tap_time))
                .figures("pixel time", each(|row| &row.instructions_in_pixel_time));
        Some(table)
    }

    pub(super) fn rate_notes(&self) -> Vec<String> {
        let Some(arithmetic) = &self.run.arithmetic else { return Vec::new() };
        vec![
            format!(
                "The device does {} instructions in the time of one bilinear fetch, or {} billion a \
                 second. An instruction here is one lane's multiply-add.",
                Estimate::of_median(&arithmetic.instructions_per_fetch),
                Estimate::of_median(&arithmetic.gigainstructions_per_second),
            ),
            "Tap time and pixel time are in such instructions. A filter near 100% of its tap rate is \
             bound by the texture units, and one far below it by its arithmetic."
                .into(),
            "Except by working set, every texture fits the first cache. Each figure is a median with \
             half its 95% confidence interval."
                .into(),
        ]
    }
}
