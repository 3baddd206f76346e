//! Generated textures. Each one tiles, and is the same on every run.
//!
//! ```
//! let bricks = texfilter::pattern::builtin("bricks:64x32")?;
//! assert_eq!((bricks.width(), bricks.height()), (64, 32));
//! # Ok::<(), texfilter::Error>(())
//! ```

mod bricks;
mod charts;
pub(crate) mod font;
pub(crate) mod noise;
mod page;

use std::path::Path;

use glam::{Vec2, Vec3};

use crate::error::{Error, Result};
use crate::io::{self, LoadOptions};
use crate::names::{closest, unknown_name};
use crate::texture::{Depth, Layout, Texture};

/// The names that [`builtin`] takes.
pub const NAMES: &[&str] = &["checker", "zoneplate", "noise", "text", "bricks", "mip-colors"];

const DEFAULT_SIDE: u32 = 512;

/// Generates one of [`NAMES`] in 8-bit sRGB, at 512x512, or at another size given as
/// `NAME:SIDE` or `NAME:WxH`. Only `mip-colors` brings its own levels.
pub fn builtin(name: &str) -> Result<Texture> {
    let (name, size) = name.split_once(':').map_or((name, None), |(name, size)| (name, Some(size)));
    let generate = match name.to_lowercase().as_str() {
        "checker" => charts::checker,
        "zoneplate" => charts::zoneplate,
        "noise" => noise::texture,
        "text" => page::texture,
        "bricks" => bricks::texture,
        "mip-colors" => charts::mip_colors,
        _ => return Err(Error::Invalid(unknown_name("built-in texture", name, NAMES))),
    };
    generate(size.map_or(Layout::d2(DEFAULT_SIDE, DEFAULT_SIDE), parse_size)?)
}

/// Generates `builtin:NAME`, and loads anything else as a file.
pub fn open(name_or_path: impl AsRef<Path>) -> Result<Texture> {
    open_with(name_or_path, &LoadOptions::default())
}

/// Like [`open`], for data, normals or another colour space.
pub fn open_with(name_or_path: impl AsRef<Path>, options: &LoadOptions) -> Result<Texture> {
    match builtin_name(name_or_path.as_ref()) {
        Some(name) => Ok(options.apply(builtin(name)?)),
        None => io::load_with(name_or_path, options).map_err(suggest_builtin),
    }
}

/// Turns the error for a missing file into a hint, if its name is close to a built-in texture's.
pub(crate) fn suggest_builtin(error: Error) -> Error {
    let Error::Io { path, source, .. } = &error else { return error };
    let text = path.to_string_lossy();
    let text = text.trim_start_matches("builtin").trim_start_matches(['-', '_', '/', '.']);
    let (name, size) = text.split_at(text.find(':').unwrap_or(text.len()));
    let is_bare = source.kind() == std::io::ErrorKind::NotFound && !name.contains(['.', '/']);
    match closest(name, NAMES).filter(|_| is_bare) {
        Some(name) => Error::file(
            path,
            format!("there is no such file; did you mean 'builtin:{name}{size}'?"),
        ),
        None => error,
    }
}

/// What follows `builtin:`, if the path starts so.
pub(crate) fn builtin_name(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("builtin:")
}

fn parse_size(size: &str) -> Result<Layout> {
    let (width, height) = size.split_once(['x', 'X']).unwrap_or((size, size));
    match (width.parse(), height.parse()) {
        (Ok(width), Ok(height)) => Layout::d2(width, height),
        _ => Err(Error::Invalid(format!("'{size}' is not a size; write it like 256 or 640x480"))),
    }
}

/// An opaque picture from the sRGB colour at each texel centre, given in UV.
fn paint(layout: Layout, color: impl Fn(Vec2) -> Vec3 + Sync) -> Result<Texture> {
    let size = size_of(layout);
    Texture::from_fn(layout, Depth::U8, |[x, y, _]| {
        color((Vec2::new(x as f32, y as f32) + 0.5) / size).extend(1.0).into()
    })
}

fn size_of(layout: Layout) -> Vec2 {
    let [width, height, _] = layout.size();
    Vec2::new(width as f32, height as f32)
}
