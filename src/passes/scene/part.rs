//! One part of a scene under one texture and filter: the host's side of `shaders/scene/part.glsl`.

use bytemuck::{Pod, Zeroable};
use glam::Affine2;

use crate::error::Result;
use crate::filter::{CustomFilter, Wrap};
use crate::gpu::Spirv;
use crate::passes::filter::{Program, PushSettings, custom};
use crate::scene::Part;
use crate::scene::material::CoordinateSource;
use crate::texture::{Layout, Shape};

macro_rules! scene_sources {
    ($($file:literal),+) => {
        &[$(($file, include_str!(concat!("../../../shaders/scene/", $file)))),+]
    };
}

const INCLUDES: &[(&str, &str)] = scene_sources![
    "frame.glsl",
    "geometry.glsl",
    "material.glsl",
    "part.glsl",
    "quad_pairs.glsl",
    "target.glsl",
    "texgen.glsl",
    "truth.glsl"
];

/// The shortcuts of early hardware, which a scene can take in place of exact footprints.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approximations {
    pub affine: bool,
    pub lod_per_primitive: bool,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PartConstants {
    settings: PushSettings,
    texels: [f32; 3],
    pub first_triangle: u32,
    pub area: [u32; 4],
    chart_scale: [f32; 2],
    chart_offset: [f32; 2],
    pub triangle_count: u32,
    pub cutoff: f32,
    pub truth_sigma: f32,
    repeats_in_u: u32,
}

#[derive(Clone)]
pub(crate) struct PartProgram {
    pub filter: Program,
    /// Specialisation constants 0 to 14.
    pub(super) constants: Vec<u32>,
    pub(super) push: PartConstants,
}

impl PartProgram {
    /// `layout` is that of the filter's texture, and `to_chart` only scales and moves.
    pub fn new(
        part: &Part,
        filter: Program,
        layout: Layout,
        to_chart: Affine2,
        approximations: Approximations,
    ) -> Self {
        let shape = layout.shape();
        let source = match part.material.coordinates {
            CoordinateSource::Texgen(texgen) => texgen as u32,
            CoordinateSource::ViewRay => 6,
        };
        // The surroundings stand for a sky, so the approximations leave their few huge triangles alone.
        let is_mesh = part.material.coordinates != CoordinateSource::ViewRay;
        let Approximations { affine, lod_per_primitive } = approximations;
        let flags = [
            shape == Shape::Cube,
            shape == Shape::D3,
            affine && is_mesh,
            lod_per_primitive && is_mesh,
        ];
        let [width, height, depth] = layout.size().map(|side| side as f32);
        let push = PartConstants {
            settings: filter.push,
            texels: match shape {
                Shape::D1 => [width, 0.0, 0.0],
                Shape::D3 => [width, height, depth],
                _ => [width, height, 0.0],
            },
            first_triangle: part.triangles.start,
            triangle_count: part.triangles.len() as u32,
            chart_scale: [to_chart.x_axis.x, to_chart.y_axis.y],
            chart_offset: to_chart.translation.into(),
            cutoff: part.material.cutoff.unwrap_or(0.0),
            repeats_in_u: (filter.settings.wrap[0] == Wrap::Repeat).into(),
            ..Zeroable::zeroed()
        };
        let constants = [&filter.constants[..], &[source], &flags.map(u32::from)].concat();
        Self { filter, constants, push }
    }
}

/// Builds one of the scene's entry shaders around a user's filter.
pub(super) fn compile(filter: &CustomFilter, entry: &str) -> Result<Spirv> {
    custom::compile(filter, entry, INCLUDES)
}
