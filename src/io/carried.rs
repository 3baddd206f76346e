//! Which of a texture's metadata each kind of file can hold, and what is lost.

use exr::meta::header::standard_names;

use super::exif;
use super::format::Container::{self, *};
use super::format::Format;
use super::output::OutputFile;
use super::{png_color, samples};
use crate::color::{ColorSpace, Kind};
use crate::colorimetry::icc::Channels;
use crate::colorimetry::{Gamut, Primaries};
use crate::texture::Texture;
use crate::texture::metadata::{GeoReference, Integers, KIND_KEY, PhysicalSize};

/// Whether a file can say all that the texture's colour tag does, without a profile. KTX2 and TIFF
/// have fields for primaries, but engines and viewers pass over them.
pub(super) fn holds_tag(container: Container, texture: &Texture) -> bool {
    let tag = &texture.metadata.color;
    let is_linear = texture.color_space() == ColorSpace::Linear && !tag.hides_light();
    match container {
        Exr | Hdr => is_linear && !matches!(tag.gamut, Some(Gamut::Matrix(_))),
        Png => png_color::holds(tag, texture.color_space()),
        _ => false,
    }
}

/// The primaries for an EXR or a Radiance file.
pub(super) fn primaries(file: &OutputFile) -> Option<Primaries> {
    file.texture.metadata.color.primaries()
}

/// The texture's profile, if the file holds one and has the channels that it describes.
pub(super) fn profile(
    texture: &Texture,
    container: Container,
    chosen: Option<Format>,
) -> Option<&[u8]> {
    let profile = texture.icc_profile().filter(|_| container.holds_icc_profile())?;
    let channels = match samples::is_grey(texture, container, chosen) {
        true => Channels::Grey,
        false if chosen.is_some_and(|format| format.channels() < 3) => return None,
        false => Channels::Rgb,
    };
    (Channels::of(profile) == channels).then_some(profile)
}

/// [`profile`], if it is still true of the values in the file.
pub(super) fn icc_profile<'a>(file: &OutputFile<'a>) -> Option<&'a [u8]> {
    let profile = profile(file.texture, file.container, file.chosen_format());
    profile.filter(|_| file.color_space == file.texture.color_space())
}

/// The integers that a TIFF stores the texture's floats as, since they came so.
pub(super) fn integers(
    texture: &Texture,
    container: Container,
    chosen: Option<Format>,
) -> Option<Integers> {
    let follows_input = container == Tiff && chosen.is_none() && texture.depth().is_float();
    texture.metadata.integers.filter(|_| follows_input)
}

pub(super) fn is_reserved_in_ktx(key: &str) -> bool {
    key.starts_with("KTX") || key.starts_with("ktx")
}

fn holds_text(container: Container, key: &str, text: &str) -> bool {
    match container {
        Png => key.len() < 80 && key.bytes().all(|byte| (b' '..=b'~').contains(&byte)),
        Exr => key.len() < 256 && !standard_names::ALL.contains(&key.as_bytes()),
        Ktx2 => !is_reserved_in_ktx(key),
        Jpeg if key == "Comment" => text.len() < 65_000,
        Jpeg | Tiff | WebP => exif::holds_text(key, text),
        _ => false,
    }
}

/// Each key and text that is meant for the file, whether it can hold it or not.
fn wanted_texts<'a>(file: &OutputFile<'a>) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
    let (metadata, ships) = (&file.texture.metadata, file.container.holds_textures());
    let all = metadata.text.iter().map(|(key, text)| (key.as_str(), text.as_str()));
    all.filter(move |(key, text)| !ships || metadata.is_public(key, text))
}

/// Each key and text that goes into the file.
pub(super) fn texts<'a>(file: &OutputFile<'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let container = file.container;
    let kind = file.texture.kind_to_record().map(|kind| (KIND_KEY, kind.name()));
    wanted_texts(file).chain(kind).filter(move |(key, text)| holds_text(container, key, text))
}

/// The names of all that the texture's file held and this one does not.
pub(super) fn lost(file: &OutputFile) -> Vec<String> {
    let metadata = &file.texture.metadata;
    let mut lost = metadata.left_out.clone();
    lost.extend(metadata.physical_size.and_then(|physical| lost_size(file, physical)));
    if file.texture.kind() != Kind::Color && metadata.color.exposure.is_some() {
        lost.push("the exposure".into());
    }
    if metadata.no_data.is_some_and(|value| !value.is_nan()) && file.container != Tiff {
        lost.push("the tag that names the value for no data".into());
    }
    if metadata.geo_reference.is_some() && file.container != Tiff {
        lost.push(GeoReference::NAME.into());
    }
    let holds_xmp = matches!(file.container, Png | Jpeg | Tiff);
    if metadata.sphere_part.is_some_and(|part| !part.is_whole()) && !holds_xmp {
        lost.push("the panorama's place on the sphere".into());
    }
    let unheld = wanted_texts(file).filter(|(key, text)| !holds_text(file.container, key, text));
    lost.extend(unheld.map(|(key, _)| format!("the text {key:?}")));
    lost
}

fn lost_size(file: &OutputFile, physical: PhysicalSize) -> Option<String> {
    let holds_both = matches!(file.container, Png | Jpeg | Tiff | WebP | Exr);
    let aspect = physical.pixel_aspect(file.size());
    match physical.dots_per_inch(file.size()) {
        _ if physical.is_placeholder || holds_both => None,
        Some(_) if file.container == Bmp => None,
        Some([across, down]) => Some(format!("the density of {across:.0}x{down:.0} dpi")),
        None if file.container == Hdr || (aspect - 1.0).abs() < 1e-3 => None,
        None => Some(format!("the pixel aspect ratio of {}", aspect as f32)),
    }
}
