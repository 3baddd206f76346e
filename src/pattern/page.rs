//! A page of text: the eye notices at once when letters blur or break up.

use glam::Vec3;

use super::{font, paint, size_of};
use crate::error::Result;
use crate::texture::{Layout, Texture};

const PROSE: &str = "A pixel is not a point. Seen from the texture it is an ellipse, long and \
    thin where the ground runs to the horizon. Average too little of it and the picture \
    sparkles; average too much and these words melt into grey. 0123456789 A GOOD FILTER KEEPS \
    EVERY LINE READABLE for as long as the screen has pixels to show it. ";
const LINES: usize = 16;
const PAPER: Vec3 = Vec3::new(0.97, 0.95, 0.90);
const INKS: [Vec3; 4] = [
    Vec3::new(0.70, 0.10, 0.10),
    Vec3::splat(0.06),
    Vec3::new(0.08, 0.20, 0.55),
    Vec3::splat(0.06),
];

pub(super) fn texture(layout: Layout) -> Result<Texture> {
    let size = size_of(layout);
    let pitch = size.y / LINES as f32;
    let height = (0.85 * pitch).max(1.0);
    let columns = (size.x / font::advance(height)) as usize;
    let mut words = PROSE.split_inclusive(' ').cycle().peekable();
    let lines: [_; LINES] = std::array::from_fn(|_| {
        let mut line = String::new();
        while let Some(word) = words.next_if(|w| line.is_empty() || line.len() + w.len() <= columns)
        {
            line.push_str(word);
        }
        font::rasterize(line.trim_end(), height)
    });
    paint(layout, |uv| {
        let row = ((uv.y * LINES as f32) as usize).min(LINES - 1);
        let (line, texel) = (&lines[row], (uv * size).as_uvec2());
        let left = (size.x as u32).saturating_sub(line.width) / 2;
        let top = (row as f32 * pitch + (pitch - line.height as f32) / 2.0) as u32;
        let ink = line.at(texel.x.wrapping_sub(left), texel.y.wrapping_sub(top));
        PAPER.lerp(INKS[row % INKS.len()], ink)
    })
}
