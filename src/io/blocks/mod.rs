//! Block compression: BC1 to BC7, ETC2, EAC, ASTC and Basis Universal.

mod alpha;
#[cfg(feature = "basis")]
mod basis;
mod bc;
mod decode;
mod eac;
mod encode;
mod etc1s;
mod fit;
mod intel;
mod refit;

pub(super) use alpha::AlphaUse;
#[cfg(feature = "basis")]
pub(super) use basis::encode_etc1s;
pub(super) use bc::{direct3d_format, direct3d_reads_alike, from_direct3d, narrow_to_halves};
pub(super) use decode::decode;
pub(super) use encode::{can_encode, encode};
pub(super) use etc1s::Etc1sDecoder;

/// The texels of one block, row after row.
type Block<T = u8> = [[T; 4]; 16];
