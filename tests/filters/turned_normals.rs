//! Warps of normal maps.

use glam::{Vec2, Vec3, vec2};
use texfilter::*;

use crate::common::engine;
use crate::support::*;

#[test]
fn vectors_turn_and_flip_with_the_picture() {
    let leaning = picture(8, 8, |_, _| [204, 128, 230, 255]);
    let cases = [
        ("--rotate 180", [51, 127], 0),
        ("--rotate 90", [128, 51], 0),
        ("--rotate 90 --normals green-down", [127, 204], 0),
        ("--rotate 90 --normals fixed", [204, 128], 0),
        ("--scale -1,1", [51, 128], 0),
        ("--scale 1,-1", [204, 127], 0),
        ("--scale -0.5,0.25", [51, 128], 1),
        ("--rotate 270 --scale 2 --filter ewa", [127, 204], 1),
        ("--size 3x20", [204, 128], 1),
    ];
    for (flags, [red, green], tolerance) in cases {
        let (found, said) = by_command(&leaning, &format!("--kind normal {flags}"));
        let is_right = |&it: &[u8; 4]| is_near(it, [red, green, 230, 255], tolerance);
        assert!(pixels(&found).iter().all(is_right), "{flags}: {:?}", pixels(&found)[0]);
        assert_eq!(said, "", "{flags}");
    }
}

#[test]
fn a_dome_looks_the_same_however_it_is_turned() {
    let engine = engine();
    let cases = [
        (NormalAxes::GreenUp, false, -1.0),
        (NormalAxes::GreenDown, false, 1.0),
        (NormalAxes::GreenUp, true, 1.0),
    ];
    for (axes, is_bottom_first, green) in cases {
        let dome = |at: Vec2| (at * vec2(1.0, green) / 40.0).extend(1.0).normalize();
        let centred = |x: u32, y: u32, side: f32| vec2(x as f32, y as f32) + 0.5 - side / 2.0;
        for store in [|it: Vec3| it, |it| it * 0.5 + 0.5] {
            let source = floats(48, 48, |x, y| store(dome(centred(x, y, 48.0))).extend(1.0).into());
            let source = source.with_kind(Kind::Normal).with_bottom_row_first(is_bottom_first);
            for (degrees, scale) in [(37.0, [1.0; 2]), (90.0, [1.0; 2]), (200.0, [-1.0, 1.0])] {
                let found = engine.warp(&source, &turn(degrees, scale).size(24, 24).normals(axes));
                for (index, found) in (0..).zip(texels(&found.unwrap())) {
                    let wanted = store(dome(centred(index % 24, index / 24, 24.0)));
                    assert!(found.truncate().abs_diff_eq(wanted, 3e-3), "{axes} at {degrees}");
                }
            }
        }
    }
}

#[test]
fn a_border_leaves_normals_upright() {
    let flat = picture(16, 16, |_, _| [128, 128, 255, 255]);
    let flags = [
        "--rotate 30",
        "--rotate 30 --scale 0.4 --filter ewa",
        "--rotate 30 --wrap border",
        "--rotate 30 --filter nearest",
        "--matrix 1,0,5,0,1,0",
        "--inverse-matrix 1,0,0,0,0,30,0,1,-5",
    ];
    for flags in flags {
        let (found, _) = by_command(&flat, &format!("--kind normal {flags}"));
        let is_upright = |&it: &[u8; 4]| is_near(it, [128, 128, 255, it[3]], 1);
        assert!(pixels(&found).iter().all(is_upright), "{flags}");
        assert!(pixels(&found).iter().any(|it| it[3] == 0), "{flags}");
    }
}

#[test]
fn vectors_turn_under_every_mapping() {
    let (engine, leaning) = (engine(), picture(32, 16, |_, _| [204, 128, 230, 255]));
    let leaning = leaning.with_kind(Kind::Normal);
    let quarter_turn = |depth| {
        let uv = |[x, y, _]: [u32; 3]| [0.4 + y as f32 / 300.0, 0.6 - x as f32 / 300.0, 0.0, 1.0];
        Mapping::uv_map(Texture::from_fn(Layout::d2(33, 33).unwrap(), depth, uv).unwrap())
    };
    let cases = [
        (quarter_turn(Depth::F32), [16, 16], [128, 51]),
        (quarter_turn(Depth::U8), [16, 16], [128, 51]),
        (Mapping::quad([[0.0, 16.0], [4.0, 0.0], [28.0, 0.0], [32.0, 16.0]]), [16, 16], [128, 51]),
        (Mapping::panorama(0.0, 0.0, 60.0), [16, 16], [204, 128]),
        // Beyond the zenith the panorama is upside down.
        (Mapping::panorama(0.0, 90.0, 60.0), [16, 2], [51, 127]),
    ];
    for (mapping, [x, y], [red, green]) in cases {
        let found = engine.warp(&leaning, &Warp::new(mapping.unwrap()).size(33, 33)).unwrap();
        let found = pixels(&found)[y * 33 + x];
        assert!(is_near(found, [red, green, 230, 255], 1), "{found:?} for {red}, {green}");
    }
    assert!(by_command(&leaning, "--kind color --normals fixed").1.contains("--kind normal"));
}
