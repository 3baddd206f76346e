//! Small inputs whose right answers are known.

use texfilter::{Depth, Kind, Layout, MipKernel, MipOptions, Shape, Texture, Wrap};

use crate::common::engine;
use crate::support::*;

const WIDE: [MipKernel; 4] =
    [MipKernel::Tent, MipKernel::Mitchell, MipKernel::Kaiser, MipKernel::Lanczos3];

fn plain() -> MipOptions {
    MipOptions::default()
}

fn row(kind: Kind, texels: &[[u8; 4]]) -> Texture {
    Texture::from_rgba8(texels.len() as u32, 1, texels.concat()).unwrap().with_kind(kind)
}

fn greys(kind: Kind, codes: &[u8]) -> Texture {
    row(kind, &codes.iter().map(|&code| [code, code, code, 255]).collect::<Vec<_>>())
}

fn codes(chain: &Texture, level: usize, channel: usize) -> Vec<u8> {
    chain.levels()[level].bytes().iter().skip(channel).step_by(4).copied().collect()
}

#[track_caller]
fn assert_within_one(found: &[u8], wanted: &[u8]) {
    let near = found.iter().zip(wanted).all(|(a, b)| a.abs_diff(*b) <= 1);
    assert!(near && found.len() == wanted.len(), "{found:?} is not {wanted:?}");
}

#[test]
fn colour_is_averaged_as_light_and_data_and_alpha_as_numbers() {
    let engine = engine();
    let half = |kind, texels: &[[u8; 4]]| {
        rgba8(&engine.mipmaps(row(kind, texels), &plain()).unwrap(), 1, [0; 3])
    };
    let black_and_white = [[0, 0, 0, 255], [255; 4]];
    assert_within_one(&half(Kind::Color, &black_and_white), &[188, 188, 188, 255]);
    assert_within_one(&half(Kind::Data, &black_and_white), &[128, 128, 128, 255]);
    assert_within_one(&half(Kind::Color, &[[255, 0, 0, 255], [0, 255, 0, 0]]), &[255, 0, 0, 128]);
    let normals = [[204, 128, 230, 255], [51, 128, 230, 255]];
    assert_within_one(&half(Kind::Normal, &normals), &[128, 128, 255, 255]);
}

#[test]
fn packed_channels_survive_and_level_0_is_exact() {
    let engine = engine();
    let packed = Texture::from_rgba8(2, 2, [200, 100, 50, 0].repeat(4)).unwrap();
    for &kind in Kind::ALL {
        let chain = engine.mipmaps(packed.clone().with_kind(kind), &plain()).unwrap();
        assert_eq!(chain.levels()[0], packed.levels()[0]);
        assert!(kind != Kind::Data || rgba8(&chain, 1, [0; 3]) == [200, 100, 50, 0]);
    }
}

#[test]
fn coverage_keeps_foliage() {
    let engine = engine();
    let leaves = row(Kind::Color, &[240, 0, 200, 0, 160, 0, 140, 0].map(|alpha| [0, 99, 0, alpha]));
    let passing = |options| {
        let chain = engine.mipmaps(leaves.clone(), &options).unwrap();
        codes(&chain, 1, 3).iter().map(|&alpha| alpha >= 128).collect::<Vec<_>>()
    };
    assert_eq!(passing(plain()), [false; 4]);
    assert_eq!(passing(plain().alpha_coverage(0.5)), [true, true, false, false]);
}

#[test]
fn each_layer_keeps_its_own_coverage_at_any_cutoff_and_depth() {
    let engine = engine();
    let layout = Layout::array(128, 128, 2).unwrap();
    for (depth, cutoff) in [(Depth::U8, 0.2), (Depth::U8, 0.7), (Depth::F16, 0.5)] {
        // One layer is soft, and the other a mask, whose levels are full of ties.
        let alpha =
            |at: [u32; 3]| if at[2] == 0 { scatter(at) } else { f32::from(scatter(at) < 0.2) };
        let texel = |at| [1.0, 1.0, 1.0, alpha(at)];
        let texture = Texture::from_fn(layout, depth, texel).unwrap();
        let chain = engine.mipmaps(texture, &plain().alpha_coverage(cutoff)).unwrap();
        let coverage = |level, layer| {
            let texels = values(&chain.image(level, layer).unwrap(), 0);
            texels.iter().filter(|texel| texel[3] >= cutoff).count() as f32 / texels.len() as f32
        };
        for (level, layer) in (1..4).flat_map(|level| [(level, 0), (level, 1)]) {
            let lost = coverage(0, layer) - coverage(level, layer);
            assert!(lost.abs() < 0.002, "{depth} at {cutoff}, level {level}: {lost}");
        }
    }
}

