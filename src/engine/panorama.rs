//! From an equirectangular panorama to a cube.

use glam::{DMat3, DVec2, UVec2, Vec2, Vec4};
use rayon::prelude::*;

use super::Engine;
use super::warp::finish::{or_upright, thinned};
use super::warp::poles::{self, PolePixels};
use crate::error::{Error, Result};
use crate::filter::sampler::MAX_ANISO;
use crate::filter::{Filter, Lookup, Sampler, Wrap};
use crate::mapping::Projection;
use crate::passes::filter::Output;
use crate::reference;
use crate::reference::filters::Reference;
use crate::reference::float_texture::FloatTexture;
use crate::texture::holes::Holes;
use crate::texture::sphere::SpherePart;
use crate::texture::{Layout, Shape, Texels, Texture, cube};

const LOOKUPS_AT_ONCE: usize = 1 << 18;
/// The texels of a smaller face cover too much of the sphere for one linear footprint each, so it
/// is filtered at a multiple of its size and averaged down.
const LEAST_FILTERED_SIDE: u32 = 32;
const SIGMA: f32 = 0.5;

impl Engine {
    /// Resamples an equirectangular image onto six faces of `side` by `side` texels with
    /// [`Filter::Ewa`]. Its centre lands on +Z, what is right of that on +X, and its top on +Y.
    /// A side of a quarter of its width keeps about as many texels on the equator.
    ///
    /// If its file has GPano tags, it lies where they say, and the rest is transparent.
    pub fn cube_from_panorama(&self, panorama: &Texture, side: u32) -> Result<Texture> {
        let sampler_of = |panorama: &Texture, sampler: Sampler| {
            let program = self.program(&self.device_texture_in_own_gamut(panorama)?, &sampler)?;
            Ok(move |lookups: &[Lookup]| self.filter_list(&program, lookups, Output::WORKING))
        };
        let progress = |done, total| self.progress("making a cube", done, total);
        panorama.filtered_as_light(panorama.depth(), |it| make_cube(it, side, sampler_of, progress))
    }
}

impl Texture {
    /// Like [`Engine::cube_from_panorama`], on the CPU and with no need for a Vulkan driver.
    pub fn cube_from_panorama_on_cpu(&self, side: u32) -> Result<Self> {
        let sampler_of = |panorama: &Self, sampler: Sampler| {
            let source = reference::mips::complete(FloatTexture::new(panorama));
            Ok(move |lookups: &[Lookup]| {
                let filter = Reference::new(&source, &sampler)?;
                let color = |&lookup| filter.filter(lookup, 0).value.into();
                Ok(lookups.par_iter().map(color).collect())
            })
        };
        self.filtered_as_light(self.depth(), |it| make_cube(it, side, sampler_of, |_, _| {}))
    }
}

/// `sampler_of` returns a function that filters a texture, and gives working values.
fn make_cube<Sample: Fn(&[Lookup]) -> Result<Vec<[f32; 4]>>>(
    panorama: &Texture,
    side: u32,
    sampler_of: impl Fn(&Texture, Sampler) -> Result<Sample>,
    progress: impl Fn(u64, u64),
) -> Result<Texture> {
    let cube_of = |panorama: &Texture| filter_faces(panorama, side, &sampler_of, &progress);
    let Some(Holes { filled, mask, marker }) = Holes::of(panorama)? else {
        return cube_of(panorama);
    };
    let mut cube = cube_of(&filled)?;
    Holes::mark(&mut cube.levels_mut()[0], &cube_of(&mask)?.levels()[0], marker)?;
    Ok(cube)
}

