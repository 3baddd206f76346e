//! Removes unfinished outputs when the process is told to stop.

/// Ends with the status that a shell reports for a process that this signal ended.
fn stop(signal: i32) -> ! {
    crate::io::remove_partial_outputs();
    super::terminal::clear_progress();
    std::process::exit(128 + signal)
}

/// Call it before any thread starts, since each takes its signal mask from its parent.
#[cfg(unix)]
pub(super) fn install() {
    use nix::sys::signal::{SigSet, Signal, Signal::*};

    // Linux delivers a blocked signal even if it is ignored, as SIGHUP is under `nohup`.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    let is_heeded = |&signal: &Signal| ignored >> (signal as u32 - 1) & 1 == 0;
    // A script's background jobs ignore SIGINT unasked, and are still stopped with it.
    let stops: SigSet = [SIGTERM, SIGHUP, SIGQUIT, SIGXCPU].into_iter().filter(is_heeded).collect();
    let stops = stops | SIGINT;
    // Without SIGXFSZ, a write past the limit on a file's size fails like one to a full disk.
    if (stops | SIGXFSZ).thread_block().is_ok() {
        std::thread::spawn(move || stops.wait().map(|signal| stop(signal as i32)));
    }
}

#[cfg(windows)]
pub(super) fn install() {
    const SIGINT: i32 = 2;
    // It fails only if a handler is set already.
    let _ = ctrlc::set_handler(|| stop(SIGINT));
}
