//! Vulkan results as typed errors, and faults injected by tests.

use ash::vk;

use crate::error::{Error, Result};

pub(super) fn to_error(result: vk::Result, action: &str) -> Error {
    match result {
        vk::Result::ERROR_OUT_OF_HOST_MEMORY
        | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY
        | vk::Result::ERROR_OUT_OF_POOL_MEMORY => Error::OutOfMemory(action.into()),
        vk::Result::ERROR_DEVICE_LOST => Error::DeviceLost(action.into()),
        other => Error::Vulkan(format!(
            "the driver answered {other:?} when asked to {action}; \
             update it, or choose another device"
        )),
    }
}

pub(super) trait During<T> {
    /// Names the step that failed, as a verb phrase.
    fn during(self, action: &str) -> Result<T>;
}

impl<T> During<T> for ash::prelude::VkResult<T> {
    fn during(self, action: &str) -> Result<T> {
        self.map_err(|result| to_error(result, action))
    }
}

/// Fails one call that allocates or submits, after letting some pass.
#[cfg(test)]
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub after: u32,
    pub result: vk::Result,
}

impl super::Device {
    /// Makes a call that allocates or submits. All go through here, so tests can fail each.
    pub(super) fn attempt<T>(
        &self,
        action: &str,
        call: impl FnOnce() -> ash::prelude::VkResult<T>,
    ) -> Result<T> {
        #[cfg(test)]
        {
            let mut fault = crate::sync::lock(&self.fault);
            if let Some(due) = fault.take_if(|fault| fault.after == 0) {
                return Err(to_error(due.result, action));
            }
            fault.iter_mut().for_each(|fault| fault.after -= 1);
        }
        call().during(action)
    }

    /// Arms a fault, and returns the previous one if it never struck.
    #[cfg(test)]
    pub(crate) fn inject(&self, fault: Option<Fault>) -> Option<Fault> {
        std::mem::replace(&mut crate::sync::lock(&self.fault), fault)
    }
}
