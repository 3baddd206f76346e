//! `texfilter view`.

use std::path::PathBuf;

use serde_json::json;

use super::context::Context;
use super::render::PictureFlags;
use super::wildcards::one_input;
use crate::error::{Error, Result};
use crate::filter::Filter;
use crate::scene::{Demo, is_model};
use crate::viewer::Viewer;

/// Compare two filters in a window: hw-aniso and ewa-crisp, unless --filter names others
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  texfilter view ui.png\n  texfilter view --scene tunnel --filter trilinear --filter ewa\n\n\
    The window's panel lists the keys."
)]
pub(super) struct Args {
    /// A picture or builtin:NAME, to show flat-on at 1:1; or a glTF, GLB or OBJ file
    #[arg(value_name = "FILE", conflicts_with = "scene", value_parser = one_input())]
    file: Option<PathBuf>,
    /// Where screenshots go [default: texfilter-001.png and on]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Close after this many frames; with -o, save the last
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
    #[command(flatten)]
    picture: PictureFlags,
}

fn show_flat(file: PathBuf, flags: &mut PictureFlags) -> Result<()> {
    let name = file.display();
    let mistake = match (&flags.texture, file.to_string_lossy().parse::<Demo>()) {
        (_, Ok(demo)) if !file.is_file() => format!("{demo} is a scene; give it as --scene {demo}"),
        (Some(_), _) => format!("{name} and --texture both name the picture; drop one"),
        (None, _) => {
            (flags.scene, flags.texture) = (Demo::Picture.name().into(), Some(file));
            return Ok(());
        }
    };
    Err(Error::Invalid(mistake))
}

pub(super) fn run(mut args: Args, context: &Context) -> Result<()> {
    match args.file {
        Some(model) if is_model(&model) => args.picture.scene = model,
        Some(file) => show_flat(file, &mut args.picture)?,
        None => {}
    }
    let (options, render) = args.picture.open(context)?;
    let [width, height] = args.picture.size.map_or(Viewer::SIZE, |size| size.of(Viewer::SIZE));
    let mut viewer =
        Viewer::new(&args.picture.scene).options(options).render(render.size(width, height));
    viewer = match &args.picture.methods(None)[..] {
        [] => viewer,
        [right] => viewer.right(right.clone()),
        [left, right] => viewer.left(left.clone()).right(right.clone()),
        more => {
            return Err(Error::Invalid(format!(
                "a window compares two filters, not {}; `texfilter render` makes a sheet of more",
                more.len()
            )));
        }
    };
    viewer = viewer.settings(args.picture.settings.settings(Filter::Ewa));
    viewer = args.frames.into_iter().fold(viewer, Viewer::frames);
    viewer = args.output.into_iter().fold(viewer, Viewer::screenshot);

    let summary = viewer.run(context.builder())?;
    let saved: Vec<_> = summary.screenshots.iter().map(|it| it.display().to_string()).collect();
    let sides = summary.sides.map(|(filter, gpu_ms)| json!({ "filter": filter, "gpu_ms": gpu_ms }));
    let text: String = saved.iter().map(|path| format!("saved {path}\n")).collect();
    context.print(&text, json!({ "frames": summary.frames, "sides": sides, "screenshots": saved }))
}
