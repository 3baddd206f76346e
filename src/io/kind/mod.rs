//! Finds what a file's texels stand for, when nobody says.
//!
//! Taking a photograph for data is as bad as the reverse. So the more everyday the word in a name
//! is, the more the texels must bear it out.

mod appearance;
mod name;

#[cfg(feature = "cli")]
pub(crate) use name::{NormalSpace, names_roughness, normal_space};

use std::path::Path;

use super::format::Format;
use crate::color::Kind;
use crate::texture::metadata::Metadata;
use crate::texture::{KindReason, Texels};
use appearance::Appearance;
use name::Claim;

/// All that can tell of a texture's kind.
pub(super) struct Clues<'a> {
    pub name: &'a Path,
    pub metadata: &'a Metadata,
    /// Level 0, as stored.
    pub texels: &'a Texels,
    pub width: u32,
    pub has_two_channels: bool,
}

impl Clues<'_> {
    /// `target_format` is the one that the texture is to be stored in.
    pub fn kind(&self, target_format: Option<Format>) -> (Kind, KindReason) {
        if let Some(kind) = self.metadata.recorded_kind {
            return (kind, KindReason::Recorded);
        }
        let looks = Appearance::of(self.texels, self.width, self.has_two_channels);
        let claim = name::claim(self.name);
        if let Some(kind) = claim.and_then(|claim| self.borne_out(claim, &looks)) {
            return (kind, KindReason::Name);
        }
        match target_format.map(Format::channels) {
            Some(2) if looks.may_be_normals() => (Kind::Normal, KindReason::Format),
            Some(1 | 2) => (Kind::Data, KindReason::Format),
            // Any two channels that stay near their middle pass for normals, such as a flow map's.
            _ if !self.has_two_channels && looks.are_plainly_normals() => {
                (Kind::Normal, KindReason::Texels)
            }
            _ if self.metadata.holds_no_color || self.metadata.holds_measurements() => {
                (Kind::Data, KindReason::Storage)
            }
            _ if claim.is_some() => (Kind::Color, KindReason::MisleadingName),
            _ => (Kind::Color, KindReason::Default),
        }
    }

    /// The kind that a name claims, if the texels fit it.
    fn borne_out(&self, claim: Claim, looks: &Appearance) -> Option<Kind> {
        // A camera's picture may be grey too.
        let is_plain_grey = !self.metadata.is_from_camera && looks.is_opaque() && looks.is_grey();
        let is_data = match claim {
            Claim::Color => return Some(Kind::Color),
            Claim::Normals if looks.may_be_normals() || looks.face_outwards() => {
                return Some(Kind::Normal);
            }
            Claim::NormalsIfVectors | Claim::Bump if looks.may_be_normals() => {
                return Some(Kind::Normal);
            }
            // Normals with channels swapped or left out must not be scaled to unit length.
            Claim::Normals => !looks.is_color_photograph(),
            Claim::NormalsIfVectors => looks.are_slopes_alone(),
            Claim::Data => true,
            Claim::DataUnlessPhotograph => !looks.is_color_photograph(),
            Claim::DataIfGrey | Claim::Bump => is_plain_grey,
            Claim::DataIfGreyMask => is_plain_grey && (looks.has_mask_in_blue() || looks.is_flat()),
            Claim::DataIfMaskInBlue => {
                looks.is_opaque() && looks.has_mask_in_blue() && !looks.is_color_photograph()
            }
        };
        is_data.then_some(Kind::Data)
    }
}
