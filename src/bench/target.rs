//! What a timed pass writes to.

use ash::vk;

use super::candidates::ShaderStage;
use crate::engine::Engine;
use crate::error::Result;
use crate::gpu::{Buffer, Framebuffer, Image, ImageDesc, Location, Recorder, Usage};
use crate::passes::filter::FragmentPipelines;
use crate::texture::Texture;

/// The passes of a stage all write 8 bits a channel to the same image, so that none has a cheaper
/// target.
pub(super) struct Target {
    pub size: [u32; 2],
    /// Rests in `Usage::STORAGE_WRITE`.
    pub storage: Image,
    /// Rests in `Usage::COLOR_ATTACHMENT`.
    pub attachment: Option<Framebuffer>,
}

impl Target {
    /// Without `fragment` it serves only the compute stage.
    pub fn new(
        engine: &Engine,
        size: [u32; 2],
        fragment: Option<&FragmentPipelines>,
    ) -> Result<Self> {
        let image = |usage, resting| {
            let (device, usage) = (engine.device(), vk::ImageUsageFlags::TRANSFER_SRC | usage);
            let desc = ImageDesc::flat(FragmentPipelines::FORMAT, size, usage);
            let image = Image::new(device, "output", desc)?;
            let prepare = |recorder: &mut Recorder| {
                recorder.transition(&image, 0..1, Usage::NONE, resting);
            };
            device.run("prepare the output", prepare).map(|()| image)
        };
        let storage = image(vk::ImageUsageFlags::STORAGE, Usage::STORAGE_WRITE)?;
        let attachment = fragment.map(|pipelines| {
            let color = image(vk::ImageUsageFlags::COLOR_ATTACHMENT, Usage::COLOR_ATTACHMENT)?;
            pipelines.framebuffer(&color)
        });
        Ok(Self { size, storage, attachment: attachment.transpose()? })
    }

    pub fn read(&self, stage: ShaderStage) -> Result<Texture> {
        let (image, resting) = match (stage, &self.attachment) {
            (ShaderStage::Fragment, Some(target)) => (target.image(), Usage::COLOR_ATTACHMENT),
            _ => (&self.storage, Usage::STORAGE_WRITE),
        };
        let (device, region) = (image.device(), image.region(0));
        let (bytes, usage) = (4 * region.texel_count(), vk::BufferUsageFlags::TRANSFER_DST);
        let readback = Buffer::new(device, "readback buffer", bytes, usage, Location::Readback)?;
        device.run("read the output", |recorder| {
            recorder.transition(image, 0..1, resting, Usage::COPY_SOURCE);
            recorder.copy_to_host(image, region, &readback);
            recorder.transition(image, 0..1, Usage::COPY_SOURCE, resting);
        })?;
        Texture::from_rgba8(self.size[0], self.size[1], readback.map(|bytes| bytes.to_vec())?)
    }
}
