//! One result. These fields are part of report schema 1: add fields with defaults, and change none.

use serde::{Deserialize, Serialize};

use super::candidates::ShaderStage;
use super::stats::{Ratio, SampleSummary};
use crate::reference::truth::PixelFilter;

/// One filter or mip method on one scene and texture. Times are for one pass, in milliseconds.
///
/// A score is `None` where it was not measured. [`crate::metrics::Scores`] defines the scores.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ResultRow {
    #[serde(flatten)]
    pub(crate) subject: Subject,
    #[serde(flatten)]
    pub(crate) case: CaseKey,
    /// `None` for mips, and in reports from before there was a choice.
    pub(crate) stage: Option<ShaderStage>,
    /// How the device held the texels. `None` for mips, and in older reports.
    pub(crate) format: Option<String>,
    #[serde(flatten)]
    pub(crate) parameters: Parameters,
    pub(crate) gpu_ms: SampleSummary,
    #[serde(default)]
    pub(crate) wall_ms: SampleSummary,
    #[serde(default)]
    pub(crate) passes_per_sample: u32,
    pub(crate) ratio: Option<Ratio>,
    pub(crate) net_ratio: Option<Ratio>,
    /// Where this is missing, any scores were taken at the case's own size.
    pub(crate) scored_size: Option<[u32; 2]>,
    #[serde(flatten)]
    pub(crate) quality: Quality,
    pub(crate) other_truth: Option<OtherTruth>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) bias_curve: Vec<BiasPoint>,
    pub(crate) fetches_per_pixel: Option<f64>,
    pub(crate) registers: Option<u64>,
    pub(crate) instructions: Option<u64>,
    #[serde(default)]
    pub(crate) setup_ms: SetupTimes,
}

macro_rules! getters {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $($field:ident).+;)+) => {$(
        $(#[$doc])*
        pub fn $name(&self) -> $type {
            self.$($field).+
        }
    )+};
}

impl ResultRow {
    /// A row that holds only its times so far.
    pub(super) fn timed(
        subject: Subject,
        case: CaseKey,
        gpu_ms: SampleSummary,
        wall_ms: SampleSummary,
    ) -> Self {
        Self {
            subject,
            case,
            stage: None,
            format: None,
            parameters: Parameters::default(),
            gpu_ms,
            wall_ms,
            passes_per_sample: 1,
            ratio: None,
            net_ratio: None,
            scored_size: None,
            quality: Quality::default(),
            other_truth: None,
            bias_curve: Vec::new(),
            fetches_per_pixel: None,
            registers: None,
            instructions: None,
            setup_ms: SetupTimes::default(),
        }
    }

    /// The name of the filter or of the mip method.
    pub fn name(&self) -> &str {
        self.subject.name()
    }

    /// The flat view or the scene; `mips` in a benchmark of mip methods.
    pub fn scene(&self) -> &str {
        &self.case.scene
    }

    /// The texture's name.
    pub fn texture(&self) -> &str {
        &self.case.texture
    }

    /// The shader stage in which the filter ran.
    pub fn stage(&self) -> ShaderStage {
        self.stage.unwrap_or_default()
    }

    /// How the device held the texels, such as `rgba8 sRGB`.
    pub fn format(&self) -> Option<&str> {
        self.format.as_deref()
    }

    /// By the device's timestamps, or by the wall clock where those could not be trusted.
    pub fn gpu_ms(&self) -> &SampleSummary {
        &self.gpu_ms
    }

    /// By the wall clock, which includes the cost of submitting.
    pub fn wall_ms(&self) -> &SampleSummary {
        &self.wall_ms
    }

    /// The time over that of `hw-aniso`, or without it over the first filter's.
    pub fn ratio(&self) -> Option<&Ratio> {
        self.ratio.as_ref()
    }

    /// The same ratio, after taking the time of the pass with no fetch from both sides. `None`
    /// where the denominator cannot be told from that pass.
    pub fn net_ratio(&self) -> Option<&Ratio> {
        self.net_ratio.as_ref()
    }

    /// The size of the picture that was scored, which may be smaller than the one that was timed.
    pub fn scored_size(&self) -> Option<[u32; 2]> {
        self.scored_size.or(self.quality.psnr_db.map(|_| self.case.size))
    }

    /// The PSNR against the truth that the run was not asked for, with that truth's pixel filter.
    pub fn other_psnr_db(&self) -> Option<(PixelFilter, f64)> {
        let other = self.other_truth.as_ref()?;
        Some((other.truth.parse().ok()?, other.psnr_db))
    }

