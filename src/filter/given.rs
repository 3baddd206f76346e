//! The settings that a sampler was given.

use serde::{Deserialize, Serialize};

use super::registry::Setting;
use super::{ChainKernel, Filter, Kernel, MagFilter};

/// Each is `None` where the filter's default stands. These fields are part of report schema 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct GivenSettings {
    pub max_aniso: Option<f32>,
    pub lod_bias: Option<f32>,
    pub min_lod: Option<f32>,
    pub max_lod: Option<f32>,
    #[serde(with = "by_name")]
    pub mip_kernel: Option<ChainKernel>,
    #[serde(with = "by_name")]
    pub mag_filter: Option<MagFilter>,
    pub sigma: Option<f32>,
    #[serde(with = "by_name")]
    pub kernel: Option<Kernel>,
    pub samples: Option<u32>,
    pub seed: Option<u32>,
    pub region: Option<[f32; 4]>,
}

/// A setting's name and its value, for people to read.
pub(crate) type NamedValue = (&'static str, String);

pub(crate) fn named_value(name: &'static str, value: Option<impl ToString>) -> Option<NamedValue> {
    value.map(|value| (name, value.to_string()))
}

impl GivenSettings {
    /// Without those that `filter` does not read.
    pub fn read_by(&self, filter: &Filter) -> Self {
        let reads = |setting| filter.reads(setting);
        Self {
            max_aniso: self.max_aniso.filter(|_| reads(Setting::MaxAniso)),
            lod_bias: self.lod_bias.filter(|_| reads(Setting::Lod)),
            min_lod: self.min_lod.filter(|_| reads(Setting::Lod)),
            max_lod: self.max_lod.filter(|_| reads(Setting::Lod)),
            mip_kernel: self.mip_kernel.filter(|_| reads(Setting::Lod)),
            mag_filter: self.mag_filter.filter(|_| reads(Setting::MagFilter)),
            sigma: self.sigma.filter(|_| reads(Setting::Sigma)),
            kernel: self.kernel.filter(|_| reads(Setting::Kernel)),
            samples: self.samples.filter(|_| reads(Setting::Samples)),
            seed: self.seed.filter(|_| reads(Setting::Samples)),
            region: self.region.filter(|_| reads(Setting::Region)),
        }
    }

    /// Those that are set.
    pub fn listed(&self) -> Vec<NamedValue> {
        let region = self.region.map(|sides| sides.map(|side| side.to_string()).join(","));
        let all = [
            named_value("max-aniso", self.max_aniso),
            named_value("lod-bias", self.lod_bias),
            named_value("min-lod", self.min_lod),
            named_value("max-lod", self.max_lod),
            named_value("mip-kernel", self.mip_kernel),
            named_value("mag-filter", self.mag_filter),
            named_value("sigma", self.sigma),
            named_value("kernel", self.kernel),
            named_value("samples", self.samples),
            named_value("seed", self.seed),
            named_value("region", region),
        ];
        all.into_iter().flatten().collect()
    }
}

/// Stores a choice under its name.
mod by_name {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    pub fn serialize<S: Serializer>(
        choice: &Option<impl ToString>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        choice.as_ref().map(ToString::to_string).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>, T: std::str::FromStr<Err = crate::Error>>(
        deserializer: D,
    ) -> Result<Option<T>, D::Error> {
        let name = Option::<String>::deserialize(deserializer)?;
        name.map(|name| name.parse().map_err(D::Error::custom)).transpose()
    }
}
