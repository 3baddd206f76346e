//! What a model's materials do with each texture.

use std::collections::HashSet;

use crate::color::Kind;
use crate::scene::model::AlphaMode;
use crate::scene::model::gltf::data::{Buffers, Source};
use crate::scene::model::gltf::json::{Object, Parsed};
use crate::scene::model::gltf::material::{BASISU, Coordinates, Sampling, alpha_mode, images_of};

/// What a material's property makes of its texture.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Colour whose alpha is the surface's, with the name of its factor.
    BaseColor(&'static str),
    /// Colour whose alpha is unread, or is another quantity.
    Color,
    Normal,
    /// Perceptual roughness in green, with the names of its factor and of its normal map.
    Roughness(&'static str, &'static str),
    Data {
        reads_green: bool,
    },
}

/// The properties of glTF itself, of Khronos's extensions, and of VRM's toon material.
fn role_of(property: &str) -> Option<Role> {
    Some(match property.strip_suffix("Texture")? {
        "baseColor" => Role::BaseColor("baseColorFactor"),
        "diffuse" => Role::BaseColor("diffuseFactor"),
        "emissive"
        | "specularGlossiness"
        | "specularColor"
        | "sheenColor"
        | "diffuseTransmissionColor"
        | "shadeMultiply"
        | "rimMultiply"
        | "matcap" => Role::Color,
        "normal" | "clearcoatNormal" => Role::Normal,
        "metallicRoughness" => Role::Roughness("roughnessFactor", "normalTexture"),
        "clearcoatRoughness" => {
            Role::Roughness("clearcoatRoughnessFactor", "clearcoatNormalTexture")
        }
        "thickness" | "iridescenceThickness" | "anisotropy" | "outlineWidthMultiply" => {
            Role::Data { reads_green: true }
        }
        "occlusion"
        | "clearcoat"
        | "transmission"
        | "diffuseTransmission"
        | "iridescence"
        | "specular"
        | "sheenRoughness"
        | "shadingShift"
        | "uvAnimationMask" => Role::Data { reads_green: false },
        _ => return None,
    })
}

/// A normal map that lies texel on texel over a roughness map.
#[derive(Clone)]
pub(super) struct Bumps<'a> {
    pub image: Object<'a>,
    pub source: Source,
    pub scale: f32,
    pub roughness_factor: f32,
}

/// One property of one material that reads a texture.
pub(super) struct Slot<'a> {
    pub material: usize,
    /// The keys from the material down to the property.
    pub keys: Vec<&'a str>,
    pub texture: Object<'a>,
    pub image: Object<'a>,
    pub source: Source,
    pub kind: Kind,
    /// A cutoff here is that of the texture's own alpha.
    pub alpha: AlphaMode,
    pub sampling: Sampling,
    /// Whether widened roughness would change what it reads.
    pub reads_green: bool,
    pub bumps: Option<Bumps<'a>>,
}

pub(super) struct Uses<'a> {
    pub baked: Vec<Slot<'a>>,
    /// Textures that an unknown property reads too, so that they must stay beside their baked copies.
    pub shared: HashSet<usize>,
    /// Textures that stay, and why.
    pub kept: Vec<(usize, &'static str)>,
}

/// An object whose key says that it names a texture.
struct Property<'a> {
    keys: Vec<&'a str>,
    owner: Object<'a>,
    info: Object<'a>,
}

impl<'a> Uses<'a> {
    pub fn of(document: &Object<'a>, buffers: &Buffers) -> Parsed<Self> {
        let (mut baked, mut shared) = (Vec::new(), HashSet::new());
        for material in document.objects("materials")? {
            let mut properties = Vec::new();
            find_properties(&material, &[], &mut properties)?;
            for property in &properties {
                match property.keys.last().and_then(|name| role_of(name)) {
                    Some(role) => baked.extend(slot(&material, property, role, buffers)?),
                    None => shared.extend(property.info.integer("index").ok().flatten()),
                }
            }
        }
        let replaced: HashSet<_> = baked.iter().map(|slot| slot.texture.index).collect();
        let mut kept = Vec::new();
        for texture in document.objects("textures")? {
            let reason = if texture.extension(BASISU)?.is_some() {
                "it is baked already"
            } else if images_of(&texture)?.is_empty() {
                "it has no image in a format that is read"
            } else if shared.contains(&texture.index) {
                "an unknown extension reads it, and may need its exact values"
            } else if !replaced.contains(&texture.index) {
                "no material says what it holds"
            } else {
                continue;
            };
            kept.push((texture.index, reason));
        }
        Ok(Self { baked, shared, kept })
    }
}

