//! Faults of particular drivers. A listed case still runs, and is never counted as passed if it
//! fails.

use super::cases::Case;
use crate::gpu::DeviceInfo;

/// Why this case is known to fail on this driver, if it is.
pub(super) fn known(_device: &DeviceInfo, _case: &Case) -> Option<&'static str> {
    None
}
