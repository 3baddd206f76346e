//! Warnings of what a saved file could not keep.

use glam::{Vec4, Vec4Swizzles};

use super::blocks::AlphaUse;
use super::carried;
use super::convert::HALF_MAX;
use super::format::{Container, DdsHeader, Format};
use super::inherit::{FormatNames, is_basis};
use super::output::OutputFile;
use crate::color::{ColorSpace, Kind};
use crate::texture::Depth;
use crate::texture::stored::TexelFormat;

pub(super) fn warn(file: &OutputFile) {
    let name = file.path.display();
    if !file.container.holds_textures() && file.texture.level_count() > 1 {
        log::warn!("{name} holds level 0 only; write .ktx2 or .dds to keep every level");
    }
    warn_of_values(file);
    warn_of_stored_form(file);
    warn_of_readers(file);
    if file.dds_header == DdsHeader::Legacy && file.holds_linear_integer_color() {
        log::warn!("{name}: the legacy header cannot say that this colour is linear; dx10 can");
    }
    if file.is_premultiplied() && !file.opaque && !file.says_premultiplied() {
        log::warn!(
            "{name} cannot say that its colour is premultiplied; KTX2, EXR and DX10 DDS can"
        );
    }
    let lost = carried::lost(file);
    if !lost.is_empty() {
        log::warn!("{name} does not keep this of its input: {}", lost.join("; "));
    }
}

/// Warns where the file is stored otherwise than its input, and nobody asked for that.
fn warn_of_stored_form(file: &OutputFile) {
    let (name, metadata) = (file.path.display(), &file.texture.metadata);
    if let (Some(Err(obstacle)), Some(stored)) = (file.inherited, metadata.stored) {
        let (now, before) = (file.texel_format().name(), stored.format.name());
        let change = match stored.is_mixed {
            true => format!("holds {now}"),
            false => format!("holds {now} and not its input's {before}"),
        };
        log::warn!("{name} {change}, since {obstacle}; name a format to choose");
    }
    let is_straightened = metadata.was_premultiplied && !file.is_premultiplied() && !file.opaque;
    if is_straightened && file.container.holds_textures() && !file.wants_straight_alpha {
        log::warn!(
            "{name} has straight alpha, and its input was premultiplied; \
             `MipOptions::premultiply` keeps it so"
        );
    }
}

/// Warns of a file that common readers refuse.
fn warn_of_readers(file: &OutputFile) {
    let (name, format) = (file.path.display(), file.texel_format());
    let would_be_legacy = file.dds_header == DdsHeader::Auto && file.prefers_legacy_header(format);
    let is_blocks = matches!(format, TexelFormat::Blocks(_));
    if let Some(need) = file.dx10_need(format).filter(|_| would_be_legacy && is_blocks) {
        log::warn!(
            "{name} has the DX10 header to say {need}, and Pillow, OpenImageIO 2.4 or NVTT 2.0 may \
             refuse that; they read the legacy header, which cannot say so"
        );
    }
    let is_narrow = file.has_chosen_format && matches!(file.format, Format::R8 | Format::Rg8);
    let has_idle_dx10 = file.container == Container::Dds
        && file.dds_header == DdsHeader::Auto
        && !file.has_legacy_header
        && file.dx10_need(format).is_none();
    if is_narrow && has_idle_dx10 {
        log::warn!(
            "{name} has the DX10 header, under which Pillow and OpenImageIO 2.4 refuse {}; \
             they read the legacy header",
            file.format
        );
    }
    let [width, height] = file.size();
    let readers = match file.container {
        Container::Dds => Some("Direct3D 11 refuses"),
        _ => is_basis(format).then_some("WebGL, WebGPU and glTF refuse"),
    };
    if let Some(readers) = readers
        && is_blocks
        && file.kept.is_none()
        && file.is_level_zero
        && (width | height) % 4 != 0
    {
        log::warn!(
            "{name} is {width}x{height}, and {readers} blocks unless both sides are multiples \
             of 4; resize it"
        );
    }
}

/// Warns of channels and ranges that the texel format does not have.
pub(super) fn warn_of_values(file: &OutputFile) {
    if !file.keeps_every_level() {
        warn_of_alpha(file);
        warn_of_srgb(file);
        warn_of_range(file);
    }
}

fn count(file: &OutputFile, test: fn(Vec4) -> bool) -> usize {
    file.texture.levels()[0].count_where(test)
}

fn warn_of_alpha(file: &OutputFile) {
    let (name, format) = (file.path.display(), file.format);
    if file.opaque {
        return;
    }
    if file.alpha_use() == AlphaUse::Dropped {
        log::warn!(
            "{name}: alpha is dropped, since bc1 blanks the other channels where it is low; \
             bc3 and bc7 keep all four"
        );
    } else if file.channels() < 4 {
        let holder = if format.channels() < 4 { format.name() } else { file.container.title() };
        log::warn!("{name}: {holder} has no alpha, so transparency is dropped");
    } else if format == Format::Bc1 && count(file, |value| value.w > 0.0 && value.w < 1.0) > 0 {
        log::warn!("{name}: bc1 rounds alpha to 0 or 1; bc3 and bc7 keep it");
    }
}

/// Warns where values that stay as their input held them are sRGB, which a GPU will not decode.
fn warn_of_srgb(file: &OutputFile) {
    let (name, format) = (file.path.display(), file.texel_format().name());
    // What came in a legacy header goes on being read as it was.
    let is_as_input =
        file.has_legacy_header && !file.has_chosen_format && file.stored_form().is_some();
    let has_srgb_variant =
        FormatNames::of(file.container, is_as_input).hold_as_srgb(file.texel_format());
    let is_srgb = file.texture.kind() == Kind::Color && file.color_space == ColorSpace::Srgb;
    if file.container.holds_textures() && is_srgb && !has_srgb_variant {
        log::warn!(
            "{name}: a GPU reads {format} as linear, and these values are sRGB; \
             name a format to convert the colour, or load the input as data"
        );
    }
}

fn warn_of_range(file: &OutputFile) {
    let (name, from, to) = (file.path.display(), file.texture.depth(), file.format.depth());
    if !from.is_float() || file.packs_normals {
        return;
    }
    let warn = |test, what: &str| match count(file, test) {
        0 => {}
        texels => log::warn!("{name}: {texels} texel(s) {what}"),
    };
    if !to.is_float() {
        let outside = |value: Vec4| value.max_element() > 1.002 || value.min_element() < -0.002;
        return warn(outside, "outside 0 to 1 are clamped; a float format keeps them");
    }
    if (from, to) == (Depth::F32, Depth::F16) {
        let overflows = |value: Vec4| value.abs().max_element() > HALF_MAX;
        warn(overflows, "overflow half floats and are clamped to 65504; rgba32f keeps them");
    }
    if file.format == Format::Bc6h || file.container == Container::Hdr {
        let negative = |value: Vec4| value.xyz().min_element() < -0.002;
        warn(negative, "are negative and are clamped to 0; rgba16f keeps them");
    }
}
