//! `texfilter info`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Context;
use super::wildcards::one_input;
use crate::engine::Engine;
use crate::error::Result;
use crate::filter::Filter;
use crate::gpu::DeviceInfo;
use crate::io::{self, FileInfo};
use crate::pattern;
use crate::scene::Demo;
use crate::texture::{Layout, Shape};

/// List devices, filters, scenes and built-in textures, or describe a file
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  texfilter info\n  texfilter info wall.ktx2 --json")]
pub(super) struct Args {
    /// A texture file, or builtin:NAME
    #[arg(value_parser = one_input())]
    file: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    match args.file {
        Some(path) => describe_file(&path, context),
        None => list_choices(context),
    }
}

/// The JSON fields that say what a texture file holds.
pub(super) fn shape_object(layout: Layout, levels: u32, format: &str) -> Value {
    let [width, height, depth] = layout.size();
    json!({
        "shape": layout.shape().name(),
        "width": width,
        "height": height,
        "depth": depth,
        "layers": layout.layers(),
        "faces": layout.faces(),
        "levels": levels,
        "format": format,
    })
}

fn describe_file(path: &Path, context: &Context) -> Result<()> {
    let info = match pattern::builtin_name(path) {
        Some(name) => describe_builtin(name)?,
        None => io::describe(path).map_err(pattern::suggest_builtin)?,
    };
    let FileInfo { container, format, layout, levels, color_space, .. } = &info;
    let mut text = format!(
        "{}\n  container     {container}\n  shape         {}\n  size          {layout}\n  \
         levels        {levels} of {}\n  format        {format}\n  colour space  {color_space}\n",
        crate::text::escaped(&path.to_string_lossy()),
        layout.shape(),
        layout.full_level_count(),
    );
    if let Some(kind) = info.recorded_kind {
        let _ = writeln!(text, "  kind          {kind}");
    }
    if let Some(profile) = &info.icc_profile {
        let _ = writeln!(text, "  ICC profile   {} bytes", profile.len());
    }
    let mut object = shape_object(*layout, *levels, format);
    object["container"] = json!(container);
    object["color_space"] = json!(color_space.name());
    object["kind"] = json!(info.recorded_kind.map(|kind| kind.name()));
    object["icc_profile"] = json!(info.icc_profile.is_some());
    context.print(&text, object)
}

fn describe_builtin(name: &str) -> Result<FileInfo> {
    let texture = pattern::builtin(name)?;
    Ok(FileInfo {
        container: "built-in",
        format: io::Format::Rgba8.to_string(),
        layout: texture.layout(),
        levels: texture.level_count(),
        depth: texture.depth(),
        color_space: texture.color_space(),
        recorded_kind: None,
        icc_profile: None,
    })
}

fn list_choices(context: &Context) -> Result<()> {
    let (devices, engine) = (Engine::devices()?, context.engine()?);
    // The engine's own description leaves out any features that were turned off.
    let chosen = engine.info();
    let devices: Vec<_> = devices
        .iter()
        .map(|other| if other.index == chosen.index { chosen } else { other })
        .collect();

    let mut text = "Devices (* is in use; --device chooses)\n".to_owned();
    for &device in &devices {
        let DeviceInfo { index, name, kind, driver, driver_version, api_version, .. } = device;
        let mark = if device == chosen { '*' } else { ' ' };
        let _ = writeln!(
            text,
            "{mark} {index}: {name} ({kind})\n     {driver} {driver_version}, Vulkan {api_version}, \
             subgroups of {}\n     {}",
            device.subgroup_size,
            feature_names(device).join(", ")
        );
    }
    text += "\nFilters\n";
    for filter in Filter::ALL {
        let _ = writeln!(text, "  {filter:<24}{}", filter.summary().replace('`', ""));
    }
    let scenes: Vec<_> = Demo::ALL.iter().map(|scene| scene.name()).collect();
    let _ = writeln!(text, "\nScenes\n  {}, or a glTF or OBJ file", scenes.join(", "));
    let _ = writeln!(
        text,
        "\nTextures (builtin:NAME, or builtin:NAME:WxH)\n  {}",
        pattern::NAMES.join(", ")
    );
    let object = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "devices": devices.iter().map(|device| device_object(device, chosen)).collect::<Value>(),
        "filters": Filter::ALL.iter().map(filter_object).collect::<Value>(),
        "scenes": scenes,
        "textures": pattern::NAMES,
    });
    context.print(&text, object)
}

fn feature_names(device: &DeviceInfo) -> Vec<&'static str> {
    device.features.iter().map(|feature| feature.name()).collect()
}

fn device_object(device: &DeviceInfo, chosen: &DeviceInfo) -> Value {
    json!({
        "index": device.index,
        "name": device.name,
        "kind": device.kind.name(),
        "driver": device.driver,
        "driver_version": device.driver_version,
        "api_version": device.api_version,
        "subgroup_size": device.subgroup_size,
        "features": feature_names(device),
        "selected": device == chosen,
    })
}

fn filter_object(filter: &Filter) -> Value {
    let shapes = Shape::ALL.iter().filter(|&&shape| filter.supports(shape));
    let shapes: Value = shapes.map(|shape| shape.name()).collect();
    json!({ "name": filter.name(), "summary": filter.summary(), "shapes": shapes })
}
