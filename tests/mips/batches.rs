//! `mip --out-dir`.

use std::fs;

use texfilter::{Depth, io};

use crate::common::{Finished, Folder};
use crate::support::*;

/// Writes a square picture of each side under each name.
fn folder_with(pictures: &[(&str, u32)]) -> Folder {
    let folder = Folder::new();
    for &(name, side) in pictures {
        fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        io::save(&flat(side, side, Depth::U8, [0.5, 0.5, 0.5, 1.0]), folder.path(name)).unwrap();
    }
    folder
}

fn levels(folder: &Folder, name: &str) -> u32 {
    io::describe(folder.path(name)).unwrap().levels
}

#[test]
fn folders_keep_their_tree_and_a_second_run_skips_its_own_outputs() {
    let folder = folder_with(&[("in/a.v2.png", 2), ("in/é b/a.JPG", 4), ("lone.tga", 8)]);
    fs::write(folder.path("in/notes.txt"), "no image").unwrap();
    fs::write(folder.path("in/._a.png"), "what macOS leaves behind").unwrap();
    for _ in 0..2 {
        let finished =
            folder.run("mip in lone.tga lone.tga --out-dir in/out --to dds --format bc1");
        assert_says(&finished.stdout, &["3 of 3"]);
    }
    let names = ["in/out/a.v2.dds", "in/out/é b/a.dds", "in/out/lone.dds"];
    assert_eq!(names.map(|name| levels(&folder, name)), [2, 3, 4]);
}

#[test]
fn a_bad_file_does_not_stop_the_rest() {
    let folder = folder_with(&[("in/a.png", 2), ("in/c.png", 4)]);
    fs::write(folder.path("in/b.png"), "not a picture").unwrap();
    let line = "mip in absent.png --out-dir out --to ktx2 --json";
    let finished = Finished::of(&mut folder.command(line)).expect_status(1);
    let lines: Vec<_> = finished.stderr.lines().collect();
    assert_eq!(lines.len(), 3, "{lines:?}");
    for (line, words) in lines.iter().zip(["b.png", "absent.png", "2 of 4"]) {
        assert_says(line, &[words]);
    }
    let object: serde_json::Value = serde_json::from_str(&finished.stdout).unwrap();
    assert_eq!(["converted", "failed"].map(|list| object[list].as_array().unwrap().len()), [2, 2]);
    assert_eq!(["out/a.ktx2", "out/c.ktx2"].map(|name| levels(&folder, name)), [2, 3]);
    assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 2);
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let folder = folder_with(&[("a.png", 2), ("a.tga", 4), ("b.ktx2", 8), ("b.png", 16)]);
    let line = "mip a.png a.tga b.png b.ktx2 --out-dir new/.. --to ktx2";
    let finished = Finished::of(&mut folder.command(line)).expect_status(1);
    assert!(finished.stderr.contains("also the output of a.png"), "{}", finished.stderr);
    assert_eq!(finished.stderr.matches("is an input").count(), 2, "{}", finished.stderr);
    assert_eq!(["a.ktx2", "b.ktx2"].map(|name| levels(&folder, name)), [2, 1]);
}

#[test]
fn a_batch_that_cannot_start_gets_one_line() {
    let folder = folder_with(&[("a.png", 2)]);
    fs::create_dir(folder.path("empty")).unwrap();
    folder.refuses("mip empty --out-dir out", 1, "no image");
    folder.refuses("mip a.png --out-dir a.png/out", 1, "a.png/out");
    folder.refuses("mip a.png --out-dir out --to dds --zstd", 2, "zstd");
    folder.refuses("mip a.png --out-dir out --to png", 2, "ktx2 or dds");
    assert_eq!(folder.names(), ["a.png", "empty"]);
}

#[test]
fn braces_in_a_name_are_only_letters() {
    let folder = folder_with(&[("in/0.png", 2), ("in/{level}.png", 8), ("in/{layer}.png", 4)]);
    folder.run("mip in --out-dir {level} --method cpu");
    let names = ["{level}/0.ktx2", "{level}/{level}.ktx2", "{level}/{layer}.ktx2"];
    assert_eq!(names.map(|name| levels(&folder, name)), [2, 4, 3]);
    assert_eq!(fs::read_dir(folder.path("{level}")).unwrap().count(), 3);
}

#[test]
#[cfg(unix)]
fn links_are_followed_and_what_cannot_be_read_is_named() {
    let folder = folder_with(&[("in/a.png", 2), ("shared/b.png", 4)]);
    let link = |target, name| std::os::unix::fs::symlink(target, folder.path(name)).unwrap();
    link("../shared", "in/linked");
    link("../in", "shared/back");
    link("gone", "in/notes.txt");
    assert_says(&folder.run("mip in --out-dir out --method cpu").stdout, &["2 of 2"]);
    assert_eq!(levels(&folder, "out/linked/b.ktx2"), 3);

    link("../unmounted", "in/more");
    folder.tool("mkfifo in/pipe.png");
    fs::remove_file(folder.path("out/linked/b.ktx2")).unwrap();
    fs::hard_link(folder.path("out/a.ktx2"), folder.path("out/linked/b.ktx2")).unwrap();
    let failed = Finished::of(&mut folder.command("mip in --out-dir out --method cpu"));
    let stderr = failed.expect_status(1).stderr;
    for words in ["in/more: cannot be read", "pipe.png: this is not a file", "also the output of"] {
        assert!(stderr.contains(words), "{stderr}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_batch() {
    let folder = Folder::new();
    // Each takes 4 MB, so keeping them would add over 80.
    let picture = folder.save("few/0.dds", &flat(1024, 1024, Depth::U8, [0.5; 4]));
    for (name, count) in [("few", 4), ("many", 24)] {
        fs::create_dir_all(folder.path(name)).unwrap();
        for index in 1..=count {
            fs::copy(&picture, folder.path(format!("{name}/{index}.dds"))).unwrap();
        }
    }
    let script = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); \
                  print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)";
    let peak_kilobytes = |name| -> u64 {
        let mut python = std::process::Command::new("python3");
        python.args(["-c", script, env!("CARGO_BIN_EXE_texfilter"), "mip", name]);
        python.args("--out-dir out --method cpu --levels 1".split(' ')).current_dir(folder.root());
        crate::common::succeed(&mut python).lines().last().unwrap().parse().unwrap()
    };
    let (few, many) = (peak_kilobytes("few"), peak_kilobytes("many"));
    assert!(many < few + 30_000, "from {few} kB to {many} kB");
}
