//! The attributes of an EXR's header that are a texture's metadata.

use exr::meta::attribute::{AttributeValue, Chromaticities};
use exr::meta::header::{Header, ImageAttributes, LayerAttributes, standard_names};
use exr::prelude::{Text, Vec2};

use super::channels::list;
use crate::colorimetry::Primaries;
use crate::io::carried;
use crate::io::output::OutputFile;
use crate::texture::metadata::{METRES_PER_INCH, Metadata, PhysicalSize};

/// Attributes that are read elsewhere, or only say how this one file is laid out.
const NO_LOSS: [&str; 27] = [
    "channels",
    "chromaticities",
    "chunkCount",
    "compression",
    "dataWindow",
    "displayWindow",
    "dwaCompressionLevel",
    "fovcot",
    "lineOrder",
    "maxSamplesPerPixel",
    "name",
    "Orientation",
    "pixelAspectRatio",
    "preview",
    "ResolutionUnit",
    "screenWindowCenter",
    "screenWindowWidth",
    "textureformat",
    "tiles",
    "type",
    "utcOffset",
    "uvslopes_scale",
    "version",
    "wrapmodes",
    "xDensity",
    "XResolution",
    "YResolution",
];

pub(super) fn read(header: &Header, size: [u32; 2]) -> Metadata {
    let (shared, mut metadata) = (&header.shared_attributes, Metadata::default());
    let dpi = header.own_attributes.horizontal_density;
    let across = dpi.map_or(1.0, |dpi| f64::from(dpi) / METRES_PER_INCH);
    let density = [across, across * f64::from(shared.pixel_aspect)];
    metadata.physical_size = PhysicalSize::from_density(size, density, dpi.is_some());
    metadata.color.set_primaries(
        shared
            .chromaticities
            .map(|it| Primaries([it.red, it.green, it.blue, it.white].map(|Vec2(x, y)| [x, y]))),
    );

    let mut attributes: Vec<_> = header.all_named_attributes().collect();
    attributes.sort_by_key(|&(name, _)| name);
    let mut unread = Vec::new();
    for (raw_name, value) in attributes {
        let name = String::from_utf8_lossy(raw_name);
        let text = match &value {
            AttributeValue::Text(text) => Some(String::from_utf8_lossy(text.as_slice())),
            _ => None,
        };
        match (&*name, text) {
            (name, _) if NO_LOSS.contains(&name) || Metadata::describes_the_file(name) => {}
            ("owner", Some(text)) => metadata.add_text("Copyright", &text),
            ("comments", Some(text)) => metadata.add_text("Description", &text),
            (name, Some(text)) if !standard_names::ALL.contains(&raw_name) => {
                metadata.add_text(name, &text)
            }
            (name, _) => unread.push(name.to_owned()),
        }
    }
    metadata.left_out.extend(list("attribute", unread));
    if shared.display_window.position != Vec2(0, 0) {
        metadata.left_out.push("the display window's position".into());
    }
    metadata
}

pub(super) fn write(file: &OutputFile, shared: &mut ImageAttributes, own: &mut LayerAttributes) {
    if let Some(physical) = file.texture.metadata.physical_size {
        shared.pixel_aspect = physical.pixel_aspect(file.size()) as f32;
        own.horizontal_density =
            physical.dots_per_inch(file.size()).map(|[across, _]| across as f32);
    }
    shared.chromaticities = carried::primaries(file).map(|Primaries(points)| {
        let [red, green, blue, white] = points.map(|[x, y]| Vec2(x, y));
        Chromaticities { red, green, blue, white }
    });
    for (key, text) in carried::texts(file) {
        let [name, text] = [key, text].map(|text| Text::from_slice_unchecked(text.as_bytes()));
        match key {
            "Copyright" => own.owner = Some(text),
            "Description" => own.comments = Some(text),
            _ => _ = own.other.insert(name, AttributeValue::Text(text)),
        }
    }
}
