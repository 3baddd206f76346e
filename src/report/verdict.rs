//! What to pick, and how sure that is.

use serde::Serialize;

use super::data::Report;
use super::estimate::Estimate;
use super::glsl_call::glsl_call;
use super::means::{FULL_PASS, FilterMeans};
use super::merit::{Look, VISIBLE_MERIT};
use super::table::significant;
use crate::bench::stats::MIN_SAMPLES;
use crate::filter::Filter;

#[derive(Serialize)]
pub(super) struct Recommendation<'a> {
    /// The first names the pick, or says why there is none and what to do next.
    pub paragraphs: Vec<Paragraph>,
    pub pick: Option<&'a str>,
    /// The two filters whose pictures best show what is at stake: the baseline, then another.
    pub pair: Option<[&'a str; 2]>,
}

#[derive(Serialize)]
pub(super) struct Paragraph {
    pub text: String,
    /// The GLSL for the filter that the text names.
    pub code: Option<String>,
}

impl Recommendation<'_> {
    fn none(reason: &str) -> Self {
        let paragraphs = vec![Paragraph { text: format!("No pick: {reason}"), code: None }];
        Self { paragraphs, pick: None, pair: None }
    }
}

/// A filter that has all that the verdict weighs.
#[derive(Clone, Copy)]
struct Choice<'a, 'b> {
    means: &'b FilterMeans<'a>,
    name: &'a str,
    look: Look,
    added_ms: Estimate,
}

impl<'a, 'b> Choice<'a, 'b> {
    fn new(means: &'b FilterMeans<'a>) -> Option<Self> {
        Some(Self {
            means,
            name: means.name,
            look: Look::of(&means.quality)?,
            added_ms: means.added_ms?,
        })
    }
}

/// The filters that ran in the baseline's shader stage, so that like is compared with like.
struct Contest<'a, 'b> {
    report: &'a Report,
    baseline: Choice<'a, 'b>,
    rivals: Vec<Choice<'a, 'b>>,
    budget_ms: f64,
}

impl Report {
    /// `None` for a run that scored no filter.
    pub(super) fn verdict(&self) -> Option<Recommendation<'_>> {
        let means = self.means();
        means.iter().find(|it| it.quality.psnr_db.is_some())?;
        let baseline = means.iter().find(|it| Some(it.name) == self.baseline_name());
        let Some(baseline) = baseline.and_then(Choice::new) else {
            return Some(Recommendation::none(match self.run.settings.budget_ms {
                None => "this report is from before sharpness was scored. Run the benchmark again.",
                Some(_) => {
                    "sharpness and shimmer need fine detail, room to move and no alpha test. \
                     Try the view panel, a busier texture or a larger size."
                }
            }));
        };
        let others = means.iter().filter(|it| it.name != baseline.name);
        let rivals: Vec<_> = others.filter_map(Choice::new).collect();
        if rivals.is_empty() {
            let advice = format!("only {} was scored. Name another filter too.", baseline.name);
            return Some(Recommendation::none(&advice));
        }
        Some(Contest { report: self, baseline, rivals, budget_ms: self.budget_ms() }.decide())
    }
}

impl<'a, 'b> Contest<'a, 'b> {
    fn decide(&self) -> Recommendation<'a> {
        let baseline = self.baseline;
        let best_within = |added_ms: fn(&Choice) -> f64| {
            self.best(|it| it.look.is_better_than(baseline.look) && added_ms(it) <= self.budget_ms)
        };
        let safe = best_within(|it| it.added_ms.high).unwrap_or(baseline);
        let hopeful = best_within(|it| it.added_ms.low).unwrap_or(baseline);
        let is_clear = hopeful.look.merit() < safe.look.merit() + VISIBLE_MERIT;
        let mut rows = self.rivals.iter().flat_map(|it| &it.means.rows);
        let has_few = rows.any(|row| row.gpu_ms.samples.len() < MIN_SAMPLES);

