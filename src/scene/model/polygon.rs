//! Cuts polygons into triangles.

use glam::Vec3;

/// Ear clipping is cubic at worst, so larger polygons are taken to be convex.
const MAX_CONCAVE_CORNERS: usize = 1024;

/// The triangles of a polygon, concave or not. Points and lines have none.
pub(super) fn triangles(polygon: &[u32], position: impl Fn(u32) -> Vec3) -> Vec<[u32; 3]> {
    let fan = |ring: &[u32]| -> Vec<_> {
        (2..ring.len()).map(|i| [ring[0], ring[i - 1], ring[i]]).collect()
    };
    let twice_area = |[a, b, c]: [Vec3; 3]| (b - a).cross(c - a);
    let mut ring = polygon.to_vec();
    let normal: Vec3 = fan(&ring).iter().map(|corners| twice_area(corners.map(&position))).sum();
    let turn = |a, b, c| twice_area([a, b, c]).dot(normal);
    let mut ears = Vec::new();
    while (4..=MAX_CONCAVE_CORNERS).contains(&ring.len()) {
        let around = |i: usize| [i, i + 1, i + 2].map(|at| ring[at % ring.len()]);
        let is_ear = |&i: &usize| {
            let [a, b, c] = around(i).map(&position);
            let inside = |p| turn(a, b, p).min(turn(b, c, p)).min(turn(c, a, p)) >= 0.0;
            let mut others = ring.iter().map(|&it| position(it)).filter(|p| ![a, b, c].contains(p));
            turn(a, b, c) > 0.0 && !others.any(inside)
        };
        let Some(ear) = (0..ring.len()).find(is_ear) else { break };
        ears.push(around(ear));
        ring.remove((ear + 1) % ring.len());
    }
    ears.extend(fan(&ring));
    ears
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_notch_stays_open_whichever_corner_comes_first() {
        let corners = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
        let position = |i: u32| glam::IVec2::from(corners[i as usize]).as_vec2().extend(0.0);
        for first in 0..8 {
            let polygon: Vec<_> = (0..8).map(|i| (first + i) % 8).collect();
            let areas = triangles(&polygon, position).into_iter().map(|corners| {
                let [a, b, c] = corners.map(position);
                (b - a).cross(c - a).length() / 2.0
            });
            assert_eq!(areas.sum::<f32>(), 7.0);
        }
    }
}
