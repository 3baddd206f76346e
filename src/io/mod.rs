//! Reading and writing texture files.
//!
//! Inputs are recognised by their content, and an output's extension picks its format.
//! An output appears whole or not at all. What a conversion loses is reported through [`log`].
//!
//! ```no_run
//! use texfilter::io::{self, Format, SaveOptions};
//!
//! let texture = io::load("leaf.png")?;
//! io::save_with(&texture, "leaf.dds", &SaveOptions::default().format(Format::Bc7))?;
//! # Ok::<(), texfilter::Error>(())
//! ```
//!
//! An asset pipeline needs no files: see [`load_bytes`], [`save_to`] and [`encode`].

// A module imports only from the groups above its own, and from its own group without a circle.

// Names, choices and conversions.
mod atomic;
mod convert;
mod format;
mod options;
mod pack;
mod primaries;
mod progress;
mod replace;

// What readers share.
mod blocks;
mod color_tags;
mod directory;
mod exif;
mod input;
mod kind;
mod opened;
mod orientation;
mod png_color;
mod texel_format;
mod vulkan;

// What writers share.
mod carried;
mod conform;
mod inherit;
mod losses;
mod output;
mod samples;

// The file formats.
mod dds;
mod exr;
mod ktx;
mod png;
mod raster;
mod tiff;
mod xmp;

// The entry points.
mod encoded;
mod load;
mod save;
mod series;

pub use encoded::{EncodedTexture, encode};
pub use format::{Container, DdsHeader, Format};
pub use load::{describe, load, load_bytes, load_with};
pub use opened::FileInfo;
pub use options::{LoadOptions, SaveOptions};
pub use save::{save, save_to, save_with};
pub use series::save_levels;

pub(crate) use atomic::{check_writable, write_atomic};
#[cfg(any(feature = "cli", feature = "viewer"))]
pub(crate) use save::check_output;
#[cfg(feature = "cli")]
pub(crate) use {
    atomic::{has_written_to_stdout, remove_partial_outputs},
    conform::conform,
    kind::{NormalSpace, names_roughness, normal_space},
    load::{describe_header, is_decoding},
    progress::encoded_texels,
    save::saved_format_name,
    series::{is_level_pattern, level_path},
};
