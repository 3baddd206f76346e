//! Other tools beside texfilter on the same work, printed as Markdown.
//!
//! `cargo bench --bench peers [-- SECTION...]`, with the sections `lookups`, `distort`, `mips`,
//! `blocks` and `scaling`. It needs `PEER_PACKAGES` of scripts/packages.sh. `TEXFILTER_BIN` names
//! another binary.

#[cfg(target_os = "linux")]
mod blocks;
mod floor;
mod mips;
mod photograph;
mod runner;
mod scaling;

use runner::{AnyResult, Runner};

type Section = fn(&Runner) -> AnyResult<()>;

const SECTIONS: &[(&str, Section)] = &[
    ("lookups", floor::lookups),
    ("distort", floor::distort),
    ("mips", mips::run),
    #[cfg(target_os = "linux")]
    ("blocks", blocks::run),
    ("scaling", scaling::run),
];

fn main() -> std::process::ExitCode {
    match run() {
        Ok(()) => std::process::ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            std::process::ExitCode::FAILURE
        }
    }
}

fn run() -> AnyResult<()> {
    // Cargo adds flags of its own.
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let names: Vec<_> = SECTIONS.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("unknown section '{unknown}'; choose from {}", names.join(", ")).into());
    }
    let runner = Runner::new()?;
    let (device, cores) = (texfilter::Engine::new()?, std::thread::available_parallelism()?);
    println!(
        "texfilter runs on {}; the other tools may use all {cores} cores.",
        device.info().name
    );
    drop(device);
    for (name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            section(&runner)?;
        }
    }
    Ok(())
}
