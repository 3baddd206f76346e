//! `scripts/measure`, around a stand-in for the binary. `.ci/gpu-paths` runs it on the real one.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::common::{Finished, Folder};

#[test]
fn a_step_that_hangs_or_fails_costs_only_its_own_results() {
    let folder = Folder::new();
    let steps =
        "case \"$*\" in *--rates*) exec /bin/sleep 600 ;; *probe*) exit 1 ;; esac; echo \"$@\"";
    let binary = folder.write("a binary", format!("#!/bin/sh\n{steps}\n"));
    std::fs::set_permissions(binary, std::fs::Permissions::from_mode(0o755)).unwrap();
    let run = || {
        let mut command = Command::new("/bin/bash");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/measure"));
        command.args(["./a binary", "my results", "--device", "1"]).current_dir(folder.root());
        Finished::of(command.env("PATH", "/nowhere").env("MEASURE_LIMIT", "3"))
    };
    run().expect_status(1);
    let read = |name| std::fs::read_to_string(folder.path("my results").join(name)).unwrap();
    let summary = read("summary.txt");
    assert!(
        summary.contains("rates: stopped after 3 s")
            && summary.contains("probe: failed with status 1"),
        "{summary}"
    );
    assert_eq!(summary.matches(": done").count(), summary.lines().count() - 2, "{summary}");
    assert!(read("check.txt").contains("--device 1 check --no-layer"));
    run().expect_refusal(2, "already holds");
}
