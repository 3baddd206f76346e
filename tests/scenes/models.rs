//! glTF and OBJ files: our own, with known answers, and those of Debian's assimp-testmodels.

use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use texfilter::scene::{Scene, SceneOptions};
use texfilter::{Engine, Filter, Texture, io};

use crate::common::{Folder, engine};
use crate::support::*;

const ASSIMP: &str = "/usr/share/assimp/models";
pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
pub const WHITE: [u8; 3] = [255; 3];
pub const OBJ: &str = "mtllib card.mtl\nv -1 1 0\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\n\
    vt 0 1\nvt 0 0\nvt 1 0\nvt 1 1\nusemtl paint\nf 1/1 2/2 3/3 4/4\n";

pub fn write_quadrants(folder: &Folder) {
    let quadrants = painted(square(2), |[x, y, _]| [RED, GREEN, BLUE, WHITE][(2 * y + x) as usize]);
    io::save(&quadrants, folder.path("four colours.png")).unwrap();
}

/// An unlit card that faces +Z, with red, green, blue and white quadrants in reading order.
pub fn card(folder: &Folder, edit: impl FnOnce(&mut Value)) -> PathBuf {
    let corners: [[f32; 5]; 4] = [
        [-1., 1., 0., 0., 0.],
        [-1., -1., 0., 0., 1.],
        [1., 1., 0., 1., 0.],
        [1., -1., 0., 1., 1.],
    ];
    std::fs::write(folder.path("card.bin"), bytemuck::cast_slice(&corners)).unwrap();
    write_quadrants(folder);
    let mut gltf = json!({
        "asset": { "version": "2.0" },
        "extensionsUsed": ["KHR_materials_unlit", "KHR_texture_transform"],
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [
            { "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "mode": 5, "material": 0 },
        ] }],
        "materials": [{
            "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } },
            "extensions": { "KHR_materials_unlit": {} },
        }],
        "textures": [{ "source": 0, "sampler": 0 }],
        "samplers": [{}],
        "images": [{ "uri": "four%20colours.png" }],
        "buffers": [{ "uri": "card.bin", "byteLength": 80 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 80, "byteStride": 20 }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3",
              "min": [-1, -1, 0], "max": [1, 1, 0] },
            { "bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 4, "type": "VEC2" },
        ],
    });
    edit(&mut gltf);
    std::fs::write(folder.path("card.gltf"), gltf.to_string()).unwrap();
    folder.path("card.gltf")
}

pub fn nearest(engine: &Engine, model: &Path) -> Texture {
    draw(&stage(engine, model, &SceneOptions::new()), Filter::Nearest, &small())
}

/// Each quadrant's colour at full strength, whatever the light.
pub fn quadrants(picture: &Texture) -> [[u8; 3]; 4] {
    let strong = |at| codes(picture, at).map(|code| if code > 128 { 255 } else { 0 });
    [[58, 35], [102, 42], [58, 78], [102, 88]].map(strong)
}

#[test]
fn gltf_transforms_wrap_modes_and_factors_are_followed() {
    let (engine, folder) = (engine(), Folder::new());
    let seen = |edit: &dyn Fn(&mut Value)| quadrants(&nearest(&engine, &card(&folder, edit)));
    assert_eq!(seen(&|_| {}), [RED, GREEN, BLUE, WHITE]);

    // The child is mirrored in X, and then its parent turns it a quarter to the left.
    let half = std::f32::consts::FRAC_1_SQRT_2;
    let nodes = json!([
        { "rotation": [0, 0, half, half], "translation": [900, 0, 0], "children": [1] },
        { "scale": [-7, 7, 7], "mesh": 0 },
    ]);
    assert_eq!(seen(&|it| it["nodes"] = nodes.clone()), [RED, BLUE, GREEN, WHITE]);

    let moved = |wrap: [u32; 2]| {
        seen(&|it| {
            it["samplers"][0] = json!({ "wrapS": wrap[0], "wrapT": wrap[1] });
            it["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["extensions"] =
                json!({ "KHR_texture_transform": { "offset": [1, 1] } });
        })
    };
    let [repeat, clamp, mirror] = [10497, 33071, 33648];
    assert_eq!(moved([repeat, clamp]), [BLUE, WHITE, BLUE, WHITE]);
    assert_eq!(moved([mirror, repeat]), [GREEN, RED, WHITE, BLUE]);

    let factor = |it: &mut Value| {
        it["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] = json!([1, 0, 1, 1]);
    };
    assert_eq!(seen(&factor), [RED, [0; 3], BLUE, [255, 0, 255]]);
}

#[test]
fn the_nearer_of_two_materials_hides_the_other() {
    let (engine, folder) = (engine(), Folder::new());
    let middle = |depth: f32| {
        let model = card(&folder, |it| {
            it["scenes"][0]["nodes"] = json!([0, 1]);
            it["nodes"] = json!([{ "mesh": 0 }, { "mesh": 1, "translation": [0, 0, depth] }]);
            let plain = json!({ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5 }] });
            it["meshes"].as_array_mut().unwrap().push(plain);
        });
        quadrants(&nearest(&engine, &model))[0]
    };
    assert_eq!([middle(-0.01), middle(0.01)], [RED, WHITE]);
}

