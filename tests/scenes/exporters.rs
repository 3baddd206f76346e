//! Sound models, as the specifications allow and as exporters write them, give the plain picture.

use base64::Engine as _;
use serde_json::{Value, json};
use texfilter::scene::{Scene, SceneOptions};
use texfilter::{Engine, Texture, io};

use crate::common::{Folder, engine};
use crate::gltf_rules::push;
use crate::models::*;
use crate::support::*;

pub const MTL: &str = "newmtl paint\nmap_Kd four colours.png\n";

pub fn obj_picture(engine: &Engine, folder: &Folder, obj: &[u8], mtl: &[u8]) -> Texture {
    folder.write("card.mtl", mtl);
    nearest(engine, &folder.write("card.obj", obj))
}

/// Rounding may move a few pixels across an edge.
fn is_same(a: &Texture, b: &Texture) -> bool {
    count(a, |at, found| apart(found, codes(b, at)) > 1) < 5
}

#[test]
fn an_obj_keeps_its_texture_however_it_is_written() {
    let (engine, folder) = (engine(), Folder::new());
    write_quadrants(&folder);
    let image = std::fs::read(folder.path("four colours.png")).unwrap();
    for name in ["Textures/Sub/w.png", "a #1.png", "-x 2.png", "2 b.png", "tür.png"] {
        folder.write(name, &image);
    }
    let plain = obj_picture(&engine, &folder, OBJ.as_bytes(), MTL.as_bytes());
    assert_eq!(quadrants(&plain), [RED, GREEN, BLUE, WHITE]);
    let face = "f 1/1 2/2 3/3 4/4\n";
    let objs = [
        format!("{OBJ}l 1 2\np 3\nf 1 2\n"),
        format!("{OBJ}f 1 1 1\n"),
        format!("usemtl\n{OBJ}usemtl\n"),
        format!("{}mtllib card.mtl # materials\n", OBJ.replace("mtllib card.mtl\n", "")),
        format!("usemtl paint\n{face}{}", OBJ.replace(face, "")),
        OBJ.replace(face, "f -4/-4/ -3/-3/0 \\\n -2/-2 -1/-1# quad\ng\no\ns off\n"),
        OBJ.replace(face, "vn -1.#IND00 nan 1.#QNAN\nfo 1/1/1 2/2/1 3/3/1 4/4/1\n"),
        OBJ.replace(" 0\nv ", " 0,0 0.5 0.5 0.5\nv ").replace("vt 0 0", "vt 0"),
        OBJ.replace("usemtl paint", "usemtl  Paint # the card"),
        OBJ.replace("mtllib card.mtl", "mtllib lost.mtl C:\\work\\CARD.mtl"),
    ];
    for obj in objs {
        let picture = obj_picture(&engine, &folder, obj.as_bytes(), MTL.as_bytes());
        assert!(is_same(&picture, &plain), "{obj}");
    }
    let maps = [
        r"map_Kd textures\sub\w.png",
        r"map_Kd D:\\art\\textures\\SUB\\W.PNG",
        "map_Kd a #1.png",
        "map_Kd \"four colours.png\" # albedo",
        "map_Kd -x 2.png",
        "map_Kd tu\u{308}r.png",
        "map_Kd -mm 0 1 -s 1 1 2 b.png",
        "Kd spectral day.rfl\nMAP_KD -bm 1 -imfchan r four colours.png\nmap_Bump",
    ];
    for map in maps {
        let mtl = format!("newmtl paint\n{map}\n");
        assert!(
            is_same(&obj_picture(&engine, &folder, OBJ.as_bytes(), mtl.as_bytes()), &plain),
            "{map}"
        );
    }
}

