//! The host's side of `shaders/lookup.glsl`: one sampler's settings on one texture.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use ash::vk;

use crate::error::{Error, Result};
use crate::filter::registry::{Algorithm, GlMode, MipMode};
use crate::filter::sampler::Settings;
use crate::filter::{ChainKernel, CustomFilter, Filter, MagFilter, Sampler, Wrap};
use crate::gpu::{Binding, Quirk, SamplerDesc, Slot, Usage, VkSampler};
use crate::mapping::Edges;
use crate::passes::{DeviceTexture, MipOrigin};
use crate::texture::Shape;

/// `tf_settings` of the shader.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct PushSettings {
    border: [f32; 4],
    pub region: [f32; 4],
    sigma: f32,
    pub max_aniso: f32,
    lod_bias: f32,
    min_lod: f32,
    max_lod: f32,
    samples: u32,
    pub seed: u32,
    highlight_level: f32,
}

/// The edges of the source at which the filter pass lays it over the border colour.
#[derive(Clone, Copy, Default)]
pub(crate) struct Outline {
    pub edges: Edges,
    /// A transparent border is no data and no normal, so beside one only their alpha falls.
    pub thins_only_alpha: bool,
}

impl Outline {
    pub fn is_empty(self) -> bool {
        self.edges == Edges::default()
    }

    /// As `shaders/outline.glsl` takes it.
    pub fn bits(self) -> u32 {
        let flags = self.edges.as_flattened().iter().chain([&self.thins_only_alpha]);
        let bits = (0..).zip(flags).map(|(bit, &is_set)| u32::from(is_set) << bit).sum();
        if self.is_empty() { 0 } else { bits }
    }
}

/// All that a shader which includes `lookup.glsl` needs from the host.
#[derive(Clone)]
pub(crate) struct Program {
    pub settings: Settings,
    pub shape: Shape,
    /// Specialisation constants 0 to 9.
    pub constants: [u32; 10],
    /// For [`Self::SLOTS`].
    pub bindings: [Binding; 2],
    pub push: PushSettings,
    /// Whether the sampler has [`Quirk::IgnoresGradients`], so that the shader must arrange its lanes.
    pub ignores_gradients: bool,
    pub outline: Outline,
    /// If set, the shader must come from [`super::custom::compile`].
    pub custom: Option<CustomFilter>,
}

impl Program {
    /// Bindings 0 and 1.
    pub const SLOTS: [Slot; 2] = [Slot::Sampled; 2];

    /// For `ripmap`, the texture's pyramid must have been built: `Engine::program` sees to it.
    pub fn new(texture: &DeviceTexture, sampler: &Sampler) -> Result<Self> {
        let shape = texture.layout.shape();
        let mut settings = sampler.settings(shape)?;
        settings.mip_kernel = Some(mip_kernel_of(texture, sampler.get_filter(), &settings));
        let border = texture.encoding.weigh(settings.border.into()).to_array();
        let wrap = shader_wrap(&settings, border);

        let device = texture.image.device();
        let desc = sampler_desc(&settings);
        let bind = |view, desc| {
            VkSampler::new(device, desc).map(|made| Binding::Sampled(view, made, Usage::SAMPLED))
        };
        let white = SamplerDesc { border: vk::BorderColor::FLOAT_OPAQUE_WHITE, ..desc };
        let companion = match (settings.algorithm, texture.ripmap.get()) {
            (Algorithm::Ripmap, Some(pyramid)) => pyramid,
            (Algorithm::Ripmap, None) => {
                return Err(Error::Unsupported(
                    "ripmap needs a pyramid that only the engine's own textures have; choose ewa"
                        .into(),
                ));
            }
            _ => &texture.view,
        };
        let bindings = [bind(texture.view.clone(), &desc)?, bind(companion.clone(), &white)?];

        let (family, variant, mip) = family_of(&settings);
        let Settings { sigma, max_aniso, min_lod, max_lod, samples, seed, .. } = settings;
        let lod_bias = settings.shader_lod_bias();
        let constants = [
            family,
            variant,
            mip as u32,
            settings
                .mag_filter
                .filter(|_| !is_sampler_or_custom(&settings))
                .map_or(0, |mag| mag as u32 + 1),
            wrap[0] as u32,
            wrap[1] as u32,
            wrap[2] as u32,
            settings.region.is_some().into(),
            (!settings.has_shader_defaults()).into(),
            settings
                .mip_kernel
                .filter(|_| allows_for_mips(&settings) || settings.is_bounded())
                .unwrap_or_default() as u32,
        ];
        let region = settings.region.unwrap_or([0.0, 0.0, 1.0, 1.0]);
        #[rustfmt::skip]
        let push = PushSettings {
            border, region, sigma, max_aniso, lod_bias, min_lod, max_lod, samples, seed,
            highlight_level: settings.highlight_level.unwrap_or_default(),
        };
        let custom = match sampler.get_filter() {
            Filter::Custom(custom) => Some(custom.clone()),
            _ => None,
        };
        let ignores_gradients =
            desc.max_aniso > 1.0 && device.has_quirk(Quirk::IgnoresGradients)?;
        Ok(Self {
            settings,
            shape,
            constants,
            bindings,
            push,
            ignores_gradients,
            outline: Outline::default(),
            custom,
        })
    }

