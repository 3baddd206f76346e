//! One texture from the files that `mip` is given.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::args::Args;
use crate::cli::kinds::FoundKind;
use crate::error::{Error, Result};
use crate::names::named_enum;
use crate::texture::{Layout, Shape, Texture, stack};
use crate::{io, pattern};

named_enum! {
    /// What `--layout` says the inputs are.
    pub(super) enum Arrangement: "layout" {
        D2 = "2d",
        D1 = "1d",
        Array = "array",
        Cube = "cube",
        D3 = "3d",
        Levels = "levels",
    }
}

/// A lone panorama for a cube is returned as it is, since the device must resample it.
pub(super) fn load(paths: &[PathBuf], args: &Args, output: &Path) -> Result<Texture> {
    if let Some(folder) = paths.iter().find(|path| path.is_dir()) {
        let folder = folder.display();
        return Err(Error::Invalid(format!(
            "{folder} is a folder; name its files, or use --out-dir"
        )));
    }
    let name = |index: usize| paths[index].display().to_string();
    let mut options = match args.out_dir {
        Some(_) => args.texture.batch_load_options(),
        None => args.texture.load_options(),
    };
    options = options.target_format(args.save.gpu_format(output));
    // Dividing by alpha and multiplying again would round twice, and clip what glows.
    let save = args.save_options();
    options.keeps_premultiplied =
        save.keeps_premultiplied(save.container(output)?) && args.roughness_from.is_none();
    let open = |path: &PathBuf| pattern::open_with(path, &options);
    let shape = match args.layout {
        None if paths.len() == 1 => return open(&paths[0]),
        Some(Arrangement::Levels) => {
            // The smallest levels have too few texels to tell their kind by.
            let largest = open(&paths[0])?;
            let smaller = paths[1..]
                .par_iter()
                .map(|path| pattern::open_with(path, &options.kind(largest.kind())));
            let mut levels = smaller.collect::<Result<Vec<_>>>()?;
            levels.insert(0, largest);
            return stack::pack_levels(levels, &name).map_err(of_files);
        }
        Some(Arrangement::Array) => Shape::Array,
        Some(Arrangement::D3) => Shape::D3,
        Some(Arrangement::Cube) if matches!(paths.len(), 1 | 6) => Shape::Cube,
        Some(Arrangement::D1) if paths.len() == 1 => Shape::D1,
        Some(Arrangement::D2) if paths.len() == 1 => Shape::D2,
        other => return Err(wrong_count(other, paths.len())),
    };
    if let [path] = paths {
        return reshape(open(path)?, shape, path);
    }
    check_headers(paths, shape).map_err(of_files)?;
    let images = paths.par_iter().map(open).collect::<Result<Vec<_>>>()?;
    if let Some(odd) = images.iter().position(|image| image.kind() != images[0].kind()) {
        let [first, odd] =
            [0, odd].map(|at| format!("{} is {}", name(at), FoundKind::of(&images[at])));
        return Err(Error::Unsupported(format!("{first}, and {odd}; choose one with --kind")));
    }
    stack::stack(shape, images, &name).map_err(of_files)
}

/// Whether a file that was found in a folder is converted. Warns of an image that cannot be.
pub(super) fn is_image(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match extension.as_str() {
        // OpenImageIO names its tiled TIFF and EXR files .tx.
        "ktx" | "tx" | "sxr" | "jpe" | "jfif" | "apng" | "dib" | "rgbe" | "tpic" => true,
        // Files of other kinds go by these names too.
        "tex" | "pic" | "btf" | "" => path.is_file() && io::describe(path).is_ok(),
        "gif" | "psd" | "avif" | "heic" | "jxl" | "jp2" | "ppm" | "pgm" | "pfm" | "basis"
        | "astc" | "pkm" | "pvr" => {
            log::warn!("{} is passed over, since .{extension} files are not read", path.display());
            false
        }
        _ => io::Container::from_extension(path).is_ok(),
    }
}

fn wrong_count(arrangement: Option<Arrangement>, count: usize) -> Error {
    Error::Invalid(match arrangement {
        Some(Arrangement::Cube) => {
            format!(
                "a cube takes six faces, or one cross, strip or 2:1 panorama, not {count} files"
            )
        }
        _ => format!(
            "{count} inputs make one texture only with --layout array, cube, 3d or levels; \
             --out-dir converts each apart"
        ),
    })
}

/// What the library calls a wrong argument is here a fault of the files, not of the command.
fn of_files(error: Error) -> Error {
    match error {
        Error::Invalid(reason) => Error::Unsupported(reason),
        other => other,
    }
}

fn reshape(texture: Texture, shape: Shape, path: &Path) -> Result<Texture> {
    let layout = texture.layout();
    let is_flat = layout.shape() == Shape::D2;
    let is_tagged = is_flat && texture.metadata.sphere_part.is_some();
    if layout.shape() == shape || shape == Shape::Cube && is_tagged {
        return Ok(texture);
    }
    if shape == Shape::Cube {
        let reason = format!(
            "{layout} is no cube; give six faces, one 2:1 panorama, \
             a 4:3 or 3:4 cross, or a 6:1 or 1:6 strip"
        );
        let is_whole_sphere = texture.width().abs_diff(2 * texture.height()) <= 1;
        return match texture.cube_from_cross() {
            Err(Error::Invalid(_)) if is_flat && is_whole_sphere => Ok(texture),
            Err(Error::Invalid(_)) => Err(Error::file(path, reason)),
            other => other,
        };
    }
    stack::stack(shape, vec![texture], &|_| path.display().to_string()).map_err(of_files)
}

/// Refuses unequal sizes, and a whole past the limits, before anything is decoded.
fn check_headers(paths: &[PathBuf], shape: Shape) -> Result<()> {
    // Pipes can be read only once, and built-in textures have no header.
    if !paths.iter().all(|path| path.is_file()) {
        return Ok(());
    }
    let layout = |path| io::describe(path).map(|info| info.layout);
    let layouts = paths.iter().map(layout).collect::<Result<Vec<Layout>>>()?;
    stack::joint_layout(shape, &layouts, &|index| paths[index].display().to_string()).map(drop)
}
