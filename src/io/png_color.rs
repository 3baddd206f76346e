//! PNG's chunks on colour. `cICP` overrides `iCCP`, which overrides `sRGB`, and that `gAMA` and
//! `cHRM`.

use png::{ScaledFloat, SourceChromaticities};

use super::opened::TransferTag;
use super::primaries::{coded_primaries, primaries_code};
use crate::color::ColorSpace;
use crate::colorimetry::{ColorTag, Curve, Gamut, Primaries, icc};

/// The numbers of two curves in ITU-T H.273.
const LINEAR: u8 = 8;
const SRGB: u8 = 13;

/// Notes the primaries in `tag`, and returns the curve and the profile, where they count.
pub(super) fn read(header: &png::Info, tag: &mut ColorTag) -> (TransferTag, Option<Vec<u8>>) {
    let profile = header.icc_profile.as_deref().map(<[u8]>::to_vec);
    let coded = header.coding_independent_code_points.and_then(|code| {
        let curve = Curve::coded(code.transfer_function, !code.is_video_full_range_image)?;
        Some((curve, coded_primaries(code.color_primaries)?))
    });
    if let Some((curve, primaries)) = coded {
        tag.set_primaries(Some(primaries));
        // A profile that says the same is kept, since many more programs read it.
        let mut whole = tag.clone();
        let space = whole.set_curve(curve.clone());
        let agrees = |it: (ColorTag, ColorSpace)| it.0.matches(&whole) && it.1 == space;
        return (TransferTag::Curve(curve), profile.filter(|it| icc::read(it).is_some_and(agrees)));
    }
    if header.srgb.is_some() {
        return (TransferTag::Known(ColorSpace::Srgb), profile);
    }
    // These stand beside a profile for readers that cannot use it, and the loader overrides them.
    tag.set_primaries(header.chrm_chunk.map(|SourceChromaticities { red, green, blue, white }| {
        Primaries([red, green, blue, white].map(|(x, y)| [x, y].map(ScaledFloat::into_value)))
    }));
    let gamma = header.gama_chunk.map(|gamma| gamma.into_value().recip());
    // Writers that mistake the chunk's unit give absurd ones.
    let curve = gamma.filter(|it| (0.1..=10.0).contains(it)).map(|it| Curve::of_gamma(it, tag));
    (curve.map_or(TransferTag::None, TransferTag::Curve), profile)
}

/// Whether these chunks can say all that a tag does.
pub(super) fn holds(tag: &ColorTag, space: ColorSpace) -> bool {
    let is_coded = code_points(tag, space).is_some();
    let holds_gamut = match tag.gamut {
        Some(Gamut::Matrix(_)) => false,
        // Their numbers have no sign, and ACES has its blue below the x axis.
        Some(Gamut::Primaries(it)) => it.0.as_flattened().iter().all(|&value| value >= 0.0),
        None => true,
    };
    let holds_curve = matches!(tag.curve, None | Some(Curve::Gamma(_))) || is_coded;
    holds_gamut && holds_curve && tag.tables.is_none() && tag.exposure.is_none()
}

/// Puts a tag in a header that has no profile, and returns any `cICP` chunk, which the crate does
/// not write. `space` is `None` for data, which keeps only what its own file said.
pub(super) fn write(
    tag: &ColorTag,
    space: Option<ColorSpace>,
    header: &mut png::Info,
) -> Option<[u8; 4]> {
    if header.icc_profile.is_some() || !holds(tag, space.unwrap_or(ColorSpace::Srgb)) {
        return None;
    }
    header.source_gamma = match (&tag.curve, space) {
        (Some(Curve::Gamma(power)), _) => {
            Some(ScaledFloat::from_scaled((1e5 / power).round() as u32))
        }
        (None, Some(ColorSpace::Linear)) => Some(ScaledFloat::new(1.0)),
        _ => None,
    };
    header.source_chromaticities = tag.primaries().map(|Primaries(points)| {
        let [red, green, blue, white] = points.map(<(f32, f32)>::from);
        SourceChromaticities::new(white, red, green, blue)
    });
    code_points(tag, space.or(tag.curve.as_ref().map(|_| ColorSpace::Srgb))?)
        .filter(|_| !tag.is_plain())
}

fn code_points(tag: &ColorTag, space: ColorSpace) -> Option<[u8; 4]> {
    let (transfer, is_narrow) = match (&tag.curve, space) {
        (Some(Curve::Coded { transfer, is_narrow }), _) => (*transfer as u8, *is_narrow),
        (Some(_), _) => return None,
        (None, ColorSpace::Srgb) => (SRGB, false),
        (None, ColorSpace::Linear) => (LINEAR, false),
    };
    let primaries = primaries_code(tag.primaries().unwrap_or(Primaries::BT709))?;
    Some([primaries, transfer, 0, u8::from(!is_narrow)])
}
