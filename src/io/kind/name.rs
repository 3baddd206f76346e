//! What a file's name says of its texels, as Substance, Blender, Unity, Unreal, Poly Haven and
//! ambientCG write names: the material, then the map's role, then sizes, versions and the like.

use std::path::Path;

/// The kind that a name claims, and what the texels must look like for it to be believed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Claim {
    Color,
    Normals,
    NormalsIfVectors,
    /// Heights, or in Unity normals.
    Bump,
    Data,
    DataUnlessPhotograph,
    DataIfGrey,
    DataIfGreyMask,
    DataIfMaskInBlue,
}

/// The roles, each in lower case with its words run together.
const ROLES: &[(Claim, &str)] = &[
    (
        Claim::Color,
        "color colour col basecolor basecolour basemap maintex albedo alb diffuse diff emissive \
         emission emit specular specularsmoothness specularglossiness specgloss \
         albedotransparency translucency preview",
    ),
    (
        Claim::Normals,
        "normalmap normalgl normalogl normalopengl normaldx normaldirectx norgl nordx nrm nrml nml \
         ddn ddna",
    ),
    (Claim::NormalsIfVectors, "normal normals norm nor nm n"),
    (Claim::Bump, "bump"),
    (
        Claim::Data,
        "roughness glossiness smoothness metalness occlusion ambientocclusion displacement opacity \
         orm rma mra rmo mro ordp mrao rmao aorm maskmap roughao metalrough metallicroughness \
         roughnessmetallic roughnessmetalness occlusionroughnessmetallic metallicsmoothness \
         metallicgloss specularlevel specularity specior anisotropystrength anisotropyrotation \
         anisotropylevel anisotropyangle",
    ),
    (
        Claim::DataUnlessPhotograph,
        "metallic ao occ disp displace dsp rgh mtl ord curvature flowmap",
    ),
    (
        Claim::DataIfGrey,
        "rough gloss glossy height depth mask alpha spec cavity thickness transmission parallax",
    ),
    (Claim::DataIfGreyMask, "metal"),
    (Claim::DataIfMaskInBlue, "arm"),
];

/// The letters that count after Unreal's prefix `T_`.
const UNREAL_ROLES: &[(Claim, &str)] =
    &[(Claim::Color, "d bc c e"), (Claim::DataIfGrey, "r m h s o mr rm msk dpr")];

/// Roles that a colour map may have in its alpha, as `BaseColor_Opacity` does.
const ALPHA_ROLES: &str = "opacity smoothness";

/// Words that may follow the role, besides numbers.
const QUALIFIERS: &str = "k x px bit bits u v lod var mip level map tex texture gl ogl open opengl dx direct \
    directx tangent world object space png jpg jpeg exr tif tiff tga raw linear bake baked copy \
    final small large low high";

/// The most words in a role, as in `Occlusion_Roughness_Metallic`.
const LONGEST_ROLE: usize = 3;

pub(super) fn claim(path: &Path) -> Option<Claim> {
    let words = words(path);
    let is_unreal = words.len() > 2 && words[0] == "t";
    let has_resolution = words.windows(2).any(|pair| is_number(&pair[0]) && pair[1] == "k");
    for end in (1..=words.len()).rev() {
        let unreal_role = || role(UNREAL_ROLES, &words[end - 1]).filter(|_| is_unreal);
        let ending = (end.saturating_sub(LONGEST_ROLE)..end)
            .find_map(|start| role(ROLES, &words[start..end].concat()));
        if let Some(claim) = ending.or_else(unreal_role) {
            let is_color = |word: &String| role(ROLES, word) == Some(Claim::Color);
            let is_alpha = is_among(ALPHA_ROLES, &words[end - 1]);
            return Some(match claim {
                Claim::Data if is_alpha && words[..end].iter().any(is_color) => Claim::DataIfGrey,
                _ if is_unreal || has_resolution => claim.in_a_tools_name(),
                _ => claim,
            });
        }
        if !is_number(&words[end - 1]) && !is_among(QUALIFIERS, &words[end - 1]) {
            break;
        }
    }
    // Elsewhere in a name, as in `roughness_brick`, only a term of the trade counts, and for less.
    words.iter().rev().find_map(|word| match role(ROLES, word)? {
        Claim::Normals => Some(Claim::NormalsIfVectors),
        Claim::Data => Some(Claim::DataIfGrey),
        _ => None,
    })
}

impl Claim {
    /// Beside a tool's marks, an everyday word is less likely to be meant in its everyday sense.
    fn in_a_tools_name(self) -> Self {
        match self {
            Self::DataIfGrey | Self::DataIfGreyMask | Self::DataIfMaskInBlue => {
                Self::DataUnlessPhotograph
            }
            other => other,
        }
    }
}

/// What the vectors of a normal map are measured against.
#[cfg(feature = "cli")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NormalSpace {
    /// The surface, with green up.
    OpenGl,
    /// The surface, with green down.
    DirectX,
    /// The object or the world.
    Fixed,
}

/// `None` if the name does not say.
#[cfg(feature = "cli")]
pub(crate) fn normal_space(path: &Path) -> Option<NormalSpace> {
    let words = words(path);
    // Only the words around the role count, since `object` and `world` also name things.
    let role_at = words.iter().rposition(|word| {
        matches!(role(ROLES, word), Some(Claim::Normals | Claim::NormalsIfVectors))
    })?;
    let (before, after) = (words[..role_at].concat(), words[role_at..].concat());
    let says = |terms: &str| terms.split(' ').any(|it| after.contains(it) || before.ends_with(it));
    if says("worldspace objectspace") || after.contains("world") || after.contains("object") {
        Some(NormalSpace::Fixed)
    } else if says("gl") {
        Some(NormalSpace::OpenGl)
    } else {
        let is_unreal = words[0] == "t" && words[role_at] == "n";
        (is_unreal || says("dx directx")).then_some(NormalSpace::DirectX)
    }
}

/// Whether a data map's name has roughness among its roles.
#[cfg(feature = "cli")]
pub(crate) fn names_roughness(path: &Path) -> bool {
    const SHORT: &str = "r rgh mr rm dpr orm arm rma mra rmo mro ord ordp mrao rmao aorm";
    // The first word names the material, as in `rough_plaster_disp`, unless it is the only one.
    let words = words(path);
    let mut roles = words.iter().skip(usize::from(words.len() > 1));
    roles.any(|word| word.contains("rough") || is_among(SHORT, word))
}

fn role(roles: &[(Claim, &str)], word: &str) -> Option<Claim> {
    let find = |word| roles.iter().find(|(_, names)| is_among(names, word)).map(|found| found.0);
    find(word).or_else(|| find(word.strip_suffix("map")?))
}

fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The words of the name without its extension, in lower case. They end at any separator, where a
/// capital follows a small letter, and between letters and digits.
fn words(path: &Path) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in path.file_stem().unwrap_or_default().to_string_lossy().chars() {
        if letter.is_uppercase() && last.is_lowercase() || letter.is_numeric() != last.is_numeric()
        {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
        last = letter;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}
