//! glTF 2.0, as text or binary: its nodes and meshes.

pub(crate) mod data;
pub(crate) mod json;
pub(crate) mod material;
mod primitive;
mod skin;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use glam::DAffine3;

use super::Model;
use crate::error::{Error, Result};
use data::Buffers;
use json::{Document, GltfFault, MAX_LIST, Object, Parsed};
use material::{IMAGE_EXTENSIONS, SPECULAR_GLOSSINESS};
use primitive::{Pose, PrimitiveReader};
use skin::{Hierarchy, Skin, compose, local_transform};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";
const VISIBILITY: &str = "KHR_node_visibility";
const EXTENSIONS: [&str; 6] = [
    "KHR_texture_transform",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    SPECULAR_GLOSSINESS,
    INSTANCING,
    VISIBILITY,
];

/// An extension whose name goes on with one of these, after the vendor's prefix, leaves the
/// triangles as they are. So a file that requires it can still be drawn without it.
#[rustfmt::skip]
const TOPICS_NOT_DRAWN: [&str; 24] = [
    "animation", "articulations", "audio", "collision", "environment", "feature", "image",
    "implicit_shapes", "instance_features", "interactivity", "light", "lod", "material",
    "mesh_features", "mesh_manifold", "node_", "packing", "physics", "primitive_outline", "RTC",
    "structural_metadata", "technique", "texture", "xmp",
];

impl GltfFault {
    pub fn into_error(self, model: &Path) -> Error {
        let reason = match self {
            Self::Invalid(fault) => {
                format!("this is not valid glTF 2.0 ({fault}); export it again")
            }
            Self::Unsupported(need) => {
                format!("it needs {need}, which is not supported; export it as plain glTF 2.0")
            }
            Self::LongList(list) => {
                let model = model.display();
                return Error::Limit(format!(
                    "{model}: {list} is past the limit of {MAX_LIST} entries; split the model"
                ));
            }
            Self::Other(error) => return error,
        };
        Error::file(model, reason)
    }
}

/// The JSON of a glTF 2.0 or GLB file, and the GLB's binary chunk.
pub(crate) fn open(file: &[u8]) -> Parsed<(Document, Option<&[u8]>)> {
    let (text, chunk) =
        if file.starts_with(b"glTF") { data::split_glb(file)? } else { (file, None) };
    let document = Document::new(crate::text::decode(text))?;
    let asset = document.root().required("asset", Object::object)?;
    let version = asset.text("version").ok().flatten();
    let version = version.or_else(|| Some(asset.number("version").ok()??.to_string()));
    if let Some(version) = version.filter(|version| !version.starts_with('2')) {
        return Err(GltfFault::Unsupported(format!("a reader for glTF {version}")));
    }
    Ok((document, chunk))
}

pub(super) fn read(model: &mut Model, file: &[u8]) -> Result<()> {
    read_scene(model, file).map_err(|fault| fault.into_error(model.path))
}

fn read_scene(model: &mut Model, file: &[u8]) -> Parsed<()> {
    let (json, chunk) = open(file)?;
    let document = json.root();
    check_extensions(model, &document)?;
    data::protect_files(model.assets, &document);
    let buffers = Buffers::new(model.assets, chunk);
    let mut reader = PrimitiveReader::new(model, buffers);
    let (mut hierarchy, mut skins) = (None, HashMap::new());
    let roots = roots(&document)?;
    if roots.is_empty() {
        // A file with no nodes is a library of meshes.
        for mesh in document.objects("meshes")? {
            add_mesh(&mut reader, &mesh, &mesh, DAffine3::IDENTITY, None)?;
        }
    }
    let mut pending: Vec<_> = roots.into_iter().map(|node| (node, DAffine3::IDENTITY)).collect();
    let mut seen = HashSet::new();
    while let Some((node, parent)) = pending.pop() {
        if !seen.insert(node.index) {
            return Err(GltfFault::Invalid(format!("node {} is reached twice", node.index)));
        }
        if node.extension(VISIBILITY)?.map_or(Ok(None), |it| it.boolean("visible"))? == Some(false)
        {
            continue;
        }
        let transform = parent * local_transform(&node)?;
        if let Some(mesh) = node.link("mesh", "meshes")? {
            let skin = match node.link("skin", "skins")?.map(|it| (skins.entry(it.index), it)) {
                Some((Entry::Occupied(known), _)) => Some(&*known.into_mut()),
                Some((Entry::Vacant(slot), skin)) => {
                    let hierarchy = match &mut hierarchy {
                        Some(known) => known,
                        none => none.insert(Hierarchy::new(&document)?),
                    };
                    Some(&*slot.insert(Skin::new(&skin, hierarchy, &mut reader.buffers)?))
                }
                None => None,
            };
            for (index, instance) in instances(&mut reader, &node)?.into_iter().enumerate() {
                if index > 0 {
                    reader.forget_vertices();
                }
                add_mesh(&mut reader, &node, &mesh, transform * instance, skin)?;
            }
        }
        pending.extend(node.links("children", "nodes")?.into_iter().map(|it| (it, transform)));
    }
    Ok(())
}

