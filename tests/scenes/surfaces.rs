//! A model draws as its format says: its sides, its sampler, its colours and its alpha.

use serde_json::{Value, json};
use texfilter::scene::SceneOptions;
use texfilter::{Depth, Filter, Texture};

use crate::common::{Folder, engine};
use crate::exporters::{MTL, obj_picture};
use crate::gltf_rules::{BACKDROP, UPRIGHT, accessor, push, set_attribute};
use crate::models::*;
use crate::support::*;

const MIDDLE: [u32; 2] = [80, 60];

fn plain(color: [f32; 4]) -> Value {
    json!({
        "pbrMetallicRoughness": { "baseColorFactor": color },
        "extensions": { "KHR_materials_unlit": {} },
    })
}

fn code(light: f32) -> u8 {
    (255.0 * (1.055 * light.powf(1.0 / 2.4) - 0.055)).round() as u8
}

/// Cards one behind the other, each with its distance towards the viewer and its material.
fn cards(folder: &Folder, layers: &[(f32, Value)]) -> std::path::PathBuf {
    card(folder, |it| {
        let mesh = |material| {
            let mut mesh = it["meshes"][0].clone();
            mesh["primitives"][0]["material"] = json!(material);
            mesh
        };
        it["meshes"] = (0..layers.len()).map(mesh).collect();
        it["materials"] = layers.iter().map(|(_, material)| material.clone()).collect();
        let node = |at: usize| json!({ "mesh": at, "translation": [0, 0, layers[at].0] });
        it["nodes"] = (0..layers.len()).map(node).collect();
        it["scenes"][0]["nodes"] = (0..layers.len()).collect();
    })
}

#[test]
fn a_box_shows_through_its_inside_out_hull() {
    let (engine, folder) = (engine(), Folder::new());
    let seen = |is_double_sided: bool, scale: [f32; 3]| {
        let model = card(&folder, |it| {
            let corner = |at: u32| [1, 2, 4].map(|bit| if at & bit == 0 { -1_f32 } else { 1.0 });
            let positions = accessor(&folder, it, "VEC3", &Vec::from_iter((0..8).map(corner)));
            let faces = [
                [0, 4, 6, 2],
                [1, 3, 7, 5],
                [0, 1, 5, 4],
                [2, 6, 7, 3],
                [0, 2, 3, 1],
                [4, 5, 7, 6],
            ];
            let mut corners: Vec<u32> =
                faces.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect();
            it["meshes"] = (0..2)
                .map(|material| {
                    let indices = accessor(&folder, it, "SCALAR", &corners);
                    corners.reverse();
                    let attributes = json!({ "POSITION": positions });
                    json!({ "primitives": [{ "attributes": attributes, "indices": indices, "material": material }] })
                })
                .collect();
            it["materials"] = json!([plain([1.0, 0.0, 0.0, 1.0]), plain([0.0, 0.0, 0.0, 1.0])]);
            it["materials"][1]["doubleSided"] = is_double_sided.into();
            it["nodes"] = json!([
                { "mesh": 0, "scale": scale, "children": [1] },
                { "mesh": 1, "scale": [1.2, 1.2, 1.2] },
            ]);
        });
        let picture = nearest(&engine, &model);
        assert!(count(&picture, |_, found| found == [0; 3]) > 500);
        codes(&picture, MIDDLE)
    };
    assert_eq!([seen(false, [1.0; 3]), seen(false, [-1.0, 1.0, 1.0])], [RED; 2]);
    assert_eq!(seen(true, [1.0; 3]), [0; 3]);
}

#[test]
fn an_obj_has_two_sides() {
    let (engine, folder) = (engine(), Folder::new());
    write_quadrants(&folder);
    let turned = OBJ.replace("1/1 2/2 3/3 4/4", "4/4 3/3 2/2 1/1");
    let picture = obj_picture(&engine, &folder, turned.as_bytes(), MTL.as_bytes());
    assert_eq!(quadrants(&picture), UPRIGHT);
}

#[test]
fn a_nearest_sampler_gives_square_texels_unless_a_filter_is_chosen() {
    let folder = Folder::new();
    let mixed_pixels = |mag_filter: u32, flags: &str| {
        card(&folder, |it| it["samplers"][0]["magFilter"] = mag_filter.into());
        folder.run(&format!("render --scene card.gltf --size 48x48 -o out.png {flags}"));
        let picture = folder.load("out.png");
        count(&picture, |_, found| !UPRIGHT.contains(&found) && found != codes(&picture, [0, 0]))
    };
    assert_eq!(mixed_pixels(9728, ""), 0);
    assert!(mixed_pixels(9729, "") > 500);
    assert!(mixed_pixels(9728, "--filter hw-bilinear") > 500);
}

