//! The flags of `mip`, and the options that they stand for.

use std::path::{Path, PathBuf};

use super::inputs::Arrangement;
use crate::cli::flags::TextureFlags;
use crate::cli::kinds::KindChoice;
use crate::cli::saving::SaveFlags;
use crate::cli::values::{self, named};
use crate::cli::wildcards::one_input;
use crate::color::Kind;
use crate::error::{Error, Result};
use crate::io::{self, Container, SaveOptions};
use crate::mip::{Component, MipKernel, MipMethod, MipOptions, Swizzle};
use crate::texture::{KindReason, OutputSize, Shape, Texels, Texture};

const EXAMPLES: &str = "Examples:
  texfilter mip model.glb -o baked.glb
  texfilter mip wall.png -o wall.ktx2
  texfilter mip leaf.png -o leaf.dds --format bc7 --alpha-coverage 0.5
  texfilter mip sprite.png -o sprite.ktx2 --premultiply --max-size 512
  texfilter mip orm.png -o orm.ktx2 --roughness-from normal.png
  texfilter mip sky.exr -o sky.ktx2 --layout cube --format rgba16f
  texfilter mip textures --out-dir baked --to ktx2 --zstd";

/// Build a mip chain, and write it as KTX2, DDS or a file for each level; or bake a model's textures
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("destination").required(true))]
pub(in crate::cli) struct Args {
    /// Files, wildcards, builtin:NAME or a glTF model; with --out-dir, folders too
    #[arg(required = true, value_name = "IN")]
    pub(super) inputs: Vec<PathBuf>,
    /// A .ktx2 or .dds file, or a name that holds {level}, with {layer}, {face} or {slice}; for a model, .glb
    #[arg(long, short, value_name = "OUT", group = "destination")]
    pub(super) output: Option<PathBuf>,
    /// Convert each input to a file of its own in this folder
    #[arg(long, value_name = "DIR", group = "destination")]
    pub(super) out_dir: Option<PathBuf>,
    /// The kind of file that --out-dir gets [default: ktx2]
    #[arg(long, value_name = "KIND", conflicts_with = "output")]
    #[arg(value_parser = named(&[Container::Ktx2, Container::Dds]))]
    pub(super) to: Option<Container>,
    /// What the inputs are. A cube is +X -X +Y -Y +Z -Z, or one cross, strip or 2:1 panorama
    #[arg(long, value_parser = named(Arrangement::ALL))]
    pub(super) layout: Option<Arrangement>,
    /// The side of a cube made from a panorama [default: a quarter of its width]
    #[arg(long, value_name = "N")]
    pub(super) face_size: Option<u32>,
    /// How each level is made; cpu needs no Vulkan driver [default: auto]
    #[arg(long, value_parser = named(MipMethod::ALL))]
    pub(super) method: Option<MipMethod>,
    /// The filter from each level to the next [default: box]
    #[arg(long, value_parser = named(MipKernel::ALL))]
    pub(super) kernel: Option<MipKernel>,
    /// The most levels to write, level 0 included [default: down to one texel]
    #[arg(long, value_name = "N")]
    levels: Option<u32>,
    /// Keep the share of texels whose alpha reaches this cutoff
    #[arg(long, value_name = "CUTOFF", allow_hyphen_values = true)]
    alpha_coverage: Option<f32>,
    /// Resample level 0 to this size first, with the same kernel; 800x, x600 and 50% keep the proportions
    #[arg(long, value_name = "WxH", value_parser = values::output_size)]
    size: Option<OutputSize>,
    /// Shrink level 0 until no side is longer, and keep its aspect ratio
    #[arg(long, value_name = "N")]
    pub(super) max_size: Option<u32>,
    /// Take the channels from four of r g b a 0 1, such as bgr1, before filtering
    #[arg(long, value_name = "XXXX", value_parser = str::parse::<Swizzle>)]
    swizzle: Option<Swizzle>,
    /// Store colour times alpha, multiplied in linear light
    #[arg(long)]
    premultiply: bool,
    /// Store straight alpha, even if a KTX2 or DDS input is premultiplied
    #[arg(long, conflicts_with = "premultiply")]
    pub(super) straight_alpha: bool,
    /// Store the bottom row first, as OpenGL expects
    #[arg(long)]
    flip_y: bool,
    /// Widen each new level's roughness by the spread of this map's normals; implies --kind data
    /// unless the channel is a
    #[arg(long, value_name = "NORMAL_MAP", conflicts_with = "premultiply", value_parser = one_input())]
    pub(super) roughness_from: Option<PathBuf>,
    /// The channel that holds perceptual roughness [default: g, as in glTF]
    #[arg(long, value_name = "CHANNEL", value_parser = named(Component::ALL))]
    roughness_channel: Option<Component>,
    /// Replace an input's own levels; any flag that shapes new levels implies it
    #[arg(long)]
    regenerate: bool,
    /// Let a model read the files in this folder too; may be repeated
    #[arg(long, value_name = "FOLDER")]
    pub(super) assets: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) save: SaveFlags,
    #[command(flatten)]
    pub(super) texture: TextureFlags,
}

