//! A rate is only right if the pass does the work that it counts, so these read what it wrote.

use glam::{UVec2, Vec4};

use super::plan::SamplerFilter::*;
use super::rig::noise;
use super::*;
use crate::bench::formats;
use crate::engine::tests::validated;
use crate::passes::rates::Call;

const SIZE: [u32; 2] = [16, 8];

fn drawn(rig: &Rig<'_>, pass: &RatePass, stage: ShaderStage) -> Vec<Vec4> {
    rig.engine.device().run("test", |recorder| pass.record_repeated(recorder, 1)).unwrap();
    let picture = rig.target.read(stage).unwrap();
    (0..picture.levels()[0].count()).map(|index| picture.levels()[0].get(index)).collect()
}

#[test]
fn each_pixel_is_the_mean_of_its_own_64_lookups_and_each_pass_reads_on() {
    const SIDE: u32 = 128;
    let bytes = noise(RGBA8, (4 * SIDE * SIDE) as usize);
    let texel = |at: UVec2| {
        let index = (at.y % SIDE * SIDE + at.x % SIDE) as usize;
        Vec4::from(bytes.as_chunks::<4>().0[index].map(f32::from)) / 255.0
    };
    // A square lies 8 texels to the right of the one before, and half a texel lower.
    let expected = |tile: u32, pixel: UVec2| {
        let lookup = |square: u32| texel(pixel + UVec2::new(8 * square, square.div_ceil(2)));
        (1..=64).map(|step| lookup(64 * tile + step)).sum::<Vec4>() / 64.0
    };
    validated(|engine| {
        let rig = Rig::new(engine, SIZE).unwrap();
        let calls = [
            (ShaderStage::Compute, Call::Lod),
            (ShaderStage::Compute, Call::Grad),
            (ShaderStage::Fragment, Call::Texture),
        ];
        for (stage, call) in calls {
            let kind =
                LookupKind { size: [SIDE; 2], call, ..LookupKind::cached(RGBA8, Nearest, stage) };
            let pass = rig.pass(&kind, &rig.texture(&kind).unwrap()).unwrap();
            assert_eq!(pass.operations(), 16.0 * 8.0 * 64.0);
            for first_tile in [0, 2] {
                for (index, found) in (0..).zip(drawn(&rig, &pass, stage)) {
                    let wanted =
                        expected(first_tile + index % 16 / 8, UVec2::new(index % 8, index / 16));
                    assert!(
                        found.abs_diff_eq(wanted, 0.003),
                        "{call} at {index}: {found}, {wanted}"
                    );
                }
            }
        }
    });
}

#[test]
fn random_lookups_differ_from_pixel_to_pixel_and_from_pass_to_pass() {
    validated(|engine| {
        let (rig, [_, kind]) =
            (Rig::new(engine, SIZE).unwrap(), plan::working_sets(engine.device())[6]);
        let pass = rig.pass(&kind, &rig.texture(&kind).unwrap()).unwrap();
        let [first, second] = [(); 2].map(|()| drawn(&rig, &pass, kind.stage));
        // The mean of 64 independent blends of noise strays from a half by about 0.024.
        let variance =
            first.iter().map(|it| it.distance_squared(Vec4::splat(0.5))).sum::<f32>() / 512.0;
        assert!((0.018..0.035).contains(&variance.sqrt()), "{}", variance.sqrt());
        assert!(first.iter().zip(second).all(|(a, b)| *a != b));
    });
}

#[test]
fn the_arithmetic_settles_where_its_equation_says() {
    validated(|engine| {
        let rig = Rig::new(engine, SIZE).unwrap();
        let pass = rig.arithmetic(&plain_fetch()).unwrap();
        let root = Vec4::splat((1.0 - 0.2_f32.sqrt()) / 2.0);
        assert!(
            drawn(&rig, &pass, ShaderStage::Compute).iter().all(|it| it.abs_diff_eq(root, 0.003))
        );
    });
}

#[test]
fn noise_is_valid_in_the_formats_that_have_invalid_values() {
    let named = |name| noise(*formats::ALL.iter().find(|it| it.name == name).unwrap(), 1024);
    let is_moderate = |value: f32| (0.5..1.0).contains(&value);
    assert!(named("r32f").as_chunks().0.iter().all(|&it| is_moderate(f32::from_le_bytes(it))));
    assert!(
        named("r16f")
            .as_chunks()
            .0
            .iter()
            .all(|&it| is_moderate(half::f16::from_le_bytes(it).into()))
    );
    let exponents = |word: u32| [6, 17, 27].map(|shift| word >> shift & 31);
    assert!(
        named("r11g11b10f")
            .as_chunks()
            .0
            .iter()
            .all(|&it| exponents(u32::from_le_bytes(it)) == [14; 3])
    );
    // An ASTC block that is not valid decodes as magenta.
    let mut texels = vec![0; 32 * 32];
    texture2ddecoder::decode_astc(&named("astc_4x4"), 32, 32, 4, 4, &mut texels).unwrap();
    assert!(!texels.contains(&0xffff_00ff) && texels[0] != texels[500]);
}
