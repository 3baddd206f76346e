//! Images that compute passes write, and that others then read.

use std::sync::Arc;

use ash::vk::{self, AccessFlags as Access, ImageUsageFlags, PipelineStageFlags as Stage};

use crate::error::Result;
use crate::gpu::{Binding, Device, Image, ImageDesc, Recorder, Usage, View, VkSampler};

/// Clones are the same image.
#[derive(Clone)]
pub(crate) struct StorageTarget {
    pub view: View,
    storage: View,
}

impl StorageTarget {
    /// Its usage between passes: ready for a compute shader, or for a window to show.
    pub const RESTING: Usage = Usage::new(
        Stage::from_raw(Stage::COMPUTE_SHADER.as_raw() | Stage::FRAGMENT_SHADER.as_raw()),
        Access::from_raw(Access::SHADER_READ.as_raw() | Access::SHADER_WRITE.as_raw()),
        vk::ImageLayout::GENERAL,
    );

    /// Record [`Self::open`] before anything else.
    pub fn new(device: &Arc<Device>, format: vk::Format, size: [u32; 2]) -> Result<Self> {
        let usage =
            ImageUsageFlags::STORAGE | ImageUsageFlags::SAMPLED | ImageUsageFlags::TRANSFER_SRC;
        let image = Image::new(device, "picture", ImageDesc::flat(format, size, usage))?;
        let storage = image.view(vk::ImageViewType::TYPE_2D, 0..1, ImageUsageFlags::STORAGE)?;
        Ok(Self { view: image.sampled_view()?, storage })
    }

    pub fn image(&self) -> &Image {
        self.view.image()
    }

    /// Gives a new image its layout.
    pub fn open(&self, recorder: &mut Recorder) {
        recorder.transition(self.image(), 0..1, Usage::NONE, Self::RESTING);
    }

    pub(super) fn format(&self) -> vk::Format {
        self.image().desc().format
    }

    /// Whether it holds sRGB codes, and not floats.
    pub(super) fn encodes(&self) -> bool {
        self.format() == vk::Format::R8G8B8A8_UNORM
    }

    pub(super) fn to_write(&self) -> Binding {
        Binding::StorageImage(self.storage.clone())
    }

    pub(super) fn to_read(&self, sampler: &VkSampler) -> Binding {
        Binding::Sampled(self.view.clone(), sampler.clone(), Self::RESTING)
    }

    /// Orders a dispatch that writes it after every earlier use, and before every later one.
    pub(super) fn write(&self, recorder: &mut Recorder, dispatch: impl FnOnce(&mut Recorder)) {
        let blending = Usage::STORAGE_WRITE.or(Usage::STORAGE_READ);
        recorder.transition(self.image(), 0..1, Self::RESTING, blending);
        dispatch(recorder);
        recorder.transition(self.image(), 0..1, blending, Self::RESTING);
    }
}
