//! The compressed blocks that a texture came from, kept so that they can be saved untouched.

use std::hash::{DefaultHasher, Hasher};

use super::layout::Layout;
use super::texels::{Depth, Texels};

/// A block compression format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockFormat {
    /// Without `alpha`, what would be a transparent texel is black.
    Bc1 {
        alpha: bool,
    },
    Bc2,
    Bc3,
    Bc4 {
        signed: bool,
    },
    Bc5 {
        signed: bool,
    },
    Bc6h {
        signed: bool,
    },
    Bc7,
    /// This includes ETC1.
    Etc2Rgb,
    Etc2RgbA1,
    Etc2Rgba,
    EacR11 {
        signed: bool,
    },
    EacRg11 {
        signed: bool,
    },
    Astc {
        width: u8,
        height: u8,
        hdr: bool,
    },
    /// Basis Universal's format of high quality.
    Uastc,
    /// Basis Universal's small format. Its blocks are entropy-coded, and have no fixed length.
    Etc1s,
}

impl BlockFormat {
    /// The two-dimensional ASTC format that Vulkan or Direct3D names like `ASTC_6x5_UNORM`.
    pub fn astc_from_name(name: &str) -> Option<Self> {
        let (size, rest) = name.strip_prefix("ASTC_")?.split_once('_')?;
        let (width, height) = size.split_once(['x', 'X'])?;
        let hdr = rest.starts_with("SFLOAT");
        Some(Self::Astc { width: width.parse().ok()?, height: height.parse().ok()?, hdr })
    }

    /// The width and height of a block, in texels.
    pub fn block_size(self) -> [u32; 2] {
        match self {
            Self::Astc { width, height, .. } => [width.into(), height.into()],
            _ => [4, 4],
        }
    }

    pub fn block_bytes(self) -> usize {
        match self {
            Self::Bc1 { .. } | Self::Bc4 { .. } | Self::EacR11 { .. } => 8,
            Self::Etc2Rgb | Self::Etc2RgbA1 | Self::Etc1s => 8,
            _ => 16,
        }
    }

    /// Whether its values run from -1 to 1.
    pub fn is_snorm(self) -> bool {
        use BlockFormat::*;
        matches!(self, Bc4 { signed } | Bc5 { signed } | EacR11 { signed } | EacRg11 { signed } if signed)
    }

    /// The depth that it decodes to.
    pub fn depth(self) -> Depth {
        match self {
            Self::EacR11 { signed: true } | Self::EacRg11 { signed: true } => Depth::F32,
            Self::EacR11 { .. } | Self::EacRg11 { .. } => Depth::U16,
            Self::Bc6h { .. } | Self::Astc { hdr: true, .. } => Depth::F16,
            _ if self.is_snorm() => Depth::F16,
            _ => Depth::U8,
        }
    }

    pub fn name(self) -> String {
        let family = match self {
            Self::Bc1 { .. } => "bc1",
            Self::Bc2 => "bc2",
            Self::Bc3 => "bc3",
            Self::Bc4 { .. } => "bc4",
            Self::Bc5 { .. } => "bc5",
            Self::Bc6h { signed: false } => "bc6h",
            Self::Bc6h { signed: true } => "bc6h_sf16",
            Self::Bc7 => "bc7",
            Self::Etc2Rgb => "etc2_rgb",
            Self::Etc2RgbA1 => "etc2_rgb_a1",
            Self::Etc2Rgba => "etc2_rgba",
            Self::EacR11 { .. } => "eac_r11",
            Self::EacRg11 { .. } => "eac_rg11",
            Self::Astc { width, height, hdr } => {
                &format!("astc_{width}x{height}{}", if hdr { "_hdr" } else { "" })
            }
            Self::Uastc => "uastc",
            Self::Etc1s => "etc1s",
        };
        format!("{family}{}", if self.is_snorm() { "_snorm" } else { "" })
    }
}

