//! Reading and writing texture files.
//!
//! Inputs are recognised by their content, and an output's extension picks its format.
//! An output appears whole or not at all. What a conversion loses is reported through [`log`].
//!
//! ```no_run
//! use texfilter::io::{self, Format, SaveOptions};
//!
//! let texture = io::load("leaf.png")?;
//! io::save_with(&texture, "leaf.dds", &SaveOptions::default().with_format(Format::Bc7))?;
//! # Ok::<(), texfilter::Error>(())
//! ```

mod atomic;
mod convert;
mod dds;
mod exr;
mod format;
mod ktx2;
mod load;
mod png;
mod raster;
mod save;
mod series;
mod source;
mod surface;
mod tiff;

pub use format::{DdsHeader, Format};
pub use load::{LoadOptions, describe, load, load_with};
pub use save::{SaveOptions, save, save_with};
pub use series::save_levels;
pub use source::FileInfo;

pub(crate) use atomic::{check_writable, write_atomic};
pub(crate) use load::decode;
pub(crate) use save::check_output;
#[cfg(feature = "cli")]
pub(crate) use {
    atomic::remove_partial_outputs,
    format::Container,
    series::{is_level_pattern, level_files, level_path},
};
