//! Carries out a planned warp: as an exact copy, or through a filter.

use std::borrow::Cow;

use glam::{I64Vec2, UVec2, Vec4};

use super::poles::PolePixels;
use super::warp::Plan;
use super::{Engine, Warp, stretch};
use crate::color::{ColorSpace, Encoding, Kind, map_rgb, pack_normal, srgb_to_linear};
use crate::error::Result;
use crate::filter::{Filter, Sampler};
use crate::mapping::{Mapping, Projection, TexelMove};
use crate::passes::DeviceTexture;
use crate::passes::filter::Output;
use crate::texture::{Depth, Layout, Texels, Texture};

/// How a warp's result is stored.
#[derive(Clone, Copy)]
struct Storage {
    depth: Depth,
    encoding: Encoding,
}

impl Storage {
    /// For a source of this depth and encoding. Floats made from integers are linear.
    fn new(plan: &Plan, source_depth: Depth, source: Encoding) -> Self {
        let depth = plan.depth.unwrap_or(source_depth);
        let linearised = depth.is_float() && !source_depth.is_float();
        Self { depth, encoding: Encoding { srgb: source.srgb && !linearised, ..source } }
    }

    /// Integers cannot hold a signed normal as it is.
    fn packs_normals(self) -> bool {
        self.encoding.signed_normals && !self.depth.is_float()
    }

    fn texture(self, texels: Texels, [width, height]: [u32; 2]) -> Result<Texture> {
        let texture = Texture::new(Layout::d2(width, height)?, vec![texels])?;
        let space = if self.encoding.srgb { ColorSpace::Srgb } else { ColorSpace::Linear };
        Ok(texture.with_kind(self.encoding.kind).with_color_space(space))
    }
}

impl Engine {
    pub(super) fn resample(&self, source: &Texture, plan: &Plan) -> Result<Texture> {
        let storage = Storage::new(plan, source.depth(), source.encoding());
        if let Some(moved) = plan.as_copy(source).filter(|_| !storage.packs_normals()) {
            let copied = storage.texture(copy(source, plan, moved, storage)?, plan.size)?;
            return Ok(copied.with_premultiplied_alpha(source.is_premultiplied()));
        }
        let source = with_hidden_light(source, plan)?;
        let (size, encoding) =
            (UVec2::new(source.width(), source.height()), source.result_encoding());
        let poles = match plan.projection {
            Projection::Panorama(rays) if plan.corrects_poles() => {
                PolePixels::new(&source, rays, plan.size, plan.settings.sigma)
            }
            _ => PolePixels::default(),
        };
        let uploaded = match plan.reduced_source {
            Some(to) => self
                .device_texture(&stretch::box_reduced(size, to, |i| source.working_value(0, i))?)?,
            None => self.device_texture(&source)?,
        };
        let texture = DeviceTexture { encoding, depth: source.depth(), ..uploaded };
        self.filter_warp(&texture, plan, &poles)
    }

    pub(super) fn resample_uploaded(&self, source: &DeviceTexture, plan: &Plan) -> Result<Texture> {
        let Some(reduced) = plan.reduced_source else {
            return self.filter_warp(source, plan, &PolePixels::default());
        };
        // The texels are read through a filter, since other threads may be sampling the image.
        let whole = Warp::new(Mapping::resize()).plan(source.layout)?;
        let nearest = self.program(source, &Sampler::new(Filter::Nearest))?;
        let working = self.filter_image(
            &nearest,
            &whole.projection,
            whole.size,
            Output::WORKING,
            Depth::F32,
        )?;
        let reduced = stretch::box_reduced(whole.size.into(), reduced, |index| working.get(index))?;
        let (encoding, depth) = (source.encoding, source.depth);
        let texture = DeviceTexture { encoding, depth, ..self.device_texture(&reduced)? };
        self.filter_warp(&texture, plan, &PolePixels::default())
    }

    fn filter_warp(
        &self,
        source: &DeviceTexture,
        plan: &Plan,
        poles: &PolePixels,
    ) -> Result<Texture> {
        let storage @ Storage { depth, encoding } =
            Storage::new(plan, source.depth, source.encoding);
        let (program, projection) = (self.program(source, &plan.sampler)?, &plan.projection);
        let covering = match projection {
            Projection::UvMap(map) if map.has_partial_coverage() => Some(map),
            _ => None,
        };
        let finish = |index: usize, working: Vec4| {
            let mut working = poles.correct(index, working);
            match (covering.map(|map| map.coverage(index)), encoding.kind) {
                (Some(0.0), _) => return Vec4::ZERO,
                (Some(coverage), Kind::Color) => working *= coverage,
                (Some(coverage), _) => working.w *= coverage,
                (None, _) => {}
            }
            let stored = encoding.encode(working);
            if storage.packs_normals() { pack_normal(stored) } else { stored }
        };
        let texels = if covering.is_some() || !poles.is_empty() || storage.packs_normals() {
            self.filter_and_finish(&program, projection, plan.size, depth, finish)?
        } else {
            self.filter_image(&program, projection, plan.size, Output::Stored(encoding), depth)?
        };
        storage.texture(texels, plan.size)
    }
}

/// The source, premultiplied if its colour at alpha 0 is to be kept: emitted light, and the colour
/// of a picture in which nothing is visible for it to bleed into.
fn with_hidden_light<'a>(source: &'a Texture, plan: &Plan) -> Result<Cow<'a, Texture>> {
    let texels = &source.levels()[0];
    let is_invisible = source.kind() == Kind::Color
        && plan.settings.border[3] == 0.0
        && (0..texels.count()).all(|index| texels.get(index).w == 0.0);
    if is_invisible {
        return Ok(Cow::Owned(source.clone().with_premultiplied_alpha(true)));
    }
    Ok(source.premultiplied_if_emitting()?.map_or(Cow::Borrowed(source), Cow::Owned))
}

fn copy(source: &Texture, plan: &Plan, moved: TexelMove, storage: Storage) -> Result<Texels> {
    let [width, height] = plan.size.map(|side| side as usize);
    let ([wrap_u, wrap_v, _], Storage { depth, encoding }) = (plan.settings.wrap, storage);
    let border = encoding.weigh(plan.settings.border.into());
    let border = match source.is_premultiplied() {
        true => Encoding { kind: Kind::Data, ..encoding }.encode(border),
        false => encoding.encode(border),
    };
    let linearised = encoding != source.encoding();
    Texels::from_fn(depth, width * height, |index| {
        let pixel = I64Vec2::new((index % width) as i64, (index / width) as i64);
        let texel = moved.origin + moved.per_column * pixel.x + moved.per_row * pixel.y;
        let found =
            wrap_u.apply(texel.x, source.width()).zip(wrap_v.apply(texel.y, source.height()));
        match found.and_then(|(x, y)| source.texel(0, [x, y, 0])).map(Vec4::from) {
            Some(stored) if linearised => map_rgb(stored, srgb_to_linear),
            Some(stored) => stored,
            None => border,
        }
    })
}
