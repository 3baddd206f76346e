//! A demo scene or a model. It is rasterised once, and as a rule only its filter pass is timed.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use ash::vk;
use glam::Vec2;

use super::candidates::ShaderStage;
use super::row::CaseKey;
use super::timing::with_wall_ms;
use super::workload::{Drawn, TimedPass, Workload, rows_of};
use crate::engine::Engine;
use crate::error::Result;
use crate::filter::{Filter, Sampler};
use crate::gpu::Recorder;
use crate::metrics::Mask;
use crate::reference::truth::PixelFilter;
use crate::render::{Frame, Method, Render, Rendered, Show, Stage};
use crate::scene::Scene;
use crate::texture::{Depth, Texture};

pub(super) struct SceneWorkload<'a> {
    stage: Stage<'a>,
    case: CaseKey,
    timed: Render,
    scored: Render,
    whole_frame: bool,
    upload_ms: f64,
    /// Kept for their triangles, which decide the pixels that count.
    truths: RefCell<HashMap<PixelFilter, Rendered>>,
}

impl<'a> SceneWorkload<'a> {
    pub fn new(
        engine: &'a Engine,
        scene: Scene,
        case: CaseKey,
        scored_size: [u32; 2],
        render: Render,
        whole_frame: bool,
    ) -> Result<Self> {
        let render = render.depth(Depth::U8).show(Show::Color);
        let [timed, scored] = [case.size, scored_size].map(|[x, y]| render.clone().size(x, y));
        // The first frame sends the textures, which no filter should be charged for.
        let (stage, upload_ms) = with_wall_ms(|| {
            let stage = Stage::new(engine, scene)?;
            stage.frame(&Filter::HwNearest.into(), &timed)?;
            Ok(stage)
        })?;
        Ok(Self { stage, case, timed, scored, whole_frame, upload_ms, truths: RefCell::default() })
    }
}

impl Workload for SceneWorkload<'_> {
    fn case(&self) -> &CaseKey {
        &self.case
    }

    fn formats(&self) -> Vec<vk::Format> {
        self.stage.images().iter().map(|image| image.desc().format).collect()
    }

    fn upload_ms(&self) -> f64 {
        self.upload_ms
    }

    fn suits(&self, filter: &Filter) -> bool {
        self.stage.scene().supports(filter)
    }

    fn has_stage(&self, stage: ShaderStage) -> bool {
        stage == ShaderStage::Compute
    }

    fn has_cut_outs(&self) -> bool {
        self.stage.scene().parts.iter().any(|part| part.material.cutoff.is_some())
    }

    fn pass(&self, sampler: &Sampler, _: ShaderStage) -> Result<Box<dyn TimedPass + '_>> {
        let frame = self.stage.frame(&sampler.clone().into(), &self.timed)?;
        Ok(Box::new(ScenePass { frame, height: self.case.size[1], whole_frame: self.whole_frame }))
    }

    fn truth(&self, filter: PixelFilter) -> Result<Texture> {
        if let Some(truth) = self.truths.borrow().get(&filter) {
            return Ok(truth.texture.clone());
        }
        let method = match filter {
            PixelFilter::Gaussian => Method::TRUTH,
            PixelFilter::Box => Method::BoxTruth,
        };
        // In floats, so that only the filters' pictures are rounded.
        let truth = self.stage.frame(&method, &self.scored.clone().depth(Depth::F32))?.picture()?;
        let texture = truth.texture.clone();
        self.truths.borrow_mut().insert(filter, truth);
        Ok(texture)
    }

    fn draw(
        &self,
        sampler: &Sampler,
        _: ShaderStage,
        truth: PixelFilter,
        offset: Vec2,
    ) -> Result<Drawn> {
        let frame = self.stage.frame(&sampler.clone().into(), &self.scored)?;
        frame.shift((Vec2::from(self.scored.shift) + offset).into())?;
        let picture = frame.picture()?;
        let fair = picture.fair_against(self.truths.borrow().get(&truth).unwrap_or(&picture));
        let mask = Mask::new(picture.texture.width(), fair);
        Ok(Drawn { texture: picture.texture, mask, readback_ms: None })
    }

    fn fetches_per_pixel(&self, sampler: &Sampler) -> Result<Option<f64>> {
        self.stage.frame(&sampler.clone().into(), &self.scored)?.fetches_per_pixel()
    }
}

struct ScenePass<'a> {
    frame: Frame<'a>,
    height: u32,
    whole_frame: bool,
}

impl TimedPass for ScenePass<'_> {
    fn part_count(&self) -> usize {
        if self.whole_frame { 1 } else { self.height.div_ceil(self.frame.filter_rows()) as usize }
    }

    fn record(&self, recorder: &mut Recorder, parts: Range<usize>, repeats: u32) {
        if self.whole_frame {
            // The barriers between a frame's passes are part of its cost.
            return (0..repeats).for_each(|_| self.frame.record_whole(recorder));
        }
        let rows = rows_of(parts, self.frame.filter_rows(), self.height);
        recorder.repeated(repeats, |recorder| self.frame.record_filter_rows(recorder, rows));
    }
}
