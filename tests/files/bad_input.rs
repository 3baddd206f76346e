//! Each bad file gets one line that names it and the cause.

use texfilter::io::{self, Format, SaveOptions};
use texfilter::{Depth, Error, Layout, pattern};

use crate::common::Folder;
use crate::support::*;

fn refusal(scratch: &Folder, bytes: &[u8]) -> String {
    let message = io::load(scratch.write("bad.bin", bytes)).unwrap_err().to_string();
    assert_says(&message, &["bad.bin"]);
    message
}

/// A 4x4 file with some of its 32-bit fields replaced.
fn patched(scratch: &Folder, name: &str, fields: &[(usize, u32)]) -> Vec<u8> {
    let texture = ramps(Layout::d2(4, 4).unwrap(), Depth::U8);
    let header = if name == "a.dds" { io::DdsHeader::Dx10 } else { io::DdsHeader::Auto };
    let options = SaveOptions::default().zstd(name == "zstd.ktx2").dds_header(header);
    let mut bytes = std::fs::read(scratch.save_with(name, &texture, options)).unwrap();
    for &(offset, value) in fields {
        bytes[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
    }
    bytes
}

/// A PNG that claims a size and holds one byte.
fn hollow_png(side: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, side, side);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_chunk(png::chunk::IDAT, &[0]).unwrap();
    bytes
}

#[test]
fn a_truncated_file_of_any_kind_is_refused() {
    let scratch = Folder::new();
    let texture = pattern::builtin("noise:32").unwrap();
    for extension in ["png", "jpg", "tga", "bmp", "tif", "webp", "hdr", "exr", "ktx2", "dds"] {
        let whole = std::fs::read(scratch.save(&format!("a.{extension}"), &texture)).unwrap();
        for length in [20, whole.len() / 2, whole.len() * 9 / 10] {
            assert_says(&refusal(&scratch, &whole[..length]), &["damaged"]);
        }
    }
}

#[test]
fn a_header_that_promises_too_much_is_refused_before_decoding() {
    let scratch = Folder::new();
    let cases = [
        (hollow_png(16_000), "truncated"),
        (hollow_png(100_000), "16384 texels a side"),
        (patched(&scratch, "a.dds", &[(12, 16_000), (16, 16_000)]), "truncated"),
        (patched(&scratch, "a.dds", &[(16, u32::MAX)]), "16384 texels a side"),
        (patched(&scratch, "a.dds", &[(140, 1 << 20)]), "2048 layers"),
        (patched(&scratch, "a.dds", &[(28, 40)]), "40 levels"),
        (patched(&scratch, "a.dds", &[(12, 0)]), "size of zero"),
        (patched(&scratch, "a.ktx2", &[(20, 16_000), (24, 16_000)]), "level 0 holds 64 bytes"),
        (patched(&scratch, "a.ktx2", &[(80, u32::MAX), (84, u32::MAX)]), "truncated"),
        (patched(&scratch, "a.ktx2", &[(40, u32::MAX)]), "levels"),
        (patched(&scratch, "a.ktx2", &[(36, 5)]), "6 square faces"),
        (patched(&scratch, "a.ktx2", &[(36, 6), (32, 2)]), "arrays of cubes"),
        (patched(&scratch, "zstd.ktx2", &[(20, 16_384), (24, 16_384), (96, 1 << 30)]), "level 0"),
        (b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16000 +X 16000\n".to_vec(), "truncated"),
    ];
    for (bytes, cause) in cases {
        assert_says(&refusal(&scratch, &bytes), &[cause]);
        assert!(io::describe(scratch.path("bad.bin")).is_err(), "{cause}");
    }
}

#[test]
fn a_flipped_bit_under_zstd_is_noticed() {
    let scratch = Folder::new();
    let mut bytes = patched(&scratch, "zstd.ktx2", &[]);
    *bytes.last_mut().unwrap() ^= 1;
    assert_says(&refusal(&scratch, &bytes), &["checksum"]);
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let scratch = Folder::new();
    let cases = [
        (patched(&scratch, "a.ktx2", &[(12, 1_000_054_000)]), "PVRTC"),
        (patched(&scratch, "a.ktx2", &[(12, 1_000_288_000)]), "ASTC_3x3x3"),
        (patched(&scratch, "a.ktx2", &[(12, 0), (164, 168)]), "UASTC HDR 6x6"),
        (patched(&scratch, "a.ktx2", &[(44, 77)]), "supercompression"),
        (patched(&scratch, "a.ktx2", &[(36, 5)]), "all six"),
        (patched(&scratch, "a.ktx2", &[(12, 41)]), "R8G8B8A8_UINT"),
        (patched(&scratch, "a.dds", &[(128, 30)]), "R8G8B8A8_UINT"),
        (patched(&scratch, "a.dds", &[(128, 250)]), "DXGI format 250"),
        (patched(&scratch, "a.dds", &[(80, 0x20), (88, 8)]), "palette"),
        (b"\x13\xab\xa1\x5c".to_vec(), ".astc"),
        (b"version https://git-lfs.github.com/spec/v1".to_vec(), "git lfs pull"),
        (b"some words".to_vec(), "PNG, JPEG"),
        (Vec::new(), "empty"),
    ];
    for (bytes, name) in cases {
        let message = refusal(&scratch, &bytes);
        assert_says(&message, &[name]);
        assert!(!message.contains("damaged") && !message.contains("nvalid"), "{message}");
    }
    assert!(matches!(io::load(scratch.path("absent.png")), Err(Error::Io { .. })));
    assert!(matches!(io::load(scratch.root()), Err(Error::Io { .. })));
}

#[test]
fn a_refused_output_leaves_nothing_behind() {
    let scratch = Folder::new();
    let (cube, row) = (Layout::cube(4).unwrap(), Layout::d1(4).unwrap());
    let plain = SaveOptions::default();
    for (layout, name, options, cause) in [
        (row, "a.xyz", plain, ".ktx2"),
        (row, "absent/a.png", plain, "folder"),
        (cube, "a.png", plain, "6 faces"),
        (row, "a.png", plain.format(Format::Bc7), "cannot hold bc7"),
        (row, "a.dds", plain.zstd(true), "zstd"),
        (row, "a.ktx2", plain.format(Format::Bc1), "1D"),
    ] {
        let saved = io::save_with(&ramps(layout, Depth::U8), scratch.path(name), &options);
        assert_says(&saved.unwrap_err().to_string(), &[cause]);
    }
    assert_eq!(scratch.names(), [""; 0]);

    // The last level's name is taken by a folder, so the others must not appear either.
    std::fs::create_dir(scratch.path("2.png")).unwrap();
    assert!(io::save_levels(&ramps(row, Depth::U8), scratch.path("{level}.png"), &plain).is_err());
    assert_eq!(scratch.names(), ["2.png"]);
}
