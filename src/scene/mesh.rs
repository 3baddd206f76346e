//! Indexed triangles, laid out as the shaders read them.

use std::f32::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, BVec3, Vec2, Vec3, Vec4, vec2, vec3};

use crate::color::{linear_to_srgb, map_rgb};

/// The most triangles in a scene, and the most vertices. So many of either fill the 128 MiB
/// that every Vulkan device allows a storage buffer.
pub(crate) const MAX_TRIANGLES: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Vertex {
    pub position: Vec3,
    pub u: f32,
    /// Zero stands for the triangle's own normal.
    pub normal: Vec3,
    pub v: f32,
}

impl Vertex {
    pub fn new(position: Vec3, normal: Vec3, uv: Vec2) -> Self {
        Self { position, u: uv.x, normal, v: uv.y }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Triangle {
    /// Anticlockwise, seen from the front.
    pub corners: [u32; 3],
    pub flags: u32,
    /// For each corner, an sRGB colour and an alpha that multiply the texture's.
    pub tints: [[u8; 4]; 3],
    /// Multiplies the alpha too. A byte would round it to the wrong side of an equal cutoff.
    pub opacity: f32,
}

impl Triangle {
    /// Its back is not drawn.
    pub const ONE_SIDED: u32 = 1;
    /// What lies behind it may show through.
    pub const BLENDED: u32 = 2;
    pub const WHITE: [[u8; 4]; 3] = [[u8::MAX; 4]; 3];

    pub fn new(corners: [u32; 3]) -> Self {
        Self { corners, flags: 0, tints: Self::WHITE, opacity: 1.0 }
    }

    pub fn is_opaque(&self) -> bool {
        self.opacity >= 1.0 && self.tints.iter().all(|tint| tint[3] == u8::MAX)
    }
}

/// A linear colour with its alpha, as [`Triangle::tints`] holds it.
pub(crate) fn tint(color: Vec4) -> [u8; 4] {
    map_rgb(color, linear_to_srgb).to_array().map(|channel| (channel * 255.0 + 0.5) as u8)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn join(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn center(self) -> Vec3 {
        self.min.midpoint(self.max)
    }

    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|i| {
            Vec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min)
        })
    }
}

#[derive(Clone, Default)]
pub(crate) struct Mesh {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<Triangle>,
}

impl Mesh {
    /// A sheet of cells whose corners are `vertex(fraction across, fraction down)`.
    pub fn grid([columns, rows]: [u32; 2], vertex: impl Fn(Vec2) -> Vertex) -> Self {
        let mut mesh = Self::default();
        for (x, y) in (0..=rows).flat_map(|y| (0..=columns).map(move |x| (x, y))) {
            mesh.vertices.push(vertex(vec2(x as f32 / columns as f32, y as f32 / rows as f32)));
            if x < columns && y < rows {
                let (top, bottom) = (y * (columns + 1) + x, (y + 1) * (columns + 1) + x);
                let halves = [[top, bottom, top + 1], [top + 1, bottom, bottom + 1]];
                mesh.triangles.extend(halves.map(Triangle::new));
            }
        }
        mesh
    }

    /// A parallelogram from its top left corner, showing `[u0, v0, u1, v1]` of the texture.
    pub fn quad(corner: Vec3, right: Vec3, down: Vec3, [u0, v0, u1, v1]: [f32; 4]) -> Self {
        let normal = down.cross(right).normalize();
        Self::grid([1, 1], |at| {
            let uv = vec2(u0, v0) + at * vec2(u1 - u0, v1 - v0);
            Vertex::new(corner + right * at.x + down * at.y, normal, uv)
        })
    }

    /// An axis-aligned box with the whole texture on each face.
    pub fn cuboid(min: Vec3, max: Vec3) -> Self {
        let size = max - min;
        let [x, y, z] = Vec3::AXES.map(|axis| axis * size);
        let faces = [
            (max, -z, -y),
            (min + y, z, -y),
            (min + y, x, z),
            (min + z, x, -z),
            (max - x, x, -y),
            (max - z, -x, -y),
        ];
        faces.map(|(corner, right, down)| Self::quad(corner, right, down, WHOLE)).iter().collect()
    }

