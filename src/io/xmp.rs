//! XMP, of which the credits and a panorama's place on the sphere are read, and the place
//! is written.

use std::collections::HashMap;

use glam::{DVec2, UVec2};
use quick_xml::events::Event;
use quick_xml::name::{LocalName, Namespace, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use crate::texture::Texture;
use crate::texture::metadata::Metadata;
use crate::texture::sphere::SpherePart;

const GPANO: &str = "http://ns.google.com/photos/1.0/panorama/";
/// The schemas that are read, with their usual prefixes.
const SCHEMAS: [(&str, &str); 2] = [("dc", "http://purl.org/dc/elements/1.1/"), ("GPano", GPANO)];
const CREDITS: [(&str, &str); 4] = [
    ("dc:title", "Title"),
    ("dc:description", "Description"),
    ("dc:creator", "Author"),
    ("dc:rights", "Copyright"),
];

/// Each property's values, by a name such as `dc:title`.
type Properties = HashMap<String, Vec<String>>;

pub(super) fn read(xmp: &[u8], metadata: &mut Metadata) {
    let mut properties = Properties::new();
    // What comes before a fault still counts, and some writers leave litter after the packet.
    let _ = parse(&String::from_utf8_lossy(xmp), &mut properties);
    for (property, key) in CREDITS {
        let values = properties.get(property).map_or(&[][..], Vec::as_slice);
        // There may be several authors. The others list translations, the default first.
        let count = if key == "Author" { values.len() } else { values.len().min(1) };
        metadata.add_text(key, &values[..count].join("; "));
    }
    let part = sphere_part(&properties);
    let is_unread = |(name, values): (&String, &Vec<String>)| match name.strip_prefix("GPano:") {
        Some(pose) if pose.starts_with("Pose") => values[0].parse() != Ok(0.0),
        Some(_) => part.is_none(),
        None => name == "dc:subject",
    };
    if properties.iter().any(is_unread) {
        metadata.left_out.push("the XMP data".into());
    }
    metadata.sphere_part = part.or(metadata.sphere_part);
}

/// The packet by which viewers know a panorama, if the texture is one.
pub(super) fn packet(texture: &Texture) -> Option<String> {
    let part = texture.metadata.sphere_part.filter(|_| !texture.is_bottom_row_first())?;
    let [width, height] = [texture.width(), texture.height()];
    let full = UVec2::new(width, height).as_dvec2() / part.extent;
    let ([full_width, full_height], [left, top]) =
        (full.round().to_array(), (full * part.corner).round().to_array());
    Some(format!(
        r#"<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:GPano="{GPANO}" GPano:ProjectionType="equirectangular"
 GPano:FullPanoWidthPixels="{full_width}" GPano:FullPanoHeightPixels="{full_height}"
 GPano:CroppedAreaImageWidthPixels="{width}" GPano:CroppedAreaImageHeightPixels="{height}"
 GPano:CroppedAreaLeftPixels="{left}" GPano:CroppedAreaTopPixels="{top}"/>
</rdf:RDF></x:xmpmeta>"#
    ))
}

/// A property may be an attribute, an element, or an element that holds a list.
fn parse(xmp: &str, properties: &mut Properties) -> quick_xml::Result<()> {
    let mut reader = NsReader::from_str(xmp);
    let (mut open, mut text) = (None, String::new());
    loop {
        match reader.read_event()? {
            Event::Start(element) | Event::Empty(element) => {
                for attribute in element.attributes().with_checks(false).flatten() {
                    if let Some(name) = name_of(reader.resolver().resolve_attribute(attribute.key))
                    {
                        let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
                        properties.entry(name).or_default().push(value.trim().into());
                    }
                }
                match name_of(reader.resolver().resolve_element(element.name())) {
                    None if matches!(
                        element.local_name().as_ref(),
                        b"Alt" | b"Seq" | b"Bag" | b"li"
                    ) => {}
                    name => open = name,
                }
                text.clear();
            }
            Event::Text(part) => text += &part.decode()?,
            Event::CData(part) => text += &part.decode()?,
            Event::GeneralRef(entity) => {
                text += &quick_xml::escape::unescape(&format!("&{};", entity.decode()?))?
            }
            Event::End(_) => {
                if let Some(name) = open.clone().filter(|_| !text.trim().is_empty()) {
                    properties.entry(name).or_default().push(text.trim().into());
                }
                text.clear();
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// `None` outside [`SCHEMAS`]. A usual prefix counts even if the packet does not declare it.
fn name_of((namespace, local): (ResolveResult, LocalName)) -> Option<String> {
    let (prefix, _) = SCHEMAS.iter().find(|(prefix, uri)| match &namespace {
        ResolveResult::Bound(Namespace(bound)) => *bound == uri.as_bytes(),
        ResolveResult::Unknown(unknown) => unknown == prefix.as_bytes(),
        ResolveResult::Unbound => false,
    })?;
    Some(format!("{prefix}:{}", String::from_utf8_lossy(local.as_ref())))
}

/// Only the tags' ratios count, so they stay true of a picture that has been resized.
fn sphere_part(properties: &Properties) -> Option<SpherePart> {
    let tag = |name: &str| properties.get(&format!("GPano:{name}"))?.first();
    if tag("ProjectionType").is_some_and(|it| !it.eq_ignore_ascii_case("equirectangular")) {
        return None;
    }
    let number = |name| tag(name)?.parse::<f64>().ok();
    let width = number("FullPanoWidthPixels")?;
    let full = DVec2::new(width, number("FullPanoHeightPixels").unwrap_or(width / 2.0));
    let size = [number("CroppedAreaImageWidthPixels")?, number("CroppedAreaImageHeightPixels")?];
    let extent = DVec2::from(size) / full;
    let place =
        |name, axis: usize| number(name).map_or(0.5 - extent[axis] / 2.0, |it| it / full[axis]);
    let corner = DVec2::new(place("CroppedAreaLeftPixels", 0), place("CroppedAreaTopPixels", 1));
    // Stitchers round these, so a part may pass the sphere's end by a little.
    let is_on_sphere = full.min_element() >= 1.0
        && corner.is_finite()
        && extent.cmpgt(DVec2::splat(1e-4)).all()
        && extent.x.max(corner.y + extent.y).max(1.0 - corner.y) < 1.01;
    is_on_sphere.then_some(SpherePart { corner, extent: extent.min(DVec2::ONE) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_read_in_either_form_and_nonsense_is_not() {
        let part = |form: fn(&str, &str) -> String, height| {
            let tags = [
                ("FullPanoWidthPixels", "400"),
                ("CroppedAreaImageWidthPixels", "100"),
                ("CroppedAreaImageHeightPixels", height),
                ("CroppedAreaLeftPixels", "350"),
            ];
            let mut metadata = Metadata::default();
            read(tags.map(|(name, value)| form(name, value)).concat().as_bytes(), &mut metadata);
            metadata.sphere_part
        };
        let attribute = |name: &str, value: &str| format!("<a GPano:{name} = '{value}'/>");
        let element = |name: &str, value: &str| format!("<GPano:{name}> {value}</GPano:{name}>");
        let wanted = SpherePart { corner: DVec2::new(0.875, 0.25), extent: DVec2::new(0.25, 0.5) };
        assert_eq!([part(attribute, "100"), part(element, "100")], [Some(wanted); 2]);
        for height in ["0", "-5", "300", "NaN", "inf", "tall"] {
            assert_eq!(part(attribute, height), None, "{height}");
        }
    }
}
