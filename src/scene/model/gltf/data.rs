//! A glTF file's binary data: GLB chunks, URIs, buffers and accessors.

use std::collections::hash_map::{Entry, HashMap};
use std::path::PathBuf;

use base64::Engine;
use percent_encoding::percent_decode_str;

use super::json::{GltfFault, Object, Parsed};
use crate::scene::model::files::{Assets, read};

/// The JSON of a GLB file, and its binary chunk if it has one. Other chunks are skipped.
pub(super) fn split_glb(file: &[u8]) -> Parsed<(&[u8], Option<&[u8]>)> {
    let cut_short = || GltfFault::Invalid("it is cut short".into());
    let word = |at: usize| {
        let bytes = file.get(at..).and_then(|rest| rest.first_chunk()).ok_or_else(cut_short)?;
        Parsed::Ok(u32::from_le_bytes(*bytes) as usize)
    };
    let (version, length) = (word(4)?, word(8)?);
    if version != 2 {
        return Err(GltfFault::Unsupported(format!("version {version} of the GLB container")));
    }
    let (mut at, mut json, mut binary) = (12, None, None);
    while at + 8 <= length && binary.is_none() {
        let size = word(at)?;
        let data = file.get(at + 8..).and_then(|rest| rest.get(..size)).ok_or_else(cut_short)?;
        match &file[at + 4..at + 8] {
            b"JSON" => json = json.or(Some(data)),
            b"BIN\0" => binary = Some(data),
            _ => {}
        }
        at += 8 + size;
    }
    Ok((json.ok_or_else(|| GltfFault::Invalid("it has no JSON chunk".into()))?, binary))
}

/// Where the bytes of a buffer or an image are. Equal sources hold the same bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    GlbChunk,
    /// The buffer view of this index.
    View(usize),
    /// The data URI of the object at this path.
    Inline(String),
    File(PathBuf),
}

fn after_scheme<'a>(uri: &'a str, scheme: &str) -> Option<&'a str> {
    let (start, rest) = uri.split_at_checked(scheme.len())?;
    start.eq_ignore_ascii_case(scheme).then_some(rest)
}

/// Counts every file that a model names among the inputs, whether it is drawn or not.
pub(super) fn protect_files(assets: &Assets, document: &Object) {
    let owners = ["images", "buffers"].into_iter().flat_map(|key| document.objects(key)).flatten();
    for uri in owners.filter_map(|owner| owner.text("uri").ok().flatten()) {
        assets.find(assets.model(), &percent_decode_str(&uri).decode_utf8_lossy());
    }
}

impl Source {
    /// That of the `uri` of a buffer or an image.
    fn of_uri(assets: &Assets, owner: &Object) -> Parsed<Self> {
        let uri = owner.required("uri", Object::text)?;
        if after_scheme(&uri, "data:").is_some() {
            return Ok(Self::Inline(owner.path.clone()));
        }
        let local = after_scheme(&uri, "file://").unwrap_or(&uri);
        if local.contains("://") {
            return Err(GltfFault::Unsupported(format!("a download of {uri}")));
        }
        // Exporters forget to escape `%`, `#` and `?`, so each reading of the name is tried.
        let unescaped = |name| percent_decode_str(name).decode_utf8_lossy();
        let without_query = local.split(['?', '#']).next().unwrap_or(local);
        let readings = [&unescaped(local), local, &unescaped(without_query)];
        Ok(Self::File(assets.locate(assets.model(), &readings)?))
    }

    /// The bytes of what [`Self::of_uri`] gave for `owner`.
    fn fetch(&self, owner: &Object) -> Parsed<Vec<u8>> {
        match self {
            Self::File(path) => Ok(read(path)?),
            _ => decode_data_uri(&owner.required("uri", Object::text)?["data:".len()..]),
        }
    }
}

fn decode_data_uri(data: &str) -> Parsed<Vec<u8>> {
    let (media_type, payload) = data.split_once(',').unwrap_or((";base64", data));
    let mut bytes: Vec<u8> = percent_decode_str(payload).collect();
    if !media_type.to_ascii_lowercase().ends_with(";base64") {
        return Ok(bytes);
    }
    bytes.retain(|&byte| byte != b'=' && !byte.is_ascii_whitespace());
    let decoded = base64::engine::general_purpose::STANDARD_NO_PAD.decode(bytes);
    decoded.map_err(|error| GltfFault::Invalid(format!("a data URI is not base64: {error}")))
}

