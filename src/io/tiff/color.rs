//! What a TIFF's samples mean: its photometric interpretation, its kind of number, and its alpha.

use glam::{Vec3, Vec4};

use super::chunks::REMEDY;
use crate::error::Result;
use crate::io::directory::{Directory, tag};
use crate::io::input::InputFile;
use crate::io::opened::Alpha;
use crate::texture::bit_fields::Number;
use crate::texture::metadata::Integers;
use crate::texture::{Depth, Texels};

/// Four inks and alpha.
pub(super) const MAX_USED_SAMPLES: usize = 5;

pub(super) enum Photometric {
    WhiteIsZero,
    BlackIsZero,
    Rgb,
    Palette {
        colors: Vec<Vec3>,
        depth: Depth,
    },
    Cmyk,
    /// The weights of red, green and blue in luma, and for each sample its black and white.
    YCbCr {
        weights: Vec3,
        ranges: [[f32; 2]; 3],
    },
}

pub(super) struct PixelFormat {
    pub photometric: Photometric,
    number: Number,
    pub bits: usize,
    pub samples: usize,
    /// The index of the sample that is alpha, and its kind.
    pub alpha: Option<(usize, Alpha)>,
}

impl PixelFormat {
    pub fn from_tags(file: InputFile, tags: &Directory) -> Result<Self> {
        let unsupported = |what: &str| Err(file.unsupported(what, REMEDY));
        let samples = tags.number(tag::SAMPLES_PER_PIXEL).unwrap_or(1) as usize;
        let bits = tags.number(tag::BITS_PER_SAMPLE).unwrap_or(1) as usize;
        if !(1..=usize::from(u16::MAX)).contains(&samples) || bits == 0 {
            return Err(file.damaged(format!("a pixel has {samples} samples of {bits} bits")));
        }
        let varies = |tag| {
            tags.integers(tag)
                .iter()
                .take(samples)
                .collect::<Vec<_>>()
                .windows(2)
                .any(|pair| pair[0] != pair[1])
        };
        let number = match (tags.number(tag::SAMPLE_FORMAT).unwrap_or(1), bits) {
            _ if varies(tag::BITS_PER_SAMPLE) || varies(tag::SAMPLE_FORMAT) => {
                return unsupported("channels of different types");
            }
            // 4 is "undefined", which the specification says to read as if the tag were absent.
            (1 | 4, ..=32 | 64) => Number::Unorm,
            (2, ..=32 | 64) => Number::Snorm,
            (3, 16 | 32 | 64) => Number::Float,
            (format, _) => {
                return unsupported(&format!("the sample format {format} in {bits} bits"));
            }
        };
        let assumed = if samples >= 3 { 2 } else { 1 };
        let photometric = match tags.number(tag::PHOTOMETRIC_INTERPRETATION).unwrap_or(assumed) {
            0 => Photometric::WhiteIsZero,
            1 | 4 => Photometric::BlackIsZero,
            2 | 6 if samples < 3 => Photometric::BlackIsZero,
            2 => Photometric::Rgb,
            3 => palette(tags, bits).ok_or_else(|| file.damaged("its palette is missing"))?,
            5 if samples >= 4 && tags.number(tag::INK_SET).unwrap_or(1) == 1 => Photometric::Cmyk,
            5 => return unsupported("inks other than CMYK"),
            6 => ycbcr(tags, bits),
            8..=10 => return unsupported("L*a*b* colour"),
            32_803 | 34_892 => return unsupported("a camera's raw data"),
            32_844 | 32_845 => return unsupported("LogLuv colour"),
            other => return unsupported(&format!("the photometric interpretation {other}")),
        };
        let mut format = Self { photometric, number, bits, samples, alpha: None };
        format.alpha = format.find_alpha(&tags.integers(tag::EXTRA_SAMPLES));
        Ok(format)
    }

