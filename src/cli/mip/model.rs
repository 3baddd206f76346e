//! `mip MODEL`: a glTF model again, with its textures baked.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::args::Args;
use crate::bake::{Bake, BakedImage, BakedModel};
use crate::cli::context::Context;
use crate::cli::terminal;
use crate::cli::wildcards;
use crate::engine::Progress;
use crate::error::{Error, Result};
use crate::scene::is_model;
use crate::text::escaped;

pub(super) fn is_asked_for(args: &Args) -> bool {
    args.inputs.iter().chain(&args.output).any(|path| is_model(path) && !path.is_dir())
}

pub(super) fn run(args: &Args, context: &Context) -> Result<()> {
    if let Some(flag) = args.flag_for_pictures_only() {
        return Err(Error::Invalid(format!(
            "{flag} does not apply to a model, whose materials say how each texture is baked; drop it"
        )));
    }
    let mut bake = args.assets.iter().fold(Bake::new(), Bake::assets);
    bake = args.kernel.into_iter().fold(bake, Bake::kernel);
    bake = args.max_size.into_iter().fold(bake, Bake::max_size);
    bake = args.save.format.into_iter().fold(bake, Bake::color_format);
    let progress = |progress: &Progress| {
        if !context.flags.quiet {
            terminal::show_progress(progress);
        }
    };
    let (mut lines, mut objects) = (Vec::new(), Vec::new());
    for (model, output) in jobs(args)? {
        let baked = bake.run_with_progress(&model, &output, &progress)?;
        lines.extend(describe(&baked, &output).iter().map(|line| escaped(line)));
        objects.push(as_json(&baked, &model, &output));
    }
    let object = match args.output {
        Some(_) => objects.remove(0),
        None => json!({ "converted": objects, "failed": [] }),
    };
    context.print(&lines.join("\n"), object)
}

/// Each model, with its output.
fn jobs(args: &Args) -> Result<Vec<(PathBuf, PathBuf)>> {
    let models = wildcards::expand_all(&args.inputs)?;
    let is_obj = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("obj"));
    if let Some(other) = models.iter().find(|path| !is_model(path) || is_obj(path)) {
        return Err(Error::Invalid(format!(
            "{} is no glTF or GLB model; export it as one, or convert pictures apart, to .ktx2 or .dds",
            other.display()
        )));
    }
    let output_of = |model: &Path| match (&args.output, &args.out_dir) {
        (None, Some(folder)) => {
            folder.join(model.file_name().unwrap_or_default()).with_extension("glb")
        }
        (output, _) => output.clone().unwrap_or_default(),
    };
    let mut outputs = HashSet::new();
    if let Some(shared) =
        models.iter().map(|it| output_of(it)).find(|it| !outputs.insert(it.clone()))
    {
        let shared = shared.display();
        return Err(Error::Invalid(format!("two models would become {shared}; bake each apart")));
    }
    if let Some(folder) = &args.out_dir {
        std::fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, error))?;
    }
    Ok(models.iter().map(|model| (model.clone(), output_of(model))).collect())
}

fn describe(baked: &BakedModel, output: &Path) -> Vec<String> {
    let size = |[width, height]: [u32; 2]| format!("{width}x{height}");
    let image = |image: &BakedImage| {
        let BakedImage { name, kind, format, .. } = image;
        let slots = image.slots.join(" and ");
        let mut line = format!("{name}: {kind}, as {slots}; {} {format}", size(image.size));
        if image.source_size != image.size {
            line += &format!(", from {}", size(image.source_size));
        }
        line.extend(image.alpha_cutoff.map(|it| format!("; coverage kept at alpha {it:.3}")));
        line.extend(image.roughness_from.as_ref().map(|it| format!("; roughness widened by {it}")));
        line
    };
    let kept = baked.kept.iter().map(|(index, why)| format!("texture {index} is kept: {why}"));
    let (output, count, megabytes) =
        (output.display(), baked.images.len(), baked.bytes as f64 / 1e6);
    let total = format!("{output}: {count} image(s) baked, {megabytes:.2} MB");
    baked.images.iter().map(image).chain(kept).chain([total]).collect()
}

fn as_json(baked: &BakedModel, model: &Path, output: &Path) -> Value {
    let image = |image: &BakedImage| {
        json!({
            "name": image.name,
            "slots": image.slots,
            "kind": image.kind.name(),
            "width": image.size[0],
            "height": image.size[1],
            "format": image.format.name(),
            "alpha_cutoff": image.alpha_cutoff,
            "roughness_from": image.roughness_from,
            "bytes": image.bytes,
        })
    };
    let kept = |(texture, reason): &_| json!({ "texture": texture, "reason": reason });
    json!({
        "input": model.to_string_lossy(),
        "output": output.to_string_lossy(),
        "bytes": baked.bytes,
        "images": Vec::from_iter(baked.images.iter().map(image)),
        "kept": Vec::from_iter(baked.kept.iter().map(kept)),
    })
}
