//! Applies a colour texture's [`ColorTag`]: to its true light for filtering and back, or to BT.709
//! for a device, or for a file that cannot hold the tag.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{Mat3, Vec3, Vec4};

use super::{Depth, Overscan, Texels, Texture};
use crate::color::{ColorSpace, Kind, linear_to_srgb, srgb_to_linear};
use crate::colorimetry::{ColorTag, Curve};
use crate::error::Result;

/// How converted colour is stored.
#[derive(Clone, Copy)]
struct Target<'a> {
    depth: Depth,
    color_space: ColorSpace,
    /// For integers, in place of the colour space's curve.
    curve: Option<&'a Curve>,
    /// Otherwise the primaries stay.
    is_bt709: bool,
}

impl Target<'_> {
    /// sRGB for integers and linear for floats, with the texture's own primaries.
    fn usual(depth: Depth) -> Self {
        let color_space = if depth.is_float() { ColorSpace::Linear } else { ColorSpace::Srgb };
        Self { depth, color_space, curve: None, is_bt709: false }
    }
}

impl Texture {
    /// Whether it is colour, and neither sRGB nor linear BT.709.
    pub(crate) fn has_color_tag(&self) -> bool {
        self.kind == Kind::Color && !self.metadata.color.is_plain()
    }

    /// Whether it is colour from a picture that is tagged as linear, as few integers are.
    pub(crate) fn is_linear_picture(&self) -> bool {
        let is_tagged = self.metadata.color.names_color_space && self.metadata.stored.is_none();
        let is_linear = self.kind == Kind::Color && self.color_space == ColorSpace::Linear;
        is_tagged && is_linear && !self.depth().is_float()
    }

    /// Whether its working values are not its light, so that [`Self::decoded`] must come first.
    pub(crate) fn needs_decoding(&self) -> bool {
        self.kind == Kind::Color && self.metadata.color.hides_light()
    }

    /// The picture as a device or an engine takes it.
    pub(crate) fn in_bt709(&self) -> Result<Cow<'_, Self>> {
        match self.has_color_tag() {
            true => self.converted_to_bt709(self.depth()).map(Cow::Owned),
            false => Ok(Cow::Borrowed(self)),
        }
    }

    /// [`Self::in_bt709`], for a texture that is not needed as it was.
    pub(crate) fn into_bt709(self) -> Result<Self> {
        if self.has_color_tag() { self.converted_to_bt709(self.depth()) } else { Ok(self) }
    }

    /// sRGB in integers, which clip what lies outside it, or linear BT.709 in floats. Light above
    /// white gets floats whatever the depth.
    pub(crate) fn converted_to_bt709(&self, depth: Depth) -> Result<Self> {
        let depth = if self.is_high_range() && !depth.is_float() { Depth::F16 } else { depth };
        self.converted(Target { is_bt709: true, ..Target::usual(depth) })
    }

    /// The picture's light in its own primaries, with room for each of its values.
    pub(crate) fn decoded(&self) -> Result<Self> {
        self.decoded_at(match self.depth() {
            // Tables have no exact way back, so there is nothing to keep room for.
            depth if self.metadata.color.tables.is_some() => depth,
            Depth::U8 if !self.is_high_range() => Depth::U16,
            _ => Depth::F32,
        })
    }

    pub(super) fn decoded_at(&self, depth: Depth) -> Result<Self> {
        self.converted(Target::usual(depth))
    }

    /// Takes what was made from `source.decoded()` to a depth, and from integers to integers back
    /// to the source's curve and profile.
    pub(crate) fn encoded_like(self, source: &Self, depth: Depth) -> Result<Self> {
        let is_integers = !source.depth().is_float() && !depth.is_float();
        let curve = source.metadata.color.curve.as_ref().filter(|_| is_integers);
        if curve.is_none() && depth == self.depth() {
            return Ok(self);
        }
        let mut encoded = self.converted(Target { curve, ..Target::usual(depth) })?;
        encoded.metadata.icc_profile = curve.and(source.metadata.icc_profile.clone());
        Ok(encoded)
    }

    /// Runs a filter on the picture's true light. Its result has `depth`, and the picture's tag.
    pub(crate) fn filtered_as_light(
        &self,
        depth: Depth,
        filter: impl FnOnce(&Self) -> Result<Self>,
    ) -> Result<Self> {
        if !self.needs_decoding() {
            return filter(self);
        }
        let mut light = self.decoded()?;
        if depth.is_float() && !self.depth().is_float() {
            light.clear_hidden_colors();
        }
        filter(&light)?.encoded_like(self, depth)
    }

    /// Blackens what integers hid under an alpha of 0, which in floats would be emitted light.
    pub(crate) fn clear_hidden_colors(&mut self) {
        for level in self.levels.iter_mut().filter(|level| !level.is_opaque()) {
            for index in 0..level.count() {
                if level.get(index).w == 0.0 {
                    level.set(index, Vec4::ZERO);
                }
            }
        }
    }

    /// The light, in the texture's own primaries, of a colour that is encoded like its texels.
    #[cfg(feature = "cli")]
    pub(crate) fn light_of(&self, stored: Vec4) -> Vec4 {
        let mut value = [stored];
        if self.kind == Kind::Color {
            Decoder::new(self, Depth::F32).to_light(&mut value);
        }
        value[0]
    }

    fn is_high_range(&self) -> bool {
        self.metadata.color.curve.as_ref().is_some_and(Curve::is_high_range)
    }

    fn converted(&self, target: Target) -> Result<Self> {
        let tag = &self.metadata.color;
        let matrix = if target.is_bt709 { tag.to_bt709() } else { Mat3::IDENTITY };
        let (decoder, encoder) = (Decoder::new(self, self.depth()), Encoder::new(target));
        let convert = |texels: &Texels| {
            Texels::from_runs(target.depth, texels.count(), &|first, values| {
                (first..).zip(&mut *values).for_each(|(at, value)| *value = texels.get_finite(at));
                decoder.to_light(values);
                for value in values {
                    *value = encoder.encode(matrix * value.truncate()).extend(value.w);
                }
            })
        };
        let levels = self.levels.iter().map(convert).collect::<Result<_>>()?;
        let mut converted = Self::new(self.layout, levels)?.tagged_like(self);
        if let Some(overscan) = &self.overscan {
            let texels = convert(&overscan.texels)?;
            converted.overscan = Some(Arc::new(Overscan { texels, ..**overscan }));
        }
        (converted.color_space, converted.was_compressed) =
            (target.color_space, self.was_compressed);
        converted.metadata.level_kernel = self.metadata.level_kernel;
        converted.metadata.icc_profile = None;
        converted.metadata.color = ColorTag {
            curve: target.curve.cloned(),
            gamut: tag.gamut.filter(|_| !target.is_bt709),
            names_color_space: true,
            ..ColorTag::default()
        };
        Ok(converted)
    }
}

