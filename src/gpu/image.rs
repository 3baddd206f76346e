//! Images and their views.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::failure::During;
use super::memory::Memory;
use super::owned::Owned;
use super::{Device, Feature};
use crate::error::{Error, Result};
use crate::texture::{Layout, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageDesc {
    /// The type of a view of the whole image: 2D, 2D array, 3D or cube.
    pub view_type: vk::ImageViewType,
    pub format: vk::Format,
    pub size: [u32; 3],
    pub layers: u32,
    pub levels: u32,
    pub usage: vk::ImageUsageFlags,
}

impl ImageDesc {
    /// One 2D level.
    pub fn flat(format: vk::Format, [width, height]: [u32; 2], usage: vk::ImageUsageFlags) -> Self {
        let view_type = vk::ImageViewType::TYPE_2D;
        Self { view_type, format, size: [width, height, 1], layers: 1, levels: 1, usage }
    }

    /// A 1D texture is held as a 2D image one texel high, which every device can mip and blit.
    pub fn texture(
        layout: Layout,
        format: vk::Format,
        levels: u32,
        usage: vk::ImageUsageFlags,
    ) -> Self {
        let view_type = match layout.shape() {
            Shape::D1 | Shape::D2 => vk::ImageViewType::TYPE_2D,
            Shape::Array => vk::ImageViewType::TYPE_2D_ARRAY,
            Shape::D3 => vk::ImageViewType::TYPE_3D,
            Shape::Cube => vk::ImageViewType::CUBE,
        };
        let layers = layout.layers() * layout.faces();
        Self { view_type, format, size: layout.size(), layers, levels, usage }
    }

    pub fn is_volume(&self) -> bool {
        self.view_type == vk::ImageViewType::TYPE_3D
    }

    pub fn level_size(&self, level: u32) -> [u32; 3] {
        self.size.map(|side| (side >> level).max(1))
    }

    /// The size of a region when it is tightly packed in a buffer.
    pub fn buffer_bytes(&self, region: Region) -> usize {
        let (side, bytes) = self.block();
        let [width, height, images] = region.size.map(|side| side as usize);
        width.div_ceil(side) * height.div_ceil(side) * images * bytes
    }

    /// sRGB formats are rarely storage formats, so shaders write through a UNORM view.
    pub fn storage_format(&self) -> vk::Format {
        match self.format {
            vk::Format::R8G8B8A8_SRGB => vk::Format::R8G8B8A8_UNORM,
            other => other,
        }
    }

    /// The size of a texel in a buffer, for a format that is not compressed.
    pub fn texel_bytes(&self) -> usize {
        self.block().1
    }

    /// The side of a square of texels that are stored together, and its bytes, for the colour
    /// formats in use.
    fn block(&self) -> (usize, usize) {
        use vk::Format as F;
        match self.format {
            F::R8_UNORM => (1, 1),
            F::R8G8_UNORM | F::R16_SFLOAT => (1, 2),
            F::R16G16B16A16_SFLOAT | F::R16G16B16A16_UNORM | F::R32G32_SFLOAT | F::R32G32_UINT => {
                (1, 8)
            }
            F::R32G32B32A32_SFLOAT | F::R32G32B32A32_UINT => (1, 16),
            F::BC1_RGBA_SRGB_BLOCK
            | F::BC1_RGBA_UNORM_BLOCK
            | F::BC4_UNORM_BLOCK
            | F::ETC2_R8G8B8_UNORM_BLOCK => (4, 8),
            F::BC2_UNORM_BLOCK
            | F::BC3_UNORM_BLOCK
            | F::BC5_UNORM_BLOCK
            | F::BC6H_UFLOAT_BLOCK
            | F::BC7_SRGB_BLOCK
            | F::BC7_UNORM_BLOCK
            | F::ETC2_R8G8B8A8_UNORM_BLOCK
            | F::ASTC_4X4_UNORM_BLOCK => (4, 16),
            F::ASTC_8X8_UNORM_BLOCK => (8, 16),
            _ => (1, 4),
        }
    }

    /// Whether an image of this description is made in its storage format, with sRGB views to
    /// sample it. The other way round is legal too, but Macs with Intel or AMD GPUs refuse it.
    fn is_made_as_storage_format(&self) -> bool {
        self.usage.contains(vk::ImageUsageFlags::STORAGE) && self.storage_format() != self.format
    }

    fn create_info(&self) -> vk::ImageCreateInfo<'static> {
        let (mut flags, mut format) = (vk::ImageCreateFlags::empty(), self.format);
        if self.view_type == vk::ImageViewType::CUBE {
            flags |= vk::ImageCreateFlags::CUBE_COMPATIBLE;
        }
        if self.is_made_as_storage_format() {
            flags |= vk::ImageCreateFlags::MUTABLE_FORMAT;
            format = self.storage_format();
        }
        let [width, height, depth] = self.size;
        vk::ImageCreateInfo::default()
            .flags(flags)
            .image_type(if self.is_volume() {
                vk::ImageType::TYPE_3D
            } else {
                vk::ImageType::TYPE_2D
            })
            .format(format)
            .extent(vk::Extent3D { width, height, depth })
            .mip_levels(self.levels)
            .array_layers(self.layers)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(self.usage)
    }

    /// Asks the device whether it can hold such an image, without making one.
    pub fn check(&self, device: &Device, name: &str) -> Result<()> {
        let info = self.create_info();
        // SAFETY: a query on a device of this instance.
        let answer = unsafe {
            device.instance.raw.get_physical_device_image_format_properties(
                device.physical.raw,
                info.format,
                info.image_type,
                info.tiling,
                info.usage,
                info.flags,
            )
        };
        let most = answer.during(&format!("hold the {name} as {:?}", self.format))?;
        let extent = [most.max_extent.width, most.max_extent.height, most.max_extent.depth];
        let whole = |level| Region { level, origin: [0; 3], size: self.level_size(level) };
        let levels = (0..self.levels).map(|level| self.buffer_bytes(whole(level)) as u64);
        let bytes = levels.sum::<u64>() * u64::from(self.layers);
        let most_bytes = most.max_resource_size.min(device.physical.max_allocation_bytes);
        let limit = if self.size.iter().zip(extent).any(|(side, most)| *side > most) {
            format!("{} texels a side", extent[0])
        } else if self.layers > most.max_array_layers {
            format!("{} layers", most.max_array_layers)
        } else if bytes > most_bytes {
            format!("{} MiB an image", most_bytes >> 20)
        } else {
            return Ok(());
        };
        let ([width, height, _], device) = (self.size, &device.info().name);
        Err(Error::Limit(format!(
            "the {name} ({width}x{height}, {} MiB) is past the limit of {limit} on {device}; \
             make it smaller, or choose another device",
            bytes >> 20
        )))
    }
}

