//! What a file says besides its texels. It travels with a texture, from loading to saving.

use std::sync::Arc;

use glam::DAffine2;

use super::blocks::CompressedLevels;
use super::sphere::SpherePart;
use super::stored::StoredForm;
use super::{ChainKernel, KindReason};
use crate::color::Kind;
use crate::colorimetry::ColorTag;

pub(crate) const METRES_PER_INCH: f64 = 0.0254;
/// The name of the text in which a file of ours records its kind.
pub(crate) const KIND_KEY: &str = "texfilterKind";
/// More than any real file has. It bounds the time that a hostile one can take.
const MAX_TEXTS: usize = 4096;
/// The names of the texts that are written for whoever gets the picture.
const CREDITS: [&str; 4] = ["Title", "Description", "Author", "Copyright"];

#[derive(Clone, Debug, Default)]
pub(crate) struct Metadata {
    pub color: ColorTag,
    /// The profile that `color` was read from, for the outputs that can hold it.
    pub icc_profile: Option<Vec<u8>>,
    /// Whether the file had one colour channel.
    pub is_grey: bool,
    /// How a TIFF stored values that are held as floats.
    pub integers: Option<Integers>,
    pub physical_size: Option<PhysicalSize>,
    /// The value that marks a hole in a map of measurements, as `Texels::get` returns it. It may
    /// be a NaN.
    pub no_data: Option<f32>,
    pub geo_reference: Option<GeoReference>,
    pub kind_reason: KindReason,
    /// The kind that the file records.
    pub recorded_kind: Option<Kind>,
    /// Whether the file stores its channels in a way that is meant for no colour.
    pub holds_no_color: bool,
    /// Whether the file names a camera, or the place of one.
    pub is_from_camera: bool,
    /// What a panorama shows, if its file says.
    pub sphere_part: Option<SpherePart>,
    /// Named texts, such as `Copyright`.
    pub text: Vec<(String, String)>,
    /// Whether a KTX file ran against the usual direction along x, y and z. Loading turns the
    /// texels the usual way, and saving as KTX2 turns them back.
    pub file_flips: [bool; 3],
    /// The kernel that made every level after the first, if that is on record.
    pub level_kernel: Option<ChainKernel>,
    /// The alpha test whose coverage the levels keep, which block compression must not undo.
    pub alpha_cutoff: Option<f32>,
    /// Whether colour at alpha 0 is emitted light on the smaller levels too. Otherwise it may
    /// have been spread there from visible texels.
    pub emits_on_every_level: bool,
    /// The file held premultiplied colour, so any colour at alpha 0 is emitted light.
    pub was_premultiplied: bool,
    /// How a KTX or DDS file stored the texels.
    pub stored: Option<StoredForm>,
    /// The blocks that the texels were decoded from.
    pub compressed: Option<Arc<CompressedLevels>>,
    /// What the file held and the texture does not, such as "the channel Z". Saving warns of it.
    pub left_out: Vec<String>,
}

impl Metadata {
    /// Whether a key only records when, how or by which program one file was written.
    pub fn describes_the_file(key: &str) -> bool {
        const PREFIXES: [&str; 9] = [
            "software",
            "date",
            "creation time",
            "capdate",
            "exif:",
            "oiio:",
            "tiff:",
            "png:",
            "openexr:",
        ];
        PREFIXES.iter().any(|prefix| key.to_lowercase().starts_with(prefix))
    }

    /// Keeps a text, unless it is empty or only says how the file was written.
    pub fn add_text(&mut self, key: &str, text: &str) {
        const SIGNATURES: [&str; 7] =
            ["oiio:", "SHA-1=", "Created with", "CREATOR: ", "OpenImageIO", "Lavc", "{\"shape\""];
        if key == KIND_KEY {
            self.recorded_kind = text.parse().ok();
            return;
        }
        let key = CREDITS.into_iter().find(|name| name.eq_ignore_ascii_case(key)).unwrap_or(key);
        let text = text.replace('\0', " ");
        let text = text.trim();
        let is_wanted = !key.is_empty()
            && !text.is_empty()
            && !Self::describes_the_file(key)
            && !SIGNATURES.iter().any(|signature| text.starts_with(signature));
        if is_wanted
            && self.text.len() < MAX_TEXTS
            && self.text.iter().all(|(known, _)| known != key)
        {
            self.text.push((key.into(), text.into()));
        }
    }