/// Red and blue must add up to all of the light, and pass through many steps.
fn assert_ramp(picture: &Texture, most_light: std::ops::RangeInclusive<f32>) {
    let light = |code: u8| ((f32::from(code) / 255.0 + 0.055) / 1.055).powf(2.4);
    let row: Vec<_> = (55..105).map(|x| codes(picture, [x, 60])).collect();
    assert!(row.windows(2).all(|it| it[1][0] < it[0][0] && it[1][2] > it[0][2]), "{row:?}");
    assert!(row.iter().all(|it| most_light.contains(&(light(it[0]) + light(it[2])))), "{row:?}");
}

#[test]
fn vertex_colours_make_a_ramp() {
    let (engine, folder) = (engine(), Folder::new());
    let (red, blue) = ([1_f32, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]);
    for (mirror, colors) in [(1, [red, red, blue, blue]), (-1, [blue, blue, red, red])] {
        let model = card(&folder, |it| {
            it["materials"][0] = plain([1.0; 4]);
            it["nodes"][0]["scale"] = json!([mirror, 1, 1]);
            set_attribute(&folder, it, "COLOR_0", colors);
        });
        assert_ramp(&nearest(&engine, &model), 0.98..=1.02);
    }
    for most in ["1", "255"] {
        let obj = "v -1 1 0 M 0 0\nv -1 -1 0 M 0 0\nv 1 -1 0 0 0 M\nv 1 1 0 0 0 M\nf 1 2 3 4\n";
        let picture = obj_picture(&engine, &folder, obj.replace('M', most).as_bytes(), b"");
        // The lamp lights this card to about 0.74.
        assert_ramp(&picture, 0.72..=0.76);
    }
}

#[test]
fn vertex_alpha_cuts_across_a_triangle() {
    let (engine, folder) = (engine(), Folder::new());
    let model = card(&folder, |it| {
        it["materials"][0]["alphaMode"] = "MASK".into();
        let alphas = [1_f32, 1.0, 0.0, 0.0].map(|alpha| [1.0, 1.0, 1.0, alpha]);
        set_attribute(&folder, it, "COLOR_0", alphas);
    });
    assert_eq!(quadrants(&nearest(&engine, &model)), [RED, BACKDROP, BLUE, BACKDROP]);
}

#[test]
fn blended_surfaces_mix_in_the_order_of_their_depth() {
    let (engine, folder) = (engine(), Folder::new());
    let glass = |color| {
        let mut material = plain(color);
        material["alphaMode"] = "BLEND".into();
        material
    };
    let (red, green) = (glass([1.0, 0.0, 0.0, 0.25]), glass([0.0, 1.0, 0.0, 0.4]));
    let wall = plain([0.0, 0.0, 1.0, 1.0]);
    let cases = [
        (vec![(0.1, red.clone()), (0.0, wall.clone()), (0.05, green.clone())], [0.25, 0.3, 0.45]),
        (vec![(0.05, red.clone()), (0.0, wall.clone()), (0.1, green)], [0.15, 0.4, 0.45]),
        // The backdrop is 0.1, 0.11 and 0.135.
        (vec![(0.0, red.clone())], [0.325, 0.0825, 0.101]),
    ];
    for (layers, light) in cases {
        let stage = stage(&engine, cards(&folder, &layers), &SceneOptions::new());
        let found = codes(&draw(&stage, Filter::HwBilinear, &small()), MIDDLE);
        assert!(apart(found, light.map(code)) <= 1, "{found:?} for {light:?}");
        let floats = draw(&stage, Filter::HwBilinear, &small().depth(Depth::F32));
        assert!((floats.texel(0, [80, 60, 0]).unwrap()[0] - light[0]).abs() < 1e-3);
    }

    // Past the fourth veil the others are left out, and never the wall.
    let veils = (1..8).map(|at| (0.01 * at as f32, red.clone()));
    let layers: Vec<_> = veils.chain([(0.0, wall)]).collect();
    let [.., blue] = codes(&nearest(&engine, &cards(&folder, &layers)), MIDDLE);
    assert!(blue.abs_diff(code(0.75_f32.powi(4))) <= 1, "{blue}");
}

#[cfg(feature = "shaderc")]
#[test]
fn a_users_filter_draws_blended_surfaces() {
    let folder = Folder::new();
    let mut glass = plain([1.0, 0.0, 0.0, 0.5]);
    glass["alphaMode"] = "BLEND".into();
    cards(&folder, &[(0.0, glass.clone()), (0.1, glass)]);
    let source = "vec4 tf_filter(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) { return vec4(1.0); }";
    folder.write("white.glsl", source);
    folder.run("render --scene card.gltf --size 16x16 --filter white.glsl -o out.png");
    let wanted = [0.75 + 0.1 / 4.0, 0.11 / 4.0, 0.135 / 4.0].map(code);
    assert!(apart(codes(&folder.load("out.png"), [8, 8]), wanted) <= 1);
}

