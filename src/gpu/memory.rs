//! Device memory, from gpu-allocator. It maps only coherent types, which every device must
//! have, so nothing needs flushing.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};
use gpu_allocator::{AllocationError, AllocationSizes, MemoryLocation};

use super::Device;
use super::failure::During;
use crate::error::Result;
use crate::sync::lock;

/// Small blocks: large images get their own memory and give it back when they are dropped.
const BLOCK_BYTES: u64 = 16 << 20;

fn to_vulkan(error: AllocationError) -> vk::Result {
    match error {
        AllocationError::OutOfMemory => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
        AllocationError::FailedToMap(_) => vk::Result::ERROR_MEMORY_MAP_FAILED,
        // gpu-allocator reports any other result of vkAllocateMemory in words alone.
        AllocationError::Internal(text) if text.contains("memory") => {
            vk::Result::ERROR_OUT_OF_HOST_MEMORY
        }
        _ => vk::Result::ERROR_UNKNOWN,
    }
}

pub(super) fn new_allocator(device: &Device) -> Result<Allocator> {
    let desc = AllocatorCreateDesc {
        instance: device.instance.raw.clone(),
        device: device.raw.clone(),
        physical_device: device.physical.raw,
        debug_settings: Default::default(),
        buffer_device_address: false,
        allocation_sizes: AllocationSizes::new(BLOCK_BYTES, BLOCK_BYTES),
    };
    Allocator::new(&desc).map_err(to_vulkan).during("set up the allocator")
}

pub(super) struct Memory {
    device: Arc<Device>,
    pub allocation: Allocation,
}

impl Memory {
    /// `linear` is true for buffers and false for optimally tiled images.
    pub fn new(
        device: &Arc<Device>,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let desc = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let action = format!("allocate {} MiB for the {name}", requirements.size.div_ceil(1 << 20));
        let allocation = device.attempt(&action, || match lock(&device.allocator).as_mut() {
            Some(allocator) => allocator.allocate(&desc).map_err(to_vulkan),
            None => Err(vk::Result::ERROR_INITIALIZATION_FAILED),
        })?;
        Ok(Self { device: device.clone(), allocation })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(allocator) = lock(&self.device.allocator).as_mut() {
            // Freeing fails only for an allocation of another allocator.
            let _ = allocator.free(std::mem::take(&mut self.allocation));
        }
    }
}

#[cfg(test)]
impl Device {
    pub(crate) fn allocated_bytes(&self) -> u64 {
        lock(&self.allocator).as_ref().map_or(0, |a| a.generate_report().total_allocated_bytes)
    }
}
