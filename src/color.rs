//! What stored numbers mean: transfer functions, alpha and normals.

use std::sync::LazyLock;

use glam::{Vec3, Vec4};

use crate::names::named_enum;

named_enum! {
    /// What a texture's texels stand for, which decides how they are averaged.
    #[derive(Default)]
    pub enum Kind: "kind" {
        /// Filtered in linear light, weighted by alpha.
        #[default]
        Color = "color",
        /// Four independent stored numbers.
        Data = "data",
        /// Unit vectors, renormalised after filtering. Integers hold `(n + 1) / 2`. Floats hold
        /// that or the vector itself: whichever gives unit vectors for most of the texels.
        Normal = "normal",
    }
}

named_enum! {
    /// The transfer function of a colour texture.
    pub enum ColorSpace: "colour space" {
        /// The sRGB curve.
        Srgb = "srgb",
        /// Linear light.
        Linear = "linear",
    }
}

/// Below this alpha a filtered colour is rounding noise, and is stored as black.
pub(crate) const MIN_ALPHA: f32 = 1e-6;

pub(crate) fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn linear_to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

/// The linear value of each 8-bit sRGB code.
pub(crate) static SRGB8_TO_LINEAR: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|code| srgb_to_linear(code as f32 / 255.0)));

/// Applies `curve` to the colour channels and leaves alpha alone.
pub(crate) fn map_rgb(value: Vec4, curve: impl Fn(f32) -> f32) -> Vec4 {
    Vec4::new(curve(value.x), curve(value.y), curve(value.z), value.w)
}

/// Takes a vector's components from -1..1 to 0..1.
pub(crate) fn pack_normal(vector: Vec4) -> Vec4 {
    map_rgb(vector, |component| component * 0.5 + 0.5)
}

/// The conversion between stored values and *working* values, the ones that filters average:
/// premultiplied linear light for colour, and the stored numbers otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Encoding {
    pub kind: Kind,
    pub srgb: bool,
    /// Whether normals are stored as they are, and not as `(n + 1) / 2`.
    pub signed_normals: bool,
    /// Whether colour is stored with no clamp, and is kept as emitted light where it has no alpha.
    /// Otherwise such values can only be a kernel's ringing, or rounding noise.
    pub unbounded: bool,
}

impl Encoding {
    /// Stored values are working values.
    pub const DATA: Self =
        Self { kind: Kind::Data, srgb: false, signed_normals: false, unbounded: false };

    pub fn new(kind: Kind, color_space: ColorSpace) -> Self {
        Self { kind, srgb: kind == Kind::Color && color_space == ColorSpace::Srgb, ..Self::DATA }
    }

    /// The number that `shaders/encode.glsl` knows its kind by.
    pub fn shader_kind(self) -> u32 {
        const SIGNED_NORMAL: u32 = 3;
        const UNBOUNDED_COLOR: u32 = 4;
        match self {
            Self { signed_normals: true, .. } => SIGNED_NORMAL,
            Self { unbounded: true, .. } => UNBOUNDED_COLOR,
            _ => self.kind as u32,
        }
    }

    /// The direction of a normal's working value.
    pub fn unit_normal(self, working: Vec4) -> Vec3 {
        let vector = if self.signed_normals { working } else { working * 2.0 - 1.0 };
        vector.truncate().normalize_or(Vec3::Z)
    }

    /// Whether a stored value is a normal, and not a background such as black or white.
    pub fn is_near_unit_normal(self, stored: Vec4) -> bool {
        let vector = if self.signed_normals { stored } else { stored * 2.0 - 1.0 };
        (vector.truncate().length() - 1.0).abs() < 0.25
    }

    pub fn decode(self, stored: Vec4) -> Vec4 {
        self.weigh(if self.srgb { map_rgb(stored, srgb_to_linear) } else { stored })
    }

    /// From linear values with straight alpha to working values.
    pub fn weigh(self, linear: Vec4) -> Vec4 {
        match self.kind {
            Kind::Color => (linear.truncate() * linear.w).extend(linear.w),
            Kind::Data | Kind::Normal => linear,
        }
    }

    /// From working values to linear values with straight alpha, or to a unit normal.
    pub fn resolve(self, working: Vec4) -> Vec4 {
        match self.kind {
            Kind::Color if self.unbounded => {
                // Light that a faint alpha would divide past the largest half float is emitted too.
                let color = working.truncate();
                let faint = (color.abs().max_element() / 65_504.0).clamp(MIN_ALPHA, 1e-3);
                if working.w > faint {
                    (color / working.w).extend(working.w)
                } else {
                    color.extend(0.0)
                }
            }
            Kind::Color if working.w <= MIN_ALPHA => Vec4::ZERO,
            Kind::Color => {
                (working.truncate() / working.w).max(Vec3::ZERO).extend(working.w.min(1.0))
            }
            Kind::Data => working,
            Kind::Normal if self.signed_normals => self.unit_normal(working).extend(working.w),
            Kind::Normal => pack_normal(self.unit_normal(working).extend(working.w)),
        }
    }

    pub fn encode(self, working: Vec4) -> Vec4 {
        let linear = self.resolve(working);
        if self.srgb { map_rgb(linear, linear_to_srgb) } else { linear }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_light_is_code_188() {
        assert_eq!((linear_to_srgb(0.5) * 255.0).round(), 188.0);
    }

    #[test]
    fn every_code_survives_the_round_trip_under_faint_alpha() {
        let encoding = Encoding::new(Kind::Color, ColorSpace::Srgb);
        for code in 0..=255 {
            let stored = Vec4::new(code as f32, 0.0, 255.0, 1.0);
            let back = encoding.encode(encoding.decode(stored / 255.0));
            assert_eq!((back * 255.0).round(), stored);
        }
    }

    #[test]
    fn unknown_names_list_the_choices() {
        let message = "colour".parse::<Kind>().unwrap_err().to_string();
        assert_eq!(
            message,
            "unknown kind 'colour' (did you mean 'color'?); choose from color, data, normal"
        );
    }
}
