//! Cuts polygons into triangles.

use earcut::Earcut;
use earcut::utils3d::project3d_to_2d;
use glam::Vec3;

/// The triangles of a polygon, concave or not. Points and lines have none.
pub(super) fn triangles(polygon: &[u32], position: impl Fn(u32) -> Vec3) -> Vec<[u32; 3]> {
    let fan: Vec<_> = (2..polygon.len()).map(|i| [0, i - 1, i].map(|at| polygon[at])).collect();
    let areas = || fan.iter().map(|it| it.map(&position)).map(|[a, b, c]| (b - a).cross(c - a));
    let normal: Vec3 = areas().sum();
    // Other programs cut a convex face into a fan, and the cut shows where a quad is bent.
    if !areas().any(|area| area.dot(normal) < 0.0) || !normal.is_finite() {
        return fan;
    }
    let corners: Vec<_> = polygon.iter().map(|&it| position(it).as_dvec3().to_array()).collect();
    let (mut flat, mut ears) = (Vec::new(), Vec::<usize>::new());
    project3d_to_2d(&corners, corners.len(), &mut flat);
    Earcut::new().earcut(flat, &[], &mut ears);
    ears.as_chunks().0.iter().map(|ear| ear.map(|at| polygon[at])).collect()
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
