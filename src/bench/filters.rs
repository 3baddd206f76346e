//! A run of filters: each scene with each texture, then the sweeps.

use glam::DMat3;

use super::candidates::{Candidate, FRAGMENT_ANISO, FRAGMENT_NONE, Origin, RowChoice, ShaderStage};
use super::flat::{self, FlatRenderer, FlatWorkload, SizedView};
use super::measure::{Procedure, Refusal};
use super::plan::{Bench, add_caveats, in_words};
use super::progress::RunProgress;
use super::results::{Measurements, Sweep, SweepPoint};
use super::row::CaseKey;
use super::sampling::StopRule;
use super::scene::SceneWorkload;
use super::sizes::RunSizes;
use super::stages::{self, StageTimes};
use super::sweeps::SweepOver;
use super::views::FlatView;
use super::workload::Workload;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::filter::given::named_value;
use crate::filter::{Filter, Wrap};
use crate::gpu::Quirk;
use crate::names::unknown_name;
use crate::passes::filter::FragmentPipelines;
use crate::pattern;
use crate::scene::{Demo, Scene};
use crate::texture::{Shape, Texture};

/// A point of a sweep takes about this share of the time of a case.
const POINT_COST: f64 = 0.2;
/// The default views make many cases, whose mean is precise with few samples of each. They get this
/// share of the usual time, and a point of a sweep gets the next.
const DEFAULT_VIEW_SHARE: f64 = 0.1;
const SWEEP_SHARE: f64 = 0.05;

const OWN_TEXTURE: &str = "own texture";
const USUAL_TEXTURES: [&str; 2] = ["builtin:bricks", "builtin:text"];
/// Two mild views, as most of a frame is, and two hard ones.
const USUAL_VIEWS: [FlatView; 4] =
    [FlatView::Panel, FlatView::Ground, FlatView::Shrink, FlatView::Shear];
const USUAL_SWEEPS: [SweepOver; 2] = [SweepOver::Anisotropy, SweepOver::Angle];
const USUAL_FILTERS: [Filter; 9] = [
    Filter::HwBilinear,
    Filter::HwTrilinear,
    Filter::HwAniso,
    Filter::Supersample,
    Filter::Aniso,
    Filter::Feline,
    Filter::EwaFast,
    Filter::Ewa,
    Filter::EwaCrisp,
];

type NamedTexture = (String, Texture);
/// Makes a workload when its turn comes, so that only one is on the device at a time.
type PendingWorkload<'a> = Box<dyn FnOnce() -> Result<Box<dyn Workload + 'a>> + 'a>;

