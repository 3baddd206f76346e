//! A window that compares two filters on a moving scene.
//!
//! ```no_run
//! use texfilter::{Engine, Filter, viewer::Viewer};
//!
//! Viewer::new("tunnel").left(Filter::Trilinear).right(Filter::EwaFast).run(Engine::builder())?;
//! # Ok::<(), texfilter::Error>(())
//! ```

mod app;
mod footprint;
mod keys;
mod overlay;
mod painter;
mod panel;
mod rig;
mod screen;
mod session;
mod side;

use std::path::PathBuf;

use winit::event_loop::EventLoop;

use crate::engine::EngineBuilder;
use crate::error::{Error, Result};
use crate::filter::{Filter, Sampler};
use crate::gpu::window::Surface;
use crate::render::{Method, Render};
use crate::scene::SceneOptions;

/// What a window opens with. The user can change all of it there.
#[derive(Clone, Debug)]
pub struct Viewer {
    scene: PathBuf,
    options: SceneOptions,
    methods: [Option<Method>; 2],
    settings: Sampler,
    render: Render,
    frames: Option<u32>,
    screenshot: Option<PathBuf>,
}

/// What a window did before it closed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The frames that it showed.
    pub frames: u32,
    /// The name of the last method on the left and on the right, each with its recent GPU time
    /// in milliseconds where the device has timestamps.
    pub sides: [(String, Option<f64>); 2],
    /// The screenshots that it saved.
    pub screenshots: Vec<PathBuf>,
}

impl Viewer {
    /// The window's size, unless [`Self::render`] gives another.
    pub(crate) const SIZE: [u32; 2] = [1280, 720];

    /// Opens a demo by its name or a model by its path, with the device's sampler on the left and
    /// the best filter for the scene on the right.
    pub fn new(scene: impl Into<PathBuf>) -> Self {
        Self {
            scene: scene.into(),
            options: SceneOptions::new(),
            methods: [None, None],
            settings: Filter::Ewa.into(),
            render: Render::new().size(Self::SIZE[0], Self::SIZE[1]),
            frames: None,
            screenshot: None,
        }
    }

    /// The scene's texture and coordinates.
    pub fn options(self, options: SceneOptions) -> Self {
        Self { options, ..self }
    }

    /// The method left of the split.
    pub fn left(mut self, method: impl Into<Method>) -> Self {
        self.methods[0] = Some(method.into());
        self
    }

    /// The method right of the split.
    pub fn right(mut self, method: impl Into<Method>) -> Self {
        self.methods[1] = Some(method.into());
        self
    }

    /// Settings for a side whose method is not given. The sampler's own filter is not used.
    #[cfg(feature = "cli")]
    pub(crate) fn settings(self, settings: Sampler) -> Self {
        Self { settings, ..self }
    }

    /// The view, and the window's size, which the display's scale factor multiplies.
    pub fn render(self, render: Render) -> Self {
        Self { render, ..self }
    }

    /// Closes the window after this many frames, and saves the last if a screenshot is named.
    pub fn frames(self, frames: u32) -> Self {
        Self { frames: Some(frames), ..self }
    }

    /// Where screenshots go. By default they are numbered files in the working folder.
    pub fn screenshot(self, path: impl Into<PathBuf>) -> Self {
        Self { screenshot: Some(path.into()), ..self }
    }

    /// Shows the window until it is closed. Call it from the main thread, once in a process.
    pub fn run(self, engine: EngineBuilder) -> Result<Summary> {
        if self.frames == Some(0) {
            return Err(Error::Invalid("frames 0 is outside its limits; choose 1 or more".into()));
        }
        self.screenshot.iter().try_for_each(|path| crate::io::check_output(path))?;
        let events = EventLoop::new().map_err(|error| no_window(&error))?;
        let engine = engine.for_window(Surface::extensions(&events)?).build()?;
        let mut app = app::App::new(session::Session::new(&engine, &self)?, &self);
        events.run_app(&mut app).map_err(|error| no_window(&error))?;
        app.finish()
    }
}

fn no_window(error: &dyn std::error::Error) -> Error {
    // winit puts a place in its own source before the cause.
    let text = error.to_string();
    let cause = text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
    Error::Unsupported(format!(
        "cannot open a window ({}); without a display, `texfilter render` draws the same scenes \
         to a file",
        cause.map_or(&*text, |(_, cause)| cause).trim_end_matches('.')
    ))
}
