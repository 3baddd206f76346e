//! Picks a few texels that stand for all.

/// At most `most` indices below `count`, each once, spread with no pattern that a texture shares.
pub(crate) fn scattered(count: u64, most: u64) -> impl Iterator<Item = usize> {
    /// A prime past any texel count.
    const STRIDE: u64 = 2_654_435_761;
    (0..count.min(most)).map(move |turn| (turn * STRIDE % count) as usize)
}
