//! Mip chains: known answers, and the commands `mip`, `extract` and `info`.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/textures.rs"]
mod support;

mod answers;
mod batches;
mod commands;
mod cpu;
mod kinds;
mod large;
mod methods;
mod originals;
#[cfg(unix)]
mod outputs;
mod passes;
mod preparing;
mod ranges;
mod roughness;
mod weights;
mod wildcards;
