//! Carries out a plan by its route.

use std::borrow::Cow;
use std::ops::Range;

use glam::{UVec2, Vec4};

use super::finish::Finish;
use super::plan::{Plan, Route};
use super::poles::PolePixels;
use super::separable::SeparableWarp;
use super::{copy, poles};
use crate::color::{Encoding, Kind};
use crate::engine::Engine;
use crate::error::Result;
use crate::passes::DeviceTexture;
use crate::texture::Texture;

impl Engine {
    pub(super) fn resample(&self, source: &Texture, plan: &Plan) -> Result<Texture> {
        if let Route::Copy(moved) = plan.route {
            return copy::moved_texels(source, plan, moved);
        }
        let source = &*with_hidden_light(source, plan)?;
        let encoding = source.result_encoding();
        let mut finish = Finish::new(plan);
        finish.encoding = Encoding { unbounded: encoding.unbounded, ..plan.encoding };
        if let Route::Separable = plan.route {
            let stored = |index, working| finish.stored(index, working);
            return finish.texture(SeparableWarp::new(plan).run(source, plan.depth, &stored)?);
        }
        if plan.corrects_poles() {
            finish.poles = poles_of(plan, |_| Ok(poles::texels_of(source)))?;
        }
        let uploaded = DeviceTexture { encoding, ..self.upload_for(source, plan)? };
        self.run_shader(&uploaded, plan, &finish)
    }

    pub(super) fn resample_uploaded(&self, source: &DeviceTexture, plan: &Plan) -> Result<Texture> {
        let mut finish = Finish::new(plan);
        if plan.corrects_poles() {
            finish.poles = poles_of(plan, |rows| self.read_rows(source, rows))?;
        }
        self.run_shader(source, plan, &finish)
    }
}

fn poles_of<Texels: Fn(UVec2) -> Vec4>(
    plan: &Plan,
    read_rows: impl Fn(Range<u32>) -> Result<Texels>,
) -> Result<PolePixels> {
    let Plan { projection, source_size, size, settings, .. } = plan;
    PolePixels::new(projection, *source_size, *size, settings.sigma, read_rows)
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
