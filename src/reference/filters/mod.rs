//! Every filter on the CPU, as plainly as it can be said. Tests hold the shaders to these.

pub(crate) mod bounded;
mod ellipses;
mod ewa;
mod isotropic;
mod lines;
mod reader;
mod ripmap;
mod stochastic;
mod supersample;

use glam::Vec4;

use super::float_texture::FloatTexture;
use super::footprint;
use crate::error::{Error, Result};
use crate::filter::registry::Algorithm;
use crate::filter::sampler::Settings;
use crate::filter::{Lookup, MagFilter, Sampler};
pub(crate) use reader::MipRounding;
#[cfg(any(test, feature = "viewer"))]
pub(crate) use reader::Tap;
use reader::{Reader, TapHook};
use ripmap::Pyramid;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Filtered {
    /// A working value.
    pub value: Vec4,
    #[cfg_attr(not(test), expect(dead_code))]
    pub fetches: u32,
    pub lod: f32,
}

/// One sampler on one texture. A hardware mode gives what the specification says; `hw-aniso`,
/// which it leaves open, gives its example scheme.
pub(crate) struct Reference<'a> {
    source: &'a FloatTexture,
    settings: Settings,
    pyramid: Option<Pyramid>,
}

impl<'a> Reference<'a> {
    /// `source` holds the levels that the device has.
    pub fn new(source: &'a FloatTexture, sampler: &Sampler) -> Result<Self> {
        let settings = sampler.settings(source.layout.shape())?;
        if matches!(settings.algorithm, Algorithm::NoFetch | Algorithm::Custom { .. }) {
            let filter = sampler.get_filter();
            return Err(Error::Unsupported(format!("{filter} has no CPU reference; choose ewa")));
        }
        let pyramid = (settings.algorithm == Algorithm::Ripmap).then(|| Pyramid::new(source));
        Ok(Self { source, settings, pyramid })
    }

    /// `id` is the pixel's index in the output, or the lookup's in its list.
    pub fn filter(&self, lookup: Lookup, id: u32) -> Filtered {
        self.filter_with(lookup, id, None, None)
    }

    /// Like [`Self::filter`], with each tap shown to a hook, and blends of levels rounded as a
    /// sampler would. The taps of `ripmap` are not shown.
    pub fn filter_with(
        &self,
        lookup: Lookup,
        id: u32,
        hook: Option<TapHook<'_>>,
        mip_rounding: Option<MipRounding>,
    ) -> Filtered {
        let reader = Reader { hook, mip_rounding, ..Reader::new(self.source, &self.settings) };
        let flat = footprint::flatten(lookup, self.source.layout.shape());
        let lod = reader.isotropic_lod(flat).max(self.settings.min_lod);
        let magnified = match (self.settings.algorithm, self.settings.outside_mag_filter()) {
            (Algorithm::Gl(_), Some(MagFilter::Bicubic | MagFilter::Pixel)) => {
                f32::from(lod <= 0.0)
            }
            (Algorithm::Gl(_) | Algorithm::Hardware(_), _) | (_, None) => 0.0,
            (_, Some(_)) => (1.0 - 2.0 * lod).max(0.0),
        };
        let mut value = Vec4::ZERO;
        if let Some(filter) = self.settings.mag_filter.filter(|_| magnified > 0.0) {
            value += magnified * isotropic::magnify(&reader, flat, filter);
        }
        if magnified < 1.0 {
            value += (1.0 - magnified) * self.minify(&reader, lookup, flat, id);
        }
        Filtered { value, fetches: reader.fetches.get(), lod: reader.lod.get() }
    }

    fn minify(&self, reader: &Reader<'_>, lookup: Lookup, flat: Lookup, id: u32) -> Vec4 {
        if let Some(pyramid) = &self.pyramid {
            return pyramid.filter(reader, flat);
        }
        match self.settings.algorithm {
            Algorithm::Gl(mode) | Algorithm::Hardware(mode) => isotropic::mode(reader, flat, mode),
            Algorithm::Bicubic => isotropic::cubic(reader, flat, 0.0, 0.5),
            Algorithm::Bspline => isotropic::cubic(reader, flat, 1.0, 0.0),
            Algorithm::Aniso | Algorithm::HardwareAniso => lines::aniso(reader, flat),
            Algorithm::Supersample => {
                let taps = supersample::taps(lookup, self.settings.lod_bias);
                let flat = taps.map(|tap| footprint::flatten(tap, self.source.layout.shape()));
                flat.iter().map(|&tap| lines::aniso(reader, tap) / 4.0).sum()
            }
            Algorithm::Feline => lines::feline(reader, flat),
            Algorithm::EwaClassic => ellipses::classic(reader, flat),
            Algorithm::EwaSharp if self.settings.is_bounded() => bounded::filter(reader, flat),
            Algorithm::EwaSharp => ellipses::sharp(reader, flat),
            Algorithm::Ewa | Algorithm::EwaFast | Algorithm::EwaCrisp => {
                ewa::filter(reader, lookup)
            }
            Algorithm::Stochastic => stochastic::filter(reader, flat, id),
            Algorithm::Ripmap | Algorithm::NoFetch | Algorithm::Custom { .. } => {
                unreachable!("`new` sees to these")
            }
        }
    }
}