impl Bench {
    /// Times and scores the filters. Doubts about the figures are logged, and kept in the result.
    pub fn run(&self, engine: &Engine) -> Result<Measurements> {
        let engine = &engine.with_game_formats();
        let mut run = self.begin(engine)?;
        let is_flat = self.scene_names().iter().all(|name| name.parse::<FlatView>().is_ok());
        let stage = match is_flat {
            true => stages::choose(engine, self.stage, &mut run)?,
            false => self.stage.unwrap_or(ShaderStage::Compute),
        };
        self.record_settings(engine, stage, &mut run)?;
        let sizes = RunSizes::new(engine, stage, self)?;
        let (candidates, built_in) =
            (self.candidates(engine, stage, &run)?, self.built_in_textures()?);
        // A sampler that ignores gradients takes a bias only from `texture()`.
        let needs_texture = run.settings.sampler_is_ewa_loop && self.truth.is_some();
        let curve_stage =
            if needs_texture && engine.device().can_draw() { ShaderStage::Fragment } else { stage };
        let mut stages = candidates.iter().map(|it| it.stage).chain([curve_stage]);
        let draws = stages.any(|it| it == ShaderStage::Fragment);
        let fragment = draws.then(|| FragmentPipelines::new(engine.device())).transpose()?;
        let renderer = FlatRenderer { engine, edges: &self.sampler, fragment };
        let textures = if self.textures.is_empty() { &built_in } else { &self.textures };
        let jobs = self.jobs(&renderer, textures, sizes.cases)?;
        let sweeps = self.sweeps_over(&textures[0])?;
        let points: usize = sweeps.iter().map(|over| over.steps().len()).sum();
        let progress = RunProgress::new(engine, jobs.len() as f64 + POINT_COST * points as f64);

        let (stop, mut refusals) = (self.stop_rule(), Vec::new());
        let is_brief = !self.full && self.scenes.is_empty() && self.matrix.is_none();
        let share = if is_brief { DEFAULT_VIEW_SHARE } else { 1.0 };
        let procedure = Procedure {
            engine,
            candidates: &candidates,
            truth: self.truth,
            stop: StopRule { budget_ms: stop.budget_ms * share, ..stop },
            in_full: true,
            curve_stage,
            progress: &|part| progress.show(part),
        };
        for job in jobs {
            for (origin, row) in procedure.measure(job()?.as_ref(), &mut run, &mut refusals)? {
                let is_reference = origin == Origin::Reference;
                if is_reference { &mut run.references } else { &mut run.results }.push(row);
            }
            progress.advance(1.0);
        }
        settle_refusals(refusals, &mut run)?;

        let swept = |it: &&Candidate| match it.choice {
            RowChoice::NoFetch => it.stage == stage,
            RowChoice::Filter(_) => it.origin != Origin::Reference,
            RowChoice::TunedAniso => false,
        };
        let procedure = Procedure {
            candidates: &candidates.iter().filter(swept).cloned().collect::<Vec<_>>(),
            stop: StopRule { budget_ms: stop.budget_ms * SWEEP_SHARE, ..stop },
            in_full: false,
            progress: &|_| (),
            ..procedure
        };
        for &over in sweeps {
            let mut points = Vec::new();
            for step in over.steps() {
                progress.advance(POINT_COST);
                if let Some(why) = step.obstacle(engine, &textures[0].1) {
                    run.warn(format!("the {over} sweep leaves out {}: {why}", step.value));
                    continue;
                }
                let texture = step.texture(&textures[0])?;
                let timed_and_scored = sizes.sweeps.map(|size| (size, step.matrix(size)));
                let view = SizedView { name: over.name(), timed_and_scored };
                let workload = FlatWorkload::new(&renderer, &texture, step.compression(), view)?;
                let rows = procedure.measure(&workload, &mut run, &mut Vec::new())?.into_iter();
                let results = rows.filter(|(origin, _)| *origin != Origin::Reference);
                points.push(SweepPoint {
                    value: step.value,
                    results: results.map(|it| it.1).collect(),
                });
            }
            let description = over.description(&textures[0].0, sizes.sweeps[0]);
            run.sweeps.push(Sweep { over: over.name().replace('-', " "), description, points });
        }
        drop(progress);
        add_caveats(engine, &mut run);
        Ok(run)
    }

    fn record_settings(
        &self,
        engine: &Engine,
        stage: ShaderStage,
        run: &mut Measurements,
    ) -> Result<()> {
        let settings = &mut run.settings;
        settings.truth = self.truth.map(|truth| truth.to_string());
        settings.sampler = self.sampler.given();
        settings.sigma_matches_truth = self.truth.is_some() && settings.sampler.sigma.is_none();
        settings.budget_ms = Some(self.budget_ms);
        settings.inverse_matrix = self.matrix;
        let mut others = self.given_scene_settings();
        others.extend(named_value("stage", Some(stage).filter(|&it| it != ShaderStage::Compute)));
        settings.flags = self.settings_text(&settings.sampler.listed(), Wrap::Repeat, &others);
        settings.sampler_is_ewa_loop = engine.device().has_quirk(Quirk::IgnoresGradients)?;
        Ok(())
    }

