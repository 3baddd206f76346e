//! One texture from several images: layers, faces, slices or ready-made levels.

use std::sync::Arc;

use super::blocks::CompressedLevels;
use super::stored::StoredForm;
use super::{Depth, Layout, Shape, Texels, Texture};
use crate::error::{Error, Result};

/// What messages call each input, by its position.
pub(crate) type Names<'a> = &'a dyn Fn(usize) -> String;

impl Texture {
    /// Joins 2D images of one size into an array, a cube (+X -X +Y -Y +Z -Z) or a volume, at the
    /// depth that holds them all. An array or a cube keeps the levels that every image has.
    /// One image that is a single row can also become a 1D texture.
    pub fn stack(shape: Shape, images: Vec<Self>) -> Result<Self> {
        stack(shape, images, &|index| format!("image {index}"))
    }

    /// Packs ready-made levels, largest first, each half the size of the one before.
    pub fn from_levels(levels: Vec<Self>) -> Result<Self> {
        pack_levels(levels, &|index| format!("image {index}"))
    }
}

/// The layout that one or more images make together.
pub(crate) fn joint_layout(shape: Shape, images: &[Layout], name: Names) -> Result<Layout> {
    let first = images[0];
    for (index, layout) in images.iter().enumerate() {
        if layout.image_count(0) > 1 {
            let name = name(index);
            return Err(Error::Invalid(format!("{name} is {layout}, not one image; extract one")));
        }
        if layout.size() != first.size() {
            let (name, other) = (name(index), name(0));
            return Err(Error::Invalid(format!(
                "{name} is {layout}, but {other} is {first}; make them all the same size"
            )));
        }
    }
    let ([width, height, _], count) = (first.size(), images.len() as u32);
    let wrong = |need| {
        Error::Invalid(format!("a {shape} texture needs {need}, not {count} of {width}x{height}"))
    };
    match shape {
        Shape::D1 if count == 1 && height == 1 => Layout::d1(width),
        Shape::D1 => Err(wrong("one image of a single row")),
        Shape::D2 if count == 1 => Layout::d2(width, height),
        Shape::D2 => Err(wrong("one image")),
        Shape::Cube if count == 6 && width == height => Layout::cube(width),
        Shape::Cube => Err(wrong("six square images")),
        Shape::Array => Layout::array(width, height, count),
        Shape::D3 => Layout::d3(width, height, count),
    }
}

pub(crate) fn stack(shape: Shape, images: Vec<Texture>, name: Names) -> Result<Texture> {
    let images = with_one_kind_of_alpha(with_one_color_tag(images)?)?;
    let (tags, depth) = common_tags(&images, name)?;
    let layout =
        joint_layout(shape, &images.iter().map(Texture::layout).collect::<Vec<_>>(), name)?;
    let shared = images.iter().map(Texture::level_count).min().filter(|_| shape != Shape::D3);
    let level_count = shared.unwrap_or(1);
    let blocks = common_blocks(&images, level_count).map(|parts| {
        let level = |level| parts.iter().flat_map(|part| &part.levels[level]).copied().collect();
        parts[0].with_levels(layout, (0..level_count as usize).map(level).collect())
    });
    let allocate = |level| Texels::zeroed(depth, layout.texel_count(level) as usize);
    let mut levels = (0..level_count).map(allocate).collect::<Result<Vec<_>>>()?;
    for (index, image) in images.into_iter().enumerate() {
        for (level, part) in levels.iter_mut().zip(image.into_levels()) {
            let part = part.at_depth(depth)?;
            let length = part.bytes().len();
            level.bytes_mut()[index * length..][..length].copy_from_slice(part.bytes());
        }
    }
    Ok(with_blocks(Texture::new(layout, levels)?.tagged_like(&tags), blocks))
}

