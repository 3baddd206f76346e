//! Other people's test files: PngSuite, recurser/exif-orientation-examples and
//! donmccurdy/KTX2-Samples, in the folders `pngsuite`, `exif` and `ktx2`.
//!
//! `TEXFILTER_TEST_DATA=FOLDER cargo test --test files -- --ignored`

use std::path::PathBuf;

use texfilter::{Depth, Shape, io};

use crate::support::*;

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let root = std::env::var_os("TEXFILTER_TEST_DATA").expect("TEXFILTER_TEST_DATA is not set");
    let entries = std::fs::read_dir(PathBuf::from(root).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    assert!(paths.len() > 1, "too few files in {folder}");
    paths
}

#[test]
#[ignore = "needs TEXFILTER_TEST_DATA"]
fn pngsuite_gives_its_stored_values() {
    for path in files("pngsuite", "png") {
        let answer = std::fs::read(path.with_extension("json")).unwrap();
        let expected: Vec<f32> = serde_json::from_slice(&answer).unwrap();
        let texture = io::load(&path).unwrap();
        let full = if texture.depth() == Depth::U16 { 65_535.0 } else { 255.0 };
        let found: Vec<_> =
            values(&texture, 0).concat().iter().map(|v| (v * full).round()).collect();
        assert!(found == expected, "{}", path.display());
    }
}

#[test]
#[ignore = "needs TEXFILTER_TEST_DATA"]
fn the_photo_is_upright_under_each_orientation() {
    let photos: Vec<_> = files("exif", "jpg").iter().map(|path| io::load(path).unwrap()).collect();
    for photo in &photos {
        assert_eq!((photo.width(), photo.height()), (1800, 1200));
        let pairs = photo.levels()[0].bytes().iter().zip(photos[0].levels()[0].bytes());
        let unlike = pairs.filter(|(a, b)| a.abs_diff(**b) > 32).count();
        assert!(unlike < 1800 * 1200 / 50, "{unlike} values differ");
    }
}

#[test]
#[ignore = "needs TEXFILTER_TEST_DATA"]
fn ktx2_samples_open_with_every_level_or_are_refused_by_name() {
    for path in files("ktx2", "ktx2") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let refused = [("_astc", "ASTC"), ("_uastc", "Basis")];
        if let Some((_, cause)) = refused.iter().find(|(part, _)| name.contains(part)) {
            assert_says(&io::load(&path).unwrap_err().to_string(), &[cause]);
            continue;
        }
        let texture = io::load(&path).unwrap();
        let (prefix, _) = name.split_once('_').unwrap();
        let shape: Shape = prefix.trim_end_matches("map").parse().unwrap();
        assert_eq!(texture.layout().shape(), shape, "{name}");
        assert_eq!(texture.level_count(), u32_at(&std::fs::read(&path).unwrap(), 40).max(1));

        // Every encoding of a shape holds the same picture as its plain 8-bit file.
        let linear = if name.contains("linear") { "_linear" } else { "" };
        let plain = io::load(path.with_file_name(format!("{prefix}_rgba8{linear}.ktx2"))).unwrap();
        let pairs = values(&texture, 0).into_iter().zip(values(&plain, 0));
        let error: f32 = pairs.map(|(a, b)| (a[0] - b[0]).abs() + (a[1] - b[1]).abs()).sum();
        let mean = error / 2.0 / texture.layout().texel_count(0) as f32;
        let recoloured = name.contains("displayp3") || name.contains("bc5");
        assert!(mean < if recoloured { 0.25 } else { 0.03 }, "{name}: {mean}");
    }
}
