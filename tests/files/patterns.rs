//! The generated textures.

use texfilter::pattern::{self, NAMES};

use crate::support::*;

#[test]
fn every_pattern_repeats_and_takes_any_size() {
    for name in NAMES {
        for (size, expected) in [("1", (1, 1)), ("3x200", (3, 200)), ("67x5", (67, 5))] {
            let texture = pattern::open(format!("builtin:{name}:{size}")).unwrap();
            assert_eq!((texture.width(), texture.height()), expected);
            assert_eq!(texture, pattern::builtin(&format!("{name}:{size}")).unwrap());
        }
    }
}

#[test]
fn no_step_across_an_edge_is_larger_than_those_inside() {
    for name in NAMES {
        let texels = values(&pattern::builtin(&format!("{name}:128")).unwrap(), 0);
        for (along, across) in [(128, 1), (1, 128)] {
            let step = |line: usize| -> f32 {
                let at = |line: usize, i: usize| texels[line % 128 * across + i * along][1];
                (0..128).map(|i| (at(line, i) - at(line + 1, i)).abs()).sum()
            };
            assert!(step(127) <= (0..127).map(step).fold(0.0, f32::max), "{name}");
        }
    }
}

#[test]
fn mip_colors_has_a_colour_for_each_level() {
    let texture = pattern::builtin("mip-colors").unwrap();
    let colors: std::collections::HashSet<_> =
        (0..texture.level_count()).map(|level| rgba8(&texture, level, [0; 3])).collect();
    assert_eq!(colors.len(), 10);
}

#[test]
fn a_wrong_name_or_size_is_explained() {
    let message = |name| pattern::builtin(name).unwrap_err().to_string();
    assert_says(&message("brick"), &["'brick'", "bricks"]);
    assert_says(&message("noise:big"), &["'big'", "640x480"]);
    assert_says(&message("noise:99999"), &["16384"]);
}
