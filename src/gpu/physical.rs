//! Physical devices: what each offers, and which one to take.

use ash::{khr, vk};

use super::failure::During;
use super::instance::{Instance, lists};
use super::loader::no_driver;
use crate::error::{Error, Result};
use crate::names::{did_you_mean, named_enum};

named_enum! {
    /// The class of a device, most preferred first.
    #[derive(PartialOrd, Ord)]
    pub enum DeviceKind: "device kind" {
        /// A GPU with its own memory.
        Discrete = "discrete",
        /// A GPU that shares the host's memory.
        Integrated = "integrated",
        /// A virtual GPU, or one of no known class.
        Other = "other",
        /// A driver that runs on the CPU. Its timings say little about a GPU's.
        Software = "software",
    }
}

named_enum! {
    /// Something that Vulkan 1.1 leaves optional.
    pub enum Feature: "feature" {
        /// Anisotropic samplers. Without them `hw-aniso` is refused.
        Anisotropy = "anisotropy",
        /// Timestamp queries. Without them benchmarks use wall time.
        Timestamps = "timestamps",
        /// Blits. Without them compute shaders make all mips.
        Blit = "blit",
        /// Linear filtering of 32-bit floats. Without it they are filtered as half floats.
        FloatFiltering = "float-filtering",
        /// 16-bit storage images. Without them such textures are held as floats.
        StorageFormats = "storage-formats",
        /// The `mirror-clamp` sampler mode. Without it that wrap mode is refused.
        MirrorClamp = "mirror-clamp",
        /// Sampling BC formats. Without it benchmarks leave them out.
        BlockCompression = "block-compression",
        /// Register and instruction counts from the driver. Without them benchmarks show none.
        ShaderStatistics = "shader-statistics",
        /// Naming the formats of an image's views. Without it an Adreno holds sRGB textures untiled.
        FormatList = "format-list",
    }
}

/// A description of a Vulkan device.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// Its place in the loader's list.
    pub index: usize,
    /// Its name.
    pub name: String,
    /// Its class.
    pub kind: DeviceKind,
    /// Its maker's PCI or Khronos ID.
    pub vendor_id: u32,
    /// Its maker's ID for the model.
    pub device_id: u32,
    /// The size of the largest heap of its own memory.
    pub memory_bytes: u64,
    /// The driver's name.
    pub driver: String,
    /// The driver's version, in its own words where it has any.
    pub driver_version: String,
    /// The newest Vulkan version that it offers.
    pub api_version: String,
    /// Lanes in a subgroup.
    pub subgroup_size: u32,
    /// The optional features that it has.
    pub features: Vec<Feature>,
}

pub(super) struct Physical {
    pub raw: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub limits: vk::PhysicalDeviceLimits,
    pub max_allocation_bytes: u64,
    pub extensions: Vec<vk::ExtensionProperties>,
    pub family_index: u32,
    pub family: vk::QueueFamilyProperties,
}