/// A box of one level. Its third axis counts a volume's slices, and otherwise layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub level: u32,
    pub origin: [u32; 3],
    pub size: [u32; 3],
}

impl Region {
    pub fn texel_count(&self) -> usize {
        self.size.iter().map(|&side| side as usize).product()
    }

    /// Splits it, in memory order, into whole images or else whole rows, of at most `most` texels
    /// where a row allows.
    pub fn split(&self, most: usize) -> Vec<Self> {
        let ([x, y, z], [width, height, images]) = (self.origin, self.size);
        let rows = (most / width as usize).clamp(1, height as usize);
        let together = (most / width as usize / height as usize).clamp(1, images as usize);
        let band = |image: u32, row: u32| Self {
            level: self.level,
            origin: [x, y + row, z + image],
            size: [width, (height - row).min(rows as u32), (images - image).min(together as u32)],
        };
        let of_images = |image| (0..height).step_by(rows).map(move |row| band(image, row));
        (0..images).step_by(together).flat_map(of_images).collect()
    }
}

/// A shared handle: clones are the same image.
#[derive(Clone)]
pub(crate) struct Image(Arc<ImageInner>);

struct ImageInner {
    device: Arc<Device>,
    raw: vk::Image,
    desc: ImageDesc,
    /// `None` for an image that someone else owns.
    owned: Option<(Owned<vk::Image>, Memory)>,
}

impl Image {
    pub fn new(device: &Arc<Device>, name: &str, desc: ImageDesc) -> Result<Self> {
        desc.check(device, name)?;
        let (mut info, formats) = (desc.create_info(), [desc.storage_format(), desc.format]);
        // A driver that must allow for a view of any format may give up tiling, as Adreno's does.
        let mut list = vk::ImageFormatListCreateInfo::default().view_formats(&formats);
        if desc.is_made_as_storage_format() && device.has(Feature::FormatList) {
            info = info.push_next(&mut list);
        }
        // SAFETY: the device has just said that it supports this image.
        let handle = Owned::new(device, name, |raw| unsafe { raw.create_image(&info, None) })?;
        // SAFETY: the image is live.
        let needs = unsafe { device.raw.get_image_memory_requirements(handle.raw) };
        let memory = Memory::new(device, name, needs, MemoryLocation::GpuOnly, false)?;
        let block = &memory.allocation;
        // SAFETY: the memory meets the image's requirements, and they are dropped together.
        unsafe { device.raw.bind_image_memory(handle.raw, block.memory(), block.offset()) }
            .during("bind an image's memory")?;
        let (device, raw) = (device.clone(), handle.raw);
        Ok(Self(Arc::new(ImageInner { device, raw, desc, owned: Some((handle, memory)) })))
    }

