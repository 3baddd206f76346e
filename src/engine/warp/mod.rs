//! What a warp is asked to do.

pub(super) mod finish;
mod metadata;
mod normals;
pub(super) mod plan;
pub(super) mod poles;
mod resample;
mod separable;
mod stretch;

pub use normals::NormalAxes;

use super::{Engine, GpuTexture};
use crate::error::{Error, Result};
use crate::filter::{Filter, Kernel, Sampler, Wrap};
use crate::mapping::Mapping;
use crate::texture::sphere::SpherePart;
use crate::texture::{Depth, Shape, Texture};
use plan::{Levels, Plan, Source};

/// A mapping, an output size and a filter.
///
/// The default filter is [`Filter::EwaSharp`] with [`Kernel::Bounded`].
///
/// Until [`Self::wrap`] or [`Self::sampler`] says otherwise, the source ends at an anti-aliased
/// outline; but a plain resize has no edge, and a panorama repeats.
#[derive(Clone, Debug)]
pub struct Warp {
    mapping: Mapping,
    size: Option<[u32; 2]>,
    filter: Option<Filter>,
    sampler: Option<Sampler>,
    /// `None` leaves them to the mapping.
    wrap: Option<[Wrap; 3]>,
    border: [f32; 4],
    depth: Option<Depth>,
    normals: NormalAxes,
}

impl Warp {
    /// A warp whose output has the size that suits the mapping.
    pub fn new(mapping: Mapping) -> Self {
        Self {
            mapping,
            size: None,
            filter: None,
            sampler: None,
            wrap: None,
            border: [0.0; 4],
            depth: None,
            normals: NormalAxes::default(),
        }
    }

    /// The output's size.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// Another filter, under the same settings.
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter: Some(filter), ..self }
    }

    /// A filter with all its settings, the wrap modes and the border included.
    pub fn sampler(self, sampler: Sampler) -> Self {
        Self { wrap: Some(sampler.wrap), ..self.settings(sampler) }
    }

    /// One wrap mode for every axis.
    pub fn wrap(self, wrap: Wrap) -> Self {
        self.wrap_axes([wrap; 3])
    }

    /// A wrap mode each for U, V and W. An image has no W.
    pub fn wrap_axes(self, wrap: [Wrap; 3]) -> Self {
        Self { wrap: Some(wrap), ..self }
    }

    /// The colour outside the source's outline, and of [`Wrap::Border`]: linear, with straight
    /// alpha. Transparent by default.
    pub fn border(self, border: [f32; 4]) -> Self {
        Self { border, ..self }
    }

    /// The output's depth; by default the source's. Floats made from integers are linear.
    pub fn depth(self, depth: Depth) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// How the vectors of a [`Kind::Normal`](crate::Kind::Normal) source lie on its picture, so
    /// that they turn and flip with it. By default green points up.
    pub fn normals(self, normals: NormalAxes) -> Self {
        Self { normals, ..self }
    }

    /// Like [`Self::sampler`], but for the wrap modes.
    pub(crate) fn settings(self, sampler: Sampler) -> Self {
        let (filter, border) = (Some(sampler.get_filter().clone()), sampler.border);
        Self { filter, border, sampler: Some(sampler), ..self }
    }

    pub(super) fn with_mapping(&self, mapping: Mapping) -> Self {
        Self { mapping, ..self.clone() }
    }

    /// The wrap modes for a source that shows this part of the sphere, if it is a panorama.
    pub(crate) fn wrap_for(&self, part: Option<SpherePart>) -> [Wrap; 3] {
        let mapping = self.mapping.on_sphere_part(part.unwrap_or(SpherePart::WHOLE));
        self.wrap.unwrap_or_else(|| mapping.natural_wrap(self.size))
    }

    /// The same warp with a clamp made explicit, for a pass whose mapping may change.
    pub(super) fn keeping_clamp(self) -> Self {
        let wrap = self.wrap_for(None);
        Self { wrap: self.wrap.or(wrap.contains(&Wrap::Clamp).then_some(wrap)), ..self }
    }

    /// Checks the warp against a source, before any work is done.
    pub(super) fn plan(&self, source: Source) -> Result<Plan> {
        self.plan_under(source, self.wrap_for(source.sphere_part))
    }

    fn plan_under(&self, source: Source, wrap: [Wrap; 3]) -> Result<Plan> {
        let layout = source.layout;
        if layout.shape() != Shape::D2 {
            return Err(Error::Unsupported(format!(
                "a warp takes a 2d image, not the {} texture {layout}; \
                 `Texture::image` takes one out",
                layout.shape()
            )));
        }
        let sampler = self.chosen_sampler().wrap_axes(wrap).highlight_level(source.highlight_level);
        let settings = sampler.settings(Shape::D2)?;
        let mapping = self.mapping.on_sphere_part(source.sphere_part.unwrap_or(SpherePart::WHOLE));
        let (projection, size) = mapping.project(source.size(), self.size, settings.wrap)?;
        let mut plan = Plan {
            source,
            wrap,
            outlined: [false; 2],
            sampler,
            settings,
            projection,
            size,
            depth: self.depth,
            normals: self.normals,
            reduced_source: None,
            levels: Levels::OfSource,
        };
        plan.settle_edges(self.wrap.is_some());
        plan.settle_footprints().map(|()| plan)
    }

    fn chosen_sampler(&self) -> Sampler {
        let sampler = match (self.sampler.clone(), self.filter.clone()) {
            (Some(sampler), Some(filter)) => sampler.for_filter(filter),
            (_, Some(filter)) => Sampler::new(filter),
            (_, None) => Sampler::new(Filter::EwaSharp).kernel(Kernel::Bounded),
        };
        sampler.border(self.border)
    }

    fn warn_if_stretched(&self, source: Source) {
        if self.mapping.is_panorama() && source.layout.shape() == Shape::D2 {
            SpherePart::warn_unless_known(source.sphere_part, source.size());
        }
    }
}

