//! The filter registry and the settings that go with a filter.

pub(crate) mod custom;
mod export;
pub(crate) mod given;
#[cfg(any(test, feature = "shaderc"))]
pub(crate) mod glsl;
mod lookup;
mod modes;
pub(crate) mod registry;
pub(crate) mod sampler;

/// Lists files under `shaders/` with their text.
macro_rules! shader_sources {
    ($($path:literal),+ $(,)?) => {
        &[$(($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $path)))),+]
    };
}
pub(crate) use shader_sources;

pub use crate::texture::ChainKernel;
pub use custom::CustomFilter;
pub use export::{ShaderExport, ShaderLanguage};
pub use lookup::Lookup;
pub use modes::{Kernel, MagFilter, Wrap};
pub use registry::Filter;
pub use sampler::Sampler;
