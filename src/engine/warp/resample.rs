//! Carries out a planned warp: as an exact copy, or through a filter.

use std::borrow::Cow;

use glam::{I64Vec2, Vec4};

use super::finish::{Finish, or_upright};
use super::plan::{Levels, Plan};
use super::poles::PolePixels;
use super::separable::SeparableWarp;
use super::{Warp, stretch};
use crate::color::{Encoding, Kind, map_rgb, srgb_to_linear};
use crate::engine::Engine;
use crate::engine::tent_chain::tent_options;
use crate::error::Result;
use crate::filter::{Filter, Sampler};
use crate::mapping::{Mapping, Projection, TexelMove};
use crate::mip::MipOptions;
use crate::passes::filter::{Output, Program};
use crate::passes::{DeviceTexture, MipOrigin};
use crate::texture::{Depth, Texels, Texture};

impl Engine {
    pub(super) fn resample(&self, source: &Texture, plan: &Plan) -> Result<Texture> {
        let mut finish = Finish::new(plan, source.depth(), source.encoding());
        if let Some(moved) = plan.as_copy().filter(|_| !finish.packs_normals()) {
            let copied = finish.texture(copy(source, plan, moved, &finish)?)?;
            return Ok(copied.with_premultiplied_alpha(source.is_premultiplied()));
        }
        let source = with_hidden_light(source, plan)?;
        let (size, encoding) = (plan.source.size(), source.result_encoding());
        finish.encoding.unbounded = encoding.unbounded;
        if let Some(separable) = SeparableWarp::new(plan, size) {
            let stored = |index, working| finish.stored(index, working);
            return finish.texture(separable.run(&source, finish.depth, &stored)?);
        }
        if let (Projection::Panorama(rays, part), true) = (&plan.projection, plan.corrects_poles())
        {
            finish.poles = PolePixels::new(&source, *part, *rays, plan.size, plan.settings.sigma);
        }
        let source = match plan.reduced_source {
            Some(to) => {
                Cow::Owned(stretch::box_reduced(size.into(), to, |i| source.working_value(0, i))?)
            }
            None => source,
        };
        let uploaded = match plan.levels {
            Levels::OfSource => self.upload_chain(&source)?,
            Levels::FirstOnly => DeviceTexture {
                mips: MipOrigin::Engine,
                ..self.upload_levels(&source, 1, &MipOptions::default().levels(1))?
            },
            Levels::Tent => DeviceTexture {
                mips: MipOrigin::TENT,
                ..self.upload_levels(&source, 1, &tent_options(&plan.settings))?
            },
        };
        self.filter_warp(&DeviceTexture { encoding, ..uploaded }, plan, &finish)
    }

    pub(super) fn resample_uploaded(&self, source: &DeviceTexture, plan: &Plan) -> Result<Texture> {
        let finish = Finish::new(plan, source.depth, source.encoding);
        let mut texture = source.clone();
        if let Some(reduced) = plan.reduced_source {
            // The texels are read through a filter, since other threads may be sampling the image.
            let whole = Warp::new(Mapping::resize()).plan(plan.source)?;
            let nearest = self.program(source, &Sampler::new(Filter::Nearest))?;
            let (projection, size) = (&whole.projection, whole.size);
            let all = self.filter_image(&nearest, projection, size, Output::WORKING, Depth::F32)?;
            let reduced = stretch::box_reduced(size.into(), reduced, |index| all.get(index))?;
            texture = DeviceTexture { encoding: source.encoding, ..self.upload_chain(&reduced)? };
        }
        if plan.levels == Levels::Tent
            && ![MipOrigin::Caller, MipOrigin::TENT].contains(&texture.mips)
        {
            texture = self.tent_copy(&texture, &plan.settings)?;
        }
        self.filter_warp(&texture, plan, &finish)
    }

    fn filter_warp(&self, source: &DeviceTexture, plan: &Plan, finish: &Finish) -> Result<Texture> {
        let (program, projection) = (self.program(source, &plan.sampler)?, plan.drawn_projection());
        let Finish { depth, encoding, .. } = *finish;
        let texels = if finish.suits_shader() {
            let program = Program { draws_outline: finish.has_outline, ..program };
            self.filter_image(&program, &projection, plan.size, Output::Stored(encoding), depth)?
        } else {
            let stored = |index, working| finish.stored(index, working);
            self.filter_and_finish(&program, &projection, plan.size, depth, stored)?
        };
        finish.texture(texels)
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
    source.with_emitted_light()
}

fn copy(source: &Texture, plan: &Plan, moved: TexelMove, finish: &Finish) -> Result<Texels> {
    let [width, height] = plan.size.map(|side| side as usize);
    let ([wrap_u, wrap_v, _], &Finish { depth, encoding, .. }) = (plan.wrap, finish);
    let border = or_upright(encoding.weigh(plan.settings.border.into()), encoding);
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
            Some(stored) => finish.turned(pixel.as_uvec2().into(), stored),
            None => border,
        }
    })
}
