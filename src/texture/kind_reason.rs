//! How a texture came by its kind.

use crate::names::named_enum;

named_enum! {
    /// Why a texture has its [`Kind`](crate::Kind). The first that applies decides.
    #[derive(Default)]
    pub enum KindReason: "reason" {
        /// The caller said so.
        Given = "given",
        /// texfilter wrote the file, and recorded the kind in it.
        Recorded = "recorded",
        /// The file's name says so, and its texels fit.
        Name = "name",
        /// The format that it is meant for holds no colour.
        Format = "format",
        /// Its texels are plainly tangent-space normals.
        Texels = "texels",
        /// Its file stores measurements, or linear channels that make no colour.
        Storage = "storage",
        /// Its name suggests another kind, but its texels do not fit that, so it is colour.
        MisleadingName = "misleading-name",
        /// Nothing says otherwise, so it is colour.
        #[default]
        Default = "default",
    }
}
