//! The colour primaries that KTX2 and PNG name by a number.

use ktx2::ColorPrimaries as Code;

use crate::colorimetry::Primaries;

const D65: [f32; 2] = Primaries::D65;
const ACES_WHITE: [f32; 2] = [0.32168, 0.33767];
const ILLUMINANT_C: [f32; 2] = [0.310, 0.316];

const NAMED: [(Code, [[f32; 2]; 4]); 10] = [
    (Code::BT601EBU, [[0.64, 0.33], [0.29, 0.6], [0.15, 0.06], D65]),
    (Code::BT601SMPTE, [[0.63, 0.34], [0.31, 0.595], [0.155, 0.07], D65]),
    (Code::BT2020, [[0.708, 0.292], [0.17, 0.797], [0.131, 0.046], D65]),
    (Code::CIEXYZ, Primaries::CIE_XYZ.0),
    (Code::ACES, [[0.7347, 0.2653], [0.0, 1.0], [0.0001, -0.077], ACES_WHITE]),
    (Code::ACESCC, [[0.713, 0.293], [0.165, 0.83], [0.128, 0.044], ACES_WHITE]),
    (Code::NTSC1953, [[0.67, 0.33], [0.21, 0.71], [0.14, 0.08], ILLUMINANT_C]),
    (Code::PAL525, [[0.63, 0.34], [0.31, 0.595], [0.155, 0.07], ILLUMINANT_C]),
    (Code::DISPLAYP3, [[0.68, 0.32], [0.265, 0.69], [0.15, 0.06], D65]),
    (Code::AdobeRGB, [[0.64, 0.33], [0.21, 0.71], [0.15, 0.06], D65]),
];

/// `None` for those of sRGB, and for a code that is not known.
pub(super) fn named_primaries(code: Code) -> Option<Primaries> {
    NAMED.iter().find(|row| row.0 == code).map(|row| Primaries(row.1))
}

/// The primaries with this number in ITU-T H.273, which PNG's `cICP` uses.
pub(super) fn coded_primaries(code: u8) -> Option<Primaries> {
    let like = |code, white| named_primaries(code).map(|Primaries([r, g, b, _])| [r, g, b, white]);
    Some(Primaries(match code {
        1 => Primaries::BT709.0,
        4 => like(Code::NTSC1953, ILLUMINANT_C)?,
        5 => like(Code::BT601EBU, D65)?,
        6 | 7 => like(Code::BT601SMPTE, D65)?,
        8 => [[0.681, 0.319], [0.243, 0.692], [0.145, 0.049], ILLUMINANT_C],
        9 => like(Code::BT2020, D65)?,
        10 => Primaries::CIE_XYZ.0,
        11 => like(Code::DISPLAYP3, [0.314, 0.351])?,
        12 => like(Code::DISPLAYP3, D65)?,
        22 => [[0.63, 0.34], [0.295, 0.605], [0.155, 0.077], D65],
        _ => return None,
    }))
}

/// The inverse of [`coded_primaries`].
pub(super) fn primaries_code(primaries: Primaries) -> Option<u8> {
    (1..=22).find(|&code| coded_primaries(code).is_some_and(|it| it.matches(primaries)))
}
