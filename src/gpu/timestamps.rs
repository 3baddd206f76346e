//! Timestamp queries.

use std::sync::Arc;

use ash::vk;

use super::failure::During;
use super::owned::Owned;
use super::{Device, Feature, Recorder};
use crate::error::Result;

/// A pool of stamps. Clones are the same pool.
#[derive(Clone)]
pub(crate) struct Timestamps {
    pool: Arc<Owned<vk::QueryPool>>,
    count: u32,
}

impl Timestamps {
    /// `None` where the queue has no timestamps.
    pub fn new(device: &Arc<Device>, count: u32) -> Result<Option<Self>> {
        if !device.has(Feature::Timestamps) {
            return Ok(None);
        }
        let info = vk::QueryPoolCreateInfo::default()
            .query_type(vk::QueryType::TIMESTAMP)
            .query_count(count);
        // SAFETY: `info` points to nothing.
        let create = |raw: &ash::Device| unsafe { raw.create_query_pool(&info, None) };
        Ok(Some(Self { pool: Arc::new(Owned::new(device, "timestamp pool", create)?), count }))
    }

    /// The milliseconds from each stamp to the next. Every stamp must have been written,
    /// by work that has finished.
    pub fn intervals_ms(&self) -> Result<Vec<f64>> {
        let device = &self.pool.device;
        let mut ticks = vec![0_u64; self.count as usize];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: `ticks` has room for every query of the pool.
        unsafe { device.raw.get_query_pool_results(self.pool.raw, 0, &mut ticks, flags) }
            .during("read timestamps")?;
        let (bits, period) =
            (device.physical.family.timestamp_valid_bits, device.limits().timestamp_period);
        Ok(ticks.windows(2).map(|pair| elapsed_ms(pair[0], pair[1], bits, period)).collect())
    }
}

fn elapsed_ms(start: u64, end: u64, valid_bits: u32, period_ns: f32) -> f64 {
    let ticks = end.wrapping_sub(start) & (u64::MAX >> (64 - valid_bits));
    ticks as f64 * f64::from(period_ns) / 1e6
}

impl Recorder {
    /// Must come before the pool's stamps, outside any render pass.
    pub fn reset_stamps(&mut self, stamps: &Timestamps) {
        // SAFETY: the range is the whole pool, which is retained.
        unsafe { self.device.raw.cmd_reset_query_pool(self.raw, stamps.pool.raw, 0, stamps.count) };
        self.retain(stamps.clone());
    }

    /// Writes stamp `index` once all earlier commands have finished.
    pub fn stamp(&mut self, stamps: &Timestamps, index: u32) {
        assert!(index < stamps.count, "stamp {index} is outside the pool");
        let stage = vk::PipelineStageFlags::BOTTOM_OF_PIPE;
        // SAFETY: the index was checked, the queue has timestamps, and the pool is retained.
        unsafe { self.device.raw.cmd_write_timestamp(self.raw, stage, stamps.pool.raw, index) };
        self.retain(stamps.clone());
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_counter_that_wraps_is_masked_before_it_is_scaled() {
        assert_eq!(super::elapsed_ms((1 << 36) - 10_000, 15_000, 36, 40.0), 1.0);
        assert_eq!(super::elapsed_ms(u64::MAX, 1_999_999, 64, 1.0), 2.0);
    }
}
