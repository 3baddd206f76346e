//! Timing and scoring filters and mip methods.
//!
//! ```no_run
//! use texfilter::{Engine, Filter, bench::Bench, report::Report};
//!
//! let engine = Engine::new()?;
//! let bench = Bench::new().filter(Filter::HwAniso).filter(Filter::EwaFast).size(1920, 1080);
//! Report::new(&engine, bench.run(&engine)?).save("report.html")?;
//! # Ok::<(), texfilter::Error>(())
//! ```

mod contest;
mod filters;
mod flat;
mod meter;
mod mips;
mod plan;
mod race;
pub(crate) mod results;
mod staged;
pub(crate) mod stats;
mod stopwatch;
mod sweeps;
mod views;
mod workload;

pub use crate::reference::truth::PixelFilter;
pub use plan::Bench;
pub use results::Measurements;
pub use sweeps::SweepOver;
