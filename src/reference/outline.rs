//! `shaders/outline.glsl` on the CPU, for a cube that is made with no device.

use glam::Vec2;

use crate::filter::Lookup;
use crate::mapping::Edges;

/// Coverage this near 0 or 1 is the rounding of an edge that lies between two pixels.
const SNAP: f32 = 0.0025;

/// The share of a pixel's square that lies within these edges of the source.
pub(crate) fn coverage(lookup: Lookup, edges: Edges) -> f32 {
    let between_edges = |axis: usize| {
        let gradient = Vec2::new(lookup.ddx[axis], lookup.ddy[axis]);
        let past = |edge: f32| positive_share(lookup.coord[axis] - edge, gradient);
        let [at_start, at_end] = edges[axis];
        (if at_start { past(0.0) } else { 1.0 }) - if at_end { past(1.0) } else { 0.0 }
    };
    ((between_edges(0) * between_edges(1) - SNAP) / (1.0 - 2.0 * SNAP)).clamp(0.0, 1.0)
}

/// The share of a pixel's square on which a linear function is positive, from its value at the
/// centre and its gradient.
fn positive_share(value: f32, gradient: Vec2) -> f32 {
    let steep = gradient.abs().max_element().max(1e-30);
    let slant = gradient.abs().min_element() / steep;
    // The edge first cuts a triangle off a corner, and then a trapezium off a side.
    let depth = (0.5 + 0.5 * slant - value.abs() / steep).max(0.0);
    let cut = if depth < slant { 0.5 * depth * depth / slant } else { depth - 0.5 * slant };
    if value > 0.0 { 1.0 - cut } else { cut }
}
