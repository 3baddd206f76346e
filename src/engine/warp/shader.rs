//! The two routes through the filter's shader, and the levels that it reads.

use std::ops::Range;

use glam::{DMat3, DVec2, UVec2, Vec4};

use super::finish::Finish;
use super::plan::{Levels, Plan, Route};
use super::stretch;
use crate::engine::Engine;
use crate::engine::tent_chain::tent_options;
use crate::engine::transfer::format_of;
use crate::engine::upload::Access;
use crate::error::Result;
use crate::filter::Filter;
use crate::gpu::{Feature, Image, ImageDesc, Usage};
use crate::mapping::Projection;
use crate::mip::MipOptions;
use crate::passes::filter::{Outline, Output, Program, ReducePass};
use crate::passes::mips::MipPass;
use crate::passes::{DeviceTexture, MipOrigin};
use crate::texture::{Depth, Layout, Texture};

/// The options that make a plan's levels from level 0, and what they are known as afterwards.
fn new_levels(plan: &Plan) -> (MipOptions, MipOrigin) {
    match plan.levels {
        Levels::OfSource => (MipOptions::default(), MipOrigin::Engine),
        Levels::FirstOnly => (MipOptions::default().levels(1), MipOrigin::Engine),
        Levels::Tent => (tent_options(&plan.settings), MipOrigin::TENT),
    }
}

/// The default filter, which alone chooses its levels, fetches single texels.
fn access(plan: &Plan) -> Access {
    if plan.levels == Levels::OfSource { Access::Filtered } else { Access::Fetched }
}

impl Engine {
    /// Uploads no more than the plan reads.
    pub(super) fn upload_for(&self, source: &Texture, plan: &Plan) -> Result<DeviceTexture> {
        let (options, mips) = match (plan.reduced_source, plan.levels) {
            (None, Levels::OfSource) => return self.upload_chain(source),
            (None, _) => new_levels(plan),
            (Some(_), _) => (MipOptions::default().levels(1), MipOrigin::Engine),
        };
        Ok(DeviceTexture { mips, ..self.upload_levels(source, 1, &options, Access::Fetched)? })
    }

    pub(super) fn run_shader(
        &self,
        source: &DeviceTexture,
        plan: &Plan,
        finish: &Finish,
    ) -> Result<Texture> {
        let keeps_levels = [MipOrigin::Caller, MipOrigin::TENT].contains(&source.mips);
        let source = match plan.reduced_source {
            Some(size) => self.reduced(source, size, plan)?,
            None if plan.levels == Levels::Tent && !keeps_levels => {
                self.tent_copy(source, &plan.settings)?
            }
            None => source.clone(),
        };
        let shows_edge = !plan.outline.is_empty() && !plan.projection.stays_inside(plan.size);
        let outline = if shows_edge { plan.outline } else { Outline::default() };
        let program = Program { outline, ..self.program(&source, &plan.sampler)? };
        let read = UVec2::from_slice(&source.layout.size());
        let is_enlarged = stretch::is_enlarged(&plan.projection, read, &plan.settings);
        let program = is_enlarged.into_iter().fold(program, Program::knowing_if_enlarged);
        let (projection, size, depth) = (&plan.drawn_projection(), plan.size, plan.depth);
        finish.texture(if let Route::ShaderThenHost = plan.route {
            let stored = |index, working| finish.stored(index, working);
            self.filter_and_finish(&program, projection, size, depth, stored)?
        } else {
            self.filter_image(&program, projection, size, Output::Stored(finish.encoding), depth)?
        })
    }

    /// Level 0 averaged down to `size`, with the plan's levels.
    fn reduced(&self, source: &DeviceTexture, size: UVec2, plan: &Plan) -> Result<DeviceTexture> {
        let (layout, (options, mips)) = (Layout::d2(size.x, size.y)?, new_levels(plan));
        let holds_floats =
            access(plan) == Access::Fetched || self.device().has(Feature::FloatFiltering);
        let format = format_of(if holds_floats { Depth::F32 } else { Depth::F16 }, false);
        let desc =
            ImageDesc::texture(layout, format, options.level_count(layout), MipPass::IMAGE_USAGE);
        let image = Image::new(self.device(), "reduced texture", desc)?;
        let pass = ReducePass::new(self.pipelines(), source, &image)?;
        self.device().run("average a texture down", |it| pass.record(it, Usage::COPY_TARGET))?;
        let reduced = DeviceTexture::new(image, layout, source.encoding, source.depth)?;
        self.complete_chain(&reduced, 1, &options)?;
        Ok(DeviceTexture { mips, ..reduced })
    }

    /// The working values of some rows of level 0, by their place in the whole image. They are
    /// read through a filter, since other threads may be sampling the image.
    pub(super) fn read_rows(
        &self,
        source: &DeviceTexture,
        rows: Range<u32>,
    ) -> Result<impl Fn(UVec2) -> Vec4 + use<>> {
        let whole = UVec2::from_slice(&source.layout.size());
        let to_uv = DMat3::from_scale(whole.as_dvec2().recip())
            * DMat3::from_translation(DVec2::Y * f64::from(rows.start));
        let (nearest, size) =
            (self.program(source, &Filter::Nearest.into())?, [whole.x, rows.len() as u32]);
        let projection = Projection::Homography(to_uv);
        let texels = self.filter_image(&nearest, &projection, size, Output::WORKING, Depth::F32)?;
        Ok(move |at: UVec2| texels.get(((at.y - rows.start) * whole.x + at.x) as usize))
    }
}
