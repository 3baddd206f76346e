//! What `ewa-crisp` is fitted for: sharpness and little shimmer at a low cost, over random views.

use fastrand::Rng;
use glam::{Vec2, Vec4};

use crate::clarity::{Clarity, View};
use crate::ewa::constants::CrispConstants;
use crate::ewa::crisp::{Kernel, Levels, Lobes, Pair, Role, SLACK};
use crate::textures::{MIP_KERNELS, lettering, planes, srgb_to_linear};

/// Each constant's name, least value and greatest. Within these the work is bounded, no level is finer
/// than `min_lod` asks, and none is so coarse that it shows more moire than under a sampler.
pub const RANGES: &[(&str, f32, f32)] = &[
    ("tf_crisp_lod_bias", 0.0, 0.2),
    ("tf_crisp_lod_lean", 0.1, 0.45),
    ("tf_crisp_ring_lean", 0.05, 0.7),
    ("tf_crisp_step", 0.03, 0.15),
    ("tf_crisp_step_per_texel", 0.0, 0.25),
    ("tf_crisp_step_most", 0.4, 0.8),
    ("tf_crisp_reach", 0.9, 1.4),
    ("tf_crisp_reach_per_texel", -0.35, 0.2),
    ("tf_crisp_side", 0.25, 0.75),
    ("tf_crisp_side_per_texel", -0.5, 0.0),
    ("tf_crisp_first_out", -0.3, 1.5),
    ("tf_crisp_first_loss", 0.0, 10.0),
    ("tf_crisp_ring_radius", 1.3, 2.1),
    ("tf_crisp_flank_onset", 0.2, 0.8),
    ("tf_crisp_strength", -0.1, 0.25),
    ("tf_crisp_strength_round", 0.0, 0.45),
    ("tf_crisp_strength_coarse", 0.0, 0.2),
];
/// Within these, lines one texel wide keep their weight to a shrink of eight.
pub const RANGES_WITHOUT_MIPS: &[(&str, f32, f32)] = &[
    ("tf_crisp_strength_fade", 0.45, 1.0),
    ("tf_crisp_scatter_length", 0.6, 1.5),
    ("tf_crisp_scatter_width", 0.6, 1.5),
    ("tf_crisp_scatter_taper", 0.0, 1.0),
    ("tf_crisp_scatter_falloff", 0.75, 0.97),
    ("tf_crisp_scatter_density", 0.58, 1.2),
    ("tf_crisp_scatter_base", 0.2, 2.0),
    ("tf_crisp_scatter_start", 0.0, 0.999),
];

pub const FULL_CHAIN: Levels = Levels { top: 16.0, is_complete: true };
const NO_MIPS: Levels = Levels { top: 0.0, is_complete: false };

/// What a point of each is worth, in points of shimmer.
const PER_SHARPNESS: f32 = 0.16;
const PER_FINEST: f32 = 0.035;
const PER_ERROR: f32 = 0.01;
/// The eye goes to the worst shimmer in a frame, so its square counts too.
const PER_SQUARED_SHIMMER: f32 = 0.018;
/// Sharpness that changes with the scale shows as bands, so every view is drawn toward this.
const EVEN_SHARPNESS: f32 = 88.0;
const PER_UNEVENNESS: f32 = 0.005;
/// Each point by which a view falls behind the sampler, or passes one of the bounds below.
const PER_FAULT: f32 = 0.5;
const MOST_COARSE: f32 = 103.5;
const MOST_LIGHT: f32 = 2.0;
/// What a fetch is worth with mips, and with none, where the picture needs many.
const PER_FETCH: [f32; 2] = [1.3, 0.25];
/// The instructions of a lookup with three pairs, and of each further pair, as compiled for a
/// Radeon. It does 16 in the time of a fetch.
const INSTRUCTIONS: [f32; 2] = [204.0, 20.0];

/// Random views, each with what a 16x anisotropic sampler makes of it on a full chain.
pub struct Views {
    views: Vec<(View, Clarity)>,
    levels: Levels,
}

/// How a kernel does in one view.
struct Score {
    ours: Clarity,
    sampler: Clarity,
    /// In fetches.
    cost: f32,
}

