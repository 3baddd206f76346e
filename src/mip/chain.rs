//! The steps of a mip chain, in order. Only the making of the levels differs between the device
//! and the CPU.

use super::coverage::Coverage;
use super::encoding::per_channel;
use super::options::MipOptions;
use super::swizzle::Swizzle;
use super::weighted::{Weights, has_clear_background};
use super::{cpu, holes, transparent};
use crate::color::Kind;
use crate::error::{Error, Result};
use crate::texture::{ChainKernel, Shape, Texels, Texture};

/// Applies every option to a texture.
///
/// `make_levels` returns all the levels after a texture's last, down to one texel. Even a short
/// chain is made whole, since the smallest levels give transparent texels their colour.
pub(crate) fn build_chain(
    texture: Texture,
    options: &MipOptions,
    make_levels: impl FnOnce(&Texture, &MipOptions) -> Result<Vec<Texels>>,
) -> Result<Texture> {
    let kind = options.kind.unwrap_or(texture.kind());
    options.kind(kind).check()?;
    if options.flip_y && texture.layout().shape() == Shape::Cube {
        return Err(Error::Invalid(
            "a cube cannot be flipped: every graphics API reads its faces top row first; \
             drop the flip"
                .into(),
        ));
    }
    let kept = options.kept_levels(&texture)?;
    let texture = if kind == texture.kind() { texture } else { texture.with_kind(kind) };
    if texture.needs_decoding() {
        let chain = build_chain(texture.decoded()?, options, make_levels)?;
        let deeper =
            options.file_depth.filter(|it| it.texel_bytes() > texture.depth().texel_bytes());
        return chain.encoded_like(&texture, deeper.unwrap_or(texture.depth()));
    }
    let mut chain = with_input_changes(texture.truncated(kept), options)?;
    let mut level_kernel = chain.metadata.level_kernel;
    if kept < options.level_count(chain.layout()) {
        let made_with = ChainKernel::ALL.iter().copied().find(|&it| options.kernel == it.into());
        level_kernel = made_with.filter(|_| kept <= 1 || level_kernel == made_with);
        let holes = holes::SetAside::by_filling(&mut chain)?;
        chain = match chain.premultiplied_if_emitting()? {
            None => with_new_levels(chain, kept, options, make_levels)?,
            Some(emitting) if options.premultiply => {
                with_new_levels(emitting, kept, options, make_levels)?
            }
            Some(emitting) => {
                let mut made =
                    with_new_levels(emitting, kept, options, make_levels)?.unpremultiplied()?;
                made.levels_mut()[..kept as usize]
                    .swap_with_slice(&mut chain.levels_mut()[..kept as usize]);
                made
            }
        };
        holes.map_or(Ok(()), |holes| holes.restore(&mut chain, kept as usize))?;
    }
    if options.premultiply && !chain.is_premultiplied() {
        chain = premultiplied(chain)?;
    }
    if options.flip_y && !chain.is_bottom_row_first() {
        chain = flipped(chain);
    }
    if let Some(cutoff) = options.alpha_coverage {
        chain.metadata.alpha_cutoff = Some(cutoff);
    }
    chain.metadata.level_kernel = level_kernel;
    Ok(chain)
}

impl Texture {
    /// Like [`Engine::mipmaps`](crate::Engine::mipmaps), on the CPU and with no need for a Vulkan
    /// driver. It takes every option, and differs from the device only by rounding.
    ///
    /// ```
    /// use texfilter::{MipOptions, pattern};
    ///
    /// let chain = pattern::builtin("bricks:64")?.mipmaps_on_cpu(&MipOptions::default())?;
    /// assert_eq!(chain.level_count(), 7);
    /// # Ok::<(), texfilter::Error>(())
    /// ```
    pub fn mipmaps_on_cpu(self, options: &MipOptions) -> Result<Self> {
        build_chain(self, options, cpu::make_levels)
    }
}

/// Swizzles the texture, and widens it to its file's depth.
fn with_input_changes(mut texture: Texture, options: &MipOptions) -> Result<Texture> {
    if options.swizzle != Swizzle::IDENTITY {
        for level in texture.levels_mut() {
            let swizzled = |index| options.swizzle.apply(level.get(index));
            *level = Texels::from_fn(level.depth(), level.count(), swizzled)?;
        }
        texture.overscan = None;
        // The vectors have other components now, so look at them again.
        let kind = texture.kind();
        texture = texture.with_kind(kind);
    }
    // As floats, the colours that an integer texture hides under alpha 0 would become light.
    let would_glow = || {
        options.file_emits_at_zero_alpha && !options.premultiply && !texture.levels()[0].is_opaque()
    };
    match options.file_depth {
        Some(depth) if !would_glow() => texture.widened(depth),
        _ => Ok(texture),
    }
}

/// Makes the levels from `first_new` on. If that is 0, level 0 is resized.
fn with_new_levels(
    mut chain: Texture,
    first_new: u32,
    options: &MipOptions,
    make_levels: impl FnOnce(&Texture, &MipOptions) -> Result<Vec<Texels>>,
) -> Result<Texture> {
    let coverage = options.alpha_coverage.map(|cutoff| Coverage::of(&chain, cutoff));
    // Where the result is premultiplied, colour at alpha 0 does not last.
    let is_straight =
        chain.kind() == Kind::Color && !chain.is_premultiplied() && !options.premultiply;
    let layout = options.resized(chain.layout())?;
    let hidden = match is_straight {
        true => transparent::HiddenColors::of(&chain, layout, first_new)?,
        false => None,
    };
    let has_background = has_clear_background(&chain);
    if first_new == 0 {
        chain = cpu::resized(&chain, layout, options)?;
    }
    if chain.level_count() < layout.full_level_count() {
        let mut whole = *options;
        whole.levels = None;
        let missing = chain.level_count()..layout.full_level_count();
        let made = match Weights::of(&chain, options) {
            Some(weights) => weights.make_levels(&chain, layout, missing, options)?,
            None => make_levels(&chain, &whole)?,
        };
        chain = chain.extended(made)?;
    }
    let emits = options.file_emits_at_zero_alpha && chain.depth().is_float();
    chain.metadata.emits_on_every_level = emits && first_new <= 1;
    if is_straight && !emits || has_background {
        transparent::dilate(&mut chain, first_new, options.wrap);
    }
    chain = chain.truncated(options.level_count(layout));
    hidden.map_or(Ok(()), |hidden| hidden.restore(&mut chain))?;
    coverage.inspect(|coverage| coverage.restore(&mut chain, first_new));
    Ok(chain)
}

fn premultiplied(mut chain: Texture) -> Result<Texture> {
    let unweighted = per_channel(&chain);
    for level in 0..chain.level_count() {
        let texels = &chain.levels()[level as usize];
        if texels.is_opaque() {
            continue;
        }
        let multiplied = |index| match texels.get(index) {
            opaque if opaque.w == 1.0 => opaque,
            _ => unweighted.encode(chain.working_value(level, index)),
        };
        let texels = Texels::from_fn(texels.depth(), texels.count(), multiplied)?;
        chain.levels_mut()[level as usize] = texels;
    }
    chain.overscan = None;
    Ok(chain.with_premultiplied_alpha(true))
}

fn flipped(mut chain: Texture) -> Texture {
    let layout = chain.layout();
    for (level, texels) in (0..).zip(chain.levels_mut()) {
        texels.flip(layout.level_size(level), [false, true, false]);
    }
    chain.overscan = None;
    chain.with_bottom_row_first(true)
}
