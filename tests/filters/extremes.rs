//! Warps of HDR highlights, unusual values, poles, UV passes and extreme aspect ratios.

use std::f32::consts::{PI, TAU};

use glam::{Vec3, Vec4};
use texfilter::*;

use crate::common::{Folder, engine};
use crate::support::*;

fn mean_red(texture: &Texture) -> f32 {
    let all = texels(texture);
    all.iter().map(|texel| texel.x).sum::<f32>() / all.len() as f32
}

#[test]
fn a_highlight_leaves_no_dark_ring_and_keeps_its_energy() {
    let engine = engine();
    for (exposure, spot, side) in
        [(1.0, 2, 32), (1.0, 1, 45), (1e-4, 2, 16), (10.0, 1, 9), (1.0, 1, 150)]
    {
        for corner in 28..34 {
            let is_lit = |at: u32| (corner..corner + spot).contains(&at);
            let value = |x, y| exposure * if is_lit(x) && is_lit(y) { 2000.0 } else { 0.18 };
            let source = floats(64, 64, |x, y| light(value(x, y)));
            let (warp, uploaded) = (resize(side, side), engine.upload(&source).unwrap());
            for resized in [engine.warp(&source, &warp), engine.warp_uploaded(&uploaded, &warp)] {
                let resized = resized.unwrap();
                assert!(texels(&resized).iter().all(|texel| texel.x > 0.179 * exposure));
                let energy = mean_red(&resized) / mean_red(&source);
                assert!((energy - 1.0).abs() < 0.02, "{energy} at {corner}, to a side of {side}");
            }
        }
    }
}

#[test]
fn one_default_filter_serves_hdr_too_and_copies_whole_texels() {
    let folder = Folder::new();
    let hdr = floats(8, 8, |x, y| light(100.0 * noise([x, y, 0])));
    folder.save("hdr.exr", &hdr);
    let filter = |flags: &str| folder.json(&format!("warp {flags} -o out.exr"))["filter"].clone();
    assert_eq!(filter("hdr.exr --size 5x5"), "ewa-sharp");
    assert_eq!(filter("hdr.exr --size 5x5 --sigma 0.7"), "ewa");
    assert_eq!(filter("hdr.exr --size 5x5 --kernel lanczos"), "ewa-sharp");
    filter("hdr.exr");
    assert_eq!(folder.load("out.exr"), hdr);
}

#[test]
fn a_flat_texture_stays_flat_whatever_it_holds() {
    let folder = Folder::new();
    let values = [
        [-0.05, 0.5, 1.0, 1.0],
        [2.0, 1.0, 0.5, 0.0],
        [-3.0, 0.25, 4.0, 0.5],
        [0.5, 0.5, 0.5, 2.0],
        [0.5, 0.25, 1.0, 1e-7],
    ];
    for value in values {
        // As data, the numbers go into the file and come out of it as they are.
        folder.save("in.exr", &floats(8, 8, |_, _| value).with_kind(Kind::Data));
        folder.run("warp in.exr -o small.exr --size 3x5");
        folder.run("mip in.exr -o level{level}.exr");
        for name in ["small.exr", "level2.exr"] {
            for found in texels(&folder.load_as(name, Kind::Data)) {
                assert!(found.abs_diff_eq(value.into(), 1e-4), "{value:?} in {name}: {found}");
            }
        }
    }
    let hidden = picture(8, 8, |_, _| [200, 100, 50, 0]);
    assert_eq!(pixels(&engine().warp(&hidden, &resize(3, 2)).unwrap()), [[200, 100, 50, 0]; 6]);
}

#[test]
fn emitted_light_beside_a_solid_keeps_its_energy() {
    let folder = Folder::new();
    let texel = |x, _| if x % 2 == 0 { [0.8, 0.4, 0.0, 0.0] } else { [0.0, 0.2, 0.4, 0.5] };
    folder.save("flame.exr", &floats(16, 16, texel).with_kind(Kind::Data));
    assert_eq!(folder.run("warp flame.exr -o out.exr --size 4x4 --wrap repeat").stderr, "");
    for found in texels(&folder.load_as("out.exr", Kind::Data)) {
        assert!(found.abs_diff_eq(Vec4::new(0.4, 0.3, 0.2, 0.25), 0.01), "{found}");
    }
}

/// A black panorama with a small sun, and its radiance summed over solid angle.
fn sun_at(degrees_from_zenith: f32) -> (Texture, f32) {
    let direction = |polar: f32, longitude: f32| {
        Vec3::new(polar.sin() * longitude.sin(), polar.cos(), polar.sin() * longitude.cos())
    };
    let (sun, polar) =
        (direction(degrees_from_zenith.to_radians(), 0.7), |y| (y as f32 + 0.5) * PI / 512.0);
    let panorama = floats(1024, 512, |x, y| {
        let ray = direction(polar(y), ((x as f32 + 0.5) / 1024.0 - 0.5) * TAU);
        light(if ray.distance(sun) < 0.4_f32.to_radians() { 1e4 } else { 0.0 })
    });
    let weighted = (0..).zip(texels(&panorama)).map(|(i, it)| it.x * polar(i / 1024).sin());
    let energy = weighted.sum::<f32>() * (PI / 512.0).powi(2);
    (panorama, energy)
}

