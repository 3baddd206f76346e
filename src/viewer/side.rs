//! One side of the split: its method, its frame and its time.

use super::camera_rig::CameraRig;
use crate::error::Result;
use crate::filter::{CustomFilter, Filter, Sampler};
use crate::gpu::Feature;
use crate::render::{LiveFrame, Method, PixelLookup, Render, Stage};

/// The weight of the newest frame in the time that is shown.
const SMOOTHING: f64 = 0.15;

/// What a side shows when the user has chosen nothing that can read the scene.
#[derive(Clone, Copy)]
pub(super) enum Fallback {
    BestSampler,
    BestFilter,
}

/// What the user wants on one side. It outlasts any scene that it cannot read.
#[derive(Clone)]
pub(super) struct Choice {
    pub method: Option<Method>,
    fallback: Fallback,
    /// For any filter that is chosen next. They outlast a visit to the truth, which has none.
    settings: Sampler,
}

impl Choice {
    /// `settings` count only if `method` is not a filter.
    pub fn new(method: Option<Method>, fallback: Fallback, settings: &Sampler) -> Self {
        let settings = method.as_ref().and_then(Method::sampler).unwrap_or(settings).clone();
        Self { method, fallback, settings }
    }

    pub fn set_filter(&mut self, filter: Filter) {
        self.method = Some(self.settings.clone().for_filter(filter).into());
    }

    /// The chosen filter, if it cannot read this scene's textures.
    pub fn unusable_on(&self, stage: &Stage) -> Option<&Filter> {
        let filter = self.method.as_ref()?.sampler()?.get_filter();
        (!stage.scene().supports(filter)).then_some(filter)
    }

    /// The method to run on a scene: the chosen one, or else a stand-in for that scene alone.
    pub fn on(&self, stage: &Stage) -> Method {
        if let Some(method) = self.method.as_ref().filter(|_| self.unusable_on(stage).is_none()) {
            return method.clone();
        }
        let has_anisotropy = stage.engine().device().has(Feature::Anisotropy)
            && stage.scene().supports(&Filter::HwAniso);
        let filter = match self.fallback {
            Fallback::BestSampler if has_anisotropy => Filter::HwAniso,
            Fallback::BestSampler => Filter::HwTrilinear,
            Fallback::BestFilter if stage.scene().supports(&Filter::EwaCrisp) => Filter::EwaCrisp,
            Fallback::BestFilter => stage.scene().best_filter(),
        };
        self.settings.clone().for_filter(filter).into()
    }

    /// Until the user chooses a filter, a model's own sampler says how to magnify.
    fn view(&self, render: &Render) -> Render {
        render.clone().model_magnification(render.model_magnification || self.method.is_none())
    }

    /// Reads a user's filter again. An editor may take the file away for a moment as it saves.
    pub fn reload(&mut self) {
        let filter = self.method.as_ref().and_then(Method::sampler).map(Sampler::get_filter);
        if let Some(filter @ Filter::Custom(_)) = filter
            && let Ok(saved) = CustomFilter::load(filter.name())
        {
            self.set_filter(Filter::Custom(saved));
        }
    }
}

pub(super) struct Side<'a> {
    pub choice: Choice,
    /// Why the method that was asked for is not the one that runs.
    pub error: Option<String>,
    pub gpu_ms: Option<f64>,
    /// The lookup of the pixel that the user has clicked.
    pub picked: Option<PixelLookup>,
    /// The last method that worked.
    running: Method,
    frame: LiveFrame<'a>,
    /// What was last asked for, so that a failure is not tried again on every frame.
    asked: (Method, Render),
}

impl<'a> Side<'a> {
    /// Starts with `method` running.
    pub fn new(stage: &Stage<'a>, choice: Choice, method: Method, render: &Render) -> Result<Self> {
        let render = &choice.view(render);
        Ok(Self {
            frame: LiveFrame::new(stage, &method, render)?,
            choice,
            error: None,
            gpu_ms: None,
            picked: None,
            asked: (method.clone(), render.clone()),
            running: method,
        })
    }

    /// This side on another stage.
    pub fn moved(&self, stage: &Stage<'a>, render: &Render) -> Result<Self> {
        // A choice that does not compile must not keep the scene from opening.
        let last_good = self.error.as_ref().map(|_| self.running.clone());
        let working =
            Choice { method: last_good.or(self.choice.method.clone()), ..self.choice.clone() };
        Self::new(stage, self.choice.clone(), working.on(stage), render)
    }

    pub fn frame(&self) -> &LiveFrame<'a> {
        &self.frame
    }

    pub fn running(&self) -> &Method {
        &self.running
    }

    /// Changes to `method`. If that fails, the last good one runs on under the error.
    pub fn prepare(&mut self, stage: &Stage<'a>, method: Method, render: &Render) {
        let render = &self.choice.view(render);
        if (&method, render) == (&self.asked.0, &self.asked.1) {
            return;
        }
        self.asked = (method.clone(), render.clone());
        self.gpu_ms = None;
        match LiveFrame::new(stage, &method, render) {
            Ok(frame) => (self.frame, self.running, self.error) = (frame, method, None),
            Err(error) => {
                log::warn!("{error}");
                self.error = Some(error.to_string());
                // If the fault lies in the view, the old frame is all that there is.
                if let Ok(frame) = LiveFrame::new(stage, &self.running, render) {
                    self.frame = frame;
                }
            }
        }
    }

    pub fn draw(&mut self, rig: &CameraRig, picked: Option<[u32; 2]>) -> Result<()> {
        if let Some(now) = self.frame.draw(rig.camera(), rig.shift())? {
            self.gpu_ms =
                Some(self.gpu_ms.map_or(now, |before| before + (now - before) * SMOOTHING));
        }
        self.picked = picked.map(|pixel| self.frame.lookup_at(pixel)).transpose()?.flatten();
        Ok(())
    }
}
