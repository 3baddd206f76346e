//! From one image and one use of it to a KTX2 file.

use super::Bake;
use crate::color::Kind;
use crate::error::Result;
use crate::io::{self, Container, Format, LoadOptions, SaveOptions};
use crate::mip::{Component, MaterialFactors, MipKernel, MipOptions};
use crate::scene::model::AlphaMode;
use crate::scene::model::gltf::material::Sampling;
use crate::texture::{Layout, Texels, Texture};

/// The side of a compressed block. `KHR_texture_basisu` takes only whole blocks.
const BLOCK: u32 = 4;

/// Up to this side, pixel art may be stored with a block for each texel, which is exact.
const SMALL_PIXEL_ART: u32 = 256;

/// The error in any channel past which pixel art is stored so.
const PIXEL_ART_TOLERANCE: f32 = 8.5 / 255.0;

/// Under this side an image is a palette, whose colours a slight stretch would mix. It is
/// enlarged by this factor instead.
const PALETTE: u32 = 8;

/// What widens a roughness map.
pub(super) struct Roughness {
    pub normals: Texture,
    pub normal_scale: f32,
    pub factor: f32,
}

pub(super) struct Recipe<'a> {
    pub settings: &'a Bake,
    pub format: Format,
    pub alpha: AlphaMode,
    pub sampling: Sampling,
    pub roughness: Option<Roughness>,
}

impl Bake {
    fn allows(&self, side: u32) -> bool {
        self.max_size.is_none_or(|most| side <= most)
    }

    /// The nearest size of whole blocks that loses no detail, within the largest side.
    fn fitted(&self, size: [u32; 2]) -> [u32; 2] {
        let most = self.max_size.map_or(u32::MAX, |most| most / BLOCK * BLOCK);
        let scale = (f64::from(most) / f64::from(size[0].max(size[1]))).min(1.0);
        size.map(|side| ((f64::from(side) * scale).round().max(1.0) as u32).next_multiple_of(BLOCK))
    }

    /// Whether the wrap modes bear on the chain of such an image.
    pub(super) fn reads_past_edges(&self, size: [u32; 2]) -> bool {
        self.kernel.is_wide() || self.fitted(size) != size
    }
}

pub(super) fn sides(texture: &Texture) -> [u32; 2] {
    [texture.width(), texture.height()]
}

impl Recipe<'_> {
    /// The file, and the size of its level 0.
    pub fn bake(&self, source: &Texture) -> Result<(Vec<u8>, [u32; 2])> {
        let (own, longest) = (sides(source), source.width().max(source.height()));
        let (fitted, times) = (self.settings.fitted(own), |by| own.map(|it| it * by));
        if self.sampling.is_pixel_art && self.settings.allows(longest.next_multiple_of(BLOCK)) {
            let may_grow = longest <= SMALL_PIXEL_ART && self.settings.allows(longest * BLOCK);
            if !may_grow || fitted == own {
                let baked = self.encode(with_square_texels(source, fitted)?)?;
                if !may_grow || is_faithful(&baked.0, source)? {
                    return Ok(baked);
                }
            }
            return self.encode(with_square_texels(source, times(BLOCK))?);
        }
        if fitted == own {
            return self.encode(source.clone());
        }
        // A box would blur an image that is stretched by a texel or two.
        let (size, kernel) = match longest {
            2..PALETTE if self.settings.allows(longest * PALETTE) => {
                (times(PALETTE), MipKernel::Box)
            }
            _ => (fitted, MipKernel::Lanczos3),
        };
        let resize = self.options().kernel(kernel).size(size[0], size[1]).levels(1);
        self.encode(self.filtered(source.clone(), &resize)?)
    }

    fn options(&self) -> MipOptions {
        let options = MipOptions::default().wrap_axes(self.sampling.wrap);
        match self.alpha {
            AlphaMode::Mask(cutoff) => options.alpha_coverage(cutoff),
            _ => options,
        }
    }

    /// Colour is weighted by alpha only where alpha is the surface's. Elsewhere the colours under
    /// a low alpha show, and alpha may hold glossiness.
    fn filtered(&self, texture: Texture, options: &MipOptions) -> Result<Texture> {
        let has_other_alpha = self.alpha == AlphaMode::Opaque && texture.kind() == Kind::Color;
        if !has_other_alpha || texture.levels()[0].is_opaque() {
            return texture.mipmaps_on_cpu(options);
        }
        let alphas = texture.clone().mipmaps_on_cpu(&options.kind(Kind::Data))?;
        let mut chain = texture.mipmaps_on_cpu(&options.swizzle("rgb1".parse()?))?;
        for (level, alphas) in chain.levels_mut().iter_mut().zip(alphas.levels()) {
            let joined = |index| level.get(index).with_w(alphas.get(index).w);
            *level = Texels::from_fn(level.depth(), level.count(), joined)?;
        }
        Ok(chain)
    }

    fn encode(&self, level_0: Texture) -> Result<(Vec<u8>, [u32; 2])> {
        let mut chain = self.filtered(level_0, &self.options().kernel(self.settings.kernel))?;
        if let Some(Roughness { ref normals, normal_scale, factor }) = self.roughness {
            let factors = MaterialFactors { roughness: factor, normal_scale };
            chain = chain.with_scaled_roughness(1, normals, Component::G, factors)?;
        }
        let (mut file, options) = (Vec::new(), SaveOptions::default().format(self.format));
        io::save_to(&chain, &mut file, Container::Ktx2, &options.straight_alpha(true))?;
        Ok((file, sides(&chain)))
    }
}

fn with_square_texels(source: &Texture, [width, height]: [u32; 2]) -> Result<Texture> {
    let nearest = |at: u32, to: u32, from: u32| (2 * at + 1) * from / (2 * to);
    let texel = |[x, y, _]: [u32; 3]| {
        let at = [nearest(x, width, source.width()), nearest(y, height, source.height()), 0];
        source.texel(0, at).unwrap_or_default()
    };
    Ok(Texture::from_fn(Layout::d2(width, height)?, source.depth(), texel)?.tagged_like(source))
}

fn is_faithful(file: &[u8], source: &Texture) -> Result<bool> {
    let baked = io::load_bytes(file, "a baked image", &LoadOptions::default().kind(source.kind()))?;
    let (baked, source) = (&baked.levels()[0], &source.levels()[0]);
    Ok((0..source.count()).all(|at| baked.get(at).abs_diff_eq(source.get(at), PIXEL_ART_TOLERANCE)))
}
