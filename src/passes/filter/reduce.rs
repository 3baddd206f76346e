//! Averages a texture's level 0 down to any smaller size, by an exact box.

use ash::vk;

use crate::error::Result;
use crate::gpu::{Binding, Bindings, ComputePipeline, Image, Recorder};
use crate::gpu::{SamplerDesc, Slot, Usage, VkSampler};
use crate::passes::{DeviceTexture, Pipelines, TILE, spirv};

pub(crate) struct ReducePass {
    target: Image,
    pipeline: ComputePipeline,
    bindings: Bindings,
}

impl ReducePass {
    /// Level 0 of `target` gets the working values.
    pub fn new(pipelines: &Pipelines, source: &DeviceTexture, target: &Image) -> Result<Self> {
        let format = target.desc().format;
        let code = || spirv!("reduce").with_storage_format(format);
        let slots = [Slot::Sampled, Slot::StorageImage];
        let pipeline = pipelines.compute(&format!("reduce {format:?}"), &slots, &[], code)?;
        let nearest = VkSampler::new(pipelines.device(), &SamplerDesc::NEAREST)?;
        let view = target.view(vk::ImageViewType::TYPE_2D, 0..1, vk::ImageUsageFlags::STORAGE)?;
        let bindings = pipeline.interface().bind(vec![
            Binding::Sampled(source.view.clone(), nearest, Usage::SAMPLED),
            Binding::StorageImage(view),
        ])?;
        Ok(Self { target: target.clone(), pipeline, bindings })
    }

    /// Leaves that level in the usage `to`.
    pub fn record(&self, recorder: &mut Recorder, to: Usage) {
        let [width, height, _] = self.target.desc().size;
        recorder.transition(&self.target, 0..1, Usage::NONE, Usage::STORAGE_WRITE);
        let groups = [width.div_ceil(TILE), height.div_ceil(TILE), 1];
        recorder.dispatch(&self.pipeline, &self.bindings, &[width, height], groups);
        recorder.transition(&self.target, 0..1, Usage::STORAGE_WRITE, to);
    }
}