#[test]
fn obj_is_upright_however_its_text_is_saved() {
    let (engine, folder) = (engine(), Folder::new());
    write_quadrants(&folder);
    let saves: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace(' ', "\t").replace("four\t", "four ").trim_end().into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for save in saves {
        std::fs::write(folder.path("card.obj"), save(OBJ)).unwrap();
        let library = "newmtl paint\nKd 1 1 1\nmap_Kd C:\\art\\four colours.PNG\n";
        std::fs::write(folder.path("card.mtl"), save(library)).unwrap();
        assert_eq!(
            quadrants(&nearest(&engine, &folder.path("card.obj"))),
            [RED, GREEN, BLUE, WHITE]
        );
    }
}

#[test]
fn a_texture_named_in_a_legacy_code_page_is_found() {
    let (engine, folder) = (engine(), Folder::new());
    write_quadrants(&folder);
    std::fs::rename(folder.path("four colours.png"), folder.path("tür.png")).unwrap();
    std::fs::write(folder.path("card.obj"), OBJ).unwrap();
    std::fs::write(folder.path("card.mtl"), b"newmtl paint\nmap_Kd t\xfcr.png\n").unwrap();
    assert_eq!(quadrants(&nearest(&engine, &folder.path("card.obj"))), [RED, GREEN, BLUE, WHITE]);
}

