//! Texture filtering on Vulkan compute.

mod color;
mod error;
mod text;

mod filter;
mod mapping;
mod mip;
mod texture;

pub mod io;
pub mod metrics;
pub mod pattern;
mod reference;
pub mod scene;

mod gpu;

mod passes;

mod engine;

pub mod render;

pub mod bench;
pub mod check;
pub mod probe;
#[cfg(feature = "viewer")]
pub mod viewer;

pub mod report;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use color::{ColorSpace, Kind};
pub use engine::{Ellipse, Engine, EngineBuilder, Explanation, GpuTexture, Progress, Warp};
pub use error::{Error, Result};
pub use filter::{CustomFilter, Filter, Kernel, Lookup, MagFilter, Sampler, Wrap, glsl_include};
pub use gpu::{
    DeviceInfo, DeviceKind, ExternalCommands, ExternalDevice, ExternalImage, Feature, ValidationLog,
};
pub use mapping::Mapping;
pub use mip::{MipKernel, MipMethod, MipOptions};
pub use texture::{Depth, Layout, Shape, Texels, Texture};
