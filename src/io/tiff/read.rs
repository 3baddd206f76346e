//! Reads the first picture of a TIFF, a row of strips or tiles at a time on all cores.

use std::sync::Mutex;

use glam::Vec4;
use rayon::prelude::*;

use super::chunks::{Chunks, REMEDY, sample};
use super::color::{MAX_USED_SAMPLES, Photometric, PixelFormat};
use super::geo;
use crate::color::ColorSpace;
use crate::colorimetry::Primaries;
use crate::colorimetry::icc::Inks;
use crate::error::Result;
use crate::io::convert::widen_to_rgba;
use crate::io::directory::{Directory, tag};
use crate::io::exif;
use crate::io::input::{InputFile, Reader};
use crate::io::opened::{Alpha, FileInfo, OpenedFile};
use crate::texture::bit_fields::Number;
use crate::texture::metadata::{GeoReference, Metadata};
use crate::texture::{Layout, Texels};

pub(in crate::io) fn open<'a>(
    file: InputFile<'a>,
    mut reader: Reader<'a>,
) -> Result<OpenedFile<'a>> {
    let tags = Directory::first(&mut reader, file.length).filter(|tags| !tags.is_cut_short);
    let tags = tags.ok_or_else(|| file.damaged("truncated: its tags lie past its end"))?;
    let size = [tag::IMAGE_WIDTH, tag::IMAGE_LENGTH].map(|side| tags.number(side).unwrap_or(0));
    let stored = file.layout(Layout::d2(size[0], size[1]))?;
    if tags.number(tag::IMAGE_DEPTH).is_some_and(|depth| depth > 1) {
        return Err(file.unsupported("a volume", REMEDY));
    }
    let mut format = PixelFormat::from_tags(file, &tags)?;
    let is_ycbcr = matches!(format.photometric, Photometric::YCbCr { .. });
    let chunks = Chunks::from_tags(file, &tags, size, [format.samples, format.bits], is_ycbcr)?;

    let no_data = geo::no_data(&tags).and_then(|sample| format.texel_value(sample));
    let is_grey = matches!(format.photometric, Photometric::BlackIsZero | Photometric::WhiteIsZero);
    let mut metadata =
        Metadata { no_data, is_grey, integers: format.integers(), ..Metadata::default() };
    metadata.color.set_primaries(primaries(&tags).filter(|_| !is_grey));
    let orientation = exif::read_tags(&tags, size, &mut metadata);
    let is_upright = tags.number(tag::ORIENTATION).is_none_or(|value| value == 1);
    metadata.geo_reference = geo::read(&tags, size).filter(|_| is_upright);
    if metadata.geo_reference.is_none() && tags.bytes(tag::GEO_KEY_DIRECTORY).is_some() {
        metadata.left_out.push(GeoReference::NAME.into());
    }
    let unused = format.samples - format.used_samples().len();
    if unused > 0 {
        metadata.left_out.push(format!("{unused} extra channel(s) not marked as alpha"));
    }
    // A smaller picture after the first is a mip level or a thumbnail, and no loss.
    let is_as_large = |next: Directory| {
        next.number(tag::IMAGE_WIDTH) >= Some(size[0])
            && next.number(tag::IMAGE_LENGTH) >= Some(size[1])
    };
    if tags.following(&mut reader, file.length).is_some_and(is_as_large) {
        metadata.left_out.push("the pages after the first".into());
    }

    let mut info = FileInfo::new(file, orientation.layout(stored)?, format.depth(), format.name());
    // A profile that a tool has copied onto measurements says nothing of them.
    let profile = tags.bytes(tag::ICC_PROFILE).filter(|_| !format.holds_counts());
    info.icc_profile = profile.map(<[u8]>::to_vec);
    if format.number() == Number::Unorm && !format.holds_counts() {
        // Integers are sRGB even where they are so deep that they load as floats.
        (info.color_space, metadata.color.names_color_space) = (ColorSpace::Srgb, true);
    }
    if chunks.decodes_to_rgb() {
        format.photometric = Photometric::Rgb;
    }
    let alpha = format.alpha.map_or(Alpha::Straight, |(_, kind)| kind);
    let snorm = format.number() == Number::Snorm && !format.holds_counts();
    let opened = OpenedFile::new(info, move || {
        let mut texels = Texels::zeroed(format.depth(), stored.texel_count(0) as usize)?;
        let decoder = BandDecoder {
            file,
            reader: Mutex::new(reader),
            inks: matches!(format.photometric, Photometric::Cmyk)
                .then(|| Inks::new(tags.bytes(tag::ICC_PROFILE))),
            no_data,
            chunks,
            format,
            width: size[0] as usize,
        };
        let band_bytes = decoder.chunks.size[1] * decoder.width * texels.depth().texel_bytes();
        let bands = texels.bytes_mut().par_chunks_mut(band_bytes).enumerate();
        bands.try_for_each(|(row, rgba)| decoder.decode(row, rgba))?;
        Ok(orientation.texels(texels, stored)?.into())
    });
    Ok(OpenedFile { alpha, snorm, metadata: orientation.metadata(metadata), ..opened })
}

