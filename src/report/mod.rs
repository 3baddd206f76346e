//! Results as terminal text, JSON, CSV, Markdown or one HTML page, alone or side by side.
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
mod compare;
mod conformance;
mod csv;
mod data;
mod device;
mod estimate;
mod export;
mod files;
mod glsl_call;
mod grid;
mod html;
mod means;
mod merit;
mod notes;
mod rates;
mod table;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod verdict;

pub use audit::Audit;
pub use compare::Comparison;
pub use conformance::Conformance;
pub use data::Report;
