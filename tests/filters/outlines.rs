//! Where the source ends, and where a pixel's centre falls between two texels.

use texfilter::*;

use crate::common::engine;
use crate::support::*;

#[test]
fn a_source_that_fills_the_output_leaves_it_opaque() {
    let white = picture(12, 8, |_, _| grey(255));
    let flags = [
        "--rotate 90 --scale 2",
        "--rotate 180 --scale 0.5",
        "--scale 3 --size 36x24",
        "--matrix 2,0,0,0,2,0 --size 24x16 --border 1,0,0,1",
        "--quad 0,0,12,1,11,8,1,7 --size 30x30",
        "--rotate 270 --scale 2,3 --filter bicubic",
        "--rotate 90 --scale 2 --filter ewa",
        "--rotate 90 --scale 0.5 --filter ewa-fast",
        "--matrix 2,0,0,0,2,0 --size 24x16 --filter ewa-crisp",
        "--rotate 90 --scale 2 --filter hw-trilinear --kind data",
    ];
    for flags in flags {
        assert!(pixels(&by_command(&white, flags).0).iter().all(|&it| it == grey(255)), "{flags}");
    }
    let asked_for = by_command(&white, "--rotate 90 --scale 2 --wrap border").0;
    assert!(pixels(&asked_for)[0][3] < 200);
}

#[cfg(feature = "shaderc")]
#[test]
fn a_custom_filter_gets_the_same_outline() {
    let source =
        "vec4 tf_filter(sampler2D t, vec2 p, vec2 x, vec2 y) { return textureGrad(t, p, x, y); }";
    let (engine, white) = (engine(), picture(12, 8, |_, _| grey(255)));
    let custom = Filter::Custom(CustomFilter::new("plain", source));
    let [found, wanted] = [turn(20.0, [3.0; 2]).filter(custom), turn(20.0, [3.0; 2])]
        .map(|warp| engine.warp(&white, &warp).unwrap());
    assert!(pixels(&found).iter().zip(pixels(&wanted)).all(|(a, b)| is_near(*a, *b, 1)));
}

#[test]
fn a_warp_takes_wrap_modes_and_a_border_as_the_command_does() {
    let (engine, red) = (engine(), [1.0, 0.0, 0.0, 1.0]);
    let source = picture(12, 8, |x, y| [20 * x as u8, 30 * y as u8, 200, 255]);
    let turned = || turn(30.0, [0.8; 2]);
    let cases = [
        (turned().wrap(Wrap::Mirror), "--wrap mirror"),
        (turned().wrap_axes([Wrap::Repeat, Wrap::Clamp, Wrap::Clamp]), "--wrap repeat,clamp"),
        (turned().border(red), "--border 1,0,0,1"),
        (turned().border(red).wrap(Wrap::Border), "--border 1,0,0,1 --wrap border"),
    ];
    let plain = engine.warp(&source, &turned()).unwrap();
    for (warp, flags) in cases {
        let found = engine.warp(&source, &warp).unwrap();
        let wanted = by_command(&source, &format!("--rotate 30 --scale 0.8 {flags}")).0;
        assert!(pixels(&found) == pixels(&wanted) && found != plain, "{flags}");
    }
}

/// The share of a pixel that a turned and scaled rectangle covers, by counting points.
fn counted_coverage(pixel: [u32; 2], size: [u32; 2], degrees: f32, half: glam::Vec2) -> f32 {
    let corner = glam::UVec2::from(pixel).as_vec2() - glam::UVec2::from(size).as_vec2() / 2.0;
    let back = glam::Mat2::from_angle(-degrees.to_radians());
    let points = (0..256).map(|i| corner + (glam::uvec2(i % 16, i / 16).as_vec2() + 0.5) / 16.0);
    points.filter(|&point| (back * point).abs().cmple(half).all()).count() as f32 / 256.0
}

#[test]
fn alpha_is_the_share_of_a_pixel_that_the_source_covers() {
    let engine = engine();
    for kind in [Kind::Color, Kind::Data] {
        let source = picture(24, 16, |_, _| [200, 100, 50, 255]).with_kind(kind);
        for (degrees, scale) in [(30.0, 1.0), (-7.0, 1.8), (135.0, 0.4), (90.0, 0.7), (0.0, 1.3)] {
            let warp = turn(degrees.into(), [f64::from(scale); 2]).size(49, 40);
            let found = engine.warp(&source, &warp).unwrap();
            let half = glam::vec2(12.0, 8.0) * scale;
            let (mut rough, case) = (0, format!("{kind} at {degrees} and {scale}"));
            for (index, pixel) in (0..).zip(pixels(&found)) {
                let wanted = counted_coverage([index % 49, index / 49], [49, 40], degrees, half);
                let error = (f32::from(pixel[3]) / 255.0 - wanted).abs();
                assert!(error < 0.1 && (pixel[3] == 0 || pixel[..3] == [200, 100, 50]), "{case}");
                rough += u32::from(error > 0.04);
            }
            // Only a corner is not exact.
            assert!(rough <= 8, "{case}: {rough}");
        }
    }
}

#[test]
fn a_tie_always_falls_to_the_later_texel() {
    let alternating = |x: u32| grey(x as u8 % 2 * 255);
    let (half, _) =
        by_command(&picture(50, 1, |x, _| alternating(x)), "--filter nearest --size 25x1");
    assert_eq!(pixels(&half), [grey(255); 25]);

    let engine = engine();
    for filter in [Filter::Nearest, Filter::HwNearest] {
        for (from, to) in [(50, 25), (998, 499), (600, 100), (70, 105), (30, 21), (6000, 3000)] {
            let source = picture(from, 6, |x, y| [x as u8, y as u8, 0, 255]);
            let wanted = picture(to, 3, |x, y| {
                [((2 * x + 1) * from / (2 * to)) as u8, 2 * y as u8 + 1, 0, 255]
            });
            let found = engine.warp(&source, &resize(to, 3).filter(filter.clone())).unwrap();
            assert!(found == wanted, "{filter} from {from} to {to}");
        }
    }
    let checker = picture(94, 50, |x, y| alternating(x + y));
    let ties =
        floats(47, 25, |x, y| [(2 * x + 1) as f32 / 94.0, (2 * y + 1) as f32 / 50.0, 0.0, 1.0]);
    let warps =
        [turn(0.0, [-0.5, 0.5]), turn(90.0, [0.5; 2]), Warp::new(Mapping::uv_map(ties).unwrap())];
    for warp in warps {
        let found = engine.warp(&checker, &warp.filter(Filter::Nearest)).unwrap();
        assert!(pixels(&found).iter().all(|&it| it == grey(0)));
    }
}
