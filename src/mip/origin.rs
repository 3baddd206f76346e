//! Tells which kernel made the levels that a texture brings, since `ewa` allows for its blur.

use glam::{UVec3, Vec4};

use super::MipKernel;
use crate::color::{Kind, linear_to_srgb, map_rgb};
use crate::filter::ChainKernel;
use crate::texture::{Shape, Texture, cube, scattered, texel_position};

const TEXELS_PER_LEVEL: u64 = 128;
/// The RMS difference from a kernel's result that rounding to 8 bits can explain.
const TOLERANCE: f32 = 0.006;
/// The same for block compression, which hides all but gross differences.
const COMPRESSED_TOLERANCE: f32 = 0.1;

impl From<ChainKernel> for MipKernel {
    fn from(kernel: ChainKernel) -> Self {
        match kernel {
            ChainKernel::Box => Self::Box,
            ChainKernel::Tent => Self::Tent,
        }
    }
}

/// The kernel on record, or else the one that the levels show. Widened roughness and kept coverage
/// have a kernel's blur but not its values, so only a record can tell of those.
pub(crate) fn kernel_of(texture: &Texture) -> Option<ChainKernel> {
    recorded_kernel(texture).or_else(|| evident_kernel(texture))
}

/// A record says nothing of a texture with one level.
pub(crate) fn recorded_kernel(texture: &Texture) -> Option<ChainKernel> {
    texture.metadata.level_kernel.filter(|_| texture.level_count() > 1)
}

/// Compares scattered texels of each level with what each kernel makes of the level before.
/// `None` if neither explains them. Box wins where the two cannot be told apart.
pub(crate) fn evident_kernel(texture: &Texture) -> Option<ChainKernel> {
    let mut errors = Vec::new();
    for level in 1..texture.level_count() {
        let count = texture.layout().texel_count(level);
        errors.extend(scattered(count, TEXELS_PER_LEVEL).map(|index| {
            [MipKernel::Box, MipKernel::Tent]
                .map(|kernel| squared_error(texture, level, index, kernel))
        }));
    }
    let mean = |errors: &[f32]| errors.iter().sum::<f32>() / errors.len().max(1) as f32;
    let everywhere: Vec<f32> = errors.iter().filter_map(|[by_box, _]| *by_box).collect();
    let (by_box, by_tent): (Vec<f32>, Vec<f32>) =
        errors.iter().filter_map(|[by_box, by_tent]| by_box.zip(*by_tent)).unzip();

    let tolerance = if texture.was_compressed { COMPRESSED_TOLERANCE } else { TOLERANCE }.powi(2);
    if mean(&by_tent) < 0.9 * mean(&by_box) && mean(&by_tent) <= tolerance {
        return Some(ChainKernel::Tent);
    }
    (mean(&everywhere) <= tolerance).then_some(ChainKernel::Box)
}

/// `None` where the kernel reaches past an edge, since the wrap mode that made it is not known.
fn squared_error(texture: &Texture, level: u32, index: usize, kernel: MipKernel) -> Option<f32> {
    let perceived = |working: Vec4| match texture.kind() {
        Kind::Color => {
            let straight = texture.encoding().resolve(working);
            map_rgb(straight, |light| linear_to_srgb(light) * straight.w)
        }
        Kind::Data | Kind::Normal => texture.encoding().resolve(working),
    };
    let own = perceived(texture.working_value(level, index));
    let error = |by_solid_angle| {
        let made = perceived(from_larger_level(texture, level, index, kernel, by_solid_angle)?);
        Some(((own - made).abs().max_element() / made.abs().max_element().max(1.0)).powi(2))
    };
    // We weigh a cube's texels by their solid angles, and most other tools do not.
    let alike = error(false)?;
    Some(if texture.layout().shape() == Shape::Cube { alike.min(error(true)?) } else { alike })
}

fn from_larger_level(
    texture: &Texture,
    level: u32,
    index: usize,
    kernel: MipKernel,
    by_solid_angle: bool,
) -> Option<Vec4> {
    let layout = texture.layout();
    let at = texel_position(UVec3::from(layout.level_size(level)), index);
    let larger = layout.level_size(level - 1);
    let taps = |axis: usize| -> Option<Vec<(u32, f32)>> {
        if axis == 2 && layout.shape() != Shape::D3 {
            return Some(vec![(at.z, 1.0)]);
        }
        let taps = kernel.taps(larger[axis], at[axis]);
        let first = u32::try_from(taps.first).ok()?;
        (first + taps.weights.len() as u32 <= larger[axis])
            .then(|| (first..).zip(taps.weights).collect())
    };
    let (columns, rows, mut sum, mut total) = (taps(0)?, taps(1)?, Vec4::ZERO, 0.0);
    for (z, z_weight) in taps(2)? {
        for (y, y_weight) in &rows {
            for (x, x_weight) in &columns {
                let at = ((z * larger[1] + y) * larger[0] + x) as usize;
                let angle = by_solid_angle.then(|| cube::solid_angle([*x, *y].into(), larger[0]));
                let weight = x_weight * y_weight * z_weight * angle.unwrap_or(1.0);
                sum += texture.working_value(level - 1, at) * weight;
                total += weight;
            }
        }
    }
    Some(sum / total)
}