fn check_extensions(model: &mut Model, document: &Object) -> Parsed<()> {
    let unknown = |key| {
        let mut names = document.list::<String>(key)?;
        names.retain(|name| !EXTENSIONS.contains(&&**name) && !IMAGE_EXTENSIONS.contains(&&**name));
        Parsed::Ok(names)
    };
    let mut needed = unknown("extensionsRequired")?;
    needed.retain(|name| {
        let topic = name.split_once('_').map_or(&**name, |(_, topic)| topic);
        !TOPICS_NOT_DRAWN.iter().any(|start| topic.starts_with(start))
    });
    if !needed.is_empty() {
        return Err(GltfFault::Unsupported(format!("the extension {}", needed.join(", "))));
    }
    let unused = unknown("extensionsUsed")?.join(", ");
    if !unused.is_empty() {
        model.warn(format!("it is drawn without the unsupported extension {unused}"));
    }
    Ok(())
}

/// The nodes of the file's scene; where no scene has any, every node that has no parent.
fn roots<'a>(document: &Object<'a>) -> Parsed<Vec<Object<'a>>> {
    for scene in document.link("scene", "scenes")?.into_iter().chain(document.objects("scenes")?) {
        let nodes = scene.links("nodes", "nodes")?;
        if !nodes.is_empty() {
            return Ok(nodes);
        }
    }
    let (mut nodes, mut children) = (document.objects("nodes")?, HashSet::new());
    for node in &nodes {
        children.extend(node.links("children", "nodes")?.iter().map(|child| child.index));
    }
    nodes.retain(|node| !children.contains(&node.index));
    Ok(nodes)
}

/// Where a node's mesh is drawn, relative to the node.
fn instances(reader: &mut PrimitiveReader, node: &Object) -> Parsed<Vec<DAffine3>> {
    let Some(instancing) = node.extension(INSTANCING)? else {
        return Ok(vec![DAffine3::IDENTITY]);
    };
    let attributes = instancing.required("attributes", Object::object)?;
    let mut count = 1;
    for name in ["TRANSLATION", "ROTATION", "SCALE"] {
        if let Some(accessor) = attributes.link(name, "accessors")? {
            count = accessor.required("count", Object::integer)?;
        }
    }
    reader.model.reserve_instances(count)?;
    let (buffers, all) = (&mut reader.buffers, Vec::from_iter(0..count as u32));
    let translations = buffers.attribute(&attributes, "TRANSLATION", count, &all)?;
    let rotations = buffers.attribute(&attributes, "ROTATION", count, &all)?;
    let scales = buffers.attribute(&attributes, "SCALE", count, &all)?;
    Ok((0..count)
        .map(|i| compose(nth(&translations, i), nth(&rotations, i), nth(&scales, i)))
        .collect())
}

fn add_mesh(
    reader: &mut PrimitiveReader,
    node: &Object,
    mesh: &Object,
    transform: DAffine3,
    skin: Option<&Skin>,
) -> Parsed<()> {
    let mut weights = node.list("weights")?;
    if weights.is_empty() {
        weights = mesh.list("weights")?;
    }
    let pose = Pose { transform, skin, weights: &weights };
    mesh.objects("primitives")?.iter().try_for_each(|primitive| reader.add(primitive, &pose))
}

fn nth<T: Copy>(attribute: &Option<Vec<T>>, index: usize) -> Option<T> {
    attribute.as_ref().map(|elements| elements[index])
}
