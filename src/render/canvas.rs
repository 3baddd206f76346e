//! Boxes, text and enlargements, drawn on the host. What leaves the canvas is cut off.

use glam::{IVec2, Vec3, Vec4, ivec2};

use super::legend::{Legend, rgb};
use crate::color::srgb_to_linear;
use crate::error::Result;
use crate::pattern::font;
use crate::texture::{Depth, Layout, Texels, Texture};

pub(super) const PAPER: u32 = 0x14161c;
pub(super) const INK: u32 = 0xf2f2f2;

/// An opaque picture. The colours given to it are sRGB.
pub(super) struct Canvas {
    layout: Layout,
    texels: Texels,
}

impl Canvas {
    pub fn new(layout: Layout, depth: Depth) -> Result<Self> {
        let texels = Texels::zeroed(depth, layout.texel_count(0) as usize)?;
        let mut canvas = Self { layout, texels };
        canvas.fill(IVec2::ZERO, canvas.size(), rgb(PAPER), 1.0);
        Ok(canvas)
    }

    pub fn over(picture: Texture) -> Self {
        Self { layout: picture.layout(), texels: picture.into_levels().swap_remove(0) }
    }

    pub fn finish(self) -> Result<Texture> {
        Texture::new(self.layout, vec![self.texels])
    }

    pub fn size(&self) -> IVec2 {
        let [width, height, _] = self.layout.size();
        ivec2(width as i32, height as i32)
    }

    fn index(&self, at: IVec2) -> Option<usize> {
        let size = self.size();
        (at.cmpge(IVec2::ZERO) & at.cmplt(size)).all().then(|| (at.y * size.x + at.x) as usize)
    }

    fn stored(&self, color: Vec3) -> Vec4 {
        if self.texels.depth().is_float() { color.map(srgb_to_linear) } else { color }.extend(1.0)
    }

    fn blend(&mut self, at: IVec2, stored: Vec4, opacity: f32) {
        if let Some(index) = self.index(at).filter(|_| opacity > 0.0) {
            self.texels.set(index, self.texels.get(index).lerp(stored, opacity));
        }
    }

    pub fn fill(&mut self, corner: IVec2, size: IVec2, color: Vec3, opacity: f32) {
        let stored = self.stored(color);
        points(size).for_each(|at| self.blend(corner + at, stored, opacity));
    }

    /// A line of some width just outside a box.
    pub fn outline(&mut self, corner: IVec2, size: IVec2, width: i32, color: Vec3) {
        let (across, down) = (ivec2(size.x + 2 * width, width), ivec2(width, size.y));
        self.fill(corner - width, across, color, 1.0);
        self.fill(corner + ivec2(-width, size.y), across, color, 1.0);
        self.fill(corner.with_x(corner.x - width), down, color, 1.0);
        self.fill(corner.with_x(corner.x + size.x), down, color, 1.0);
    }

    /// Fills a box with `source` from its pixel `from` on, each pixel `zoom` times as large.
    pub fn paste(&mut self, corner: IVec2, size: IVec2, source: &Self, from: IVec2, zoom: i32) {
        for at in points(size) {
            if let (Some(to), Some(from)) =
                (self.index(corner + at), source.index(from + at / zoom))
            {
                self.texels.set(to, source.texels.get(from));
            }
        }
    }

    /// One line. `align` is the part of its width that lies left of `anchor`, which is at its top.
    pub fn text(&mut self, anchor: IVec2, align: f32, height: i32, text: &str, color: Vec3) {
        let (line, stored) = (font::rasterize(text, height as f32), self.stored(color));
        let corner = anchor.with_x(anchor.x - (line.width as f32 * align) as i32);
        for at in points(ivec2(line.width as i32, line.height as i32)) {
            self.blend(corner + at, stored, line.at(at.x as u32, at.y as u32));
        }
    }

    /// Centred text on a dark plate.
    pub fn caption(&mut self, top_middle: IVec2, height: i32, text: &str) {
        let size = ivec2(text_width(text, height) + height, height * 3 / 2);
        self.fill(top_middle.with_x(top_middle.x - size.x / 2), size, rgb(PAPER), 0.8);
        self.text(top_middle + ivec2(0, height / 4), 0.5, height, text, rgb(INK));
    }

    /// A plate four lines high, with a title, a colour bar and its ticks.
    pub fn legend(&mut self, corner: IVec2, line: i32, legend: &Legend) {
        self.fill(corner, ivec2(19 * line, 4 * line), rgb(PAPER), 1.0);
        let (bar, length) = (corner + line * 3 / 2, 16 * line);
        self.text(bar.with_y(corner.y + line / 3), 0.0, line, legend.title, rgb(INK));
        for x in 0..=length {
            let color = legend.color(x as f32 / length as f32);
            self.fill(bar + ivec2(x, 0), ivec2(1, line), color, 1.0);
        }
        for (along, tick) in legend.marks() {
            let foot = bar + ivec2((along * length as f32) as i32, line);
            self.fill(foot, ivec2(1, line / 4), rgb(INK), 1.0);
            self.text(foot + ivec2(0, line / 4), 0.5, line, tick, rgb(INK));
        }
    }
}

pub(super) fn text_width(text: &str, height: i32) -> i32 {
    (font::advance(height as f32) * text.chars().count() as f32).ceil() as i32
}

/// Every pixel of a box at the origin, row by row.
pub(super) fn points(size: IVec2) -> impl Iterator<Item = IVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| ivec2(x, y)))
}
