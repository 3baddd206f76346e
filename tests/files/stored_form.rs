//! An input keeps its format and its premultiplication, or a warning says why not.

use texfilter::io::{self, Container, DdsHeader, Format, SaveOptions};
use texfilter::{Depth, Kind, Layout, MipOptions, Shape, Texture};

use crate::common::Folder;
use crate::handmade::{self, ktx1, ktx2, ktx2_level, legacy_dds, load, random_bytes};
use crate::support::*;

fn saved(texture: &Texture, container: Container, options: SaveOptions) -> (Vec<u8>, String) {
    let mut bytes = Vec::new();
    let warnings = with_warnings(|| io::save_to(texture, &mut bytes, container, &options).unwrap());
    (bytes, warnings.1)
}

fn as_ktx2(texture: &Texture) -> (Vec<u8>, String) {
    saved(texture, Container::Ktx2, SaveOptions::default())
}

fn as_dds(texture: &Texture) -> (Vec<u8>, String) {
    saved(texture, Container::Dds, SaveOptions::default())
}

fn is_premultiplied(ktx2: &[u8]) -> bool {
    ktx2[u32_at(ktx2, 48) as usize + 15] & 1 == 1
}

fn chain(texture: Texture, options: MipOptions) -> Texture {
    texture.mipmaps_on_cpu(&options).unwrap()
}

#[test]
fn bc1_stays_bc1_under_every_command() {
    let folder = Folder::new();
    let texture = flat(64, 64, Depth::U8, [1.0, 0.0, 1.0, 1.0]);
    for name in ["in.ktx2", "in.dds"] {
        folder.save_with(name, &texture, SaveOptions::default().format(Format::Bc1));
    }
    for line in [
        "mip in.ktx2 --max-size 32 -o out.ktx2",
        "mip in.ktx2 --flip-y --swizzle bgra -o out.ktx2",
        "mip in.ktx2 in.dds --layout 3d --size 8x8 -o out.ktx2",
        "mip in.dds --size 16x8 -o out.dds",
        "extract in.dds -o out.ktx2",
        "warp in.ktx2 --size 24x24 -o out.dds",
    ] {
        assert_eq!(folder.run(line).stderr, "", "{line}");
        let out = line.rsplit(' ').next().unwrap();
        assert_eq!(io::describe(folder.path(out)).unwrap().format, "bc1", "{line}");
        assert_eq!(rgba8(&folder.load(out), 0, [3, 3, 0]), [255, 0, 255, 255], "{line}");
    }
    assert_eq!(folder.json("mip in.dds --max-size 8 -o {level}.ktx2")["format"], "bc1");
    assert_eq!(folder.json("mip in.dds --max-size 8 -o out.dds --format bc7")["format"], "bc7");
    let turned = folder.run("warp in.ktx2 --rotate 30 -o out.ktx2");
    assert_says(&turned.stderr, &["rgba8", "bc1", "lacks a channel"]);
}

#[test]
fn every_format_with_an_encoder_survives_a_new_size() {
    let gentle = |level: u8| -> Vec<u8> { vec![level; 8 * 8 * 16] };
    // Vulkan's number, and the bytes of 8x8 texels.
    let plain = [(4, 2), (8, 2), (9, 1), (10, 1), (16, 2), (17, 2), (23, 3), (44, 4), (58, 4)];
    let deep = [(64, 4), (70, 2), (76, 2), (77, 4), (83, 4), (90, 6), (100, 4), (106, 12)];
    let formats = [&plain[..], &deep, &[(122, 4), (123, 4)]].concat().into_iter();
    let blocks = [(131, 32), (135, 64), (137, 64), (139, 32), (140, 32), (142, 64), (145, 64)];
    for (format, length) in formats.map(|(format, bytes)| (format, 64 * bytes)).chain(blocks) {
        let texture = load(&ktx2(format, [8, 8], &[], &gentle(0x3b)[..length]), Kind::Data);
        // The blocks' indices make a pattern, whose mean every format can follow.
        let wanted = chain(texture, MipOptions::default().max_size(1));
        let (file, warnings) = as_ktx2(&wanted);
        assert_eq!((u32_at(&file, 12), warnings.as_str()), (format, ""));
        let error = difference(&wanted, &load(&file, Kind::Data), 4);
        assert!(error < if format > 130 { 0.04 } else { 1e-4 }, "{format}: {error}");
    }
}

