//! Holes in data, and normals under alpha 0: neither is averaged into what is known.

use texfilter::*;

use crate::common::engine;
use crate::support::*;

fn is_in_hole(x: u32, y: u32) -> bool {
    (x as f32 - 15.0).hypot(y as f32 - 17.0) < 8.0
}

fn heights(hole: f32) -> Texture {
    floats(32, 32, |x, y| light(if is_in_hole(x, y) { hole } else { 1500.0 }))
}

/// The share of the texels that are holes. All others must be 1500.
#[track_caller]
fn share_of_holes(texture: &Texture, marker: f32) -> f32 {
    let is_hole = |value: f32| value == marker || value.is_nan() && marker.is_nan();
    let (holes, rest): (Vec<_>, Vec<_>) =
        texels(texture).into_iter().filter(|it| it.w > 0.0).partition(|it| is_hole(it.x));
    assert_eq!(rest.iter().find(|it| !it.truncate().abs_diff_eq([1500.0; 3].into(), 0.01)), None);
    holes.len() as f32 / (holes.len() + rest.len()) as f32
}

const SHARE: f32 = 0.19;

#[test]
fn holes_stay_holes_on_every_route() {
    let engine = engine();
    let warps = [
        resize(13, 15),
        resize(90, 70),
        resize(90, 16),
        turn(90.0, [1.0; 2]),
        turn(30.0, [0.9; 2]),
        resize(20, 20).filter(Filter::Ewa),
        resize(50, 50).filter(Filter::HwBilinear),
    ];
    for (marker, kind) in [(f32::NAN, Kind::Color), (f32::NEG_INFINITY, Kind::Data)] {
        let source = heights(marker).with_kind(kind);
        let uploaded = engine.upload(&source).unwrap();
        for warp in &warps {
            for found in [engine.warp(&source, warp), engine.warp_uploaded(&uploaded, warp)] {
                let share = share_of_holes(&found.unwrap(), marker);
                assert!((share - SHARE).abs() < 0.035, "{share} under {warp:?}");
            }
        }
    }
}

#[test]
fn a_slope_runs_on_to_the_edge_of_a_hole() {
    let source = floats(32, 32, |x, y| light(if is_in_hole(x, y) { f32::NAN } else { x as f32 }));
    let large = texels(&engine().warp(&source, &resize(128, 128)).unwrap());
    for (index, found) in (0..).zip(large).filter(|(_, it)| !it.x.is_nan()) {
        let wanted = ((index % 128) as f32 + 0.5) / 4.0 - 0.5;
        assert!((found.x - wanted).abs() < 0.75, "{found} for {wanted}");
    }
}

#[test]
fn mips_and_cubes_keep_holes_out_of_the_data() {
    let (engine, source) = (engine(), heights(f32::NAN).with_kind(Kind::Data));
    let plain = MipOptions::default();
    let cpu = plain.method(MipMethod::Cpu);
    for options in [plain, cpu, plain.kernel(MipKernel::Lanczos3), plain.size(21, 19)] {
        let chain = engine.mipmaps(source.clone(), &options).unwrap();
        let share = |level| share_of_holes(&chain.image(level, 0).unwrap(), f32::NAN);
        let shares: Vec<_> = (0..chain.level_count()).map(share).collect();
        assert!(shares[..2].iter().all(|it| (it - SHARE).abs() < 0.05), "{shares:?}");
        assert_eq!(shares.last(), Some(&0.0));
    }
    let cube = engine.cube_from_panorama(&source, 32).unwrap();
    assert!((0.1..0.4).contains(&share_of_holes(&cube, f32::NAN)));
}

#[test]
fn a_hidden_texel_bends_no_visible_normal() {
    const LEANING: [u8; 4] = [204, 128, 230, 255];
    let engine = engine();
    for hidden in [[0; 4], [255, 255, 255, 0], [128, 128, 255, 0]] {
        let disc = picture(32, 32, |x, y| if is_in_hole(x, y) { LEANING } else { hidden });
        let disc = disc.with_kind(Kind::Normal);
        let uploaded = engine.upload(&disc).unwrap();
        for warp in [resize(9, 11), resize(70, 80), turn(20.0, [0.6; 2]).filter(Filter::Ewa)] {
            let warp = warp.normals(NormalAxes::Fixed);
            for found in [engine.warp(&disc, &warp), engine.warp_uploaded(&uploaded, &warp)] {
                let found = found.unwrap();
                let mut visible = pixels(&found).iter().filter(|it| it[3] > 0);
                assert!(visible.clone().any(|it| it[3] == 255));
                let bent = visible.find(|it| !is_near([it[0], it[1], it[2], 255], LEANING, 1));
                assert_eq!(bent, None, "on {hidden:?} under {warp:?}");
            }
        }
    }
}

#[test]
fn normals_under_a_height_of_zero_are_kept() {
    let bricks =
        picture(32, 8, |x, _| if x < 16 { [204, 128, 230, 90] } else { [51, 128, 230, 0] });
    let (half, _) = by_command(&bricks, "--kind normal --size 50%");
    assert!(is_near(pixels(&half)[2], [204, 128, 230, 90], 1));
    assert!(is_near(pixels(&half)[13], [51, 128, 230, 0], 1));
}
