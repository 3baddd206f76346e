//! The engine: checks input, keeps pipelines, and splits and submits work.

mod adopt;
mod builder;
mod filtering;
mod mip_pass;
mod mipmaps;
mod panorama;
mod sample;
mod sample_pass;
mod tent_chain;
#[cfg(test)]
pub(crate) mod tests;
mod transfer;
mod upload;
mod warp;

pub use adopt::Pass;
pub use builder::{EngineBuilder, Progress};
pub use sample::{Ellipse, Explanation};
pub use sample_pass::SamplePass;
pub use warp::{NormalAxes, Warp};

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::gpu::{self, Device, DeviceInfo, ValidationLog};
use crate::passes::{DeviceTexture, Pipelines};
use crate::texture::Layout;

type ProgressHandler = Arc<dyn Fn(&Progress<'_>) + Send + Sync>;

/// A Vulkan device with its pipelines. Threads can share one.
pub struct Engine {
    pipelines: Pipelines,
    on_progress: Option<ProgressHandler>,
    /// See [`Self::with_game_formats`].
    has_game_formats: bool,
}

impl Engine {
    /// An engine on the best device, or on the one that `TEXFILTER_DEVICE` names.
    pub fn new() -> Result<Self> {
        Self::builder().build()
    }

    /// Chooses the device, validation and progress reports.
    pub fn builder() -> EngineBuilder {
        EngineBuilder::default()
    }

    /// Every device that an engine can run on.
    pub fn devices() -> Result<Vec<DeviceInfo>> {
        gpu::list_devices()
    }

    /// The device in use.
    pub fn info(&self) -> &DeviceInfo {
        self.device().info()
    }

    /// The validation layer's messages, if it is on.
    pub fn validation_log(&self) -> Option<ValidationLog> {
        self.device().validation_log().cloned()
    }

    /// An engine on the same device that holds colour in as many bits as its file has, as a game
    /// does. Wider texels lose less of faint colours, and a GPU filters them at half the rate or less.
    pub(crate) fn with_game_formats(&self) -> Self {
        let (pipelines, on_progress) =
            (Pipelines::new(self.device().clone()), self.on_progress.clone());
        Self { pipelines, on_progress, has_game_formats: true }
    }

    pub(crate) fn device(&self) -> &Arc<Device> {
        self.pipelines.device()
    }

    pub(crate) fn pipelines(&self) -> &Pipelines {
        &self.pipelines
    }

    /// Reports that `done` of a task's `total` steps are finished.
    pub(crate) fn progress(&self, task: &str, done: u64, total: u64) {
        if let Some(handler) = &self.on_progress {
            handler(&Progress { task, done, total });
        }
    }

    /// Refuses a texture of another engine, whose handles mean nothing on this device.
    pub(crate) fn own<'a>(&self, texture: &'a GpuTexture) -> Result<&'a DeviceTexture> {
        if Arc::ptr_eq(texture.0.image.device(), self.device()) {
            return Ok(&texture.0);
        }
        Err(Error::Invalid("the texture belongs to another engine; upload it to this one".into()))
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Engine").field(&self.info().name).finish()
    }
}

/// A texture on an engine's device, with its mip chain. Clones share the memory.
#[derive(Clone)]
pub struct GpuTexture(pub(crate) DeviceTexture);

impl GpuTexture {
    /// The shape and size.
    pub fn layout(&self) -> Layout {
        self.0.layout
    }

    /// The number of levels.
    pub fn level_count(&self) -> u32 {
        self.0.image.desc().levels
    }
}

impl std::fmt::Debug for GpuTexture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("GpuTexture").field(&self.0.layout).finish()
    }
}
