//! BC7 and BC6H, by Intel's ISPC encoder alone at each of its presets, and by us.

use std::time::Instant;

use ctt_intel_texture_compressor::{Surface, bc6h, bc7};
use rayon::prelude::*;
use texfilter::io::{self, Format};
use texfilter::{Depth, Texture, f16};

use crate::photograph;
use crate::runner::{AnyResult, Runner, begin_table, median};

const SIDE: u32 = 1024;
const ROUNDS: usize = 5;

type Encoder<'a> = (&'a str, Box<dyn Fn() -> Vec<u8> + 'a>);

pub fn run(_: &Runner) -> AnyResult<()> {
    let photo = photograph::tiled(SIDE)?;
    let light = photo.clone().widened(Depth::F16)?;
    begin_table(
        "Block compression against Intel's ISPC encoder",
        "Level 0 of a 1024x1024 photograph, in one process and on all cores. texfilter calls that \
         encoder, and then mends the blocks whose alpha moved. Its time is set against the quickest \
         preset that is as good. BC6H is scored on the sRGB curve.",
        &[
            "Format",
            "Encoder",
            "ms",
            "PSNR, dB",
            "Opaque texels that are not, %",
            "Time over that preset",
        ],
    );
    let presets = [
        ("ultra fast", bc7::opaque_ultra_fast_settings()),
        ("very fast", bc7::opaque_very_fast_settings()),
        ("fast", bc7::opaque_fast_settings()),
        ("basic", bc7::opaque_basic_settings()),
    ];
    let by_intel = presets.map(|(name, settings)| -> Encoder {
        let (photo, encode) =
            (&photo, move |rows: &Surface<4>| bc7::compress_blocks(&settings, rows));
        (name, Box::new(move || by_rows(photo, encode)))
    });
    compare(&photo, Format::Bc7, by_intel.into(), &photo, |block| {
        let mut texels = [[0; 4]; 16];
        bcdec_rs::bc7(block, texels.as_flattened_mut(), 16);
        texels.map(|texel| texel.map(f64::from))
    })?;

    let presets = [
        ("very fast", bc6h::very_fast_settings()),
        ("fast", bc6h::fast_settings()),
        ("basic", bc6h::basic_settings()),
        ("slow", bc6h::slow_settings()),
    ];
    let by_intel = presets.map(|(name, settings)| -> Encoder {
        let (light, encode) =
            (&light, move |rows: &Surface<8>| bc6h::compress_blocks(&settings, rows));
        (name, Box::new(move || by_rows(light, encode)))
    });
    compare(&light, Format::Bc6h, by_intel.into(), &photo, |block| {
        let mut texels = [[0; 3]; 16];
        bcdec_rs::bc6h_half(block, texels.as_flattened_mut(), 12, false);
        let code = |bits| match f16::from_bits(bits).to_f64() {
            dark @ ..0.003_130_8 => 255.0 * 12.92 * dark,
            light => 255.0 * (1.055 * light.powf(1.0 / 2.4) - 0.055),
        };
        texels.map(|[r, g, b]| [code(r), code(g), code(b), 255.0])
    })
}

fn by_rows<const BYTES: usize>(
    texture: &Texture,
    encode: impl Fn(&Surface<BYTES>) -> Vec<u8> + Sync,
) -> Vec<u8> {
    let stride = SIDE * BYTES as u32;
    let rows = texture.levels()[0].bytes().par_chunks(4 * stride as usize);
    rows.map(|rows| encode(&Surface::new(rows, SIDE, 4, stride))).collect::<Vec<_>>().concat()
}

/// Prints a row for each preset and for us. `decode` gives a block's sRGB codes, as `truth` has them.
fn compare<'a>(
    texture: &'a Texture,
    format: Format,
    mut encoders: Vec<Encoder<'a>>,
    truth: &Texture,
    decode: fn(&[u8]) -> [[f64; 4]; 16],
) -> AnyResult<()> {
    io::encode(texture, format)?;
    let ours =
        move || io::encode(texture, format).map_or(Vec::new(), |it| it.into_levels().remove(0));
    encoders.push(("texfilter", Box::new(ours)));
    let mut times = vec![Vec::new(); encoders.len()];
    for _ in 0..ROUNDS {
        for ((_, encode), times) in encoders.iter().zip(&mut times) {
            let start = Instant::now();
            std::hint::black_box(encode());
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    let mut rows: Vec<(f64, f64)> = Vec::new();
    for ((name, encode), times) in encoders.iter().zip(times) {
        let (ms, (psnr, drifted)) = (median(times.into_iter()), score(&encode(), truth, decode));
        let as_good = rows.iter().filter(|row| row.1 >= psnr).map(|row| row.0).reduce(f64::min);
        let ratio =
            as_good.filter(|_| *name == "texfilter").map(|theirs| format!("{:.2}x", ms / theirs));
        let ratio = ratio.unwrap_or_default();
        println!("| `{format}` | {name} | {ms:.0} | {psnr:.2} | {drifted:.0} | {ratio} |");
        rows.push((ms, psnr));
    }
    Ok(())
}

/// The PSNR of the colour, and the percentage of texels whose alpha is not 1.
fn score(blocks: &[u8], truth: &Texture, decode: fn(&[u8]) -> [[f64; 4]; 16]) -> (f64, f64) {
    let (side, codes) = (SIDE as usize, truth.levels()[0].bytes().as_chunks::<4>().0);
    let (mut squares, mut drifted) = (0.0, 0.0);
    for (index, block) in blocks.chunks(16).enumerate() {
        let corner = index / (side / 4) * 4 * side + index % (side / 4) * 4;
        for (at, texel) in decode(block).into_iter().enumerate() {
            let wanted = codes[corner + at / 4 * side + at % 4];
            squares += (0..3).map(|c| (texel[c] - f64::from(wanted[c])).powi(2)).sum::<f64>();
            drifted += f64::from(texel[3] != 255.0);
        }
    }
    let count = codes.len() as f64;
    (10.0 * (255.0 * 255.0 * 3.0 * count / squares).log10(), 100.0 * drifted / count)
}
