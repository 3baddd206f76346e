//! Pairs each part of a scene with a filter.

use std::sync::LazyLock;

use glam::{Affine2, UVec2, Vec2, uvec2};

use super::stage::Variant;
use super::{Interpolation, LodMode, Method, Render, Stage};
use crate::error::{Error, Result};
use crate::filter::registry::Setting;
use crate::filter::{Filter, MagFilter, Sampler, Wrap};
use crate::gpu::Binding;
use crate::passes::scene::{Approximations, FilteredPart, PartProgram, StorageTarget, Viewport};
use crate::scene::Part;
use crate::scene::material::Map;
use crate::texture::Texture;

/// Fills the bindings that a shader does not read.
static BLANK: LazyLock<Texture> =
    LazyLock::new(|| Texture::from_rgba8(1, 1, vec![0; 4]).expect("one texel is a valid texture"));

impl Stage<'_> {
    /// Every part under `method`. `relief` takes the filtered normals and roughness, if any.
    pub(super) fn filtered_parts(
        &self,
        method: &Method,
        render: &Render,
        relief: Option<&[StorageTarget; 2]>,
    ) -> Result<Vec<FilteredPart<'_>>> {
        let truth_sigma = match *method {
            Method::Filter(_) => None,
            Method::Truth { sigma } if (0.01..=64.0).contains(&sigma) => Some(sigma),
            Method::Truth { sigma } => {
                return Err(Error::Invalid(format!(
                    "sigma {sigma} is outside its limits; choose 0.01 to 64"
                )));
            }
            Method::BoxTruth => Some(0.0),
        };
        let filtered = |part| {
            let program = |map| self.program(part, map, method, render);
            let material = &part.material;
            let ramp = material.ramp.as_ref().map(|ramp| self.linear(ramp)).transpose()?;
            let relief = match (&material.relief, relief.cloned()) {
                (Some([normals, roughness]), Some([first, second])) => {
                    Some([(program(normals)?, first), (program(roughness)?, second)])
                }
                _ => None,
            };
            Ok(FilteredPart { part, color: program(&material.color)?, relief, ramp, truth_sigma })
        };
        self.scene().parts.iter().map(filtered).collect()
    }

    fn linear(&self, texture: &Texture) -> Result<Binding> {
        let sampler = Sampler::new(Filter::HwBilinear).wrap(Wrap::Clamp);
        let texture = self.texture(texture, Variant::Unchanged)?;
        let [binding, _] = self.engine().program(&texture, &sampler)?.bindings;
        Ok(binding)
    }

    pub(super) fn viewport(&self, size: [u32; 2]) -> Result<Viewport> {
        let has_blending = self.scene().parts.iter().any(|part| part.material.is_blended);
        let blank = self.linear(&BLANK)?;
        Viewport::new(self.engine().device(), self.geometry(), blank, size, has_blending)
    }

    /// The filter of a part's alpha test. What a test cuts out counts as geometry, so the truth
    /// takes its outlines from the best filter.
    pub(super) fn alpha_test(
        &self,
        part: &Part,
        method: &Method,
        render: &Render,
    ) -> Result<Option<PartProgram>> {
        let method = method.sampler().map_or(Filter::Ewa.into(), |_| method.clone());
        let test =
            part.material.cutoff.map(|_| self.program(part, &part.material.color, &method, render));
        test.transpose()
    }

    pub(super) fn program(
        &self,
        part: &Part,
        map: &Map,
        method: &Method,
        render: &Render,
    ) -> Result<PartProgram> {
        let mut sampler = method.sampler().cloned().unwrap_or(Filter::Bilinear.into());
        if map.is_pixel_art && render.model_magnification && sampler.given().mag_filter.is_none() {
            sampler = sampler.mag_filter(MagFilter::Nearest);
        }
        sampler.settings(map.texture.layout().shape())?;
        let mut sampler = sampler
            .without_unused_settings()
            .wrap_axes(render.wrap.unwrap_or(map.wrap))
            .border(render.border);
        let mut variant = match map.coverage {
            Some(cutoff) => Variant::PreservingCoverage(cutoff.to_bits()),
            None => Variant::Unchanged,
        };
        let mut to_chart = Affine2::IDENTITY;
        match part.material.chart.filter(|chart| chart.guarded || method.sampler().is_none()) {
            Some(chart) if sampler.get_filter().reads(Setting::Region) => {
                sampler = sampler.region(chart.region)
            }
            // A filter that cannot keep to a region gets the chart as a texture of its own.
            Some(chart) => {
                let corners = corner_texels(chart.region, &map.texture);
                let [from, to] = corners.map(|corner| corner.as_vec2());
                let scale =
                    uvec2(map.texture.width(), map.texture.height()).as_vec2() / (to - from);
                to_chart = Affine2::from_scale_angle_translation(scale, 0.0, -from / (to - from));
                (variant, sampler) = (Variant::Cropped(corners), sampler.wrap(Wrap::Clamp));
            }
            None => {}
        }
        let texture = self.texture(&map.texture, variant)?;
        let approximations = Approximations {
            affine: render.interpolation == Interpolation::Affine,
            lod_per_primitive: render.lod_mode == LodMode::Primitive && method.sampler().is_some(),
        };
        let filter = self.engine().program(&texture, &sampler)?;
        Ok(PartProgram::new(part, filter, texture.layout, to_chart, approximations))
    }
}

/// A region's corners in whole texels, at least one apart.
fn corner_texels([u0, v0, u1, v1]: [f32; 4], texture: &Texture) -> [UVec2; 2] {
    let size = uvec2(texture.width(), texture.height());
    let corner = |u, v| (Vec2::new(u, v) * size.as_vec2()).round().as_uvec2();
    let from = corner(u0, v0).min(size - 1);
    [from, corner(u1, v1).max(from + 1)]
}
