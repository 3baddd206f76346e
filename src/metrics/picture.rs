//! An image as a display shows it.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::grid::Grid;
use crate::color::{Kind, linear_to_srgb, map_rgb, srgb_to_linear};
use crate::error::Result;
use crate::texture::{Depth, Layout, Texture};

/// The light behind transparent pixels. Over black, an error in a dark texel's alpha would hide.
const BACKDROP: f32 = 0.2;

/// Opaque colours from 0 to 1, both as light and sRGB-encoded. The fourth channel is zero.
#[derive(Clone)]
pub(crate) struct Picture {
    pub(super) light: Grid,
    pub(super) shown: Grid,
}

impl Picture {
    /// The first image of a texture. Data and normals are shown as stored.
    pub fn new(texture: &Texture) -> Self {
        let width = texture.width() as usize;
        let light = |index| {
            let value = texture.working_value(0, index);
            let light = match texture.kind() {
                Kind::Color => value + BACKDROP * (1.0 - value.w),
                Kind::Data | Kind::Normal => map_rgb(value, srgb_to_linear),
            };
            light.truncate().clamp(Vec3::ZERO, Vec3::ONE).extend(0.0)
        };
        let values = (0..width * texture.height() as usize).into_par_iter().map(light).collect();
        let light = Grid { width, values };
        Self { shown: light.map(|value| map_rgb(value, linear_to_srgb)), light }
    }

    pub fn size(&self) -> [u32; 2] {
        [self.light.width as u32, self.light.height() as u32]
    }

    /// Part of the picture as 8-bit sRGB.
    pub fn to_texture(&self, window: Window) -> Result<Texture> {
        Texture::from_fn(Layout::d2(window.size[0], window.size[1])?, Depth::U8, |[x, y, _]| {
            self.shown.values[window.index(x, y)].with_w(1.0).into()
        })
    }

    /// Takes `other`'s pixels wherever the mask leaves them out, so that they cannot reach a
    /// score through a neighbour's window.
    pub(super) fn patched(&self, other: &Self, mask: &Mask) -> Self {
        let mut patched = self.clone();
        for index in (0..mask.counted.len()).filter(|&index| !mask.counted[index]) {
            patched.light.values[index] = other.light.values[index];
            patched.shown.values[index] = other.shown.values[index];
        }
        patched
    }
}

/// A rectangle of a picture's pixels.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    first: u32,
    stride: u32,
    size: [u32; 2],
}

impl Window {
    /// At most `most` pixels of `whole`, from the upper middle, where a floor lies furthest away.
    pub fn within(whole: [u32; 2], most: [u32; 2]) -> Self {
        let size = [0, 1].map(|axis| whole[axis].min(most[axis]));
        let (left, top) = ((whole[0] - size[0]) / 2, (whole[1] - size[1]) / 4);
        Self { first: top * whole[0] + left, stride: whole[0], size }
    }

    fn index(self, x: u32, y: u32) -> usize {
        (self.first + y * self.stride + x) as usize
    }

    /// Each pixel's place in the whole picture.
    pub fn indices(self) -> impl Iterator<Item = usize> {
        (0..self.size[1]).flat_map(move |y| (0..self.size[0]).map(move |x| self.index(x, y)))
    }
}

/// The pixels that count towards a score.
#[derive(Clone)]
pub(crate) struct Mask {
    width: usize,
    counted: Vec<bool>,
}

impl Mask {
    /// `counted` holds rows from the top.
    pub fn new(width: u32, counted: Vec<bool>) -> Self {
        Self { width: width as usize, counted }
    }

    pub fn full([width, height]: [u32; 2]) -> Self {
        Self::new(width, vec![true; width as usize * height as usize])
    }

    /// Leaves out whatever lies within `radius` of an uncounted pixel or of the picture's edge.
    pub(super) fn eroded(&self, radius: usize) -> Self {
        let (width, height) = (self.width, self.counted.len() / self.width);
        let holes = self.counted.iter().map(|&counted| Vec4::splat(f32::from(!counted))).collect();
        let window = vec![Vec4::ONE; 2 * radius + 1];
        let near = Grid { width, values: holes }.convolve(&window, &window);
        let inner = |at: usize, side: usize| at >= radius && at + radius < side;
        let clear = |(index, holes): (usize, &Vec4)| {
            holes.x == 0.0 && inner(index % width, width) && inner(index / width, height)
        };
        Self { width, counted: near.values.iter().enumerate().map(clear).collect() }
    }

    /// The mean of `value(index)` over the counted pixels; `None` if there are none.
    pub fn mean(&self, value: impl Fn(usize) -> f32) -> Option<f64> {
        let counted = (0..self.counted.len()).filter(|&index| self.counted[index]);
        let (sum, count) =
            counted.fold((0.0, 0_u32), |(sum, count), i| (sum + f64::from(value(i)), count + 1));
        (count > 0).then(|| sum / f64::from(count))
    }
}
