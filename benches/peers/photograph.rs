//! A photograph that was never lossily compressed, from Debian's libjxl-testdata.

use texfilter::{Depth, Layout, Texture, io};

use crate::runner::AnyResult;

const PATH: &str = "/usr/share/libjxl-testdata/jxl/flower/flower.png";

/// A square of it, mirrored where it ends. The copies lie too far apart to help a PNG's compression.
pub fn tiled(side: u32) -> AnyResult<Texture> {
    let photo = io::load(PATH)
        .map_err(|error| format!("{error}; install PEER_PACKAGES of scripts/packages.sh"))?;
    let mirrored =
        |at: u32, length: u32| (at % (2 * length)).min(2 * length - 1 - at % (2 * length));
    let texel = |[x, y, _]: [u32; 3]| {
        let at = [mirrored(x, photo.width()), mirrored(y, photo.height()), 0];
        photo.texel(0, at).unwrap_or_default()
    };
    Ok(Texture::from_fn(Layout::d2(side, side)?, Depth::U8, texel)?)
}
