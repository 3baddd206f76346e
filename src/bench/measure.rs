//! Every candidate on one workload: timed side by side, then scored.

use super::candidates::{Candidate, Origin, RowChoice, ShaderStage};
use super::clarity::ClarityScorer;
use super::formats::names_of;
use super::results::{CasePictures, Measurements};
use super::row::{ResultRow, Subject};
use super::sampling::StopRule;
use super::scoring::{WorkloadScorer, parameters};
use super::stats::Ratio;
use super::timing::{NamedPass, time_rows, with_wall_ms};
use super::workload::{TimedPass, Workload};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::filter::Sampler;
use crate::metrics::Window;
use crate::reference::truth::PixelFilter;

/// The largest picture that the HTML page shows; of a larger one it shows a part.
const MAX_PICTURE_SIZE: [u32; 2] = [768, 512];
/// Once the page holds this many pixels, about 14 MB, further cases get no pictures.
const MAX_PAGE_PIXELS: usize = 7_500_000;

/// How each case of a run is measured.
#[derive(Clone, Copy)]
pub(super) struct Procedure<'a> {
    pub engine: &'a Engine,
    pub candidates: &'a [Candidate],
    /// `None` only times.
    pub truth: Option<PixelFilter>,
    pub stop: StopRule,
    /// Whether to add shimmer, the other truth, pictures and shader statistics. Sweeps do not.
    pub in_full: bool,
    /// The stage in which the sampler's curve over its LOD bias is drawn, where a workload has it.
    pub curve_stage: ShaderStage,
    /// Hears what fraction of the case is done.
    pub progress: &'a dyn Fn(f64),
}

/// A candidate that can run on the workload.
struct Prepared<'a> {
    candidate: &'a Candidate,
    sampler: Sampler,
    pass: Box<dyn TimedPass + 'a>,
    prepare_ms: f64,
}

/// A candidate that could not run on some workload, with the reason.
pub(super) type Refusal = (Candidate, Error);

impl<'a> Procedure<'a> {
    /// A candidate that cannot run here gets no row, and is added to `refusals`.
    pub fn measure(
        &self,
        workload: &'a dyn Workload,
        run: &mut Measurements,
        refusals: &mut Vec<Refusal>,
    ) -> Result<Vec<(Origin, ResultRow)>> {
        let mut prepared = self.prepare(workload, refusals)?;
        if prepared.iter().all(|it| it.candidate.origin == Origin::Reference) {
            return Ok(Vec::new());
        }
        let scorer = self.truth.map(|truth| WorkloadScorer::new(workload, truth)).transpose()?;
        // The bias changes the sampler's work, so it is found before the timing.
        for tuned in prepared.iter_mut().filter(|it| it.candidate.choice == RowChoice::TunedAniso) {
            let Some(scorer) = &scorer else { continue };
            tuned.sampler = scorer.best_sampler(tuned.candidate)?;
            tuned.pass = workload.pass(&tuned.sampler, tuned.candidate.stage)?;
        }
        (self.progress)(0.2);

        let mut rows = self.time(workload, &prepared, run)?;
        if let Some(scorer) = scorer {
            self.score(workload, &scorer, &prepared, &mut rows, run)?;
        }
        Ok(prepared.iter().map(|it| it.candidate.origin).zip(rows).collect())
    }

