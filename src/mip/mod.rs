//! What a mip chain is asked to be, and every step of making one that runs on the host.

mod chain;
mod coverage;
mod cpu;
mod edges;
mod encoding;
pub(crate) mod halving;
mod holes;
pub(crate) mod kernel;
mod options;
pub(crate) mod origin;
mod resample;
pub(crate) mod ringing;
mod roughness;
mod swizzle;
mod transparent;
mod weighted;

pub(crate) use chain::build_chain;
pub(crate) use encoding::LevelEncoding;
pub use kernel::MipKernel;
pub use options::{MipMethod, MipOptions};
pub(crate) use roughness::MaterialFactors;
pub use swizzle::{Component, Swizzle};
