//! A window that compares two filters on a moving scene.
//!
//! ```no_run
//! use texfilter::{Engine, Filter, viewer::Viewer};
//!
//! Viewer::new("tunnel").left(Filter::Trilinear).right(Filter::EwaCrisp).run(Engine::builder())?;
//! # Ok::<(), texfilter::Error>(())
//! ```

mod app;
mod camera_rig;
mod filter_list;
mod inspector;
mod keys;
mod options;
mod overlay;
mod painter;
mod panel;
mod screen;
mod session;
mod side;

pub use options::{Summary, Viewer};
#[cfg(feature = "cli")]
use winit::event_loop::EventLoop;

use crate::engine::EngineBuilder;
use crate::error::{Error, Result};
use crate::gpu::window::Surface;
use screen::no_window;

impl Viewer {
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
