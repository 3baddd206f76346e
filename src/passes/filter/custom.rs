//! Compiles an entry shader around the user's own filter.

use crate::error::{Error, Result};
use crate::filter::CustomFilter;
use crate::gpu::Spirv;

/// `entry` is a shader that includes `lookup.glsl`: a compute shader, unless a `shader_stage` pragma
/// says otherwise. `sources` holds its other includes, by their paths under `shaders/`.
#[cfg(not(feature = "shaderc"))]
pub(crate) fn compile(
    filter: &CustomFilter,
    _entry: &str,
    _sources: &[(&str, &str)],
) -> Result<Spirv> {
    Err(Error::Unsupported(format!(
        "{}: this build cannot compile GLSL; install with `cargo install --features shaderc` \
         (on Debian or Ubuntu, `scripts/setup --shaderc` does it in the source tree)",
        filter.name()
    )))
}

#[cfg(feature = "shaderc")]
pub(crate) use with_shaderc::compile;

#[cfg(feature = "shaderc")]
mod with_shaderc {
    use std::path::Path;

    use shaderc::{CompileOptions, Compiler, ResolvedInclude, ShaderKind};

    use super::*;
    use crate::filter::custom::words_of;
    use crate::filter::glsl::glsl_include;
    use crate::filter::shader_sources;

    const SHARED: &[(&str, &str)] = shader_sources![
        "lookup.glsl",
        "ripmap.glsl",
        "encode.glsl",
        "atan.glsl",
        "lanes.glsl",
        "outline.glsl",
        "quirks.glsl"
    ];
    const ENTRY: &str = "<texfilter>";
    const USER: &str = "<user>";

    pub(crate) fn compile(
        filter: &CustomFilter,
        entry: &str,
        sources: &[(&str, &str)],
    ) -> Result<Spirv> {
        let name = filter.name();
        let failed = |error| Error::Shader(describe(name, &error));
        let mut options = CompileOptions::new().map_err(failed)?;
        let vulkan = shaderc::EnvVersion::Vulkan1_1 as u32;
        options.set_target_env(shaderc::TargetEnv::Vulkan, vulkan);
        options.set_optimization_level(shaderc::OptimizationLevel::Performance);
        for name in ["SHAPE_2D", "CUSTOM"] {
            options.add_macro_definition(name, None);
        }
        options.set_include_callback(|wanted, _, from, depth| {
            let file = |path: &str| path.rsplit('/').next().unwrap_or_default().to_owned();
            let ours = SHARED.iter().chain(sources).find(|(path, _)| file(path) == file(wanted));
            let (resolved_name, content) = match ours.filter(|_| from == ENTRY) {
                _ if depth > 32 => return Err("includes nest too deeply".into()),
                _ if wanted == USER => (name.to_owned(), prepared(filter.source())?),
                _ if file(wanted) == "texfilter.glsl" => (ENTRY.into(), glsl_include()),
                Some((_, text)) => (ENTRY.into(), (*text).to_owned()),
                None => {
                    let path = Path::new(from).with_file_name(wanted);
                    crate::originals::protect(&path);
                    let bytes = std::fs::read(&path).map_err(|error| error.to_string())?;
                    (path.to_string_lossy().into(), prepared(&crate::text::decode(&bytes))?)
                }
            };
            Ok(ResolvedInclude { resolved_name, content })
        });
        let rename = match filter.function_name() {
            Some("tf_filter") | None => String::new(),
            Some(function) => format!("#define {function} tf_filter\n"),
        };
        let whole = format!("{entry}\n{rename}#include \"{USER}\"\n");
        let compiler = Compiler::new().map_err(failed)?;
        let compiled = compiler.compile_into_spirv(
            &whole,
            ShaderKind::DefaultCompute,
            ENTRY,
            "main",
            Some(&options),
        );
        let code = Spirv::from_bytes(compiled.map_err(failed)?.as_binary_u8());
        if code.needs_optional_features() {
            return Err(Error::Shader(format!(
                "{name}: the filter needs a feature that Vulkan leaves optional, such as doubles \
                 or subgroup operations; keep to 32-bit GLSL with no extension"
            )));
        }
        Ok(code)
    }

    /// Blanks a `#version` line, which editors want, and NUL bytes, which shaderc cannot take.
    /// Refuses a binding, which nothing would fill.
    fn prepared(source: &str) -> Result<String, String> {
        if words_of(source).iter().any(|word| ["uniform", "buffer"].contains(word)) {
            return Err("a filter cannot declare a uniform or a buffer; use constants".into());
        }
        let kept = |line: &'_ str| !line.trim_start().starts_with("#version");
        let lines = source.lines().flat_map(|line| [if kept(line) { line } else { "" }, "\n"]);
        Ok(lines.collect::<String>().replace('\0', " "))
    }

    /// The compiler's first complaint, which is the one that is not a consequence.
    fn describe(name: &str, error: &shaderc::Error) -> String {
        let shaderc::Error::CompilationError(_, log) = error else {
            return format!("{name}: the compiler failed: {error}");
        };
        let first = log.lines().find(|line| line.contains("error")).unwrap_or(log.trim());
        if first.contains("No function definition") {
            return format!(
                "{name}: no filter found; define \
                 `vec4 tf_filter(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy)`"
            );
        }
        // The compiler quotes one byte of such a character, and the shaderc crate cuts the log there.
        let first = first.replace(
            "' (followed by invalid UTF-8 characters)",
            "a character outside ASCII, such as a no-break space; GLSL allows those only in comments",
        );
        let first = first.replacen(": error:", ":", 1).replacen(" '#include' :", "", 1);
        let first = first.replace(&format!(" for header name: {USER}"), "");
        match first.strip_prefix(ENTRY).and_then(|rest| rest.split_once(' ')) {
            Some((_, reason)) => format!("{name}: {reason}"),
            None => first,
        }
    }
}
