//! What a warp is asked to do. [`plan`] fixes that for a source and names a route, which
//! [`routes`] carries out.

mod copy;
pub(super) mod finish;
pub(super) mod gaps;
mod metadata;
mod normals;
pub(super) mod plan;
pub(super) mod poles;
mod routes;
mod separable;
mod shader;
mod stretch;

pub use normals::NormalAxes;

use super::{Engine, GpuTexture};
use crate::color::Encoding;
use crate::error::Result;
use crate::filter::given::GivenSettings;
use crate::filter::{Filter, Kernel, Sampler, Wrap};
use crate::mapping::Mapping;
use crate::texture::sphere::SpherePart;
use crate::texture::{Depth, OutputSize, Texture};
use plan::{Plan, Source};

/// A mapping, an output size and a filter.
///
/// The default filter is [`Filter::EwaSharp`] with [`Kernel::Bounded`].
///
/// Until [`Self::wrap`] or [`Self::sampler`] says otherwise, the source ends at an anti-aliased
/// outline; but a plain resize has no edge, and a panorama repeats.
#[derive(Clone, Debug)]
pub struct Warp {
    mapping: Mapping,
    size: Option<OutputSize>,
    filter: Option<Filter>,
    given: GivenSettings,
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
            given: GivenSettings::default(),
            wrap: None,
            border: [0.0; 4],
            depth: None,
            normals: NormalAxes::default(),
        }
    }

    /// The output's size.
    pub fn size(self, width: u32, height: u32) -> Self {
        self.output_size(OutputSize::Exact([width, height]))
    }

    /// Another filter, under the same settings.
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter: Some(filter), ..self }
    }

    /// A filter with all its settings, the wrap modes and the border included.
    pub fn sampler(self, sampler: Sampler) -> Self {
        let warp = self.filter(sampler.get_filter().clone()).settings(sampler.given());
        warp.wrap_axes(sampler.wrap).border(sampler.border)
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

    pub(crate) fn output_size(self, size: OutputSize) -> Self {
        Self { size: Some(size), ..self }
    }

    /// Settings for the filter, whether that is chosen or the default.
    pub(crate) fn settings(self, given: GivenSettings) -> Self {
        Self { given, ..self }
    }

    pub(super) fn with_mapping(&self, mapping: Mapping) -> Self {
        Self { mapping, ..self.clone() }
    }

    /// The wrap modes for a source that shows this part of the sphere, if it is a panorama.
    pub(crate) fn wrap_for(&self, part: Option<SpherePart>) -> [Wrap; 3] {
        let size = self.size.and_then(OutputSize::exact);
        self.wrap.unwrap_or_else(|| self.mapping.on_sphere_part(part).natural_wrap(size))
    }

    /// The same warp with a clamp made explicit, for a pass whose mapping may change.
    pub(super) fn keeping_clamp(self) -> Self {
        let wrap = self.wrap_for(None);
        Self { wrap: self.wrap.or(wrap.contains(&Wrap::Clamp).then_some(wrap)), ..self }
    }

    /// The filter with its settings. Only a Gaussian has a sigma, so giving one and neither a
    /// filter nor a kernel asks for `ewa`.
    pub(crate) fn chosen_sampler(&self) -> Sampler {
        let under = |filter| Sampler::new(filter).with_given(self.given).border(self.border);
        match (self.filter.clone(), self.given.kernel, self.given.sigma) {
            (Some(filter), ..) => under(filter),
            (None, None, Some(_)) => under(Filter::Ewa),
            (None, kernel, _) => under(Filter::EwaSharp).kernel(kernel.unwrap_or(Kernel::Bounded)),
        }
    }

    fn checked_plan(&self, source: Source<'_>) -> Result<Plan> {
        let plan = Plan::new(self, source)?;
        if self.mapping.is_panorama() {
            SpherePart::warn_unless_known(source.sphere_part(), plan.source_size);
        }
        Ok(plan)
    }
}

impl Engine {
    /// Resamples a 2D image to one level. Under the default filter, a warp that only moves whole
    /// texels returns them exactly. An EXR's pixels outside its display window can come into view,
    /// and a file's density and pixel aspect ratio follow the mapping.
    ///
    /// Colour is filtered in its true linear light, and keeps its profile or primaries.
    pub fn warp(&self, source: &Texture, warp: &Warp) -> Result<Texture> {
        if source.needs_decoding() {
            let depth = warp.depth.unwrap_or(source.depth());
            let in_light = Warp { depth: warp.depth.filter(|it| it.is_float()), ..warp.clone() };
            return source.filtered_as_light(depth, |light| self.warp(light, &in_light));
        }
        let plan = warp.checked_plan(Source::Host(source))?;
        let overscan = match plan.reads_overscan() {
            true => metadata::with_overscan(source, &plan.projection)?,
            false => None,
        };
        let mut warped = match &overscan {
            Some((whole, mapping)) => {
                let same_view = warp.with_mapping(mapping.clone()).size(plan.size[0], plan.size[1]);
                let plan = Plan::under(&same_view, Source::Host(whole), plan.wrap)?;
                self.resample_around_gaps(whole, &same_view, &plan)?
            }
            None => self.resample_around_gaps(source, warp, &plan)?,
        };
        let (tags, encoding) = (&source.metadata, source.encoding());
        *warped.metadata =
            metadata::carry(tags, encoding, &warped, &plan.projection, overscan.is_some());
        Ok(warped)
    }

    /// Like [`Self::warp`], for a source that is warped many times. It filters on the device,
    /// even where only whole texels move.
    pub fn warp_uploaded(&self, source: &GpuTexture, warp: &Warp) -> Result<Texture> {
        let source = self.own(source)?;
        if let Some(texture) = source.original.as_ref().and_then(|it| it.with_gaps.as_ref()) {
            return self.warp(texture, warp);
        }
        let plan = warp.checked_plan(Source::Device(source))?;
        let mut warped = self.resample_uploaded(source, &plan)?;
        if let Some(original) = &source.original {
            let encoding = Encoding { unbounded: false, ..source.encoding };
            *warped.metadata =
                metadata::carry(&original.metadata, encoding, &warped, &plan.projection, false);
        }
        Ok(warped)
    }
}
