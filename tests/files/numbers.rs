//! Integers keep their values, grey stays grey, and a picture is whole or refused.

use texfilter::io::{self, LoadOptions, SaveOptions};
use texfilter::{Depth, Kind, Layout, Texture};

use crate::common::Folder;
use crate::handmade::{load, tiff};
use crate::profiles::pillow;
use crate::support::*;

/// A grey TIFF of 4x4 equal samples, and the text of a `GDAL_NODATA` tag.
fn heights(sample: &[u8], format: u32, no_data: Option<&[u8; 4]>) -> Vec<u8> {
    let [bits, format, text] =
        [8 * sample.len() as u32, format, no_data.map_or(0, |it| u32::from_le_bytes(*it))]
            .map(|it| [it]);
    let tags = [(258, &bits[..]), (262, &[1]), (339, &format), (42_113, &text)];
    tiff([4, 4], &tags[..3 + usize::from(no_data.is_some())], &sample.repeat(16))
}

#[test]
fn heights_keep_their_numbers_and_their_type() {
    let folder = Folder::new();
    for (sample, format, name, height) in [
        (&1500_i16.to_le_bytes()[..], 2, "int16", 1500.0),
        (&(-430_i16).to_le_bytes(), 2, "int16", -430.0),
        (&(-7_i8).to_le_bytes(), 2, "int8", -7.0),
        (&100_000_i32.to_le_bytes(), 2, "int", 100_000.0),
        (&100_000_u32.to_le_bytes(), 1, "uint", 100_000.0),
        (&1500_f32.to_le_bytes(), 3, "float", 1500.0),
    ] {
        folder.write("in.tif", heights(sample, format, None));
        assert_eq!(folder.run("warp in.tif --size 3x2 -o out.tif").stderr, "");
        let info = folder.tool("oiiotool --info out.tif");
        assert!(info.contains(&format!("1 channel, {name} tiff")), "{info}");
        let resized = folder.load("out.tif");
        for made in [resized.clone(), io::load(folder.save("a.exr", &resized)).unwrap()] {
            assert!((values(&made, 0)[0][0] / height - 1.0).abs() < 1e-6, "{name}");
        }
    }
}

#[test]
fn heights_become_the_codes_of_a_png_or_are_refused() {
    let folder = Folder::new();
    folder.write("in.tif", heights(&1500_i16.to_le_bytes(), 2, None));
    folder.run("warp in.tif --size 2x2 -o out.png");
    assert_eq!(image::open(folder.path("out.png")).unwrap().as_luma16().unwrap()[(0, 0)].0, [1500]);
    folder.refuses("warp in.tif -o out.jpg", 1, "outside the 0 to 255");
    folder.write("in.tif", heights(&1500_f32.to_le_bytes(), 3, None));
    folder.refuses("warp in.tif --kind data -o out.png", 1, "outside the 0 to 1");
}

#[test]
fn the_value_for_no_data_is_carried() {
    let folder = Folder::new();
    for (sample, format, text) in [
        (&(-99_f32).to_le_bytes()[..], 3, b"-99\0"),
        (&f32::NAN.to_le_bytes(), 3, b"nan\0"),
        (&(-99_i16).to_le_bytes(), 2, b"-99\0"),
        (&999_u16.to_le_bytes(), 1, b"999\0"),
        (&[255], 1, b"255\0"),
    ] {
        let loaded = load(&heights(sample, format, Some(text)), Kind::Data);
        let file = std::fs::read(folder.save("out.tif", &loaded)).unwrap();
        let entry = [&42_113_u16.to_le_bytes()[..], &[2, 0, 4, 0, 0, 0], text].concat();
        assert!(file.windows(12).any(|it| it == entry), "{text:?}");
        assert_eq!(load(&file, Kind::Data).levels()[0].bytes(), loaded.levels()[0].bytes());
    }
}

#[test]
fn grey_stays_grey_until_it_gains_a_colour() {
    let folder = Folder::new();
    folder.tool("convert -size 8x8 gradient: -depth 16 -write deep.png -depth 8 in.png");
    for (line, name, format) in [
        ("in.png", "a.png", "gray8"),
        ("in.png", "a.jpg", "gray8"),
        ("in.png", "a.tga", "gray8"),
        ("in.png", "a.exr", "gray16f"),
        ("deep.png", "a.tif", "gray16"),
        ("deep.png --rotate 30", "a.png", "gray-alpha16"),
        ("in.png --rotate 30", "a.tif", "gray-alpha8"),
        ("in.png --rotate 30 --border 1,0,0,1", "a.png", "rgb8"),
    ] {
        folder.run(&format!("warp {line} --scale 0.7 -o {name}"));
        assert_eq!(io::describe(folder.path(name)).unwrap().format, format, "{line} {name}");
    }
    let turned = folder.load("a.tif");
    folder.tool("convert a.tif theirs.png");
    assert_eq!(folder.load("theirs.png").levels(), turned.levels());
}

