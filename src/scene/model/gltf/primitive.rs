//! A glTF primitive's triangles and vertices.

use std::collections::HashMap;

use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::data::Buffers;
use super::json::{GltfFault, Object, Parsed};
use super::material::{BaseColor, Materials};
use super::skin::Skin;
use crate::scene::mesh::{MAX_TRIANGLES, Triangle, Vertex, tint};
use crate::scene::model::{Appearance, Model};

const TRIANGLES: usize = 4;
const TRIANGLE_STRIP: usize = 5;
const TRIANGLE_FAN: usize = 6;

/// Where a mesh is drawn, and in what shape.
pub(super) struct Pose<'a> {
    pub transform: DAffine3,
    /// Its joints place the vertices, and `transform` does not.
    pub skin: Option<&'a Skin>,
    /// Those of the morph targets.
    pub weights: &'a [f64],
}

/// All that decides what a vertex becomes, but its index. Primitives that agree in it share
/// their vertices.
#[derive(PartialEq, Eq, Hash)]
struct VertexSource {
    accessors: Vec<Option<usize>>,
    numbers: Vec<u64>,
}

#[derive(Clone, Copy)]
struct PlacedVertex {
    /// Its place among the model's.
    number: u32,
    /// A transform that mirrors a triangle turns its corners clockwise.
    is_mirrored: bool,
}

pub(super) struct PrimitiveReader<'a, 'b> {
    pub model: &'a mut Model<'b>,
    pub buffers: Buffers<'a>,
    materials: Materials,
    /// For each source, what has become of each of its vertices that is in use.
    made: HashMap<VertexSource, HashMap<u32, PlacedVertex>>,
}

impl<'a, 'b> PrimitiveReader<'a, 'b> {
    pub fn new(model: &'a mut Model<'b>, buffers: Buffers<'a>) -> Self {
        Self { model, buffers, materials: Materials::default(), made: HashMap::new() }
    }

    /// Frees the record of vertices that no later primitive will share.
    pub fn forget_vertices(&mut self) {
        self.made = HashMap::new();
    }

    pub fn add(&mut self, primitive: &Object, pose: &Pose) -> Parsed<()> {
        let mode = primitive.integer("mode")?.unwrap_or(TRIANGLES);
        if !(TRIANGLES..=TRIANGLE_FAN).contains(&mode) {
            self.model.warn("points and lines are not drawn");
            return Ok(());
        }
        let attributes = primitive.required("attributes", Object::object)?;
        let Some(positions) = attributes.link("POSITION", "accessors")? else {
            self.model.warn("primitives with no positions are not drawn");
            return Ok(());
        };
        let count = positions.required("count", Object::integer)?;
        let mut triangles = self.triangles(primitive, mode, count)?;
        let mut used: Vec<_> = triangles.iter().flat_map(|triangle| triangle.corners).collect();
        used.sort_unstable();
        used.dedup();
        let place_of = |corner: u32| used.partition_point(|&vertex| vertex < corner);

        let colors = self.colors(&attributes, count, &used)?;
        let material = primitive.link("material", "materials")?;
        let base = self.materials.base_color(self.model, &mut self.buffers, material)?;
        let factor = base.factor.with_w(1.0);
        let tint_of = |color: &DVec4| tint(factor * color.as_vec4());
        let (plain, tints) =
            (tint(factor), colors.map(|it| Vec::from_iter(it.iter().map(tint_of))));
        let flags = if base.is_double_sided { 0 } else { Triangle::ONE_SIDED };
        for triangle in &mut triangles {
            let at = |corner| tints.as_ref().map_or(plain, |tints| tints[place_of(corner)]);
            (triangle.tints, triangle.opacity) = (triangle.corners.map(at), base.factor.w);
            triangle.flags = flags;
        }

        let source = vertex_source(primitive, &attributes, pose, &base)?;
        let mut placed = self.made.remove(&source).unwrap_or_default();
        used.retain(|vertex| !placed.contains_key(vertex));
        self.model.reserve(used.len(), 0)?;
        let (vertices, mirrored) = self.vertices(primitive, pose, &base, count, &used)?;
        let new = (self.model.add_vertices(vertices)..).zip(mirrored);
        let new = new.map(|(number, is_mirrored)| PlacedVertex { number, is_mirrored });
        placed.extend(used.into_iter().zip(new));
        for triangle in &mut triangles {
            let corners = triangle.corners.map(|corner| placed[&corner]);
            triangle.corners = corners.map(|corner| corner.number);
            if corners[0].is_mirrored {
                triangle.corners.reverse();
                triangle.tints.reverse();
            }
        }
        self.made.insert(source, placed);
        let has_uv = attributes.integer(&base.coordinates.attribute())?.is_some();
        self.model.add_triangles(triangles, Appearance { has_uv, ..base.appearance });
        Ok(())
    }