fn primaries(tags: &Directory) -> Option<Primaries> {
    let [rx, ry, gx, gy, bx, by] = tags.reals(tag::PRIMARY_CHROMATICITIES)?.map(|v| v as f32);
    let white = tags.reals(tag::WHITE_POINT).map_or(Primaries::D65, |xy| xy.map(|v| v as f32));
    Some(Primaries([[rx, ry], [gx, gy], [bx, by], white]))
}

struct BandDecoder<'a> {
    file: InputFile<'a>,
    reader: Mutex<Reader<'a>>,
    chunks: Chunks,
    format: PixelFormat,
    inks: Option<Inks>,
    no_data: Option<f32>,
    width: usize,
}

impl BandDecoder<'_> {
    /// Fills the rows of the picture that one row of chunks covers.
    fn decode(&self, grid_row: usize, rgba: &mut [u8]) -> Result<()> {
        let Self { chunks, format, .. } = self;
        let (depth, used, row_bytes) = (format.depth(), format.used_samples(), chunks.row_bytes());
        let planes = if chunks.planes > 1 { used.as_slice() } else { &[0] };
        let mut converted = Texels::zeroed(depth, chunks.size[0])?;
        let (mut colors, mut alphas) = (Vec::new(), Vec::new());
        for column in 0..chunks.grid()[0] {
            let read = |&plane| chunks.read(self.file, &self.reader, plane, [column, grid_row]);
            let planes = planes.iter().map(read).collect::<Result<Vec<_>>>()?;
            let left = column * chunks.size[0];
            let count = chunks.size[0].min(self.width - left);
            for (y, out) in rgba.chunks_mut(self.width * depth.texel_bytes()).enumerate() {
                let out = &mut out[left * depth.texel_bytes()..][..count * depth.texel_bytes()];
                let row = |plane: usize| planes[plane].get(y * row_bytes..).unwrap_or_default();
                if chunks.planes == 1 && format.needs_no_conversion() && !row(0).is_empty() {
                    widen_to_rgba(row(0), depth, format.samples, out);
                    continue;
                }
                for x in 0..count {
                    let mut raw = [0; MAX_USED_SAMPLES];
                    for (slot, &index) in used.iter().enumerate() {
                        raw[slot] = match chunks.planes {
                            1 => sample(row(0), x * chunks.samples + index, chunks.bits),
                            _ => sample(row(slot), x, chunks.bits),
                        };
                    }
                    colors.push(format.color_of(raw));
                    alphas.push(format.alpha_of(raw));
                }
                match (&self.inks, self.no_data) {
                    (Some(inks), _) => inks.to_srgb(&mut colors),
                    // A sparse file leaves out the chunks that hold no data.
                    (_, Some(value)) if row(0).is_empty() => colors.fill(Vec4::splat(value)),
                    _ => {}
                }
                for (x, (color, alpha)) in colors.drain(..).zip(alphas.drain(..)).enumerate() {
                    converted.set(x, color.with_w(alpha));
                }
                out.copy_from_slice(&converted.bytes()[..out.len()]);
            }
        }
        Ok(())
    }
}
