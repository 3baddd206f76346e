//! Sharpness and shimmer: what people see of a filter, on measures that favour no kernel.

use std::cell::RefCell;

use glam::Vec2;

use super::candidates::ShaderStage;
use super::row::{BiasPoint, Quality};
use super::workload::Workload;
use crate::error::Result;
use crate::filter::Sampler;
use crate::metrics::{Ideal, MOVES, Mask, Motion, as_displayed};
use crate::reference::truth::PixelFilter;
use crate::texture::FloatImage;

/// From sharper than most engines dare to plainly blurred.
const CURVE_BIASES: [f32; 4] = [-0.5, 0.0, 0.5, 1.0];

pub(super) struct ClarityScorer<'a> {
    workload: &'a dyn Workload,
    /// Under the Gaussian pixel, whichever truth the run has.
    truth: FloatImage,
    /// Without moved frames there is no shimmer, and sharpness is that of the still one.
    in_motion: bool,
    /// With the mask that it is for. Only under an alpha test does each filter have its own.
    ideal: RefCell<Option<(Mask, Ideal)>>,
}

impl<'a> ClarityScorer<'a> {
    pub fn new(workload: &'a dyn Workload, in_motion: bool) -> Result<Self> {
        let truth = as_displayed(&workload.truth(PixelFilter::Gaussian)?);
        let in_motion = in_motion && !workload.has_cut_outs();
        Ok(Self { workload, truth, in_motion, ideal: RefCell::default() })
    }

    /// How a sampler trades sharpness for shimmer. Empty where either cannot be measured.
    pub fn bias_curve(&self, sampler: &Sampler, stage: ShaderStage) -> Result<Vec<BiasPoint>> {
        let mut curve = Vec::new();
        for bias in CURVE_BIASES.into_iter().filter(|_| self.in_motion) {
            let sampler = sampler.clone().lod_bias(bias);
            let still = self.workload.draw(&sampler, stage, PixelFilter::Gaussian, Vec2::ZERO)?;
            let quality =
                self.score(&as_displayed(&still.texture), &still.mask, &sampler, stage)?;
            let both = quality.sharpness_percent.zip(quality.relative_shimmer_percent);
            curve.extend(both.map(|(sharpness_percent, relative_shimmer_percent)| BiasPoint {
                lod_bias: bias.into(),
                sharpness_percent,
                relative_shimmer_percent,
            }));
        }
        Ok(curve)
    }

    /// A quality that holds only sharpness, finest and shimmer, given the still frame.
    pub fn score(
        &self,
        still: &FloatImage,
        mask: &Mask,
        sampler: &Sampler,
        stage: ShaderStage,
    ) -> Result<Quality> {
        let frame = |&offset: &Vec2| {
            let drawn = self.workload.draw(sampler, stage, PixelFilter::Gaussian, offset)?;
            Ok(as_displayed(&drawn.texture))
        };
        let moved = MOVES.iter().filter(|_| self.in_motion).map(frame);
        let moved = <[FloatImage; 4]>::try_from(moved.collect::<Result<Vec<_>>>()?).ok();
        let motion = moved.and_then(|moved| Motion::new(still, &moved, mask));

        let mut kept = self.ideal.borrow_mut();
        kept.take_if(|(made_for, _)| made_for != mask);
        let (_, ideal) = kept.get_or_insert_with(|| {
            (mask.clone(), Ideal::new(&self.truth, mask, &*self.workload.footprints()))
        });
        let relative = |it: &Motion| Some(100.0 * it.deviation / ideal.contrast?);
        let steady = motion.as_ref().map(|it| &it.steady);
        Ok(Quality {
            sharpness_percent: ideal.sharpness(steady.unwrap_or(still)),
            // One frame shares its aliases with the truth, and they would pass for detail.
            finest_percent: steady.and_then(|steady| ideal.finest(steady)),
            relative_shimmer_percent: motion.as_ref().and_then(relative),
            shimmer_percent: motion.as_ref().map(|it| 100.0 * it.change_between_frames()),
            ..Quality::default()
        })
    }
}
