//! The committed SPIR-V, and the include that users get.

use std::path::Path;
use std::process::Command;

use crate::common::{Finished, Folder};

fn check_shaders(root: &Path) -> Finished {
    Finished::of(Command::new("bash").arg(root.join("scripts/shaders")).arg("--check"))
}

#[test]
fn the_spirv_is_fresh_and_an_edit_would_make_it_stale() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    check_shaders(root).expect_status(0);

    let copy = Folder::new();
    let parts = ["scripts", "shaders"].map(|name| root.join(name));
    Finished::of(Command::new("cp").arg("-r").args(parts).arg(copy.path(""))).expect_status(0);
    std::fs::write(copy.path("shaders/include/ewa.glsl"), "").unwrap();
    assert!(
        check_shaders(&copy.path("")).expect_status(1).stderr.contains("filter_2d.spv is stale")
    );
}

#[test]
fn the_include_compiles_alone_in_both_stages_with_any_bindings() {
    let folder = Folder::new();
    folder.run("glsl -o texfilter.glsl");
    let flat =
        "ewa ewa_fast aniso feline ewa_classic ewa_sharp stochastic bicubic bspline trilinear";
    let calls: String =
        flat.split(' ').map(|f| format!("+ tf_{f}(flat_one, p.xy, p.yz, p.zx)")).collect();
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
        let mut glslc = Command::new("glslc");
        Finished::of(glslc.args(["-Werror", name]).current_dir(folder.path(""))).expect_status(0);
    }
}
