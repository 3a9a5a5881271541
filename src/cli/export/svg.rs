//! A figure of lanes, one below the other, over one horizontal axis.

use std::fmt::Write;
use std::ops::Range;

use crate::plot::{Curve, Scale};
use crate::text::{to_resolution, visible};

/// The width of a lane. Nothing finer than one unit is drawn, which bounds the size of the file.
pub const WIDTH: usize = 1000;
const LEFT: f64 = 90.0;
const RIGHT: f64 = 50.0;
const CAPTION: f64 = 26.0;
const PALETTE: [&str; 12] = [
    "#3b6fb6", "#ee8a2e", "#3f9e5a", "#d4444a", "#8d68b8", "#5fc4cf", "#e6c73e", "#e58ac0", "#8a5a44",
    "#a6ce6a", "#24405e", "#9a9a9a",
];

/// Horizontal positions are from 0 to [`WIDTH`].
pub struct Figure {
    body: String,
    /// Where the next lane starts.
    bottom: f64,
}

pub struct Line {
    pub colour: String,
    /// Positions with values. One that is not finite breaks the line.
    pub points: Vec<(f64, f64)>,
}

/// Beyond the palette, hues a golden angle apart.
pub fn colour(number: usize) -> String {
    let by_hue = || format!("hsl({},55%,{}%)", number * 137 % 360, [40, 58, 74][number % 3]);
    PALETTE.get(number).map_or_else(by_hue, |&colour| colour.to_owned())
}

/// The steps of `steps` in at most [`WIDTH`] runs of nearly equal length.
pub fn columns(steps: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let count = steps.len().min(WIDTH);
    let border = move |column: usize| steps.start + column * steps.len() / count;
    (0..count).map(move |column| border(column)..border(column + 1))
}

impl Line {
    /// Through the lowest and the highest value of each column, so that no spike is lost.
    pub fn through(colour: String, curve: &Curve, steps: Range<usize>, place: impl Fn(usize) -> f64) -> Self {
        let mut points = Vec::new();
        for column in columns(steps) {
            let (first, last) = (column.start, column.end - 1);
            let (low, high) = curve.extent(column).unwrap_or((f64::NAN, f64::NAN));
            let (from, to) = if curve.at(first) <= curve.at(last) { (low, high) } else { (high, low) };
            points.push((place(first), from));
            points.extend((low < high).then(|| (place(last), to)));
        }
        Self { colour, points }
    }
}

