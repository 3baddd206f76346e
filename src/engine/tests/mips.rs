//! The device's mip chains against the CPU reference, texel by texel.

use glam::Vec4;

use super::{Engine, busy, validated};
use crate::gpu::Usage;
use crate::mip::{MipKernel, MipOptions, origin};
use crate::reference::{self, float_texture::FloatTexture};
use crate::{Depth, Kind, Layout, Texture, Wrap, pattern};

fn assert_matches(engine: &Engine, texture: &Texture, options: &MipOptions) {
    let tolerance = match texture.depth() {
        Depth::U8 => 1.01 / 255.0,
        Depth::F16 => 1e-3,
        Depth::U16 | Depth::F32 => 5e-5,
    };
    let found = engine.mipmaps(texture.clone(), options).unwrap();
    let wanted = reference::mips::mipmaps(texture, options).unwrap();
    assert_eq!(found.level_count(), wanted.level_count());
    for (level, (found, wanted)) in found.levels().iter().zip(wanted.levels()).enumerate() {
        for index in 0..wanted.count() {
            let (found, wanted) = (found.get(index), wanted.get(index));
            assert!(
                found.abs_diff_eq(wanted, tolerance),
                "{texture:?} {options:?}: texel {index} of level {level} is {found}, not {wanted}"
            );
        }
    }
}

#[test]
fn every_kernel_matches_on_every_shape() {
    let layouts = [
        Layout::d1(88),
        Layout::d2(136, 72),
        Layout::d2(67, 99),
        Layout::d2(2, 64),
        Layout::array(20, 36, 3),
        Layout::d3(12, 7, 10),
        Layout::cube(22),
    ];
    validated(|engine| {
        for layout in layouts.map(Result::unwrap) {
            for &kernel in MipKernel::ALL {
                let options = MipOptions::default().kernel(kernel).unweighted();
                assert_matches(engine, &busy(layout, Depth::F32, Kind::Color), &options);
            }
        }
    });
}

#[test]
fn every_kind_matches_at_every_depth() {
    validated(|engine| {
        for &depth in Depth::ALL {
            for &kind in Kind::ALL {
                let texture = busy(Layout::d2(48, 80).unwrap(), depth, kind);
                assert_matches(engine, &texture, &MipOptions::default());
            }
        }
    });
}

#[test]
fn every_wrap_mode_matches_on_every_axis() {
    let texture = busy(Layout::d3(9, 6, 4).unwrap(), Depth::F32, Kind::Color);
    validated(|engine| {
        for first in 0..Wrap::ALL.len() {
            let wrap = std::array::from_fn(|axis| Wrap::ALL[(first + axis) % Wrap::ALL.len()]);
            let options = MipOptions::default().kernel(MipKernel::Kaiser).wrap_axes(wrap);
            assert_matches(engine, &texture, &options.border([0.9, 0.1, 0.3, 0.5]));
        }
    });
}

#[test]
fn an_upload_holds_the_working_values_of_own_and_new_levels() {
    let own_levels = pattern::builtin("mip-colors:24").unwrap().truncated(2).with_kind(Kind::Data);
    let layout = Layout::array(40, 24, 2).unwrap();
    let cases = [
        (own_levels, Depth::U8, 0.5 / 255.0),
        (busy(layout, Depth::U8, Kind::Color), Depth::F16, 1e-3),
        (busy(layout, Depth::U16, Kind::Color), Depth::F32, 1e-6),
        (busy(layout, Depth::U16, Kind::Normal), Depth::U16, 1e-5),
        (
            Texture::from_rgba32f(2, 1, vec![f32::NAN, 1., 1., 1., 1., 1., 1., 1.]).unwrap(),
            Depth::F32,
            0.0,
        ),
    ];
    validated(|engine| {
        for (texture, held_as, tolerance) in cases {
            let image = engine.upload(&texture).unwrap().0.image;
            let to_source = |recorder: &mut crate::gpu::Recorder| {
                recorder.transition(&image, image.levels(), Usage::SAMPLED, Usage::COPY_SOURCE)
            };
            engine.device().run("prepare a readback", to_source).unwrap();
            let found = engine.read_levels(&image, 0, held_as).unwrap();
            let wanted = reference::mips::complete(FloatTexture::new(&texture)).levels;
            assert_eq!(found.len(), wanted.len());
            for (found, wanted) in found.iter().zip(wanted) {
                let near =
                    |(at, value): (_, &Vec4)| found.get(at).abs_diff_eq(*value, tolerance * 1.01);
                assert!(wanted.iter().enumerate().all(near), "{texture:?}");
            }
        }
    });
}

#[test]
fn the_kernel_of_a_textures_own_levels_is_found() {
    let made_with = |name, kernel| {
        let options = MipOptions::default().kernel(kernel);
        reference::mips::mipmaps(&pattern::builtin(name).unwrap(), &options).unwrap()
    };
    for name in ["text:128", "zoneplate:101"] {
        for &kernel in crate::ChainKernel::ALL {
            assert_eq!(
                origin::evident_kernel(&made_with(name, kernel.into())),
                Some(kernel),
                "{name}"
            );
        }
        assert_eq!(origin::evident_kernel(&made_with(name, MipKernel::Lanczos3)), None, "{name}");
    }
    assert_eq!(origin::evident_kernel(&pattern::builtin("mip-colors:64").unwrap()), None);
}
