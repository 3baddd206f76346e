//! What compression may do to alpha.

/// What alpha is for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::io) enum AlphaUse {
    /// Clear texels stay clear and opaque ones opaque. The rest stay as close as the format allows.
    Blended,
    /// Each texel also stays on its side of this cutoff.
    Tested(f32),
    /// It is given up, so that BC1 keeps the other channels.
    Dropped,
}

impl AlphaUse {
    /// Whether a texel passes the alpha test. BC1 makes one at a half where there is none.
    pub(super) fn passes(self, alpha: u8) -> bool {
        match self {
            Self::Blended => alpha > u8::MAX / 2,
            Self::Tested(cutoff) => f32::from(alpha) / 255.0 >= cutoff,
            Self::Dropped => true,
        }
    }

    /// Whether an alpha of `given` may be read back as `decoded`.
    pub(super) fn allows(self, given: u8, decoded: u8) -> bool {
        match given {
            0 | u8::MAX => decoded == given,
            _ => self == Self::Blended || self.passes(given) == self.passes(decoded),
        }
    }

    /// The squared error of reading `given` as `value`, which a decoder may round either way. It is
    /// past any sum of errors where that is not allowed.
    pub(super) fn cost(self, given: u8, value: f32) -> f32 {
        const FORBIDDEN: f32 = 1e7;
        let below = value as u8;
        let above = below.saturating_add(u8::from(f32::from(below) < value));
        let is_allowed = self.allows(given, below) && self.allows(given, above);
        (value - f32::from(given)).powi(2) + if is_allowed { 0.0 } else { FORBIDDEN }
    }
}
