//! The filter pass: a mapping and a filter, written to an image.

pub(crate) mod custom;
mod fragment;
mod program;
mod reduce;
mod ripmap;

pub(crate) use fragment::{FragmentPass, FragmentPipelines};
pub(crate) use program::{Outline, Program, PushSettings};
pub(crate) use reduce::ReducePass;
pub(crate) use ripmap::RipmapPass;

use std::ops::Range;

use ash::vk;
use glam::DMat3;

use super::{Pipelines, TILE, spirv};
use crate::color::Encoding;
use crate::error::Result;
use crate::filter::Wrap;
use crate::gpu::{Binding, Bindings, Buffer, ComputePipeline, Image, ImageDesc, Location};
use crate::gpu::{Recorder, Slot, Spirv, Usage};
use crate::mapping::Projection;
use crate::texture::Shape;

/// Where each pixel's lookup comes from.
#[derive(Clone)]
pub(crate) enum Coordinates {
    /// As in [`Projection`].
    Homography(DMat3),
    Panorama(DMat3),
    /// A storage buffer with nine floats, a coordinate and two derivatives, for each pixel of the band being recorded.
    /// On a 2D texture, a negative third coordinate leaves the pixel transparent.
    List(Buffer),
}

impl Coordinates {
    /// `None` for a UV map or a part of a sphere, whose lookups the shader must be given as a list.
    pub fn of(projection: &Projection) -> Option<Self> {
        match projection {
            Projection::Homography(matrix) => Some(Self::Homography(*matrix)),
            Projection::Panorama(matrix, part) => {
                part.is_whole().then_some(Self::Panorama(*matrix))
            }
            Projection::UvMap(_) => None,
        }
    }
}

/// What is written for each pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    /// The result as this encoding stores it.
    Stored(Encoding),
    /// Fetches, level, anisotropy and 1. The target must hold floats.
    Statistics,
}

impl Output {
    /// The filter's result as it is.
    pub const WORKING: Self = Self::Stored(Encoding::DATA);
}

/// The push constants of `shaders/filter.comp`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct FilterConstants {
    settings: PushSettings,
    per_column: [f32; 3],
    width: u32,
    per_row: [f32; 3],
    rows: u32,
    origin: [f32; 3],
    first_row: u32,
    target_row: u32,
    kind: u32,
    srgb: u32,
    repeats: u32,
}

pub(crate) struct FilterPass {
    pipeline: ComputePipeline,
    bindings: Bindings,
    push: FilterConstants,
    lanes_per_pixel: [u32; 2],
    /// Fills the image binding of a pass that writes a buffer.
    unused_target: Option<Image>,
}

impl FilterPass {
    /// The output is as wide as `target`, which needs storage usage.
    pub fn new(
        pipelines: &Pipelines,
        program: &Program,
        coordinates: &Coordinates,
        output: Output,
        target: &Image,
    ) -> Result<Self> {
        Self::build(pipelines, program, coordinates, output, target, None)
    }

    /// Writes four floats to `results` for each lookup. Both are taken as rows of `width`.
    pub fn between_buffers(
        pipelines: &Pipelines,
        program: &Program,
        lookups: &Buffer,
        output: Output,
        results: &Buffer,
        width: u32,
    ) -> Result<Self> {
        let (format, usage) = (vk::Format::R32G32B32A32_SFLOAT, vk::ImageUsageFlags::STORAGE);
        let desc = ImageDesc::flat(format, [width, 1], usage);
        let unused = Image::new(pipelines.device(), "unused target", desc)?;
        let list = Coordinates::List(lookups.clone());
        let pass = Self::build(pipelines, program, &list, output, &unused, Some(results))?;
        Ok(Self { unused_target: Some(unused), ..pass })
    }

