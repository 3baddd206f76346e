//! The flags of commands that write texture files.

use std::path::Path;

use super::values::named;
use crate::io::{Container, DdsHeader, Format, SaveOptions};

#[derive(clap::Args)]
pub(super) struct SaveFlags {
    /// How texels are stored [default: as in a KTX or DDS input, else by its depth]
    #[arg(long, value_parser = named(Format::ALL))]
    pub format: Option<Format>,
    /// Compress a KTX2 file with Zstandard, as uastc always is
    #[arg(long)]
    zstd: bool,
    /// The header of a DDS file; auto is the input's, else legacy for rgba8, bc1 and bc3, else dx10
    #[arg(long, value_name = "HEADER", default_value = "auto", value_parser = named(DdsHeader::ALL))]
    dds_header: DdsHeader,
    #[command(flatten)]
    quality: QualityFlag,
}

#[derive(clap::Args)]
pub(super) struct QualityFlag {
    /// The quality of a JPEG file, from 1 to 100 [default: 95]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: Option<u8>,
}

impl QualityFlag {
    pub fn options(&self) -> SaveOptions {
        SaveOptions::default().quality(self.quality)
    }
}

impl SaveFlags {
    /// The format that is asked for, unless the output is a picture: there one channel is grey.
    pub fn gpu_format(&self, output: &Path) -> Option<Format> {
        self.format
            .filter(|_| Container::from_extension(output).is_ok_and(Container::holds_textures))
    }

    pub fn options(&self) -> SaveOptions {
        let options = self.quality.options().format(self.format).dds_header(self.dds_header);
        if self.zstd { options.zstd(true) } else { options }
    }
}
