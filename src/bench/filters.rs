//! A run of filters: each scene with each texture, then the sweeps.

use glam::DMat3;

use super::contest::Contest;
use super::flat::Flat;
use super::meter::Meter;
use super::plan::{Bench, add_caveats};
use super::race::Effort;
use super::results::{Case, Measurements, Sweep, SweepPoint};
use super::staged::Staged;
use super::sweeps::SweepOver;
use super::views::FlatView;
use super::workload::Workload;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::filter::{Filter, Sampler, Wrap};
use crate::gpu::DeviceKind;
use crate::pattern;
use crate::scene::{Demo, Scene};
use crate::texture::{Shape, Texture};

/// A point of a sweep takes about this share of the time of a case.
const POINT_COST: f64 = 0.15;
const OWN_TEXTURE: &str = "own texture";
const USUAL_TEXTURES: [&str; 3] = ["builtin:bricks", "builtin:text", "builtin:checker"];
const USUAL_SWEEPS: [SweepOver; 2] = [SweepOver::Anisotropy, SweepOver::Angle];
const USUAL_FILTERS: [Filter; 8] = [
    Filter::HwBilinear,
    Filter::HwTrilinear,
    Filter::HwAniso,
    Filter::Aniso,
    Filter::Feline,
    Filter::EwaClassic,
    Filter::EwaFast,
    Filter::Ewa,
];

type Named = (String, Texture);
/// Makes a workload when its turn comes, so that only one is on the device at a time.
type Job<'a> = Box<dyn FnOnce() -> Result<Box<dyn Workload + 'a>> + 'a>;

impl Bench {
    /// Times and scores the filters. Doubts about the figures are logged, and kept in the result.
    pub fn run(&self, engine: &Engine) -> Result<Measurements> {
        let mut run = self.begin(engine)?;
        run.settings.truth = self.truth.map(|truth| truth.to_string());
        run.settings.inverse_matrix = self.matrix;
        run.settings.flags =
            [self.sampler.flags(), self.edge_flags(Wrap::Repeat), self.scene_flags()]
                .concat()
                .join(" ");
        let software = engine.info().kind == DeviceKind::Software;
        let size = self.size.unwrap_or(if software { [512, 384] } else { [1280, 720] });
        let sweep_size = self.size.unwrap_or(if software { [192, 144] } else { size });
        let (samplers, built_in) = (self.samplers(), self.built_in_textures()?);
        let textures = if self.textures.is_empty() { &built_in } else { &self.textures };
        let jobs = self.jobs(engine, textures, size)?;
        let sweeps = self.sweeps_over(&textures[0])?;
        let sweeps: Vec<_> = sweeps.iter().map(|over| (over, over.steps(sweep_size))).collect();

        let points: usize = sweeps.iter().map(|(_, steps)| steps.len()).sum();
        let meter = Meter::new(engine, jobs.len() as f64 + POINT_COST * points as f64);

        let (effort, mut refusals) = (self.effort(), Vec::new());
        let contest = Contest {
            engine,
            samplers: &samplers,
            required: &self.filters,
            truth: self.truth,
            effort,
            thorough: true,
            progress: &|part| meter.show(part),
        };
        for job in jobs {
            let rows = contest.run(job()?.as_ref(), &mut run, &mut refusals)?;
            run.results.extend(rows);
            meter.advance(1.0);
        }
        self.settle_refusals(refusals, &mut run)?;

        let effort = Effort { budget_ms: effort.budget_ms / 8.0, warm_up_ms: 0.0, ..effort };
        let contest = Contest { effort, thorough: false, progress: &|_| (), ..contest };
        for (over, steps) in sweeps {
            let mut points = Vec::new();
            for step in steps {
                let texture = step.texture(&textures[0])?;
                let view = (over.name(), step.matrix);
                let flat = Flat::new(engine, &texture, view, sweep_size, &self.sampler)?;
                let results = contest.run(&flat, &mut run, &mut Vec::new())?;
                points.push(SweepPoint { value: step.value, results });
                meter.advance(POINT_COST);
            }
            let description = over.description(&textures[0].0, sweep_size);
            run.sweeps.push(Sweep { over: over.name().replace('-', " "), description, points });
        }
        drop(meter);
        add_caveats(engine, &mut run);
        Ok(run)
    }

    fn samplers(&self) -> Vec<Sampler> {
        let filters = match &self.filters[..] {
            [] if self.full => Filter::ALL,
            [] => &USUAL_FILTERS,
            given => given,
        };
        self.sampler.shared_among(filters)
    }

