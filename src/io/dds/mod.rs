//! DDS, with the legacy or the DX10 header.

mod kind;
mod masks;
mod order;
mod read;
mod write;

pub(super) use read::open;
pub(super) use write::write;
