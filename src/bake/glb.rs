//! Joins a model's buffers into the binary chunk of a GLB file.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::edit::Json;
use crate::error::Error;
use crate::scene::model::gltf::data::Buffers;
use crate::scene::model::gltf::json::{Object, Parsed};

/// Accessors need their views aligned to 4 bytes, and `EXT_structural_metadata` to 8.
const ALIGNMENT: usize = 8;

/// Some bytes of a buffer, and what names them: a view, or the extension of a view that has this key.
struct Piece<'a> {
    buffer: usize,
    bytes: Range<usize>,
    view: usize,
    extension: Option<&'a str>,
}

/// The binary chunk, which is buffer 0.
#[derive(Default)]
pub(super) struct Binary(Vec<u8>);

impl Binary {
    /// Copies what every view holds but the `dropped` ones, and points the views at it. Each keeps
    /// its index, so that whatever names it still does.
    pub fn new<'a>(
        document: &Object<'a>,
        buffers: &mut Buffers,
        dropped: &HashSet<usize>,
        json: &mut Json<'a>,
    ) -> Parsed<Self> {
        let all = document.objects("buffers")?;
        let empty = rewrite_buffers(document, &all, json)?;
        let mut pieces = Vec::new();
        for view in
            document.objects("bufferViews")?.iter().filter(|it| !dropped.contains(&it.index))
        {
            let extensions = view.extensions()?.into_iter().map(|(key, it)| (Some(key), it));
            for (extension, owner) in [(None, view.clone())].into_iter().chain(extensions) {
                if extension.is_some() && !(owner.has("buffer")? && owner.has("byteLength")?) {
                    continue;
                }
                let buffer = owner.required_link("buffer", "buffers")?.index;
                if let Some(&number) = empty.get(&buffer) {
                    owner_in(json, view.index, extension)?.set("buffer", number)?;
                    continue;
                }
                let start = owner.integer("byteOffset")?.unwrap_or(0);
                let bytes = start..start + buffers.view(&owner)?.len();
                pieces.push(Piece { buffer, bytes, view: view.index, extension });
            }
        }

        // Views may overlap, and bytes that they share are copied once.
        pieces.sort_by_key(|piece| (piece.buffer, piece.bytes.start));
        let (mut binary, mut copied) = (Self::default(), None);
        for Piece { buffer, bytes, view, extension } in pieces {
            let source = buffers.buffer(&all[buffer])?;
            let end = match copied {
                Some((last, end)) if last == buffer && bytes.start <= end => end,
                _ => {
                    binary.align(bytes.start);
                    bytes.start
                }
            };
            let owner = owner_in(json, view, extension)?;
            owner.set("buffer", 0)?;
            owner.set("byteOffset", binary.0.len() - (end - bytes.start))?;
            binary.extend(&source[end..end.max(bytes.end)])?;
            copied = Some((buffer, end.max(bytes.end)));
        }
        Ok(binary)
    }

    /// Pads the chunk until its end is aligned as `offset` is.
    fn align(&mut self, offset: usize) {
        self.0.resize(self.0.len() + offset.wrapping_sub(self.0.len()) % ALIGNMENT, 0);
    }

    fn extend(&mut self, bytes: &[u8]) -> Parsed<()> {
        length(self.0.len() + bytes.len())?;
        self.0.extend(bytes);
        Ok(())
    }

    /// Adds a file, and gives its place.
    pub fn push(&mut self, file: &[u8]) -> Parsed<Range<usize>> {
        self.align(0);
        let start = self.0.len();
        self.extend(file).map(|()| start..self.0.len())
    }

    /// The parts of the GLB file, in order.
    pub fn into_glb(mut self, mut json: Json) -> Parsed<Vec<Vec<u8>>> {
        match self.0.len() {
            0 => json.remove("buffers")?,
            bytes => json.list("buffers")?[0].set("byteLength", bytes)?,
        }
        let mut text = json.to_string().into_bytes();
        // With the 28 bytes of the headers, the binary chunk then starts aligned.
        text.resize((text.len() + 28).next_multiple_of(ALIGNMENT) - 28, b' ');
        self.0.resize(self.0.len().next_multiple_of(4), 0);
        let mut parts = vec![Vec::new()];
        for (name, chunk) in [(b"JSON", text), (b"BIN\0", self.0)] {
            if !chunk.is_empty() {
                parts.extend([[length(chunk.len())?, *name].concat(), chunk]);
            }
        }
        let total = length(12 + parts.iter().map(Vec::len).sum::<usize>())?;
        parts[0] = [*b"glTF", 2_u32.to_le_bytes(), total].concat();
        Ok(parts)
    }
}

fn length(bytes: usize) -> Parsed<[u8; 4]> {
    let limit = "the baked model is past GLB's limit of 4 GiB; split it, or shrink its textures";
    Ok(u32::try_from(bytes).map_err(|_| Error::Limit(limit.into()))?.to_le_bytes())
}

fn owner_in<'a, 'b>(
    json: &'b mut Json<'a>,
    view: usize,
    extension: Option<&'a str>,
) -> Parsed<&'b mut Json<'a>> {
    let view = &mut json.list("bufferViews")?[view];
    match extension {
        Some(name) => view.at("extensions")?.at(name),
        None => Ok(view),
    }
}

/// Leaves one buffer for all the data. After it come those that meshopt compression keeps with no
/// data, for a loader to decompress into. Gives their new indices, by their old ones.
fn rewrite_buffers<'a>(
    document: &Object<'a>,
    all: &[Object<'a>],
    json: &mut Json<'a>,
) -> Parsed<HashMap<usize, usize>> {
    let used = document.list::<String>("extensionsUsed")?;
    let has_meshopt = used.iter().any(|name| name.ends_with("_meshopt_compression"));
    let (mut joined, mut others, mut numbers) = (Json::EMPTY, Vec::new(), HashMap::new());
    // The first buffer's name and extras win.
    for buffer in all.iter().rev() {
        let mut own = Json::Text(buffer.json());
        if has_meshopt && buffer.index > 0 && !buffer.has("uri")? {
            others.push((buffer.index, own));
            continue;
        }
        for (key, value) in std::mem::take(own.properties()?) {
            // An extension tells of its own buffer's bytes.
            if key != "uri" && (key != "extensions" || buffer.index == 0) {
                joined.remove(&key)?;
                joined.properties()?.push((key, value));
            }
        }
    }
    *json.list("buffers")? = vec![joined];
    for (old, buffer) in others.into_iter().rev() {
        numbers.insert(old, json.push("buffers", buffer)?);
    }
    Ok(numbers)
}
