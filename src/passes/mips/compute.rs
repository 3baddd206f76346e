//! A chain of dispatches. Each reads the float copy, or carry, that the one before it left.

use std::ops::Range;

use ash::vk::{self, FormatFeatureFlags, ImageUsageFlags, ImageViewType};

use super::{Contents, decodes_srgb, wide};
use crate::color::Kind;
use crate::error::Result;
use crate::gpu::{
    Binding, Bindings, ComputePipeline, Feature, Image, ImageDesc, Recorder, Region, SamplerDesc,
    Slot, Usage, View, VkSampler,
};
use crate::mip::{MipKernel, MipOptions};
use crate::passes::{Pipelines, spirv};

const SHADER_USAGE: ImageUsageFlags = ImageUsageFlags::from_raw(
    ImageUsageFlags::SAMPLED.as_raw() | ImageUsageFlags::STORAGE.as_raw(),
);
/// With the carry, these are the four storage images that every device allows a shader.
const MAX_LEVELS_AT_ONCE: u32 = 3;
/// Keeps a submission far below the two seconds after which Windows resets a GPU.
const MAX_FETCHES_IN_PART: usize = 1 << 26;

/// Why shaders cannot make the image's levels, if so.
pub(super) fn obstacle(image: &Image) -> Option<&'static str> {
    use vk::Format as F;
    let (device, format) = (image.device(), image.desc().storage_format());
    let writable = match format {
        F::R8G8B8A8_UNORM | F::R16G16B16A16_SFLOAT | F::R32G32B32A32_SFLOAT => true,
        F::R16G16B16A16_UNORM => device.has(Feature::StorageFormats),
        _ => false,
    };
    if !writable || !device.format_has(format, FormatFeatureFlags::STORAGE_IMAGE) {
        Some("shaders cannot write this format")
    } else if !image.desc().usage.contains(SHADER_USAGE) {
        Some("the image lacks sampled or storage usage")
    } else {
        None
    }
}

/// `Step` in `shaders/mip/common.glsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Constants {
    source_size: [u32; 3],
    reads_texture: u32,
    first_group: [u32; 3],
    level_count: u32,
    border: [f32; 4],
    wrap: [u32; 3],
}

#[derive(Clone, Copy, PartialEq)]
enum Shader {
    Halve,
    Area,
    Wide,
}

impl Shader {
    /// The shader for the level after `source`, and how many levels it makes.
    fn after(source: u32, desc: &ImageDesc, kernel: MipKernel) -> (Self, u32) {
        let sides = desc.level_size(source).into_iter().filter(|&side| side > 1);
        let even_halvings = sides.map(u32::trailing_zeros).min().unwrap_or(0);
        let count = even_halvings.min(MAX_LEVELS_AT_ONCE).min(desc.levels - 1 - source);
        match kernel {
            MipKernel::Box if count > 0 && !desc.is_volume() => (Self::Halve, count),
            _ if kernel.is_wide() => (Self::Wide, 1),
            _ => (Self::Area, 1),
        }
    }

    /// The texels of its first level that a workgroup makes.
    fn tile(self) -> [u32; 2] {
        match self {
            Self::Halve => [64, 32],
            Self::Area => [64, 2],
            Self::Wide => [16, wide::TILE_HEIGHT],
        }
    }

    /// About how many texels a workgroup reads.
    fn fetches_in_group(self, is_volume: bool) -> usize {
        let (in_image, slices) = match self {
            Self::Halve => (4, 1),
            Self::Area => (9, 3),
            Self::Wide => (36, 12),
        };
        (self.tile()[0] * self.tile()[1]) as usize * in_image * if is_volume { slices } else { 1 }
    }
}

struct Step {
    pipeline: ComputePipeline,
    bindings: Bindings,
    constants: Constants,
    carry: Image,
}

/// Some of a step's workgroups.
struct Band {
    step: usize,
    groups: Region,
    starts_step: bool,
    ends_step: bool,
}

