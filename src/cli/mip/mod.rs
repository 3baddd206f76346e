//! `texfilter mip`.

mod args;
mod batch;
mod batch_plan;
mod converter;
mod inputs;
mod model;
mod progress;

pub(super) use args::Args;

use std::path::Path;

use super::context::Context;
use super::wildcards;
use crate::error::{Error, Result};
use crate::io;
use converter::Converter;
use progress::BakeProgress;

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    if model::is_asked_for(&args) {
        return model::run(&args, context);
    }
    if !args.assets.is_empty() {
        return Err(Error::Invalid("--assets applies only to a model; drop it".into()));
    }
    let mut args = args.with_implied_kind();
    if args.output.is_some() {
        args.inputs = wildcards::expand_all(&args.inputs)?;
    }
    args.options().check()?;
    match (&args.output, &args.out_dir) {
        (Some(output), _) => run_one(&args, output, context),
        (None, folder) => batch::run(&args, folder.as_deref().unwrap_or(Path::new(".")), context),
    }
}

fn run_one(args: &Args, output: &Path, context: &Context) -> Result<()> {
    if !args.save.options().container(output)?.holds_textures() && !io::is_level_pattern(output) {
        return Err(Error::Invalid(format!(
            "{} cannot hold a mip chain; write .ktx2 or .dds, or put {{level}} in the name",
            output.display()
        )));
    }
    io::check_writable(&io::level_path(output, 0, 0))?;
    // The device opens, and makes its image, while the files are decoded.
    let load = || inputs::load(&args.inputs, args, output);
    let start = || Converter::new(args, context).map(|it| (it.reserve_image(output), it));
    let (texture, started) = rayon::join(load, start);
    let (texture, (reserved, converter)) = (texture?, started?);
    let chain = converter.make_chain(texture, reserved, output)?;
    let progress = BakeProgress::new(1, context);
    let written = progress.follow(0, &chain.texture, || converter.write(&chain, output))?;
    context.print(&crate::text::escaped(&written.line), written.object)
}
