//! The user's own filter, as text.

use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Result};

const ANISOTROPIC_PRAGMA: &str = "tf_anisotropic_sampler";

/// GLSL that defines `vec4 tf_filter(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy)`; with no
/// function of that name, the last one of that signature is the filter. It may call any entry
/// point of the GLSL that [`ShaderExport`](crate::ShaderExport) writes.
///
/// Its sampler is trilinear. With the line `#pragma tf_anisotropic_sampler` it is the device's
/// anisotropic sampler, at 16x unless [`Sampler::max_aniso`](crate::Sampler::max_aniso) is set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CustomFilter {
    name: Arc<str>,
    source: Arc<str>,
    wants_anisotropic_sampler: bool,
}

impl CustomFilter {
    /// A filter from its source. `name` appears in results and in compile errors.
    pub fn new(name: &str, source: &str) -> Self {
        let mut wants_anisotropic_sampler = false;
        for pair in words_of(source).windows(2) {
            match *pair {
                ["pragma", ANISOTROPIC_PRAGMA] => wants_anisotropic_sampler = true,
                // The compiler says nothing of a pragma that it does not know.
                ["pragma", other] if other.starts_with("tf_") => log::warn!(
                    "{name}: #pragma {other} is ignored; the only one is {ANISOTROPIC_PRAGMA}"
                ),
                _ => {}
            }
        }
        let (name, source) = (name.replace('\0', " ").into(), source.into());
        Self { name, source, wants_anisotropic_sampler }
    }

    /// Reads a filter from a text file in UTF-8, or in UTF-16 with a byte-order mark.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        crate::originals::protect(path);
        let bytes = std::fs::read(path).map_err(|error| Error::io("read", path, error))?;
        Ok(Self::new(&path.to_string_lossy(), &crate::text::decode(&bytes)))
    }

    /// The name given, or the file's path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The GLSL text.
    pub fn source(&self) -> &str {
        &self.source
    }

    pub(crate) fn wants_anisotropic_sampler(&self) -> bool {
        self.wants_anisotropic_sampler
    }

    /// The function that is the filter.
    #[cfg(any(test, feature = "shaderc"))]
    pub(crate) fn function_name(&self) -> Option<&str> {
        let words = words_of(&self.source);
        let names = words.windows(10).filter_map(|words| match *words {
            ["vec4", name, "sampler2D", _, "vec2", _, "vec2", _, "vec2", _] => Some(name),
            _ => None,
        });
        names.reduce(|found, next| if found == "tf_filter" { found } else { next })
    }
}

/// The identifiers outside comments, without the qualifiers that a parameter may have.
pub(crate) fn words_of(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while !text.is_empty() {
        let comment = ["//", "/*"].iter().filter_map(|start| text.find(start)).min();
        let (code, rest) = text.split_at(comment.unwrap_or(text.len()));
        words.extend(code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
        let end = if rest.starts_with("//") { "\n" } else { "*/" };
        text = rest.get(2..).and_then(|rest| rest.split_once(end)).map_or("", |(_, after)| after);
    }
    words.retain(|word| !["", "const", "in", "highp", "mediump", "lowp"].contains(word));
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_filter_is_tf_filter_or_else_the_last_of_its_signature() {
        let function = |name| format!("vec4 {name}(sampler2D t, in vec2 p, vec2 x,vec2 y) {{}}\n");
        let [a, b, own] = ["a", "b", "tf_filter"].map(function);
        let found = |text: String| CustomFilter::new("", &text).function_name().map(str::to_owned);
        assert_eq!(found(format!("{a}{b}// {own}/* {own} */")).as_deref(), Some("b"));
        assert_eq!(found(format!("{a}{own}{b}")).as_deref(), Some("tf_filter"));
        assert_eq!(found("vec4 a(vec2 p); /* open".into()), None);
    }

    #[test]
    fn a_pragma_asks_for_the_anisotropic_sampler_but_not_from_a_comment() {
        let wants = |text| CustomFilter::new("", text).wants_anisotropic_sampler();
        assert!(wants("#version 450\r\n  # pragma\ttf_anisotropic_sampler // 16x\r\n"));
        assert!(!wants("// #pragma tf_anisotropic_sampler\n"));
        assert!(!wants("/*\n#pragma tf_anisotropic_sampler\n*/"));
    }
}
