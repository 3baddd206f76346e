//! `texfilter shader`.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::Context;
use super::values::named;
use crate::error::{Error, Result};
use crate::filter::{Filter, ShaderExport, ShaderLanguage};
use crate::texture::Shape;

/// Write the filters as one self-contained file in your shader language
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    texfilter shader -o ewa_crisp.hlsl --filter ewa-crisp --shape 2d\n  \
    texfilter shader -o texfilter.wgsl\n  \
    texfilter shader -o texfilter.glsl --language glsl-es\n\n\
    The head of the file says how to call it, and what sampler it needs.")]
pub(super) struct Args {
    /// The file to write: .glsl, .gdshaderinc, .hlsl, .slang, .wgsl or .metal [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The language; glsl-es is for WebGL2 and GLSL 3.30 [default: the extension's]
    #[arg(long, value_parser = named(ShaderLanguage::ALL))]
    language: Option<ShaderLanguage>,
    /// Keep only this filter: ewa-crisp, ewa or ewa-fast, and in glsl others too; may be repeated
    #[arg(long, value_parser = named(Filter::ALL), hide_possible_values = true)]
    filter: Vec<Filter>,
    /// Keep only this shape of texture: 2d, array or cube, and in glsl 3d; may be repeated [default: all]
    #[arg(long, value_parser = named(Shape::ALL), hide_possible_values = true)]
    shape: Vec<Shape>,
}

/// The language that a file's extension stands for.
fn language_of(path: &Path) -> Option<ShaderLanguage> {
    Some(match path.extension()?.to_ascii_lowercase().to_str()? {
        "glsl" => ShaderLanguage::Glsl,
        "gdshaderinc" | "gdshader" => ShaderLanguage::Godot,
        "hlsl" | "hlsli" => ShaderLanguage::Hlsl,
        "slang" => ShaderLanguage::Slang,
        "wgsl" => ShaderLanguage::Wgsl,
        "metal" | "msl" => ShaderLanguage::Msl,
        _ => return None,
    })
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    let language = match (args.language, &args.output) {
        (Some(language), _) => language,
        (None, None) => ShaderLanguage::Glsl,
        (None, Some(path)) => language_of(path).ok_or_else(|| {
            Error::Invalid(format!(
                "{} names no shader language; end it in .glsl, .gdshaderinc, .hlsl, .slang, \
                 .wgsl or .metal, or give --language",
                path.display()
            ))
        })?,
    };
    let source = ShaderExport::new(language).filters(args.filter).shapes(args.shape).source()?;
    let Some(path) = args.output else {
        return context.print(&source, json!({ "language": language.name(), "source": source }));
    };
    crate::io::write_atomic(&path, |file| {
        file.write_all(source.as_bytes()).map_err(|error| Error::io("write", &path, error))
    })?;
    context.print("", json!({ "language": language.name(), "output": path.to_string_lossy() }))
}