impl Views {
    /// `mips` picks their kernel. With mips, footprints are 2/3 to 7 texels wide and up to 20 times
    /// as long, and coarser levels repeat these. With none, they cover up to 70 texels.
    pub fn new(seed: u64, mips: Option<usize>) -> Self {
        let random = &mut Rng::with_seed(seed);
        let mut textures = planes(random).to_vec();
        // Text counts most, and light text on grey is where the limits bite.
        textures.push(lettering(random, 15));
        textures.push(lettering(random, 12).iter().map(|page| (1.2 - page).min(1.0)).collect());
        textures.push(textures[1].clone());
        textures.iter_mut().flatten().for_each(|value| *value = srgb_to_linear(*value));

        let (count, largest) = if mips.is_some() { (400, f32::INFINITY) } else { (160, 70.0) };
        let views = (0..count).filter_map(|index| {
            let minor = (-0.6 + 3.4 * (index as f32 + random.f32()) / count as f32).exp2();
            let length = (((index as f32 * 0.618_034).fract() - 0.15) / 0.85).max(0.0);
            let axes = Vec2::new((minor * (4.4 * length * length).exp2()).min(64.0), minor);
            if axes.x < 1.08 || axes.element_product() > largest {
                return None;
            }
            let texture = &textures[index % textures.len()];
            let view = View::random(random, axes, texture, MIP_KERNELS[mips.unwrap_or(0)]);
            let sampler = view.has_detail().then(|| clarity(&view, &sampler(axes)))?;
            Some((view, sampler))
        });
        Self { views: views.collect(), levels: if mips.is_some() { FULL_CHAIN } else { NO_MIPS } }
    }

    fn mean(&self, fit: &CrispConstants, figure: impl Fn(Score) -> f32) -> f32 {
        let figures = self.views.iter().map(|(view, sampler)| {
            let kernel = Kernel::new(view.axes.x, view.axes.y, self.levels, fit);
            figure(Score { ours: clarity(view, &kernel), sampler: *sampler, cost: cost(&kernel) })
        });
        figures.sum::<f32>() / self.views.len() as f32
    }

    pub fn loss(&self, fit: &CrispConstants) -> f64 {
        let per_fetch = PER_FETCH[usize::from(!self.levels.is_complete)];
        let loss = self.mean(fit, |Score { ours, sampler, cost }| {
            let faults = [
                2.4 * (sampler.sharpness + 1.0 - ours.sharpness),
                ours.shimmer - sampler.shimmer,
                ours.coarse - MOST_COARSE,
                ours.light.abs() - MOST_LIGHT,
            ];
            // With no mips it cannot keep up with a sampler that has them.
            let faults = faults.into_iter().skip(usize::from(!self.levels.is_complete));
            (1.0 + PER_SQUARED_SHIMMER * ours.shimmer.min(25.0)) * ours.shimmer
                - PER_SHARPNESS * ours.sharpness
                - PER_FINEST * ours.finest
                + PER_ERROR * ours.error
                + PER_UNEVENNESS * (ours.sharpness - EVEN_SHARPNESS).powi(2)
                + PER_FAULT * faults.map(|fault| fault.max(0.0)).sum::<f32>()
                + per_fetch * cost
        });
        loss.into()
    }

    pub fn summary(&self, fit: &CrispConstants) -> String {
        let both = |figure: fn(Clarity) -> f32| {
            let ours = self.mean(fit, |score| figure(score.ours));
            format!("{ours:.1} ({:.1})", self.mean(fit, |score| figure(score.sampler)))
        };
        format!(
            "sharpness {}, finest {}, shimmer {}, cost {:.1} fetches; a sampler's are in brackets",
            both(|it| it.sharpness),
            both(|it| it.finest),
            both(|it| it.shimmer),
            self.mean(fit, |score| score.cost)
        )
    }
}

fn cost(kernel: &Kernel) -> f32 {
    let fetches = kernel.pairs.iter().map(|pair| 2.0 + 2.0 * pair.level.fract().ceil());
    let instructions = INSTRUCTIONS[0] + INSTRUCTIONS[1] * (kernel.pairs.len() as f32 - 3.0);
    fetches.sum::<f32>().max(instructions / 16.0)
}

/// Runs a kernel at every place of a view, four places to a vector.
fn clarity(view: &View, kernel: &Kernel) -> Clarity {
    let mut values = vec![0.0; view.places.len()];
    let mut read = vec![Lobes::UNREAD; values.len() / 4];
    for pair in &kernel.pairs {
        for offset in [pair.offset, -pair.offset] {
            view.tile.taps(&view.places, view.axis.rotate(offset), pair.level, &mut values);
            for (lobes, four) in read.iter_mut().zip(values.chunks(4).map(Vec4::from_slice)) {
                lobes.add(pair, four);
            }
        }
    }
    for (lobes, four) in read.iter().zip(values.chunks_mut(4)) {
        lobes.sharpened(kernel.strength, [SLACK; 2]).write_to_slice(four);
    }
    view.clarity(&values)
}

/// Direct3D's description of the sampler: equal trilinear taps along the major axis.
fn sampler(axes: Vec2) -> Kernel {
    let width = axes.y.max(axes.x / 16.0).max(1.0);
    let count = (axes.x / width - 0.01).ceil().max(1.0);
    let pair = |tap: u32| Pair {
        role: Role::Outer,
        offset: Vec2::X * axes.x * ((tap as f32 + 0.5) / count - 0.5),
        level: width.log2(),
        weight: 0.5 / count,
    };
    Kernel { pairs: (0..count as u32).map(pair).collect(), strength: 0.0 }
}
