//! One owner for every handle that a single call destroys.

use std::sync::Arc;

use ash::vk;

use super::Device;
use crate::error::Result;

pub(super) trait Destroy: vk::Handle + Copy {
    /// # Safety
    /// The handle comes from `device`, no pending work uses it, and it is not used again.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! destroyed_by {
    ($($handle:ident: $destroy:ident),+ $(,)?) => {$(
        impl Destroy for vk::$handle {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller's promise is all that this call needs.
                unsafe { device.$destroy(self, None) }
            }
        }
    )+};
}

destroyed_by! {
    Buffer: destroy_buffer,
    CommandPool: destroy_command_pool,
    DescriptorPool: destroy_descriptor_pool,
    DescriptorSetLayout: destroy_descriptor_set_layout,
    Fence: destroy_fence,
    Framebuffer: destroy_framebuffer,
    Image: destroy_image,
    ImageView: destroy_image_view,
    Pipeline: destroy_pipeline,
    PipelineLayout: destroy_pipeline_layout,
    QueryPool: destroy_query_pool,
    RenderPass: destroy_render_pass,
    Sampler: destroy_sampler,
    Semaphore: destroy_semaphore,
    ShaderModule: destroy_shader_module,
}

pub(super) struct Owned<H: Destroy> {
    pub device: Arc<Device>,
    pub raw: H,
}

impl<H: Destroy> Owned<H> {
    /// Owns the new handle that `create` returns, and gives it a debug name.
    pub fn new(
        device: &Arc<Device>,
        name: &str,
        create: impl FnOnce(&ash::Device) -> ash::prelude::VkResult<H>,
    ) -> Result<Self> {
        let raw = device.attempt(&format!("create the {name}"), || create(&device.raw))?;
        device.set_name(raw, name);
        Ok(Self { device: device.clone(), raw })
    }
}

impl<H: Destroy> Drop for Owned<H> {
    fn drop(&mut self) {
        // SAFETY: this is the only owner, and recorders retain owners until their work is done.
        unsafe { self.raw.destroy(&self.device.raw) }
    }
}
