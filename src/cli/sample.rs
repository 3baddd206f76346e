//! `texfilter sample`.

use std::path::PathBuf;

use glam::{UVec3, Vec3};
use serde_json::json;

use super::Context;
use super::flags::{FilterFlags, TextureFlags};
use super::values::{self, named};
use super::wildcards::one_input;
use crate::engine::Explanation;
use crate::error::{Error, Result};
use crate::filter::{Filter, Lookup, Wrap};
use crate::texture::{Layout, Shape, cube};

/// Do one lookup, and explain it
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("place").required(true))]
#[command(after_help = "Examples:\n  \
    texfilter sample builtin:bricks --uv 0.3,0.7 --ddx 0.002,0 --ddy 0.01,0.03\n  \
    texfilter sample sky.ktx2 --direction 1,0.2,-1 --lod 2 --filter trilinear")]
pub(super) struct Args {
    /// A file, or builtin:NAME
    #[arg(value_name = "TEXTURE", value_parser = one_input())]
    input: PathBuf,
    /// The coordinate; 0 and 1 are the texture's edges
    #[arg(long, group = "place", value_name = "U[,V[,W]]", allow_hyphen_values = true)]
    #[arg(value_parser = components)]
    uv: Option<Components>,
    /// The direction, in a cube
    #[arg(long, group = "place", value_name = "X,Y,Z", allow_hyphen_values = true)]
    #[arg(value_parser = components)]
    direction: Option<Components>,
    /// The layer of an array [default: 0]
    #[arg(long, value_name = "N")]
    layer: Option<u32>,
    /// The coordinate's change from one pixel to the next along x [default: 0]
    #[arg(long, value_name = "U[,V[,W]]", value_parser = components, allow_hyphen_values = true)]
    ddx: Option<Components>,
    /// The same along y [default: 0]
    #[arg(long, value_name = "U[,V[,W]]", value_parser = components, allow_hyphen_values = true)]
    ddy: Option<Components>,
    /// In place of derivatives: a square footprint the size of this level's texels
    #[arg(long, value_name = "L", conflicts_with_all = ["ddx", "ddy"], allow_hyphen_values = true)]
    lod: Option<f32>,
    /// A filter, or a .glsl file [default: ewa; aniso for a volume, trilinear for a row]
    #[arg(long, value_parser = named(Filter::ALL))]
    filter: Option<Filter>,
    #[command(flatten)]
    settings: FilterFlags,
    #[command(flatten)]
    texture: TextureFlags,
}

#[derive(Clone)]
struct Components(Vec<f32>);

fn components(text: &str) -> Result<Components> {
    values::numbers(text, &[1, 2, 3]).map(Components)
}

impl Args {
    fn lookup(&self, layout: Layout) -> Result<Lookup> {
        let shape = layout.shape();
        let refuse = |remedy: &str| {
            let name = self.input.display();
            Err(Error::Invalid(format!("{name} is a {shape} texture of {layout}; {remedy}")))
        };
        let (flag, place) = match (shape, &self.uv, &self.direction) {
            (Shape::Cube, _, None) => return refuse("give --direction"),
            (Shape::Cube, _, direction) => ("--direction", direction),
            (_, None, _) => return refuse("give --uv"),
            (_, uv, _) => ("--uv", uv),
        };
        // A picture one texel high may be addressed as a row, and a row as a picture.
        let counts = match shape {
            Shape::D3 | Shape::Cube => 3..=3,
            _ if layout.size()[1] == 1 => 1..=2,
            _ => 2..=2,
        };
        let mut vectors = [Vec3::new(0.0, 0.5, 0.0), Vec3::ZERO, Vec3::ZERO];
        let given = [(flag, place), ("--ddx", &self.ddx), ("--ddy", &self.ddy)];
        for (vector, (flag, given)) in vectors.iter_mut().zip(given) {
            let Some(Components(values)) = given else { continue };
            if !counts.contains(&values.len()) {
                return refuse(&format!("give {flag} {} numbers", counts.end()));
            }
            vector.as_mut()[..values.len()].copy_from_slice(values);
        }
        let [mut coord, ddx, ddy] = vectors;
        if !coord.is_finite() || (shape == Shape::Cube && coord == Vec3::ZERO) {
            return Err(Error::Invalid(format!("{flag} {coord} is nowhere; give a finite place")));
        }
        match self.layer {
            Some(layer) if shape == Shape::Array => coord.z = layer as f32,
            Some(1..) => return refuse("drop --layer"),
            _ => {}
        }
        let [ddx, ddy] = match self.lod {
            Some(lod) if lod.is_nan() => return refuse("give --lod a number"),
            Some(lod) => texel_steps(coord, layout).map(|step| step * lod.min(40.0).exp2()),
            None => [ddx, ddy],
        };
        Ok(Lookup { coord, ddx, ddy })
    }
}

/// The derivatives that move one texel of level 0 along each of the first two axes.
fn texel_steps(coord: Vec3, layout: Layout) -> [Vec3; 2] {
    let size = UVec3::from(layout.size()).as_vec3();
    let steps = [Vec3::X / size.x, Vec3::Y / size.y];
    if layout.shape() != Shape::Cube {
        return steps;
    }
    let basis = cube::face_basis(cube::face_of(coord));
    steps.map(|step| basis * step * 2.0 * coord.abs().max_element())
}

pub(super) fn run(args: Args, context: &Context) -> Result<()> {
    let texture = args.texture.open(&args.input, context)?.into_bt709()?;
    let lookup = args.lookup(texture.layout())?;
    if texture.layout().shape() == Shape::Cube && args.texture.wrap.is_some() {
        log::warn!("--wrap does not apply to a cube, which has no outside; drop it");
    }
    let (wrap, border) = args.texture.edges(&texture, [Wrap::Repeat; 3])?;
    let filter =
        args.filter.unwrap_or_else(|| Filter::best(|it| it.supports(texture.layout().shape())));
    let sampler = args.settings.sampler(filter).wrap_axes(wrap).border(border);
    sampler.settings(texture.layout().shape())?;
    let engine = context.engine()?;
    let found = engine.explain(&engine.upload(&texture)?, &sampler, lookup)?;
    let ellipse = found.ellipse.map(|ellipse| {
        let angle = ellipse.angle_degrees;
        json!({ "major": ellipse.major, "minor": ellipse.minor, "angle_degrees": angle })
    });
    let report = json!({
        "filter": sampler.get_filter().name(),
        "device": engine.info().name,
        "rgba": found.rgba,
        "lod": found.lod,
        "fetches": found.fetches,
        "ellipse": ellipse,
    });
    context.print(&describe(&found, sampler.get_filter()), report)
}

fn describe(found: &Explanation, filter: &Filter) -> String {
    let [r, g, b, a] = found.rgba;
    let fetches = found.fetches.map_or("unknown".into(), |count| count.to_string());
    let mut text = format!(
        "filter   {filter}: {}\nrgba     {r:.5} {g:.5} {b:.5} {a:.5} (linear, straight alpha)\n\
         lod      {:.3}\nfetches  {fetches}\n",
        filter.summary(),
        found.lod
    );
    if let Some(ellipse) = found.ellipse {
        text += &format!(
            "ellipse  {:.3} by {:.3} texels a pixel, at {:.1} degrees from U towards V",
            ellipse.major, ellipse.minor, ellipse.angle_degrees
        );
    }
    text
}
