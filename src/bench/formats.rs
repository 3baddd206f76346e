//! The formats that benchmarks hold textures in.

use ash::vk::Format as Vk;

/// A format, and how to make noise that is valid in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TexelFormat {
    /// As `--format` spells it, where that has it.
    pub name: &'static str,
    pub vulkan: Vk,
    pub is_srgb: bool,
    /// In each 16 bytes of noise, the bits that stay random and the bits that are then set.
    pub noise_mask: [u128; 2],
}

const fn plain(name: &'static str, vulkan: Vk) -> TexelFormat {
    masked(name, vulkan, [u128::MAX, 0])
}

const fn masked(name: &'static str, vulkan: Vk, noise_mask: [u128; 2]) -> TexelFormat {
    TexelFormat { name, vulkan, is_srgb: false, noise_mask }
}

/// The same mask for each 32 bits.
const fn in_each_word(random: u32, set: u32) -> [u128; 2] {
    let words = u128::MAX / u32::MAX as u128;
    [words * random as u128, words * set as u128]
}

/// A mask that sets the first bits of each block.
const fn header(bits: u32, value: u128) -> [u128; 2] {
    [u128::MAX << bits, value]
}

// Floats get the exponent of 0.5, so that none is infinite, denormal or no number.
const HALVES: [u128; 2] = in_each_word(0x03ff_03ff, 0x3800_3800);
const FLOATS: [u128; 2] = in_each_word(0x007f_ffff, 0x3f00_0000);
const PACKED_FLOATS: [u128; 2] = in_each_word(0x07c1_f83f, 0x701c_0380);
/// One partition of RGBA, with 4x4 weights of two bits.
const ASTC: [u128; 2] = header(17, 0x1_8042);

pub(super) const RGBA8: TexelFormat = plain("rgba8", Vk::R8G8B8A8_UNORM);
pub(super) const RGBA8_SRGB: TexelFormat =
    TexelFormat { is_srgb: true, ..plain("rgba8", Vk::R8G8B8A8_SRGB) };
pub(super) const RGBA16F: TexelFormat = masked("rgba16f", Vk::R16G16B16A16_SFLOAT, HALVES);
pub(super) const BC1: TexelFormat = plain("bc1", Vk::BC1_RGBA_UNORM_BLOCK);

pub(super) const ALL: [TexelFormat; 21] = [
    plain("r8", Vk::R8_UNORM),
    plain("rg8", Vk::R8G8_UNORM),
    RGBA8,
    RGBA8_SRGB,
    plain("rgba16", Vk::R16G16B16A16_UNORM),
    masked("r16f", Vk::R16_SFLOAT, HALVES),
    RGBA16F,
    masked("r32f", Vk::R32_SFLOAT, FLOATS),
    masked("rgba32f", Vk::R32G32B32A32_SFLOAT, FLOATS),
    masked("r11g11b10f", Vk::B10G11R11_UFLOAT_PACK32, PACKED_FLOATS),
    BC1,
    plain("bc2", Vk::BC2_UNORM_BLOCK),
    plain("bc3", Vk::BC3_UNORM_BLOCK),
    plain("bc4", Vk::BC4_UNORM_BLOCK),
    plain("bc5", Vk::BC5_UNORM_BLOCK),
    // Some modes of these two are reserved, so each block has the commonest.
    masked("bc6h", Vk::BC6H_UFLOAT_BLOCK, header(5, 0b00011)),
    masked("bc7", Vk::BC7_UNORM_BLOCK, header(7, 1 << 6)),
    plain("etc2_rgb", Vk::ETC2_R8G8B8_UNORM_BLOCK),
    plain("etc2_rgba", Vk::ETC2_R8G8B8A8_UNORM_BLOCK),
    masked("astc_4x4", Vk::ASTC_4X4_UNORM_BLOCK, ASTC),
    masked("astc_8x8", Vk::ASTC_8X8_UNORM_BLOCK, ASTC),
];

impl TexelFormat {
    /// Whether half floats would lose some of its bits.
    pub fn needs_highp(self) -> bool {
        self.noise_mask == FLOATS || self.vulkan == Vk::R16G16B16A16_UNORM
    }
}

/// A format's name as reports show it.
pub(super) fn label(name: &str, is_srgb: bool) -> String {
    format!("{name}{}", if is_srgb { " sRGB" } else { "" })
}

/// Each of the formats once, in words. `None` if there is none.
pub(super) fn names_of(held: &[Vk]) -> Option<String> {
    let srgb_blocks = [("bc1", Vk::BC1_RGBA_SRGB_BLOCK), ("bc7", Vk::BC7_SRGB_BLOCK)]
        .map(|(name, vulkan)| TexelFormat { is_srgb: true, ..plain(name, vulkan) });
    let found = ALL.into_iter().chain(srgb_blocks).filter(|it| held.contains(&it.vulkan));
    found.map(|it| label(it.name, it.is_srgb)).reduce(|names, next| format!("{names} and {next}"))
}
