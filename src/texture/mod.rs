//! Texel data in host memory, and its shape.

pub(crate) mod bit_fields;
pub(crate) mod blocks;
mod chain_kernel;
mod cross;
pub(crate) mod cube;
mod float_image;
pub(crate) mod holes;
mod kind_reason;
pub(crate) mod layout;
mod light;
pub(crate) mod metadata;
mod normals;
mod output_size;
mod range;
mod runs;
mod scatter;
pub(crate) mod sphere;
pub(crate) mod stack;
pub(crate) mod stored;
mod texels;

pub use chain_kernel::ChainKernel;
pub use kind_reason::KindReason;
pub use layout::{Layout, Shape};
pub use texels::{Depth, Texels};

pub(crate) use float_image::{FloatImage, texel_index, texel_position};
pub(crate) use output_size::OutputSize;
pub(crate) use runs::{FillRun, by_runs};
pub(crate) use scatter::scattered;

use std::sync::Arc;

use glam::Vec4;

use crate::color::{ColorSpace, Encoding, Kind, SRGB8_TO_LINEAR, map_rgb, srgb_to_linear};
use crate::colorimetry::{ColorTag, icc};
use crate::error::{Error, Result};
use metadata::Metadata;

/// A texture in host memory: one or more levels of RGBA texels. Alpha is straight and the top
/// row is first, unless the texture says otherwise.
#[derive(Clone, Debug)]
pub struct Texture {
    layout: Layout,
    levels: Vec<Texels>,
    kind: Kind,
    color_space: ColorSpace,
    premultiplied: bool,
    bottom_row_first: bool,
    signed_normals: bool,
    pub(crate) metadata: Box<Metadata>,
    pub(crate) overscan: Option<Arc<Overscan>>,
    /// Decoded from compressed blocks, so its levels are only near what they were made as.
    pub(crate) was_compressed: bool,
}

/// An EXR's picture together with the pixels that it holds outside its display window.
#[derive(Debug)]
pub(crate) struct Overscan {
    pub layout: Layout,
    pub texels: Texels,
    /// Where the display window's top left corner lies among these texels.
    pub origin: [u32; 2],
}

impl Overscan {
    /// What warnings call it.
    pub const NAME: &str = "the pixels outside the display window";
}

/// Textures are equal if their texels and the meaning of those are, whatever file they came from.
impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        let meaning = |t: &Self| (t.kind, t.color_space, t.premultiplied, t.bottom_row_first);
        (self.layout, meaning(self)) == (other.layout, meaning(other))
            && self.icc_profile() == other.icc_profile()
            && self.levels == other.levels
    }
}

impl Texture {
    /// A colour texture from its levels, largest first. Integers are taken as sRGB and floats as
    /// linear light, until [`Self::with_color_space`] says otherwise.
    pub fn new(layout: Layout, levels: Vec<Texels>) -> Result<Self> {
        let most = layout.full_level_count() as usize;
        if levels.is_empty() || levels.len() > most {
            let given = levels.len();
            return Err(Error::Invalid(format!(
                "a {layout} texture has 1 to {most} levels, not {given}"
            )));
        }
        let depth = levels[0].depth();
        for (level, texels) in (0..).zip(&levels) {
            let wanted = layout.texel_count(level) * 4;
            if texels.channel_count() as u64 != wanted || texels.depth() != depth {
                return Err(Error::Invalid(format!(
                    "level {level} of a {layout} RGBA texture needs {wanted} values of {depth}, \
                     not {} of {}",
                    texels.channel_count(),
                    texels.depth()
                )));
            }
        }
        let color_space = if depth.is_float() { ColorSpace::Linear } else { ColorSpace::Srgb };
        Ok(Self {
            layout,
            levels,
            kind: Kind::Color,
            color_space,
            premultiplied: false,
            bottom_row_first: false,
            signed_normals: false,
            metadata: Box::default(),
            overscan: None,
            was_compressed: false,
        })
    }

    /// A 2D sRGB image from RGBA bytes.
    pub fn from_rgba8(width: u32, height: u32, rgba: Vec<u8>) -> Result<Self> {
        Self::new(Layout::d2(width, height)?, vec![Texels::U8(rgba)])
    }

    /// A 2D image in linear light from RGBA floats.
    pub fn from_rgba32f(width: u32, height: u32, rgba: Vec<f32>) -> Result<Self> {
        Self::new(Layout::d2(width, height)?, vec![Texels::F32(rgba)])
    }

    /// A one-level texture whose stored values come from `texel([x, y, image])`, where `image`
    /// counts layers, faces or slices.
    pub fn from_fn(
        layout: Layout,
        depth: Depth,
        texel: impl Fn([u32; 3]) -> [f32; 4] + Sync,
    ) -> Result<Self> {
        let [width, height, _] = layout.size();
        let texels = Texels::from_fn(depth, layout.texel_count(0) as usize, |index| {
            let (x, row) = (index as u32 % width, index as u32 / width);
            texel([x, row % height, row / height]).into()
        })?;
        Self::new(layout, vec![texels])
    }