impl Figure {
    pub fn new(title: &str) -> Self {
        let mut figure = Self { body: String::new(), bottom: 28.0 };
        figure.text((0.0, 22.0), r#"font-size="15" font-weight="bold""#, title);
        figure
    }

    pub fn curves(&mut self, caption: &str, height: f64, curves: &[Line]) {
        let top = self.lane(caption, height);
        let values =
            || curves.iter().flat_map(|curve| &curve.points).map(|point| point.1).filter(|v| v.is_finite());
        let (low, high) = values().reduce(f64::min).zip(values().reduce(f64::max)).unwrap_or_default();
        let margin = if low < high { 0.0 } else { (low.abs() * 1e-3).max(1.0) };
        let scale = Scale::new((low - margin, high + margin), (height / 22.0) as u16, 0.0).rounded();
        let place = |value: f64| top + height * (1.0 - scale.share(value));
        for tick in scale.ticks() {
            let y = place(tick);
            self.element(format_args!(r##"<path d="M0 {y:.1}h{WIDTH}" stroke="#e2e2e2"/>"##));
            self.text(
                (-6.0, y + 4.0),
                r#"text-anchor="end" font-size="11""#,
                &to_resolution(tick, scale.step),
            );
        }
        for Line { colour, points } in curves {
            let mut path = String::new();
            for stretch in points.split(|point| !point.1.is_finite()) {
                for (index, &(x, value)) in stretch.iter().enumerate() {
                    // A stretch of one point shows as a dot.
                    let (command, dot) = if index == 0 { ('M', "h0.1") } else { ('L', "") };
                    let _ = write!(path, "{command}{x:.1} {:.1}{dot}", place(value));
                }
            }
            let style = r#"fill="none" stroke-width="1.2" stroke-linejoin="round" stroke-linecap="round""#;
            self.element(format_args!(r#"<path d="{path}" stroke="{colour}" {style}/>"#));
        }
    }

    /// Each cell is a stretch of the axis with its colour.
    pub fn band(&mut self, caption: &str, cells: &[(Range<f64>, String)]) {
        const HEIGHT: f64 = 26.0;
        let top = self.lane(caption, HEIGHT);
        for run in cells.chunk_by(|one, next| one.1 == next.1) {
            let (from, to, fill) = (run[0].0.start, run[run.len() - 1].0.end, &run[0].1);
            let outline = format!("M{from:.1} {top}H{to:.1}v{HEIGHT}H{from:.1}z");
            self.element(format_args!(r#"<path d="{outline}" fill="{fill}" shape-rendering="crispEdges"/>"#));
        }
    }

    /// Slanted, so that neighbours do not collide.
    pub fn words(&mut self, words: impl Iterator<Item = (f64, String)>) {
        self.bottom += 64.0;
        let y = self.bottom + CAPTION / 2.0;
        for (x, word) in words {
            self.text((x, y), &format!(r#"transform="rotate(-50 {x:.1} {y})""#), &shortened(&word, 12));
        }
    }

    /// Colours with what they stand for, in rows.
    pub fn legend(&mut self, entries: &[(String, String)]) {
        const LETTER: usize = 7;
        let longest =
            entries.iter().map(|(_, name)| unicode_width::UnicodeWidthStr::width(name.as_str())).max();
        let width = longest.unwrap_or(0).min(40) * LETTER + 30;
        for row in entries.chunks(WIDTH / width) {
            self.bottom += 18.0;
            for (index, (colour, name)) in row.iter().enumerate() {
                let (x, y) = ((index * width) as f64, self.bottom);
                self.element(format_args!(r#"<path d="M{x} {y}v-10h10v10z" fill="{colour}"/>"#));
                self.text((x + 14.0, y), "", &shortened(name, 40));
            }
        }
    }

    pub fn axis(&mut self, caption: &str, ticks: impl Iterator<Item = (f64, String)>) {
        let y = self.bottom + 6.0;
        self.element(format_args!(r##"<path d="M0 {y}h{WIDTH}" stroke="#555"/>"##));
        for (x, label) in ticks {
            self.element(format_args!(r##"<path d="M{x:.1} {y}v5" stroke="#555"/>"##));
            self.text((x, y + 18.0), r#"text-anchor="middle" font-size="11""#, &shortened(&label, 24));
        }
        self.text((WIDTH as f64 / 2.0, y + 36.0), r#"text-anchor="middle""#, caption);
        self.bottom = y + 40.0;
    }

    pub fn finish(self) -> String {
        let (width, height) = (LEFT + WIDTH as f64 + RIGHT, self.bottom + 12.0);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <g transform=\"translate({LEFT} 0)\">\n{}</g>\n</svg>\n",
            self.body
        )
    }

    /// Returns its top.
    fn lane(&mut self, caption: &str, height: f64) -> f64 {
        let top = self.bottom + CAPTION;
        self.text((0.0, top - 7.0), r#"font-weight="bold""#, caption);
        self.bottom = top + height;
        top
    }

    fn text(&mut self, (x, y): (f64, f64), attributes: &str, text: &str) {
        let text = visible(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        // XML has no way to write these two.
        let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        self.element(format_args!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{text}</text>"#));
    }

    fn element(&mut self, element: std::fmt::Arguments) {
        let _ = writeln!(self.body, "{element}");
    }
}

fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_million_steps_give_a_small_figure_that_keeps_a_spike() {
        let value = |step: usize| if step == 333_333 { 9.0 } else { (step as f64).sin() };
        let values = Curve::new((0..1_000_000).map(value).collect());
        let curve = Line::through(colour(0), &values, 0..1_000_000, |step| step as f64 / 1e3);
        assert!(curve.points.iter().any(|&(x, value)| value == 9.0 && (333.0..334.0).contains(&x)));
        let mut figure = Figure::new("a million");
        figure.curves("value", 60.0, &[curve]);
        assert!(figure.finish().len() < 30_000);
    }
}
