//! Filtering a texture on the host: to a new size, and to its smaller levels.

use glam::Vec4;

use super::encoding::LevelEncoding;
use super::halving;
use super::options::MipOptions;
use super::resample::{Resampler, level_extent};
use super::weighted::Weights;
use crate::error::Result;
use crate::texture::{Depth, FloatImage, Layout, Texels, Texture};

/// The levels after a texture's last. Each is filtered from an unrounded copy of the one before.
pub(super) fn make_levels(texture: &Texture, options: &MipOptions) -> Result<Vec<Texels>> {
    let (layout, last) = (texture.layout(), texture.level_count() - 1);
    let (resampler, encoding) = prepare(texture, options);
    let (mut levels, mut previous) = (Vec::new(), None::<FloatImage>);
    let halvings = halving::level_count(layout, last, texture.depth(), options.kernel);
    if halvings > 0 {
        let (made, smallest) = halving::make_levels(texture, halvings, encoding)?;
        (levels, previous) = (made, Some(smallest));
    }
    for level in last + halvings + 1..layout.full_level_count() {
        let (from, to) = (level_extent(layout, level - 1), level_extent(layout, level));
        let working = match &previous {
            Some(previous) => resampler.run(from, to, |index| previous[index])?,
            None => resampler.run(from, to, |index| texture.working_value(last, index))?,
        };
        levels.push(stored(&working, encoding, texture.depth())?);
        previous = Some(working);
    }
    Ok(levels)
}

/// Level 0 at another size.
pub(super) fn resized(texture: &Texture, layout: Layout, options: &MipOptions) -> Result<Texture> {
    if let Some(weights) = Weights::of(texture, options) {
        let level = weights.make_levels(texture, layout, 0..1, options)?;
        return Ok(Texture::new(layout, level)?.tagged_like(texture));
    }
    let (from, to) = (level_extent(texture.layout(), 0), level_extent(layout, 0));
    let (resampler, encoding) = prepare(texture, options);
    let working = resampler.run(from, to, |at| texture.working_value(0, at))?;
    Ok(Texture::new(layout, vec![stored(&working, encoding, texture.depth())?])?
        .tagged_like(texture))
}

pub(super) fn prepare(texture: &Texture, options: &MipOptions) -> (Resampler, LevelEncoding) {
    let shape = texture.layout().shape();
    let MipOptions { kernel, wrap, border, .. } = *options;
    let border = texture.encoding().weigh(Vec4::from(border));
    let encoding = LevelEncoding::of(texture, kernel);
    (Resampler { shape, kernel, wrap, border, limits_ringing: encoding.limits_ringing }, encoding)
}

fn stored(working: &FloatImage, encoding: LevelEncoding, depth: Depth) -> Result<Texels> {
    Texels::from_fn(depth, working.len(), |index| encoding.encode(working[index]))
}
