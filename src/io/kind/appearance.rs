//! What a few thousand scattered texels of a picture look like.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use crate::io::convert::complete_vector;
use crate::texture::{Texels, scattered};

const SAMPLES: u64 = 4096;

pub(super) struct Appearance {
    /// The stored values. Transparent and black texels are left out if there are any others, since
    /// they fill the space between a bake's charts.
    colors: Vec<Vec3>,
    /// The changes from texels to others near them.
    steps: Vec<Vec3>,
    is_opaque: bool,
    /// `colors` as vectors: unpacked from 0..1 or, for floats that fit it better, as they are.
    vectors: Vec<Vec3>,
}

impl Appearance {
    pub fn of(texels: &Texels, width: u32, has_two_channels: bool) -> Self {
        let places = || scattered(texels.count() as u64, SAMPLES);
        let all: Vec<Vec4> = places().map(|index| texels.get_finite(index)).collect();
        // JPEG keeps only brightness from one texel to the next, so a step spans a few.
        let reach = (width as usize / 8).clamp(1, 4) * (width as usize + 1);
        let step = |index: usize| {
            let neighbour = Some(index + reach).filter(|&it| it < texels.count())?;
            Some((texels.get_finite(neighbour) - texels.get_finite(index)).truncate())
        };
        let is_used = |texel: &Vec4| texel.w > 0.0 && texel.truncate().abs().max_element() > 0.02;
        let has_used = all.iter().any(is_used);
        let colors: Vec<_> =
            all.iter().filter(|it| !has_used || is_used(it)).map(|it| it.truncate()).collect();
        let read = |scale: f32, offset: f32| -> Vec<Vec3> {
            let vectors = colors.iter().map(|color| color * scale + offset);
            let complete = |vector: Vec3| complete_vector(vector.extend(1.0)).truncate();
            vectors.map(|vector| if has_two_channels { complete(vector) } else { vector }).collect()
        };
        let (packed, signed) = (read(2.0, -1.0), read(1.0, 0.0));
        let is_signed = texels.depth().is_float()
            && (colors.iter().any(|color| color.min_element() < -0.05)
                || unit_share(&signed, 0.02) > unit_share(&packed, 0.02).max(0.9));
        Self {
            steps: places().filter_map(step).collect(),
            is_opaque: all.iter().all(|texel| texel.w >= 1.0),
            vectors: if is_signed { signed } else { packed },
            colors,
        }
    }

    pub fn is_opaque(&self) -> bool {
        self.is_opaque
    }

    /// Grey but for the rounding of a lossy format. A photograph of a grey thing has more tint.
    pub fn is_grey(&self) -> bool {
        share(&self.colors, |color| color.max_element() - color.min_element() < 0.01) > 0.98
    }

    pub fn is_flat(&self) -> bool {
        share(&self.colors, |color| color.abs_diff_eq(self.colors[0], 0.02)) > 0.98
    }

    /// Whether blue is mostly 0 or 1, as metalness is.
    pub fn has_mask_in_blue(&self) -> bool {
        share(&self.colors, |color| color.z < 0.06 || color.z > 0.94) > 0.7
    }

    /// Light and shade move all three channels of a photograph together, and not those of a map
    /// that packs three roles. A clear sky has no shade, and is told by its hue.
    pub fn is_color_photograph(&self) -> bool {
        let moves_with_green = |channel: usize| {
            correlation(self.steps.iter().map(|step| Vec2::new(step[channel], step.y))) > 0.6
        };
        let is_sky = share(&self.colors, |color| color.x <= color.y && color.y <= color.z) > 0.9;
        // Little occlusion and no metal, as most packed maps have.
        let is_orange = share(&self.colors, |color| color.x > 0.5 && color.z < 0.06) > 0.8;
        !self.is_grey() && !is_orange && (is_sky || moves_with_green(0) && moves_with_green(2))
    }

    /// Enough to believe a name by: the normals of a surface, in any space.
    pub fn may_be_normals(&self) -> bool {
        let unit = |tolerance| unit_share(&self.vectors, tolerance);
        let is_rough_tangent = self.lean() < 0.15 && self.face_outwards() && unit(0.3) > 0.8;
        let points_every_way = self.mean().length() < 0.7 && unit(0.1) > 0.9;
        // Many a plain colour has unit length too, and so have two shades of grey.
        let is_exact = unit(0.04) > 0.9 && (self.face_outwards() || self.mean().length() < 0.95);
        !self.is_grey() && (is_exact || is_rough_tangent || points_every_way)
    }

    /// Enough with no name. The blues of a sky may have unit length, but they lean towards green,
    /// and their red and green rise together.
    pub fn are_plainly_normals(&self) -> bool {
        let unit = |tolerance| unit_share(&self.vectors, tolerance);
        let mean = self.mean().xy();
        let slopes = || self.vectors.iter().map(|vector| vector.xy() - mean);
        let spread = slopes().map(Vec2::abs).sum::<Vec2>() / self.vectors.len() as f32;
        // In floats, a flat (0, 0, 1) is as likely a blue screen.
        let is_exact = unit(0.015) > 0.95 && !(self.vectors == self.colors && self.is_flat());
        let is_gentle = unit(0.1) > 0.9 && !self.is_flat() && correlation(slopes()) < 0.7;
        // A lossy format bends steep bumps far from unit length, and darkens red and green alike.
        let is_steep =
            unit(0.3) > 0.9 && spread.min_element() > 0.08 && correlation(slopes()) < 0.5;
        self.face_outwards()
            && (self.lean() < 0.04 && (is_exact || is_gentle)
                || self.lean() < 0.12 && (mean.x - mean.y).abs() < 0.04 && is_steep)
    }

    pub fn face_outwards(&self) -> bool {
        !self.is_grey() && share(&self.vectors, |vector| vector.z > 0.0) > 0.95
    }

    /// Whether red and green are a normal's, and blue is left empty.
    pub fn are_slopes_alone(&self) -> bool {
        self.lean() < 0.15 && share(&self.colors, |color| color.z < 0.1) > 0.95
    }

    fn mean(&self) -> Vec3 {
        self.vectors.iter().sum::<Vec3>() / self.vectors.len() as f32
    }

    /// The slopes of a surface cancel out.
    fn lean(&self) -> f32 {
        self.mean().xy().abs().max_element()
    }
}

fn share(values: &[Vec3], test: impl Fn(Vec3) -> bool) -> f32 {
    values.iter().filter(|&&value| test(value)).count() as f32 / values.len() as f32
}

fn unit_share(vectors: &[Vec3], tolerance: f32) -> f32 {
    share(vectors, |vector| (vector.length() - 1.0).abs() < tolerance)
}

/// Of pairs whose means are zero. It is 0 if either never varies.
fn correlation(pairs: impl Iterator<Item = Vec2>) -> f32 {
    let sums: Vec3 = pairs.map(|pair| (pair * pair).extend(pair.x * pair.y)).sum();
    sums.z / (sums.x * sums.y).sqrt().max(1e-12)
}
