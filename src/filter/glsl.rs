//! The filters' own GLSL, which a custom filter is compiled with.

use super::shader_sources;

const LIBRARY: &[(&str, &str)] = shader_sources![
    "include/texfilter.glsl",
    "include/access.glsl",
    "include/alpha.glsl",
    "include/bilinear.glsl",
    "include/bindless.glsl",
    "include/checked.glsl",
    "include/cubics.glsl",
    "include/ellipses.glsl",
    "include/entry_points.glsl",
    "include/ewa.glsl",
    "include/ewa_common.glsl",
    "include/ewa_constants.glsl",
    "include/ewa_crisp.glsl",
    "include/ewa_crisp_constants.glsl",
    "include/ewa_crisp_magnify.glsl",
    "include/ewa_crisp_taps.glsl",
    "include/ewa_cube.glsl",
    "include/ewa_cube_planes.glsl",
    "include/ewa_fast.glsl",
    "include/ewa_fast_taps.glsl",
    "include/ewa_footprint.glsl",
    "include/ewa_samplers.glsl",
    "include/ewa_separate.glsl",
    "include/ewa_shape.glsl",
    "include/ewa_taps.glsl",
    "include/finite.glsl",
    "include/footprint.glsl",
    "include/kernels.glsl",
    "include/levels.glsl",
    "include/lines.glsl",
    "include/modes.glsl",
    "include/options.glsl",
    "include/shared.glsl",
    "include/stochastic.glsl",
    "include/wrap.glsl",
];

/// `texfilter.glsl`, with all that it includes.
pub(crate) fn glsl_include() -> String {
    with_includes(LIBRARY[0].1)
}

/// `text` with each file that it includes in place of the line that does so.
fn with_includes(text: &str) -> String {
    let included = |line: &str| {
        let name = line.strip_prefix("#include \"")?.strip_suffix('"')?;
        let found = LIBRARY.iter().find(|(path, _)| path.strip_prefix("include/") == Some(name));
        found.map(|(_, text)| with_includes(text))
    };
    text.lines().map(|line| included(line).unwrap_or_else(|| line.into()) + "\n").collect()
}
