//! Tests of the engine that need the crate's insides.

mod faults;
mod fragment;
mod mips;
mod pipelines;
mod radeon;
mod tent_chain;
mod upload;

use super::Engine;
use crate::gpu::ValidationLog;
use crate::{Depth, Kind, Layout, Texture};

/// Runs `test` under the validation layer, which must stay silent until the engine is gone.
pub(crate) fn validated(test: impl FnOnce(&Engine)) {
    let log = ValidationLog::default();
    test(&Engine::builder().validate(&log).build().unwrap());
    assert_eq!(log.take(), [""; 0]);
}

/// Busy in every channel, with an alpha and a third channel that keep divisions well conditioned.
pub(crate) fn busy(layout: Layout, depth: Depth, kind: Kind) -> Texture {
    let texel = |[x, y, z]: [u32; 3]| {
        let wave = |rate: u32| ((x * x + 7 * y * (x + z + 1) + 5 * z) * rate % 251) as f32 / 250.0;
        [wave(37), wave(101), 0.7 + 0.3 * wave(59), 0.4 + 0.6 * wave(83)]
    };
    Texture::from_fn(layout, depth, texel).unwrap().with_kind(kind)
}
