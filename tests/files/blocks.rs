//! Each block decoder against a second one on random blocks, and what compression must keep.

use texfilter::io::{self, Format, SaveOptions};
use texfilter::{Depth, Kind, Layout, MipOptions, Texture, f16};

use crate::handmade::{self, ktx2, load, random_bytes};
use crate::support::*;

const BLOCKS: u32 = 4000;

/// Decodes blocks of 4x4 texels, and compares each with what `second` makes of it.
#[track_caller]
fn compare(format: u32, blocks: &[u8], tolerance: f32, second: impl Fn(&[u8]) -> [[f32; 4]; 16]) {
    let ours = values(&load(&ktx2(format, [4, 4 * BLOCKS], &[], blocks), Kind::Data), 0);
    for (block, ours) in blocks.chunks(blocks.len() / BLOCKS as usize).zip(ours.chunks(16)) {
        let theirs = second(block);
        let mut pairs = ours.as_flattened().iter().zip(theirs.as_flattened());
        let agree = pairs.all(|(a, b)| a == b || (a - b).abs() <= tolerance);
        assert!(agree, "format {format}, block {block:02x?}:\n{ours:?}\n{theirs:?}");
    }
}

fn unit(texel: [u8; 4]) -> [f32; 4] {
    texel.map(|code| f32::from(code) / 255.0)
}

#[test]
fn bc2_and_bc3_have_four_colours_whatever_the_order_of_their_endpoints() {
    let block = [[255; 8], [0x1f, 0, 0, 0xf8, 0xe4, 0xe4, 0xe4, 0xe4]].concat();
    for format in [135, 137] {
        let texture = load(&ktx2(format, [4, 4], &[], &block), Kind::Color);
        let row = [0, 1, 2, 3].map(|x| rgba8(&texture, 0, [x, 0, 0]));
        assert_eq!(row, [[0, 0, 255, 255], [255, 0, 0, 255], [85, 0, 170, 255], [170, 0, 85, 255]]);
    }
}

#[test]
fn bc1_to_bc7_agree_with_bcdec() {
    type Decoder = fn(&[u8], &mut [u8], usize);
    let colour: [(u32, u32, Decoder); 4] = [
        (133, 8, bcdec_rs::bc1),
        (135, 16, bcdec_rs::bc2),
        (137, 16, bcdec_rs::bc3),
        (145, 16, bcdec_rs::bc7),
    ];
    for (format, bytes, decode) in colour {
        compare(format, &random_bytes(format, BLOCKS * bytes), 1.01 / 255.0, |block| {
            let mut texels = [[0; 4]; 16];
            decode(block, texels.as_flattened_mut(), 16);
            texels.map(unit)
        });
    }
    for (format, bytes, signed) in
        [(139, 8, false), (140, 8, true), (141, 16, false), (142, 16, true)]
    {
        // What the signed endpoints -127 and -128 give is left undefined.
        let mut blocks = random_bytes(format, BLOCKS * bytes);
        blocks.chunks_mut(8).filter(|half| half[..2] == [0x81, 0x80]).for_each(|half| half[0] = 0);
        compare(format, &blocks, 0.6 / 255.0, |block| {
            let channel = |block| {
                let mut values = [0.0; 16];
                bcdec_rs::bc4_float(block, &mut values, 4, signed);
                values
            };
            let (red, green) = (channel(block), (bytes == 16).then(|| channel(&block[8..])));
            std::array::from_fn(|at| {
                green.map_or([red[at], red[at], red[at], 1.0], |g| [red[at], g[at], 0.0, 1.0])
            })
        });
    }
    for (format, signed) in [(143, false), (144, true)] {
        compare(format, &random_bytes(format, BLOCKS * 16), 0.0, |block| {
            let mut texels = [[0; 3]; 16];
            bcdec_rs::bc6h_half(block, texels.as_flattened_mut(), 12, signed);
            texels
                .map(|rgb| rgb.map(|bits| f16::from_bits(bits).to_f32()))
                .map(|[r, g, b]| [r, g, b, 1.0])
        });
    }
}

