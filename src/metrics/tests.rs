use std::f32::consts::TAU;

use glam::{Mat2, Vec2};

use super::*;
use crate::texture::{Depth, Layout};

const SIZE: [u32; 2] = [64, 48];

fn codes(color: impl Fn(u32, u32) -> [u32; 3] + Sync) -> Texture {
    Texture::from_fn(Layout::d2(SIZE[0], SIZE[1]).unwrap(), Depth::U8, |[x, y, _]| {
        let [r, g, b] = color(x, y).map(|code| code as f32 / 255.0);
        [r, g, b, 1.0]
    })
    .unwrap()
}

fn busy(x: u32, y: u32, k: u32) -> [u32; 3] {
    [(x * 7 + y * 3 * k) % 256, (x / (4 + k) + y / 5) % 2 * 200 + 20, (x * y + k * 40) % 256]
}

/// Linear grey: a sum of upright waves, each an amplitude and a frequency in cycles a pixel.
fn waves(parts: &[(f32, f32)], offset: Vec2) -> Texture {
    Texture::from_fn(Layout::d2(SIZE[0], SIZE[1]).unwrap(), Depth::F32, |[x, _, _]| {
        let wave = |&(size, rate): &(f32, f32)| size * (TAU * rate * (x as f32 + offset.x)).sin();
        let grey = 0.5 + parts.iter().map(wave).sum::<f32>();
        [grey, grey, grey, 1.0]
    })
    .unwrap()
}

fn motion_of(parts: &[(f32, f32)]) -> Motion {
    let frame = |offset| as_displayed(&waves(parts, offset));
    Motion::new(&frame(Vec2::ZERO), &MOVES.map(frame), &Mask::full(SIZE)).unwrap()
}

/// The ideal picture of one wave, from a truth in which texels are `texel` pixels wide.
fn ideal_of((size, rate): (f32, f32), texel: f32) -> Ideal {
    let blur = (-0.5 * (0.5 * TAU * rate).powi(2)).exp() * motion::sinc(rate * texel).powi(2);
    let truth = as_displayed(&waves(&[(size * blur, rate)], Vec2::ZERO));
    Ideal::new(&truth, &Mask::full(SIZE), &move |_| Some(Mat2::IDENTITY / texel))
}

#[test]
fn equal_pictures_score_perfectly() {
    let picture = codes(|x, y| busy(x, y, 1));
    let scores = compare(&picture, &picture).unwrap();
    assert_eq!((scores.psnr_db, scores.flip, scores.blur), (120.0, 0.0, Some(0.0)));
    assert!((scores.ssim - 1.0).abs() < 1e-4);
}

#[test]
fn flat_greys_match_the_formulas() {
    let scores = compare(&codes(|_, _| [51; 3]), &codes(|_, _| [102; 3])).unwrap();
    assert!((scores.psnr_db - 13.9794).abs() < 1e-3, "{scores:?}");
    assert!((scores.ssim - 0.1601 / 0.2001).abs() < 1e-3, "{scores:?}");
    assert_eq!(scores.blur, None);
}

/// The figures are those of NVIDIA's flip-evaluator 1.7 for the same pictures.
#[test]
fn flip_agrees_with_its_authors() {
    let truth = codes(|x, y| busy(x, y, 1));
    let near = codes(|x, y| {
        let [r, g, b] = busy(x, y, 1);
        [r + (x + y) % 3 * 4, g + x / 8 % 2 * 9, b]
    });
    let scorer = Scorer::new(as_displayed(&truth));
    for (picture, expected) in [
        (codes(|x, y| busy(x, y, 2)), [0.721_845, 0.420_399, 0.228_973]),
        (near, [0.151_968, 0.221_854, 0.026_054]),
    ] {
        let (scores, errors) = scorer.score(&as_displayed(&picture), &Mask::full(SIZE)).unwrap();
        let found = [scores.flip as f32, errors[20 * 64 + 30], errors[0]];
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-4), "{found:?}");
    }
}

#[test]
fn an_inverted_pattern_is_dissimilar() {
    let checker = |flip: u32| codes(move |x, y| [(x + y + flip) % 2 * 255; 3]);
    assert!(compare(&checker(0), &checker(1)).unwrap().ssim < -0.95);
}

