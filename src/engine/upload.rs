//! Puts a texture on the device as working values, with a full mip chain.

use std::sync::Arc;

use glam::Vec4;

use super::transfer::{Supply, format_of};
use super::warp::gaps::has_gaps;
use super::{Engine, GpuTexture};
use crate::color::{Kind, linear_to_srgb, map_rgb};
use crate::error::{Error, Result};
use crate::gpu::{Feature, Image, ImageDesc, Usage};
use crate::mip::{MipOptions, origin};
use crate::passes::mips::{Contents, MipPass};
use crate::passes::{CubeEdgePass, DeviceTexture, MipOrigin, Original};
use crate::texture::metadata::Metadata;
use crate::texture::{Depth, Shape, Texels, Texture};

/// How shaders read a texture. Not every device can filter 32-bit floats, but all can fetch them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Filtered,
    Fetched,
}

impl Engine {
    /// Copies a texture to the device. Its own levels are kept. Box levels complete the chain,
    /// or tent levels if that is what it has. Colour with a profile or other primaries is
    /// converted to BT.709.
    pub fn upload(&self, texture: &Texture) -> Result<GpuTexture> {
        let texture = &*texture.in_bt709()?;
        let original = Some(Arc::new(Original {
            metadata: Metadata { compressed: None, ..(*texture.metadata).clone() },
            is_bottom_row_first: texture.is_bottom_row_first(),
            with_gaps: (texture.layout().shape() == Shape::D2 && has_gaps(texture))
                .then(|| texture.clone()),
        }));
        let (highlight_level, uploaded) =
            (texture.highlight_level(), self.device_texture(texture)?);
        Ok(GpuTexture(DeviceTexture { highlight_level, original, ..uploaded }))
    }

    /// Like [`Self::upload`], without what only a warp reads.
    pub(crate) fn device_texture(&self, texture: &Texture) -> Result<DeviceTexture> {
        self.device_texture_in_own_gamut(&*texture.in_bt709()?)
    }

    /// For a result that keeps the texture's colour tag.
    pub(super) fn device_texture_in_own_gamut(&self, texture: &Texture) -> Result<DeviceTexture> {
        let texture = texture.with_emitted_light()?;
        Ok(DeviceTexture { encoding: texture.result_encoding(), ..self.upload_chain(&texture)? })
    }

    /// Copies every level, and completes the chain. It does not scan for values out of range.
    pub(super) fn upload_chain(&self, texture: &Texture) -> Result<DeviceTexture> {
        let (own, kernel) = (texture.level_count(), origin::kernel_of(texture));
        let options = MipOptions::default().kernel(kernel.unwrap_or_default().into());
        let mips = if own == 1 { MipOrigin::Engine } else { MipOrigin::Given(kernel) };
        Ok(DeviceTexture { mips, ..self.upload_levels(texture, own, &options, Access::Filtered)? })
    }

    /// Copies the first `own` levels, and makes as many more as the options ask for.
    pub(super) fn upload_levels(
        &self,
        texture: &Texture,
        own: u32,
        options: &MipOptions,
        access: Access,
    ) -> Result<DeviceTexture> {
        let (layout, encoding) = (texture.layout(), texture.encoding());
        let has_alpha =
            encoding.kind == Kind::Color && !texture.levels().iter().all(Texels::is_opaque);
        let (image, depth) =
            self.image_for(texture, has_alpha, options.level_count(layout), access)?;

        let holds_srgb = encoding.srgb && depth == Depth::U8;
        let unchanged = depth == texture.depth() && holds_srgb == encoding.srgb && !has_alpha;
        let value = |level, index| -> Vec4 {
            let working = texture.working_value(level, index);
            if holds_srgb { map_rgb(working, linear_to_srgb) } else { working }
        };
        let supply = match unchanged && texture.is_finite() {
            true => Supply::Bytes(texture.levels()),
            false => Supply::Values(depth, &value),
        };
        self.write_levels(&image, own, supply)?;
        let uploaded = DeviceTexture::new(image, layout, encoding, texture.depth())?;
        self.complete_chain(&uploaded, own, options)?;
        Ok(uploaded)
    }

    /// Makes the levels after the first `own`, which are in [`Usage::COPY_TARGET`], and readies
    /// the texture for sampling.
    pub(super) fn complete_chain(
        &self,
        texture: &DeviceTexture,
        own: u32,
        options: &MipOptions,
    ) -> Result<()> {
        let pass =
            MipPass::new(self.pipelines(), &texture.image, own - 1, Contents::Working, options)?;
        self.run_mips(&pass, Usage::SAMPLED)?;
        match CubeEdgePass::new(&texture.view)? {
            Some(pass) => {
                self.device().run("join a cube's faces", |recorder| pass.record(recorder))
            }
            None => Ok(()),
        }
    }

    /// An image at the depth that loses nothing, or else at the deepest that the device can hold.
    fn image_for(
        &self,
        texture: &Texture,
        has_alpha: bool,
        levels: u32,
        access: Access,
    ) -> Result<(Image, Depth)> {
        let (layout, srgb, own) = (texture.layout(), texture.encoding().srgb, texture.depth());
        let mut depth = match own {
            Depth::U8 if has_alpha && !self.has_game_formats => Depth::F16,
            Depth::U16 if (has_alpha || srgb) && self.has_game_formats => Depth::F16,
            Depth::U16 if has_alpha || srgb || !self.device().has(Feature::StorageFormats) => {
                Depth::F32
            }
            own => own,
        };
        if depth == Depth::F32
            && access == Access::Filtered
            && !self.device().has(Feature::FloatFiltering)
        {
            let device = &self.info().name;
            log::warn!("{device} cannot filter 32-bit floats; this texture is held as half floats");
            depth = Depth::F16;
        }
        let create = |depth| {
            let format = format_of(depth, srgb);
            let desc = ImageDesc::texture(layout, format, levels, MipPass::IMAGE_USAGE);
            Image::new(self.device(), "texture", desc).map(|image| (image, depth))
        };
        let (smaller, loss) = match depth {
            // Colour of 16 bits looks the same as half floats, but other numbers would change.
            Depth::F32 if own == Depth::U16 && srgb => (Depth::F16, "as half floats"),
            Depth::F16 if own == Depth::U8 => {
                (Depth::U8, "in 8 bits, which coarsens faint colours")
            }
            _ => return create(depth),
        };
        // Where a small image does not fit, a smaller one is no cure.
        let is_large = layout.texel_count(0) >= 1 << 24;
        match create(depth) {
            Err(Error::Limit(_) | Error::OutOfMemory(_)) if is_large => create(smaller).inspect(|_| {
                log::warn!(
                    "a {layout} texture is too large for this device as {depth}, and is held {loss}"
                )
            }),
            made => made,
        }
    }
}
