//! The filter pass in a fragment shader, for a 2D texture under a homography.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use ash::vk;
use glam::DMat3;

use super::custom;
use super::program::{Program, PushSettings};
use crate::color::Encoding;
use crate::error::Result;
use crate::gpu::{Bindings, Blend, Device, Framebuffer, GraphicsPipeline, Image};
use crate::gpu::{Interface, Recorder, RenderPass, Spirv};
use crate::passes::spirv;
use crate::sync::lock;

/// The pipelines of [`FragmentPass`], each built when it is first needed.
pub(crate) struct FragmentPipelines {
    interface: Interface,
    render_pass: RenderPass,
    /// By the code's name and the specialisation constants.
    built: Mutex<HashMap<(String, Vec<u32>), GraphicsPipeline>>,
}

impl FragmentPipelines {
    pub const FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;

    /// Fails on a queue that cannot draw.
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        Ok(Self {
            render_pass: RenderPass::new(device, Self::FORMAT, false)?,
            interface: Interface::new(device, &Program::SLOTS, vk::ShaderStageFlags::FRAGMENT)?,
            built: Mutex::default(),
        })
    }

    /// `image` has [`Self::FORMAT`] and the usage of a colour attachment.
    pub fn framebuffer(&self, image: &Image) -> Result<Framebuffer> {
        Framebuffer::new(&self.render_pass, image)
    }

    /// As [`crate::passes::Pipelines::compute`], for a shader with two samplers that covers the target.
    pub fn pipeline(
        &self,
        name: &str,
        constants: &[u32],
        code: impl FnOnce() -> Result<Spirv>,
    ) -> Result<GraphicsPipeline> {
        let key = (name.to_owned(), constants.to_vec());
        let mut built = lock(&self.built);
        if let Some(pipeline) = built.get(&key) {
            return Ok(pipeline.clone());
        }
        // The target is cleared, so blending changes no picture. It keeps a tile-based GPU from
        // skipping all but the last of a benchmark's repeated triangles as hidden.
        let pipeline = GraphicsPipeline::new(
            "fragment filter",
            self.interface.clone(),
            &self.render_pass,
            [&spirv!("fullscreen"), &code()?],
            constants,
            Blend::Over,
        )?;
        Ok(built.entry(key).or_insert(pipeline).clone())
    }
}

/// `Draw` of the shader.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct FragmentPush {
    settings: PushSettings,
    per_column: [f32; 3],
    width: u32,
    per_row: [f32; 3],
    kind: u32,
    origin: [f32; 3],
    srgb: u32,
}

pub(crate) struct FragmentPass {
    pipeline: GraphicsPipeline,
    bindings: Bindings,
    push: FragmentPush,
    target: Framebuffer,
}

impl FragmentPass {
    /// `to_uv` takes pixels to homogeneous UV, and `encoding` says how results are stored.
    pub fn new(
        pipelines: &FragmentPipelines,
        program: &Program,
        to_uv: DMat3,
        encoding: Encoding,
        target: &Framebuffer,
    ) -> Result<Self> {
        let code = || match &program.custom {
            Some(filter) => {
                custom::compile(filter, include_str!("../../../shaders/filter.frag"), &[])
            }
            None => Ok(spirv!("filter_fragment")),
        };
        let pipeline = pipelines.pipeline(&program.code_name(), &program.constants, code)?;
        let bindings = pipeline.interface().bind(program.bindings.to_vec())?;
        let [per_column, per_row, origin] = to_uv.as_mat3().to_cols_array_2d();
        let (width, settings) = (target.image().desc().size[0], program.push);
        let (kind, srgb) = (encoding.kind as u32, encoding.srgb.into());
        let push = FragmentPush { settings, per_column, width, per_row, kind, origin, srgb };
        Ok(Self { pipeline, bindings, push, target: target.clone() })
    }

    pub fn pipeline(&self) -> &GraphicsPipeline {
        &self.pipeline
    }

    /// Draws some rows of the target, which is in `Usage::COLOR_ATTACHMENT`.
    pub fn record(&self, recorder: &mut Recorder, rows: Range<u32>) {
        let area = [0, rows.start, self.push.width, rows.end];
        recorder.render(&self.target, area, |drawing| {
            drawing.draw(&self.pipeline, &self.bindings, &self.push, 0..3, area)
        });
    }
}
