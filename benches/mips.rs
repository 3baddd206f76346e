//! `cargo bench --bench mips`: what `texfilter bench --mips` measures.

use texfilter::{Engine, bench::Bench, report::Report};

fn main() -> texfilter::Result<()> {
    let engine = Engine::new()?;
    let report = Report::new(&engine, Bench::new().run_mips(&engine)?);
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/mips.json");
    println!("{}\nSaved as {path}", report.to_markdown());
    report.save(path)
}
