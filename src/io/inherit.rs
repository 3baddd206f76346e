//! Whether an output can have the texel format of its input, and if not, why.

use dds::header::DxgiFormat;
use glam::Vec4;

use super::format::Container;
use super::{blocks, vulkan};
use crate::color::{ColorSpace, Kind};
use crate::texture::blocks::BlockFormat;
use crate::texture::stored::{StoredForm, TexelFormat};
use crate::texture::{Depth, Shape, Texture};

/// What names the texel format in an output.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FormatNames {
    Vulkan,
    Dxgi,
    LegacyDds,
}

impl FormatNames {
    pub fn of(container: Container, is_legacy: bool) -> Self {
        match container {
            Container::Dds if is_legacy => Self::LegacyDds,
            Container::Dds => Self::Dxgi,
            _ => Self::Vulkan,
        }
    }

    pub fn hold(self, format: TexelFormat) -> bool {
        let direct3d = vulkan::direct3d_format(format);
        match self {
            Self::Vulkan => is_basis(format) || vulkan::vulkan_format(format, false).is_some(),
            Self::Dxgi => direct3d.is_some_and(|it| DxgiFormat::try_from(it).is_ok()),
            Self::LegacyDds => vulkan::legacy_dds_format(format).is_some(),
        }
    }

    /// Whether a GPU would decode the format's sRGB. The legacy header leaves that to its reader.
    pub fn hold_as_srgb(self, format: TexelFormat) -> bool {
        let dxgi = vulkan::direct3d_format(format).and_then(|it| DxgiFormat::try_from(it).ok());
        match self {
            Self::Vulkan if is_basis(format) => true,
            Self::Vulkan => {
                vulkan::vulkan_format(format, true) != vulkan::vulkan_format(format, false)
            }
            Self::Dxgi => dxgi.is_some_and(|linear| linear.to_srgb() != linear),
            Self::LegacyDds => true,
        }
    }
}

/// Whether only KTX2's descriptor names the format, since a loader turns it into another.
pub(super) fn is_basis(format: TexelFormat) -> bool {
    matches!(format, TexelFormat::Blocks(BlockFormat::Uastc | BlockFormat::Etc1s))
}

/// Why the texture cannot be stored in its input's format. `None` if it can.
pub(super) fn obstacle(
    texture: &Texture,
    stored: &StoredForm,
    names: FormatNames,
) -> Option<&'static str> {
    let format = stored.format;
    let (is_blocks, has_encoder) = match format {
        TexelFormat::Blocks(blocks) => (true, blocks::can_encode(blocks)),
        TexelFormat::Dds(format) => (false, vulkan::is_plain(format)),
        TexelFormat::Fields(_) => (false, true),
    };
    let is_srgb_in_bytes =
        texture.color_space() == ColorSpace::Srgb && texture.depth() == Depth::U8;
    Some(if stored.is_mixed {
        "the inputs differ in format or in premultiplication"
    } else if !has_encoder {
        "texfilter has no encoder for that"
    } else if !names.hold(format) || stored.is_luminance && names != FormatNames::LegacyDds {
        "texfilter cannot write that in this kind of file"
    } else if is_blocks && texture.layout().shape() == Shape::D1 {
        "a 1D texture cannot be block-compressed"
    } else if is_blocks && stored.is_swizzled {
        "the swizzle has been applied, and its channels would compress worse"
    } else if !is_blocks && is_srgb_in_bytes && !names.hold_as_srgb(format) {
        "a GPU would read its sRGB as linear"
    } else if !has_room(texture, stored) {
        "that lacks a channel which the texture now uses"
    } else {
        return None;
    })
}

/// Whether level 0 holds, in each channel that the format lacks, what loading would put there.
fn has_room(texture: &Texture, stored: &StoredForm) -> bool {
    let level = &texture.levels()[0];
    // A step of 8 bits allows for a filter's rounding.
    let is_lost: Option<fn(Vec4) -> bool> = match stored.format.color_channels() {
        0 => Some(|texel| texel.truncate().abs().max_element() > 0.005),
        1 if texture.kind() != Kind::Normal => {
            Some(|texel| (texel.truncate() - texel.x).abs().max_element() > 0.005)
        }
        2 if texture.kind() != Kind::Normal => Some(|texel| texel.z.abs() > 0.005),
        _ => None,
    };
    // A bit or two serve a cut-out that came so, and not the soft edge that a warp adds.
    let holds_alpha = match stored.format.alpha_bits() {
        0 => false,
        1 | 2 => !stored.is_opaque,
        _ => true,
    };
    (holds_alpha || level.is_opaque()) && is_lost.is_none_or(|test| level.count_where(test) == 0)
}
