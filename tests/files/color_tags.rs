//! Gamma, primaries, code points and exposure: a picture looks the same in whatever is written.

use texfilter::io::{self, LoadOptions};
use texfilter::{ColorSpace, Depth, Kind, Mapping, Texture, Warp};

use crate::common::{Folder, engine};
use crate::handmade::{ktx2, load, words};
use crate::support::*;

const P3_GREEN: [u8; 3] = [89, 177, 77];

/// A PNG of one row, with these chunks before its pixels.
fn png(chunks: &[(&[u8; 4], &[u8])], row: &[[u8; 3]]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, row.len() as u32, 1);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().unwrap();
    for (name, bytes) in chunks {
        writer.write_chunk(png::chunk::ChunkType(**name), bytes).unwrap();
    }
    writer.write_image_data(row.as_flattened()).unwrap();
    drop(writer);
    file
}

/// The first texel as TGA holds it, which has no tag of any kind.
fn as_srgb(folder: &Folder, texture: &Texture) -> [u8; 3] {
    folder.save("plain.tga", texture);
    *rgba8(&folder.load("plain.tga"), 0, [0; 3]).first_chunk().unwrap()
}

#[track_caller]
fn assert_near(found: [u8; 3], wanted: [u8; 3], case: &str) {
    let is_near = (0..3).all(|at| found[at].abs_diff(wanted[at]) <= 2);
    assert!(is_near, "{case}: {found:?} is not {wanted:?}");
}

