//! `texfilter warp`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Context;
use super::flags::{FilterFlags, TextureFlags};
use super::kinds::KindChoice;
use super::saving::QualityFlag;
use super::values::{self, named};
use super::wildcards::one_input;
use crate::color::{ColorSpace, Kind};
use crate::engine::{Engine, NormalAxes, Warp};
use crate::error::{Error, Result};
use crate::filter::Filter;
use crate::io::{self, LoadOptions, NormalSpace};
use crate::mapping::Mapping;
use crate::mip::{MipOptions, origin};
use crate::pattern;
use crate::texture::blocks::nearest_whole_blocks;
use crate::texture::{OutputSize, Texture};

/// Resample an image: resize, rotate, straighten, or apply a homography, panorama view or UV map
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    texfilter warp photo.jpg -o small.png --size 800x600\n  \
    texfilter warp page.jpg -o flat.png --quad 120,80,900,60,950,700,90,740\n  \
    texfilter warp sky.exr -o view.exr --panorama 30,10,75 --size 1920x1080")]
pub(super) struct Args {
    /// The source: a file, or builtin:NAME
    #[arg(value_name = "IN", value_parser = one_input())]
    input: PathBuf,
    /// The file to write; its extension picks the format
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The output's size; 800x, x600 and 50% keep the proportions [default: what suits the mapping]
    #[arg(long, value_name = "WxH", value_parser = values::output_size, allow_hyphen_values = true)]
    size: Option<OutputSize>,
    /// A filter, or a .glsl file [default: ewa-sharp with the kernel bounded; ewa under --sigma]
    #[arg(long, value_parser = named(Filter::ALL))]
    filter: Option<Filter>,
    /// How the vectors of --kind normal lie, so that they turn with the picture [default: as the file's name says, else green-up]
    #[arg(long, value_name = "AXES", value_parser = named(NormalAxes::ALL))]
    normals: Option<NormalAxes>,
    #[command(flatten)]
    quality: QualityFlag,
    #[command(flatten)]
    mapping: MappingFlags,
    #[command(flatten)]
    settings: FilterFlags,
    #[command(flatten)]
    texture: TextureFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum PixelCenters {
    /// At +0.5
    Half,
    /// At whole numbers, as in OpenCV
    Integer,
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Mapping (default: resize; under the others, the source ends at a border)"
)]
struct MappingFlags {
    /// From source to output pixels: nine numbers by rows, or six
    #[arg(long, group = "map", value_parser = values::matrix, allow_hyphen_values = true)]
    matrix: Option<[f64; 9]>,
    /// From output to source pixels
    #[arg(long, group = "map", value_name = "MATRIX", allow_hyphen_values = true)]
    #[arg(value_parser = values::matrix)]
    inverse_matrix: Option<[f64; 9]>,
    /// Straighten the part inside these corners, clockwise from top left
    #[arg(long, group = "map", value_name = "X0,Y0,...,X3,Y3", allow_hyphen_values = true)]
    #[arg(value_parser = values::array::<f64, 8>)]
    quad: Option<[f64; 8]>,
    /// Where a matrix or a quad puts pixel centres [default: half]
    #[arg(long)]
    pixel_centers: Option<PixelCenters>,
    /// Turn clockwise about the centre
    #[arg(long, value_name = "DEGREES", conflicts_with = "map", allow_hyphen_values = true)]
    rotate: Option<f64>,
    /// Scale before any turn, by one factor or one for each axis; a negative factor flips
    #[arg(long, value_name = "F[,F]", conflicts_with = "map", allow_hyphen_values = true)]
    #[arg(value_parser = scale)]
    scale: Option<[f64; 2]>,
    /// Look into an equirectangular image; degrees, with the field of view across the width
    #[arg(long, group = "map", value_name = "YAW,PITCH,FOV", allow_hyphen_values = true)]
    #[arg(value_parser = values::array::<f64, 3>)]
    panorama: Option<[f64; 3]>,
    /// Read each pixel's UV from the red and green of this image; its alpha is coverage
    #[arg(long, group = "map", value_name = "FILE", value_parser = one_input())]
    uv_map: Option<PathBuf>,
}

/// `1,5` is two factors, but may have been meant as one with a decimal comma.
fn scale(text: &str) -> Result<[f64; 2]> {
    let factors: Vec<f64> = values::numbers(text, &[1, 2])?;
    let [x, y] = [factors[0], factors[factors.len() - 1]];
    match values::with_decimal_point(text) {
        Some(_) if x == 0.0 => return Err(values::decimal_comma(text)),
        // This is the usual flip.
        Some(_) if [x, y] == [-1.0, 1.0] => {}
        Some(one) => log::warn!(
            "--scale {text} is read as {x} across and {y} down; write {one} for one factor, \
             or {x}.0,{y} for these two"
        ),
        None => {}
    }
    Ok([x, y])
}

