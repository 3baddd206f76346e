//! The `shader` command. `.ci/languages` runs its files in each language's own tools.

use std::collections::{HashMap, HashSet};

use texfilter::{ShaderExport, ShaderLanguage, Shape};

use crate::common::Folder;

/// The filters that have a GLSL entry point.
pub const IN_GLSL: &str = "ewa-crisp ewa ewa-fast aniso feline ewa-classic ewa-sharp stochastic bicubic bspline trilinear";

pub fn function_of(filter: &str) -> String {
    format!("tf_{}", filter.replace('-', "_"))
}

pub fn source_of(language: ShaderLanguage, filter: &str) -> String {
    ShaderExport::new(language).filters([filter.parse().unwrap()]).source().unwrap()
}

/// How often each name that starts with `tf_` stands in the code, outside comments.
fn names_in(source: &str) -> HashMap<&str, usize> {
    let code = source.lines().filter_map(|line| line.split("//").next());
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let mut counts = HashMap::new();
    for word in words.filter(|word| word.starts_with("tf_")) {
        *counts.entry(word).or_default() += 1;
    }
    counts
}

#[test]
fn the_extension_picks_the_language_unless_the_flag_does() {
    let folder = Folder::new();
    let cases = [
        ("a.glsl", ShaderLanguage::Glsl),
        ("b.glsl --language glsl-es", ShaderLanguage::GlslEs),
        ("a.gdshaderinc", ShaderLanguage::Godot),
        ("a.HLSL", ShaderLanguage::Hlsl),
        ("a.slang", ShaderLanguage::Slang),
        ("a.wgsl", ShaderLanguage::Wgsl),
        ("a.metal", ShaderLanguage::Msl),
        ("a.h --language msl", ShaderLanguage::Msl),
    ];
    for (arguments, language) in cases {
        let report = folder.json(&format!("shader -o {arguments}"));
        assert_eq!(report["language"], language.name());
        let written = std::fs::read_to_string(folder.path(report["output"].as_str().unwrap()));
        assert_eq!(written.unwrap(), ShaderExport::new(language).source().unwrap());
    }
    assert!(folder.run("shader --language wgsl").stdout.contains("\nfn tf_ewa("));
}

