//! Reads an EXR's display window, and any overscan: the part of its data window outside that.

use exr::block::UncompressedBlock;
use exr::block::lines::LineRef;
use exr::block::reader::ChunksReader;
use exr::error::Error as ExrError;
use exr::meta::header::Header;
use exr::prelude::{IntegerBounds, SampleType, Vec2};
use glam::I64Vec2;
use half::f16;
use rayon::prelude::*;

use super::attributes;
use super::channels::Selection;
use crate::color::ColorSpace;
use crate::error::{Error, Result};
use crate::io::input::{InputFile, Reader};
use crate::io::opened::{Alpha, Decoded, FileInfo, OpenedFile, TransferTag, plain_format};
use crate::texture::{Depth, Layout, Overscan, Texels};

/// A rectangle of pixels, in the file's coordinates.
#[derive(Clone, Copy, PartialEq)]
struct PixelWindow {
    start: I64Vec2,
    end: I64Vec2,
}

impl PixelWindow {
    fn new(bounds: IntegerBounds) -> Self {
        let start = I64Vec2::new(bounds.position.0.into(), bounds.position.1.into());
        Self { start, end: start + I64Vec2::new(bounds.size.0 as i64, bounds.size.1 as i64) }
    }

    fn layout(self) -> Result<Layout> {
        let side = |side| u32::try_from(side).unwrap_or(u32::MAX);
        let [width, height] = (self.end - self.start).to_array().map(side);
        Layout::d2(width, height)
    }
}

pub(in crate::io) fn open<'a>(file: InputFile<'a>, reader: Reader<'a>) -> Result<OpenedFile<'a>> {
    let exr = exr::block::read(reader, false).map_err(|error| refusal(file, error))?;
    let selection = Selection::best(exr.headers())
        .ok_or_else(|| file.unsupported("only deep data", "flatten it first"))?;
    let header = exr.headers()[selection.part].clone();
    let display = PixelWindow::new(header.shared_attributes.display_window);
    let data = PixelWindow::new(header.data_window());
    let layout = file.layout(display.layout())?;
    file.layout(data.layout())?;
    // Each chunk has an entry in the offset table, and a header of its own.
    file.require_length(header.chunk_count as u64 * 16)?;

    let sources = selection.rgba;
    let is_half = |&channel: &usize| header.channels.list[channel].sample_type == SampleType::F16;
    let depth = if sources.iter().flatten().all(is_half) { Depth::F16 } else { Depth::F32 };
    let channels = if sources[0] == sources[1] { 1 } else { 3 } + usize::from(sources[3].is_some());
    let info = FileInfo::new(file, layout, depth, plain_format(channels, depth));
    let mut metadata = attributes::read(&header, [layout.size()[0], layout.size()[1]]);
    metadata.is_grey = channels < 3;
    metadata.left_out.extend(selection.left_out(exr.headers()));
    let both = PixelWindow { start: display.start.min(data.start), end: display.end.max(data.end) };
    if both != display {
        metadata.left_out.push(Overscan::NAME.into());
    }
    let (window, window_layout) = both.layout().map_or((display, layout), |layout| (both, layout));

    let opened = OpenedFile::new(info, move || {
        let mut texels = Texels::zeroed(depth, window_layout.texel_count(0) as usize)?;
        let placer = LinePlacer { header: &header, selection, window };
        placer.read_all(exr, &mut texels).map_err(|error| refusal(file, error))?;
        if window == display {
            return Ok(texels.into());
        }
        let origin = (display.start - window.start).as_uvec2().into();
        let picture =
            texels.crop(window_layout.size()[0], origin, [layout.size()[0], layout.size()[1]])?;
        let overscan = Some(Overscan { layout: window_layout, texels, origin });
        Ok(Decoded { overscan, ..picture.into() })
    });
    let transfer = TransferTag::Known(ColorSpace::Linear);
    let two_channels = matches!(sources, [Some(_), Some(_), None, _]);
    Ok(OpenedFile { transfer, alpha: Alpha::Premultiplied, two_channels, metadata, ..opened })
}

fn refusal(file: InputFile, error: ExrError) -> Error {
    match error {
        ExrError::NotSupported(what) => {
            let what = what.trim_end_matches(" not supported yet");
            file.unsupported(what, "save it as RGBA with ZIP")
        }
        other => file.damaged(other),
    }
}

/// Copies the selected channels of decompressed blocks to where they lie in a window.
struct LinePlacer<'a> {
    header: &'a Header,
    selection: Selection,
    window: PixelWindow,
}

impl LinePlacer<'_> {
    fn read_all(
        &self,
        exr: exr::block::reader::Reader<Reader>,
        texels: &mut Texels,
    ) -> exr::error::UnitResult {
        let part = self.selection.part;
        let mut chunks = exr
            .filter_chunks(false, |_, _, block| block.layer == part && block.level == Vec2(0, 0))?;
        let headers = chunks.meta_data().clone();
        // The crate's own threads would end the process if a decompressor panicked.
        loop {
            let batch = chunks.by_ref().take(8 * rayon::current_num_threads());
            let batch = batch.collect::<Result<Vec<_>, _>>()?;
            if batch.is_empty() {
                break;
            }
            let decompress = |chunk| UncompressedBlock::decompress_chunk(chunk, &headers, false);
            for block in batch.into_par_iter().map(decompress).collect::<Result<Vec<_>, _>>()? {
                if block.index.layer != part {
                    return Err(ExrError::Invalid("a block of another part".into()));
                }
                block.lines(&self.header.channels).try_for_each(|line| match texels {
                    Texels::F16(rgba) => self.place(line, rgba, f16::from_f32),
                    Texels::F32(rgba) => self.place(line, rgba, |value| value),
                    _ => Ok(()),
                })?;
            }
        }
        match texels {
            _ if self.selection.rgba[3].is_some() => {}
            Texels::F16(rgba) => rgba.iter_mut().skip(3).step_by(4).for_each(|a| *a = f16::ONE),
            Texels::F32(rgba) => rgba.iter_mut().skip(3).step_by(4).for_each(|a| *a = 1.0),
            _ => {}
        }
        Ok(())
    }

    fn place<T: Copy>(
        &self,
        line: LineRef,
        rgba: &mut [T],
        store: impl Fn(f32) -> T,
    ) -> exr::error::UnitResult {
        let at = line.location;
        let feeds = self.selection.rgba.map(|source| source == Some(at.channel));
        let in_data = I64Vec2::new(at.position.0 as i64, at.position.1 as i64);
        let start = PixelWindow::new(self.header.data_window()).start + in_data - self.window.start;
        let size = self.window.end - self.window.start;
        if !feeds.contains(&true) || !(0..size.y).contains(&start.y) {
            return Ok(());
        }
        let row =
            &mut rgba.as_chunks_mut::<4>().0[(start.y * size.x) as usize..][..size.x as usize];
        let mut x = start.x;
        let mut next = |value: f32| {
            if let Some(texel) = usize::try_from(x).ok().and_then(|x| row.get_mut(x)) {
                (0..4).filter(|&slot| feeds[slot]).for_each(|slot| texel[slot] = store(value));
            }
            x += 1;
        };
        match self.header.channels.list[at.channel].sample_type {
            SampleType::F16 => {
                line.read_samples::<f16>().try_for_each(|v| v.map(|v| next(v.into())))
            }
            SampleType::F32 => line.read_samples::<f32>().try_for_each(|v| v.map(&mut next)),
            SampleType::U32 => {
                line.read_samples::<u32>().try_for_each(|v| v.map(|v| next(v as f32)))
            }
        }
    }
}
