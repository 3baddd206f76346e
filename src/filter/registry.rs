//! Every filter, as data. Commands, pipelines, tests and docs all read this table.

use super::CustomFilter;
use crate::error::{Error, Result};
use crate::texture::Shape;

/// A setting of [`super::Sampler`] that only some filters read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    MaxAniso,
    /// The bias, both clamps, and the kernel of the mips.
    Lod,
    MagFilter,
    Sigma,
    Kernel,
    /// The sample count and the seed.
    Samples,
    Region,
}

/// How one of OpenGL's six modes picks levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MipMode {
    None,
    Nearest,
    Linear,
}

/// One of OpenGL's six minification modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GlMode {
    pub linear: bool,
    pub mip: MipMode,
}

/// The code that runs a filter, on the device and in the CPU reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Algorithm {
    Hardware(GlMode),
    HardwareAniso,
    Supersample,
    /// The benchmark's empty pass: all of a hardware filter but its fetch.
    NoFetch,
    Gl(GlMode),
    Bicubic,
    Bspline,
    Aniso,
    Ripmap,
    Feline,
    EwaClassic,
    Ewa,
    EwaFast,
    EwaCrisp,
    EwaSharp,
    Stochastic,
    /// The user's own function, over a trilinear or an anisotropic sampler.
    Custom {
        anisotropic: bool,
    },
}

impl Algorithm {
    /// Whether this is one of our own EWA filters, whose taps are bilinear fetches.
    pub fn is_fitted_ewa(self) -> bool {
        matches!(self, Self::Ewa | Self::EwaFast | Self::EwaCrisp)
    }

    pub fn uses_anisotropic_sampler(self) -> bool {
        matches!(self, Self::HardwareAniso | Self::Supersample | Self::Custom { anisotropic: true })
    }
}

pub(crate) struct Entry {
    pub name: &'static str,
    pub summary: &'static str,
    pub algorithm: Algorithm,
    pub shapes: &'static [Shape],
    pub settings: &'static [Setting],
    /// The default anisotropy cap; 1 for an isotropic filter.
    pub max_aniso: f32,
}

macro_rules! registry {
    ($($variant:ident $name:literal $summary:literal:
        $algorithm:expr, $shapes:expr, $max_aniso:literal, [$($setting:ident),*];)+) => {
        /// A way to turn a coordinate and its two derivatives into a colour.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Filter {
            $(#[doc = $summary] $variant,)+
            /// The user's own GLSL function. It needs the `shaderc` feature.
            Custom(CustomFilter),
        }

        impl Filter {
            /// Every built-in filter.
            pub const ALL: &'static [Filter] = &[$(Self::$variant),+];

            pub(crate) fn entry(&self) -> &'static Entry {
                match self {
                    $(Self::$variant => const { &Entry {
                        name: $name,
                        summary: $summary,
                        algorithm: $algorithm,
                        shapes: $shapes,
                        settings: &[$(Setting::$setting),*],
                        max_aniso: $max_aniso,
                    } },)+
                    Self::Custom(custom) if custom.wants_anisotropic_sampler() => &CUSTOM_ANISO,
                    Self::Custom(_) => &CUSTOM,
                }
            }
        }
    };
}

const ANY: &[Shape] = Shape::ALL;
const FLAT: &[Shape] = &[Shape::D2, Shape::Array];
const FLAT_OR_CUBE: &[Shape] = &[Shape::D2, Shape::Array, Shape::Cube];
const FLAT_OR_VOLUME: &[Shape] = &[Shape::D2, Shape::Array, Shape::D3];
const NO_ROW: &[Shape] = &[Shape::D2, Shape::Array, Shape::D3, Shape::Cube];

const fn gl(linear: bool, mip: MipMode) -> Algorithm {
    Algorithm::Gl(GlMode { linear, mip })
}

const fn hw(linear: bool, mip: MipMode) -> Algorithm {
    Algorithm::Hardware(GlMode { linear, mip })
}

