//! Barriers, said as "from this usage to that one".

use std::ops::Range;

use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};

use super::{Buffer, Image, Recorder};

/// A way to use an image or a buffer. Buffers ignore the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Usage {
    pub stage: Stage,
    pub access: Access,
    pub layout: Layout,
}

impl Usage {
    /// Never used before.
    pub const NONE: Self = Self::new(Stage::TOP_OF_PIPE, Access::empty(), Layout::UNDEFINED);
    pub const COPY_SOURCE: Self =
        Self::new(Stage::TRANSFER, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
    pub const COPY_TARGET: Self =
        Self::new(Stage::TRANSFER, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL);
    /// Sampled by a compute shader. Textures rest in this usage.
    pub const SAMPLED: Self =
        Self::new(Stage::COMPUTE_SHADER, Access::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL);
    pub const STORAGE_READ: Self =
        Self::new(Stage::COMPUTE_SHADER, Access::SHADER_READ, Layout::GENERAL);
    pub const STORAGE_WRITE: Self =
        Self::new(Stage::COMPUTE_SHADER, Access::SHADER_WRITE, Layout::GENERAL);
    pub const HOST_READ: Self = Self::new(Stage::HOST, Access::HOST_READ, Layout::GENERAL);

    pub const fn new(stage: Stage, access: Access, layout: Layout) -> Self {
        Self { stage, access, layout }
    }

    /// Waits for this usage, but lets the image's contents go.
    pub const fn discarded(self) -> Self {
        Self { layout: Layout::UNDEFINED, ..self }
    }

    /// Either usage, in this one's layout.
    pub fn or(self, other: Self) -> Self {
        Self::new(self.stage | other.stage, self.access | other.access, self.layout)
    }
}

impl Recorder {
    pub fn transition(&mut self, image: &Image, levels: Range<u32>, from: Usage, to: Usage) {
        if levels.is_empty() {
            return;
        }
        let barrier = vk::ImageMemoryBarrier::default()
            .src_access_mask(from.access)
            .dst_access_mask(to.access)
            .old_layout(from.layout)
            .new_layout(to.layout)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(image.raw())
            .subresource_range(image.subresources(levels));
        self.retain(image.clone());
        self.barrier(from, to, &[], &[barrier]);
    }

    pub fn buffer_barrier(&mut self, buffer: &Buffer, from: Usage, to: Usage) {
        let barrier = vk::BufferMemoryBarrier::default()
            .src_access_mask(from.access)
            .dst_access_mask(to.access)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .buffer(buffer.raw())
            .size(vk::WHOLE_SIZE);
        self.retain(buffer.clone());
        self.barrier(from, to, &[barrier], &[]);
    }

    fn barrier(
        &mut self,
        from: Usage,
        to: Usage,
        buffers: &[vk::BufferMemoryBarrier<'_>],
        images: &[vk::ImageMemoryBarrier<'_>],
    ) {
        let (device, flags) = (&self.device.raw, vk::DependencyFlags::empty());
        // SAFETY: the command buffer is recording, and the callers retain what the barriers name.
        unsafe {
            device.cmd_pipeline_barrier(self.raw, from.stage, to.stage, flags, &[], buffers, images)
        }
    }
}
