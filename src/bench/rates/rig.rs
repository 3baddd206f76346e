//! The textures and the target of the passes that measure rates.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use ash::vk;

use super::data::RateGroup;
use super::plan::LookupKind;
use crate::bench::candidates::ShaderStage;
use crate::bench::formats::TexelFormat;
use crate::bench::target::Target;
use crate::bench::workload::TimedPass;
use crate::engine::Engine;
use crate::error::Result;
use crate::gpu::{Buffer, Image, ImageDesc, Location, Recorder, Usage, View};
use crate::passes::filter::FragmentPipelines;
use crate::passes::rates::{Lookups, RatePass};
use crate::texture::Layout;

/// A larger texture repeats the noise of so many texels.
const NOISE_TEXELS: usize = 1 << 16;

impl TimedPass for RatePass {
    fn part_count(&self) -> usize {
        1
    }

    fn record(&self, recorder: &mut Recorder, _: Range<usize>, repeats: u32) {
        self.record_repeated(recorder, repeats);
    }
}

/// Texels that a GPU's lossless compression cannot shrink.
pub(super) fn noise(format: TexelFormat, bytes: usize) -> Vec<u8> {
    let hash =
        |index: usize| u128::from(BuildHasherDefault::<DefaultHasher>::new().hash_one(index));
    let [random, set] = format.noise_mask;
    let block =
        |index| ((hash(2 * index) << 64 | hash(2 * index + 1)) & random | set).to_le_bytes();
    (0..bytes.div_ceil(16)).flat_map(block).collect()
}

pub(super) struct Rig<'a> {
    pub engine: &'a Engine,
    pub target: Target,
    fragment: Option<FragmentPipelines>,
}

impl<'a> Rig<'a> {
    pub fn new(engine: &'a Engine, size: [u32; 2]) -> Result<Self> {
        let device = engine.device();
        let fragment = device.can_draw().then(|| FragmentPipelines::new(device)).transpose()?;
        Ok(Self { engine, target: Target::new(engine, size, fragment.as_ref())?, fragment })
    }

    /// A texture of noise for a kind of lookup. Only a working set has no mips.
    pub fn texture(&self, kind: &LookupKind) -> Result<View> {
        let (device, layout) = (self.engine.device(), Layout::d2(kind.size[0], kind.size[1])?);
        let levels =
            if kind.group == RateGroup::WorkingSet { 1 } else { layout.full_level_count() };
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
        let desc = ImageDesc::texture(layout, kind.format.vulkan, levels, usage);
        let image = Image::new(device, "noise texture", desc)?;
        let bands: Vec<_> =
            image.levels().flat_map(|it| image.region(it).split(NOISE_TEXELS)).collect();
        let (bytes, usage) =
            (noise(kind.format, desc.buffer_bytes(bands[0])), vk::BufferUsageFlags::TRANSFER_SRC);
        let staging = Buffer::new(device, "staging buffer", bytes.len(), usage, Location::Upload)?;
        staging.write(&bytes)?;
        device.run("upload noise", |recorder| {
            recorder.transition(&image, image.levels(), Usage::NONE, Usage::COPY_TARGET);
            bands.iter().for_each(|&band| recorder.copy_to_image(&staging, 0, &image, band));
            recorder.transition(&image, image.levels(), Usage::COPY_TARGET, Usage::SAMPLED);
        })?;
        image.sampled_view()
    }

    pub fn pass(&self, kind: &LookupKind, texture: &View) -> Result<RatePass> {
        let lookups = lookups(kind, texture);
        match (kind.stage, self.fragment.as_ref().zip(self.target.attachment.as_ref())) {
            (ShaderStage::Compute, _) => {
                RatePass::compute(self.engine.pipelines(), &lookups, &self.target.storage)
            }
            (ShaderStage::Fragment, Some((pipelines, target))) => {
                RatePass::fragment(pipelines, &lookups, target)
            }
            (ShaderStage::Fragment, None) => unreachable!("callers ask `runs_on` first"),
        }
    }

    /// A pass of multiply-adds. It binds the texture of `kind`, and never reads it.
    pub fn arithmetic(&self, kind: &LookupKind) -> Result<RatePass> {
        let lookups = lookups(kind, &self.texture(kind)?);
        RatePass::arithmetic(self.engine.pipelines(), &lookups, &self.target.storage)
    }
}

fn lookups(kind: &LookupKind, texture: &View) -> Lookups {
    Lookups {
        texture: texture.clone(),
        sampler: kind.filter.sampler(),
        call: kind.call,
        footprint: kind.filter.footprint(),
        is_random: kind.is_random,
        needs_highp: kind.format.needs_highp(),
        count: kind.filter.lookups_per_pixel(),
    }
}