const CUSTOM: Entry = Entry {
    name: "custom",
    summary: "The user's own GLSL function",
    algorithm: Algorithm::Custom { anisotropic: false },
    shapes: &[Shape::D2],
    settings: &[],
    max_aniso: 1.0,
};

const CUSTOM_ANISO: Entry = Entry {
    algorithm: Algorithm::Custom { anisotropic: true },
    settings: &[Setting::MaxAniso],
    max_aniso: 16.0,
    ..CUSTOM
};

registry! {
    Nearest "nearest" "The nearest texel of level 0":
        gl(false, MipMode::None), ANY, 1.0, [MagFilter, Region];
    Bilinear "bilinear" "Linear interpolation on level 0":
        gl(true, MipMode::None), ANY, 1.0, [MagFilter, Region];
    NearestMipNearest "nearest-mip-nearest" "The nearest texel of the nearest level":
        gl(false, MipMode::Nearest), ANY, 1.0, [Lod, MagFilter, Region];
    LinearMipNearest "linear-mip-nearest" "Linear interpolation on the nearest level":
        gl(true, MipMode::Nearest), ANY, 1.0, [Lod, MagFilter, Region];
    NearestMipLinear "nearest-mip-linear" "The nearest texels of two levels, blended":
        gl(false, MipMode::Linear), ANY, 1.0, [Lod, MagFilter, Region];
    Trilinear "trilinear" "Linear interpolation on two levels, blended":
        gl(true, MipMode::Linear), ANY, 1.0, [Lod, MagFilter, Region];
    HwNearest "hw-nearest" "`nearest` through a VkSampler":
        hw(false, MipMode::None), ANY, 1.0, [MagFilter];
    HwBilinear "hw-bilinear" "`bilinear` through a VkSampler":
        hw(true, MipMode::None), ANY, 1.0, [MagFilter];
    HwNearestMipNearest "hw-nearest-mip-nearest" "`nearest-mip-nearest` through a VkSampler":
        hw(false, MipMode::Nearest), ANY, 1.0, [Lod, MagFilter];
    HwLinearMipNearest "hw-linear-mip-nearest" "`linear-mip-nearest` through a VkSampler":
        hw(true, MipMode::Nearest), ANY, 1.0, [Lod, MagFilter];
    HwNearestMipLinear "hw-nearest-mip-linear" "`nearest-mip-linear` through a VkSampler":
        hw(false, MipMode::Linear), ANY, 1.0, [Lod, MagFilter];
    HwTrilinear "hw-trilinear" "`trilinear` through a VkSampler":
        hw(true, MipMode::Linear), ANY, 1.0, [Lod, MagFilter];
    HwAniso "hw-aniso" "The device's anisotropic sampler":
        Algorithm::HardwareAniso, NO_ROW, 16.0, [MaxAniso, Lod];
    Supersample "supersample" "Four taps of the anisotropic sampler on a rotated grid":
        Algorithm::Supersample, NO_ROW, 16.0, [MaxAniso, Lod];
    Bicubic "bicubic" "Catmull-Rom on two levels, blended":
        Algorithm::Bicubic, FLAT, 1.0, [Lod, Region];
    Bspline "bspline" "The cubic B-spline on two levels, blended":
        Algorithm::Bspline, FLAT, 1.0, [Lod, Region];
    Aniso "aniso" "Equal taps along the longer derivative, as in the Vulkan specification":
        Algorithm::Aniso, FLAT_OR_VOLUME, 16.0, [MaxAniso, Lod, MagFilter, Region];
    Ripmap "ripmap" "A range query on a pyramid halved in each axis separately":
        Algorithm::Ripmap, &[Shape::D2], 1.0, [Lod, MagFilter];
    Feline "feline" "Gaussian-weighted taps along the true major axis (McCormack et al. 1999)":
        Algorithm::Feline, FLAT, 16.0, [MaxAniso, Lod, MagFilter, Sigma, Region];
    EwaClassic "ewa-classic" "Heckbert's elliptical weighted average, as textbooks give it":
        Algorithm::EwaClassic, FLAT, 8.0, [MaxAniso, Lod, MagFilter, Sigma, Region];
    Ewa "ewa" "The closest to the ground truth, whose Gaussian pixel is soft":
        Algorithm::Ewa, FLAT_OR_CUBE, 64.0, [MaxAniso, Lod, MagFilter, Sigma, Region];
    EwaFast "ewa-fast" "Nearly the picture of ewa, for half the fetches":
        Algorithm::EwaFast, FLAT_OR_CUBE, 64.0, [MaxAniso, Lod, MagFilter, Sigma, Region];
    EwaSharp "ewa-sharp" "EWA with a sharp kernel, for photographs":
        Algorithm::EwaSharp, FLAT, 64.0, [MaxAniso, Lod, MagFilter, Kernel, Region];
    Stochastic "stochastic" "One texel a sample, drawn from the pixel's Gaussian":
        Algorithm::Stochastic, FLAT, 64.0, [MaxAniso, Lod, MagFilter, Sigma, Samples, Region];
    EwaCrisp "ewa-crisp" "Sharper than the 16x sampler, with far less shimmer":
        Algorithm::EwaCrisp, FLAT, 64.0, [MaxAniso, Lod, MagFilter, Sigma, Region];
}