#[test]
fn odd_sizes_keep_the_mean() {
    let engine = engine();
    let chain = engine.mipmaps(greys(Kind::Data, &[0, 0, 0, 0, 255]), &plain()).unwrap();
    assert_eq!([codes(&chain, 1, 0), codes(&chain, 2, 0)], [vec![0, 102], vec![51]]);

    for layout in [Layout::d2(101, 54), Layout::d3(11, 7, 13), Layout::array(27, 27, 6)] {
        let chain =
            engine.mipmaps(speckled(layout.unwrap(), Depth::F32).with_kind(Kind::Data), &plain());
        let chain = chain.unwrap();
        let mean = |level| {
            let texels = values(&chain, level);
            texels.iter().map(|texel| f64::from(texel[0])).sum::<f64>() / texels.len() as f64
        };
        assert!((1..chain.level_count()).all(|level| (mean(level) - mean(0)).abs() < 1e-6));
    }
}

#[test]
fn a_side_of_one_runs_on_to_a_single_texel() {
    let engine = engine();
    for (width, height, levels) in [(1, 8, 4), (8, 1, 4), (1, 1, 1)] {
        let texture = flat(width, height, Depth::U8, [0.2, 0.4, 0.6, 1.0]);
        let chain = engine.mipmaps(texture, &plain()).unwrap();
        assert_eq!(chain.level_count(), levels);
        assert_eq!(rgba8(&chain, levels - 1, [0; 3]), [51, 102, 153, 255]);
    }
}

#[test]
fn a_flat_texture_is_exact_on_every_level_under_each_kind_and_kernel() {
    let engine = engine();
    let texture = Texture::from_rgba8(256, 256, [128, 128, 255, 255].repeat(256 * 256)).unwrap();
    for &kind in Kind::ALL {
        for &kernel in MipKernel::ALL {
            let chain = engine.mipmaps(texture.clone().with_kind(kind), &plain().kernel(kernel));
            for level in chain.unwrap().levels() {
                let exact = level.bytes().chunks(4).all(|texel| texel == [128, 128, 255, 255]);
                assert!(exact, "{kind} {kernel}: {:?}", &level.bytes()[..4]);
            }
        }
    }
}

#[test]
fn every_srgb_code_survives_a_chain() {
    let layout = Layout::array(20, 16, 256).unwrap();
    let texel =
        |[_, _, code]: [u32; 3]| [code, code, 255 - code, code.max(1)].map(|c| c as f32 / 255.0);
    let chain = engine().mipmaps(Texture::from_fn(layout, Depth::U8, texel).unwrap(), &plain());
    let last = chain.unwrap().into_levels().remove(4);
    let wanted: Vec<u8> =
        (0..=255).flat_map(|code| [code, code, 255 - code, code.max(1)]).collect();
    assert_eq!(last.bytes(), wanted);
}

#[test]
fn rounding_does_not_add_up() {
    // Rounded on each level, a ruler of these heights would climb to 4 or sink to 0.
    let heights: Vec<u8> = (0..256_u32).map(|x| (x.count_ones() / 2) as u8).collect();
    let chain = engine().mipmaps(greys(Kind::Data, &heights), &plain()).unwrap();
    for level in 1..9 {
        for (texel, span) in codes(&chain, level, 0).iter().zip(heights.chunks(1 << level)) {
            let mean = span.iter().map(|&code| f32::from(code)).sum::<f32>() / span.len() as f32;
            assert!((f32::from(*texel) - mean).abs() <= 0.5, "level {level}");
        }
    }
}

#[test]
fn wide_kernels_cross_the_edges_of_a_cube() {
    let engine = engine();
    let face = |face| flat(16, 16, Depth::F32, if face == 0 { [1.0; 4] } else { [0., 0., 0., 1.] });
    let cube = Texture::stack(Shape::Cube, (0..6).map(face).collect()).unwrap();
    for kernel in WIDE {
        let chain = engine.mipmaps(cube.clone(), &plain().kernel(kernel)).unwrap();
        let red = |at| chain.texel(1, at).unwrap()[0];
        for along in 0..8 {
            // +Y, -Y and +Z meet +X on their right, and -Z on its left.
            let edges = [[7, along, 2], [7, along, 3], [7, along, 4], [0, along, 5]].map(red);
            let equal = edges.iter().all(|edge| (edge - edges[0]).abs() < 1e-6);
            assert!(equal && edges[0] > 0.02, "{kernel}: {edges:?}");
            assert_eq!(red([3, along, 1]), 0.0);
        }
    }
}

