//! Panoramas that show only a part of the sphere.

use texfilter::*;

use crate::common::{Folder, engine};
use crate::support::*;

/// Saves the part `[left, top, width, height]` of a sphere of 360x180 as a JPEG with GPano tags.
/// The sphere is grey, with a white square of 20 degrees at its centre and one at its seam.
fn save_part(folder: &Folder, name: &str, [left, top, width, height]: [u32; 4]) {
    let is_lit = |x: u32, y: u32| (x + 10) % 180 < 20 && (80..100).contains(&y);
    let part =
        picture(width, height, |x, y| grey(if is_lit(left + x, top + y) { 255 } else { 60 }));
    let jpeg = std::fs::read(folder.save(name, &part)).unwrap();
    let xmp = format!(
        "http://ns.adobe.com/xap/1.0/\0<rdf:Description GPano:ProjectionType=\"equirectangular\" \
         GPano:FullPanoWidthPixels=\"360\" GPano:FullPanoHeightPixels=\"180\" \
         GPano:CroppedAreaImageWidthPixels=\"{width}\" GPano:CroppedAreaImageHeightPixels=\"{height}\" \
         GPano:CroppedAreaLeftPixels=\"{left}\" GPano:CroppedAreaTopPixels=\"{top}\"/>"
    );
    let length = (xmp.len() as u16 + 2).to_be_bytes();
    folder.write(name, [&jpeg[..2], &[0xff, 0xe1], &length, xmp.as_bytes(), &jpeg[2..]].concat());
}

const WHOLE: [u32; 4] = [0, 0, 360, 180];
const BAND: [u32; 4] = [0, 60, 360, 60];

/// The width and height of the white square at the middle of a picture of 90x90.
fn square(picture: &Texture) -> [usize; 2] {
    let is_lit = |at: &usize| pixels(picture)[*at][0] > 190;
    [
        (0..90).map(|x| 45 * 90 + x).filter(is_lit).count(),
        (0..90).map(|y| y * 90 + 45).filter(is_lit).count(),
    ]
}

#[test]
fn tags_place_a_band_for_a_view_and_for_a_cube() {
    let folder = Folder::new();
    save_part(&folder, "band.jpg", BAND);
    let said = folder.run("warp band.jpg -o view.png --panorama 0,0,90 --size 90x90").stderr;
    assert!(!said.contains("2:1"), "{said}");
    let mut pictures = vec![folder.load("view.png")];
    for method in ["auto", "cpu"] {
        folder
            .run(&format!("mip band.jpg -o cube.ktx2 --layout cube --levels 1 --method {method}"));
        pictures.push(folder.load("cube.ktx2").image(0, 4).unwrap());
    }
    for picture in pictures {
        assert_eq!(square(&picture), [16, 16]);
        // The band ends 30 degrees up, which is 26 pixels.
        assert_eq!([18, 20].map(|y| pixels(&picture)[y * 90 + 45][3]), [0, 255]);
    }
}

#[test]
fn a_part_shows_what_the_whole_sphere_does_and_nothing_else() {
    let (engine, folder) = (engine(), Folder::new());
    save_part(&folder, "whole.jpg", WHOLE);
    let whole = folder.load("whole.jpg");
    let cases = [
        ([152, 64, 80, 40], [10.0, 0.0]),
        ([320, 72, 96, 48], [180.0, -5.0]),
        ([0, 0, 360, 120], [30.0, 80.0]),
    ];
    for (part, [yaw, pitch]) in cases {
        save_part(&folder, "part.jpg", part);
        let (source, view) =
            (folder.load("part.jpg"), Mapping::panorama(yaw, pitch, 100.0).unwrap());
        let view = Warp::new(view);
        let wanted = engine.warp(&whole, &view).unwrap();
        let uploaded = engine.warp_uploaded(&engine.upload(&source).unwrap(), &view);
        for found in [engine.warp(&source, &view).unwrap(), uploaded.unwrap()] {
            assert_eq!(found.layout(), wanted.layout());
            let shown = pixels(&found).iter().zip(pixels(&wanted)).filter(|(it, _)| it[3] == 255);
            assert!(shown.clone().all(|(a, b)| is_near(*a, *b, 3)), "{part:?}");
            let (count, all) = (shown.count(), pixels(&found).len());
            assert!(
                if pitch > 45.0 { count == all } else { (all / 4..all * 2 / 3).contains(&count) },
                "{part:?}: {count}"
            );
        }
    }
}

#[test]
fn with_no_tags_a_picture_that_is_not_two_to_one_gets_a_warning() {
    let folder = Folder::new();
    for (size, warns) in [("40x12", true), ("40x20", false), ("41x20", false)] {
        let source = format!("builtin:bricks:{size}");
        let said = folder.run(&format!("warp {source} -o a.png --panorama 0,0,90")).stderr;
        assert_eq!(said.matches("not 2:1").count(), usize::from(warns), "{size}: {said}");
        // A baked cube is not looked at, as a view is.
        let bake = format!("mip {source} -o a.ktx2 --layout cube");
        match warns {
            true => folder.refuses(&bake, 1, "one 2:1 panorama"),
            false => assert_eq!(folder.run(&bake).stderr, ""),
        }
    }
}
