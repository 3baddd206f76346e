//! TIFF's image file directory: a list of numbered tags. EXIF blocks are made of the same.

use std::collections::HashMap;
use std::io::{Read, Seek, SeekFrom};

/// No tag that is read comes near this, while a picture's layers from an editor may.
const MAX_VALUE_BYTES: u64 = 1 << 26;

pub(super) const ASCII: u16 = 2;
pub(super) const SHORT: u16 = 3;
pub(super) const RATIONAL: u16 = 5;
const DOUBLE: u16 = 12;

/// The numbers of the tags that are used, under their names in the specification.
pub(super) mod tag {
    pub const IMAGE_WIDTH: u16 = 256;
    pub const IMAGE_LENGTH: u16 = 257;
    pub const BITS_PER_SAMPLE: u16 = 258;
    pub const COMPRESSION: u16 = 259;
    pub const PHOTOMETRIC_INTERPRETATION: u16 = 262;
    pub const FILL_ORDER: u16 = 266;
    pub const DOCUMENT_NAME: u16 = 269;
    pub const IMAGE_DESCRIPTION: u16 = 270;
    pub const MAKE: u16 = 271;
    pub const MODEL: u16 = 272;
    pub const STRIP_OFFSETS: u16 = 273;
    pub const ORIENTATION: u16 = 274;
    pub const SAMPLES_PER_PIXEL: u16 = 277;
    pub const ROWS_PER_STRIP: u16 = 278;
    pub const STRIP_BYTE_COUNTS: u16 = 279;
    pub const X_RESOLUTION: u16 = 282;
    pub const Y_RESOLUTION: u16 = 283;
    pub const PLANAR_CONFIGURATION: u16 = 284;
    pub const T4_OPTIONS: u16 = 292;
    pub const RESOLUTION_UNIT: u16 = 296;
    pub const ARTIST: u16 = 315;
    pub const PREDICTOR: u16 = 317;
    pub const WHITE_POINT: u16 = 318;
    pub const PRIMARY_CHROMATICITIES: u16 = 319;
    pub const COLOR_MAP: u16 = 320;
    pub const TILE_WIDTH: u16 = 322;
    pub const TILE_LENGTH: u16 = 323;
    pub const TILE_OFFSETS: u16 = 324;
    pub const TILE_BYTE_COUNTS: u16 = 325;
    pub const INK_SET: u16 = 332;
    pub const EXTRA_SAMPLES: u16 = 338;
    pub const SAMPLE_FORMAT: u16 = 339;
    pub const JPEG_TABLES: u16 = 347;
    pub const YCBCR_COEFFICIENTS: u16 = 529;
    pub const YCBCR_SUBSAMPLING: u16 = 530;
    pub const REFERENCE_BLACK_WHITE: u16 = 532;
    pub const XMP: u16 = 700;
    pub const IMAGE_DEPTH: u16 = 32_997;
    pub const COPYRIGHT: u16 = 33_432;
    pub const MODEL_PIXEL_SCALE: u16 = 33_550;
    pub const MODEL_TIEPOINT: u16 = 33_922;
    pub const MODEL_TRANSFORMATION: u16 = 34_264;
    pub const ICC_PROFILE: u16 = 34_675;
    pub const GEO_KEY_DIRECTORY: u16 = 34_735;
    pub const GEO_DOUBLE_PARAMS: u16 = 34_736;
    pub const GEO_ASCII_PARAMS: u16 = 34_737;
    pub const GPS_INFO: u16 = 34_853;
    pub const GDAL_METADATA: u16 = 42_112;
    pub const GDAL_NODATA: u16 = 42_113;
}

pub(super) struct Directory {
    pub is_big_endian: bool,
    is_big_tiff: bool,
    /// Each tag's type and bytes.
    entries: HashMap<u16, (u16, Vec<u8>)>,
    /// The offset of the next directory, or 0.
    next: u64,
    /// Whether a tag's value lay past the end of the file.
    pub is_cut_short: bool,
}

impl Directory {
    /// The first directory of a file of `length` bytes. `None` if the file ends before it does.
    pub fn first(reader: &mut (impl Read + Seek), length: u64) -> Option<Self> {
        let head = read_at(reader, 0, length.min(16), length)?;
        let mut start = Self {
            is_big_endian: head.starts_with(b"MM"),
            is_big_tiff: head.get(2..4)?.contains(&43),
            entries: HashMap::new(),
            next: 0,
            is_cut_short: false,
        };
        start.next = start.integer(head.get(if start.is_big_tiff { 8..16 } else { 4..8 })?);
        start.following(reader, length)
    }

    /// The directory after this one.
    pub fn following(&self, reader: &mut (impl Read + Seek), length: u64) -> Option<Self> {
        let (count_bytes, word) = if self.is_big_tiff { (8, 8) } else { (2, 4) };
        let start = Some(self.next).filter(|&offset| offset > 0)?;
        let count = self.integer(&read_at(reader, start, count_bytes, length)?);
        let table_bytes = count.checked_mul(4 + 2 * word as u64)?;
        let table = read_at(reader, start + count_bytes, table_bytes, length)?;
        let next = read_at(reader, start + count_bytes + table_bytes, word as u64, length);

        let (mut entries, mut is_cut_short) = (HashMap::new(), false);
        // Tags may point at the same bytes, which must not multiply the memory they take.
        let mut allowance = 2 * length;
        for entry in table.chunks_exact(4 + 2 * word) {
            let [number, kind] =
                [&entry[..2], &entry[2..4]].map(|field| self.integer(field) as u16);
            let (count, place) = entry[4..].split_at(word);
            let size = self.integer(count).saturating_mul(type_bytes(kind) as u64);
            let value = if size <= word as u64 {
                Some(place[..size as usize].to_vec())
            } else if size <= MAX_VALUE_BYTES.min(allowance) {
                allowance -= size;
                read_at(reader, self.integer(place), size, length)
            } else {
                None
            };
            is_cut_short |= value.is_none() && self.integer(place).saturating_add(size) > length;
            entries.extend(value.filter(|_| size > 0).map(|value| (number, (kind, value))));
        }
        let next = next.map_or(0, |bytes| self.integer(&bytes));
        Some(Self { entries, next, is_cut_short, ..*self })
    }

