//! All that the viewer shows and the user sets, apart from the window.

use std::path::{Path, PathBuf};

use super::Viewer;
use super::rig::Rig;
use super::side::Side;
use crate::engine::Engine;
use crate::error::Result;
use crate::filter::{CustomFilter, Filter};
use crate::gpu::Feature;
use crate::pattern;
use crate::render::{Footprint, Method, Render, Stage};
use crate::scene::{Demo, Scene, SceneOptions};
use crate::texture::Depth;

const RELOAD_SECONDS: f32 = 0.25;
const NOTICE_SECONDS: f32 = 8.0;

pub(super) struct Session<'a> {
    pub engine: &'a Engine,
    pub stage: Stage<'a>,
    pub options: SceneOptions,
    pub sides: [Side<'a>; 2],
    pub render: Render,
    pub rig: Rig,
    /// For both sides. `None` leaves each filter as it came.
    pub max_aniso: Option<f32>,
    pub lod_bias: Option<f32>,
    /// The pixel whose footprint is shown.
    pub picked: Option<[u32; 2]>,
    pub footprint: Option<Footprint>,
    /// A message, and the seconds for which it stays.
    pub notice: Option<(String, f32)>,
    scene_name: PathBuf,
    since_reload: f32,
}

impl<'a> Session<'a> {
    pub fn new(engine: &'a Engine, viewer: &Viewer) -> Result<Self> {
        let stage = Stage::new(engine, Scene::open(&viewer.scene, &viewer.options)?)?;
        let render = viewer.render.clone().depth(Depth::U8);
        let [left, right] = std::array::from_fn(|index| {
            let own = || viewer.settings.clone().with_filter(default_filter(&stage, index)).into();
            Side::new(&stage, viewer.methods[index].clone().unwrap_or_else(own), &render)
        });
        Ok(Self {
            engine,
            options: viewer.options.clone(),
            sides: [left?, right?],
            rig: Rig::new(stage.scene().path, render.time),
            render,
            max_aniso: None,
            lod_bias: None,
            picked: None,
            footprint: None,
            notice: None,
            scene_name: viewer.scene.clone(),
            since_reload: 0.0,
            stage,
        })
    }

    /// Moves on by some seconds, and draws both sides at this size.
    pub fn draw(&mut self, size: [u32; 2], seconds: f32) -> Result<()> {
        // A truth takes several frames to fill in, and a move would start it again.
        let is_filling = self.sides.iter().any(|side| side.frame().is_filling());
        self.rig.advance(if is_filling { 0.0 } else { seconds });
        self.notice.take_if(|(_, left)| {
            *left -= seconds;
            *left < 0.0
        });
        self.since_reload += seconds;
        if self.since_reload >= RELOAD_SECONDS {
            self.since_reload = 0.0;
            self.sides.iter_mut().for_each(Side::reload);
        }
        self.render.size = size;
        for index in 0..2 {
            let method = self.adjusted(&self.sides[index].method);
            self.sides[index].prepare(&self.stage, method, &self.render);
            self.sides[index].draw(&self.rig)?;
        }
        let footprint = self.picked.map(|pixel| self.sides[1].frame().footprint(pixel));
        self.footprint = footprint.transpose()?.flatten();
        Ok(())
    }

    /// `method` under the panel's settings.
    fn adjusted(&self, method: &Method) -> Method {
        let Some(mut sampler) = method.sampler().cloned() else { return method.clone() };
        if let Some(cap) = self.max_aniso {
            let most = self.engine.device().limits().max_sampler_anisotropy;
            let cap = if sampler.filter().is_hardware() { cap.min(most) } else { cap };
            sampler = sampler.max_aniso(cap);
        }
        match self.lod_bias {
            Some(bias) => sampler.lod_bias(bias).into(),
            None => sampler.into(),
        }
    }

    pub fn say(&mut self, notice: String) {
        self.notice = Some((notice, NOTICE_SECONDS));
    }

    /// What fails is shown, and changes nothing.
    pub fn attempt(&mut self, change: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = change(self) {
            log::warn!("{error}");
            self.say(error.to_string());
        }
    }

    /// Loads a dropped file: a filter, a model, or else a texture.
    pub fn open(&mut self, path: &Path) {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        self.attempt(|session| match extension.as_str() {
            "glsl" => {
                session.sides[1].choose(Filter::Custom(CustomFilter::load(path)?));
                Ok(())
            }
            "gltf" | "glb" | "obj" => session.load(path.into(), SceneOptions::new()),
            _ => {
                let options = session.options.clone().texture(pattern::open(path)?);
                session.load(session.scene_name.clone(), options)
            }
        });
    }

    pub fn show_demo(&mut self, demo: Demo) {
        self.attempt(|session| session.load(demo.name().into(), session.options.clone()));
    }

    pub fn set_options(&mut self, options: SceneOptions) {
        self.attempt(|session| session.load(session.scene_name.clone(), options));
    }

    fn load(&mut self, name: PathBuf, options: SceneOptions) -> Result<()> {
        let stage = Stage::new(self.engine, Scene::open(&name, &options)?)?;
        let mut notice = None;
        let [left, right] = std::array::from_fn(|index| {
            self.sides[index].moved(
                &stage,
                &self.render,
                &default_filter(&stage, index),
                &mut notice,
            )
        });
        self.sides = [left?, right?];
        self.notice = notice.map(|notice| (notice, NOTICE_SECONDS));
        if name != self.scene_name {
            self.rig.restart(stage.scene().path);
            self.picked = None;
        }
        (self.stage, self.scene_name, self.options) = (stage, name, options);
        Ok(())
    }
}

/// The best that the device's sampler has on the left, and the best of all on the right.
fn default_filter(stage: &Stage, side: usize) -> Filter {
    let has_anisotropy = stage.engine().device().has(Feature::Anisotropy);
    match side {
        0 if has_anisotropy && stage.scene().supports(&Filter::HwAniso) => Filter::HwAniso,
        0 => Filter::HwTrilinear,
        _ => stage.scene().best_filter(),
    }
}
