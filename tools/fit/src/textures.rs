//! Eight generated grey textures, held as the channels of one so that a tap reads them all.

use std::array::from_fn;

use fastrand::Rng;
use glam::Vec2;

pub const SIDE: usize = 256;
pub const COUNT: usize = 8;
/// The weights of a box and of a tent, on the four texels around each of the next level's.
pub const MIP_KERNELS: [[f32; 4]; 2] = [[0.0, 0.5, 0.5, 0.0], [0.125, 0.375, 0.375, 0.125]];

/// One linear value of each texture.
pub type Texel = [f32; COUNT];
/// `SIDE` x `SIDE` sRGB-encoded values. It tiles.
pub type Plane = Vec<f32>;

/// A mip chain that repeats.
pub struct Chain {
    levels: Vec<Vec<Texel>>,
}

impl Chain {
    /// `kernel` weights the four texels around each new one, along each axis.
    pub fn new(seed: u64, kernel: [f32; 4], level_count: usize) -> Self {
        let planes = planes(&mut Rng::with_seed(seed));
        let texel = |index: usize| from_fn(|channel| srgb_to_linear(planes[channel][index]));
        let mut levels: Vec<Vec<Texel>> = vec![(0..SIDE * SIDE).map(texel).collect()];
        for level in 1..level_count {
            let (larger, side) = (&levels[level - 1], SIDE >> level);
            let halved = |index: usize| {
                let mut sum = [0.0; COUNT];
                for (dx, dy) in (0..16).map(|tap| (tap % 4, tap / 4)) {
                    let [x, y] = [index % side * 2 + dx, index / side * 2 + dy]
                        .map(|at| at.wrapping_sub(1) % (2 * side));
                    add(&mut sum, kernel[dx] * kernel[dy], &larger[y * 2 * side + x]);
                }
                sum
            };
            levels.push((0..side * side).map(halved).collect());
        }
        Self { levels }
    }

    pub fn level_count(&self) -> usize {
        self.levels.len()
    }

    /// Adds one bilinear tap, times `weight`, to `sum`.
    #[inline]
    pub fn add_tap(&self, sum: &mut Texel, weight: f32, uv: Vec2, level: u32) {
        let (texels, side) = (&self.levels[level as usize], SIDE >> level);
        let position = uv * side as f32 - 0.5;
        let (first, part) = (position.floor().as_ivec2(), position - position.floor());
        let wrapped = |at: i32| at as usize & (side - 1);
        for (y, row) in [(first.y, weight - weight * part.y), (first.y + 1, weight * part.y)] {
            add(sum, row - row * part.x, &texels[wrapped(y) * side + wrapped(first.x)]);
            add(sum, row * part.x, &texels[wrapped(y) * side + wrapped(first.x + 1)]);
        }
    }
}

/// Two each of shapes, noise, lettering and regular patterns.
pub fn planes(random: &mut Rng) -> [Plane; COUNT] {
    [
        dead_leaves(random),
        blurred(&dead_leaves(random), 0.2),
        fractal_noise(random, 1.0),
        blurred(&fractal_noise(random, 0.75), 0.12),
        lettering(random, 9),
        lettering(random, 22).iter().map(|page| 1.0 - page).collect(),
        patchwork(random, 0.0, |[x, y], cell| (x / cell + y / cell) % 2 == 0),
        patchwork(random, 0.2, |[x, y], cell| x % (2 * cell) > cell / 5 && y % cell > cell / 7),
    ]
}

#[inline]
fn add(sum: &mut Texel, weight: f32, texel: &Texel) {
    *sum = from_fn(|channel| sum[channel] + weight * texel[channel]);
}

pub fn srgb_to_linear(code: f32) -> f32 {
    if code <= 0.04045 { code / 12.92 } else { ((code + 0.055) / 1.055).powf(2.4) }
}

/// Nearly the sRGB code, which is how an error is seen. Square roots are far quicker than `powf`.
#[inline]
pub fn perceived(light: Texel) -> Texel {
    light.map(|light| {
        let root = (light + 0.003).sqrt();
        0.56 * root + 0.56 * root.sqrt()
    })
}

fn index(x: i32, y: i32) -> usize {
    (y as usize % SIDE) * SIDE + x as usize % SIDE
}

