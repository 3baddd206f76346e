//! Encodes images as blocks of 4x4 texels, a run of blocks at a time on all cores.

use basisu::etc::uastc_to_etc1::transcode_uastc_to_etc1;
use basisu::etc::uastc_to_etc2::transcode_uastc_to_etc2_rgba;
use basisu::uastc::astc_pack::transcode_uastc_to_astc;
use basisu::uastc::unpack::unpack_uastc;
use dds::ColorFormat;
use half::f16;
use rayon::prelude::*;

use super::alpha::AlphaUse;
use super::bc::direct3d_format;
use super::decode::decode;
use super::refit::refit;
use super::{Block, intel};
use crate::io::format::Format;
use crate::io::{pack, progress};
use crate::texture::Texels;
use crate::texture::blocks::BlockFormat;

/// The blocks of one task. They stay in the cache, and fill the lanes of any SIMD encoder.
const RUN: usize = 256;

pub(in crate::io) fn can_encode(format: BlockFormat) -> bool {
    direct3d_format(format).is_some() && format != BlockFormat::Bc6h { signed: true }
        || cfg!(feature = "basis") && Format::encoder_of(format).is_some()
}

/// Compresses a level, image after image. BC6H takes half floats, and the others bytes. A signed
/// format also takes floats from -1 to 1.
pub(in crate::io) fn encode(
    format: BlockFormat,
    level: &Texels,
    size: [u32; 2],
    alpha: AlphaUse,
) -> Result<Vec<u8>, String> {
    if let Some(signed) = direct3d_format(format).filter(|_| format.is_snorm()) {
        // The crate takes signed values packed into 0..1, which is how normals are loaded.
        let packed = |index| match level.depth().is_float() {
            true => level.get(index) * 0.5 + 0.5,
            false => level.get(index),
        };
        let texel = |index| packed(index).to_array();
        return by_runs(format, level.count(), size, texel, |blocks| {
            let (rows, width) = (side_by_side(blocks), 4 * blocks.len() as u32);
            pack::encode(signed, bytemuck::cast_slice(&rows), width, ColorFormat::RGBA_F32)
        });
    }
    if let Texels::F16(halves) = level {
        // The encoder reads a half's bits as an unsigned number, so a sign or a NaN would be huge.
        let storable =
            |half: f16| if half.to_bits() < f16::INFINITY.to_bits() { half } else { f16::ZERO };
        let texel = |index: usize| halves.as_chunks().0[index].map(storable);
        let encode = |blocks: &[Block<f16>]| Ok(intel::bc6h(&side_by_side(blocks)));
        return by_runs(format, level.count(), size, texel, encode);
    }
    let (texels, is_bc1) = (level.bytes().as_chunks().0, matches!(format, BlockFormat::Bc1 { .. }));
    let texel = |index: usize| match texels[index] {
        [r, g, b, a] if is_bc1 => [r, g, b, if alpha.passes(a) { u8::MAX } else { 0 }],
        [r, g, b, _] if format == BlockFormat::Etc2Rgb => [r, g, b, u8::MAX],
        texel => texel,
    };
    by_runs(format, level.count(), size, texel, |blocks| {
        encode_keeping_alpha(format, blocks, alpha)
    })
}

/// Cuts `count` texels, in images of one size, into runs of blocks for `encode`. Past an image's
/// edge, a block repeats the last column or row.
fn by_runs<T>(
    format: BlockFormat,
    count: usize,
    size: [u32; 2],
    texel: impl Fn(usize) -> [T; 4] + Sync,
    encode: impl Fn(&[Block<T>]) -> Result<Vec<u8>, String> + Sync,
) -> Result<Vec<u8>, String> {
    let [width, height] = size.map(|side| side as usize);
    let (across, down) = (width.div_ceil(4), height.div_ceil(4));
    let block = |index: usize| {
        let (left, row) = (index % across * 4, index / across);
        let (top, image_top) = (row % down * 4, row / down * height);
        std::array::from_fn(|at| {
            let y = image_top + (top + at / 4).min(height - 1);
            texel(y * width + (left + at % 4).min(width - 1))
        })
    };
    let mut bytes = vec![0; count / (width * height) * across * down * format.block_bytes()];
    bytes.par_chunks_mut(RUN * format.block_bytes()).enumerate().try_for_each(|(run, out)| {
        let blocks: Vec<_> =
            (run * RUN..).take(out.len() / format.block_bytes()).map(block).collect();
        let encoded = encode(&blocks);
        progress::advance(16 * blocks.len());
        encoded.map(|encoded| out.copy_from_slice(&encoded))
    })?;
    Ok(bytes)
}

