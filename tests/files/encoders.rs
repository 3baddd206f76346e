//! What a GPU reads from the formats that are written: its light, its alpha, and Basis Universal.

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use texfilter::io::{self, Container, Format, SaveOptions};
use texfilter::{Depth, Kind, Layout, MipOptions, Texture};

use crate::common::Folder;
use crate::handmade::{ktx2_level, load};
use crate::support::*;

const WITH_ALPHA: [Format; 5] =
    [Format::Bc3, Format::Bc7, Format::Uastc, Format::Astc4x4, Format::Etc2Rgba];

fn saved(texture: &Texture, container: Container, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    io::save_to(texture, &mut bytes, container, &SaveOptions::default().format(format)).unwrap();
    bytes
}

fn read_back(texture: &Texture, format: Format) -> Texture {
    load(&saved(texture, Container::Ktx2, format), texture.kind())
}

/// A disc with a soft rim, whose colour changes across it, on clear texels of another colour.
fn sprite(side: u32) -> Texture {
    let texel = |[x, y, _]: [u32; 3]| {
        let [u, v] = [x, y].map(|at| at as f32 / side as f32);
        let alpha = ((0.4 - (u - 0.5).hypot(v - 0.5)) * side as f32 / 2.0).clamp(0.0, 1.0);
        let grain = 0.08 * scatter([x, y, 0]);
        if alpha > 0.0 { [u, 0.5 + grain, 1.0 - v, alpha] } else { [0.3, 0.5, 0.4, 0.0] }
    };
    Texture::from_fn(Layout::d2(side, side).unwrap(), Depth::U8, texel).unwrap()
}

fn rms_error(a: &Texture, b: &Texture, level: u32) -> f32 {
    let (a, b) = (values(a, level).concat(), values(b, level).concat());
    let squares = a.iter().zip(b).map(|(a, b)| (255.0 * (a - b)).powi(2));
    (squares.sum::<f32>() / a.len() as f32).sqrt()
}

#[test]
fn clear_texels_stay_clear_and_opaque_ones_opaque() {
    let layout = Layout::d2(37, 30).unwrap();
    let with_alpha = |alpha: fn([u32; 3]) -> f32| {
        let texel = |[x, y, _]: [u32; 3]| {
            let [r, g, b] =
                [1, 2, 3].map(|seed| (x * seed) as f32 / 150.0 + 0.1 * scatter([x, y, seed]));
            [r, g, b, alpha([x, y, 0])]
        };
        Texture::from_fn(layout, Depth::U8, texel).unwrap()
    };
    // With each, the RMS error in codes that a sound block stays under.
    let cases = [
        (sprite(48), 7.0),
        (with_alpha(|_| 1.0), 7.0),
        (with_alpha(|at| scatter(at).round()), 8.0),
        (with_alpha(|at| (scatter(at) * 2.0 - 0.5).clamp(0.0, 1.0)), 12.0),
        (with_alpha(|at| (scatter(at) * 0.02 - 0.01).max(0.0)), 7.0),
        (with_alpha(|at| (scatter(at) * 0.02 + 0.99).min(1.0)), 7.0),
    ];
    for (case, (texture, bound)) in cases.into_iter().enumerate() {
        let chain = texture.mipmaps_on_cpu(&MipOptions::default()).unwrap();
        for format in WITH_ALPHA {
            let read = read_back(&chain, format);
            for level in 0..chain.level_count() {
                for (given, read) in values(&chain, level).into_iter().zip(values(&read, level)) {
                    let is_end = given[3] == 0.0 || given[3] == 1.0;
                    assert!(!is_end || read[3] == given[3], "{format}, case {case}: {read:?}");
                }
            }
            let error = rms_error(&chain, &read, 0);
            // ETC2 has one hue for each half of a block.
            let bound = if format == Format::Etc2Rgba { 1.5 * bound } else { bound };
            assert!(error < bound, "{format}, case {case}: {error}");
        }
    }
}

#[test]
fn a_gpu_reads_the_same_light_from_a_format_with_no_srgb() {
    for depth in [Depth::U8, Depth::U16] {
        let grey = flat(8, 8, depth, [128.0 / 255.0; 4]);
        let grey = grey.mipmaps_on_cpu(&MipOptions::default()).unwrap();
        let in_both = [Format::Rgba16, Format::Bc4, Format::Bc5];
        let ktx2 = in_both.map(|format| (Container::Ktx2, format));
        let dds =
            in_both.into_iter().chain([Format::R8, Format::Rg8]).map(|it| (Container::Dds, it));
        for (container, format) in dds.chain(ktx2) {
            let file = saved(&grey, container, format);
            for level in [0, 3] {
                let stored = values(&load(&file, Kind::Data), level)[0][0];
                assert!((stored - 0.216).abs() < 0.002, "{container} {format}: {stored}");
            }
            assert_eq!(load(&file, Kind::Color).color_space(), texfilter::ColorSpace::Linear);
        }
        let bare = io::encode(&grey, Format::Rgba16).unwrap();
        let red = u16::from_le_bytes(*bare.levels()[0].first_chunk().unwrap());
        assert!((f32::from(red) / 65_535.0 - 0.216).abs() < 0.001);
    }
}

