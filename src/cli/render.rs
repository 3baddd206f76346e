//! `texfilter render`, and the flags that `view` and `bench` share with it.

use std::path::PathBuf;

use serde_json::json;

use super::context::Context;
use super::flags::{FilterFlags, TextureFlags};
use super::values::{self, named};
use super::wildcards::one_input;
use crate::error::{Error, Result};
use crate::filter::{CustomFilter, Filter, Wrap};
use crate::io::Container;
use crate::render::{Animation, Interpolation, LodMode, Method, Render, Sheet, Show, Stage};
use crate::scene::{Scene, SceneOptions, Texgen, Waves};
use crate::texture::{Depth, OutputSize, Texture};

/// Draw a scene; several filters make a labelled sheet
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    texfilter render --scene plane -o sheet.png --filter trilinear --filter hw-aniso --filter ewa\n  \
    texfilter render --scene model.glb -o turn.gif --frames 50 --size 480x360")]
pub(super) struct Args {
    /// The picture. For several frames: .gif, .apng, or a name to number, which may hold {frame}
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// Draw this many frames, once along the camera's path
    #[arg(long, value_name = "N", default_value_t = 1)]
    frames: u32,
    /// A pixel for a sheet to enlarge, at most twice [default: where the filters differ most]
    #[arg(long, value_name = "X,Y", value_parser = values::array::<u32, 2>)]
    crop: Vec<[u32; 2]>,
    #[command(flatten)]
    picture: PictureFlags,
}

/// What `render` and `view` show.
#[derive(clap::Args)]
pub(super) struct PictureFlags {
    /// plane, tunnel, sphere, mirror, volume, atlas, foliage, picture, or a glTF, GLB or OBJ file
    #[arg(long, value_name = "NAME|FILE", default_value = "plane", value_parser = one_input())]
    pub scene: PathBuf,
    /// A texture in place of the scene's own: a file, or builtin:NAME
    #[arg(long, value_name = "T", value_parser = one_input())]
    pub texture: Option<PathBuf>,
    /// The size of each picture; 800x, x600 and 50% keep the proportions [default: 960x540; a window is 1280x720]
    #[arg(long, value_name = "WxH", value_parser = values::output_size)]
    pub size: Option<OutputSize>,
    /// A filter, a .glsl file, truth or truth-box; repeat it to compare [default: ewa; in a window, hw-aniso and ewa-crisp]
    #[arg(long, value_name = "F", value_parser = str::parse::<Method>)]
    filter: Vec<Method>,
    /// Colour, or a false-colour view with its legend
    #[arg(long, default_value = "color", value_parser = named(Show::ALL))]
    show: Show,
    /// Where the camera starts on its path, which closes at 1
    #[arg(long, value_name = "T", default_value_t = 0.0, allow_hyphen_values = true)]
    time: f32,
    /// Put glossy waves on the sea of the scene sphere, with plain or widened roughness mips
    #[arg(long, value_name = "ROUGHNESS", value_parser = named(Waves::ALL), conflicts_with = "texture")]
    waves: Option<Waves>,
    #[command(flatten)]
    mapping: SceneFlags,
    #[command(flatten)]
    texels: TextureFlags,
    #[command(flatten)]
    pub settings: FilterFlags,
}

/// How a scene maps its textures.
#[derive(clap::Args, Clone)]
pub(super) struct SceneFlags {
    /// How corners are blended across a triangle
    #[arg(long, default_value = "perspective", value_parser = named(Interpolation::ALL))]
    pub interpolation: Interpolation,
    /// Where texture coordinates come from [default: the scene's own choice]
    #[arg(long, value_parser = named(Texgen::ALL))]
    pub texgen: Option<Texgen>,
    /// A footprint for each pixel, or one for each triangle
    #[arg(long, default_value = "pixel", value_parser = named(LodMode::ALL))]
    pub lod_mode: LodMode,
    /// Let a model read the files in this folder too; may be repeated
    #[arg(long, value_name = "FOLDER")]
    pub assets: Vec<PathBuf>,
}

impl SceneFlags {
    pub fn options(&self) -> SceneOptions {
        let options = self.assets.iter().fold(SceneOptions::new(), SceneOptions::assets);
        self.texgen.into_iter().fold(options, SceneOptions::texgen)
    }

    pub fn render(&self) -> Render {
        Render::new().interpolation(self.interpolation).lod_mode(self.lod_mode)
    }
}

