//! Texels that count less than others: hidden normals, and those near a cube's corners.

use glam::{Vec3, Vec4};
use texfilter::{Depth, Kind, Layout, MipKernel, MipOptions, Texture, Wrap};

use crate::common::{Folder, engine};
use crate::support::*;

const KERNELS: [MipKernel; 3] = [MipKernel::Box, MipKernel::Tent, MipKernel::Kaiser];

fn degrees_from(wanted: Vec3, stored: [f32; 4]) -> f32 {
    (Vec4::from(stored).truncate() * 2.0 - 1.0).angle_between(wanted).to_degrees()
}

fn disc(side: u32, normal: Vec3, background: [f32; 4]) -> Texture {
    let texel = |[x, y, _]: [u32; 3]| {
        let [u, v] = [x, y].map(|at| at as f32 / side as f32 - 0.45);
        if u.hypot(v) < 0.3 { (normal * 0.5 + 0.5).extend(1.0).into() } else { background }
    };
    let texture = Texture::from_fn(Layout::d2(side, side).unwrap(), Depth::U8, texel);
    texture.unwrap().with_kind(Kind::Normal)
}

#[test]
fn visible_normals_take_nothing_from_hidden_texels() {
    let (engine, tilted) = (engine(), Vec3::new(0.6, 0.0, 0.8));
    let backgrounds = [[0.0; 4], [1.0, 1.0, 1.0, 0.0], [0.5, 0.5, 1.0, 0.0]];
    for (normal, background) in
        [Vec3::Z, tilted].into_iter().flat_map(|n| backgrounds.map(|b| (n, b)))
    {
        for (kernel, side, most) in KERNELS.into_iter().flat_map(|k| [(k, 32, 32), (k, 37, 20)]) {
            let options = MipOptions::default().kernel(kernel).max_size(most).wrap(Wrap::Repeat);
            let chain = engine.mipmaps(disc(side, normal, background), &options).unwrap();
            for level in 0..chain.level_count() {
                for texel in values(&chain, level).into_iter().filter(|texel| texel[3] > 0.0) {
                    let error = degrees_from(normal, texel);
                    assert!(error < 0.6, "{kernel} {background:?}, level {level}: {error}");
                }
            }
        }
    }
}

#[test]
fn a_background_takes_the_normals_beside_it_and_black_is_never_a_normal() {
    let tilted = Vec3::new(0.0, -0.6, 0.8);
    let chain = |background| disc(32, tilted, background).mipmaps_on_cpu(&MipOptions::default());
    let clear = values(&chain([0.0; 4]).unwrap(), 2);
    assert!(clear.into_iter().all(|texel| degrees_from(tilted, texel) < 0.6));
    assert!(degrees_from(tilted, values(&chain([0.0, 0.0, 0.0, 1.0]).unwrap(), 5)[0]) < 0.6);
}

#[test]
fn normals_under_a_height_of_zero_are_kept() {
    let chain = disc(32, Vec3::Z, [0.8, 0.5, 0.9, 0.0]).mipmaps_on_cpu(&MipOptions::default());
    assert!(degrees_from(Vec3::new(0.6, 0.0, 0.8), values(&chain.unwrap(), 2)[63]) < 0.6);
}

#[test]
fn hidden_normals_widen_no_roughness() {
    let smooth = flat(32, 32, Depth::U8, [0.2; 4]).with_kind(Kind::Data);
    let smooth = smooth.mipmaps_on_cpu(&MipOptions::default()).unwrap();
    let normals = disc(32, Vec3::Z, [0.0; 4]);
    let widened = smooth.clone().with_roughness_from(&normals, texfilter::Component::G).unwrap();
    assert_eq!(widened, smooth);
}

/// The light on a level, summed over the exact solid angles of its texels.
fn energy(cube: &Texture, level: u32) -> f64 {
    let side = cube.layout().level_size(level)[0] as usize;
    let up_to = |x: usize, y: usize| {
        let [s, t] = [x, y].map(|at| 2.0 * at as f64 / side as f64 - 1.0);
        (s * t).atan2((s * s + t * t + 1.0).sqrt())
    };
    let of_texel = |(index, texel): (usize, [f32; 4])| {
        let (x, y) = (index % side, index / side % side);
        f64::from(texel[0])
            * (up_to(x + 1, y + 1) - up_to(x, y + 1) - up_to(x + 1, y) + up_to(x, y))
    };
    values(cube, level).into_iter().enumerate().map(of_texel).sum()
}

#[test]
fn every_level_of_a_cube_holds_the_energy_of_its_sun() {
    let engine = engine();
    for (side, most) in [(32, 32), (45, 45), (48, 10)] {
        for sun in [[side / 2, side / 2, 4], [1, 1, 2], [side - 1, side / 3, 0]] {
            let sky = |at| if at == sun { [5e4, 5e4, 4e4, 1.0] } else { [0.1, 0.2, 0.4, 1.0] };
            let sky = Texture::from_fn(Layout::cube(side).unwrap(), Depth::F32, sky).unwrap();
            // On the smallest levels, a tent spreads a corner's light over much larger texels.
            for kernel in KERNELS.into_iter().filter(|&it| it != MipKernel::Tent || side == 32) {
                let options = MipOptions::default().kernel(kernel).max_size(most);
                let chain = engine.mipmaps(sky.clone(), &options).unwrap();
                for level in 0..chain.level_count() {
                    let kept = energy(&chain, level) / energy(&sky, 0);
                    assert!((kept - 1.0).abs() < 0.1, "{kernel} {side} {sun:?} {level}: {kept}");
                }
            }
        }
    }
}

#[test]
fn a_size_that_we_choose_is_whole_blocks() {
    let folder = Folder::new();
    folder.save("a.png", &flat(100, 75, Depth::U8, [0.5, 0.5, 0.5, 1.0]));
    folder.save("sky.png", &flat(100, 50, Depth::U8, [0.5, 0.5, 0.5, 1.0]));
    for (line, size) in [
        ("a.png -o a.dds --format bc7 --max-size 50", [48, 36]),
        ("a.dds -o b.dds --max-size 24", [24, 20]),
        ("a.png -o a.ktx2 --format uastc --max-size 20", [20, 16]),
        ("a.png -o a.ktx2 --max-size 20", [20, 15]),
        ("a.png -o a.ktx2 --format bc1 --size 10x6", [10, 6]),
        ("sky.png -o a.dds --format bc1 --layout cube", [24, 24]),
    ] {
        let line = format!("mip {line} --method cpu");
        assert_eq!(folder.run(&line).stderr, "", "{line}");
        let written = folder.load(line.split(' ').nth(3).unwrap());
        assert_eq!([written.width(), written.height()], size, "{line}");
    }
    folder.run("mip a.png -o a.dds --format bc7 --size 100x76 --method cpu");
    for flags in ["--scale 0.3", "--size 30x", "--size 30%"] {
        assert_eq!(folder.run(&format!("warp a.dds -o b.dds {flags}")).stderr, "", "{flags}");
        let written = folder.load("b.dds");
        assert_eq!([written.width(), written.height()], [32, 24], "{flags}");
        assert!(values(&written, 0).iter().all(|texel| texel[3] == 1.0), "{flags}");
    }
}
