//! glTF's rules for skins, alpha modes and accessors that several primitives share.

use serde_json::{Value, json};
use texfilter::scene::{Scene, SceneOptions};
use texfilter::{Depth, Texture};

use crate::common::{Folder, engine};
use crate::models::*;
use crate::support::*;

pub const UPRIGHT: [[u8; 3]; 4] = [RED, GREEN, BLUE, WHITE];
pub const BACKDROP: [u8; 3] = [0; 3];
const HALF: f32 = std::f32::consts::FRAC_1_SQRT_2;

pub fn push(list: &mut Value, item: Value) -> usize {
    let list = list.as_array_mut().unwrap();
    list.push(item);
    list.len() - 1
}

/// Adds an accessor in a buffer of its own, and returns its index. It holds floats or `u32`s.
pub fn accessor<T: bytemuck::Pod>(
    folder: &Folder,
    gltf: &mut Value,
    kind: &str,
    items: &[T],
) -> usize {
    let bytes: &[u8] = bytemuck::cast_slice(items);
    let uri = format!("{}.bin", gltf["buffers"].as_array().unwrap().len());
    folder.write(&uri, bytes);
    let buffer = push(&mut gltf["buffers"], json!({ "uri": uri, "byteLength": bytes.len() }));
    let view =
        push(&mut gltf["bufferViews"], json!({ "buffer": buffer, "byteLength": bytes.len() }));
    let component = match (kind, size_of::<T>()) {
        ("SCALAR", _) => 5125,
        ("VEC4", 4) => 5121,
        _ => 5126,
    };
    let accessor = json!({ "bufferView": view, "componentType": component, "count": items.len(), "type": kind });
    push(&mut gltf["accessors"], accessor)
}

pub fn set_attribute<T: bytemuck::Pod>(
    folder: &Folder,
    gltf: &mut Value,
    name: &str,
    each: [T; 4],
) {
    let index = accessor(folder, gltf, "VEC4", &each);
    gltf["meshes"][0]["primitives"][0]["attributes"][name] = index.into();
}

#[test]
fn joints_place_a_skinned_mesh_and_its_own_node_does_not() {
    let (engine, folder) = (engine(), Folder::new());
    let seen = |edit: &dyn Fn(&mut Value)| {
        let model = card(&folder, |it| {
            it["nodes"] = json!([
                { "rotation": [HALF, 0, 0, HALF], "mesh": 0, "skin": 0, "children": [1] },
                { "rotation": [-HALF, 0, 0, HALF] },
                { "scale": [-3, 1, 1], "children": [3] },
                {},
            ]);
            it["skins"] = json!([{ "joints": [1, 3] }]);
            set_attribute(&folder, it, "JOINTS_0", [[0_u8; 4]; 4]);
            set_attribute(&folder, it, "WEIGHTS_0", [[1_f32, 0.0, 0.0, 0.0]; 4]);
            edit(it);
        });
        quadrants(&nearest(&engine, &model))
    };
    assert_eq!(seen(&|_| {}), UPRIGHT);

    // The inverse bind matrix turns the card a quarter to the left before its joint mirrors it.
    // The accessor may hold more matrices than the skin has joints.
    let bound = |it: &mut Value| {
        let turn = glam::Mat4::from_rotation_z(90_f32.to_radians()).to_cols_array();
        it["skins"][0]["inverseBindMatrices"] = accessor(&folder, it, "MAT4", &[turn; 3]).into();
        it["nodes"][1]["scale"] = json!([-1, 1, 1]);
    };
    assert_eq!(seen(&bound), [WHITE, GREEN, BLUE, RED]);

    // A second set gives half the weight to a joint outside the scene: x becomes (1 - 3) / 2.
    let blended = |it: &mut Value| {
        set_attribute(&folder, it, "JOINTS_1", [[9_u8, 1, 0, 0]; 4]);
        set_attribute(&folder, it, "WEIGHTS_1", [[0_f32, 1.0, 0.0, 0.0]; 4]);
    };
    assert_eq!(seen(&blended), [GREEN, RED, WHITE, BLUE]);

    card(&folder, |it| {
        it["nodes"] = json!([{ "mesh": 0, "skin": 0 }, { "children": [1] }]);
        it["skins"] = json!([{ "joints": [1] }]);
    });
    folder.refuses("render --scene card.gltf -o out.png", 1, "its own ancestor");
}

