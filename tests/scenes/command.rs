//! The real binary.

use std::io::BufReader;

use image::AnimationDecoder;
use serde_json::json;
use texfilter::{Depth, Texture, io};

use crate::common::Folder;
use crate::support::*;

const QUICK: &str = "render --texture builtin:checker:64 --size 160x90";

fn picture(folder: &Folder, flags: &str) -> Texture {
    folder.run(&format!("{QUICK} -o out.png {flags}"));
    io::load(folder.path("out.png")).unwrap()
}

#[test]
fn the_default_is_the_best_filter_that_the_scene_allows() {
    let folder = Folder::new();
    for (scene, filter) in [("plane", "ewa"), ("volume", "aniso")] {
        let result = folder.json(&format!("render --scene {scene} --size 40x30 -o out.png"));
        assert_eq!([&result["filters"], &result["files"]], [&json!([filter]), &json!(["out.png"])]);
        assert_eq!(io::load(folder.path("out.png")).unwrap().layout().size(), [40, 30, 1]);
    }
}

#[test]
fn a_sheet_holds_each_picture_and_its_enlarged_crop() {
    let folder = Folder::new();
    let sheet = picture(&folder, "--filter nearest --filter truth --crop 30,60 --crop 120,70");
    for (left, filter) in [(8, "nearest"), (176, "truth")] {
        let alone = picture(&folder, &format!("--filter {filter}"));
        // The crops' outlines lie lower down.
        for [x, y] in pixels(&alone).filter(|[_, y]| *y < 45) {
            assert_eq!(codes(&sheet, [left + x, 32 + y]), codes(&alone, [x, y]), "{filter}");
        }
        for [x, y] in pixels(&alone).filter(|&[x, y]| x < 72 && y < 46) {
            let enlarged = codes(&sheet, [left + 2 + x, 132 + y]);
            assert_eq!(enlarged, codes(&alone, [21 + x / 4, 54 + y / 4]), "{filter}");
        }
        let is_label = |[x, y]: [u32; 2]| (left..left + 50).contains(&x) && y < 32;
        assert!(count(&sheet, |at, [red, ..]| is_label(at) && red > 128) > 20, "{filter}");
    }
}

#[test]
fn a_false_colour_view_carries_its_legend() {
    let folder = Folder::new();
    // This filter reads level 0 alone, so the far end of the scale shows only in the legend.
    let view = picture(&folder, "--filter nearest --show lod");
    assert_eq!([view.width(), view.height()], [160, 90]);
    assert!(count(&view, |_, found| found == [0x8c, 0x0c, 0x10]) >= 9);
}

#[test]
fn frames_become_pictures_or_one_animated_file() {
    let folder = Folder::new();
    for name in ["a.png", "b{frame}x.png", "c.gif", "d.apng"] {
        folder.run(&format!("{QUICK} --filter hw-trilinear --frames 3 -o {name}"));
    }
    let numbered =
        ["a-0000.png", "a-0001.png", "a-0002.png", "b0000x.png", "b0001x.png", "b0002x.png"];
    assert_eq!(folder.names(), [&numbered[..], &["c.gif", "d.apng"]].concat());
    let stills = [0, 1, 2].map(|index| io::load(folder.path(numbered[index])).unwrap());
    assert!(psnr(&stills[0], &stills[1]) < 20.0);

    let open = |name| BufReader::new(std::fs::File::open(folder.path(name)).unwrap());
    let gif = image::codecs::gif::GifDecoder::new(open("c.gif")).unwrap().into_frames();
    let apng = image::codecs::png::PngDecoder::new(open("d.apng")).unwrap().apng().unwrap();
    for (frames, least) in [(gif, 35.0), (apng.into_frames(), 120.0)] {
        let frames = frames.collect_frames().unwrap();
        assert_eq!(frames.len(), 3);
        for (frame, still) in frames.into_iter().zip(&stills) {
            let frame = Texture::from_rgba8(160, 90, frame.into_buffer().into_raw()).unwrap();
            assert!(psnr(&frame, still) >= least);
        }
    }
}

#[test]
fn the_demos_own_widened_levels_draw_no_warning() {
    let line = "render --scene sphere --size 16x16 --filter ewa --waves widened -o out.png";
    assert_eq!(Folder::new().run(line).stderr, "");
}

