//! What an asset pipeline needs: bytes in and out, and compressed blocks that pass through.

use texfilter::io::{self, Container, Format, LoadOptions, SaveOptions};
use texfilter::{Depth, Error, Kind, Layout, Shape, Texture};

use crate::common::Folder;
use crate::handmade::{self, ktx2, ktx2_level, load, random_bytes};
use crate::support::*;

#[test]
fn a_writer_gets_the_bytes_of_the_file_and_they_load_again() {
    let scratch = Folder::new();
    let texture = ramps(Layout::d2(13, 6).unwrap(), Depth::U8).truncated(1);
    for &container in Container::ALL {
        let (name, mut bytes) = (format!("a.{container}"), Vec::new());
        io::save_to(&texture, &mut bytes, container, &SaveOptions::default()).unwrap();
        assert_eq!(bytes, std::fs::read(scratch.save(&name, &texture)).unwrap(), "{name}");
        assert_eq!(load(&bytes, Kind::Color), scratch.load(&name));
    }
    let full = io::save_to(&texture, &mut [0; 9][..], Container::Png, &SaveOptions::default());
    assert!(matches!(full, Err(Error::Io { .. })));
    let refusal = io::load_bytes(b"DDS ", "wall", &LoadOptions::default()).unwrap_err();
    assert_says(&refusal.to_string(), &["wall", "damaged"]);
}

#[test]
fn encoded_levels_are_those_of_the_file() {
    let scratch = Folder::new();
    let texture = ramps(Layout::cube(8).unwrap(), Depth::U8);
    for &format in Format::ALL.iter().filter(|it| !matches!(it, Format::Uastc | Format::Etc1s)) {
        let options = SaveOptions::default().format(format);
        let file = std::fs::read(scratch.save_with("a.ktx2", &texture, options)).unwrap();
        let encoded = io::encode(&texture, format).unwrap();
        assert_eq!(encoded.vulkan_format().as_raw() as u32, u32_at(&file, 12));
        assert_eq!(encoded.into_levels(), [0, 1, 2, 3].map(|level| ktx2_level(&file, level)));
    }
}

#[test]
fn unchanged_blocks_pass_through_with_their_meaning() {
    let scratch = Folder::new();
    let blocks = random_bytes(7, 64);
    let pairs = [("KTXorientation", "ru"), ("KTXswizzle", "bgr1")];
    let formats = [135, 138, 142, 143, 146, 152, 155, 158];
    let mut files = vec![
        handmade::etc1s(),
        handmade::uastc([8, 8], &blocks),
        ktx2(145, [8, 7], &pairs, &blocks),
    ];
    files.extend(formats.map(|format| ktx2(format, [8, 8], &[], &blocks)));
    for file in files {
        let texture = load(&file, Kind::Color);
        let copy = std::fs::read(scratch.save("a.ktx2", &texture)).unwrap();
        assert_eq!(
            (u32_at(&copy, 12), ktx2_level(&copy, 0)),
            (u32_at(&file, 12), ktx2_level(&file, 0))
        );
        assert_eq!(load(&copy, Kind::Color), texture);

        // DDS takes the blocks if they mean the same there, and else the decoded texels.
        let dds = std::fs::read(scratch.save("a.dds", &texture)).unwrap();
        assert_eq!(dds.ends_with(&blocks), formats[..5].contains(&u32_at(&file, 12)));
        assert_eq!(load(&dds, Kind::Color).levels(), texture.levels());
    }
}

#[test]
fn mip_keeps_the_blocks_of_the_levels_that_stay() {
    let folder = Folder::new();
    let blocks = random_bytes(7, 64);
    for (format, flags, written) in [
        (146, "", "bc7"),
        (146, "--format bc7 --kernel kaiser", "bc7"),
        (146, "--format bc3", "bc3"),
        (152, "--levels 1", "etc2_rgba"),
        (152, "", "etc2_rgba"),
        (155, "--kind data", "rgba16"),
    ] {
        std::fs::write(folder.path("in.ktx2"), ktx2(format, [8, 8], &[], &blocks)).unwrap();
        assert_eq!(folder.json(&format!("mip in.ktx2 -o out.ktx2 {flags}"))["format"], written);
        let out = std::fs::read(folder.path("out.ktx2")).unwrap();
        assert_eq!(ktx2_level(&out, 0) == blocks, u32_at(&out, 12) == format, "{flags}");
    }
}

#[test]
fn blocks_are_not_kept_for_texels_that_changed() {
    let folder = Folder::new();
    std::fs::write(folder.path("in.ktx2"), ktx2(146, [8, 8], &[], &random_bytes(7, 64))).unwrap();
    folder.run("warp in.ktx2 -o out.ktx2 --rotate 180");
    folder.run("warp in.ktx2 -o out.png --rotate 180");
    let [ours, wanted] = [("out.ktx2", None), ("out.png", Some(Format::Bc7))]
        .map(|(name, format)| io::encode(&folder.load(name), format).unwrap().into_levels());
    assert_eq!(ours, wanted);
    assert_ne!(ours, [random_bytes(7, 64)]);
}

#[test]
fn joined_inputs_keep_their_blocks() {
    let file = |seed, side| ktx2(146, [side, side], &[], &random_bytes(seed, side * side));
    let faces = (0..6).map(|face| load(&file(face, 4), Kind::Color)).collect();
    let cube = Texture::stack(Shape::Cube, faces).unwrap();
    let blocks: Vec<_> = (0..6).flat_map(|face| random_bytes(face, 16)).collect();
    assert_eq!(io::encode(&cube, None).unwrap().levels(), [blocks]);

    let chain = Texture::from_levels([8, 4].map(|side| load(&file(1, side), Kind::Color)).into());
    let levels = io::encode(&chain.unwrap(), None).unwrap().into_levels();
    assert_eq!(levels, [random_bytes(1, 64), random_bytes(1, 16)]);
}

#[test]
fn a_folder_gives_every_image_and_names_those_it_cannot() {
    let folder = Folder::new();
    let tiff = handmade::tiff([1, 1], &[], &[0]);
    for name in ["a.tx", "b.tex", "c"] {
        folder.write(&format!("in/{name}"), &tiff);
    }
    for name in ["paper.tex", "LICENSE", "art.psd"] {
        folder.write(&format!("in/{name}"), "words");
    }
    let finished = folder.run("mip in --out-dir out");
    assert_says(&finished.stdout, &["3 of 3"]);
    assert_says(&finished.stderr, &["art.psd", "passed over"]);
}
