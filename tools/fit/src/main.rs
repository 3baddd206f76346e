//! Fits the constants of `ewa` and `ewa-fast` to the ground truth, and those of `ewa-crisp` for
//! sharpness and shimmer. It rewrites them in the file that the shaders and the CPU reference both
//! read. `docs/filters.md` gives the method.

mod cases;
mod clarity;
mod crisp;
mod drawing;
mod filters;
mod score;
mod search;
mod textures;
mod tile;

/// The library's own CPU reference of the filters.
#[path = "../../../src/reference/filters/ewa"]
mod ewa {
    pub mod constants;
    pub mod crisp;
    pub mod fast;
    pub mod footprint;
    pub mod full;
}

use std::collections::HashMap;
use std::error::Error;

use cases::Case;
use ewa::constants::{CrispConstants, FastConstants, FullConstants, parse_line};
use fastrand::Rng;
use filters::Fitted;
use score::{Score, ripple};
use textures::{Chain, MIP_KERNELS, SIDE};

const USAGE: &str = "usage: texfilter-fit CONSTANTS.glsl \
                     (ewa|ewa-fast|ewa-crisp box|tent [GENERATIONS] | draw|draw-crisp OUT.svg)";
const CASE_COUNT: usize = 1000;
/// How much the pooled PSNR counts, beside the typical one.
const POOLED_SHARE: f64 = 0.5;
/// In texels, and what each texel more costs.
const MOST_RIPPLE: f32 = 0.035;
const DB_PER_RIPPLE: f64 = 300.0;

/// Each constant by its name, for one kind of mips.
type Values = HashMap<String, f32>;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, job, rest @ ..] = &arguments[..] else { return Err(USAGE.into()) };
    let text =
        std::fs::read_to_string(path).map_err(|error| format!("cannot read {path}: {error}"))?;
    let values = |mips: usize| -> Result<Values, String> {
        let values: Values = text
            .lines()
            .filter_map(parse_line)
            .map(|(name, pair)| (name.into(), pair[mips]))
            .collect();
        let ranges = match job.as_str() {
            "ewa-crisp" | "draw-crisp" => [crisp::RANGES, crisp::RANGES_WITHOUT_MIPS].concat(),
            _ => [FastConstants::RANGES, FullConstants::RANGES].concat(),
        };
        let mut names = ranges.iter().map(|range| range.0);
        match names.find(|name| !values.contains_key(*name)) {
            Some(name) => Err(format!("{path} lacks the constant {name}")),
            None => Ok(values),
        }
    };
    if let ("draw" | "draw-crisp", [picture]) = (job.as_str(), rest) {
        let values = values(0)?;
        let value = |name: &str| values[name];
        let svg = match job.as_str() {
            "draw" => drawing::gaussians(&FastConstants::new(value), &FullConstants::new(value)),
            _ => drawing::crisp(&CrispConstants::new(value)),
        };
        return Ok(std::fs::write(picture, svg)?);
    }

    let mips = ["box", "tent"]
        .iter()
        .position(|name| rest.first().is_some_and(|given| given == name))
        .ok_or(USAGE)?;
    let generations = rest.get(1).map_or(Ok(80), |count| count.parse()).map_err(|_| USAGE)?;
    let fitted = match job.as_str() {
        "ewa" => fit::<FullConstants>(&values(mips)?, mips, generations),
        "ewa-fast" => fit::<FastConstants>(&values(mips)?, mips, generations),
        "ewa-crisp" => fit_crisp(&values(mips)?, mips, generations),
        _ => return Err(USAGE.into()),
    };
    let rewritten = |line: &str| match parse_line(line) {
        Some((name, _)) if line.starts_with("const float") && fitted.contains_key(name) => {
            format!("const float {name} = {:.3};\n", fitted[name])
        }
        Some((name, mut pair)) if fitted.contains_key(name) => {
            pair[mips] = fitted[name];
            format!("const vec2 {name} = vec2({:.3}, {:.3});\n", pair[0], pair[1])
        }
        _ => format!("{line}\n"),
    };
    Ok(std::fs::write(path, text.lines().map(rewritten).collect::<String>())?)
}

