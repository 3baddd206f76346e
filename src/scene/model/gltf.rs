//! glTF 2.0, as text or binary.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use ::gltf::material::AlphaMode;
use ::gltf::mesh::{Mode, Primitive, Semantic};
use ::gltf::texture::WrappingMode;
use ::gltf::{Document, Gltf, Node};
use base64::Engine;
use glam::{Affine2, Affine3A, Mat4, Vec2, Vec3};

use super::accessor::Buffers;
use super::{Look, Model, locate};
use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::scene::material::Map;
use crate::scene::mesh::{Mesh, Triangle, Vertex};
use crate::texture::Texture;

const EXTENSIONS: [&str; 3] =
    ["KHR_texture_transform", "KHR_materials_unlit", "KHR_mesh_quantization"];

pub(super) fn read(model: &mut Model, bytes: &[u8]) -> Result<()> {
    let (document, mut blob) = parse(model, bytes)?;
    let buffers = document.buffers().map(|buffer| match buffer.source() {
        ::gltf::buffer::Source::Uri(uri) => match resolve(model, uri)? {
            Resource::Embedded(bytes) => Ok(bytes),
            Resource::File(path) => super::read(&path),
        },
        ::gltf::buffer::Source::Bin => {
            blob.take().ok_or_else(|| damaged(model, "a buffer is missing"))
        }
    });
    let buffers = Buffers(buffers.collect::<Result<_>>()?);
    let mut reader = Reader { model, document: &document, buffers, images: HashMap::new() };
    let mut pending: Vec<_> =
        roots(&document).into_iter().map(|node| (node, Affine3A::IDENTITY)).collect();
    let mut seen = vec![false; document.nodes().len()];
    while let Some((node, parent)) = pending.pop() {
        if std::mem::replace(&mut seen[node.index()], true) {
            let index = node.index();
            return Err(damaged(reader.model, format!("node {index} is reached twice")));
        }
        let local = Affine3A::from_mat4(Mat4::from_cols_array_2d(&node.transform().matrix()));
        if node.skin().is_some() {
            reader.model.warn("skinned meshes are drawn in their bind pose");
        }
        for primitive in node.mesh().iter().flat_map(|mesh| mesh.primitives()) {
            reader.add(&primitive, parent * local)?;
        }
        pending.extend(node.children().map(|child| (child, parent * local)));
    }
    Ok(())
}

fn damaged(model: &Model, fault: impl std::fmt::Display) -> Error {
    model.error(format!("this is not valid glTF 2.0 ({fault}); export it again"))
}

fn parse(model: &mut Model, bytes: &[u8]) -> Result<(Document, Option<Vec<u8>>)> {
    // Two faults on which the `gltf` crate would panic are caught first: this, and the index below.
    if bytes.starts_with(b"glTF") && matches!(bytes.get(8..12), Some([0..12, 0, 0, 0])) {
        return Err(damaged(model, "its header gives an impossible length"));
    }
    let Gltf { document, blob } =
        Gltf::from_slice_without_validation(bytes).map_err(|error| damaged(model, error))?;
    let mut json = document.into_json();
    let unknown = |names: &[String]| {
        let unknown = names.iter().map(String::as_str).filter(|name| !EXTENSIONS.contains(name));
        Some(unknown.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty())
    };
    if let Some(names) = unknown(&std::mem::take(&mut json.extensions_required)) {
        return Err(model
            .error(format!("it needs the unsupported extension {names}; export it without that")));
    }
    if let Some(names) = unknown(&json.extensions_used) {
        model.warn(format!("it is drawn without the unsupported extension {names}"));
    }
    let primitives = json.meshes.iter().flat_map(|mesh| &mesh.primitives);
    let mut attributes = primitives.flat_map(|primitive| primitive.attributes.values());
    if let Some(index) = attributes.find(|index| index.value() >= json.accessors.len()) {
        return Err(damaged(model, format!("there is no accessor {index}")));
    }
    match Document::from_json(json) {
        Ok(document) => Ok((document, blob)),
        Err(::gltf::Error::Validation(faults)) if !faults.is_empty() => {
            Err(damaged(model, format!("{}: {}", faults[0].0, faults[0].1)))
        }
        Err(error) => Err(damaged(model, error)),
    }
}

