//! The logical device, its one queue and its allocator.

use std::ffi::{CStr, CString};
use std::sync::{Arc, Mutex};

use ash::{ext, khr, vk};
use gpu_allocator::vulkan::Allocator;

use super::failure::During;
use super::instance::{Instance, ValidationLog, lists};
use super::physical::{DeviceInfo, Feature, Physical, format_features};
use crate::error::{Error, Result};
use crate::sync::lock;

#[derive(Clone, Debug, Default)]
pub(crate) struct DeviceOptions {
    /// An index, or part of a name.
    pub name: Option<String>,
    pub validation: Option<ValidationLog>,
    pub disabled: Vec<Feature>,
    /// The instance extensions that a window needs. With any, the swapchain is enabled too.
    pub surface_extensions: Vec<&'static CStr>,
}

pub(crate) struct Device {
    pub(super) raw: ash::Device,
    pub(super) physical: Physical,
    pub(super) queue: Mutex<vk::Queue>,
    /// Null, unless the user lent one.
    pub(super) pipeline_cache: vk::PipelineCache,
    /// `None` only during construction and destruction.
    pub(super) allocator: Mutex<Option<Allocator>>,
    pub(super) samplers: Mutex<super::sampler::LiveSamplers>,
    pub(super) quirks: super::quirks::KnownQuirks,
    #[cfg(test)]
    pub(super) fault: Mutex<Option<super::Fault>>,
    debug_utils: Option<ext::debug_utils::Device>,
    /// False for a device that the user lent.
    owned: bool,
    pub(super) instance: Instance,
}

impl Device {
    pub fn new(options: &DeviceOptions) -> Result<Arc<Self>> {
        let instance = Instance::new(options.validation.clone(), &options.surface_extensions)?;
        let mut physical = Physical::choose(&instance, options.name.as_deref())?;
        if std::env::var_os("TEXFILTER_POSE_AS_GPU").is_some_and(|value| value == "1") {
            physical.pose_as_gpu();
        }
        physical.info.features.retain(|feature| !options.disabled.contains(feature));
        let has = |feature| physical.info.features.contains(&feature);

        let presents = !options.surface_extensions.is_empty();
        if presents && !lists(&physical.extensions, khr::swapchain::NAME) {
            return Err(Error::Unsupported(format!(
                "{} cannot show a window; choose another device, or use `Stage::render`",
                physical.info.name
            )));
        }
        let subset = khr::portability_subset::NAME;
        let optional = [
            (presents, khr::swapchain::NAME),
            (has(Feature::MirrorClamp), khr::sampler_mirror_clamp_to_edge::NAME),
            (has(Feature::ShaderStatistics), super::statistics::EXTENSION),
            (has(Feature::FormatList), khr::image_format_list::NAME),
            (lists(&physical.extensions, subset), subset),
        ];
        let extensions: Vec<_> =
            optional.iter().filter(|(on, _)| *on).map(|(_, name)| name.as_ptr()).collect();
        let features = vk::PhysicalDeviceFeatures::default()
            .sampler_anisotropy(has(Feature::Anisotropy))
            .texture_compression_bc(has(Feature::BlockCompression))
            .shader_storage_image_extended_formats(has(Feature::StorageFormats));
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(physical.family_index)
            .queue_priorities(&[1.0])];
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features);
        let mut statistics = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
            .pipeline_executable_info(true);
        if has(Feature::ShaderStatistics) {
            info = info.push_next(&mut statistics);
        }
        // SAFETY: the device offers each feature, extension and queue asked for.
        let raw = unsafe { instance.raw.create_device(physical.raw, &info, None) }
            .during("create the device")?;
        // SAFETY: the device was made with this queue.
        let queue = unsafe { raw.get_device_queue(physical.family_index, 0) };
        Self::assemble(instance, physical, raw, queue, vk::PipelineCache::null(), true)
    }

    pub(super) fn assemble(
        instance: Instance,
        physical: Physical,
        raw: ash::Device,
        queue: vk::Queue,
        pipeline_cache: vk::PipelineCache,
        owned: bool,
    ) -> Result<Arc<Self>> {
        let device = Self {
            debug_utils: instance
                .has_debug_utils
                .then(|| ext::debug_utils::Device::new(&instance.raw, &raw)),
            raw,
            physical,
            queue: Mutex::new(queue),
            pipeline_cache,
            allocator: Mutex::new(None),
            samplers: Mutex::default(),
            quirks: Default::default(),
            #[cfg(test)]
            fault: Mutex::new(None),
            owned,
            instance,
        };
        *lock(&device.allocator) = Some(super::memory::new_allocator(&device)?);
        Ok(Arc::new(device))
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.physical.info
    }

    pub fn limits(&self) -> &vk::PhysicalDeviceLimits {
        &self.physical.limits
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.info().features.contains(&feature)
    }

    /// Whether a renderer lent the device.
    pub fn is_lent(&self) -> bool {
        !self.owned
    }

    /// Whether the queue can run graphics pipelines.
    pub fn can_draw(&self) -> bool {
        self.physical.family.queue_flags.contains(vk::QueueFlags::GRAPHICS)
    }

    /// `Some` when the validation layer is on.
    pub fn validation_log(&self) -> Option<&ValidationLog> {
        self.instance.log()
    }

    /// Whether an optimally tiled image of `format` has all of `features`.
    pub fn format_has(&self, format: vk::Format, features: vk::FormatFeatureFlags) -> bool {
        format_features(&self.instance.raw, self.physical.raw, format).contains(features)
    }

    pub(super) fn set_name(&self, handle: impl vk::Handle, name: &str) {
        if let (Some(utils), Ok(name)) = (&self.debug_utils, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle);
            // SAFETY: the handle is new, so no other thread has it. A name only aids debugging,
            // so failing to set one is no error.
            let _ = unsafe { utils.set_debug_utils_object_name(&info.object_name(&name)) };
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        lock(&self.allocator).take();
        if self.owned {
            // SAFETY: every child and every pending submission holds the device, so none is left.
            unsafe { self.raw.destroy_device(None) }
        }
    }
}
