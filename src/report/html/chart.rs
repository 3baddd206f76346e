//! The geometry of a chart, which the page's template draws as SVG.

use glam::DVec2;
use serde::Serialize;

const MARGIN_LEFT: f64 = 58.0;
const MARGIN_BOTTOM: f64 = 46.0;
const MARGIN: f64 = 14.0;
/// A label's size, generously, in the page's 12-unit type.
const LETTER: [f64; 2] = [6.9, 14.0];

/// A scale from values to the range 0 to 1.
pub(super) struct Axis {
    title: String,
    logarithmic: bool,
    ends: [f64; 2],
    ticks: Vec<(f64, String)>,
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let values: Vec<f64> = values.filter(|value| value.abs() < 1e12).collect();
    [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0))
}

fn tick(value: f64) -> (f64, String) {
    (value, ((value * 1e9).round() / 1e9 + 0.0).to_string())
}

impl Axis {
    pub fn linear(title: &str, values: impl Iterator<Item = f64>) -> Self {
        let [low, high] = range(values);
        let padding = ((high - low) * 0.08).max(0.01);
        let ends = [low - padding, high + padding];
        let rough = (ends[1] - ends[0]) / 7.0;
        let decade = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|factor| factor * decade).into_iter().find(|&s| s >= rough);
        let step = step.unwrap_or(10.0 * decade);
        let steps = (ends[0] / step).ceil() as i64..=(ends[1] / step).floor() as i64;
        let ticks = steps.map(|index| tick(index as f64 * step)).collect();
        Self { title: title.into(), logarithmic: false, ends, ticks }
    }

    pub fn logarithmic(title: &str, values: impl Iterator<Item = f64>) -> Self {
        let [low, high] = range(values.map(f64::log10));
        let padding = ((high - low) * 0.08).max(0.35 - (high - low) / 2.0);
        let ends = [low - padding, high + padding];
        let factors: &[f64] = if high - low > 2.5 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let decades = (ends[0].floor() as i32..=ends[1] as i32).map(|power| 10_f64.powi(power));
        let values = decades.flat_map(|decade| factors.iter().map(move |factor| factor * decade));
        let ticks = values.filter(|v| (ends[0]..=ends[1]).contains(&v.log10())).map(tick).collect();
        Self { title: title.into(), logarithmic: true, ends, ticks }
    }

    /// The names stand at 0, 1, 2 and so on.
    pub fn categories(title: &str, names: impl Iterator<Item = String>) -> Self {
        let ticks: Vec<_> = (0..).map(f64::from).zip(names).collect();
        let ends = [-0.4, ticks.len() as f64 - 0.6];
        Self { title: title.into(), logarithmic: false, ends, ticks }
    }

    fn widest_tick(&self) -> f64 {
        self.ticks.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(0) as f64
            * LETTER[0]
    }

    fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.max(1e-300).log10() } else { value };
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(0.0, 1.0)
    }
}

#[derive(Serialize)]
pub(super) struct SvgChart {
    size: [f64; 2],
    /// Left, top, right and bottom.
    frame: [f64; 4],
    axis_titles: [String; 2],
    ticks: [Vec<(f64, String)>; 2],
    lines: Vec<Polyline>,
    /// Each is a class and the path of a bar with its two end marks.
    error_bars: Vec<(String, String)>,
    dots: Vec<Dot>,
    labels: Vec<DotLabel>,
    #[serde(skip)]
    axes: [Axis; 2],
    /// The boxes around the lines' segments, which labels keep off.
    #[serde(skip)]
    strokes: Vec<[f64; 4]>,
}

#[derive(Serialize)]
struct Polyline {
    class: String,
    points: String,
}

#[derive(Serialize)]
struct Dot {
    class: String,
    at: [f64; 2],
    tip: String,
}

#[derive(Serialize)]
struct DotLabel {
    class: String,
    text: String,
    /// Left, top, right and bottom.
    bounds: [f64; 4],
    /// Whether it stands to the left of its dot.
    before: bool,
    /// From the dot, for a label that had to stand away from it.
    leader: Option<[f64; 4]>,
}

