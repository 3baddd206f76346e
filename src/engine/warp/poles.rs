//! The pixels around a panorama's poles, integrated over solid angle.
//!
//! A filter weighs texels equally and takes the mapping as linear across a pixel. Near a pole
//! neither holds: texels shrink to nothing, and one pixel spans every longitude. A small sun there
//! would come out several times too bright, so these few pixels are computed on the host.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

use glam::{DMat3, DVec2, DVec3, DVec4, IVec2, UVec2, Vec3Swizzles, Vec4};

use crate::error::Result;
use crate::mapping::Projection;
use crate::reference::float_texture::interpolate;
use crate::texture::Texture;
use crate::texture::sphere::SpherePart;

/// The distance from a pole, in pixels, past which a filter's result is used as it is.
const RADIUS: f64 = 14.0;
/// The width of the ring inside that radius in which the two results are blended.
const BLEND: f64 = 4.0;
/// How many pixels to each side the Gaussian reaches.
const REACH: i32 = 2;
const SAMPLES_PER_PIXEL: f64 = 3.0;
/// Bounds the work under a field of view near 180 degrees, whose pixels differ hugely in size.
const MOST_RINGS: f64 = 400.0;

/// Working values for some pixels, by index, each with the share of it to use.
#[derive(Default)]
pub(crate) struct PolePixels(HashMap<usize, (Vec4, f32)>);

/// A panorama's working values, by their place.
struct Panorama<'a> {
    size: UVec2,
    part: SpherePart,
    texel: &'a dyn Fn(UVec2) -> Vec4,
}

/// What [`PolePixels::new`] reads of a texture on the host.
pub(crate) fn texels_of(panorama: &Texture) -> impl Fn(UVec2) -> Vec4 {
    |at| panorama.working_value(0, (at.y * panorama.width() + at.x) as usize)
}

/// Whether a pole lies in or near an output of `size`.
pub(super) fn are_in_view(projection: &Projection, size: [u32; 2]) -> bool {
    !patches(projection, size).is_empty()
}

fn patches(projection: &Projection, size: [u32; 2]) -> Vec<PolarPatch> {
    let &Projection::Panorama(rays, part) = projection else { return Vec::new() };
    let shown = [1.0, -1.0].into_iter().zip(part.poles()).filter(|(_, is_shown)| *is_shown);
    shown.filter_map(|(up, _)| PolarPatch::new(rays, part, size.into(), up)).collect()
}

impl PolePixels {
    /// A pixel is a Gaussian of `sigma`. `read_rows` gives the working values in some rows of the
    /// source, by their place in all of it.
    pub fn new<Texels: Fn(UVec2) -> Vec4>(
        projection: &Projection,
        source_size: [u32; 2],
        size: [u32; 2],
        sigma: f32,
        read_rows: impl Fn(Range<u32>) -> Result<Texels>,
    ) -> Result<Self> {
        let mut pixels = HashMap::new();
        for patch in patches(projection, size) {
            let texel = &read_rows(patch.rows(source_size[1]))?;
            let panorama = Panorama { size: source_size.into(), part: patch.part, texel };
            pixels.extend(patch.integrate(&panorama, sigma.into()));
        }
        Ok(Self(pixels))
    }

    /// Corrects the working value that a filter gave for a pixel.
    pub fn correct(&self, index: usize, filtered: Vec4) -> Vec4 {
        let blend = |&(value, share): &(Vec4, f32)| filtered * (1.0 - share) + value * share;
        self.0.get(&index).map_or(filtered, blend)
    }
}

/// The rectangle of pixels around one pole.
struct PolarPatch {
    rays: DMat3,
    part: SpherePart,
    /// 1 for the zenith, and -1 for the nadir.
    up: f64,
    pole: DVec2,
    first: IVec2,
    end: IVec2,
    output_width: usize,
}

impl PolarPatch {
    /// `None` if the pole is not in or near the output.
    fn new(rays: DMat3, part: SpherePart, size: UVec2, up: f64) -> Option<Self> {
        let pole = position_of(rays.inverse(), DVec3::Y * up)?;
        let inside = |at: DVec2| at.clamp(DVec2::ZERO, size.as_dvec2()).as_ivec2();
        let (first, end) = (inside((pole - RADIUS).floor()), inside((pole + RADIUS).ceil()));
        let output_width = size.x as usize;
        first.cmplt(end).all().then_some(Self { rays, part, up, pole, first, end, output_width })
    }

    /// The angle from the pole that covers the patch, and the angle between samples.
    fn angles(&self) -> (f64, f64) {
        let (low, high) = ((self.first - REACH).as_dvec2(), (self.end + REACH).as_dvec2());
        let ray = |at: DVec2| (self.rays * at.extend(1.0)).normalize();
        let (mut furthest, mut pixel) = (0.0_f64, PI);
        for corner in [low, high, low.with_x(high.x), high.with_x(low.x)] {
            furthest = furthest.max(ray(corner).xz().length().atan2(ray(corner).y * self.up));
            for step in DVec2::AXES {
                pixel = pixel.min(ray(corner).distance(ray(corner + step)));
            }
        }
        // A cone wider than a hemisphere need not hold all that lies between the corners.
        let furthest = if furthest < PI / 2.0 { furthest } else { PI };
        (furthest, (pixel / SAMPLES_PER_PIXEL).max(furthest / MOST_RINGS))
    }

