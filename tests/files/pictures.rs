//! Files of one image.

use image::ImageEncoder;
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use texfilter::io::{self, Format, LoadOptions, SaveOptions};
use texfilter::{ColorSpace, Depth, Kind, Layout, Texture};

use crate::common::Folder;
use crate::support::*;

fn picture(depth: Depth) -> Texture {
    ramps(Layout::d2(13, 6).unwrap(), depth).truncated(1)
}

/// An EXIF block that holds only an orientation.
fn exif(orientation: u8) -> Vec<u8> {
    [b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0", &[orientation][..], &[0; 7]].concat()
}

#[test]
fn lossless_formats_keep_depth_and_every_value() {
    let scratch = Folder::new();
    let cases = [
        (Depth::U8, &["png", "tga", "bmp", "tif", "webp"][..]),
        (Depth::U16, &["png", "tiff"]),
        (Depth::F16, &["exr"]),
        (Depth::F32, &["exr", "tif"]),
    ];
    for (depth, extensions) in cases {
        for texture in [picture(depth), flat(3, 2, depth, [0.1, 0.2, 0.7, 1.0])] {
            let texture = texture.with_kind(Kind::Data);
            for extension in extensions {
                let name = format!("a.{extension}");
                scratch.save(&name, &texture);
                assert_eq!(scratch.load_as(&name, Kind::Data).levels(), texture.levels(), "{name}");
            }
        }
    }
}

#[test]
fn grey_with_alpha_lands_in_all_three_colours() {
    let scratch = Folder::new();
    image::save_buffer(scratch.path("a.png"), &[100, 200], 1, 1, image::ColorType::La8).unwrap();
    assert_eq!(rgba8(&scratch.load("a.png"), 0, [0; 3]), [100, 100, 100, 200]);
}

#[test]
fn a_sideways_photo_loads_upright() {
    let left_white: Vec<u8> = (0..16 * 8).map(|i| if i % 16 < 8 { 255 } else { 0 }).collect();
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new_with_quality(&mut bytes, 100);
    encoder.set_exif_metadata(exif(6)).unwrap();
    encoder.write_image(&left_white, 16, 8, image::ExtendedColorType::L8).unwrap();
    let scratch = Folder::new();
    let path = scratch.write("a.jpg", bytes);
    let photo = io::load(&path).unwrap();
    assert_eq!(photo.layout(), Layout::d2(8, 16).unwrap());
    assert_eq!(io::describe(&path).unwrap().layout, photo.layout());
    assert_eq!([3, 12].map(|y| rgba8(&photo, 0, [4, y, 0])[0]), [255, 0]);
}

#[test]
fn all_eight_orientations_agree_with_the_image_crate() {
    let scratch = Folder::new();
    let stored = image::RgbaImage::from_fn(3, 2, |x, y| [x as u8, y as u8, 9, 255].into());
    for orientation in 1..=8 {
        let mut bytes = Vec::new();
        let mut encoder = PngEncoder::new(&mut bytes);
        encoder.set_exif_metadata(exif(orientation)).unwrap();
        encoder.write_image(&stored, 3, 2, image::ExtendedColorType::Rgba8).unwrap();
        let loaded = io::load(scratch.write("a.png", bytes)).unwrap();
        let mut upright = image::DynamicImage::from(stored.clone());
        upright.apply_orientation(image::metadata::Orientation::from_exif(orientation).unwrap());
        assert_eq!(loaded.width(), upright.width());
        assert_eq!(loaded.levels()[0].bytes(), upright.as_bytes(), "{orientation}");
    }
}

#[test]
fn files_open_by_content_whatever_their_name() {
    let scratch = Folder::new();
    let texture = flat(8, 8, Depth::U8, [0.5, 0.5, 0.5, 1.0]).with_kind(Kind::Data);
    for extension in ["JPEG", "PNG", "tga", "bmp", "tif", "webp", "hdr", "exr", "ktx2", "dds"] {
        let bytes = std::fs::read(scratch.save(&format!("a.{extension}"), &texture)).unwrap();
        for name in ["mur écaillé.png", "B.PNG", "none"] {
            let loaded = io::load(scratch.write(name, &bytes)).unwrap();
            assert!(difference(&loaded, &texture, 4) < 0.005, "{extension} as {name}");
        }
    }
}

#[test]
fn colour_changes_its_curve_between_integers_and_floats_and_data_does_not() {
    let scratch = Folder::new();
    let red_of = |name: &str, texture: &Texture| {
        scratch.save(name, texture);
        values(&scratch.load(name), 0)[0][0]
    };
    let integers = flat(1, 1, Depth::U8, [188.0 / 255.0, 0.0, 0.0, 1.0]);
    let floats = flat(1, 1, Depth::F32, [0.5, 0.0, 0.0, 1.0]);
    for (name, texture, as_color) in [
        ("a.exr", &integers, 0.503),
        ("a.hdr", &integers, 0.503),
        ("a.png", &floats, 0.735),
        ("a.tga", &floats, 0.737),
    ] {
        assert!((red_of(name, texture) - as_color).abs() < 0.004, "{name}");
        let as_data = red_of(name, &texture.clone().with_kind(Kind::Data));
        assert!((as_data - values(texture, 0)[0][0]).abs() < 0.004, "{name}");
    }
}

#[test]
fn exr_colour_is_premultiplied_in_the_file_and_straight_in_memory() {
    let scratch = Folder::new();
    scratch.save("a.exr", &flat(1, 1, Depth::F32, [4.0, 1.0, 0.5, 0.25]));
    assert_eq!(values(&scratch.load_as("a.exr", Kind::Data), 0), [[1.0, 0.25, 0.125, 0.25]]);
    assert_eq!(values(&scratch.load("a.exr"), 0), [[4.0, 1.0, 0.5, 0.25]]);

    scratch.save("b.exr", &flat(1, 1, Depth::F16, [6e4, 0.0, 0.0, 0.5]).with_kind(Kind::Data));
    assert_eq!(values(&scratch.load("b.exr"), 0), [[12e4, 0.0, 0.0, 0.5]]);
}

#[test]
fn colour_under_transparent_texels_of_a_smaller_level_does_not_glow_in_exr() {
    let scratch = Folder::new();
    let hidden = |width| flat(width, 1, Depth::F32, [1.0, 0.0, 0.0, 0.0]);
    let chain = Texture::from_levels(vec![hidden(2), hidden(1)]).unwrap();
    io::save_levels(&chain, scratch.path("{level}.exr"), &SaveOptions::default()).unwrap();
    let red = |name| values(&scratch.load_as(name, Kind::Data), 0)[0][0];
    assert_eq!([red("0.exr"), red("1.exr")], [1.0, 0.0]);
}

#[test]
fn an_icc_profile_is_carried_into_each_format_that_holds_one() {
    let scratch = Folder::new();
    let profile: Vec<u8> = (0..=255).collect();
    let texture = picture(Depth::U8).with_icc_profile(Some(profile.clone()));
    for name in ["a.png", "a.jpg", "a.tif", "a.webp"] {
        scratch.save(name, &texture);
        assert_eq!(scratch.load(name).icc_profile(), Some(&profile[..]), "{name}");
    }
}

#[test]
fn a_tag_that_disagrees_gets_one_line() {
    let scratch = Folder::new();
    let linear = picture(Depth::U8).with_color_space(ColorSpace::Linear);
    let load = |name, space: Option<ColorSpace>| {
        let (path, options) = (scratch.save(name, &linear), LoadOptions::default());
        with_warnings(|| io::load_with(path, &options.color_space(space)).unwrap().color_space())
    };
    for name in ["a.png", "a.ktx2"] {
        let (space, warning) = load(name, Some(ColorSpace::Srgb));
        assert_eq!(space, ColorSpace::Srgb);
        assert_says(&warning, &[name, "tagged linear"]);
    }
    assert_eq!(load("a.png", Some(ColorSpace::Linear)), (ColorSpace::Linear, String::new()));
    for name in ["a.png", "a.dds"] {
        assert_eq!(load(name, None), (ColorSpace::Linear, String::new()));
    }
}

#[test]
fn bad_texels_are_counted() {
    let scratch = Folder::new();
    let mut texels = vec![1.0; 16];
    (texels[0], texels[1], texels[9]) = (f32::NAN, f32::NAN, f32::INFINITY);
    scratch.save("a.exr", &Texture::from_rgba32f(2, 2, texels).unwrap());
    assert_says(&with_warnings(|| scratch.load("a.exr")).1, &["a.exr", "2 texel", "NaN"]);
}

#[test]
fn each_loss_gets_one_line() {
    let scratch = Folder::new();
    let sun = flat(1, 1, Depth::F32, [1e5, 0.0, 0.0, 1.0]);
    let warning = |name, texture: &Texture, format: Option<Format>| {
        with_warnings(|| scratch.save_with(name, texture, SaveOptions::default().format(format))).1
    };
    for name in ["a.ktx2", "a.dds", "a.exr"] {
        assert_says(&warning(name, &sun, Some(Format::Rgba16f)), &["1 texel", "65504"]);
        assert_eq!(values(&scratch.load(name), 0)[0][0], 65504.0);
        assert_eq!(warning(name, &sun, Some(Format::Rgba32f)), "");
        assert_eq!(values(&scratch.load(name), 0)[0][0], 1e5);
    }
    assert_says(&warning("a.png", &sun, None), &["clamped"]);
    assert_says(&warning("a.jpg", &picture(Depth::U8), None), &["JPEG has no alpha"]);
    assert_says(&warning("a.ktx2", &picture(Depth::U8), Some(Format::Bc1)), &["rounds alpha"]);
    assert_eq!(warning("a.dds", &picture(Depth::U16), None), "");
    let chain = ramps(Layout::d2(4, 4).unwrap(), Depth::U8);
    assert_says(&warning("a.png", &chain, None), &["level 0 only"]);
}

#[test]
fn a_file_with_no_alpha_shows_the_picture_over_black_and_not_its_hidden_colours() {
    let scratch = Folder::new();
    for (alpha, wanted) in [(0.0, 0), (0.5, 188)] {
        let veil = flat(1, 1, Depth::U8, [1.0, 1.0, 1.0, alpha]);
        scratch.save("a.jpg", &veil);
        assert_eq!(rgba8(&scratch.load("a.jpg"), 0, [0; 3])[0], wanted);
        scratch.save("a.jpg", &veil.with_kind(Kind::Data));
        assert_eq!(rgba8(&scratch.load("a.jpg"), 0, [0; 3])[0], 255);
    }
}
