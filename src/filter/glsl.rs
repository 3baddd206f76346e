//! The filters' GLSL, embedded.

/// Lists files under `shaders/` with their text.
macro_rules! shader_sources {
    ($($path:literal),+ $(,)?) => {
        &[$(($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $path)))),+]
    };
}
#[cfg(feature = "shaderc")]
pub(crate) use shader_sources;

const LIBRARY: &[(&str, &str)] = shader_sources![
    "include/texfilter.glsl",
    "include/access.glsl",
    "include/cube_faces.glsl",
    "include/cubics.glsl",
    "include/ellipses.glsl",
    "include/entry_points.glsl",
    "include/ewa.glsl",
    "include/ewa_cube.glsl",
    "include/ewa_plan.glsl",
    "include/footprint.glsl",
    "include/kernels.glsl",
    "include/lines.glsl",
    "include/modes.glsl",
    "include/options.glsl",
    "include/stochastic.glsl",
];

/// The filters as one self-contained GLSL include. Its head states the contract.
///
/// ```
/// let include = texfilter::glsl_include();
/// assert!(include.contains("vec4 tf_ewa(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy)"));
/// ```
pub fn glsl_include() -> String {
    let included = |line: &str| {
        let name = line.strip_prefix("#include \"")?.strip_suffix('"')?;
        let found = LIBRARY.iter().find(|(path, _)| path.strip_prefix("include/") == Some(name));
        found.map(|(_, text)| *text)
    };
    // Only the first file includes others.
    let lines = LIBRARY[0].1.lines().map(|line| included(line).unwrap_or(line));
    lines.flat_map(|text| [text, "\n"]).collect()
}