    /// For `hw-aniso`, how it looks as its LOD bias rises. Empty for any other row.
    pub fn bias_curve(&self) -> &[BiasPoint] {
        &self.bias_curve
    }

    getters! {
        /// The size of the timed output; for mips, of level 0.
        size: [u32; 2] = case.size;
        /// The anisotropy cap, for a filter that has one.
        max_aniso: Option<f64> = parameters.max_aniso;
        /// The LOD bias, where one was given or was searched for.
        lod_bias: Option<f64> = parameters.lod_bias;
        /// The Gaussian's standard deviation in pixels, for a filter that has one.
        sigma: Option<f64> = parameters.sigma;
        /// The percentage of an ideal picture's contrast that is kept, in detail with a period of
        /// three to five pixels.
        sharpness_percent: Option<f64> = quality.sharpness_percent;
        /// The same in the finest detail, with a period of two to three pixels, as small print has.
        finest_percent: Option<f64> = quality.finest_percent;
        /// What differs between moving frames, as a percentage of an ideal picture's contrast.
        /// Reports call this shimmer.
        relative_shimmer_percent: Option<f64> = quality.relative_shimmer_percent;
        /// The peak signal-to-noise ratio against the truth.
        psnr_db: Option<f64> = quality.psnr_db;
        /// The structural similarity to the truth.
        ssim: Option<f64> = quality.ssim;
        /// The mean FLIP error.
        flip: Option<f64> = quality.flip;
        /// The change between frames that motion does not explain, as a percentage of white.
        shimmer_percent: Option<f64> = quality.shimmer_percent;
        /// The percentage of the truth's fine contrast that is lost; negative is sharper.
        blur_percent: Option<f64> = quality.blur_percent;
        /// The mean number of texture fetches. It is unknown for hardware and custom filters.
        fetches_per_pixel: Option<f64> = fetches_per_pixel;
        /// The registers that each lane of the whole pass takes, where the driver says.
        registers: Option<u64> = registers;
        /// The instructions in the whole pass's compiled code, where the driver says.
        instructions: Option<u64> = instructions;
    }
}

/// The anisotropic sampler at one LOD bias.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BiasPoint {
    /// In levels; a positive one blurs.
    pub lod_bias: f64,
    /// As [`ResultRow::sharpness_percent`].
    pub sharpness_percent: f64,
    /// As [`ResultRow::relative_shimmer_percent`].
    pub relative_shimmer_percent: f64,
}

/// What a row measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Subject {
    Filter(String),
    /// A way to make mips.
    Method(String),
}

impl Subject {
    pub fn name(&self) -> &str {
        let (Self::Filter(name) | Self::Method(name)) = self;
        name
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Self::Filter(_) => "filter",
            Self::Method(_) => "method",
        }
    }
}

/// Identifies a case: the work that several rows share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct CaseKey {
    pub scene: String,
    pub texture: String,
    /// Of the output; for mips, of level 0.
    #[serde(default)]
    pub size: [u32; 2],
}

impl std::fmt::Display for CaseKey {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { scene, texture, size: [width, height] } = self;
        write!(f, "{scene}, {texture}, {width}x{height}")
    }
}

/// The filter settings that differ from row to row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Parameters {
    pub max_aniso: Option<f64>,
    pub lod_bias: Option<f64>,
    pub sigma: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Quality {
    pub sharpness_percent: Option<f64>,
    pub finest_percent: Option<f64>,
    pub relative_shimmer_percent: Option<f64>,
    pub psnr_db: Option<f64>,
    pub ssim: Option<f64>,
    pub flip: Option<f64>,
    pub shimmer_percent: Option<f64>,
    pub blur_percent: Option<f64>,
}

/// The score against the second truth, with the settings that suit that truth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OtherTruth {
    pub truth: String,
    pub psnr_db: f64,
    #[serde(flatten)]
    pub parameters: Parameters,
}

/// Wall times of the work around a pass, each taken once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SetupTimes {
    /// Making the pipeline, and whatever its first pass takes beyond a usual one: some drivers
    /// compile only then.
    pub pipeline: Option<f64>,
    /// Sending the texture, with its mips.
    pub upload: Option<f64>,
    /// Copying the scored picture to the host.
    pub readback: Option<f64>,
}
