//! Transfer functions, from a stored value to linear light.

use std::sync::Arc;

use moxcms::{ToneReprCurve, TransferCharacteristics as Transfer};

use super::ColorTag;
use crate::color::{ColorSpace, linear_to_srgb};

/// One channel's way from its stored value to its light.
pub(crate) type ToLight = Box<dyn Fn(f32) -> f32 + Send + Sync>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Curve {
    /// The light is the value to this power.
    Gamma(f32),
    /// One of ITU-T H.273. A narrow range has black at 16 of 255, and white at 235.
    Coded { transfer: Transfer, is_narrow: bool },
    /// An ICC profile's curves for red, green and blue.
    Profile(Arc<[ToneReprCurve; 3]>),
}

impl Curve {
    /// The curve that a file's gamma stands for. Beside sRGB's primaries, about 2.2 means sRGB.
    pub fn of_gamma(power: f32, tag: &ColorTag) -> Self {
        match tag.gamut {
            None if (power - 2.2).abs() < 0.1 => {
                Self::Coded { transfer: Transfer::Srgb, is_narrow: false }
            }
            _ => Self::Gamma(power),
        }
    }

    /// The curve with this number in H.273, if it has one.
    pub fn coded(code: u8, is_narrow: bool) -> Option<Self> {
        let is_named = |it: &Transfer| !matches!(it, Transfer::Reserved | Transfer::Unspecified);
        let transfer = Transfer::try_from(code).ok().filter(is_named)?;
        Some(Self::Coded { transfer, is_narrow })
    }

    /// The function for red, green or blue. White is 1, and only PQ and HLG pass it.
    pub fn to_light(&self, channel: usize) -> ToLight {
        match *self {
            Self::Gamma(power) => Box::new(move |value| value.max(0.0).powf(power)),
            Self::Coded { transfer, is_narrow } => {
                // ITU-R BT.2408 puts white at 203 cd/m2, which is 75% of an HLG signal.
                let white = match transfer {
                    Transfer::Smpte2084 => 203.0 / 10_000.0,
                    Transfer::Hlg => transfer.linearize(0.75),
                    _ => 1.0,
                };
                Box::new(move |value| {
                    let value = if is_narrow { (value * 255.0 - 16.0) / 219.0 } else { value };
                    (transfer.linearize(value.clamp(0.0, 1.0).into()) / white) as f32
                })
            }
            Self::Profile(ref curves) => {
                let Ok(curve) = curves[channel].make_linear_evaluator() else {
                    return Box::new(|_| f32::NAN);
                };
                // The darkest value is black, as under black point compensation.
                let black = curve.evaluate_value(0.0).clamp(0.0, 0.2);
                Box::new(move |value| (curve.evaluate_value(value) - black) / (1.0 - black))
            }
        }
    }

    /// Whether it holds light above white.
    pub fn is_high_range(&self) -> bool {
        matches!(self, Self::Coded { transfer: Transfer::Smpte2084 | Transfer::Hlg, .. })
    }

    /// The colour space whose curve this is, to within one code of 8 bits.
    pub(super) fn as_color_space(&self) -> Option<ColorSpace> {
        let is_near = |encode: fn(f32) -> f32| {
            self.samples().all(|(value, light)| (encode(light) - value).abs() < 1.0 / 255.0)
        };
        let linear = || is_near(|light| light).then_some(ColorSpace::Linear);
        is_near(linear_to_srgb).then_some(ColorSpace::Srgb).or_else(linear)
    }

    /// Whether every channel has light for every value, and more for white than for black.
    pub(super) fn is_sound(&self) -> bool {
        self.samples().all(|(value, light)| light.is_finite() && (value < 1.0 || light > 0.0))
    }

    /// Some values of each channel with their light. They crowd in the dark, where curves differ.
    fn samples(&self) -> impl Iterator<Item = (f32, f32)> {
        (0..3).flat_map(|channel| {
            let to_light = self.to_light(channel);
            let values = (0..=16).map(|step| (step as f32 / 16.0).powi(2));
            values.map(move |value| (value, to_light(value)))
        })
    }
}
