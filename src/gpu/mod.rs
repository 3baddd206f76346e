//! Owners of Vulkan objects. All `unsafe` lives here, and nothing here knows a filter.
//!
//! Every owner keeps its device alive, and a [`Recorder`] keeps whatever it records alive until
//! the work is done, so objects can be dropped in any order.

mod adopt;
mod bare_sampler;
mod barrier;
mod buffer;
mod commands;
mod descriptor;
mod device;
#[cfg(feature = "cli")]
pub(crate) mod environment;
mod failure;
mod graphics_pipeline;
mod image;
mod instance;
mod instructions;
mod loader;
mod memory;
mod owned;
mod physical;
mod pipeline;
pub(crate) mod quirks;
mod recorder;
mod render_pass;
mod sampler;
mod specialize;
mod statistics;
mod timestamps;
#[cfg(feature = "viewer")]
pub(crate) mod window;

pub use adopt::{ExternalBuffer, ExternalCommands, ExternalDevice, ExternalImage};
pub use instance::ValidationLog;
pub use physical::{DeviceInfo, DeviceKind, Feature};

pub(crate) use bare_sampler::{BareSampler, Quad};
pub(crate) use barrier::Usage;
pub(crate) use buffer::{Buffer, Location};
pub(crate) use commands::{Commands, Pending};
pub(crate) use descriptor::{Binding, Bindings, Interface, Slot};
pub(crate) use device::{Device, DeviceOptions};
#[cfg(test)]
pub(crate) use failure::Fault;
pub(crate) use graphics_pipeline::{Blend, GraphicsPipeline};
pub(crate) use image::{Image, ImageDesc, Region, View};
pub(crate) use physical::list_devices;
pub(crate) use pipeline::{ComputePipeline, Spirv};
pub(crate) use quirks::Quirk;
pub(crate) use recorder::{Recorder, Retained};
pub(crate) use render_pass::{Area, Framebuffer, RenderPass};
pub(crate) use sampler::{SamplerDesc, VkSampler};
pub(crate) use statistics::ShaderStatistics;
pub(crate) use timestamps::{Elapsed, Timer};
