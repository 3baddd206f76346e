//! How coarsely a device blends half floats.
//!
//! Vulkan's conformance tests let that lose 6 bits, with a warning. To allow every device as much
//! would hide most faults, so each is allowed only what an experiment shows that it loses.

use ash::vk::Format;
use glam::Vec3;

use super::compare::quantum;
use crate::engine::Engine;
use crate::error::Result;
use crate::gpu::BareSampler;
use crate::texture::{Depth, Layout};

const MAX_LOST_BITS: u32 = 6;
/// A device may blend half floats as half floats, rounding at each step.
pub(super) const ROUNDINGS: f32 = 3.0;
const TEXELS: u32 = 64;
/// Every sampler has exact weights in these steps.
const WEIGHTS: u32 = 16;

/// The bits of mantissa that the device's blends lose, up to the most that is allowed.
pub(super) fn lost_bits(engine: &Engine) -> Result<u32> {
    // Half floats from 0.5 to 1, scattered so that every bit counts.
    let texel = |x: u32| 0.5 + (x * 633 % 1024) as f32 / 2048.0;
    let (sampler, layout) = (BareSampler::new(engine.device()), Layout::d2(TEXELS, 1)?);
    let texture = sampler.texture(layout, Format::R16G16B16A16_SFLOAT, |_, [x, ..]| texel(x))?;
    let blends = (0..(TEXELS - 1) * WEIGHTS)
        .map(|it| (it / WEIGHTS, (it % WEIGHTS) as f32 / WEIGHTS as f32));
    let place = |(x, weight)| (Vec3::new((x as f32 + 0.5 + weight) / TEXELS as f32, 0.5, 0.0), 0.0);
    let found = sampler.at_lod(&texture, blends.clone().map(place))?;
    let exact = blends.map(|(x, weight)| texel(x) + weight * (texel(x + 1) - texel(x)));
    Ok(bits_to_cover(
        exact.zip(found).map(|(exact, found)| (exact - found).abs()).fold(0.0, f32::max),
    ))
}

fn bits_to_cover(error: f32) -> u32 {
    let is_enough = |bits: &u32| error <= 2.0 * quantum(Depth::F16, false) * (1 << bits) as f32;
    (0..MAX_LOST_BITS).find(is_enough).unwrap_or(MAX_LOST_BITS)
}

/// What to add to the tolerance of values that a sampler blended from half floats.
pub(super) fn allowance(lost_bits: u32) -> f32 {
    ROUNDINGS * quantum(Depth::F16, false) * ((1 << lost_bits) - 1) as f32
}

#[test]
fn a_device_is_allowed_what_it_loses_and_never_over_six_bits() {
    let tolerance = |error| ROUNDINGS / 2048.0 + allowance(bits_to_cover(error));
    // A blend that keeps so many bits of mantissa is off by up to one step of them.
    for kept in 4..=10 {
        let error = 0.5 / (1 << kept) as f32;
        assert!((error..=3.0 * error).contains(&tolerance(error)), "{kept}");
    }
    assert_eq!((bits_to_cover(0.0), bits_to_cover(0.5)), (0, 6));
    crate::engine::tests::validated(|engine| assert_eq!(lost_bits(engine).unwrap(), 0));
}
