//! Filters, warps and lookups, through the public API and the real binary.

#[path = "../common/mod.rs"]
mod common;

mod adopted;
mod bad_input;
mod command_line;
mod continuity;
mod crisp;
mod custom;
mod default_filter;
mod definitions;
mod enlargements;
mod export;
mod extremes;
mod gaps;
mod known_answers;
mod magnify;
#[cfg(feature = "shaderc")]
mod odd_options;
mod outlines;
mod partial_spheres;
mod properties;
mod reliability;
#[cfg(feature = "shaderc")]
mod shader_options;
mod shaders;
mod sizes;
mod support;
mod truth;
mod turned_normals;
mod uv_maps;
