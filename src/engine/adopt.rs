//! Passes for a renderer that has its own device, images and command buffers.

use std::sync::Arc;

use ash::vk::{self, FormatFeatureFlags as Can, ImageUsageFlags as Use};

use super::warp::plan::{Plan, Source};
use super::{Engine, Warp};
use crate::color::Encoding;
use crate::error::{Error, Result};
use crate::gpu::{Device, ExternalCommands, ExternalDevice, ExternalImage, Feature, Image, Usage};
use crate::mapping::{Mapping, Projection};
use crate::passes::filter::{Coordinates, FilterPass, Output, Program};
use crate::passes::mips::MipPass;
use crate::passes::{DeviceTexture, Pipelines};
use crate::texture::{Depth, Shape};

/// Work that is ready to be recorded into a renderer's command buffer, any number of times.
pub struct Pass {
    device: Arc<Device>,
    work: Work,
}

enum Work {
    Mips(MipPass),
    Warp(Box<RecordedWarp>),
}

struct RecordedWarp {
    pass: FilterPass,
    target: Image,
    /// What the pass was prepared from.
    source: DeviceTexture,
    warp: Warp,
    coordinates: Coordinates,
}

impl Engine {
    /// An engine on a device that the caller owns. `examples/adopt` shows the whole round.
    pub fn adopt(device: ExternalDevice) -> Result<Self> {
        Ok(Self {
            pipelines: Pipelines::new(device.into_device()?),
            on_progress: None,
            has_game_formats: false,
        })
    }

    /// Prepares to warp a 2D image with box mips onto level 0 of another, which gives the size.
    /// Each channel is filtered alone, so premultiplied colour stays premultiplied. The target is
    /// an RGBA storage image of 8 bits (sRGB or not), 16 bits, half floats or floats.
    pub fn warp_pass(
        &self,
        source: &ExternalImage,
        target: &ExternalImage,
        warp: &Warp,
    ) -> Result<Pass> {
        let (texture, image) = (self.borrow_texture(source)?, self.borrow(target)?);
        if source.is(target) {
            return Err(Error::Invalid("a warp cannot write its source; give two images".into()));
        }
        let to = target.desc;
        let extended = to.format == vk::Format::R16G16B16A16_UNORM;
        let writable = to.usage.contains(Use::STORAGE)
            && self.device().format_has(to.storage_format(), Can::STORAGE_IMAGE)
            && (!extended || self.device().has(Feature::StorageFormats));
        if !writable || target.layout.shape() != Shape::D2 {
            return Err(unfit("target", target, "a 2d image with storage usage and such a format"));
        }
        let warp = warp.clone().size(to.size[0], to.size[1]).keeping_clamp();
        let plan = Plan::new(&warp, Source::Device(&texture))?;
        let coordinates = computed_coordinates(&plan.drawn_projection())?;
        plan.sampler.warn_of_unused_settings();
        let program = Program { outline: plan.outline, ..Program::new(&texture, &plan.sampler)? };
        let srgb = to.format != to.storage_format();
        let output = Output::Stored(Encoding { srgb, ..texture.encoding });
        let pass = FilterPass::new(self.pipelines(), &program, &coordinates, output, &image)?;
        let recorded = RecordedWarp { pass, target: image, source: texture, warp, coordinates };
        Ok(Pass { device: self.device().clone(), work: Work::Warp(recorded.into()) })
    }

    pub(super) fn check_adopted(&self) -> Result<()> {
        let advice = "this engine has its own device; make one with Engine::adopt for your images \
                      and buffers";
        if self.device().is_lent() { Ok(()) } else { Err(Error::Invalid(advice.into())) }
    }

    pub(super) fn borrow(&self, image: &ExternalImage) -> Result<Image> {
        self.check_adopted()?;
        Ok(image.image(self.device()))
    }

