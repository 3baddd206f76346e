//! The first step of saving: converts a texture whose values the file could not describe.

use std::borrow::Cow;
use std::path::Path;

use glam::Vec4;

use super::carried;
use super::format::{Container, DdsHeader};
use super::options::SaveOptions;
use crate::color::{ColorSpace, Kind};
use crate::error::{Error, Result};
use crate::texture::{Depth, Texels, Texture};

/// The texture with values that mean the same in this file: colour keeps its look, and
/// measurements their numbers. It is borrowed where they do already.
pub(crate) fn conform<'a>(
    texture: &'a Texture,
    path: &Path,
    container: Container,
    options: &SaveOptions,
) -> Result<Cow<'a, Texture>> {
    let depth = options.format.unwrap_or(container.format_for(texture.depth())).depth();
    let (metadata, leaves_floats) =
        (&texture.metadata, texture.depth().is_float() && !depth.is_float());
    if leaves_floats && metadata.integers.is_some_and(|integers| integers.are_counts) {
        return as_codes(texture, path, depth).map(Cow::Owned);
    }
    if leaves_floats && metadata.is_grey && texture.kind() == Kind::Data && options.format.is_none()
    {
        // A little past the ends is a sharp kernel's ringing.
        check_range(texture, path, [0.0, 1.0], 0.25)?;
    }
    let hides_nothing = || container.holds_alpha() || texture.levels()[0].is_opaque();
    let texture = if texture.kind() != Kind::Color || hides_nothing() {
        Cow::Borrowed(texture)
    } else {
        let (name, title) = (path.display(), container.title());
        log::warn!(
            "{name}: {title} has no alpha, so the picture is laid over black; .png keeps it"
        );
        Cow::Owned(texture.filtered_as_light(texture.depth(), over_black)?)
    };
    if !needs_converting(&texture, container, options, depth) {
        return Ok(texture);
    }
    let mut converted = texture.converted_to_bt709(match texture.depth() {
        own if own.is_float() || own == Depth::U16 && !depth.is_float() => own,
        _ => depth,
    })?;
    if container == Container::Exr && !texture.depth().is_float() {
        converted.clear_hidden_colors();
    }
    Ok(Cow::Owned(converted))
}

fn needs_converting(
    texture: &Texture,
    container: Container,
    options: &SaveOptions,
    depth: Depth,
) -> bool {
    let (metadata, own_depth) = (&texture.metadata, texture.depth());
    // Between integers and floats, saving changes the curve anyway.
    let keeps_curve = own_depth.is_float() == depth.is_float();
    let has_profile = || carried::profile(texture, container, options.format).is_some();
    if texture.is_linear_picture() && (own_depth, depth) == (Depth::U16, Depth::U8) {
        // Linear light in 8 bits has steps in the dark that its 16 did not have.
        return true;
    }
    if texture.has_color_tag() {
        let is_held = || has_profile() || carried::holds_tag(container, texture);
        return !(keeps_curve && is_held());
    }
    let is_misread = match (texture.color_space(), depth.is_float()) {
        (ColorSpace::Linear, false) => {
            !(container == Container::Png || container.holds_textures())
                || options.dds_header == DdsHeader::Legacy && metadata.stored.is_none()
        }
        (ColorSpace::Srgb, true) => carried::integers(texture, container, options.format).is_none(),
        _ => false,
    };
    let is_named = texture.kind() == Kind::Color && metadata.color.names_color_space;
    is_named && keeps_curve && is_misread && !has_profile()
}

/// Merely dropping alpha would turn a smooth border into stairs, and show hidden colour.
fn over_black(picture: &Texture) -> Result<Texture> {
    let picture = picture.with_emitted_light()?;
    let encoding = picture.result_encoding();
    let opaque = |level, at| encoding.encode(picture.working_value(level, at).with_w(1.0));
    Ok(picture.with_texels(opaque)?.with_premultiplied_alpha(false))
}

/// Counts, such as a height of 1500, as the codes of unsigned integers.
fn as_codes(texture: &Texture, path: &Path, depth: Depth) -> Result<Texture> {
    let top = if depth == Depth::U8 { 255.0 } else { 65_535.0 };
    check_range(texture, path, [0.0, top], 0.5)?;
    let scale = Vec4::new(top, top, top, 1.0);
    let codes = |level: &Texels| Texels::from_fn(depth, level.count(), |at| level.get(at) / scale);
    let levels = texture.levels().iter().map(codes).collect::<Result<_>>()?;
    let mut codes = Texture::new(texture.layout(), levels)?.tagged_like(texture);
    codes.metadata.integers = None;
    codes.metadata.no_data = texture.metadata.no_data.map(|value| value / top);
    Ok(codes.with_kind(Kind::Data))
}

fn check_range(texture: &Texture, path: &Path, [low, high]: [f32; 2], slack: f32) -> Result<()> {
    match texture.levels()[0].count_where(|it| it.x < low - slack || it.x > high + slack) {
        0 => Ok(()),
        count => Err(Error::file(
            path,
            format!(
                "{count} value(s) lie outside the {low} to {high} that it can hold; \
                 write .tif, .exr or a float format"
            ),
        )),
    }
}
