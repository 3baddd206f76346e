//! From a pixel to a texture coordinate, against answers worked out apart from the renderer.

use std::collections::HashSet;

use glam::{DMat3, DVec2, DVec3, dvec2, dvec3};
use texfilter::render::{Interpolation, LodMode, Method, Show};
use texfilter::scene::Texgen;
use texfilter::{Depth, Filter, Layout, Lookup, Sampler, Texture, pattern};

use crate::common::{Folder, engine};
use crate::support::*;

/// The rows from here down show the ground of `plane`.
const GROUND: u32 = 21;

/// The right, up and backward directions of a camera that looks along `forward`.
fn axes(forward: DVec3) -> DMat3 {
    let back = -forward.normalize();
    let right = DVec3::Y.cross(back).normalize();
    DMat3::from_cols(right, back.cross(right), back)
}

/// `plane` is seen from one unit up, over 40 degrees, and repeats its texture every four units.
fn plane_uv(pixel: DVec2) -> DVec2 {
    let [width, height] = SIZE.map(f64::from);
    let across = (pixel - dvec2(width, height) / 2.0) * 2.0 * 20_f64.to_radians().tan() / height;
    let ray = axes(dvec3(0.0, -1.0, -4.0)) * dvec3(across.x, -across.y, -1.0);
    dvec2(ray.x, ray.z) / -ray.y / 4.0
}

fn centre([x, y]: [u32; 2]) -> DVec2 {
    dvec2(x.into(), y.into()) + 0.5
}

fn plane_lookup(pixel: DVec2) -> Lookup {
    let slope =
        |step: DVec2| (plane_uv(pixel + step * 1e-4) - plane_uv(pixel - step * 1e-4)) / 2e-4;
    let [uv, ddx, ddy] =
        [plane_uv(pixel), slope(DVec2::X), slope(DVec2::Y)].map(|it| it.as_vec2().into());
    Lookup::new(uv, ddx, ddy)
}

/// So the edges of its triangles leave no line, and those behind the camera are clipped.
#[test]
fn every_pixel_of_the_plane_is_the_lookup_that_its_homography_gives() {
    let (engine, texture) = (engine(), pattern::builtin("bricks:128").unwrap());
    let uploaded = engine.upload(&texture).unwrap();
    let stage = stage(&engine, "plane", &with(texture));
    for filter in [Filter::Trilinear, Filter::Ewa, Filter::EwaFast] {
        let picture = draw(&stage, filter.clone(), &small().depth(Depth::F32));
        let ground: Vec<_> = pixels(&picture).filter(|[_, y]| *y >= GROUND).collect();
        let lookups: Vec<_> = ground.iter().map(|&at| plane_lookup(centre(at))).collect();
        let expected = engine.sample(&uploaded, &filter.clone().into(), &lookups).unwrap();
        for ([x, y], expected) in ground.into_iter().zip(expected) {
            let found = glam::Vec4::from(picture.texel(0, [x, y, 0]).unwrap());
            assert!(
                found.abs_diff_eq(expected.into(), 0.008),
                "{filter} at {x},{y}: {found}, not {expected:?}"
            );
        }
    }
}

#[test]
fn the_truth_is_the_weighted_mean_of_a_fine_grid_of_points() {
    let (engine, texture) = (engine(), pattern::builtin("noise:128").unwrap());
    let uploaded = engine.upload(&texture).unwrap();
    let stage = stage(&engine, "plane", &with(texture));
    let gaussian: fn(DVec2) -> f64 = |offset| (-2.0 * offset.length_squared()).exp();
    for (method, reach, weight) in
        [(Method::TRUTH, 2.0, gaussian), (Method::BoxTruth, 0.5, |_| 1.0)]
    {
        let picture = draw(&stage, method.clone(), &small().depth(Depth::F32));
        let grid = (0..200 * 200).map(|at| (centre([at % 200, at / 200]) / 100.0 - 1.0) * reach);
        for [x, y] in [[3, 26], [80, 30], [150, 45], [40, 70], [160, 120]] {
            let point = |offset| plane_uv(centre([x, y]) + offset).as_vec2().into();
            let lookups: Vec<_> =
                grid.clone().map(|it| Lookup::new(point(it), [0.0; 2], [0.0; 2])).collect();
            let values =
                engine.sample(&uploaded, &Sampler::new(Filter::Bilinear), &lookups).unwrap();
            let sum: f64 =
                grid.clone().zip(values).map(|(it, value)| weight(it) * f64::from(value[1])).sum();
            let expected = sum / grid.clone().map(weight).sum::<f64>();
            let found = f64::from(picture.texel(0, [x, y, 0]).unwrap()[1]);
            assert!(
                (found - expected).abs() < 0.003,
                "{method:?} at {x},{y}: {found}, not {expected}"
            );
        }
    }
}