    /// Says what the texels stand for. No stored value changes.
    pub fn with_kind(mut self, kind: Kind) -> Self {
        if kind != self.kind {
            let is_default = kind == Kind::Color;
            self.metadata.kind_reason =
                if is_default { KindReason::Default } else { KindReason::Given };
        }
        let signed_normals = kind == Kind::Normal && normals::are_signed(&self.levels[0]);
        Self { kind, signed_normals, ..self }
    }

    /// Says how the colours are encoded, in place of any curve that their file named. No stored
    /// value changes.
    pub fn with_color_space(mut self, color_space: ColorSpace) -> Self {
        let tag = &mut self.metadata.color;
        if color_space != self.color_space || tag.curve.is_some() || tag.tables.is_some() {
            tag.forget_curve();
        }
        Self { color_space, ..self }
    }

    /// Says by an ICC profile what the colours stand for, or with `None` that they have sRGB's
    /// primaries. No stored value changes. A profile that cannot be read is only carried.
    pub fn with_icc_profile(mut self, icc_profile: Option<Vec<u8>>) -> Self {
        let read = icc_profile.as_deref().and_then(icc::read);
        (self.metadata.color, self.color_space) =
            read.unwrap_or((ColorTag::default(), self.color_space));
        self.metadata.icc_profile = icc_profile;
        self
    }

    /// Says that the colours have been multiplied by alpha, in linear light. No stored value
    /// changes. They are saved as they are, and the file says so where its format can.
    pub fn with_premultiplied_alpha(self, premultiplied: bool) -> Self {
        Self { premultiplied, ..self }
    }

    /// Says that each image's bottom row comes first, as OpenGL expects. No stored value changes.
    /// The rows are saved in that order, and a KTX2 file says so.
    pub fn with_bottom_row_first(self, bottom_row_first: bool) -> Self {
        Self { bottom_row_first, ..self }
    }

    /// Drops all but the first `count` levels. Level 0 always stays.
    pub fn truncated(mut self, count: u32) -> Self {
        self.levels.truncate(count.max(1) as usize);
        self
    }

    /// The same picture at a deeper depth, so that levels made from it are rounded less.
    /// sRGB colour becomes linear on its way from integers to floats. A depth that is no deeper
    /// changes nothing.
    pub fn widened(mut self, depth: Depth) -> Result<Self> {
        if depth.texel_bytes() <= self.depth().texel_bytes() {
            return Ok(self);
        }
        if self.needs_decoding() && depth.is_float() {
            return self.decoded_at(depth);
        }
        let linearises = self.encoding().srgb && depth.is_float() && !self.depth().is_float();
        for level in &mut self.levels {
            *level = Texels::from_fn(depth, level.count(), |index| match linearises {
                true => level.get_linearised(index),
                false => level.get(index),
            })?;
        }
        self.overscan = None;
        self.metadata.icc_profile.take_if(|_| linearises);
        Ok(if linearises { self.with_color_space(ColorSpace::Linear) } else { self })
    }

    /// Appends smaller levels, at this texture's depth.
    pub(crate) fn extended(mut self, smaller: Vec<Texels>) -> Result<Self> {
        for level in smaller {
            self.levels.push(level.at_depth(self.depth())?);
        }
        Ok(self)
    }

    pub(crate) fn levels_mut(&mut self) -> &mut [Texels] {
        &mut self.levels
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.levels.iter().all(Texels::is_finite)
    }

    /// Takes what `other` says of its texels: their kind, colour space, alpha and row order, and
    /// its metadata. That stays true if `self` is the same picture at another size.
    pub(crate) fn tagged_like(self, other: &Self) -> Self {
        let Self { kind, color_space, premultiplied, bottom_row_first, .. } = *other;
        let signed_normals = other.signed_normals && self.depth().is_float();
        let mut metadata = other.metadata.clone();
        metadata.level_kernel = None;
        if self.layout.shape() == Shape::Cube && other.width() != other.height() {
            // The faces are cut from a larger picture, whose size is not theirs.
            metadata.physical_size = None;
            metadata.sphere_part = None;
            metadata.geo_reference = None;
        }
        Self {
            kind,
            color_space,
            premultiplied,
            bottom_row_first,
            signed_normals,
            metadata,
            ..self
        }
    }

    /// The shape and size.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The width of level 0.
    pub fn width(&self) -> u32 {
        self.layout.size()[0]
    }

    /// The height of level 0.
    pub fn height(&self) -> u32 {
        self.layout.size()[1]
    }

    /// The type of each channel.
    pub fn depth(&self) -> Depth {
        self.levels[0].depth()
    }

    /// What the texels stand for.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Why it has that kind. See [`LoadOptions::auto_kind`](crate::io::LoadOptions::auto_kind).
    pub fn kind_reason(&self) -> KindReason {
        self.metadata.kind_reason
    }

