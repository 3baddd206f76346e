//! One file for each level, named by a pattern such as `wall-{level}.png`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::atomic::PendingFile;
use super::conform::conform;
use super::losses;
use super::options::SaveOptions;
use super::output::OutputFile;
use super::save::write_file;
use crate::error::{Error, Result};
use crate::originals::identity;
use crate::texture::{Layout, Shape, Texture};

const LEVEL: &str = "{level}";
const IMAGE: [&str; 3] = ["{layer}", "{face}", "{slice}"];

pub(crate) fn is_level_pattern(path: &Path) -> bool {
    path.to_str().is_some_and(|name| name.contains(LEVEL))
}

/// The name of one image of one level.
pub(crate) fn level_path(pattern: &Path, level: u32, image: u32) -> PathBuf {
    let Some(name) = pattern.to_str() else { return pattern.to_owned() };
    let name = name.replace(LEVEL, &level.to_string());
    IMAGE.iter().fold(name, |name, field| name.replace(field, &image.to_string())).into()
}

/// The level, image and name of each file that [`save_levels`] writes.
fn level_files(pattern: &Path, layout: Layout, levels: u32) -> Result<Vec<(u32, u32, PathBuf)>> {
    let missing = match layout.shape() {
        _ if !is_level_pattern(pattern) => LEVEL,
        _ if layout.image_count(0) == 1
            || level_path(pattern, 0, 0) != level_path(pattern, 0, 1) =>
        {
            let files = |level| {
                let file = move |image| (level, image, level_path(pattern, level, image));
                (0..layout.image_count(level)).map(file)
            };
            return Ok((0..levels).flat_map(files).collect());
        }
        Shape::Cube => "{face}",
        Shape::D3 => "{slice}",
        _ => "{layer}",
    };
    Err(Error::Invalid(format!(
        "{} does not name each image of a {layout} texture; put {missing} in the name",
        pattern.display()
    )))
}

/// Numbers can run together, as in `{level}{layer}`, and two names can be links to one file.
fn refuse_shared_files(pattern: &Path, files: &[(u32, u32, PathBuf)]) -> Result<()> {
    let mut taken = HashMap::new();
    let names = files.iter().map(|file| &file.2).filter(|name| name.is_file() || !name.exists());
    for name in names {
        let Some(other) = taken.insert(identity(name), name) else { continue };
        let [pattern, shown, other] = [pattern, name, other].map(Path::display);
        return Err(Error::Invalid(match shown.to_string() == other.to_string() {
            true => {
                format!("{pattern} gives two files one name; put a character between its numbers")
            }
            false => format!("{other} and {shown} are links to one file; delete one"),
        }));
    }
    Ok(())
}

/// Saves each level as a file of its own, and returns their names. Its number replaces `{level}`
/// in `pattern`; an array, cube or volume also needs `{layer}`, `{face}` or `{slice}`.
/// No file appears until all are written.
pub fn save_levels(
    texture: &Texture,
    pattern: impl AsRef<Path>,
    options: &SaveOptions,
) -> Result<Vec<PathBuf>> {
    let files = level_files(pattern.as_ref(), texture.layout(), texture.level_count())?;
    refuse_shared_files(pattern.as_ref(), &files)?;
    let write = |(level, image, path): &(u32, u32, PathBuf)| {
        let image = texture.image(*level, *image)?;
        let image = conform(&image, path, options.container(path)?, options)?;
        let file = OutputFile::new(&image, path, options.container(path)?, options)?;
        let file = OutputFile { is_level_zero: *level == 0, ..file };
        let pending = PendingFile::write(path, |out| write_file(&file, out.get_mut()))?;
        if file.is_level_zero {
            losses::warn(&file);
        }
        Ok(pending)
    };
    let pending = files.iter().map(write).collect::<Result<Vec<_>>>()?;
    pending.into_iter().try_for_each(PendingFile::commit)?;
    Ok(files.into_iter().map(|file| file.2).collect())
}
