//! Resizing, swizzling, premultiplying and flipping on the way to a chain.

use texfilter::io::{self, LoadOptions};
use texfilter::{Depth, Kind, Layout, MipKernel, MipOptions, Texture};

use crate::common::{Folder, engine};
use crate::support::*;

fn plain() -> MipOptions {
    MipOptions::default()
}

fn chain(texture: &Texture, options: MipOptions) -> Texture {
    texture.clone().mipmaps_on_cpu(&options).unwrap()
}

/// A file's numbers, with no division by alpha.
fn stored(folder: &Folder, name: &str) -> Texture {
    io::load_with(folder.path(name), &LoadOptions::default().kind(Kind::Data)).unwrap()
}

#[test]
fn premultiplying_is_done_in_linear_light_on_every_level() {
    let folder = Folder::new();
    let texels = [[255, 255, 0, 128], [0, 0, 255, 0], [9, 9, 9, 0], [9, 9, 9, 0]];
    let sprite = Texture::from_rgba8(4, 1, texels.concat()).unwrap();
    folder.save("a.png", &sprite);
    for output in ["a.ktx2", "a.dds"] {
        folder.run(&format!("mip a.png -o {output} --premultiply"));
        let found = stored(&folder, output);
        // A half, a quarter and an eighth of white light.
        assert_eq!(found.levels()[0].bytes()[..8], [188, 188, 0, 128, 0, 0, 0, 0]);
        assert_eq!(found.levels()[1].bytes(), [137, 137, 0, 64, 0, 0, 0, 0]);
        assert_eq!(found.levels()[2].bytes(), [99, 99, 0, 32]);
        // The file says so, or loading it as colour would not divide.
        assert!(rgba8(&folder.load(output), 0, [0; 3])[0] >= 254, "{output}");
    }
    folder.run("mip a.png -o float.ktx2 --premultiply --format rgba32f");
    let half = 128.0 / 255.0;
    assert_eq!(values(&stored(&folder, "float.ktx2"), 0)[..2], [[half, half, 0.0, half], [0.0; 4]]);
    folder.refuses("mip a.png -o b.ktx2 --premultiply --kind data", 2, "only colour");
}

#[test]
fn a_premultiplied_texture_is_not_multiplied_again() {
    let (engine, options) = (engine(), plain().premultiply(true).alpha_coverage(0.7));
    let straight = speckled(Layout::d2(12, 10).unwrap(), Depth::F32);
    let once = engine.mipmaps(straight, &options).unwrap();
    let twice = engine.mipmaps(once.clone(), &options.regenerate(true)).unwrap();
    assert!(once.is_premultiplied() && twice.is_premultiplied());
    assert!(difference(&once, &twice, 4) < 1e-5);
}

#[test]
fn a_largest_side_keeps_the_aspect_and_never_enlarges() {
    let resized = |layout: texfilter::Result<Layout>, options| {
        chain(&speckled(layout.unwrap(), Depth::U8), options).layout()
    };
    for (layout, side, wanted) in [
        (Layout::d2(100, 30), 50, Layout::d2(50, 15)),
        (Layout::d2(33, 100), 10, Layout::d2(3, 10)),
        (Layout::d2(100, 1), 7, Layout::d2(7, 1)),
        (Layout::d2(20, 10), 64, Layout::d2(20, 10)),
        (Layout::array(16, 8, 9), 4, Layout::array(4, 2, 9)),
        (Layout::d3(8, 4, 16), 4, Layout::d3(2, 1, 4)),
        (Layout::cube(9), 6, Layout::cube(6)),
    ] {
        assert_eq!(resized(layout, plain().max_size(side)), wanted.unwrap());
    }
    assert_eq!(resized(Layout::d2(4, 4), plain().size(40, 20).max_size(10)).size(), [10, 5, 1]);
}

#[test]
fn resizing_by_half_gives_the_next_level_under_every_kernel() {
    for layout in [Layout::d2(24, 12), Layout::cube(12), Layout::d3(24, 8, 6)].map(Result::unwrap) {
        let texture = speckled(layout, Depth::F32).with_kind(Kind::Data);
        for &kernel in MipKernel::ALL {
            let options = plain().kernel(kernel);
            let halved = chain(&texture, options.max_size(layout.size()[0] / 2));
            assert_eq!(halved.levels()[0], chain(&texture, options).levels()[1], "{kernel}");
        }
    }
}

#[test]
fn any_size_averages_light_by_area_and_enlarges_smoothly() {
    let reds = |kind, codes: &[u8], width| {
        let texels = codes.iter().flat_map(|&code| [code, 0, 0, 255]).collect();
        let row = Texture::from_rgba8(codes.len() as u32, 1, texels).unwrap().with_kind(kind);
        let resized = chain(&row, plain().size(width, 1));
        (0..width).map(|x| rgba8(&resized, 0, [x, 0, 0])[0]).collect::<Vec<_>>()
    };
    assert_eq!(reds(Kind::Color, &[0, 255, 0, 255], 1), [188]);
    assert_eq!(reds(Kind::Data, &[0, 90, 240], 2), [30, 190]);
    assert_eq!(reds(Kind::Data, &[0, 200], 4), [0, 50, 150, 200]);

    let stripes = |[_, y, _]: [u32; 3]| [(y % 2) as f32; 4];
    let stripes = Texture::from_fn(Layout::d2(1024, 32).unwrap(), Depth::F32, stripes).unwrap();
    let column = chain(&stripes, plain().kind(Kind::Data).size(1, 32).kernel(MipKernel::Mitchell));
    assert_eq!(values(&column, 0), [[0.0; 4], [1.0; 4]].repeat(16));
}