        let (mut paragraphs, leader) = if has_few {
            let text = format!(
                "No pick: under {MIN_SAMPLES} repeats cannot tell cost from noise, so take more. \
                 So far {} leads: {}",
                hopeful.name,
                self.case_for(hopeful)
            );
            (vec![self.paragraph(text, hopeful)], hopeful)
        } else if is_clear {
            (
                vec![self.paragraph(format!("Pick {}: {}", safe.name, self.case_for(safe)), safe)],
                safe,
            )
        } else {
            (self.undecided(safe, hopeful), hopeful)
        };
        if self.report.device.is_software() {
            paragraphs[0].text += " These times are a CPU's: measure on the GPU that you ship on.";
        }
        let others = self.alternatives(leader);
        paragraphs.extend(others.iter().map(|&(purpose, it)| self.offer(purpose, it, leader)));
        let mut named = [leader].into_iter().chain(others.iter().map(|other| other.1));
        let shown = named.find(|it| it.name != baseline.name).unwrap_or(self.rivals[0]);
        let pick = (is_clear && !has_few).then_some(leader.name);
        Recommendation { paragraphs, pick, pair: Some([baseline.name, shown.name]) }
    }

    /// The quickest of the rivals that pass `test` and are near the highest merit among those.
    fn best(&self, test: impl Fn(&Choice) -> bool) -> Option<Choice<'a, 'b>> {
        let passing = self.rivals.iter().copied().filter(|it| test(it) && !self.is_distorted(it));
        let top = passing.clone().map(|it| it.look.merit()).reduce(f64::max)?;
        let near = passing.filter(|it| it.look.merit() > top - VISIBLE_MERIT);
        near.min_by(|a, b| a.added_ms.value.total_cmp(&b.added_ms.value))
    }

    /// A sampler that ignores gradients blurs each tap of `supersample`, which hides the shimmer
    /// that it has on any other device.
    fn is_distorted(&self, choice: &Choice) -> bool {
        self.report.run.settings.sampler_is_ewa_loop && choice.name == Filter::Supersample.name()
    }

    fn fits(&self, choice: &Choice) -> bool {
        choice.added_ms.value <= self.budget_ms
    }

    /// A better picture past the budget, and the filters that trade one measure for the other.
    fn alternatives(&self, leader: Choice) -> Vec<(&'static str, Choice<'a, 'b>)> {
        let better = self.best(|it| {
            let beats_leader = it.look.merit() >= leader.look.merit() + VISIBLE_MERIT;
            beats_leader && it.look.is_better_than(self.baseline.look) && !self.fits(it)
        });
        let trade = |gains: &dyn Fn(Look, Look) -> bool| {
            let is_sound = |it: &Choice| {
                gains(it.look, leader.look)
                    && it.look.merit() > self.baseline.look.merit() - VISIBLE_MERIT
            };
            // Past the budget, it must gain over the better picture too.
            self.best(|it| is_sound(it) && self.fits(it)).or_else(|| {
                self.best(|it| is_sound(it) && better.is_none_or(|best| gains(it.look, best.look)))
            })
        };
        let less_shimmer = trade(&|own, other| other.shimmers_more_than(own));
        let sharper = trade(&Look::is_sharper_than)
            .filter(|it| less_shimmer.is_none_or(|other| other.name != it.name));
        let all = [
            ("a better picture", better),
            ("less shimmer", less_shimmer),
            ("more sharpness", sharper),
        ];
        all.into_iter().filter_map(|(purpose, choice)| Some((purpose, choice?))).collect()
    }

    fn undecided(&self, safe: Choice, hopeful: Choice) -> Vec<Paragraph> {
        let text = format!(
            "No pick between {0} and {1}: {1} adds {2} ms to a {FULL_PASS} pass, which may lie on \
             either side of the budget of {3} ms. Take more repeats, or move the budget with {4}.",
            safe.name,
            hopeful.name,
            hopeful.added_ms,
            self.budget_ms,
            self.budget_setting(),
        );
        let reason = match safe.name == self.baseline.name {
            true => format!("it scores {}, and adds no time.", safe.look),
            false => self.case_for(safe),
        };
        let careful = format!("To be sure of the budget, take {}: {reason}", safe.name);
        let opening = Paragraph { text, code: None };
        vec![opening, self.paragraph(careful, safe), self.offer("a better picture", hopeful, safe)]
    }

    /// Why a filter is the pick, from "it" or "no" to a full stop.
    fn case_for(&self, pick: Choice) -> String {
        let (baseline, budget_ms) = (self.baseline, self.budget_ms);
        if pick.name != baseline.name {
            let (look, cost) = (pick.look.beside(baseline.look, baseline.name), self.cost(pick));
            return format!("{look}. {cost}{}", self.bias_to_match(pick.look).unwrap_or_default());
        }
        let reason = match self.best(|it| it.look.is_better_than(baseline.look)) {
            Some(_) => format!("no filter that looks better fits the budget of {budget_ms} ms"),
            None => "no filter here looks better without being softer".into(),
        };
        format!("{reason}. It scores {}, and adds no time.", baseline.look)
    }

    fn offer(&self, purpose: &str, choice: Choice, over: Choice) -> Paragraph {
        let (look, cost) = (choice.look.beside(over.look, over.name), self.cost(choice));
        self.paragraph(format!("For {purpose}, take {}: {look}. {cost}", choice.name), choice)
    }

    fn cost(&self, choice: Choice) -> String {
        let (added_ms, budget_ms) = (choice.added_ms.value, self.budget_ms);
        let time = significant(added_ms.abs());
        if added_ms < 0.0 {
            format!("It takes {time} ms off a {FULL_PASS} pass.")
        } else if self.fits(&choice) {
            format!("It adds {time} ms to a {FULL_PASS} pass, within the budget of {budget_ms} ms.")
        } else {
            let setting = self.budget_setting();
            format!("It adds {time} ms to a {FULL_PASS} pass, so it needs a larger {setting}.")
        }
    }

    /// A report that a command made is read by someone who types flags.
    fn budget_setting(&self) -> &'static str {
        if self.report.command.is_some() { "--budget-ms" } else { "Bench::budget_ms" }
    }

    /// What it costs the sampler to shimmer as little as `look` does, as a further sentence.
    fn bias_to_match(&self, look: Look) -> Option<String> {
        let curve = self.baseline.means.bias_curve();
        let encloses = |[(_, a), (_, b)]: &&[(f64, Look); 2]| {
            a.shimmer > look.shimmer && look.shimmer >= b.shimmer
        };
        let [(bias, from), (next_bias, to)] = *curve.array_windows().find(encloses)?;
        let share = (look.shimmer / from.shimmer).ln() / (to.shimmer / from.shimmer).ln();
        let bias = bias + share * (next_bias - bias);
        let sharpness = from.sharpness + share * (to.sharpness - from.sharpness);
        self.baseline.look.shimmers_more_than(look).then(|| {
            format!(
                " To shimmer as little, {} needs a LOD bias of {bias:.1}, and its sharpness is then \
                 {sharpness:.0}%.",
                self.baseline.name
            )
        })
    }

    fn paragraph(&self, text: String, about: Choice) -> Paragraph {
        Paragraph { text, code: glsl_call(about.means, &self.report.run.settings.sampler) }
    }
}