    /// The rows that were named or else the default ones, after those added for comparison.
    fn candidates(
        &self,
        engine: &Engine,
        stage: ShaderStage,
        run: &Measurements,
    ) -> Result<Vec<Candidate>> {
        let (choices, origin) = match &self.choices[..] {
            [] => (self.default_choices(), Origin::Default),
            named => (named.to_vec(), Origin::Named),
        };
        if self.truth.is_none() && choices.contains(&RowChoice::TunedAniso) {
            let advice = "the best LOD bias is found by scoring; score the run, or choose hw-aniso";
            return Err(Error::Invalid(advice.into()));
        }
        // This warns of each setting that none of the filters reads.
        self.sampler
            .shared_among(&choices.iter().filter_map(RowChoice::filter).collect::<Vec<_>>());

        let (aniso, shared) = (RowChoice::Filter(Filter::HwAniso), &self.sampler);
        let judges_aniso = self.truth.is_some() && choices.contains(&aniso);
        // A cap that suits the user's filters may be past the sampler's limit.
        let most = engine.device().limits().max_sampler_anisotropy;
        let too_high = shared.given().max_aniso.filter(|&cap| cap > most);
        let capped = too_high.map_or(shared.clone(), |_| shared.clone().max_aniso(most));
        let reference = |choice, stage| Candidate::new(choice, &capped, stage, Origin::Reference);
        let implied = [
            Some(RowChoice::NoFetch),
            // The verdict's budget is on top of the sampler's time.
            self.truth.map(|_| aniso.clone()),
            judges_aniso.then_some(RowChoice::TunedAniso),
        ];
        let missing = implied.into_iter().flatten().filter(|it| !choices.contains(it));
        let mut candidates: Vec<_> = missing.map(|it| reference(it, stage)).collect();
        // These show how much cheaper `texture()` is than `textureGrad`.
        let draws_well =
            run.settings.stage_times.is_some_and(StageTimes::fragment_represents_device);
        if judges_aniso && draws_well && stage == ShaderStage::Compute {
            candidates
                .push(reference(RowChoice::NoFetch, ShaderStage::Fragment).renamed(FRAGMENT_NONE));
            candidates.push(reference(aniso, ShaderStage::Fragment).renamed(FRAGMENT_ANISO));
        }
        let asked = choices.into_iter().map(|it| Candidate::new(it, shared, stage, origin));
        Ok(candidates.into_iter().chain(asked).collect())
    }

    fn default_choices(&self) -> Vec<RowChoice> {
        let mut choices = vec![RowChoice::NoFetch];
        for filter in if self.full { Filter::ALL } else { &USUAL_FILTERS } {
            choices.push(RowChoice::Filter(filter.clone()));
            if *filter == Filter::HwAniso && self.truth.is_some() {
                choices.push(RowChoice::TunedAniso);
            }
        }
        choices
    }

    fn built_in_textures(&self) -> Result<Vec<NamedTexture>> {
        let names = USUAL_TEXTURES.iter().filter(|_| self.textures.is_empty());
        names.map(|&name| Ok((name.into(), pattern::open(name)?))).collect()
    }

    /// A run that names no work of its own gets the quick sweeps.
    fn sweeps_over(&self, (name, texture): &NamedTexture) -> Result<&[SweepOver]> {
        let named = self.textures.len() + self.scenes.len() + self.choices.len() > 0;
        let plain = !named && self.matrix.is_none() && self.truth.is_some();
        match &self.sweeps[..] {
            [] if self.full && texture.layout().shape() == Shape::D2 => Ok(SweepOver::ALL),
            [] if plain => Ok(&USUAL_SWEEPS),
            [] => Ok(&[]),
            given => flat::check_shape(name, texture).map(|()| given),
        }
    }

    fn scene_names(&self) -> Vec<&str> {
        match &self.scenes[..] {
            [] if self.matrix.is_some() => Vec::new(),
            [] if self.full => {
                // The demos keep their own textures, since not all can show a flat one.
                let with_demos =
                    self.textures.is_empty() && self.stage != Some(ShaderStage::Fragment);
                let demos = Demo::ALL.iter().filter(|_| with_demos);
                let flat = FlatView::ALL.iter().map(|view| view.name());
                flat.chain(demos.map(|demo| demo.name())).collect()
            }
            [] => USUAL_VIEWS.map(FlatView::name).into(),
            given => given.iter().map(String::as_str).collect(),
        }
    }

