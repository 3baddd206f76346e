//! `texfilter bench`.

use std::path::PathBuf;

use super::Context;
use super::flags::{FilterFlags, TextureFlags};
use super::render::SceneFlags;
use super::values::{self, named};
use super::wildcards::one_input;
use crate::bench::candidates::RowChoice;
use crate::bench::{Bench, PixelFilter, ShaderStage, SweepOver};
use crate::error::{Error, Result};
use crate::filter::{Filter, Wrap};
use crate::mapping::Mapping;
use crate::originals::identity;
use crate::probe;
use crate::report::{Comparison, Report};

/// Time filters, score their sharpness and shimmer, and say which to pick
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    texfilter bench -o report.html\n  \
    texfilter bench --texture road.png --scene panel --filter ewa-crisp\n  \
    texfilter bench --budget-ms 0.3 --details\n  \
    texfilter bench --rates -o rates.html\n  \
    texfilter bench --baseline old.json")]
pub(super) struct Args {
    /// A file or builtin:NAME; repeat for several [default: bricks and text]
    #[arg(long, value_name = "TEXTURE")]
    texture: Vec<PathBuf>,
    /// panel, ground, shrink, shear, magnify, or any scene of `render`; repeat for several
    /// [default: panel, ground, shrink and shear]
    #[arg(long, value_name = "NAME|FILE")]
    scene: Vec<String>,
    /// A scene given as a matrix from output to source: nine numbers by rows, or six
    #[arg(long, value_name = "M", allow_hyphen_values = true, value_parser = values::matrix)]
    inverse_matrix: Option<[f64; 9]>,
    /// A filter's name, a .glsl file, none (the pass with no fetch) or hw-aniso-tuned (at its best
    /// LOD bias); repeat for several [default: those two and nine filters]
    #[arg(long, value_name = "NAME", value_parser = str::parse::<RowChoice>)]
    filter: Vec<RowChoice>,
    /// The time that the pick may add to the sampler's, over a full 1920x1080 pass [default: 1]
    #[arg(long, value_name = "MS", allow_hyphen_values = true, conflicts_with = "no_quality")]
    budget_ms: Option<f64>,
    /// Where the filters run; in a fragment shader the sampler is called with texture()
    /// [default: fragment for flat views on a GPU that draws at full speed, else compute]
    #[arg(long, value_parser = named(ShaderStage::ALL))]
    stage: Option<ShaderStage>,
    /// The size that is timed [default: 1280x720, or less on a slow or a software device]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<[u32; 2]>,
    /// The size that is scored [default: --size, shrunk to at most the area of 288x216]
    #[arg(long, value_name = "WxH", value_parser = values::size, conflicts_with = "no_quality")]
    score_size: Option<[u32; 2]>,
    /// Print every table, and not only the summary
    #[arg(long)]
    details: bool,
    /// Write a report: .html, .json, .csv or .md; repeat for several
    #[arg(long, short, value_name = "REPORT")]
    output: Vec<PathBuf>,
    /// Only time
    #[arg(long)]
    no_quality: bool,
    /// The pixel filter of the ground truth; sigma follows it unless given [default: gaussian]
    #[arg(long, value_parser = named(PixelFilter::ALL), conflicts_with = "no_quality")]
    truth: Option<PixelFilter>,
    /// Add a sweep; repeat for several
    #[arg(long, value_parser = named(SweepOver::ALL))]
    sweep: Vec<SweepOver>,
    /// Run every filter, scene and sweep, or every mip kernel, with more samples
    #[arg(long)]
    full: bool,
    /// Take exactly this many samples of each pass [default: until the median is within 2%]
    #[arg(long, value_name = "N")]
    repeats: Option<u32>,
    /// Time mip generation instead; --size is then the texture's
    #[arg(long, conflicts_with_all = ["scene", "inverse_matrix", "filter", "truth", "sweep"])]
    #[arg(conflicts_with_all = ["stage", "score_size", "budget_ms"])]
    mips: bool,
    /// Measure the texture units instead: lookups a second by format, filter, call and working set
    #[arg(long, conflicts_with_all = ["mips", "texture", "scene", "inverse_matrix", "filter", "sweep"])]
    #[arg(conflicts_with_all = ["size", "score_size", "truth", "budget_ms", "whole_frame", "time"])]
    #[arg(conflicts_with_all = ["SceneFlags", "TextureFlags", "FilterFlags"])]
    rates: bool,
    /// Compare with an earlier JSON report; a regression, or noise that may hide one, gives status 3
    #[arg(long, value_name = "OLD.json", value_parser = one_input())]
    baseline: Option<PathBuf>,
    /// How much slower than the baseline a pass may be
    #[arg(long, value_name = "PERCENT", default_value = "10", requires = "baseline")]
    tolerance: u16,
    /// Time a scene's whole frame, rasterising included
    #[arg(long)]
    whole_frame: bool,
    /// The place on a scene's camera path, from 0 to 1
    #[arg(long, value_name = "T", default_value = "0", allow_hyphen_values = true)]
    time: f32,
    #[command(flatten)]
    scene_flags: SceneFlags,
    #[command(flatten)]
    texture_flags: TextureFlags,
    #[command(flatten)]
    filter_flags: FilterFlags,
}

