//! The kinds of lookup whose rates are measured.

use std::f32::consts::SQRT_2;

use ash::vk::{self, FormatFeatureFlags};
use glam::Vec2;

use super::data::RateGroup;
use crate::bench::candidates::ShaderStage;
use crate::bench::formats::{self, BC1, RGBA8, RGBA16F, TexelFormat};
use crate::gpu::{Device, Feature, SamplerDesc};
use crate::passes::rates::Call;

/// At 16 bytes a texel this is 16 KiB, which the first cache of any GPU holds.
const CACHED_SIZE: [u32; 2] = [32, 32];
/// Four times the largest cache of any GPU.
const MAX_WORKING_SET_BYTES: u64 = 512 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SamplerFilter {
    Nearest,
    Bilinear,
    Trilinear,
    Aniso(u32),
}

use SamplerFilter::*;

impl SamplerFilter {
    pub fn name(self) -> &'static str {
        match self {
            Nearest => "nearest",
            Bilinear => "bilinear",
            Trilinear => "trilinear",
            Aniso(_) => "aniso",
        }
    }

    pub fn max_aniso(self) -> Option<u32> {
        if let Aniso(cap) = self { Some(cap) } else { None }
    }

    pub fn levels_read(self) -> u32 {
        if matches!(self, Nearest | Bilinear) { 1 } else { 2 }
    }

    pub fn sampler(self) -> SamplerDesc {
        match self {
            Nearest => SamplerDesc::NEAREST,
            Bilinear => {
                SamplerDesc { mip: vk::SamplerMipmapMode::NEAREST, ..SamplerDesc::TRILINEAR }
            }
            Trilinear => SamplerDesc::TRILINEAR,
            Aniso(cap) => SamplerDesc { max_aniso: cap as f32, ..SamplerDesc::TRILINEAR },
        }
    }

    /// In texels. Two levels are read halfway between them, where no sampler can leave one out.
    pub fn footprint(self) -> Vec2 {
        let width = if self.levels_read() == 1 { 1.0 } else { SQRT_2 };
        Vec2::new(self.max_aniso().unwrap_or(1) as f32, 1.0) * width
    }

    /// Enough for a pixel's set-up and its write to count for little.
    pub fn lookups_per_pixel(self) -> u32 {
        if self.max_aniso().is_some() { 16 } else { 64 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LookupKind {
    pub group: RateGroup,
    pub format: TexelFormat,
    pub size: [u32; 2],
    pub filter: SamplerFilter,
    pub call: Call,
    pub stage: ShaderStage,
    pub is_random: bool,
}

impl LookupKind {
    /// From a texture that stays in the first cache, by the quickest call that the stage has.
    pub fn cached(format: TexelFormat, filter: SamplerFilter, stage: ShaderStage) -> Self {
        let (group, call) = match filter {
            Aniso(_) => (RateGroup::Anisotropy, Call::Grad),
            _ => (RateGroup::Format, Call::Lod),
        };
        let call = if stage == ShaderStage::Fragment { Call::Texture } else { call };
        Self { group, format, size: CACHED_SIZE, filter, call, stage, is_random: false }
    }

    pub fn runs_on(&self, device: &Device) -> bool {
        let mut needs = FormatFeatureFlags::SAMPLED_IMAGE | FormatFeatureFlags::TRANSFER_DST;
        if self.filter != Nearest {
            needs |= FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR;
        }
        let is_within_cap = |cap: u32| {
            device.has(Feature::Anisotropy) && cap as f32 <= device.limits().max_sampler_anisotropy
        };
        device.format_has(self.format.vulkan, needs)
            && (!self.format.name.starts_with("bc") || device.has(Feature::BlockCompression))
            && self.filter.max_aniso().is_none_or(is_within_cap)
            && (self.stage == ShaderStage::Compute || device.can_draw())
    }
}

/// By format and by anisotropy in `stage`, then by call in both stages.
pub(super) fn cached_kinds(stage: ShaderStage) -> Vec<LookupKind> {
    let mut kinds = Vec::new();
    for format in formats::ALL {
        kinds
            .extend([Nearest, Bilinear, Trilinear].map(|it| LookupKind::cached(format, it, stage)));
    }
    for format in [RGBA8, RGBA16F, BC1] {
        kinds.extend([2, 4, 8, 16].map(|cap| LookupKind::cached(format, Aniso(cap), stage)));
    }
    for filter in [Bilinear, Trilinear, Aniso(4)] {
        for stage in [ShaderStage::Fragment, ShaderStage::Compute] {
            let has_meaning = |call: &&Call| match call {
                Call::Texture => stage == ShaderStage::Fragment,
                Call::Lod => filter.max_aniso().is_none(),
                Call::Grad => true,
            };
            let usual =
                LookupKind { group: RateGroup::Call, ..LookupKind::cached(RGBA8, filter, stage) };
            kinds.extend(
                Call::ALL.iter().filter(has_meaning).map(|&call| LookupKind { call, ..usual }),
            );
        }
    }
    kinds
}

/// Coherent and random lookups of a texture that doubles, up to an eighth of the device's memory.
/// They run in a compute shader, where each repeat of a pass can read on from the last.
pub(super) fn working_sets(device: &Device) -> Vec<[LookupKind; 2]> {
    let most_bytes = MAX_WORKING_SET_BYTES.min(device.info().memory_bytes / 8);
    let fits = |&[width, height]: &[u32; 2]| {
        4 * u64::from(width * height) <= most_bytes
            && width <= device.limits().max_image_dimension2_d
    };
    let sizes = (10_u32..).map(|bits| [1 << bits.div_ceil(2), 1 << (bits / 2)]).take_while(fits);
    let (group, usual) =
        (RateGroup::WorkingSet, LookupKind::cached(RGBA8, Bilinear, ShaderStage::Compute));
    sizes
        .map(|size| [false, true].map(|is_random| LookupKind { group, size, is_random, ..usual }))
        .collect()
}
