//! What to measure.

use glam::DMat3;

use super::candidates::{RowChoice, ShaderStage};
use super::rates::Rate;
use super::results::{Measurements, RunSettings};
use super::row::ResultRow;
use super::sampling::StopRule;
use super::stats::{CONFIDENCE, MIN_SAMPLES};
use super::sweeps::SweepOver;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::filter::given::{NamedValue, named_value};
use crate::filter::{Filter, Sampler, Wrap};
use crate::gpu::DeviceKind;
use crate::reference::truth::PixelFilter;
use crate::render::Render;
use crate::scene::SceneOptions;
use crate::texture::{Layout, Texture};

/// A sixteenth of a frame at 60 Hz, for a filter that covers the whole screen.
pub(crate) const DEFAULT_BUDGET_MS: f64 = 1.0;
const MAX_REPEATS: u32 = 10_000;
/// A median that is known less well than this earns a warning.
const NOISY: f64 = 0.05;

/// A benchmark. Whatever is left unsaid has a default, so `Bench::new().run(&engine)` works.
#[derive(Clone, Debug)]
pub struct Bench {
    pub(super) textures: Vec<(String, Texture)>,
    pub(super) scenes: Vec<String>,
    pub(super) scene_options: SceneOptions,
    pub(super) render: Render,
    pub(super) whole_frame: bool,
    pub(super) matrix: Option<[f64; 9]>,
    pub(super) choices: Vec<RowChoice>,
    pub(super) stage: Option<ShaderStage>,
    pub(super) sampler: Sampler,
    pub(super) size: Option<[u32; 2]>,
    pub(super) scored_size: Option<[u32; 2]>,
    pub(super) sweep_size: Option<[u32; 2]>,
    pub(super) truth: Option<PixelFilter>,
    pub(super) sweeps: Vec<SweepOver>,
    pub(super) full: bool,
    pub(super) budget_ms: f64,
    repeats: Option<u32>,
}

impl Default for Bench {
    fn default() -> Self {
        Self::new()
    }
}

fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl Bench {
    /// The usual filters on two built-in textures under four views, against a Gaussian truth.
    pub fn new() -> Self {
        Self {
            textures: Vec::new(),
            scenes: Vec::new(),
            scene_options: SceneOptions::new(),
            render: Render::new(),
            whole_frame: false,
            matrix: None,
            choices: Vec::new(),
            stage: None,
            sampler: Sampler::new(Filter::Ewa),
            size: None,
            scored_size: None,
            sweep_size: None,
            truth: Some(PixelFilter::Gaussian),
            sweeps: Vec::new(),
            full: false,
            budget_ms: DEFAULT_BUDGET_MS,
            repeats: None,
        }
    }

    /// Adds a texture under the name that results give it. A name is taken once.
    pub fn texture(mut self, name: impl Into<String>, texture: Texture) -> Self {
        let name = name.into();
        self.textures.retain(|(taken, _)| *taken != name);
        // If memory is too short to convert it, uploading it will say so.
        let converted = texture.has_color_tag().then(|| texture.clone().into_bt709().ok());
        self.textures.push((name, converted.flatten().unwrap_or(texture)));
        self
    }

    /// Adds a flat view (`panel`, `ground`, `shrink`, `shear` or `magnify`), a demo scene or a model file.
    pub fn scene(mut self, name_or_path: impl Into<String>) -> Self {
        push_new(&mut self.scenes, name_or_path.into());
        self
    }

    /// How demo scenes and models are built and drawn. Whatever `render` says, pictures have the
    /// benchmark's size and show 8-bit colour.
    pub fn scene_settings(self, options: SceneOptions, render: Render) -> Self {
        Self { scene_options: options, render, ..self }
    }

    /// Times all of a demo scene's or a model's frame: rasterising, filtering and the sky.
    pub fn whole_frame(self) -> Self {
        Self { whole_frame: true, ..self }
    }

    /// Adds the scene `matrix`: a homography from output pixels to source texels, by rows.
    pub fn inverse_matrix(self, rows: [f64; 9]) -> Self {
        Self { matrix: Some(rows), ..self }
    }

    /// Adds a filter. Ratios are to `hw-aniso` if it runs, and else to the first.
    pub fn filter(self, filter: Filter) -> Self {
        self.choose(RowChoice::Filter(filter))
    }

    pub(crate) fn choose(mut self, choice: RowChoice) -> Self {
        push_new(&mut self.choices, choice);
        self
    }

    /// The shader stage in which the filters run. The fragment stage takes only flat views. On a
    /// GPU it is the default for those, since that is where a renderer filters, unless only a small
    /// part of the chip runs it.
    pub fn stage(self, stage: ShaderStage) -> Self {
        Self { stage: Some(stage), ..self }
    }

    /// Gives every filter the wrap modes of `sampler`, and those of its settings that it reads.
    pub fn sampler(self, sampler: Sampler) -> Self {
        Self { sampler, ..self }
    }

    /// The size of the output that is timed: 1280x720 by default, 320x180 on a GPU so slow that this
    /// fills it, and 288x216 on a software device.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// The size of the picture that is scored. By default it is the output's, shrunk to the area of
    /// 288x216 if it is larger. The scene `matrix` is always scored at the output's size.
    pub fn score_size(self, width: u32, height: u32) -> Self {
        Self { scored_size: Some([width, height]), ..self }
    }

    /// Takes the stage and the sizes of an earlier run where none was given, since only results that
    /// share those can be held to it.
    pub fn like(self, earlier: &Measurements) -> Self {
        let is_sized = |row: &&ResultRow| row.scene() != "mips" && !row.size().contains(&0);
        // A scored row of a built-in view tells the sizes best.
        let rows = earlier.results.iter().filter(is_sized);
        let row = rows.min_by_key(|row| (row.scored_size().is_none(), row.scene() == "matrix"));
        let points = earlier.sweeps.iter().flat_map(|sweep| &sweep.points);
        let swept = points.flat_map(|point| &point.results).find(is_sized);
        let stage = row.map(ResultRow::stage).or(earlier.rates.first().map(|rate| rate.stage));
        Self {
            size: self.size.or(row.map(ResultRow::size)),
            scored_size: self.scored_size.or(row.and_then(ResultRow::scored_size)),
            sweep_size: swept.map(ResultRow::size).filter(|_| self.size.is_none()),
            stage: self.stage.or(stage),
            ..self
        }
    }

    /// The truth's pixel filter. With `None`, passes are only timed. Unless the sampler has a sigma,
    /// the Gaussian filters take the one that matches the truth.
    pub fn truth(self, truth: impl Into<Option<PixelFilter>>) -> Self {
        Self { truth: truth.into(), ..self }
    }

    /// Adds a sweep.
    pub fn sweep(mut self, over: SweepOver) -> Self {
        push_new(&mut self.sweeps, over);
        self
    }

    /// Makes every filter, scene and sweep the default, and takes more samples.
    pub fn full(self) -> Self {
        Self { full: true, ..self }
    }

    /// Takes exactly this many samples of each pass, instead of enough for the usual precision.
    pub fn repeats(self, repeats: u32) -> Self {
        Self { repeats: Some(repeats), ..self }
    }

    /// The milliseconds that the verdict lets a filter add to the sampler's, over a full pass of
    /// 1920x1080. The default is 1.
    pub fn budget_ms(self, budget_ms: f64) -> Self {
        Self { budget_ms, ..self }
    }

    pub(super) fn stop_rule(&self) -> StopRule {
        let (precision, budget_ms) = if self.full { (0.01, 600.0) } else { (0.02, 400.0) };
        StopRule { precision, budget_ms, rounds: self.repeats, warm_up_ms: 150.0 }
    }

    pub(super) fn matrix(&self) -> Option<DMat3> {
        self.matrix.map(|rows| DMat3::from_cols_array(&rows).transpose())
    }

    /// The scene settings that are not the usual ones.
    pub(super) fn given_scene_settings(&self) -> Vec<NamedValue> {
        let (Render { interpolation, lod_mode, time, .. }, usual) = (&self.render, Render::new());
        let all = [
            named_value("texgen", self.scene_options.texgen),
            named_value(
                "interpolation",
                Some(interpolation).filter(|it| **it != usual.interpolation),
            ),
            named_value("lod-mode", Some(lod_mode).filter(|it| **it != usual.lod_mode)),
            named_value("time", Some(time).filter(|it| **it != usual.time)),
            named_value("whole-frame", self.whole_frame.then_some("")),
        ];
        all.into_iter().flatten().collect()
    }

    /// Schema 1's `flags`, which is only ever shown or compared whole: the wrap modes and the border
    /// where they are not the usual ones, between other settings.
    pub(super) fn settings_text(
        &self,
        before: &[NamedValue],
        usual: Wrap,
        after: &[NamedValue],
    ) -> String {
        let Sampler { wrap, border, .. } = self.sampler;
        let wrap = (wrap != [usual; 3]).then(|| ("wrap", wrap.map(Wrap::name).join(",")));
        let border = (border != [0.0; 4]).then(|| format!("(linear border {border:?})"));
        let shown = |setting| format!("--{}", in_words(setting));
        let all =
            before.iter().chain(&wrap).map(shown).chain(border).chain(after.iter().map(shown));
        all.collect::<Vec<_>>().join(" ")
    }

    /// Checks what every kind of run shares, and starts their record.
    pub(super) fn begin(&self, engine: &Engine) -> Result<Measurements> {
        for [width, height] in [self.size, self.scored_size, self.sweep_size].into_iter().flatten()
        {
            Layout::d2(width, height)?;
        }
        if let Some(repeats) = self.repeats.filter(|count| !(1..=MAX_REPEATS).contains(count)) {
            return Err(Error::Invalid(format!(
                "repeats {repeats} is outside its limits; choose 1 to {MAX_REPEATS}"
            )));
        }
        if !(0.0..f64::INFINITY).contains(&self.budget_ms) {
            return Err(Error::Invalid(format!(
                "the budget of {} ms is no length of time; choose 0 or more",
                self.budget_ms
            )));
        }
        let settings = RunSettings {
            timer: "timestamps".into(),
            confidence: CONFIDENCE,
            precision: self.stop_rule().precision,
            validation: engine.validation_log().is_some(),
            ..RunSettings::default()
        };
        Ok(Measurements::new(settings))
    }
}

