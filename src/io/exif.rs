//! The metadata that TIFF keeps in tags, and JPEG, PNG and WebP in an EXIF block of the same tags.

use std::io::Cursor;

use super::directory::{Directory, TagValue, tag};
use super::orientation::Orientation;
use crate::texture::metadata::{METRES_PER_INCH, Metadata, PhysicalSize};

/// The tags that hold text, under the names that PNG has for them.
const TEXT_TAGS: [(u16, &str); 4] = [
    (tag::DOCUMENT_NAME, "Title"),
    (tag::IMAGE_DESCRIPTION, "Description"),
    (tag::ARTIST, "Author"),
    (tag::COPYRIGHT, "Copyright"),
];
/// The values of ResolutionUnit.
pub(super) const NO_UNIT: u16 = 1;
const INCH: u16 = 2;
const CENTIMETRE: u16 = 3;

pub(super) fn holds_text(key: &str, text: &str) -> bool {
    // The whole block must fit one JPEG segment of 64 KiB.
    TEXT_TAGS.iter().any(|&(_, name)| name == key) && text.len() < 16_000
}

/// Like [`read_tags`], from an EXIF block if there is one.
pub(super) fn read_block(
    block: Option<&[u8]>,
    size: [u32; 2],
    metadata: &mut Metadata,
) -> Orientation {
    let block = block.map(|block| block.strip_prefix(b"Exif\0\0").unwrap_or(block));
    let tags =
        block.and_then(|block| Directory::first(&mut Cursor::new(block), block.len() as u64));
    tags.map(|tags| read_tags(&tags, size, metadata)).unwrap_or_default()
}

/// Adds what the tags say of a picture of this stored size, and returns its orientation.
pub(super) fn read_tags(tags: &Directory, size: [u32; 2], metadata: &mut Metadata) -> Orientation {
    let is_chosen = |found: PhysicalSize| found.in_metres && !found.is_placeholder;
    if !metadata.physical_size.is_some_and(is_chosen) {
        metadata.physical_size = physical_size(tags, size).or(metadata.physical_size);
    }
    for (number, key) in TEXT_TAGS {
        metadata.add_text(key, &String::from_utf8_lossy(tags.bytes(number).unwrap_or_default()));
    }
    if [tag::MAKE, tag::MODEL, tag::GPS_INFO].iter().any(|&number| tags.bytes(number).is_some()) {
        metadata.is_from_camera = true;
        metadata.left_out.push("the camera's EXIF data".into());
    }
    super::xmp::read(tags.bytes(tag::XMP).unwrap_or_default(), metadata);
    Orientation::from_exif(tags.number(tag::ORIENTATION).unwrap_or(1))
}

fn physical_size(tags: &Directory, size: [u32; 2]) -> Option<PhysicalSize> {
    let [across] = tags.reals(tag::X_RESOLUTION)?;
    let [down] = tags.reals(tag::Y_RESOLUTION).unwrap_or([across]);
    let metres = match tags.number(tag::RESOLUTION_UNIT).map_or(INCH, |unit| unit as u16) {
        // Writers that must give a resolution and have none give 1.
        _ if across == 1.0 || down == 1.0 => None,
        INCH => Some(METRES_PER_INCH),
        CENTIMETRE => Some(0.01),
        _ => None,
    };
    let density = [across, down].map(|density| density / metres.unwrap_or(1.0));
    PhysicalSize::from_density(size, density, metres.is_some())
}

/// The tags for the resolution and the texts of a picture of this size.
pub(super) fn tags_of(metadata: &Metadata, size: [u32; 2]) -> Vec<(u16, TagValue)> {
    let texts = metadata.text.iter().filter(|(key, text)| holds_text(key, text));
    let as_tag = |(key, text): &(String, String)| {
        let (number, _) = TEXT_TAGS.iter().find(|(_, name)| name == key)?;
        Some((*number, TagValue::Text(text.clone())))
    };
    let mut tags: Vec<_> = texts.filter_map(as_tag).collect();
    if let Some(physical) = metadata.physical_size {
        let (unit, density) = match physical.dots_per_inch(size) {
            Some(density) => (INCH, density),
            None => (NO_UNIT, [1.0, physical.pixel_aspect(size)]),
        };
        tags.extend(resolution_tags(unit, density));
    }
    tags
}

pub(super) fn resolution_tags(unit: u16, [across, down]: [f64; 2]) -> [(u16, TagValue); 3] {
    [
        (tag::X_RESOLUTION, TagValue::fractions([across])),
        (tag::Y_RESOLUTION, TagValue::fractions([down])),
        (tag::RESOLUTION_UNIT, TagValue::Shorts(vec![unit])),
    ]
}
