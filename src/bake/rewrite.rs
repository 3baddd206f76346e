//! Puts baked files in the places of a model's images.
//!
//! An unknown extension may name any texture, image or buffer view by its index. So none is ever
//! removed or moved: each is changed where it stands, and further copies go at the end.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::edit::Json;
use super::glb::Binary;
use super::slots::Slot;
use crate::error::Error;
use crate::scene::model::gltf::data::Buffers;
use crate::scene::model::gltf::json::{Object, Parsed};
use crate::scene::model::gltf::material::{BASISU, IMAGE_EXTENSIONS};

/// AVIF is not read, but a baked texture has no use for it either.
fn image_extensions() -> impl Iterator<Item = &'static str> {
    IMAGE_EXTENSIONS.into_iter().chain(["EXT_texture_avif"])
}

/// The images that a texture names: those that its baked image replaces, then those of unknown
/// extensions.
fn named_images(texture: &Object) -> Parsed<[Vec<usize>; 2]> {
    let mut images = [Vec::from_iter(texture.link("source", "images")?), Vec::new()];
    for (name, extension) in texture.extensions()? {
        let is_unknown = image_extensions().all(|known| known != name);
        images[usize::from(is_unknown)].extend(extension.link("source", "images").ok().flatten());
    }
    Ok(images.map(|images| images.iter().map(|image| image.index).collect()))
}

pub(super) struct Rewrite<'a> {
    document: Object<'a>,
    json: Json<'a>,
    binary: Binary,
    /// What may be overwritten, and has not been yet.
    free_textures: HashSet<usize>,
    /// Each with its buffer view.
    free_images: HashMap<usize, Option<usize>>,
    free_views: HashSet<usize>,
    /// The extensions that the textures which stay still use.
    kept_extensions: HashSet<&'a str>,
    has_baked: bool,
}

/// A file in the binary chunk, and the first view of it.
struct Stored {
    bytes: Range<usize>,
    view: Option<usize>,
    media_type: &'static str,
}

impl<'a> Rewrite<'a> {
    /// The `shared` textures stay, though some of `slots` read them.
    pub fn new(
        document: &Object<'a>,
        buffers: &mut Buffers,
        slots: &[Slot],
        shared: HashSet<usize>,
    ) -> Parsed<Self> {
        let read = slots.iter().map(|slot| slot.texture.index);
        let free_textures: HashSet<_> = read.filter(|it| !shared.contains(it)).collect();
        let (mut replaced, mut needed) = (HashSet::new(), HashSet::new());
        let mut kept_extensions = HashSet::new();
        for texture in document.objects("textures")? {
            let [own, others] = named_images(&texture)?;
            needed.extend(others);
            if free_textures.contains(&texture.index) {
                replaced.extend(own);
            } else {
                needed.extend(own);
                kept_extensions.extend(texture.extensions()?.into_iter().map(|(name, _)| name));
            }
        }
        let is_free =
            |image: &Object| replaced.contains(&image.index) && !needed.contains(&image.index);
        let (free, kept): (Vec<_>, Vec<_>) =
            document.objects("images")?.into_iter().partition(is_free);
        let mut free_images = HashMap::new();
        for image in free {
            let view = image.link("bufferView", "bufferViews")?;
            free_images.insert(image.index, view.map(|view| view.index));
        }
        let mut free_views: HashSet<_> = free_images.values().flatten().copied().collect();
        for owner in kept.iter().chain(&document.objects("accessors")?) {
            owner.integer("bufferView")?.map(|view| free_views.remove(&view));
        }

        let mut json = Json::Text(document.json());
        let binary = Binary::new(document, buffers, &free_views, &mut json)?;
        let mut rewrite = Self {
            document: document.clone(),
            json,
            binary,
            free_textures,
            free_images,
            free_views,
            kept_extensions,
            has_baked: false,
        };
        rewrite.embed(buffers, &kept, &needed)?;
        Ok(rewrite)
    }

    /// Takes in the files of the images that stay, so that the model needs none beside it.
    fn embed(
        &mut self,
        buffers: &mut Buffers,
        kept: &[Object],
        needed: &HashSet<usize>,
    ) -> Parsed<()> {
        let mut stored = HashMap::new();
        for image in kept {
            let source = match buffers.image_source(image) {
                _ if image.has("bufferView")? => continue,
                Err(_) if !needed.contains(&image.index) => continue,
                source => source?,
            };
            if !stored.contains_key(&source) {
                let (file, name) = buffers.image(image)?;
                let unknown =
                    || Error::file(&name, "this is no image that glTF takes; convert it to PNG");
                let media_type = media_type(&file).ok_or_else(unknown)?;
                let bytes = self.binary.push(&file)?;
                stored.insert(source.clone(), Stored { bytes, view: None, media_type });
            }
            if let Some(file) = stored.get_mut(&source) {
                self.point_image(image.index, None, file)?;
            }
        }
        Ok(())
    }