#[test]
fn what_a_model_lacks_is_named() {
    let folder = Folder::new();
    let line = "render --scene card.gltf -o out.png --size 32x32 --filter hw-bilinear";
    card(&folder, |it| it["images"][0]["uri"] = "lost.png".into());
    assert!(folder.run(line).stderr.contains("lost.png"));
    card(&folder, |it| it["extensionsUsed"][0] = "KHR_materials_sheen".into());
    assert!(folder.run(line).stderr.contains("KHR_materials_sheen"));
    card(&folder, |it| it["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]));
    folder.refuses(line, 1, "KHR_draco_mesh_compression");
    card(&folder, |it| it["buffers"][0]["uri"] = "lost.bin".into());
    folder.refuses(line, 1, "lost.bin");
    card(&folder, |it| it["nodes"][0]["children"] = json!([0]));
    folder.refuses(line, 1, "node 0 is reached twice");
    std::fs::write(folder.path("card.obj"), OBJ).unwrap();
    std::fs::write(folder.path("card.mtl"), "newmtl paint\nKd 1 1\n").unwrap();
    assert!(folder.run(&line.replace("gltf", "obj")).stderr.contains("card.mtl: line 2"));
    folder.write("empty.obj", "");
    folder.refuses("render --scene empty.obj -o out.png", 1, "is empty");
    folder.write("bad.gltf", "// a note\n{}");
    folder.refuses("render --scene bad.gltf -o out.png", 1, "line 1 column 1");
    std::fs::write(folder.path("bad.obj"), "v 0 0 0\nv 1 zero 0\n").unwrap();
    folder.refuses("render --scene bad.obj -o out.png", 1, "line 2");
}

/// A hundred gigabytes would be needed to hold what this header promises.
#[test]
fn a_model_past_the_limit_is_refused_before_it_is_read() {
    let folder = Folder::new();
    card(&folder, |it| it["accessors"][0]["count"] = 4_000_000_000_u64.into());
    folder.refuses("render --scene card.gltf -o out.png", 1, "limit of 4194304 vertices");
    let fan = format!("v 0 0 0\n{}", format!("f{}\n", " 1".repeat(1026)).repeat(4097));
    std::fs::write(folder.path("fan.obj"), fan).unwrap();
    folder.refuses("render --scene fan.obj -o out.png", 1, "limit of 4194304 triangles");
}

#[test]
fn other_peoples_models_are_framed_and_textured() {
    let engine = engine();
    let models = [
        ("glTF2/BoxTextured-glTF/BoxTextured.gltf", 12),
        ("glTF2/BoxTextured-glTF-Binary/BoxTextured.glb", 12),
        ("glTF2/BoxTextured-glTF-Embedded/BoxTextured.gltf", 12),
        ("OBJ/spider.obj", 1368),
    ];
    let pictures = models.map(|(name, triangles)| {
        let stage = stage(&engine, Path::new(ASSIMP).join(name), &SceneOptions::new());
        assert_eq!(stage.scene().triangle_count(), triangles, "{name}");
        let picture = draw(&stage, Filter::HwTrilinear, &small());
        let backdrop = codes(&picture, [0, 0]);
        assert!(count(&picture, |_, it| it != backdrop) > 900, "{name}");
        assert_eq!(
            count(&picture, |[x, y], it| (x % 160 == 0 || y % 120 == 0) && it != backdrop),
            0
        );
        assert!(
            count(&picture, |_, [red, _, blue]| red.abs_diff(blue) > 25) > 100,
            "{name} is grey"
        );
        picture
    });
    assert!(pictures[1] == pictures[2], "one model in two containers");
}

/// Many of these files are damaged on purpose.
#[test]
fn every_test_model_loads_or_is_refused_by_name() {
    let mut pending: Vec<_> =
        ["glTF", "glTF2", "OBJ", "invalid"].map(|it| Path::new(ASSIMP).join(it)).into();
    let mut loaded = 0;
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "gltf" || it == "glb" || it == "obj") {
            match Scene::load(&path, &SceneOptions::new()) {
                Ok(_) => loaded += 1,
                Err(error) => assert!(error.to_string().contains(ASSIMP), "{error}"),
            }
        }
    }
    assert!(loaded >= 40, "{loaded}");
}

/// Every value of a JSON document, as a pointer.
fn pointers(value: &Value, here: String) -> Vec<String> {
    let children: Vec<_> = match value {
        Value::Object(fields) => fields.iter().map(|(key, it)| (key.clone(), it)).collect(),
        Value::Array(items) => {
            items.iter().enumerate().map(|(at, it)| (at.to_string(), it)).collect()
        }
        _ => Vec::new(),
    };
    let below = children.into_iter().flat_map(|(key, it)| pointers(it, format!("{here}/{key}")));
    below.chain([here.clone()]).collect()
}

fn loads_or_names_a_file(path: &Path) -> Result<(), TestCaseError> {
    let folder = path.parent().unwrap().to_str().unwrap();
    let outcome = Scene::load(path, &SceneOptions::new());
    prop_assert!(
        outcome.map_or_else(|it| it.to_string().contains(folder), |it| it.triangle_count() > 0)
    );
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_gltf_with_wrong_values_loads_or_is_refused(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12_usize), 1..3)
    ) {
        let values = json!([0, 1, 2, 3, 7, 5121, 4_000_000_000_u64, -1, "MAT4", [], {}, null]);
        let folder = Folder::new();
        loads_or_names_a_file(&card(&folder, |gltf| {
            for (place, value) in edits {
                let pointer = place.get(&pointers(gltf, String::new())).clone();
                *gltf.pointer_mut(&pointer).unwrap() = values[value].clone();
            }
        }))?;
    }

    #[test]
    fn an_obj_with_stray_lines_loads_or_is_refused(
        lines in "((v|vt|vn|f|l|o|usemtl|mtllib)( (-?[0-9]|1e39|nan|x|é)(/-?[0-9]?){0,2}){0,5}\\\\?\n){1,3}",
        library in "((newmtl|Kd|map_Kd)( (paint|-s|-o|-clamp|on|1|nan|é)){0,5}\n){0,4}",
    ) {
        let folder = Folder::new();
        std::fs::write(folder.path("card.obj"), format!("{OBJ}{lines}")).unwrap();
        std::fs::write(folder.path("card.mtl"), library).unwrap();
        loads_or_names_a_file(&folder.path("card.obj"))?;
    }
}