/// The multiple of 4 that is nearest a side and not over `most`, or the side if there is none.
pub(crate) fn nearest_whole_blocks(side: u32, most: u32) -> u32 {
    if most < 4 { side } else { (side.saturating_add(2) / 4).clamp(1, most / 4) * 4 }
}

/// The levels of a block-compressed file, with what is needed to write them into another.
pub(crate) struct CompressedLevels {
    pub format: BlockFormat,
    pub layout: Layout,
    /// Each level's blocks, image after image.
    pub levels: Vec<Vec<u8>>,
    /// Whether the blocks hold colour times alpha.
    pub premultiplied: bool,
    /// Where red, green, blue and alpha come from, as in KTX2's `KTXswizzle`.
    pub swizzle: Option<[u8; 4]>,
    /// For Basis Universal: KTX2's data format descriptor, which says what each channel holds.
    pub descriptor: Vec<u8>,
    /// For ETC1S: the codebooks that all levels share.
    pub global_data: Vec<u8>,
    /// For each level, a hash of each image's texels as they were loaded.
    hashes: Vec<Vec<u64>>,
}

impl CompressedLevels {
    pub fn new(format: BlockFormat, layout: Layout, levels: Vec<Vec<u8>>) -> Self {
        Self {
            format,
            layout,
            levels,
            premultiplied: false,
            swizzle: None,
            descriptor: Vec::new(),
            global_data: Vec::new(),
            hashes: Vec::new(),
        }
    }

    /// Whether the blocks of both can lie side by side in one file.
    pub fn can_join(&self, other: &Self) -> bool {
        let meaning = |blocks: &Self| (blocks.format, blocks.premultiplied, blocks.swizzle);
        // Each ETC1S file has codebooks of its own.
        self.format != BlockFormat::Etc1s
            && meaning(self) == meaning(other)
            && self.descriptor == other.descriptor
    }

    /// Other blocks of the same format and meaning.
    pub fn with_levels(&self, layout: Layout, levels: Vec<Vec<u8>>) -> Self {
        let Self { format, premultiplied, swizzle, .. } = *self;
        let descriptor = self.descriptor.clone();
        Self { premultiplied, swizzle, descriptor, ..Self::new(format, layout, levels) }
    }

    /// Remembers the texels that the blocks stand for.
    pub fn decoded_as(self, levels: &[Texels]) -> Self {
        let hashes = (0..).zip(levels).map(|(level, texels)| self.hash(level, texels)).collect();
        Self { hashes, ..self }
    }

    /// The blocks of one layer, face or slice of one level, as those of a 2D texture.
    pub fn image(&self, level: u32, image: u32) -> Option<Self> {
        let hashes =
            self.hashes.get(level as usize).filter(|_| self.format != BlockFormat::Etc1s)?;
        let (hash, blocks) = (*hashes.get(image as usize)?, &self.levels[level as usize]);
        let blocks = blocks.chunks(blocks.len() / hashes.len()).nth(image as usize)?.to_vec();
        let [width, height, _] = self.layout.level_size(level);
        let picture = self.with_levels(Layout::d2(width, height).ok()?, vec![blocks]);
        Some(Self { hashes: vec![vec![hash]], ..picture })
    }

    /// How many levels, from level 0 on, still hold what was loaded. Comparing the texels means
    /// that no code which edits a texture has to remember its blocks.
    pub fn unchanged_levels(&self, layout: Layout, levels: &[Texels]) -> u32 {
        let pairs = (0..).zip(levels).zip(&self.hashes).filter(|_| layout == self.layout);
        pairs.take_while(|&((level, texels), loaded)| self.hash(level, texels) == *loaded).count()
            as u32
    }

    fn hash(&self, level: u32, texels: &Texels) -> Vec<u64> {
        let bytes = texels.bytes();
        let of_image = |image| {
            let mut hasher = DefaultHasher::new();
            hasher.write(image);
            hasher.finish()
        };
        bytes.chunks(bytes.len() / self.layout.image_count(level) as usize).map(of_image).collect()
    }
}

impl std::fmt::Debug for CompressedLevels {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} level(s) of {}", self.levels.len(), self.format.name())
    }
}
