//! The choices made before an engine starts.

use std::sync::Arc;

use super::{Engine, ProgressHandler};
use crate::error::{Error, Result};
use crate::gpu::{Device, DeviceOptions, Feature, ValidationLog};
use crate::passes::Pipelines;

/// How far a long task has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being done.
    pub task: &'a str,
    /// The steps finished. The task ends when this reaches `total`.
    pub done: u64,
    /// The steps in all.
    pub total: u64,
}

/// Sets up an [`Engine`].
#[derive(Clone, Default)]
pub struct EngineBuilder {
    options: DeviceOptions,
    on_progress: Option<ProgressHandler>,
}

impl EngineBuilder {
    /// Takes the device with this index, or with this in its name, in any case. The default is
    /// what `TEXFILTER_DEVICE` names, else a discrete GPU, an integrated one, or software.
    pub fn device(mut self, index_or_name: impl Into<String>) -> Self {
        self.options.name = Some(index_or_name.into());
        self
    }

    /// Turns on the Khronos layer with synchronisation validation, and sends its messages to
    /// `log`. A missing layer is an error.
    pub fn validate(mut self, log: &ValidationLog) -> Self {
        self.options.validation = Some(log.clone());
        self
    }

    /// Runs as if the device lacked a feature. `TEXFILTER_DISABLE` lists more, with commas.
    pub fn without(mut self, feature: Feature) -> Self {
        self.options.disabled.push(feature);
        self
    }

    /// Calls `handler` between the submissions of long tasks.
    pub fn on_progress(mut self, handler: impl Fn(&Progress<'_>) + Send + Sync + 'static) -> Self {
        self.on_progress = Some(Arc::new(handler));
        self
    }

    /// Enables a window's instance extensions, and the swapchain.
    #[cfg(feature = "viewer")]
    pub(crate) fn for_window(mut self, extensions: Vec<&'static std::ffi::CStr>) -> Self {
        self.options.surface_extensions = extensions;
        self
    }

    /// Opens the device.
    pub fn build(self) -> Result<Engine> {
        let mut options = self.options;
        options.name = options.name.or_else(|| std::env::var("TEXFILTER_DEVICE").ok());
        let disabled = std::env::var("TEXFILTER_DISABLE").unwrap_or_default();
        for name in disabled.split(',').filter(|name| !name.trim().is_empty()) {
            let unknown = |error| Error::Invalid(format!("TEXFILTER_DISABLE: {error}"));
            options.disabled.push(name.parse().map_err(unknown)?);
        }
        let pipelines = Pipelines::new(Device::new(&options)?);
        Ok(Engine { pipelines, on_progress: self.on_progress, has_game_formats: false })
    }
}

impl std::fmt::Debug for EngineBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("EngineBuilder").field(&self.options).finish()
    }
}
