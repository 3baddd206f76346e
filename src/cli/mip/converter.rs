//! Takes one loaded texture to its chain and its file, on a device or on the CPU.

use std::borrow::Cow;
use std::path::Path;

use serde_json::{Value, json};

use super::args::Args;
use super::inputs::Arrangement;
use crate::cli::context::Context;
use crate::cli::kinds::FoundKind;
use crate::color::{Encoding, Kind};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::gpu::{DeviceKind, Image};
use crate::io::{self, Container, LoadOptions};
use crate::mip::{MipMethod, MipOptions, halving};
use crate::pattern;
use crate::texture::blocks::nearest_whole_blocks;
use crate::texture::{Depth, Layout, Shape, Texture};

/// Outside this range of bytes on level 0, no image is made ahead: a small one costs nothing, and
/// a huge one may be a damaged header's claim.
const RESERVED_BYTES: std::ops::RangeInclusive<u64> = 1 << 22..=1 << 28;

/// Under this count, a chain takes a software driver no time that anyone would notice.
const LARGE_TEXELS: u64 = 1 << 20;

pub(super) struct Converter<'a> {
    args: &'a Args,
    /// `None` on the CPU.
    engine: Option<Engine>,
    /// Whether the engine is a software driver that no flag asked for.
    is_engine_optional: bool,
    /// The map of `--roughness-from`.
    normals: Option<Texture>,
}

/// A finished chain, and the engine that made its levels, if one did.
pub(super) struct Chain<'a> {
    pub texture: Texture,
    engine: Option<&'a Engine>,
}

/// What is printed about one finished chain.
pub(super) struct Written {
    pub line: String,
    pub object: Value,
    pub found: FoundKind,
}

impl<'a> Converter<'a> {
    pub fn new(args: &'a Args, context: &Context) -> Result<Self> {
        let as_normals = LoadOptions::default().kind(Kind::Normal);
        let normals =
            args.roughness_from.as_ref().map(|path| pattern::open_with(path, &as_normals));
        let (normals, engine) = (normals.transpose()?, open_engine(args, context)?);
        let is_engine_optional = leaves_the_device_open(args, context)
            && engine.as_ref().is_some_and(|engine| engine.info().kind == DeviceKind::Software);
        Ok(Self { args, engine, is_engine_optional, normals })
    }