    /// A latitude-longitude ball, with its seam towards +Z and its north pole towards +Y.
    pub fn sphere(center: Vec3, radius: f32) -> Self {
        Self::grid([128, 64], |uv| {
            let normal = direction_of(uv);
            Vertex::new(center + normal * radius, normal, uv)
        })
    }

    /// A ring around the Y axis.
    pub fn torus(radius: f32, thickness: f32) -> Self {
        Self::grid([128, 40], |uv| {
            let (around, across) = (circle(uv.x), circle(uv.y));
            let outward = vec3(around.x, 0.0, -around.y);
            let normal = outward * across.x - Vec3::Y * across.y;
            Vertex::new(outward * radius + normal * thickness, normal, uv)
        })
    }

    pub fn transformed(mut self, transform: Affine3A) -> Self {
        let for_normals = transform.matrix3.inverse().transpose();
        for vertex in &mut self.vertices {
            vertex.position = transform.transform_point3(vertex.position);
            vertex.normal = (for_normals * vertex.normal).normalize_or_zero();
        }
        self
    }

    /// Multiplies the texture by a linear colour.
    pub fn tinted(mut self, color: Vec3) -> Self {
        let tints = [tint(color.extend(1.0)); 3];
        self.triangles.iter_mut().for_each(|triangle| triangle.tints = tints);
        self
    }

    pub fn append(&mut self, other: &Self) {
        let base = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|triangle| Triangle {
            corners: triangle.corners.map(|corner| corner + base),
            ..*triangle
        }));
    }

    /// The corners of some triangles on this mesh's vertices.
    pub fn positions(&self, triangles: &[Triangle]) -> impl Iterator<Item = Vec3> {
        let corners = triangles.iter().flat_map(|triangle| triangle.corners);
        corners.map(|corner| self.vertices[corner as usize].position)
    }

    pub fn bounds(&self, triangles: &[Triangle]) -> Bounds {
        let points = self.positions(triangles);
        points.fold(Bounds::EMPTY, |all, at| all.join(Bounds { min: at, max: at }))
    }
}

impl<M: std::borrow::Borrow<Mesh>> FromIterator<M> for Mesh {
    fn from_iter<I: IntoIterator<Item = M>>(meshes: I) -> Self {
        let mut all = Self::default();
        meshes.into_iter().for_each(|mesh| all.append(mesh.borrow()));
        all
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} triangles on {} vertices", self.triangles.len(), self.vertices.len())
    }
}

/// All of a texture, as `[u0, v0, u1, v1]`.
pub(crate) const WHOLE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];

/// A point on the unit circle. A whole turn gives exactly the start, so rings have no crack.
pub(crate) fn circle(turns: f32) -> Vec2 {
    Vec2::from_angle(turns.fract() * TAU)
}

/// The direction of a point of a latitude-longitude map whose middle lies towards -Z.
pub(crate) fn direction_of(uv: Vec2) -> Vec3 {
    let (around, (ring, height)) = (circle(uv.x), (uv.y * PI).sin_cos());
    vec3(around.y * ring.max(0.0), height, around.x * ring.max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cuboid_faces_outward_and_fills_its_bounds() {
        let (min, max) = (vec3(-1.0, -2.0, -3.0), vec3(1.0, 2.0, 3.0));
        let mesh = Mesh::cuboid(min, max);
        assert_eq!((mesh.bounds(&mesh.triangles), mesh.triangles.len()), (Bounds { min, max }, 12));
        for vertex in mesh.vertices {
            assert_eq!(vertex.position.dot(vertex.normal), max.dot(vertex.normal.abs()));
        }
    }

    #[test]
    fn the_seam_of_a_sphere_has_no_crack() {
        for row in Mesh::sphere(Vec3::ZERO, 1.0).vertices.chunks(129) {
            assert_eq!(row[0].position, row[128].position);
            assert_eq!((row[0].u, row[128].u), (0.0, 1.0));
        }
    }

    #[test]
    fn normals_stay_perpendicular_under_uneven_scale() {
        let slope = Mesh::quad(Vec3::ZERO, Vec3::X, vec3(0.0, 1.0, 1.0), WHOLE);
        let mesh = slope.transformed(Affine3A::from_scale(vec3(1.0, 5.0, 1.0)));
        assert!(mesh.vertices[2].position.dot(mesh.vertices[2].normal).abs() < 1e-6);
    }
}
