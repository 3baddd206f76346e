//! Writes a block again, where an encoder's own broke the rules for alpha.

use std::sync::LazyLock;

use basisu::uastc::bise::unquant_astc_endpoint_val;
use basisu::uastc::unpack::unpack_to_block;

use super::alpha::AlphaUse;
use super::fit::{Fit, Grid, Mode, alpha_range, cheapest};
use super::{Block, eac};
use crate::texture::blocks::BlockFormat;

const TWO_BITS: &[u8] = &[0, 21, 43, 64];
const THREE_BITS: &[u8] = &[0, 9, 18, 27, 37, 46, 55, 64];
const FOUR_BITS_BC7: &[u8] = &[0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64];
const FOUR_BITS_ASTC: &[u8] = &[0, 4, 8, 12, 17, 21, 25, 29, 35, 39, 43, 47, 52, 56, 60, 64];

/// Replaces what `encoded` says of alpha, and of colour too where the two share their bits.
pub(super) fn refit(format: BlockFormat, block: &Block, rule: AlphaUse, encoded: &mut [u8; 16]) {
    match format {
        BlockFormat::Bc3 => encoded[..8].copy_from_slice(&bc3_alpha(block, rule)),
        BlockFormat::Etc2Rgba => encoded[..8].copy_from_slice(&etc2_alpha(block, rule)),
        BlockFormat::Bc7 => *encoded = bc7(block, rule),
        BlockFormat::Uastc => *encoded = uastc(block, rule, encoded).unwrap_or(*encoded),
        _ => {}
    }
}

/// A block that is written from its lowest bit up.
#[derive(Default)]
struct Bits {
    word: u128,
    length: u32,
}

impl Bits {
    fn put(&mut self, value: impl Into<u128>, bits: u32) {
        self.word |= value.into() << self.length;
        self.length += bits;
    }

    fn put_all(&mut self, values: &[u8], bits: u32) {
        values.iter().for_each(|&value| self.put(value, bits));
    }

    /// The top bit of the first index is implied.
    fn put_indices(&mut self, indices: &[u8; 16], bits: u32) {
        self.put(indices[0], bits - 1);
        self.put_all(&indices[1..], bits);
    }
}

fn best<T>(candidates: impl Iterator<Item = (f32, T)>) -> Option<T> {
    candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}

/// For each texel, the index of the value that serves its alpha best; and their cost.
fn alpha_indices(block: &Block, rule: AlphaUse, values: &[f32; 8]) -> (f32, [u8; 16]) {
    let chosen = block.map(|texel| cheapest(values, |value| rule.cost(texel[3], value)));
    (chosen.iter().map(|it| it.1).sum(), chosen.map(|it| it.0))
}