#[test]
fn a_new_size_keeps_the_coverage_of_the_source() {
    let texel = |at| [1.0, 1.0, 1.0, f32::from(scatter(at) < 0.2)];
    let leaves = Texture::from_fn(Layout::d2(128, 128).unwrap(), Depth::U8, texel).unwrap();
    let small = chain(&leaves, plain().max_size(40).alpha_coverage(0.5));
    let passing = values(&small, 0).iter().filter(|texel| texel[3] >= 0.5).count();
    assert!(passing.abs_diff(40 * 40 / 5) < 16, "{passing}");
}

#[test]
fn a_swizzle_comes_before_the_filter_and_moves_stored_numbers() {
    let folder = Folder::new();
    folder.save("a.png", &Texture::from_rgba8(2, 1, vec![255, 0, 200, 9, 0, 255, 100, 9]).unwrap());
    // Red becomes alpha, so the second texel has no weight.
    folder.run("mip a.png -o a.ktx2 --swizzle b01R");
    let found = folder.load("a.ktx2");
    assert_eq!(found.levels()[0].bytes(), [200, 0, 255, 255, 100, 0, 255, 0]);
    let [r, g, b, a] = rgba8(&found, 1, [0; 3]);
    assert!([r, g, b] == [200, 0, 255] && a.abs_diff(128) <= 1, "{r} {g} {b} {a}");
    folder.run("mip a.png -o a.ktx2 --swizzle 111b --format rgba32f");
    assert_eq!(rgba8(&folder.load("a.ktx2"), 0, [0; 3])[3], 200);
    for bad in ["rgb", "rgbaa", "rgbx", "rgbé"] {
        folder.refuses(&format!("mip a.png -o b.ktx2 --swizzle {bad}"), 2, "four of r g b a 0 1");
    }
}

#[test]
fn a_flip_reverses_the_rows_of_every_image_and_level() {
    for layout in [Layout::d2(5, 7), Layout::array(4, 6, 3), Layout::d3(4, 5, 4)] {
        let texture = speckled(layout.unwrap(), Depth::U16);
        let (upright, flipped) = (chain(&texture, plain()), chain(&texture, plain().flip_y(true)));
        assert!(flipped.is_bottom_row_first());
        for level in 0..upright.level_count() {
            let [width, height, _] = upright.layout().level_size(level).map(|side| side as usize);
            let mut wanted = values(&upright, level);
            for image in wanted.chunks_mut(width * height) {
                let rows: Vec<_> = image.rchunks(width).flatten().copied().collect();
                image.copy_from_slice(&rows);
            }
            assert_eq!(values(&flipped, level), wanted);
        }
        assert_eq!(chain(&flipped, plain().flip_y(true)), flipped);
    }
}

#[test]
fn a_flipped_file_has_its_bottom_row_first_and_ktx2_says_so() {
    let (folder, top, bottom) = (Folder::new(), [1, 2, 1, 255], [7, 8, 7, 255]);
    let picture = Texture::from_rgba8(1, 2, [top, bottom].concat()).unwrap();
    folder.save("a.png", &picture);
    for output in ["a.ktx2", "a.dds"] {
        folder.run(&format!("mip a.png -o {output} --flip-y --levels 1"));
        let bytes = std::fs::read(folder.path(output)).unwrap();
        assert!(bytes.ends_with(&[bottom, top].concat()), "{output}");
    }
    assert_eq!(folder.load("a.ktx2").levels(), picture.levels());
}

#[test]
fn an_option_that_changes_texels_encodes_compressed_blocks_anew() {
    let folder = Folder::new();
    folder.save("in.png", &ramps(Layout::d2(8, 8).unwrap(), Depth::U8).truncated(1));
    folder.run("mip in.png -o in.dds --format bc7");
    for flags in ["--swizzle bgra", "--flip-y", "--premultiply", "--size 4x4"] {
        folder.run(&format!("mip in.dds -o blocks.dds --format bc7 {flags}"));
        folder.run(&format!("mip in.png -o texels.dds {flags}"));
        let error = difference(&stored(&folder, "blocks.dds"), &stored(&folder, "texels.dds"), 4);
        assert!(error < 0.02, "{flags}: {error}");
    }
}

#[test]
fn what_does_not_fit_the_shape_is_refused() {
    let folder = Folder::new();
    folder.save("cube.ktx2", &speckled(Layout::cube(4).unwrap(), Depth::U8));
    folder.save("row.ktx2", &speckled(Layout::d1(4).unwrap(), Depth::U8));
    for (line, words) in [
        ("cube.ktx2 --size 4x2", "square"),
        ("cube.ktx2 --flip-y", "cannot be flipped"),
        ("row.ktx2 --size 4x2", "height of 1"),
        ("row.ktx2 --max-size 0", "1 or more"),
        ("row.ktx2 --size 0x1", "1 or more"),
    ] {
        folder.refuses(&format!("mip {line} -o out.ktx2"), 2, words);
    }
    assert_eq!(folder.names(), ["cube.ktx2", "row.ktx2"]);
}
