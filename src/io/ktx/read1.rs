//! Reads KTX 1: a header, key-value pairs, then each level behind its length, largest first.
//!
//! Few writers follow the specification to the letter. So each reading of the format fields is
//! tried with each way of padding, and the lengths in the file say which is right.

use std::io::{Seek, SeekFrom};

use super::key_values::{self, KeyValues};
use super::opengl::GlFormat;
use super::shape;
use crate::error::Result;
use crate::io::input::{InputFile, Reader};
use crate::io::opened::OpenedFile;
use crate::io::texel_format::{StoredLevels, image_size, read_padded_rows};
use crate::texture::stored::{StoredForm, TexelFormat};
use crate::texture::{Layout, Shape};

const HEADER_BYTES: usize = 64;

/// What a writer pads to 4 bytes. Each includes those after it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Padding {
    /// As the specification asks.
    Rows,
    Faces,
    /// PVRTexTool.
    Levels,
    /// Filament and gli.
    Nothing,
}

/// Where the images of each level lie.
struct Placement {
    format: TexelFormat,
    has_padded_rows: bool,
    /// For each level, its first image's offset and the step to the next.
    levels: Vec<(u64, u64)>,
    end: u64,
}

pub(in crate::io) fn open<'a>(
    file: InputFile<'a>,
    mut reader: Reader<'a>,
) -> Result<OpenedFile<'a>> {
    let header: [u8; HEADER_BYTES] = file.read_array(&mut reader, 0)?;
    let is_big_endian = header[12..16] == [4, 3, 2, 1];
    let read_word = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    let word = |index: usize| read_word(header.as_chunks().0[4 + index]);
    // The second, glTypeSize, is wrong in too many files to be read.
    let [data_type, _, channels, internal, base] = std::array::from_fn(word);
    let [width, height, depth, layers, faces, levels, pair_bytes] =
        std::array::from_fn(|index| word(5 + index));
    let named = GlFormat { data_type, channels, internal, base };
    let readings = named.readings();
    if readings.is_empty() {
        return Err(file.unsupported(named.name(), "convert it to RGBA, BC, ETC2 or ASTC"));
    }
    // Filament, bgfx and gli write 1 for a dimension that the texture does not have.
    let (depth, layers) = match (depth, layers) {
        (1, 1) => (0, 0),
        (1, _) => (0, layers),
        other => other,
    };
    let layout = shape::layout(file, [width, height, depth, layers, faces])?;
    let count = file.level_count(layout, levels.max(1))?;
    let pair_length = pair_bytes.min(key_values::MAX_BYTES).into();
    let pairs = file.read_at(&mut reader, HEADER_BYTES as u64, pair_length)?;
    if pairs.windows(17).any(|key| key == b"Compression_APPLE") {
        return Err(file.unsupported("Apple's LZFSE compression", "save it without"));
    }
    let KeyValues { swizzle, metadata, .. } = KeyValues::parse(&pairs, read_word);

    let start = HEADER_BYTES as u64 + u64::from(pair_bytes);
    let mut finder = LevelFinder { file, reader: &mut reader, read_word, layout, count, start };
    let (index, placement) = finder.best(readings.iter().map(|reading| reading.format))?;
    let reading = readings[index].clone();
    let Placement { format, has_padded_rows, levels, .. } = placement;
    let (transfer, swizzle) = (reading.transfer, swizzle.or(reading.swizzle));
    let opened =
        StoredLevels { file, format, layout, count, transfer, swizzle }.open(move |decoder| {
            for (level, (first, step)) in (0..).zip(levels) {
                let size = image_size(layout, level);
                for image in 0..layout.image_count(level) {
                    let offset = first + u64::from(image) * step;
                    let mut bytes = if has_padded_rows {
                        reader
                            .seek(SeekFrom::Start(offset))
                            .map_err(|error| file.damaged(error))?;
                        read_padded_rows(file, &mut reader, format, size)?
                    } else {
                        file.read_at(&mut reader, offset, format.image_length(size))?
                    };
                    if is_big_endian {
                        bytes.chunks_exact_mut(reading.type_bytes).for_each(<[u8]>::reverse);
                    }
                    decoder.read_image(&mut bytes.as_slice(), level, image)?;
                }
            }
            Ok(())
        });
    let stored = opened.stored.map(|it| StoredForm { is_luminance: reading.is_luminance, ..it });
    Ok(OpenedFile { metadata, stored, ..opened })
}

struct LevelFinder<'a, 'b> {
    file: InputFile<'a>,
    reader: &'b mut Reader<'a>,
    read_word: fn([u8; 4]) -> u32,
    layout: Layout,
    count: u32,
    start: u64,
}

impl LevelFinder<'_, '_> {
    /// The first format and padding that fit, by the format's index. One that ends where the file
    /// does comes before any other. The error is that of the specification's reading.
    fn best(&mut self, formats: impl Iterator<Item = TexelFormat>) -> Result<(usize, Placement)> {
        use Padding::*;
        let mut tried = Vec::new();
        for (index, format) in formats.enumerate() {
            let padded = [Rows, Levels, Faces, Nothing].map(|it| self.place(format, it, true));
            // The OpenGL SuperBible's tool leaves the lengths out.
            let bare = self.place(format, Nothing, false).ok().filter(|it| {
                it.end == self.file.length
                    && self.claims_level(format, Nothing, 0, self.start).is_err()
            });
            let placements = padded.into_iter().chain(bare.map(Ok));
            tried.extend(placements.map(|found| found.map(|placement| (index, placement))));
        }
        let fit = |found: &Result<(usize, Placement)>| match found {
            Ok((_, placement)) => u8::from(placement.end != self.file.length),
            Err(_) => 2,
        };
        let best = (0..tried.len()).min_by_key(|&at| fit(&tried[at])).unwrap_or(0);
        tried.swap_remove(best)
    }

    fn place(
        &mut self,
        format: TexelFormat,
        padding: Padding,
        has_lengths: bool,
    ) -> Result<Placement> {
        let (mut levels, mut end) = (Vec::new(), self.start);
        for level in 0..self.count {
            if has_lengths {
                self.claims_level(format, padding, level, end)?;
                end += 4;
            }
            let mut step = self.image_length(format, padding, level);
            if padding <= Padding::Faces && self.layout.shape() == Shape::Cube {
                step = step.next_multiple_of(4);
            }
            levels.push((end, step));
            let length = step * u64::from(self.layout.image_count(level));
            self.file.require_length(end + length)?;
            end += if padding <= Padding::Levels { length.next_multiple_of(4) } else { length };
        }
        Ok(Placement { format, has_padded_rows: padding == Padding::Rows, levels, end })
    }

    fn image_length(&self, format: TexelFormat, padding: Padding, level: u32) -> u64 {
        match padding {
            Padding::Rows => format.padded_image_length(image_size(self.layout, level)),
            _ => format.image_length(image_size(self.layout, level)),
        }
    }

    /// Checks the length at `offset`. It should be one face's for a cube and else the whole
    /// level's, and writers mix the two up.
    fn claims_level(
        &mut self,
        format: TexelFormat,
        padding: Padding,
        level: u32,
        offset: u64,
    ) -> Result<()> {
        let claimed = u64::from((self.read_word)(self.file.read_array(self.reader, offset)?));
        let image = self.image_length(format, padding, level);
        let whole = image * u64::from(self.layout.image_count(level));
        if claimed == image || claimed == whole {
            return Ok(());
        }
        let fault = format!("level {level} holds {claimed} bytes, and its size needs {whole}");
        Err(self.file.damaged(fault))
    }
}