    /// # Safety
    /// `raw` is an image of `device` that matches `desc` and outlives every use of the result.
    pub(super) unsafe fn lent(device: &Arc<Device>, raw: vk::Image, desc: ImageDesc) -> Self {
        Self(Arc::new(ImageInner { device: device.clone(), raw, desc, owned: None }))
    }

    pub(super) fn raw(&self) -> vk::Image {
        self.0.raw
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.0.device
    }

    pub fn desc(&self) -> &ImageDesc {
        &self.0.desc
    }

    /// Whether someone else owns the image.
    pub fn is_lent(&self) -> bool {
        self.0.owned.is_none()
    }

    /// Whether only its views have the described format. A blit goes through no view, so it
    /// would average such an image's sRGB codes, and not their light.
    pub fn is_srgb_only_in_views(&self) -> bool {
        !self.is_lent() && self.desc().is_made_as_storage_format()
    }

    pub fn levels(&self) -> Range<u32> {
        0..self.desc().levels
    }

    /// All of one level.
    pub fn region(&self, level: u32) -> Region {
        let [width, height, depth] = self.desc().level_size(level);
        Region { level, origin: [0; 3], size: [width, height, depth * self.desc().layers] }
    }

    pub(super) fn subresources(&self, levels: Range<u32>) -> vk::ImageSubresourceRange {
        let depth = self.desc().usage.contains(vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT);
        vk::ImageSubresourceRange::default()
            .aspect_mask(if depth {
                vk::ImageAspectFlags::DEPTH
            } else {
                vk::ImageAspectFlags::COLOR
            })
            .base_mip_level(levels.start)
            .level_count(levels.end - levels.start)
            .layer_count(self.desc().layers)
    }

    /// The whole image, to sample.
    pub fn sampled_view(&self) -> Result<View> {
        self.view(self.desc().view_type, self.levels(), vk::ImageUsageFlags::SAMPLED)
    }

    /// Some levels, for some usage. A view that allows storage has the image's storage format.
    pub fn view(
        &self,
        view_type: vk::ImageViewType,
        levels: Range<u32>,
        usage: vk::ImageUsageFlags,
    ) -> Result<View> {
        let storage = usage.contains(vk::ImageUsageFlags::STORAGE);
        let mut narrowed = vk::ImageViewUsageCreateInfo::default().usage(usage);
        let info = vk::ImageViewCreateInfo::default()
            .image(self.raw())
            .view_type(view_type)
            .format(if storage { self.desc().storage_format() } else { self.desc().format })
            .subresource_range(self.subresources(levels))
            .push_next(&mut narrowed);
        // SAFETY: the image is live and bound, and the view keeps it so.
        let create = |raw: &ash::Device| unsafe { raw.create_image_view(&info, None) };
        let handle = Owned::new(self.device(), "image view", create)?;
        Ok(View(Arc::new((handle, self.clone()))))
    }
}

/// A shared handle that keeps its image alive.
#[derive(Clone)]
pub(crate) struct View(Arc<(Owned<vk::ImageView>, Image)>);

impl View {
    pub(super) fn raw(&self) -> vk::ImageView {
        self.0.0.raw
    }

    pub fn image(&self) -> &Image {
        &self.0.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_image_is_made_with_both_an_srgb_format_and_storage_usage() {
        let made = |usage| {
            let info = ImageDesc::flat(vk::Format::R8G8B8A8_SRGB, [4, 4], usage).create_info();
            (info.format, info.flags)
        };
        let mutable = vk::ImageCreateFlags::MUTABLE_FORMAT;
        assert_eq!(made(vk::ImageUsageFlags::STORAGE), (vk::Format::R8G8B8A8_UNORM, mutable));
        assert_eq!(made(vk::ImageUsageFlags::SAMPLED).0, vk::Format::R8G8B8A8_SRGB);
    }
}
