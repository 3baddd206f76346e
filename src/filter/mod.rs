//! The filter registry and the settings that go with a filter.

mod lookup;
pub(crate) mod registry;
pub(crate) mod sampler;

pub use lookup::Lookup;
pub use registry::{CustomFilter, Filter};
pub use sampler::{Kernel, MagFilter, Sampler, Wrap};
