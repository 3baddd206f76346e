//! Sizes that keep the proportions, decimal commas, and the levels of a warped texture.

use texfilter::*;

use crate::common::Folder;
use crate::support::*;

#[test]
fn one_side_or_a_percentage_keeps_the_proportions() {
    let folder = Folder::new();
    let cases = [
        ("warp builtin:bricks:40x30 --size 80x", [80, 60]),
        ("warp builtin:bricks:40x30 --size x10", [13, 10]),
        ("warp builtin:bricks:40x30 --size 12.5%", [5, 4]),
        ("warp builtin:bricks:40x1 --size 10%", [4, 1]),
        ("warp builtin:bricks:40x30 --quad 0,0,20,0,20,10,0,10 --size 50x", [50, 25]),
        ("mip builtin:bricks:40x30 --size 50%", [20, 15]),
        ("mip builtin:bricks:40x30 --size X60", [80, 60]),
        ("render --filter nearest --size 32x", [32, 18]),
    ];
    for (line, size) in cases {
        folder.run(&format!("{line} -o out.ktx2"));
        assert_eq!(folder.load("out.ktx2").layout().size()[..2], size, "{line}");
    }
    for size in ["x", "%", "0%", "-5%", "nan%", "8x%"] {
        folder.refuses(&format!("warp builtin:bricks -o a.png --size {size}"), 2, "x1080 or 50%");
    }
    folder.refuses("warp builtin:bricks -o a.png --size 0x", 2, "empty");
    folder.refuses("warp builtin:bricks:8x64 -o a.png --size 9000x", 1, "limit of 16384");
}

#[test]
fn such_a_size_scales_a_turned_picture_and_does_not_crop_it() {
    let source = picture(24, 16, |x, y| [10 * x as u8, 15 * y as u8, 0, 255]);
    for (flags, same) in [
        ("--rotate 90 --size 50%", "--rotate 90 --scale 0.5"),
        ("--matrix -1,0,24,0,1,0 --size 48x", "--scale -2.0,2"),
        ("--scale 2 --size x8", "--size 12x8"),
    ] {
        let [found, wanted] = [flags, same].map(|flags| by_command(&source, flags).0);
        assert_eq!(found.layout(), wanted.layout(), "{flags}");
        assert!(pixels(&found).iter().zip(pixels(&wanted)).all(|(a, b)| is_near(*a, *b, 1)));
    }
}

#[test]
fn a_decimal_comma_is_refused_or_its_reading_is_told() {
    let folder = Folder::new();
    let warp = "warp builtin:bricks:8 -o out.png";
    let cases = [
        (
            format!("{warp} --rotate 22,5"),
            "--rotate: '22,5' seems to have a decimal comma; write 22.5",
        ),
        (format!("{warp} --rotate -0,25"), "write -0.25"),
        (format!("{warp} --sigma 0,7"), "write 0.7"),
        (format!("{warp} --scale 0,5"), "write 0.5"),
        (format!("{warp} --scale 1,05"), "write 1.05"),
        (format!("{warp} --scale 1,5,2,5"), "decimals with a point"),
        (format!("{warp} --size 12,5%"), "write 12.5"),
        (format!("{warp} --panorama 30,5,10,75"), "decimals with a point"),
        ("sample builtin:bricks --uv 0,0 --ddx 0,002".into(), "write 0.002"),
        ("mip builtin:bricks -o a.ktx2 --alpha-coverage 0,5".into(), "write 0.5"),
    ];
    for (line, words) in cases {
        folder.refuses(&line, 2, words);
    }
    let said = folder.run(&format!("{warp} --scale 1,5")).stderr;
    assert!(said.contains("1 across and 5 down") && said.contains("write 1.5"), "{said}");
    assert_eq!(folder.load("out.png").layout().size(), [8, 40, 1]);
    for plain in ["1.0,5", "-1,1", "1,-1", "1.5"] {
        assert_eq!(folder.run(&format!("{warp} --scale {plain}")).stderr, "");
    }
}

#[test]
fn a_texture_with_levels_gets_a_full_chain_made_the_same_way() {
    let folder = Folder::new();
    for (extension, kernel) in [("ktx2", "box"), ("ktx2", "tent"), ("dds", "box")] {
        folder.run(&format!("mip builtin:bricks:64 -o in.{extension} --kernel {kernel}"));
        for (flags, levels) in [("--size 24x16", 5), ("--rotate 90", 7)] {
            let line = format!("warp in.{extension} -o out.{extension} {flags}");
            assert_eq!(folder.run(&line).stderr, "");
            let found = folder.load(&format!("out.{extension}"));
            assert_eq!(found.level_count(), levels);
            let options = MipOptions::default().kernel(kernel.parse().unwrap());
            let wanted = found.clone().truncated(1).mipmaps_on_cpu(&options).unwrap();
            let [found, wanted] = [found, wanted].map(|it| it.image(2, 0).unwrap());
            assert!(pixels(&found).iter().zip(pixels(&wanted)).all(|(a, b)| is_near(*a, *b, 1)));
        }
    }
    assert_eq!(folder.run("warp in.ktx2 -o out.png --size 9x9").stderr, "");
    folder.run("warp out.png -o one.ktx2");
    assert_eq!(folder.load("one.ktx2").level_count(), 1);
    assert!(folder.run("warp builtin:mip-colors:16 -o a.ktx2").stderr.contains("its own levels"));
}
