//! Graphics pipelines and presentation.

mod pipeline;
mod render_pass;
#[cfg(feature = "viewer")]
mod surface;
#[cfg(feature = "viewer")]
mod swapchain;

pub(crate) use pipeline::{Blend, GraphicsPipeline};
pub(crate) use render_pass::{Area, Framebuffer, RenderPass};
#[cfg(feature = "viewer")]
pub(crate) use {surface::Surface, swapchain::Swapchain};
