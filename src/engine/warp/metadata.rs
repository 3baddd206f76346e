//! What a warp does with the things that a file holds besides its picture.

use glam::{DAffine2, DMat3, DVec2, UVec2};

use crate::color::Encoding;
use crate::error::Result;
use crate::mapping::{Mapping, Projection};
use crate::texture::metadata::{GeoReference, Metadata, PhysicalSize};
use crate::texture::{Overscan, Texture};

/// The source together with its overscan, and the mapping that gives the same view of that.
/// `None` if it has none, or if the projection is not a homography.
pub(super) fn with_overscan(
    source: &Texture,
    projection: &Projection,
) -> Result<Option<(Texture, Mapping)>> {
    let (Some(overscan), Projection::Homography(to_uv)) = (&source.overscan, projection) else {
        return Ok(None);
    };
    let size = UVec2::new(source.width(), source.height()).as_dvec2();
    let origin = UVec2::from(overscan.origin).as_dvec2();
    let to_pixels = DMat3::from_translation(origin) * DMat3::from_scale(size) * *to_uv;
    let whole = Texture::new(overscan.layout, vec![overscan.texels.clone()])?.tagged_like(source);
    Ok(Some((whole, Mapping::inverse_matrix(to_pixels.transpose().to_cols_array())?)))
}

/// The metadata of a source in `encoding`, as it applies to `warped`.
pub(super) fn carry(
    source: &Metadata,
    encoding: Encoding,
    warped: &Texture,
    projection: &Projection,
    used_overscan: bool,
) -> Metadata {
    let mut metadata =
        Metadata { alpha_cutoff: None, level_kernel: None, compressed: None, ..source.clone() };
    metadata.sphere_part = metadata.sphere_part.filter(|_| is_resize(projection, warped));
    metadata.left_out.retain(|name| !used_overscan || name != Overscan::NAME);
    if warped.encoding() != encoding {
        metadata.icc_profile = None;
    }
    match (&mut metadata.geo_reference, affine_uv_map(projection, warped)) {
        (Some(geo), Some(to_source)) => geo.uv_to_map *= to_source,
        (geo, _) => metadata.left_out.extend(geo.take().map(|_| GeoReference::NAME.into())),
    }
    if let Some(physical) = metadata.physical_size {
        metadata.physical_size = warped_size(physical, projection, warped);
        if metadata.physical_size.is_none() && !physical.is_placeholder {
            let name = if physical.in_metres { "density" } else { "pixel aspect ratio" };
            metadata.left_out.push(format!("the {name}, which this mapping makes uneven"));
        }
    }
    metadata
}

fn is_resize(projection: &Projection, warped: &Texture) -> bool {
    let per_pixel = UVec2::new(warped.width(), warped.height()).as_dvec2().recip();
    let resize = DMat3::from_scale(per_pixel);
    matches!(projection, Projection::Homography(to_uv) if to_uv.abs_diff_eq(resize, 1e-12))
}

/// What is in the picture keeps its size, so the output measures what its edges span in the source.
fn warped_size(
    physical: PhysicalSize,
    projection: &Projection,
    warped: &Texture,
) -> Option<PhysicalSize> {
    let edges = affine_uv_map(projection, warped)?.matrix2;
    let size =
        [edges.x_axis, edges.y_axis].map(|edge| (edge * DVec2::from(physical.size)).length());
    Some(PhysicalSize { size, ..physical })
}

/// From the output's UV to the source's, if that is affine.
fn affine_uv_map(projection: &Projection, warped: &Texture) -> Option<DAffine2> {
    let Projection::Homography(to_uv) = projection else { return None };
    let size = UVec2::new(warped.width(), warped.height()).as_dvec2();
    let map = *to_uv * DMat3::from_scale(size) / to_uv.z_axis.z;
    (map.x_axis.z.abs().max(map.y_axis.z.abs()) < 1e-6).then(|| DAffine2::from_mat3(map))
}
