//! The default filter shows no grid of texels where it enlarges.

use texfilter::*;

use crate::common::{Folder, engine};
use crate::support::*;

/// How far the steps between neighbours stray from their mean, as a share of the steepest slope.
fn ripple(picture: &Texture, margin: [u32; 2]) -> f32 {
    let at = |x, y| picture.texel(0, [x, y, 0]).unwrap()[0];
    let (columns, rows) =
        (margin[0]..picture.width() - margin[0], margin[1]..picture.height() - margin[1]);
    let places = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
    let slope = |(x, y)| glam::vec2(at(x + 1, y), at(x, y + 1)) - at(x, y);
    let slopes: Vec<_> = places.map(slope).collect();
    let mean = slopes.iter().sum::<glam::Vec2>() / slopes.len() as f32;
    slopes.iter().map(|it| (*it - mean).abs().max_element()).fold(0.0, f32::max) / mean.length()
}

#[test]
fn a_sloping_plane_keeps_its_slope() {
    let engine = engine();
    let slanted = Mapping::inverse_matrix([0.2, 0.05, 4.0, -0.03, 0.3, 6.0, 0.0, 0.0, 1.0]);
    let cases = [
        (turn(0.0, [8.0; 2]), [16, 16]),
        (resize(29, 31), [3, 3]),
        (turn(0.0, [5.5, 1.0]), [11, 2]),
        (resize(100, 12), [9, 2]),
        (turn(25.0, [6.0; 2]).size(60, 60), [1, 1]),
        (turn(90.0, [7.0, 0.5]), [2, 14]),
        (Warp::new(slanted.unwrap()).size(40, 40), [1, 1]),
    ];
    // Ordinary values, heights, and heights on both sides of the sea's level.
    for (base, step, kind) in
        [(0.1, 0.01, Kind::Color), (1500.0, 20.0, Kind::Color), (-30.0, 2.0, Kind::Data)]
    {
        let plane = floats(24, 24, |x, y| light(base + step * (x as f32 + 0.3 * y as f32)));
        let plane = plane.with_kind(kind);
        let uploaded = engine.upload(&plane).unwrap();
        for (warp, margin) in &cases {
            for found in [engine.warp(&plane, warp), engine.warp_uploaded(&uploaded, warp)] {
                let ripple = ripple(&found.unwrap(), *margin);
                assert!(ripple < 0.02, "{ripple} from {base} under {warp:?}");
            }
        }
    }
}

#[test]
fn the_command_enlarges_sixteen_bits_without_a_grid() {
    let folder = Folder::new();
    let ramp = |[x, y, _]: [u32; 3]| light((x + y) as f32 / 24.0);
    folder
        .save("in.png", &Texture::from_fn(Layout::d2(12, 12).unwrap(), Depth::U16, ramp).unwrap());
    folder.run("warp in.png -o out.png --scale 8 --kind data");
    assert!(ripple(&folder.load_as("out.png", Kind::Data), [16, 16]) < 0.01);
}

#[test]
fn hills_keep_their_height() {
    let height = |x: f32| 1500.0 + 40.0 * (0.7 * x).sin();
    let hills = floats(32, 4, |x, _| light(height(x as f32 + 0.5)));
    let large = texels(&engine().warp(&hills, &resize(96, 12)).unwrap());
    // Every third pixel lies on a texel. A B-spline would be off by 3.
    assert!((2..30).all(|x| (large[3 * x + 1].x - height(x as f32 + 0.5)).abs() < 0.2));
}