fn find_properties<'a>(
    owner: &Object<'a>,
    above: &[&'a str],
    found: &mut Vec<Property<'a>>,
) -> Parsed<()> {
    /// An extension's property has 3 keys, and some extensions nest their own.
    const MAX_KEYS: usize = 5;
    for (key, info) in owner.members()?.into_iter().filter(|(key, _)| *key != "extras") {
        let keys = [above, &[key]].concat();
        if info.has("index")? {
            found.push(Property { keys, owner: owner.clone(), info });
        } else if keys.len() < MAX_KEYS {
            find_properties(&info, &keys, found)?;
        }
    }
    Ok(())
}

/// The first of a texture's images that is there. `None` if it has none.
fn image_of<'a>(texture: &Object<'a>, buffers: &Buffers) -> Parsed<Option<(Object<'a>, Source)>> {
    let mut failure = None;
    for image in images_of(texture)? {
        match buffers.image_source(&image) {
            Ok(source) => return Ok(Some((image, source))),
            Err(fault) => failure = Some(fault),
        }
    }
    failure.map_or(Ok(None), Err)
}

/// `None` if there is nothing to bake.
fn slot<'a>(
    material: &Object<'a>,
    property @ Property { keys, owner, info }: &Property<'a>,
    role: Role,
    buffers: &Buffers,
) -> Parsed<Option<Slot<'a>>> {
    let texture = info.required_link("index", "textures")?;
    if texture.extension(BASISU)?.is_some() {
        return Ok(None);
    }
    let Some((image, source)) = image_of(&texture, buffers)? else { return Ok(None) };
    let (kind, alpha, bumps) = match role {
        Role::BaseColor(factor) => {
            let opacity = owner.numbers::<4>(factor)?.map_or(1.0, |[.., alpha]| alpha as f32);
            (Kind::Color, own_alpha(alpha_mode(material)?, opacity), None)
        }
        Role::Color => (Kind::Color, AlphaMode::Opaque, None),
        Role::Normal => (Kind::Normal, AlphaMode::Opaque, None),
        Role::Roughness(factor, normals) => {
            (Kind::Data, AlphaMode::Opaque, bumps(material, property, factor, normals, buffers)?)
        }
        Role::Data { .. } => (Kind::Data, AlphaMode::Opaque, None),
    };
    Ok(Some(Slot {
        material: material.index,
        keys: keys.clone(),
        sampling: Sampling::of(&texture)?,
        reads_green: role != Role::Data { reads_green: false },
        texture,
        image,
        source,
        kind,
        alpha,
        bumps,
    }))
}

/// A material tests its texture's alpha times its factor's.
fn own_alpha(mode: AlphaMode, opacity: f32) -> AlphaMode {
    const BELOW_OPAQUE: f32 = 254.5 / 255.0;
    match mode {
        AlphaMode::Mask(cutoff) if cutoff <= opacity => {
            AlphaMode::Mask((cutoff / opacity).min(BELOW_OPAQUE))
        }
        AlphaMode::Mask(_) => AlphaMode::Blend,
        other => other,
    }
}

fn bumps<'a>(
    material: &Object<'a>,
    Property { keys, owner, info }: &Property<'a>,
    factor: &str,
    normals: &str,
    buffers: &Buffers,
) -> Parsed<Option<Bumps<'a>>> {
    // The base layer's normal map is the material's, and a clear coat's lies beside its roughness.
    let is_base = keys[0] == "pbrMetallicRoughness";
    let Some(normals) = (if is_base { material } else { owner }).object(normals)? else {
        return Ok(None);
    };
    let roughness_factor = owner.number(factor)?.unwrap_or(f64::from(is_base)) as f32;
    if roughness_factor <= 0.0 || Coordinates::of(&normals)? != Coordinates::of(info)? {
        return Ok(None);
    }
    let scale = normals.number("scale")?.unwrap_or(1.0).abs() as f32;
    let found = image_of(&normals.required_link("index", "textures")?, buffers)?;
    Ok(found.map(|(image, source)| Bumps { image, source, scale, roughness_factor }))
}
