//! The GLSL that runs a measured filter in the user's own fragment shader.

use super::means::FilterMeans;
use crate::bench::candidates::{FRAGMENT_ANISO, ShaderStage, TUNED_ANISO};
use crate::filter::given::GivenSettings;
use crate::filter::registry::{Algorithm, Setting};
use crate::filter::{ChainKernel, Filter, Kernel, MagFilter};

const GRADIENTS: &str = "dFdx(uv), dFdy(uv)";
const SUPERSAMPLE: &str = "vec2 x = 0.5 * dFdx(uv), y = 0.5 * dFdy(uv), \
    a = 0.25 * x + 0.75 * y, b = 0.75 * x - 0.25 * y;\n\
    vec4 color = 0.25 * (texture(tex, uv + a, -1.0) + texture(tex, uv - a, -1.0)\n\
    \x20   + texture(tex, uv + b, -1.0) + texture(tex, uv - b, -1.0));";

/// The built-in filter behind a row's name.
pub(super) fn built_in(name: &str) -> Option<&'static Filter> {
    let is_aniso = [TUNED_ANISO, FRAGMENT_ANISO].contains(&name);
    Filter::ALL.iter().find(|it| it.name() == if is_aniso { Filter::HwAniso.name() } else { name })
}

/// The lines to paste, under a comment that says what they need. `None` for a filter that the
/// include does not have.
pub(super) fn glsl_call(means: &FilterMeans<'_>, given: &GivenSettings) -> Option<String> {
    let Some(filter) = built_in(means.name) else {
        return Some(format!(
            "// Your own function\nvec4 color = tf_filter(tex, uv, {GRADIENTS});"
        ));
    };
    let cap = means.parameters.max_aniso.unwrap_or(filter.entry().max_aniso.into());
    let needs = match filter.uses_anisotropic_sampler() {
        true => format!("// With a sampler whose maxAnisotropy is {cap}"),
        false => format!("// With a {} sampler", filter.name().trim_start_matches("hw-")),
    };
    let call = match (filter.algorithm(), means.parameters.lod_bias.filter(|&bias| bias != 0.0)) {
        (Algorithm::Ripmap, _) => return None,
        (Algorithm::EwaSharp, _) if given.kernel == Some(Kernel::Bounded) => return None,
        (Algorithm::Supersample, _) => return Some(format!("{needs}\n{SUPERSAMPLE}")),
        (Algorithm::HardwareAniso | Algorithm::Hardware(_) | Algorithm::Gl(_), bias) => {
            match bias {
                None => "texture(tex, uv)".into(),
                Some(bias) if means.stage() == ShaderStage::Fragment => {
                    format!("texture(tex, uv, {bias:?})")
                }
                // The compute stage applies a bias by scaling the derivatives.
                Some(bias) => {
                    format!(
                        "textureGrad(tex, uv, {0:.2} * dFdx(uv), {0:.2} * dFdy(uv))",
                        bias.exp2()
                    )
                }
            }
        }
        _ => return Some(include_call(filter, means, given)),
    };
    Some(format!("{needs}\nvec4 color = {call};"))
}

fn include_call(filter: &Filter, means: &FilterMeans<'_>, given: &GivenSettings) -> String {
    let mut options = changed_options(filter, means, given);
    let implied = filter.entry().max_aniso;
    let cap = means.parameters.max_aniso.filter(|&cap| cap != f64::from(implied));
    options.extend(cap.map(|cap| format!("max_aniso = {cap:?}")));

    let mut code = String::from("// With the file from: texfilter shader -o texfilter.glsl\n");
    if !options.is_empty() {
        code += "tf_options options = tf_defaults();\n";
        code.extend(options.iter().map(|option| format!("options.{option};\n")));
    }
    let last = if options.is_empty() { "" } else { ", options" };
    format!(
        "{code}vec4 color = tf_{}(tex, uv, {GRADIENTS}{last});",
        filter.name().replace('-', "_")
    )
}

/// Assignments to the fields of `tf_options` that the filter read, but for the cap.
fn changed_options(filter: &Filter, means: &FilterMeans<'_>, given: &GivenSettings) -> Vec<String> {
    let used = means.parameters;
    let is_tent = filter.algorithm().is_fitted_ewa() && given.mip_kernel == Some(ChainKernel::Tent);
    let magnify = match given.mag_filter.filter(|_| *filter == Filter::EwaCrisp) {
        Some(MagFilter::Bicubic) => Some("cubic"),
        Some(MagFilter::Pixel) => Some("pixel"),
        _ => None,
    };
    let region =
        |[u0, v0, u1, v1]: [f32; 4]| format!("region = vec4({u0:?}, {v0:?}, {u1:?}, {v1:?})");
    let all = [
        (Setting::Sigma, used.sigma.filter(|&it| it != 0.5).map(|it| format!("sigma = {it:?}"))),
        (Setting::Lod, used.lod_bias.map(|it| format!("lod_bias = {it:?}"))),
        (Setting::Lod, given.min_lod.map(|it| format!("min_lod = {it:?}"))),
        (Setting::Lod, given.max_lod.map(|it| format!("max_lod = {it:?}"))),
        (Setting::Lod, is_tent.then(|| "mips = tf_mips_tent".into())),
        (Setting::MagFilter, magnify.map(|it| format!("magnify = tf_magnify_{it}"))),
        (Setting::Kernel, given.kernel.map(|it| format!("kernel = tf_kernel_{it}"))),
        (Setting::Samples, given.samples.map(|it| format!("samples = {it}u"))),
        (Setting::Region, given.region.map(|_| "has_region = true".into())),
        (Setting::Region, given.region.map(region)),
    ];
    all.into_iter().filter_map(|(setting, text)| text.filter(|_| filter.reads(setting))).collect()
}
