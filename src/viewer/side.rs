//! One side of the split: its method, its frame and its time.

use super::rig::Rig;
use crate::error::Result;
use crate::filter::{CustomFilter, Filter, Sampler};
use crate::render::{Frame, Method, Render, Stage};

/// The weight of the newest frame in the time that is shown.
const SMOOTHING: f64 = 0.15;

pub(super) struct Side<'a> {
    /// The user's choice, before the panel's settings.
    pub method: Method,
    /// Why the choice is not the one that runs.
    pub error: Option<String>,
    pub gpu_ms: Option<f64>,
    /// The last method that worked.
    running: Method,
    frame: Frame<'a>,
    /// What was last asked for, so that a failure is not tried again on every frame.
    asked: (Method, Render),
    /// Outlasts a visit to the truth, which has no settings.
    settings: Sampler,
}

impl<'a> Side<'a> {
    pub fn new(stage: &Stage<'a>, method: Method, render: &Render) -> Result<Self> {
        Ok(Self {
            frame: cleared_frame(stage, &method, render)?,
            error: None,
            gpu_ms: None,
            running: method.clone(),
            asked: (method.clone(), render.clone()),
            settings: method.sampler().cloned().unwrap_or(Filter::Ewa.into()),
            method,
        })
    }

    /// This side on another stage. A method that cannot read its textures gives way to
    /// `substitute`, and `notice` says so.
    pub fn moved(
        &self,
        stage: &Stage<'a>,
        render: &Render,
        substitute: &Filter,
        notice: &mut Option<String>,
    ) -> Result<Self> {
        let fits =
            |method: &Method| method.sampler().is_none_or(|it| stage.scene().supports(it.filter()));
        if fits(&self.running) && fits(&self.method) {
            let side = Self::new(stage, self.running.clone(), render)?;
            return Ok(Self {
                method: self.method.clone(),
                settings: self.settings.clone(),
                ..side
            });
        }
        let name = self.method.name();
        *notice =
            Some(format!("{name} cannot read this scene's textures, so {substitute} stands in"));
        Self::new(stage, self.settings.clone().with_filter(substitute.clone()).into(), render)
    }

    pub fn frame(&self) -> &Frame<'a> {
        &self.frame
    }

    /// The name of the method that runs.
    pub fn name(&self) -> &str {
        self.running.name()
    }

    pub fn filter(&self) -> Option<&Filter> {
        self.method.sampler().map(Sampler::filter)
    }

    pub fn choose(&mut self, filter: Filter) {
        self.method = self.settings.clone().with_filter(filter).into();
    }

    /// Reads a user's filter again. An editor may take the file away for a moment as it saves.
    pub fn reload(&mut self) {
        if let Some(filter @ Filter::Custom(_)) = self.filter()
            && let Ok(saved) = CustomFilter::load(filter.name())
        {
            self.choose(Filter::Custom(saved));
        }
    }

    /// Changes to `method`. If that fails, the last good one runs on under the error.
    pub fn prepare(&mut self, stage: &Stage<'a>, method: Method, render: &Render) {
        if (&method, render) == (&self.asked.0, &self.asked.1) {
            return;
        }
        self.asked = (method.clone(), render.clone());
        self.gpu_ms = None;
        match cleared_frame(stage, &method, render) {
            Ok(frame) => (self.frame, self.running, self.error) = (frame, method, None),
            Err(error) => {
                log::warn!("{error}");
                self.error = Some(error.to_string());
                // If the fault lies in the view, the old frame is all that there is.
                if let Ok(frame) = cleared_frame(stage, &self.running, render) {
                    self.frame = frame;
                }
            }
        }
    }

    pub fn draw(&mut self, rig: &Rig) -> Result<()> {
        self.frame.aim(rig.camera(), rig.shift())?;
        if let Some(now) = self.frame.draw_live()? {
            self.gpu_ms =
                Some(self.gpu_ms.map_or(now, |before| before + (now - before) * SMOOTHING));
        }
        Ok(())
    }
}

fn cleared_frame<'a>(stage: &Stage<'a>, method: &Method, render: &Render) -> Result<Frame<'a>> {
    let frame = stage.frame(method, render)?;
    frame.clear().map(|()| frame)
}
