//! `mip --out-dir`: many files through one device.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::mpsc::{channel, sync_channel};

use serde_json::json;

use super::args::Args;
use super::batch_plan::{BatchFile, plan};
use super::converter::{Chain, Converter, Written};
use super::inputs::{self, Arrangement};
use super::progress::BakeProgress;
use crate::cli::{Context, terminal};
use crate::error::{Error, Result};
use crate::io::{self, Container};
use crate::texture::KindReason;

/// The most that other textures may hold while one is decoded: 4096x4096 texels of 8 bits.
const OVERLAPPED_BYTES: usize = 64 << 20;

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

    let (mut converted, mut failed, mut plain) = (Vec::new(), Vec::new(), 0);
    let (progress, mut printed) = (BakeProgress::new(jobs.len(), context), Ok(()));
    progress.show(0);
    convert(args, &jobs, &converter, &progress, |job, outcome| {
        let input = job.input.to_string_lossy();
        match outcome {
            Ok(Written { line, mut object, found }) => {
                match found.reason {
                    KindReason::Default => plain += 1,
                    KindReason::Given => {}
                    _ if printed.is_ok() => printed = context.print_line(&line),
                    _ => {}
                }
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
        progress.show(converted.len() + failed.len());
    });
    printed?;
    let (done, failures, total) = (converted.len(), failed.len(), jobs.len());
    let plain = if plain > 0 { format!(", {plain} as color by default") } else { String::new() };
    let (folder, place) = (folder.display(), converter.place());
    let summary = format!("converted {done} of {total} file(s) into {folder}{place}{plain}");
    let text = if failures == 0 { &crate::text::escaped(&summary) } else { "" };
    context.print(text, json!({ "converted": converted, "failed": failed }))?;
    if failures == 0 {
        Ok(())
    } else {
        Err(Error::Unsupported(format!("{summary}; {failures} failed")))
    }
}

/// Decodes, filters and writes side by side. Each stage holds one texture, and the next is
/// decoded early only while those are small, so that memory follows the largest.
fn convert(
    args: &Args,
    jobs: &[BatchFile],
    converter: &Converter,
    progress: &BakeProgress,
    mut report: impl FnMut(&BatchFile, Result<Written>),
) {
    let load = |job: &BatchFile| match &job.refusal {
        Some(reason) => Err(Error::file(&job.input, reason)),
        None => inputs::load(std::slice::from_ref(&job.input), args, &job.output),
    };
    let write = |done, job: &BatchFile, chain: Chain| {
        let folder = job.output.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, error))?;
        progress.follow(done, &chain.texture, || converter.write(&chain, &job.output))
    };
    let (send_loaded, loaded) = sync_channel(0);
    let (send_filtered, filtered) = sync_channel(0);
    std::thread::scope(|scope| {
        let (send_finished, finished) = channel();
        scope.spawn(move || {
            let mut held = VecDeque::new();
            jobs.iter().all(|job| {
                while held.iter().sum::<usize>() > OVERLAPPED_BYTES && finished.recv().is_ok() {
                    held.pop_front();
                }
                let texture = load(job);
                held.push_back(texture.as_ref().map_or(0, |it| it.levels()[0].bytes().len()));
                send_loaded.send(texture).is_ok()
            })
        });
        scope.spawn(move || {
            jobs.iter().zip(loaded).all(|(job, texture)| {
                let chain =
                    texture.and_then(|texture| converter.make_chain(texture, None, &job.output));
                send_filtered.send(chain).is_ok()
            })
        });
        for (done, (job, chain)) in jobs.iter().zip(filtered).enumerate() {
            let outcome = chain.and_then(|chain| write(done, job, chain));
            // The decoder may have read its last file, and gone.
            let _ = send_finished.send(());
            report(job, outcome);
        }
    });
}
