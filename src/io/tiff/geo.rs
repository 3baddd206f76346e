//! GeoTIFF's tags, which place a picture on the Earth, and GDAL's.

use glam::{DAffine2, DVec2, UVec2};

use crate::io::directory::{Directory, TagValue, tag};
use crate::texture::Texture;
use crate::texture::metadata::GeoReference;

/// The key and the value which say that coordinates are those of pixels' centres.
const PIXEL_IS_POINT: [u16; 4] = [1025, 0, 1, 2];

/// The number that marks a hole.
pub(super) fn no_data(tags: &Directory) -> Option<f64> {
    text(tags, tag::GDAL_NODATA).trim().parse().ok()
}

/// `None` unless one affine map places the whole picture.
pub(super) fn read(tags: &Directory, size: [u32; 2]) -> Option<GeoReference> {
    let to_map = match tags.reals::<16>(tag::MODEL_TRANSFORMATION) {
        Some([a, b, _, x, c, d, _, y, ..]) => DAffine2::from_cols_array(&[a, c, b, d, x, y]),
        None => {
            let [across, down, _] = tags.reals(tag::MODEL_PIXEL_SCALE)?;
            let [column, row, _, x, y, _] = tags.reals(tag::MODEL_TIEPOINT)?;
            DAffine2::from_translation(DVec2::new(x, y))
                * DAffine2::from_scale(DVec2::new(across, -down))
                * DAffine2::from_translation(-DVec2::new(column, row))
        }
    };
    let keys: Vec<_> = tags.integers(tag::GEO_KEY_DIRECTORY).iter().map(|&it| it as u16).collect();
    // Its statistics would no longer be true. The scale, offset and unit of the values are.
    let gdal = text(tags, tag::GDAL_METADATA);
    let items = gdal.split_inclusive("</Item>").map(|part| match part.split_once("<Item") {
        Some((before, item)) if item.contains("STATISTICS_") => before,
        _ => part,
    });
    Some(GeoReference {
        uv_to_map: to_map * uv_to_raster(&keys, size),
        keys,
        numbers: tags.integers(tag::GEO_DOUBLE_PARAMS).into_iter().map(f64::from_bits).collect(),
        text: text(tags, tag::GEO_ASCII_PARAMS),
        gdal_metadata: items.collect(),
    })
}

pub(super) fn tags_of(texture: &Texture) -> Vec<(u16, TagValue)> {
    let Some(geo) = &texture.metadata.geo_reference else { return Vec::new() };
    let upright = match texture.is_bottom_row_first() {
        true => DAffine2::from_cols_array(&[1.0, 0.0, 0.0, -1.0, 0.0, 1.0]),
        false => DAffine2::IDENTITY,
    };
    let to_uv = uv_to_raster(&geo.keys, [texture.width(), texture.height()]).inverse();
    let [a, c, b, d, x, y] = (geo.uv_to_map * upright * to_uv).to_cols_array();
    let mut tags = if b == 0.0 && c == 0.0 && a > 0.0 && d < 0.0 {
        vec![
            (tag::MODEL_PIXEL_SCALE, TagValue::Doubles(vec![a, -d, 0.0])),
            (tag::MODEL_TIEPOINT, TagValue::Doubles(vec![0.0, 0.0, 0.0, x, y, 0.0])),
        ]
    } else {
        let rows = [[a, b, 0.0, x], [c, d, 0.0, y], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
        vec![(tag::MODEL_TRANSFORMATION, TagValue::Doubles(rows.concat()))]
    };
    let others = [
        (geo.keys.len(), tag::GEO_KEY_DIRECTORY, TagValue::Shorts(geo.keys.clone())),
        (geo.numbers.len(), tag::GEO_DOUBLE_PARAMS, TagValue::Doubles(geo.numbers.clone())),
        (geo.text.len(), tag::GEO_ASCII_PARAMS, TagValue::Text(geo.text.clone())),
        (geo.gdal_metadata.len(), tag::GDAL_METADATA, TagValue::Text(geo.gdal_metadata.clone())),
    ];
    tags.extend(others.into_iter().filter(|it| it.0 > 0).map(|(_, tag, value)| (tag, value)));
    tags
}

fn uv_to_raster(keys: &[u16], size: [u32; 2]) -> DAffine2 {
    let corner = if keys.as_chunks().0.contains(&PIXEL_IS_POINT) { -0.5 } else { 0.0 };
    DAffine2::from_translation(DVec2::splat(corner))
        * DAffine2::from_scale(UVec2::from(size).as_dvec2())
}

fn text(tags: &Directory, tag: u16) -> String {
    String::from_utf8_lossy(tags.bytes(tag).unwrap_or_default()).trim_end_matches('\0').into()
}
