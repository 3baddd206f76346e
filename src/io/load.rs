//! Loading: picks the reader, then settles what the stored values mean.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::format::Container;
use super::input::{InputFile, InputKind, Reader};
use super::kind::Clues;
use super::opened::{Alpha, Decoded, FileInfo, OpenedFile, TransferTag};
use super::options::LoadOptions;
use super::{color_tags, convert, dds, exif, exr, ktx, png, raster, tiff};
use crate::color::{ColorSpace, Kind, pack_normal};
use crate::error::Result;
use crate::mip::Swizzle;
use crate::texture::stored::StoredForm;
use crate::texture::{Depth, Overscan, Texels, Texture};

/// How many files are being decoded at this moment.
static DECODING: AtomicUsize = AtomicUsize::new(0);

/// Loads a colour texture with all its levels from a PNG, JPEG, TGA, BMP, TIFF, WebP, HDR, EXR,
/// KTX, KTX2 or DDS file.
pub fn load(path: impl AsRef<Path>) -> Result<Texture> {
    load_with(path, &LoadOptions::default())
}

/// Like [`load`], for data, normals or another colour space.
pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Texture> {
    let (file, reader) = InputFile::open(path.as_ref())?;
    catching_panics(file, || read(file, reader, options))
}

/// Like [`load_with`], from the bytes of a file. `name` only stands for the file in messages.
pub fn load_bytes(bytes: &[u8], name: impl AsRef<Path>, options: &LoadOptions) -> Result<Texture> {
    let (file, reader) = InputFile::new(name.as_ref(), Box::new(Cursor::new(bytes)))?;
    catching_panics(file, || read(file, reader, options))
}

/// Describes a file without decoding its texels.
pub fn describe(path: impl AsRef<Path>) -> Result<FileInfo> {
    let (file, reader) = InputFile::open(path.as_ref())?;
    let opened = catching_panics(file, || match file.kind {
        InputKind::Writable(Container::Png) => png::survey(file, reader).map(color_tags::settle),
        _ => open(file, reader),
    })?;
    Ok(FileInfo { recorded_kind: opened.metadata.recorded_kind, ..opened.info })
}

/// A quicker [`describe`], which may have a PNG's width and height swapped.
#[cfg(feature = "cli")]
pub(crate) fn describe_header(path: &Path) -> Result<FileInfo> {
    let (file, reader) = InputFile::open(path)?;
    catching_panics(file, || Ok(open(file, reader)?.info))
}

/// Whether a panic at this moment may be a decoder's, which becomes its file's error.
#[cfg(feature = "cli")]
pub(crate) fn is_decoding() -> bool {
    DECODING.load(Ordering::SeqCst) > 0
}

/// Turns a decoder's panic into the error of that one file, so that a batch goes on.
fn catching_panics<T>(file: InputFile, work: impl FnOnce() -> Result<T>) -> Result<T> {
    DECODING.fetch_add(1, Ordering::SeqCst);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    DECODING.fetch_sub(1, Ordering::SeqCst);
    outcome.unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
        let (title, cause) = (file.kind.title(), cause.lines().next().unwrap_or("no cause given"));
        Err(file.refuse(format!(
            "the {title} decoder failed on this file ({cause}); save it again with other settings"
        )))
    })
}

fn open<'a>(file: InputFile<'a>, reader: Reader<'a>) -> Result<OpenedFile<'a>> {
    let opened = match file.kind {
        InputKind::Ktx1 => ktx::open_version1(file, reader),
        InputKind::Writable(Container::Ktx2) => ktx::open_version2(file, reader),
        InputKind::Writable(Container::Dds) => dds::open(file, reader),
        InputKind::Writable(Container::Png) => png::open(file, reader),
        InputKind::Writable(Container::Exr) => exr::open(file, reader),
        InputKind::Writable(Container::Tiff) => tiff::open(file, reader),
        InputKind::Writable(container) => raster::open(file, container, reader),
    };
    opened.map(color_tags::settle)
}