/// The nodes of the file's scene; with no scene, every node that has no parent.
fn roots(document: &Document) -> Vec<Node<'_>> {
    if let Some(scene) = document.default_scene().or(document.scenes().next()) {
        return scene.nodes().collect();
    }
    let mut is_child = vec![false; document.nodes().len()];
    for child in document.nodes().flat_map(|node| node.children()) {
        is_child[child.index()] = true;
    }
    document.nodes().filter(|node| !is_child[node.index()]).collect()
}

enum Resource {
    Embedded(Vec<u8>),
    File(PathBuf),
}

fn resolve(model: &Model, uri: &str) -> Result<Resource> {
    if let Some(data) = uri.strip_prefix("data:") {
        let text = data.split_once(";base64,").map_or(data, |(_, text)| text);
        let bytes =
            base64::engine::general_purpose::STANDARD_NO_PAD.decode(text.trim_end_matches('='));
        let fault = |error| damaged(model, format!("a data URI is not base64: {error}"));
        return bytes.map(Resource::Embedded).map_err(fault);
    }
    let local = uri.strip_prefix("file://").unwrap_or(uri);
    if local.contains("://") {
        return Err(model.error(format!("{uri} is not fetched; name a file beside the model")));
    }
    let name = percent_encoding::percent_decode_str(local).decode_utf8_lossy();
    Ok(Resource::File(locate(model.path, &name)))
}

struct Reader<'a, 'b> {
    model: &'a mut Model<'b>,
    document: &'a Document,
    buffers: Buffers,
    /// By index, and by whether alpha is ignored. `None` could not be read.
    images: HashMap<(usize, bool), Option<Arc<Texture>>>,
}

impl Reader<'_, '_> {
    fn add(&mut self, primitive: &Primitive, transform: Affine3A) -> Result<()> {
        let mode = primitive.mode();
        let is_surface = matches!(mode, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan);
        let Some(positions) = primitive.get(&Semantic::Positions).filter(|_| is_surface) else {
            self.model.warn("points and lines are not drawn");
            return Ok(());
        };
        let corners = primitive.indices().map_or(positions.count(), |indices| indices.count());
        let triangles =
            if mode == Mode::Triangles { corners / 3 } else { corners.saturating_sub(2) };
        self.model.reserve(positions.count(), triangles)?;

        let material = primitive.material();
        let pbr = material.pbr_metallic_roughness();
        let info = pbr.base_color_texture();
        let placement = info.as_ref().and_then(|info| info.texture_transform());
        let set = placement.as_ref().and_then(|placement| placement.tex_coord());
        let set = set.or(info.as_ref().map(|info| info.tex_coord())).unwrap_or(0);
        let uv_transform = placement.map_or(Affine2::IDENTITY, |it| {
            Affine2::from_scale_angle_translation(
                it.scale().into(),
                -it.rotation(),
                it.offset().into(),
            )
        });
        let mesh = self.mesh(primitive, &positions, triangles, (set, uv_transform));
        let mesh = mesh.map_err(|fault| damaged(self.model, fault))?;

        let [red, green, blue, alpha] = pbr.base_color_factor();
        let cutoff = match material.alpha_mode() {
            AlphaMode::Opaque => None,
            AlphaMode::Mask => Some(material.alpha_cutoff().unwrap_or(0.5) / alpha.max(1e-6)),
            AlphaMode::Blend => {
                self.model.warn("blended materials are alpha-tested at 0.5");
                Some(0.5)
            }
        };
        let look = Look {
            map: info.and_then(|info| self.map(&info.texture(), cutoff.is_none())),
            cutoff,
            lit: !material.unlit(),
            has_uv: primitive.get(&Semantic::TexCoords(set)).is_some(),
        };
        self.model.add(mesh.transformed(transform).tinted(Vec3::new(red, green, blue)), look);
        Ok(())
    }