/// The texels of an image that is one block high.
fn side_by_side<T: Copy>(blocks: &[Block<T>]) -> Vec<[T; 4]> {
    let mut rows = Vec::with_capacity(16 * blocks.len());
    for row in [0..4, 4..8, 8..12, 12..16] {
        blocks.iter().for_each(|block| rows.extend_from_slice(&block[row.clone()]));
    }
    rows
}

/// Encodes a run, reads it back, and fits again each block whose alpha broke its rules.
fn encode_keeping_alpha(
    format: BlockFormat,
    blocks: &[Block],
    alpha: AlphaUse,
) -> Result<Vec<u8>, String> {
    use BlockFormat::{Bc3, Bc7, Etc2Rgba, Uastc};
    let mut bytes = encode_run(format, blocks, alpha)?;
    if matches!(format, Bc3 | Bc7 | Etc2Rgba | Uastc) {
        let width = 4 * blocks.len();
        let mut decoded = vec![[0; 4]; 4 * width];
        decode(format, false, &bytes, [width as u32, 4], decoded.as_flattened_mut());
        for ((left, block), encoded) in (0..).step_by(4).zip(blocks).zip(bytes.as_chunks_mut().0) {
            let read = |at: usize| decoded[at / 4 * width + left + at % 4][3];
            let holds =
                |read: &dyn Fn(usize) -> u8| (0..16).all(|at| alpha.allows(block[at][3], read(at)));
            // The ASTC that UASTC becomes is rounded otherwise if it is sRGB.
            let as_srgb = (format == Uastc).then(|| unpack_uastc(encoded, true)).flatten();
            if !holds(&read) || as_srgb.is_some_and(|texels| !holds(&|at| texels[at].c[3])) {
                refit(format, block, alpha, encoded);
            }
        }
    }
    Ok(bytes)
}

fn encode_run(format: BlockFormat, blocks: &[Block], alpha: AlphaUse) -> Result<Vec<u8>, String> {
    match format {
        BlockFormat::Bc7 => {
            let is_opaque = blocks.as_flattened().iter().all(|texel| texel[3] == u8::MAX);
            Ok(intel::bc7(&side_by_side(blocks), is_opaque))
        }
        #[cfg(feature = "basis")]
        BlockFormat::Uastc => super::basis::encode_uastc(&side_by_side(blocks)),
        BlockFormat::Astc { .. } => through_uastc(blocks, alpha, transcode_uastc_to_astc),
        BlockFormat::Etc2Rgb => through_uastc(blocks, alpha, transcode_uastc_to_etc1),
        BlockFormat::Etc2Rgba => through_uastc(blocks, alpha, transcode_uastc_to_etc2_rgba),
        _ => {
            let format = direct3d_format(format).ok_or("there is no encoder for it")?;
            let (rows, width) = (side_by_side(blocks), 4 * blocks.len() as u32);
            pack::encode(format, rows.as_flattened(), width, ColorFormat::RGBA_U8)
        }
    }
}

/// UASTC is a part of ASTC, and each of its blocks carries hints for making ETC2 of it.
fn through_uastc<const BYTES: usize>(
    blocks: &[Block],
    alpha: AlphaUse,
    transcode: fn(&[u8; 16]) -> Option<[u8; BYTES]>,
) -> Result<Vec<u8>, String> {
    let uastc = encode_keeping_alpha(BlockFormat::Uastc, blocks, alpha)?;
    let transcoded: Option<Vec<_>> = uastc.as_chunks().0.iter().map(transcode).collect();
    Ok(transcoded.ok_or("a block cannot be transcoded")?.into_flattened())
}
