//! A texture as BC blocks on the device, so that its sampler decodes them as it would in a game.

use ash::vk;

use super::timing::with_wall_ms;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::gpu::{Buffer, Image, ImageDesc, Location, Usage};
use crate::passes::DeviceTexture;
use crate::texture::{Depth, Texels};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BcFormat {
    Bc1,
    Bc7,
}

impl BcFormat {
    fn on_device(self, srgb: bool) -> vk::Format {
        match (self, srgb) {
            (Self::Bc1, true) => vk::Format::BC1_RGBA_SRGB_BLOCK,
            (Self::Bc1, false) => vk::Format::BC1_RGBA_UNORM_BLOCK,
            (Self::Bc7, true) => vk::Format::BC7_SRGB_BLOCK,
            (Self::Bc7, false) => vk::Format::BC7_UNORM_BLOCK,
        }
    }

    fn encode(self, rgba: &[u8], [width, height, _]: [u32; 3]) -> Result<Vec<u8>> {
        let failed = |why: &dyn std::fmt::Display| {
            Error::Invalid(format!("cannot compress a {width}x{height} level as {self:?}: {why}"))
        };
        let format = match self {
            Self::Bc1 => dds::Format::BC1_UNORM,
            Self::Bc7 => dds::Format::BC7_UNORM,
        };
        let size = dds::Size::new(width, height);
        let image = dds::ImageView::new(rgba, size, dds::ColorFormat::RGBA_U8)
            .ok_or_else(|| failed(&"it has the wrong size"))?;
        // The user waits for this, and the encoder's effort does not change the time to sample.
        let mut options = dds::EncodeOptions::default();
        options.quality = dds::CompressionQuality::Fast;
        let mut blocks = Vec::new();
        dds::encode(&mut blocks, image, format, None, &options).map_err(|error| failed(&error))?;
        Ok(blocks)
    }
}

/// Replaces an uploaded 8-bit texture by its compressed twin, level for level. Also gives the wall
/// time of sending the blocks. The device must have [`crate::Feature::BlockCompression`].
pub(super) fn upload(
    engine: &Engine,
    texture: DeviceTexture,
    format: BcFormat,
) -> Result<(DeviceTexture, f64)> {
    let (device, levels) = (engine.device(), texture.image.levels());
    let mut blocks = Vec::new();
    for (level, texels) in levels.clone().zip(read_as_bytes(engine, &texture)?) {
        blocks.push(format.encode(texels.bytes(), texture.image.desc().level_size(level))?);
    }
    with_wall_ms(|| {
        let desc = ImageDesc {
            format: format.on_device(texture.encoding.srgb),
            usage: vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST,
            ..*texture.image.desc()
        };
        let image = Image::new(device, "compressed texture", desc)?;
        let (all, usage) = (blocks.concat(), vk::BufferUsageFlags::TRANSFER_SRC);
        let staging = Buffer::new(device, "staging buffer", all.len(), usage, Location::Upload)?;
        staging.write(&all)?;
        device.run("upload compressed blocks", |recorder| {
            recorder.transition(&image, levels.clone(), Usage::NONE, Usage::COPY_TARGET);
            let mut offset = 0;
            for (level, blocks) in levels.clone().zip(&blocks) {
                recorder.copy_to_image(&staging, offset, &image, image.region(level));
                offset += blocks.len();
            }
            recorder.transition(&image, levels.clone(), Usage::COPY_TARGET, Usage::SAMPLED);
        })?;
        Ok(DeviceTexture { view: image.sampled_view()?, image, ..texture })
    })
}

/// The device's own levels, so that they keep its mip kernel and premultiplied alpha.
fn read_as_bytes(engine: &Engine, texture: &DeviceTexture) -> Result<Vec<Texels>> {
    let image = &texture.image;
    engine.device().run("prepare a texture", |recorder| {
        recorder.transition(image, image.levels(), Usage::SAMPLED, Usage::COPY_SOURCE);
    })?;
    engine.read_levels(image, 0, Depth::U8)
}