pub(super) struct Chain {
    image: Image,
    base: u32,
    steps: Vec<Step>,
    parts: Vec<Vec<Band>>,
}

impl Chain {
    pub fn new(
        pipelines: &Pipelines,
        image: &Image,
        base: u32,
        contents: Contents,
        options: &MipOptions,
    ) -> Result<Self> {
        let sampler = VkSampler::new(image.device(), &SamplerDesc::NEAREST)?;
        let builder = Builder { pipelines, image, contents, options, sampler };
        let mut chain = Self { image: image.clone(), base, steps: Vec::new(), parts: Vec::new() };
        let (mut source, mut room_in_part) = (base, 0);
        while source + 1 < image.desc().levels {
            let (shader, count) = Shader::after(source, image.desc(), options.kernel);
            let carried = chain.steps.last().map(|step| &step.carry);
            chain.steps.push(builder.step(shader, source + 1..source + 1 + count, carried)?);

            let ([width, height, images], tile) = (image.region(source + 1).size, shader.tile());
            let size = [width.div_ceil(tile[0]), height.div_ceil(tile[1]), images];
            let fetches = shader.fetches_in_group(image.desc().is_volume());
            let bands =
                Region { level: 0, origin: [0; 3], size }.split(MAX_FETCHES_IN_PART / fetches);
            for (index, &groups) in bands.iter().enumerate() {
                let cost = groups.texel_count() * fetches;
                if cost > room_in_part {
                    chain.parts.push(Vec::new());
                    room_in_part = MAX_FETCHES_IN_PART;
                }
                room_in_part = room_in_part.saturating_sub(cost);
                let (step, part) = (chain.steps.len() - 1, chain.parts.len() - 1);
                let (starts_step, ends_step) = (index == 0, index + 1 == bands.len());
                chain.parts[part].push(Band { step, groups, starts_step, ends_step });
            }
            source += count;
        }
        Ok(chain)
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    pub fn record_part(&self, recorder: &mut Recorder, part: usize, from: Usage, to: Usage) {
        let (given, made) = (self.base..self.base + 1, self.base + 1..self.image.desc().levels);
        if part == 0 {
            recorder.transition(&self.image, given.clone(), from, Usage::SAMPLED);
            recorder.transition(&self.image, made.clone(), from.discarded(), Usage::STORAGE_WRITE);
        }
        for band in &self.parts[part] {
            let Step { pipeline, bindings, constants, carry } = &self.steps[band.step];
            if band.starts_step {
                recorder.transition(carry, 0..1, Usage::SAMPLED.discarded(), Usage::STORAGE_WRITE);
            }
            let constants = Constants { first_group: band.groups.origin, ..*constants };
            recorder.dispatch(pipeline, bindings, &constants, band.groups.size);
            if band.ends_step {
                recorder.transition(carry, 0..1, Usage::STORAGE_WRITE, Usage::SAMPLED);
            }
        }
        if part + 1 == self.parts.len() {
            recorder.transition(&self.image, given, Usage::SAMPLED, to);
            recorder.transition(&self.image, made, Usage::STORAGE_WRITE, to);
        }
    }
}

struct Builder<'a> {
    pipelines: &'a Pipelines,
    image: &'a Image,
    contents: Contents,
    options: &'a MipOptions,
    sampler: VkSampler,
}

