//! A warp fixed for one source, with the route that makes its pixels.

use glam::UVec2;

use super::{NormalAxes, Warp, poles, separable, stretch};
use crate::color::{Encoding, Kind};
use crate::error::{Error, Result};
use crate::filter::registry::Algorithm;
use crate::filter::sampler::{MAX_ANISO, NO_MAX_LOD, Settings};
use crate::filter::{Filter, MagFilter, Sampler, Wrap};
use crate::mapping::{Projection, TexelMove};
use crate::passes::filter::Outline;
use crate::passes::{DeviceTexture, MipOrigin};
use crate::texture::sphere::SpherePart;
use crate::texture::{Depth, Layout, Shape, Texture};

/// The default filter reads level 0 alone until a pixel spans this many texels.
const LEVEL_0_REACH: f32 = 9.0;

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Host(&'a Texture),
    Device(&'a DeviceTexture),
}

impl Source<'_> {
    fn form(self) -> (Layout, Depth, Encoding) {
        match self {
            Self::Host(texture) => (texture.layout(), texture.depth(), texture.encoding()),
            Self::Device(texture) => (texture.layout, texture.depth, texture.encoding),
        }
    }

    /// A caller's own image fades out on all four channels, as premultiplied colour does.
    fn kind(self) -> Kind {
        match self {
            Self::Device(texture) if texture.mips == MipOrigin::Caller => Kind::Color,
            _ => self.form().2.kind,
        }
    }

    pub(super) fn sphere_part(self) -> Option<SpherePart> {
        match self {
            Self::Host(texture) => texture.metadata.sphere_part,
            Self::Device(texture) => texture.original.as_ref()?.metadata.sphere_part,
        }
    }

    fn is_bottom_row_first(self) -> bool {
        match self {
            Self::Host(texture) => texture.is_bottom_row_first(),
            Self::Device(texture) => {
                texture.original.as_ref().is_some_and(|it| it.is_bottom_row_first)
            }
        }
    }

    /// On the host this takes a scan.
    fn highlight_level(self) -> Option<f32> {
        match self {
            Self::Host(texture) => texture.highlight_level(),
            Self::Device(texture) => texture.highlight_level,
        }
    }
}

/// How the pixels are made. The first two need a source on the host.
#[derive(Clone, Copy)]
pub(super) enum Route {
    /// Whole texels move. No radial kernel is zero at every neighbouring texel, so filtering
    /// would blur them a little.
    Copy(TexelMove),
    /// The default filter on the CPU, which is quicker than an upload: see [`separable`].
    Separable,
    /// The filter's shader gives the values to store.
    Shader,
    /// The shader filters, and the host finishes each pixel: see [`super::finish`].
    ShaderThenHost,
}

/// The mip levels that the shader reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Levels {
    /// The source's own, or those that any upload has.
    OfSource,
    FirstOnly,
    /// New ones from level 0, which alias far less than box levels do.
    Tent,
}

pub(crate) struct Plan {
    pub(super) route: Route,
    pub(super) source_size: [u32; 2],
    pub(super) kind: Kind,
    /// What lies outside the source. The filter may read it under other modes.
    pub(super) wrap: [Wrap; 3],
    /// The edges at which the border begins sharply, and which the filter does not see.
    pub outline: Outline,
    pub sampler: Sampler,
    pub settings: Settings,
    pub(super) projection: Projection,
    pub(super) size: [u32; 2],
    /// How the result is stored.
    pub(super) depth: Depth,
    pub(super) encoding: Encoding,
    pub(super) normals: NormalAxes,
    pub(super) is_bottom_row_first: bool,
    /// The size that the source is averaged down to first: see [`stretch`].
    pub(super) reduced_source: Option<UVec2>,
    pub(super) levels: Levels,
}

impl Plan {
    /// Checks the warp against a source, before any work is done.
    pub fn new(warp: &Warp, source: Source<'_>) -> Result<Self> {
        Self::under(warp, source, warp.wrap_for(source.sphere_part()))
    }

    pub(super) fn under(warp: &Warp, source: Source<'_>, wrap: [Wrap; 3]) -> Result<Self> {
        let (layout, source_depth, encoding) = source.form();
        if layout.shape() != Shape::D2 {
            return Err(Error::Unsupported(format!(
                "a warp takes a 2d image, not the {} texture {layout}; \
                 `Texture::image` takes one out",
                layout.shape()
            )));
        }
        let source_size = UVec2::from_slice(&layout.size()).into();
        let sampler = warp.chosen_sampler().wrap_axes(wrap);
        let settings = sampler.settings(Shape::D2)?;
        let mapping = warp.mapping.on_sphere_part(source.sphere_part());
        let (projection, size) = mapping.project_to(source_size, warp.size, settings.wrap)?;
        let depth = warp.depth.unwrap_or(source_depth);
        let linearised = depth.is_float() && !source_depth.is_float();
        let is_bottom_row_first = source.is_bottom_row_first();
        let mut plan = Self {
            route: Route::Shader,
            source_size,
            kind: source.kind(),
            wrap,
            outline: Outline::default(),
            sampler,
            settings,
            projection,
            size,
            depth,
            encoding: Encoding { srgb: encoding.srgb && !linearised, ..encoding },
            normals: if is_bottom_row_first { warp.normals.upside_down() } else { warp.normals },
            is_bottom_row_first,
            reduced_source: None,
            levels: Levels::OfSource,
        };
        plan.settle_edges(warp.wrap.is_some());
        if warp.given.max_aniso.is_none() {
            plan.settle_footprints();
        }
        if settings.is_bounded() {
            plan.settle_default_filter(warp, source);
        }
        plan.settings = plan.sampler.settings(Shape::D2)?;
        plan.route = plan.choose_route(matches!(source, Source::Host(_)));
        Ok(plan)
    }