/// One texel of an ETC2 colour block, worked out from the Khronos Data Format Specification.
fn etc2_texel(block: &[u8], punch_through: bool, x: u32, y: u32) -> [u8; 4] {
    const MODIFIERS: [[i32; 2]; 8] =
        [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];
    const DISTANCES: [i32; 8] = [3, 6, 11, 16, 23, 32, 41, 64];
    let word = u64::from_be_bytes(*block.first_chunk().unwrap());
    // The runs of bits, each given by its highest and its lowest, joined into one number.
    let bits = |runs: &[(u32, u32)]| {
        let each = runs.iter().flat_map(|&(high, low)| (low..=high).rev());
        each.fold(0, |number, bit| number << 1 | (word >> bit & 1) as i32)
    };
    let widen = |value: i32, bits: u32| value << (8 - bits) | value >> (2 * bits - 8);
    let nibbles = |runs: [&[(u32, u32)]; 3]| runs.map(|runs| bits(runs) * 17);
    let opaque = |rgb: [i32; 3], add: i32| {
        let [r, g, b] = rgb.map(|value| (value + add).clamp(0, 255) as u8);
        [r, g, b, 255]
    };
    let at = 4 * x + y;
    let index = bits(&[(16 + at, 16 + at), (at, at)]) as usize;
    let flag = bits(&[(33, 33)]) == 1;
    let (differential, has_holes) = (flag || punch_through, punch_through && !flag);
    let base = [63, 55, 47].map(|top| bits(&[(top, top - 4)]));
    let sum =
        [0, 1, 2].map(|c| base[c] + (bits(&[(58 - 8 * c as u32, 56 - 8 * c as u32)]) << 29 >> 29));
    let overflowing =
        sum.iter().position(|value| !(0..32).contains(value)).filter(|_| differential);
    match overflowing {
        Some(2) => {
            let origin = [
                widen(bits(&[(62, 57)]), 6),
                widen(bits(&[(56, 56), (54, 49)]), 7),
                widen(bits(&[(48, 48), (44, 43), (41, 39)]), 6),
            ];
            let right = [
                widen(bits(&[(38, 34), (32, 32)]), 6),
                widen(bits(&[(31, 25)]), 7),
                widen(bits(&[(24, 19)]), 6),
            ];
            let below = [
                widen(bits(&[(18, 13)]), 6),
                widen(bits(&[(12, 6)]), 7),
                widen(bits(&[(5, 0)]), 6),
            ];
            let plane = |c: usize| {
                (x as i32 * (right[c] - origin[c])
                    + y as i32 * (below[c] - origin[c])
                    + 4 * origin[c]
                    + 2)
                    >> 2
            };
            opaque([0, 1, 2].map(plane), 0)
        }
        _ if has_holes && index == 2 => [0; 4],
        Some(0) => {
            let first = nibbles([&[(60, 59), (57, 56)], &[(55, 52)], &[(51, 48)]]);
            let second = nibbles([&[(47, 44)], &[(43, 40)], &[(39, 36)]]);
            let distance = DISTANCES[bits(&[(35, 34), (32, 32)]) as usize];
            if index == 0 {
                opaque(first, 0)
            } else {
                opaque(second, distance * (2 - index as i32))
            }
        }
        Some(_) => {
            let first = nibbles([&[(62, 59)], &[(58, 56), (52, 52)], &[(51, 51), (49, 47)]]);
            let second = nibbles([&[(46, 43)], &[(42, 39)], &[(38, 35)]]);
            let distance =
                DISTANCES[2 * bits(&[(34, 34), (32, 32)]) as usize + usize::from(first >= second)];
            opaque([first, second][index / 2], [distance, -distance][index % 2])
        }
        None => {
            let half = if bits(&[(32, 32)]) == 1 { y / 2 } else { x / 2 };
            let colour = match differential {
                true => [base, sum][half as usize].map(|value| widen(value, 5)),
                false => [63, 55, 47].map(|top| bits(&[(top - 4 * half, top - 4 * half - 3)]) * 17),
            };
            let step = MODIFIERS[bits(&[(39 - 3 * half, 37 - 3 * half)]) as usize][index % 2];
            opaque(colour, if has_holes && index == 0 { 0 } else { [step, -step][index / 2] })
        }
    }
}

#[test]
fn etc2_agrees_with_its_specification() {
    for (format, punch_through) in [(147, false), (149, true)] {
        compare(format, &random_bytes(format, BLOCKS * 8), 0.0, |block| {
            std::array::from_fn(|at| {
                unit(etc2_texel(block, punch_through, at as u32 % 4, at as u32 / 4))
            })
        });
    }
}