    /// The kind for a file to record. Colour that nobody vouched for is left open, so that a map
    /// which is painted from the file can still be told by its name.
    pub(crate) fn kind_to_record(&self) -> Option<Kind> {
        let is_recorded = match self.kind_reason() {
            KindReason::Given | KindReason::Recorded => true,
            reason => self.kind != Kind::Color && reason != KindReason::Default,
        };
        is_recorded.then_some(self.kind)
    }

    /// How the values are encoded. Data and normals are always linear.
    pub fn color_space(&self) -> ColorSpace {
        if self.kind == Kind::Color { self.color_space } else { ColorSpace::Linear }
    }

    /// The ICC profile that came with the file.
    pub fn icc_profile(&self) -> Option<&[u8]> {
        self.metadata.icc_profile.as_deref()
    }

    /// Whether the colours have been multiplied by alpha. Data and normals never are.
    pub fn is_premultiplied(&self) -> bool {
        self.premultiplied && self.kind == Kind::Color
    }

    /// Like [`Self::is_premultiplied`], also for a file's colours that were loaded as data.
    pub(crate) fn holds_premultiplied_values(&self) -> bool {
        self.premultiplied
    }

    /// Whether each image's bottom row comes first.
    pub fn is_bottom_row_first(&self) -> bool {
        self.bottom_row_first
    }

    /// The levels, largest first.
    pub fn levels(&self) -> &[Texels] {
        &self.levels
    }

    /// The levels, without a copy.
    pub fn into_levels(self) -> Vec<Texels> {
        self.levels
    }

    /// The number of levels.
    pub fn level_count(&self) -> u32 {
        self.levels.len() as u32
    }

    /// The stored value at `[x, y, image]` of a level, integers scaled to 0..1; `None` outside.
    pub fn texel(&self, level: u32, [x, y, image]: [u32; 3]) -> Option<[f32; 4]> {
        let texels = self.levels.get(level as usize)?;
        let [width, height, _] = self.layout.level_size(level);
        let inside = x < width && y < height && image < self.layout.image_count(level);
        inside.then(|| texels.get(((image * height + y) * width + x) as usize).into())
    }

    /// One layer, face or slice of one level as a 2D texture, values as stored.
    pub fn image(&self, level: u32, image: u32) -> Result<Self> {
        let (levels, images) = (self.level_count(), self.layout.image_count(level));
        if level >= levels {
            let last = levels - 1;
            return Err(Error::Invalid(format!("there is no level {level}; choose 0 to {last}")));
        }
        if image >= images {
            return Err(Error::Invalid(format!(
                "level {level} has no layer, face or slice {image}; choose 0 to {}",
                images - 1
            )));
        }
        let [width, height, _] = self.layout.level_size(level);
        let count = (width * height) as usize;
        let start = count * image as usize;
        let texels = self.levels[level as usize].slice(start..start + count)?;
        let mut picture = Self::new(Layout::d2(width, height)?, vec![texels])?.tagged_like(self);
        // The slices of a flipped volume lie the other way round in its file.
        let blocks = self.metadata.compressed.as_ref().filter(|_| !self.metadata.file_flips[2]);
        picture.metadata.compressed =
            blocks.and_then(|blocks| blocks.image(level, image)).map(Arc::new);
        Ok(picture)
    }

    pub(crate) fn encoding(&self) -> Encoding {
        Encoding {
            signed_normals: self.signed_normals,
            ..Encoding::new(self.kind, self.color_space)
        }
    }

    /// Fills a slice with the working values of level 0, from an index on.
    pub(crate) fn working_values(&self, first: usize, values: &mut [Vec4]) {
        match &self.levels[0] {
            // The usual photograph, with nothing to decide for each texel.
            Texels::U8(codes) if self.encoding().srgb && !self.is_premultiplied() => {
                let linear = &*SRGB8_TO_LINEAR;
                for (value, &[r, g, b, a]) in values.iter_mut().zip(&codes.as_chunks().0[first..]) {
                    let [r, g, b] = [r, g, b].map(|code| linear[usize::from(code)]);
                    *value = Vec4::new(r, g, b, 1.0);
                    if a != u8::MAX {
                        *value *= f32::from(a) / 255.0;
                    }
                }
            }
            _ => by_runs(|index| self.working_value(0, index))(first, values),
        }
    }

    /// The value that filters average for a level's texel. A NaN or an infinity counts as 0,
    /// so that one bad texel does not spread.
    #[inline]
    pub(crate) fn working_value(&self, level: u32, index: usize) -> Vec4 {
        let encoding = self.encoding();
        match &self.levels[level as usize] {
            texels if self.is_premultiplied() && encoding.srgb => {
                map_rgb(texels.get_finite(index), srgb_to_linear)
            }
            texels if self.is_premultiplied() => texels.get_finite(index),
            codes @ Texels::U8(_) if encoding.srgb => encoding.weigh(codes.get_linearised(index)),
            texels => encoding.decode(texels.get_finite(index)),
        }
    }
}
