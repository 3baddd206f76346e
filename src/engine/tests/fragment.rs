//! The include that users get, called from a fragment shader.

use ash::vk;

use super::validated;
use crate::gpu::*;
use crate::gpu::{Blend, Framebuffer, GraphicsPipeline, RenderPass};
use crate::{Filter, Mapping, ShaderExport, ShaderLanguage, Warp, pattern};

const VERTEX: &str = "void main() {
    gl_Position = vec4(4 * (gl_VertexIndex & 1) - 1, 2 * (gl_VertexIndex & 2) - 1, 0, 1);
}";

/// The mapping is affine, so the differences between pixels are its exact derivatives.
const FRAGMENT: &str = "
layout(binding = 0) uniform sampler2D albedo;
layout(location = 0) out vec4 color;
void main() {
    vec2 uv = mat2(1.1, 0.4, -3.0, 5.0) * gl_FragCoord.xy / 128.0;
    color = FILTER(albedo, uv, dFdx(uv), dFdy(uv));
}";

fn compile(name: &str, source: &str) -> Spirv {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, format!("#version 450\n{source}")).unwrap();
    let mut glslc = std::process::Command::new("glslc");
    let output = glslc.args(["-O", "-o", "-"]).arg(path).output().expect("glslc is missing");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Spirv::from_bytes(&output.stdout)
}

fn draw(view: &View, function: &str) -> Vec<u8> {
    let device = view.image().device();
    let format = vk::Format::R8G8B8A8_SRGB;
    let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC;
    let target = Image::new(device, "target", ImageDesc::flat(format, [48, 32], usage)).unwrap();
    let pass = RenderPass::new(device, format, false).unwrap();
    let framebuffer = Framebuffer::new(&pass, &target).unwrap();
    let filters = ShaderExport::new(ShaderLanguage::Glsl).source().unwrap();
    let fragment = filters + &FRAGMENT.replace("FILTER", function);
    let shaders = [&compile("a.vert", VERTEX), &compile("a.frag", &fragment)];
    let layout = Interface::new(device, &[Slot::Sampled], vk::ShaderStageFlags::FRAGMENT).unwrap();
    let pipeline =
        GraphicsPipeline::new("user", layout, &pass, shaders, &[], Blend::Replace).unwrap();
    let address = [vk::SamplerAddressMode::REPEAT; 3];
    let sampler =
        VkSampler::new(device, &SamplerDesc { address, ..SamplerDesc::TRILINEAR }).unwrap();
    let sampled = Usage { stage: vk::PipelineStageFlags::FRAGMENT_SHADER, ..Usage::SAMPLED };
    let bindings = vec![Binding::Sampled(view.clone(), sampler, sampled)];
    let bindings = pipeline.interface().bind(bindings).unwrap();
    let usage = vk::BufferUsageFlags::TRANSFER_DST;
    let pixels = Buffer::new(device, "pixels", 48 * 32 * 4, usage, Location::Readback).unwrap();
    let record = |recorder: &mut Recorder| {
        let area = framebuffer.area();
        recorder.transition(view.image(), view.image().levels(), Usage::SAMPLED, sampled);
        recorder.transition(&target, 0..1, Usage::NONE, Usage::COLOR_ATTACHMENT);
        recorder.render(&framebuffer, area, |to| to.draw(&pipeline, &bindings, &(), 0..3, area));
        recorder.transition(&target, 0..1, Usage::COLOR_ATTACHMENT, Usage::COPY_SOURCE);
        recorder.copy_to_host(&target, target.region(0), &pixels);
    };
    device.run("draw", record).unwrap();
    pixels.map(|bytes| bytes.to_vec()).unwrap()
}

#[test]
fn a_fragment_shader_draws_what_the_compute_pass_gives() {
    validated(|engine| {
        let texture = engine.upload(&pattern::builtin("text:128").unwrap()).unwrap();
        let mapping =
            Mapping::inverse_matrix([1.1, -3.0, 0.0, 0.4, 5.0, 0.0, 0.0, 0.0, 1.0]).unwrap();
        for filter in [Filter::Ewa, Filter::EwaFast, Filter::EwaSharp, Filter::Feline] {
            let drawn = draw(&texture.0.view, &format!("tf_{filter}").replace('-', "_"));
            let warp = Warp::new(mapping.clone()).size(48, 32).sampler(filter.clone().into());
            let computed = engine.warp_uploaded(&texture, &warp).unwrap();
            let gaps = drawn.iter().zip(computed.levels()[0].bytes()).map(|(a, b)| a.abs_diff(*b));
            assert!(gaps.clone().max() <= Some(2), "{filter} differs by {:?}", gaps.max());
        }
    });
}
