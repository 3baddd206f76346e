//! A filter with its settings.

use super::given::GivenSettings;
use super::registry::{Algorithm, Filter, Setting};
use super::{ChainKernel, Kernel, MagFilter, Wrap};
use crate::error::{Error, Result};
use crate::texture::Shape;

/// The highest anisotropy cap. With it every filter's loops stay under lavapipe's 65,535 turns.
pub(crate) const MAX_ANISO: f32 = 256.0;
/// Eight lanes may each draw theirs on different turns, under the same limit.
pub(crate) const MAX_SAMPLES: u32 = 4096;
/// The standard deviation of the pixel's Gaussian, in pixels.
const DEFAULT_SIGMA: f32 = 0.5;
/// Stands for "no clamp": higher than any level.
pub(crate) const NO_MAX_LOD: f32 = 1000.0;

/// A filter with its settings. Values are checked when the sampler is used.
///
/// ```
/// use texfilter::{Filter, Sampler, Wrap};
/// let sampler = Sampler::new(Filter::Ewa).wrap(Wrap::Mirror).max_aniso(32.0);
/// assert_eq!(sampler.get_filter().name(), "ewa");
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Sampler {
    filter: Filter,
    pub(crate) wrap: [Wrap; 3],
    pub(crate) border: [f32; 4],
    given: GivenSettings,
    highlight_level: Option<f32>,
    /// Runs the benchmark's empty pass in place of the filter.
    pub(crate) skips_fetch: bool,
}

/// A sampler's checked values, with defaults in place of whatever its filter does not read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub algorithm: Algorithm,
    pub wrap: [Wrap; 3],
    /// Linear, with straight alpha.
    pub border: [f32; 4],
    pub max_aniso: f32,
    pub lod_bias: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    /// `None` leaves it to the texture.
    pub mip_kernel: Option<ChainKernel>,
    /// `None` leaves magnification to the filter itself.
    pub mag_filter: Option<MagFilter>,
    pub sigma: f32,
    pub kernel: Kernel,
    pub samples: u32,
    pub seed: u32,
    pub region: Option<[f32; 4]>,
    /// [`Kernel::Bounded`] does not sharpen what lies above it.
    pub highlight_level: Option<f32>,
}

impl Settings {
    pub fn is_bounded(&self) -> bool {
        (self.algorithm, self.kernel) == (Algorithm::EwaSharp, Kernel::Bounded)
    }

    /// Whether `tf_defaults()` has this bias and these clamps, and for our EWA filters also
    /// this sigma and this cap. The shader can then take them as constants.
    pub fn has_shader_defaults(&self) -> bool {
        let is_ewa = self.algorithm.is_fitted_ewa();
        let ewa_defaults = (DEFAULT_SIGMA, Filter::Ewa.entry().max_aniso);
        (self.shader_lod_bias(), self.min_lod, self.max_lod) == (0.0, 0.0, NO_MAX_LOD)
            && (!is_ewa || (self.sigma, self.max_aniso) == ewa_defaults)
    }

    /// The magnification filter that is blended in from outside the filter. `ewa-crisp` has all
    /// but nearest in itself.
    pub fn outside_mag_filter(&self) -> Option<MagFilter> {
        let is_own = |mag| self.algorithm == Algorithm::EwaCrisp && mag != MagFilter::Nearest;
        self.mag_filter.filter(|&mag| !is_own(mag))
    }

    /// Supersampling halves the derivatives, which is a bias of one level.
    pub fn shader_lod_bias(&self) -> f32 {
        self.lod_bias - f32::from(self.algorithm == Algorithm::Supersample)
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident: $type:ty;)+) => {$(
        $(#[$doc])*
        pub fn $field(mut self, $field: $type) -> Self {
            self.given.$field = Some($field);
            self
        }
    )+};
}

impl Sampler {
    /// `filter` with its defaults, repeating on every axis.
    pub fn new(filter: Filter) -> Self {
        Self {
            filter,
            wrap: [Wrap::Repeat; 3],
            border: [0.0; 4],
            given: GivenSettings::default(),
            highlight_level: None,
            skips_fetch: false,
        }
    }

    /// The filter.
    pub fn get_filter(&self) -> &Filter {
        &self.filter
    }

