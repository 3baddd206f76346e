//! What the benchmark needs of the thing that it measures.

use std::ops::Range;

use ash::vk;
use glam::Vec2;

use super::candidates::ShaderStage;
use super::row::CaseKey;
use crate::error::Result;
use crate::filter::{Filter, Sampler};
use crate::gpu::{Recorder, ShaderStatistics};
use crate::metrics::{Footprints, Mask};
use crate::reference::truth::PixelFilter;
use crate::texture::Texture;

/// Device work that can be recorded again and again.
pub(super) trait TimedPass {
    /// The parts of one pass. Each is sure to end before a driver would reset the GPU.
    fn part_count(&self) -> usize;

    /// Records some parts, `repeats` times over. Earlier submissions have finished.
    fn record(&self, recorder: &mut Recorder, parts: Range<usize>, repeats: u32);

    /// What the driver says of the compiled shader, where the pass has only one.
    fn statistics(&self) -> Result<Option<ShaderStatistics>> {
        Ok(None)
    }
}

/// The rows that some parts cover, of a picture that is split into bands.
pub(super) fn rows_of(parts: Range<usize>, rows_per_part: u32, height: u32) -> Range<u32> {
    let row = |part: usize| (part as u32 * rows_per_part).min(height);
    row(parts.start)..row(parts.end)
}

/// A filter's picture, at the size that is scored.
pub(super) struct Drawn {
    pub texture: Texture,
    /// The pixels at which the filter can be held to the truth.
    pub mask: Mask,
    /// The wall time of the copy to the host, where that can be told from the drawing.
    pub readback_ms: Option<f64>,
}

/// A texture under a view, already on the device. It is timed at the size of its case, and scored
/// at a size that may be smaller.
pub(super) trait Workload {
    fn case(&self) -> &CaseKey;

    /// The formats in which the device holds its textures.
    fn formats(&self) -> Vec<vk::Format>;

    /// The wall time that sending its textures took.
    fn upload_ms(&self) -> f64;

    /// Whether the filter suits the shapes of its textures.
    fn suits(&self, _filter: &Filter) -> bool {
        true
    }

    fn has_stage(&self, stage: ShaderStage) -> bool;

    /// Whether the filter decides where edges lie, which would swamp a measure of shimmer.
    fn has_cut_outs(&self) -> bool {
        false
    }

    /// Those of the picture that is scored, where the host knows them.
    fn footprints(&self) -> Box<Footprints> {
        Box::new(|_| None)
    }

    /// Fails with [`crate::Error::Unsupported`] for a filter that cannot run here.
    fn pass(&self, sampler: &Sampler, stage: ShaderStage) -> Result<Box<dyn TimedPass + '_>>;

    /// The true picture.
    fn truth(&self, filter: PixelFilter) -> Result<Texture>;

    /// Draws with pixel `p` showing the point `p + offset`, to be scored against a truth that
    /// [`Self::truth`] has made.
    fn draw(
        &self,
        sampler: &Sampler,
        stage: ShaderStage,
        truth: PixelFilter,
        offset: Vec2,
    ) -> Result<Drawn>;

    fn fetches_per_pixel(&self, sampler: &Sampler) -> Result<Option<f64>>;
}