#[test]
fn a_png_of_16_bits_bakes_to_the_light_of_its_8_bit_twin() {
    let folder = Folder::new();
    let grey = 128.0 / 255.0;
    folder.save("wall.png", &flat(8, 8, Depth::U16, [grey, grey, grey, 1.0]));
    for name in ["wall.ktx2", "wall.dds"] {
        assert_eq!(folder.run(&format!("mip wall.png -o {name} --method cpu")).stderr, "");
        assert!((values(&folder.load_as(name, Kind::Data), 2)[0][1] - 0.216).abs() < 0.001);
        let light = folder.load(name).widened(Depth::F32).unwrap();
        assert!((values(&light, 0)[0][0] - 0.216).abs() < 0.001, "{name}");
    }
}

#[test]
fn a_level_of_bc4_is_the_mean_of_what_level_0_reads() {
    let folder = Folder::new();
    let stripes = [40.0 / 255.0, 220.0 / 255.0].map(|grey| [grey, grey, grey, 1.0]);
    let texel = |[x, ..]: [u32; 3]| stripes[x as usize % 2];
    folder.save("a.png", &Texture::from_fn(Layout::d2(64, 64).unwrap(), Depth::U8, texel).unwrap());
    for (flags, mean) in [("", 0.510), ("--kind color", 0.369)] {
        folder.run(&format!("mip a.png -o a.ktx2 --format bc4 --method cpu {flags}"));
        let read = folder.load_as("a.ktx2", Kind::Data);
        let (first, small) = (values(&read, 0), values(&read, 4)[0][0]);
        assert!(((first[0][0] + first[1][0]) / 2.0 - mean).abs() < 0.004, "{flags}: {first:?}");
        // A level is rounded as sRGB, and again as linear light.
        assert!((small - mean).abs() < 1.5 / 255.0, "{flags}: {small}");
    }
}

/// The library's own reader of KTX2 takes the file apart, as an engine's does.
#[test]
fn a_transcoder_finds_our_own_levels_in_basis_files() {
    let opaque = Texture::from_fn(Layout::d2(40, 24).unwrap(), Depth::U8, |[x, y, _]| {
        [x as f32 / 60.0, 0.5, y as f32 / 60.0, 1.0]
    });
    for (texture, has_alpha) in [(sprite(48), true), (opaque.unwrap(), false)] {
        let chain = texture.mipmaps_on_cpu(&MipOptions::default()).unwrap();
        for (format, scheme, bound) in [(Format::Uastc, 2, 7.0), (Format::Etc1s, 1, 14.0)] {
            let file = saved(&chain, Container::Ktx2, format);
            assert_eq!([12, 40, 44].map(|at| u32_at(&file, at)), [0, chain.level_count(), scheme]);
            let ours = load(&file, Kind::Color);
            assert!(rms_error(&chain, &ours, 0) < bound, "{format}");

            let mut plain = Vec::new();
            let options = SaveOptions::default().zstd(false);
            io::save_to(&ours, &mut plain, Container::Ktx2, &options).unwrap();
            let transcoder = Transcoder::new(&plain).unwrap();
            assert_eq!(transcoder.has_alpha(), has_alpha, "{format}");
            for (level, texels) in (0..).zip(ours.levels()) {
                let theirs = transcoder.transcode(level, TargetFormat::Rgba32, DecodeFlags::NONE);
                assert_eq!(theirs.unwrap(), texels.bytes(), "{format}, level {level}");
            }
        }
    }
}

#[test]
fn uastc_says_what_its_texels_stand_for() {
    let folder = Folder::new();
    folder.save("a.png", &flat(8, 8, Depth::U8, [0.5, 0.5, 1.0, 1.0]));
    // The colour model, the primaries and the transfer function, as glTF asks for them.
    for (kind, fields) in [("color", [166, 1, 2]), ("normal", [166, 0, 1]), ("data", [166, 0, 1])] {
        let line = format!("mip a.png -o a.ktx2 --format uastc --kind {kind} --method cpu");
        assert_eq!(folder.json(&line)["format"], "uastc");
        let file = std::fs::read(folder.path("a.ktx2")).unwrap();
        assert_eq!(file[u32_at(&file, 48) as usize + 12..][..3], fields);
        assert_eq!(zstd::decode_all(ktx2_level(&file, 0)).unwrap().len(), 4 * 16);
    }
    folder.refuses("mip a.png -o a.dds --format uastc", 2, "write .ktx2,");
}
