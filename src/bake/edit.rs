//! Changes some values of a JSON document, and leaves the text of the others as it is.
//!
//! A tree of parsed values would round long numbers in extras, and take many times their memory.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::{Display, Formatter};

use serde_json::Value;
use serde_json::value::RawValue;

use crate::scene::model::gltf::json::{GltfFault, Parsed};

/// A value, which is split into its parts only when one of them changes.
#[derive(Clone)]
pub(super) enum Json<'a> {
    Text(&'a str),
    New(Value),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
    Array(Vec<Json<'a>>),
}

impl<'a> Json<'a> {
    pub const EMPTY: Self = Self::Object(Vec::new());

    pub fn properties(&mut self) -> Parsed<&mut Vec<(Cow<'a, str>, Self)>> {
        if let Self::Text(text) = *self {
            let all: Option<HashMap<String, &RawValue>> = serde_json::from_str(text)?;
            let mut all = Vec::from_iter(all.into_iter().flatten());
            all.sort_by_key(|(_, value)| value.get().as_ptr());
            let parts = all.into_iter().map(|(key, value)| (key.into(), Self::Text(value.get())));
            *self = Self::Object(parts.collect());
        }
        match self {
            Self::Object(properties) => Ok(properties),
            _ => Err(GltfFault::Invalid("an object is expected".into())),
        }
    }

    /// A property, which is made an empty object if it is absent.
    pub fn at(&mut self, key: &'a str) -> Parsed<&mut Self> {
        self.at_or(key, Self::EMPTY)
    }

    fn at_or(&mut self, key: &'a str, absent: Self) -> Parsed<&mut Self> {
        let all = self.properties()?;
        let at = all.iter().position(|(name, _)| name == key).unwrap_or_else(|| {
            all.push((key.into(), absent));
            all.len() - 1
        });
        Ok(&mut all[at].1)
    }

    /// The elements of a property, which is made an empty array if it is absent.
    pub fn list(&mut self, key: &'a str) -> Parsed<&mut Vec<Self>> {
        let list = self.at_or(key, Self::Array(Vec::new()))?;
        if let Self::Text(text) = *list {
            let all: Option<Vec<&RawValue>> = serde_json::from_str(text)?;
            *list = Self::Array(all.into_iter().flatten().map(|it| Self::Text(it.get())).collect());
        }
        match list {
            Self::Array(elements) => Ok(elements),
            _ => Err(GltfFault::Invalid(format!("{key} should be an array"))),
        }
    }

    /// Adds an element to an array, and gives its index.
    pub fn push(&mut self, key: &'a str, element: Self) -> Parsed<usize> {
        let list = self.list(key)?;
        list.push(element);
        Ok(list.len() - 1)
    }

    pub fn set(&mut self, key: &'a str, value: impl Into<Value>) -> Parsed<()> {
        self.at(key).map(|slot| *slot = Self::New(value.into()))
    }

    pub fn remove(&mut self, key: &str) -> Parsed<()> {
        self.properties().map(|all| all.retain(|(name, _)| name != key))
    }
}

impl Display for Json<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Self::Text(text) => f.write_str(text),
            Self::New(value) => write!(f, "{value}"),
            Self::Object(properties) => {
                f.write_str("{")?;
                for (index, (key, value)) in properties.iter().enumerate() {
                    write!(f, "{}{}:{value}", comma(index), Value::from(&**key))?;
                }
                f.write_str("}")
            }
            Self::Array(elements) => {
                f.write_str("[")?;
                for (index, element) in elements.iter().enumerate() {
                    write!(f, "{}{element}", comma(index))?;
                }
                f.write_str("]")
            }
        }
    }
}
