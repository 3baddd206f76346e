//! The texture units' rates, as plain data. These fields are part of report schema 1: add fields with
//! defaults, and change none.

use serde::{Deserialize, Serialize};

use crate::bench::candidates::ShaderStage;
use crate::bench::formats::label;
use crate::bench::stats::SampleSummary;

/// What a [`Rate`] is set beside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RateGroup {
    Format,
    Anisotropy,
    Call,
    WorkingSet,
}

/// How many lookups of one kind the device makes in a second.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rate {
    pub(crate) group: RateGroup,
    /// Such as `rgba8` or `bc7`.
    pub format: String,
    /// Whether the sampler decodes sRGB.
    pub srgb: bool,
    /// `nearest`, `bilinear`, `trilinear` or `aniso`.
    pub filter: String,
    /// For `aniso`: the sampler's cap, which is also the footprint's length over its width.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_aniso: Option<u32>,
    /// `texture`, `textureLod` or `textureGrad`.
    pub call: String,
    /// The kind of shader that made the call.
    pub stage: ShaderStage,
    /// `coherent` where neighbouring pixels read neighbouring texels, or `random`.
    pub access: String,
    /// The size of the levels that are read.
    pub working_set_bytes: u64,
    /// The median, in thousands of millions.
    pub gigalookups_per_second: f64,
    /// The lower end of its 95% confidence interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// In the order taken.
    pub samples: Vec<f64>,
}

impl Rate {
    pub(crate) fn summary(&self) -> SampleSummary {
        let Self { gigalookups_per_second: median, low, high, .. } = *self;
        SampleSummary { median, low, high, ..SampleSummary::new(self.samples.clone()) }
    }

    pub(crate) fn format_label(&self) -> String {
        label(&self.format, self.srgb)
    }

    pub(crate) fn filter_label(&self) -> String {
        self.max_aniso.map_or(self.filter.clone(), |cap| format!("{} {cap}x", self.filter))
    }
}

/// The device's arithmetic, in multiply-adds of single floats in a compute shader.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Arithmetic {
    pub gigainstructions_per_second: SampleSummary,
    /// How many take as long as one bilinear lookup of RGBA8.
    pub instructions_per_fetch: SampleSummary,
}

/// One of our filters, beside the rate that its taps alone would allow.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FilterRate {
    pub filter: String,
    pub scene: String,
    pub stage: ShaderStage,
    /// Bilinear ones.
    pub taps_per_pixel: f64,
    pub gigapixels_per_second: SampleSummary,
    pub percent_of_tap_rate: SampleSummary,
    /// The multiply-adds that the device could do in the time of a pixel's taps.
    pub instructions_in_tap_time: SampleSummary,
    /// And in all of a pixel's time.
    pub instructions_in_pixel_time: SampleSummary,
}
