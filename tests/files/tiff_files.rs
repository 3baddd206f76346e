//! TIFF as tools save it, and as its specification allows.

use texfilter::io::{self, LoadOptions};
use texfilter::{Depth, Kind, Layout, Texture};

use crate::common::Folder;
use crate::handmade::{load, tiff};
use crate::support::*;

/// A gentle picture whose sides are no multiple of a tile or a byte.
fn gradient() -> Texture {
    let texel = |[x, y, _]: [u32; 3]| {
        [x as f32 / 90.0, 0.2 + y as f32 / 150.0, 0.7 - (x + y) as f32 / 300.0, 1.0]
    };
    Texture::from_fn(Layout::d2(83, 70).unwrap(), Depth::U16, texel).unwrap()
}

#[test]
fn what_imagemagick_writes_loads_as_it_reads_it() {
    let folder = Folder::new();
    folder.save("in.png", &gradient());
    let cases = [
        ("-type palette -depth 8", 0.003),
        ("-colors 12 -type palette -depth 4 -compress lzw", 0.003),
        ("-depth 8 -colorspace ycbcr -compress jpeg", 0.03),
        ("-depth 8 -compress jpeg -define tiff:tile-geometry=32x32", 0.01),
        ("-depth 8 -alpha set -channel a -fx i/w +channel -colorspace gray -compress jpeg", 0.01),
        ("-depth 8 -colorspace cmyk -compress rle", 0.005),
        ("-depth 16 -define tiff:endian=msb -compress lzw", 0.0),
        ("-depth 12 -define tiff:endian=msb", 0.0003),
        ("-depth 10 -interlace plane -define tiff:rows-per-strip=9", 0.001),
        ("-depth 32 -compress zip", 0.0001),
        ("-depth 64 -define quantum:format=floating-point -compress zip", 0.0001),
        ("-depth 8 -compress zstd", 0.0),
        ("-colorspace gray -depth 8 -define quantum:polarity=min-is-white", 0.0),
        ("-monochrome -compress group4", 0.0),
        ("-monochrome -compress fax -define tiff:fill-order=lsb", 0.0),
        ("-alpha set -channel a -evaluate set 40% +channel -colorspace gray -interlace plane", 0.0),
    ];
    let write = |(index, (options, _)): (usize, &(&str, f32))| {
        format!("( +clone {options} -write {index}.tif +delete )")
    };
    // Settings outlive parentheses unless told otherwise.
    let writes: Vec<_> = cases.iter().enumerate().map(write).collect();
    folder.tool(&format!("convert -respect-parentheses in.png {} null:", writes.join(" ")));
    folder.tool("mogrify -format png -colorspace srgb -define png:bit-depth=16 -define png:color-type=6 *.tif");
    for (index, (options, tolerance)) in cases.into_iter().enumerate() {
        let [ours, theirs] =
            ["tif", "png"].map(|kind| folder.load_as(&format!("{index}.{kind}"), Kind::Data));
        let error = difference(&ours, &theirs, 4);
        assert!(error <= tolerance + 1e-6, "{options}: {error}");
    }
}

#[test]
fn what_openimageio_writes_loads_and_a_folder_of_it_converts() {
    let folder = Folder::new();
    folder.save("in.png", &gradient());
    std::fs::create_dir(folder.path("in")).unwrap();
    folder.tool("maketx --prman -d uint8 in.png -o in/planar.tx");
    folder.tool("maketx in.png -o in/plain.TX");
    folder.tool("oiiotool in.png -d int16 -o in/signed.tif -d double -o in/double.tif");
    for name in ["planar.tx", "plain.TX", "signed.tif", "double.tif"] {
        let loaded = folder.load_as(&format!("in/{name}"), Kind::Data);
        // RenderMan's textures are resized to powers of two.
        let corner = loaded.texel(0, [loaded.width() - 1, loaded.height() - 1, 0]).unwrap();
        assert!(
            glam::Vec4::from(corner).abs_diff_eq([0.911, 0.66, 0.197, 1.0].into(), 0.03),
            "{name}: {corner:?}"
        );
    }
    assert_eq!(folder.json("mip in --out-dir out")["converted"].as_array().unwrap().len(), 4);

    folder.tool("oiiotool in.png --tile 32 32 --planarconfig separate -o planar.tif");
    assert_eq!(folder.load("planar.tif").levels(), gradient().levels());
}