fn generated(mut value: impl FnMut(i32, i32) -> f32) -> Plane {
    (0..SIDE * SIDE).map(|at| value((at % SIDE) as i32, (at / SIDE) as i32)).collect()
}

/// `spill` of each texel goes to each neighbour, along each axis.
fn blurred(plane: &Plane, spill: f32) -> Plane {
    let kernel = [(-1, spill), (0, 1.0 - 2.0 * spill), (1, spill)];
    let row = |x: i32, y| kernel.iter().map(|(dx, w)| w * plane[index(x + dx, y)]).sum::<f32>();
    generated(|x, y| kernel.iter().map(|(dy, weight)| weight * row(x, y + dy)).sum())
}

/// Paints a line with round ends and anti-aliased edges.
fn stroke(plane: &mut Plane, [from, to]: [Vec2; 2], radius: f32, value: f32) {
    let (low, high) =
        ((from.min(to) - radius - 1.0).as_ivec2(), (from.max(to) + radius + 1.0).as_ivec2());
    for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
        let (point, line) = (Vec2::new(x as f32, y as f32) - from, to - from);
        let nearest = line * (point.dot(line) / line.length_squared().max(1e-6)).clamp(0.0, 1.0);
        let coverage = (radius + 0.5 - point.distance(nearest)).clamp(0.0, 1.0);
        plane[index(x, y)] += coverage * (value - plane[index(x, y)]);
    }
}

/// Overlapping discs of every size, which have the statistics of photographs.
fn dead_leaves(random: &mut Rng) -> Plane {
    let mut plane = vec![0.5; SIDE * SIDE];
    for _ in 0..6000 {
        let centre = Vec2::new(random.f32(), random.f32()) * SIDE as f32;
        let radius = 1.2 / (random.f32() + 0.001).sqrt();
        stroke(&mut plane, [centre; 2], radius, 0.15 + 0.75 * random.f32());
    }
    plane
}

/// Six octaves of value noise, each `gain` times as strong as the finer one before it.
fn fractal_noise(random: &mut Rng, gain: f32) -> Plane {
    let mut plane = vec![0.55; SIDE * SIDE];
    for octave in 0..6 {
        let (cell, lattice) = (1 << octave, generated(|_, _| random.f32() - 0.5));
        let shift = random.i32(0..cell);
        let noise = generated(|x, y| {
            let corners = |at: i32| {
                let (whole, part) =
                    ((at + shift) / cell * cell, ((at + shift) % cell) as f32 / cell as f32);
                [(whole, 1.0 - part), (whole + cell, part)]
            };
            let row = |y| corners(x).iter().map(|&(x, w)| w * lattice[index(x, y)]).sum::<f32>();
            corners(y).iter().map(|&(y, weight)| weight * row(y)).sum()
        });
        for (sum, noise) in plane.iter_mut().zip(noise) {
            *sum = (*sum + 0.3 / gain * gain.powi(octave) * noise).clamp(0.0, 1.0);
        }
    }
    plane
}

/// Dark lines of made-up letters, `pitch` texels apart, on a light page.
pub fn lettering(random: &mut Rng, pitch: usize) -> Plane {
    let mut plane = vec![0.95; SIDE * SIDE];
    let letter = Vec2::new(0.2, 0.3) * pitch as f32;
    for y in (0..SIDE - pitch / 2).step_by(pitch) {
        for x in (0..SIDE).step_by(pitch * 2 / 3) {
            let corner = Vec2::new(x as f32 + random.f32(), y as f32);
            for _ in 0..random.usize(0..6) {
                let ends =
                    from_fn(|_| corner + letter * Vec2::from(from_fn(|_| random.u8(0..3).into())));
                stroke(&mut plane, ends, 0.06 * pitch as f32, 0.08);
            }
        }
    }
    plane
}

/// Sixteen patches of a two-tone pattern, each with its own size of cell.
fn patchwork(random: &mut Rng, dark: f32, is_light: impl Fn([i32; 2], i32) -> bool) -> Plane {
    let mut cells = [2, 3, 3, 4, 4, 5, 6, 7, 8, 8, 9, 11, 12, 14, 16, 21];
    random.shuffle(&mut cells);
    let patch = |at: i32| at as usize * 4 / SIDE;
    generated(|x, y| if is_light([x, y], cells[4 * patch(y) + patch(x)]) { 1.0 } else { dark })
}
