//! The kernels of mip levels that filters know.

use crate::names::named_enum;

named_enum! {
    /// The kernel of a mip chain whose blur [`Filter::EwaCrisp`](crate::Filter::EwaCrisp),
    /// [`Filter::EwaFast`](crate::Filter::EwaFast) and [`Filter::Ewa`](crate::Filter::Ewa) allow for.
    #[derive(Default)]
    pub enum ChainKernel: "mip kernel" {
        /// The mean of 2x2 texels, which most tools make.
        #[default]
        Box = "box",
        /// The weights 1, 3, 3, 1 along each axis. It aliases less, so fewer taps will do.
        Tent = "tent",
    }
}
