//! Blit against compute, and devices that lack a feature.

use texfilter::{Depth, Engine, Feature, Kind, Layout, MipMethod, MipOptions, Texture};

use crate::common::{engine, engine_from};
use crate::support::*;

fn by(method: MipMethod) -> MipOptions {
    MipOptions::default().method(method)
}

fn opaque(layout: Layout, depth: Depth) -> Texture {
    Texture::from_fn(layout, depth, |at| [scatter(at), 0.5, 0.25, 1.0]).unwrap()
}

#[test]
fn a_blit_agrees_with_compute_where_it_is_exact_and_says_nothing() {
    let engine = engine();
    for layout in [Layout::d1(16), Layout::array(16, 4, 3), Layout::d3(8, 4, 4)] {
        let layout = layout.unwrap();
        for (depth, tolerance) in [(Depth::U8, 2.1 / 255.0), (Depth::F32, 1e-6)] {
            let make = |method| engine.mipmaps(opaque(layout, depth), &by(method)).unwrap();
            let (blitted, warnings) = with_warnings(|| make(MipMethod::Blit));
            let error = difference(&blitted, &make(MipMethod::Compute), 4);
            assert!(
                error <= tolerance && warnings.is_empty(),
                "{layout} {depth}: {error} {warnings}"
            );
        }
    }
}

#[test]
fn a_forced_blit_names_what_it_gets_wrong_and_auto_avoids_it() {
    let engine = engine();
    let (even, odd) = (Layout::d2(8, 8).unwrap(), Layout::d2(10, 8).unwrap());
    for (texture, flaw) in [
        (opaque(odd, Depth::U8), "odd sizes"),
        (speckled(even, Depth::U8), "alpha"),
        (opaque(even, Depth::U8).with_kind(Kind::Normal), "normals"),
        (opaque(even, Depth::U16), "linear light"),
    ] {
        let make = |method| with_warnings(|| engine.mipmaps(texture.clone(), &by(method)).unwrap());
        let ((blitted, warning), exact) = (make(MipMethod::Blit), make(MipMethod::Compute));
        assert_says(&warning, &["blit", flaw]);
        assert!(difference(&blitted, &exact.0, 4) > 0.01, "{flaw}");
        assert_eq!(make(MipMethod::Auto), (exact.0, String::new()));
    }
}

#[test]
fn a_device_with_no_optional_feature_makes_the_same_chains() {
    let all_off = Feature::ALL.iter().fold(Engine::builder(), |builder, &off| builder.without(off));
    let (full, bare) = (engine(), engine_from(all_off));
    for &depth in Depth::ALL {
        let texture = speckled(Layout::d2(24, 16).unwrap(), depth);
        let make = |engine: &Engine| engine.mipmaps(texture.clone(), &by(MipMethod::Auto)).unwrap();
        assert!(difference(&make(&full), &make(&bare), 4) < 2e-5, "{depth}");
        let refusal = bare.mipmaps(texture.clone(), &by(MipMethod::Blit)).unwrap_err();
        assert_says(&refusal.to_string(), &["no blits", "auto"]);
    }
    let floats = speckled(Layout::d2(4, 4).unwrap(), Depth::F32);
    assert_says(&with_warnings(|| bare.upload(&floats).unwrap()).1, &["half floats"]);
}
