//! Buffers, on the device or mapped.

use std::sync::{Arc, Mutex};

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::Device;
use super::failure::During;
use super::memory::Memory;
use super::owned::Owned;
use crate::error::{Error, Result};
use crate::sync::lock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    Device,
    /// Mapped, for the host to write.
    Upload,
    /// Mapped and, where the device allows, cached, for the host to read.
    Readback,
}

/// A shared handle: clones are the same buffer.
#[derive(Clone)]
pub(crate) struct Buffer(Arc<Inner>);

struct Inner {
    handle: Owned<vk::Buffer>,
    memory: Mutex<Memory>,
    size: usize,
}

impl Buffer {
    pub fn new(
        device: &Arc<Device>,
        name: &str,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: Location,
    ) -> Result<Self> {
        let range = device.limits().max_storage_buffer_range as usize;
        if usage.contains(vk::BufferUsageFlags::STORAGE_BUFFER) && size > range {
            return Err(Error::Limit(format!(
                "the {name} needs {size} bytes, past this device's limit of {range} for a buffer; \
                 use a smaller input"
            )));
        }
        let info = vk::BufferCreateInfo::default().size(size.max(4) as u64).usage(usage);
        // SAFETY: the size is not zero, and `info` points to nothing.
        let handle = Owned::new(device, name, |raw| unsafe { raw.create_buffer(&info, None) })?;
        // SAFETY: the buffer is live.
        let mut needs = unsafe { device.raw.get_buffer_memory_requirements(handle.raw) };
        needs.alignment = needs.alignment.max(16);
        let location = match location {
            Location::Device => MemoryLocation::GpuOnly,
            Location::Upload => MemoryLocation::CpuToGpu,
            Location::Readback => MemoryLocation::GpuToCpu,
        };
        let memory = Memory::new(device, name, needs, location, true)?;
        let block = &memory.allocation;
        // SAFETY: the memory meets the buffer's requirements, and they are dropped together.
        unsafe { device.raw.bind_buffer_memory(handle.raw, block.memory(), block.offset()) }
            .during("bind a buffer's memory")?;
        Ok(Self(Arc::new(Inner { handle, memory: Mutex::new(memory), size })))
    }

    pub(super) fn raw(&self) -> vk::Buffer {
        self.0.handle.raw
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Lends the bytes of an upload or readback buffer, between submissions that use it.
    /// They are aligned for any scalar.
    pub fn map<T>(&self, access: impl FnOnce(&mut [u8]) -> T) -> Result<T> {
        match lock(&self.0.memory).allocation.mapped_slice_mut() {
            Some(bytes) => Ok(access(&mut bytes[..self.0.size])),
            None => Err(Error::Vulkan("a buffer in device memory cannot be mapped".into())),
        }
    }

    /// Copies `values` to the start of an upload buffer.
    pub fn write<T: bytemuck::Pod>(&self, values: &[T]) -> Result<()> {
        let source: &[u8] = bytemuck::cast_slice(values);
        self.map(|bytes| bytes[..source.len()].copy_from_slice(source))
    }
}