#[test]
fn the_depth_follows_the_texture() {
    let folder = Folder::new();
    let flat =
        |depth, value| Texture::from_fn(square(4), depth, |_| [value, value, value, 1.0]).unwrap();
    for (name, depth, value) in [("bright.exr", Depth::F32, 40.0), ("deep.png", Depth::U16, 0.3001)]
    {
        io::save(&flat(depth, value), folder.path(name)).unwrap();
        folder
            .run(&format!("render --texture {name} --size 16x16 --filter trilinear -o out-{name}"));
        let out = io::load(folder.path(format!("out-{name}"))).unwrap();
        assert_eq!(out.depth(), depth);
        assert!((out.texel(0, [8, 14, 0]).unwrap()[0] - value).abs() < 1e-4, "{name}");
    }
}

#[test]
fn a_flag_is_reported_only_if_no_filter_reads_it() {
    let folder = Folder::new();
    let line = format!(
        "{QUICK} -o out.png --filter hw-trilinear --filter hw-aniso --max-aniso 4 --seed 1"
    );
    let warning = "warning: --seed does not apply to any of the filters; drop it\n";
    assert_eq!(folder.run(&line).stderr, warning);
}

#[test]
fn bad_requests_are_refused_and_leave_the_output_alone() {
    let folder = Folder::new();
    std::fs::write(folder.path("out.png"), "old").unwrap();
    let two = "--filter nearest --filter hw-nearest";
    let cases = [
        ("--scene plain", 2, "unknown scene 'plain'"),
        ("--scene tunel", 2, "did you mean 'tunnel'?"),
        ("--filter ewa_fast", 2, "did you mean 'ewa-fast'?"),
        ("--filter truth_box", 2, "did you mean 'truth-box'?"),
        ("--show colour", 2, "did you mean 'color'?"),
        ("--wrap clamp,repaet", 2, "did you mean 'repeat'?"),
        ("--texture bricks", 1, "did you mean 'builtin:bricks'?"),
        ("--texture checkers:64", 1, "did you mean 'builtin:checker:64'?"),
        ("--texture builtin:brick", 2, "did you mean 'bricks'?"),
        ("--scene lost.glb", 1, "lost.glb"),
        ("--scene out.png", 2, "--overwrite-input\n"),
        ("--scene out.png --overwrite-input", 1, "no glTF, GLB or OBJ"),
        ("--scene volume --filter ewa", 1, "ewa does not work on 3d"),
        ("--filter truthy", 2, "truth or truth-box"),
        ("--filter truth --sigma 0", 2, "sigma 0"),
        ("--filter aniso --max-aniso 0", 2, "max-aniso 0"),
        ("--texture lost.png", 1, "lost.png"),
        ("--frames 0", 2, "frames 0"),
        ("--time nan", 2, "time NaN"),
        ("--size 20000x4", 1, "limit of 16384"),
        ("--crop 1,1", 2, "needs a sheet"),
        (&format!("{two} --crop 960,1"), 2, "outside the picture"),
        (&format!("{two} --size 9000x8"), 1, "limit of 16384"),
    ];
    for (flags, status, words) in cases {
        folder.refuses(&format!("render -o out.png {flags}"), status, words);
    }
    folder.refuses("render -o out.mp4 --frames 9", 2, ".gif, .apng");
    folder.refuses("render -o lost/out.gif", 1, "lost/out.gif");
    assert_eq!(folder.names(), ["out.png"]);
    assert_eq!(std::fs::read(folder.path("out.png")).unwrap(), b"old");
}

#[cfg(feature = "shaderc")]
#[test]
fn a_users_filter_shades_and_alpha_tests() {
    let folder = Folder::new();
    let source = "vec4 tf_filter(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {\n\
        return textureLod(tex, uv, 0.0);\n}\n";
    std::fs::write(folder.path("mine.glsl"), source).unwrap();
    let [mine, built_in] = ["mine.glsl", "hw-bilinear"].map(|filter| {
        folder.run(&format!("render --scene foliage --size 160x90 -o out.png --filter {filter}"));
        io::load(folder.path("out.png")).unwrap()
    });
    assert!(psnr(&mine, &built_in) > 50.0);
}
