//! Which baked files one image needs, for all the ways in which it is used.

use std::collections::HashMap;

use super::chain::{Recipe, Roughness, sides};
use super::slots::Slot;
use super::{Bake, BakedImage};
use crate::color::Kind;
use crate::error::Error;
use crate::io::Format;
use crate::scene::model::AlphaMode;
use crate::scene::model::gltf::data::{Buffers, Source};
use crate::scene::model::gltf::json::{Object, Parsed};
use crate::scene::model::gltf::material::decode_image;
use crate::texture::{Shape, Texture};

type Slots<'a> = Vec<&'a Slot<'a>>;

/// Groups items by a key, in the order in which each key first comes.
fn grouped<T, K: Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
    mut key: impl FnMut(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut groups, mut numbers) = (Vec::<Vec<T>>::new(), HashMap::new());
    for item in items {
        let number = *numbers.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(number + 1), Vec::new);
        groups[number].push(item);
    }
    groups
}

/// The slots that read the same bytes as the same kind. Only one group's image is held at a time.
pub(super) fn by_source<'a>(slots: &'a [Slot<'a>]) -> Vec<Slots<'a>> {
    grouped(slots, |slot| (&slot.source, slot.kind))
}

/// The KTX2 files for one of [`by_source`]'s groups, each with the slots that it serves.
pub(super) fn bake<'a>(
    settings: &Bake,
    buffers: &mut Buffers,
    group: &[&'a Slot<'a>],
) -> Parsed<Vec<(Vec<u8>, BakedImage, Slots<'a>)>> {
    let Slot { image, source, kind, .. } = group[0];
    let texture = decode(buffers, image, *kind)?;
    let format = settings.color_format.filter(|_| *kind == Kind::Color).unwrap_or(Format::Uastc);
    let is_opaque = texture.levels()[0].is_opaque();
    let alpha_of = |slot: &Slot| if is_opaque { AlphaMode::Opaque } else { slot.alpha };
    let cutoff_of = |slot: &Slot| match alpha_of(slot) {
        AlphaMode::Mask(cutoff) => Some(cutoff),
        _ => None,
    };
    let reads_past_edges = settings.reads_past_edges(sides(&texture));
    // Occlusion is packed beside roughness, and does not mind how that is widened.
    let any_green = group.iter().find(|slot| slot.reads_green).unwrap_or(&group[0]);
    let bumps_of =
        |slot: &'a Slot<'a>| (if slot.reads_green { slot } else { any_green }).bumps.as_ref();
    let alike = grouped(group.iter().copied(), |slot| {
        let alpha = (alpha_of(slot) == AlphaMode::Blend, cutoff_of(slot).map(f32::to_bits));
        let wrap = reads_past_edges.then_some(slot.sampling.wrap);
        (alpha, wrap, slot.sampling.is_pixel_art, bumps_of(slot).map(|bumps| &bumps.source))
    });

    let bake_for = |slots: Slots<'a>| {
        let bumps = bumps_of(slots[0]);
        // Materials that differ only in their factors share the least of their widenings.
        let all = || slots.iter().filter_map(|slot| bumps_of(slot));
        let normals = bumps.map(|it| decode(buffers, &it.image, Kind::Normal)).transpose()?;
        let roughness = normals.map(|normals| Roughness {
            normals,
            normal_scale: all().map(|it| it.scale).fold(f32::INFINITY, f32::min),
            factor: all().map(|it| it.roughness_factor).fold(0.0, f32::max),
        });
        let (alpha, sampling) = (alpha_of(slots[0]), slots[0].sampling);
        let (file, size) =
            Recipe { settings, format, alpha, sampling, roughness }.bake(&texture)?;
        let names = slots.iter().filter_map(|slot| slot.keys.last());
        let summary = BakedImage {
            name: name_of(image, source),
            slots: grouped(names, |name| **name).iter().map(|same| same[0].to_string()).collect(),
            kind: *kind,
            source_size: sides(&texture),
            size,
            format,
            alpha_cutoff: cutoff_of(slots[0]),
            roughness_from: bumps.map(|it| name_of(&it.image, &it.source)),
            bytes: file.len(),
        };
        Ok((file, summary, slots))
    };
    alike.into_iter().map(bake_for).collect()
}

fn decode(buffers: &mut Buffers, image: &Object, kind: Kind) -> Parsed<Texture> {
    let (bytes, name) = buffers.image(image)?;
    let texture = decode_image(&bytes, &name, kind)?;
    if texture.layout().shape() != Shape::D2 {
        let reason = format!("it is {}, and glTF takes only 2d images", texture.layout());
        return Err(Error::file(&name, reason).into());
    }
    Ok(texture.truncated(1))
}

fn name_of(image: &Object, source: &Source) -> String {
    match source {
        Source::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
        _ => image.text("name").ok().flatten().unwrap_or_else(|| image.path.clone()),
    }
}
