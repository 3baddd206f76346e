//! Tells whether the levels that a texture brings are box mips, which `ewa` assumes.

use glam::Vec4;

use super::MipKernel;
use crate::color::{Kind, linear_to_srgb, map_rgb};
use crate::texture::{Shape, Texture};

const PROBES_PER_LEVEL: u64 = 128;
/// The RMS difference from a box that rounding to 8 bits can explain.
const TOLERANCE: f32 = 0.006;
/// The same for block compression, which hides all but gross differences.
const COMPRESSED_TOLERANCE: f32 = 0.1;
/// A prime past any texel count, so that stepping by it visits scattered texels, each once.
const STRIDE: u64 = 2_654_435_761;

/// Compares scattered texels of each level with the box of the level before.
pub(crate) fn has_box_levels(texture: &Texture) -> bool {
    let errors: Vec<f32> = (1..texture.level_count())
        .flat_map(|level| {
            let count = texture.layout().texel_count(level);
            let probe = move |turn| squared_error(texture, level, (turn * STRIDE % count) as u32);
            (0..count.min(PROBES_PER_LEVEL)).map(probe)
        })
        .collect();
    let tolerance = if texture.was_compressed { COMPRESSED_TOLERANCE } else { TOLERANCE };
    errors.iter().sum::<f32>() <= tolerance.powi(2) * errors.len() as f32
}

fn squared_error(texture: &Texture, level: u32, index: u32) -> f32 {
    let perceived = |working: Vec4| match texture.kind() {
        Kind::Color => {
            let straight = texture.encoding().resolve(working);
            map_rgb(straight, |light| linear_to_srgb(light) * straight.w)
        }
        Kind::Data | Kind::Normal => texture.encoding().resolve(working),
    };
    let own = perceived(texture.working_value(level, index as usize));
    let boxed = perceived(box_of_larger_level(texture, level, index));
    ((own - boxed).abs().max_element() / boxed.abs().max_element().max(1.0)).powi(2)
}

fn box_of_larger_level(texture: &Texture, level: u32, index: u32) -> Vec4 {
    let layout = texture.layout();
    let ([width, height, _], larger) = (layout.level_size(level), layout.level_size(level - 1));
    let image = index / width / height;
    let taps = |size, at| {
        let taps = MipKernel::Box.taps(size, at);
        (taps.first as u32..).zip(taps.weights).collect::<Vec<_>>()
    };
    let images =
        if layout.shape() == Shape::D3 { taps(larger[2], image) } else { vec![(image, 1.0)] };
    let (columns, rows) = (taps(larger[0], index % width), taps(larger[1], index / width % height));
    let mut sum = Vec4::ZERO;
    for (z, z_weight) in images {
        for (y, y_weight) in &rows {
            for (x, x_weight) in &columns {
                let at = ((z * larger[1] + y) * larger[0] + x) as usize;
                sum += texture.working_value(level - 1, at) * x_weight * y_weight * z_weight;
            }
        }
    }
    sum
}