    /// A primitive's triangles among its `count` vertices, once they are known to be within limits.
    fn triangles(
        &mut self,
        primitive: &Object,
        mode: usize,
        count: usize,
    ) -> Parsed<Vec<Triangle>> {
        let indices = primitive.link("indices", "accessors")?;
        let corners =
            indices.as_ref().map_or(Ok(count), |it| it.required("count", Object::integer))?;
        let triangles = if mode == TRIANGLES { corners / 3 } else { corners.saturating_sub(2) };
        // Without indices, every vertex is in use.
        let too_many = if indices.is_none() && count > MAX_TRIANGLES { count } else { 0 };
        self.model.reserve(too_many, triangles)?;
        let all: Vec<_> = (0..corners as u32).collect();
        let indices = match indices {
            Some(it) => {
                self.buffers.chosen(&it, corners, &all)?.into_iter().map(|[i]| i as u32).collect()
            }
            None => all,
        };
        if let Some(index) = indices.iter().find(|&&index| index as usize >= count) {
            return Err(GltfFault::Invalid(format!(
                "a mesh of {count} vertices uses vertex {index}"
            )));
        }
        let corners = |i: usize| match mode {
            TRIANGLE_STRIP => [i, i + 1 + i % 2, i + 2 - i % 2],
            TRIANGLE_FAN => [i + 1, i + 2, 0],
            _ => [3 * i, 3 * i + 1, 3 * i + 2],
        };
        Ok((0..triangles).map(|i| Triangle::new(corners(i).map(|at| indices[at]))).collect())
    }

    fn colors(
        &mut self,
        attributes: &Object,
        count: usize,
        wanted: &[u32],
    ) -> Parsed<Option<Vec<DVec4>>> {
        let Some(accessor) = attributes.link("COLOR_0", "accessors")? else { return Ok(None) };
        let colors: Parsed<Vec<_>> = match accessor.text("type")?.as_deref() {
            Some("VEC3") => (self.buffers.chosen(&accessor, count, wanted))
                .map(|colors| colors.into_iter().map(|it| DVec3::from(it).extend(1.0)).collect()),
            _ => (self.buffers.chosen(&accessor, count, wanted))
                .map(|colors| colors.into_iter().map(DVec4::from_array).collect()),
        };
        colors.map(Some)
    }

    /// The `wanted` vertices of `count`: morphed, then placed. Each comes with whether that mirrors it.
    fn vertices(
        &mut self,
        primitive: &Object,
        pose: &Pose,
        base: &BaseColor,
        count: usize,
        wanted: &[u32],
    ) -> Parsed<(Vec<Vertex>, Vec<bool>)> {
        let attributes = primitive.required("attributes", Object::object)?;
        let targets = primitive.objects("targets")?;
        let mut morphed = |name: &str| {
            let mut sums = vec![DVec3::ZERO; wanted.len()];
            let terms = [(&attributes, &1.0)].into_iter().chain(targets.iter().zip(pose.weights));
            for (term, &weight) in terms.filter(|(_, weight)| **weight != 0.0) {
                let moves = self.buffers.attribute::<3>(term, name, count, wanted)?;
                for (sum, &by) in sums.iter_mut().zip(moves.iter().flatten()) {
                    *sum += DVec3::from(by) * weight;
                }
            }
            Parsed::Ok(sums)
        };
        let (mut positions, mut normals) = (morphed("POSITION")?, morphed("NORMAL")?);
        let uvs =
            self.buffers.attribute(&attributes, &base.coordinates.attribute(), count, wanted)?;
        let skinned =
            pose.skin.map(|it| it.transforms(&mut self.buffers, &attributes, count, wanted));
        let skinned = skinned.transpose()?.flatten();
        let mut mirrored = Vec::with_capacity(wanted.len());
        for (index, (position, normal)) in positions.iter_mut().zip(&mut normals).enumerate() {
            let transform = skinned.as_ref().map_or(pose.transform, |each| each[index]);
            mirrored.push(transform.matrix3.determinant() < 0.0);
            *position = transform.transform_point3(*position);
            *normal = (transform.matrix3.inverse().transpose() * *normal).normalize_or_zero();
        }
        let origin = self.model.origin(positions.iter().copied());
        let vertex = |index: usize| {
            let uv = uvs.as_ref().map_or(DVec2::ZERO, |uvs| DVec2::from_array(uvs[index]));
            let uv = base.coordinates.transform.transform_point2(uv).as_vec2();
            Vertex::new((positions[index] - origin).as_vec3(), normals[index].as_vec3(), uv)
        };
        Ok(((0..wanted.len()).map(vertex).collect(), mirrored))
    }
}

fn vertex_source(
    primitive: &Object,
    attributes: &Object,
    pose: &Pose,
    base: &BaseColor,
) -> Parsed<VertexSource> {
    let mut accessors = vec![pose.skin.map(|skin| skin.index)];
    for name in ["POSITION", "NORMAL", &base.coordinates.attribute()] {
        accessors.push(attributes.integer(name)?);
    }
    for set in (0..).take_while(|_| pose.skin.is_some()) {
        let Some(joints) = attributes.integer(&format!("JOINTS_{set}"))? else { break };
        accessors.extend([Some(joints), attributes.integer(&format!("WEIGHTS_{set}"))?]);
    }
    let mut numbers =
        [&pose.transform.to_cols_array()[..], &base.coordinates.transform.to_cols_array()].concat();
    for (target, &weight) in primitive.objects("targets")?.iter().zip(pose.weights) {
        accessors.extend([target.integer("POSITION")?, target.integer("NORMAL")?]);
        numbers.push(weight);
    }
    Ok(VertexSource { accessors, numbers: numbers.into_iter().map(f64::to_bits).collect() })
}
