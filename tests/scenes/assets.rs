//! A model reads only its own files.

use crate::common::Folder;
use crate::exporters::MTL;
use crate::gltf_rules::UPRIGHT;
use crate::models::*;

/// `work/models/card.obj`, with the four colours in several places around it.
fn project() -> Folder {
    let folder = Folder::new();
    write_quadrants(&folder);
    let image = std::fs::read(folder.path("four colours.png")).unwrap();
    for name in ["private/secret.png", "work/textures/shared.png", "work/models/own.png"] {
        folder.write(name, &image);
    }
    folder.write("work/models/card.obj", OBJ);
    folder
}

/// Whether the texture is drawn, and what is said.
fn draw(folder: &Folder, map: &str, flags: &str) -> (bool, String) {
    folder.write("work/models/card.mtl", format!("newmtl paint\nmap_Kd {map}\n"));
    let line = "render --scene work/models/card.obj --size 161x121 --filter hw-nearest -o out.png";
    let said = folder.run(&format!("{line} {flags}")).stderr;
    (quadrants(&folder.load("out.png")) == UPRIGHT, said)
}

#[test]
fn a_path_elsewhere_is_read_only_with_assets() {
    let folder = project();
    let absolute = |name| folder.path(name).display().to_string();
    for map in [&absolute("private/secret.png"), "../../private/secret.png"] {
        let (is_drawn, said) = draw(&folder, map, "");
        assert!(!is_drawn && said.contains("secret.png") && said.contains("--assets"), "{said}");
        assert!(draw(&folder, map, "--assets private").0, "{map}");
    }
    assert!(draw(&folder, r"D:\art\SECRET.png", "--assets work --assets private").0);
    assert!(!draw(&folder, &absolute("work/textures/shared.png"), "").0);
    folder.refuses("render --scene work/models/card.obj -o out.png --assets lost", 1, "lost");
}

#[test]
fn the_folder_above_is_read_and_named() {
    let folder = project();
    let (is_drawn, said) = draw(&folder, r"..\Textures\shared.png", "");
    assert!(is_drawn && said.contains("shared.png, from outside its own folder"), "{said}");
    let own = folder.path("work/models/own.png").display().to_string();
    for map in [&own, "/art/own.png", "../../../own.png"] {
        assert_eq!(draw(&folder, map, ""), (true, String::new()), "{map}");
    }
}

#[test]
fn buffers_and_libraries_keep_to_the_same_rule() {
    let folder = project();
    let uri = format!("file://{}", folder.path("card.bin").display());
    let gltf = std::fs::read(card(&folder, |it| it["buffers"][0]["uri"] = uri.into())).unwrap();
    folder.write("work/models/card.gltf", gltf);
    let line = "render --scene work/models/card.gltf --texture builtin:checker:8 -o out.png";
    folder.refuses(line, 1, "--assets");

    folder.write("card.mtl", MTL);
    folder.write("work/models/card.obj", OBJ.replace("card.mtl", "../../card.mtl"));
    let line = "render --scene work/models/card.obj --size 8x8 --filter hw-nearest -o out.png";
    assert!(folder.run(line).stderr.contains("without its materials"));
}

#[cfg(unix)]
#[test]
fn links_lead_nowhere_else_and_pipes_are_not_opened() {
    use std::os::unix::fs::symlink;

    let folder = project();
    symlink(folder.path("private/secret.png"), folder.path("work/models/link.png")).unwrap();
    symlink(folder.path("private"), folder.path("work/models/maps")).unwrap();
    folder.tool("mkfifo work/models/pipe.png");
    let cases =
        [("link.png", "--assets"), ("maps/secret.png", "--assets"), ("pipe.png", "regular file")];
    for (map, words) in cases {
        let (is_drawn, said) = draw(&folder, map, "");
        assert!(!is_drawn && said.contains(words), "{said}");
    }
    assert!(!draw(&folder, "/dev/stdin", "").0);
    assert!(draw(&folder, "link.png", "--assets private").0);
}

#[test]
fn no_picture_replaces_a_map_that_is_not_drawn() {
    let folder = project();
    folder.write("work/models/card.mtl", "newmtl paint\nKd 1 0 0\nbump -bm 2 own.png\n");
    let line = "render --size 8x8 --filter hw-nearest --texture builtin:checker:8 --scene";
    folder.refuses(
        &format!("{line} work/models/card.obj -o work/models/own.png"),
        2,
        "is an input",
    );
    card(&folder, |it| it["images"][0]["uri"] = "private/secret.png".into());
    folder.refuses(&format!("{line} card.gltf -o private/secret.png"), 2, "is an input");
}