/// The light of every code of an integer depth.
fn light_table(to_light: impl Fn(f32) -> f32, depth: Depth) -> Vec<f32> {
    let top = if depth == Depth::U8 { u8::MAX.into() } else { u16::MAX };
    (0..=top).map(|code| to_light(f32::from(code) / f32::from(top))).collect()
}

/// From stored values to light in the texture's own primaries.
struct Decoder<'a> {
    tag: &'a ColorTag,
    channels: [ChannelDecoder; 3],
}

enum ChannelDecoder {
    Table(Vec<f32>),
    Function(Box<dyn Fn(f32) -> f32 + Send + Sync>),
}

impl<'a> Decoder<'a> {
    fn new(texture: &'a Texture, depth: Depth) -> Self {
        let tag = &texture.metadata.color;
        let channels = [0, 1, 2].map(|channel| {
            let function = match (&tag.curve, texture.color_space) {
                (Some(curve), _) => curve.to_light(channel),
                (None, ColorSpace::Srgb) => Box::new(srgb_to_linear),
                (None, ColorSpace::Linear) => Box::new(|light| light),
            };
            match depth.is_float() {
                true => ChannelDecoder::Function(function),
                false => ChannelDecoder::Table(light_table(function, depth)),
            }
        });
        Self { tag, channels }
    }

    fn to_light(&self, values: &mut [Vec4]) {
        if let Some(tables) = &self.tag.tables {
            return tables.to_light(values);
        }
        let exposure = self.tag.exposure.unwrap_or(Vec3::ONE);
        for value in values {
            let light = [0, 1, 2].map(|at| match &self.channels[at] {
                ChannelDecoder::Table(light) => {
                    light[(value[at] * (light.len() - 1) as f32 + 0.5) as usize]
                }
                ChannelDecoder::Function(to_light) => to_light(value[at]),
            });
            *value = (Vec3::from(light) / exposure).extend(value.w);
        }
    }
}

/// From light to stored values.
enum Encoder {
    Linear,
    Srgb,
    /// For each channel, the light at which each code gives way to the next. Searching these
    /// inverts any rising curve, and returns each code's own light to that very code.
    Steps([Vec<f32>; 3]),
}

impl Encoder {
    fn new(target: Target) -> Self {
        match (target.curve, target.color_space) {
            (None, ColorSpace::Linear) => Self::Linear,
            (None, ColorSpace::Srgb) => Self::Srgb,
            (Some(curve), _) => Self::Steps([0, 1, 2].map(|channel| {
                let light = light_table(curve.to_light(channel), target.depth);
                // Black is the last of the codes that have no light, as in a narrow range.
                let step = |pair: &[f32]| match pair[1] > 0.0 {
                    true => pair[0].midpoint(pair[1]),
                    false => f32::NEG_INFINITY,
                };
                let mut steps: Vec<_> = light.windows(2).map(step).collect();
                // And white is the first of those that have all of it.
                let white = light.iter().position(|&it| Some(&it) == light.last());
                steps[white.unwrap_or_default()..].fill(f32::INFINITY);
                steps
            })),
        }
    }

    fn encode(&self, light: Vec3) -> Vec3 {
        match self {
            Self::Linear => light,
            Self::Srgb => light.map(linear_to_srgb),
            Self::Steps(steps) => Vec3::from([0, 1, 2].map(|at| {
                steps[at].partition_point(|&step| step < light[at]) as f32 / steps[at].len() as f32
            })),
        }
    }
}