impl PictureFlags {
    /// Loads the texture, if one is named.
    pub fn open(&self, context: &Context) -> Result<(SceneOptions, Render)> {
        if self.waves.is_some() && !self.scene.as_os_str().eq_ignore_ascii_case("sphere") {
            log::warn!("--waves applies only to --scene sphere; drop it");
        }
        let mut options = self.waves.into_iter().fold(self.mapping.options(), SceneOptions::waves);
        let mut render = self.mapping.render().show(self.show).time(self.time);
        render.size = self.size.map_or(render.size, |size| size.of(render.size));
        render.wrap = self.texels.wrap;
        let texture =
            self.texture.as_ref().map(|name| self.texels.open(name, context)).transpose()?;
        // A border is encoded like the texels, and the scenes' own are 8-bit sRGB.
        let own = Texture::from_rgba8(1, 1, vec![0; 4])?;
        render.border = self.texels.edges(texture.as_ref().unwrap_or(&own), [Wrap::Repeat; 3])?.1;
        match texture {
            Some(texture) => (render.depth, options) = (texture.depth(), options.texture(texture)),
            None if self.texels.describes_texels() => {
                log::warn!("--kind and --color-space describe a texture; name one with --texture");
            }
            None => {}
        }
        render.layout()?;
        Ok((options, render))
    }

    /// The chosen methods under the filter flags. `default` stands in if none is chosen.
    pub fn methods(&self, default: Option<Filter>) -> Vec<Method> {
        let chosen = match self.filter.is_empty() {
            true => default.into_iter().map(Method::from).collect(),
            false => self.filter.clone(),
        };
        let mut filters: Vec<_> =
            chosen.iter().filter_map(Method::sampler).map(|it| it.get_filter().clone()).collect();
        let mut flags = self.settings.clone();
        let sigma = flags.sigma;
        if chosen.iter().any(|method| matches!(method, Method::Truth { .. })) {
            flags.sigma = None;
        }
        if filters.is_empty() && !chosen.is_empty() {
            // A truth reads as few settings as a user's filter does.
            filters.push(Filter::Custom(CustomFilter::new("truth", "")));
        }
        // This warns of the flags that no method reads.
        flags.settings(Filter::Ewa).shared_among(&filters);
        let with_flags = |method| match method {
            Method::Filter(chosen) => self.settings.settings(chosen.get_filter().clone()).into(),
            Method::Truth { sigma: own } => Method::Truth { sigma: sigma.unwrap_or(own) },
            other => other,
        };
        chosen.into_iter().map(with_flags).collect()
    }
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    let animation = Animation::new(&args.output, args.frames)?;
    let (options, mut render) = args.picture.open(context)?;
    if animation.is_one_file() {
        render.depth = Depth::U8;
    } else if !render.depth.is_float() {
        let container = Container::from_extension(&animation.files()[0])?;
        if container.format_for(render.depth).depth().is_float() {
            render.depth = Depth::F32;
        }
    }
    if !args.crop.is_empty() && args.picture.filter.len() < 2 {
        return Err(Error::Invalid("--crop needs a sheet; give --filter twice or more".into()));
    }
    render.model_magnification = args.picture.filter.is_empty();
    let scene = Scene::open(&args.picture.scene, &options)?;
    let engine = context.engine()?;
    let methods = args.picture.methods(Some(scene.best_filter()));
    let stage = Stage::new(&engine, scene)?;
    let sheet = Sheet::new(&stage, &methods, &render)?;
    let mut sheet = args.crop.into_iter().try_fold(sheet, Sheet::crop)?;

    let (total, mut size) = (u64::from(args.frames), [0; 2]);
    animation.write(|index| {
        if total > 1 {
            engine.progress("drawing frames", index.into(), total);
        }
        let picture = sheet.draw(render.time + index as f32 / args.frames as f32)?;
        size = [picture.width(), picture.height()];
        Ok(picture)
    })?;
    engine.progress("drawing frames", total, total);
    let files: Vec<_> = animation.files().iter().map(|it| it.display().to_string()).collect();
    let result = json!({
        "device": engine.info().name,
        "scene": stage.scene().name(),
        "triangles": stage.scene().triangle_count(),
        "filters": methods.iter().map(Method::name).collect::<Vec<_>>(),
        "width": size[0],
        "height": size[1],
        "frames": args.frames,
        "files": files,
    });
    context.print("", result)
}