    fn build(
        pipelines: &Pipelines,
        program: &Program,
        coordinates: &Coordinates,
        output: Output,
        target: &Image,
        results: Option<&Buffer>,
    ) -> Result<Self> {
        let device = pipelines.device();
        let (mapping, matrix, list) = match coordinates {
            Coordinates::Homography(matrix) => (0, *matrix, None),
            Coordinates::Panorama(matrix) => (1, *matrix, None),
            Coordinates::List(list) => {
                (2 + u32::from(results.is_some()), DMat3::ZERO, Some(list.clone()))
            }
        };
        let usage = vk::BufferUsageFlags::STORAGE_BUFFER;
        let unused = || Buffer::new(device, "unused buffer", 64, usage, Location::Upload);
        let list = list.map_or_else(unused, Ok)?;
        let results = results.cloned().map_or_else(unused, Ok)?;

        let format = target.desc().storage_format();
        let slots =
            [&Program::SLOTS[..], &[Slot::StorageImage, Slot::StorageBuffer, Slot::StorageBuffer]]
                .concat();
        let own = [
            mapping,
            u32::from(output == Output::Statistics),
            program.ignores_gradients.into(),
            program.outline.bits(),
        ];
        let constants = [&program.constants[..], &own].concat();
        let name = format!("filter {} {format:?}", program.code_name());
        let code = || code_for(program)?.with_storage_format(format);
        let pipeline = pipelines.compute(&name, &slots, &constants, code)?;
        let view = target.view(vk::ImageViewType::TYPE_2D, 0..1, vk::ImageUsageFlags::STORAGE)?;
        let own = [Binding::StorageImage(view), Binding::Buffer(list), Binding::Buffer(results)];
        let bindings = pipeline.interface().bind([&program.bindings[..], &own].concat())?;

        let [per_column, per_row, origin] = matrix.as_mat3().to_cols_array_2d();
        let (kind, srgb) = match output {
            Output::Stored(encoding) => (encoding.shader_kind(), encoding.srgb.into()),
            Output::Statistics => (0, 0),
        };
        let push = FilterConstants {
            settings: program.push,
            per_column,
            per_row,
            origin,
            width: target.desc().size[0],
            kind,
            srgb,
            repeats: (program.settings.wrap[0] == Wrap::Repeat).into(),
            ..bytemuck::Zeroable::zeroed()
        };
        Ok(Self {
            pipeline,
            bindings,
            push,
            unused_target: None,
            lanes_per_pixel: if program.ignores_gradients && mapping >= 2 {
                [4, 2]
            } else {
                [1, 1]
            },
        })
    }

    pub fn pipeline(&self) -> &ComputePipeline {
        &self.pipeline
    }

    /// Takes another matrix for the same kind of coordinates, and the anisotropy cap that suits it.
    pub fn set_matrix(&mut self, matrix: DMat3, max_aniso: f32) {
        let push = &mut self.push;
        [push.per_column, push.per_row, push.origin] = matrix.as_mat3().to_cols_array_2d();
        push.settings.max_aniso = max_aniso;
    }

    /// Filters some rows of the output into the target, from its row `target_row` on.
    /// The target is in `Usage::STORAGE_WRITE`. Start on an even row, to keep quads whole.
    pub fn record(&self, recorder: &mut Recorder, rows: Range<u32>, target_row: u32) {
        let push = FilterConstants {
            rows: rows.len() as u32,
            first_row: rows.start,
            target_row,
            ..self.push
        };
        if let Some(image) = &self.unused_target {
            recorder.transition(
                image,
                0..1,
                Usage::STORAGE_WRITE.discarded(),
                Usage::STORAGE_WRITE,
            );
        }
        let [across, down] = self.lanes_per_pixel;
        let counts = [(push.width * across).div_ceil(TILE), (push.rows * down).div_ceil(TILE), 1];
        recorder.dispatch(&self.pipeline, &self.bindings, &push, counts);
    }
}

fn code_for(program: &Program) -> Result<Spirv> {
    if let Some(filter) = &program.custom {
        return custom::compile(filter, include_str!("../../../shaders/filter.comp"), &[]);
    }
    Ok(match program.shape {
        Shape::D1 | Shape::D2 => spirv!("filter_2d"),
        Shape::Array => spirv!("filter_array"),
        Shape::D3 => spirv!("filter_3d"),
        Shape::Cube => spirv!("filter_cube"),
    })
}