/// Textures and footprints, all made from one seed.
struct Spread {
    chain: Chain,
    without_mips: Chain,
    cases: Vec<Case>,
}

impl Spread {
    fn new(seed: u64, mips: usize) -> Self {
        let kernel = MIP_KERNELS[mips];
        let chain = Chain::new(seed, kernel, SIDE.ilog2() as usize + 1);
        let random = &mut Rng::with_seed(seed);
        let cases = (0..CASE_COUNT).map(|_| Case::random(random, &chain)).collect();
        Self { chain, without_mips: Chain::new(seed, kernel, 1), cases }
    }

    fn merit<F: Fitted>(&self, filter: &F, mips: usize) -> f64 {
        let merit = |chain, cases| {
            let Score { typical_db, pooled_db, taps } = Score::new(chain, cases, filter);
            let cost = F::DB_PER_DOUBLING[mips] * (F::SETUP_TAPS + taps).log2();
            typical_db + POOLED_SHARE * (pooled_db - typical_db) - cost
        };
        let with_mips = merit(&self.chain, &self.cases)
            - DB_PER_RIPPLE * f64::from(ripple(filter) - MOST_RIPPLE).max(0.0);
        // A texture with no mips takes the constants of box mips, which are the default.
        if mips > 0 || F::WITHOUT_MIPS == 0.0 {
            return with_mips;
        }
        with_mips + F::WITHOUT_MIPS * merit(&self.without_mips, &self.cases[..CASE_COUNT / 4])
    }
}

/// The values within `ranges` that have the least `loss`.
fn least(
    ranges: &[(&str, f32, f32)],
    start: &Values,
    generations: usize,
    loss: impl Fn(&Values) -> f64,
) -> Values {
    let values = |point: &[f64]| -> Values {
        let moved = ranges.iter().zip(point).map(|(&(name, low, high), &steps)| {
            (name.into(), (start[name] + steps as f32 * (high - low) / 30.0).clamp(low, high))
        });
        moved.collect()
    };
    values(&search::minimise(ranges.len(), generations, |point| loss(&values(point))))
}

fn fit<F: Fitted>(start: &Values, mips: usize, generations: usize) -> Values {
    let filter = |values: &Values| F::with_constants(|name| values[name]);
    let (fitted_on, held_out) = (Spread::new(1, mips), Spread::new(2, mips));
    let loss = |values: &Values| -fitted_on.merit(&filter(values), mips);
    let fitted = least(F::RANGES, start, generations, loss);

    for (when, values) in [("before", start), ("after", &fitted)] {
        let score = Score::new(&held_out.chain, &held_out.cases, &filter(values));
        println!("{} {when}, on other textures and footprints: {score}", F::NAME);
    }
    fitted
}

/// The constants for a full chain come first. Box mips then give the ones for a texture with none.
fn fit_crisp(start: &Values, mips: usize, generations: usize) -> Values {
    let filter = |values: &Values| CrispConstants::new(|name| values[name]);
    let stages = [(crisp::RANGES, Some(mips)), (crisp::RANGES_WITHOUT_MIPS, None)];
    let mut values = start.clone();
    for (ranges, mips) in stages.into_iter().take(if mips == 0 { 2 } else { 1 }) {
        let (fitted_on, held_out) = (crisp::Views::new(1, mips), crisp::Views::new(2, mips));
        let with = |fitted: &Values| values.clone().into_iter().chain(fitted.clone()).collect();
        let loss = |fitted: &Values| fitted_on.loss(&filter(&with(fitted)));
        let fitted = with(&least(ranges, &values, generations, loss));
        let chain = if mips.is_some() { "with" } else { "with no" };
        for (when, values) in [("before", &values), ("after", &fitted)] {
            let summary = held_out.summary(&filter(values));
            println!("ewa-crisp {chain} mips {when}, on other textures and footprints: {summary}");
        }
        values = fitted;
    }
    values
}
