//! The size that is asked of an output, which may depend on the one that it would have otherwise.

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) enum OutputSize {
    Exact([u32; 2]),
    /// These three keep the proportions.
    Width(u32),
    Height(u32),
    Percent(f64),
    /// Near the proportions, with the picture stretched to fill it.
    Stretched([u32; 2]),
}

impl OutputSize {
    /// The size of what would otherwise be `usual`. An exact size leaves a third side as it is.
    pub fn of<const N: usize>(self, usual: [u32; N]) -> [u32; N] {
        let factor = match self {
            Self::Exact(size) | Self::Stretched(size) => {
                return std::array::from_fn(|axis| *size.get(axis).unwrap_or(&usual[axis]));
            }
            Self::Width(width) => f64::from(width) / f64::from(usual[0]),
            Self::Height(height) => f64::from(height) / f64::from(usual[1]),
            Self::Percent(percent) => percent / 100.0,
        };
        usual.map(|side| (f64::from(side) * factor).round().max(1.0) as u32)
    }

    pub fn exact(self) -> Option<[u32; 2]> {
        if let Self::Exact(size) = self { Some(size) } else { None }
    }
}