    /// The same settings for another filter.
    pub fn for_filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// One wrap mode for every axis.
    pub fn wrap(self, wrap: Wrap) -> Self {
        self.wrap_axes([wrap; 3])
    }

    /// A wrap mode each for U, V and W.
    pub fn wrap_axes(self, wrap: [Wrap; 3]) -> Self {
        Self { wrap, ..self }
    }

    /// The colour of [`Wrap::Border`]: linear, with straight alpha. Transparent by default.
    pub fn border(self, border: [f32; 4]) -> Self {
        Self { border, ..self }
    }

    setters! {
        /// The longest footprint over its width, 1 to 256. Past it the footprint is widened.
        max_aniso: f32;
        /// Scales the footprint by two to this power.
        lod_bias: f32;
        /// Widens the footprint to at least the size of this level's texels.
        min_lod: f32;
        /// Reads no level coarser than this.
        max_lod: f32;
        /// The kernel of the levels that the engine makes, or that an adopted image has. Levels
        /// that came with a texture are kept, and the engine finds their kernel itself.
        mip_kernel: ChainKernel;
        /// The filter that takes over under magnification.
        mag_filter: MagFilter;
        /// A Gaussian filter's standard deviation in pixels; 0.5 by default.
        sigma: f32;
        /// The kernel of [`Filter::EwaSharp`].
        kernel: Kernel;
        /// The samples that [`Filter::Stochastic`] averages; 1 by default.
        samples: u32;
        /// The seed of [`Filter::Stochastic`].
        seed: u32;
        /// Keeps lookups inside `[u0, v0, u1, v1]`, so that an atlas's other charts cannot
        /// bleed in. Coordinates stay those of the whole texture.
        region: [f32; 4];
    }

