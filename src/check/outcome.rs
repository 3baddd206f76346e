//! What the cases found, as plain data.

use serde::Serialize;

use crate::texture::Texture;

/// The outcome of [`Check::run`](super::Check::run). [`Conformance`](crate::report::Conformance) shows it.
#[derive(Clone, Debug, Serialize)]
pub struct Outcomes {
    pub(crate) cases: Vec<Outcome>,
}

impl Outcomes {
    /// How many cases failed. Unsupported cases and known driver faults do not count.
    pub fn failures(&self) -> usize {
        self.count(Status::Failed)
    }

    pub(crate) fn count(&self, status: Status) -> usize {
        self.cases.iter().filter(|case| case.verdict.status == status).count()
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Outcome {
    pub suite: &'static str,
    pub name: String,
    pub seconds: f64,
    #[serde(flatten)]
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Passed,
    Failed,
    /// The device lacks something that the case needs.
    Unsupported,
    /// The case failed as this driver is known to.
    KnownFault,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Verdict {
    pub status: Status,
    /// The largest error beside its tolerance, or why there is none.
    pub detail: String,
    /// For a mismatch: the device's picture, the reference's, and where they differ.
    #[serde(skip)]
    pub difference: Option<Texture>,
}

impl Verdict {
    pub fn new(status: Status, detail: impl Into<String>) -> Self {
        Self { status, detail: detail.into(), difference: None }
    }
}
