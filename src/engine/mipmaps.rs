//! Mip chains for files: made on the device, in the texture's own encoding, and read back.

use super::Engine;
use super::transfer::{Supply, format_of};
use crate::error::Result;
use crate::gpu::{Feature, Image, ImageDesc, Usage};
use crate::mip::{MipMethod, MipOptions, build_chain};
use crate::passes::mips::{Contents, MipPass};
use crate::texture::{Depth, Layout, Texture};

impl Engine {
    /// Completes a texture's mip chain. The levels that stay are returned exactly as they came,
    /// unless an option changes every level.
    ///
    /// Colour is averaged in linear light and weighted by alpha, and normals are renormalised.
    /// On new levels, fully transparent texels take their neighbours' colour. A cube, and a normal
    /// map with hidden texels, are filtered on the host, since their texels count unequally.
    ///
    /// ```no_run
    /// use texfilter::{Engine, MipOptions, io};
    ///
    /// let options = MipOptions::default().alpha_coverage(0.5);
    /// let chain = Engine::new()?.mipmaps(io::load("leaf.png")?, &options)?;
    /// io::save(&chain, "leaf.ktx2")?;
    /// # Ok::<(), texfilter::Error>(())
    /// ```
    pub fn mipmaps(&self, texture: Texture, options: &MipOptions) -> Result<Texture> {
        self.mipmaps_in(None, texture, options)
    }

    /// Like [`Self::mipmaps`], in an image from [`Self::reserve_mip_image`] if that fits.
    pub(crate) fn mipmaps_in(
        &self,
        reserved: Option<Image>,
        texture: Texture,
        options: &MipOptions,
    ) -> Result<Texture> {
        if options.method == MipMethod::Cpu {
            return texture.mipmaps_on_cpu(options);
        }
        build_chain(texture, options, |texture, options| {
            let (image, held_as, pass) = self.prepare_mips_in(reserved, texture, options)?;
            self.run_mips(&pass, Usage::COPY_SOURCE)?;
            drop(pass);
            self.read_levels(&image, texture.level_count(), held_as)
        })
    }

    /// Makes the image for a texture that is still being decoded. Drivers commit memory when it
    /// is first written, which takes as long as the upload itself, so the image is cleared too.
    #[cfg(feature = "cli")]
    pub(crate) fn reserve_mip_image(
        &self,
        layout: Layout,
        (depth, srgb): (Depth, bool),
        options: &MipOptions,
    ) -> Result<Image> {
        let (desc, _) = self.describe_mip_image(layout, (depth, srgb), options);
        let image = Image::new(self.device(), "texture", desc)?;
        self.device().run("clear a texture", |recorder| {
            recorder.transition(&image, image.levels(), Usage::NONE, Usage::COPY_TARGET);
            recorder.clear(&image);
        })?;
        Ok(image)
    }

    /// The image that holds a full chain as it is stored, and the depth of its texels.
    fn describe_mip_image(
        &self,
        layout: Layout,
        (depth, srgb): (Depth, bool),
        options: &MipOptions,
    ) -> (ImageDesc, Depth) {
        let depth = match depth {
            Depth::U16 if !self.device().has(Feature::StorageFormats) => Depth::F32,
            depth => depth,
        };
        let (format, levels) = (format_of(depth, srgb), layout.full_level_count());
        (ImageDesc::texture(layout, format, levels, MipPass::usage_for(options)), depth)
    }

    /// Uploads a texture as it is stored, and prepares the pass that completes its chain. The
    /// image has the depth returned, and is left in [`Usage::COPY_TARGET`].
    pub(crate) fn prepare_mips(
        &self,
        texture: &Texture,
        options: &MipOptions,
    ) -> Result<(Image, Depth, MipPass)> {
        self.prepare_mips_in(None, texture, options)
    }

    fn prepare_mips_in(
        &self,
        reserved: Option<Image>,
        texture: &Texture,
        options: &MipOptions,
    ) -> Result<(Image, Depth, MipPass)> {
        let (own, stored_as) = (texture.level_count(), (texture.depth(), texture.encoding().srgb));
        let (desc, depth) = self.describe_mip_image(texture.layout(), stored_as, options);
        let image = match reserved.filter(|image| *image.desc() == desc) {
            Some(image) => image,
            None => Image::new(self.device(), "texture", desc)?,
        };
        let contents = Contents::stored(texture, options);
        let pass = MipPass::new(self.pipelines(), &image, own - 1, contents, options)?;

        let finite = |level: u32, index| texture.levels()[level as usize].get_finite(index);
        let supply = match depth == texture.depth() && texture.is_finite() {
            true => Supply::Bytes(texture.levels()),
            false => Supply::Values(depth, &finite),
        };
        self.write_levels(&image, own, supply)?;
        Ok((image, depth, pass))
    }

    /// Runs a pass on a freshly written image, and leaves it in the usage `to`.
    pub(crate) fn run_mips(&self, pass: &MipPass, to: Usage) -> Result<()> {
        let count = pass.part_count();
        for part in 0..count {
            let record =
                |recorder: &mut _| pass.record_part(recorder, part, Usage::COPY_TARGET, to);
            self.device().run("make mip levels", record)?;
            if count > 1 {
                self.progress("making mips", part as u64 + 1, count as u64);
            }
        }
        Ok(())
    }
}