    /// The settings that were given and that the filter does not read, by their flags' names.
    pub fn unused_settings(&self) -> Vec<&'static str> {
        let read = self.given.read_by(&self.filter).listed();
        let names = self.given.listed().into_iter().map(|(name, _)| name);
        names.filter(|name| read.iter().all(|(other, _)| other != name)).collect()
    }

    /// The same filtering, with nothing left to warn of. For settings that several filters share.
    pub(crate) fn without_unused_settings(self) -> Self {
        // A filter that cannot keep to a region is refused, so the region stays.
        let given = GivenSettings { region: self.given.region, ..self.given.read_by(&self.filter) };
        Self { given, ..self }
    }

    /// One sampler for each filter, with the settings that it reads. Warns of those that none does.
    pub(crate) fn shared_among(&self, filters: &[Filter]) -> Vec<Self> {
        let under = |filter: &Filter| self.clone().for_filter(filter.clone());
        for setting in filters.first().map(under).iter().flat_map(Self::unused_settings) {
            if filters.iter().all(|filter| under(filter).unused_settings().contains(&setting)) {
                log::warn!("{} does not apply to any of the filters; drop it", setter(setting));
            }
        }
        filters.iter().map(|filter| under(filter).without_unused_settings()).collect()
    }

    /// The settings that were given. Wrap modes and the border are not among them.
    pub(crate) fn given(&self) -> GivenSettings {
        self.given
    }

    pub(crate) fn with_given(self, given: GivenSettings) -> Self {
        Self { given, ..self }
    }

    /// With this sigma, unless one was given.
    pub(crate) fn or_sigma(self, sigma: f32) -> Self {
        let sigma = self.given.sigma.unwrap_or(sigma);
        self.sigma(sigma)
    }

    pub(crate) fn highlight_level(self, highlight_level: Option<f32>) -> Self {
        Self { highlight_level, ..self }
    }

    pub(crate) fn warn_of_unused_settings(&self) {
        for setting in self.unused_settings() {
            log::warn!("{} does not apply to the filter {}; drop it", setter(setting), self.filter);
        }
    }

    /// Checks the sampler for use on a texture of this shape.
    pub(crate) fn settings(&self, shape: Shape) -> Result<Settings> {
        self.filter.check_shape(shape)?;
        self.check_ranges()?;
        let filter = &self.filter;
        let read = self.given.read_by(filter);
        let settings = Settings {
            algorithm: if self.skips_fetch { Algorithm::NoFetch } else { filter.algorithm() },
            // An axis that the shape lacks is clamped, so that its one texel is all there is.
            wrap: std::array::from_fn(|axis| match (shape, axis) {
                (Shape::Cube, _) | (Shape::D1, 1..) | (Shape::D2 | Shape::Array, 2) => Wrap::Clamp,
                _ => self.wrap[axis],
            }),
            border: self.border,
            max_aniso: read.max_aniso.unwrap_or(filter.entry().max_aniso),
            lod_bias: read.lod_bias.unwrap_or(0.0),
            min_lod: read.min_lod.unwrap_or(0.0),
            max_lod: read.max_lod.unwrap_or(NO_MAX_LOD),
            mip_kernel: read.mip_kernel,
            mag_filter: read.mag_filter,
            sigma: read.sigma.unwrap_or(DEFAULT_SIGMA),
            kernel: read.kernel.unwrap_or_default(),
            samples: read.samples.unwrap_or(1),
            seed: read.seed.unwrap_or(0),
            region: self.given.region,
            highlight_level: self.highlight_level,
        };
        let flat = matches!(shape, Shape::D2 | Shape::Array);
        if settings.region.is_some() && !(flat && filter.reads(Setting::Region)) {
            return Err(Error::Unsupported(format!(
                "the filter {filter} cannot keep to a region of a {shape} texture; \
                 use ewa or trilinear on a 2d or array texture"
            )));
        }
        if let Some(magnifier @ (MagFilter::Bicubic | MagFilter::Pixel)) = settings.mag_filter
            && (filter.is_hardware() || !flat)
        {
            return Err(Error::Unsupported(format!(
                "the filter {filter} cannot magnify a {shape} texture with {magnifier}; \
                 choose nearest or bilinear"
            )));
        }
        Ok(settings)
    }

    fn check_ranges(&self) -> Result<()> {
        let given = &self.given;
        let ranges = [
            ("max-aniso", given.max_aniso, 1.0, MAX_ANISO),
            ("lod-bias", given.lod_bias, -16.0, 16.0),
            ("min-lod", given.min_lod, 0.0, NO_MAX_LOD),
            ("max-lod", given.max_lod, given.min_lod.unwrap_or(0.0), NO_MAX_LOD),
            ("sigma", given.sigma, 0.01, 64.0),
            ("samples", given.samples.map(|count| count as f32), 1.0, MAX_SAMPLES as f32),
        ];
        for (name, value, low, high) in ranges {
            if let Some(value) = value.filter(|value| !(low..=high).contains(value)) {
                return Err(Error::Invalid(format!(
                    "{name} {value} is outside its limits; choose {low} to {high}"
                )));
            }
        }
        if !self.border.iter().all(|channel| channel.is_finite()) {
            let border = self.border;
            return Err(Error::Invalid(format!("the border {border:?} needs four finite numbers")));
        }
        match given.region {
            Some(r) if !(0..2).all(|i| 0.0 <= r[i] && r[i] < r[i + 2] && r[i + 2] <= 1.0) => {
                Err(Error::Invalid(format!(
                    "the region {r:?} is empty or leaves the texture; give u0,v0,u1,v1 \
                     between 0 and 1, the smaller first"
                )))
            }
            _ => Ok(()),
        }
    }
}

/// How a message names one of [`Sampler::unused_settings`].
fn setter(setting: &str) -> String {
    format!("`Sampler::{}`", setting.replace('-', "_"))
}

impl From<Filter> for Sampler {
    fn from(filter: Filter) -> Self {
        Self::new(filter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_that_a_filter_does_not_read_are_named() {
        let sampler = Sampler::new(Filter::Trilinear).sigma(1.0).lod_bias(1.0).seed(3);
        assert_eq!(sampler.unused_settings(), ["sigma", "seed"]);
    }

    #[test]
    fn nonsense_is_refused_by_name() {
        let message = |sampler: Sampler, shape| sampler.settings(shape).unwrap_err().to_string();
        let ewa = Sampler::new(Filter::Ewa);
        assert!(message(ewa.clone().sigma(f32::NAN), Shape::D2).contains("sigma NaN"));
        assert!(message(ewa.clone().min_lod(3.0).max_lod(2.0), Shape::D2).contains("max-lod 2"));
        assert!(message(ewa.clone().region([0.5, 0.0, 0.2, 1.0]), Shape::D2).contains("region"));
        assert!(message(ewa, Shape::D3).contains("ewa does not work on 3d"));
    }
}
