//! Texture files and built-in patterns.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/textures.rs"]
mod support;

mod bad_input;
mod blocks;
mod color_tags;
mod containers;
mod encoders;
mod engine_formats;
mod fuzz;
mod handmade;
mod ktx_writers;
mod metadata;
mod no_data;
mod numbers;
mod other_tools;
mod patterns;
mod pictures;
mod pipelines;
mod profiles;
mod public_data;
mod releases;
mod stored_form;
mod tiff_files;
mod variants;
