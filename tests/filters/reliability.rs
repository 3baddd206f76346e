//! Missing features, threads and large batches.

use texfilter::*;

use crate::common::{engine, engine_from};
use crate::support::*;

#[test]
fn each_fallback_gives_the_same_picture() {
    let texel = |[x, y, _]: [u32; 3]| [0, 1, 2, 3].map(|channel| noise([x, y, channel]));
    let sources = Depth::ALL.iter().map(|&depth| {
        Texture::from_fn(Layout::d2(40, 24).unwrap(), depth, texel).unwrap().with_kind(Kind::Data)
    });
    let warp = Warp::new(Mapping::resize()).size(7, 5).filter(Filter::Ewa).depth(Depth::F32);
    let values = |engine: &Engine| -> Vec<f32> {
        let warped = sources.clone().map(|source| engine.warp(&source, &warp).unwrap());
        warped
            .flat_map(|w| (0..35).flat_map(move |i| w.texel(0, [i % 7, i / 7, 0]).unwrap()))
            .collect()
    };
    let wanted = values(&engine());
    for &feature in Feature::ALL {
        let engine = engine_from(Engine::builder().without(feature));
        assert!(!engine.info().features.contains(&feature));
        assert!(largest_gap(&values(&engine), &wanted) < 0.004, "without {feature}");
    }
}

#[test]
fn what_has_no_fallback_is_refused_by_name() {
    let engine =
        engine_from(Engine::builder().without(Feature::Anisotropy).without(Feature::MirrorClamp));
    let texture = engine.upload(&data(Layout::d2(4, 4), noise)).unwrap();
    let outcome = |sampler: Sampler| engine.sample(&texture, &sampler, &[at(-0.125, 0.125)]);
    assert!(outcome(Filter::HwAniso.into()).unwrap_err().to_string().contains("no anisotropic"));
    let mirrored = |filter| outcome(Sampler::new(filter).wrap(Wrap::MirrorClamp));
    assert!(mirrored(Filter::Ewa).unwrap_err().to_string().contains("mirror-clamp"));
    assert_eq!(mirrored(Filter::Nearest).unwrap()[0][0], noise([0, 0, 0]));
}

#[test]
fn threads_share_an_engine_and_a_texture() {
    fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<(Engine, EngineBuilder, GpuTexture, Pass, Texture, Warp, Error)>();
    let engine = engine();
    let texture = engine.upload(&data(Layout::d2(64, 64), noise)).unwrap();
    let filters = [Filter::Ewa, Filter::Ripmap, Filter::Ripmap, Filter::Bicubic];
    let warp = |filter: &Filter| {
        let warp = Warp::new(Mapping::resize()).size(23, 17).filter(filter.clone());
        engine.warp_uploaded(&texture, &warp).unwrap()
    };
    std::thread::scope(|scope| {
        let threads = filters.each_ref().map(|f| scope.spawn(|| [(); 20].map(|()| warp(f))));
        for (thread, filter) in threads.into_iter().zip(&filters) {
            let results = thread.join().unwrap();
            let wanted = warp(filter);
            assert!(results.iter().all(|result| *result == wanted), "{filter}");
        }
    });
    std::thread::spawn(move || drop(texture)).join().unwrap();
}

#[test]
fn a_texture_of_another_engine_and_a_missing_layer_are_refused() {
    let (first, second) = (engine(), engine());
    let array = first.upload(&data(Layout::array(2, 2, 3), noise)).unwrap();
    let message = |engine: &Engine, layer| {
        let lookups = [at(0.0, 0.0).layer(layer)];
        engine.sample(&array, &Filter::Ewa.into(), &lookups).unwrap_err().to_string()
    };
    assert!(message(&second, 0).contains("another engine"));
    assert!(message(&first, 3).contains("no layer 3; choose 0 to 2"));
}

#[test]
fn ten_million_lookups_come_back_in_order() {
    const SIDE: usize = 1021;
    let ramp = data(Layout::d1(SIDE as u32), |[x, ..]| x as f32);
    let lookups: Vec<_> =
        (0..10_000_000).map(|i| at(((i % SIDE) as f32 + 0.5) / SIDE as f32, 0.0)).collect();
    let engine = engine();
    let found = reds(&engine, &ramp, &Filter::Nearest.into(), &lookups);
    assert!(
        found.len() == lookups.len()
            && found.iter().enumerate().all(|(i, x)| *x == (i % SIDE) as f32)
    );
    assert_eq!(reds(&engine, &ramp, &Filter::Nearest.into(), &[]), [0.0; 0]);
}

#[test]
fn a_long_warp_is_split_and_reports_its_progress() {
    let (sender, reports) = std::sync::mpsc::channel();
    let builder = Engine::builder().on_progress(move |progress| {
        sender.send((progress.task.to_owned(), progress.done, progress.total)).unwrap();
    });
    let warp = Warp::new(Mapping::resize()).size(1501, 1501).filter(Filter::Nearest);
    let rows = picture(1, 1501, |_, y| grey(y as u8));
    let warped = engine_from(builder).warp(&rows, &warp).unwrap();
    assert!(warped == picture(1501, 1501, |_, y| grey(y as u8)));
    let steps: Vec<_> = reports.try_iter().filter(|report| report.0 == "filtering").collect();
    assert!(steps.len() > 2 && steps.is_sorted() && steps[steps.len() - 1].1 == 1501, "{steps:?}");
}
