//! `mip MODEL`: what the materials say shapes each texture, and nothing else changes.

use std::process::Command;

use serde_json::{Value, json};
use texfilter::io::{self, LoadOptions};
use texfilter::{ColorSpace, Depth, Layout, Texture};

use crate::common::{Folder, engine, succeed};
use crate::gltf_rules::{UPRIGHT, push};
use crate::models::*;
use crate::support::*;

const BAKE: &str = "mip card.gltf -o baked.glb";
const BASISU: &str = "KHR_texture_basisu";
const BASE: &str = "/materials/0/pbrMetallicRoughness/baseColorTexture";
const ROUGHNESS: &str = "/materials/0/pbrMetallicRoughness/metallicRoughnessTexture";

struct Glb {
    text: String,
    json: Value,
    binary: Vec<u8>,
}

impl Glb {
    fn read(folder: &Folder) -> Self {
        let file = std::fs::read(folder.path("baked.glb")).unwrap();
        let end = 20 + u32::from_le_bytes(file[12..16].try_into().unwrap()) as usize;
        let text = String::from_utf8(file[20..end].into()).unwrap();
        Self { json: serde_json::from_str(&text).unwrap(), text, binary: file[end + 8..].into() }
    }

    fn element(&self, array: &str, index: &Value) -> &Value {
        &self.json[array][index.as_u64().unwrap() as usize]
    }

    fn bytes(&self, view: &Value) -> &[u8] {
        let [start, length] = ["byteOffset", "byteLength"].map(|it| view[it].as_u64().unwrap());
        &self.binary[start as usize..][..length as usize]
    }

    fn file(&self, image: &Value) -> &[u8] {
        self.bytes(self.element("bufferViews", &self.element("images", image)["bufferView"]))
    }

    /// The KTX2 file that a material's property reads, with the colour space of its tag.
    fn texture(&self, property: &str) -> Texture {
        let texture = self.element("textures", &self.json.pointer(property).unwrap()["index"]);
        let file = self.file(&texture["extensions"][BASISU]["source"]);
        io::load_bytes(file, property, &LoadOptions::default()).unwrap()
    }
}

/// Bakes the card, and holds the result to Khronos's validator.
fn baked(folder: &Folder, flags: &str, edit: impl FnOnce(&mut Value)) -> Glb {
    card(folder, edit);
    assert_eq!(folder.run(&format!("{BAKE} {flags}")).stderr, "");
    assert_valid(folder);
    Glb::read(folder)
}

fn assert_valid(folder: &Folder) {
    let root = env!("CARGO_MANIFEST_DIR");
    let mut node = Command::new("node");
    node.arg(format!("{root}/tests/scenes/validate_gltf.cjs"));
    node.arg(format!("{root}/target/tools/node_modules/gltf-validator"));
    let mut issues: Vec<Value> =
        serde_json::from_str(&succeed(node.arg(folder.path("baked.glb")))).unwrap();
    // It knows no KTX2 file, and the card has no tangents.
    let expected = ["IMAGE_UNRECOGNIZED_FORMAT", "MESH_PRIMITIVE_GENERATED_TANGENT_SPACE"];
    issues.retain(|issue| {
        let is_of_ktx2 = issue["message"].as_str().unwrap().contains("'image/ktx2'");
        issue["severity"] == 0 || !(is_of_ktx2 || expected.iter().any(|it| issue["code"] == *it))
    });
    assert_eq!(issues, [Value::Null; 0]);
}

fn paint(folder: &Folder, name: &str, size: [u32; 2], texel: impl Fn(u32, u32) -> [f32; 4] + Sync) {
    let layout = Layout::d2(size[0], size[1]).unwrap();
    folder.save(name, &Texture::from_fn(layout, Depth::U8, |[x, y, _]| texel(x, y)).unwrap());
}

/// Gives the card one texture for each file.
fn use_images(gltf: &mut Value, names: &[&str]) {
    gltf["images"] = names.iter().map(|name| json!({ "uri": name })).collect();
    gltf["textures"] = (0..names.len()).map(|at| json!({ "source": at, "sampler": 0 })).collect();
    gltf["materials"][0]["extensions"] = json!({});
}

fn last_texel(chain: &Texture) -> [f32; 4] {
    chain.texel(chain.level_count() - 1, [0; 3]).unwrap()
}

#[track_caller]
fn assert_near(found: [f32; 4], wanted: [f32; 4]) {
    assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 0.012), "{found:?}, {wanted:?}");
}

