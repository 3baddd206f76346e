//! The choices that shape a mip chain.

use super::kernel::MipKernel;
use super::swizzle::Swizzle;
use crate::color::Kind;
use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::names::named_enum;
use crate::texture::blocks::nearest_whole_blocks;
use crate::texture::{Depth, Layout, OutputSize, Shape, Texture};

named_enum! {
    /// How each level is made.
    #[derive(Default)]
    pub enum MipMethod: "mip method" {
        /// Compute shaders, since they are exact at any size. Blits are taken only for a
        /// renderer's image whose levels shaders cannot make.
        #[default]
        Auto = "auto",
        /// `vkCmdBlitImage`: a box that is wrong for odd sizes, straight alpha and normals.
        Blit = "blit",
        /// Compute shaders: any kernel, and up to three levels in one dispatch.
        Compute = "compute",
        /// The CPU, with no use of the device. [`Texture::mipmaps_on_cpu`] needs no engine at all.
        Cpu = "cpu",
    }
}

/// How a mip chain is made. The default is a full chain of box levels that keeps any levels
/// the texture already has.
///
/// Whatever the order of the calls, a texture is swizzled, resized, filtered, given its alpha
/// coverage, premultiplied and flipped, in that order.
///
/// ```
/// use texfilter::{MipKernel, MipOptions, Wrap};
/// let foliage = MipOptions::default().kernel(MipKernel::Kaiser).alpha_coverage(0.5);
/// let tiles = MipOptions::default().kernel(MipKernel::Lanczos3).wrap(Wrap::Repeat);
/// let sprite = MipOptions::default().max_size(512).swizzle("bgra".parse()?).premultiply(true);
/// # Ok::<(), texfilter::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MipOptions {
    pub(crate) method: MipMethod,
    pub(crate) kernel: MipKernel,
    pub(crate) wrap: [Wrap; 3],
    pub(crate) border: [f32; 4],
    pub(crate) levels: Option<u32>,
    pub(crate) kind: Option<Kind>,
    pub(crate) alpha_coverage: Option<f32>,
    regenerate: bool,
    size: Option<OutputSize>,
    max_size: Option<u32>,
    pub(super) swizzle: Swizzle,
    pub(crate) premultiply: bool,
    pub(super) flip_y: bool,
    /// The depth of the file that the chain goes to. If it is deeper than the texture's, new
    /// levels are rounded to it alone.
    pub(crate) file_depth: Option<Depth>,
    /// Whether that file takes colour at alpha 0 for emitted light, as an EXR does.
    pub(crate) file_emits_at_zero_alpha: bool,
    /// Whether that file is block-compressed, so that a side which nobody gave is a multiple of 4.
    pub(crate) file_holds_blocks: bool,
    whole_blocks: bool,
    is_unweighted: bool,
}

impl Default for MipOptions {
    fn default() -> Self {
        Self {
            method: MipMethod::Auto,
            kernel: MipKernel::Box,
            wrap: [Wrap::Clamp; 3],
            border: [0.0; 4],
            levels: None,
            kind: None,
            alpha_coverage: None,
            regenerate: false,
            size: None,
            max_size: None,
            swizzle: Swizzle::IDENTITY,
            premultiply: false,
            flip_y: false,
            file_depth: None,
            file_emits_at_zero_alpha: false,
            file_holds_blocks: false,
            whole_blocks: false,
            is_unweighted: false,
        }
    }
}

impl MipOptions {
    /// Forces a method. A blit that is inexact logs a warning.
    pub fn method(self, method: MipMethod) -> Self {
        Self { method, ..self }
    }

    /// The filter that takes each level to the next, and level 0 to a new size.
    pub fn kernel(self, kernel: MipKernel) -> Self {
        Self { kernel, ..self }
    }

    /// What a wide kernel finds past every edge; `clamp` by default. A cube reads on into the
    /// next face instead.
    pub fn wrap(self, wrap: Wrap) -> Self {
        self.wrap_axes([wrap; 3])
    }

    /// Like [`Self::wrap`], for U, V and W apart.
    pub fn wrap_axes(self, wrap: [Wrap; 3]) -> Self {
        Self { wrap, ..self }
    }

    /// The colour of [`Wrap::Border`]: linear, with straight alpha. Transparent by default.
    pub fn border(self, border: [f32; 4]) -> Self {
        Self { border, ..self }
    }

    /// The most levels that the chain has, level 0 included.
    pub fn levels(self, levels: u32) -> Self {
        Self { levels: Some(levels), ..self }
    }

    /// What the texels stand for. By default a texture has its own kind, and the image of a
    /// [`mip_pass`](crate::Engine::mip_pass) is data.
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Scales each new level's alpha so that the same share of texels passes an alpha test at
    /// `cutoff` as in the texture given.
    pub fn alpha_coverage(self, cutoff: f32) -> Self {
        Self { alpha_coverage: Some(cutoff), ..self }
    }

    /// Makes every level above 0 anew, instead of keeping those that the texture has.
    pub fn regenerate(self, regenerate: bool) -> Self {
        Self { regenerate, ..self }
    }

    /// Resamples level 0 to this size first, with the chain's kernel. Where a side grows, the box
    /// kernel interpolates linearly. If the size changes, every level is new.
    pub fn size(self, width: u32, height: u32) -> Self {
        self.output_size(OutputSize::Exact([width, height]))
    }

    pub(crate) fn output_size(self, size: OutputSize) -> Self {
        Self { size: Some(size), ..self }
    }

