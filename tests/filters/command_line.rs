//! `warp` and `sample` through the real binary.

use texfilter::*;

use crate::common::Folder;
use crate::support::*;

fn texel(x: u32, y: u32) -> [u8; 4] {
    [10 * x as u8, 20 * y as u8, 77, 255]
}

fn folder() -> Folder {
    let folder = Folder::new();
    io::save(&picture(12, 8, texel), folder.path("in.png")).unwrap();
    folder
}

fn warped(folder: &Folder, flags: &str) -> Texture {
    folder.run(&format!("warp in.png -o out.png {flags}"));
    io::load(folder.path("out.png")).unwrap()
}

#[test]
fn each_mapping_flag_moves_the_picture_as_it_says() {
    let folder = folder();
    let flipped = picture(12, 8, |x, y| texel(11 - x, y));
    let same = [
        "--matrix -1,0,12,0,1,0",
        "--inverse-matrix=-2,0,24,0,2,0,0,0,2",
        "--matrix -1,0,11,0,1,0 --pixel-centers integer",
        "--quad 12,0,0,0,0,8,12,8",
        "--scale -1,1",
        "--scale 1,-1 --rotate -180",
    ];
    for flags in same {
        assert_eq!(warped(&folder, flags), flipped, "{flags}");
    }
    assert_eq!(
        warped(&folder, "--quad 2,1,7,1,7,4,2,4"),
        picture(5, 3, |x, y| texel(x + 2, y + 1))
    );
    assert_eq!(warped(&folder, "--rotate 30 --scale 2").layout(), Layout::d2(29, 26).unwrap());

    let uv = |[x, y, _]: [u32; 3]| [(11.5 - x as f32) / 12.0, (y as f32 + 0.5) / 8.0, 0.0, 1.0];
    let map = Texture::from_fn(Layout::d2(12, 8).unwrap(), Depth::F32, uv).unwrap();
    io::save(&map, folder.path("map.exr")).unwrap();
    assert_eq!(warped(&folder, "--uv-map map.exr --filter nearest"), flipped);
}

#[test]
fn a_resize_clamps_and_other_mappings_have_a_border() {
    let folder = folder();
    assert!(pixels(&warped(&folder, "--size 30x5")).iter().all(|pixel| pixel[3] == 255));
    assert_eq!(pixels(&warped(&folder, "--rotate 45"))[0], [0; 4]);
    assert_eq!(
        pixels(&warped(&folder, "--rotate 45 --border 0.2,0.4,1,1"))[0],
        [51, 102, 255, 255]
    );
}

#[test]
fn a_format_without_alpha_gets_the_picture_over_black() {
    let folder = Folder::new();
    let veil = picture(32, 16, |x, _| if x < 16 { [255, 255, 255, 128] } else { [0, 255, 0, 0] });
    io::save(&veil, folder.path("veil.png")).unwrap();
    assert!(folder.run("warp veil.png -o out.jpg").stderr.contains("over black"));
    let flat = io::load(folder.path("out.jpg")).unwrap();
    assert!(pixels(&flat)[4][1].abs_diff(188) <= 1 && pixels(&flat)[28][1] <= 1);
}

#[test]
fn an_uneven_resize_leaves_the_other_axis_sharp() {
    let folder = Folder::new();
    io::save(&picture(256, 64, |_, y| grey(y as u8 % 2 * 255)), folder.path("in.png")).unwrap();
    let narrow = warped(&folder, "--size 2x64");
    assert!(pixels(&narrow)[20][0] < 40 && pixels(&narrow)[22][0] > 250);
}

#[test]
fn block_compression_does_not_make_box_mips_look_like_others() {
    let folder = Folder::new();
    for output in ["a.ktx2", "a.dds"] {
        folder.run(&format!("mip builtin:text:128 -o {output} --format bc1"));
        assert_eq!(folder.run(&format!("sample {output} --uv 0,0")).stderr, "");
    }
    assert!(folder.run("sample builtin:mip-colors --uv 0,0").stderr.contains("not box mips"));
}

