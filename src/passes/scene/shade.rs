//! The filter pass of a scene: a dispatch for each texture of each part.

use super::part::{PartConstants, PartProgram, compile};
use super::target::StorageTarget;
use super::viewport::Viewport;
use crate::color::Kind;
use crate::error::Result;
use crate::gpu::Area;
use crate::gpu::{Binding, Bindings, ComputePipeline, Recorder, Slot, Spirv};
use crate::passes::TILE;
use crate::passes::filter::Program;
use crate::passes::{Pipelines, spirv};
use crate::scene::Part;
use crate::texture::Shape;

/// What each pixel receives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writes {
    Color,
    /// Fetches, level and anisotropy of the colour texture's lookup, in floats.
    Statistics,
}

/// A part, with its textures under one filter.
#[derive(Clone)]
pub(crate) struct FilteredPart<'a> {
    pub part: &'a Part,
    pub color: PartProgram,
    /// The normal map and the roughness map, each with the image that takes its filtered values.
    pub relief: Option<[(PartProgram, StorageTarget); 2]>,
    /// Under a linear sampler.
    pub ramp: Option<Binding>,
    /// Makes this the truth, under a Gaussian pixel of this deviation or, at 0, a square one.
    pub truth_sigma: Option<f32>,
}

struct PartDispatch {
    part: usize,
    pipeline: ComputePipeline,
    bindings: Bindings,
    push: PartConstants,
    target: StorageTarget,
}

pub(crate) struct ShadePass {
    dispatches: Vec<PartDispatch>,
}

impl ShadePass {
    /// `parts` has each part of the scene, in order.
    pub fn new(
        pipelines: &Pipelines,
        viewport: &Viewport,
        parts: &[FilteredPart],
        writes: Writes,
        target: &StorageTarget,
    ) -> Result<Self> {
        let mut dispatches = Vec::new();
        let last = viewport.layer_count() - 1;
        let farthest = if writes == Writes::Color { last } else { 0 };
        let in_layer = |layer| parts.iter().enumerate().map(move |part| (layer, part));
        // A blended surface is mixed with what the picture holds, so far layers come first.
        for (layer, (index, filtered)) in (0..=farthest).rev().flat_map(in_layer) {
            let is_blended = filtered.part.material.is_blended && layer < last;
            let mut add = |program: &PartProgram,
                           material: [bool; 6],
                           writes,
                           relief: [Binding; 2],
                           target: &StorageTarget| {
                let is_truth = filtered.truth_sigma.is_some();
                let flags = [
                    program.filter.ignores_gradients,
                    is_truth,
                    filtered.part.has_corner_tints,
                    is_blended,
                ];
                let rest = [&[writes][..], &flags.map(u32::from)].concat();
                let constants = [&program.constants[..], &material.map(u32::from), &rest].concat();
                let pipeline = pipeline(pipelines, &program.filter, &constants, target)?;
                let images = [viewport.layer_binding(layer), target.to_write()];
                let ramp = filtered.ramp.as_ref().unwrap_or(&viewport.unread[0]).clone();
                let others = [ramp, viewport.layer_binding(last.min(layer + 1))];
                let all =
                    [&program.filter.bindings[..], &viewport.bindings(), &images, &relief, &others];
                let bindings = pipeline.interface().bind(all.concat())?;
                let mut push = program.push;
                push.truth_sigma = filtered.truth_sigma.unwrap_or(0.0);
                dispatches.push(PartDispatch {
                    part: index,
                    pipeline,
                    bindings,
                    push,
                    target: target.clone(),
                });
                Result::Ok(())
            };
            let unread = viewport.unread.clone();
            if writes == Writes::Statistics {
                add(&filtered.color, [false; 6], WRITES_STATISTICS, unread, target)?;
                continue;
            }
            for (program, target) in filtered.relief.iter().flatten() {
                add(program, [false; 6], WRITES_VALUE, unread.clone(), target)?;
            }
            let read = |(_, image): &(_, StorageTarget)| image.to_read(&viewport.nearest);
            let relief = filtered.relief.as_ref().map_or(unread, |maps| maps.each_ref().map(read));
            let writes = if target.encodes() { WRITES_SRGB } else { WRITES_LIGHT };
            add(&filtered.color, material_constants(filtered.part), writes, relief, target)?;
        }
        Ok(Self { dispatches })
    }

    /// Draws the pixels `within`, whose top and left are even. `areas` holds each part's pixels.
    pub fn record(&self, recorder: &mut Recorder, areas: &[Area], within: Area) {
        for PartDispatch { part, pipeline, bindings, push, target } in &self.dispatches {
            let [left, top, right, bottom] = areas[*part];
            // Even corners keep quads whole.
            let [left, top] = [left.max(within[0]) & !1, top.max(within[1]) & !1];
            let [right, bottom] = [right.min(within[2]), bottom.min(within[3])];
            if left < right && top < bottom {
                let mut push = *push;
                push.area = [left, top, right, bottom];
                let groups = [(right - left).div_ceil(TILE), (bottom - top).div_ceil(TILE), 1];
                target.write(recorder, |recorder| {
                    recorder.dispatch(pipeline, bindings, &push, groups)
                });
            }
        }
    }
}

const WRITES_SRGB: u32 = 0;
const WRITES_LIGHT: u32 = 1;
const WRITES_VALUE: u32 = 2;
const WRITES_STATISTICS: u32 = 3;

/// The specialisation constants of `material.glsl`.
fn material_constants(Part { material, is_tinted, .. }: &Part) -> [bool; 6] {
    [
        material.color.texture.kind() == Kind::Color,
        material.cutoff.is_some(),
        material.lit,
        material.relief.is_some(),
        material.ramp.is_some(),
        *is_tinted,
    ]
}

fn pipeline(
    pipelines: &Pipelines,
    filter: &Program,
    constants: &[u32],
    target: &StorageTarget,
) -> Result<ComputePipeline> {
    let images = [Slot::Sampled, Slot::StorageImage];
    let slots = [&Program::SLOTS[..], &Viewport::SLOTS, &images, &[Slot::Sampled; 4]].concat();
    let name = format!("shade {} {:?}", filter.code_name(), target.format());
    pipelines
        .compute(&name, &slots, constants, || code(filter)?.with_storage_format(target.format()))
}

fn code(filter: &Program) -> Result<Spirv> {
    Ok(match (&filter.custom, filter.shape) {
        (Some(custom), _) => compile(custom, include_str!("../../../shaders/scene/shade.comp"))?,
        (None, Shape::Cube) => spirv!("scene_shade_cube"),
        (None, Shape::D3) => spirv!("scene_shade_3d"),
        (None, _) => spirv!("scene_shade_2d"),
    })
}
