//! ICC profiles, which `moxcms` reads. They are applied with the perceptual intent and black point
//! compensation, as Little CMS does on the way to sRGB.

use std::sync::Arc;

use glam::{Mat3, Vec3, Vec4};
use moxcms::{
    ColorProfile, DataColorSpace, Layout, ProfileVersion, ToneReprCurve, Transform16BitExecutor,
    TransformOptions,
};

use super::{ColorTag, Curve, Gamut, from_rows, is_same_gamut};
use crate::color::{ColorSpace, linear_to_srgb, map_rgb};

/// The luminance of black under the perceptual intent, from version 4 of the format on.
const PERCEPTUAL_BLACK: f32 = 0.003_473;

/// The channels that a profile describes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Channels {
    Grey,
    Rgb,
    Cmyk,
}

impl Channels {
    pub fn of(profile: &[u8]) -> Self {
        match profile.get(16..20) {
            Some(b"GRAY") => Self::Grey,
            Some(b"CMYK") => Self::Cmyk,
            _ => Self::Rgb,
        }
    }
}

/// What a profile says of grey or RGB values. `None` if it is damaged, or is for other channels.
pub(crate) fn read(bytes: &[u8]) -> Option<(ColorTag, ColorSpace)> {
    let profile = ColorProfile::new_from_slice(bytes).ok()?;
    let mut tag = ColorTag { names_color_space: true, ..ColorTag::default() };
    let curves = match profile.color_space {
        DataColorSpace::Rgb if profile.lut_a_to_b_perceptual.is_some() => {
            tag.tables = Some(Tables::new(&profile, bytes)?);
            return Some((tag, ColorSpace::Srgb));
        }
        DataColorSpace::Rgb if profile.is_matrix_shaper() => {
            let matrix = to_bt709(&profile);
            (matrix.determinant().abs() > 1e-3).then_some(())?;
            tag.gamut = (!is_same_gamut(matrix, Mat3::IDENTITY)).then_some(Gamut::Matrix(matrix));
            [profile.red_trc?, profile.green_trc?, profile.blue_trc?]
        }
        DataColorSpace::Gray => {
            let curve = match profile.pcs {
                DataColorSpace::Lab => from_lightness(&profile.gray_trc?)?,
                _ => profile.gray_trc?,
            };
            [curve.clone(), curve.clone(), curve]
        }
        _ => return None,
    };
    let curve = Some(Curve::Profile(Arc::new(curves.map(with_exact_power))));
    let color_space = tag.set_curve(curve.filter(Curve::is_sound)?);
    Some((tag, color_space))
}

/// Whether [`Inks`] can follow a profile.
pub(crate) fn is_for_inks(bytes: &[u8]) -> bool {
    let has_table = |profile: ColorProfile| profile.lut_a_to_b_perceptual.is_some();
    Channels::of(bytes) == Channels::Cmyk
        && ColorProfile::new_from_slice(bytes).is_ok_and(has_table)
}

/// The rows are scaled so that a profile's rounded numbers leave grey exactly grey.
fn to_bt709(profile: &ColorProfile) -> Mat3 {
    let matrix = from_rows(profile.transform_matrix(&ColorProfile::new_srgb())).as_mat3();
    match matrix * Vec3::ONE {
        white if white.abs_diff_eq(Vec3::ONE, 0.01) => Mat3::from_diagonal(white.recip()) * matrix,
        _ => matrix,
    }
}

/// A table of one number is a power, which the crate only approximates in that form.
fn with_exact_power(curve: ToneReprCurve) -> ToneReprCurve {
    match curve {
        ToneReprCurve::Lut(table) if table.len() == 1 => {
            ToneReprCurve::Parametric(vec![f32::from(table[0]) / 256.0])
        }
        other => other,
    }
}

/// The curve to luminance, from one to L*.
fn from_lightness(curve: &ToneReprCurve) -> Option<ToneReprCurve> {
    let curve = with_exact_power(curve.clone()).make_linear_evaluator().ok()?;
    let luminance = |step: u16| {
        let lightness = 100.0 * curve.evaluate_value(f32::from(step) / 1023.0);
        let light =
            if lightness > 8.0 { ((lightness + 16.0) / 116.0).powi(3) } else { lightness / 903.3 };
        (light * 65_535.0).round() as u16
    };
    Some(ToneReprCurve::Lut((0..1024).map(luminance).collect()))
}

