//! `texfilter glsl`.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::Context;
use crate::error::{Error, Result};

/// Write the filters as one self-contained GLSL include
#[derive(clap::Args)]
#[command(after_help = "Example:\n  texfilter glsl -o texfilter.glsl\n\n\
    Then, in a shader:\n  #include \"texfilter.glsl\"\n  \
    vec4 color = tf_ewa(tex, uv, dFdx(uv), dFdy(uv));")]
pub(super) struct Args {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    let include = crate::filter::glsl_include();
    let Some(path) = args.output else {
        return context.print(&include, json!({ "glsl": include }));
    };
    crate::io::write_atomic(&path, |file| {
        file.write_all(include.as_bytes()).map_err(|error| Error::io("write", &path, error))
    })?;
    context.print("", json!({ "output": path.to_string_lossy() }))
}