    /// Leaves out the half of the kernel `bounded` that no pixel needs.
    pub fn knowing_if_enlarged(mut self, is_enlarged: bool) -> Self {
        if self.settings.is_bounded() {
            self.constants[1] += if is_enlarged { 4 } else { 2 };
        }
        self
    }

    /// Tells this program's module from others of the same entry shader.
    pub fn code_name(&self) -> String {
        match (&self.custom, self.shape) {
            (Some(custom), _) => {
                format!("custom {:x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(custom))
            }
            (None, Shape::D1) => Shape::D2.to_string(),
            (None, shape) => shape.to_string(),
        }
    }

    /// Whether the shader knows how many fetches it makes.
    pub fn counts_fetches(&self) -> bool {
        !is_sampler_or_custom(&self.settings)
    }

    /// How many pixels keep one submission well under a second, at worst and on a slow GPU.
    pub fn pixels_per_submission(&self) -> u32 {
        let cap = self.settings.max_aniso;
        let most_fetches = match self.settings.algorithm {
            Algorithm::EwaSharp => 128.0 * cap,
            Algorithm::Stochastic => 4.0 * self.settings.samples as f32,
            Algorithm::Custom { .. } => 4096.0,
            _ => 16.0 * cap,
        };
        (((1 << 30) as f32 / most_fetches) as u32).min(1 << 21)
    }
}

/// Whether the filter subtracts the blur that a coarse level already has.
fn allows_for_mips(settings: &Settings) -> bool {
    settings.algorithm.is_fitted_ewa() || settings.algorithm == Algorithm::Stochastic
}

/// The kernel that made a texture's levels. Warns where that is not what the settings expect.
fn mip_kernel_of(texture: &DeviceTexture, filter: &Filter, settings: &Settings) -> ChainKernel {
    let known = match texture.mips {
        MipOrigin::Engine => Some(ChainKernel::Box),
        MipOrigin::Given(kernel) => kernel,
        MipOrigin::Caller => None,
    };
    if let Some((known, asked)) =
        known.zip(settings.mip_kernel).filter(|(known, asked)| known != asked)
    {
        log::warn!(
            "the texture already has {known} mips, which are kept; for {asked} mips, make its levels again"
        );
    } else if texture.mips == MipOrigin::Given(None) && allows_for_mips(settings) {
        log::warn!(
            "the texture's own levels are not box mips or tent mips, which {filter} allows for, so it \
             may come out sharper or softer; make its levels again with one of those kernels"
        );
    }
    known.or(settings.mip_kernel).unwrap_or_default()
}

/// Whether the device's sampler or the user's own code does the filtering.
fn is_sampler_or_custom(settings: &Settings) -> bool {
    use Algorithm::*;
    matches!(
        settings.algorithm,
        Hardware(_) | HardwareAniso | Supersample | NoFetch | Custom { .. }
    )
}

/// Whether the filter fetches single texels, and never goes through the sampler's filter.
fn fetches_texels(settings: &Settings) -> bool {
    use Algorithm::*;
    let has_taps =
        settings.algorithm.is_fitted_ewa() || matches!(settings.algorithm, Aniso | Feline);
    !is_sampler_or_custom(settings) && !has_taps
}

/// The shader's `tf_family`, `tf_variant` and `tf_mip_mode`.
fn family_of(settings: &Settings) -> (u32, u32, MipMode) {
    let (family, variant) = match settings.algorithm {
        Algorithm::Hardware(mode) => return (0, 0, mode.mip),
        Algorithm::Gl(mode) => return (1, mode.linear.into(), mode.mip),
        Algorithm::HardwareAniso => (0, 0),
        Algorithm::Supersample => (0, 1),
        Algorithm::NoFetch => (0, 2),
        Algorithm::Bicubic => (2, 0),
        Algorithm::Bspline => (2, 1),
        Algorithm::Aniso => (3, 0),
        Algorithm::Ripmap => (4, 0),
        Algorithm::Feline => (5, 0),
        Algorithm::EwaClassic => (6, 0),
        Algorithm::Ewa => (7, 0),
        Algorithm::EwaFast => (7, 1),
        Algorithm::EwaSharp if settings.is_bounded() && settings.highlight_level.is_some() => {
            (8, 4)
        }
        Algorithm::EwaCrisp => (7, 2),
        Algorithm::EwaSharp => (8, settings.kernel as u32),
        Algorithm::Stochastic => (9, 0),
        Algorithm::Custom { .. } => (10, 0),
    };
    (family, variant, MipMode::Linear)
}

/// The wrap modes that the shader must know. What the sampler does alone counts as repeat, so
/// that one pipeline serves every mode.
fn shader_wrap(settings: &Settings, border: [f32; 4]) -> [Wrap; 3] {
    if fetches_texels(settings)
        || (settings.outside_mag_filter().is_some() && !is_sampler_or_custom(settings))
    {
        return settings.wrap;
    }
    let coloured = |wrap| wrap == Wrap::Border && border != [0.0; 4];
    settings.wrap.map(|wrap| if coloured(wrap) { wrap } else { Wrap::Repeat })
}

fn sampler_desc(settings: &Settings) -> SamplerDesc {
    if fetches_texels(settings) {
        return SamplerDesc::NEAREST;
    }
    let address = settings.wrap.map(|wrap| match wrap {
        Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
        Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
        Wrap::MirrorClamp => vk::SamplerAddressMode::MIRROR_CLAMP_TO_EDGE,
        Wrap::Border => vk::SamplerAddressMode::CLAMP_TO_BORDER,
    });
    let trilinear = SamplerDesc { address, ..SamplerDesc::TRILINEAR };
    let clamped = SamplerDesc { min_lod: settings.min_lod, max_lod: settings.max_lod, ..trilinear };
    let filter = |linear| if linear { vk::Filter::LINEAR } else { vk::Filter::NEAREST };
    match settings.algorithm {
        Algorithm::Hardware(GlMode { linear, mip }) => SamplerDesc {
            min: filter(linear),
            mag: filter(settings.mag_filter.map_or(linear, |mag| mag != MagFilter::Nearest)),
            mip: match mip {
                MipMode::Linear => vk::SamplerMipmapMode::LINEAR,
                MipMode::None | MipMode::Nearest => vk::SamplerMipmapMode::NEAREST,
            },
            // The specification's way to stay on level 0, yet tell minifying from magnifying.
            max_lod: if mip == MipMode::None { 0.25 } else { settings.max_lod },
            ..clamped
        },
        Algorithm::HardwareAniso | Algorithm::Supersample => {
            SamplerDesc { max_aniso: settings.max_aniso, ..clamped }
        }
        Algorithm::Custom { .. } => SamplerDesc { max_aniso: settings.max_aniso, ..trilinear },
        Algorithm::EwaCrisp => trilinear,
        _ => SamplerDesc { mip: vk::SamplerMipmapMode::NEAREST, ..trilinear },
    }
}
