//! Vulkan objects that a renderer lends to the engine. Making a wrapper is the unsafe step;
//! using it is safe.

use std::sync::Arc;

use ash::vk;

use super::instance::Instance;
use super::physical::Physical;
use super::{Buffer, Device, Feature, Image, ImageDesc, Recorder, Retained};
use crate::error::{Error, Result};
use crate::texture::Layout;

/// A renderer's own device. See [`crate::Engine::adopt`].
pub struct ExternalDevice {
    instance: ash::Instance,
    physical: vk::PhysicalDevice,
    device: ash::Device,
    queue_family: u32,
    queue: vk::Queue,
    pipeline_cache: vk::PipelineCache,
    enabled: Vec<Feature>,
}

impl ExternalDevice {
    /// # Safety
    /// - The handles belong together, were made for Vulkan 1.1 or later, and outlive the engine
    ///   and everything made from it.
    /// - `queue` is of `queue_family`. No other thread uses it during an engine call that
    ///   submits work; preparing and recording passes never does.
    pub unsafe fn new(
        instance: &ash::Instance,
        physical: vk::PhysicalDevice,
        device: &ash::Device,
        queue_family: u32,
        queue: vk::Queue,
    ) -> Self {
        // These three need no feature or extension to be enabled.
        let enabled = vec![Feature::Timestamps, Feature::Blit, Feature::FloatFiltering];
        let (instance, device) = (instance.clone(), device.clone());
        let pipeline_cache = vk::PipelineCache::null();
        Self { instance, physical, device, queue_family, queue, pipeline_cache, enabled }
    }

    /// Lets the engine use an optional feature.
    ///
    /// # Safety
    /// The device was made with it: `samplerAnisotropy`, `shaderStorageImageExtendedFormats`,
    /// `VK_KHR_sampler_mirror_clamp_to_edge` or `VK_KHR_image_format_list`.
    pub unsafe fn with(mut self, feature: Feature) -> Self {
        self.enabled.push(feature);
        self
    }

    /// Builds every pipeline through the renderer's cache, so that it is saved with the others.
    ///
    /// # Safety
    /// `cache` is of this device and outlives the engine. It was not made with the flag
    /// `EXTERNALLY_SYNCHRONIZED`.
    pub unsafe fn pipeline_cache(self, cache: vk::PipelineCache) -> Self {
        Self { pipeline_cache: cache, ..self }
    }

    pub(crate) fn into_device(self) -> Result<Arc<Device>> {
        let family = self.queue_family;
        let described = Physical::describe(&self.instance, self.physical, 0, Some(family))?;
        let mut physical = described.ok_or_else(|| {
            Error::Unsupported(format!(
                "queue family {family} cannot run Vulkan 1.1 compute shaders; lend one that can"
            ))
        })?;
        physical.info.features.retain(|feature| self.enabled.contains(feature));
        let instance = Instance::lent(self.instance);
        Device::assemble(instance, physical, self.device, self.queue, self.pipeline_cache, false)
    }
}

/// A renderer's own image.
#[derive(Clone, Copy, Debug)]
pub struct ExternalImage {
    raw: vk::Image,
    pub(crate) layout: Layout,
    pub(crate) desc: ImageDesc,
}

impl ExternalImage {
    /// # Safety
    /// - `image` is a bound, optimally tiled, single-sampled image of the adopted device with
    ///   this format, layout, level count and usage. A 1D layout stands for a 2D image one texel high.
    /// - An sRGB image with storage usage has the flags `MUTABLE_FORMAT` and `EXTENDED_USAGE`.
    ///   Where a device refuses that, as some Macs do, make it UNORM with `MUTABLE_FORMAT`, give
    ///   its sRGB format here, and do not ask for blits. A cube has `CUBE_COMPATIBLE`.
    /// - It outlives every pass and texture made from it, and the commands that they record.
    /// - If it is given to [`crate::Engine::adopt_texture`], it is in the layout asked for there.
    pub unsafe fn new(
        image: vk::Image,
        format: vk::Format,
        layout: Layout,
        levels: u32,
        usage: vk::ImageUsageFlags,
    ) -> Self {
        Self { raw: image, layout, desc: ImageDesc::texture(layout, format, levels, usage) }
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        self.raw == other.raw
    }

    pub(crate) fn image(&self, device: &Arc<Device>) -> Image {
        // SAFETY: `new`'s caller promised this.
        unsafe { Image::lent(device, self.raw, self.desc) }
    }
}

/// A range of bytes in a renderer's own buffer. See [`crate::Engine::sample_pass`].
#[derive(Clone, Copy, Debug)]
pub struct ExternalBuffer {
    raw: vk::Buffer,
    pub(crate) offset: u64,
    pub(crate) size: u64,
    pub(crate) usage: vk::BufferUsageFlags,
}

impl ExternalBuffer {
    /// # Safety
    /// - `buffer` is a bound buffer of the adopted device with this usage, and holds `size` bytes
    ///   from `offset` on.
    /// - It outlives every pass made from it, and the commands that they record.
    pub unsafe fn new(
        buffer: vk::Buffer,
        offset: u64,
        size: u64,
        usage: vk::BufferUsageFlags,
    ) -> Self {
        Self { raw: buffer, offset, size, usage }
    }

    pub(crate) fn buffer(&self) -> Buffer {
        // SAFETY: `new`'s caller promised this, and passes only bind the buffer to shaders.
        unsafe { Buffer::lent(self.raw, self.offset, self.size as usize) }
    }
}

/// A renderer's own command buffer. It keeps alive whatever is recorded through it.
pub struct ExternalCommands {
    raw: vk::CommandBuffer,
    retained: Retained,
}

impl ExternalCommands {
    /// # Safety
    /// - Whenever a pass is recorded, `buffer` is recording outside a render pass, and no other
    ///   thread uses its pool. It is of the adopted device and queue family.
    /// - The images are in the layouts that [`crate::Pass::record`] is told of and asks for.
    /// - This value is dropped only once the buffer has finished running, or never will.
    pub unsafe fn new(buffer: vk::CommandBuffer) -> Self {
        Self { raw: buffer, retained: Vec::new() }
    }

    pub(crate) fn record(&mut self, device: &Arc<Device>, record: impl FnOnce(&mut Recorder)) {
        let mut recorder = Recorder::new(device, self.raw);
        record(&mut recorder);
        self.retained.append(&mut recorder.retained);
    }
}
