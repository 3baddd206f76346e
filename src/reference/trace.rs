//! Where a filter's taps fall, for the viewer to draw.

use std::cell::RefCell;

use glam::{UVec3, Vec4};

use super::filters::{Reference, Tap};
use super::float_texture::{FloatTexture, MEAN_CORNER};
use crate::filter::registry::Algorithm;
use crate::filter::{Lookup, Sampler};
use crate::texture::{FloatImage, Texture};

/// What a filter reads for one lookup.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trace {
    pub taps: Vec<Tap>,
    /// The level of detail, whose fraction is the share of the coarser of two levels.
    pub lod: f32,
}

impl Trace {
    /// Follows the CPU reference over a full mip chain of the texture's size. `None` for a user's
    /// filter, and for `ripmap`, whose taps lie on a pyramid of its own.
    pub fn new(texture: &Texture, sampler: &Sampler, lookup: Lookup, id: u32) -> Option<Self> {
        if sampler.get_filter().algorithm() == Algorithm::Ripmap {
            return None;
        }
        // No filter's taps depend on what they read, so the levels need no texels.
        let (layout, empty) = (texture.layout(), FloatImage::new(UVec3::ZERO, Vec::new()));
        let levels = vec![empty; layout.full_level_count() as usize];
        let chain =
            FloatTexture { layout, encoding: texture.encoding(), levels, cube_corner: MEAN_CORNER };
        let taps = RefCell::new(Vec::new());
        let record = |tap| {
            taps.borrow_mut().push(tap);
            Some(Vec4::ZERO)
        };
        let lod =
            Reference::new(&chain, sampler).ok()?.filter_with(lookup, id, Some(&record), None).lod;
        Some(Self { taps: taps.into_inner(), lod })
    }
}

#[cfg(test)]
mod tests {
    use glam::vec3;

    use super::*;
    use crate::filter::Filter;
    use crate::reference::mips;
    use crate::texture::{Depth, Layout};

    fn white(layout: crate::Result<Layout>) -> Texture {
        Texture::from_fn(layout.unwrap(), Depth::U8, |_| [1.0; 4]).unwrap()
    }

    #[test]
    fn the_specifications_anisotropic_filter_spreads_its_taps_along_the_longer_derivative() {
        // Six texels by two: three taps on level 1, a quarter of the length apart.
        let lookup = Lookup::new([0.5, 0.25], [6.0 / 64.0, 0.0], [0.0, 2.0 / 64.0]);
        let trace =
            Trace::new(&white(Layout::d2(64, 64)), &Filter::Aniso.into(), lookup, 0).unwrap();
        let tap = |x: f32| Tap { place: vec3(x / 64.0, 0.25, 0.0), level: 1, is_linear: true };
        assert_eq!(trace, Trace { taps: [30.5, 32.0, 33.5].map(tap).into(), lod: 1.0 });
    }

    #[test]
    fn a_trace_holds_every_tap_of_every_filter_on_every_shape() {
        // The cube's lookup lies close to a corner, where three faces meet.
        let lookup = Lookup::new_3d([0.98, 0.97, 1.0], [0.3, 0.1, 0.0], [0.02, 0.07, 0.05]);
        for layout in [Layout::d1(32), Layout::d2(32, 20), Layout::d3(8, 8, 8), Layout::cube(16)] {
            let texture = white(layout);
            let chain = mips::complete(FloatTexture::new(&texture));
            let usable = Filter::ALL.iter().filter(|it| it.supports(texture.layout().shape()));
            for sampler in usable.filter(|it| **it != Filter::Ripmap).cloned().map(Sampler::new) {
                let trace = Trace::new(&texture, &sampler, lookup, 7).unwrap();
                let whole = Reference::new(&chain, &sampler).unwrap().filter(lookup, 7);
                assert_eq!((trace.taps.len() as u32, trace.lod), (whole.fetches, whole.lod));
            }
        }
    }
}