#[test]
fn every_factor_of_alpha_counts_in_the_test() {
    let (engine, folder) = (engine(), Folder::new());
    let white = |[x, y, _]: [u32; 3]| [1.0, 1.0, 1.0, [1.0, 0.6, 0.3, 0.0][(2 * y + x) as usize]];
    folder.save("holes.png", &Texture::from_fn(square(2), Depth::U8, white).unwrap());
    for (mode, cutoff, factor, vertex_alpha, visible) in [
        ("OPAQUE", 0.5, 0.0, 0.0, 4),
        ("MASK", 0.5, 1.0, 1.0, 2),
        ("MASK", 0.0, 1.0, 1.0, 4),
        ("MASK", 0.2, 0.5, 1.0, 2),
        ("MASK", 0.2, 0.5, 0.5, 1),
        ("MASK", 1.5, 1.0, 1.0, 0),
        ("MASK", 0.35, 0.35, 1.0, 1),
        ("BLEND", 0.1, 0.0, 1.0, 0),
    ] {
        let model = card(&folder, |it| {
            it["images"][0]["uri"] = "holes.png".into();
            let material = &mut it["materials"][0];
            (material["alphaMode"], material["alphaCutoff"]) = (mode.into(), cutoff.into());
            material["pbrMetallicRoughness"]["baseColorFactor"] = json!([1, 1, 1, factor]);
            set_attribute(&folder, it, "COLOR_0", [[0_f32, 1.0, 0.0, vertex_alpha]; 4]);
        });
        let wanted = [0, 1, 2, 3].map(|at| if at < visible { GREEN } else { BACKDROP });
        assert_eq!(quadrants(&nearest(&engine, &model)), wanted, "{mode} {cutoff} {factor}");
    }
}

/// Each primitive uses all 65,536 vertices, under a material or on a node of its own.
#[test]
fn vertices_that_primitives_share_count_once() {
    let folder = Folder::new();
    let model = card(&folder, |it| {
        let corner = |index: u32| [(index % 256) as f32, (index / 256) as f32, (index % 2) as f32];
        let positions = accessor(&folder, it, "VEC3", &Vec::from_iter((0..65_536).map(corner)));
        let indices =
            accessor(&folder, it, "SCALAR", &Vec::from_iter((0..65_536).chain([0_u32; 2])));
        let mesh = |material| {
            let attributes = json!({ "POSITION": positions });
            json!({ "primitives": [{ "attributes": attributes, "indices": indices, "material": material }] })
        };
        let masked = |at| json!({ "alphaMode": "MASK", "alphaCutoff": 0.01 * f64::from(at) });
        it["materials"] = (0..65).map(masked).collect();
        it["meshes"] = (0..65).map(mesh).collect();
        it["nodes"] = (0..65).map(|mesh| json!({ "mesh": mesh })).collect();
        it["scenes"][0]["nodes"] = (0..65).collect();
    });
    assert_eq!(Scene::load(model, &SceneOptions::new()).unwrap().triangle_count(), 65 * 21_846);
}

#[test]
fn primitives_that_share_accessors_keep_their_own_triangles_and_coordinates() {
    let (engine, folder) = (engine(), Folder::new());
    let seen = |offset: [u32; 2]| {
        let model = card(&folder, |it| {
            let mut moved = it["materials"][0].clone();
            moved["pbrMetallicRoughness"]["baseColorTexture"]["extensions"] = json!({ "KHR_texture_transform": { "offset": offset.map(|it| f64::from(it) / 2.0) } });
            push(&mut it["materials"], moved);
            let attributes = it["meshes"][0]["primitives"][0]["attributes"].clone();
            let halves = [(0, [0_u32, 1, 2]), (1, [2, 1, 3])].map(|(material, corners)| {
                let indices = accessor(&folder, it, "SCALAR", &corners);
                json!({ "attributes": attributes, "indices": indices, "material": material })
            });
            it["meshes"][0]["primitives"] = json!(halves);
        });
        quadrants(&nearest(&engine, &model))
    };
    assert_eq!(seen([0, 0]), UPRIGHT);
    let [first, _, _, last] = seen([1, 0]);
    assert_eq!([first, last], [RED, BLUE]);
}
