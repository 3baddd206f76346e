//! The host's side of `shaders/rates.glsl`: a pass that does little but lookups, or arithmetic.

use std::cell::Cell;

use ash::vk;
use glam::{UVec2, Vec2};

use super::filter::FragmentPipelines;
use super::{Pipelines, TILE, spirv};
use crate::error::Result;
use crate::gpu::{Binding, Bindings, ComputePipeline, Framebuffer, GraphicsPipeline, Image};
use crate::gpu::{Recorder, SamplerDesc, Slot, Usage, View, VkSampler};
use crate::names::named_enum;

/// The multiply-adds that stand in the place of each lookup, in a pass of arithmetic.
const INSTRUCTIONS_PER_STEP: u32 = 32;
/// What each multiply-add adds. With it the values settle at 0.276, and never vanish or overflow.
const ADDED_TERM: f32 = 0.2;

named_enum! {
    /// A GLSL function that reads a texture, in the shader's order.
    pub(crate) enum Call: "call" {
        Texture = "texture",
        Lod = "textureLod",
        Grad = "textureGrad",
    }
}

/// What each pixel of a pass looks up.
pub(crate) struct Lookups {
    /// Its sides are powers of two, and at least 8.
    pub texture: View,
    pub sampler: SamplerDesc,
    pub call: Call,
    /// The texels that a pixel covers each way.
    pub footprint: Vec2,
    /// Whether each lookup of each pixel lands anywhere. Otherwise neighbours read neighbours.
    pub is_random: bool,
    /// Whether the texels are too precise for a `mediump` sampler.
    pub needs_highp: bool,
    /// A multiple of four.
    pub count: u32,
}

/// `Walk` of the shader.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Walk {
    per_pixel: Vec2,
    per_square: Vec2,
    lod: f32,
    count: u32,
    square_mask: u32,
    first_tile: u32,
    tiles: UVec2,
}

enum Shader {
    Compute(ComputePipeline),
    Fragment(GraphicsPipeline, Framebuffer),
}

pub(crate) struct RatePass {
    shader: Shader,
    bindings: Bindings,
    /// Each recording goes on where the last one ended, so that none finds its texels in a cache
    /// that is smaller than the texture.
    walk: Cell<Walk>,
    operations_per_step: u32,
}

impl Lookups {
    fn constants(&self) -> [u32; 3] {
        [self.call as u32, self.needs_highp.into(), self.is_random.into()]
    }

    fn bindings(&self) -> Result<Vec<Binding>> {
        let repeating =
            SamplerDesc { address: [vk::SamplerAddressMode::REPEAT; 3], ..self.sampler };
        let sampler = VkSampler::new(self.texture.image().device(), &repeating)?;
        Ok(vec![Binding::Sampled(self.texture.clone(), sampler, Usage::SAMPLED); 2])
    }

    fn walk(&self, target: &Image) -> Walk {
        let [size, pixels] =
            [self.texture.image(), target].map(|image| UVec2::from_slice(&image.desc().size));
        let squares = (size / TILE).element_product();
        Walk {
            per_pixel: self.footprint / size.as_vec2(),
            per_square: Vec2::new(TILE as f32 / size.x as f32, 1.0 / squares as f32),
            lod: self.footprint.y.log2(),
            count: self.count,
            square_mask: squares - 1,
            first_tile: 0,
            tiles: pixels / TILE,
        }
    }
}

impl RatePass {
    /// The sides of `target` are multiples of 8. It is in `Usage::STORAGE_WRITE`.
    pub fn compute(pipelines: &Pipelines, lookups: &Lookups, target: &Image) -> Result<Self> {
        Self::dispatching(pipelines, lookups.constants(), lookups, target)
    }

    /// As [`Self::compute`], with multiply-adds in the place of the lookups.
    pub fn arithmetic(pipelines: &Pipelines, lookups: &Lookups, target: &Image) -> Result<Self> {
        let pass = Self::dispatching(pipelines, [Call::ALL.len() as u32, 0, 0], lookups, target)?;
        pass.walk.update(|walk| Walk { lod: ADDED_TERM, ..walk });
        Ok(Self { operations_per_step: INSTRUCTIONS_PER_STEP, ..pass })
    }

    fn dispatching(
        pipelines: &Pipelines,
        constants: [u32; 3],
        lookups: &Lookups,
        target: &Image,
    ) -> Result<Self> {
        let slots = [Slot::Sampled, Slot::Sampled, Slot::StorageImage];
        let pipeline = pipelines.compute("rates", &slots, &constants, || Ok(spirv!("rates")))?;
        let view = target.view(vk::ImageViewType::TYPE_2D, 0..1, vk::ImageUsageFlags::STORAGE)?;
        let bindings = [lookups.bindings()?, vec![Binding::StorageImage(view)]].concat();
        let (bindings, walk) = (pipeline.interface().bind(bindings)?, lookups.walk(target).into());
        Ok(Self { shader: Shader::Compute(pipeline), bindings, walk, operations_per_step: 1 })
    }

    /// The target is in `Usage::COLOR_ATTACHMENT`. Repeats of one draw read the same texels.
    pub fn fragment(
        pipelines: &FragmentPipelines,
        lookups: &Lookups,
        target: &Framebuffer,
    ) -> Result<Self> {
        let pipeline =
            pipelines.pipeline("rates", &lookups.constants(), || Ok(spirv!("rates_fragment")))?;
        Ok(Self {
            bindings: pipeline.interface().bind(lookups.bindings()?)?,
            shader: Shader::Fragment(pipeline, target.clone()),
            walk: lookups.walk(target.image()).into(),
            operations_per_step: 1,
        })
    }

    /// The lookups or the multiply-adds of one pass.
    pub fn operations(&self) -> f64 {
        let Walk { tiles, count, .. } = self.walk.get();
        f64::from((tiles * TILE).element_product()) * f64::from(count * self.operations_per_step)
    }

    /// Records the pass `repeats` times over, as one command.
    pub fn record_repeated(&self, recorder: &mut Recorder, repeats: u32) {
        let walk = self.walk.get();
        recorder.repeated(repeats, |recorder| match &self.shader {
            Shader::Compute(pipeline) => {
                recorder.dispatch(pipeline, &self.bindings, &walk, walk.tiles.extend(1).into())
            }
            Shader::Fragment(pipeline, target) => {
                recorder.render(target, target.area(), |drawing| {
                    drawing.draw(pipeline, &self.bindings, &walk, 0..3, target.area())
                })
            }
        });
        let first_tile = walk.first_tile.wrapping_add(walk.tiles.element_product() * repeats);
        self.walk.set(Walk { first_tile, ..walk });
    }
}
