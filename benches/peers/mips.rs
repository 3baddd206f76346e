//! A PNG to a mipmapped file, by maketx, nvcompress and us.

use std::time::Instant;

use glam::Vec4;
use texfilter::{Depth, Layout, Texture, io, pattern};

use crate::photograph;
use crate::runner::{AnyResult, Runner, begin_table, median};

const SCORED_LEVEL: u32 = 3;
const ROUNDS: usize = 5;

pub fn run(runner: &Runner) -> AnyResult<()> {
    let about = "The whole process for a 4096x4096 PNG, each tool with its defaults. Level 3 is scored \
                 against the exact mean in linear light; maketx averages the sRGB codes, and compresses. \
                 Decoding is `io::load` of the same PNG, with no process to start and nothing written.";
    let bricks = pattern::builtin("bricks:4096")?;
    io::save(&bricks, runner.path("in.png"))?;
    compare(runner, bricks, "Mip chains against maketx and nvcompress", about)?;

    let photo = photograph::tiled(4096)?;
    io::save(&photo, runner.path("ours.png"))?;
    // Our own PNGs are quicker to decode than most.
    runner.run("convert ours.png in.png")?;
    let about = "The same for a 4096x4096 photograph, in a PNG that ImageMagick wrote.";
    compare(runner, photo, "Mip chains of a photograph", about)
}

/// `in.png` holds the texture.
fn compare(runner: &Runner, texture: Texture, title: &str, about: &str) -> AnyResult<()> {
    let truth = exact_level(texture)?;
    let lines = [
        "maketx in.png -o out.tx",
        "nvcompress -nocuda -rgb in.png out.dds",
        "texfilter mip in.png -o out.ktx2",
    ];
    let costs = runner.time_in_turn(ROUNDS, lines)?;
    let decoding_ms = decoding_ms(runner)?;
    let extractions = [
        format!("oiiotool out.tx --selectmip {SCORED_LEVEL} -o level.png"),
        format!("texfilter extract out.dds --level {SCORED_LEVEL} -o level.png"),
        format!("texfilter extract out.ktx2 --level {SCORED_LEVEL} -o level.png"),
    ];
    begin_table(
        title,
        about,
        &[
            "Command",
            "ms",
            "Speed over the quicker peer",
            "Time over decoding",
            "Peak MB",
            "PSNR, dB",
        ],
    );
    for ((line, cost), extraction) in lines.iter().zip(costs).zip(extractions) {
        runner.run(&extraction)?;
        let (speed, psnr) =
            (costs[0].ms.min(costs[1].ms) / cost.ms, runner.score("level.png", &truth)?.psnr_db);
        let (ms, over_decoding) = (cost.ms, cost.ms / decoding_ms);
        println!(
            "| `{line}` | {ms:.0} | {speed:.1}x | {over_decoding:.2}x | {:.0} | {psnr:.1} |",
            cost.megabytes
        );
    }
    println!("| Decoding alone | {decoding_ms:.0} | | 1.00x | | |");
    Ok(())
}

fn decoding_ms(runner: &Runner) -> AnyResult<f64> {
    let once = |_| {
        let start = Instant::now();
        io::load(runner.path("in.png")).map(|_texture| start.elapsed().as_secs_f64() * 1e3)
    };
    Ok(median((0..ROUNDS).map(once).collect::<Result<Vec<_>, _>>()?.into_iter()))
}

fn exact_level(texture: Texture) -> AnyResult<Texture> {
    let (linear, span) = (texture.widened(Depth::F32)?, 1 << SCORED_LEVEL);
    let mean = |[x, y, _]: [u32; 3]| {
        let texel = |at| linear.texel(0, [x * span + at % span, y * span + at / span, 0]);
        ((0..span * span).filter_map(texel).map(Vec4::from).sum::<Vec4>() / (span * span) as f32)
            .into()
    };
    Ok(Texture::from_fn(
        Layout::d2(linear.width() / span, linear.height() / span)?,
        Depth::F32,
        mean,
    )?)
}
