//! Moves the spread of a normal map's normals into the levels of a roughness map.
//!
//! Filtering normals leaves only their mean, so a distant bumpy surface shades as a smooth one.
//! The normals under a texel are fitted with a von Mises-Fisher lobe, and its width is added to
//! that of the specular lobe.

use glam::{UVec3, Vec3, Vec4};

use super::resample::{Resampler, level_extent};
use super::swizzle::Component;
use super::weighted::visibility;
use crate::color::Kind;
use crate::error::{Error, Result};
use crate::texture::{FloatImage, Shape, Texels, Texture};

/// A mean normal whose squared length is this near 1 differs from it only by rounding.
const FLAT: f32 = 1e-6;

/// What a material does to its maps' values before it shades with them.
#[derive(Clone, Copy)]
pub(crate) struct MaterialFactors {
    /// Multiplies the roughness. Above 0.
    pub roughness: f32,
    /// Multiplies each normal's X and Y.
    pub normal_scale: f32,
}

impl Texture {
    /// Widens the perceptual roughness in one channel of a finished mip chain, by the spread of the
    /// normals that each texel covers. Level 0 and flat areas stay as they are.
    ///
    /// The chain is of [`Kind::Data`], unless the channel is alpha. `normals` is of
    /// [`Kind::Normal`], and may have another size.
    ///
    /// ```no_run
    /// use texfilter::io::{self, LoadOptions};
    /// use texfilter::{Component, Kind, MipOptions};
    ///
    /// let load = |name, kind| io::load_with(name, &LoadOptions::default().kind(kind));
    /// let chain = load("orm.png", Kind::Data)?.mipmaps_on_cpu(&MipOptions::default())?;
    /// let chain = chain.with_roughness_from(&load("normal.png", Kind::Normal)?, Component::G)?;
    /// # Ok::<(), texfilter::Error>(())
    /// ```
    pub fn with_roughness_from(self, normals: &Self, channel: Component) -> Result<Self> {
        self.with_roughness_on_levels(1, normals, channel)
    }

    /// Like [`Self::with_roughness_from`], on the levels from `first` on.
    pub(crate) fn with_roughness_on_levels(
        self,
        first: u32,
        normals: &Self,
        channel: Component,
    ) -> Result<Self> {
        let factors = MaterialFactors { roughness: 1.0, normal_scale: 1.0 };
        self.with_scaled_roughness(first, normals, channel, factors)
    }

    /// Like [`Self::with_roughness_on_levels`], so that the roughness is right after the factors.
    pub(crate) fn with_scaled_roughness(
        mut self,
        first: u32,
        normals: &Self,
        channel: Component,
        factors: MaterialFactors,
    ) -> Result<Self> {
        self.check_roughness_source(normals, channel)?;
        let (layout, channel) = (self.layout(), channel as usize);
        let flips = self.is_bottom_row_first() != normals.is_bottom_row_first();
        let resampler = Resampler::area(layout.shape());
        let mut means = None::<FloatImage>;
        for (level, texels) in (0..).zip(self.levels_mut()).skip(first as usize) {
            let size = level_extent(layout, level);
            let here = match &means {
                Some(means) => resampler.run(means.size(), size, |index| means[index])?,
                None => mean_normals(normals, size, flips, factors.normal_scale)?,
            };
            let widened = |index| {
                let mut texel = texels.get(index);
                let shaded = texel[channel] * factors.roughness;
                texel[channel] = widened(shaded, mean_of(here[index])) / factors.roughness;
                texel
            };
            *texels = Texels::from_fn(texels.depth(), texels.count(), widened)?;
            // Once they are smaller than the normal map, each level's means give the next one's.
            means = size.cmple(level_extent(normals.layout(), 0)).all().then_some(here);
        }
        Ok(self)
    }

    fn check_roughness_source(&self, normals: &Self, channel: Component) -> Result<()> {
        let arrangement = |texture: &Self| {
            let layout = texture.layout();
            (layout.layers(), layout.faces(), layout.shape() == Shape::D3)
        };
        let fault = if normals.kind() != Kind::Normal {
            format!("the normal map has the kind {}; load it with the kind normal", normals.kind())
        } else if self.kind() != Kind::Data && channel != Component::A || self.is_premultiplied() {
            format!(
                "the channel {channel} of a texture of the kind {} cannot hold roughness; use \
                 the kind data",
                self.kind()
            )
        } else if arrangement(self) != arrangement(normals) {
            let (own, other) = (self.layout(), normals.layout());
            format!("the normal map is {other}, but the roughness is {own}; give both one shape")
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }
}

/// Where no normal is visible, there is no spread.
fn mean_of(sum: Vec4) -> Vec3 {
    if sum.w > 0.0 { sum.truncate() / sum.w } else { Vec3::Z }
}

/// For each texel of an image of `size`, the sum of the unit normals under it, and their weight.
fn mean_normals(normals: &Texture, size: UVec3, flips: bool, scale: f32) -> Result<FloatImage> {
    let (layout, encoding) = (normals.layout(), normals.encoding());
    let (from, width) = (level_extent(layout, 0), normals.width() as usize);
    let normal = |index: usize| {
        let (y, last) = (index / width % from.y as usize, from.y as usize - 1);
        let index = if flips { index + (last - y) * width - y * width } else { index };
        let stored = normals.working_value(0, index);
        let unit = encoding.unit_normal(stored);
        let scaled = (unit * Vec3::new(scale, scale, 1.0)).normalize_or(unit);
        scaled.extend(1.0) * visibility(normals, stored)
    };
    Resampler::area(layout.shape()).run(from, size, normal)
}

/// With r the length of the mean normal, the lobe's sharpness is λ = r (3 - r²) / (1 - r²). It
/// adds 2 / λ to α², where α is the square of the perceptual roughness.
fn widened(roughness: f32, mean_normal: Vec3) -> f32 {
    let squared = mean_normal.length_squared();
    if 1.0 - squared < FLAT || !(0.0..1.0).contains(&roughness) {
        return roughness;
    }
    let added = 2.0 * (1.0 - squared) / (squared.sqrt() * (3.0 - squared));
    (roughness.powi(4) + added).sqrt().sqrt().min(1.0)
}
