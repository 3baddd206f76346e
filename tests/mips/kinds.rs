//! `--kind auto`.

use glam::Vec3;
use texfilter::io::{self, Container, Format, LoadOptions, SaveOptions};
use texfilter::{Depth, Kind, KindReason, Layout, Texture, pattern};

use crate::common::Folder;
use crate::support::*;

fn picture(texel: impl Fn(f32, f32, [u32; 3]) -> [f32; 3] + Sync) -> Texture {
    let color = |at: [u32; 3]| {
        let [r, g, b] = texel(at[0] as f32 / 32.0, at[1] as f32 / 32.0, at);
        [r, g, b, 1.0]
    };
    Texture::from_fn(Layout::d2(32, 32).unwrap(), Depth::U8, color).unwrap()
}

fn solid(codes: [u8; 3]) -> Texture {
    picture(|_, _, _| codes.map(|code| f32::from(code) / 255.0))
}

fn vectors(vector: impl Fn(f32, f32) -> Vec3 + Sync) -> Texture {
    picture(|u, v, _| (vector(u * 6.3, v * 6.3).normalize() * 0.5 + 0.5).into())
}

fn bumps() -> Texture {
    vectors(|u, v| Vec3::new(u.sin(), (2.0 * v).cos(), 1.5))
}

fn grey() -> Texture {
    picture(|_, _, at| [0.2 + 0.6 * scatter(at); 3])
}

fn packed() -> Texture {
    picture(|u, _, at| [1.0 - 0.3 * u, scatter(at), (u * 2.0).floor()])
}

/// Coloured things under uneven light.
fn photograph() -> Texture {
    picture(|u, v, at| [0.9 - 0.5 * v, 0.6, 0.3 + 0.6 * u].map(|it| it * (0.4 + 0.6 * scatter(at))))
}

fn sky(top: [u8; 3], bottom: [u8; 3]) -> Texture {
    let [top, bottom] = [top, bottom].map(|codes| Vec3::from(codes.map(f32::from)) / 255.0);
    picture(|_, v, _| top.lerp(bottom, v).into())
}

fn found_in(container: Container, name: &str, texture: &Texture) -> (Kind, KindReason) {
    let mut bytes = Vec::new();
    io::save_to(texture, &mut bytes, container, &SaveOptions::default()).unwrap();
    let name = format!("{name}.{container}");
    let loaded = io::load_bytes(&bytes, name, &LoadOptions::default().auto_kind()).unwrap();
    (loaded.kind(), loaded.kind_reason())
}

#[track_caller]
fn assert_found(names: &str, texture: &Texture, kind: Kind) {
    for name in names.split(',').map(str::trim) {
        for container in [Container::Png, Container::Jpeg] {
            assert_eq!(found_in(container, name, texture).0, kind, "{name}.{container}");
        }
    }
}