#[test]
fn materials_whose_names_differ_stay_apart() {
    let (engine, folder) = (engine(), Folder::new());
    let pairs: [[&[u8]; 2]; 5] = [
        [b"Material #25", b"Material #26"],
        [b"wall #a", b"wall #b"],
        [b"#ff0000", b"#0000ff"],
        [b"Paint", b"paint"],
        [b"T\xfcr", b"T\xf6r"],
    ];
    for [red, blue] in pairs {
        let corners =
            b"mtllib card.mtl\nv -1 1 0\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv 0 1 0\nv 0 -1 0\n";
        let obj = [corners, &b"usemtl "[..], red, b"\nf 1 2 6 5\nusemtl ", blue, b"\nf 5 6 3 4\n"];
        let mtl = [b"newmtl ", red, b"\nKd 1 0 0\nnewmtl ", blue, b"\nKd 0 0 1\n"];
        let picture = obj_picture(&engine, &folder, &obj.concat(), &mtl.concat());
        assert_eq!(quadrants(&picture), [RED, BLUE, RED, BLUE], "{}", red.escape_ascii());
    }
}

#[test]
fn a_model_far_from_the_origin_gives_the_picture_that_it_gives_there() {
    let (engine, folder) = (engine(), Folder::new());
    let gltf = |offset: f64| {
        nearest(
            &engine,
            &card(&folder, |it| {
                it["nodes"] = json!([
                    { "translation": [0, offset, -offset], "children": [1] },
                    { "matrix": [1.1, 0, 0, 0, 0, 1.1, 0, 0, 0, 0, 1.1, 0, offset, 0.3, 0, 1], "mesh": 0 },
                ]);
            }),
        )
    };
    assert!(is_same(&gltf(4_865_499.4), &gltf(0.0)));
    let obj = |y: f64| {
        let (top, bottom) = (y + 1.1, y - 1.1);
        let text = OBJ
            .replace(" 1 0\nv", &format!(" {top} 0\nv"))
            .replace(" -1 0\n", &format!(" {bottom} 0\n"));
        // A vertex that no face uses does not count.
        let text = text.replace(&format!("vt {top}"), "vt 1") + "v 0 0 0\n";
        obj_picture(&engine, &folder, text.as_bytes(), MTL.as_bytes())
    };
    assert_eq!(quadrants(&obj(0.0)), [RED, GREEN, BLUE, WHITE]);
    assert!(is_same(&obj(4_865_499.4), &obj(0.0)));
}

