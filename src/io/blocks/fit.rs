//! Fits a block with one line between two endpoints, under the rules for its alpha. Libraries
//! minimise the summed error alone, and let alpha drift to get it.

use glam::{Mat3A, Vec3A};

use super::Block;
use super::alpha::AlphaUse;

/// How often the endpoints and the indices are fitted to each other.
const ROUNDS: usize = 2;

/// The values that an endpoint's codes stand for.
pub(super) struct Grid {
    values: Vec<u8>,
    /// For each number, the nearest code that is not above it, and the nearest that is.
    around: [[u8; 2]; 256],
}

impl Grid {
    pub fn new(codes: u32, value: impl Fn(u32) -> u32) -> Self {
        let values: Vec<u8> = (0..codes).map(|code| value(code) as u8).collect();
        let nearest = |number: usize, is_above: bool| {
            let gap = |value: u8| number.abs_diff(value.into()) as f32;
            let is_on_side = |value: u8| (usize::from(value) > number) == is_above;
            cheapest(&values, |value| gap(value) + if is_on_side(value) { 0.0 } else { 256.0 }).0
        };
        let around = std::array::from_fn(|number| [nearest(number, false), nearest(number, true)]);
        Self { values, around }
    }

    /// Codes of `bits` bits, which are repeated to fill a byte.
    pub fn of_bits(bits: u32) -> Self {
        Self::new(1 << bits, |code| code << (8 - bits) | code >> (2 * bits - 8))
    }

    fn around(&self, value: f32) -> [u8; 2] {
        self.around[usize::from(value as u8)]
    }

    fn value(&self, code: u8) -> f32 {
        self.values[usize::from(code)].into()
    }

    fn alpha_code(&self, alpha: u8, rule: AlphaUse) -> u8 {
        let codes = self.around(alpha.into());
        codes[usize::from(cheapest(&codes, |code| rule.cost(alpha, self.value(code))).0)]
    }
}

/// The index of the choice that costs least, and its cost.
pub(super) fn cheapest<T: Copy>(choices: &[T], cost: impl Fn(T) -> f32) -> (u8, f32) {
    let costs = choices.iter().enumerate().map(|(index, &choice)| (index as u8, cost(choice)));
    costs.fold((0, f32::MAX), |best, next| if next.1 < best.1 { next } else { best })
}