#[test]
fn blur_and_shimmer_are_told_apart() {
    let (detail, faded, aliased) = ([(0.2, 0.125)], [(0.1, 0.125)], [(0.2, 0.125), (0.1, 0.75)]);
    let blur = |parts: &[_]| {
        compare(&waves(parts, Vec2::ZERO), &waves(&detail, Vec2::ZERO)).unwrap().blur.unwrap()
    };
    assert!((blur(&faded) - 50.0).abs() < 0.01);
    // The 62 columns that count hold no whole number of periods, so the waves correlate a little.
    assert!((blur(&aliased) + 3.985).abs() < 0.05);
    let finest = [(0.2, 0.4)];
    assert!([faded, detail, finest].iter().all(|parts| motion_of(parts).deviation < 2e-3));
    // An alias is out of step with the motion, so all of it is shimmer.
    assert!((motion_of(&aliased).deviation / (0.1 / 2_f64.sqrt()) - 1.0).abs() < 0.01);
}

#[test]
fn sharpness_is_the_share_of_a_fine_wave_that_is_kept_at_any_scale() {
    // The coarser waves of a magnified texture fill a patch only a few times.
    for (rate, texel, slack) in
        [(0.23, 0.1, 2.5), (0.3, 0.5, 2.5), (0.26, 1.0, 2.5), (0.1, 4.0, 7.0)]
    {
        let ideal = ideal_of((0.2, rate), texel);
        let kept = |parts: &[_]| ideal.sharpness(&motion_of(parts).steady).unwrap();
        let (whole, half) = (kept(&[(0.2, rate)]), kept(&[(0.1, rate)]));
        assert!(
            (whole - 100.0).abs() < slack && (whole - 2.0 * half).abs() < 0.1,
            "{rate}: {whole}"
        );
        // An alias that falls on the same wave adds nothing.
        assert!((kept(&[(0.1, rate), (0.1, 1.0 + rate)]) - half).abs() < 0.2);
        let contrast = 100.0 * ideal.contrast.unwrap() / (0.2 / 2_f64.sqrt());
        assert!(texel > 1.0 || (contrast - 100.0).abs() < 4.0, "{rate}: {contrast}");
    }
}

#[test]
fn finest_is_the_share_of_a_wave_of_two_to_three_pixels_that_is_kept() {
    for texel in [0.1, 1.0] {
        let ideal = ideal_of((0.2, 0.375), texel);
        let kept = |size| ideal.finest(&motion_of(&[(size, 0.375), (0.1, 0.2)]).steady).unwrap();
        // This truth has no aliases, so the allowance for them shows as up to 4%.
        assert!((98.0..106.0).contains(&kept(0.2)), "{texel}: {}", kept(0.2));
        assert!((kept(0.2) - 2.0 * kept(0.1)).abs() < 0.5 && kept(0.0).abs() < 0.5);
    }
    assert_eq!(ideal_of((0.2, 0.1), 4.0).finest(&motion_of(&[(0.2, 0.1)]).steady), None);
}

#[test]
fn a_flat_picture_has_no_sharpness_and_no_contrast() {
    let ideal = ideal_of((0.0, 0.25), 1.0);
    assert_eq!((ideal.sharpness(&motion_of(&[]).steady), ideal.contrast), (None, None));
}

#[test]
fn pixels_left_out_reach_no_score() {
    let truth = codes(|x, y| busy(x, y, 1));
    let spoilt = codes(|x, y| if x < 10 { [0; 3] } else { busy(x, y, 1) });
    let mask = Mask::new(SIZE[0], (0..SIZE[0] * SIZE[1]).map(|i| i % SIZE[0] >= 10).collect());
    let (scores, _) =
        Scorer::new(as_displayed(&truth)).score(&as_displayed(&spoilt), &mask).unwrap();
    assert_eq!((scores.psnr_db, scores.flip), (120.0, 0.0));
}

#[test]
fn a_wrong_alpha_shows_on_black() {
    let black = |alpha| Texture::from_rgba8(1, 1, vec![0, 0, 0, alpha]).unwrap();
    assert!(compare(&black(128), &black(255)).unwrap().psnr_db < 12.0);
}

#[test]
fn unequal_sizes_are_refused() {
    let dot = Texture::from_rgba8(1, 1, vec![0; 4]).unwrap();
    let message = compare(&dot, &codes(|_, _| [0; 3])).unwrap_err().to_string();
    assert!(message.contains("1x1") && message.contains("64x48"), "{message}");
}
