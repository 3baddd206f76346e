//! What to do when the system refuses a file, or lacks a part of Vulkan.

pub(super) fn io_remedy(error: &std::io::Error) -> &'static str {
    use std::io::ErrorKind::*;
    match error.kind() {
        NotFound | NotADirectory => "check the path, and that its folder exists",
        PermissionDenied | ReadOnlyFilesystem => "check the permissions, or choose another place",
        StorageFull | QuotaExceeded | FileTooLarge => "free some space, or choose another place",
        IsADirectory => "name a file",
        InvalidFilename if cfg!(windows) => r#"shorten the name, or take any of <>:"|?* out of it"#,
        _ => "check the path and try again",
    }
}

/// How to get a Vulkan driver on a system that `std::env::consts::OS` names.
pub(crate) fn driver_advice(system: &str) -> &'static str {
    match system {
        "macos" => {
            "install MoltenVK with `brew install molten-vk vulkan-loader`, or install the Vulkan \
             SDK and set VULKAN_SDK to its macOS folder"
        }
        "windows" => "install or update your GPU's driver, from its maker",
        _ => "install your GPU's driver, or lavapipe (Debian and Ubuntu: mesa-vulkan-drivers)",
    }
}

/// How to get the Vulkan loader there.
pub(crate) fn loader_advice(system: &str) -> &'static str {
    match system {
        // It comes with the driver.
        "macos" | "windows" => driver_advice(system),
        _ => "install it, since a GPU's driver may come without it (Debian and Ubuntu: libvulkan1)",
    }
}

/// How to get the validation layer on a system that `std::env::consts::OS` names.
pub(crate) fn validation_layer_advice(system: &str) -> &'static str {
    match system {
        "macos" => "install the Vulkan SDK (Homebrew: vulkan-validationlayers)",
        "windows" => "install the Vulkan SDK",
        _ => "install the Vulkan SDK (Debian and Ubuntu: vulkan-validationlayers)",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_linux_is_advised_to_install_debian_packages() {
        for advice in [loader_advice, driver_advice, validation_layer_advice] {
            let names_debian =
                ["linux", "macos", "windows"].map(|it| advice(it).contains("Debian"));
            assert_eq!(names_debian, [true, false, false]);
        }
        assert!(driver_advice("macos").contains("MoltenVK"));
    }
}
