//! Making and checking 3x3 projective matrices.

use glam::{DMat2, DMat3, DVec2, DVec3};

use crate::error::{Error, Result};

pub(super) fn from_rows(rows: [f64; 9]) -> Result<DMat3> {
    if !rows.iter().all(|value| value.is_finite()) {
        return Err(Error::Invalid(format!("the matrix {rows:?} must hold finite numbers only")));
    }
    let largest = rows.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
    let matrix = DMat3::from_cols_array(&rows.map(|value| value / largest)).transpose();
    // The determinant is judged against its own terms, so that units do not matter.
    let [x, y, z] = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(DVec3::abs);
    let rolled = |v: DVec3| DVec3::new(v.y, v.z, v.x);
    let terms = x.dot(rolled(y) * rolled(rolled(z)) + rolled(rolled(y)) * rolled(z));
    if matrix.determinant().abs() <= terms * 1e-13 || !matrix.inverse().is_finite() {
        return Err(Error::Invalid(format!(
            "the matrix {rows:?} is singular: it flattens the picture to a line; \
             give one that can be inverted"
        )));
    }
    Ok(matrix)
}

/// Clockwise on a screen, and exact for quarter turns.
pub(super) fn rotation(degrees: f64) -> DMat2 {
    let (sin, cos) = (degrees % 360.0).to_radians().sin_cos();
    let (sin, cos) = if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) };
    DMat2::from_cols_array(&[cos, sin, -sin, cos])
}

pub(super) fn is_convex(corners: [DVec2; 4]) -> bool {
    let edge = |i: usize| corners[(i + 1) % 4] - corners[i % 4];
    let turns = [0, 1, 2, 3].map(|i| edge(i).perp_dot(edge(i + 1)));
    turns.iter().all(|turn| turn.is_normal() && turn.signum() == turns[0].signum())
}

/// Takes the unit square's corners to those of a convex quad, with a positive weight inside.
pub(super) fn from_unit_square([a, b, c, d]: [DVec2; 4]) -> DMat3 {
    let weights = DMat2::from_cols(b - c, d - c).inverse() * (a - b + c - d);
    DMat3::from_cols(
        (b * (1.0 + weights.x) - a).extend(weights.x),
        (d * (1.0 + weights.y) - a).extend(weights.y),
        a.extend(1.0),
    )
}

fn corner_weights(matrix: DMat3, output: DVec2) -> [f64; 4] {
    let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE];
    corners.map(|corner| matrix.row(2).dot((corner * output).extend(1.0)))
}

/// Picks the sign of an output-to-source matrix so that the drawn side has a positive weight:
/// the whole output, or, where the horizon crosses it, the side with the source's centre.
pub(super) fn facing_forward(matrix: DMat3, source: DVec2, output: DVec2) -> DMat3 {
    let weights = corner_weights(matrix, output);
    let crossed = weights.iter().any(|&w| w > 0.0) && weights.iter().any(|&w| w < 0.0);
    let side = if crossed {
        (matrix.inverse() * (source / 2.0).extend(1.0)).z
    } else {
        weights.iter().sum()
    };
    if side < 0.0 { -matrix } else { matrix }
}

/// Scales the weight to at most 1 over the output, which keeps it in range of single floats.
pub(super) fn normalised(matrix: DMat3, output: DVec2) -> DMat3 {
    matrix / corner_weights(matrix, output).iter().fold(0.0, |most, w| w.abs().max(most))
}
