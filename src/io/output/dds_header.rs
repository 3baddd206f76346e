//! Which of its two headers a DDS file gets.

use super::OutputFile;
use crate::io::format::{Container, DdsHeader, Format};
use crate::io::inherit::FormatNames;
use crate::texture::Shape;
use crate::texture::blocks::BlockFormat;
use crate::texture::stored::TexelFormat;

impl OutputFile<'_> {
    /// What the file holds that only a DDS file's DX10 header can say.
    pub fn dx10_need(&self, format: TexelFormat) -> Option<&'static str> {
        let needs = [
            (matches!(self.texture.layout().shape(), Shape::D1 | Shape::Array), "its shape"),
            (self.is_premultiplied(), "that it is premultiplied"),
            // Two channels are taken as linear under either header.
            (
                self.holds_linear_integer_color() && format.color_channels() != 2,
                "that its colour is linear",
            ),
        ];
        needs.into_iter().find_map(|(is_needed, what)| is_needed.then_some(what))
    }

    /// Whether a DDS file in this format has the legacy header, unless it needs the other.
    pub fn prefers_legacy_header(&self, format: TexelFormat) -> bool {
        use BlockFormat::{Bc1, Bc2, Bc3};
        let of_input = self.stored_form().filter(|stored| stored.format == format);
        let is_dxt = matches!(format, TexelFormat::Blocks(Bc1 { .. } | Bc2 | Bc3));
        let is_usual = is_dxt || format == Format::Rgba8.into();
        let prefers = of_input.and_then(|stored| stored.has_legacy_header).unwrap_or(is_usual);
        self.container == Container::Dds && prefers && FormatNames::LegacyDds.hold(format)
    }

    pub(super) fn takes_legacy_header(&self, format: TexelFormat) -> bool {
        match self.dds_header {
            DdsHeader::Auto => {
                self.prefers_legacy_header(format) && self.dx10_need(format).is_none()
            }
            chosen => chosen == DdsHeader::Legacy,
        }
    }
}
