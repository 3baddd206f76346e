//! Levels of a texture whose texels do not all count alike, made on the host.
//!
//! The texels times their weights are filtered down the chain, and so are the weights. Each stored
//! value is the one over the other.

use glam::{UVec3, Vec3, Vec4};

use super::cpu::prepare;
use super::kernel::MipKernel;
use super::options::MipOptions;
use super::resample::{Resampler, level_extent};
use crate::color::Kind;
use crate::error::Result;
use crate::texture::{FloatImage, Layout, Shape, Texels, Texture, cube, texel_position};

/// The weight of a sound normal under an alpha of 0. It counts only where nothing is visible, which
/// serves a map whose alpha is a height or a gloss.
const HIDDEN: f32 = 1e-12;
/// Where less of a sharp kernel's weight than this falls on visible normals, its negative lobes
/// would outweigh the rest, and the tent is taken.
const SHARP_SHARE: f32 = 0.5;

/// Which of a texture's texels count less than others.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    /// A cube's texel counts by its solid angle, which is five times less at a corner.
    by_solid_angle: bool,
    /// A normal map has texels that are clear, or that are a black background.
    hides_normals: bool,
}

impl Weights {
    /// `None` if all count alike.
    pub fn of(texture: &Texture, options: &MipOptions) -> Option<Self> {
        let by_solid_angle = texture.layout().shape() == Shape::Cube;
        let hides_normals = texture.kind() == Kind::Normal
            && texture.levels().last()?.count_where(|texel| visibility(texture, texel) < 1.0) > 0;
        (options.weighs_texels() && (by_solid_angle || hides_normals))
            .then_some(Self { by_solid_angle, hides_normals })
    }

    /// The levels `numbers` of a chain of `layout`, from the texture's last level.
    pub fn make_levels(
        self,
        texture: &Texture,
        layout: Layout,
        numbers: std::ops::Range<u32>,
        options: &MipOptions,
    ) -> Result<Vec<Texels>> {
        let last = texture.level_count() - 1;
        let (from, texels) =
            (level_extent(texture.layout(), last), &texture.levels()[last as usize]);
        let weight = |index| {
            let shown =
                if self.hides_normals { visibility(texture, texels.get(index)) } else { 1.0 };
            let at = || texel_position(from, index).truncate();
            let angle = if self.by_solid_angle { cube::solid_angle(at(), from.x) } else { 1.0 };
            Vec3::splat(shown).extend(1.0) * angle
        };
        let value = |index| texture.working_value(last, index) * weight(index);
        let (resampler, encoding) = prepare(texture, options);
        let mut sums = Sums::new(resampler, !self.hides_normals && texels.is_opaque());
        let mut of_tent = (self.hides_normals && options.kernel.has_negative_lobes())
            .then(|| Sums::new(Resampler { kernel: MipKernel::Tent, ..resampler }, false));
        let flat = if texture.encoding().signed_normals { Vec3::Z } else { Vec3::Z * 0.5 + 0.5 };

        let make = |level| {
            for sums in std::iter::once(&mut sums).chain(&mut of_tent) {
                sums.shrink(from, level_extent(layout, level), &value, &weight)?;
            }
            Texels::from_fn(texture.depth(), layout.texel_count(level) as usize, |index| {
                let (value, weight) = sums.at(index);
                let is_thin = weight.x < SHARP_SHARE * weight.w;
                let soft = of_tent.as_ref().filter(|_| is_thin).map(|sums| sums.at(index));
                // Out of the tent's reach, alpha could only be ringing, with no normal to show.
                let (covered, whole) = match soft {
                    Some((value, weight)) if weight.x < 2.0 * HIDDEN => (value.w, weight.w),
                    _ => (value.w, weight.w),
                };
                let (value, weight) = soft.unwrap_or((value, weight));
                let mean = if weight.x > 0.0 { value.truncate() / weight.x } else { flat };
                encoding.encode(mean.extend(covered / whole))
            })
        };
        numbers.map(make).collect()
    }
}

/// How much a stored texel of a normal map counts, from 0 to 1.
pub(super) fn visibility(normals: &Texture, texel: Vec4) -> f32 {
    match texel.w == 0.0 {
        _ if texel.truncate() == Vec3::ZERO => 0.0,
        true if normals.encoding().is_near_unit_normal(texel) => HIDDEN,
        true => 0.0,
        false => 1.0,
    }
}

/// Whether a normal map's clear texels are mostly a background, and no normals to be kept.
pub(super) fn has_clear_background(normals: &Texture) -> bool {
    let count = |weight| {
        normals.levels()[0].count_where(|it| it.w == 0.0 && visibility(normals, it) == weight)
    };
    normals.kind() == Kind::Normal && count(0.0) > count(HIDDEN)
}

/// The filtered products and weights of one level.
struct Sums {
    resampler: Resampler,
    /// Whether every alpha is 1 and every channel has one weight, so that alpha sums the weights.
    alpha_is_weight: bool,
    /// The products, and then any weights.
    images: Vec<FloatImage>,
}

impl Sums {
    fn new(resampler: Resampler, alpha_is_weight: bool) -> Self {
        Self { resampler, alpha_is_weight, images: Vec::new() }
    }

    /// Goes on to the size `to`. The first step starts from the size `from`, and the two functions.
    fn shrink(
        &mut self,
        from: UVec3,
        to: UVec3,
        value: &(dyn Fn(usize) -> Vec4 + Sync),
        weight: &(dyn Fn(usize) -> Vec4 + Sync),
    ) -> Result<()> {
        let resamplers = [self.resampler, Resampler { border: Vec4::ONE, ..self.resampler }];
        let next = |which: usize| match self.images.get(which) {
            Some(image) => resamplers[which].run(image.size(), to, |at| image[at]),
            None => resamplers[which].run(from, to, [value, weight][which]),
        };
        self.images =
            (0..if self.alpha_is_weight { 1 } else { 2 }).map(next).collect::<Result<_>>()?;
        Ok(())
    }

    fn at(&self, index: usize) -> (Vec4, Vec4) {
        let value = self.images[0][index];
        (value, self.images.get(1).map_or(Vec4::splat(value.w), |weights| weights[index]))
    }
}
