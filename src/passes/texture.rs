//! A texture on the device.

use std::sync::{Arc, Mutex, OnceLock};

use crate::color::Encoding;
use crate::error::Result;
use crate::filter::ChainKernel;
use crate::gpu::{Image, View};
use crate::mip::MipOptions;
use crate::texture::metadata::Metadata;
use crate::texture::{Depth, Layout, Texture};

/// Where a texture's levels after the first came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MipOrigin {
    /// The engine made them with the box kernel.
    Engine,
    /// They came with the texture, and were made with this kernel, or with neither.
    Given(Option<ChainKernel>),
    /// The image is the caller's, so only the sampler can say.
    Caller,
}

impl MipOrigin {
    pub const TENT: Self = Self::Given(Some(ChainKernel::Tent));
}

/// What an upload remembers of the host's texture.
pub(crate) struct Original {
    pub metadata: Metadata,
    pub is_bottom_row_first: bool,
    /// All of it, if it has holes or hidden normals, which a warp fills on the host.
    pub with_gaps: Option<Texture>,
}

/// An image that gives working values when sampled, and rests in `Usage::SAMPLED`.
/// Clones are the same texture.
#[derive(Clone)]
pub(crate) struct DeviceTexture {
    pub image: Image,
    /// All levels, to sample.
    pub view: View,
    pub layout: Layout,
    /// How the host's texels were stored, and so how results are.
    pub encoding: Encoding,
    pub depth: Depth,
    pub mips: MipOrigin,
    /// The latest copies with tent mips, oldest first, each with the options that made it.
    pub tent_copies: Arc<Mutex<Vec<(MipOptions, DeviceTexture)>>>,
    /// What a warp reads of the host's texture, whose texels may be gone by then.
    pub highlight_level: Option<f32>,
    pub original: Option<Arc<Original>>,
    /// The pyramid of the `ripmap` filter, once it has been needed.
    pub ripmap: Arc<OnceLock<View>>,
}

impl DeviceTexture {
    pub fn new(image: Image, layout: Layout, encoding: Encoding, depth: Depth) -> Result<Self> {
        let view = image.sampled_view()?;
        Ok(Self {
            image,
            view,
            layout,
            encoding,
            depth,
            mips: MipOrigin::Caller,
            tent_copies: Arc::default(),
            highlight_level: None,
            original: None,
            ripmap: Arc::default(),
        })
    }
}
