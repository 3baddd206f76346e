//! Computes texels a run at a time, so that the code which spreads them over the cores is compiled
//! once. Rayon on each caller's own closure would be a quarter of the crate's build.

use glam::Vec4;

/// Short, so that a small image of costly texels is still shared out, yet worth a dynamic call.
pub(super) const RUN_LENGTH: usize = 64;

/// Fills a slice with the texels from an index on.
pub(crate) type FillRun<'a> = dyn Fn(usize, &mut [Vec4]) + Sync + 'a;

/// The [`FillRun`] of a function that gives one texel.
pub(crate) fn by_runs(texel: impl Fn(usize) -> Vec4 + Sync) -> impl Fn(usize, &mut [Vec4]) + Sync {
    move |first, run| {
        for (offset, out) in run.iter_mut().enumerate() {
            *out = texel(first + offset);
        }
    }
}
