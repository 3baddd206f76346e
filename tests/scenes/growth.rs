//! Large files whose bulk is not triangles.

use texfilter::scene::{Scene, SceneOptions};

use crate::common::Folder;
use crate::models::*;

/// The card with some more JSON text in place of `"BULK"`.
fn bulky(folder: &Folder, key: &str, bulk: &str) -> std::path::PathBuf {
    let text = std::fs::read_to_string(card(folder, |it| it[key] = "BULK".into())).unwrap();
    folder.write("card.gltf", text.replace("\"BULK\"", bulk))
}

/// As a tree of values, these 10 MB would take over 600 MB. The missing driver ends the command
/// once the model has loaded, since a driver reserves more than the cap by itself.
#[cfg(target_os = "linux")]
#[test]
fn extras_take_no_memory_beyond_their_text() {
    let folder = Folder::new();
    bulky(&folder, "extras", &format!("[{}0]", "0,".repeat(5_000_000)));
    let mut command = std::process::Command::new("prlimit");
    command.args(["--data=300000000", env!("CARGO_BIN_EXE_texfilter")]);
    command.args(["render", "--scene", "card.gltf", "-o", "out.png"]).current_dir(folder.root());
    command.env("VK_ICD_FILENAMES", "none").env("VK_DRIVER_FILES", "none");
    command.env("RAYON_NUM_THREADS", "2");
    crate::common::Finished::of(&mut command).expect_refusal(1, "no Vulkan driver");
}

#[test]
fn deep_extras_load_and_an_endless_list_names_its_limit() {
    let folder = Folder::new();
    let load = |path| Scene::load(path, &SceneOptions::new());
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    assert_eq!(load(bulky(&folder, "extras", &deep)).unwrap().triangle_count(), 2);
    let error = load(bulky(&folder, "nodes", &format!("[{}{{}}]", "{},".repeat(1 << 21))));
    assert!(error.unwrap_err().to_string().contains("nodes is past the limit of 2097152"));
}

#[test]
fn thousands_of_materials_are_found_in_another_letter_case() {
    let folder = Folder::new();
    write_quadrants(&folder);
    let each = |line: &dyn Fn(u32) -> String| String::from_iter((0..5000).map(line));
    folder.write("card.mtl", each(&|at| format!("newmtl Wall{at}\nmap_Kd FOUR COLOURS.PNG\n")));
    let faces = each(&|at| format!("usemtl WALL{at}\nf 1/1 2/2 3/3\n"));
    folder.write("card.obj", OBJ.replace("paint", "wall0") + &faces);
    let line = "render --scene card.obj --size 8x8 --filter hw-nearest -o out.png";
    assert_eq!(folder.run(line).stderr, "");
}
