//! Rasterises a mesh to the visibility buffer.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use ash::vk;
use bytemuck::Zeroable;

use super::part::{PartConstants, PartProgram, compile};
use super::viewport::Viewport;
use crate::error::Result;
use crate::gpu::{Area, Blend, Framebuffer, GraphicsPipeline, RenderPass};
use crate::gpu::{Binding, Bindings, Device, Image, Interface, Recorder, Slot, Usage};
use crate::passes::filter::Program;
use crate::passes::spirv;
use crate::scene::Part;
use crate::sync::lock;

/// The last layer has none behind it, so there a blended surface is solid or absent.
const LAST_LAYER_CUTOFF: f32 = 0.5;

/// The name of an alpha test's filter, its constants, and whether the pipeline peels.
type PipelineKey = (String, Vec<u32>, bool);

/// The render pass, and the pipelines that have been needed.
pub(crate) struct Rasterizer {
    pass: RenderPass,
    interface: Interface,
    pipelines: Mutex<HashMap<PipelineKey, GraphicsPipeline>>,
}

impl Rasterizer {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let slots = [&Program::SLOTS[..], &Viewport::SLOTS, &[Slot::Sampled]].concat();
        let stages = vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT;
        Ok(Self {
            pass: RenderPass::new(device, Viewport::FORMAT, true)?,
            interface: Interface::new(device, &slots, stages)?,
            pipelines: Mutex::default(),
        })
    }

    fn pipeline(&self, alpha: Option<&PartProgram>, peels: bool) -> Result<GraphicsPipeline> {
        let (name, constants) =
            alpha.map(|it| (it.filter.code_name(), it.constants.clone())).unwrap_or_default();
        let key = (name, constants, peels);
        let mut pipelines = lock(&self.pipelines);
        if let Some(pipeline) = pipelines.get(&key) {
            return Ok(pipeline.clone());
        }
        let source = include_str!("../../../shaders/scene/visibility.frag");
        let fragment = match (alpha.map(|it| &it.filter.custom), peels) {
            (None, false) => spirv!("scene_opaque"),
            (None, true) => spirv!("scene_opaque_peeled"),
            (Some(None), false) => spirv!("scene_cut_out"),
            (Some(None), true) => spirv!("scene_cut_out_peeled"),
            (Some(Some(filter)), false) => compile(filter, source)?,
            (Some(Some(filter)), true) => {
                compile(filter, &source.replacen('\n', "\n#define PEELS\n", 1))?
            }
        };
        let vertex =
            alpha.map_or_else(|| spirv!("scene_vertex"), |_| spirv!("scene_vertex_cut_out"));
        let (interface, shaders) = (self.interface.clone(), [&vertex, &fragment]);
        let pipeline = GraphicsPipeline::new(
            "visibility",
            interface,
            &self.pass,
            shaders,
            &key.1,
            Blend::Replace,
        )?;
        Ok(pipelines.entry(key).or_insert(pipeline).clone())
    }
}

struct PartDraw {
    pipeline: GraphicsPipeline,
    bindings: Bindings,
    push: PartConstants,
    triangles: Range<u32>,
}

pub(crate) struct RasterPass {
    /// Each layer of the visibility buffer, from the nearest.
    layers: Vec<(Framebuffer, Vec<PartDraw>)>,
    /// The textures whose alpha is tested.
    tested: Vec<Image>,
}

impl RasterPass {
    /// Each part comes with the filter of its alpha test, if it has one.
    pub fn new(
        rasterizer: &Rasterizer,
        viewport: &Viewport,
        mut parts: Vec<(&Part, Option<PartProgram>)>,
    ) -> Result<Self> {
        // What opaque parts hide needs no alpha test.
        parts.sort_by_key(|(_, alpha)| alpha.is_some());
        let draw = |layer: usize, (part, alpha): &(&Part, Option<PartProgram>)| {
            let textures = alpha.as_ref().map_or(&viewport.unread, |it| &it.filter.bindings);
            let in_front = layer.checked_sub(1).map(|it| viewport.layer_binding(it));
            let in_front = [in_front.unwrap_or_else(|| viewport.unread[0].clone())];
            let mut push = alpha.as_ref().map_or(PartConstants::zeroed(), |it| it.push);
            if part.material.is_blended && layer + 1 == viewport.layer_count() {
                push.cutoff = LAST_LAYER_CUTOFF;
            }
            let all = [&textures[..], &viewport.bindings(), &in_front].concat();
            Ok(PartDraw {
                pipeline: rasterizer.pipeline(alpha.as_ref(), layer > 0)?,
                bindings: rasterizer.interface.bind(all)?,
                push,
                triangles: part.triangles.clone(),
            })
        };
        let layer = |layer| {
            let framebuffer = Framebuffer::new(&rasterizer.pass, viewport.layer(layer).image())?;
            Ok((framebuffer, parts.iter().map(|part| draw(layer, part)).collect::<Result<_>>()?))
        };
        let tested = |(_, alpha): &(_, Option<PartProgram>)| match &alpha.as_ref()?.filter.bindings
        {
            [_, Binding::Sampled(view, ..)] => Some(view.image().clone()),
            _ => None,
        };
        Ok(Self {
            layers: (0..viewport.layer_count()).map(layer).collect::<Result<_>>()?,
            tested: parts.iter().filter_map(tested).collect(),
        })
    }

    /// Draws some rows. A picture's first band starts at row 0.
    pub fn record(&self, recorder: &mut Recorder, rows: Range<u32>) {
        // Images rest ready for compute shaders, and this pass reads them in another stage.
        let testing = Usage { stage: vk::PipelineStageFlags::FRAGMENT_SHADER, ..Usage::SAMPLED };
        for image in &self.tested {
            recorder.transition(image, image.levels(), Usage::SAMPLED, testing);
        }
        let read = Usage::SAMPLED.or(testing);
        let before = if rows.start == 0 { read.discarded() } else { read };
        for (framebuffer, draws) in &self.layers {
            let (image, [.., width, _]) = (framebuffer.image(), framebuffer.area());
            let area: Area = [0, rows.start, width, rows.end];
            recorder.transition(image, 0..1, before, Usage::COLOR_ATTACHMENT);
            recorder.render(framebuffer, area, |drawing| {
                for PartDraw { pipeline, bindings, push, triangles } in draws {
                    let corners = 3 * triangles.start..3 * triangles.end;
                    drawing.draw(pipeline, bindings, push, corners, area);
                }
            });
            recorder.transition(image, 0..1, Usage::COLOR_ATTACHMENT, read);
        }
    }
}