/// The choices that one of a format's modes has.
#[derive(Clone, Copy)]
pub(super) struct Mode<'a> {
    /// The grids of colour at each end, and of alpha at its low end and its high one.
    pub color: [&'a Grid; 2],
    pub alpha: [&'a Grid; 2],
    /// The places along the line that an index can name, in 64ths.
    pub weights: &'a [u8],
    /// Those of alpha, if it has indices of its own.
    pub alpha_weights: Option<&'a [u8]>,
}

pub(super) struct Fit {
    /// For each channel, the codes of its two ends.
    pub ends: [[u8; 2]; 4],
    pub indices: [u8; 16],
    pub alpha_indices: Option<[u8; 16]>,
    /// Whether alpha runs from its high end to its low one.
    pub is_reversed: bool,
    pub cost: f32,
}

impl Mode<'_> {
    /// The first index of each set has its top bit clear, since formats do not store that bit.
    pub fn fit(&self, block: &Block, rule: AlphaUse) -> Fit {
        let alphas = block.map(|texel| texel[3]);
        let colors = block.map(|texel| Vec3A::from_vec4(texel.map(f32::from).into()));
        let (low, high) = alpha_range(block);
        let alpha_ends =
            [self.alpha[0].alpha_code(low, rule), self.alpha[1].alpha_code(high, rule)];
        let [from, to] = [0, 1].map(|end| self.alpha[end].value(alpha_ends[end]));
        let alpha_cost =
            |at: usize, weight| rule.cost(alphas[at], from + (to - from) * share(weight));
        let by_alpha = |weights| -> [(u8, f32); 16] {
            std::array::from_fn(|at| cheapest(weights, |weight| alpha_cost(at, weight)))
        };
        let follows_alpha = self.alpha_weights.is_none() && from != to;
        let mut places = match follows_alpha {
            true => {
                by_alpha(self.weights).map(|(index, _)| share(self.weights[usize::from(index)]))
            }
            false => along_main_axis(&colors),
        };

        let mut round = || {
            let ends = self.color_ends(&colors, &places);
            let [first, last] =
                [0, 1].map(|end| Vec3A::from(ends.map(|it| self.color[end].value(it[end]))));
            let mut palette = [(Vec3A::ZERO, 0); 16];
            for (entry, &weight) in palette.iter_mut().zip(self.weights) {
                *entry = (rounded(first.lerp(last, share(weight))), weight);
            }
            let chosen: [(u8, f32); 16] = std::array::from_fn(|at| {
                cheapest(&palette[..self.weights.len()], |(color, weight)| {
                    let error = color.distance_squared(colors[at]);
                    if follows_alpha { error + alpha_cost(at, weight) } else { error }
                })
            });
            places = chosen.map(|(index, _)| share(self.weights[usize::from(index)]));
            (ends, chosen.map(|it| it.0), chosen.iter().map(|it| it.1).sum::<f32>())
        };
        let better =
            |best: (_, _, f32), next: (_, _, f32)| if next.2 < best.2 { next } else { best };
        let first = round();
        let ([r, g, b], indices, color_cost) = (1..ROUNDS).map(|_| round()).fold(first, better);

        let own = (!follows_alpha).then(|| by_alpha(self.alpha_weights.unwrap_or(&[0])));
        let fit = Fit {
            ends: [r, g, b, alpha_ends],
            indices,
            alpha_indices: self.alpha_weights.and(own).map(|own| own.map(|it| it.0)),
            is_reversed: false,
            cost: color_cost + own.iter().flatten().map(|it| it.1).sum::<f32>(),
        };
        self.anchored(fit)
    }

    /// For each channel, the best of the four pairs of codes around the line that fits best.
    fn color_ends(&self, colors: &[Vec3A; 16], places: &[f32; 16]) -> [[u8; 2]; 3] {
        let line = least_squares(colors, places);
        let around = [0, 1].map(|end| line[end].to_array().map(|it| self.color[end].around(it)));
        let pairs = [[0, 0], [0, 1], [1, 0], [1, 1]];
        let errors = pairs.map(|pair| {
            let [first, last] = [0, 1].map(|end| {
                Vec3A::from(around[end].map(|codes| self.color[end].value(codes[pair[end]])))
            });
            let gaps =
                colors.iter().zip(places).map(|(&it, &at)| rounded(first.lerp(last, at)) - it);
            gaps.map(|gap| gap * gap).sum::<Vec3A>()
        });
        [0, 1, 2].map(|channel| {
            let pair = pairs[usize::from(cheapest(&errors, |error| error[channel]).0)];
            [0, 1].map(|end| around[end][channel][pair[end]])
        })
    }

    fn anchored(&self, mut fit: Fit) -> Fit {
        let turn = |indices: &mut [u8; 16], weights: &[u8]| {
            let (last, must) =
                (weights.len() as u8 - 1, usize::from(indices[0]) >= weights.len() / 2);
            *indices = indices.map(|index| if must { last - index } else { index });
            must
        };
        let turns_color = turn(&mut fit.indices, self.weights);
        let own = fit.alpha_indices.as_mut().zip(self.alpha_weights);
        fit.is_reversed = own.map_or(turns_color, |(indices, weights)| turn(indices, weights));
        let turns = [turns_color, turns_color, turns_color, fit.is_reversed];
        fit.ends.iter_mut().zip(turns).filter(|it| it.1).for_each(|(ends, _)| ends.reverse());
        fit
    }
}

/// The least and the greatest alpha.
pub(super) fn alpha_range(block: &Block) -> (u8, u8) {
    block.iter().fold((u8::MAX, 0), |(low, high), texel| (low.min(texel[3]), high.max(texel[3])))
}

/// As a decoder rounds. Adding and taking away 2 to the 23rd needs no instruction past SSE2.
fn rounded(color: Vec3A) -> Vec3A {
    color + 0.001 + 8_388_608.0 - 8_388_608.0
}

fn share(weight: u8) -> f32 {
    f32::from(weight) / 64.0
}

/// Each colour's place from 0 to 1 along the direction in which they vary most.
fn along_main_axis(colors: &[Vec3A; 16]) -> [f32; 16] {
    let mean = colors.iter().sum::<Vec3A>() / 16.0;
    let offsets = colors.map(|color| color - mean);
    let covariance: Mat3A =
        offsets.iter().map(|&it| Mat3A::from_cols(it * it.x, it * it.y, it * it.z)).sum();
    let farthest = offsets[usize::from(cheapest(&offsets, |it| -it.length_squared()).0)];
    let axis = (0..3).fold(farthest, |axis, _| (covariance * axis).normalize_or_zero());
    let places = offsets.map(|offset| offset.dot(axis));
    let (low, high) =
        places.iter().fold((0_f32, 0_f32), |(low, high), &it| (low.min(it), high.max(it)));
    places.map(|place| (place - low) / (high - low).max(1e-6))
}

/// The ends of the line that comes nearest the colours at these places.
fn least_squares(colors: &[Vec3A; 16], places: &[f32; 16]) -> [Vec3A; 2] {
    let (mean, centre) = (colors.iter().sum::<Vec3A>() / 16.0, places.iter().sum::<f32>() / 16.0);
    let spread: f32 = places.iter().map(|place| (place - centre).powi(2)).sum();
    let moment: Vec3A =
        colors.iter().zip(places).map(|(&it, at)| (it - mean) * (at - centre)).sum();
    let slope = moment / spread.max(1e-6);
    [mean - slope * centre, mean + slope * (1.0 - centre)]
}