    /// The words that end a summary, if the CPU did the work.
    pub fn place(&self) -> &'static str {
        place(self.engine.as_ref())
    }

    /// The engine for a chain. A software driver runs on the CPU too, and takes several times as
    /// long over the box levels of a large 8-bit texture as the host's own loop does.
    fn engine_for(&self, layout: Layout, depth: Depth, options: &MipOptions) -> Option<&Engine> {
        let is_quicker_without = options.resized(layout).is_ok_and(|layout| {
            layout.texel_count(0) >= LARGE_TEXELS
                && halving::level_count(layout, 0, depth, options.kernel) > 0
        });
        let needs_the_host = layout.shape() == Shape::Cube && options.weighs_texels();
        let needs_none = needs_the_host || self.is_engine_optional && is_quicker_without;
        self.engine.as_ref().filter(|_| !needs_none)
    }

    /// Makes the device's image from the input's header, while its texels are still being decoded.
    /// It only saves time, so a fault is left for the decoder or for [`Self::make_chain`] to report.
    pub fn reserve_image(&self, output: &Path) -> Option<Image> {
        let args = self.args;
        // A pipe can be read only once.
        let input = args.inputs.first().filter(|input| args.keeps_layout() && input.is_file())?;
        let info = io::describe_header(input).ok()?;
        let file_depth = args.save.options().format_for(output, info.depth).ok()?.depth();
        let bytes = info.layout.texel_count(0) * info.depth.texel_bytes() as u64;
        let options = args.options();
        let engine = self.engine_for(info.layout, file_depth, &options)?;
        let makes_levels = info.levels == 1 && options.level_count(info.layout) > 1;
        if !makes_levels
            || file_depth.texel_bytes() > info.depth.texel_bytes()
            || !RESERVED_BYTES.contains(&bytes)
        {
            return None;
        }
        let color_space = args.texture.color_space.unwrap_or(info.color_space);
        let srgb = Encoding::new(args.texture.kind.given().unwrap_or_default(), color_space).srgb;
        engine.reserve_mip_image(info.layout, (info.depth, srgb), &options).ok()
    }

    pub fn make_chain(
        &self,
        mut texture: Texture,
        reserved: Option<Image>,
        output: &Path,
    ) -> Result<Chain<'_>> {
        let (args, save) = (self.args, self.args.save.options());
        let normals = self.normals.as_ref().filter(|_| args.widens_roughness(&texture, output));
        let is_roughness = normals.is_some() && args.has_roughness_in_color();
        if args.moves_vectors(&texture) || is_roughness && texture.kind() == Kind::Color {
            texture = texture.with_kind(Kind::Data);
        }
        // Converting first spares the smaller levels a second rounding.
        if let Cow::Owned(converted) =
            io::conform(&texture, output, save.container(output)?, &save)?
        {
            texture = converted;
        }
        texture.metadata.drop_private_text();
        let stores_blocks = save.stores_blocks(&texture, output)?;
        if args.layout == Some(Arrangement::Cube) && texture.layout().shape() != Shape::Cube {
            let quarter = texture.full_panorama_width().div_ceil(4);
            let usual =
                if stores_blocks { nearest_whole_blocks(quarter, u32::MAX) } else { quarter };
            let side = args.face_size.unwrap_or(usual);
            texture = match &self.engine {
                Some(engine) => engine.cube_from_panorama(&texture, side)?,
                None => texture.cube_from_panorama_on_cpu(side)?,
            };
        } else if args.face_size.is_some() {
            log::warn!("--face-size applies only to one panorama with --layout cube; drop it");
        }
        let (wrap, border) = args.texture.edges(&texture, [Wrap::Clamp; 3])?;
        let mut options = args.options_for(&texture).wrap_axes(wrap).border(border);
        options.file_holds_blocks = stores_blocks;
        args.warn_of_idle_flags(&texture, &options)?;
        let file_depth = save.format_for(output, texture.depth())?.depth();
        options.file_depth = Some(file_depth);
        options.file_emits_at_zero_alpha = save.container(output)? == Container::Exr;

        let first_new = options.kept_levels(&texture)?.max(1);
        let depth = std::cmp::max_by_key(texture.depth(), file_depth, |it| it.texel_bytes());
        let engine = self.engine_for(texture.layout(), depth, &options);
        let mut texture = match engine {
            Some(engine) => engine.mipmaps_in(reserved, texture, &options)?,
            None => texture.mipmaps_on_cpu(&options)?,
        };
        if let Some(normals) = normals {
            let channel = args.roughness_channel();
            texture = texture.with_roughness_on_levels(first_new, normals, channel)?;
        }
        Ok(Chain { texture, engine })
    }

    pub fn write(
        &self,
        Chain { texture: chain, engine }: &Chain,
        output: &Path,
    ) -> Result<Written> {
        let (options, layout, levels) =
            (self.args.save_options(), chain.layout(), chain.level_count());
        // A batch takes its names from its inputs, where braces mean nothing.
        let is_series = self.args.output.is_some() && io::is_level_pattern(output);
        let files = if is_series {
            io::save_levels(chain, output, &options)?
        } else {
            io::save_with(chain, output, &options).map(|()| vec![output.to_owned()])?
        };
        let format = io::saved_format_name(chain, output, &options, is_series)?;
        let mut object = crate::cli::info::shape_object(layout, levels, &format);
        object["output"] = json!(output.to_string_lossy());
        object["files"] = files.iter().map(|file| file.to_string_lossy()).collect();
        object["device"] = json!(engine.map_or("cpu", |engine| &engine.info().name));
        let found = FoundKind::of(chain);
        found.add_to(&mut object);
        let line = format!(
            "{}: {layout}, {levels} level(s), {format}, {found}{}",
            output.display(),
            place(*engine)
        );
        Ok(Written { line, object, found })
    }
}

fn place(engine: Option<&Engine>) -> &'static str {
    if engine.is_some() { "" } else { ", on the CPU" }
}

/// Whether no flag says where the levels are made.
fn leaves_the_device_open(args: &Args, context: &Context) -> bool {
    args.method.unwrap_or_default() == MipMethod::Auto && context.flags.device.is_none()
}

/// `None` if the CPU is asked for, or if there is no driver and nothing asks for a device.
fn open_engine(args: &Args, context: &Context) -> Result<Option<Engine>> {
    if args.method == Some(MipMethod::Cpu) {
        return Ok(None);
    }
    match context.engine() {
        Err(Error::NoDriver(reason)) if leaves_the_device_open(args, context) => {
            let cause = reason.split(';').next().unwrap_or_default();
            log::warn!(
                "{cause}, so the mips are made on the CPU; \
                 --method cpu asks for that without this warning"
            );
            Ok(None)
        }
        opened => opened.map(Some),
    }
}
