//! The one list of driver faults that texfilter works around.
//!
//! A driver's name only makes it a suspect. An experiment then decides, once, when the answer is
//! first needed. So other drivers pay nothing, and a release that mends a fault loses its
//! workaround. `docs/limits.md` says what users still see.
//!
//! The shaders avoid three more faults of lavapipe 22 on every device, for a few instructions. A lane
//! that has left a `do` loop can get the values of a later iteration, a fragment shader's helper lanes
//! read no buffers, and an empty texture binding crashes it.

use std::sync::{Arc, OnceLock};

use ash::vk::Format;
use glam::{Vec2, Vec3};

use super::{BareSampler, Device, DeviceInfo, Feature, Quad};
use crate::error::Result;
use crate::texture::{Layout, cube};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quirk {
    /// The anisotropic sampler ignores the gradients that it is given, and takes the differences
    /// between the four lanes of a quad instead. `shaders/quirks.glsl` and
    /// `shaders/scene/quad_pairs.glsl` arrange the lanes for it. That sampler also walks every repeat of
    /// the last level, for minutes near a horizon, so a quad's lanes are kept within a few repeats.
    /// And it reads a quad with the level size of the one before, so in a scene such quads take turns.
    IgnoresGradients,
    /// A cube's faces learn of their neighbours' texels only before a draw that has the cube
    /// bound. `passes::CubeEdgePass` makes such a draw.
    CubeEdgesNeedDraw,
    /// A timestamp is written only at the next barrier, and so after a dispatch that follows it.
    /// [`super::Timer`] adds a barrier.
    DefersTimestamps,
    /// The branches that specialisation constants rule out are compiled too, which for a module of
    /// every filter takes minutes and gigabytes. [`super::Spirv`] writes the values in.
    CompilesDeadBranches,
}

struct Suspicion {
    /// The start of the driver's name.
    driver: &'static str,
    /// An experiment that gives true where the driver behaves.
    behaves: fn(&Arc<Device>) -> Result<bool>,
    /// On a renderer's own device no experiment can run, since preparing a pass must not submit
    /// work. There the fault is assumed up to this major version of the driver.
    assumed_up_to: u32,
}

impl Quirk {
    fn suspicion(self) -> Suspicion {
        match self {
            Self::IgnoresGradients => {
                Suspicion { driver: "llvmpipe", behaves: honors_gradients, assumed_up_to: 24 }
            }
            Self::CubeEdgesNeedDraw => {
                Suspicion { driver: "SwiftShader", behaves: cube_is_seamless, assumed_up_to: 5 }
            }
            // An experiment would have to trust the clock, and a barrier with nothing in flight
            // costs a CPU driver next to nothing. So every version gets it.
            Self::DefersTimestamps => {
                Suspicion { driver: "llvmpipe", behaves: |_| Ok(false), assumed_up_to: u32::MAX }
            }
            // Likewise: only the clock could tell, and the workaround is one pass over a module.
            Self::CompilesDeadBranches => {
                Suspicion { driver: "SwiftShader", behaves: |_| Ok(false), assumed_up_to: u32::MAX }
            }
        }
    }
}

/// What has been found out about one device, for each [`Quirk`].
pub(super) type KnownQuirks = [OnceLock<bool>; 4];

impl Device {
    /// The first call for a suspect driver runs an experiment, unless the device is lent.
    pub fn has_quirk(self: &Arc<Self>, quirk: Quirk) -> Result<bool> {
        let known = &self.quirks[quirk as usize];
        if let Some(&found) = known.get() {
            return Ok(found);
        }
        let suspicion = quirk.suspicion();
        let experiment = (!self.is_lent()).then_some(|| (suspicion.behaves)(self));
        let found = suspicion.is_confirmed(self.info(), experiment)?;
        Ok(*known.get_or_init(|| found))
    }
}

impl Suspicion {
    fn is_confirmed(
        &self,
        device: &DeviceInfo,
        behaves: Option<impl FnOnce() -> Result<bool>>,
    ) -> Result<bool> {
        if !device.driver.starts_with(self.driver) {
            return Ok(false);
        }
        let Some(behaves) = behaves else {
            let mut numbers = device.driver_version.split(|it: char| !it.is_ascii_digit());
            let major = numbers.find_map(|number| number.parse::<u32>().ok());
            return Ok(major.is_some_and(|major| major <= self.assumed_up_to));
        };
        behaves().map(|behaves| !behaves)
    }
}