    /// ExtraSamples calls each last sample unspecified (0), premultiplied (1) or straight (2).
    fn find_alpha(&self, extra_samples: &[u64]) -> Option<(usize, Alpha)> {
        let color = self.color_samples();
        if extra_samples.is_empty() {
            // Old writers leave the tag out.
            return (self.samples == color + 1).then_some((color, Alpha::Straight));
        }
        let first = self.samples.saturating_sub(extra_samples.len()).max(color);
        (first..self.samples).zip(extra_samples).find_map(|(index, kind)| match kind {
            1 => Some((index, Alpha::Premultiplied)),
            2 => Some((index, Alpha::Straight)),
            _ => None,
        })
    }

    pub fn color_samples(&self) -> usize {
        match self.photometric {
            Photometric::Rgb | Photometric::YCbCr { .. } => 3,
            Photometric::Cmyk => 4,
            _ => 1,
        }
    }

    /// The indices of the colour's samples, then of alpha.
    pub fn used_samples(&self) -> Vec<usize> {
        (0..self.color_samples()).chain(self.alpha.map(|(index, _)| index)).collect()
    }

    pub fn number(&self) -> Number {
        self.number
    }

    pub fn depth(&self) -> Depth {
        match self.photometric {
            Photometric::Palette { depth, .. } => depth,
            _ if self.integers().is_some() => Depth::F32,
            _ => self.number.depth(self.bits as u32),
        }
    }

    /// The type of integers that load as floats. Grey ones are measurements, such as heights.
    pub fn integers(&self) -> Option<Integers> {
        let are_counts = match self.photometric {
            Photometric::BlackIsZero => true,
            Photometric::Palette { .. } => return None,
            _ => false,
        };
        let (is_signed, bytes) = (self.number == Number::Snorm, self.bits.div_ceil(8));
        (is_signed || self.number == Number::Unorm && bytes > 2).then(|| Integers {
            is_signed,
            bytes: bytes.next_power_of_two(),
            are_counts,
        })
    }

    pub fn holds_counts(&self) -> bool {
        self.integers().is_some_and(|integers| integers.are_counts)
    }

    /// What a texel holds for a sample of this value. `None` if no sample can have it.
    pub fn texel_value(&self, sample: f64) -> Option<f32> {
        let largest = (u64::MAX >> (64 - self.bits)) as f64;
        let value = match (&self.photometric, self.number) {
            (Photometric::BlackIsZero | Photometric::Rgb, Number::Float) => sample as f32,
            _ if self.holds_counts() => sample as f32,
            (Photometric::BlackIsZero | Photometric::Rgb, Number::Snorm) => {
                self.number.value(sample as i64 as u64, self.bits as u32)
            }
            (Photometric::BlackIsZero | Photometric::Rgb, _)
                if (0.0..=largest).contains(&sample) =>
            {
                self.number.value(sample as u64, self.bits as u32)
            }
            _ => return None,
        };
        // It is rounded as the texels are.
        let mut texel = Texels::zeroed(self.depth(), 1).ok()?;
        texel.set(0, Vec4::splat(value));
        Some(texel.get(0).x)
    }

    /// Whether a pixel's bytes are grey or RGB, with or without alpha, just as a texture has them.
    pub fn needs_no_conversion(&self) -> bool {
        matches!(self.photometric, Photometric::BlackIsZero | Photometric::Rgb)
            && self.number != Number::Snorm
            && self.used_samples().len() == self.samples
            && self.depth().texel_bytes() * 2 == self.bits
            && (self.number == Number::Float) == self.depth().is_float()
    }