impl Physical {
    /// `None` for a device below Vulkan 1.1, or with no compute queue in `family`.
    pub fn describe(
        instance: &ash::Instance,
        raw: vk::PhysicalDevice,
        index: usize,
        family: Option<u32>,
    ) -> Result<Option<Self>> {
        // SAFETY: queries on a device of this instance.
        let (properties, heaps, core, families, extensions) = unsafe {
            (
                instance.get_physical_device_properties(raw),
                instance.get_physical_device_memory_properties(raw),
                instance.get_physical_device_features(raw),
                instance.get_physical_device_queue_family_properties(raw),
                instance.enumerate_device_extension_properties(raw),
            )
        };
        let extensions = extensions.during("list device extensions")?;
        let draws =
            |f: &vk::QueueFamilyProperties| f.queue_flags.contains(vk::QueueFlags::GRAPHICS);
        let chosen = (0..)
            .zip(families)
            .filter(|(index, _)| family.is_none_or(|wanted| wanted == *index))
            .filter(|(_, family)| family.queue_flags.contains(vk::QueueFlags::COMPUTE))
            .min_by_key(|(_, family)| !draws(family));
        let recent = properties.api_version >= vk::API_VERSION_1_1;
        let Some((family_index, family)) = chosen.filter(|_| recent) else { return Ok(None) };

        let mut subgroup = vk::PhysicalDeviceSubgroupProperties::default();
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut memory = vk::PhysicalDeviceMaintenance3Properties::default();
        let mut chain = vk::PhysicalDeviceProperties2::default()
            .push_next(&mut subgroup)
            .push_next(&mut memory);
        if lists(&extensions, khr::driver_properties::NAME) {
            chain = chain.push_next(&mut driver);
        }
        // SAFETY: the device has Vulkan 1.1, and the extension of each chained struct.
        unsafe { instance.get_physical_device_properties2(raw, &mut chain) };

        let format_has = |format, wanted| format_features(instance, raw, format).contains(wanted);
        let linear = vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR;
        let storage = vk::FormatFeatureFlags::STORAGE_IMAGE;
        let offers = |feature: &Feature| match feature {
            Feature::Anisotropy => core.sampler_anisotropy == vk::TRUE,
            Feature::Timestamps => family.timestamp_valid_bits > 0,
            Feature::Blit => draws(&family),
            Feature::FloatFiltering => format_has(vk::Format::R32G32B32A32_SFLOAT, linear),
            Feature::StorageFormats => {
                core.shader_storage_image_extended_formats == vk::TRUE
                    && format_has(vk::Format::R16G16B16A16_UNORM, linear | storage)
            }
            Feature::MirrorClamp => lists(&extensions, khr::sampler_mirror_clamp_to_edge::NAME),
            Feature::FormatList => lists(&extensions, khr::image_format_list::NAME),
            Feature::BlockCompression => core.texture_compression_bc == vk::TRUE,
            Feature::ShaderStatistics => super::statistics::is_offered(instance, raw, &extensions),
        };
        let text = |text: Result<&std::ffi::CStr, _>, otherwise: String| {
            let text = text.ok().filter(|text| !text.is_empty());
            text.map_or(otherwise, |text| text.to_string_lossy().into_owned())
        };
        let is_local = |it: &&vk::MemoryHeap| it.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL);
        let local_heaps = heaps.memory_heaps_as_slice().iter().filter(is_local);
        let info = DeviceInfo {
            index,
            name: text(properties.device_name_as_c_str(), "unnamed".into()),
            kind: match properties.device_type {
                vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
                vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
                vk::PhysicalDeviceType::CPU => DeviceKind::Software,
                _ => DeviceKind::Other,
            },
            vendor_id: properties.vendor_id,
            device_id: properties.device_id,
            memory_bytes: local_heaps.map(|heap| heap.size).max().unwrap_or(0),
            driver: text(driver.driver_name_as_c_str(), format!("{:#06x}", properties.vendor_id)),
            driver_version: text(driver.driver_info_as_c_str(), dotted(properties.driver_version)),
            api_version: dotted(properties.api_version),
            subgroup_size: subgroup.subgroup_size,
            features: Feature::ALL.iter().copied().filter(offers).collect(),
        };
        let (limits, max_allocation_bytes) = (properties.limits, memory.max_memory_allocation_size);
        Ok(Some(Self { raw, info, limits, max_allocation_bytes, extensions, family_index, family }))
    }

    /// Lets tests take the paths that a GPU takes: a software device then reports a discrete GPU's
    /// kind and usual precision. Its name says so, to keep its figures from passing for a GPU's.
    pub fn pose_as_gpu(&mut self) {
        if self.info.kind == DeviceKind::Software {
            self.info.kind = DeviceKind::Discrete;
            self.info.name += ", posing as a GPU";
            self.limits.sub_texel_precision_bits = 8;
            self.limits.mipmap_precision_bits = 8;
        }
    }

    fn all(instance: &Instance) -> Result<Vec<Self>> {
        // SAFETY: a query on a live instance.
        let handles = match unsafe { instance.raw.enumerate_physical_devices() } {
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
            listed => listed.during("list devices")?,
        };
        let describe = |(index, raw)| Self::describe(&instance.raw, raw, index, None).transpose();
        let usable: Vec<_> =
            handles.into_iter().enumerate().filter_map(describe).collect::<Result<_>>()?;
        if usable.is_empty() {
            return Err(no_driver("no device offers Vulkan 1.1 with compute"));
        }
        Ok(usable)
    }

    /// The best device among those that `wanted` names: an index, or part of a name.
    pub fn choose(instance: &Instance, wanted: Option<&str>) -> Result<Self> {
        let all = Self::all(instance)?;
        let listed: Vec<_> =
            all.iter().map(|d| format!("{}: {}", d.info.index, d.info.name)).collect();
        let wanted = wanted.unwrap_or_default().trim();
        // A number can be part of a name too, as in "4090".
        let index = wanted.parse::<usize>().ok().filter(|index| *index < 64);
        let matches = |device: &Self| match index {
            Some(index) => device.info.index == index,
            None => device.info.name.to_lowercase().contains(&wanted.to_lowercase()),
        };
        all.into_iter().filter(matches).min_by_key(|device| device.info.kind).ok_or_else(|| {
            let words: Vec<_> = listed.iter().flat_map(|it| it.split([' ', '(', ')'])).collect();
            let hint = if index.is_none() { did_you_mean(wanted, &words) } else { String::new() };
            Error::NoDevice(format!(
                "no device matches '{wanted}'{hint}; choose from {}",
                listed.join("; ")
            ))
        })
    }
}

pub(super) fn format_features(
    instance: &ash::Instance,
    device: vk::PhysicalDevice,
    format: vk::Format,
) -> vk::FormatFeatureFlags {
    // SAFETY: a query on a device of this instance.
    unsafe { instance.get_physical_device_format_properties(device, format) }
        .optimal_tiling_features
}

fn dotted(version: u32) -> String {
    let parts = [vk::api_version_major, vk::api_version_minor, vk::api_version_patch];
    parts.map(|part| part(version).to_string()).join(".")
}

pub(crate) fn list_devices() -> Result<Vec<DeviceInfo>> {
    let instance = Instance::new(None, &[])?;
    Ok(Physical::all(&instance)?.into_iter().map(|device| device.info).collect())
}
