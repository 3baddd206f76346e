//! Shader modules and compute pipelines.

use std::sync::Arc;

use ash::vk;

use super::instructions::{HEADER_WORDS, instructions, write};
use super::owned::Owned;
use super::specialize::specialized;
use super::statistics::{self, ShaderStatistics};
use super::{Device, Interface, Quirk};
use crate::error::{Error, Result};

const OP_CAPABILITY: u32 = 17;
const OP_TYPE_IMAGE: u32 = 25;
const CAPABILITY_EXTENDED_FORMATS: u32 = 49;

/// SPIR-V's image formats that are read and written as floats, in its order. It counts from 1.
const STORAGE_FORMATS: [vk::Format; 20] = [
    vk::Format::R32G32B32A32_SFLOAT,
    vk::Format::R16G16B16A16_SFLOAT,
    vk::Format::R32_SFLOAT,
    vk::Format::R8G8B8A8_UNORM,
    vk::Format::R8G8B8A8_SNORM,
    vk::Format::R32G32_SFLOAT,
    vk::Format::R16G16_SFLOAT,
    vk::Format::B10G11R11_UFLOAT_PACK32,
    vk::Format::R16_SFLOAT,
    vk::Format::R16G16B16A16_UNORM,
    vk::Format::A2B10G10R10_UNORM_PACK32,
    vk::Format::R16G16_UNORM,
    vk::Format::R8G8_UNORM,
    vk::Format::R16_UNORM,
    vk::Format::R8_UNORM,
    vk::Format::R16G16B16A16_SNORM,
    vk::Format::R16G16_SNORM,
    vk::Format::R8G8_SNORM,
    vk::Format::R16_SNORM,
    vk::Format::R8_SNORM,
];
/// The formats after these need a capability, which Vulkan allows with no feature enabled.
const CORE_STORAGE_FORMATS: usize = 5;

/// A compiled shader.
#[derive(Clone, Debug)]
pub(crate) struct Spirv(pub(super) Vec<u32>);

impl Spirv {
    /// From the little-endian bytes that the compiler writes.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect())
    }

    /// Gives every storage image that the GLSL declares as `rgba8` another format.
    ///
    /// The declared format must match the view's, writing without one is optional, and no
    /// specialisation constant can set it. Changing the one word saves a module a format.
    pub fn with_storage_format(self, format: vk::Format) -> Result<Self> {
        const RGBA8: u32 = 4;
        let Some(position) = STORAGE_FORMATS.iter().position(|&listed| listed == format) else {
            return Err(Error::Unsupported(format!(
                "shaders cannot write {format:?}; use an RGBA format of 8 bits, 16 bits or floats"
            )));
        };
        let replacement = position as u32 + 1;
        if replacement == RGBA8 {
            return Ok(self);
        }
        let mut module = self.0[..HEADER_WORDS].to_vec();
        if position >= CORE_STORAGE_FORMATS {
            write(&mut module, OP_CAPABILITY, &[CAPABILITY_EXTENDED_FORMATS]);
        }
        for instruction in instructions(&self.0) {
            match instruction {
                (OP_TYPE_IMAGE, &[id, texel, shape, _, arrayed, multisampled, sampled, RGBA8]) => {
                    // No type may be declared twice, and the module may have this format already.
                    // Vulkan ignores the depth operand, so "unknown" there keeps the two apart.
                    let operands =
                        [id, texel, shape, 2, arrayed, multisampled, sampled, replacement];
                    write(&mut module, OP_TYPE_IMAGE, &operands);
                }
                (opcode, operands) => write(&mut module, opcode, operands),
            }
        }
        Ok(Self(module))
    }

    /// Whether the module declares a capability that not every device has.
    #[cfg(feature = "shaderc")]
    pub fn needs_optional_features(&self) -> bool {
        // Matrix, Shader, ImageQuery and DerivativeControl.
        const CORE: [u32; 4] = [0, 1, 50, 51];
        instructions(&self.0)
            .any(|it| matches!(it, (OP_CAPABILITY, [name]) if !CORE.contains(name)))
    }

    /// A module for pipelines with these specialisation constants.
    pub(super) fn module(
        &self,
        device: &Arc<Device>,
        constants: &[u32],
    ) -> Result<Owned<vk::ShaderModule>> {
        let needs_values = device.has_quirk(Quirk::CompilesDeadBranches)?;
        let rewritten = needs_values.then(|| specialized(&self.0, constants));
        let info =
            vk::ShaderModuleCreateInfo::default().code(rewritten.as_ref().unwrap_or(&self.0));
        // SAFETY: the words come from shaderc, which emits valid SPIR-V, and `specialized` only
        // puts one constant in the place of another of its type.
        Owned::new(device, "shader module", |raw| unsafe { raw.create_shader_module(&info, None) })
    }
}

pub(super) fn map_entries(constants: &[u32]) -> Vec<vk::SpecializationMapEntry> {
    let entry = |id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
    (0..constants.len() as u32).map(entry).collect()
}

/// A shared handle: clones are the same pipeline.
#[derive(Clone)]
pub(crate) struct ComputePipeline(Arc<(Owned<vk::Pipeline>, ComputeShader)>);

/// All that a compute pipeline is compiled from.
struct ComputeShader {
    name: String,
    interface: Interface,
    module: Owned<vk::ShaderModule>,
    constants: Vec<u32>,
}

impl ComputeShader {
    fn compile(&self, flags: vk::PipelineCreateFlags) -> Result<Owned<vk::Pipeline>> {
        let Self { name, interface, module, constants } = self;
        let entries = map_entries(constants);
        let values = vk::SpecializationInfo::default()
            .map_entries(&entries)
            .data(bytemuck::cast_slice(constants));
        let stage = vk::PipelineShaderStageCreateInfo::default()
            .stage(vk::ShaderStageFlags::COMPUTE)
            .module(module.raw)
            .name(c"main")
            .specialization_info(&values);
        let info = vk::ComputePipelineCreateInfo::default().flags(flags);
        let infos = [info.stage(stage).layout(interface.pipeline_layout())];
        let cache = interface.device().pipeline_cache;
        Owned::new(interface.device(), &format!("{name} pipeline"), |raw| {
            // SAFETY: the module and the layout are live, and all that `infos` points to.
            let made = unsafe { raw.create_compute_pipelines(cache, &infos, None) };
            made.map(|pipelines| pipelines[0]).map_err(|(_, result)| result)
        })
    }
}

impl ComputePipeline {
    /// `constants[i]` is the value of specialisation constant `i`.
    pub fn new(name: &str, interface: Interface, code: &Spirv, constants: &[u32]) -> Result<Self> {
        let module = code.module(interface.device(), constants)?;
        let shader =
            ComputeShader { name: name.into(), interface, module, constants: constants.into() };
        Ok(Self(Arc::new((shader.compile(vk::PipelineCreateFlags::empty())?, shader))))
    }

    /// What the driver's compiler made of the shader, if it says. This compiles it once more.
    pub fn statistics(&self) -> Result<Option<ShaderStatistics>> {
        let (device, stage) = (self.interface().device(), vk::ShaderStageFlags::COMPUTE);
        statistics::capture(device, stage, |flags| self.0.1.compile(flags))
    }

    pub(super) fn raw(&self) -> vk::Pipeline {
        self.0.0.raw
    }

    pub fn interface(&self) -> &Interface {
        &self.0.1.interface
    }
}