    /// Such as `rgb8`, `gray16_sint` or `palette4`.
    pub fn name(&self) -> String {
        let has_alpha = self.alpha.is_some();
        let (channels, alpha) = match self.photometric {
            Photometric::WhiteIsZero | Photometric::BlackIsZero => ("gray", "-alpha"),
            Photometric::Rgb => ("rgb", "a"),
            Photometric::Palette { .. } => ("palette", "-alpha"),
            Photometric::Cmyk => ("cmyk", "-alpha"),
            Photometric::YCbCr { .. } => ("ycbcr", "-alpha"),
        };
        let suffix = match self.number {
            Number::Snorm if self.holds_counts() => "_sint",
            Number::Unorm => "",
            Number::Snorm => "_snorm",
            Number::Float => "f",
        };
        format!("{channels}{}{}{suffix}", if has_alpha { alpha } else { "" }, self.bits)
    }

    pub fn alpha_of(&self, raw: [u64; MAX_USED_SAMPLES]) -> f32 {
        self.alpha.map_or(1.0, |_| self.number.value(raw[self.color_samples()], self.bits as u32))
    }

    /// RGB, or the four inks, from the samples that [`Self::used_samples`] lists.
    pub fn color_of(&self, raw: [u64; MAX_USED_SAMPLES]) -> Vec4 {
        let value = |index: usize| self.number.value(raw[index], self.bits as u32);
        let first_three = || Vec3::new(value(0), value(1), value(2));
        let rgb = match &self.photometric {
            Photometric::WhiteIsZero => Vec3::splat(1.0 - value(0)),
            Photometric::BlackIsZero => Vec3::splat(match self.number {
                Number::Snorm => ((raw[0] << (64 - self.bits)) as i64 >> (64 - self.bits)) as f32,
                Number::Unorm if self.bits > 16 => raw[0] as f32,
                _ => value(0),
            }),
            Photometric::Rgb => first_three(),
            Photometric::Palette { colors, .. } => colors[raw[0] as usize],
            Photometric::Cmyk => return first_three().extend(value(3)),
            Photometric::YCbCr { weights, ranges } => {
                let [luma, cb, cr] = [0, 1, 2]
                    .map(|at| (raw[at] as f32 - ranges[at][0]) / (ranges[at][1] - ranges[at][0]));
                // Chroma's range from its black to its white is 127 where luma's is 255.
                let red = luma + cr * 127.0 / 255.0 * (2.0 - 2.0 * weights.x);
                let blue = luma + cb * 127.0 / 255.0 * (2.0 - 2.0 * weights.z);
                Vec3::new(red, (luma - weights.x * red - weights.z * blue) / weights.y, blue)
            }
        };
        rgb.extend(0.0)
    }
}

/// The colour map holds all the reds, then the greens, then the blues, in 16 bits each.
fn palette(tags: &Directory, bits: usize) -> Option<Photometric> {
    let map = tags.integers(tag::COLOR_MAP);
    let count = map.len() / 3;
    (bits <= 16 && count >= 1 << bits).then_some(())?;
    // Writers of 8-bit colours store them as they are, times 256, or times 257.
    let scale = [1, 256, 257]
        .into_iter()
        .find(|scale| map.iter().all(|v| v % scale == 0 && v / scale < 256));
    let (white, depth) = scale.map_or((65_535, Depth::U16), |scale| (255 * scale, Depth::U8));
    let color = |index| {
        Vec3::from([0, 1, 2].map(|channel| map[channel * count + index] as f32 / white as f32))
    };
    Some(Photometric::Palette { colors: (0..count).map(color).collect(), depth })
}

fn ycbcr(tags: &Directory, bits: usize) -> Photometric {
    let weights = tags.reals(tag::YCBCR_COEFFICIENTS).unwrap_or([0.299, 0.587, 0.114]);
    let (middle, top) = (2_f64.powi(bits as i32 - 1), 2_f64.powi(bits as i32) - 1.0);
    let ranges =
        tags.reals(tag::REFERENCE_BLACK_WHITE).unwrap_or([0.0, top, middle, top, middle, top]);
    let ranges = bytemuck::cast(ranges.map(|value| value as f32));
    Photometric::YCbCr { weights: weights.map(|weight| weight as f32).into(), ranges }
}
