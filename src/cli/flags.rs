//! The texture flags and the filter flags, which several commands share.

use std::path::Path;

use glam::Vec4;

use super::context::Context;
use super::kinds::{FoundKind, KindChoice};
use super::values::{self, named};
use crate::color::{ColorSpace, Kind};
use crate::error::{Error, Result};
use crate::filter::given::GivenSettings;
use crate::filter::{ChainKernel, Filter, Kernel, MagFilter, Sampler, Wrap};
use crate::io::LoadOptions;
use crate::pattern;
use crate::texture::Texture;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Texture")]
pub(super) struct TextureFlags {
    /// What the texels stand for; auto goes by the file's record, its name, --format and its texels
    #[arg(long, default_value = "auto", value_parser = named(KindChoice::ALL))]
    pub kind: KindChoice,
    /// How colour is encoded [default: what the file says; else sRGB for integers]
    #[arg(long, value_parser = named(ColorSpace::ALL))]
    pub color_space: Option<ColorSpace>,
    /// What lies outside, for each axis: repeat, mirror, clamp, mirror-clamp or border
    #[arg(long, value_name = "U[,V[,W]]", value_parser = values::wrap)]
    pub wrap: Option<[Wrap; 3]>,
    /// The border's colour, from 0 to 1 and encoded like the texels [default: transparent]
    #[arg(long, value_name = "R,G,B,A", allow_hyphen_values = true)]
    #[arg(value_parser = values::array::<f32, 4>)]
    pub border: Option<[f32; 4]>,
}

impl TextureFlags {
    /// Whether a flag says what the texels mean.
    pub fn describes_texels(&self) -> bool {
        !matches!(self.kind, KindChoice::Auto | KindChoice::Color) || self.color_space.is_some()
    }

    /// The options for each file of a batch, where `--color-space` is for those that are colour.
    pub fn batch_load_options(&self) -> LoadOptions {
        let is_not_color = matches!(self.kind, KindChoice::Data | KindChoice::Normal);
        if is_not_color && self.color_space == Some(ColorSpace::Srgb) {
            log::warn!("--color-space does not apply to --kind {}; drop one", self.kind);
        }
        let options = LoadOptions::default().auto_kind().color_space(self.color_space);
        self.kind.given().into_iter().fold(options, LoadOptions::kind)
    }

    /// The options for one texture. Whoever calls that sRGB says that it is colour.
    pub fn load_options(&self) -> LoadOptions {
        match (self.kind, self.color_space) {
            (KindChoice::Auto, Some(ColorSpace::Srgb)) => {
                self.batch_load_options().kind(Kind::Color)
            }
            _ => self.batch_load_options(),
        }
    }

    /// Loads a file, or generates `builtin:NAME`.
    pub fn open(&self, name: &Path, context: &Context) -> Result<Texture> {
        let texture = pattern::open_with(name, &self.load_options())?;
        context.note_kind(name, FoundKind::of(&texture));
        Ok(texture)
    }

    /// The wrap modes, and the border as the library takes it: linear, with straight alpha.
    pub fn edges(&self, texture: &Texture, default: [Wrap; 3]) -> Result<([Wrap; 3], [f32; 4])> {
        let wrap = self.wrap.unwrap_or(default);
        let Some(border) = self.border else { return Ok((wrap, [0.0; 4])) };
        if !wrap.contains(&Wrap::Border) {
            log::warn!("--border does not apply to the wrap mode {}; add --wrap border", wrap[0]);
        }
        if !texture.depth().is_float() && !border.iter().all(|value| (0.0..=1.0).contains(value)) {
            return Err(Error::Invalid(format!(
                "the border {border:?} does not fit the texture; give numbers from 0 to 1"
            )));
        }
        Ok((wrap, texture.light_of(Vec4::from(border)).into()))
    }
}

/// The filter flags but `--filter`, which each command declares with its own default.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Filter")]
pub(super) struct FilterFlags {
    /// The longest footprint over its width, 1 to 256; past it the footprint is widened
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub max_aniso: Option<f32>,
    /// Scale the footprint by two to this power
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    pub lod_bias: Option<f32>,
    /// Blur to at least this level
    #[arg(long, value_name = "LOD", allow_hyphen_values = true)]
    pub min_lod: Option<f32>,
    /// Read no level coarser than this
    #[arg(long, value_name = "LOD", allow_hyphen_values = true)]
    pub max_lod: Option<f32>,
    /// The kernel of the mip chain that is built, which ewa-crisp, ewa and ewa-fast allow for [default: box]
    #[arg(long, value_parser = named(ChainKernel::ALL))]
    pub mip_kernel: Option<ChainKernel>,
    /// The filter that takes over where a texel is larger than a pixel
    #[arg(long, value_parser = named(MagFilter::ALL))]
    pub mag_filter: Option<MagFilter>,
    /// The filter's width, as a Gaussian's standard deviation; more is softer and shimmers less [default: 0.5]
    #[arg(long, value_name = "PIXELS", allow_hyphen_values = true)]
    pub sigma: Option<f32>,
    /// The kernel of ewa-sharp [default: robidoux; bounded for a warp with no --filter]
    #[arg(long, value_parser = named(Kernel::ALL))]
    pub kernel: Option<Kernel>,
    /// The samples that stochastic averages [default: 1]
    #[arg(long, value_name = "N")]
    pub samples: Option<u32>,
    /// The seed of stochastic [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u32>,
    /// Keep lookups inside this chart of an atlas
    #[arg(long, value_name = "U0,V0,U1,V1", allow_hyphen_values = true)]
    #[arg(value_parser = values::array::<f32, 4>)]
    pub region: Option<[f32; 4]>,
}

impl FilterFlags {
    /// `filter` under these flags. Warns of each flag that it does not read.
    pub fn sampler(&self, filter: Filter) -> Sampler {
        let sampler = self.settings(filter);
        sampler.warn_of_unused_settings();
        sampler
    }

    /// The same with no warning, for flags that several filters share.
    pub fn settings(&self, filter: Filter) -> Sampler {
        Sampler::new(filter).with_given(self.given())
    }

    pub fn given(&self) -> GivenSettings {
        macro_rules! given {
            ($($flag:ident)+) => { GivenSettings { $($flag: self.$flag),+ } };
        }
        given!(max_aniso lod_bias min_lod max_lod mip_kernel mag_filter sigma kernel samples seed region)
    }
}
