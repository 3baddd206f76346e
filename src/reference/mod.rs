//! Plain CPU versions of everything that the device computes, and the ground truth.

pub(crate) mod filters;
pub(crate) mod footprint;
pub(crate) mod mips;
pub(crate) mod source;
pub(crate) mod truth;