#[test]
fn names_are_read_as_each_tool_writes_them() {
    // They lean one way, so that only the name can tell.
    let normals = "Mesh_Mat_Normal, Mat_Normal_OpenGL, Mat_Normal_DirectX.1001, Normal Map.001, \
        wall_NormalMap, wall_BumpMap, T_Wall_N, rock_nor_gl_4k, rock_nor_dx_1k, WALL_NRM, \
        Bricks076_1K-JPG_NormalGL, Bricks076_2K-PNG_NormalDX, Mat_World_Space_Normals";
    assert_found(normals, &vectors(|u, _| Vec3::new(1.0, 0.2 * u.sin(), 1.0)), Kind::Normal);
    let greys = "Mat_Roughness, Mat_Metallic.1002, Mat_Height, Mat_Mixed_AO, Mat_Opacity, \
        Mat_Ambient_occlusion, Mat_Glossiness, Roughness.001, wall_OcclusionMap, wall_ParallaxMap, \
        T_Wall_R, T_Wall_M, T_Wall_H, T_Wall_AO, rock_rough_4k, rock_disp_8k, metal_plate_metal_2k, \
        rock_bump_1k, rock_spec_1k, Metal032_1K-JPG_Metalness, Bricks076_1K-JPG_AmbientOcclusion, \
        Bricks076_1K-JPG_Displacement, roughness_wall, wall_rough, wall_roughness_v2_16bit";
    assert_found(greys, &grey(), Kind::Data);
    let packs = "Mat_OcclusionRoughnessMetallic, Mat_metallicRoughness, Metallic-Roughness, \
        wall_MaskMap, wall_MetallicSmoothness, wall_MetallicGlossMap, T_Wall_ORM, T_Wall_ORDp, \
        T_Wall_M, brick_orm, rock_arm_4k, rock_arm, rock_rough_ao_2k";
    assert_found(packs, &packed(), Kind::Data);
    let colors = "Mat_BaseColor, Mat_Base Color, Mat_Emissive, wall_AlbedoTransparency, \
        wall_SpecularSmoothness, T_Metal_D, T_Rough_BC, metal_plate_diff_4k, Metal032, \
        Metal032_1K-JPG_Color, brushed_metal, rough_sea, normal_day, letter_R, height_of_summer";
    assert_found(colors, &grey(), Kind::Color);
    assert_found("lilac_albedo", &solid([128, 128, 255]), Kind::Color);
}

#[test]
fn a_photograph_is_never_taken_for_data() {
    let names = "normal_day, rough_sea, sea_rough, sea_rough_4k, back_to_normal, heavy_metal, \
        blue_metallic, speed_bump, broken_arm, face_mask, great_height, sky_n, T_Shirt_M, \
        roughness_of_bark, Button_Normal, IMG_0001";
    let pictures = [
        photograph(),
        pattern::builtin("bricks:64").unwrap(),
        sky([70, 130, 220], [200, 220, 245]),
        sky([90, 140, 250], [150, 190, 250]),
    ];
    pictures.iter().for_each(|picture| assert_found(names, picture, Kind::Color));
    // Each of these has about unit length, read as vectors.
    for sky in [solid([135, 206, 235]), solid([110, 150, 250]), sky([95, 95, 255], [165, 165, 255])]
    {
        assert_found("sky, normal_day", &sky, Kind::Color);
    }
    for button in [[201; 3], [220, 60, 70]] {
        assert_found("button_normal", &solid(button), Kind::Color);
    }
    let misled = found_in(Container::Png, "sea_rough", &photograph());
    assert_eq!(misled, (Kind::Color, KindReason::MisleadingName));
}