#[test]
fn an_orientation_that_follows_the_pixels_counts() {
    let folder = Folder::new();
    let exif = [b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06", &[0; 7][..]].concat();
    let hexadecimal: String = exif.iter().map(|byte| format!("{byte:02x}")).collect();
    let text = format!("Raw profile type exif\0\nexif\n 32\n457869660000\n{hexadecimal}\n");
    for (name, bytes) in [(b"eXIf", &exif[..]), (b"tEXt", text.as_bytes())] {
        let mut file = Vec::new();
        let mut writer = png::Encoder::new(&mut file, 2, 1).write_header().unwrap();
        writer.write_image_data(&[10, 20]).unwrap();
        writer.write_chunk(png::chunk::ChunkType(*name), bytes).unwrap();
        drop(writer);
        let upright = io::load(folder.write("a.png", file)).unwrap();
        assert_eq!(
            upright,
            Texture::from_rgba8(1, 2, vec![10, 10, 10, 255, 20, 20, 20, 255]).unwrap()
        );
        assert_eq!(io::describe(folder.path("a.png")).unwrap().layout, upright.layout());
    }
}

#[test]
fn a_jpeg_that_is_cut_is_refused_though_an_end_marker_follows() {
    let folder = Folder::new();
    folder.save("in.png", &speckled(Layout::d2(40, 40).unwrap(), Depth::U8));
    for options in
        ["", "-sampling-factor 2x2", "-interlace jpeg", "-colorspace gray", "-colorspace cmyk"]
    {
        folder.tool(&format!("convert in.png -alpha off {options} a.jpg"));
        let whole = std::fs::read(folder.path("a.jpg")).unwrap();
        let load = |file: &[u8]| io::load_bytes(file, "a.jpg", &LoadOptions::default());
        assert!(load(&[&whole[..], b"a video"].concat()).is_ok(), "{options}");
        let last_scan = whole.windows(2).rposition(|it| it == [0xff, 0xda]).unwrap();
        let between_scans = options.contains("interlace").then_some(last_scan);
        for length in [whole.len() / 2, whole.len() - 12].into_iter().chain(between_scans) {
            let refusal = load(&[&whole[..length], &[0xff, 0xd9]].concat()).unwrap_err();
            assert_says(&refusal.to_string(), &["a.jpg", "truncated"]);
        }
    }
}

#[test]
fn a_jpeg_has_the_quality_that_is_asked_for() {
    let folder = Folder::new();
    let quality = |name: &str| folder.tool(&format!("identify -format %Q {name}"));
    folder.run("warp builtin:bricks:16 -o a.jpg --quality 60");
    folder.run("extract a.jpg -o b.jpg --quality 80");
    folder.save("c.jpg", &folder.load("a.jpg"));
    assert_eq!(["a.jpg", "b.jpg", "c.jpg"].map(quality), ["60", "80", "95"]);
    folder.refuses("warp a.jpg -o a.png --quality 60", 2, "no JPEG quality");
    let options = SaveOptions::default().quality(0);
    let refusal = io::save_with(&folder.load("a.jpg"), folder.path("d.jpg"), &options).unwrap_err();
    assert_says(&refusal.to_string(), &["1 to 100"]);
}

#[test]
fn a_map_stays_where_it_lies_on_the_earth() {
    let folder = Folder::new();
    let write = "
tags = TiffImagePlugin.ImageFileDirectory_v2()
tags[33550], tags[33922] = (30.0, 30.0, 0.0), (0.0, 0.0, 0.0, 5000.0, 9000.0, 0.0)
tags[34735] = (1, 1, 0, 2, 1025, 0, 1, int(sys.argv[1]), 3072, 0, 1, 32633)
tags[42112] = '<M><Item name=\"STATISTICS_MEAN\">3</Item><Item role=\"scale\">0.1</Item></M>'
Image.new('F', (8, 4), 1500).save('in.tif', tiffinfo=tags)";
    let read = "print(*map(Image.open('out.tif').tag_v2.get, map(int, sys.argv[1:])))";
    let python = |program: &str, arguments: &[&str]| {
        pillow(&folder, &format!("from PIL import TiffImagePlugin\n{program}"), arguments)
    };
    // Coordinates are those of a pixel's corner, or of its centre.
    for (raster_type, corner) in [("1", "5000.0, 9000.0"), ("2", "5015.0, 8985.0")] {
        python(write, &[raster_type]);
        assert_eq!(folder.run("warp in.tif --scale 0.5 -o out.tif").stderr, "");
        let found = python(read, &["33550", "33922", "34735", "42112"]);
        assert_says(&found, &["(60.0, 60.0, 0.0)", corner, "32633", "<M><Item role=\"scale\">"]);
    }
    python(write, &["1"]);
    folder.run("warp in.tif --scale 1,-1 -o out.tif");
    assert_says(&python(read, &["34264"]), &["(30.0, 0.0, 0.0, 5000.0, 0.0, 30.0, 0.0, 8880.0,"]);
    assert_says(&folder.run("warp in.tif -o out.exr").stderr, &["GeoTIFF"]);
}
