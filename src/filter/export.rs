//! The filters in other shader languages. `scripts/shaders` generates the files embedded here.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::{Filter, shader_sources};
use crate::error::{Error, Result};
use crate::names::named_enum;
use crate::texture::Shape;

named_enum! {
    /// A language that [`ShaderExport`] writes.
    pub enum ShaderLanguage: "shader language" {
        /// GLSL 4.30, for OpenGL and Vulkan.
        Glsl = "glsl",
        /// GLSL ES 3.00, for WebGL2 and OpenGL ES, which is also desktop GLSL 3.30.
        GlslEs = "glsl-es",
        /// Godot 4's shading language.
        Godot = "godot",
        /// HLSL.
        Hlsl = "hlsl",
        /// Slang.
        Slang = "slang",
        /// WGSL, for WebGPU and wgpu.
        Wgsl = "wgsl",
        /// The Metal Shading Language. No Metal compiler has checked it.
        Msl = "msl",
    }
}

/// For each language, the file with every filter.
const FILES: &[(&str, &str)] = shader_sources![
    "export/texfilter.glsl",
    "export/texfilter.es.glsl",
    "export/texfilter.gdshaderinc",
    "export/texfilter.hlsl",
    "export/texfilter.slang",
    "export/texfilter.wgsl",
    "export/texfilter.metal",
];

/// Each row holds a file, and then a [`Part`] of it.
const LINES: &str = include_str!("../../shaders/export/lines.txt");

/// A filter on one shape of texture, with the lines of a file that it needs: `1-20 31-40`.
struct Part {
    filter: &'static str,
    shape: &'static str,
    lines: &'static str,
}

impl Part {
    fn parse(row: &'static str) -> Option<Self> {
        let (filter, rest) = row.split_once(' ')?;
        let (shape, lines) = rest.split_once(' ')?;
        Some(Self { filter, shape, lines })
    }

    fn ranges(&self) -> impl Iterator<Item = RangeInclusive<usize>> {
        self.lines.split(' ').filter_map(|range| {
            let (first, last) = range.split_once('-')?;
            Some(first.parse().ok()?..=last.parse().ok()?)
        })
    }
}

impl ShaderLanguage {
    fn file_name(self) -> &'static str {
        match self {
            Self::Glsl => "texfilter.glsl",
            Self::GlslEs => "texfilter.es.glsl",
            Self::Godot => "texfilter.gdshaderinc",
            Self::Hlsl => "texfilter.hlsl",
            Self::Slang => "texfilter.slang",
            Self::Wgsl => "texfilter.wgsl",
            Self::Msl => "texfilter.metal",
        }
    }

    fn file(self) -> &'static str {
        let wanted = format!("export/{}", self.file_name());
        FILES.iter().find(|(path, _)| *path == wanted).expect("each language has a file").1
    }

    fn parts(self) -> Vec<Part> {
        let file = format!("{} ", self.file_name());
        LINES.lines().filter_map(|row| Part::parse(row.strip_prefix(&file)?)).collect()
    }
}

/// Chooses what goes into one self-contained shader file.
///
/// Every language has `ewa-crisp` for 2D textures and arrays, and `ewa` and `ewa-fast` for cubes
/// too. GLSL also has most of the other filters that are not the device's own.
///
/// ```
/// use texfilter::{Filter, ShaderExport, ShaderLanguage, Shape};
///
/// let export = ShaderExport::new(ShaderLanguage::Wgsl).filters([Filter::EwaFast]);
/// let wgsl = export.shapes([Shape::D2]).source()?;
/// assert!(wgsl.contains("fn tf_ewa_fast(") && !wgsl.contains("fn tf_ewa_fast_cube("));
/// # Ok::<(), texfilter::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ShaderExport {
    language: ShaderLanguage,
    filters: Vec<Filter>,
    shapes: Vec<Shape>,
}

impl ShaderExport {
    /// Every filter that `language` has, for every shape of texture.
    pub fn new(language: ShaderLanguage) -> Self {
        Self { language, filters: Vec::new(), shapes: Vec::new() }
    }

    /// Keeps only these filters. None means all.
    pub fn filters(self, filters: impl IntoIterator<Item = Filter>) -> Self {
        Self { filters: filters.into_iter().collect(), ..self }
    }

    /// Keeps only these shapes of texture. None means all.
    pub fn shapes(self, shapes: impl IntoIterator<Item = Shape>) -> Self {
        Self { shapes: shapes.into_iter().collect(), ..self }
    }

    /// The file, with its contract at its head. It is an error if a filter or a shape that was
    /// asked for would be missing from it.
    pub fn source(&self) -> Result<String> {
        let ranges: Vec<_> = self.kept_parts()?.iter().flat_map(Part::ranges).collect();
        let numbered = (1..).zip(self.language.file().split_inclusive('\n'));
        let kept = numbered.filter(|(number, _)| ranges.iter().any(|range| range.contains(number)));
        Ok(kept.map(|(_, line)| line).collect())
    }

    fn kept_parts(&self) -> Result<Vec<Part>> {
        let filters: Vec<_> = self.filters.iter().map(Filter::name).collect();
        let shapes: Vec<_> = self.shapes.iter().map(|shape| shape.name()).collect();
        let is_kept = |name, wanted: &[&str]| wanted.is_empty() || wanted.contains(&name);
        let mut parts = self.language.parts();
        for filter in &filters {
            let own = parts.iter().filter(|part| part.filter == *filter);
            let own_shapes: Vec<_> = own.map(|part| part.shape).collect();
            if own_shapes.is_empty() {
                return Err(self.missing(&format!("of {filter}"), parts.iter().map(|it| it.filter)));
            }
            if !own_shapes.iter().any(|shape| is_kept(shape, &shapes)) {
                let what = format!("of {filter} for the shape {}", shapes.join(" or "));
                return Err(self.missing(&what, own_shapes));
            }
        }
        parts.retain(|part| is_kept(part.filter, &filters));
        if let Some(shape) = shapes.iter().find(|&&it| parts.iter().all(|part| part.shape != it)) {
            let of = if filters.is_empty() { "any filter".into() } else { filters.join(" or ") };
            let what = format!("of {of} for the shape {shape}");
            return Err(self.missing(&what, parts.iter().map(|part| part.shape)));
        }
        parts.retain(|part| is_kept(part.shape, &shapes));
        Ok(parts)
    }

    fn missing(&self, what: &str, choices: impl IntoIterator<Item = &'static str>) -> Error {
        let mut seen = HashSet::new();
        let choices: Vec<_> = choices.into_iter().filter(|name| seen.insert(*name)).collect();
        let (language, choices) = (self.language, choices.join(", "));
        Error::Invalid(format!("there is no {language} source {what}; choose from {choices}"))
    }
}