/// The same sum over square pictures with a field of view of 90 degrees.
fn energy_of(faces: &Texture) -> f32 {
    let side = faces.width();
    let solid_angle = |index: u32| {
        // The exact solid angle of a rectangle from a face's centre to (s, t).
        let to_corner = |[x, y]: [u32; 2]| {
            let [s, t] = [x, y].map(|at| f64::from(2 * at) / f64::from(side) - 1.0);
            (s * t).atan2((s * s + t * t + 1.0).sqrt())
        };
        let (x, y) = (index % side, index / side % side);
        to_corner([x + 1, y + 1]) - to_corner([x, y + 1]) - to_corner([x + 1, y])
            + to_corner([x, y])
    };
    let lit = (0..).zip(texels(faces)).filter(|(_, texel)| texel.x != 0.0);
    lit.map(|(index, texel)| texel.x * solid_angle(index) as f32).sum()
}

#[test]
fn a_sun_keeps_its_energy_wherever_it_stands() {
    let engine = engine();
    for degrees in [0.0, 2.0, 33.0, 54.7, 179.8] {
        let (panorama, wanted) = sun_at(degrees);
        for side in [1, 32, 101] {
            let ratio = energy_of(&engine.cube_from_panorama(&panorama, side).unwrap()) / wanted;
            assert!((ratio - 1.0).abs() < 0.1, "{ratio} at {degrees} degrees on a side of {side}");
        }
    }
}

#[test]
fn a_view_of_a_pole_keeps_a_suns_energy_from_the_host_or_the_device() {
    let engine = engine();
    for (degrees, pitch, side) in [(0.0, 80.0, 16), (0.0, 80.0, 256), (179.8, -70.0, 64)] {
        let (panorama, wanted) = sun_at(degrees);
        let uploaded = engine.upload(&panorama).unwrap();
        let upward = Warp::new(Mapping::panorama(20.0, pitch, 90.0).unwrap()).size(side, side);
        for found in [engine.warp(&panorama, &upward), engine.warp_uploaded(&uploaded, &upward)] {
            let ratio = energy_of(&found.unwrap()) / wanted;
            assert!((ratio - 1.0).abs() < 0.1, "{ratio} in a view with a side of {side}");
        }
    }
}

#[test]
fn the_alpha_of_a_uv_pass_is_coverage() {
    let folder = Folder::new();
    folder.save("ramp.exr", &floats(64, 1, |x, _| light((x as f32 + 0.5) / 64.0)));
    let pass = floats(8, 4, |x, y| {
        [0.3 + 0.05 * x as f32, 0.1 * y as f32 + 0.3, 0.0, if x == 7 { 0.25 } else { 1.0 }]
    });
    // An EXR holds it premultiplied, and a TIFF with straight alpha.
    for map in ["uv.exr", "uv.tif"] {
        folder.save(map, &pass);
        folder.run(&format!("warp ramp.exr -o out.exr --uv-map {map} --wrap clamp"));
        for (found, uv) in texels(&folder.load("out.exr")).into_iter().zip(texels(&pass)) {
            assert!(
                found.abs_diff_eq(Vec3::splat(uv.x).extend(uv.w), 3e-3),
                "{map}: {found}, {uv}"
            );
        }
    }
}

#[test]
fn floats_stay_exact_on_a_device_that_cannot_filter_them() {
    let engine = crate::common::engine_from(Engine::builder().without(Feature::FloatFiltering));
    let heights = floats(600, 8, |_, _| light(100_001.0));
    for warp in [turn(10.0, [1.0; 2]), turn(90.0, [0.05; 2]), turn(90.0, [0.01, 1.0])] {
        let found = texels(&engine.warp(&heights, &warp).unwrap());
        assert!(found.iter().all(|it| it.w < 0.01 || (it.x - 100_001.0).abs() < 0.1), "{warp:?}");
    }
}

#[test]
fn shrinking_one_axis_leaves_the_other_as_sharp_as_it_was() {
    let engine = engine();
    let filters = [None, Some(Filter::Ewa), Some(Filter::EwaFast), Some(Filter::EwaClassic)];
    for filter in filters {
        let with_filter = |warp: Warp| filter.clone().map_or(warp.clone(), |it| warp.filter(it));
        let column = |length: u32, width, turned: bool| {
            let stripe = |across: u32| grey(if across % 4 < 2 { 255 } else { 0 });
            let (source, warp) = match turned {
                false => (picture(length, 32, |_, y| stripe(y)), resize(width, 32)),
                true => (picture(32, length, |x, _| stripe(x)), resize(32, width)),
            };
            let (source, warp) = (source.with_kind(Kind::Data), with_filter(warp));
            let warped = engine.warp(&source, &warp).unwrap();
            let uploaded = engine.warp_uploaded(&engine.upload(&source).unwrap(), &warp).unwrap();
            // Only the default filter takes another way on the host.
            let mut pairs = pixels(&warped).iter().zip(pixels(&uploaded));
            assert!(pairs.all(|(a, b)| is_near(*a, *b, filter.is_none().into())), "{filter:?}");
            let step = if turned { 1 } else { width };
            [12, 14].map(|across| pixels(&warped)[(across * step) as usize][0])
        };
        let [bright, dark] = column(8, 2, false);
        assert!(bright - dark > 100, "{filter:?}: {bright}, {dark}");
        for (length, width) in [(1024, 1), (16384, 3), (120, 10)] {
            for turned in [false, true] {
                let [a, b] = column(length, width, turned);
                assert!(
                    a.abs_diff(bright) < 15 && b.abs_diff(dark) < 15,
                    "{filter:?} {length}: {a}, {b}"
                );
            }
        }
    }
    // The long axis is still filtered: a ramp keeps its values.
    let ramp = data(Layout::d2(4099, 4), |[x, _, _]| (x as f32 + 0.5) / 4099.0);
    let short = texels(&engine.warp(&ramp, &resize(10, 4)).unwrap());
    assert!((2..8).all(|x| (short[x].x - (x as f32 + 0.5) / 10.0).abs() < 2e-3), "{short:?}");
}