    /// Lets the filter see the picture mirrored past its edges, which keeps each texel's weight,
    /// and draws a border as an outline. That is for wrap modes that nobody chose, and for a
    /// transparent border around normals, which is no vector to average.
    fn settle_edges(&mut self, is_wrap_chosen: bool) {
        let is_clear = self.settings.border == [0.0; 4];
        let can_outline = !self.minifies_by_nearest()
            && self.settings.region.is_none()
            && (!is_wrap_chosen || self.kind == Kind::Normal && is_clear);
        let [u, v] = [0, 1].map(|axis| {
            let is_outlined = can_outline && self.wrap[axis] == Wrap::Border;
            if is_outlined {
                self.sampler.wrap[axis] = Wrap::Mirror;
            }
            is_outlined
        });
        self.outline = Outline {
            edges: self.projection.edges([u, v]),
            thins_only_alpha: self.kind != Kind::Color && is_clear,
        };
    }

    /// Keeps an EWA filter's anisotropy cap from blurring a mapping that stretches the picture.
    fn settle_footprints(&mut self) {
        use Filter::{Ewa, EwaClassic, EwaCrisp, EwaFast, EwaSharp, Stochastic};
        let (from, size) = (self.source_size.into(), self.size);
        let is_ewa = matches!(
            self.sampler.get_filter(),
            Ewa | EwaClassic | EwaCrisp | EwaFast | EwaSharp | Stochastic
        );
        if !is_ewa {
            return;
        }
        if stretch::anisotropy(&self.projection, from, size) > self.settings.max_aniso {
            self.sampler = self.sampler.clone().max_aniso(MAX_ANISO);
        }
        if self.reads_whole_source() {
            self.reduced_source = stretch::reduced_size(&self.projection, from, size);
        }
    }

    /// All that the kernel `bounded` has of its own: mirrored edges, highlights and finer levels.
    fn settle_default_filter(&mut self, warp: &Warp, source: Source<'_>) {
        for wrap in &mut self.sampler.wrap[..2] {
            if *wrap == Wrap::Clamp && warp.wrap.is_none() {
                *wrap = Wrap::Mirror;
            }
        }
        self.sampler = self.sampler.clone().highlight_level(source.highlight_level());
        let Settings { max_lod, mip_kernel, mag_filter, .. } = self.settings;
        let is_free = (max_lod, mip_kernel, mag_filter) == (NO_MAX_LOD, None, None)
            && warp.given.max_aniso.is_none();
        if is_free && self.reads_whole_source() {
            let read = self.reduced_source.unwrap_or(self.source_size.into());
            let longest = stretch::longest_radius(&self.projection, read, self.size);
            self.levels = if longest > LEVEL_0_REACH { Levels::Tent } else { Levels::FirstOnly };
        }
    }

    fn choose_route(&self, is_on_host: bool) -> Route {
        let may_copy = is_on_host
            && *self.sampler.get_filter() == Filter::EwaSharp
            && self.reads_whole_source()
            && !self.packs_normals();
        let moved = self.projection.as_texel_move(self.source_size, self.size);
        if let Some(moved) = moved.filter(|_| may_copy) {
            Route::Copy(moved)
        } else if is_on_host && self.levels != Levels::OfSource && separable::fits(self) {
            Route::Separable
        } else if self.kind == Kind::Normal || self.has_map_alpha() || self.corrects_poles() {
            Route::ShaderThenHost
        } else {
            Route::Shader
        }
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

    /// Integers cannot hold a signed normal as it is.
    pub(super) fn packs_normals(&self) -> bool {
        self.encoding.signed_normals && !self.depth.is_float()
    }

    fn has_map_alpha(&self) -> bool {
        matches!(&self.projection, Projection::UvMap(map) if map.has_partial_coverage())
    }

    /// Whether a pole is in view, and the filter near enough to the Gaussian that replaces it there.
    pub(super) fn corrects_poles(&self) -> bool {
        (self.settings.algorithm.is_fitted_ewa() || *self.sampler.get_filter() == Filter::EwaSharp)
            && (0.4..=0.75).contains(&self.settings.sigma)
            && self.reads_whole_source()
            && poles::are_in_view(&self.projection, self.size)
    }

    /// A picture that tiles, and a region of one, end at the display window.
    pub(super) fn reads_overscan(&self) -> bool {
        let ends = |wrap: &Wrap| matches!(wrap, Wrap::Border | Wrap::Clamp);
        self.wrap[..2].iter().all(ends) && self.settings.region.is_none()
    }
}
