//! BMP's header: its density, its colour space, and the variants that cannot be read.

use std::io::{Seek, Write};

use image::codecs::bmp::{BmpDecoder, BmpEncoder};

use super::pixels::{self, HeaderFacts};
use crate::colorimetry::{Curve, Primaries};
use crate::error::{Error, Result};
use crate::io::input::{InputFile, Reader};
use crate::io::opened::{OpenedFile, TransferTag};
use crate::io::output::OutputFile;
use crate::texture::metadata::PhysicalSize;

/// Where the two densities lie in the file, in pixels per metre.
const DENSITY: std::ops::Range<usize> = 38..46;
const ALPHA_BITFIELDS: i32 = 6;
/// The kinds of colour space that are not sRGB.
const CALIBRATED: u32 = 0;
const EMBEDDED_PROFILE: u32 = u32::from_be_bytes(*b"MBED");

pub(super) fn open<'a>(file: InputFile<'a>, mut reader: Reader<'a>) -> Result<OpenedFile<'a>> {
    let mut facts = HeaderFacts::default();
    if let Ok(header) = file.read_array::<32>(&mut reader, 14) {
        let [length, width, height, planes_and_bits, compression, _, across, down] =
            std::array::from_fn(|field| i32::from_le_bytes(header.as_chunks().0[field]));
        if matches!(length, 16 | 64) {
            return Err(file.unsupported("the second header of OS/2", "save it as PNG"));
        }
        // OS/2's header is shorter, and has none of these fields.
        if length >= 40 {
            if planes_and_bits >> 16 == 64 || compression == ALPHA_BITFIELDS {
                return Err(
                    file.unsupported("64 bits a pixel or BI_ALPHABITFIELDS", "save it as PNG")
                );
            }
            let (size, density) =
                ([width, height].map(i32::unsigned_abs), [across, down].map(f64::from));
            // Writers without a density give 0 or 1.
            facts.metadata.physical_size =
                PhysicalSize::from_density(size, density, true).filter(|_| across > 1);
        }
    }
    let (transfer, icc_profile) = read_color_space(file, &mut reader, &mut facts).unzip();
    reader.rewind().map_err(|error| Error::io("read", file.path, error))?;
    let mut opened = pixels::open(file, BmpDecoder::new(reader), facts)?;
    opened.info.icc_profile = icc_profile.flatten();
    Ok(OpenedFile { transfer: transfer.unwrap_or(TransferTag::None), ..opened })
}

/// Versions 4 and 5 of the header hold primaries and a gamma, and version 5 may embed a profile.
fn read_color_space(
    file: InputFile,
    reader: &mut Reader,
    facts: &mut HeaderFacts,
) -> Option<(TransferTag, Option<Vec<u8>>)> {
    let length = u32::from_le_bytes(file.read_array(reader, 14).ok()?);
    let header = file.read_at(reader, 14, length.min(124).into()).ok()?;
    let fields: Vec<_> = header.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it)).collect();
    match *fields.get(14..)? {
        [EMBEDDED_PROFILE, .., offset, size, _] if length >= 124 => Some((
            TransferTag::None,
            file.read_at(reader, 14 + u64::from(offset), size.into()).ok(),
        )),
        [CALIBRATED, rx, ry, rz, gx, gy, gz, bx, by, bz, _, gamma, ..] => {
            // Writers disagree on the scale of each primary, so only its chromaticity counts.
            let [red, green, blue] = [[rx, ry, rz], [gx, gy, gz], [bx, by, bz]]
                .map(|xyz| xyz.map(|value| value as i32 as f32))
                .map(|[x, y, z]| [x / (x + y + z), y / (x + y + z)]);
            let color = &mut facts.metadata.color;
            color.set_primaries(Some(Primaries([red, green, blue, Primaries::D65])));
            // Most writers leave all of these fields at 0.
            let gamma =
                Some(gamma as f32 / 65_536.0).filter(|gamma| (0.9..=3.0).contains(gamma))?;
            Some((TransferTag::Curve(Curve::of_gamma(gamma, color)), None))
        }
        _ => None,
    }
}

pub(super) fn write(file: &OutputFile, out: &mut impl Write) -> Result<()> {
    let mut bytes = Vec::new();
    pixels::encode(file, BmpEncoder::new(&mut bytes))?;
    if let Some(physical) =
        file.texture.metadata.physical_size.filter(|physical| physical.in_metres)
    {
        let density =
            physical.density(file.size()).map(|value| (value.round() as i32).to_le_bytes());
        bytes[DENSITY].copy_from_slice(density.as_flattened());
    }
    out.write_all(&bytes).map_err(|error| file.io_error(error))
}
