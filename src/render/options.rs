//! What to draw, and how.

use crate::error::{Error, Result};
use crate::filter::{Filter, Sampler, Wrap};
use crate::names::{did_you_mean, named_enum};
use crate::texture::{Depth, Layout, Shape};

named_enum! {
    /// What a picture shows. All but the first are in false colour.
    #[derive(Default)]
    pub enum Show: "view" {
        /// The shaded scene.
        #[default]
        Color = "color",
        /// The mip level that the filter reads.
        Lod = "lod",
        /// The footprint's length over its width.
        Anisotropy = "anisotropy",
        /// The filter's fetches for each pixel.
        Fetches = "fetches",
        /// The difference from the ground truth.
        Error = "error",
    }
}

named_enum! {
    /// How a triangle's corners are blended across it.
    #[derive(Default)]
    pub enum Interpolation: "interpolation" {
        /// Linearly in space.
        #[default]
        Perspective = "perspective",
        /// Linearly across the screen, which bends a texture at each edge.
        Affine = "affine",
    }
}

named_enum! {
    /// What has a footprint of its own.
    #[derive(Default)]
    pub enum LodMode: "lod mode" {
        /// Each pixel, from its derivatives.
        #[default]
        Pixel = "pixel",
        /// Each triangle, from the texels and the pixels that it covers.
        Primitive = "primitive",
    }
}

/// How a pixel gets its colour from a texture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// A filter. Its wrap modes are the scene's, or those of [`Render::wrap`].
    Filter(Sampler),
    /// The ground truth: level 0, integrated by brute force under a Gaussian pixel.
    Truth {
        /// The standard deviation in pixels, usually 0.5.
        sigma: f32,
    },
    /// The ground truth under a square pixel.
    BoxTruth,
}

impl Method {
    /// The ground truth that the Gaussian filters aim at by default.
    pub const TRUTH: Self = Self::Truth { sigma: 0.5 };

    /// The name on the command line.
    pub fn name(&self) -> &str {
        match self {
            Self::Filter(sampler) => sampler.get_filter().name(),
            Self::Truth { .. } => "truth",
            Self::BoxTruth => "truth-box",
        }
    }

    /// The truth that this method aims at.
    pub(crate) fn truth(&self) -> Self {
        let Self::Filter(sampler) = self else { return self.clone() };
        sampler.settings(Shape::D2).map_or(Self::TRUTH, |it| Self::Truth { sigma: it.sigma })
    }

    pub(crate) fn sampler(&self) -> Option<&Sampler> {
        match self {
            Self::Filter(sampler) => Some(sampler),
            Self::Truth { .. } | Self::BoxTruth => None,
        }
    }
}

impl From<Sampler> for Method {
    fn from(sampler: Sampler) -> Self {
        Self::Filter(sampler)
    }
}

impl From<Filter> for Method {
    fn from(filter: Filter) -> Self {
        Self::Filter(filter.into())
    }
}

/// Parses `truth`, `truth-box`, or anything that [`Filter`] does.
impl std::str::FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let truths = [Self::TRUTH, Self::BoxTruth];
        if let Some(truth) = truths.iter().find(|it| it.name().eq_ignore_ascii_case(text.trim())) {
            return Ok(truth.clone());
        }
        text.parse::<Filter>().map(Self::from).map_err(|error| match error {
            Error::Invalid(_) => {
                let names: Vec<_> = Filter::ALL.iter().map(Filter::name).collect();
                let hint = did_you_mean(text, &[&names[..], &["truth", "truth-box"]].concat());
                Error::Invalid(format!(
                    "unknown filter '{text}'{hint}; choose from {}, a .glsl file, truth or truth-box",
                    names.join(", ")
                ))
            }
            other => other,
        })
    }
}

/// The size, moment and manner of a picture of a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct Render {
    pub(crate) size: [u32; 2],
    pub(crate) depth: Depth,
    pub(crate) time: f32,
    pub(crate) shift: [f32; 2],
    pub(crate) show: Show,
    pub(crate) interpolation: Interpolation,
    pub(crate) lod_mode: LodMode,
    pub(crate) wrap: Option<[Wrap; 3]>,
    pub(crate) border: [f32; 4],
    pub(crate) model_magnification: bool,
}

impl Default for Render {
    fn default() -> Self {
        Self {
            size: [960, 540],
            depth: Depth::U8,
            time: 0.0,
            shift: [0.0; 2],
            show: Show::Color,
            interpolation: Interpolation::Perspective,
            lod_mode: LodMode::Pixel,
            wrap: None,
            border: [0.0; 4],
            model_magnification: false,
        }
    }
}

impl Render {
    /// 960x540 in 8-bit colour, from the start of the camera's path.
    pub fn new() -> Self {
        Self::default()
    }

    /// The size in pixels.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: [width, height], ..self }
    }

    /// The picture's depth. Integers hold sRGB, and floats linear light.
    pub fn depth(self, depth: Depth) -> Self {
        Self { depth, ..self }
    }

    /// The place on the camera's path, which closes at 1.
    pub fn time(self, time: f32) -> Self {
        Self { time, ..self }
    }

    /// Moves the picture left and up by some pixels, or parts of one.
    pub fn shift(self, shift: [f32; 2]) -> Self {
        Self { shift, ..self }
    }

    /// Colour, or a false-colour view.
    pub fn show(self, show: Show) -> Self {
        Self { show, ..self }
    }

    /// Perspective-correct or affine.
    pub fn interpolation(self, interpolation: Interpolation) -> Self {
        Self { interpolation, ..self }
    }

    /// A footprint for each pixel, or one for each triangle.
    pub fn lod_mode(self, lod_mode: LodMode) -> Self {
        Self { lod_mode, ..self }
    }

    /// One [`Wrap`] mode for every axis, in place of those of the scene's textures.
    pub fn wrap(self, wrap: Wrap) -> Self {
        self.wrap_axes([wrap; 3])
    }

    /// A wrap mode each for U, V and W.
    pub fn wrap_axes(self, wrap: [Wrap; 3]) -> Self {
        Self { wrap: Some(wrap), ..self }
    }

    /// The colour of [`Wrap::Border`]: linear, with straight alpha. Transparent by default.
    pub fn border(self, border: [f32; 4]) -> Self {
        Self { border, ..self }
    }

    /// Magnifies with square texels where a model's own sampler asks for them, unless the method
    /// has a [`Sampler::mag_filter`]. Without it, the method alone decides.
    pub fn model_magnification(self, model_magnification: bool) -> Self {
        Self { model_magnification, ..self }
    }

    /// Checks the values, and gives the picture's layout.
    pub(crate) fn layout(&self) -> Result<Layout> {
        let Self { time, shift: [x, y], .. } = *self;
        if !time.is_finite() {
            return Err(Error::Invalid(format!("the time {time} is no number; choose 0 to 1")));
        }
        if !(x.is_finite() && y.is_finite()) {
            return Err(Error::Invalid(format!("the shift {x},{y} needs two finite numbers")));
        }
        Layout::d2(self.size[0], self.size[1])
    }
}
