//! Experiments on how the sampler blends texels.

use ash::vk::Format;
use glam::Vec3;

use super::findings::MAX_BITS;
use super::rig::Rig;
use crate::error::Result;
use crate::texture::{Layout, cube};

/// From 0 to 1 in steps finer than any weight that is looked for.
fn ramp() -> impl Iterator<Item = f32> {
    (0..=1_u32 << MAX_BITS).map(|step| step as f32 / (1 << MAX_BITS) as f32)
}

/// Weights of n bits turn a ramp into 2^n stairs.
fn bits(mut ramp: Vec<f32>) -> u32 {
    ramp.dedup();
    ((ramp.len() - 1).max(1) as f32).log2().round() as u32
}

pub(super) fn subtexel_bits(rig: &Rig, format: Format) -> Result<u32> {
    let black_and_white = rig.texture(Layout::d2(2, 1)?, format, |_, [x, ..]| x as f32)?;
    let between = ramp().map(|part| (Vec3::new(0.25 + part / 2.0, 0.5, 0.0), 0.0));
    rig.at_lod(&black_and_white, between).map(bits)
}

pub(super) fn mip_fraction_bits(rig: &Rig) -> Result<u32> {
    let format = Format::R16G16B16A16_SFLOAT;
    let levels = rig.texture(Layout::d2(2, 2)?, format, |level, _| level as f32)?;
    rig.at_lod(&levels, ramp().map(|lod| (Vec3::splat(0.5), lod))).map(bits)
}

/// Halfway from black to white is 0.5 if light is blended, and 0.21 if codes are.
pub(super) fn decodes_srgb_first(rig: &Rig) -> Result<bool> {
    let texture = rig.texture(Layout::d2(2, 1)?, Format::R8G8B8A8_SRGB, |_, [x, ..]| x as f32)?;
    let middle = rig.at_lod(&texture, [(Vec3::splat(0.5), 0.0)].into_iter())?;
    Ok((middle[0] - 0.5).abs() < 0.05)
}

/// Just inside each edge of each face, both faces must count equally.
pub(super) fn cube_is_seamless(rig: &Rig) -> Result<bool> {
    let grey = |face: u32| face as f32 / 5.0;
    let faces =
        rig.texture(Layout::cube(4)?, Format::R8G8B8A8_UNORM, |_, [.., face]| grey(face))?;
    let normal = |face: u32| cube::face_basis(face).z_axis;
    let pairs = (0..6).flat_map(|own| (0..6).map(move |other| (own, other)));
    let edges: Vec<(u32, u32)> = pairs.filter(|(own, other)| own / 2 != other / 2).collect();
    let places = edges.iter().map(|&(own, other)| (normal(own) + normal(other) * 0.999, 0.0));
    let found = rig.at_lod(&faces, places)?;
    let blended = |(&(own, other), value): (&(u32, u32), f32)| {
        let share = (value - grey(own)) / (grey(other) - grey(own));
        (share - 0.5).abs() < 0.15
    };
    Ok(edges.iter().zip(found).all(blended))
}
