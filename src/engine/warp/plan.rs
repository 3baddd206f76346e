//! A warp fixed for one source.

use glam::UVec2;

use super::{NormalAxes, stretch};
use crate::color::Kind;
use crate::error::Result;
use crate::filter::registry::Algorithm;
use crate::filter::sampler::{MAX_ANISO, NO_MAX_LOD, Settings};
use crate::filter::{Filter, MagFilter, Sampler, Wrap};
use crate::mapping::{Projection, TexelMove};
use crate::passes::{DeviceTexture, MipOrigin};
use crate::texture::sphere::SpherePart;
use crate::texture::{Depth, Layout, Shape, Texture};

/// The default filter reads level 0 alone until a pixel spans this many texels.
const LEVEL_0_REACH: f32 = 9.0;

/// What a plan needs to know of a source, whether that is on the host or on the device.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub layout: Layout,
    pub kind: Kind,
    pub highlight_level: Option<f32>,
    pub sphere_part: Option<SpherePart>,
}

impl Source {
    /// Leaves out the highlight level, which takes a scan.
    pub fn on_host(texture: &Texture) -> Self {
        let (layout, sphere_part) = (texture.layout(), texture.metadata.sphere_part);
        Self { layout, kind: texture.kind(), highlight_level: None, sphere_part }
    }

    /// A caller's own image fades out on all four channels, as premultiplied colour does.
    pub fn on_device(texture: &DeviceTexture) -> Self {
        let DeviceTexture { layout, highlight_level, sphere_part, .. } = *texture;
        let kind =
            if texture.mips == MipOrigin::Caller { Kind::Color } else { texture.encoding.kind };
        Self { layout, kind, highlight_level, sphere_part }
    }

    pub fn size(self) -> [u32; 2] {
        UVec2::from_slice(&self.layout.size()).into()
    }
}

/// The mip levels that the filter reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Levels {
    /// The source's own, or those that any upload has.
    OfSource,
    FirstOnly,
    /// New ones from level 0, which alias far less than box levels do.
    Tent,
}

pub(crate) struct Plan {
    pub source: Source,
    /// What lies outside the source. The filter may read it under other modes.
    pub wrap: [Wrap; 3],
    /// For U and V, whether the border begins at a sharp outline, which the filter does not see.
    pub outlined: [bool; 2],
    pub sampler: Sampler,
    pub settings: Settings,
    pub projection: Projection,
    pub size: [u32; 2],
    pub depth: Option<Depth>,
    pub normals: NormalAxes,
    /// The size that the source is averaged down to first: see [`stretch`].
    pub reduced_source: Option<UVec2>,
    pub levels: Levels,
}

impl Plan {
    /// Lets the filter see the picture mirrored past its edges, which keeps each texel's weight,
    /// and draws a border as an outline. That is for wrap modes that nobody chose, and for a
    /// transparent border around normals, which is no vector to average.
    pub fn settle_edges(&mut self, is_wrap_chosen: bool) {
        let is_void = self.source.kind == Kind::Normal && self.settings.border == [0.0; 4];
        let is_panorama = matches!(self.projection, Projection::Panorama(..));
        let keeps_sampler_border = match self.settings.algorithm {
            // These draw a colour picture just as they would in the user's own shader.
            Algorithm::Ewa
            | Algorithm::EwaFast
            | Algorithm::EwaCrisp
            | Algorithm::Custom { .. } => self.source.kind == Kind::Color && !is_panorama,
            _ => self.minifies_by_nearest(),
        };
        let can_outline = !keeps_sampler_border && self.settings.region.is_none();
        for axis in 0..2 {
            self.outlined[axis] =
                self.wrap[axis] == Wrap::Border && can_outline && (!is_wrap_chosen || is_void);
            let is_free = self.wrap[axis] == Wrap::Clamp && !is_wrap_chosen;
            if self.outlined[axis] || is_free && self.settings.is_bounded() {
                self.sampler.wrap[axis] = Wrap::Mirror;
            }
        }
    }

    /// Fits the anisotropy cap and the levels to the footprints that the mapping gives.
    pub fn settle_footprints(&mut self) -> Result<()> {
        use Filter::{Ewa, EwaClassic, EwaCrisp, EwaFast, EwaSharp, Stochastic};
        let (from, size) = (self.source.size().into(), self.size);
        let is_ewa = matches!(
            self.sampler.get_filter(),
            Ewa | EwaClassic | EwaCrisp | EwaFast | EwaSharp | Stochastic
        );
        let mut sampler = self.sampler.clone();
        if is_ewa && sampler.given().max_aniso.is_none() {
            if stretch::anisotropy(&self.projection, from, size) > self.settings.max_aniso {
                sampler = sampler.max_aniso(MAX_ANISO);
            }
            if self.reads_whole_source() {
                self.reduced_source = stretch::reduced_size(&self.projection, from, size);
            }
            let Settings { max_lod, mip_kernel, mag_filter, .. } = self.settings;
            if self.settings.is_bounded()
                && self.reads_whole_source()
                && (max_lod, mip_kernel, mag_filter) == (NO_MAX_LOD, None, None)
            {
                let read = self.reduced_source.unwrap_or(from);
                let longest = stretch::longest_radius(&self.projection, read, size);
                self.levels =
                    if longest > LEVEL_0_REACH { Levels::Tent } else { Levels::FirstOnly };
            }
        }
        self.settings = sampler.settings(Shape::D2)?;
        self.sampler = sampler;
        Ok(())
    }

    /// Whether no setting picks a part of the source, or other levels than the mapping does.
    fn reads_whole_source(&self) -> bool {
        let Settings { lod_bias, min_lod, region, .. } = self.settings;
        lod_bias == 0.0 && min_lod == 0.0 && region.is_none()
    }

    fn minifies_by_nearest(&self) -> bool {
        use Algorithm::{Gl, Hardware};
        matches!(self.settings.algorithm, Gl(mode) | Hardware(mode) if !mode.linear)
    }

    /// The projection for the shader. Under a nearest filter, its ties all fall one way.
    pub fn drawn_projection(&self) -> Projection {
        match self.minifies_by_nearest() || self.settings.mag_filter == Some(MagFilter::Nearest) {
            true => self.projection.breaking_ties(self.size),
            false => self.projection.clone(),
        }
    }

    pub fn shader_can_outline(&self) -> bool {
        let is_flat = matches!(self.projection, Projection::Homography(_));
        is_flat && self.source.kind == Kind::Color && self.outlined == [true; 2]
    }

    /// No radial kernel is zero at every neighbouring texel, so `ewa-sharp` would blur a flip or
    /// a whole-texel shift a little. Those are copied.
    pub fn as_copy(&self) -> Option<TexelMove> {
        let moved = self.projection.as_texel_move(self.source.size(), self.size);
        moved
            .filter(|_| self.reads_whole_source() && *self.sampler.get_filter() == Filter::EwaSharp)
    }

    /// Whether the filter is near enough to the Gaussian that replaces it around a pole.
    pub fn corrects_poles(&self) -> bool {
        (self.settings.algorithm.is_fitted_ewa() || *self.sampler.get_filter() == Filter::EwaSharp)
            && (0.4..=0.75).contains(&self.settings.sigma)
            && self.reads_whole_source()
    }

    /// A picture that tiles, and a region of one, end at the display window.
    pub fn reads_overscan(&self) -> bool {
        let ends = |wrap: &Wrap| matches!(wrap, Wrap::Border | Wrap::Clamp);
        self.wrap[..2].iter().all(ends) && self.settings.region.is_none()
    }
}
