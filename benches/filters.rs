//! `cargo bench --bench filters`: what `texfilter bench` measures with no argument.

use texfilter::{Engine, bench::Bench, probe, report::Report};

fn main() -> texfilter::Result<()> {
    let engine = Engine::new()?;
    let report = Report::new(&engine, Bench::new().run(&engine)?).with_probe(probe::run(&engine)?);
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/filters.json");
    println!("{}\nSaved as {path}", report.to_markdown());
    report.save(path)
}
