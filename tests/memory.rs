//! The process's memory over many rounds. It is a program of its own, so that no other test's
//! allocations count.

#![cfg(target_os = "linux")]

mod common;

use texfilter::{Engine, Filter, Mapping, Warp, io, pattern};

fn resident_kilobytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}

/// A round that kept its texture would add over 100 MB. This runs without the validation
/// layer, whose own records grow with each submission.
#[test]
fn a_thousand_load_warp_and_drop_rounds_keep_memory_flat() {
    let (engine, folder) = (Engine::new().unwrap(), common::Folder::new());
    io::save(&pattern::builtin("checker:192").unwrap(), folder.path("in.png")).unwrap();
    let warp = Warp::new(Mapping::resize()).size(16, 16).filter(Filter::EwaFast);
    let after = |rounds| {
        for _ in 0..rounds {
            engine.warp(&io::load(folder.path("in.png")).unwrap(), &warp).unwrap();
        }
        resident_kilobytes()
    };
    let (warm, later) = (after(100), after(1000));
    assert!(later < warm + 8_000, "from {warm} kB to {later} kB");
}
