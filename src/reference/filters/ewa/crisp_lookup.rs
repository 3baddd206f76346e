//! `ewa-crisp` on a texture: how it enlarges, and how it puts its two lobes together.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::constants::CrispConstants;
use super::crisp::{Kernel, LEAST_SQUARED, Levels, Lobes, SLACK};
use crate::filter::{Lookup, MagFilter};
use crate::reference::filters::isotropic::{cubic_weight, snapped};
use crate::reference::filters::reader::Reader;
use crate::reference::footprint::{Footprint, finite_vector};

pub(super) fn filter(reader: &Reader<'_>, lookup: Lookup, fit: &CrispConstants) -> Vec4 {
    let (settings, size) = (reader.settings, reader.size(0).xy());
    let scale = size * 2.0 * settings.sigma * settings.lod_bias.exp2();
    let footprint = Footprint::new(lookup.ddx.xy() * scale, lookup.ddy.xy() * scale);
    let at = |uv: Vec2, slack| shrink(reader, uv.extend(lookup.coord.z), footprint, slack, fit);

    let uv = finite_vector(lookup.coord, 65536.0, 0.0).xy();
    let width = match settings.min_lod > 0.0 {
        true => Vec2::ONE,
        false => finite_vector(footprint.matrix, 1.0, 1.0).xz().map(f32::sqrt),
    };
    match settings.mag_filter {
        Some(MagFilter::Pixel) => at(snapped(uv * size, width) / size, SLACK),
        Some(MagFilter::Bicubic) => {
            let shares = (2.0 - 2.0 * width * width).min(Vec2::ONE);
            let [u, v] = [0, 1].map(|axis| cubic_taps(uv[axis] * size[axis], shares[axis]));
            // The negative lobes take their slack from the lookups', so nothing is darkened twice.
            let slack = SLACK * shares.max_element();
            let tap = |x: usize, y: usize| at(uv + Vec2::new(u[x].0, v[y].0) / size, SLACK - slack);
            let outer = (0..9).filter(|&index| index != 4).map(|index| (index % 3, index / 3));
            let weighted = outer.map(|(x, y)| (x, y, -u[x].1 * v[y].1)).filter(|tap| tap.2 != 0.0);
            let (centre, strength) = (tap(1, 1), weighted.clone().map(|tap| tap.2).sum::<f32>());
            let sum: Vec4 = weighted.map(|(x, y, weight)| weight * tap(x, y)).sum();
            let surround = sum / strength.max(1e-4);
            // The lobes weaken where alpha would pass 1.
            let room = (1.0 - centre.w).max(0.0) + 0.002;
            let strength = strength.min(room / (centre.w - surround.w).max(1e-4));
            sharpened(
                Lobes { centre, surround, darkest: centre, brightest: centre },
                strength,
                slack,
            )
        }
        _ => at(lookup.coord.xy(), SLACK),
    }
}

/// Catmull-Rom as three linear taps: their offsets in texels, and their weights. With a `share`
/// of 0 it is linear interpolation.
fn cubic_taps(position: f32, share: f32) -> [(f32, f32); 3] {
    let part = (position - 0.5).rem_euclid(1.0);
    let [first, low, high, last] = [part + 1.0, part, 1.0 - part, 2.0 - part].map(|distance| {
        share * cubic_weight(distance, 0.0, 0.5) + (1.0 - share) * (1.0 - distance).max(0.0)
    });
    [(-1.0 - part, first), (high / (low + high) - part, low + high), (2.0 - part, last)]
}

/// `place` is UV and the layer.
fn shrink(
    reader: &Reader<'_>,
    place: Vec3,
    footprint: Footprint,
    slack: f32,
    fit: &CrispConstants,
) -> Vec4 {
    let (top, least) = (reader.top_level().floor(), reader.least_axis());
    // Unlike `max`, this keeps a NaN.
    let major = if footprint.major < least { least } else { footprint.major };
    if !((LEAST_SQUARED..1e14).contains(&major) && place.xy().abs().element_sum() < 131_072.0) {
        let level = if major < LEAST_SQUARED { 0.0 } else { top };
        reader.lod.set(level);
        return reader.tap(finite_vector(place, 65536.0, 0.0), level as u32);
    }
    let minor = footprint.minor.max(least).max(major / reader.settings.max_aniso.powi(2));
    let levels = Levels { top, is_complete: reader.is_complete(top) };
    let kernel = Kernel::new(major.sqrt(), minor.sqrt(), levels, fit);
    reader.lod.set(kernel.pairs[0].level);

    // A round footprint has no major axis, so it leans to U.
    let lean = 0.5 * (footprint.matrix.x - footprint.matrix.z) + 0.03 * minor;
    let axis = Vec2::from_angle(0.5 * footprint.matrix.y.atan2(lean));
    let mut lobes = Lobes::UNREAD;
    for pair in &kernel.pairs {
        let offset = (axis.rotate(pair.offset) / reader.size(0).xy()).extend(0.0);
        for at in [place + offset, place - offset] {
            lobes.add(pair, reader.trilinear_tap(finite_vector(at, 65536.0, 0.0), pair.level));
        }
    }
    sharpened(lobes, kernel.strength, slack)
}

/// Where alpha stops at 1, colour gets no slack above either.
fn sharpened(lobes: Lobes, strength: f32, slack: f32) -> Vec4 {
    let alpha = lobes.centre.w + strength * (lobes.centre.w - lobes.surround.w);
    let above = (slack - 30.0 * (alpha - 1.002).max(0.0)).max(0.0);
    lobes.sharpened(strength, [slack, above])
}
