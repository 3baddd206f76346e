//! The process's environment, as the Vulkan loader reads it.

/// Mesa's device-select layer prints a Wayland error wherever `XDG_RUNTIME_DIR` is unset, as in
/// containers. The layer only reorders devices, so it is switched off unless asked to.
///
/// This does nothing once the process has a second thread.
pub(crate) fn quiet_device_select_layer() {
    let wanted = ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"];
    let alone = std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1);
    if alone && wanted.iter().all(|name| std::env::var_os(name).is_none()) {
        // SAFETY: this is the only thread, so nothing reads the environment meanwhile.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") }
    }
}
