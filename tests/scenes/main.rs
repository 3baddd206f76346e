//! Scenes, models and the `render` command.

#[path = "../common/mod.rs"]
mod common;

mod assets;
#[cfg(feature = "basis")]
mod baking;
mod command;
mod demos;
mod exporters;
mod gltf_rules;
mod growth;
mod mapping;
mod models;
mod support;
mod surfaces;
