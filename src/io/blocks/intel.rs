//! BC6H and BC7 by Intel's ISPC encoder. Each call takes one row of blocks.

use half::f16;

// `Cargo.toml` has the same condition.
cfg_select! {
    all(
        any(target_arch = "x86_64", target_arch = "aarch64"),
        any(target_os = "linux", target_os = "macos", target_env = "msvc"),
    ) => {
        use ctt_intel_texture_compressor as ispc;

        fn surface<const BYTES: usize>(bytes: &[u8]) -> ispc::Surface<'_, BYTES> {
            let stride = bytes.len() as u32 / 4;
            ispc::Surface::new(bytes, stride / BYTES as u32, 4, stride)
        }

        pub(super) fn bc7(rows: &[[u8; 4]], is_opaque: bool) -> Vec<u8> {
            let settings = match is_opaque {
                true => ispc::bc7::opaque_fast_settings(),
                false => ispc::bc7::alpha_fast_settings(),
            };
            ispc::bc7::compress_blocks(&settings, &surface(rows.as_flattened()))
        }

        pub(super) fn bc6h(rows: &[[f16; 4]]) -> Vec<u8> {
            let surface = surface(bytemuck::cast_slice(rows));
            ispc::bc6h::compress_blocks(&ispc::bc6h::basic_settings(), &surface)
        }
    }
    _ => {
        use block_compression::encode::{compress_rgba8, compress_rgba16};
        use block_compression::{BC6HSettings, BC7Settings, CompressionVariant as Variant};

        pub(super) fn bc7(rows: &[[u8; 4]], is_opaque: bool) -> Vec<u8> {
            let settings = match is_opaque {
                true => BC7Settings::opaque_fast(),
                false => BC7Settings::alpha_fast(),
            };
            let (mut blocks, width) = (vec![0; rows.len()], rows.len() as u32 / 4);
            let variant = Variant::BC7(settings);
            compress_rgba8(variant, rows.as_flattened(), &mut blocks, width, 4, width * 4);
            blocks
        }

        pub(super) fn bc6h(rows: &[[f16; 4]]) -> Vec<u8> {
            let (mut blocks, width) = (vec![0; rows.len()], rows.len() as u32 / 4);
            let variant = Variant::BC6H(BC6HSettings::basic());
            compress_rgba16(variant, rows.as_flattened(), &mut blocks, width, 4, width * 4);
            blocks
        }
    }
}
