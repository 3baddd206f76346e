//! `texfilter extract`.

use std::path::PathBuf;

use super::Context;
use super::flags::TextureFlags;
use super::kinds::FoundKind;
use super::saving::SaveFlags;
use super::wildcards::one_input;
use crate::color::{ColorSpace, Kind};
use crate::error::{Error, Result};
use crate::texture::{KindReason, Shape, Texture};
use crate::{io, pattern};

/// Write one image of a texture, with its values as stored
#[derive(clap::Args)]
#[command(after_help = "Example:\n  texfilter extract sky.ktx2 -o top.exr --face 2 --level 1")]
pub(super) struct Args {
    /// A texture file, or builtin:NAME
    #[arg(value_parser = one_input())]
    file: PathBuf,
    /// The image to write; its extension picks the format
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// The mip level; 0 is the largest
    #[arg(long, value_name = "N", default_value_t = 0)]
    level: u32,
    /// The layer of an array
    #[arg(long, value_name = "N", default_value_t = 0)]
    layer: u32,
    /// The face of a cube: 0 to 5 are +X -X +Y -Y +Z -Z
    #[arg(long, value_name = "N", default_value_t = 0)]
    face: u32,
    /// The slice of a 3D texture, on that level
    #[arg(long, value_name = "N", default_value_t = 0)]
    slice: u32,
    #[command(flatten)]
    save: SaveFlags,
    #[command(flatten)]
    texture: TextureFlags,
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    let (output, options) = (&args.output, args.save.options());
    let container = options.container(output)?;
    io::check_writable(output)?;
    if args.texture.wrap.is_some() || args.texture.border.is_some() {
        log::warn!("--wrap and --border do not apply to extract; drop them");
    }
    // Data is never converted, on the way in or out.
    let mut as_stored = args.texture.load_options().target_format(args.save.gpu_format(output));
    as_stored.keeps_color_as_stored = true;
    let texture = pattern::open_with(&args.file, &as_stored)?;
    let kind =
        if texture.kind_reason() == KindReason::Default { Kind::Color } else { texture.kind() };
    let is_given = args.texture.kind.given().is_some();
    let reason = if is_given { KindReason::Given } else { texture.kind_reason() };
    context.note_kind(&args.file, FoundKind { kind, reason });
    let mut image = texture.image(args.level, args.image_index(&texture)?)?;

    // From integers to integers nothing is converted either, so sRGB colour can keep its tag.
    let format = options.format_for(output, image.depth())?;
    if kind == Kind::Color {
        image = image.with_kind(Kind::Color);
        let is_integers = !image.depth().is_float() && !format.depth().is_float();
        let is_as_stored =
            is_integers && (container.holds_alpha() || image.levels()[0].is_opaque());
        // Other colour means nothing without its tag, so it is converted where that cannot follow.
        let is_tagged = image.has_color_tag() || image.is_linear_picture();
        if !(is_tagged || is_as_stored && image.color_space() == ColorSpace::Srgb) {
            image = image.with_kind(Kind::Data);
        }
        // Colour that only passes as data must not be recorded so.
        image.metadata.kind_reason = KindReason::Default;
    }
    io::save_with(&image, output, &options)?;
    let format = io::saved_format_name(&image, output, &options, false)?;
    let mut object = super::info::shape_object(image.layout(), 1, &format);
    object["output"] = output.to_string_lossy().into();
    context.print("", object)
}

impl Args {
    fn image_index(&self, texture: &Texture) -> Result<u32> {
        let layout = texture.layout();
        let choices = [
            (Shape::Array, "layer", self.layer),
            (Shape::Cube, "face", self.face),
            (Shape::D3, "slice", self.slice),
        ];
        match choices.iter().find(|(shape, _, index)| *index > 0 && *shape != layout.shape()) {
            Some((_, flag, _)) => Err(Error::Invalid(format!(
                "{} is {layout}, and has no {flag}s; drop --{flag}",
                self.file.display()
            ))),
            None => Ok(self.layer + self.face + self.slice),
        }
    }
}