#[test]
fn an_image_with_two_roles_is_baked_for_each() {
    let folder = Folder::new();
    paint(&folder, "stripes.png", [16, 16], |x, _| [(x % 2) as f32, 0.5, 0.5, 1.0]);
    let glb = baked(&folder, "", |it| {
        use_images(it, &["stripes.png"]);
        it["materials"][0]["emissiveTexture"] = json!({ "index": 0 });
        it["materials"][0]["occlusionTexture"] = json!({ "index": 0, "strength": 0.5 });
    });
    let [color, data] = [BASE, "/materials/0/occlusionTexture"].map(|it| glb.texture(it));
    assert_eq!([color.color_space(), data.color_space()], [ColorSpace::Srgb, ColorSpace::Linear]);
    assert_eq!([color.level_count(), data.level_count()], [5, 5]);
    assert_near(last_texel(&color), [188.0 / 255.0, 0.5, 0.5, 1.0]);
    assert_near(last_texel(&data), [0.5, 0.5, 0.5, 1.0]);
    assert_eq!(glb.json["images"].as_array().unwrap().len(), 2);
    assert_eq!(glb.json["materials"][0]["occlusionTexture"]["strength"], 0.5);
    assert_eq!(glb.json["extensionsRequired"], json!([BASISU]));
}

