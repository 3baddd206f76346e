//! Stands for your renderer: plain ash, with nothing of texfilter's engine in it.

use std::error::Error;

use texfilter::Layout;
use texfilter::ash::{self, vk};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const BUFFER_BYTES: usize = 1 << 20;
const LEVEL_0: vk::ImageSubresourceLayers = vk::ImageSubresourceLayers {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    mip_level: 0,
    base_array_layer: 0,
    layer_count: 1,
};

pub struct Renderer {
    pub instance: ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: ash::Device,
    pub family: u32,
    pub queue: vk::Queue,
    /// Recording, from `new` until `finish`.
    pub commands: vk::CommandBuffer,
    pool: vk::CommandPool,
    buffer: vk::Buffer,
    /// The buffer's comes first.
    memories: Vec<vk::DeviceMemory>,
    images: Vec<vk::Image>,
    _entry: ash::Entry,
}

impl Renderer {
    pub fn new() -> Result<Self> {
        // SAFETY: each call takes handles that the calls before it made.
        unsafe {
            let entry = ash::Entry::load()?;
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_1);
            let info = vk::InstanceCreateInfo::default().application_info(&application);
            let instance = entry.create_instance(&info, None)?;
            let physical = *instance.enumerate_physical_devices()?.first().ok_or("no device")?;
            let families = instance.get_physical_device_queue_family_properties(physical);
            let computes =
                families.iter().position(|f| f.queue_flags.contains(vk::QueueFlags::COMPUTE));
            let family = computes.ok_or("no compute queue")? as u32;
            let queue = vk::DeviceQueueCreateInfo::default().queue_family_index(family);
            let queues = [queue.queue_priorities(&[1.0])];
            let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues);
            let device = instance.create_device(physical, &info, None)?;

