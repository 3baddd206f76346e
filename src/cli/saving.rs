//! The flags and the checks of commands that write texture files.

use std::path::{Path, PathBuf};

use super::values::named;
use super::wildcards::IGNORES_CASE;
use crate::error::{Error, Result};
use crate::io::{DdsHeader, Format, SaveOptions};

#[derive(clap::Args)]
pub(super) struct SaveFlags {
    /// How texels are stored [default: as in a KTX or DDS input, else by its depth]
    #[arg(long, value_parser = named(Format::ALL))]
    format: Option<Format>,
    /// Compress a KTX2 file with Zstandard, as uastc always is
    #[arg(long)]
    zstd: bool,
    /// The header of a DDS file; auto is the input's, else legacy for bc1 and bc3, else dx10
    #[arg(long, value_name = "HEADER", default_value = "auto", value_parser = named(DdsHeader::ALL))]
    dds_header: DdsHeader,
}

impl SaveFlags {
    pub fn options(&self) -> SaveOptions {
        let options = SaveOptions::default().format(self.format).dds_header(self.dds_header);
        if self.zstd { options.zstd(true) } else { options }
    }
}

/// One spelling for all the paths that lead to a file, whether it exists yet or not.
pub(super) fn identity(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = absolute.ancestors().find_map(|existing| {
        let mut resolved = existing.canonicalize().ok()?;
        for part in absolute.strip_prefix(existing).ok()? {
            if part == ".." {
                resolved.pop();
            } else {
                resolved.push(part);
            }
        }
        Some(resolved)
    });
    let resolved = resolved.unwrap_or(absolute);
    if IGNORES_CASE {
        return resolved.to_string_lossy().to_lowercase().into();
    }
    resolved
}

pub(super) fn refuse_to_replace<'a>(
    inputs: &[PathBuf],
    outputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let existing: Vec<_> = outputs.into_iter().filter(|output| output.is_file()).collect();
    if existing.is_empty() {
        return Ok(());
    }
    let inputs: Vec<_> = inputs.iter().map(|input| identity(input)).collect();
    match existing.into_iter().find(|output| inputs.contains(&identity(output))) {
        Some(output) => Err(Error::Invalid(format!(
            "{} is an input, and would be replaced; choose another output",
            output.display()
        ))),
        None => Ok(()),
    }
}
