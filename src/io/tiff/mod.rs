//! TIFF. The `tiff` crate writes it. That crate's reader refuses palettes, YCbCr and odd bit
//! depths, and panics on planar tiles, so reading is done here, with a crate for each codec.

mod chunks;
mod codecs;
mod color;
mod geo;
mod read;
mod write;

pub(super) use read::open;
pub(super) use write::write;
