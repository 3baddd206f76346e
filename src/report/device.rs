//! The device as reports record it. These fields are part of schema 1.

use serde::{Deserialize, Serialize};

use super::table::byte_size;
use crate::engine::Engine;

pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct DeviceRecord {
    pub name: String,
    /// `discrete`, `integrated`, `software` and so on.
    #[serde(default)]
    pub kind: String,
    pub vendor_id: Option<u32>,
    pub device_id: Option<u32>,
    pub memory_bytes: Option<u64>,
    #[serde(default)]
    pub driver: String,
    #[serde(default)]
    pub api_version: String,
    /// The host's system, architecture and threads, which set a software device's speed.
    #[serde(default)]
    pub host: String,
}

impl DeviceRecord {
    pub fn of(engine: &Engine) -> Self {
        use std::env::consts::{ARCH, OS};
        let info = engine.info();
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            name: info.name.clone(),
            kind: info.kind.to_string(),
            vendor_id: Some(info.vendor_id),
            device_id: Some(info.device_id),
            memory_bytes: Some(info.memory_bytes),
            driver: format!("{} {}", info.driver, info.driver_version),
            api_version: info.api_version.clone(),
            host: format!("{OS} {ARCH}, {threads} threads"),
        }
    }

    pub fn is_software(&self) -> bool {
        self.kind == "software"
    }

    /// Whether times taken on the two should agree.
    pub fn is_like(&self, other: &Self) -> bool {
        (&self.name, &self.driver, &self.host) == (&other.name, &other.driver, &other.host)
    }

    /// The lines that head every report.
    pub fn facts(&self, version: &str) -> Vec<(&'static str, String)> {
        let ids = self.vendor_id.zip(self.device_id);
        let traits = [
            Some(self.kind.clone()),
            ids.map(|(vendor, device)| format!("vendor {vendor:#06x}, device {device:#06x}")),
            self.memory_bytes.map(byte_size),
        ];
        let traits: Vec<_> = traits.into_iter().flatten().collect();
        vec![
            ("Device", format!("{} ({})", self.name, traits.join(", "))),
            ("Driver", format!("{}, Vulkan {}", self.driver, self.api_version)),
            ("Program", format!("texfilter {version} on {}", self.host)),
        ]
    }
}
