//! Results as terminal text, JSON, CSV, Markdown or one HTML page, and against a baseline.
//!
//! ```no_run
//! use texfilter::report::Report;
//!
//! let (old, new) = (Report::load("old.json")?, Report::load("new.json")?);
//! new.save("new.html")?;
//! println!("{new}\n{}", new.compare(&old, 0.1)?);
//! # Ok::<(), texfilter::Error>(())
//! ```

mod audit;
mod baseline;
mod conformance;
mod csv;
mod data;
mod device;
mod export;
mod files;
mod glsl_call;
mod html;
mod means;
mod merit;
mod notes;
mod table;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod verdict;

pub use audit::Audit;
pub use baseline::Comparison;
pub use conformance::Conformance;
pub use data::Report;