/// Eight steps from the greatest alpha to the least.
fn bc3_alpha(block: &Block, rule: AlphaUse) -> [u8; 8] {
    let (low, high) = alpha_range(block);
    let value = |step: f32| (f32::from(high) * (7.0 - step) + f32::from(low) * step) / 7.0;
    let (_, indices) =
        alpha_indices(block, rule, &[0.0, 7.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(value));
    let mut bits = Bits::default();
    bits.put_all(&[high, low], 8);
    bits.put_all(&indices, 3);
    (bits.word as u64).to_le_bytes()
}

/// Each table is stretched over the alphas, from the least of them up and from the greatest down.
fn etc2_alpha(block: &Block, rule: AlphaUse) -> [u8; 8] {
    let (low, high) = alpha_range(block);
    let candidates = (0..16).flat_map(|table| {
        let steps = eac::steps(table);
        let multiplier = u32::from(high - low).div_ceil((steps[7] - steps[3]) as u32).clamp(1, 15);
        let steps = steps.map(|step| step * multiplier as i32);
        [i32::from(low) - steps[3], i32::from(high) - steps[7]].map(|base| {
            let base = base.clamp(0, 255);
            let values = steps.map(|step| (base + step).clamp(0, 255) as f32);
            let (cost, indices) = alpha_indices(block, rule, &values);
            let header = (base as u64) << 8 | u64::from(multiplier) << 4 | u64::from(table);
            // The indices run down each column in turn.
            let by_column = (0..16).map(|at| u64::from(indices[at % 4 * 4 + at / 4]));
            (cost, by_column.fold(header, |word, index| word << 3 | index))
        })
    });
    best(candidates).unwrap_or_default().to_be_bytes()
}

/// The best of the modes with one line: 4 and 5, where alpha has its own indices, and 6.
fn bc7(block: &Block, rule: AlphaUse) -> [u8; 16] {
    static GRIDS: LazyLock<[Grid; 4]> = LazyLock::new(|| [5, 6, 7, 8].map(Grid::of_bits));
    static BY_PARITY: LazyLock<[Grid; 2]> =
        LazyLock::new(|| [0, 1].map(|parity| Grid::new(128, |code| code << 1 | parity)));
    let (low, high) = alpha_range(block);

    // All four channels of an end share their lowest bit, so an opaque end is odd.
    let mut parities = [u8::from(low == u8::MAX), u8::from(high != 0)];
    let grids = parities.map(|parity| &BY_PARITY[usize::from(parity)]);
    let mode = Mode { color: grids, alpha: grids, weights: FOUR_BITS_BC7, alpha_weights: None };
    let (fit, mut bits) = (mode.fit(block, rule), Bits::default());
    if fit.is_reversed {
        parities.reverse();
    }
    bits.put(1_u8 << 6, 7);
    bits.put_all(fit.ends.as_flattened(), 7);
    bits.put_all(&parities, 1);
    bits.put_indices(&fit.indices, 4);
    let shared = (fit.cost, bits.word);

    let apart = |(number, weights, alpha_weights): (u32, &[u8], &[u8])| {
        let precision = if number == 4 { 5 } else { 7 };
        let [color, alpha] = [5, 4].map(|first| [&GRIDS[precision as usize - first]; 2]);
        let mode = Mode { color, alpha, weights, alpha_weights: Some(alpha_weights) };
        let (fit, mut bits) = (mode.fit(block, rule), Bits::default());
        // The mode, and no rotation of the channels.
        bits.put(1_u8 << number, number + 3);
        let mut sets =
            [(fit.indices, weights), (fit.alpha_indices.unwrap_or_default(), alpha_weights)];
        if number == 4 {
            bits.put(weights == THREE_BITS, 1);
            sets.sort_by_key(|(_, weights)| weights.len());
        }
        bits.put_all(fit.ends[..3].as_flattened(), precision);
        bits.put_all(&fit.ends[3], precision + 1);
        sets.iter().for_each(|(indices, weights)| bits.put_indices(indices, weights.len().ilog2()));
        (fit.cost, bits.word)
    };
    // An opaque block was in mode 6 because that suits it, and there are many of them.
    let others = [(4, TWO_BITS, THREE_BITS), (4, THREE_BITS, TWO_BITS), (5, TWO_BITS, TWO_BITS)];
    let others = others.into_iter().filter(|_| low < u8::MAX).map(apart);
    best(others.chain([shared])).unwrap_or_default().to_le_bytes()
}

/// The best of the modes 10 to 12. It keeps the encoder's hints for transcoding to ETC2.
fn uastc(block: &Block, rule: AlphaUse, encoded: &[u8; 16]) -> Option<[u8; 16]> {
    // ASTC's ranges 13 and 19: a digit of base 3 above 4 or 6 bits.
    static GRIDS: LazyLock<[(Grid, u32); 2]> = LazyLock::new(|| {
        [(13, 4), (19, 6)].map(|(range, bits)| {
            (Grid::new(3 << bits, |code| unquant_astc_endpoint_val(code, range)), bits)
        })
    });
    let hints = unpack_to_block(encoded, false, true)?;
    // Each mode's prefix code and its length, its endpoints, and its weights.
    let modes = [
        (2_u8, 3, &GRIDS[0], FOUR_BITS_ASTC, None),
        (0, 2, &GRIDS[0], TWO_BITS, Some(TWO_BITS)),
        (6, 3, &GRIDS[1], THREE_BITS, None),
    ];
    let candidates = modes.map(|(code, length, (grid, low_bits), weights, alpha_weights)| {
        let mode = Mode { color: [grid; 2], alpha: [grid; 2], weights, alpha_weights };
        let Fit { ends, indices, alpha_indices, cost, .. } = mode.fit(block, rule);
        let mut bits = Bits::default();
        bits.put(code, length);
        // The first hint would let BC1 take the weights as they are.
        bits.put_all(&[false, hints.etc1_flip, hints.etc1_diff].map(u8::from), 1);
        bits.put(hints.etc1_inten0 | hints.etc1_inten1 << 3 | hints.etc2_hints << 6, 14);
        if alpha_indices.is_some() {
            bits.put(3_u8, 2);
        }
        for (codes, length) in ends.as_flattened().chunks(5).zip([8, 5]) {
            bits.put(
                codes.iter().rev().fold(0, |trits, code| trits * 3 + (code >> low_bits)),
                length,
            );
        }
        ends.as_flattened().iter().for_each(|code| bits.put(code % (1 << low_bits), *low_bits));
        for at in 0..16 {
            let length = weights.len().ilog2() - u32::from(at == 0);
            [indices].iter().chain(&alpha_indices).for_each(|set| bits.put(set[at], length));
        }
        (cost, bits.word)
    });
    best(candidates.into_iter()).map(u128::to_le_bytes)
}