/// Filters stripes along them and across them with the anisotropic sampler. The gradients must
/// decide which, whatever the neighbouring lanes do. True on a device without such a sampler.
pub(crate) fn honors_gradients(device: &Arc<Device>) -> Result<bool> {
    const SIDE: u32 = 64;
    if !device.has(Feature::Anisotropy) {
        return Ok(true);
    }
    let (sampler, max_aniso) = (BareSampler::new(device), device.limits().max_sampler_anisotropy);
    let grey =
        |level: u32, [x, ..]: [u32; 3]| if level < 2 { (x << level >> 1 & 1) as f32 } else { 0.5 };
    let stripes = sampler.texture(Layout::d2(SIDE, SIDE)?, Format::R8G8B8A8_UNORM, grey)?;
    let on_white = Vec2::splat(35.0 / SIDE as f32);
    let [across, along] = [Vec2::X, Vec2::Y]
        .map(|axis| [axis * max_aniso.min(8.0), axis.perp()].map(|step| step / SIDE as f32));
    let quads = [[across, across], [across, along], [along, across], [along, along]]
        .map(|[gradients, lane_steps]| Quad { uv: on_white, gradients, lane_steps });
    let found = sampler.by_gradient(&stripes, max_aniso, &quads)?;
    let same = |a: usize, b: usize| (found[a] - found[b]).abs() < 0.02;
    Ok(same(0, 1) && same(2, 3) && !same(0, 3))
}

/// Reads just inside each edge of each face of a cube, where both faces must count equally.
pub(crate) fn cube_is_seamless(device: &Arc<Device>) -> Result<bool> {
    let (sampler, grey) = (BareSampler::new(device), |face: u32| face as f32 / 5.0);
    let faces =
        sampler.texture(Layout::cube(4)?, Format::R8G8B8A8_UNORM, |_, [.., face]| grey(face))?;
    let normal = |face: u32| -> Vec3 { cube::face_basis(face).z_axis };
    let pairs = (0..6).flat_map(|own| (0..6).map(move |other| (own, other)));
    let edges: Vec<(u32, u32)> = pairs.filter(|(own, other)| own / 2 != other / 2).collect();
    let places = edges.iter().map(|&(own, other)| (normal(own) + normal(other) * 0.999, 0.0));
    let found = sampler.at_lod(&faces, places)?;
    let blended = |(&(own, other), value): (&(u32, u32), f32)| {
        let share = (value - grey(own)) / (grey(other) - grey(own));
        (share - 0.5).abs() < 0.15
    };
    Ok(edges.iter().zip(found).all(blended))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::DeviceKind;

    /// `behaves` is the experiment's result, where one can run.
    fn gets_workaround(driver: &str, version: &str, behaves: Option<bool>) -> bool {
        let device = DeviceInfo {
            index: 0,
            name: String::new(),
            kind: DeviceKind::Software,
            vendor_id: 0,
            device_id: 0,
            memory_bytes: 0,
            driver: driver.into(),
            driver_version: version.into(),
            api_version: String::new(),
            subgroup_size: 8,
            features: Vec::new(),
        };
        let experiment = behaves.map(|behaves| move || Ok(behaves));
        Quirk::IgnoresGradients.suspicion().is_confirmed(&device, experiment).unwrap()
    }

    #[test]
    fn a_lavapipe_gets_the_workaround_only_while_it_has_the_fault() {
        let (old, new) = ("Mesa 22.3.6 (LLVM 15.0.6)", "Mesa 26.1.0 (LLVM 20.1.8)");
        for version in [old, new] {
            assert!(gets_workaround("llvmpipe", version, Some(false)));
            assert!(!gets_workaround("llvmpipe", version, Some(true)));
            assert!(!gets_workaround("radv", version, Some(false)));
        }
        assert!(gets_workaround("llvmpipe", old, None));
        assert!(!gets_workaround("llvmpipe", new, None));
    }
}
