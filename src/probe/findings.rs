//! What the experiments found, as plain data.
//!
//! Every later release must read these fields: add fields with defaults, and change none.

use serde::{Deserialize, Serialize};

use crate::texture::Texture;

/// The most bits of a weight that the experiments can tell apart.
pub(crate) const MAX_BITS: u32 = 16;
/// The anisotropy of the footprint that the sampler is offered.
pub(crate) const THINNEST: f32 = 64.0;

/// What a device's sampler really does, beside what it advertises.
/// [`Audit`](crate::report::Audit) shows it.
///
/// Its serde form is part of report schema 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Findings {
    /// For 8-bit texels.
    pub(crate) subtexel_bits: u32,
    /// For half floats, which some samplers blend more finely.
    pub(crate) subtexel_bits_float: u32,
    pub(crate) mip_fraction_bits: u32,
    /// At any angle and size, in levels.
    pub(crate) max_lod_error: f64,
    /// The level read, less the exact one, as a mean over round footprints at each angle.
    pub(crate) lod_error_by_angle: Vec<AtAngle>,
    /// `None` in older reports.
    pub(crate) blended_share: Option<f64>,
    pub(crate) anisotropic_blended_share: Option<f64>,
    /// The least value in `anisotropy_by_angle`. This and the next three are empty on a device
    /// without an anisotropic sampler.
    pub(crate) effective_anisotropy: Option<f64>,
    /// A long footprint's length over the width of the texels that were read for it.
    pub(crate) anisotropy_by_angle: Vec<AtAngle>,
    pub(crate) honors_max_anisotropy: Option<bool>,
    pub(crate) honors_explicit_gradients: Option<bool>,
    pub(crate) decodes_srgb_before_filtering: bool,
    pub(crate) seamless_cube_edges: bool,
    pub(crate) advertised: Advertised,
    /// The level read all round a tunnel, in false colour. An ideal sampler draws circles.
    #[serde(skip)]
    pub(crate) flower: Option<Texture>,
}

impl Findings {
    /// The bits of the weight between two 8-bit texels. 16 means 16 or more.
    pub fn subtexel_bits(&self) -> u32 {
        self.subtexel_bits
    }

    /// The same between two half floats.
    pub fn subtexel_bits_float(&self) -> u32 {
        self.subtexel_bits_float
    }

    /// The bits of the weight between two mip levels.
    pub fn mip_fraction_bits(&self) -> u32 {
        self.mip_fraction_bits
    }

    /// The largest distance of the level read from the exact one, in levels.
    pub fn max_lod_error(&self) -> f64 {
        self.max_lod_error
    }

    /// Each angle in degrees, with the mean of the level read less the exact one.
    pub fn lod_error_by_angle(&self) -> impl Iterator<Item = (f64, f64)> {
        self.lod_error_by_angle.iter().map(|at| (at.degrees, at.value))
    }

    /// The share of the way from one level to the next over which the sampler blends the two: 1 for
    /// true trilinear filtering, and less for "brilinear".
    pub fn blended_share(&self) -> Option<f64> {
        self.blended_share
    }

    /// The same with anisotropy on.
    pub fn anisotropic_blended_share(&self) -> Option<f64> {
        self.anisotropic_blended_share
    }

    /// The anisotropy that the sampler reaches at its worst angle. This and the next three are
    /// empty on a device without an anisotropic sampler.
    pub fn effective_anisotropy(&self) -> Option<f64> {
        self.effective_anisotropy
    }

    /// Each angle in degrees, with the anisotropy reached there.
    pub fn anisotropy_by_angle(&self) -> impl Iterator<Item = (f64, f64)> {
        self.anisotropy_by_angle.iter().map(|at| (at.degrees, at.value))
    }

    /// Whether the sampler keeps to a low `maxAnisotropy`.
    pub fn honors_max_anisotropy(&self) -> Option<bool> {
        self.honors_max_anisotropy
    }

    /// Whether the anisotropic sampler uses the gradients that `textureGrad` passes.
    pub fn honors_explicit_gradients(&self) -> Option<bool> {
        self.honors_explicit_gradients
    }

    /// Whether sRGB texels are blended in linear light.
    pub fn decodes_srgb_before_filtering(&self) -> bool {
        self.decodes_srgb_before_filtering
    }

    /// Whether a lookup at a cube's edge blends both faces.
    pub fn seamless_cube_edges(&self) -> bool {
        self.seamless_cube_edges
    }

    /// The level read all round a tunnel, in false colour. A loaded report does not have it.
    pub fn lod_picture(&self) -> Option<&Texture> {
        self.flower.as_ref()
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct AtAngle {
    pub degrees: f64,
    pub value: f64,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Advertised {
    pub subtexel_bits: u32,
    pub mip_fraction_bits: u32,
    pub max_anisotropy: Option<f64>,
}
