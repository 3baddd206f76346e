//! Finds and loads the system's Vulkan loader.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::error::remedies::{driver_advice, loader_advice};
use crate::error::{Error, Result};

/// The loader stays loaded: drivers leave threads and exit handlers behind that unloading breaks.
pub(super) fn entry() -> Result<&'static ash::Entry> {
    static ENTRY: OnceLock<Result<ash::Entry, String>> = OnceLock::new();
    let loaded = ENTRY.get_or_init(|| {
        let sdk = std::env::var_os("VULKAN_SDK").map(PathBuf::from);
        // SAFETY: the system's Vulkan loader is trusted, and is never unloaded.
        let usual = unsafe { ash::Entry::load() };
        usual.or_else(|error| {
            let paths = other_paths(std::env::consts::OS, sdk.as_deref());
            // SAFETY: as above; these are the places where its installers put it.
            let found = paths.iter().find_map(|path| unsafe { ash::Entry::load_from(path) }.ok());
            found.ok_or_else(|| error.to_string())
        })
    });
    loaded.as_ref().map_err(|reason| {
        let advice = loader_advice(std::env::consts::OS);
        Error::NoDriver(format!("no Vulkan loader found ({reason}); {advice}"))
    })
}

/// The error for a loader that has no driver to offer.
pub(super) fn no_driver(reason: &str) -> Error {
    let advice = driver_advice(std::env::consts::OS);
    Error::NoDriver(format!("no Vulkan driver found ({reason}); {advice}"))
}

/// Where to look when the system does not find the loader by its bare name. macOS searches none of
/// the folders that the Vulkan SDK, Homebrew and MacPorts install into.
fn other_paths(system: &str, sdk: Option<&Path>) -> Vec<PathBuf> {
    if system != "macos" {
        return Vec::new();
    }
    // The empty folder leaves the search to the system, which honours `DYLD_LIBRARY_PATH`.
    let usual = ["", "/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib"].map(PathBuf::from);
    let folders: Vec<_> = sdk.map(|sdk| sdk.join("lib")).into_iter().chain(usual).collect();
    // MoltenVK also works without a loader, but then has no validation layer, so it comes last.
    let names = ["libvulkan.1.dylib", "libMoltenVK.dylib"];
    names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn macos_tries_the_sdk_then_each_package_manager_and_any_loader_before_moltenvk() {
        let paths = other_paths("macos", Some(Path::new("/sdk/macOS")));
        let place = |path: &str| paths.iter().position(|it| it == Path::new(path)).unwrap();
        let expected = [
            "/sdk/macOS/lib/libvulkan.1.dylib",
            "/opt/homebrew/lib/libvulkan.1.dylib",
            "/usr/local/lib/libvulkan.1.dylib",
            "/sdk/macOS/lib/libMoltenVK.dylib",
            "/opt/homebrew/lib/libMoltenVK.dylib",
        ];
        assert!(expected.map(place).is_sorted());
        assert!(other_paths("linux", Some(Path::new("/sdk"))).is_empty());
    }
}
