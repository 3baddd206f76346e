//! No command replaces a file that it reads, unless `--overwrite-input` is given.

use std::fs;

use texfilter::Depth;

use crate::common::{Finished, Folder};
use crate::support::*;

fn folder() -> Folder {
    let folder = Folder::new();
    for name in ["a.png", "b.png", "a.ktx2", "l-2.png", "f-0001.png"] {
        folder.save(name, &flat(4, 4, Depth::U8, [0.2, 0.4, 0.6, 1.0]));
    }
    let card = "mtllib card.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
    folder.write("card.obj", card);
    folder.write("card.mtl", "newmtl m\nmap_Kd b.png\n");
    folder.write("old.json", include_str!("../bench/schema1.json"));
    folder
}

fn contents(folder: &Folder) -> Vec<(String, Option<Vec<u8>>)> {
    folder
        .names()
        .into_iter()
        .map(|name| (name.clone(), fs::read(folder.path(name)).ok()))
        .collect()
}

fn assert_refused(folder: &Folder, lines: &[&str]) {
    let before = contents(folder);
    for line in lines {
        folder.refuses(line, 2, "--overwrite-input");
        assert_eq!(contents(folder), before, "{line}");
    }
}

#[test]
fn every_kind_of_input_stays() {
    let lines = [
        "warp a.png -o a.png --size 2x2",
        "warp a.png -o ./a.png",
        "warp a.png --uv-map b.png -o b.png",
        "extract a.ktx2 -o a.ktx2",
        "mip a.ktx2 -o a.ktx2",
        "mip a.png --roughness-from a.ktx2 -o a.ktx2",
        "mip l-2.png -o l-{level}.png --method cpu",
        "render --texture a.png -o a.png",
        "render --texture f-0001.png -o f.png --frames 2 --size 8x8 --filter nearest",
        "render --scene card.obj -o b.png --size 8x8 --filter nearest",
        "bench --baseline old.json -o old.json",
        "compare old.json old.json -o old.json",
        #[cfg(feature = "viewer")]
        "view a.png -o a.png --frames 1",
    ];
    assert_refused(&folder(), &lines);
}

#[test]
#[cfg(unix)]
fn an_input_is_known_under_any_name() {
    let folder = folder();
    std::os::unix::fs::symlink("a.png", folder.path("soft.png")).unwrap();
    std::os::unix::fs::symlink(".", folder.path("here")).unwrap();
    fs::hard_link(folder.path("a.png"), folder.path("hard.png")).unwrap();
    let lines = [
        "warp a.png -o soft.png",
        "warp soft.png -o a.png",
        "warp a.png -o hard.png",
        "warp a.png -o here/a.png",
    ];
    assert_refused(&folder, &lines);
}

#[test]
fn the_flag_lets_an_output_replace_its_input() {
    let folder = folder();
    folder.run("warp a.png -o a.png --size 2x2 --overwrite-input");
    assert_eq!(folder.load("a.png").width(), 2);
    folder.run("mip a.ktx2 --out-dir . --method cpu --overwrite-input");
    assert_eq!(folder.load("a.ktx2").level_count(), 3);
}

#[test]
fn a_batch_reads_each_input_before_anything_replaces_it() {
    let folder = Folder::new();
    folder.save("new/sub/a.png", &flat(2, 2, Depth::U8, [1.0; 4]));
    folder.save("out/sub/a.ktx2", &flat(8, 8, Depth::U8, [1.0; 4]));
    let widths = |line: &str, status| {
        let line = format!("mip {line} --out-dir out --method cpu");
        Finished::of(&mut folder.command(&line)).expect_status(status);
        ["out/a.ktx2", "out/sub/a.ktx2"].map(|name| folder.load(name).width())
    };
    assert_eq!(widths("out/sub new", 1), [8, 8]);
    assert_eq!(widths("new out/sub --overwrite-input", 1), [8, 8]);
    assert_eq!(widths("out/sub new --overwrite-input", 0), [8, 2]);
}