#[test]
fn absent_tags_have_their_defaults_and_samples_their_meaning() {
    let grey = |value| [value, value, value, 1.0];
    let rgb_and =
        |extra: &'static [u32]| vec![(258, &[8][..]), (262, &[2]), (277, &[4]), (338, extra)];
    for (tags, pixel, expected) in [
        // No SampleFormat: unsigned. No BitsPerSample: one.
        (vec![(258, &[32][..])], &[0xdc, 5, 0, 0][..], grey(1500.0)),
        (vec![(258, &[32]), (339, &[4])], &[0xdc, 5, 0, 0], grey(1500.0)),
        (vec![(262, &[0])], &[0x7f], grey(1.0)),
        (vec![(258, &[16]), (339, &[2])], &[0, 0xc0], grey(-16_384.0)),
        (vec![(258, &[64]), (339, &[3])], &8848.5_f64.to_le_bytes(), grey(8848.5)),
        // Pillow's palette holds 8-bit colours times 256.
        (vec![(262, &[3]), (320, &[0, 65_280, 0, 13_056, 0, 0])], &[0x80], [1.0, 0.2, 0.0, 1.0]),
        // Without a tag, YCbCr has four luma samples to each pair of chroma.
        (
            vec![(258, &[8]), (262, &[6]), (277, &[3])],
            &[76, 0, 0, 0, 85, 255],
            [1.0, 0.0, 0.0, 1.0],
        ),
        (rgb_and(&[0]), &[51, 0, 0, 0], [0.2, 0.0, 0.0, 1.0]),
        (rgb_and(&[1]), &[51, 0, 0, 51], [1.0, 0.0, 0.0, 0.2]),
        (rgb_and(&[2]), &[51, 0, 0, 51], [0.2, 0.0, 0.0, 0.2]),
        (rgb_and(&[]), &[51, 0, 0, 51], [0.2, 0.0, 0.0, 0.2]),
        (
            vec![(258, &[8]), (277, &[3]), (262, &[1]), (338, &[0, 2])],
            &[255, 0, 51],
            [1.0, 1.0, 1.0, 0.2],
        ),
    ] {
        let tags: Vec<_> = tags.into_iter().filter(|tag| !tag.1.is_empty()).collect();
        let loaded = load(&tiff([1, 1], &tags, pixel), Kind::Color);
        let tolerance = if tags.contains(&(262, &[6])) { 0.005 } else { 1e-4 };
        assert!(
            difference(&loaded, &flat(1, 1, Depth::F32, expected), 4) < tolerance,
            "{tags:?}: {:?}",
            values(&loaded, 0)
        );
    }
}

#[test]
fn a_sound_tiff_that_cannot_be_read_is_not_called_damaged() {
    for (tag, name) in
        [((259, &[34_925][..]), "LZMA"), ((262, &[8]), "L*a*b*"), ((339, &[6]), "sample format 6")]
    {
        let file = tiff([1, 1], &[tag], &[0]);
        let message =
            io::load_bytes(&file, "a.tif", &LoadOptions::default()).unwrap_err().to_string();
        assert_says(&message, &["a.tif", name, "not supported"]);
    }
}

#[test]
fn a_sound_jpeg_that_cannot_be_read_is_not_called_damaged() {
    let folder = Folder::new();
    folder.save("in.png", &gradient());
    for factors in ["3x1", "1x1,2x2,1x1"] {
        folder.tool(&format!("convert in.png -sampling-factor {factors} a.jpg"));
        let jpeg = std::fs::read(folder.path("a.jpg")).unwrap();
        let wrapped = tiff([83, 70], &[(258, &[8]), (259, &[7]), (262, &[6]), (277, &[3])], &jpeg);
        for file in [jpeg, wrapped] {
            let refusal = io::load_bytes(&file, "a", &LoadOptions::default()).unwrap_err();
            assert_says(&refusal.to_string(), &["sampling of chroma", "not supported"]);
        }
    }
}