    /// Refuses whatever is wrong with a scene or a texture now, before any time is spent.
    /// `sizes` holds the size that is timed and the size that is scored.
    fn jobs<'a>(
        &'a self,
        renderer: &'a FlatRenderer<'a>,
        textures: &'a [NamedTexture],
        sizes: [[u32; 2]; 2],
    ) -> Result<Vec<PendingWorkload<'a>>> {
        let flat_jobs = |name: &'a str, timed_and_scored: [([u32; 2], DMat3); 2]| {
            let job = |texture: &'a NamedTexture| -> Result<PendingWorkload<'a>> {
                flat::check_shape(&texture.0, &texture.1)?;
                let view = SizedView { name, timed_and_scored };
                Ok(Box::new(move || {
                    Ok(Box::new(FlatWorkload::new(renderer, texture, None, view)?))
                }))
            };
            textures.iter().map(job).collect::<Result<Vec<_>>>()
        };
        let mut jobs = Vec::new();
        if let Some(matrix) = self.matrix() {
            // At another size the user's matrix would show other footprints.
            jobs.extend(flat_jobs("matrix", [(sizes[0], matrix); 2])?);
        }
        let mut any_scene = false;
        for name in self.scene_names() {
            match name.parse::<FlatView>() {
                Ok(view) => {
                    jobs.extend(flat_jobs(view.name(), sizes.map(|it| (it, view.matrix(it))))?)
                }
                Err(_) => {
                    jobs.extend(self.scene_jobs(renderer.engine, name, sizes)?);
                    any_scene = true;
                }
            }
        }
        for setting in self.given_scene_settings().iter().filter(|_| !any_scene).map(in_words) {
            log::warn!("{setting} does not apply to a flat view; add a scene such as plane");
        }
        Ok(jobs)
    }

    fn scene_jobs<'a>(
        &self,
        engine: &'a Engine,
        name: &str,
        [size, scored_size]: [[u32; 2]; 2],
    ) -> Result<Vec<PendingWorkload<'a>>> {
        let views: Vec<_> = FlatView::ALL.iter().map(|view| view.name()).collect();
        let own = self.textures.is_empty().then(|| (OWN_TEXTURE, self.scene_options.clone()));
        let given = self.textures.iter().map(|(name, texture)| {
            (name.as_str(), self.scene_options.clone().texture(texture.clone()))
        });
        let job = |(texture, options): (&str, _)| -> Result<PendingWorkload<'a>> {
            let scene = Scene::open(name, &options).map_err(|error| match error {
                Error::Invalid(unknown) if unknown.starts_with("unknown") => {
                    let demos = Demo::ALL.iter().map(|demo| demo.name());
                    let names: Vec<_> = views.iter().copied().chain(demos).collect();
                    let unknown = unknown_name("scene", name, &names);
                    Error::Invalid(format!("{unknown}, or a glTF or OBJ file"))
                }
                other => other,
            })?;
            if self.stage == Some(ShaderStage::Fragment) {
                return Err(Error::Invalid(format!(
                    "the scene {name} is filtered in a compute shader; \
                     for the fragment stage choose a flat view: {}",
                    views.join(", ")
                )));
            }
            let case = CaseKey { scene: scene.name().into(), texture: texture.into(), size };
            let (render, whole) = (self.render.clone(), self.whole_frame);
            Ok(Box::new(move || {
                Ok(Box::new(SceneWorkload::new(engine, scene, case, scored_size, render, whole)?))
            }))
        };
        own.into_iter().chain(given).map(job).collect()
    }
}

/// A filter that was asked for by name must run somewhere. Other gaps get one warning.
fn settle_refusals(mut refusals: Vec<Refusal>, run: &mut Measurements) -> Result<()> {
    refusals.retain(|(candidate, _)| candidate.origin != Origin::Reference);
    let mut names: Vec<String> = Vec::new();
    let first_reason = refusals.first().map(|(_, why)| why.to_string());
    for (Candidate { name, origin, .. }, why) in refusals {
        let ran = run.results.iter().any(|row| row.name() == name);
        if run.results.is_empty() || (!ran && origin == Origin::Named) {
            return Err(why);
        }
        if !names.contains(&name) {
            names.push(name);
        }
    }
    if let Some(reason) = first_reason {
        let reason = reason.split(';').next().unwrap_or_default();
        run.warn(format!(
            "left out where they cannot run: {} (for one, {reason})",
            names.join(", ")
        ));
    }
    Ok(())
}
