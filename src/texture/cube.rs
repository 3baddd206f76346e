//! Cube faces, oriented as in the Vulkan specification.

use glam::{IVec2, Mat3, UVec2, Vec2, Vec3};

/// Takes a face's `(s, t, 1)`, with `s` and `t` from -1 to 1, to a direction.
pub(crate) fn face_basis(face: u32) -> Mat3 {
    let (x, y, z) = (Vec3::X, Vec3::Y, Vec3::Z);
    let axes = [[-z, -y, x], [z, -y, -x], [x, z, y], [x, -z, -y], [x, -y, z], [-x, -y, -z]];
    let [s, t, normal] = axes[face as usize];
    Mat3::from_cols(s, t, normal)
}

pub(crate) fn face_of(direction: Vec3) -> u32 {
    let size = direction.abs();
    let axis = if size.z >= size.x.max(size.y) { 2 } else { usize::from(size.y >= size.x) };
    2 * axis as u32 + u32::from(direction[axis] < 0.0)
}

/// The face that a direction meets, and the UV there.
pub(crate) fn locate(direction: Vec3) -> (u32, Vec2) {
    let face = face_of(direction);
    let local = face_basis(face).transpose() * direction;
    (face, local.truncate() / local.z * 0.5 + 0.5)
}

/// The direction through a UV of a face's plane, which runs on past the face's edges.
pub(crate) fn direction(face: u32, uv: Vec2) -> Vec3 {
    face_basis(face) * (uv * 2.0 - 1.0).extend(1.0)
}

/// The solid angle of a texel, as a share of that of one at a face's centre.
pub(crate) fn solid_angle(texel: UVec2, side: u32) -> f32 {
    let squared = 1.0 + ((texel.as_vec2() + 0.5) / side as f32 * 2.0 - 1.0).length_squared();
    1.0 / (squared * squared.sqrt())
}

/// The face and texel that stand at `texel` when the neighbours are unfolded around `face`.
/// `None` past a corner, where there is no face.
pub(crate) fn unfold(face: u32, texel: IVec2, side: u32) -> Option<(u32, IVec2)> {
    let last = IVec2::splat(side as i32 - 1);
    let outside = texel.cmplt(IVec2::ZERO) | texel.cmpgt(last);
    if !outside.any() {
        return Some((face, texel));
    } else if outside.all() {
        return None;
    }
    let plane = (texel.as_vec2() + 0.5) / side as f32 * 2.0 - 1.0;
    let height = (2.0 - plane.abs().max_element()).max(1.0 / side as f32 - 1.0);
    let folded = plane.clamp(Vec2::NEG_ONE, Vec2::ONE).extend(height);
    let (face, uv) = locate(face_basis(face) * folded);
    Some((face, (uv * side as f32).as_ivec2().min(last)))
}