impl Args {
    /// Roughness is a plain number, so the channels that hold it are not colour. Only colour can
    /// be premultiplied.
    pub(super) fn with_implied_kind(mut self) -> Self {
        let may_be_color = self.texture.kind != KindChoice::Normal && !self.is_mixed_batch();
        if self.has_roughness_in_color() && may_be_color {
            self.texture.kind = KindChoice::Data;
        }
        if self.premultiply && self.output.is_some() {
            self.texture.kind.imply(KindChoice::Color);
        }
        self
    }

    fn is_mixed_batch(&self) -> bool {
        self.out_dir.is_some() && self.texture.kind == KindChoice::Auto
    }

    pub(super) fn has_roughness_in_color(&self) -> bool {
        self.roughness_from.is_some() && self.roughness_channel() != Component::A
    }

    /// Whether `--roughness-from` is meant for this file. In a batch it is not for the maps that
    /// are known to be something else.
    pub(super) fn widens_roughness(&self, texture: &Texture, name: &Path) -> bool {
        let is_other_map = match (texture.kind(), texture.kind_reason()) {
            (Kind::Normal, _) | (Kind::Color, KindReason::Name | KindReason::Recorded) => true,
            (Kind::Data, KindReason::Name) => !io::names_roughness(name),
            _ => false,
        };
        !(self.is_mixed_batch() && self.has_roughness_in_color() && is_other_map)
    }

    /// Channels that have been moved are no vectors, and must not be scaled to unit length.
    pub(super) fn moves_vectors(&self, texture: &Texture) -> bool {
        let moves = self.swizzle.is_some_and(|Swizzle(order)| !order.starts_with(b"rgb"));
        moves && texture.kind() == Kind::Normal && self.texture.kind == KindChoice::Auto
    }

    /// [`Self::options`] for one texture. In a batch, the flags for transparency are meant for its
    /// colour maps, since the alpha of the others is a channel like any other.
    pub(super) fn options_for(&self, texture: &Texture) -> MipOptions {
        let mut options = self.options();
        if self.is_mixed_batch() && texture.kind() != Kind::Color {
            (options.premultiply, options.alpha_coverage) = (false, None);
        }
        options
    }

    pub(super) fn roughness_channel(&self) -> Component {
        self.roughness_channel.unwrap_or(Component::G)
    }

    pub(super) fn save_options(&self) -> SaveOptions {
        self.save.options().straight_alpha(self.straight_alpha)
    }

    /// Whether the chain has the size and shape of the one file that is given.
    pub(super) fn keeps_layout(&self) -> bool {
        self.inputs.len() == 1
            && self.layout.is_none()
            && self.size.is_none()
            && self.max_size.is_none()
    }

