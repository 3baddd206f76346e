//! The route of a warp that only moves whole texels.

use glam::{I64Vec2, Vec4};

use super::finish::{Finish, or_upright};
use super::plan::Plan;
use crate::color::{Encoding, Kind, map_rgb, srgb_to_linear};
use crate::error::Result;
use crate::mapping::TexelMove;
use crate::texture::{Texels, Texture};

pub(super) fn moved_texels(source: &Texture, plan: &Plan, moved: TexelMove) -> Result<Texture> {
    let [width, height] = plan.size.map(|side| side as usize);
    let (&Plan { wrap: [wrap_u, wrap_v, _], depth, encoding, .. }, finish) =
        (plan, Finish::new(plan));
    let border = or_upright(encoding.weigh(plan.settings.border.into()), encoding);
    let border = match source.is_premultiplied() {
        true => Encoding { kind: Kind::Data, ..encoding }.encode(border),
        false => encoding.encode(border),
    };
    let linearised = encoding != source.encoding();
    let texels = Texels::from_fn(depth, width * height, |index| {
        let pixel = I64Vec2::new((index % width) as i64, (index / width) as i64);
        let texel = moved.origin + moved.per_column * pixel.x + moved.per_row * pixel.y;
        let found =
            wrap_u.apply(texel.x, source.width()).zip(wrap_v.apply(texel.y, source.height()));
        match found.and_then(|(x, y)| source.texel(0, [x, y, 0])).map(Vec4::from) {
            Some(stored) if linearised => map_rgb(stored, srgb_to_linear),
            Some(stored) => finish.turned(pixel.as_uvec2().into(), stored),
            None => border,
        }
    })?;
    Ok(finish.texture(texels)?.with_premultiplied_alpha(source.is_premultiplied()))
}