impl Engine {
    /// Resamples a 2D image. Under the default filter, a warp that only moves whole texels
    /// returns them exactly. An EXR's pixels outside its display window can come into view, and
    /// a file's density and pixel aspect ratio follow the mapping.
    ///
    /// Colour is filtered in its true linear light, and keeps its profile or primaries.
    pub fn warp(&self, source: &Texture, warp: &Warp) -> Result<Texture> {
        if source.needs_decoding() {
            let depth = warp.depth.unwrap_or(source.depth());
            let in_light = Warp { depth: warp.depth.filter(|it| it.is_float()), ..warp.clone() };
            return source.filtered_as_light(depth, |light| self.warp(light, &in_light));
        }
        let mut warp = warp.clone();
        if source.is_bottom_row_first() {
            warp.normals = warp.normals.upside_down();
        }
        let mut facts = Source::on_host(source);
        if warp.chosen_sampler().settings(Shape::D2)?.is_bounded() {
            facts.highlight_level = source.highlight_level();
        }
        let plan = warp.plan(facts)?;
        warp.warn_if_stretched(facts);
        let overscan = match plan.reads_overscan() {
            true => metadata::with_overscan(source, &plan.projection)?,
            false => None,
        };
        let mut warped = match &overscan {
            Some((whole, mapping)) => {
                let same_view = Warp { mapping: mapping.clone(), size: Some(plan.size), ..warp };
                let facts = Source { layout: whole.layout(), ..facts };
                self.resample(whole, &same_view.plan_under(facts, plan.wrap)?)?
            }
            None => self.resample(source, &plan)?,
        };
        *warped.metadata = metadata::carry(source, &warped, &plan.projection, overscan.is_some());
        Ok(warped.with_bottom_row_first(source.is_bottom_row_first()))
    }

    /// Like [`Self::warp`], for a source that is warped many times. It always filters, on the
    /// device, and takes the first row for the top. It leaves a panorama's poles to the filter,
    /// which can make a small light there too bright.
    pub fn warp_uploaded(&self, source: &GpuTexture, warp: &Warp) -> Result<Texture> {
        let source = self.own(source)?;
        let plan = warp.plan(Source::on_device(source))?;
        warp.warn_if_stretched(plan.source);
        self.resample_uploaded(source, &plan)
    }
}
