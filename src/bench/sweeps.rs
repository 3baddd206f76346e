//! Time and error as one thing varies.

use glam::DMat3;

use super::compressed::BcFormat;
use super::views::{FlatView, stretch};
use crate::color::{ColorSpace, Encoding};
use crate::engine::Engine;
use crate::error::Result;
use crate::gpu::Feature;
use crate::names::named_enum;
use crate::pattern;
use crate::texture::{Depth, Texels, Texture};

named_enum! {
    /// What a sweep varies.
    pub enum SweepOver: "sweep" {
        /// The footprint's length over its width, from 1 to 64.
        Anisotropy = "anisotropy",
        /// The direction of an 8:1 footprint.
        Angle = "angle",
        /// The texture's side, which decides what fits in the caches.
        TextureSize = "texture-size",
        /// The texels' format, with BC1 and BC7 where the device samples them.
        Format = "format",
    }
}

const FORMATS: [(&str, Depth, ColorSpace); 5] = [
    ("rgba8 sRGB", Depth::U8, ColorSpace::Srgb),
    ("rgba8", Depth::U8, ColorSpace::Linear),
    ("rgba16", Depth::U16, ColorSpace::Linear),
    ("rgba16f", Depth::F16, ColorSpace::Linear),
    ("rgba32f", Depth::F32, ColorSpace::Linear),
];
const BLOCK_FORMATS: [(&str, BcFormat); 2] = [("bc1", BcFormat::Bc1), ("bc7", BcFormat::Bc7)];

/// One point of a sweep.
pub(super) struct SweepStep {
    pub value: String,
    /// `None` for the ground view.
    matrix: Option<DMat3>,
    change: Change,
}

/// What a step does to the texture.
enum Change {
    Nothing,
    Noise { side: u32 },
    Format(Depth, ColorSpace),
    Compress(BcFormat),
}

impl SweepOver {
    /// What stays fixed, for a sweep of the texture called `texture`.
    pub(super) fn description(self, texture: &str, [width, height]: [u32; 2]) -> String {
        let fixed = match self {
            Self::Anisotropy => format!("at 30 degrees, {texture}"),
            Self::Angle => format!("at 8:1, {texture}"),
            Self::TextureSize => "ground, builtin:noise".into(),
            Self::Format => format!("ground, {texture}"),
        };
        format!("{fixed}, {width}x{height}")
    }

    pub(super) fn steps(self) -> Vec<SweepStep> {
        let view =
            |value, matrix| SweepStep { value, matrix: Some(matrix), change: Change::Nothing };
        let ground = |value, change| SweepStep { value, matrix: None, change };
        match self {
            Self::Anisotropy => [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0]
                .map(|ratio| view(format!("{ratio}:1"), stretch(ratio, 30.0)))
                .into(),
            Self::Angle => [0.0, 15.0, 30.0, 45.0, 60.0, 75.0, 90.0]
                .map(|degrees| view(format!("{degrees}°"), stretch(8.0, degrees)))
                .into(),
            Self::TextureSize => [64, 256, 1024, 4096]
                .map(|side| ground(side.to_string(), Change::Noise { side }))
                .into(),
            Self::Format => {
                let plain =
                    FORMATS.map(|(name, depth, space)| (name, Change::Format(depth, space)));
                let blocks = BLOCK_FORMATS.map(|(name, format)| (name, Change::Compress(format)));
                let all = plain.into_iter().chain(blocks);
                all.map(|(name, change)| ground(name.into(), change)).collect()
            }
        }
    }
}

impl SweepStep {
    /// From the pixels of an output of `size` to source texels.
    pub fn matrix(&self, size: [u32; 2]) -> DMat3 {
        self.matrix.unwrap_or_else(|| FlatView::Ground.matrix(size))
    }

    pub fn compression(&self) -> Option<BcFormat> {
        match self.change {
            Change::Compress(format) => Some(format),
            _ => None,
        }
    }

    /// Why the step cannot be taken, if it cannot.
    pub fn obstacle(&self, engine: &Engine, texture: &Texture) -> Option<&'static str> {
        match self.compression()? {
            _ if !engine.device().has(Feature::BlockCompression) => {
                Some("the device does not sample BC formats")
            }
            BcFormat::Bc1 if !texture.levels()[0].is_opaque() => {
                Some("it cannot hold the texture's alpha")
            }
            _ => None,
        }
    }

    /// The texture for this step with its name, made only now because some are large.
    pub fn texture(&self, (name, texture): &(String, Texture)) -> Result<(String, Texture)> {
        let (depth, space) = match self.change {
            Change::Nothing => return Ok((name.clone(), texture.clone())),
            Change::Noise { side } => {
                let name = format!("builtin:noise:{side}");
                return pattern::open(&name).map(|texture| (name, texture));
            }
            Change::Format(depth, space) => (depth, space),
            Change::Compress(_) => (Depth::U8, ColorSpace::Srgb),
        };
        let (layout, encoding) = (texture.layout(), Encoding::new(texture.kind(), space));
        let stored = |index| encoding.encode(texture.working_value(0, index));
        let texels = Texels::from_fn(depth, layout.texel_count(0) as usize, stored)?;
        let converted = Texture::new(layout, vec![texels])?.with_kind(texture.kind());
        Ok((name.clone(), converted.with_color_space(space)))
    }
}
