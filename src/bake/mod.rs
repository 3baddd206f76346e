//! Writes a glTF model again as one GLB file, with its textures baked for any GPU.
//!
//! Each texture becomes a Basis Universal KTX2 file with a full mip chain, under
//! `KHR_texture_basisu`. Its materials say how its levels are made. Nothing else changes, and no
//! Vulkan driver is needed.
//!
//! ```no_run
//! use texfilter::bake::Bake;
//!
//! for image in Bake::new().max_size(2048).run("tree.gltf", "tree.glb")?.images {
//!     println!("{}: {} bytes", image.name, image.bytes);
//! }
//! # Ok::<(), texfilter::Error>(())
//! ```

mod chain;
mod edit;
mod glb;
mod images;
mod rewrite;
mod slots;

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::color::Kind;
use crate::engine::Progress;
use crate::error::{Error, Result};
use crate::io::{self, Format};
use crate::mip::{MipKernel, MipOptions};
use crate::scene::model::files::{self, Assets};
use crate::scene::model::gltf::{self, data::Buffers, json::Parsed};
use rewrite::Rewrite;
use slots::Uses;

/// How a model is baked.
#[derive(Clone, Debug, Default)]
pub struct Bake {
    assets: Vec<PathBuf>,
    kernel: MipKernel,
    max_size: Option<u32>,
    color_format: Option<Format>,
}

/// What became of a model's textures.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BakedModel {
    /// An image that is used in two ways is here twice.
    pub images: Vec<BakedImage>,
    /// The index of each texture that is left as it was, and why.
    pub kept: Vec<(usize, &'static str)>,
    /// The size of the GLB file.
    pub bytes: usize,
}

/// One KTX2 file in a baked model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BakedImage {
    /// The source image's file, or else its name or its place in the model.
    pub name: String,
    /// The materials' properties that read it, such as `baseColorTexture`.
    pub slots: Vec<String>,
    /// What those make of its texels.
    pub kind: Kind,
    /// The source image's size.
    pub source_size: [u32; 2],
    /// Its own size, whose sides are multiples of 4.
    pub size: [u32; 2],
    /// UASTC or ETC1S.
    pub format: Format,
    /// The cutoff whose alpha coverage its levels keep.
    pub alpha_cutoff: Option<f32>,
    /// The name of the normal map whose spread widens the roughness of its levels.
    pub roughness_from: Option<String>,
    /// The size of the KTX2 file.
    pub bytes: usize,
}

impl Bake {
    /// UASTC, with box levels, at each image's own size.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets the model read the files under this folder too, as
    /// [`SceneOptions::assets`](crate::scene::SceneOptions::assets) does.
    pub fn assets(mut self, folder: impl Into<PathBuf>) -> Self {
        self.assets.push(folder.into());
        self
    }

    /// The filter that takes each level to the next.
    pub fn kernel(self, kernel: MipKernel) -> Self {
        Self { kernel, ..self }
    }

    /// Shrinks each image in proportion until no side is longer.
    pub fn max_size(self, side: u32) -> Self {
        Self { max_size: Some(side), ..self }
    }

    /// [`Format::Etc1s`] makes colour smaller and coarser. Normals and data stay in UASTC, since
    /// ETC1S mixes their channels.
    pub fn color_format(self, format: Format) -> Self {
        Self { color_format: Some(format), ..self }
    }

    /// Bakes a glTF or GLB file. The output appears whole or not at all.
    pub fn run(&self, model: impl AsRef<Path>, output: impl AsRef<Path>) -> Result<BakedModel> {
        self.run_with_progress(model.as_ref(), output.as_ref(), &|_| {})
    }

    pub(crate) fn run_with_progress(
        &self,
        model: &Path,
        output: &Path,
        progress: &dyn Fn(&Progress<'_>),
    ) -> Result<BakedModel> {
        self.check(output)?;
        let file = files::read(model)?;
        io::check_writable(output)?;
        let assets = Assets::new(model, &self.assets)?;
        let (glb, summary) =
            self.bake(&file, &assets, progress).map_err(|fault| fault.into_error(model))?;
        let failed = |error| Error::io("write", output, error);
        let write = |out: &mut dyn Write| glb.iter().try_for_each(|part| out.write_all(part));
        io::write_atomic(output, |out| write(out).map_err(failed))?;
        Ok(BakedModel { bytes: glb.iter().map(Vec::len).sum(), ..summary })
    }

    fn check(&self, output: &Path) -> Result<()> {
        let is_basis = |format: &Format| matches!(format, Format::Uastc | Format::Etc1s);
        let fault = if !output.extension().is_some_and(|it| it.eq_ignore_ascii_case("glb")) {
            format!("{} cannot hold a baked model; write .glb", output.display())
        } else if let Some(format) = self.color_format.filter(|format| !is_basis(format)) {
            format!("glTF cannot hold {format}; choose uastc or etc1s")
        } else if let Some(side) = self.max_size.filter(|&side| side < 4) {
            format!("the largest side cannot be {side} in a baked model; use 4 or more")
        } else {
            return MipOptions::default().kernel(self.kernel).check();
        };
        Err(Error::Invalid(fault))
    }

    /// The parts of the GLB file, in order.
    fn bake(
        &self,
        file: &[u8],
        assets: &Assets,
        progress: &dyn Fn(&Progress<'_>),
    ) -> Parsed<(Vec<Vec<u8>>, BakedModel)> {
        let (json, chunk) = gltf::open(file)?;
        let (document, mut buffers) = (json.root(), Buffers::new(assets, chunk));
        let Uses { baked, shared, kept } = Uses::of(&document, &buffers)?;
        // A missing buffer is found before any time goes into encoding.
        let mut rewrite = Rewrite::new(&document, &mut buffers, &baked, shared)?;
        let mut summary = BakedModel { kept, ..BakedModel::default() };
        let groups = images::by_source(&baked);
        let total = groups.len() as u64;
        for (done, group) in (0..).zip(groups) {
            progress(&Progress { task: "baking textures", done, total });
            for (file, image, slots) in images::bake(self, &mut buffers, &group)? {
                rewrite.add(&file, &slots)?;
                summary.images.push(image);
            }
        }
        progress(&Progress { task: "baking textures", done: total, total });
        Ok((rewrite.finish()?, summary))
    }
}