fn read<'a>(file: InputFile<'a>, reader: Reader<'a>, options: &LoadOptions) -> Result<Texture> {
    let mut opened = open(file, reader)?;
    if options.ignores_color_tags && opened.stored.is_none() {
        color_tags::forget(&mut opened);
    }
    let OpenedFile {
        mut info,
        transfer,
        has_damaged_profile,
        alpha,
        swizzle,
        two_channels,
        snorm,
        stored,
        mut metadata,
        decode,
    } = opened;
    let Decoded { mut levels, compressed, mut overscan, text, xmp, exif, left_out } = decode()?;
    if exif.is_some() {
        let [width, height, _] = info.layout.size();
        let orientation = exif::read_block(exif.as_deref(), [width, height], &mut metadata);
        levels = vec![orientation.texels(levels.swap_remove(0), info.layout)?];
        (info.layout, metadata) =
            (orientation.layout(info.layout)?, orientation.metadata(metadata));
    }
    let color_space = options.color_space.unwrap_or(info.color_space);
    warn_of_non_finite_values(&levels, file.path);

    for (level, texels) in (0..).zip(&mut levels) {
        texels.flip(info.layout.level_size(level), metadata.file_flips);
    }
    let swizzle = swizzle.filter(|order| order != b"rgba");
    if let Some(order) = swizzle {
        levels = convert::map_levels(levels, None, |value| Swizzle(order).apply(value))?;
    }
    text.iter().for_each(|(key, text)| metadata.add_text(key, text));
    let is_narrow =
        |form: StoredForm| matches!(form.format.color_channels(), 1 | 2) && !form.is_luminance;
    let is_srgb = transfer == TransferTag::Known(ColorSpace::Srgb);
    metadata.holds_no_color |= stored.is_some_and(is_narrow) && swizzle.is_none() && !is_srgb;
    let (kind, kind_reason) = options.choose_kind(Clues {
        name: file.path,
        metadata: &metadata,
        texels: &levels[0],
        width: info.layout.size()[0],
        has_two_channels: two_channels,
    });
    let in_linear_light = alpha == Alpha::PremultipliedInLinearLight;
    // No tag of an output says that sRGB codes, and not light, were multiplied by alpha.
    let can_be_tagged = alpha != Alpha::Premultiplied || color_space == ColorSpace::Linear;
    // Data is loaded as stored, and must still be known as premultiplied if it is called colour.
    let stays_premultiplied = alpha != Alpha::Straight
        && can_be_tagged
        && (kind != Kind::Color
            || options.keeps_premultiplied && stored.is_some() && color_space == info.color_space);
    match kind {
        Kind::Color => {
            color_tags::choose(file, transfer, options.color_space, &mut metadata)?;
            if has_damaged_profile {
                // Browsers do the same, so the picture looks as it does in them.
                log::warn!(
                    "{}: its ICC profile is damaged, and is passed over",
                    file.path.display()
                );
            }
            if alpha != Alpha::Straight && !stays_premultiplied {
                levels = convert::unpremultiply(levels, in_linear_light)?;
                metadata.was_premultiplied = true;
                overscan = overscan.map(straighten_overscan).transpose()?;
            }
        }
        Kind::Normal => levels = finish_normals(levels, two_channels, snorm)?,
        Kind::Data => {}
    }

    let was_compressed = compressed.is_some();
    metadata.icc_profile = info.icc_profile;
    metadata.left_out.extend(left_out);
    super::xmp::read(xmp.as_bytes(), &mut metadata);
    metadata.is_grey |= stored.is_some_and(|form| form.format.color_channels() == 1);
    metadata.stored = stored.map(|form| StoredForm {
        depth: levels[0].depth(),
        is_swizzled: swizzle.is_some(),
        is_premultiplied: alpha != Alpha::Straight,
        is_opaque: levels[0].is_opaque(),
        ..form
    });
    metadata.compressed = compressed.filter(|_| can_be_tagged).map(|mut blocks| {
        (blocks.swizzle, blocks.premultiplied) = (swizzle, alpha != Alpha::Straight);
        Arc::new(blocks.decoded_as(&levels))
    });
    let mut texture = Texture::new(info.layout, levels)?.with_color_space(color_space);
    (*texture.metadata, texture.overscan) = (metadata, overscan.map(Arc::new));
    texture.was_compressed = was_compressed;
    let texture = texture.with_premultiplied_alpha(stays_premultiplied);
    let mut texture = texture.with_kind(kind);
    texture.metadata.kind_reason = kind_reason;
    Ok(texture)
}

fn straighten_overscan(overscan: Overscan) -> Result<Overscan> {
    let texels = convert::unpremultiply(vec![overscan.texels], false)?.swap_remove(0);
    Ok(Overscan { texels, ..overscan })
}

/// Packs normals from a signed format, and gives those in two channels their third.
fn finish_normals(mut levels: Vec<Texels>, two_channels: bool, snorm: bool) -> Result<Vec<Texels>> {
    if snorm {
        let depth = if levels[0].depth() == Depth::F16 { Depth::U8 } else { Depth::U16 };
        levels = convert::map_levels(levels, Some(depth), pack_normal)?;
    }
    match two_channels {
        false => Ok(levels),
        true if convert::holds_vectors(&levels[0]) => {
            convert::map_levels(levels, None, convert::complete_vector)
        }
        true => convert::map_levels(levels, None, convert::complete_packed_normal),
    }
}

fn warn_of_non_finite_values(levels: &[Texels], path: &Path) {
    let (name, count) =
        (path.display(), levels.iter().map(Texels::non_finite_count).sum::<usize>());
    if count > 0 {
        log::warn!("{name}: {count} texel(s) hold a NaN or an infinity; they are kept as holes");
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn a_panic_on_any_thread_becomes_the_error_of_its_file() {
        let file = InputFile { path: "a.ktx".as_ref(), kind: InputKind::Ktx1, length: 0 };
        let decode = || {
            (0..8).into_par_iter().for_each(|strip| assert!(strip < 7, "no strip {strip}\nmore"));
            Ok(())
        };
        let message = catching_panics(file, decode).unwrap_err().to_string();
        assert!(message.starts_with("a.ktx: the KTX decoder failed on this file (no strip 7);"));
    }
}
