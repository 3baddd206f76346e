//! A probe's findings, measured beside advertised.

use std::fmt;

use serde::Serialize;

use super::device::{DeviceRecord, VERSION};
use super::files::{SCHEMA, json_text};
use super::table::{Table, write_facts};
use crate::engine::Engine;
use crate::probe::Findings;
use crate::probe::findings::{MAX_BITS, THINNEST};

/// A probe's findings with the device that gave them. `Display` gives a table.
#[derive(Clone, Debug, Serialize)]
pub struct Audit {
    schema: u64,
    version: &'static str,
    device: DeviceRecord,
    #[serde(flatten)]
    findings: Findings,
}

impl Audit {
    /// An audit of what was found on `engine`.
    pub fn new(engine: &Engine, findings: Findings) -> Self {
        Self { schema: SCHEMA, version: VERSION, device: DeviceRecord::of(engine), findings }
    }

    /// Every finding, under `"schema": 1`.
    pub fn to_json(&self) -> String {
        json_text(self)
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_facts(f, &self.device.facts(self.version))?;
        write!(f, "\n{}", table(&self.findings).to_terminal())
    }
}

fn blending(share: Option<f64>) -> String {
    let Some(share) = share else { return "-".into() };
    let name = match share {
        ..0.05 => "one level",
        ..0.8 => "brilinear",
        _ => "trilinear",
    };
    format!("{:.0}% of the way ({name})", 100.0 * share)
}

pub(super) fn table(found: &Findings) -> Table {
    let claims = found.advertised;
    let absent = || "no anisotropic sampler".to_owned();
    let answer = |yes: bool| if yes { "yes" } else { "no" }.to_owned();
    let bits = |bits: u32| format!("{bits}{}", if bits >= MAX_BITS { " or more" } else { "" });
    let subtexel_bits = || claims.subtexel_bits.to_string();
    let widest = found.anisotropy_by_angle.iter().map(|at| at.value).fold(0.0, f64::max);
    let anisotropy = found.effective_anisotropy.map(|least| match least {
        _ if least > 0.99 * f64::from(THINNEST) => format!("{THINNEST} or more"),
        _ if widest - least < 0.05 => format!("{least:.1}"),
        _ => format!("{least:.1} to {widest:.1}"),
    });
    let rows = [
        ("sub-texel bits, 8-bit texels", bits(found.subtexel_bits), subtexel_bits()),
        ("sub-texel bits, half floats", bits(found.subtexel_bits_float), subtexel_bits()),
        ("mip fraction bits", bits(found.mip_fraction_bits), claims.mip_fraction_bits.to_string()),
        ("LOD error, at worst", format!("{:.3} levels", found.max_lod_error), "-".into()),
        ("blends two levels", blending(found.blended_share), "100%".into()),
        ("the same with anisotropy on", blending(found.anisotropic_blended_share), "-".into()),
        (
            "anisotropy, by angle",
            anisotropy.unwrap_or_else(absent),
            claims.max_anisotropy.map_or_else(absent, |most| most.to_string()),
        ),
        (
            "honours maxAnisotropy",
            found.honors_max_anisotropy.map_or_else(absent, answer),
            answer(true),
        ),
        (
            "honours explicit gradients",
            found.honors_explicit_gradients.map_or_else(absent, answer),
            answer(true),
        ),
        (
            "decodes sRGB before filtering",
            answer(found.decodes_srgb_before_filtering),
            answer(true),
        ),
        ("seamless cube edges", answer(found.seamless_cube_edges), answer(true)),
    ];
    Table::new("The sampler")
        .text("property", rows.iter().map(|row| row.0))
        .text("measured", rows.iter().map(|row| &row.1))
        .text("advertised", rows.iter().map(|row| &row.2))
}