#[test]
fn eac_agrees_with_texture2ddecoder_and_with_the_alpha_of_etc2() {
    for (format, signed) in [(155, false), (156, true)] {
        compare(
            format,
            &random_bytes(format, BLOCKS * 16),
            if signed { 0.017 } else { 0.004 },
            |block| {
                // That decoder reads the indices from the other end of the block, where the base
                // value and the table lie too. So it gets one index at a time, in the last place.
                let value = |block: &[u8], at: usize| {
                    let word = u64::from_be_bytes(*block.first_chunk().unwrap());
                    let index = (word >> (45 - 3 * (at % 4 * 4 + at / 4)) & 7) as u8;
                    let (alone, mut out) =
                        ([block[0], block[1], 0, 0, 0, index << 5, 0, 0], [0; 16]);
                    match signed {
                        true => texture2ddecoder::decode_eac_signed_block(&alone, 0, &mut out),
                        false => texture2ddecoder::decode_eac_block(&alone, 0, &mut out),
                    }
                    let value = out[0] as f32 / 255.0;
                    if signed { value * 2.0 - 1.0 } else { value }
                };
                std::array::from_fn(|at| [value(block, at), value(&block[8..], at), 0.0, 1.0])
            },
        );
    }
    // ETC2's alpha is the same code at 8 bits, but for a multiplier of zero.
    let mut blocks = random_bytes(151, BLOCKS * 16);
    blocks.iter_mut().skip(1).step_by(16).for_each(|byte| *byte |= 16);
    compare(151, &blocks, 0.6 / 255.0, |block| {
        let alpha = values(&load(&ktx2(153, [4, 4], &[], &block[..8]), Kind::Data), 0);
        std::array::from_fn(|at| {
            let [r, g, b, _] = unit(etc2_texel(&block[8..], false, at as u32 % 4, at as u32 / 4));
            [r, g, b, alpha[at][0]]
        })
    });
}

/// Random ASTC blocks that follow its rules for LDR, which few do.
fn valid_astc_blocks([width, height]: [u32; 2], count: usize) -> Vec<u8> {
    let is_valid = |block: &[u8; 16]| {
        let block = basisu::astc::unpack::unpack_block(block, width, height);
        let decode = basisu::astc::decode::decode_block_ldr8;
        block.and_then(|block| decode(&block, width, height, false, &mut [[0; 4]; 144])).is_some()
    };
    let blocks = (0..).map(|seed| <[u8; 16]>::try_from(random_bytes(seed, 16)).unwrap());
    blocks.filter(is_valid).take(count).flatten().collect()
}

#[test]
fn astc_of_every_block_size_agrees_with_texture2ddecoder() {
    let sizes = [
        [4, 4],
        [5, 4],
        [5, 5],
        [6, 5],
        [6, 6],
        [8, 5],
        [8, 6],
        [8, 8],
        [10, 5],
        [10, 6],
        [10, 8],
        [10, 10],
        [12, 10],
        [12, 12],
    ];
    for (format, block) in (157..).step_by(2).zip(sizes) {
        // The last column and row of blocks reach past the picture.
        let (size, blocks) =
            ([block[0] * 12 - 1, block[1] * 12 - 2], valid_astc_blocks(block, 144));
        let ours = load(&ktx2(format, size, &[], &blocks), Kind::Data);
        let [[width, height], [across, down]] = [size, block].map(|pair| pair.map(|n| n as usize));
        let mut theirs = vec![0; width * height];
        texture2ddecoder::decode_astc(&blocks, width, height, across, down, &mut theirs).unwrap();
        let theirs =
            theirs.iter().map(|word| word.to_le_bytes()).flat_map(|[b, g, r, a]| [r, g, b, a]);
        let gaps = ours.levels()[0].bytes().iter().zip(theirs).map(|(a, b)| a.abs_diff(b));
        assert!(gaps.max() <= Some(1), "{block:?}");
    }
}

#[test]
fn an_astc_block_that_breaks_the_rules_is_magenta_and_counted() {
    let (texture, warning) = with_warnings(|| load(&ktx2(157, [4, 4], &[], &[0; 16]), Kind::Color));
    assert_eq!(rgba8(&texture, 0, [0; 3]), [255, 0, 255, 255]);
    assert_says(&warning, &["1 block", "astc_4x4"]);
}

#[test]
fn astc_hdr_keeps_values_above_one() {
    // A block of one colour, in half floats.
    let colour = [8.0, 2.0, 0.5, 1.0];
    let halves = colour.map(|value| f16::from_f32(value).to_le_bytes()).concat();
    let block = [&[0xfc, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff], &halves[..]].concat();
    assert_eq!(values(&load(&ktx2(1_000_066_000, [1, 1], &[], &block), Kind::Color), 0), [colour]);
}

