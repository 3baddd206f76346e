//! A mip chain against the reference's, value by stored value.

use super::compare::{Pair, ValuePairs, quantum};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::mip::{MipMethod, MipOptions};
use crate::reference;
use crate::texture::{Depth, Texture};

/// What single floats lose over a wide kernel and a transfer function.
const ARITHMETIC: f32 = 1e-4;

/// `options` holds the device's, then the reference's. Only a test of the check makes them differ.
pub(super) fn compare(
    engine: &Engine,
    texture: &Texture,
    [on_device, options]: [&MipOptions; 2],
) -> Result<ValuePairs> {
    // Weighted levels are made on the host, and it is the device that is checked.
    let [on_device, options] = &[*on_device, *options].map(MipOptions::unweighted);
    let found = engine.mipmaps(texture.clone(), on_device)?;
    let wanted = reference::mips::mipmaps(texture, options)?;
    if found.level_count() != wanted.level_count() {
        let (found, wanted) = (found.level_count(), wanted.level_count());
        return Err(Error::CheckFailed(format!("the chain has {found} levels, not {wanted}")));
    }
    let levels = found.levels().iter().zip(wanted.levels()).skip(1);
    let pairs = levels.flat_map(|(found, wanted)| {
        (0..wanted.count()).map(|index| Pair::exact(found.get(index), wanted.get(index)))
    });
    // Either side may round either way, and a blit rounds again on every level.
    let roundings = match options.method {
        MipMethod::Blit => (wanted.level_count() - 1) as f32,
        _ => 2.0,
    };
    let blits_half_floats = options.method == MipMethod::Blit && texture.depth() == Depth::F16;
    Ok(ValuePairs {
        half_float_blends: if blits_half_floats { roundings } else { 0.0 },
        pairs: pairs.collect(),
        width: texture.layout().level_size(1)[0],
        tolerance: ARITHMETIC + roundings * quantum(texture.depth(), false),
    })
}