#[test]
fn what_gltf_allows_is_drawn() {
    let (engine, folder) = (engine(), Folder::new());
    let plain = nearest(&engine, &card(&folder, |_| {}));
    let image = io::load(folder.path("four colours.png")).unwrap();
    folder.save("a.webp", &image);
    folder.save("a.ktx2", &image);
    let buffer = std::fs::read(folder.path("card.bin")).unwrap();
    let from_extension = |it: &mut Value, name: &str, file: &str| {
        it["extensionsRequired"] = json!([name]);
        it["textures"][0] = json!({ "extensions": { name: { "source": 0 } } });
        it["images"][0]["uri"] = file.into();
    };
    let edits: [&dyn Fn(&mut Value); 13] = [
        &|it| it["meshes"][0]["primitives"][0]["attributes"]["_BATCHID"] = 1.into(),
        &|it| it["extensionsRequired"] = json!(["KHR_lights_punctual", "KHR_materials_sheen"]),
        &|it| from_extension(it, "EXT_texture_webp", "a.webp"),
        &|it| from_extension(it, "KHR_texture_basisu", "a.ktx2"),
        &|it| {
            push(&mut it["images"], json!({ "uri": "lost.webp" }));
            it["textures"][0]["extensions"] = json!({ "EXT_texture_webp": { "source": 1 } });
        },
        &|it| {
            it["animations"] =
                json!([{ "channels": [{ "sampler": 0, "target": { "path": "pointer" } }] }]);
            it["cameras"] =
                json!([{ "type": "perspective", "perspective": { "yfov": 1, "znear": 1 } }]);
            push(&mut it["buffers"], json!({ "uri": "animation.bin", "byteLength": 4 }));
            push(
                &mut it["accessors"],
                json!({ "componentType": 5126, "count": 1, "type": "MAT4" }),
            );
            push(&mut it["scenes"], json!({}));
            push(&mut it["textures"], json!({}));
        },
        &|it| (it["accessors"][0]["count"], it["nodes"][0]["mesh"]) = (4.0.into(), 0.0.into()),
        &|it| {
            _ = push(&mut it["meshes"][0]["primitives"], json!({ "attributes": { "NORMAL": 0 } }))
        },
        &|it| (it["scenes"], it["nodes"]) = (json!([]), json!([])),
        &|it| {
            let escaped: String = buffer.iter().map(|byte| format!("%{byte:02x}")).collect();
            it["buffers"][0]["uri"] = format!("DATA:application/octet-stream,{escaped}").into();
        },
        &|it| {
            let text =
                base64::engine::general_purpose::STANDARD.encode(&buffer).replace('=', "%3D");
            it["buffers"][0]["uri"] = format!("data:application/gltf-buffer;base64,{text}").into();
            it["images"][0]["uri"] = "./four%20colours.png?v=2".into();
        },
        &|it| {
            let texture = it["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"].take();
            it["materials"][0]["extensions"]["KHR_materials_pbrSpecularGlossiness"] =
                json!({ "diffuseTexture": texture });
        },
        &|it| {
            let hidden = json!({ "KHR_node_visibility": { "visible": false } });
            push(
                &mut it["nodes"],
                json!({ "mesh": 0, "translation": [5, 0, 0], "extensions": hidden }),
            );
            it["scenes"][0]["nodes"] = json!([0, 1]);
        },
    ];
    for (index, edit) in edits.into_iter().enumerate() {
        assert!(is_same(&nearest(&engine, &card(&folder, edit)), &plain), "edit {index}");
    }

    // A morph target that moves each corner by minus twice its position turns the card over.
    let morphed = card(&folder, |it| {
        it["meshes"][0]["primitives"][0]["targets"] = json!([{ "POSITION": 0 }]);
        it["meshes"][0]["weights"] = json!([-2]);
    });
    assert_eq!(quadrants(&nearest(&engine, &morphed)), [WHITE, BLUE, GREEN, RED]);
    let instanced = card(&folder, |it| {
        let instancing = json!({ "attributes": { "TRANSLATION": 0 } });
        it["nodes"][0]["extensions"] = json!({ "EXT_mesh_gpu_instancing": instancing });
    });
    assert_eq!(Scene::load(instanced, &SceneOptions::new()).unwrap().triangle_count(), 8);

    let text = std::fs::read(card(&folder, |it| it["buffers"][0]["uri"] = Value::Null)).unwrap();
    let chunk = |name: &[u8], data: &[u8]| {
        let size = data.len().next_multiple_of(4);
        [&(size as u32).to_le_bytes(), name, data, &vec![0; size - data.len()]].concat()
    };
    let body = [chunk(b"JSON", &text), chunk(b"MINE", b"?"), chunk(b"BIN\0", &buffer)].concat();
    let glb = [b"glTF\x02\0\0\0", &(body.len() as u32 + 12).to_le_bytes()[..], &body].concat();
    assert!(is_same(&nearest(&engine, &folder.write("card.glb", glb)), &plain));
}

#[test]
fn a_sound_gltf_that_cannot_be_drawn_is_not_called_invalid() {
    let folder = Folder::new();
    let refusal = |path| Scene::load(path, &SceneOptions::new()).unwrap_err().to_string();
    let requiring = |name: &str| card(&folder, |it| it["extensionsRequired"] = json!([name]));
    let cases = [
        (refusal(requiring("EXT_meshopt_compression")), "EXT_meshopt_compression"),
        (refusal(requiring("ACME_geometry")), "ACME_geometry"),
        (refusal(card(&folder, |it| it["asset"]["version"] = "1.0".into())), "glTF 1.0"),
        (
            refusal(folder.write("old.glb", b"glTF\x01\0\0\0\x14\0\0\0\0\0\0\0\0\0\0\0")),
            "version 1",
        ),
        (refusal(folder.write("none.gltf", r#"{"asset":{"version":"2.0"}}"#)), "no triangles"),
    ];
    for (message, words) in cases {
        assert!(message.contains(words) && !message.contains("valid"), "{message}");
    }
}