impl Filter {
    /// The name on the command line: for a custom filter, its path.
    pub fn name(&self) -> &str {
        match self {
            Self::Custom(custom) => custom.name(),
            _ => self.entry().name,
        }
    }

    /// What the filter is, in one line.
    pub fn summary(&self) -> &'static str {
        self.entry().summary
    }

    /// Whether the filter works on textures of this shape.
    pub fn supports(&self, shape: Shape) -> bool {
        self.entry().shapes.contains(&shape)
    }

    /// Whether the device's sampler does the filtering.
    pub fn is_hardware(&self) -> bool {
        use Algorithm::*;
        matches!(self.algorithm(), Hardware(_) | HardwareAniso | Supersample)
    }

    /// Whether the filter reads through the device's anisotropic sampler.
    pub(crate) fn uses_anisotropic_sampler(&self) -> bool {
        self.algorithm().uses_anisotropic_sampler()
    }

    /// The filter with the least error among those that are `usable`.
    pub(crate) fn best(usable: impl Fn(&Self) -> bool) -> Self {
        [Self::Ewa, Self::Aniso].into_iter().find(usable).unwrap_or(Self::Trilinear)
    }

    pub(crate) fn algorithm(&self) -> Algorithm {
        self.entry().algorithm
    }

    pub(crate) fn reads(&self, setting: Setting) -> bool {
        self.entry().settings.contains(&setting)
    }

    pub(crate) fn check_shape(&self, shape: Shape) -> Result<()> {
        if self.supports(shape) {
            return Ok(());
        }
        let usable = Self::ALL.iter().filter(|filter| filter.supports(shape));
        Err(Error::Unsupported(format!(
            "the filter {self} does not work on {shape} textures; choose from {}",
            names(usable)
        )))
    }
}

fn names<'a>(filters: impl Iterator<Item = &'a Filter>) -> String {
    filters.map(Filter::name).collect::<Vec<_>>().join(", ")
}

impl std::fmt::Display for Filter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

/// Parses a built-in name, or reads a path that ends in `.glsl`.
impl std::str::FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.to_ascii_lowercase().ends_with(".glsl") {
            return CustomFilter::load(text).map(Self::Custom);
        }
        let found = Self::ALL.iter().find(|filter| filter.name().eq_ignore_ascii_case(text.trim()));
        found.cloned().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(Self::name).collect();
            let unknown = crate::names::unknown_name("filter", text, &names);
            Error::Invalid(format!("{unknown}, or a .glsl file"))
        })
    }
}