    /// The rows under the patch, in a source that has `height`, with a margin for interpolation.
    fn rows(&self, height: u32) -> Range<u32> {
        let share = self.angles().0 / PI / self.part.extent.y;
        let count = ((share * f64::from(height)) as u32).saturating_add(4).min(height);
        if self.up > 0.0 { 0..count } else { height - count..height }
    }

    fn integrate(&self, panorama: &Panorama<'_>, sigma: f64) -> Vec<(usize, (Vec4, f32))> {
        let (extent, to_pixels) = (self.end - self.first, self.rays.inverse());
        let mut sums = vec![(DVec4::ZERO, 0.0); extent.element_product() as usize];
        let (furthest, spacing) = self.angles();
        for_each_cell(panorama, self.up, furthest, spacing, |direction, solid_angle, value| {
            let Some(at) = position_of(to_pixels, direction) else { return };
            let at = (at - self.first.as_dvec2()).clamp(DVec2::splat(-1e6), DVec2::splat(1e6));
            let nearest = at.floor().as_ivec2();
            let (low, high) =
                ((nearest - REACH).max(IVec2::ZERO), (nearest + REACH + 1).min(extent));
            for y in low.y..high.y {
                for x in low.x..high.x {
                    let squared = at.distance_squared(IVec2::new(x, y).as_dvec2() + 0.5);
                    let weight = solid_angle * (-0.5 * squared / (sigma * sigma)).exp();
                    let (sum, total) = &mut sums[(y * extent.x + x) as usize];
                    *sum += value * weight;
                    *total += weight;
                }
            }
        });
        let pixel = |(index, (sum, total)): (i32, (DVec4, f64))| {
            let at = self.first + IVec2::new(index % extent.x, index / extent.x);
            let share = ((RADIUS - self.pole.distance(at.as_dvec2() + 0.5)) / BLEND).min(1.0);
            let index = at.y as usize * self.output_width + at.x as usize;
            // A pixel near the edge of a part keeps the filter's outline.
            (share > 0.0 && total > 0.0 && sum.is_finite())
                .then(|| (index, ((sum / total).as_vec4(), share as f32)))
        };
        (0..).zip(sums).filter_map(pixel).collect()
    }
}

/// Where a direction meets the output's plane; `None` behind the viewer.
fn position_of(to_pixels: DMat3, direction: DVec3) -> Option<DVec2> {
    let point = to_pixels * direction;
    (point.z > 0.0).then(|| point.xy() / point.z)
}

/// Cuts the sphere within `furthest` of a pole into cells no wider than `spacing`, along the
/// texels' own edges. `visit` gets each cell's direction, solid angle and mean working value.
fn for_each_cell(
    panorama: &Panorama<'_>,
    up: f64,
    furthest: f64,
    spacing: f64,
    mut visit: impl FnMut(DVec3, f64, DVec4),
) {
    // A part's texels lie on a grid over the whole sphere, and the rest of that is NaN.
    let (size, part) = (panorama.size.as_dvec2(), panorama.part);
    let grid = (size / part.extent).round();
    let [width, height] = grid.as_i64vec2().to_array();
    let texel = |x: i64, rows_from_pole: i64| {
        let row = rows_from_pole.clamp(0, height - 1);
        let row = if up > 0.0 { row } else { height - 1 - row };
        let uv = part.picture_uv((DVec2::new(x as f64, row as f64) + 0.5) / grid);
        match uv.abs_diff_eq(DVec2::splat(0.5), 0.5) {
            true => (panorama.texel)((uv * size).min(size - 1.0).as_uvec2()),
            false => Vec4::NAN,
        }
    };
    let rings_per_row = (PI / height as f64 / spacing).ceil();
    let ring_angle = PI / height as f64 / rings_per_row;
    // Square texels keep the energy exactly, but would show once they span two pixels.
    let is_magnified = rings_per_row > 2.0 * SAMPLES_PER_PIXEL;
    for ring in 0..(furthest / ring_angle).ceil().min(height as f64 * rings_per_row) as i64 {
        let y = (ring as f64 + 0.5) / rings_per_row;
        let (radius, rise) = ((ring as f64 + 0.5) * ring_angle).sin_cos();
        // A cell is either a whole fraction of a texel or a run of whole texels.
        let fitting = spacing / (TAU * radius / width as f64);
        let run = if fitting < 1.0 { fitting.recip().ceil().recip() } else { fitting.floor() };
        let run = run.min((width as f64 / 8.0).ceil());
        for cell in 0..(width as f64 / run - 1e-6).ceil() as i64 {
            let (start, end) = (cell as f64 * run, ((cell + 1) as f64 * run).min(width as f64));
            let x = start.midpoint(end);
            let at = |x: f64| match is_magnified {
                true => {
                    interpolate(DVec3::new(x - 0.5, y - 0.5, 0.0).as_vec3(), |it| texel(it.x, it.y))
                }
                false => texel(x as i64, y as i64),
            };
            let count = (end - start).round().max(1.0);
            let places = (0..count as i64).map(|i| x + i as f64 - (count - 1.0) / 2.0);
            let value = places.map(|x| at(x).as_dvec4()).sum::<DVec4>() / count;
            let (sin, cos) = ((x / width as f64 - 0.5) * TAU).sin_cos();
            let direction = DVec3::new(radius * sin, rise * up, radius * cos);
            visit(direction, radius * ring_angle * (end - start) * TAU / width as f64, value);
        }
    }
}
