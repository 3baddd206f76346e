//! The tap counts and levels that the shaders report, against the reference's.

use glam::Vec4;

use super::super::compare::{Pair, ValuePairs};
use super::super::expected::Expected;
use super::super::inputs::{Footprints, GRID};
use super::super::lookups::precision_of;
use super::super::outcome::Status;
use super::lookups_of;
use crate::engine::tests::validated;
use crate::filter::{Filter, Lookup};
use crate::passes::filter::Output;
use crate::reference::filters::Filtered;

#[test]
fn the_reported_taps_and_levels_are_the_references() {
    validated(|engine| {
        for filter in Filter::ALL {
            let job = lookups_of(&format!("filters/{filter}/2d"));
            let uploaded = engine.upload(&job.texture).unwrap().0;
            let program = engine.program(&uploaded, &job.sampler).unwrap();
            if !program.counts_fetches() {
                continue;
            }
            let (chain, list) = (job.chain(), job.list(Footprints::Mixed));
            let expected = Expected::new(&chain, &job.sampler, precision_of(&uploaded)).unwrap();
            let found = engine.filter_list(&program, &list, Output::Statistics).unwrap();
            let pair = |(id, (lookup, [taps, lod, ..])): (u32, (Lookup, [f32; 4]))| {
                let counts = |it: Filtered| Vec4::new(it.fetches as f32, it.lod, 0.0, 0.0);
                let near: Vec<_> = expected.nearby(lookup, id).map(counts).collect();
                Pair::new(Vec4::new(taps, lod, 0.0, 0.0), near[0], near.into_iter().collect())
            };
            let pairs = (0..).zip(list.into_iter().zip(found)).map(pair).collect();
            let comparison =
                ValuePairs { pairs, width: GRID[0], tolerance: 0.01, half_float_blends: 0.0 };
            let verdict = comparison.verdict(1.0).unwrap();
            assert_eq!(verdict.status, Status::Passed, "{filter}: {}", verdict.detail);
        }
    });
}