#[test]
fn the_alpha_mode_decides_what_alpha_does() {
    let folder = Folder::new();
    // Green blades, a quarter of the area, on clear red.
    let is_blade =
        |x: u32, y: u32| (x.wrapping_mul(2654435761) ^ y.wrapping_mul(40503) << 16) >> 30 == 0;
    let texel = |x, y| if is_blade(x, y) { [0.0, 1.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0, 0.0] };
    paint(&folder, "grass.png", [64, 64], texel);
    let share = |chain: &Texture, level: u32, cutoff: f32| {
        let side = 64 >> level;
        let passes = |at: &u32| chain.texel(level, [at % side, at / side, 0]).unwrap()[3] >= cutoff;
        (0..side * side).filter(passes).count() as f32 / (side * side) as f32
    };
    let under = |mode: &str| {
        let edit = |it: &mut Value| {
            use_images(it, &["grass.png"]);
            it["materials"][0]["alphaMode"] = mode.into();
            it["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] = json!([1, 1, 1, 0.625]);
        };
        baked(&folder, "", edit).texture(BASE)
    };
    // The default cutoff of 0.5 over the factor.
    let masked = under("MASK");
    for level in 1..4 {
        let (found, wanted) = (share(&masked, level, 0.8), share(&masked, 0, 0.8));
        assert!((found - wanted).abs() < 0.03 && wanted > 0.2, "level {level}: {found}, {wanted}");
    }
    assert_near(last_texel(&under("BLEND")), [0.0, 1.0, 0.0, 0.25]);
    assert_near(last_texel(&under("OPAQUE")), [225.0 / 255.0, 137.0 / 255.0, 0.0, 0.25]);
}

#[test]
fn the_normal_map_widens_the_roughness_beside_it() {
    let folder = Folder::new();
    paint(&folder, "orm.png", [16, 16], |_, _| [0.8, 0.2, 0.0, 1.0]);
    paint(&folder, "bumps.png", [16, 16], |x, _| [[0.36, 0.64][x as usize % 2], 0.5, 0.98, 1.0]);
    let with = |normals: Value, factor: f32| {
        baked(&folder, "", |it| {
            use_images(it, &["orm.png", "bumps.png"]);
            let pbr =
                json!({ "metallicRoughnessTexture": { "index": 0 }, "roughnessFactor": factor });
            it["materials"][0] = json!({
                "pbrMetallicRoughness": pbr, "normalTexture": normals, "occlusionTexture": { "index": 0 },
            });
        })
    };
    // The normals lean by a tangent of 0.28 / 0.96 to each side.
    let widened = |scale: f32, factor: f32| {
        let mean = (scale * 0.28 / 0.96).atan().cos();
        let added = 2.0 * (1.0 - mean * mean) / (mean * (3.0 - mean * mean));
        [0.8, ((0.2 * factor).powi(4) + added).powf(0.25) / factor, 0.0, 1.0]
    };
    for (scale, factor) in [(1.0, 1.0), (0.5, 0.5)] {
        let glb = with(json!({ "index": 1, "scale": scale }), factor);
        let roughness = glb.texture(ROUGHNESS);
        assert_near(roughness.texel(0, [3, 3, 0]).unwrap(), [0.8, 0.2, 0.0, 1.0]);
        assert_near(last_texel(&roughness), widened(scale, factor));
        assert_near(last_texel(&glb.texture("/materials/0/normalTexture")), [0.5, 0.5, 1.0, 1.0]);
        assert_eq!(glb.json["images"].as_array().unwrap().len(), 2, "occlusion shares the image");
    }
    let tiled =
        json!({ "index": 1, "extensions": { "KHR_texture_transform": { "scale": [9, 9] } } });
    assert_near(last_texel(&with(tiled, 1.0).texture(ROUGHNESS)), [0.8, 0.2, 0.0, 1.0]);
}

#[test]
fn hidden_texels_bend_no_normal() {
    let folder = Folder::new();
    paint(
        &folder,
        "chart.png",
        [16, 16],
        |x, _| if x < 7 { [0.5, 0.5, 1.0, 1.0] } else { [0.0; 4] },
    );
    let glb = baked(&folder, "", |it| {
        use_images(it, &["chart.png"]);
        it["materials"][0] = json!({ "normalTexture": { "index": 0 } });
    });
    assert_near(
        last_texel(&glb.texture("/materials/0/normalTexture")),
        [0.5, 0.5, 1.0, 7.0 / 16.0],
    );
}

#[test]
fn every_size_becomes_whole_blocks_and_draws_as_it_did() {
    let (engine, folder) = (engine(), Folder::new());
    for (size, flags, wanted) in [
        ([30, 18], "", [32, 20]),
        ([6, 6], "", [48, 48]),
        ([64, 30], "--max-size 34 --format etc1s", [32, 16]),
    ] {
        let quadrant = |x, y| UPRIGHT[(2 * (2 * y / size[1]) + 2 * x / size[0]) as usize];
        let texel = |x, y| glam::U8Vec3::from(quadrant(x, y)).as_vec3().extend(255.0) / 255.0;
        paint(&folder, "odd.png", size, |x, y| texel(x, y).into());
        let glb = baked(&folder, flags, |it| it["images"][0]["uri"] = "odd.png".into());
        assert_eq!(glb.texture(BASE).layout().size()[..2], wanted);
        assert_eq!(quadrants(&nearest(&engine, &folder.path("baked.glb"))), UPRIGHT, "{size:?}");
    }
}

#[test]
fn a_wide_kernel_follows_the_samplers_wrap_modes() {
    let folder = Folder::new();
    paint(&folder, "half.png", [16, 16], |x, _| [f32::from(x >= 8), 0.0, 0.0, 1.0]);
    let left_edge = |wrap: u32| {
        let glb = baked(&folder, "--kernel tent", |it| {
            use_images(it, &["half.png"]);
            it["samplers"][0]["wrapS"] = wrap.into();
        });
        glb.texture(BASE).texel(1, [0, 4, 0]).unwrap()[0]
    };
    // The tent gives the texel past the edge an eighth, which is code 99.
    assert!(left_edge(33071) < 0.02 && (left_edge(10497) - 99.0 / 255.0).abs() < 0.02);
}

#[test]
fn pixel_art_keeps_each_texels_colour() {
    let folder = Folder::new();
    let color = |x: u32, y: u32| [x * 5 + y, x + y * 3, x * y, 7].map(|it| (it % 8) as f32 / 7.0);
    for side in [6, 8] {
        paint(&folder, "art.png", [side; 2], color);
        let glb = baked(&folder, "", |it| {
            use_images(it, &["art.png"]);
            it["samplers"][0]["magFilter"] = 9728.into();
        });
        let art = glb.texture(BASE);
        assert_eq!(art.width(), 4 * side);
        pixels(&art)
            .for_each(|[x, y]| assert_near(art.texel(0, [x, y, 0]).unwrap(), color(x / 4, y / 4)));
    }
}

#[test]
fn nothing_but_the_textures_changes() {
    let folder = Folder::new();
    paint(&folder, "ids.png", [3, 3], |x, y| [x as f32 / 255.0, y as f32 / 255.0, 0.0, 1.0]);
    folder.write("other.bin", "....unknown bytes");
    let mut before = Value::Null;
    let model = card(&folder, |it| {
        folder.save("a.webp", &folder.load("four colours.png"));
        push(&mut it["images"], json!({ "uri": "ids.png" }));
        push(&mut it["images"], json!({ "uri": "a.webp" }));
        push(&mut it["textures"], json!({ "source": 1 }));
        it["textures"][0]["extensions"] = json!({ "EXT_texture_webp": { "source": 2 } });
        push(&mut it["buffers"], json!({ "uri": "other.bin", "byteLength": 17 }));
        push(&mut it["bufferViews"], json!({ "buffer": 1, "byteOffset": 4, "byteLength": 13 }));
        for name in ["ACME_ids", "EXT_texture_webp"] {
            push(&mut it["extensionsUsed"], name.into());
        }
        it["extensionsRequired"] = json!(["ACME_ids", "EXT_texture_webp"]);
        it["extensions"] = json!({ "ACME_ids": { "bufferView": 1 } });
        it["materials"][0]["extensions"] = json!({ "ACME_ids": { "idTexture": { "index": 1 } } });
        for array in ["images", "textures", "buffers", "bufferViews", "nodes"] {
            it[array][0]["extras"] = json!({ "of": array });
        }
        it["extras"] = json!([7]);
        before = it.clone();
    });
    let exact = "[123456789012345678901234567890, 1.50]";
    folder.write("card.gltf", std::fs::read_to_string(model).unwrap().replace("[7]", exact));
    let summary = folder.json(BAKE);
    assert_valid(&folder);
    assert_eq!(
        [&summary["images"][0]["kind"], &summary["kept"][0]["texture"]],
        [&json!("color"), &json!(1)]
    );

    let glb = Glb::read(&folder);
    assert!(glb.text.contains(exact));
    for key in
        ["asset", "scenes", "nodes", "meshes", "materials", "samplers", "accessors", "extensions"]
    {
        assert_eq!(glb.json[key], before[key], "{key}");
    }
    for array in ["images", "textures", "buffers", "bufferViews"] {
        assert_eq!(glb.json[array][0]["extras"], before[array][0]["extras"], "{array}");
    }
    assert_eq!(glb.json["extensionsRequired"], json!(["ACME_ids", BASISU]));
    assert_eq!(glb.json["textures"][1], before["textures"][1]);
    assert_eq!(glb.file(&json!(1)), std::fs::read(folder.path("ids.png")).unwrap());
    assert_eq!(
        glb.bytes(&glb.json["bufferViews"][0]),
        std::fs::read(folder.path("card.bin")).unwrap()
    );
    assert_eq!(glb.bytes(&glb.json["bufferViews"][1]), b"unknown bytes");

    folder.run("mip baked.glb --out-dir again");
    let [first, second] =
        ["baked.glb", "again/baked.glb"].map(|it| std::fs::read(folder.path(it)).unwrap());
    assert!(first == second, "a second bake changes nothing");
}

#[test]
fn compressed_meshes_pass_through() {
    let folder = Folder::new();
    let meshopt = "EXT_meshopt_compression";
    card(&folder, |it| {
        it["extensionsUsed"] = json!([meshopt]);
        it["extensionsRequired"] = json!([meshopt]);
        push(
            &mut it["buffers"],
            json!({ "byteLength": 80, "extensions": { meshopt: { "fallback": true } } }),
        );
        it["bufferViews"][0]["buffer"] = 1.into();
        it["bufferViews"][0]["extensions"] =
            json!({ meshopt: { "buffer": 0, "byteOffset": 12, "byteLength": 30 } });
    });
    folder.run(BAKE);
    let glb = Glb::read(&folder);
    let (view, stored) =
        (&glb.json["bufferViews"][0], std::fs::read(folder.path("card.bin")).unwrap());
    assert_eq!(glb.bytes(&view["extensions"][meshopt]), &stored[12..42]);
    assert_eq!(glb.element("buffers", &view["buffer"])["extensions"][meshopt]["fallback"], true);
}

#[test]
fn another_exporters_glb_loses_its_png_and_keeps_its_picture() {
    let (engine, folder) = (engine(), Folder::new());
    let model = "/usr/share/assimp/models/glTF2/BoxTextured-glTF-Binary/BoxTextured.glb";
    folder.run(&format!("mip {model} -o baked.glb"));
    assert_valid(&folder);
    assert!(!Glb::read(&folder).binary.windows(4).any(|it| it == b"\x89PNG"));
    let [before, after] = [model.into(), folder.path("baked.glb")].map(|path| {
        draw(&stage(&engine, path, &Default::default()), texfilter::Filter::HwTrilinear, &small())
    });
    assert!(psnr(&before, &after) > 40.0, "{}", psnr(&before, &after));
}

#[test]
fn a_bake_that_cannot_be_whole_writes_nothing() {
    let folder = Folder::new();
    card(&folder, |_| {});
    folder.write("card.obj", OBJ);
    for (line, words) in [
        ("mip card.gltf -o baked.ktx2", "write .glb"),
        ("mip card.obj -o baked.glb", "no glTF or GLB"),
        ("mip card.gltf -o baked.glb --format bc7", "uastc or etc1s"),
        ("mip card.gltf -o baked.glb --flip-y", "--flip-y does not apply"),
        ("mip card.gltf card.gltf -o baked.glb", "two models"),
    ] {
        folder.refuses(line, 2, words);
    }
    card(&folder, |it| it["images"][0]["uri"] = "lost.png".into());
    folder.refuses(BAKE, 1, "lost.png");
    assert!(!folder.path("baked.glb").exists());

    let uri = folder.path("card.bin").display().to_string();
    let text = std::fs::read(card(&folder, |it| it["buffers"][0]["uri"] = uri.into())).unwrap();
    folder.write("from/a/stranger.gltf", text);
    std::fs::rename(folder.path("four colours.png"), folder.path("from/a/four colours.png"))
        .unwrap();
    folder.refuses("mip from/a/stranger.gltf -o baked.glb", 1, "--assets");
    folder.run("mip from/a/stranger.gltf -o baked.glb --assets .");
    folder.refuses("mip baked.glb -o baked.glb", 2, "--overwrite-input");
}
