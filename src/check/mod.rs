//! The conformance run: the device against the CPU reference, under the validation layer.
//!
//! ```no_run
//! use texfilter::{Engine, ValidationLog, check::Check, report::Conformance};
//!
//! let engine = Engine::builder().validate(&ValidationLog::default()).build()?;
//! let outcomes = Check::new().run(&engine)?;
//! let failures = outcomes.failures();
//! Conformance::new(&engine, outcomes).save_junit("results.xml")?;
//! assert_eq!(failures, 0);
//! # Ok::<(), texfilter::Error>(())
//! ```

mod cases;
mod compare;
mod expected;
mod half_floats;
mod inputs;
mod lookups;
mod mips;
pub(crate) mod outcome;
#[cfg(test)]
mod tests;

pub use outcome::Outcomes;

use std::time::Instant;

use crate::color::Kind;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::gpu::Quirk;
use crate::names::did_you_mean;
use crate::texture::Depth;
use cases::{CaseInput, CheckCase};
use compare::ValuePairs;
use inputs::Content;
use outcome::{Outcome, Status, Verdict};

/// Every filter, shape, format, wrap mode and mip method, or some of them.
#[derive(Clone, Debug)]
pub struct Check {
    only: String,
    tolerance: f32,
}

impl Default for Check {
    fn default() -> Self {
        Self::new()
    }
}

impl Check {
    /// Every case, with tolerances from the precision that the device advertises.
    pub fn new() -> Self {
        Self { only: String::new(), tolerance: 1.0 }
    }

    /// Keeps the cases whose `suite/name` holds this text.
    pub fn only(self, text: impl Into<String>) -> Self {
        Self { only: text.into(), ..self }
    }

    /// Scales every tolerance.
    pub fn tolerance(self, factor: f32) -> Self {
        Self { tolerance: factor, ..self }
    }

    /// Runs the cases. If `engine` validates, a message fails the case that caused it, and is
    /// taken from the log. A mismatch is an outcome, not an error.
    pub fn run(&self, engine: &Engine) -> Result<Outcomes> {
        let Self { only, tolerance } = self;
        if !(0.0..=1000.0).contains(tolerance) {
            return Err(Error::Invalid(format!(
                "the tolerance {tolerance} is outside its limits; choose 0 to 1000"
            )));
        }
        let mut cases = cases::all()?;
        cases.retain(|case| format!("{}/{}", case.suite, case.name).contains(only));
        if cases.is_empty() {
            let all = cases::all()?;
            let words = all.iter().flat_map(|case| case.name.split('/').chain([case.suite]));
            let hint = did_you_mean(only, &words.collect::<Vec<_>>());
            return Err(Error::Invalid(format!(
                "no case has '{only}' in its name{hint}; try a filter, a shape or a suite such as mips"
            )));
        }
        let lost_bits = half_floats::lost_bits(engine)?;
        if lost_bits > 0 {
            log::warn!(
                "{} loses {lost_bits} bit(s) when it blends half floats, which Vulkan's conformance \
                 tests allow; the tolerance of those cases is wider by as much",
                engine.info().name
            );
        }
        let total = cases.len() as u64;
        engine.progress("checking", 0, total);
        let outcome = |(done, case): (u64, CheckCase)| {
            let start = Instant::now();
            let compared = compare_case(engine, &case.job, lost_bits);
            let verdict =
                final_verdict(engine, &case, compared.and_then(|it| it.verdict(*tolerance)));
            engine.progress("checking", done, total);
            let seconds = start.elapsed().as_secs_f64();
            Outcome { suite: case.suite, name: case.name, seconds, verdict }
        };
        Ok(Outcomes { cases: (1..).zip(cases).map(outcome).collect() })
    }
}

fn compare_case(engine: &Engine, job: &CaseInput, lost_bits: u32) -> Result<ValuePairs> {
    let mut comparison = match job {
        CaseInput::Lookups(job) => job.compare(engine, &job.sampler)?,
        CaseInput::Mips(texture, options) => mips::compare(engine, texture, [options; 2])?,
        CaseInput::LargeMips(layout, options) => {
            let texture = inputs::texture(*layout, Depth::U8, Kind::Data, Content::Busy)?;
            mips::compare(engine, &texture, [options; 2])?
        }
    };
    comparison.tolerance += comparison.half_float_blends * half_floats::allowance(lost_bits);
    Ok(comparison)
}

/// Folds errors, the layer's messages and the driver's quirks into a case's verdict.
fn final_verdict(engine: &Engine, case: &CheckCase, compared: Result<Verdict>) -> Verdict {
    let messages = engine.validation_log().map(|log| log.take()).unwrap_or_default();
    match (compared, known_fault(engine, case)) {
        _ if !messages.is_empty() => {
            Verdict::new(Status::Failed, format!("validation: {}", messages.join(" ")))
        }
        (Ok(Verdict { status: Status::Failed, .. }), Some(reason)) => {
            Verdict::new(Status::KnownFault, reason)
        }
        (Ok(verdict), _) => verdict,
        (Err(Error::Unsupported(why) | Error::Limit(why)), _) => {
            // What follows the semicolon is advice to someone who chose the settings.
            Verdict::new(Status::Unsupported, why.split(';').next().unwrap_or_default())
        }
        (Err(error), _) => Verdict::new(Status::Failed, error.to_string()),
    }
}

/// Why a case cannot pass under one of the driver's quirks, if so. Such a case still runs: it
/// passes if it matches, and a validation message fails it like any other.
fn known_fault(engine: &Engine, case: &CheckCase) -> Option<&'static str> {
    let is_affected = ["hw-aniso/cube", "supersample/cube"].contains(&case.name.as_str())
        && engine.device().has_quirk(Quirk::IgnoresGradients).unwrap_or(false);
    is_affected.then_some(
        "the anisotropic sampler takes its footprint from neighbouring lanes, even where they lie \
         on another face of a cube",
    )
}
