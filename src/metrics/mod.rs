//! How far a picture is from the truth.
//!
//! Pictures are compared as a display shows them: over a grey backdrop, clipped to white.
//!
//! ```
//! use texfilter::{Texture, metrics};
//! let grey = |code| Texture::from_rgba8(1, 1, vec![code, code, code, 255]);
//! let scores = metrics::compare(&grey(101)?, &grey(100)?)?;
//! assert_eq!(scores.psnr_db.round(), 48.0);
//! # Ok::<(), texfilter::Error>(())
//! ```

mod chain;
mod convolve;
mod display;
mod flip;
mod ideal;
mod motion;
mod ssim;
#[cfg(test)]
mod tests;
mod truth;

pub use truth::truth;

pub(crate) use chain::chain_psnr_db;
pub(crate) use display::{Mask, Window, as_displayed};
pub(crate) use ideal::{Footprints, Ideal};
pub(crate) use motion::{MOVES, Motion};

use crate::error::{Error, Result};
use crate::texture::{FloatImage, Texture};
use display::srgb_encoded;

/// The PSNR of equal pictures. JSON cannot hold infinity.
const MAX_PSNR_DB: f64 = 120.0;

/// One picture's distance from another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// The peak signal-to-noise ratio of the sRGB-encoded colours: 120 for equal pictures.
    pub psnr_db: f64,
    /// The mean structural similarity of luma: 1 for equal pictures.
    pub ssim: f64,
    /// The mean LDR-FLIP error at 67 pixels a degree: 0 for equal pictures, at most 1.
    pub flip: f64,
    /// The percentage of the truth's fine contrast that is lost; negative for a sharper picture.
    /// `None` where the truth has no contrast.
    pub blur: Option<f64>,
}

/// Scores the first image of `picture` against that of `truth`, which must be of the same size.
pub fn compare(picture: &Texture, truth: &Texture) -> Result<Scores> {
    let mask = Mask::full([truth.width(), truth.height()]);
    let (truth, picture) = (truth.in_bt709()?, picture.in_bt709()?);
    Ok(Scorer::new(as_displayed(&truth)).score(&as_displayed(&picture), &mask)?.0)
}

/// The peak signal-to-noise ratio in decibels, from a mean squared error and a peak of 1.
pub(crate) fn psnr_db(squared_error: f64) -> f64 {
    (-10.0 * squared_error.log10()).min(MAX_PSNR_DB)
}

/// A truth made ready to score many pictures. Both come from [`as_displayed`].
pub(crate) struct Scorer {
    truth: FloatImage,
    encoded: FloatImage,
    perceived: flip::Perceived,
}

impl Scorer {
    pub fn new(truth: FloatImage) -> Self {
        Self { perceived: flip::Perceived::new(&truth), encoded: srgb_encoded(&truth), truth }
    }

    pub fn truth(&self) -> &FloatImage {
        &self.truth
    }

    /// The scores, and the FLIP error of each pixel.
    pub fn score(&self, picture: &FloatImage, mask: &Mask) -> Result<(Scores, Vec<f32>)> {
        let truth = &self.truth;
        if picture.size() != truth.size() {
            let (a, b, c, d) = (picture.width(), picture.height(), truth.width(), truth.height());
            return Err(Error::Invalid(format!(
                "a {a}x{b} picture cannot be scored against a {c}x{d} truth; make them one size"
            )));
        }
        let picture = mask.select(picture, truth);
        let encoded = srgb_encoded(&picture);
        let similarity = ssim::map(&encoded, &self.encoded);
        let errors = flip::Perceived::new(&picture).errors(&self.perceived);
        let scores = Scores {
            psnr_db: self.encoded_psnr_db(&encoded, mask)?,
            ssim: counted_mean(mask, |index| similarity[index])?,
            flip: counted_mean(mask, |index| errors[index])?,
            blur: motion::blur(&picture, truth, mask),
        };
        Ok((scores, errors))
    }

    /// The PSNR alone, which is much quicker. The picture has the truth's size.
    pub fn psnr_db(&self, picture: &FloatImage, mask: &Mask) -> Result<f64> {
        self.encoded_psnr_db(&srgb_encoded(picture), mask)
    }

    fn encoded_psnr_db(&self, encoded: &FloatImage, mask: &Mask) -> Result<f64> {
        counted_mean(mask, |i| encoded[i].distance_squared(self.encoded[i]) / 3.0).map(psnr_db)
    }
}

fn counted_mean(mask: &Mask, value: impl Fn(usize) -> f32) -> Result<f64> {
    let advice = "no pixel shows the texture, so none can be scored; choose another view";
    mask.mean(value).ok_or_else(|| Error::Invalid(advice.into()))
}