/// A profile of lookup tables, for RGB or CMYK.
#[derive(Clone)]
pub(crate) struct Tables {
    profile: Arc<[u8]>,
    /// To ProPhoto RGB under a power of 2. The crate clips to its target before it interpolates,
    /// which in sRGB would shift the colours near the edge of the gamut.
    transform: Arc<Transform16BitExecutor>,
    to_bt709: Mat3,
    black: f32,
}

impl Tables {
    fn new(profile: &ColorProfile, bytes: &[u8]) -> Option<Self> {
        let mut wide = ColorProfile::new_pro_photo_rgb();
        let square = Some(ToneReprCurve::Parametric(vec![2.0]));
        (wide.red_trc, wide.green_trc, wide.blue_trc) = (square.clone(), square.clone(), square);
        let options = TransformOptions { prefer_fixed_point: false, ..Default::default() };
        // The fourth channel is black ink, or else alpha.
        let transform = profile.create_transform_16bit(Layout::Rgba, &wide, Layout::Rgb, options);
        let (transform, to_bt709) = (transform.ok()?, to_bt709(&wide));
        let mut tables = Self { profile: bytes.into(), transform, to_bt709, black: 0.0 };

        let is_ink = profile.color_space == DataColorSpace::Cmyk;
        let mut darkest = [if is_ink { Vec4::ONE } else { Vec4::W }];
        tables.to_light(&mut darkest);
        tables.black = match profile.version() {
            version if version >= ProfileVersion::V4_0 && !profile.is_matrix_shaper() => {
                PERCEPTUAL_BLACK
            }
            _ => darkest[0].truncate().dot(Vec3::new(0.2225, 0.7169, 0.0606)).clamp(0.0, 0.18),
        };
        Some(tables)
    }

    /// Replaces the first three of each RGBA or CMYK value with its linear BT.709.
    pub fn to_light(&self, values: &mut [Vec4]) {
        let code = |value: &Vec4| (*value * 65_535.0 + 0.5).to_array().map(|code| code as u16);
        let codes: Vec<_> = values.iter().map(code).collect();
        let mut wide = vec![[0; 3]; values.len()];
        let done = self.transform.transform(codes.as_flattened(), wide.as_flattened_mut());
        debug_assert!(done.is_ok(), "the two hold as many pixels");
        for (value, wide) in values.iter_mut().zip(wide) {
            let root = Vec3::from(wide.map(f32::from)) / 65_535.0;
            let light = (self.to_bt709 * (root * root) - self.black) / (1.0 - self.black);
            *value = light.extend(value.w);
        }
    }
}

impl PartialEq for Tables {
    fn eq(&self, other: &Self) -> bool {
        self.profile == other.profile
    }
}

impl std::fmt::Debug for Tables {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a profile of {} bytes", self.profile.len())
    }
}

/// The way from CMYK to sRGB. Four inks have no room in a texture, so readers take it at once.
pub(crate) struct Inks(Option<Tables>);

impl Inks {
    pub fn new(profile: Option<&[u8]>) -> Self {
        let for_cmyk = |bytes| {
            let profile = ColorProfile::new_from_slice(bytes).ok()?;
            (profile.color_space == DataColorSpace::Cmyk).then(|| Tables::new(&profile, bytes))?
        };
        Self(profile.and_then(for_cmyk))
    }

    /// Replaces the first three inks of each value. With no profile they are taken as ideal.
    pub fn to_srgb(&self, values: &mut [Vec4]) {
        let Some(tables) = &self.0 else {
            return values.iter_mut().for_each(|inks| *inks = (1.0 - *inks) * (1.0 - inks.w));
        };
        tables.to_light(values);
        values.iter_mut().for_each(|light| *light = map_rgb(light.saturate(), linear_to_srgb));
    }
}
