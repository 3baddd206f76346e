//! Builds the pyramid of the `ripmap` filter. `shaders/ripmap.glsl` gives its layout.

use ash::vk;
use glam::UVec2;

use crate::error::Result;
use crate::gpu::{Binding, Bindings, ComputePipeline, Image, ImageDesc, Recorder};
use crate::gpu::{SamplerDesc, Slot, Usage, VkSampler};
use crate::passes::{DeviceTexture, Pipelines, spirv};
use crate::texture::Depth;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Step {
    from: UVec2,
    to: UVec2,
    size: UVec2,
    axis: UVec2,
    odd: u32,
}

pub(crate) struct RipmapPass {
    pub pyramid: Image,
    pipeline: ComputePipeline,
    bindings: Bindings,
    size: UVec2,
}

impl RipmapPass {
    pub fn new(pipelines: &Pipelines, texture: &DeviceTexture) -> Result<Self> {
        let device = pipelines.device();
        let size = UVec2::from_slice(&texture.layout.size());
        let format = match texture.depth {
            Depth::U8 | Depth::F16 => vk::Format::R16G16B16A16_SFLOAT,
            Depth::U16 | Depth::F32 => vk::Format::R32G32B32A32_SFLOAT,
        };
        let usage = vk::ImageUsageFlags::STORAGE;
        let desc = ImageDesc::flat(format, (size * 2).into(), usage | vk::ImageUsageFlags::SAMPLED);
        let pyramid = Image::new(device, "ripmap's pyramid", desc)?;
        let code = || spirv!("ripmap").with_storage_format(format);
        let slots = [Slot::Sampled, Slot::StorageImage];
        let pipeline = pipelines.compute(&format!("ripmap {format:?}"), &slots, &[], code)?;
        let nearest = VkSampler::new(device, &SamplerDesc::NEAREST)?;
        let bindings = pipeline.interface().bind(vec![
            Binding::Sampled(texture.view.clone(), nearest, Usage::SAMPLED),
            Binding::StorageImage(pyramid.view(desc.view_type, 0..1, usage)?),
        ])?;
        Ok(Self { pyramid, pipeline, bindings, size })
    }

    /// Copies level 0, halves it along X, then halves that whole row of images along Y.
    fn steps(&self) -> Vec<Step> {
        let zero = UVec2::ZERO;
        let mut steps = vec![Step { from: zero, to: zero, size: self.size, axis: zero, odd: 0 }];
        let mut size = self.size;
        for axis in [UVec2::X, UVec2::Y] {
            let mut from = zero;
            while size.dot(axis) > 1 {
                let side = size.dot(axis);
                let to = from + axis * side;
                size -= axis * side.div_ceil(2);
                steps.push(Step { from, to, size, axis, odd: side % 2 });
                from = to;
            }
            size.x = from.x + 1;
        }
        steps
    }

    /// Leaves the pyramid in `Usage::SAMPLED`.
    pub fn record(&self, recorder: &mut Recorder) {
        let in_use = Usage::STORAGE_WRITE.or(Usage::STORAGE_READ);
        let mut before = Usage::NONE;
        for step in self.steps() {
            recorder.transition(&self.pyramid, 0..1, before, in_use);
            let groups = [step.size.x.div_ceil(8), step.size.y.div_ceil(8), 1];
            recorder.dispatch(&self.pipeline, &self.bindings, &step, groups);
            before = Usage::STORAGE_WRITE;
        }
        recorder.transition(&self.pyramid, 0..1, before, Usage::SAMPLED);
    }
}