#[test]
fn refusals_name_the_remedy_and_write_nothing() {
    let folder = Folder::new();
    folder.refuses("shader -o a.txt", 2, "or give --language");
    folder.refuses("shader -o a.wgsl --language cg", 2, "choose from glsl, glsl-es");
    folder.refuses("shader -o a.wgsl --filter feline", 2, "choose from ewa-crisp, ewa, ewa-fast");
    folder.refuses("shader -o a.wgsl --shape 3d", 2, "shape 3d; choose from 2d, array, cube");
    folder.refuses("shader -o a.glsl --filter feline --shape cube", 2, "cube; choose from 2d");
    folder.refuses("shader -o a.glsl --filter aniso --shape 2d --shape cube", 2, "from 3d, 2d");
    folder.refuses("shader -o a.glsl --filter ewa --filter hw-aniso", 2, "of hw-aniso; choose");
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn a_filter_alone_has_its_contract_and_no_dead_code() {
    for &language in ShaderLanguage::ALL {
        let filters =
            if language == ShaderLanguage::Glsl { IN_GLSL } else { "ewa-crisp ewa ewa-fast" };
        for filter in filters.split(' ') {
            let source = source_of(language, filter);
            assert!(source.contains("\n// Sampler "), "{language} {filter}");
            let (names, own) = (names_in(&source), function_of(filter));
            for other in IN_GLSL.split(' ').map(function_of) {
                assert_eq!(names.contains_key(&*other), other == own, "{language} {own} {other}");
            }
            let for_callers = [&own, "tf_wrap_", "tf_kernel_", "tf_mips_", "tf_magnify_"];
            for (name, count) in names {
                let is_used = count > 1 || for_callers.iter().any(|start| name.starts_with(start));
                assert!(is_used, "{language} {filter} has {name} and never uses it");
            }
        }
    }
}

/// The committed files in a language: their text, and the flags that write them.
fn committed(language: ShaderLanguage) -> [(String, &'static str); 3] {
    let ending = match language {
        ShaderLanguage::GlslEs => "es.glsl",
        ShaderLanguage::Godot => "gdshaderinc",
        ShaderLanguage::Msl => "metal",
        _ => language.name(),
    };
    let files = [
        ("texfilter", ""),
        ("ewa_crisp", " --filter ewa-crisp --shape 2d"),
        ("ewa_fast", " --filter ewa-fast"),
    ];
    files.map(|(stem, flags)| {
        let path = format!("{}/shaders/export/{stem}.{ending}", env!("CARGO_MANIFEST_DIR"));
        (std::fs::read_to_string(path).unwrap(), flags)
    })
}

#[test]
fn the_committed_files_are_the_commands_and_are_fit_to_read() {
    let folder = Folder::new();
    for &language in ShaderLanguage::ALL {
        for (source, flags) in committed(language) {
            let written = folder.run(&format!("shader --language {language}{flags}")).stdout;
            assert!(written == source, "{language}{flags} differs from its committed file");
            assert!(source.starts_with(concat!("// texfilter ", env!("CARGO_PKG_VERSION"), " ")));
            for line in source.lines() {
                let code = line.split("//").next().unwrap().trim();
                let most_statements = if code.starts_with("for (") { 2 } else { 1 };
                assert!(line.len() <= 120 && !line.ends_with('\\'), "{language}: {line}");
                assert!(code.matches(';').count() <= most_statements, "{language}: {line}");
                // Babylon.js splits a line at a semicolon, even in a comment that follows code.
                assert!(code.is_empty() || !line.contains("//"), "{language}: {line}");
            }
            for paragraph in source.split("\n\n") {
                let is_bare = ["const", "static const"].iter().any(|it| paragraph.starts_with(it));
                assert!(!is_bare, "{language} has constants with no comment: {paragraph}");
            }
        }
    }
}

#[test]
fn a_shape_keeps_its_own_functions_and_no_others() {
    let shapes =
        [(Shape::D2, "texture_2d<"), (Shape::Array, "_2d_array<"), (Shape::Cube, "texture_cube<")];
    for chosen in 1..8 {
        let is_chosen = |index: usize| chosen >> index & 1 == 1;
        let kept = (0..3).filter(|&index| is_chosen(index)).map(|index| shapes[index].0);
        let source = ShaderExport::new(ShaderLanguage::Wgsl).shapes(kept).source().unwrap();
        for (index, (shape, texture)) in shapes.iter().enumerate() {
            assert_eq!(source.contains(texture), is_chosen(index), "{shape} in {chosen:03b}");
        }
        assert_eq!(source.contains("tf_ewa_crisp("), chosen != 0b100);
    }
}

#[test]
fn glsl_es_sets_no_default_precision_and_has_mediump_colours_and_highp_coordinates() {
    let [_, (crisp, _), _] = committed(ShaderLanguage::GlslEs);
    assert!(!crisp.lines().any(|line| line.trim_start().starts_with("precision ")));
    assert!(crisp.contains("#define TF_COLOR mediump"));
    assert!(crisp.contains("TF_COLOR vec4 tf_ewa_crisp(TF_COLOR sampler2D tex, highp vec2 uv,"));
    // What tf_options holds in a vec4 is a region, which mediump would move by whole texels.
    assert!(crisp.contains("highp vec4 region;") && crisp.contains("highp vec4 bounds;"));
}

#[test]
fn each_glsl_filter_compiles_alone_for_opengl_and_with_another_for_vulkan() {
    let folder = Folder::new();
    for filter in IN_GLSL.split(' ') {
        let main = format!(
            "#version 430\n#include \"a.glsl\"\nlayout(binding = 0) uniform sampler2D tex;\n\
             layout(location = 0) in vec2 uv; layout(location = 0) out vec4 color;\n\
             void main() {{ color = {}(tex, uv, dFdx(uv), dFdy(uv)); }}",
            function_of(filter)
        );
        folder.write("a.frag", main);
        for (other, target) in [(filter, "opengl"), ("ewa", "vulkan")] {
            folder.run(&format!("shader -o a.glsl --filter {filter} --filter {other}"));
            folder.tool(&format!("glslc -Werror --target-env={target} a.frag"));
        }
    }
}

#[test]
fn the_hlsl_compiles_to_valid_spirv_for_every_shape() {
    let folder = Folder::new();
    for filter in ["ewa", "ewa-fast"] {
        folder.run(&format!("shader -o a.hlsl --filter {filter}"));
        let main = "#include \"a.hlsl\"\n\
            Texture2D image : register(t0); Texture2DArray layers : register(t1);\n\
            TextureCube cube : register(t2); SamplerState samp : register(s3);\n\
            float4 main(float3 p : TEXCOORD0) : SV_Target { return F(image, samp, p.xy, p.yz, p.zx)\n\
            + F(layers, samp, p, p.yz, p.zx) + F(cube, samp, p, ddx(p), ddy(p), tf_defaults()); }";
        folder.write("main.hlsl", main);
        let function = function_of(filter);
        folder
            .tool(&format!("glslc -Werror -fshader-stage=frag -DF={function} main.hlsl -o a.spv"));
        folder.tool("spirv-val --target-env vulkan1.0 a.spv");
    }
}

/// How many instructions read a texture, and how many of their textures are marked `NonUniform`.
fn texture_reads(disassembly: &str) -> (usize, usize) {
    let (mut marked, mut read) = (HashSet::new(), Vec::new());
    for line in disassembly.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["OpDecorate", id, "NonUniform"] => _ = marked.insert(id),
            [_, "=", name, _, texture, ..] if name.starts_with("OpImage") && name != "OpImage" => {
                read.push(texture);
            }
            _ => {}
        }
    }
    (read.len(), read.iter().filter(|texture| marked.contains(*texture)).count())
}