#[test]
fn a_black_surface_that_glows_shows_its_emissive_texture() {
    let (engine, folder) = (engine(), Folder::new());
    let model = card(&folder, |it| {
        it["materials"] = json!([]);
        let black = json!({ "baseColorFactor": [0, 0, 0, 1] });
        let sign = json!({ "pbrMetallicRoughness": black, "emissiveFactor": [1, 1, 1], "emissiveTexture": { "index": 0 } });
        push(&mut it["materials"], sign);
    });
    assert_eq!(quadrants(&nearest(&engine, &model)), UPRIGHT);
}

#[test]
fn map_d_cuts_a_surface_out() {
    let (engine, folder) = (engine(), Folder::new());
    write_quadrants(&folder);
    let top = |y: u32| f32::from(y < 4);
    let save = |name, texel: &(dyn Fn([u32; 3]) -> [f32; 4] + Sync)| {
        folder.save(name, &Texture::from_fn(square(8), Depth::U8, texel).unwrap());
    };
    save("grey.png", &|[_, y, _]| [top(y), top(y), top(y), 1.0]);
    save("alpha.png", &|[_, y, _]| [0.0, 0.0, 1.0, top(y)]);
    save("packed.png", &|[_, y, _]| [1.0 - top(y), 1.0, top(y), 1.0]);
    let quadrant = |[x, y, _]: [u32; 3]| UPRIGHT[(y / 8 * 2 + x / 8) as usize];
    folder.save("large.png", &painted(square(16), quadrant));
    let cases = [
        ("map_Kd large.png\nmap_d grey.png", [RED, GREEN, BACKDROP, BACKDROP]),
        ("d 0\nmap_d alpha.png\nmap_Kd large.png", [RED, GREEN, BACKDROP, BACKDROP]),
        ("map_Kd large.png\nmap_d -imfchan r packed.png", [BACKDROP, BACKDROP, BLUE, WHITE]),
        ("map_Kd large.png\nmap_d -o 0 0.5 grey.png", [BACKDROP, BACKDROP, BLUE, WHITE]),
        ("map_Kd -o 0.5 0 large.png\nmap_d grey.png", [GREEN, RED, BACKDROP, BACKDROP]),
        ("map_Kd alpha.png\nmap_d alpha.png", [BLUE, BLUE, BACKDROP, BACKDROP]),
        ("Kd 0 1 0\nmap_d grey.png", [GREEN, GREEN, BACKDROP, BACKDROP]),
        ("map_Kd large.png\nTr 1", UPRIGHT),
    ];
    for (lines, wanted) in cases {
        let mtl = format!("newmtl paint\n{lines}\n");
        let picture = obj_picture(&engine, &folder, OBJ.as_bytes(), mtl.as_bytes());
        assert_eq!(quadrants(&picture), wanted, "{lines}");
    }

    save("veil.png", &|_| [0.4, 0.4, 0.4, 1.0]);
    for line in ["d 0.4", "Tr 0.6", "Tr 0\nd 0.4", "map_d veil.png"] {
        let mtl = format!("newmtl paint\nKd 0 0 0\n{line}\n");
        let found = codes(&obj_picture(&engine, &folder, OBJ.as_bytes(), mtl.as_bytes()), MIDDLE);
        assert!(
            apart(found, [0.1, 0.11, 0.135].map(|it| code(0.6 * it))) <= 1,
            "{line}: {found:?}"
        );
    }
}

#[test]
fn a_concave_face_of_any_size_stays_open() {
    let (engine, folder) = (engine(), Folder::new());
    for corners in [24, 1025, 20_000] {
        let outer = corners / 2;
        let corner = |at: usize| {
            let (radius, along) = match at < outer {
                true => (1.0, at as f32 / (outer - 1) as f32),
                false => (0.6, (corners - 1 - at) as f32 / (corners - outer - 1) as f32),
            };
            let (y, x) = (0.6 + along * (std::f32::consts::TAU - 1.2)).sin_cos();
            format!("v {} {} 0\n", radius * x, radius * y)
        };
        let face: String = (1..=corners).map(|at| format!(" {at} \\\n")).collect();
        let obj = format!("{}f{face}", String::from_iter((0..corners).map(corner)));
        let picture = obj_picture(&engine, &folder, obj.as_bytes(), b"");
        let is_drawn = |at| codes(&picture, at) != codes(&picture, [0, 0]);
        assert_eq!([[47, 56], MIDDLE, [120, 66]].map(is_drawn), [true, false, false], "{corners}");
    }
}
