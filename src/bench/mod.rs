//! Timing and scoring filters and mip methods, and measuring the texture units.
//!
//! ```no_run
//! use texfilter::{Engine, Filter, bench::Bench, report::Report};
//!
//! let engine = Engine::new()?;
//! let bench = Bench::new().filter(Filter::HwAniso).filter(Filter::EwaCrisp).size(1920, 1080);
//! let measured = bench.run(&engine)?;
//! for row in measured.results() {
//!     println!("{} on {}: {} ms", row.name(), row.scene(), row.gpu_ms().median);
//! }
//! Report::new(&engine, measured).save("report.html")?;
//! # Ok::<(), texfilter::Error>(())
//! ```

pub(crate) mod candidates;
mod clarity;
mod compressed;
mod filters;
mod flat;
mod formats;
mod measure;
mod mips;
pub(crate) mod plan;
mod progress;
pub(crate) mod rates;
pub(crate) mod results;
pub(crate) mod row;
mod sampling;
mod scene;
mod scoring;
mod sizes;
mod stages;
pub(crate) mod stats;
mod sweeps;
mod target;
mod timing;
pub(crate) mod views;
mod workload;

pub use crate::reference::truth::PixelFilter;
pub use candidates::ShaderStage;
pub use plan::Bench;
pub use rates::Rate;
pub use results::{Measurements, Sweep, SweepPoint};
pub use row::{BiasPoint, ResultRow};
pub use stats::{Ratio, SampleSummary};
pub use sweeps::SweepOver;
