//! The committed SPIR-V and translations, and the include that users get.

use std::path::Path;
use std::process::Command;

use crate::common::{Finished, Folder};
use crate::export::{IN_GLSL, function_of};

fn check_shaders(root: &Path) -> Finished {
    Finished::of(Command::new("bash").arg(root.join("scripts/shaders")).arg("--check"))
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs bash and the GNU tools")]
fn the_generated_files_are_fresh_and_an_edit_would_make_them_stale() {
    let (root, copy) = (Path::new(env!("CARGO_MANIFEST_DIR")), Folder::new());
    let mut cp = Command::new("cp");
    cp.args(["-r", "--parents", "Cargo.toml", "scripts", "shaders", "tools/export"]);
    cp.args(["addons", "js", "web"]).arg(copy.root());
    Finished::of(cp.current_dir(root)).expect_status(0);
    check_shaders(copy.root()).expect_status(0);

    let edits = [
        ("shaders/include/ewa.glsl", "filter_2d.spv is stale"),
        ("shaders/include/ewa.glsl", "shaders/export is stale"),
        ("shaders/export/ewa_fast.wgsl", "shaders/export is stale"),
        ("tools/export/printer.py", "shaders/export is stale"),
        ("js/shaders.js", "js/shaders.js is stale"),
        ("addons/texfilter/ewa_crisp.gdshaderinc", "texfilter/ewa_crisp.gdshaderinc is stale"),
        ("Cargo.toml", "shaders/export is stale"),
    ];
    for (path, complaint) in edits {
        copy.write(path, "");
        assert!(check_shaders(copy.root()).expect_status(1).stderr.contains(complaint), "{path}");
        std::fs::copy(root.join(path), copy.path(path)).unwrap();
    }
}

#[test]
fn the_include_compiles_alone_in_both_stages_with_any_bindings() {
    let folder = Folder::new();
    folder.run("shader -o texfilter.glsl");
    let call = |filter| format!("+ {}(flat_one, p.xy, p.yz, p.zx)", function_of(filter));
    let calls: String = IN_GLSL.split(' ').map(call).collect();
    let body = format!(
        "#include \"texfilter.glsl\"\n#include \"texfilter.glsl\"\n\
         layout(set = 2, binding = 5) uniform sampler2D flat_one;\n\
         layout(set = 1, binding = 0) uniform sampler2DArray layers;\n\
         layout(set = 0, binding = 3) uniform samplerCube sky;\n\
         layout(set = 0, binding = 4) uniform sampler3D fog;\n\
         layout(binding = 9) buffer Result {{ vec4 result; }};\n\
         void main() {{ vec3 p = result.xyz; tf_options o = tf_defaults(); o.sigma = 0.6;\n\
         result = tf_ewa(layers, p, p.xy, p.yz, o) + tf_ewa_fast(sky, p, p, p)\n\
         + tf_aniso(fog, p, p, p) {calls}; }}"
    );
    for (name, head) in [("a.frag", ""), ("a.comp", "layout(local_size_x = 1) in;\n")] {
        std::fs::write(folder.path(name), format!("#version 430\n{head}{body}")).unwrap();
        folder.tool(&format!("glslc -Werror {name}"));
        // OpenGL has no descriptor sets.
        folder.tool(&format!("glslc -Werror --target-env=opengl -Dset=binding {name}"));
    }
}

/// A custom filter is compiled with the include, so it calls an entry point as a user's shader does.
#[cfg(feature = "shaderc")]
#[test]
fn each_entry_point_gives_its_built_in_filters_result() {
    use texfilter::{CustomFilter, Filter, Lookup, Sampler, ShaderLanguage, pattern};

    let engine = crate::common::engine();
    let texture = engine.upload(&pattern::builtin("noise:64").unwrap()).unwrap();
    // From magnification to a footprint that is past the caps of 8 and 16.
    let lookups: Vec<_> = (0..64)
        .map(|step| {
            let (angle, length) = (step as f32, 0.005 * 1.08f32.powi(step));
            let (sin, cos) = angle.sin_cos();
            let uv = [0.013 * angle, 0.029 * angle];
            Lookup::new(uv, [length * cos, length * sin], [-0.02 * sin, 0.02 * cos])
        })
        .collect();
    for name in IN_GLSL.split(' ') {
        // The engine seeds each lookup in its own way, so only the means of many samples agree.
        let is_random = name == "stochastic";
        let (samples, least_db) = if is_random { (1024, 35.0) } else { (1, 50.0) };
        let options = if is_random { ", options" } else { "" };
        let caller = format!(
            "vec4 tf_call(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {{\n\
             tf_options options = tf_defaults(); options.samples = {samples}u;\n\
             return {}(tex, uv, ddx, ddy{options}); }}\n",
            function_of(name)
        );
        // Under another prefix the exported file can stand beside the include, and both are run.
        let exported = crate::export::source_of(ShaderLanguage::Glsl, name);
        let exported = (exported + &caller).replace("tf_", "ex_").replace("TF_", "EX_");
        let source = format!(
            "{exported}{caller}vec4 tf_filter(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy) {{\n\
             return 0.5 * (tf_call(tex, uv, ddx, ddy) + ex_call(tex, uv, ddx, ddy)); }}"
        );
        let called = Sampler::new(Filter::Custom(CustomFilter::new(name, &source)));
        let built_in = Sampler::new(name.parse().unwrap()).samples(samples);
        let [called, built_in] =
            [called, built_in].map(|sampler| engine.sample(&texture, &sampler, &lookups).unwrap());
        let pairs = called.as_flattened().iter().zip(built_in.as_flattened());
        let squared: f32 = pairs.map(|(a, b)| (a - b).powi(2)).sum();
        let db = -10.0 * (squared / (4.0 * lookups.len() as f32)).log10();
        assert!(db >= least_db, "{name}: {db} dB");
    }
}