    /// Like [`Self::size`], but shrinks the longest side to at most `side` and the others in
    /// proportion. It never enlarges. With both, this applies to the size given.
    pub fn max_size(self, side: u32) -> Self {
        Self { max_size: Some(side), ..self }
    }

    /// Takes the width and height to the nearest multiples of 4, within [`Self::max_size`].
    /// Direct3D 11, WebGL, WebGPU and glTF take block-compressed textures of no other size.
    pub fn whole_blocks(self, whole_blocks: bool) -> Self {
        Self { whole_blocks, ..self }
    }

    /// Rearranges the stored channels before anything is filtered.
    pub fn swizzle(self, swizzle: Swizzle) -> Self {
        Self { swizzle, ..self }
    }

    /// Stores colour times alpha on every level, multiplied in linear light, and marks the chain
    /// so. See [`Texture::is_premultiplied`].
    pub fn premultiply(self, premultiply: bool) -> Self {
        Self { premultiply, ..self }
    }

    /// Stores the bottom row of every image first, as OpenGL expects, and marks the chain so.
    /// See [`Texture::is_bottom_row_first`]. A cube is refused, since no API flips its faces.
    pub fn flip_y(self, flip_y: bool) -> Self {
        Self { flip_y, ..self }
    }

    /// Leaves cubes and hidden normals to the device, whose shaders count all texels alike.
    pub(crate) fn unweighted(self) -> Self {
        Self { is_unweighted: true, ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let fault = if self.levels == Some(0) {
            "a chain cannot have 0 levels; use 1 or more".into()
        } else if self.max_size == Some(0) {
            "the largest side cannot be 0; use 1 or more".into()
        } else if let Some(cutoff) = self.alpha_coverage.filter(|&c| !(c > 0.0 && c < 1.0)) {
            format!("the alpha cutoff {cutoff} is out of range; use a number between 0 and 1")
        } else if self.method == MipMethod::Blit && self.kernel != MipKernel::Box {
            format!("a blit is a box, and cannot apply {}; use the method compute", self.kernel)
        } else if !self.border.iter().all(|channel| channel.is_finite()) {
            format!("the border colour {:?} is not finite; use four numbers", self.border)
        } else if let Some(kind) = self.kind.filter(|&kind| self.premultiply && kind != Kind::Color)
        {
            format!("only colour can be premultiplied, and the kind is {kind}; drop one of the two")
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }

    /// The name of an option in use that a pass on the device cannot apply.
    pub(crate) fn host_only_option(&self) -> Option<&'static str> {
        let options = [
            (self.alpha_coverage.is_some(), "alpha coverage"),
            (self.size.is_some() || self.max_size.is_some() || self.whole_blocks, "a new size"),
            (self.swizzle != Swizzle::IDENTITY, "a swizzle"),
            (self.premultiply, "premultiplication"),
            (self.flip_y, "a flip"),
        ];
        options.into_iter().find_map(|(is_used, name)| is_used.then_some(name))
    }

    /// The layout of the chain that a texture of `layout` gets.
    pub(crate) fn resized(&self, layout: Layout) -> Result<Layout> {
        let mut size = self.size.map_or(layout.size(), |size| size.of(layout.size()));
        let longest = size.into_iter().fold(1, u32::max);
        if let Some(mut most) = self.max_size.filter(|&most| most < longest) {
            if self.whole_blocks || self.file_holds_blocks {
                most = nearest_whole_blocks(most, most);
            }
            let scale = f64::from(most) / f64::from(longest);
            size = size.map(|side| (f64::from(side) * scale).round().max(1.0) as u32);
        }
        let is_given =
            size == layout.size() || self.size == Some(OutputSize::Exact([size[0], size[1]]));
        if (self.whole_blocks || self.file_holds_blocks && !is_given) && layout.shape() != Shape::D1
        {
            let most = self.max_size.unwrap_or(u32::MAX);
            size[..2].iter_mut().for_each(|side| *side = nearest_whole_blocks(*side, most));
        }
        let [width, height, depth] = size;
        let misfit = |rule| {
            Err(Error::Invalid(format!(
                "a {layout} texture cannot become {width}x{height}; {rule}"
            )))
        };
        match layout.shape() {
            Shape::D1 if height != 1 => misfit("give a height of 1"),
            Shape::D1 => Layout::d1(width),
            Shape::D2 => Layout::d2(width, height),
            Shape::Array => Layout::array(width, height, layout.layers()),
            Shape::D3 => Layout::d3(width, height, depth),
            Shape::Cube if width != height => misfit("give a square size"),
            Shape::Cube => Layout::cube(width),
        }
    }

    /// The number of levels in a chain of `layout`.
    pub(crate) fn level_count(&self, layout: Layout) -> u32 {
        self.levels.unwrap_or(u32::MAX).min(layout.full_level_count())
    }

    /// The number of the texture's own levels that stay. None does under a new size.
    pub(crate) fn kept_levels(&self, texture: &Texture) -> Result<u32> {
        let layout = texture.layout();
        let own = if self.regenerate { 1 } else { texture.level_count() };
        Ok(if self.resized(layout)? == layout { own.min(self.level_count(layout)) } else { 0 })
    }

    /// Whether a cube's texels count by their solid angles, and hidden normals not at all.
    pub(crate) fn weighs_texels(&self) -> bool {
        !self.is_unweighted && !matches!(self.kernel, MipKernel::Min | MipKernel::Max)
    }

    /// Whether the kernel reads the border colour.
    pub(crate) fn reads_border(&self) -> bool {
        self.kernel.is_wide() && self.wrap.contains(&Wrap::Border)
    }
}
