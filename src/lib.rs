//! Texture filtering on Vulkan compute: EWA and anisotropic filters, mip chains, and benchmarks
//! against the hardware's samplers.
//!
//! ```
//! use texfilter::{Engine, Filter, Mapping, Warp, io, pattern};
//!
//! let engine = Engine::new()?;
//! let source = pattern::open("builtin:bricks")?; // or a file's path
//! let turn = Mapping::rotate_scale(30.0, [0.4, 0.4])?;
//! let warped = engine.warp(&source, &Warp::new(turn).filter(Filter::Ewa))?;
//! # let folder = tempfile::tempdir().unwrap();
//! # std::env::set_current_dir(&folder).unwrap();
//! io::save(&warped, "turned.png")?;
//! # Ok::<(), texfilter::Error>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | Load and save files, compressed or not | [`io`] |
//! | Generate a test texture | [`pattern`] |
//! | Resample an image | [`Engine::warp`] |
//! | Filter arrays of coordinates and derivatives | [`Engine::sample`] |
//! | Build a mip chain | [`Engine::mipmaps`], or [`Texture::mipmaps_on_cpu`] |
//! | Bake every texture of a glTF model | [`bake`] |
//! | Record passes on your own device | [`Engine::adopt`] |
//! | Filter lookups that stay on your own device | [`Engine::sample_pass`] |
//! | Call the filters from your own shader | [`ShaderExport`] |
//! | Draw a demo or a model under a filter | [`render`], [`scene`] |
//! | Score a picture against the ground truth | [`metrics`] |
//! | Time and score filters, and write the results | [`bench`](mod@bench), [`report`] |
//! | Measure a device's sampler, or compare it with the CPU reference | [`probe`], [`check`] |
//!
//! A builder such as [`Warp`] has a setter named for each setting, and `get_` on a getter. Data such
//! as a [`Texture`] has getters with the plain name, and `with_` on what returns it changed.
//!
//! Warnings, such as of a setting that a filter does not read, go through the [`log`] crate.

mod color;
mod error;
mod names;
mod originals;
mod sync;
mod text;

mod colorimetry;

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

pub mod bake;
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

/// The Vulkan bindings that [`ExternalDevice`] and its kin take.
pub use ash;
/// The half float of [`Texels::F16`].
pub use half::f16;

pub use color::{ColorSpace, Kind};
pub use engine::{
    Ellipse, Engine, EngineBuilder, Explanation, GpuTexture, NormalAxes, Pass, Progress,
    SamplePass, Warp,
};
pub use error::{Error, Result};
pub use filter::{
    ChainKernel, CustomFilter, Filter, Kernel, Lookup, MagFilter, Sampler, ShaderExport,
    ShaderLanguage, Wrap,
};
pub use gpu::{
    DeviceInfo, DeviceKind, ExternalBuffer, ExternalCommands, ExternalDevice, ExternalImage,
    Feature, ValidationLog,
};
pub use mapping::Mapping;
pub use mip::{Component, MipKernel, MipMethod, MipOptions, Swizzle};
pub use texture::{Depth, KindReason, Layout, Shape, Texels, Texture};
