//! The true picture of a warp, to score other renderers' pictures against.

use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::mapping::Mapping;
use crate::reference::float_texture::FloatTexture;
use crate::reference::truth::{PixelFilter, Truth};
use crate::texture::Texture;

/// A 2D texture, bilinearly reconstructed and warped to `size`, under a Gaussian pixel with a
/// standard deviation of one half. The CPU integrates it by brute force, into linear floats.
pub fn truth(texture: &Texture, mapping: &Mapping, size: [u32; 2], wrap: Wrap) -> Result<Texture> {
    let layout = texture.layout();
    if layout.image_count(0) > 1 {
        return Err(Error::Invalid(format!(
            "the truth needs one image, not {layout}; extract one"
        )));
    }
    let (projection, _) =
        mapping.project([texture.width(), texture.height()], Some(size), [wrap; 3])?;
    let source = FloatTexture::new(&*texture.in_bt709()?);
    let truth = Truth::new(&source, [wrap; 3], [0.0; 4], PixelFilter::Gaussian);
    truth.picture(&projection, size, |_, _| {})
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texture::{Depth, Layout};

    #[test]
    fn shrunken_stripes_are_their_mean_light() {
        let stripe = |[x, _, _]: [u32; 3]| if x % 8 == 0 { [1.0; 4] } else { [0.0, 0.0, 0.0, 1.0] };
        let stripes = Texture::from_fn(Layout::d2(64, 8).unwrap(), Depth::U8, stripe).unwrap();
        let picture = truth(&stripes, &Mapping::resize(), [2, 1], Wrap::Repeat).unwrap();
        assert!((picture.texel(0, [1, 0, 0]).unwrap()[0] - 0.125).abs() < 2e-3);
    }
}