impl SvgChart {
    pub fn new(size: [f64; 2], axes: [Axis; 2]) -> Self {
        let title_width = if axes[1].title.is_empty() { 0.0 } else { LETTER[1] };
        let left = (axes[1].widest_tick() + title_width + MARGIN).clamp(MARGIN_LEFT, size[0] / 2.0);
        let mut chart = Self {
            size,
            frame: [left, MARGIN, size[0] - MARGIN, size[1] - MARGIN_BOTTOM],
            axis_titles: [0, 1].map(|axis| axes[axis].title.clone()),
            ticks: Default::default(),
            lines: Vec::new(),
            error_bars: Vec::new(),
            dots: Vec::new(),
            labels: Vec::new(),
            axes,
            strokes: Vec::new(),
        };
        chart.ticks = [0, 1].map(|axis| {
            let ticks = chart.axes[axis].ticks.iter();
            ticks.map(|(value, text)| (chart.place([*value; 2])[axis], text.clone())).collect()
        });
        // Where the ticks' texts would touch, only every so many are shown.
        let room = (chart.frame[2] - left) / chart.ticks[0].len() as f64;
        let step =
            ((chart.axes[0].widest_tick() + LETTER[0] / 2.0) / room).ceil().max(1.0) as usize;
        chart.ticks[0] = chart.ticks[0].iter().step_by(step).cloned().collect();
        chart
    }

    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [left, top, right, bottom] = self.frame;
        let x = left + (right - left) * self.axes[0].fraction(x);
        let y = bottom + (top - bottom) * self.axes[1].fraction(y);
        [x, y].map(|value| (value * 10.0).round() / 10.0)
    }

    pub fn line(&mut self, class: &str, values: impl Iterator<Item = [f64; 2]>) {
        let places: Vec<[f64; 2]> = values.map(|value| self.place(value)).collect();
        for &[from, to] in places.array_windows() {
            // One box around a slanted line would keep labels out of empty space.
            let [from, to] = [from, to].map(DVec2::from);
            let pieces = (from.distance(to) / 8.0).ceil().max(1.0);
            self.strokes.extend((0..pieces as u32).map(|piece| {
                let [a, b] = [piece, piece + 1].map(|end| from.lerp(to, f64::from(end) / pieces));
                let (least, most) = (a.min(b) - 1.0, a.max(b) + 1.0);
                [least.x, least.y, most.x, most.y]
            }));
        }
        let points = places.iter().map(|[x, y]| format!("{x},{y} "));
        self.lines.push(Polyline { class: class.into(), points: points.collect() });
    }

    /// A level or an upright bar. One that a dot would hide is left out.
    pub fn error_bar(&mut self, class: &str, from: [f64; 2], to: [f64; 2]) {
        let ([x0, y0], [x1, y1]) = (self.place(from), self.place(to));
        if (x1 - x0).abs().max((y1 - y0).abs()) < 2.0 {
            return;
        }
        let mark = if y0 == y1 { "m0 -4v8" } else { "m-3 0h6" };
        let path = format!("M{x0} {y0}L{x1} {y1}{mark}M{x0} {y0}{mark}");
        self.error_bars.push((class.into(), path));
        self.strokes.push([x0.min(x1), y0.min(y1) - 4.0, x0.max(x1), y0.max(y1) + 4.0]);
    }

    pub fn dot(&mut self, class: &str, value: [f64; 2], tip: String) {
        self.dots.push(Dot { class: class.into(), at: self.place(value), tip });
    }

    /// Puts a label at the nearest place that is clear of the lines, dots and labels so far.
    pub fn label(&mut self, class: &str, value: [f64; 2], text: &str) {
        let [x, y] = self.place(value);
        let (width, height) = (text.chars().count() as f64 * LETTER[0], LETTER[1]);
        let rises =
            (0..=12).flat_map(|step| [-step, step]).map(|step| f64::from(step) * height / 2.0);
        let beside = rises.flat_map(|rise| {
            let gap = if rise.abs() > height { 18.0 } else { 9.0 };
            [[x + gap, y + rise], [x - gap - width, y + rise]]
        });
        let centred = [-1.0, 1.0].map(|side| [x - width / 2.0, y + side * height]);
        let places = beside.chain(centred).map(|[left, middle]| {
            [left, middle - height / 2.0, left + width, middle + height / 2.0]
        });
        let dots =
            self.dots.iter().map(|Dot { at: [x, y], .. }| [x - 6.0, y - 6.0, x + 6.0, y + 6.0]);
        let taken: Vec<[f64; 4]> = dots
            .chain(self.labels.iter().map(|label| widened(label.bounds)))
            .chain(self.strokes.iter().copied())
            .collect();
        let overlap = |a: &[f64; 4], b: &[f64; 4]| {
            (a[2].min(b[2]) - a[0].max(b[0])).max(0.0) * (a[3].min(b[3]) - a[1].max(b[1])).max(0.0)
        };
        let nearest =
            |place: &[f64; 4]| DVec2::new(x.clamp(place[0], place[2]), y.clamp(place[1], place[3]));
        let cost = |place: &[f64; 4]| {
            let outside = width * height - overlap(place, &self.frame);
            let covered = outside + taken.iter().map(|other| overlap(place, other)).sum::<f64>();
            let off_centre = ((place[1] + place[3]) / 2.0 - y).abs();
            (4.0 * covered + off_centre).round() as i64
        };
        if let Some(bounds) = places.min_by_key(cost) {
            let (before, end) = (bounds[2] < x, nearest(&bounds));
            let is_away = end.distance(DVec2::new(x, y)) > 10.0;
            let leader = is_away.then_some([x, y, end.x, bounds[1] + height / 2.0]);
            self.labels.push(DotLabel {
                class: class.into(),
                text: text.into(),
                bounds,
                before,
                leader,
            });
        }
    }
}

/// With the space that keeps two labels from reading as one.
fn widened([left, top, right, bottom]: [f64; 4]) -> [f64; 4] {
    [left - 8.0, top - 1.0, right + 8.0, bottom + 1.0]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(axis: Axis) -> Vec<String> {
        axis.ticks.into_iter().map(|(_, text)| text).collect()
    }

    #[test]
    fn ticks_are_round_numbers_within_the_range() {
        assert_eq!(ticks(Axis::linear("", [18.0, 53.0].into_iter())), ["20", "30", "40", "50"]);
        let times = Axis::logarithmic("", [0.11, 3.0].into_iter());
        assert_eq!(ticks(times), ["0.1", "0.2", "0.5", "1", "2"]);
        assert_eq!(ticks(Axis::logarithmic("", [0.0].into_iter())), ["0.5", "1", "2"]);
    }

    #[test]
    fn labels_of_one_spot_do_not_cover_each_other() {
        let axis = || Axis::linear("", [0.0, 2.0].into_iter());
        let mut chart = SvgChart::new([400.0, 300.0], [axis(), axis()]);
        (0..6).for_each(|_| chart.label("", [1.0, 1.0], "trilinear"));
        for (index, a) in chart.labels.iter().map(|label| label.bounds).enumerate() {
            for b in chart.labels[..index].iter().map(|label| label.bounds) {
                assert!(a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1]);
            }
        }
    }
}