#[test]
fn level_0_of_an_uncompressed_format_keeps_its_bytes_in_either_container() {
    for (format, bytes, kind) in [
        (4, 2, Kind::Data),
        (9, 1, Kind::Color),
        (16, 2, Kind::Normal),
        (17, 2, Kind::Normal),
        (50, 4, Kind::Color),
        (64, 4, Kind::Data),
        (70, 2, Kind::Data),
        (83, 4, Kind::Data),
        (100, 4, Kind::Data),
        (122, 4, Kind::Color),
    ] {
        // No float among these is a NaN.
        let level: Vec<_> = random_bytes(format, 16 * bytes).iter().map(|it| it & 0x39).collect();
        let whole = chain(load(&ktx2(format, [4, 4], &[], &level), kind), MipOptions::default());
        let (dds, warnings) = as_dds(&whole);
        let (file, more) = as_ktx2(&load(&dds, kind));
        assert_eq!((u32_at(&file, 12), ktx2_level(&file, 0)), (format, &level[..]));
        assert_eq!(warnings + &more, "", "{format}");
    }
}

#[test]
fn levels_of_three_bytes_a_texel_start_on_multiples_of_12() {
    let texture = load(&ktx2(23, [5, 5], &[], &[7; 75]), Kind::Data);
    let (file, _) = as_ktx2(&chain(texture, MipOptions::default()));
    assert_eq!([80, 104, 128].map(|at| u32_at(&file, at) % 12), [0; 3]);
}

#[test]
fn a_warning_says_why_a_format_is_not_kept() {
    let whole = |file: Vec<u8>| chain(load(&file, Kind::Color), MipOptions::default());
    let red = || load(&ktx2(9, [1, 1], &[], &[9]), Kind::Data);
    let rgba = load(&ktx2(37, [1, 1], &[], &[9; 4]), Kind::Data);
    let luminance = ktx1([0x1401, 1, 0x1909, 0x8040], [4, 1, 0, 0, 1], &[], &[&[9; 4]]);
    let swizzled = ktx2(137, [4, 4], &[("KTXswizzle", "agb1")], &[9; 16]);
    for (texture, parts) in [
        (whole(ktx2(149, [4, 4], &[], &[9; 8])), ["etc2_rgb_a1", "no encoder"]),
        (whole(swizzled), ["bc3", "swizzle"]),
        (whole(luminance), ["r8", "cannot write"]),
        (
            whole(legacy_dds([1, 1], 0x40, 16, [0xf800, 0x7e0, 0x1f, 0], &[9; 2])),
            ["b5g6r5", "sRGB"],
        ),
        (chain(red(), MipOptions::default().swizzle("r01a".parse().unwrap())), ["r8", "channel"]),
        (Texture::stack(Shape::Array, vec![red(), rgba]).unwrap(), ["inputs", "differ"]),
    ] {
        let (file, warning) = as_ktx2(&texture);
        assert_says(&warning, &["rgba8", parts[0], parts[1]]);
        assert_eq!(load(&file, texture.kind()).levels(), texture.levels());
        let asked = SaveOptions::default().format(Format::Rgba8);
        assert_eq!(saved(&texture, Container::Ktx2, asked).1, "");
    }
}

#[test]
fn a_supercompressed_input_stays_so() {
    let red = load(&ktx2(9, [1, 1], &[], &[9]), Kind::Data);
    let (small, _) = saved(&red, Container::Ktx2, SaveOptions::default().zstd(true));
    assert_eq!(as_ktx2(&load(&small, Kind::Data)), (small, String::new()));
    let (whole, warnings) =
        as_ktx2(&chain(load(&handmade::etc1s(), Kind::Color), MipOptions::default()));
    assert_eq!((u32_at(&whole, 40), u32_at(&whole, 44), warnings.as_str()), (3, 1, ""));
}

