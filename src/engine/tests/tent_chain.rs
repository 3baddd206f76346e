//! The copies of a texture with tent mips are few, and each is its own sampler's.

use super::{busy, validated};
use crate::engine::tent_chain::MAX_TENT_COPIES;
use crate::sync::lock;
use crate::{ChainKernel, Depth, Filter, Kind, Layout, Lookup, Sampler, Wrap};

#[test]
fn a_changing_border_colour_keeps_a_bounded_count_of_copies() {
    let texture = busy(Layout::d2(16, 16).unwrap(), Depth::F32, Kind::Color);
    validated(|engine| {
        let uploaded = engine.upload(&texture).unwrap();
        let copies = || lock(&uploaded.0.tent_copies).len();
        // The centre of a corner texel of level 2, so the border counts only through the levels.
        let corner = Lookup::new([0.125; 2], [0.25, 0.0], [0.0, 0.25]);
        let red = |wrap, step: u8| {
            let sampler = Sampler::new(Filter::NearestMipNearest).mip_kernel(ChainKernel::Tent);
            let sampler = sampler.wrap(wrap).border([f32::from(step) / 8.0, 0.0, 0.0, 1.0]);
            engine.sample(&uploaded, &sampler, &[corner]).unwrap()[0][0]
        };
        assert_eq!((red(Wrap::Repeat, 0), copies()), (red(Wrap::Repeat, 1), 1));

        let reds: Vec<_> = (0..8).map(|step| red(Wrap::Border, step)).collect();
        assert!(reds.is_sorted_by(|a, b| a < b), "{reds:?}");
        assert_eq!(copies(), MAX_TENT_COPIES);
        assert_eq!(red(Wrap::Border, 0), reds[0]);
    });
}
