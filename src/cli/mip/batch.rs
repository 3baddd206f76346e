//! `mip --out-dir`: many files through one device.

use std::path::Path;
use std::sync::mpsc::sync_channel;

use serde_json::json;

use super::args::Args;
use super::batch_plan::{BatchFile, plan};
use super::converter::{Chain, Converter, Written};
use super::inputs::{self, Arrangement};
use crate::cli::{Context, terminal};
use crate::engine::Progress;
use crate::error::{Error, Result};
use crate::io::{self, Container};

pub(super) fn run(args: &Args, folder: &Path, context: &Context) -> Result<()> {
    let extension = args.to.unwrap_or(Container::Ktx2);
    if !extension.holds_textures() {
        return Err(Error::Invalid(format!("--to {extension} holds no mips; choose ktx2 or dds")));
    }
    if args.layout == Some(Arrangement::Levels) {
        return Err(Error::Invalid("--layout levels makes one file; use -o, not --out-dir".into()));
    }
    let sample = folder.join("texture").with_extension(extension.name());
    args.save.options().container(&sample)?;
    let jobs = plan(&args.inputs, folder, extension)?;
    let converter = Converter::new(args, context)?;
    std::fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, error))?;
    io::check_writable(&folder.join(".texfilter")).map_err(|error| match error {
        Error::Io { source, .. } => Error::io("write in", folder, source),
        other => other,
    })?;

    let (mut converted, mut failed) = (Vec::new(), Vec::new());
    let show_progress = |done: usize| {
        if !context.flags.quiet {
            let (done, total) = (done as u64, jobs.len() as u64);
            terminal::show_progress(&Progress { task: "converting", done, total });
        }
    };
    show_progress(0);
    convert(args, &jobs, &converter, |job, outcome| {
        let input = job.input.to_string_lossy();
        match outcome {
            Ok(Written { mut object, .. }) => {
                object["input"] = json!(input);
                converted.push(object);
            }
            Err(error) => {
                let reason = error.to_string();
                let prefix =
                    if reason.contains(&*input) { String::new() } else { format!("{input}: ") };
                terminal::say(&format!("error: {prefix}{reason}"));
                failed.push(json!({ "input": input, "error": reason }));
            }
        }
        show_progress(converted.len() + failed.len());
    });
    let (done, failures, total) = (converted.len(), failed.len(), jobs.len());
    let summary = format!(
        "converted {done} of {total} file(s) into {}{}",
        folder.display(),
        converter.place()
    );
    let text = if failures == 0 { &summary } else { "" };
    context.print(text, json!({ "converted": converted, "failed": failed }))?;
    if failures == 0 {
        Ok(())
    } else {
        Err(Error::Unsupported(format!("{summary}; {failures} failed")))
    }
}

/// Decodes, filters and writes side by side. Each stage holds one texture, which bounds memory.
fn convert(
    args: &Args,
    jobs: &[BatchFile],
    converter: &Converter,
    mut report: impl FnMut(&BatchFile, Result<Written>),
) {
    let load = |job: &BatchFile| match &job.refusal {
        Some(reason) => Err(Error::file(&job.input, reason)),
        None => inputs::load(std::slice::from_ref(&job.input), args, &job.output),
    };
    let write = |job: &BatchFile, chain: Chain| {
        let folder = job.output.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, error))?;
        converter.write(&chain, &job.output)
    };
    let (send_loaded, loaded) = sync_channel(0);
    let (send_filtered, filtered) = sync_channel(0);
    std::thread::scope(|scope| {
        scope.spawn(move || jobs.iter().all(|job| send_loaded.send(load(job)).is_ok()));
        scope.spawn(move || {
            jobs.iter().zip(loaded).all(|(job, texture)| {
                let chain =
                    texture.and_then(|texture| converter.make_chain(texture, None, &job.output));
                send_filtered.send(chain).is_ok()
            })
        });
        for (job, chain) in jobs.iter().zip(filtered) {
            report(job, chain.and_then(|chain| write(job, chain)));
        }
    });
}