    fn built_in_textures(&self) -> Result<Vec<Named>> {
        let names = USUAL_TEXTURES.iter().filter(|_| self.textures.is_empty());
        names.map(|&name| Ok((name.into(), pattern::open(name)?))).collect()
    }

    /// A run that names no work of its own gets the quick sweeps.
    fn sweeps_over(&self, (name, texture): &Named) -> Result<&[SweepOver]> {
        let named = self.textures.len() + self.scenes.len() + self.filters.len() > 0;
        let plain = !named && self.matrix.is_none() && self.truth.is_some();
        match &self.sweeps[..] {
            [] if self.full && texture.layout().shape() == Shape::D2 => Ok(SweepOver::ALL),
            [] if plain => Ok(&USUAL_SWEEPS),
            [] => Ok(&[]),
            given => Flat::check_shape(name, texture).map(|()| given),
        }
    }

    /// Refuses whatever is wrong with a scene or a texture now, before any time is spent.
    fn jobs<'a>(
        &'a self,
        engine: &'a Engine,
        textures: &'a [Named],
        size: [u32; 2],
    ) -> Result<Vec<Job<'a>>> {
        let scenes: Vec<&str> = match &self.scenes[..] {
            [] if self.matrix.is_some() => Vec::new(),
            [] if self.full => {
                // The demos keep their own textures, since not all can show a flat one.
                let demos = Demo::ALL.iter().filter(|_| self.textures.is_empty());
                let flat = FlatView::ALL.iter().map(|view| view.name());
                flat.chain(demos.map(|demo| demo.name())).collect()
            }
            [] => vec![FlatView::Ground.name()],
            given => given.iter().map(String::as_str).collect(),
        };
        let flat = |view: (&'a str, DMat3)| {
            let job = |texture: &'a Named| -> Result<Job<'a>> {
                Flat::check_shape(&texture.0, &texture.1)?;
                Ok(Box::new(move || {
                    Ok(Box::new(Flat::new(engine, texture, view, size, &self.sampler)?))
                }))
            };
            textures.iter().map(job).collect::<Result<Vec<_>>>()
        };
        let mut jobs = self.matrix().map_or(Ok(Vec::new()), |matrix| flat(("matrix", matrix)))?;
        let mut any_staged = false;
        for name in scenes {
            match name.parse::<FlatView>() {
                Ok(view) => jobs.extend(flat((view.name(), view.matrix(size)))?),
                Err(_) => {
                    jobs.extend(self.staged_jobs(engine, name, size)?);
                    any_staged = true;
                }
            }
        }
        for flag in self.scene_flags().iter().filter(|_| !any_staged) {
            log::warn!("{flag} does not apply to a flat view; add a scene such as --scene plane");
        }
        Ok(jobs)
    }

    fn staged_jobs<'a>(
        &self,
        engine: &'a Engine,
        name: &str,
        size: [u32; 2],
    ) -> Result<Vec<Job<'a>>> {
        let own = self.textures.is_empty().then(|| (OWN_TEXTURE, self.scene_options.clone()));
        let given = self.textures.iter().map(|(name, texture)| {
            (name.as_str(), self.scene_options.clone().texture(texture.clone()))
        });
        let job = |(texture, options): (&str, _)| -> Result<Job<'a>> {
            let scene = Scene::open(name, &options).map_err(|error| match error {
                Error::Invalid(unknown) if unknown.starts_with("unknown") => {
                    let views: Vec<_> = FlatView::ALL.iter().map(|view| view.name()).collect();
                    Error::Invalid(format!(
                        "{unknown}, or from the flat views {}",
                        views.join(", ")
                    ))
                }
                other => other,
            })?;
            let case = Case { scene: scene.name().into(), texture: texture.into(), size };
            let (render, whole) = (self.render.clone(), self.whole_frame);
            Ok(Box::new(move || Ok(Box::new(Staged::new(engine, scene, case, render, whole)?))))
        };
        own.into_iter().chain(given).map(job).collect()
    }

    /// A filter that was asked for by name must run somewhere. Other gaps get one warning.
    fn settle_refusals(
        &self,
        refusals: Vec<(Filter, Error)>,
        run: &mut Measurements,
    ) -> Result<()> {
        let mut names: Vec<String> = Vec::new();
        let first_reason = refusals.first().map(|(_, why)| why.to_string());
        for (filter, why) in refusals {
            let ran = run.results.iter().any(|row| row.subject.name() == filter.name());
            if run.results.is_empty() || (!ran && self.filters.contains(&filter)) {
                return Err(why);
            }
            if !names.iter().any(|name| name == filter.name()) {
                names.push(filter.name().into());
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
}
