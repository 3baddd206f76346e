//! What a run measured, as plain data.
//!
//! These fields are schema 1 of the JSON report, which every later release must read: add fields
//! with defaults, and change none.

use serde::{Deserialize, Serialize};

use super::rates::{Arithmetic, FilterRate, Rate};
use super::row::{CaseKey, ResultRow};
use super::stages::StageTimes;
use crate::filter::given::GivenSettings;
use crate::texture::Texture;

/// The outcome of [`Bench::run`](super::Bench::run). A [`Report`](crate::report::Report) shows and saves it.
///
/// Its serde form is part of report schema 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measurements {
    #[serde(default)]
    pub(crate) settings: RunSettings,
    #[serde(default)]
    pub(crate) warnings: Vec<String>,
    pub(crate) results: Vec<ResultRow>,
    #[serde(default)]
    pub(crate) references: Vec<ResultRow>,
    #[serde(default)]
    pub(crate) sweeps: Vec<Sweep>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) rates: Vec<Rate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) arithmetic: Option<Arithmetic>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) filter_rates: Vec<FilterRate>,
    #[serde(skip)]
    pub(crate) pictures: Vec<CasePictures>,
}

impl Measurements {
    pub(super) fn new(settings: RunSettings) -> Self {
        Self {
            settings,
            warnings: Vec::new(),
            results: Vec::new(),
            references: Vec::new(),
            sweeps: Vec::new(),
            rates: Vec::new(),
            arithmetic: None,
            filter_rates: Vec::new(),
            pictures: Vec::new(),
        }
    }

    /// One row for each filter or mip method that was asked for, on each scene and texture.
    pub fn results(&self) -> &[ResultRow] {
        &self.results
    }

    /// The rows that the benchmark added for comparison, such as `none`. None of them has the name
    /// of a row in [`Self::results`].
    pub fn references(&self) -> &[ResultRow] {
        &self.references
    }

    /// Each sweep that ran.
    pub fn sweeps(&self) -> &[Sweep] {
        &self.sweeps
    }

    /// What [`Bench::run_rates`](super::Bench::run_rates) found. Empty after any other run.
    pub fn rates(&self) -> &[Rate] {
        &self.rates
    }

    /// Whatever makes the figures doubtful, such as noise or a software device.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The references, then the results.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &ResultRow> + Clone {
        self.references.iter().chain(&self.results)
    }

    /// Logs a warning and keeps it for the report, once.
    pub(crate) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            log::warn!("{warning}");
            self.warnings.push(warning);
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct RunSettings {
    /// The truth's pixel filter; `None` if nothing was scored against one.
    pub truth: Option<String>,
    /// Whether sigma followed each truth, because the user gave none.
    pub sigma_matches_truth: bool,
    /// The sampler and scene settings that were given, for people to read.
    pub flags: String,
    /// The filters' settings, as data.
    pub sampler: GivenSettings,
    /// What the verdict lets a filter add. `None` in reports from before there was a budget.
    pub budget_ms: Option<f64>,
    /// The scene named `matrix`, by rows.
    pub inverse_matrix: Option<[f64; 9]>,
    /// `timestamps`, or `wall` where those could not be trusted.
    pub timer: String,
    pub confidence: f64,
    /// The uncertainty of a median, as a fraction of it, at which repeats stop.
    pub precision: f64,
    pub validation: bool,
    /// Whether the anisotropic sampler is lavapipe's EWA loop, which ignores its cap and gradients.
    pub sampler_is_ewa_loop: bool,
    /// `None` on a software device, and where only one stage could run.
    pub stage_times: Option<StageTimes>,
}

impl RunSettings {
    /// Whether nothing that changes a time differs.
    pub fn times_alike(&self, other: &Self) -> bool {
        (&self.flags, &self.timer, self.validation)
            == (&other.flags, &other.timer, other.validation)
    }
}

/// Time and error as one thing varies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sweep {
    /// What varies, such as `anisotropy`.
    pub over: String,
    /// What stays fixed.
    #[serde(default)]
    pub description: String,
    /// In the order measured.
    pub points: Vec<SweepPoint>,
}

/// Every filter at one value of a [`Sweep`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The value as reports show it, such as `8:1`.
    pub value: String,
    /// One row for each filter.
    pub results: Vec<ResultRow>,
}

/// One case's pictures, for the HTML page.
#[derive(Clone, Debug)]
pub(crate) struct CasePictures {
    pub case: CaseKey,
    pub truth: Texture,
    pub filters: Vec<FilterPicture>,
}

#[derive(Clone, Debug)]
pub(crate) struct FilterPicture {
    pub filter: String,
    pub picture: Texture,
    /// Each pixel's FLIP error, 0 to 255.
    pub errors: Vec<u8>,
}