#[test]
fn each_axis_wraps_its_own_way() {
    let engine = engine();
    let corner = |[x, y, _]: [u32; 3]| [f32::from(x == 0), f32::from(y == 0), 0.0, 1.0];
    let texture = Texture::from_fn(Layout::d2(8, 8).unwrap(), Depth::F32, corner).unwrap();
    let far_corner = |wrap| {
        let options = plain().kernel(MipKernel::Tent).wrap_axes(wrap).border([0.0, 0.0, 1.0, 1.0]);
        engine.mipmaps(texture.clone(), &options).unwrap().texel(1, [3, 3, 0]).unwrap()
    };
    assert_eq!(far_corner([Wrap::Repeat, Wrap::Clamp, Wrap::Clamp]), [0.125, 0.0, 0.0, 1.0]);
    assert_eq!(far_corner([Wrap::Mirror, Wrap::Repeat, Wrap::Clamp]), [0.0, 0.125, 0.0, 1.0]);
    assert_eq!(far_corner([Wrap::Border, Wrap::Clamp, Wrap::Clamp]), [0.0, 0.0, 0.125, 1.0]);
}

#[test]
fn min_and_max_see_every_texel_of_an_odd_side() {
    let engine = engine();
    let depths = greys(Kind::Data, &[9, 8, 1, 7, 200]);
    let half =
        |kernel| codes(&engine.mipmaps(depths.clone(), &plain().kernel(kernel)).unwrap(), 1, 0);
    assert_eq!([half(MipKernel::Min), half(MipKernel::Max)], [[1, 1], [9, 200]]);
}

#[test]
fn lobes_give_no_negative_light_and_overflow_no_half() {
    let engine = engine();
    let step = |[x, _, _]: [u32; 3]| [if x < 16 { 65_504.0 } else { 0.0 }, 0.0, 0.0, 1.0];
    let texture = Texture::from_fn(Layout::d1(32).unwrap(), Depth::F16, step).unwrap();
    let range = |kind| {
        let options = plain().kernel(MipKernel::Lanczos3);
        let chain = engine.mipmaps(texture.clone().with_kind(kind), &options).unwrap();
        let reds = values(&chain, 1).into_iter().map(|texel| texel[0]);
        reds.fold((f32::MAX, f32::MIN), |(low, high), red| (low.min(red), high.max(red)))
    };
    assert_eq!(range(Kind::Color), (0.0, 65_504.0));
    assert!(range(Kind::Data).0 < -100.0, "signed data must keep its sign");
}

#[test]
fn transparent_texels_take_the_colour_of_what_is_near() {
    let (red, blue, hidden) = ([200, 0, 0, 255], [0, 0, 200, 255], [0, 255, 0, 0]);
    let texels = [&[red; 2][..], &[hidden; 28], &[blue; 2]].concat();
    let chain = engine().mipmaps(row(Kind::Color, &texels), &plain().levels(2)).unwrap();
    assert_eq!(rgba8(&chain, 1, [1, 0, 0]), [200, 0, 0, 0]);
    assert_eq!(rgba8(&chain, 1, [14, 0, 0]), [0, 0, 200, 0]);
    for x in 2..14 {
        let [r, g, b, a] = rgba8(&chain, 1, [x, 0, 0]);
        assert!(r.max(b) >= 100 && (g, a) == (0, 0), "{x}: {:?}", [r, g, b, a]);
    }
}

#[test]
fn own_levels_stay_unless_new_ones_are_asked_for() {
    let engine = engine();
    let own = Texture::from_levels(vec![greys(Kind::Data, &[10; 4]), greys(Kind::Data, &[50, 90])]);
    let own = own.unwrap();
    let completed = engine.mipmaps(own.clone(), &plain()).unwrap();
    assert_eq!([codes(&completed, 1, 0), codes(&completed, 2, 0)], [vec![50, 90], vec![70]]);
    let anew = engine.mipmaps(own, &plain().regenerate(true)).unwrap();
    assert_eq!([codes(&anew, 1, 0), codes(&anew, 2, 0)], [vec![10, 10], vec![10]]);
}