#[test]
fn plain_normals_need_no_name() {
    let slope = |x, y, axis| 0.33 + 0.25 * scatter([x, y, axis]);
    let darkened = picture(|_, _, [x, y, _]| [slope(x, y, 0), slope(x, y, 1), 0.92]);
    let charts = picture(|u, _, _| if u < 0.5 { [0.5, 0.5, 1.0] } else { [0.0; 3] });
    for (texture, container) in [
        (bumps(), Container::Png),
        (bumps(), Container::Jpeg),
        (solid([128, 128, 255]), Container::Tga),
        (charts, Container::Png),
        (darkened, Container::Png),
    ] {
        assert_eq!(found_in(container, "Image_0", &texture), (Kind::Normal, KindReason::Texels));
    }
    let signed = |[x, ..]: [u32; 3]| [[-0.6, 0.0, 0.8, 1.0], [0.6, 0.0, 0.8, 1.0]][x as usize % 2];
    let signed = Texture::from_fn(Layout::d2(4, 4).unwrap(), Depth::F32, signed).unwrap();
    assert_eq!(found_in(Container::Exr, "a", &signed).0, Kind::Normal);
    let blue_screen = flat(4, 4, Depth::F32, [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(found_in(Container::Exr, "a", &blue_screen).0, Kind::Color);
    assert_found(
        "wall_normal",
        &picture(|_, _, at| [0.4 + 0.2 * scatter(at), 0.5, 0.0]),
        Kind::Data,
    );
}

#[test]
fn the_library_takes_colour_unless_it_is_asked_to_look() {
    let folder = Folder::new();
    let path = folder.save("a.png", &grey());
    let kind = |options: LoadOptions| io::load_with(&path, &options).unwrap().kind();
    let for_bc4 = LoadOptions::default().target_format(Format::Bc4);
    assert_eq!([for_bc4, for_bc4.auto_kind()].map(kind), [Kind::Color, Kind::Data]);
    assert_eq!(kind(for_bc4.auto_kind().kind(Kind::Normal)), Kind::Normal);
}

fn material() -> Folder {
    let folder = Folder::new();
    folder.save("mat/brick_basecolor.png", &solid([40; 3]));
    folder.save("mat/brick_normal.png", &solid([128, 128, 255]));
    folder.save("mat/brick_roughness.png", &solid([40; 3]));
    folder.save("mat/brick_orm.png", &solid([255, 40, 0]));
    folder.save("mat/photo.png", &photograph());
    folder
}

#[test]
fn a_material_bakes_rightly_with_no_flag() {
    let folder = material();
    let summary = folder.run("mip mat --out-dir baked").stdout;
    for words in ["rgba8, normal by its name", "rgba8, data by its name", "1 as color by default"] {
        assert!(summary.contains(words), "{summary}");
    }
    // What a sampler reads, by the file's own tag.
    let green = |name: &str| {
        let line = format!("sample baked/brick_{name}.ktx2 --kind color --uv 0.5,0.5 --lod 2");
        folder.json(&format!("{line} --filter nearest"))["rgba"][1].as_f64().unwrap()
    };
    for (name, right) in
        [("normal", 0.502), ("roughness", 0.157), ("orm", 0.157), ("basecolor", 0.021)]
    {
        assert!((green(name) - right).abs() < 0.001, "{name}");
    }
}

#[test]
fn flags_for_colour_pass_over_the_data_of_a_batch() {
    let folder = material();
    let smoothness_in_alpha = speckled(Layout::d2(8, 8).unwrap(), Depth::U8);
    folder.save("mat/brick_MaskMap.png", &smoothness_in_alpha);
    let bake = |flags: &str| {
        folder.run(&format!("mip mat --out-dir baked --method cpu {flags}"));
        folder.load_as("baked/brick_MaskMap.ktx2", Kind::Data)
    };
    assert_eq!(bake("--premultiply --alpha-coverage 0.8"), bake(""));
    // Moved channels are no vectors, and would be bent by scaling them to unit length.
    folder.run("mip mat/brick_normal.png -o moved.ktx2 --swizzle 0g0r --method cpu");
    assert_eq!(rgba8(&folder.load("moved.ktx2"), 2, [0; 3]), [0, 128, 0, 128]);
}

#[test]
fn a_batch_widens_only_its_roughness() {
    let folder = material();
    folder.save("mat/rough_brick_height.png", &solid([40; 3]));
    folder.save("mat/unnamed.png", &solid([40; 3]));
    folder.save("bumps.png", &bumps());
    folder.run("mip mat --out-dir baked --method cpu --roughness-from bumps.png");
    let is_widened = |name: &str| {
        let chain = folder.load_as(&format!("baked/{name}.ktx2"), Kind::Data);
        rgba8(&chain, 5, [0; 3])[1] > rgba8(&chain, 0, [0; 3])[1] + 1
    };
    assert_eq!(["brick_roughness", "brick_orm", "unnamed"].map(is_widened), [true; 3]);
    assert_eq!(
        ["brick_basecolor", "brick_normal", "rough_brick_height"].map(is_widened),
        [false; 3]
    );
}

#[test]
fn each_clue_yields_to_those_before_it() {
    let folder = Folder::new();
    folder.save("a.png", &bumps());
    folder.save("a_albedo.png", &bumps());
    folder.save("grey.png", &grey());
    let found = |line: &str| {
        let object = folder.json(&format!("mip {line} --method cpu"));
        format!("{} {}", object["kind"].as_str().unwrap(), object["kind_reason"].as_str().unwrap())
    };
    for (line, right) in [
        ("grey.png -o x.ktx2", "color default"),
        ("a.png -o x.ktx2", "normal texels"),
        ("a.png -o x.ktx2 --format bc4", "data format"),
        ("a.png -o x.ktx2 --format bc5", "normal format"),
        ("grey.png -o x-{level}.png --format r8", "color default"),
        ("a_albedo.png -o x.ktx2 --format bc5", "color name"),
        ("a.png -o x.ktx2 --premultiply", "color given"),
        ("a.png -o x.ktx2 --color-space srgb", "color given"),
        ("a_albedo.png -o b_albedo.ktx2 --kind data", "data given"),
        ("b_albedo.ktx2 -o b_albedo.dds", "data recorded"),
        ("b_albedo.dds -o b_albedo-{level}.png", "data recorded"),
        ("b_albedo-1.png -o b_albedo-{level}.exr", "data recorded"),
        ("b_albedo-0.exr -o x.ktx2 --kind auto", "data recorded"),
        ("b_albedo.ktx2 -o c_normal.ktx2 --kind color", "color given"),
        ("c_normal.ktx2 -o x.ktx2", "color recorded"),
    ] {
        assert_eq!(found(line), right, "{line}");
    }
    folder.refuses("mip a.png grey.png --layout array -o x.ktx2", 1, "--kind");
}

#[test]
fn one_channel_of_blocks_is_averaged_as_a_gpu_reads_it() {
    let folder = Folder::new();
    folder
        .save("stripes.png", &picture(|_, _, [x, ..]| [[40.0, 220.0][x as usize % 2] / 255.0; 3]));
    folder.run("mip stripes.png -o a.dds --format bc4 --method cpu");
    assert_eq!(rgba8(&folder.load_as("a.dds", Kind::Data), 4, [0; 3])[0], 130);
}

#[test]
fn every_command_finds_the_kind_and_says_so() {
    let folder = Folder::new();
    folder.save("a_roughness.png", &picture(|_, _, [x, ..]| [(x % 2) as f32; 3]));
    for line in [
        "warp a_roughness.png -o small.png --size 8x8",
        "extract a_roughness.png -o same.png",
        "sample a_roughness.png --uv 0.5,0.5 --filter nearest",
        "render --texture a_roughness.png -o drawn.png --size 8x8 --filter nearest",
    ] {
        let printed = folder.run(line).stdout;
        assert!(printed.contains("a_roughness.png is read as data by its name"), "{printed}");
    }
    assert!(rgba8(&folder.load("small.png"), 0, [4, 4, 0])[0].abs_diff(128) <= 2);
    assert_eq!(folder.json("info small.png")["kind"], "data");
    assert_eq!(folder.json("warp small.png -o again.png")["kind_reason"], "recorded");
    // Colour is only handled as data, so that its values stay.
    folder.run("extract builtin:bricks:8 -o bricks.exr");
    assert_eq!(folder.json("extract bricks.exr -o again.exr")["kind"], "color");
}

#[test]
fn a_name_says_which_way_green_points() {
    let folder = Folder::new();
    let green_after_a_turn = |name: &str| {
        folder.save(name, &vectors(|_, _| Vec3::new(0.6, 0.0, 0.8)));
        folder.run(&format!("warp {name} -o turned.png --rotate 90"));
        rgba8(&folder.load("turned.png"), 0, [9, 9, 0])[1]
    };
    let names = ["a_normal.png", "a_nor_dx_4k.png", "T_Wall_N.png", "a_World_Space_Normals.png"];
    for (name, right) in names.into_iter().zip([51, 204, 204, 128]) {
        assert!(green_after_a_turn(name).abs_diff(right) <= 1, "{name}");
    }
}
