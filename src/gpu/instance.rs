//! The Vulkan instance and its validation messenger.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex};

use ash::{ext, khr, vk};

use super::failure::{During, to_error};
use super::loader::{entry, no_driver};
use crate::error::remedies::validation_layer_advice;
use crate::error::{Error, Result};
use crate::sync::lock;

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// The validation layer's warnings and errors. A clone outlives its engine, so it also sees
/// what is reported at shutdown, such as leaks.
#[derive(Clone, Debug, Default)]
pub struct ValidationLog(Arc<Mutex<Vec<String>>>);

impl ValidationLog {
    /// The messages so far, oldest first.
    pub fn messages(&self) -> Vec<String> {
        lock(&self.0).clone()
    }

    /// Removes the messages so far and returns them.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.0))
    }
}

pub(super) struct Instance {
    pub raw: ash::Instance,
    pub has_debug_utils: bool,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    /// The messenger holds a pointer into this.
    log: Option<ValidationLog>,
    /// False for an instance that the user lent.
    owned: bool,
}

pub(super) fn lists(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

impl Instance {
    /// With a log, turns on the Khronos layer with synchronisation validation.
    pub fn new(log: Option<ValidationLog>, required: &[&CStr]) -> Result<Self> {
        let entry = entry()?;
        // SAFETY: a query with no arguments to get wrong.
        let offered = unsafe { entry.enumerate_instance_extension_properties(None) }
            .during("list instance extensions")?;
        let has_debug_utils = log.is_some() || lists(&offered, ext::debug_utils::NAME);
        // MoltenVK is listed only for instances that ask for portability drivers.
        let portability = lists(&offered, khr::portability_enumeration::NAME);
        let optional = [
            (has_debug_utils, ext::debug_utils::NAME),
            (portability, khr::portability_enumeration::NAME),
            (log.is_some(), ext::validation_features::NAME),
        ];
        let wanted = optional.iter().filter(|(on, _)| *on).map(|(_, name)| name);
        let extensions: Vec<_> = wanted.chain(required).map(|name| name.as_ptr()).collect();

        let application = vk::ApplicationInfo::default()
            .engine_name(c"texfilter")
            .api_version(vk::API_VERSION_1_1);
        let mut info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_extension_names(&extensions);
        if portability {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }
        let layers = [VALIDATION_LAYER.as_ptr()];
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features =
            vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        let mut early_messenger = log.as_ref().map(messenger_info);
        if let Some(messenger) = &mut early_messenger {
            info = info.enabled_layer_names(&layers).push_next(&mut features).push_next(messenger);
        }
        // SAFETY: everything that `info` points to outlives the call, and `log` the instance.
        let raw = unsafe { entry.create_instance(&info, None) }.map_err(creation_error)?;

        let mut instance = Self { raw, has_debug_utils, messenger: None, log, owned: true };
        if let Some(log) = &instance.log {
            let utils = ext::debug_utils::Instance::new(entry, &instance.raw);
            // SAFETY: the extension is enabled, and the log outlives the messenger.
            let messenger =
                unsafe { utils.create_debug_utils_messenger(&messenger_info(log), None) };
            instance.messenger = Some(messenger.during("create the validation messenger")?);
        }
        Ok(instance)
    }

    /// Wraps an instance that its owner will destroy.
    pub fn lent(raw: ash::Instance) -> Self {
        Self { raw, has_debug_utils: false, messenger: None, log: None, owned: false }
    }

    pub fn log(&self) -> Option<&ValidationLog> {
        self.log.as_ref()
    }
}

fn creation_error(result: vk::Result) -> Error {
    match result {
        vk::Result::ERROR_LAYER_NOT_PRESENT => Error::Unsupported(format!(
            "the Khronos validation layer is missing; {}, or go without `EngineBuilder::validate`",
            validation_layer_advice(std::env::consts::OS)
        )),
        vk::Result::ERROR_INCOMPATIBLE_DRIVER | vk::Result::ERROR_INITIALIZATION_FAILED => {
            no_driver("the loader lists none for Vulkan 1.1")
        }
        other => to_error(other, "create an instance"),
    }
}

fn messenger_info<'a>(log: &ValidationLog) -> vk::DebugUtilsMessengerCreateInfoEXT<'a> {
    use vk::{
        DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type,
    };
    vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        // General messages are the loader's remarks on other drivers that are installed.
        .message_type(Type::VALIDATION | Type::PERFORMANCE)
        .pfn_user_callback(Some(collect))
        .user_data(Arc::as_ptr(&log.0).cast_mut().cast())
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and `log` is the pointer from `messenger_info`,
    // which the instance keeps alive.
    let (message, log) =
        unsafe { ((*data).message_as_c_str(), &*log.cast::<Mutex<Vec<String>>>()) };
    lock(log).push(message.unwrap_or_default().to_string_lossy().into_owned());
    vk::FALSE
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the device that owns this instance is gone, and with it every child.
        unsafe {
            if let Some((messenger, Ok(entry))) = self.messenger.map(|made| (made, entry())) {
                ext::debug_utils::Instance::new(entry, &self.raw)
                    .destroy_debug_utils_messenger(messenger, None);
            }
            if self.owned {
                self.raw.destroy_instance(None);
            }
        }
    }
}
