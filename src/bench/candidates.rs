//! What the rows of a filter benchmark run: the filters, and the passes that they are compared with.

use serde::{Deserialize, Serialize};

use crate::filter::registry::Setting;
use crate::filter::{Filter, Sampler};
use crate::names::named_enum;
use crate::reference::truth::PixelFilter;

named_enum! {
    /// The kind of shader in which the filters run.
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub enum ShaderStage: "stage" {
        /// A compute shader with exact derivatives. The sampler is called with `textureGrad`.
        #[default]
        Compute = "compute",
        /// A fragment shader with `dFdx` and `dFdy`. The sampler is called with `texture`.
        Fragment = "fragment",
    }
}

/// The pass with no fetch.
pub(crate) const NONE: &str = "none";
/// `hw-aniso` at the LOD bias that scores best.
pub(crate) const TUNED_ANISO: &str = "hw-aniso-tuned";
/// `hw-aniso` through `texture()`, in a run whose filters are in a compute shader.
pub(crate) const FRAGMENT_ANISO: &str = "hw-aniso-fragment";
/// The pass with no fetch that goes with [`FRAGMENT_ANISO`].
pub(crate) const FRAGMENT_NONE: &str = "none-fragment";

/// The standard deviation of a box one pixel wide: 1 / sqrt(12).
pub(crate) const BOX_SIGMA: f32 = 0.29;

/// What a user can ask a row to run.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum RowChoice {
    Filter(Filter),
    NoFetch,
    TunedAniso,
}

impl RowChoice {
    /// The filter whose settings the row reads.
    pub fn filter(&self) -> Option<Filter> {
        match self {
            Self::Filter(filter) => Some(filter.clone()),
            Self::TunedAniso => Some(Filter::HwAniso),
            Self::NoFetch => None,
        }
    }
}

impl std::str::FromStr for RowChoice {
    type Err = crate::Error;

    fn from_str(text: &str) -> crate::Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            NONE => Ok(Self::NoFetch),
            TUNED_ANISO => Ok(Self::TunedAniso),
            _ => text.parse().map(Self::Filter),
        }
    }
}

/// Why a row is in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// The user named it, so failing to run it is an error.
    Named,
    /// It is one of the defaults.
    Default,
    /// It was added for comparison, and is kept apart from the results that were asked for.
    Reference,
}

/// One row of each case.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub name: String,
    pub choice: RowChoice,
    pub stage: ShaderStage,
    pub origin: Origin,
    sampler: Sampler,
}

impl Candidate {
    /// Takes from `shared` the wrap modes, and those settings that the filter reads.
    pub fn new(choice: RowChoice, shared: &Sampler, stage: ShaderStage, origin: Origin) -> Self {
        let (name, sampler) = match choice.filter() {
            Some(filter) => {
                let name =
                    if choice == RowChoice::TunedAniso { TUNED_ANISO } else { filter.name() };
                (name.to_owned(), shared.clone().for_filter(filter).without_unused_settings())
            }
            None => {
                let mut empty = Sampler::new(Filter::HwNearest);
                empty.skips_fetch = true;
                (NONE.to_owned(), empty)
            }
        };
        Self { name, choice, stage, origin, sampler }
    }

    pub fn renamed(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Whether this is `hw-aniso`, and not only added for comparison.
    pub fn is_chosen_sampler(&self) -> bool {
        self.choice == RowChoice::Filter(Filter::HwAniso) && self.origin != Origin::Reference
    }

    pub fn filter(&self) -> &Filter {
        self.sampler.get_filter()
    }

    /// The sampler, with the sigma that matches `truth` unless the user gave one.
    pub fn sampler_for(&self, truth: Option<PixelFilter>) -> Sampler {
        match truth {
            Some(PixelFilter::Box) if self.filter().reads(Setting::Sigma) => {
                self.sampler.clone().or_sigma(BOX_SIGMA)
            }
            _ => self.sampler.clone(),
        }
    }
}
