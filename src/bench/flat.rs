//! A flat view: a texture under a homography, drawn by the pass that `warp` uses or by its twin in
//! a fragment shader.

use std::cell::OnceCell;
use std::ops::Range;

use ash::vk;
use glam::{DMat3, DVec2, Mat2, UVec2, Vec2};

use super::candidates::ShaderStage;
use super::compressed::{self, BcFormat};
use super::row::CaseKey;
use super::target::Target;
use super::timing::with_wall_ms;
use super::views::FlatView;
use super::workload::{Drawn, TimedPass, Workload, rows_of};
use crate::color::{ColorSpace, Encoding};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::filter::Sampler;
use crate::gpu::{Recorder, ShaderStatistics};
use crate::mapping::{Mapping, Projection};
use crate::metrics::{Footprints, Mask};
use crate::passes::DeviceTexture;
use crate::passes::filter::{Coordinates, FilterPass, FragmentPass, FragmentPipelines, Output};
use crate::reference::float_texture::FloatTexture;
use crate::reference::truth::{PixelFilter, Truth};
use crate::texture::{Depth, Shape, Texture};

/// Pixels this near a horizon are left out of the scores: its edge is geometry, not texture.
const HORIZON_MARGIN: f64 = 2.5;

pub(super) fn check_shape(name: &str, texture: &Texture) -> Result<()> {
    match texture.layout().shape() {
        Shape::D2 => Ok(()),
        shape => Err(Error::Unsupported(format!(
            "{name} is a {shape} texture, and flat views and sweeps take 2d ones; \
             use the scene mirror for a cube or volume for 3d, or extract one image"
        ))),
    }
}

/// What the flat workloads of a run share.
pub(super) struct FlatRenderer<'a> {
    pub engine: &'a Engine,
    /// Only its wrap modes and border count.
    pub edges: &'a Sampler,
    /// `None` in a run that has no row in the fragment stage.
    pub fragment: Option<FragmentPipelines>,
}

/// A view at the size that is timed, and at the size that is scored.
pub(super) struct SizedView<'a> {
    pub name: &'a str,
    /// Each size, with the matrix from its pixels to source texels.
    pub timed_and_scored: [([u32; 2], DMat3); 2],
}

pub(super) struct FlatWorkload<'a> {
    renderer: &'a FlatRenderer<'a>,
    case: CaseKey,
    texture: &'a Texture,
    /// Under the Gaussian pixel, then under the box.
    truths: OnceCell<[Texture; 2]>,
    uploaded: DeviceTexture,
    upload_ms: f64,
    timed: FlatOutput,
    scored: FlatOutput,
}

/// One size of output.
struct FlatOutput {
    target: Target,
    /// From pixels to homogeneous UV.
    to_uv: DMat3,
}

impl FlatOutput {
    fn new(
        renderer: &FlatRenderer<'_>,
        texture: &Texture,
        (size, matrix): ([u32; 2], DMat3),
    ) -> Result<Self> {
        let mapping = Mapping::inverse_matrix(matrix.transpose().to_cols_array())?;
        let (source_size, wrap) = ([texture.width(), texture.height()], renderer.edges.wrap);
        let Projection::Homography(to_uv) = mapping.project(source_size, Some(size), wrap)?.0
        else {
            unreachable!("a matrix projects as a homography")
        };
        Ok(Self { target: Target::new(renderer.engine, size, renderer.fragment.as_ref())?, to_uv })
    }

    fn mask(&self) -> Mask {
        let [width, height] = self.target.size;
        let weight = self.to_uv.row(2);
        let clear = |index: u32| {
            let centre = DVec2::new((index % width).into(), (index / width).into()) + 0.5;
            weight.dot(centre.extend(1.0)) > HORIZON_MARGIN * (weight.x.abs() + weight.y.abs())
        };
        Mask::new(width, (0..width * height).map(clear).collect())
    }
}

impl<'a> FlatWorkload<'a> {
    /// With a `compression`, the device samples blocks, and the truth is still of `texture`.
    pub fn new(
        renderer: &'a FlatRenderer<'a>,
        (name, texture): &'a (String, Texture),
        compression: Option<BcFormat>,
        view: SizedView<'_>,
    ) -> Result<Self> {
        let engine = renderer.engine;
        let [timed, scored] =
            view.timed_and_scored.map(|it| FlatOutput::new(renderer, texture, it));
        let (timed, scored) = (timed?, scored?);
        let (mut uploaded, mut upload_ms) = with_wall_ms(|| engine.device_texture(texture))?;
        if let Some(format) = compression {
            (uploaded, upload_ms) = compressed::upload(engine, uploaded, format)?;
        }
        let case =
            CaseKey { scene: view.name.into(), texture: name.clone(), size: timed.target.size };
        let truths = OnceCell::new();
        Ok(Self { renderer, case, texture, truths, uploaded, upload_ms, timed, scored })
    }

    /// For a built-in view that is only timed.
    pub fn unscored(
        renderer: &'a FlatRenderer<'a>,
        texture: &'a (String, Texture),
        view: FlatView,
        size: [u32; 2],
    ) -> Result<Self> {
        let timed_and_scored = [size, [8, 8]].map(|size| (size, view.matrix(size)));
        Self::new(renderer, texture, None, SizedView { name: view.name(), timed_and_scored })
    }