    /// An image to filter, as four independent channels.
    pub(super) fn borrow_texture(&self, source: &ExternalImage) -> Result<DeviceTexture> {
        let (image, desc) = (self.borrow(source)?, source.desc);
        let filterable = Can::SAMPLED_IMAGE | Can::SAMPLED_IMAGE_FILTER_LINEAR;
        if !desc.usage.contains(Use::SAMPLED) || !self.device().format_has(desc.format, filterable)
        {
            return Err(unfit("source", source, "sampled usage and a linearly filtered format"));
        }
        // The texels cannot be looked at, so whatever exceeds 1 is a highlight.
        let texture = DeviceTexture::new(image, source.layout, Encoding::DATA, Depth::F32)?;
        Ok(DeviceTexture { highlight_level: Some(1.0), ..texture })
    }
}

fn computed_coordinates(projection: &Projection) -> Result<Coordinates> {
    let advice = "a recorded warp cannot read a UV map from the host; put the lookups in a buffer \
                  for Engine::sample_pass";
    Coordinates::of(projection).ok_or_else(|| Error::Unsupported(advice.into()))
}

/// Whatever the caller's own commands may do before or after a pass.
pub(super) fn any_use(layout: vk::ImageLayout) -> Usage {
    let access = vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE;
    Usage::new(vk::PipelineStageFlags::ALL_COMMANDS, access, layout)
}

fn unfit(role: &str, image: &ExternalImage, needs: &str) -> Error {
    let (format, usage) = (image.desc.format, image.desc.usage);
    Error::Unsupported(format!("the {role} is {format:?} with usage {usage:?}; give it {needs}"))
}

impl Pass {
    pub(super) fn mips(device: &Arc<Device>, pass: MipPass) -> Self {
        Self { device: device.clone(), work: Work::Mips(pass) }
    }

    /// Gives a warp pass another mapping, such as this frame's matrix. It makes no Vulkan call,
    /// and commands that are already recorded keep the mapping that they had.
    ///
    /// The filter and the wrap modes stay those that the pass was prepared with. A panorama can
    /// only be replaced by a panorama, and any other mapping by one that is no panorama.
    pub fn set_mapping(&mut self, mapping: Mapping) -> Result<()> {
        use Coordinates::{Homography, Panorama};
        let Work::Warp(recorded) = &mut self.work else {
            return Err(Error::Invalid("a mip pass has no mapping; give it to a warp pass".into()));
        };
        let warp = recorded.warp.with_mapping(mapping);
        let plan = Plan::new(&warp, Source::Device(&recorded.source))?;
        match (&recorded.coordinates, computed_coordinates(&plan.drawn_projection())?) {
            (Homography(_), Homography(matrix)) | (Panorama(_), Panorama(matrix)) => {
                recorded.pass.set_matrix(matrix, plan.settings.max_aniso);
                Ok(())
            }
            _ => Err(Error::Invalid(
                "a pass cannot change between a panorama and a flat mapping; prepare one for each"
                    .into(),
            )),
        }
    }

    /// Records the pass between barriers that order it against all other commands.
    ///
    /// The image that is written goes from the layout `before` to `after`: every level of it for
    /// mips, and level 0 for a warp. A warp's source must be in `SHADER_READ_ONLY_OPTIMAL`, with
    /// earlier writes visible to compute shaders, as a mip pass that ends in that layout leaves it.
    /// The pass replaces the bound compute pipeline, its descriptor set 0 and the push constants.
    pub fn record(
        &self,
        commands: &mut ExternalCommands,
        before: vk::ImageLayout,
        after: vk::ImageLayout,
    ) -> Result<()> {
        if [vk::ImageLayout::UNDEFINED, vk::ImageLayout::PREINITIALIZED].contains(&after) {
            return Err(Error::Invalid(format!(
                "no image can end in the layout {after:?}; give the one that it is used in next"
            )));
        }
        let [before, after] = [before, after].map(any_use);
        commands.record(&self.device, |recorder| match &self.work {
            Work::Mips(pass) => pass.record(recorder, before, after),
            Work::Warp(warp) => {
                let RecordedWarp { pass, target, .. } = &**warp;
                recorder.transition(target, 0..1, before, Usage::STORAGE_WRITE);
                pass.record(recorder, 0..target.desc().size[1], 0);
                recorder.transition(target, 0..1, Usage::STORAGE_WRITE, after);
            }
        });
        Ok(())
    }
}

impl std::fmt::Debug for Pass {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if matches!(self.work, Work::Mips(_)) { "Pass(mips)" } else { "Pass(warp)" })
    }
}
