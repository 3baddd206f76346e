//! Draws footprints with their taps, as SVG, for the manual.

use glam::{Vec2, Vec3};

use crate::crisp::FULL_CHAIN;
use crate::ewa::constants::{CrispConstants, FastConstants, FullConstants};
use crate::ewa::crisp::{Kernel, Role};
use crate::score::{Filter, gaussian_at};
use crate::textures::SIDE;

/// The side of a texel in the drawing, and the texels in a panel.
const TEXEL: f32 = 26.0;
const PANEL: Vec2 = Vec2::new(14.0, 11.0);
const CENTRE: Vec2 = Vec2::new(7.2, 5.4);
const DEGREES: f32 = 24.0;

/// The taps of `ewa-fast` and `ewa`.
pub fn gaussians(fast: &FastConstants, full: &FullConstants) -> String {
    let (thin, wide) = (Vec2::new(2.0, 0.35), Vec2::new(2.0, 1.0));
    svg(&[
        gaussian("ewa-fast, thin footprint", fast, thin),
        gaussian("ewa, thin footprint", full, thin),
        gaussian("ewa-fast, wide footprint", fast, wide),
        gaussian("ewa, wide footprint", full, wide),
    ])
}

/// The taps of `ewa-crisp`.
pub fn crisp(fit: &CrispConstants) -> String {
    let footprints = [("Round footprint", [1.4, 1.4]), ("Long footprint", [3.2, 1.2])];
    svg(&footprints.map(|(title, [major, minor])| {
        let Kernel { pairs, strength } = Kernel::new(major, minor, FULL_CHAIN, fit);
        let placed = pairs.iter().flat_map(|pair| {
            let scale = if pair.role == Role::Ring { -strength } else { 1.0 + strength };
            let offset = major_axis().rotate(pair.offset);
            [CENTRE + offset, CENTRE - offset].map(|place| (place, scale * pair.weight))
        });
        panel(title, Vec2::new(major, minor), &placed.collect::<Vec<_>>())
    }))
}

fn major_axis() -> Vec2 {
    Vec2::from_angle(DEGREES.to_radians())
}

/// Lays panels out in rows of two.
fn svg(panels: &[String]) -> String {
    let pitch = (PANEL + Vec2::new(1.0, 2.0)) * TEXEL;
    let placed = (0_u8..).zip(panels).map(|(index, panel)| {
        let corner = Vec2::new((index % 2).into(), (index / 2).into()) * pitch;
        let [x, y] = (corner + Vec2::new(0.5, 1.5) * TEXEL).to_array();
        format!("<g transform='translate({x} {y})'>\n{panel}</g>\n")
    });
    let [width, height] = (Vec2::new(2.0, panels.len().div_ceil(2) as f32) * pitch).to_array();
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='16'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{}</svg>\n",
        placed.collect::<String>()
    )
}

/// `deviations` are the Gaussian's, along and across, in texels.
fn gaussian(title: &str, filter: &impl Filter, deviations: Vec2) -> String {
    let outer = |v: Vec2| Vec3::new(v.x * v.x, v.x * v.y, v.y * v.y);
    let covariance = outer(major_axis() * deviations.x) + outer(major_axis().perp() * deviations.y);
    let mut taps = Vec::new();
    filter.taps(gaussian_at(CENTRE / SIDE as f32, covariance, 1), |tap| taps.push(tap));
    let total: f32 = taps.iter().map(|tap| tap.weight).sum();
    let placed = taps.iter().map(|tap| (tap.uv * SIDE as f32, tap.weight / total));
    panel(title, 2.0 * deviations, &placed.collect::<Vec<_>>())
}

/// The ellipse's axes and each tap's place are in texels. The taps' weights sum to 1.
fn panel(title: &str, axes: Vec2, taps: &[(Vec2, f32)]) -> String {
    let [width, height] = (PANEL * TEXEL).to_array();
    let columns = (0..=PANEL.x as u8).map(|x| format!("M{} 0V{height}", f32::from(x) * TEXEL));
    let rows = (0..=PANEL.y as u8).map(|y| format!("M0 {}H{width}", f32::from(y) * TEXEL));
    let grid: String = columns.chain(rows).collect();
    let ([x, y], [long, short]) = ((CENTRE * TEXEL).to_array(), (axes * TEXEL).to_array());
    let dots = taps.iter().map(|&(place, weight)| {
        let [x, y] = (place * TEXEL).to_array();
        let radius = (24.0 * weight.abs().sqrt()).max(1.5);
        let colour = if weight < 0.0 { "#30638e" } else { "#d1495b" };
        format!(
            "<circle cx='{x:.1}' cy='{y:.1}' r='{radius:.1}' fill='{colour}' fill-opacity='0.85'/>\n"
        )
    });
    format!(
        "<text y='-10'>{title}: {} taps</text>\n<path d='{grid}' stroke='#ccc'/>\n\
         <ellipse rx='{long:.1}' ry='{short:.1}' transform='translate({x:.1} {y:.1}) rotate({DEGREES})' \
         fill='#00798c' fill-opacity='0.15' stroke='#00798c'/>\n{}",
        taps.len(),
        dots.collect::<String>()
    )
}