pub(super) fn run(mut args: Args, context: &Context) -> Result<()> {
    args.texture = super::wildcards::expand_all(&args.texture)?;
    let scenes = super::wildcards::expand_all(&args.scene)?;
    args.scene = scenes.iter().map(|scene| scene.to_string_lossy().into()).collect();
    args.output.iter().try_for_each(Report::check_path)?;
    let baseline = args.baseline.as_ref().map(Report::load).transpose()?;
    let mut bench = plan(&args, context)?;
    if let Some(old) = baseline.as_ref().filter(|_| !args.mips) {
        bench = bench.like(old.measurements());
    }
    let engine = context.engine()?;
    let measured = match (args.mips, args.rates) {
        (true, _) => bench.run_mips(&engine)?,
        (_, true) => bench.run_rates(&engine)?,
        _ => bench.run(&engine)?,
    };
    let mut report = Report::new(&engine, measured).with_command(command_line());
    if !(args.mips || args.rates || args.no_quality) {
        report = report.with_probe(probe::run(&engine)?);
    }

    // The figures are shown and saved even if one file, or the comparison, then fails.
    let tolerance = f64::from(args.tolerance) / 100.0;
    let comparison = baseline.map(|old| report.compare(&old, tolerance)).transpose();
    let detailed = args.details || !args.sweep.is_empty();
    let mut text = if detailed { format!("{report:#}") } else { report.to_string() };
    let mut json = serde_json::json!(report);
    if let Ok(Some(comparison)) = &comparison {
        text += &format!("\n{comparison}");
        json["regressions"] = comparison.regressions().into();
        json["inconclusive"] = comparison.inconclusive().into();
    }
    let outcome = comparison.and_then(|found| found.as_ref().map_or(Ok(()), require_no_worse));
    // Saving a failed run over its baseline would make the next run pass.
    let kept = args.baseline.as_deref().filter(|_| outcome.is_err()).map(identity);
    let save = |path: &PathBuf| {
        if kept == Some(identity(path)) {
            log::warn!(
                "{} is the baseline, and stays; name another file for this run",
                path.display()
            );
            return Ok(());
        }
        report.save(path)
    };
    let saved: Vec<_> = args.output.iter().map(save).collect();
    context.print(&text, json)?;
    saved.into_iter().collect::<Result<()>>()?;
    outcome
}

fn require_no_worse(comparison: &Comparison) -> Result<()> {
    match (comparison.regressions(), comparison.inconclusive()) {
        (all @ [first, ..], _) => Err(Error::CheckFailed(format!(
            "{} result(s) are worse than the baseline, such as {first}",
            all.len()
        ))),
        (_, all @ [first, ..]) => Err(Error::CheckFailed(format!(
            "{} result(s) are inconclusive, since noise may hide a regression, such as {first}; \
             take more --repeats of both runs on a quiet machine, or raise --tolerance",
            all.len()
        ))),
        _ => Ok(()),
    }
}

/// This process's command, quoted so that a POSIX shell would run it again.
fn command_line() -> String {
    let quoted = |word: std::ffi::OsString| {
        let word = word.to_string_lossy();
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_=+.,:/@%".contains(letter);
        match !word.is_empty() && word.chars().all(is_plain) {
            true => format!(" {word}"),
            false => format!(" '{}'", word.replace('\'', r"'\''")),
        }
    };
    std::env::args_os().skip(1).map(quoted).fold("texfilter".into(), |line, word| line + &word)
}

fn plan(args: &Args, context: &Context) -> Result<Bench> {
    let flags = &args.texture_flags;
    if args.texture.is_empty() && flags.describes_texels() {
        log::warn!("--kind and --color-space apply only to a --texture; name one");
    }
    let open =
        |path: &PathBuf| Ok((path.to_string_lossy().into_owned(), flags.open(path, context)?));
    let textures = args.texture.iter().map(open).collect::<Result<Vec<_>>>()?;
    // The border is encoded like the first texture, or like the built-in ones.
    let like_built_in = crate::pattern::builtin("checker:1")?;
    let first = textures.first().map_or(&like_built_in, |(_, texture)| texture);
    let (wrap, border) =
        flags.edges(first, [if args.mips { Wrap::Clamp } else { Wrap::Repeat }; 3])?;
    let sampler = args.filter_flags.settings(Filter::Ewa).wrap_axes(wrap).border(border);

    let truth = (!args.no_quality).then(|| args.truth.unwrap_or_default());
    let mut render = args.scene_flags.render().time(args.time).border(border);
    render.wrap = flags.wrap;
    let mut bench = Bench::new().sampler(sampler).truth(truth);
    bench = args.budget_ms.into_iter().fold(bench, Bench::budget_ms);
    bench = bench.scene_settings(args.scene_flags.options(), render);
    bench = textures.into_iter().fold(bench, |bench, (name, texture)| bench.texture(name, texture));
    bench = args.scene.iter().fold(bench, Bench::scene);
    bench = args.filter.iter().cloned().fold(bench, Bench::choose);
    bench = args.sweep.iter().copied().fold(bench, Bench::sweep);
    if let Some(rows) = args.inverse_matrix {
        Mapping::inverse_matrix(rows)?;
        bench = bench.inverse_matrix(rows);
    }
    if let Some([width, height]) = args.size {
        bench = bench.size(width, height);
    }
    if let Some([width, height]) = args.score_size {
        bench = bench.score_size(width, height);
    }
    bench = args.stage.into_iter().fold(bench, Bench::stage);
    if let Some(repeats) = args.repeats {
        bench = bench.repeats(repeats);
    }
    if args.whole_frame {
        bench = bench.whole_frame();
    }
    Ok(if args.full { bench.full() } else { bench })
}