#[test]
fn premultiplied_colour_stays_so_unless_a_flag_says_otherwise() {
    let folder = Folder::new();
    // Some of these texels are brighter than their alpha: they glow.
    let glowing = speckled(Layout::d2(8, 8).unwrap(), Depth::U8).with_premultiplied_alpha(true);
    let half = flat(8, 8, Depth::U8, [0.4, 0.4, 0.4, 0.6]).with_premultiplied_alpha(true);
    folder.save("glow.ktx2", &glowing);
    folder.save("glow.dds", &glowing);
    folder.save("half.ktx2", &half);
    folder.save_with("bc7.ktx2", &half, SaveOptions::default().format(Format::Bc7));
    let written = |line: &str| {
        let warnings = folder.run(&format!("{line} -o out.ktx2")).stderr;
        let file = std::fs::read(folder.path("out.ktx2")).unwrap();
        (is_premultiplied(&file), ktx2_level(&file, 0).to_vec(), warnings)
    };
    for line in ["mip glow.ktx2", "mip glow.dds", "mip glow.ktx2 --kind data", "extract glow.dds"] {
        assert_eq!(written(line), (true, glowing.levels()[0].bytes().into(), "".into()), "{line}");
    }
    let blocks = ktx2_level(&std::fs::read(folder.path("bc7.ktx2")).unwrap(), 0).to_vec();
    assert_eq!(written("mip bc7.ktx2"), (true, blocks, "".into()));
    for line in ["mip half.ktx2 --max-size 1", "warp half.ktx2 --size 1x1"] {
        assert_eq!(written(line), (true, vec![102, 102, 102, 153], "".into()), "{line}");
    }
    let straight = vec![130, 130, 130, 153];
    assert_eq!(
        written("mip half.ktx2 --max-size 1 --straight-alpha"),
        (false, straight, "".into())
    );

    folder.save("straight.ktx2", &flat(8, 8, Depth::U8, [0.4, 0.4, 0.4, 0.6]));
    let (flag, layers, warnings) = written("mip half.ktx2 straight.ktx2 --layout array");
    assert_eq!((flag, layers[0], layers[256]), (false, 130, 102));
    assert!(warnings.contains("differ"), "{warnings}");
    folder.save("half.exr", &half);
    assert_says(&written("mip half.exr").2, &["straight alpha", "--premultiply"]);
}

#[test]
fn an_extracted_image_keeps_its_blocks() {
    let options = SaveOptions::default().format(Format::Bc7);
    let (cube, _) = saved(&speckled(Layout::cube(8).unwrap(), Depth::U8), Container::Ktx2, options);
    let (face, _) = as_ktx2(&load(&cube, Kind::Color).image(0, 4).unwrap());
    assert_eq!(ktx2_level(&face, 0), &ktx2_level(&cube, 0)[4 * 64..5 * 64]);
}

#[test]
fn a_dds_file_keeps_its_header() {
    let texture = flat(4, 4, Depth::U8, [1.0; 4]);
    for (format, header) in [(Format::Bc1, DdsHeader::Dx10), (Format::Rgba8, DdsHeader::Legacy)] {
        let options = SaveOptions::default().format(format).dds_header(header);
        let (file, _) = saved(&texture, Container::Dds, options);
        let loaded = io::load_bytes(&file, "a.dds", &Default::default()).unwrap();
        assert_eq!(as_dds(&loaded), (file, String::new()));
    }
    let (data, _) = as_dds(&texture.with_kind(Kind::Data));
    assert_eq!(load(&data, Kind::Color).color_space(), texfilter::ColorSpace::Linear);
    let bgr = legacy_dds([1, 1], 0x40, 24, [0xff_0000, 0xff00, 0xff, 0], &[1, 2, 3]);
    assert_eq!(as_dds(&load(&bgr, Kind::Color)).0[128..], [1, 2, 3]);
}

#[test]
fn one_or_two_channels_under_the_dx10_header_get_a_warning() {
    let texture = flat(4, 4, Depth::U8, [0.4, 0.4, 0.0, 1.0]).with_kind(Kind::Data);
    for format in [Format::R8, Format::Rg8] {
        let warnings = |header| {
            let options = SaveOptions::default().format(format).dds_header(header);
            saved(&texture, Container::Dds, options).1
        };
        assert_says(&warnings(DdsHeader::Auto), &["DX10", "Pillow", "legacy"]);
        assert_eq!(warnings(DdsHeader::Dx10) + &warnings(DdsHeader::Legacy), "");
    }
}

#[test]
fn a_dds_file_that_few_can_read_gets_a_warning() {
    let folder = Folder::new();
    folder.save("a.png", &flat(8, 8, Depth::U8, [0.4, 0.4, 0.4, 0.6]));
    let warnings = |flags| folder.run(&format!("mip a.png -o a.dds --format bc3 {flags}")).stderr;
    assert_says(&warnings("--premultiply"), &["DX10", "premultiplied", "Pillow", "legacy"]);
    assert_says(&warnings("--color-space linear"), &["DX10", "linear"]);
    assert_says(&warnings("a.png --layout array"), &["DX10", "shape"]);
    assert_says(&warnings("--size 6x8"), &["6x8", "multiples of 4"]);
    assert_eq!(warnings("--premultiply --dds-header dx10") + &warnings(""), "");
    assert_says(&warnings("--premultiply --dds-header legacy"), &["cannot say"]);
    assert!(folder.tool("oiiotool --stats a.dds").contains("8 x    8, 4 channel"));
}