    /// Stores a KTX2 file, and has the slots read it.
    pub fn add(&mut self, file: &[u8], slots: &[&Slot<'a>]) -> Parsed<()> {
        let bytes = self.binary.push(file)?;
        let mut file = Stored { bytes, view: None, media_type: "image/ktx2" };
        let (mut images, mut textures) = (HashMap::new(), HashMap::new());
        self.has_baked = true;
        for Slot { material, keys, texture, image, .. } in slots {
            if let Entry::Vacant(place) = images.entry(image.index) {
                place.insert(self.place_image(image, &mut file)?);
            }
            if let Entry::Vacant(place) = textures.entry(texture.index) {
                place.insert(self.place_texture(texture, images[&image.index])?);
            }
            if textures[&texture.index] != texture.index {
                let material = &mut self.json.list("materials")?[*material];
                let info = keys.iter().try_fold(material, |owner, key| owner.at(key))?;
                info.set("index", textures[&texture.index])?;
            }
        }
        // An image that a texture offered in another format becomes a name for the same bytes.
        for slot in slots {
            let [own, _] = named_images(&slot.texture)?;
            for other in own {
                if let Some(view) = self.free_images.remove(&other) {
                    self.point_image(other, view, &mut file)?;
                }
            }
        }
        Ok(())
    }

    fn place_image(&mut self, image: &Object<'a>, file: &mut Stored) -> Parsed<usize> {
        let (index, view) = match self.free_images.remove(&image.index) {
            Some(view) => (image.index, view),
            None => (self.json.push("images", Json::Text(image.json()))?, None),
        };
        self.point_image(index, view, file).map(|()| index)
    }

    fn point_image(
        &mut self,
        image: usize,
        old_view: Option<usize>,
        file: &mut Stored,
    ) -> Parsed<()> {
        let index = match old_view.filter(|view| self.free_views.remove(view)).or(file.view) {
            Some(index) => index,
            None => self.json.push("bufferViews", Json::EMPTY)?,
        };
        file.view.get_or_insert(index);
        let view = &mut self.json.list("bufferViews")?[index];
        view.set("buffer", 0)?;
        view.set("byteOffset", file.bytes.start)?;
        view.set("byteLength", file.bytes.len())?;
        let image = &mut self.json.list("images")?[image];
        image.remove("uri")?;
        image.set("bufferView", index)?;
        image.set("mimeType", file.media_type)
    }

    fn place_texture(&mut self, texture: &Object<'a>, image: usize) -> Parsed<usize> {
        let mut baked = Json::Text(texture.json());
        baked.remove("source")?;
        let extensions = baked.at("extensions")?;
        image_extensions().try_for_each(|name| extensions.remove(name))?;
        extensions.at(BASISU)?.set("source", image)?;
        if !self.free_textures.remove(&texture.index) {
            return self.json.push("textures", baked);
        }
        self.json.list("textures")?[texture.index] = baked;
        Ok(texture.index)
    }

    /// The parts of the GLB file, in order.
    pub fn finish(mut self) -> Parsed<Vec<Vec<u8>>> {
        for key in ["extensionsUsed", "extensionsRequired"].into_iter().filter(|_| self.has_baked) {
            let mut names = self.document.list::<String>(key)?;
            let is_gone = |name: &str| image_extensions().any(|it| it == name);
            names.retain(|name| !is_gone(name) || self.kept_extensions.contains(&**name));
            if !names.iter().any(|name| name == BASISU) {
                names.push(BASISU.into());
            }
            self.json.set(key, names)?;
        }
        self.binary.into_glb(self.json)
    }
}

/// By the file's first bytes, so that nothing but an image is taken in.
fn media_type(file: &[u8]) -> Option<&'static str> {
    let signatures: [(usize, &[u8], _); 6] = [
        (0, b"\x89PNG", "image/png"),
        (0, b"\xff\xd8\xff", "image/jpeg"),
        (8, b"WEBP", "image/webp"),
        (0, b"\xabKTX 20", "image/ktx2"),
        (0, b"DDS ", "image/vnd-ms.dds"),
        (4, b"ftypavi", "image/avif"),
    ];
    let is_at = |at: usize, start| file.get(at..).is_some_and(|rest| rest.starts_with(start));
    signatures.into_iter().find(|(at, start, _)| is_at(*at, start)).map(|(.., name)| name)
}