    fn integer(&self, bytes: &[u8]) -> u64 {
        let append = |number, &byte| number << 8 | u64::from(byte);
        if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rev().fold(0, append)
        }
    }

    pub fn bytes(&self, tag: u16) -> Option<&[u8]> {
        self.entries.get(&tag).map(|(_, bytes)| bytes.as_slice())
    }

    /// All of a tag's values, or none if it is absent.
    pub fn integers(&self, tag: u16) -> Vec<u64> {
        let Some((kind, bytes)) = self.entries.get(&tag) else { return Vec::new() };
        bytes.chunks_exact(type_bytes(*kind)).map(|value| self.integer(value)).collect()
    }

    /// A tag's first value.
    pub fn number(&self, tag: u16) -> Option<u32> {
        self.integers(tag).first().map(|&value| u32::try_from(value).unwrap_or(u32::MAX))
    }

    /// A tag's values, if it has `N` of them, whether they are integers, fractions or floats.
    pub fn reals<const N: usize>(&self, tag: u16) -> Option<[f64; N]> {
        let (kind, bytes) = self.entries.get(&tag)?;
        let real = |value: &[u8]| match *kind {
            RATIONAL | 10 => self.integer(&value[..4]) as f64 / self.integer(&value[4..]) as f64,
            11 => f32::from_bits(self.integer(value) as u32).into(),
            DOUBLE => f64::from_bits(self.integer(value)),
            _ => self.integer(value) as f64,
        };
        bytes.chunks_exact(type_bytes(*kind)).map(real).collect::<Vec<_>>().try_into().ok()
    }
}

/// The length of one value of a type; 0 for an unknown type, whose tag is then passed over.
fn type_bytes(kind: u16) -> usize {
    match kind {
        1 | ASCII | 6 | 7 => 1,
        SHORT | 8 => 2,
        4 | 9 | 11 | 13 => 4,
        RATIONAL | 10 | DOUBLE | 16..=18 => 8,
        _ => 0,
    }
}

fn read_at(
    reader: &mut (impl Read + Seek),
    offset: u64,
    size: u64,
    length: u64,
) -> Option<Vec<u8>> {
    let mut bytes = vec![0; (offset.checked_add(size)? <= length).then_some(size)? as usize];
    reader.seek(SeekFrom::Start(offset)).and_then(|_| reader.read_exact(&mut bytes)).ok()?;
    Some(bytes)
}

/// The value of a tag that is written.
pub(super) enum TagValue {
    Text(String),
    Shorts(Vec<u16>),
    Doubles(Vec<f64>),
    Fractions(Vec<[u32; 2]>),
}

impl TagValue {
    /// Fractions near some numbers, which must not be negative.
    pub fn fractions(numbers: impl IntoIterator<Item = f64>) -> Self {
        let fraction = |number: f64| {
            let denominator = (1e9 / number.max(1e3)).log10().floor().max(0.0);
            let denominator = 10_f64.powf(denominator);
            [(number * denominator).round() as u32, denominator as u32]
        };
        Self::Fractions(numbers.into_iter().map(fraction).collect())
    }
}

/// A little-endian header and one directory of these tags, which is all that an EXIF block is.
pub(super) fn encode(mut tags: Vec<(u16, TagValue)>) -> Vec<u8> {
    tags.sort_by_key(|tag| tag.0);
    let mut table = [&b"II*\0\x08\0\0\0"[..], &(tags.len() as u16).to_le_bytes()].concat();
    let (values_at, mut values) = (table.len() + 12 * tags.len() + 4, Vec::new());
    for (number, value) in tags {
        let (kind, mut bytes) = match value {
            TagValue::Text(text) => (ASCII, [text.as_bytes(), &[0]].concat()),
            TagValue::Shorts(all) => (SHORT, all.iter().flat_map(|it| it.to_le_bytes()).collect()),
            TagValue::Doubles(all) => {
                (DOUBLE, all.iter().flat_map(|it| it.to_le_bytes()).collect())
            }
            TagValue::Fractions(parts) => (
                RATIONAL,
                parts.as_flattened().iter().flat_map(|part| part.to_le_bytes()).collect(),
            ),
        };
        let count = (bytes.len() / type_bytes(kind)) as u32;
        if bytes.len() > 4 {
            let offset = (values_at + values.len()) as u32;
            values.append(&mut bytes);
            values.resize(values.len().next_multiple_of(2), 0);
            bytes.extend(offset.to_le_bytes());
        }
        bytes.resize(4, 0);
        table.extend(
            [&number.to_le_bytes()[..], &kind.to_le_bytes(), &count.to_le_bytes(), &bytes].concat(),
        );
    }
    [table, vec![0; 4], values].concat()
}