    fn mesh(
        &self,
        primitive: &Primitive,
        positions: &::gltf::Accessor,
        triangles: usize,
        (uv_set, uv_transform): (u32, Affine2),
    ) -> Result<Mesh, super::accessor::Fault> {
        let count = positions.count();
        let [normals, uvs] =
            [Semantic::Normals, Semantic::TexCoords(uv_set)].map(|s| primitive.get(&s));
        if let Some(odd) = normals.iter().chain(&uvs).find(|other| other.count() != count) {
            return Err(format!("accessor {} should hold {count} elements", odd.index()));
        }
        let normals = normals.map(|normals| self.buffers.floats::<3>(&normals)).transpose()?;
        let uvs = uvs.map(|uvs| self.buffers.floats::<2>(&uvs)).transpose()?;
        let vertices =
            self.buffers.floats::<3>(positions)?.into_iter().enumerate().map(|(i, at)| {
                let normal = normals.as_ref().map_or(Vec3::ZERO, |normals| normals[i].into());
                let uv = uvs.as_ref().map_or(Vec2::ZERO, |uvs| uvs[i].into());
                Vertex::new(at.into(), normal, uv_transform.transform_point2(uv))
            });
        let indices = match primitive.indices() {
            Some(indices) => self.buffers.indices(&indices)?,
            None => (0..count as u32).collect(),
        };
        if let Some(index) = indices.iter().find(|&&index| index as usize >= count) {
            return Err(format!("a mesh of {count} vertices uses vertex {index}"));
        }
        let corners = |i: usize| match primitive.mode() {
            Mode::TriangleStrip => [i, i + 1 + i % 2, i + 2 - i % 2],
            Mode::TriangleFan => [i + 1, i + 2, 0],
            _ => [3 * i, 3 * i + 1, 3 * i + 2],
        };
        let triangles = (0..triangles).map(|i| Triangle::new(corners(i).map(|at| indices[at])));
        Ok(Mesh { vertices: vertices.collect(), triangles: triangles.collect() })
    }

    fn map(&mut self, texture: &::gltf::Texture, opaque: bool) -> Option<Map> {
        let key = (texture.source().index(), opaque);
        if !self.images.contains_key(&key) {
            let image = self.model.replacement.clone().or_else(|| {
                let image = self.image(key.0);
                self.model.texture_or_warn(if opaque {
                    image.and_then(without_alpha)
                } else {
                    image
                })
            });
            self.images.insert(key, image);
        }
        let sampler = texture.sampler();
        let [u, v] = [sampler.wrap_s(), sampler.wrap_t()].map(|mode| match mode {
            WrappingMode::ClampToEdge => Wrap::Clamp,
            WrappingMode::MirroredRepeat => Wrap::Mirror,
            WrappingMode::Repeat => Wrap::Repeat,
        });
        Some(Map { texture: self.images[&key].clone()?, wrap: [u, v, v], coverage: None })
    }

    fn image(&self, index: usize) -> Result<Texture> {
        let image = &self.document.as_json().images[index];
        let decode = |bytes: &[u8]| crate::io::decode(bytes, format!("image {index}").as_ref());
        let view = image.buffer_view.and_then(|view| self.document.views().nth(view.value()));
        match (view, &image.uri) {
            (Some(view), _) => {
                decode(self.buffers.view(&view).map_err(|it| damaged(self.model, it))?)
            }
            (None, Some(uri)) => match resolve(self.model, uri)? {
                Resource::Embedded(bytes) => decode(&bytes),
                Resource::File(path) => crate::io::load(path),
            },
            (None, None) => Err(damaged(self.model, format!("image {index} has no data"))),
        }
    }
}

/// An opaque material shows the colours under transparent texels, which filtering would drop.
fn without_alpha(texture: Texture) -> Result<Texture> {
    if texture.levels()[0].is_opaque() {
        return Ok(texture);
    }
    let opaque = Texture::from_fn(texture.layout(), texture.depth(), |at| {
        let [red, green, blue, _] = texture.texel(0, at).unwrap_or_default();
        [red, green, blue, 1.0]
    });
    Ok(opaque?.tagged_like(&texture))
}
