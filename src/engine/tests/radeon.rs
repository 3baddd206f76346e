//! What AMD's own compiler makes of the include and of our pipelines. Mesa's RADV compiles for a
//! Radeon without one, on a device that runs nothing; `.ci/radeon` sets that up.

use std::process::Command;

use ash::vk;

use super::busy;
use crate::filter::glsl::glsl_include;
use crate::gpu::{ComputePipeline, Interface, Slot, Spirv};
use crate::render::{Method, Render, Stage};
use crate::scene::{Demo, Scene, SceneOptions};
use crate::*;

fn radeon() -> Engine {
    Engine::builder().device("NAVI21").build().unwrap()
}

/// The registers and instructions of a pipeline, which must not spill.
fn counts(name: &str, pipeline: &ComputePipeline) -> (u64, u64) {
    let statistics = pipeline.statistics().unwrap().unwrap();
    for spill in ["Spilled VGPRs", "Spilled SGPRs", "Scratch size"] {
        assert_eq!(statistics.get(spill), Some(0), "{spill} of {name}");
    }
    (statistics.registers().unwrap(), statistics.instructions().unwrap())
}

/// A shader that makes one call of the include, and little else.
fn caller(engine: &Engine, sampler: &str, call: &str) -> ComputePipeline {
    let folder = tempfile::tempdir().unwrap();
    let source = format!(
        "#version 450\n{}\nlayout(local_size_x = 64) in;\n\
         layout(binding = 0) uniform {sampler} tex;\n\
         layout(binding = 1) buffer Lookups {{ vec4 data[]; }};\n\
         void main() {{\n\
             uint i = 3u * gl_GlobalInvocationID.x;\n\
             vec3 at = data[i].xyz, x = data[i + 1u].xyz, y = data[i + 2u].xyz;\n\
             tf_options tent = tf_defaults();\n\
             tent.mips = tf_mips_tent;\n\
             data[i] = {call};\n\
         }}",
        glsl_include()
    );
    std::fs::write(folder.path().join("a.comp"), source).unwrap();
    let glslc = Command::new("glslc")
        .args(["-O", "a.comp", "-o", "-"])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(glslc.status.success(), "{}", String::from_utf8_lossy(&glslc.stderr));
    let slots = [Slot::Sampled, Slot::StorageBuffer];
    let interface = Interface::new(engine.device(), &slots, vk::ShaderStageFlags::COMPUTE).unwrap();
    ComputePipeline::new(call, interface, &Spirv::from_bytes(&glslc.stdout), &[]).unwrap()
}

/// Prints a table, which the figures page takes.
#[test]
#[ignore = "needs RADV to pose as a Radeon; .ci/radeon runs it"]
fn the_entry_points_keep_to_their_registers() {
    let flat = ("2D", "sampler2D", "at.xy, x.xy, y.xy");
    let tent = ("2D, tent mips", "sampler2D", "at.xy, x.xy, y.xy, tent");
    let array = ("Array", "sampler2DArray", "at, x.xy, y.xy");
    let (cube, volume) = (("Cube", "samplerCube", "at, x, y"), ("3D", "sampler3D", "at, x, y"));
    let caps = [
        ("tf_ewa_crisp", flat, 48),
        ("tf_ewa_crisp", tent, 48),
        ("tf_ewa_crisp", array, 48),
        ("tf_ewa_fast", flat, 40),
        ("tf_ewa_fast", tent, 40),
        ("tf_ewa_fast", array, 40),
        ("tf_ewa_fast", cube, 64),
        ("tf_ewa", flat, 48),
        ("tf_ewa", tent, 48),
        ("tf_ewa", array, 48),
        ("tf_ewa", cube, 64),
        ("tf_aniso", flat, 32),
        ("tf_aniso", volume, 32),
        ("tf_feline", flat, 32),
        ("tf_ewa_classic", flat, 48),
        ("tf_ewa_sharp", flat, 48),
        ("tf_stochastic", flat, 32),
        ("tf_bicubic", flat, 64),
        ("tf_bspline", flat, 64),
        ("tf_trilinear", flat, 48),
    ];
    let engine = radeon();
    println!("\n| Entry point | Texture | Registers | Instructions |\n|---|---|--:|--:|");
    let past_their_caps = caps.iter().filter(|(function, (texture, sampler, arguments), cap)| {
        let call = format!("{function}(tex, {arguments})");
        let (registers, instructions) = counts(&call, &caller(&engine, sampler, &call));
        println!("| `{function}` | {texture} | {registers} | {instructions} |");
        registers > *cap
    });
    assert_eq!(past_their_caps.collect::<Vec<_>>(), [&caps[0]; 0]);
}

#[test]
#[ignore = "needs RADV to pose as a Radeon; .ci/radeon runs it"]
fn our_own_pipelines_keep_to_their_registers() {
    // The Radeon runs nothing, so another device finds out which pipelines the work needs.
    let engine = Engine::builder().device("llvmpipe").build().unwrap();
    for layout in [Layout::d2(37, 21), Layout::cube(16), Layout::d3(8, 8, 8)] {
        let texture = busy(layout.unwrap(), Depth::U8, Kind::Color);
        for kernel in [MipKernel::Box, MipKernel::Lanczos3] {
            let options = MipOptions::default().kernel(kernel).unweighted();
            engine.mipmaps(texture.clone(), &options).unwrap();
        }
        let (uploaded, shape) = (engine.upload(&texture).unwrap(), texture.layout().shape());
        for filter in Filter::ALL.iter().filter(|filter| filter.supports(shape)) {
            if shape == Shape::D2 {
                let warp = Warp::new(Mapping::resize()).size(8, 8).filter(filter.clone());
                engine.warp_uploaded(&uploaded, &warp).unwrap();
            } else {
                engine.sample(&uploaded, &filter.clone().into(), &[Lookup::default()]).unwrap();
            }
        }
    }
    for demo in [Demo::Plane, Demo::Sphere, Demo::Mirror] {
        let stage = Stage::new(&engine, Scene::demo(demo, &SceneOptions::new()).unwrap()).unwrap();
        let filters = [Filter::EwaCrisp, Filter::EwaFast, Filter::Ewa];
        for filter in filters.into_iter().filter(|filter| stage.scene().supports(filter)) {
            stage.render(&Method::from(filter), &Render::new().size(16, 16)).unwrap();
        }
    }

    let pipelines = std::mem::take(&mut *crate::sync::lock(&engine.pipelines().sources));
    assert!(pipelines.len() > 40, "only {} pipelines were built", pipelines.len());
    let radeon = radeon();
    for source in pipelines {
        let name = format!("{} {:?}", source.name, source.constants);
        let pipeline = radeon
            .pipelines()
            .compute(&name, &source.slots, &source.constants, || Ok(source.code))
            .unwrap();
        // A scene's shader holds its triangle as well, and a mip shader many texels at once.
        let cap = if name.starts_with("filter") { 64 } else { 96 };
        let (registers, _) = counts(&name, &pipeline);
        assert!(registers <= cap, "{name} takes {registers} registers");
    }
}