#[test]
fn every_tag_gives_its_colour_in_every_output() {
    let gamma = |gamma: u32| gamma.to_be_bytes();
    let p3 = [31_270, 32_900, 68_000, 32_000, 26_500, 69_000, 15_000, 6_000].map(gamma).concat();
    let tagged_ktx2 = |primaries, transfer, [r, g, b]: [u8; 3]| {
        let mut file = ktx2(37, [1, 1], &[], &[r, g, b, 255]);
        file[117..119].copy_from_slice(&[primaries, transfer]);
        file
    };
    // A header of version 4, with primaries and a gamma of 1.8.
    let bmp = [
        &b"BM"[..],
        &words(&[126, 0, 122, 108, 1, 1, 24 << 16 | 1, 0, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
        &words(&[640, 330, 30, 300, 600, 100, 150, 60, 790, 117_965, 117_965, 117_965, 0x80_8080]),
    ];
    let cases = [
        ("linear", png(&[(b"gAMA", &gamma(100_000))], &[[55; 3]]), [128; 3]),
        ("gamma 1.8", png(&[(b"gAMA", &gamma(55_556))], &[[128; 3]]), [146; 3]),
        ("gamma 2.2 as sRGB", png(&[(b"gAMA", &gamma(45_455))], &[[10; 3]]), [10; 3]),
        ("sRGB first", png(&[(b"sRGB", &[0]), (b"gAMA", &gamma(100_000))], &[[55; 3]]), [55; 3]),
        ("cHRM", png(&[(b"cHRM", &p3)], &[P3_GREEN]), [40, 180, 60]),
        ("cICP", png(&[(b"cICP", &[12, 13, 0, 1]), (b"sRGB", &[0])], &[P3_GREEN]), [40, 180, 60]),
        ("narrow", png(&[(b"cICP", &[1, 13, 0, 0])], &[[16, 126, 235]]), [0, 128, 255]),
        // 44 cd/m2, under a white of 203.
        ("PQ", png(&[(b"cICP", &[9, 16, 0, 1])], &[[109; 3]]), [128; 3]),
        ("KTX2 P3", tagged_ktx2(10, 2, P3_GREEN), [40, 180, 60]),
        ("KTX2 BT.1886", tagged_ktx2(1, 7, [128; 3]), [121; 3]),
        ("KTX2 linear", tagged_ktx2(1, 1, [55; 3]), [128; 3]),
        ("BMP", bmp.concat(), [146; 3]),
    ];
    let (folder, engine) = (Folder::new(), engine());
    for (case, file, wanted) in cases {
        let source = load(&file, Kind::Color);
        let warped = engine.warp(&source, &Warp::new(Mapping::resize()).size(3, 3)).unwrap();
        for name in ["a.png", "a.jpg", "a.tif", "a.webp", "a.bmp", "a.exr", "a.ktx2", "a.dds"] {
            folder.save(name, &warped);
            // Floats are light, so this reads a DDS file as a GPU does.
            let light = folder.load(name).widened(Depth::F32).unwrap();
            assert_near(as_srgb(&folder, &light), wanted, &format!("{case} {name}"));
        }
        assert_eq!(folder.load("a.png").texel(0, [0; 3]), source.texel(0, [0; 3]), "{case}");
        // The second and third of the descriptor's colour fields: BT.709, and linear or sRGB.
        let descriptor = std::fs::read(folder.path("a.ktx2")).unwrap();
        assert!(matches!(descriptor[117..119], [1, 1 | 2]), "{case}");

        let data = load(&file, Kind::Data);
        folder.save("data.tga", &data);
        assert_eq!(folder.load("data.tga").levels(), data.levels(), "{case}");
    }
}

#[test]
fn a_linear_png_is_filtered_as_linear_and_keeps_its_tag() {
    let folder = Folder::new();
    folder.write("in.png", png(&[(b"gAMA", &100_000_u32.to_be_bytes())], &[[0; 3], [110; 3]]));
    for line in ["warp in.png --size 1x1 -o out.png", "mip in.png -o {level}.png"] {
        assert_eq!(folder.run(line).stderr, "");
    }
    folder.run("extract 1.png -o again.png");
    for name in ["out.png", "1.png", "again.png"] {
        let made = folder.load(name);
        assert_eq!((rgba8(&made, 0, [0; 3])[0], made.color_space()), (55, ColorSpace::Linear));
    }
}

#[test]
fn deep_linear_light_takes_the_srgb_curve_for_8_bits() {
    let folder = Folder::new();
    let dark = flat(1, 1, Depth::U16, [0.001, 0.001, 0.001, 1.0]);
    folder.save("in.png", &dark.with_color_space(ColorSpace::Linear));
    folder.run("extract in.png --format rgba8 -o out.png");
    assert_eq!(rgba8(&folder.load("out.png"), 0, [0; 3]), [3, 3, 3, 255]);
}

#[test]
fn a_chosen_colour_space_only_says_how_an_untagged_picture_is_filtered() {
    let folder = Folder::new();
    folder.write("in.png", png(&[], &[[0; 3], [110; 3]]));
    folder.run("warp in.png --size 1x1 --color-space linear -o out.tga");
    assert_eq!(rgba8(&folder.load("out.tga"), 0, [0; 3])[0], 55);
}

#[test]
fn a_curve_that_cannot_be_applied_is_refused_as_colour() {
    let mut file = ktx2(37, [1, 1], &[], &[9; 4]);
    file[118] = 17;
    let load = |options: LoadOptions| io::load_bytes(&file, "a.ktx2", &options);
    let as_color = LoadOptions::default().kind(Kind::Color);
    assert_says(&load(as_color).unwrap_err().to_string(), &["a.ktx2", "ACESCCT", "data"]);
    assert!(load(as_color.kind(Kind::Data)).is_ok());
    assert!(load(as_color.color_space(ColorSpace::Linear)).is_ok());
}

#[test]
fn an_acescg_render_keeps_its_colour() {
    let folder = Folder::new();
    let acescg =
        "--attrib:type=float[8] chromaticities 0.713,0.293,0.165,0.83,0.128,0.044,0.32168,0.33767";
    let fill = "--pattern constant:color=0.4470,0.0699,0.0355 8x8 3 -d half";
    folder.tool(&format!("oiiotool {fill} {acescg} -o in.exr"));
    for line in ["warp in.exr -o a.jpg", "mip in.exr -o a.ktx2", "extract in.exr -o a.png"] {
        assert_eq!(folder.run(line).stderr, "");
        let made = folder.load(line.rsplit(' ').next().unwrap());
        assert_near(as_srgb(&folder, &made), [220, 40, 40], line);
    }
    folder.run("warp in.exr -o same.exr");
    assert_eq!(folder.load("same.exr"), folder.load("in.exr"));
    assert!(folder.tool("oiiotool --info -v same.exr").contains("chromaticities: 0.713"));
}

#[test]
fn a_radiance_file_is_divided_by_its_exposure() {
    let folder = Folder::new();
    for (fields, wanted) in [
        ("EXPOSURE=4", [0.25; 3]),
        ("EXPOSURE=2\nEXPOSURE=8.0e0\nCOLORCORR=1 0.5 0.25", [0.0625, 0.125, 0.25]),
        ("EXPOSURE=0\nPRIMARIES=0 0 0 0 0 0 0 0", [1.0; 3]),
    ] {
        let header = format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n{fields}\n\n-Y 1 +X 1\n");
        folder.write("in.hdr", [header.as_bytes(), &[128, 128, 128, 129]].concat());
        let [r, g, b] = wanted;
        for name in ["a.exr", "a.hdr", "a.ktx2"] {
            assert_eq!(with_warnings(|| folder.save(name, &folder.load("in.hdr"))).1, "");
            let made = folder.load_as(name, Kind::Data);
            assert!(
                difference(&made, &flat(1, 1, Depth::F32, [r, g, b, 1.0]), 3) < 0.005,
                "{name}"
            );
        }
    }
}
