//! The one type for an image of floats on the host.

use std::ops::{Deref, DerefMut};

use glam::{UVec3, Vec4};
use rayon::prelude::*;

use super::runs::{FillRun, RUN_LENGTH, by_runs};

/// RGBA floats to compute with, where a [`super::Texture`] holds texels as they are stored.
///
/// The third axis counts layers, faces or slices, and is 1 for a flat picture. It derefs to its
/// texels: rows from the top, one layer after another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FloatImage {
    size: UVec3,
    texels: Vec<Vec4>,
}

impl FloatImage {
    /// `texels` must fill `size` exactly.
    pub fn new(size: UVec3, texels: Vec<Vec4>) -> Self {
        assert_eq!(texels.len() as u64, size.as_u64vec3().element_product());
        Self { size, texels }
    }

    /// Computes each texel from its index, on all cores.
    pub fn from_fn(size: UVec3, texel: impl Fn(usize) -> Vec4 + Sync) -> Self {
        Self::from_runs(size, &by_runs(texel))
    }

    fn from_runs(size: UVec3, fill: &FillRun) -> Self {
        let mut texels = bytemuck::zeroed_vec(size.as_u64vec3().element_product() as usize);
        let runs = texels.par_chunks_mut(RUN_LENGTH).enumerate();
        runs.for_each(|(run, values)| fill(run * RUN_LENGTH, values));
        Self { size, texels }
    }

    pub fn size(&self) -> UVec3 {
        self.size
    }

    pub fn width(&self) -> usize {
        self.size.x as usize
    }

    pub fn height(&self) -> usize {
        self.size.y as usize
    }

    #[inline]
    pub fn texel(&self, at: UVec3) -> Vec4 {
        self.texels[texel_index(self.size, at)]
    }

    pub fn map(&self, change: impl Fn(Vec4) -> Vec4 + Sync) -> Self {
        Self::from_fn(self.size, |index| change(self.texels[index]))
    }

    /// Joins each texel with its counterpart in an image of the same size.
    pub fn zip(&self, other: &Self, join: impl Fn(Vec4, Vec4) -> Vec4 + Sync) -> Self {
        Self::from_fn(self.size, |index| join(self.texels[index], other.texels[index]))
    }
}

impl Deref for FloatImage {
    type Target = [Vec4];

    fn deref(&self) -> &[Vec4] {
        &self.texels
    }
}

impl DerefMut for FloatImage {
    fn deref_mut(&mut self) -> &mut [Vec4] {
        &mut self.texels
    }
}

/// Where the texel `at` lies among the texels of any image of `size`, floats or not.
#[inline]
pub(crate) fn texel_index(size: UVec3, at: UVec3) -> usize {
    (at.z as usize * size.y as usize + at.y as usize) * size.x as usize + at.x as usize
}

/// The inverse of [`texel_index`].
#[inline]
pub(crate) fn texel_position(size: UVec3, index: usize) -> UVec3 {
    let (x, row) = (index % size.x as usize, (index / size.x as usize) as u32);
    UVec3::new(x as u32, row % size.y, row / size.y)
}