    /// A flag in use that a model answers for itself, or that would break it.
    pub(super) fn flag_for_pictures_only(&self) -> Option<&'static str> {
        let flags = [
            (self.to.is_some(), "--to"),
            (self.layout.is_some(), "--layout"),
            (self.face_size.is_some(), "--face-size"),
            (matches!(self.method, Some(MipMethod::Blit | MipMethod::Compute)), "--method"),
            (self.levels.is_some(), "--levels"),
            (self.alpha_coverage.is_some(), "--alpha-coverage"),
            (self.size.is_some(), "--size"),
            (self.swizzle.is_some(), "--swizzle"),
            (self.premultiply, "--premultiply"),
            (self.flip_y, "--flip-y"),
            (self.roughness_from.is_some(), "--roughness-from"),
            (self.roughness_channel.is_some(), "--roughness-channel"),
            (self.regenerate, "--regenerate"),
            (self.texture.kind != KindChoice::Auto, "--kind"),
            (self.texture.color_space.is_some(), "--color-space"),
            (self.texture.wrap.is_some(), "--wrap"),
            (self.texture.border.is_some(), "--border"),
        ];
        flags.into_iter().find_map(|(is_used, flag)| is_used.then_some(flag))
    }

    /// The flags in use that say what new levels are like.
    fn shaping_flags(&self) -> Vec<&'static str> {
        let flags = [
            (self.kernel.is_some(), "--kernel"),
            // The CPU is only another place to make the same chain.
            (self.method.is_some_and(|method| method != MipMethod::Cpu), "--method"),
            (self.alpha_coverage.is_some(), "--alpha-coverage"),
            (self.roughness_from.is_some(), "--roughness-from"),
        ];
        flags.into_iter().filter_map(|(is_used, flag)| is_used.then_some(flag)).collect()
    }

    /// The options that do not depend on the texture.
    pub(super) fn options(&self) -> MipOptions {
        let packs = self.layout == Some(Arrangement::Levels);
        let mut options = MipOptions::default()
            .method(self.method.unwrap_or_default())
            .kernel(self.kernel.unwrap_or_default())
            .regenerate(self.regenerate || !self.shaping_flags().is_empty() && !packs)
            .premultiply(self.premultiply)
            .flip_y(self.flip_y);
        options = self.texture.kind.given().into_iter().fold(options, MipOptions::kind);
        options = self.alpha_coverage.into_iter().fold(options, MipOptions::alpha_coverage);
        options = self.size.into_iter().fold(options, MipOptions::output_size);
        options = self.max_size.into_iter().fold(options, MipOptions::max_size);
        options = self.swizzle.into_iter().fold(options, MipOptions::swizzle);
        let levels = self.levels.or(packs.then_some(self.inputs.len() as u32));
        levels.into_iter().fold(options, MipOptions::levels)
    }

    /// Warns of each flag that does nothing to this texture, and refuses one that would discard it.
    pub(super) fn warn_of_idle_flags(&self, texture: &Texture, options: &MipOptions) -> Result<()> {
        let layout = options.resized(texture.layout())?;
        let (count, kept) = (options.level_count(layout), options.kept_levels(texture)?);
        if let Some(asked) = self.levels.filter(|&asked| asked > count) {
            log::warn!("a {layout} texture has {count} level(s), not {asked}");
        }
        let shaping = self.shaping_flags();
        if !shaping.is_empty() && count > 1 && kept == count {
            log::warn!("no level is made, so {} does not apply", shaping.join(" or "));
        }
        if kept == 0 && self.layout == Some(Arrangement::Levels) {
            return Err(Error::Invalid(
                "a new size would replace the levels given; leave out the largest files instead"
                    .into(),
            ));
        }
        let has_no_alpha =
            || self.swizzle.is_none() && texture.levels().iter().all(Texels::is_opaque);
        if options.alpha_coverage.is_some() && has_no_alpha() {
            log::warn!("--alpha-coverage does not apply to an opaque texture");
        }
        if self.roughness_channel.is_some() && self.roughness_from.is_none() {
            log::warn!("--roughness-channel applies only with --roughness-from; name a normal map");
        }
        if self.texture.wrap.is_some() && layout.shape() == Shape::Cube {
            log::warn!("--wrap does not apply to a cube, which is filtered across its edges");
        }
        Ok(())
    }
}
