//! KTX2, and the Vulkan formats that it names.

mod read;
mod write;

pub(super) use read::open;
pub(super) use write::write;

use dds::Format as Dds;
use ktx2::Format as Vk;

use super::surface::Stored;
use crate::texture::Depth;

/// Each readable format: how it is stored, its Vulkan name, and that of its sRGB twin.
/// Where two rows store alike, the first is written.
const FORMATS: &[(Stored, Vk, Option<Vk>)] = &[
    row(Dds::R8_UNORM, Vk::R8_UNORM, Some(Vk::R8_SRGB)),
    row(Dds::R8_SNORM, Vk::R8_SNORM, None),
    row(Dds::R8G8_UNORM, Vk::R8G8_UNORM, Some(Vk::R8G8_SRGB)),
    row(Dds::R8G8_SNORM, Vk::R8G8_SNORM, None),
    row(Dds::R8G8B8_UNORM, Vk::R8G8B8_UNORM, Some(Vk::R8G8B8_SRGB)),
    row(Dds::B8G8R8_UNORM, Vk::B8G8R8_UNORM, Some(Vk::B8G8R8_SRGB)),
    row(Dds::R8G8B8A8_UNORM, Vk::R8G8B8A8_UNORM, Some(Vk::R8G8B8A8_SRGB)),
    row(Dds::R8G8B8A8_UNORM, Vk::A8B8G8R8_UNORM_PACK32, Some(Vk::A8B8G8R8_SRGB_PACK32)),
    row(Dds::R8G8B8A8_SNORM, Vk::R8G8B8A8_SNORM, None),
    row(Dds::B8G8R8A8_UNORM, Vk::B8G8R8A8_UNORM, Some(Vk::B8G8R8A8_SRGB)),
    row(Dds::B5G6R5_UNORM, Vk::R5G6B5_UNORM_PACK16, None),
    row(Dds::B5G5R5A1_UNORM, Vk::A1R5G5B5_UNORM_PACK16, None),
    row(Dds::A4B4G4R4_UNORM, Vk::R4G4B4A4_UNORM_PACK16, None),
    row(Dds::R10G10B10A2_UNORM, Vk::A2B10G10R10_UNORM_PACK32, None),
    row(Dds::R16_UNORM, Vk::R16_UNORM, None),
    row(Dds::R16_SNORM, Vk::R16_SNORM, None),
    row(Dds::R16G16_UNORM, Vk::R16G16_UNORM, None),
    row(Dds::R16G16_SNORM, Vk::R16G16_SNORM, None),
    (Stored::Rgb16(Depth::U16), Vk::R16G16B16_UNORM, None),
    row(Dds::R16G16B16A16_UNORM, Vk::R16G16B16A16_UNORM, None),
    row(Dds::R16G16B16A16_SNORM, Vk::R16G16B16A16_SNORM, None),
    row(Dds::R16_FLOAT, Vk::R16_SFLOAT, None),
    row(Dds::R16G16_FLOAT, Vk::R16G16_SFLOAT, None),
    (Stored::Rgb16(Depth::F16), Vk::R16G16B16_SFLOAT, None),
    row(Dds::R16G16B16A16_FLOAT, Vk::R16G16B16A16_SFLOAT, None),
    row(Dds::R32_FLOAT, Vk::R32_SFLOAT, None),
    row(Dds::R32G32_FLOAT, Vk::R32G32_SFLOAT, None),
    row(Dds::R32G32B32_FLOAT, Vk::R32G32B32_SFLOAT, None),
    row(Dds::R32G32B32A32_FLOAT, Vk::R32G32B32A32_SFLOAT, None),
    row(Dds::R11G11B10_FLOAT, Vk::B10G11R11_UFLOAT_PACK32, None),
    row(Dds::R9G9B9E5_SHAREDEXP, Vk::E5B9G9R9_UFLOAT_PACK32, None),
    row(Dds::BC1_UNORM, Vk::BC1_RGBA_UNORM_BLOCK, Some(Vk::BC1_RGBA_SRGB_BLOCK)),
    row(Dds::BC1_UNORM, Vk::BC1_RGB_UNORM_BLOCK, Some(Vk::BC1_RGB_SRGB_BLOCK)),
    row(Dds::BC2_UNORM, Vk::BC2_UNORM_BLOCK, Some(Vk::BC2_SRGB_BLOCK)),
    row(Dds::BC3_UNORM, Vk::BC3_UNORM_BLOCK, Some(Vk::BC3_SRGB_BLOCK)),
    row(Dds::BC4_UNORM, Vk::BC4_UNORM_BLOCK, None),
    row(Dds::BC4_SNORM, Vk::BC4_SNORM_BLOCK, None),
    row(Dds::BC5_UNORM, Vk::BC5_UNORM_BLOCK, None),
    row(Dds::BC5_SNORM, Vk::BC5_SNORM_BLOCK, None),
    row(Dds::BC6H_UF16, Vk::BC6H_UFLOAT_BLOCK, None),
    row(Dds::BC6H_SF16, Vk::BC6H_SFLOAT_BLOCK, None),
    row(Dds::BC7_UNORM, Vk::BC7_UNORM_BLOCK, Some(Vk::BC7_SRGB_BLOCK)),
];

const fn row(stored: Dds, linear: Vk, srgb: Option<Vk>) -> (Stored, Vk, Option<Vk>) {
    (Stored::Dds(stored), linear, srgb)
}
