//! The text header of a Radiance picture. The `image` crate knows one of its two signatures and
//! one of its eight orientations, so it is given a plain header in place of the file's.

use std::io::{BufRead, Cursor, Read, Write};

use glam::Vec3;
use image::codecs::hdr::{HdrDecoder, HdrEncoder};

use super::pixels::{self, HeaderFacts};
use crate::colorimetry::Primaries;
use crate::error::Result;
use crate::io::carried;
use crate::io::input::{InputFile, Reader};
use crate::io::opened::OpenedFile;
use crate::io::orientation::Orientation;
use crate::io::output::OutputFile;
use crate::texture::Layout;
use crate::texture::metadata::PhysicalSize;

const MAX_HEADER_BYTES: u64 = 1 << 20;

pub(super) fn open<'a>(file: InputFile<'a>, mut reader: Reader<'a>) -> Result<OpenedFile<'a>> {
    let mut lines = (&mut reader).take(MAX_HEADER_BYTES).split(b'\n').map_while(|line| line.ok());
    let mut next_line = || {
        let line = lines.next().ok_or_else(|| match file.length > MAX_HEADER_BYTES {
            true => {
                file.unsupported("a header past the limit of 1 MiB", "save it with fewer comments")
            }
            false => file.damaged("truncated: it ends in its header"),
        });
        line.map(|line| String::from_utf8_lossy(&line).trim().to_owned())
    };
    let mut facts = HeaderFacts { most_pixels_per_byte: Some(4096), ..HeaderFacts::default() };
    // Both are products of all their lines. The aspect is a pixel's height over its width.
    let (mut aspect, mut exposure) = (1.0, Vec3::ONE);
    loop {
        let line = next_line()?;
        let (key, value) = line.split_once('=').unwrap_or((&line, ""));
        let numbers: Vec<f32> =
            value.split_whitespace().map_while(|word| word.parse().ok()).collect();
        match (key.trim(), numbers.as_slice()) {
            _ if line.is_empty() => break,
            ("FORMAT", _) if value.trim() != "32-bit_rle_rgbe" => {
                return Err(
                    file.unsupported(format!("the format {:?}", value.trim()), "save it as RGBE")
                );
            }
            ("PIXASPECT", &[factor]) => aspect *= f64::from(factor),
            ("EXPOSURE", &[factor]) => exposure *= factor,
            ("COLORCORR", &[red, green, blue]) => exposure *= Vec3::new(red, green, blue),
            ("PRIMARIES", points) => {
                let points = points.as_chunks().0.try_into().ok();
                facts.metadata.color.set_primaries(points.map(Primaries));
            }
            _ => {}
        }
    }
    let (stored, orientation) = parse_resolution(&next_line()?)
        .ok_or_else(|| file.damaged("its header gives no resolution"))?;
    let [width, height] = stored;
    file.layout(Layout::d2(width, height))?;
    let density = if orientation.transpose { [1.0, aspect] } else { [aspect, 1.0] };
    facts.metadata.physical_size = PhysicalSize::from_density(stored, density, false);
    // Some writers give an exposure of 0 for none.
    let counts = exposure != Vec3::ONE && exposure.is_finite() && exposure.min_element() > 0.0;
    facts.metadata.color.exposure = counts.then_some(exposure);
    facts.orientation = Some(orientation);
    let header = format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n");
    pixels::open(file, HdrDecoder::new(Cursor::new(header).chain(reader)), facts)
}

/// The stored width and height from a line such as `-Y 480 +X 640`, which is upright.
fn parse_resolution(line: &str) -> Option<([u32; 2], Orientation)> {
    let [rows, height, columns, width] =
        line.split_whitespace().collect::<Vec<_>>().try_into().ok()?;
    let transpose = match [rows, columns] {
        ["-Y" | "+Y", "+X" | "-X"] => false,
        ["+X" | "-X", "-Y" | "+Y"] => true,
        _ => return None,
    };
    let mirror = [columns, rows].map(|axis| matches!(axis, "-X" | "+Y"));
    Some(([width.parse().ok()?, height.parse().ok()?], Orientation { mirror, transpose }))
}

pub(super) fn write(file: &OutputFile, out: &mut impl Write) -> Result<()> {
    let mut bytes = Vec::new();
    pixels::encode(file, HdrEncoder::new(&mut bytes))?;
    let mut fields = String::new();
    if let Some(physical) = file.texture.metadata.physical_size {
        fields += &format!("PIXASPECT={}\n", physical.pixel_aspect(file.size()).recip() as f32);
    }
    if let Some(Primaries(points)) = carried::primaries(file) {
        let numbers: Vec<_> = points.as_flattened().iter().map(f32::to_string).collect();
        fields += &format!("PRIMARIES={}\n", numbers.join(" "));
    }
    let (signature, rest) = bytes.split_at("#?RADIANCE\n".len());
    let written =
        [signature, fields.as_bytes(), rest].iter().try_for_each(|part| out.write_all(part));
    written.map_err(|error| file.io_error(error))
}