    fn prepare(
        &self,
        workload: &'a dyn Workload,
        refusals: &mut Vec<Refusal>,
    ) -> Result<Vec<Prepared<'a>>> {
        let mut prepared = Vec::new();
        for candidate in self.candidates.iter().filter(|it| workload.has_stage(it.stage)) {
            // Only a texture's shape excuses a filter that was asked for by name.
            let required = candidate.origin == Origin::Named && workload.suits(candidate.filter());
            let sampler = candidate.sampler_for(self.truth);
            match with_wall_ms(|| workload.pass(&sampler, candidate.stage)) {
                Ok((pass, prepare_ms)) => {
                    prepared.push(Prepared { candidate, sampler, pass, prepare_ms })
                }
                Err(why @ Error::Unsupported(_)) if !required => {
                    refusals.push((candidate.clone(), why))
                }
                Err(error) => return Err(error),
            }
        }
        Ok(prepared)
    }

    fn time(
        &self,
        workload: &dyn Workload,
        prepared: &[Prepared<'_>],
        run: &mut Measurements,
    ) -> Result<Vec<ResultRow>> {
        let passes = prepared.iter().map(|it| NamedPass {
            subject: Subject::Filter(it.candidate.name.clone()),
            pass: it.pass.as_ref(),
            prepare_ms: it.prepare_ms,
        });
        let find =
            |test: &dyn Fn(&Candidate) -> bool| prepared.iter().position(|it| test(it.candidate));
        let reference = find(&Candidate::is_chosen_sampler)
            .or(find(&|it| it.origin != Origin::Reference && it.choice != RowChoice::NoFetch))
            .unwrap_or(0);
        let passes: Vec<_> = passes.collect();
        let timed = time_rows(self.engine, workload.case(), &passes, reference, self.stop, run)?;

        let beside_empty = |index: usize| {
            let stage = prepared[index].candidate.stage;
            let empty = find(&|it| it.choice == RowChoice::NoFetch && it.stage == stage)?;
            (empty != index).then(|| [&timed[index].gpu_ms, &timed[empty].gpu_ms])
        };
        let mut rows = timed.clone();
        for (index, (row, it)) in rows.iter_mut().zip(prepared).enumerate() {
            let pairs = beside_empty(index).zip(beside_empty(reference));
            row.net_ratio =
                pairs.and_then(|(own, to)| Ratio::net(own, timed[reference].name(), to));
            row.stage = Some(it.candidate.stage);
            row.format = names_of(&workload.formats());
            row.parameters = parameters(it.candidate, &it.sampler)?;
            row.setup_ms.upload = Some(workload.upload_ms());
        }
        if self.in_full {
            rows.iter_mut().zip(prepared).try_for_each(|(row, it)| add_statistics(row, it, run))?;
        }
        Ok(rows)
    }

    fn score(
        &self,
        workload: &dyn Workload,
        scorer: &WorkloadScorer<'_>,
        prepared: &[Prepared<'_>],
        rows: &mut [ResultRow],
        run: &mut Measurements,
    ) -> Result<()> {
        let other = PixelFilter::ALL.iter().find(|&&it| self.in_full && Some(it) != self.truth);
        let other = other.map(|&truth| WorkloadScorer::new(workload, truth)).transpose()?;
        let shown = run.pictures.iter().flat_map(|case| &case.filters);
        let has_room = shown.map(|it| it.errors.len()).sum::<usize>() < MAX_PAGE_PIXELS;
        let truth = scorer.scorer.truth();
        let window = (self.in_full && has_room).then(|| Window::within(truth, MAX_PICTURE_SIZE));
        let clarity = ClarityScorer::new(workload, self.in_full)?;

        let mut filters = Vec::new();
        for (done, (row, it)) in rows.iter_mut().zip(prepared).enumerate() {
            (self.progress)(0.7 + 0.3 * done as f64 / prepared.len() as f64);
            if it.candidate.choice != RowChoice::NoFetch {
                filters.extend(scorer.score(row, (it.candidate, &it.sampler), &clarity, window)?);
                let second = other.as_ref().map(|other| other.score_as_other(it.candidate));
                row.other_truth = second.transpose()?;
            }
            if it.candidate.is_chosen_sampler() {
                let stage = Some(self.curve_stage).filter(|&stage| workload.has_stage(stage));
                row.bias_curve =
                    clarity.bias_curve(&it.sampler, stage.unwrap_or(it.candidate.stage))?;
            }
        }
        if let Some(window) = window.filter(|_| !filters.is_empty()) {
            let (case, truth) = (workload.case().clone(), window.crop(truth)?);
            run.pictures.push(CasePictures { case, truth, filters });
        }
        Ok(())
    }
}

/// Asking the driver compiles the shader again, so an answer serves every later case of the scene.
fn add_statistics(row: &mut ResultRow, prepared: &Prepared<'_>, run: &Measurements) -> Result<()> {
    let same_shader = |earlier: &&ResultRow| {
        (earlier.name(), earlier.scene(), earlier.parameters)
            == (row.name(), row.scene(), row.parameters)
    };
    (row.registers, row.instructions) = match run.rows().find(same_shader) {
        Some(earlier) => (earlier.registers, earlier.instructions),
        None => {
            let statistics = prepared.pass.statistics()?.unwrap_or_default();
            (statistics.registers(), statistics.instructions())
        }
    };
    Ok(())
}
