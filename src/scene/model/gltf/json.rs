//! A glTF document's JSON, read on demand.
//!
//! Only the properties that are asked for are ever parsed. So nothing in a file's cameras,
//! animations, extensions or extras can refuse it, and they take no memory beyond their text.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::value::RawValue;

use crate::error::Error;

/// The most entries in an array that is read. Each takes a hundred times its least text.
pub(super) const MAX_LIST: usize = 1 << 21;

/// Why a file cannot be used.
#[derive(Debug)]
pub(crate) enum GltfFault {
    /// It breaks the specification in this way.
    Invalid(String),
    /// It is sound, and needs this, which is not implemented.
    Unsupported(String),
    /// The array at this path is longer than [`MAX_LIST`].
    LongList(String),
    /// An error that already names its file.
    Other(Error),
}

impl From<Error> for GltfFault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<serde_json::Error> for GltfFault {
    fn from(error: serde_json::Error) -> Self {
        Self::Invalid(error.to_string())
    }
}

pub(crate) type Parsed<T> = Result<T, GltfFault>;

/// A value in an object or an array, after its key.
type Child = (Box<str>, Node);

/// A value, as a place in the document's text.
struct Node {
    span: Range<usize>,
    /// An array's elements, with empty keys, or an object's properties in the order of their keys.
    children: OnceCell<Box<[Child]>>,
}

impl Node {
    /// `value` is a part of `text`.
    fn new(text: &str, value: &RawValue) -> Self {
        let start = value.get().as_ptr().addr() - text.as_ptr().addr();
        Self { span: start..start + value.get().len(), children: OnceCell::new() }
    }
}

pub(crate) struct Document {
    text: String,
    root: Node,
}

impl Document {
    pub(super) fn new(text: String) -> Parsed<Self> {
        // Some exporters pad the JSON chunk with zeros, and not with spaces.
        let root = Node::new(&text, serde_json::from_str(text.trim_end_matches('\0'))?);
        Ok(Self { text, root })
    }

    pub fn root(&self) -> Object<'_> {
        Object { document: self, node: &self.root, path: String::new(), index: 0 }
    }

    fn text_of(&self, node: &Node) -> &str {
        &self.text[node.span.clone()]
    }

    fn children<'a>(&self, node: &'a Node, path: impl FnOnce() -> String) -> Parsed<&'a [Child]> {
        if let Some(known) = node.children.get() {
            return Ok(known);
        }
        let text = self.text_of(node);
        let child = |(key, value): (Box<str>, _)| (key, Node::new(&self.text, value));
        let children = if !text.starts_with('[') {
            serde_json::from_str::<BTreeMap<_, _>>(text)?.into_iter().map(child).collect()
        } else if text.len() > MAX_LIST
            && serde_json::from_str::<Vec<IgnoredAny>>(text)?.len() > MAX_LIST
        {
            return Err(GltfFault::LongList(path()));
        } else {
            let elements = serde_json::from_str::<Vec<_>>(text)?.into_iter();
            elements.map(|value| child((Box::default(), value))).collect()
        };
        Ok(node.children.get_or_init(|| children))
    }
}

/// A JSON object that knows where it lies in its document.
#[derive(Clone)]
pub(crate) struct Object<'a> {
    document: &'a Document,
    node: &'a Node,
    /// Such as `meshes[0].primitives[2]`, for messages.
    pub path: String,
    /// Its place in the array that holds it.
    pub index: usize,
}

