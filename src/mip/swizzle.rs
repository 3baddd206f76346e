//! Choosing and rearranging a texel's channels.

use std::str::FromStr;

use glam::Vec4;

use crate::error::{Error, Result};
use crate::names::named_enum;

named_enum! {
    /// One of a texel's four channels.
    pub enum Component: "channel" {
        /// Red.
        R = "r",
        /// Green.
        G = "g",
        /// Blue.
        B = "b",
        /// Alpha.
        A = "a",
    }
}

/// Where red, green, blue and alpha come from. It is parsed from four of `r g b a 0 1`, such as
/// `bgra` or `rrr1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Swizzle(pub(crate) [u8; 4]);

impl Swizzle {
    pub(super) const IDENTITY: Self = Self(*b"rgba");

    pub(crate) fn apply(self, texel: Vec4) -> Vec4 {
        let pick = |name| match Self::IDENTITY.0.iter().position(|&channel| channel == name) {
            Some(channel) => texel[channel],
            None => f32::from(name == b'1'),
        };
        self.0.map(pick).into()
    }
}

impl FromStr for Swizzle {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let names = <[u8; 4]>::try_from(text.trim().to_ascii_lowercase().as_bytes()).ok();
        names
            .filter(|names| names.iter().all(|name| b"rgba01".contains(name)))
            .map(Self)
            .ok_or_else(|| {
                Error::Invalid(format!(
                    "'{text}' is not a swizzle; give four of r g b a 0 1, like bgr1"
                ))
            })
    }
}
