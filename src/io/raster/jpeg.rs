//! JPEG's segments: its density, its comment, its kind of coding and its end.

use std::io::Write;

use image::codecs::jpeg::{JpegEncoder, PixelDensity, PixelDensityUnit};

use super::jpeg_pixels::Decoder;
use super::pixels::{self, HeaderFacts};
use crate::error::Result;
use crate::io::input::{InputFile, Reader};
use crate::io::opened::OpenedFile;
use crate::io::output::OutputFile;
use crate::io::{carried, xmp};
use crate::texture::metadata::{METRES_PER_INCH, PhysicalSize};

const DEFAULT_QUALITY: u8 = 95;
const START_OF_SCAN: u8 = 0xda;
const END_OF_IMAGE: u8 = 0xd9;
const APP0: u8 = 0xe0;
const APP1: u8 = 0xe1;
const COMMENT: u8 = 0xfe;

pub(super) fn open<'a>(file: InputFile<'a>, mut reader: Reader<'a>) -> Result<OpenedFile<'a>> {
    let mut bytes = file.read_at(&mut reader, 0, file.length)?;
    let mut facts = HeaderFacts { most_pixels_per_byte: Some(512), ..HeaderFacts::default() };
    if let Some(what) = unreadable_coding(&bytes) {
        return Err(
            file.unsupported(what, "save it as PNG, or as a baseline JPEG in 4:2:0 or 4:4:4")
        );
    }
    let (mut size, mut density, mut end) = ([0; 2], None, None);
    // How many of the 64 coefficients of each channel no scan has completed.
    let (mut awaited, mut is_progressive) = (0, false);
    for segment in segments(&bytes) {
        let number = |high, low| u16::from_be_bytes([high, low]);
        match segment {
            (coding @ 0xc0..=0xc2, &[8, h1, h0, w1, w0, channels, ..]) => {
                size = [number(w1, w0), number(h1, h0)].map(u32::from);
                (awaited, is_progressive) = (64 * u32::from(channels), coding == 0xc2);
            }
            (START_OF_SCAN, &[channels, .., first, last, bits]) => {
                let completed = match is_progressive {
                    true if bits & 15 > 0 => 0,
                    true => u32::from(last.saturating_sub(first)) + 1,
                    false => 64,
                };
                awaited = awaited.saturating_sub(completed * u32::from(channels));
            }
            (APP0, &[b'J', b'F', b'I', b'F', 0, _, _, unit, x1, x0, y1, y0, ..]) => {
                density = Some((unit, [number(x1, x0), number(y1, y0)].map(f64::from)));
            }
            (COMMENT, text) => facts.metadata.add_text("Comment", &String::from_utf8_lossy(text)),
            (END_OF_IMAGE, rest) => end = Some(bytes.len() - rest.len()),
            _ => {}
        }
    }
    facts.metadata.physical_size = density.and_then(|(unit, density)| {
        let metres = [None, Some(METRES_PER_INCH), Some(0.01)].get(usize::from(unit)).copied()?;
        let metres = metres.filter(|_| density != [1.0; 2]);
        PhysicalSize::from_density(
            size,
            density.map(|d| d / metres.unwrap_or(1.0)),
            metres.is_some(),
        )
    });
    bytes.truncate(end.unwrap_or(bytes.len()));
    let opened = pixels::open(file, Decoder::new(bytes), facts)?;
    match end {
        None => Err(file.damaged("truncated: it has no end marker")),
        Some(_) if awaited > 0 => Err(file.damaged("truncated: it lacks its last scans")),
        Some(_) => Ok(opened),
    }
}

/// What a sound stream uses that the decoder would fail on, or misread.
pub(in crate::io) fn unreadable_coding(stream: &[u8]) -> Option<&'static str> {
    segments(stream).take_while(|segment| segment.0 != START_OF_SCAN).find_map(|it| match it {
        (0xc0..=0xc2, &[12, ..]) => Some("12 bits a channel"),
        (0xc0..=0xc2, &[_, 0, 0, ..]) => Some("a height that follows the picture"),
        (0xc0..=0xc2, [_, _, _, _, _, 2..=255, channels @ ..]) => {
            let mut factors =
                channels.as_chunks().0.iter().map(|[_, both, _]| [both >> 4, both & 15]);
            let [across, down] = factors.next()?;
            let is_odd = across == 3 || factors.any(|[x, y]| x == 3 || x > across || y > down);
            is_odd.then_some("an unusual sampling of chroma")
        }
        (0xc3 | 0xf7, _) => Some("lossless coding"),
        (0xc5..=0xc7 | 0xde, _) => Some("hierarchical coding"),
        (0xc9..=0xcf, _) => Some("arithmetic coding"),
        _ => None,
    })
}

/// Each marker with its segment's contents, up to the end marker, which comes with all that
/// follows it.
fn segments(file: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = file.get(2..).unwrap_or_default();
    std::iter::from_fn(move || {
        loop {
            match *rest {
                [0xff, END_OF_IMAGE, ..] => {
                    return Some((END_OF_IMAGE, &std::mem::take(&mut rest)[2..]));
                }
                // A segment is skipped whole, since a thumbnail inside it has markers of its own.
                [0xff, marker @ (0xc0..=0xcf | 0xda..=0xfe), high, low, ..] => {
                    let length = usize::from(u16::from_be_bytes([high, low])).max(2);
                    let segment = rest.split_off(..2 + length)?;
                    return Some((marker, &segment[4..]));
                }
                [_, ..] => rest = &rest[1..],
                [] => return None,
            }
        }
    })
}

pub(super) fn write(file: &OutputFile, out: &mut impl Write) -> Result<()> {
    let mut bytes = Vec::new();
    let quality = file.quality.unwrap_or(DEFAULT_QUALITY);
    let mut encoder = JpegEncoder::new_with_quality(&mut bytes, quality);
    if let Some(physical) = file.texture.metadata.physical_size {
        let (unit, density) = match physical.dots_per_inch(file.size()) {
            Some(density) => (PixelDensityUnit::Inches, density),
            None => (
                PixelDensityUnit::PixelAspectRatio,
                [1e3, 1e3 * physical.pixel_aspect(file.size())],
            ),
        };
        let density = density.map(|density| (density.round() as u16).max(1)).into();
        encoder.set_pixel_density(PixelDensity { density, unit });
    }
    pixels::encode(file, encoder)?;
    let xmp =
        xmp::packet(file.texture).map(|it| (APP1, format!("http://ns.adobe.com/xap/1.0/\0{it}")));
    let comment = carried::texts(file).find(|&(key, _)| key == "Comment");
    for (marker, text) in xmp.into_iter().chain(comment.map(|(_, text)| (COMMENT, text.into()))) {
        // The encoder cannot write these. They follow its own, which readers look for first.
        let leading = segments(&bytes).take_while(|(marker, _)| (APP0..=0xef).contains(marker));
        let at = 2 + leading.map(|(_, contents)| 4 + contents.len()).sum::<usize>();
        let [high, low] = (text.len() as u16 + 2).to_be_bytes();
        bytes.splice(at..at, [0xff, marker, high, low].into_iter().chain(text.bytes()));
    }
    out.write_all(&bytes).map_err(|error| file.io_error(error))
}