impl<'a> Object<'a> {
    /// Its text in the document.
    pub fn json(&self) -> &'a str {
        self.document.text_of(self.node)
    }

    fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() { key.into() } else { format!("{}.{key}", self.path) }
    }

    pub fn invalid(&self, key: &str, complaint: &str) -> GltfFault {
        GltfFault::Invalid(format!("{} {complaint}", self.path_of(key)))
    }

    fn properties(&self) -> Parsed<&'a [Child]> {
        self.document.children(self.node, || "the document".into())
    }

    fn get(&self, key: &str) -> Parsed<Option<&'a Node>> {
        let all = self.properties()?;
        let found = all.binary_search_by(|(name, _)| (**name).cmp(key)).ok();
        Ok(found.map(|at| &all[at].1).filter(|node| self.document.text_of(node) != "null"))
    }

    pub fn has(&self, key: &str) -> Parsed<bool> {
        Ok(self.get(key)?.is_some())
    }

    /// `None` if the property is absent, and a fault if it is of another type.
    fn property<T: DeserializeOwned>(&self, key: &str, expected: &str) -> Parsed<Option<T>> {
        let wrong = |_| self.invalid(key, &format!("should be {expected}"));
        let parse = |node| serde_json::from_str(self.document.text_of(node)).map_err(wrong);
        self.get(key)?.map(parse).transpose()
    }

    pub fn required<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Self, &str) -> Parsed<Option<T>>,
    ) -> Parsed<T> {
        read(self, key)?.ok_or_else(|| self.invalid(key, "is missing"))
    }

    pub fn integer(&self, key: &str) -> Parsed<Option<usize>> {
        self.property(key, "a whole number")?.map(|it| self.whole_number(key, it)).transpose()
    }

    /// The specification lets an integer be written as `100.0` or `1e2`.
    fn whole_number(&self, key: &str, number: f64) -> Parsed<usize> {
        let is_whole = number >= 0.0 && number.fract() == 0.0;
        is_whole
            .then_some(number as usize)
            .ok_or_else(|| self.invalid(key, "should be a whole number"))
    }

    pub fn number(&self, key: &str) -> Parsed<Option<f64>> {
        self.property(key, "a number")
    }

    pub fn boolean(&self, key: &str) -> Parsed<Option<bool>> {
        self.property(key, "true or false")
    }

    pub fn text(&self, key: &str) -> Parsed<Option<String>> {
        self.property(key, "a string")
    }

    /// Empty if the array is absent.
    fn elements(&self, key: &str) -> Parsed<&'a [Child]> {
        match self.get(key)? {
            None => Ok(&[]),
            Some(node) if self.document.text_of(node).starts_with('[') => {
                self.document.children(node, || self.path_of(key))
            }
            Some(_) => Err(self.invalid(key, "should be an array")),
        }
    }

    /// An array of any length; empty if it is absent.
    pub fn list<T: DeserializeOwned>(&self, key: &str) -> Parsed<Vec<T>> {
        self.elements(key)?;
        Ok(self.property(key, "an array of the type that glTF gives it")?.unwrap_or_default())
    }

    pub fn numbers<const N: usize>(&self, key: &str) -> Parsed<Option<[f64; N]>>
    where
        [f64; N]: DeserializeOwned,
    {
        self.property(key, &format!("{N} numbers"))
    }

    fn child(&self, node: &'a Node, path: String, index: usize) -> Parsed<Self> {
        if !self.document.text_of(node).starts_with('{') {
            return Err(GltfFault::Invalid(format!("{path} should be an object")));
        }
        Ok(Self { document: self.document, node, path, index })
    }

    pub fn object(&self, key: &str) -> Parsed<Option<Self>> {
        self.get(key)?.map(|node| self.child(node, self.path_of(key), 0)).transpose()
    }

    /// The properties that are objects, with their keys.
    pub fn members(&self) -> Parsed<Vec<(&'a str, Self)>> {
        let member =
            |(key, node): &'a Child| Some((&**key, self.child(node, self.path_of(key), 0).ok()?));
        Ok(self.properties()?.iter().filter_map(member).collect())
    }

    pub fn extension(&self, name: &str) -> Parsed<Option<Self>> {
        self.object("extensions")?.map_or(Ok(None), |all| all.object(name))
    }

    pub fn extensions(&self) -> Parsed<Vec<(&'a str, Self)>> {
        self.object("extensions")?.map_or(Ok(Vec::new()), |all| all.members())
    }

    pub fn objects(&self, key: &str) -> Parsed<Vec<Self>> {
        (0..self.elements(key)?.len()).map(|index| self.element(key, index)).collect()
    }

    fn element(&self, key: &str, index: usize) -> Parsed<Self> {
        let path = format!("{}[{index}]", self.path_of(key));
        match self.elements(key)?.get(index) {
            Some((_, node)) => self.child(node, path, index),
            None => Err(GltfFault::Invalid(format!("there is no {path}"))),
        }
    }

    /// The element of the document's top-level `array` whose index this property holds.
    pub fn link(&self, key: &str, array: &str) -> Parsed<Option<Self>> {
        self.integer(key)?.map(|index| self.document.root().element(array, index)).transpose()
    }

    pub fn required_link(&self, key: &str, array: &str) -> Parsed<Self> {
        self.required(key, |object, key| object.link(key, array))
    }

    /// Like [`Self::link`], for a property that holds several indices.
    pub fn links(&self, key: &str, array: &str) -> Parsed<Vec<Self>> {
        let element = |index| self.document.root().element(array, self.whole_number(key, index)?);
        self.list(key)?.into_iter().map(element).collect()
    }
}