#[test]
fn depth_follows_the_input_where_the_format_allows() {
    let folder = Folder::new();
    let flat =
        |depth, value| Texture::from_fn(Layout::d2(9, 9).unwrap(), depth, |_| value).unwrap();
    io::save(&flat(Depth::U16, [0.3, 0.3, 0.3, 1.0]), folder.path("deep.png")).unwrap();
    io::save(&flat(Depth::F32, [1e5, 0.5, 0.0, 1.0]), folder.path("sun.exr")).unwrap();
    let centre = |input: &str, output: &str| {
        folder.run(&format!("warp {input} -o {output} --size 4x4"));
        let texture = io::load(folder.path(output)).unwrap();
        (texture.depth(), texture.texel(0, [2, 2, 0]).unwrap())
    };
    let (depth, [red, ..]) = centre("deep.png", "a.png");
    assert!(depth == Depth::U16 && (red - 0.3).abs() < 1e-4);
    let (depth, [red, ..]) = centre("sun.exr", "b.exr");
    assert!(depth == Depth::F32 && (red - 1e5).abs() < 1.0);
    assert!((centre("deep.png", "c.exr").1[0] - 0.0732).abs() < 1e-3);
    assert_eq!((centre("sun.exr", "d.png").1[1] * 255.0).round(), 188.0);
}

#[test]
fn sample_explains_a_lookup() {
    let folder = folder();
    let found = folder.json("sample in.png --kind data --uv 0.125,0.3125 --filter nearest");
    let rgba: [f32; 4] = serde_json::from_value(found["rgba"].clone()).unwrap();
    assert_eq!(rgba.map(|channel| (channel * 255.0).round() as u8), texel(1, 2));
    assert_eq!((&found["fetches"], found["ellipse"].is_null()), (&1.into(), true));

    let found =
        folder.json("sample builtin:checker:100 --uv 0.5,0.5 --ddx 0.03,0.03 --ddy -0.01,0.01");
    let number = |name: &str| (found["ellipse"][name].as_f64().unwrap() * 100.0).round() / 100.0;
    assert_eq!(["major", "minor", "angle_degrees"].map(number), [4.24, 1.41, 45.0]);

    let found = folder.json("sample builtin:noise --uv 0,0 --lod 1.8 --filter hw-trilinear");
    assert!((found["lod"].as_f64().unwrap() - 1.8).abs() < 1e-3 && found["fetches"].is_null());
    assert!(folder.run("sample in.png --uv -0.5,0.5").stdout.contains("fetches"));
}

#[test]
fn sample_addresses_every_shape() {
    let folder = Folder::new();
    let cases = [
        (Layout::d1(4), "--uv 0.625", 2.0),
        (Layout::array(4, 4, 3), "--uv 0.125,0.125 --layer 2", 20.0),
        (Layout::d3(4, 4, 4), "--uv 0.375,0.125,0.875", 31.0),
        (Layout::cube(1), "--direction 0,-3,0 --lod 0 --filter trilinear", 30.0),
    ];
    for (layout, place, wanted) in cases {
        io::save(&data(layout, |[x, _, z]| (10 * z + x) as f32), folder.path("t.ktx2")).unwrap();
        let found = folder.json(&format!("sample t.ktx2 --kind data {place}"));
        assert!((found["rgba"][0].as_f64().unwrap() - wanted).abs() < 1e-3, "{place}: {found}");
    }
    folder.refuses("sample t.ktx2 --uv 0,0", 2, "give --direction");
    folder.refuses("sample t.ktx2 --direction 0,0,0", 2, "nowhere");
    folder.refuses(
        "sample t.ktx2 --direction 0,0,1 --filter feline",
        1,
        "feline does not work on cube",
    );
    folder.refuses("warp t.ktx2 -o out.png", 1, "texfilter extract");
}

#[test]
fn a_flag_that_does_not_apply_gets_one_warning() {
    let folder = folder();
    let flags = [
        "--sigma 1",
        "--kernel lanczos",
        "--seed 1",
        "--pixel-centers integer",
        "--border 1,1,1,1",
    ];
    for flag in flags {
        let said = folder.run(&format!("warp in.png -o out.png --filter trilinear {flag}")).stderr;
        let name = flag.split(' ').next().unwrap();
        assert!(
            said.starts_with(&format!("warning: {name}")) && said.lines().count() == 1,
            "{said}"
        );
    }
    assert_eq!(folder.run("warp in.png -o out.png --size 5x5 --filter ewa --sigma 1").stderr, "");
}

#[test]
fn completions_name_the_commands_and_the_filters() {
    let script = Folder::new().run("completions bash").stdout;
    assert!(script.contains("--inverse-matrix") && script.contains("ewa-fast"));
}
