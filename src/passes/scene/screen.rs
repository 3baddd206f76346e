//! Passes that filter nothing: the sky, and false colours.

use super::target::StorageTarget;
use super::viewport::Viewport;
use crate::error::Result;
use crate::gpu::{Binding, Bindings, ComputePipeline, Recorder, Slot, Spirv};
use crate::passes::TILE;
use crate::passes::{Pipelines, spirv};

/// What false colours stand for, with the images that hold it.
#[derive(Clone, Copy)]
pub(crate) enum FalseColors<'a> {
    Lod(&'a StorageTarget),
    Anisotropy(&'a StorageTarget),
    Fetches(&'a StorageTarget),
    /// Between two pictures of sRGB codes.
    Error([&'a StorageTarget; 2]),
    /// Grey stripes, for what cannot be measured or is not yet.
    Unknown,
}

pub(crate) struct ScreenPass {
    pipeline: ComputePipeline,
    bindings: Bindings,
    palette: [u32; 9],
    target: StorageTarget,
}

impl ScreenPass {
    /// The sky where no triangle shows.
    pub fn sky(pipelines: &Pipelines, viewport: &Viewport, target: &StorageTarget) -> Result<Self> {
        let constants = [target.encodes().into()];
        let inputs = viewport.unread.clone();
        Self::new(pipelines, viewport, ("sky", spirv!("scene_sky")), &constants, inputs, target)
    }

    /// `palette` holds evenly spaced colours, as `0xRRGGBB`.
    pub fn false_color(
        pipelines: &Pipelines,
        viewport: &Viewport,
        (measure, palette): (FalseColors, [u32; 9]),
        target: &StorageTarget,
    ) -> Result<Self> {
        let (show, inputs) = match measure {
            FalseColors::Lod(statistics) => (0, Some([statistics; 2])),
            FalseColors::Anisotropy(statistics) => (1, Some([statistics; 2])),
            FalseColors::Fetches(statistics) => (2, Some([statistics; 2])),
            FalseColors::Error(pictures) => (3, Some(pictures)),
            FalseColors::Unknown => (4, None),
        };
        let read = |input: &StorageTarget| input.to_read(&viewport.nearest);
        let inputs = inputs.map_or_else(|| viewport.unread.clone(), |inputs| inputs.map(read));
        let (code, constants) =
            (("false colour", spirv!("scene_false_color")), [show, target.encodes().into()]);
        Ok(Self { palette, ..Self::new(pipelines, viewport, code, &constants, inputs, target)? })
    }

    fn new(
        pipelines: &Pipelines,
        viewport: &Viewport,
        (name, code): (&str, Spirv),
        constants: &[u32],
        inputs: [Binding; 2],
        target: &StorageTarget,
    ) -> Result<Self> {
        let slots =
            [&[Slot::Sampled; 2][..], &Viewport::SLOTS, &[Slot::Sampled, Slot::StorageImage]];
        let name = format!("{name} {:?}", target.format());
        let code = || code.with_storage_format(target.format());
        let pipeline = pipelines.compute(&name, &slots.concat(), constants, code)?;
        let images = [viewport.layer_binding(0), target.to_write()];
        let bindings =
            pipeline.interface().bind([&inputs[..], &viewport.bindings(), &images].concat())?;
        Ok(Self { pipeline, bindings, palette: [0; 9], target: target.clone() })
    }

    /// Draws the first `rows` rows, and on to the end of a tile.
    pub fn record(&self, recorder: &mut Recorder, rows: u32) {
        let groups = [self.target.image().desc().size[0].div_ceil(TILE), rows.div_ceil(TILE), 1];
        self.target.write(recorder, |recorder| {
            recorder.dispatch(&self.pipeline, &self.bindings, &self.palette, groups)
        });
    }
}
