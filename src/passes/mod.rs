//! Work for the device. A pass is prepared once and records commands; it never submits.

mod cube_edges;
pub(crate) mod filter;
pub(crate) mod mips;
mod pipelines;
pub(crate) mod rates;
pub(crate) mod scene;
mod texture;

pub(crate) use cube_edges::CubeEdgePass;
pub(crate) use pipelines::Pipelines;
pub(crate) use texture::{DeviceTexture, MipOrigin, Original};

/// The side of the square of pixels that one workgroup covers, as `shaders/lanes.glsl` lays it out.
pub(crate) const TILE: u32 = 8;

/// Embeds a module that `shaders/modules.txt` lists.
macro_rules! spirv {
    ($name:literal) => {
        $crate::gpu::Spirv::from_bytes(include_bytes!(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/shaders/spv/",
            $name,
            ".spv"
        )))
    };
}
pub(crate) use spirv;
