//! The scales of the false-colour views.

use glam::{Vec3, vec3};

use super::Show;

/// Evenly spaced sRGB colours, as `0xRRGGBB`.
pub(crate) type Palette = [u32; 9];

const SPECTRUM: Palette =
    [0x2b1a66, 0x3a5fd9, 0x27a9ea, 0x22d6a8, 0x8ce84a, 0xe8dc38, 0xfb9a26, 0xe04a14, 0x8c0c10];
const EMBERS: Palette =
    [0x000000, 0x1e0f48, 0x54147a, 0x8a2470, 0xbe3a58, 0xe66030, 0xf89614, 0xf8d044, 0xffffd8];

/// What the colours of a view stand for. `shaders/scene/false_color.comp` has the same scales.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Legend {
    pub title: &'static str,
    /// Evenly spaced, from the first colour to the last.
    pub ticks: &'static [&'static str],
    pub palette: Palette,
}

impl Legend {
    pub fn of(show: Show) -> Option<Self> {
        let (title, ticks, palette): (_, &[_], _) = match show {
            Show::Color => return None,
            Show::Lod => ("mip level", &["0", "2", "4", "6", "8+"], SPECTRUM),
            Show::Anisotropy => ("anisotropy", &["1", "2", "4", "8", "16", "32", "64+"], SPECTRUM),
            Show::Fetches => {
                ("fetches (stripes: unknown)", &["1", "4", "16", "64", "256+"], SPECTRUM)
            }
            Show::Error => ("error in 8-bit codes", &["0", "4", "16", "36", "64+"], EMBERS),
        };
        Some(Self { title, ticks, palette })
    }

    /// The sRGB colour at `along`, from 0 to 1.
    pub fn color(&self, along: f32) -> Vec3 {
        let at = along.clamp(0.0, 1.0) * (self.palette.len() - 1) as f32;
        let first = (at as usize).min(self.palette.len() - 2);
        rgb(self.palette[first]).lerp(rgb(self.palette[first + 1]), at - first as f32)
    }

    /// Each tick with its place, from 0 to 1.
    pub fn marks(&self) -> impl Iterator<Item = (f32, &'static str)> {
        let last = (self.ticks.len() - 1) as f32;
        self.ticks.iter().enumerate().map(move |(index, tick)| (index as f32 / last, *tick))
    }
}

pub(super) fn rgb(hex: u32) -> Vec3 {
    let [_, red, green, blue] = hex.to_be_bytes();
    vec3(red.into(), green.into(), blue.into()) / 255.0
}