    /// Whether a text may go into a texture, which ships with a game or a page. Editors, renderers
    /// and cameras leave paths, prompts and places in the others. A KTX file has shipped already,
    /// and its texts may be an engine's own.
    pub fn is_public(&self, key: &str, text: &str) -> bool {
        self.stored.is_some_and(|stored| !stored.is_mixed)
            || CREDITS.contains(&key) && !holds_path(text)
    }

    #[cfg(feature = "cli")]
    pub fn drop_private_text(&mut self) {
        let all = std::mem::take(&mut self.text).into_iter();
        self.text = all.filter(|(key, text)| self.is_public(key, text)).collect();
    }

    /// Whether the values are heights or other measurements, and no picture.
    pub fn holds_measurements(&self) -> bool {
        self.integers.is_some_and(|it| it.are_counts) || self.is_grey && self.no_data.is_some()
    }
}

/// Whether a text names a place on someone's disk, as some programs' idea of a title does.
fn holds_path(text: &str) -> bool {
    text.split([' ', '\n', '\t', '"', '\'', '=', '(']).any(|word| match word.as_bytes() {
        [b'/', b'A'..=b'z', rest @ ..] => rest.contains(&b'/'),
        [b'~', b'/', ..] | [b'\\', b'\\', ..] | [b'A'..=b'z', b':', b'/' | b'\\', ..] => true,
        _ => word.starts_with("file:/"),
    })
}

/// A type of integer that is signed, or deeper than a texture's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Integers {
    pub is_signed: bool,
    /// 1, 2, 4 or 8.
    pub bytes: usize,
    /// Whether a texel holds the number itself, such as a height of 1500. Otherwise the largest
    /// stands for 1, as in a picture.
    pub are_counts: bool,
}

impl Integers {
    /// The nearest integer for a texel's value.
    pub fn of(self, value: f32) -> i128 {
        let largest = (1_i128 << (8 * self.bytes - usize::from(self.is_signed))) - 1;
        let number = f64::from(value) * if self.are_counts { 1.0 } else { largest as f64 };
        (number.round() as i128).clamp(if self.is_signed { -largest - 1 } else { 0 }, largest)
    }
}

/// Where a GeoTIFF lies on a map. Like [`PhysicalSize`], it stays true when the picture is resized.
#[derive(Clone, Debug)]
pub(crate) struct GeoReference {
    pub uv_to_map: DAffine2,
    /// The keys that name the map's system of coordinates, and the values that they point to.
    pub keys: Vec<u16>,
    pub numbers: Vec<f64>,
    pub text: String,
    pub gdal_metadata: String,
}

impl GeoReference {
    /// What warnings call it.
    pub const NAME: &str = "the GeoTIFF coordinates";
}

/// The width and height of the whole picture, as printed or shown. Files give a density or a
/// pixel aspect ratio instead, but this stays true when the picture is resized.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PhysicalSize {
    pub size: [f64; 2],
    /// Otherwise the size has no unit, and only gives the shape.
    pub in_metres: bool,
    /// The file said 72 or 96 dpi, as tools do when nobody chose a density.
    pub is_placeholder: bool,
}

impl PhysicalSize {
    /// From the pixels per metre along each axis, or per unknown unit. `None` if that says nothing.
    pub fn from_density(pixels: [u32; 2], density: [f64; 2], in_metres: bool) -> Option<Self> {
        let is_square = density[0] == density[1];
        let is_valid = density.iter().all(|&value| value.is_normal() && value > 0.0);
        let dpi = density[0] * METRES_PER_INCH;
        (is_valid && (in_metres || !is_square)).then(|| Self {
            size: [0, 1].map(|axis| f64::from(pixels[axis]) / density[axis]),
            in_metres,
            is_placeholder: is_square && [72.0, 96.0].iter().any(|usual| (dpi - usual).abs() < 1.0),
        })
    }

    /// The pixels per unit of length along each axis.
    pub fn density(self, pixels: [u32; 2]) -> [f64; 2] {
        [0, 1].map(|axis| f64::from(pixels[axis]) / self.size[axis])
    }

    /// `None` if the size has no unit.
    pub fn dots_per_inch(self, pixels: [u32; 2]) -> Option<[f64; 2]> {
        self.in_metres.then(|| self.density(pixels).map(|density| density * METRES_PER_INCH))
    }

    /// The width of a pixel over its height.
    pub fn pixel_aspect(self, pixels: [u32; 2]) -> f64 {
        let [across, down] = self.density(pixels);
        down / across
    }
}
