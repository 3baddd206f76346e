//! Runs a filter on the device, and compares each result with what is expected.

use ash::vk::Format;
use glam::Vec4;
use rayon::prelude::*;

use super::compare::{Pair, ValuePairs, quantum};
use super::expected::{Expected, Precision, sampler_gain, with_extreme_corners};
use super::half_floats::ROUNDINGS;
use super::inputs::{self, Footprints, GRID};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::filter::{Lookup, Sampler};
use crate::gpu::Feature;
use crate::mapping::Mapping;
use crate::passes::DeviceTexture;
use crate::passes::filter::Output;
use crate::reference::{float_texture::FloatTexture, mips};
use crate::texture::{Depth, Texture};

pub(super) struct Lookups {
    pub texture: Texture,
    pub sampler: Sampler,
    pub places: Places,
}

/// Where the lookups come from.
pub(super) enum Places {
    Listed(Footprints),
    Mapped(Mapping),
}

impl Lookups {
    /// The device filters with `on_device`, which only a test of the check itself makes differ.
    pub fn compare(&self, engine: &Engine, on_device: &Sampler) -> Result<ValuePairs> {
        if self.texture.depth() == Depth::F32 && !engine.device().has(Feature::FloatFiltering) {
            let device = &engine.info().name;
            return Err(Error::Unsupported(format!("{device} cannot filter 32-bit floats")));
        }
        let uploaded = engine.device_texture(&self.texture)?;
        let program = engine.program(&uploaded, on_device)?;
        let results: Vec<_> = match &self.places {
            Places::Listed(footprints) => {
                let list = self.list(*footprints);
                let found = engine.filter_list(&program, &list, Output::WORKING)?;
                list.into_iter().map(Some).zip(found.into_iter().map(Vec4::from)).collect()
            }
            Places::Mapped(mapping) => {
                let size = [self.texture.width(), self.texture.height()];
                let (projection, _) = mapping.project(size, Some(GRID), self.sampler.wrap)?;
                let found = engine.filter_image(
                    &program,
                    &projection,
                    GRID,
                    Output::WORKING,
                    Depth::F32,
                )?;
                let pixel =
                    |i: u32| (projection.lookup([i % GRID[0], i / GRID[0]]), found.get(i as usize));
                (0..GRID[0] * GRID[1]).map(pixel).collect()
            }
        };
        let mut pairs = self.compare_results(&self.chain(), &results, precision_of(&uploaded))?;
        if uploaded.image.desc().format == Format::R16G16B16A16_SFLOAT {
            pairs.half_float_blends = sampler_gain(self.sampler.get_filter().algorithm());
        }
        Ok(pairs)
    }

    pub fn list(&self, footprints: Footprints) -> Vec<Lookup> {
        // Anisotropic samplers agree only while a footprint is small beside the texture's detail.
        let is_left_open = self.sampler.get_filter().uses_anisotropic_sampler();
        inputs::lookups(self.texture.layout(), if is_left_open { 6.0 } else { 48.0 }, footprints)
    }

    /// The texture with the mip chain that the device makes for it.
    pub fn chain(&self) -> FloatTexture {
        mips::complete(FloatTexture::new(&self.texture))
    }

    /// Each result comes with its lookup, or with `None` where the mapping draws nothing.
    pub fn compare_results(
        &self,
        chain: &FloatTexture,
        results: &[(Option<Lookup>, Vec4)],
        precision: Precision,
    ) -> Result<ValuePairs> {
        let expected = Expected::new(chain, &self.sampler, precision)?;
        let cubes = with_extreme_corners(chain, &self.sampler);
        let others = cubes.iter().map(|cube| Expected::new(cube, &self.sampler, precision));
        let others = others.collect::<Result<Vec<_>>>()?;
        let pair = |(id, &(lookup, found)): (usize, &(Option<Lookup>, Vec4))| match lookup {
            Some(lookup) => expected.pair(lookup, id as u32, found, &others),
            None => Pair::exact(found, Vec4::ZERO),
        };
        let pairs = results.par_iter().enumerate().map(pair).collect();
        Ok(ValuePairs {
            pairs,
            width: GRID[0],
            tolerance: expected.tolerance(),
            half_float_blends: 0.0,
        })
    }
}

/// What the device promises for a texture that it holds.
pub(super) fn precision_of(texture: &DeviceTexture) -> Precision {
    let limits = texture.image.device().limits();
    Precision {
        subtexel_bits: limits.sub_texel_precision_bits,
        mip_bits: limits.mipmap_precision_bits,
        storage: match texture.image.desc().format {
            Format::R8G8B8A8_SRGB => quantum(Depth::U8, true),
            Format::R8G8B8A8_UNORM => quantum(Depth::U8, false),
            Format::R16G16B16A16_UNORM => quantum(Depth::U16, false),
            Format::R16G16B16A16_SFLOAT => ROUNDINGS * quantum(Depth::F16, false),
            _ => quantum(Depth::F32, false),
        },
    }
}
