//! Plain CPU versions of everything that the device computes, and the ground truth.

pub(crate) mod filters;
pub(crate) mod float_texture;
pub(crate) mod footprint;
pub(crate) mod mips;
pub(crate) mod outline;
#[cfg(feature = "viewer")]
pub(crate) mod trace;
pub(crate) mod truth;