impl MappingFlags {
    fn mapping(&self) -> Result<Mapping> {
        let in_pixels = if let Some(rows) = self.matrix {
            Mapping::matrix(rows)?
        } else if let Some(rows) = self.inverse_matrix {
            Mapping::inverse_matrix(rows)?
        } else if let Some(corners) = self.quad {
            Mapping::quad(bytemuck::cast(corners))?
        } else {
            return self.other_mapping();
        };
        let integer = self.pixel_centers == Some(PixelCenters::Integer);
        Ok(if integer { in_pixels.integer_pixel_centers() } else { in_pixels })
    }

    fn other_mapping(&self) -> Result<Mapping> {
        if self.pixel_centers.is_some() {
            log::warn!("--pixel-centers applies only to a matrix or a quad; drop it");
        }
        if let Some([yaw, pitch, fov]) = self.panorama {
            Mapping::panorama(yaw, pitch, fov)
        } else if let Some(path) = &self.uv_map {
            let as_stored = LoadOptions::default().kind(Kind::Data).color_space(ColorSpace::Linear);
            Mapping::uv_map(pattern::open_with(path, &as_stored)?)
        } else if self.rotate.is_some() || self.scale.is_some() {
            Mapping::rotate_scale(self.rotate.unwrap_or(0.0), self.scale.unwrap_or([1.0; 2]))
        } else {
            Ok(Mapping::resize())
        }
    }
}

/// Gives a warped picture a full chain, made as its source's was.
fn with_chain_like(engine: &Engine, mut warped: Texture, source: &Texture) -> Result<Texture> {
    let kernel = origin::kernel_of(source);
    if kernel.is_none() {
        warped.metadata.left_out.push("its own levels, which box levels replace".into());
    }
    let options = MipOptions::default().kernel(kernel.unwrap_or_default().into());
    let cutoff = source.metadata.alpha_cutoff;
    engine.mipmaps(warped, &cutoff.into_iter().fold(options, MipOptions::alpha_coverage))
}

fn axes_by_name(normal_map: &Path) -> NormalAxes {
    match io::normal_space(normal_map) {
        Some(NormalSpace::DirectX) => NormalAxes::GreenDown,
        Some(NormalSpace::Fixed) => NormalAxes::Fixed,
        Some(NormalSpace::OpenGl) | None => NormalAxes::GreenUp,
    }
}

/// The multiples of 4 that are nearest a size which is neither the source's nor given in full.
fn in_whole_blocks(
    mapping: &Mapping,
    asked: Option<OutputSize>,
    source: &Texture,
) -> Option<OutputSize> {
    let [width, height] = [source.width(), source.height()];
    let natural = mapping.on_sphere_part(source.metadata.sphere_part).natural_size([width, height]);
    let size = asked.map_or(natural, |asked| asked.of(natural));
    let is_given = asked.and_then(OutputSize::exact).is_some()
        || [[width, height], [height, width]].contains(&size);
    let whole = size.map(|side| nearest_whole_blocks(side, u32::MAX));
    (!is_given && whole != size).then_some(OutputSize::Stretched(whole))
}

pub(super) fn run(mut args: Args, context: &Context) -> Result<()> {
    let mapping = args.mapping.mapping()?;
    let mut warp = Warp::new(mapping.clone()).settings(args.settings.given());
    warp = args.size.into_iter().fold(warp, Warp::output_size);
    warp = args.filter.into_iter().fold(warp, Warp::filter);
    warp = args.texture.wrap.into_iter().fold(warp, Warp::wrap_axes);
    if args.normals.is_some() {
        args.texture.kind.imply(KindChoice::Normal);
        if args.texture.kind != KindChoice::Normal {
            log::warn!("--normals applies only to --kind normal; drop it");
        }
    }
    warp = warp.normals(args.normals.unwrap_or_else(|| axes_by_name(&args.input)));
    let sampler = warp.chosen_sampler();
    sampler.settings(crate::Shape::D2)?;
    let options = args.quality.options();
    let container = options.container(&args.output)?;
    io::check_output(&args.output)?;

    // Opening a device takes about as long as decoding a picture, so they run side by side.
    let (source, engine) = std::thread::scope(|scope| {
        let engine = scope.spawn(|| context.engine());
        (args.texture.open(&args.input, context), engine.join())
    });
    let source = source?;
    let engine = engine.map_err(|_| Error::Vulkan("the driver failed to start".into()))??;
    let (_, border) = args.texture.edges(&source, warp.wrap_for(source.metadata.sphere_part))?;
    warp = warp.border(border);
    sampler.warn_of_unused_settings();
    let stored = container.format_for(source.depth()).depth();
    if stored.is_float() && !source.depth().is_float() {
        warp = warp.depth(stored);
    }

    if options.stores_blocks(&source, &args.output)? {
        warp =
            in_whole_blocks(&mapping, args.size, &source).into_iter().fold(warp, Warp::output_size);
    }

    let mut warped = engine.warp(&source, &warp)?;
    if source.level_count() > 1 && container.holds_textures() {
        warped = with_chain_like(&engine, warped, &source)?;
    }
    drop(source);
    io::save_with(&warped, &args.output, &options)?;
    let [width, height, _] = warped.layout().size();
    let report = json!({
        "output": args.output.to_string_lossy(),
        "width": width,
        "height": height,
        "filter": sampler.get_filter().name(),
        "device": engine.info().name,
    });
    context.print("", report)
}
