//! Load, warp and save: `cargo run --example warp -- IN OUT`.

use texfilter::{Engine, Filter, Mapping, Warp, io, pattern};

fn main() -> texfilter::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let source = pattern::open(arguments.next().unwrap_or("builtin:bricks".into()))?;
    let output = arguments.next().unwrap_or("turned.png".into());

    let turn = Mapping::rotate_scale(30.0, [0.4, 0.4])?;
    let warped = Engine::new()?.warp(&source, &Warp::new(turn).filter(Filter::Ewa))?;
    io::save(&warped, &output)?;
    println!("wrote {output}, {}", warped.layout());
    Ok(())
}
