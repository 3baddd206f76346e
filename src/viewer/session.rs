//! All that the viewer shows and the user sets, apart from the window.

use std::path::{Path, PathBuf};

use super::camera_rig::CameraRig;
use super::options::Viewer;
use super::side::{Choice, Fallback, Side};
use crate::engine::Engine;
use crate::error::Result;
use crate::filter::{CustomFilter, Filter};
use crate::pattern;
use crate::render::{Method, Render, Stage};
use crate::scene::{Demo, Scene, SceneOptions, is_model};
use crate::texture::Depth;

const RELOAD_SECONDS: f32 = 0.25;
const NOTICE_SECONDS: f32 = 8.0;

pub(super) struct Session<'a> {
    pub engine: &'a Engine,
    pub stage: Stage<'a>,
    pub options: SceneOptions,
    pub sides: [Side<'a>; 2],
    pub render: Render,
    pub rig: CameraRig,
    /// For both sides. `None` leaves each filter as it came.
    pub max_aniso: Option<f32>,
    pub lod_bias: Option<f32>,
    /// The pixel whose footprint is shown.
    pub picked: Option<[u32; 2]>,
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
            let fallback = [Fallback::BestSampler, Fallback::BestFilter][index];
            let choice = Choice::new(viewer.methods[index].clone(), fallback, &viewer.settings);
            // A filter that was named for this very scene gets an error, and no stand-in.
            let method = choice.method.clone().unwrap_or_else(|| choice.on(&stage));
            Side::new(&stage, choice, method, &render)
        });
        let mut rig = CameraRig::new(stage.scene().path, render.time);
        rig.drifting = stage.scene().is_picture;
        Ok(Self {
            engine,
            options: viewer.options.clone(),
            sides: [left?, right?],
            rig,
            render,
            max_aniso: None,
            lod_bias: None,
            picked: None,
            notice: None,
            scene_name: viewer.scene.clone(),
            since_reload: 0.0,
            stage,
        })
    }

    /// Moves on by some seconds, and draws both sides at this size.
    pub fn draw(&mut self, size: [u32; 2], seconds: f32) -> Result<()> {
        // A truth takes several frames to fill in, and a move would start it again.
        let is_filling = self.sides.iter().any(|side| side.frame().progress().is_some());
        self.rig.advance(if is_filling { 0.0 } else { seconds });
        self.notice.take_if(|(_, left)| {
            *left -= seconds;
            *left < 0.0
        });
        self.since_reload += seconds;
        if self.since_reload >= RELOAD_SECONDS {
            self.since_reload = 0.0;
            self.sides.iter_mut().for_each(|side| side.choice.reload());
        }
        self.render.size = size;
        for index in 0..2 {
            let method = self.adjusted(&self.sides[index].choice.on(&self.stage));
            self.sides[index].prepare(&self.stage, method, &self.render);
            self.sides[index].draw(&self.rig, self.picked)?;
        }
        Ok(())
    }

    /// `method` under the panel's settings.
    fn adjusted(&self, method: &Method) -> Method {
        let Some(mut sampler) = method.sampler().cloned() else { return method.clone() };
        if let Some(cap) = self.max_aniso {
            let most = self.engine.device().limits().max_sampler_anisotropy;
            let cap = if sampler.get_filter().is_hardware() { cap.min(most) } else { cap };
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
        self.attempt(|session| {
            if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("glsl")) {
                session.sides[1].choice.set_filter(Filter::Custom(CustomFilter::load(path)?));
                Ok(())
            } else if is_model(path) {
                let assets = session.options.assets.clone();
                session.load(path.into(), SceneOptions { assets, ..SceneOptions::new() })
            } else {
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
        let [left, right] = self.sides.each_ref().map(|side| side.moved(&stage, &self.render));
        (self.sides, self.notice) = ([left?, right?], None);
        if name != self.scene_name {
            self.rig.restart(stage.scene().path);
            self.picked = None;
        }
        if stage.scene().is_picture != self.stage.scene().is_picture {
            self.rig.drifting = stage.scene().is_picture;
        }
        (self.stage, self.scene_name, self.options) = (stage, name, options);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::tests::validated;
    use crate::texture::{Layout, Texture};

    fn with(layout: Result<Layout>) -> SceneOptions {
        let texture = Texture::from_fn(layout.unwrap(), Depth::U8, |_| [1.0; 4]).unwrap();
        SceneOptions::new().texture(texture)
    }

    #[test]
    fn it_opens_on_ewa_crisp_wherever_that_can_read_the_texture() {
        validated(|engine| {
            for (layout, name) in [(Layout::d2(4, 2), "ewa-crisp"), (Layout::cube(4), "ewa")] {
                let viewer = Viewer::new("picture").render(Render::new().size(16, 16));
                let session = Session::new(engine, &viewer.options(with(layout))).unwrap();
                assert_eq!(session.sides[1].running().name(), name);
            }
        });
    }

    #[test]
    fn a_stand_in_lasts_only_as_long_as_the_scene_that_needs_it() {
        let (flat, row) = (with(Layout::d2(4, 4)), with(Layout::d1(4)));
        let viewer = Viewer::new("plane").render(Render::new().size(16, 16));
        validated(|engine| {
            // The left side has no choice of the user's, and follows each scene's default.
            let viewer = viewer.options(flat.clone()).right(Filter::Bicubic);
            let mut session = Session::new(engine, &viewer).unwrap();
            for (options, names) in
                [(row, ["hw-trilinear", "trilinear"]), (flat, ["hw-aniso", "bicubic"])]
            {
                session.set_options(options);
                session.draw([16, 16], 0.0).unwrap();
                assert_eq!(session.sides.each_ref().map(|side| side.running().name()), names);
            }
        });
    }
}
