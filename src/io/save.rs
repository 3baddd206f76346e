//! Saving: picks the writer, and reports what the file could not keep.

use std::io::{BufWriter, Cursor, Seek, Write};
use std::path::Path;

use super::atomic::write_atomic;
use super::conform::conform;
use super::format::Container;
use super::options::SaveOptions;
use super::output::OutputFile;
use super::{dds, exr, ktx, losses, png, raster, tiff};
use crate::error::Result;
use crate::texture::Texture;

/// Saves a texture in the format that the extension names, at the texture's depth where the
/// format allows.
///
/// Colour keeps its look. Its profile or primaries are carried where the file holds them, and
/// else it is converted to BT.709, as it always is for KTX2 and DDS. It is linearised on its way
/// from integers to floats, and sRGB-encoded on the way back.
/// Data and normals are never converted. Only KTX2 and DDS hold more than one image or level.
pub fn save(texture: &Texture, path: impl AsRef<Path>) -> Result<()> {
    save_with(texture, path, &SaveOptions::default())
}

/// Like [`save`], with a chosen texel format or compression.
pub fn save_with(texture: &Texture, path: impl AsRef<Path>, options: &SaveOptions) -> Result<()> {
    let path = path.as_ref();
    let container = options.container(path)?;
    let texture = conform(texture, path, container, options)?;
    let file = OutputFile::new(&texture, path, container, options)?;
    write_atomic(path, |out| write_file(&file, out.get_mut()))?;
    losses::warn(&file);
    Ok(())
}

/// Like [`save_with`], into any writer.
///
/// ```
/// use texfilter::io::{self, Container, LoadOptions, SaveOptions};
///
/// let texture = texfilter::pattern::builtin("bricks:16")?;
/// let mut bytes = Vec::new();
/// io::save_to(&texture, &mut bytes, Container::Ktx2, &SaveOptions::default())?;
/// assert_eq!(io::load_bytes(&bytes, "bricks", &LoadOptions::default())?, texture);
/// # Ok::<(), texfilter::Error>(())
/// ```
pub fn save_to(
    texture: &Texture,
    mut writer: impl Write,
    container: Container,
    options: &SaveOptions,
) -> Result<()> {
    let name = format!("the {} output", container.title());
    let texture = conform(texture, name.as_ref(), container, options)?;
    let file = OutputFile::new(&texture, name.as_ref(), container, options)?;
    // TIFF and EXR go back to fill in offsets, and a failed encoder must leave nothing written.
    let mut buffer = Cursor::new(Vec::new());
    write_file(&file, &mut buffer)?;
    let written = writer.write_all(buffer.get_ref()).and_then(|()| writer.flush());
    written.map_err(|error| file.io_error(error))?;
    losses::warn(&file);
    Ok(())
}

pub(super) trait SeekableWrite: Write + Seek {}
impl<T: Write + Seek> SeekableWrite for T {}

const PIECE_BYTES: usize = 1 << 18;

/// Passes on a large write in pieces. For a level of many megabytes in one call, Linux takes huge
/// pages for its cache, and in a virtual machine that has been five times as slow.
struct InPieces<'a>(&'a mut dyn SeekableWrite);

impl Write for InPieces<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(&bytes[..bytes.len().min(PIECE_BYTES)])
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

impl Seek for InPieces<'_> {
    fn seek(&mut self, position: std::io::SeekFrom) -> std::io::Result<u64> {
        self.0.seek(position)
    }
}

/// Not generic, or every program that saves a texture would compile all the encoders again.
pub(super) fn write_file(file: &OutputFile, sink: &mut dyn SeekableWrite) -> Result<()> {
    // Some encoders write a byte at a time, which must not be a dynamic call. So the buffer is
    // here, and callers pass the bare file.
    let out = &mut BufWriter::with_capacity(PIECE_BYTES, InPieces(sink));
    match file.container {
        Container::Png => png::write(file, out),
        Container::Exr => exr::write(file, out),
        Container::Tiff => tiff::write(file, out),
        Container::Ktx2 => ktx::write(file, out),
        Container::Dds => dds::write(file, out),
        _ => raster::write(file, out),
    }?;
    out.flush().map_err(|error| file.io_error(error))
}

/// Refuses an unknown extension or an unwritable place before any work is done.
#[cfg(any(feature = "cli", feature = "viewer"))]
pub(crate) fn check_output(path: &Path) -> Result<()> {
    Container::from_extension(path)?;
    super::check_writable(path)
}

/// The name of the texel format that a texture gets in `path`, or in the files of that pattern.
#[cfg(feature = "cli")]
pub(crate) fn saved_format_name(
    texture: &Texture,
    path: &Path,
    options: &SaveOptions,
    is_pattern: bool,
) -> Result<String> {
    if is_pattern && texture.metadata.stored.is_some() {
        return saved_format_name(&texture.image(0, 0)?, path, options, false);
    }
    if texture.metadata.stored.is_none() {
        return Ok(options.format_for(path, texture.depth())?.to_string());
    }
    let file = OutputFile::new(texture, path, Container::from_extension(path)?, options)?;
    Ok(file.texel_format().name())
}