/// Red is U and green is V.
fn coordinates() -> Texture {
    let value = |at: u32| (at as f32 + 0.5) / 256.0;
    Texture::from_fn(square(256), Depth::F32, |[x, y, _]| [value(x), value(y), 0.0, 1.0]).unwrap()
}

#[test]
fn affine_coordinates_run_straight_across_the_screen_and_miss_the_true_ones() {
    let engine = engine();
    let stage = stage(&engine, "plane", &with(coordinates()));
    let bend = |interpolation| {
        let picture =
            draw(&stage, Filter::Bilinear, &small().depth(Depth::F32).interpolation(interpolation));
        // These rows lie on one triangle and one tile of the texture.
        let [a, b, c] = [70, 85, 100].map(|y| picture.texel(0, [100, y, 0]).unwrap()[1]);
        (a - 2.0 * b + c).abs()
    };
    assert!(bend(Interpolation::Affine) < 1e-4);
    assert!(bend(Interpolation::Perspective) > 0.03);
}

#[test]
fn a_primitive_takes_one_level() {
    let engine = engine();
    let stage = stage(&engine, "plane", &with(pattern::builtin("checker").unwrap()));
    let levels_down_a_column = |mode| {
        let picture = draw(&stage, Filter::Trilinear, &small().show(Show::Lod).lod_mode(mode));
        (70..100).map(|y| codes(&picture, [100, y])).collect::<HashSet<_>>().len()
    };
    assert_eq!([LodMode::Pixel, LodMode::Primitive].map(levels_down_a_column), [30, 1]);
}

/// The middle pixel of a framed model sees its centre: here, that of a card which faces +Z.
#[test]
fn each_texgen_mode_gives_its_formula() {
    let (engine, folder) = (engine(), Folder::new());
    let card = crate::models::card(&folder, |_| {});
    let eye = dvec3(0.55, 0.42, 1.0).normalize();
    let (to_eye, reflected) = (axes(-eye).transpose(), (-eye).reflect(DVec3::Z));
    let upright = |it: DVec3| dvec2(0.5 + it.x / 2.0, 0.5 - it.y / 2.0);
    let turn = std::f64::consts::TAU;
    let cases = [
        (Texgen::Uv, dvec2(0.5, 0.5)),
        (Texgen::ObjectLinear, dvec2(0.5, 0.5)),
        (Texgen::EyeLinear, dvec2(0.5, 0.5)),
        (Texgen::NormalMap, upright(to_eye * DVec3::Z)),
        (Texgen::SphereMap, upright((to_eye * reflected + DVec3::Z).normalize())),
        (
            Texgen::ReflectionMap,
            dvec2(0.5 + reflected.x.atan2(-reflected.z) / turn, 2.0 * reflected.y.acos() / turn),
        ),
    ];
    let mut beside_the_middle = HashSet::new();
    for (texgen, expected) in cases {
        let stage = stage(&engine, &card, &with(coordinates()).texgen(texgen));
        let picture = draw(&stage, Filter::Bilinear, &small().depth(Depth::F32));
        let [u, v, ..] = picture.texel(0, [80, 60, 0]).unwrap().map(f64::from);
        assert!(dvec2(u, v).abs_diff_eq(expected, 1e-3), "{texgen}: {u},{v}, not {expected}");
        assert!(beside_the_middle.insert(codes(&picture, [105, 45])), "{texgen} is like another");
    }
    let faces = painted(Layout::cube(8).unwrap(), |[.., face]| [face as u8 * 50; 3]);
    let stage = stage(&engine, &card, &with(faces).texgen(Texgen::NormalMap));
    assert_eq!(codes(&draw(&stage, Filter::Nearest, &small()), [80, 60]), [200; 3]);
}

/// The truth takes no derivative into its result, so a filter with wrong ones would miss it.
#[test]
fn derivatives_hold_through_every_texgen_mode() {
    let engine = engine();
    for &texgen in Texgen::ALL {
        let options = with(pattern::builtin("noise:256").unwrap()).texgen(texgen);
        let stage = stage(&engine, "sphere", &options);
        let truth = draw(&stage, Method::TRUTH, &small());
        let score =
            |bias| psnr(&draw(&stage, Sampler::new(Filter::Ewa).lod_bias(bias), &small()), &truth);
        let [narrow, right, wide] = [-0.4, 0.01, 0.4].map(score);
        assert!(
            right > 45.0 && right > narrow.max(wide) + 2.0,
            "{texgen}: {narrow} {right} {wide}"
        );
    }
}