#[test]
fn bindless_marks_every_read_and_costs_other_shaders_no_feature() {
    let folder = Folder::new();
    let main = "#version 450\n#extension GL_EXT_nonuniform_qualifier : require\n#include \"a.glsl\"\n\
        layout(binding = 0) uniform sampler2D combined[4];\n\
        layout(binding = 1) uniform texture2D images[4];\n\
        layout(binding = 2) uniform texture2DArray layers[4];\n\
        layout(binding = 3) uniform textureCube cubes[4];\n\
        layout(binding = 4) uniform sampler samplers[4];\n\
        layout(location = 0) in vec3 p; layout(location = 1) flat in int index;\n\
        layout(location = 0) out vec4 color;\n\
        void main() { color = COMBINED(combined[AT], p.xy, p.yz, p.zx)\n\
        + SEPARATE(images[AT], samplers[AT], p.xy, p.yz, p.zx)\n\
        + SEPARATE(layers[AT], samplers[AT], p, p.yz, p.zx)\n\
        + SEPARATE(cubes[AT], samplers[AT], p, p, p, tf_defaults()); }";
    folder.write("a.frag", main);
    let cases = [
        ("shader", "-DCOMBINED=tf_bicubic -DSEPARATE=tf_ewa"),
        ("shader", "-DCOMBINED=tf_stochastic -DSEPARATE=tf_ewa"),
        ("shader --filter ewa-fast", "-DCOMBINED=tf_ewa_fast -DSEPARATE=tf_ewa_fast -O"),
    ];
    for (command, flags) in cases {
        folder.run(&format!("{command} -o a.glsl"));
        let disassembly = |defines: &str| {
            folder.tool(&format!("glslc -Werror {flags} {defines} a.frag -o a.spv"));
            folder.tool("spirv-val --target-env vulkan1.1 a.spv");
            folder.tool("spirv-dis --raw-id a.spv")
        };
        let (reads, marked) =
            texture_reads(&disassembly("-DTF_BINDLESS -DAT=nonuniformEXT(index)"));
        assert!(reads >= 12 && marked == reads, "{command}: {marked} of {reads} are marked");
        assert!(!disassembly("-DAT=0").contains("NonUniform"), "{command}");
    }
}