/// An accessor's `componentType`.
#[derive(Clone, Copy)]
enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl ComponentType {
    fn of(accessor: &Object) -> Parsed<Self> {
        Ok(match accessor.required("componentType", Object::integer)? {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(accessor.invalid("componentType", "is none that glTF defines")),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    fn read(self, b: &[u8], normalized: bool) -> f64 {
        let (value, largest): (f64, f64) = match self {
            Self::I8 => ((b[0] as i8).into(), i8::MAX.into()),
            Self::U8 => (b[0].into(), u8::MAX.into()),
            Self::I16 => (i16::from_le_bytes([b[0], b[1]]).into(), i16::MAX.into()),
            Self::U16 => (u16::from_le_bytes([b[0], b[1]]).into(), u16::MAX.into()),
            Self::U32 => return u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
            Self::F32 => return f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
        };
        if normalized { (value / largest).max(-1.0) } else { value }
    }
}

/// A file's buffers. Each is read when first needed, so one that only animations use may be absent.
pub(crate) struct Buffers<'a> {
    assets: &'a Assets,
    glb_chunk: Option<&'a [u8]>,
    /// By the buffer's index. Any number of buffers may name one file.
    sources: HashMap<usize, Source>,
    loaded: HashMap<Source, Vec<u8>>,
}

impl<'a> Buffers<'a> {
    pub fn new(assets: &'a Assets, glb_chunk: Option<&'a [u8]>) -> Self {
        Self { assets, glb_chunk, sources: HashMap::new(), loaded: HashMap::new() }
    }

    pub fn buffer(&mut self, buffer: &Object) -> Parsed<&[u8]> {
        let source = match self.sources.entry(buffer.index) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) if buffer.has("uri")? => {
                slot.insert(Source::of_uri(self.assets, buffer)?)
            }
            Entry::Vacant(slot) => slot.insert(Source::GlbChunk),
        };
        if *source == Source::GlbChunk {
            return self.glb_chunk.ok_or_else(|| buffer.invalid("uri", "is missing"));
        }
        if !self.loaded.contains_key(source) {
            self.loaded.insert(source.clone(), source.fetch(buffer)?);
        }
        Ok(&self.loaded[source])
    }

    pub fn image_source(&self, image: &Object) -> Parsed<Source> {
        let view = image.integer("bufferView")?;
        view.map_or_else(|| Source::of_uri(self.assets, image), |view| Ok(Source::View(view)))
    }

    /// An image's file, and a name for it in messages.
    pub fn image(&mut self, image: &Object) -> Parsed<(Vec<u8>, PathBuf)> {
        let source = self.image_source(image)?;
        let bytes = match source {
            Source::View(_) => {
                self.view(&image.required_link("bufferView", "bufferViews")?)?.into()
            }
            _ => source.fetch(image)?,
        };
        Ok(match source {
            Source::File(path) => (bytes, path),
            _ => (bytes, format!("{} of {}", image.path, self.assets.model().display()).into()),
        })
    }

    /// The bytes of a buffer view, or of an extension that has the same properties.
    pub fn view(&mut self, view: &Object) -> Parsed<&[u8]> {
        let bytes = self.buffer(&view.required_link("buffer", "buffers")?)?;
        let length = view.required("byteLength", Object::integer)?;
        let rest = bytes.get(view.integer("byteOffset")?.unwrap_or(0)..);
        let inside = rest.and_then(|rest| rest.get(..length));
        inside.ok_or_else(|| view.invalid("byteLength", "runs past the end of its buffer"))
    }

    /// Like [`Self::chosen`], for an attribute that may be absent.
    pub(super) fn attribute<const N: usize>(
        &mut self,
        attributes: &Object,
        name: &str,
        count: usize,
        wanted: &[u32],
    ) -> Parsed<Option<Vec<[f64; N]>>> {
        let accessor = attributes.link(name, "accessors")?;
        accessor.map(|accessor| self.chosen(&accessor, count, wanted)).transpose()
    }

    /// Some of an accessor's `count` elements of `N` numbers, by their indices in rising order.
    /// Only those are read, since thousands of primitives may each use a few of one accessor's.
    pub(super) fn chosen<const N: usize>(
        &mut self,
        accessor: &Object,
        count: usize,
        indices: &[u32],
    ) -> Parsed<Vec<[f64; N]>> {
        let wanted = ["SCALAR", "VEC2", "VEC3", "VEC4"].get(N - 1).copied().unwrap_or("MAT4");
        if accessor.text("type")?.as_deref() != Some(wanted) {
            return Err(accessor.invalid("type", &format!("should be {wanted}")));
        }
        if accessor.integer("count")? != Some(count) {
            return Err(accessor.invalid("count", &format!("should be {count}")));
        }
        let kind = (ComponentType::of(accessor)?, accessor.boolean("normalized")?.unwrap_or(false));
        let mut elements = match accessor.integer("bufferView")? {
            Some(_) => {
                let element = self.strided(accessor, count, kind)?;
                indices.iter().map(|&index| element(index as usize)).collect()
            }
            None => vec![[0.0; N]; indices.len()],
        };
        if let Some(sparse) = accessor.object("sparse")? {
            let changed = sparse.required("count", Object::integer)?;
            if changed > count {
                return Err(sparse.invalid("count", "is more than the accessor's"));
            }
            let places = sparse.required("indices", Object::object)?;
            let place =
                self.strided::<1>(&places, changed, (ComponentType::of(&places)?, false))?;
            let places: Vec<_> = (0..changed).map(move |at| place(at)[0] as u32).collect();
            if places.iter().any(|&place| place as usize >= count) {
                return Err(sparse.invalid("indices", "reach past the accessor's end"));
            }
            let value = self.strided(&sparse.required("values", Object::object)?, changed, kind)?;
            for (at, place) in places.iter().enumerate() {
                if let Ok(found) = indices.binary_search(place) {
                    elements[found] = value(at);
                }
            }
        }
        Ok(elements)
    }

    /// Gives any of `count` elements from the `bufferView` and `byteOffset` that `owner` has.
    fn strided<const N: usize>(
        &mut self,
        owner: &Object,
        count: usize,
        (component, normalized): (ComponentType, bool),
    ) -> Parsed<impl Fn(usize) -> [f64; N] + use<'_, N>> {
        let view = owner.required_link("bufferView", "bufferViews")?;
        let size = N * component.size();
        let stride = view.integer("byteStride")?.filter(|&stride| stride > 0).unwrap_or(size);
        let offset = owner.integer("byteOffset")?.unwrap_or(0);
        let bytes = self.view(&view)?.get(offset..).unwrap_or_default();
        if count > 0 && (count - 1).saturating_mul(stride).saturating_add(size) > bytes.len() {
            return Err(view.invalid("byteLength", &format!("is too short for {count} elements")));
        }
        let number = move |at: usize| component.read(&bytes[at..], normalized);
        Ok(move |i: usize| std::array::from_fn(|n| number(i * stride + n * component.size())))
    }
}
