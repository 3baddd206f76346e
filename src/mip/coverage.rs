//! Keeps the share of texels that pass an alpha test, so that foliage does not thin with distance.

use std::ops::Range;

use rayon::prelude::*;

use crate::texture::{Depth, Texels, Texture};

/// Scales the alpha of each level from `first_new` on. Each layer or face keeps its own coverage.
pub(super) fn restore(chain: &mut Texture, first_new: u32, cutoff: f32) {
    let parts = (chain.layout().layers() * chain.layout().faces()) as usize;
    let Some((base, smaller)) = chain.levels_mut().split_first_mut() else { return };
    for part in 0..parts {
        let span = |level: &Texels| {
            let length = level.count() / parts;
            part * length..(part + 1) * length
        };
        let passing = span(base).into_par_iter().filter(|&at| base.get(at).w >= cutoff).count();
        let coverage = passing as f64 / span(base).len() as f64;
        for level in &mut smaller[first_new as usize - 1..] {
            rescale(level, span(level), coverage, cutoff);
        }
    }
}

fn rescale(level: &mut Texels, span: Range<usize>, coverage: f64, cutoff: f32) {
    let mut alphas: Vec<f32> = span.clone().map(|at| level.get(at).w).collect();
    alphas.par_sort_unstable_by(|a, b| b.total_cmp(a));
    let wanted = reachable_count(&alphas, coverage * alphas.len() as f64);
    let passing = alphas.partition_point(|&alpha| alpha >= cutoff);
    let (highest_failing, lowest_passing) = around(cutoff, level.depth());
    // The scale nearest 1 that moves the deciding texel across the cutoff.
    let scale = match wanted.cmp(&passing) {
        std::cmp::Ordering::Equal => return,
        std::cmp::Ordering::Greater => lowest_passing / alphas[wanted - 1],
        std::cmp::Ordering::Less => highest_failing / alphas[wanted],
    };
    for at in span {
        let texel = level.get(at);
        let scaled = (texel.w * scale).min(texel.w.max(1.0));
        // Rounding must not carry a texel to the wrong side.
        let passes = wanted > 0 && texel.w >= alphas[wanted - 1];
        let alpha = if passes { scaled.max(lowest_passing) } else { scaled.min(highest_failing) };
        level.set(at, texel.with_w(alpha));
    }
}

/// The number of passing texels nearest `ideal` that a scale can give: equal alphas pass or fail
/// together, and zero never passes. `alphas` fall.
fn reachable_count(alphas: &[f32], ideal: f64) -> usize {
    let deciding = alphas[(ideal as usize).min(alphas.len() - 1)];
    let fewer = alphas.partition_point(|&alpha| alpha > deciding.max(0.0));
    let more = alphas.partition_point(|&alpha| alpha >= deciding && alpha > 0.0);
    if ideal - (fewer as f64) < more as f64 - ideal { fewer } else { more }
}

/// Storable values just under and just over the cutoff, so that `>` and `>=` agree.
fn around(cutoff: f32, depth: Depth) -> (f32, f32) {
    let steps = match depth {
        Depth::U8 => 255.0,
        Depth::F16 => 2048.0,
        Depth::U16 | Depth::F32 => 65535.0,
    };
    (((cutoff * steps).ceil() - 1.0) / steps, ((cutoff * steps).floor() + 1.0) / steps)
}
