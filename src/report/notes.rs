//! What a reader must know to judge the figures: the run's facts, and what each row and column is.

use super::data::Report;
use super::glsl_call::built_in;
use super::means::{FULL_PASS, FilterMeans};
use super::table::grouped;
use crate::bench::ShaderStage;
use crate::bench::candidates::{BOX_SIGMA, FRAGMENT_ANISO, FRAGMENT_NONE, NONE, TUNED_ANISO};
use crate::filter::Filter;

pub(super) const LEGEND: &str = "Times and ratios carry half their 95% confidence interval. \
    PSNR is the peak \
    signal-to-noise ratio, SSIM the structural similarity, and FLIP a perceptual error. Higher \
    sharpness, finest, PSNR and SSIM are better; lower FLIP and shimmer are better; blur is best at 0.";

impl Report {
    /// The device, the driver, the version, the date, the command and the settings.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = self.device.facts(&self.version);
        facts.extend(self.date.clone().map(|date| ("Date", date)));
        facts.extend(self.command.clone().map(|command| ("Command", command)));
        facts.push(("Settings", self.settings_line()));
        facts.extend(self.stage_line().map(|line| ("Stage", line)));
        facts.extend(self.formats_line().map(|line| ("Textures", line)));
        facts
    }

    /// The stage that the figures are from, and how the device does in the other.
    fn stage_line(&self) -> Option<String> {
        let of_rates = self.run.rates.first().map(|rate| rate.stage);
        let stage = self.run.results.first().and_then(|row| row.stage).or(of_rates)?;
        let Some(times) = self.run.settings.stage_times else { return Some(stage.to_string()) };
        let meaning = match times.fragment_represents_device() {
            true => "",
            false => ", so only a small part of this device draws",
        };
        Some(format!(
            "{stage}; a test pass takes {:.1} times as long in fragment as in compute{meaning}",
            times.fragment_slowdown()
        ))
    }

    fn formats_line(&self) -> Option<String> {
        let held =
            self.run.results.iter().filter_map(|row| Some((row.format.as_ref()?, row.texture())));
        let formats = grouped(held, |it| it.0).into_iter().map(|(format, cases)| {
            let names: Vec<_> = grouped(cases, |it| it.1).into_iter().map(|it| it.0).collect();
            format!("{} held as {format}", names.join(" and "))
        });
        formats.reduce(|line, next| format!("{line}; {next}"))
    }

    pub(super) fn settings_line(&self) -> String {
        let settings = &self.run.settings;
        let clock = if settings.timer == "wall" { "wall time" } else { "GPU timestamps" };
        let matrix = settings.inverse_matrix.map(|rows| rows.map(|value| value.to_string()));
        let resized = self.run.results.iter().find_map(|row| {
            let ([a, b], [c, d]) = (row.size(), row.scored_size().filter(|&it| it != row.size())?);
            Some(format!("timed at {a}x{b}, scored at {c}x{d}"))
        });
        let parts = [
            Some(format!("medians of {clock}, {:.0}% intervals", settings.confidence * 100.0)),
            settings.truth.as_ref().map(|truth| format!("{truth} truth")),
            resized,
            settings.validation.then(|| "validation on".into()),
            matrix.map(|rows| format!("--inverse-matrix {}", rows.join(","))),
            Some(settings.flags.clone()).filter(|flags| !flags.is_empty()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    /// The caveats that go with the summary, with each score or only the main ones.
    pub(super) fn notes(&self, with_every_score: bool) -> Vec<String> {
        let (settings, rows) = (&self.run.settings, self.run.rows());
        let has = |name: &str| rows.clone().any(|row| row.name() == name);
        let uses_aniso = |name| built_in(name).is_some_and(Filter::uses_anisotropic_sampler);
        let mut notes = Vec::new();
        let means = self.means();
        if means.iter().any(|it| it.quality.sharpness_percent.is_some()) {
            notes.push(
                "Sharpness is the share of fine contrast that is kept, and finest is that share in \
                 small print. Shimmer is what flickers in motion, as a share of the picture's contrast."
                    .into(),
            );
        }
        if means.iter().any(|it| it.added_ms.is_some()) {
            notes.push(format!(
                "Added ms is the time beyond {}'s, scaled to a full {FULL_PASS} pass. Cap is the \
                 most anisotropy that a row filters.",
                self.baseline_name().unwrap_or_default()
            ));
        }
        if has(NONE) && (with_every_score || means.is_empty()) {
            notes.push(format!(
                "Net is the ratio with {NONE}, the pass with no fetch, taken from both sides."
            ));
        }
        let special = means.iter().filter(|it| [TUNED_ANISO, FRAGMENT_ANISO].contains(&it.name));
        notes
            .extend(special.map(|it| {
                format!("{} is {}.", it.name, description(it).replacen("The", "the", 1))
            }));
        if rows.clone().any(|row| row.sigma().is_some() && row.psnr_db().is_some()) {
            let sigma = match settings.sigma_matches_truth {
                true => {
                    format!("matches each truth: 0.5 for the Gaussian and {BOX_SIGMA} for the box")
                }
                false => "is the one given, under both truths".into(),
            };
            notes.push(format!(
                "The constants of ewa and ewa-fast are fitted to the Gaussian truth, so its PSNR \
                 favours them. Sigma trades sharpness for less shimmer, and here {sigma}."
            ));
        }
        if has(Filter::EwaCrisp.name()) && settings.truth.is_some() {
            notes.push(
                "ewa-crisp is sharper than the truth on purpose, and PSNR counts that as error."
                    .into(),
            );
        }
        notes.extend(self.rate_notes());
        let has_aniso_rate = self.run.rates.iter().any(|rate| rate.max_aniso.is_some());
        if settings.sampler_is_ewa_loop
            && (has_aniso_rate || rows.clone().any(|row| uses_aniso(row.name())))
        {
            notes.push(
                "Lavapipe's \"16x sampler\" is an EWA loop on the CPU, unlike a GPU's. It ignores \
                 the cap and explicit gradients, so in a compute shader a bias changes nothing, and \
                 supersample comes out softer than on a GPU."
                    .into(),
            );
        }
        notes
    }
}

/// What a row is, in one line.
pub(super) fn description(means: &FilterMeans<'_>) -> String {
    let biases = || means.rows.iter().filter_map(|row| row.lod_bias());
    let [least, most] = [f64::min, f64::max].map(|pick| biases().reduce(pick).unwrap_or(0.0));
    let biases = if least == most { least.to_string() } else { format!("{least} to {most}") };
    match (means.name, built_in(means.name)) {
        (NONE, _) => {
            "The mapping and the write with no fetch, which every other row pays too".into()
        }
        (FRAGMENT_NONE, _) => "The pass with no fetch, in a fragment shader".into(),
        (TUNED_ANISO, _) => {
            format!("The sampler at the LOD bias with the best PSNR in each case: {biases}")
        }
        (FRAGMENT_ANISO, _) => {
            "The sampler through texture() in a fragment shader, as a renderer calls it".into()
        }
        (_, Some(filter)) if filter.is_hardware() => {
            let call =
                if means.stage() == ShaderStage::Fragment { "texture" } else { "textureGrad" };
            format!("{}, called with {call}()", filter.summary().replace('`', ""))
        }
        (_, Some(filter)) => filter.summary().replace('`', ""),
        (_, None) => "The user's own GLSL function".into(),
    }
}