fn filter_faces<Sample: Fn(&[Lookup]) -> Result<Vec<[f32; 4]>>>(
    panorama: &Texture,
    side: u32,
    sampler_of: impl Fn(&Texture, Sampler) -> Result<Sample>,
    progress: impl Fn(u64, u64),
) -> Result<Texture> {
    if panorama.layout().shape() != Shape::D2 {
        let layout = panorama.layout();
        return Err(Error::Invalid(format!("a panorama is one 2D image, not {layout}")));
    }
    let (layout, depth) = (Layout::cube(side)?, panorama.depth());
    let tagged = panorama.metadata.sphere_part;
    SpherePart::warn_unless_known(tagged, [panorama.width(), panorama.height()]);
    let part = tagged.unwrap_or(SpherePart::WHOLE);
    let around = if part.goes_all_around() { Wrap::Repeat } else { Wrap::Clamp };
    let wrap = [around, Wrap::Clamp, Wrap::Clamp];
    let sampler = Sampler::new(Filter::Ewa).wrap_axes(wrap).max_aniso(MAX_ANISO).sigma(SIGMA);
    let panorama = &*panorama.with_emitted_light()?;
    let sample = match panorama.level_count() {
        1 => sampler_of(panorama, sampler)?,
        _ => sampler_of(&panorama.image(0, 0)?, sampler)?,
    };
    let factor = LEAST_FILTERED_SIDE.div_ceil(side);
    let (fine_side, size) =
        (side * factor, Vec2::new(panorama.width() as f32, panorama.height() as f32));
    let (encoding, opaque) =
        (panorama.result_encoding(), part.is_whole() && panorama.levels()[0].is_opaque());
    let (per_face, mut done) = ((side * side) as usize, 0);
    let mut texels = Texels::zeroed(depth, 6 * per_face)?;
    for (face, bytes) in (0..).zip(texels.bytes_mut().chunks_mut(per_face * depth.texel_bytes())) {
        let projection = Projection::Panorama(face_rays(face, fine_side), part);
        let (source_size, rows) = (size.as_uvec2().into(), |_| Ok(poles::texels_of(panorama)));
        let poles = PolePixels::new(&projection, source_size, [fine_side; 2], SIGMA, rows)?;
        let edges = projection.edges([!part.goes_all_around(), true]);
        let pixel = |index: usize| [index as u32 % fine_side, index as u32 / fine_side];
        let lookup =
            |index| narrowed_at_poles(projection.lookup(pixel(index)).unwrap_or_default(), size);
        let within_part = |index, working| {
            if part.is_whole() {
                return working;
            }
            let lookup = projection.lookup(pixel(index));
            let coverage = lookup.map_or(0.0, |it| reference::outline::coverage(it, edges));
            or_upright(thinned(working, coverage, encoding.kind), encoding)
        };
        // A face that is averaged down is small, and so comes in one batch.
        let batches = bytes.chunks_mut(LOOKUPS_AT_ONCE * depth.texel_bytes());
        for (start, batch) in (0..).step_by(LOOKUPS_AT_ONCE).zip(batches) {
            progress(done, layout.texel_count(0));
            let end = (fine_side.pow(2) as usize).min(start + LOOKUPS_AT_ONCE);
            let filtered = sample(&(start..end).into_par_iter().map(lookup).collect::<Vec<_>>())?;
            let fine = |index: usize| {
                within_part(start + index, poles.correct(start + index, filtered[index].into()))
            };
            let stored = |index: usize| {
                let working = match factor {
                    1 => fine(index),
                    _ => mean_over_solid_angle(index as u32, side, factor, fine),
                };
                // Weights sum to 1 only within rounding.
                encoding.encode(if opaque { working.with_w(1.0) } else { working })
            };
            let count = batch.len() / depth.texel_bytes();
            batch.copy_from_slice(Texels::from_fn(depth, count, stored)?.bytes());
            done += count as u64;
        }
    }
    progress(done, done);
    Ok(Texture::new(layout, vec![texels])?.tagged_like(panorama).with_premultiplied_alpha(false))
}

/// Takes a position on a face, in texels, to its direction.
fn face_rays(face: u32, side: u32) -> DMat3 {
    let scale = DVec2::splat(2.0 / f64::from(side));
    let pixel_to_plane = DMat3::from_scale_angle_translation(scale, 0.0, DVec2::NEG_ONE);
    cube::face_basis(face).as_dmat3() * pixel_to_plane
}

/// One texel of a face of `side`, from the texels of a face that is `factor` times as fine.
fn mean_over_solid_angle(index: u32, side: u32, factor: u32, fine: impl Fn(usize) -> Vec4) -> Vec4 {
    let (corner, fine_side) = (UVec2::new(index % side, index / side) * factor, side * factor);
    let (mut sum, mut total) = (Vec4::ZERO, 0.0);
    for at in (0..factor * factor).map(|i| corner + UVec2::new(i % factor, i / factor)) {
        let on_plane = (at.as_vec2() + 0.5) * 2.0 / fine_side as f32 - 1.0;
        let solid_angle = on_plane.extend(1.0).length_recip().powi(3);
        sum += fine((at.y * fine_side + at.x) as usize) * solid_angle;
        total += solid_angle;
    }
    sum / total
}

/// Beside a pole a texel of the cube spans thousands of longitudes, and the anisotropy cap would
/// blur it across latitudes too. Those longitudes all show the same spot, so fewer will do.
fn narrowed_at_poles(mut lookup: Lookup, size: Vec2) -> Lookup {
    let span = |axis: usize| lookup.ddx[axis].hypot(lookup.ddy[axis]) * size[axis];
    let scale = (MAX_ANISO / 2.0 * span(1).max(1.0) / span(0)).min(1.0);
    lookup.ddx.x *= scale;
    lookup.ddy.x *= scale;
    lookup
}
