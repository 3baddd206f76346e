//! Experiments that find out what a device's sampler really does.
//!
//! ```no_run
//! let engine = texfilter::Engine::new()?;
//! let findings = texfilter::probe::run(&engine)?;
//! println!("{}", texfilter::report::Audit::new(&engine, findings));
//! # Ok::<(), texfilter::Error>(())
//! ```

mod blending;
pub(crate) mod findings;
mod footprints;
mod octaves;

pub use findings::Findings;

use ash::vk::Format;

use crate::engine::Engine;
use crate::error::Result;
use crate::gpu::{BareSampler, Feature, quirks};
use findings::{Advertised, AtAngle};
use footprints::LevelTexture;
use octaves::Octaves;

/// Runs every experiment. None of them looks at the device's name.
pub fn run(engine: &Engine) -> Result<Findings> {
    let (device, sampler) = (engine.device(), BareSampler::new(engine.device()));
    let (limits, levels) = (device.limits(), LevelTexture::new(&sampler)?);
    let max_aniso = device.has(Feature::Anisotropy).then_some(limits.max_sampler_anisotropy);
    let read = &|max_aniso, footprints: &[_]| levels.read(max_aniso, footprints);
    let isotropic = Octaves::round(read, 1.0)?;
    let mut findings = Findings {
        subtexel_bits: blending::subtexel_bits(&sampler, Format::R8G8B8A8_UNORM)?,
        subtexel_bits_float: blending::subtexel_bits(&sampler, Format::R16G16B16A16_SFLOAT)?,
        mip_fraction_bits: blending::mip_fraction_bits(&sampler)?,
        max_lod_error: isotropic.worst_error(),
        lod_error_by_angle: isotropic.mean_errors(),
        blended_share: Some(isotropic.blended_share()),
        anisotropic_blended_share: None,
        decodes_srgb_before_filtering: blending::decodes_srgb_first(&sampler)?,
        seamless_cube_edges: quirks::cube_is_seamless(device)?,
        advertised: Advertised {
            subtexel_bits: limits.sub_texel_precision_bits,
            mip_fraction_bits: limits.mipmap_precision_bits,
            max_anisotropy: max_aniso.map(f64::from),
        },
        flower: Some(levels.flower(max_aniso.unwrap_or(1.0))?),
        effective_anisotropy: None,
        anisotropy_by_angle: Vec::new(),
        honors_max_anisotropy: None,
        honors_explicit_gradients: None,
    };
    if let Some(most) = max_aniso {
        let least = |angles: &[AtAngle]| angles.iter().map(|at| at.value).reduce(f64::min);
        let round = Octaves::round(read, most)?;
        findings.anisotropic_blended_share = Some(round.blended_share());
        findings.anisotropy_by_angle = Octaves::thin(read, most)?.anisotropy(&round);
        findings.effective_anisotropy = least(&findings.anisotropy_by_angle);
        // Under a cap of 2, a sampler that reads a level fit for 4 has not obeyed.
        let capped = Octaves::thin(read, 2.0)?.anisotropy(&round);
        findings.honors_max_anisotropy = Some(capped.iter().all(|at| at.value < 3.9));
        findings.honors_explicit_gradients = Some(quirks::honors_gradients(device)?);
    }
    Ok(findings)
}
