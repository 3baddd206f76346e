//! Settles what a file's values stand for, from all that it says and from the caller's choice.

use super::input::InputFile;
use super::opened::{OpenedFile, TransferTag};
use crate::color::ColorSpace;
use crate::colorimetry::icc;
use crate::error::Result;
use crate::texture::metadata::Metadata;

/// Fills in the colour tag and the colour space. A profile overrides whatever else the file says.
pub(super) fn settle(mut opened: OpenedFile) -> OpenedFile {
    let (info, tag) = (&mut opened.info, &mut opened.metadata.color);
    if let Some(read) = info.icc_profile.as_deref().and_then(icc::read) {
        (*tag, info.color_space) = read;
        opened.transfer = TransferTag::Known(info.color_space);
        return opened;
    }
    // Readers have applied a profile for inks already.
    opened.has_damaged_profile =
        info.icc_profile.as_deref().is_some_and(|profile| !icc::is_for_inks(profile));
    if let TransferTag::Curve(curve) = &opened.transfer {
        info.color_space = tag.set_curve(curve.clone());
        opened.transfer = TransferTag::Known(info.color_space);
    }
    opened
}

/// Leaves a picture with sRGB in integers, or linear BT.709 in floats.
pub(super) fn forget(opened: &mut OpenedFile) {
    let info = &mut opened.info;
    info.color_space = if info.depth.is_float() { ColorSpace::Linear } else { ColorSpace::Srgb };
    (info.icc_profile, opened.metadata.color) = Default::default();
    (opened.transfer, opened.has_damaged_profile) = (TransferTag::None, false);
}

/// Takes a choice of colour space for a colour texture, in place of the file's curve. With no
/// choice, a curve that cannot be applied is refused.
pub(super) fn choose(
    file: InputFile,
    transfer: TransferTag,
    chosen: Option<ColorSpace>,
    metadata: &mut Metadata,
) -> Result<()> {
    let (name, tag) = (file.path.display(), &mut metadata.color);
    match (transfer, chosen) {
        (TransferTag::Unsupported(curve), None) => {
            let remedy = "convert it, load it as data, or choose a colour space";
            return Err(file.unsupported(format!("the curve {curve}"), remedy));
        }
        (_, Some(_)) if tag.curve.is_some() || tag.tables.is_some() => tag.forget_curve(),
        (TransferTag::Known(tagged), Some(chosen)) if tagged != chosen => {
            tag.forget_curve();
            log::warn!(
                "{name} is tagged {tagged} but is read as {chosen}; \
                 choose the colour space {tagged} to follow the tag"
            );
        }
        (TransferTag::None | TransferTag::Unsupported(_), Some(_)) => tag.forget_curve(),
        _ => {}
    }
    Ok(())
}