impl Builder<'_> {
    /// The step that makes `levels`, from a carry or else from the image's level before them.
    fn step(&self, shader: Shader, levels: Range<u32>, carried: Option<&Image>) -> Result<Step> {
        let (device, desc, source) = (self.image.device(), self.image.desc(), levels.start - 1);
        let carry = ImageDesc {
            view_type: self.view_type(),
            format: vk::Format::R32G32B32A32_SFLOAT,
            size: desc.level_size(levels.end - 1),
            layers: desc.layers,
            levels: 1,
            usage: SHADER_USAGE,
        };
        let carry = Image::new(device, "unrounded mip level", carry)?;

        let (input, level) = carried.map_or((self.image, source), |carried| (carried, 0));
        let input = self.view(input, level)?;
        let storage = |image, level| {
            let view = self.view(image, level);
            view.map(|view| (Slot::StorageImage, Binding::StorageImage(view)))
        };
        let mut bound = vec![
            (Slot::Sampled, Binding::Sampled(input, self.sampler.clone(), Usage::SAMPLED)),
            storage(&carry, 0)?,
        ];
        // A slot that goes unwritten must still hold an image.
        for slot in 0..if shader == Shader::Halve { MAX_LEVELS_AT_ONCE } else { 1 } {
            bound.push(storage(self.image, (levels.start + slot).min(levels.end - 1))?);
        }
        let source_size = desc.level_size(source);
        if shader == Shader::Wide {
            let table = wide::table(device, self.options.kernel, source_size)?;
            bound.push((Slot::StorageBuffer, Binding::Buffer(table)));
        }
        let (slots, bindings): (Vec<_>, _) = bound.into_iter().unzip();
        let pipeline = self.pipeline(shader, &levels, &slots)?;
        let constants = Constants {
            source_size,
            reads_texture: carried.is_none().into(),
            first_group: [0; 3],
            level_count: levels.end - levels.start,
            border: match self.contents {
                Contents::Working => self.options.border,
                Contents::Stored { encoding, .. } => {
                    encoding.weigh(self.options.border.into()).into()
                }
            },
            wrap: self.options.wrap.map(|wrap| wrap as u32),
        };
        Ok(Step { bindings: pipeline.interface().bind(bindings)?, pipeline, constants, carry })
    }

    /// All shapes but volumes are seen as arrays, so that they share their shaders.
    fn view_type(&self) -> ImageViewType {
        if self.image.desc().is_volume() {
            ImageViewType::TYPE_3D
        } else {
            ImageViewType::TYPE_2D_ARRAY
        }
    }

    /// A view that does not decode sRGB.
    fn view(&self, image: &Image, level: u32) -> Result<View> {
        image.view(self.view_type(), level..level + 1, SHADER_USAGE)
    }

    fn pipeline(
        &self,
        shader: Shader,
        levels: &Range<u32>,
        slots: &[Slot],
    ) -> Result<ComputePipeline> {
        let (desc, kernel) = (self.image.desc(), self.options.kernel);
        let is_cube = desc.view_type == ImageViewType::CUBE;
        let (kind, srgb, opaque) = match self.contents {
            Contents::Working => (Kind::Data, false, false),
            Contents::Stored { encoding, opaque } => {
                let meets_border = self.options.reads_border() && !is_cube;
                (encoding.kind, encoding.srgb, opaque && !meets_border)
            }
        };
        let mut constants = vec![
            u32::from(srgb || decodes_srgb(self.image)),
            u32::from(desc.texel_bytes() == 4),
            kind as u32,
            u32::from(opaque),
            u32::from(desc.format == vk::Format::R16G16B16A16_SFLOAT),
        ];
        match shader {
            Shader::Halve => constants.push((levels.len() == 1 && levels.end < desc.levels).into()),
            Shader::Area => constants.extend(
                [MipKernel::Min, MipKernel::Max].map(|extreme| u32::from(kernel == extreme)),
            ),
            Shader::Wide => constants.push(is_cube.into()),
        }
        let (name, code): (_, fn() -> _) = match (shader, desc.is_volume()) {
            (Shader::Halve, _) => ("mip-halve", || spirv!("mip-halve")),
            (Shader::Area, false) => ("mip-area", || spirv!("mip-area")),
            (Shader::Area, true) => ("mip-area-3d", || spirv!("mip-area-3d")),
            (Shader::Wide, false) => ("mip-wide", || spirv!("mip-wide")),
            (Shader::Wide, true) => ("mip-wide-3d", || spirv!("mip-wide-3d")),
        };
        let format = desc.storage_format();
        let code = || code().with_storage_format(format);
        self.pipelines.compute(&format!("{name} {format:?}"), slots, &constants, code)
    }
}