pub(super) fn in_words((name, value): &NamedValue) -> String {
    format!("{name} {value}").trim_end().into()
}

/// Says what makes a finished run's times doubtful.
pub(super) fn add_caveats(engine: &Engine, run: &mut Measurements) {
    if engine.info().kind == DeviceKind::Software {
        run.warn(format!(
            "{} is a software device: its times say little about a GPU's",
            engine.info().name
        ));
    }
    let injected = ["VK_INSTANCE_LAYERS", "VK_LOADER_LAYERS_ENABLE"]
        .iter()
        .any(|name| std::env::var(name).is_ok_and(|layers| layers.contains("validation")));
    if run.settings.validation || injected {
        run.settings.validation = true;
        run.warn("the validation layer is on and may slow the passes; time without it".into());
    }
    let times = run.results.iter().map(|row| row.gpu_ms.clone());
    let figures: Vec<_> = times.chain(run.rates.iter().map(Rate::summary)).collect();
    let (few, all) = (figures.iter().any(|it| it.samples.len() < MIN_SAMPLES), figures.len());
    let noisy = figures.iter().filter(|it| it.uncertainty() > NOISY).count();
    if few {
        run.warn("under 6 repeats give no 95% interval, so the full range stands in".into());
    } else if noisy > 0 {
        run.warn(format!(
            "timings are noisy: {noisy} of {all} medians are uncertain by over {}%; \
             close other programs, fix the clocks, or take more repeats",
            NOISY * 100.0
        ));
    }
}