            let info = vk::CommandPoolCreateInfo::default().queue_family_index(family);
            let pool = device.create_command_pool(&info, None)?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool);
            let commands = device.allocate_command_buffers(&info.command_buffer_count(1))?[0];
            device.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())?;
            let usage = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST;
            let info = vk::BufferCreateInfo::default().size(BUFFER_BYTES as u64).usage(usage);
            let buffer = device.create_buffer(&info, None)?;
            let needs = device.get_buffer_memory_requirements(buffer);
            let queue = device.get_device_queue(family, 0);
            let (memories, images) = (Vec::new(), Vec::new());
            #[rustfmt::skip]
            let mut renderer = Self {
                instance, physical, device, family, queue, commands, pool, buffer, memories, images,
                _entry: entry,
            };
            let mapped =
                vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
            let memory = renderer.allocate(needs, mapped)?;
            renderer.device.bind_buffer_memory(buffer, memory, 0)?;
            Ok(renderer)
        }
    }

    fn allocate(
        &mut self,
        needs: vk::MemoryRequirements,
        wanted: vk::MemoryPropertyFlags,
    ) -> Result<vk::DeviceMemory> {
        // SAFETY: a query on a device of this instance.
        let offered = unsafe { self.instance.get_physical_device_memory_properties(self.physical) };
        let fits = |index: &u32| {
            let flags = offered.memory_types[*index as usize].property_flags;
            needs.memory_type_bits >> index & 1 == 1 && flags.contains(wanted)
        };
        let index = (0..offered.memory_type_count).find(fits).ok_or("no such memory")?;
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size);
        // SAFETY: the device offers this type.
        let memory = unsafe { self.device.allocate_memory(&info.memory_type_index(index), None)? };
        self.memories.push(memory);
        Ok(memory)
    }

    pub fn image(
        &mut self,
        format: vk::Format,
        layout: Layout,
        levels: u32,
        usage: vk::ImageUsageFlags,
    ) -> Result<vk::Image> {
        let [width, height, depth] = layout.size();
        let info = vk::ImageCreateInfo::default()
            // Shaders write an sRGB image through a UNORM view.
            .flags(vk::ImageCreateFlags::MUTABLE_FORMAT | vk::ImageCreateFlags::EXTENDED_USAGE)
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width, height, depth })
            .mip_levels(levels)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage);
        // SAFETY: the image is bound once, to memory that meets its needs.
        unsafe {
            let image = self.device.create_image(&info, None)?;
            self.images.push(image);
            let needs = self.device.get_image_memory_requirements(image);
            let memory = self.allocate(needs, vk::MemoryPropertyFlags::DEVICE_LOCAL)?;
            self.device.bind_image_memory(image, memory, 0)?;
            Ok(image)
        }
    }

    fn with_texels<T>(&self, access: impl FnOnce(&mut [[u8; 4]]) -> T) -> Result<T> {
        // SAFETY: the memory is mappable and this long, and the device is not using it.
        unsafe {
            let flags = vk::MemoryMapFlags::empty();
            let start = self.device.map_memory(self.memories[0], 0, vk::WHOLE_SIZE, flags)?;
            let result = access(std::slice::from_raw_parts_mut(start.cast(), BUFFER_BYTES / 4));
            self.device.unmap_memory(self.memories[0]);
            Ok(result)
        }
    }

    /// Fills level 0 of a square image, and leaves all levels in `TRANSFER_DST_OPTIMAL`.
    pub fn draw_stripes(&self, image: vk::Image, side: u32) -> Result<()> {
        self.with_texels(|texels| texels.as_chunks_mut().0.fill([[0, 0, 0, 255], [255; 4]]))?;
        let layout = vk::ImageLayout::TRANSFER_DST_OPTIMAL;
        let levels = vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR);
        let barrier = vk::ImageMemoryBarrier::default()
            .dst_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .new_layout(layout)
            .image(image)
            .subresource_range(levels.level_count(vk::REMAINING_MIP_LEVELS).layer_count(1));
        self.barrier(vk::PipelineStageFlags::TRANSFER, &[], &[barrier]);
        let copy = [square(side)];
        // SAFETY: the buffer is recording, and the square lies inside the image and the buffer.
        unsafe {
            self.device.cmd_copy_buffer_to_image(self.commands, self.buffer, image, layout, &copy)
        };
        Ok(())
    }

    /// Runs the commands, and returns the first texel of an image in `TRANSFER_SRC_OPTIMAL`.
    pub fn finish(&self, image: vk::Image) -> Result<[u8; 4]> {
        let (device, commands) = (&self.device, [self.commands]);
        let layout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
        let to_host = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::HOST_READ);
        // SAFETY: the buffer is recording, only this thread has the queue, and the work is waited for.
        unsafe {
            device.cmd_copy_image_to_buffer(
                self.commands,
                image,
                layout,
                self.buffer,
                &[square(1)],
            );
            self.barrier(vk::PipelineStageFlags::HOST, &[to_host], &[]);
            device.end_command_buffer(self.commands)?;
            let submit = vk::SubmitInfo::default().command_buffers(&commands);
            device.queue_submit(self.queue, &[submit], vk::Fence::null())?;
            device.queue_wait_idle(self.queue)?;
        }
        self.with_texels(|texels| texels[0])
    }

    fn barrier(
        &self,
        to: vk::PipelineStageFlags,
        memory: &[vk::MemoryBarrier<'_>],
        images: &[vk::ImageMemoryBarrier<'_>],
    ) {
        let (from, flags) = (vk::PipelineStageFlags::TRANSFER, vk::DependencyFlags::empty());
        // SAFETY: the buffer is recording.
        unsafe {
            self.device.cmd_pipeline_barrier(self.commands, from, to, flags, memory, &[], images)
        }
    }
}

fn square(side: u32) -> vk::BufferImageCopy {
    let extent = vk::Extent3D { width: side, height: side, depth: 1 };
    vk::BufferImageCopy::default().image_subresource(LEVEL_0).image_extent(extent)
}

impl Drop for Renderer {
    fn drop(&mut self) {
        // SAFETY: no work is pending, and each handle is destroyed once, children first.
        unsafe {
            self.images.iter().for_each(|&image| self.device.destroy_image(image, None));
            self.device.destroy_buffer(self.buffer, None);
            self.memories.iter().for_each(|&memory| self.device.free_memory(memory, None));
            self.device.destroy_command_pool(self.pool, None);
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}
