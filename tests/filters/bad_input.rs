//! Refusals: one line, the right status, and the old output untouched.

#[cfg(unix)]
use std::process::Command;
use std::process::Stdio;

use crate::common::{Finished, Folder};

fn folder() -> Folder {
    let folder = Folder::new();
    std::fs::write(folder.path("out.png"), "precious").unwrap();
    folder
}

fn assert_untouched(folder: &Folder, names: &[&str]) {
    assert_eq!(std::fs::read(folder.path("out.png")).unwrap(), b"precious");
    assert_eq!(folder.names(), names);
}

#[test]
fn bad_values_are_refused_by_name() {
    let folder = folder();
    let cases = [
        ("--matrix 1,2,3,2,4,6,0,0,1", 2, "singular"),
        ("--inverse-matrix 1,0,nan,0,1,0", 2, "finite"),
        ("--matrix 1,2,3", 2, "give 9 or 6"),
        ("--size 0x10", 2, "empty"),
        ("--size 10", 2, "like 1920x1080"),
        ("--size 100000x100000", 1, "limit of 16384"),
        ("--scale 1000", 1, "limit of 16384"),
        ("--scale 0", 2, "not zero"),
        ("--quad 0,0,9,9,9,0,0,9", 2, "not convex"),
        ("--panorama 0,0,180", 2, "field of view"),
        ("--filter ewa-fats", 2, "ewa-fast"),
        ("--wrap tile", 2, "repeat, mirror"),
        ("--filter ewa --sigma -1", 2, "sigma -1"),
        ("--filter stochastic --samples 1000000", 2, "1 to 4096"),
        ("--size 9x9 --filter hw-aniso --max-aniso 200", 1, "limit of 16"),
        ("--rotate 5 --border 255,0,0,255", 2, "from 0 to 1"),
        ("--uv-map gone.exr", 1, "gone.exr"),
        ("--device no-such-thing", 1, "no device matches 'no-such-thing'"),
    ];
    for (flags, status, words) in cases {
        folder.refuses(&format!("warp builtin:checker:32 -o out.png {flags}"), status, words);
    }
    assert_untouched(&folder, &["out.png"]);
}

#[test]
fn missing_and_damaged_files_are_named() {
    let folder = folder();
    std::fs::write(folder.path("cut.png"), b"\x89PNG\r\n\x1a\n\0\0").unwrap();
    folder.refuses("warp gone.png -o out.png", 1, "gone.png");
    folder.refuses("warp cut.png -o out.png", 1, "cut.png");
    folder.refuses("warp builtin:noise -o nowhere/out.png", 1, "nowhere");
    folder.refuses("warp builtin:noise -o out.xyz", 2, "out.xyz");
    assert_untouched(&folder, &["cut.png", "out.png"]);
}

#[test]
fn a_missing_driver_or_layer_comes_with_its_remedy() {
    let folder = folder();
    let without = |variables: &[&str]| {
        let mut command = folder.command("warp builtin:noise -o out.png --size 8x8");
        Finished::of(command.envs(variables.iter().map(|name| (name, folder.path("none")))))
    };
    without(&["VK_ICD_FILENAMES", "VK_DRIVER_FILES"]).expect_refusal(1, "mesa-vulkan-drivers");
    without(&["VK_LAYER_PATH"]).expect_refusal(1, "vulkan-validationlayers");
    assert_untouched(&folder, &["out.png"]);
}

/// The binary under the shell's resource limits.
#[cfg(unix)]
fn limited(folder: &Folder, limits: &str, line: &str) -> Finished {
    let script = format!("ulimit {limits}; exec \"$0\" {line}");
    let mut shell = Command::new("bash");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_texfilter")]).current_dir(folder.path(""));
    Finished::of(shell.env("MESA_SHADER_CACHE_DISABLE", "true"))
}

#[test]
#[cfg(unix)]
fn a_job_past_a_limit_is_refused_in_little_memory_and_time() {
    let folder = folder();
    let lines = [
        "warp builtin:noise:8 -o out.png --size 16385x16384",
        "warp builtin:noise:8 -o out.png --scale 1e6",
        "warp builtin:noise:99999 -o out.png",
    ];
    for line in lines {
        limited(&folder, "-d 300000 -t 5", line).expect_refusal(1, "limit");
    }
    assert_untouched(&folder, &["out.png"]);
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_no_partial_output() {
    let folder = folder();
    limited(&folder, "-f 4", "warp builtin:noise -o out.png").expect_refusal(1, "free some space");
    assert_untouched(&folder, &["out.png"]);
}

#[test]
fn a_closed_pipe_is_no_panic() {
    for line in ["shader", "info --json", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Folder::new().command(line);
        let finished = Finished::of(command.current_dir("/").stdout(writer).stderr(Stdio::piped()));
        assert_eq!(finished.expect_status(0).stderr, "");
    }
}