pub(crate) fn pack_levels(levels: Vec<Texture>, name: Names) -> Result<Texture> {
    let levels = with_one_kind_of_alpha(with_one_color_tag(levels)?)?;
    let (tags, depth) = common_tags(&levels, name)?;
    let layout = levels[0].layout();
    for (level, texture) in (0..layout.full_level_count()).zip(&levels) {
        let (given, size) = (texture.layout(), layout.level_size(level));
        if given.size() != size || given.image_count(0) != layout.image_count(level) {
            let (name, [width, height, _]) = (name(level as usize), size);
            return Err(Error::Invalid(format!(
                "{name} is {given}, but level {level} of {layout} is {width}x{height}; \
                 list the levels from the largest down"
            )));
        }
    }
    let blocks = common_blocks(&levels, 1).map(|parts| {
        parts[0].with_levels(layout, parts.iter().map(|part| part.levels[0].clone()).collect())
    });
    let texels = |level: Texture| level.into_levels().swap_remove(0).at_depth(depth);
    let levels = levels.into_iter().map(texels).collect::<Result<_>>()?;
    Ok(with_blocks(Texture::new(layout, levels)?.tagged_like(&tags), blocks))
}

/// Converts the inputs to BT.709, unless their files all say the same of their colour.
fn with_one_color_tag(inputs: Vec<Texture>) -> Result<Vec<Texture>> {
    let agree = |a: &Texture, b: &Texture| {
        a.metadata.color.matches(&b.metadata.color) && a.color_space() == b.color_space()
    };
    if inputs.iter().all(|input| agree(input, &inputs[0])) {
        return Ok(inputs);
    }
    let convert = |it: Texture| match it.is_linear_picture() {
        true => it.converted_to_bt709(it.depth()),
        false => it.into_bt709(),
    };
    inputs.into_iter().map(convert).collect()
}

/// Makes all the inputs straight, unless all are premultiplied.
fn with_one_kind_of_alpha(inputs: Vec<Texture>) -> Result<Vec<Texture>> {
    if inputs.iter().all(Texture::is_premultiplied) {
        return Ok(inputs);
    }
    let straight = |it: Texture| if it.is_premultiplied() { it.unpremultiplied() } else { Ok(it) };
    inputs.into_iter().map(straight).collect()
}

/// The compressed blocks of each input, if all have them alike for their first `levels` levels.
fn common_blocks(inputs: &[Texture], levels: u32) -> Option<Vec<&CompressedLevels>> {
    let first = inputs[0].metadata.compressed.as_deref()?;
    let parts = inputs.iter().map(|input| {
        input.metadata.compressed.as_deref().filter(|blocks| {
            blocks.can_join(first)
                && input.metadata.file_flips == [false; 3]
                && blocks.unchanged_levels(input.layout, &input.levels) >= levels
        })
    });
    parts.collect()
}

fn with_blocks(mut texture: Texture, blocks: Option<CompressedLevels>) -> Texture {
    texture.was_compressed = blocks.is_some();
    texture.metadata.compressed = blocks.map(|blocks| Arc::new(blocks.decoded_as(&texture.levels)));
    texture
}

/// One texel that carries the inputs' tags, and the depth that loses nothing of any of them.
fn common_tags(inputs: &[Texture], name: Names) -> Result<(Texture, Depth)> {
    let first = inputs.first().ok_or(Error::Invalid("no image given; give at least one".into()))?;
    if let Some(index) = inputs.iter().position(|input| input.encoding() != first.encoding()) {
        let meaning = |texture: &Texture| format!("{} {}", texture.color_space(), texture.kind());
        return Err(Error::Invalid(format!(
            "{} holds {}, but {} holds {}; convert one of them",
            name(index),
            meaning(&inputs[index]),
            name(0),
            meaning(first)
        )));
    }
    let depth = inputs.iter().map(Texture::depth).fold(first.depth(), |a, b| match (a, b) {
        _ if a == b => a,
        _ if a.is_float() || b.is_float() => Depth::F32,
        _ => Depth::U16,
    });
    let mut tags = Texture::from_rgba8(1, 1, vec![0; 4])?.tagged_like(first);
    let stored = StoredForm::joint(inputs.iter().map(|input| input.metadata.stored));
    tags.metadata.stored =
        stored.map(|form| if form.is_mixed { StoredForm { depth, ..form } } else { form });
    tags.metadata.geo_reference.take_if(|_| inputs.len() > 1);
    tags.metadata.is_grey = inputs.iter().all(|input| input.metadata.is_grey);
    tags.metadata
        .integers
        .take_if(|it| inputs.iter().any(|input| input.metadata.integers != Some(*it)));
    for name in inputs.iter().flat_map(|input| &input.metadata.left_out) {
        if !tags.metadata.left_out.contains(name) {
            tags.metadata.left_out.push(name.clone());
        }
    }
    Ok((tags, depth))
}
