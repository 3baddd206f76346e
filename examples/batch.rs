//! Filters an array of lookups, as a path tracer or a baker would:
//! `cargo run --release --example batch -- COUNT`.

use std::error::Error;

use texfilter::{Engine, Filter, Lookup, Sampler, pattern};

fn main() -> Result<(), Box<dyn Error>> {
    let count: u32 = std::env::args().nth(1).map_or(Ok(100_000), |text| text.parse())?;
    let engine = Engine::new()?;
    let texture = engine.upload(&pattern::builtin("checker")?)?;

    // Hits on a spiral, whose footprints grow longer with distance.
    let hit = |index: u32| {
        let distance = index as f32 / count as f32;
        let (sin, cos) = (index as f32 * 0.618).sin_cos();
        let (across, along) = (0.002, 0.002 + 0.02 * distance);
        let uv = [4.0 * distance * cos, 4.0 * distance * sin];
        Lookup::new(uv, [-sin * across, cos * across], [cos * along, sin * along])
    };
    let lookups: Vec<Lookup> = (0..count).map(hit).collect();

    let colors = engine.sample(&texture, &Sampler::new(Filter::EwaFast), &lookups)?;
    let mean = colors.iter().map(|rgba| f64::from(rgba[1])).sum::<f64>() / f64::from(count);
    println!("{} lookups on {}: mean green {mean:.3}", colors.len(), engine.info().name);
    Ok(())
}