#[test]
fn uastc_agrees_with_the_astc_that_it_transcodes_to() {
    let is_valid = |block: &Vec<u8>| {
        basisu::uastc::unpack::unpack_uastc(block.first_chunk().unwrap(), false).is_some()
    };
    let blocks: Vec<_> =
        (0..).map(|seed| random_bytes(seed, 16)).filter(is_valid).take(1024).flatten().collect();
    let file = handmade::uastc([128, 128], &blocks);
    let (target, flags) = (basisu::TargetFormat::Astc4x4Rgba, basisu::DecodeFlags::NONE);
    let astc = basisu::Transcoder::new(&file).unwrap().transcode(0, target, flags).unwrap();
    let twin = load(&ktx2(157, [128, 128], &[], &astc), Kind::Data);
    assert!(difference(&load(&file, Kind::Data), &twin, 4) < 1.01 / 255.0);
}

#[test]
fn etc1s_gives_its_known_answer() {
    // The 5-bit colour 20 is 165, and the first intensity table adds -8, -2, 2 and 8.
    let texture = load(&handmade::etc1s(), Kind::Data);
    let row = [157, 163, 167, 173].map(|grey| [grey, grey, grey, 255]);
    assert_eq!(texture.levels()[0].bytes(), [row; 4].as_flattened().as_flattened());
}

fn compressed(texture: &Texture, format: Format) -> Texture {
    let mut bytes = Vec::new();
    let options = SaveOptions::default().format(format);
    io::save_to(texture, &mut bytes, io::Container::Ktx2, &options).unwrap();
    load(&bytes, texture.kind())
}

#[test]
fn compression_keeps_the_alpha_coverage_of_every_level() {
    let noise = |[x, y, _]: [u32; 3]| {
        let [r, g, b, a] = [0, 1, 2, 3].map(|channel| scatter([x, y, channel]));
        [r, g, b, a.powi(3)]
    };
    let texture = Texture::from_fn(Layout::d2(64, 64).unwrap(), Depth::U8, noise).unwrap();
    let options = MipOptions::default().alpha_coverage(0.3).levels(5);
    let chain = crate::common::engine().mipmaps(texture, &options).unwrap();
    for format in [Format::Bc1, Format::Bc3, Format::Bc7, Format::Uastc, Format::Etc2Rgba] {
        let saved = compressed(&chain, format);
        for level in 0..5 {
            let passing = |texture| values(texture, level).iter().filter(|v| v[3] >= 0.3).count();
            let (gap, count) = (passing(&saved).abs_diff(passing(&chain)), 4096 >> (2 * level));
            assert!(gap * 200 <= count, "{format}, level {level}: {gap} of {count} texels");
        }
    }
}

#[test]
fn bc1_gives_up_the_alpha_of_data_and_not_its_other_channels() {
    for kind in [Kind::Data, Kind::Normal] {
        let packed = flat(4, 4, Depth::U8, [0.8, 0.4, 0.6, 0.2]).with_kind(kind);
        let (saved, warning) = with_warnings(|| compressed(&packed, Format::Bc1));
        assert!(difference(&saved, &packed, 3) < 0.02, "{kind}");
        assert_says(&warning, &["alpha is dropped"]);
    }
}

#[test]
fn bc6h_keeps_a_bright_sky_and_clamps_what_is_negative() {
    let sky = |[x, y, _]: [u32; 3]| {
        [1.0, 0.6, 0.3, 0.0]
            .map(|tint| if tint > 0.0 { tint * 1.3_f32.powi((x + y) as i32 - 8) } else { 1.0 })
    };
    let sky = Texture::from_fn(Layout::d2(22, 19).unwrap(), Depth::F32, sky).unwrap();
    let pairs = values(&compressed(&sky, Format::Bc6h), 0)
        .concat()
        .into_iter()
        .zip(values(&sky, 0).concat());
    let worst = pairs.map(|(saved, exact)| (saved / exact - 1.0).abs()).fold(0.0, f32::max);
    assert!(worst < 0.15, "{worst}");

    let negative = flat(1, 1, Depth::F32, [-3.0, 2.0, 0.5, 1.0]);
    let (saved, warning) = with_warnings(|| compressed(&negative, Format::Bc6h));
    assert!(difference(&saved, &flat(1, 1, Depth::F32, [0.0, 2.0, 0.5, 1.0]), 4) < 0.01);
    assert_says(&warning, &["1 texel", "negative"]);
}