    fn pass_to(
        &self,
        output: &FlatOutput,
        sampler: &Sampler,
        stage: ShaderStage,
        offset: Vec2,
    ) -> Result<FlatPass> {
        let FlatRenderer { engine, fragment, .. } = self.renderer;
        let program = engine.program(&self.uploaded, sampler)?;
        let to_uv = output.to_uv * DMat3::from_translation(offset.as_dvec2());
        let encoding = Encoding::new(self.texture.kind(), ColorSpace::Srgb);
        let shader = match (stage, fragment.as_ref().zip(output.target.attachment.as_ref())) {
            (ShaderStage::Compute, _) => StagePass::Compute(FilterPass::new(
                engine.pipelines(),
                &program,
                &Coordinates::Homography(to_uv),
                Output::Stored(encoding),
                &output.target.storage,
            )?),
            (ShaderStage::Fragment, Some((pipelines, target))) => StagePass::Fragment(
                FragmentPass::new(pipelines, &program, to_uv, encoding, target)?,
            ),
            (ShaderStage::Fragment, None) => unreachable!("callers ask `has_stage` first"),
        };
        // An even count keeps quads whole.
        let rows =
            (program.pixels_per_submission() / output.target.size[0]).max(1).next_multiple_of(2);
        Ok(FlatPass { shader, height: output.target.size[1], rows_per_part: rows })
    }
}

impl Workload for FlatWorkload<'_> {
    fn case(&self) -> &CaseKey {
        &self.case
    }

    fn formats(&self) -> Vec<vk::Format> {
        vec![self.uploaded.image.desc().format]
    }

    fn upload_ms(&self) -> f64 {
        self.upload_ms
    }

    fn has_stage(&self, stage: ShaderStage) -> bool {
        stage == ShaderStage::Compute || self.renderer.fragment.is_some()
    }

    fn footprints(&self) -> Box<Footprints> {
        let projection = Projection::Homography(self.scored.to_uv);
        let texels = UVec2::new(self.texture.width(), self.texture.height()).as_vec2();
        Box::new(move |pixel| {
            let lookup = projection.lookup(pixel)?;
            Some(Mat2::from_cols(lookup.ddx.truncate() * texels, lookup.ddy.truncate() * texels))
        })
    }

    fn pass(&self, sampler: &Sampler, stage: ShaderStage) -> Result<Box<dyn TimedPass + '_>> {
        Ok(Box::new(self.pass_to(&self.timed, sampler, stage, Vec2::ZERO)?))
    }

    fn truth(&self, filter: PixelFilter) -> Result<Texture> {
        let index = usize::from(filter == PixelFilter::Box);
        if let Some(truths) = self.truths.get() {
            return Ok(truths[index].clone());
        }
        let FlatRenderer { engine, edges, .. } = self.renderer;
        let source = FloatTexture::new(self.texture);
        let projection = Projection::Homography(self.scored.to_uv);
        let progress = |done, total| engine.progress("ground truth", done as u64, total as u64);
        let truth = Truth::new(&source, edges.wrap, edges.border, PixelFilter::Gaussian);
        let both = truth.picture_and_box(&projection, self.scored.target.size, progress)?;
        Ok(self.truths.get_or_init(|| both)[index].clone())
    }

    fn draw(
        &self,
        sampler: &Sampler,
        stage: ShaderStage,
        _: PixelFilter,
        offset: Vec2,
    ) -> Result<Drawn> {
        let pass = self.pass_to(&self.scored, sampler, stage, offset)?;
        for part in 0..pass.part_count() {
            let device = self.renderer.engine.device();
            device.run("filter", |recorder| pass.record(recorder, part..part + 1, 1))?;
        }
        let (picture, readback_ms) = with_wall_ms(|| self.scored.target.read(stage))?;
        let texture = picture.with_kind(self.texture.kind());
        Ok(Drawn { texture, mask: self.scored.mask(), readback_ms: Some(readback_ms) })
    }

    fn fetches_per_pixel(&self, sampler: &Sampler) -> Result<Option<f64>> {
        let engine = self.renderer.engine;
        let program = engine.program(&self.uploaded, sampler)?;
        if !program.counts_fetches() {
            return Ok(None);
        }
        let (projection, size) =
            (Projection::Homography(self.scored.to_uv), self.scored.target.size);
        let counts =
            engine.filter_image(&program, &projection, size, Output::Statistics, Depth::F32)?;
        let drawn =
            (0..counts.count()).map(|index| counts.get(index)).filter(|pixel| pixel.w > 0.0);
        let total: DVec2 = drawn.map(|pixel| DVec2::new(pixel.x.into(), 1.0)).sum();
        Ok((total.y > 0.0).then(|| total.x / total.y))
    }
}

enum StagePass {
    Compute(FilterPass),
    Fragment(FragmentPass),
}

struct FlatPass {
    shader: StagePass,
    height: u32,
    rows_per_part: u32,
}

impl TimedPass for FlatPass {
    fn part_count(&self) -> usize {
        self.height.div_ceil(self.rows_per_part) as usize
    }

    // No barrier is needed: the host has waited for the last submission's fence, and the target
    // stays in one layout.
    fn record(&self, recorder: &mut Recorder, parts: Range<usize>, repeats: u32) {
        let rows = rows_of(parts, self.rows_per_part, self.height);
        recorder.repeated(repeats, |recorder| match &self.shader {
            StagePass::Compute(pass) => pass.record(recorder, rows.clone(), rows.start),
            StagePass::Fragment(pass) => pass.record(recorder, rows),
        });
    }

    fn statistics(&self) -> Result<Option<ShaderStatistics>> {
        match &self.shader {
            StagePass::Compute(pass) => pass.pipeline().statistics(),
            StagePass::Fragment(pass) => pass.pipeline().fragment_statistics(),
        }
    }
}
