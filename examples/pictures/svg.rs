//! A terminal's screen as SVG, which keeps its grid in any monospace font.

use std::collections::BTreeMap;

use vt100::{Cell, Color, Screen};

use crate::shapes::{self, HEIGHT, Rectangle, WIDTH};

const MARGIN: f32 = 12.0;
const BASELINE: f32 = 13.5;
const FONT: &str = "ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace";

const PAPER: Colour = Colour(0x15181e);
const INK: Colour = Colour(0xd8dee6);
/// Black, red, green, yellow, blue, magenta, cyan and white, which serve for their bright forms too.
const PALETTE: [u32; 8] = [0x15181e, 0xf47c7c, 0x8fd18a, 0xe8c46c, 0x74a9f2, 0xd296ec, 0x62cfd8, 0xd8dee6];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Colour(u32);

impl Colour {
    fn of(colour: Color, default: Self) -> Self {
        match colour {
            Color::Default => default,
            Color::Idx(index) => Self(PALETTE[usize::from(index) % PALETTE.len()]),
            Color::Rgb(red, green, blue) => Self(u32::from_be_bytes([0, red, green, blue])),
        }
    }

    fn over(self, below: Self, share: f32) -> Self {
        let (above, below) = (self.0.to_be_bytes(), below.0.to_be_bytes());
        let mix =
            |at: usize| (f32::from(above[at]) * share + f32::from(below[at]) * (1.0 - share)).round() as u8;
        Self(u32::from_be_bytes(std::array::from_fn(mix)))
    }

    fn fill(self) -> String {
        format!("fill=\"#{:06x}\"", self.0)
    }
}

/// The letters of one style in a row. Each has its own place, since fonts differ in width.
struct Run {
    places: Vec<f32>,
    y: f32,
    style: (Colour, bool),
    text: String,
}

#[derive(Default)]
struct Drawing {
    backgrounds: BTreeMap<Colour, Vec<Rectangle>>,
    shapes: BTreeMap<Colour, Vec<Rectangle>>,
    runs: Vec<Run>,
}

pub fn draw(screen: &Screen, title: &str) -> String {
    let (rows, columns) = screen.size();
    let mut drawing = Drawing::default();
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        if let Some(cell) = screen.cell(row, column).filter(|cell| !cell.is_wide_continuation()) {
            drawing.add(cell, MARGIN + WIDTH * f32::from(column), MARGIN + HEIGHT * f32::from(row));
        }
    }
    let (width, height) =
        (2.0 * MARGIN + WIDTH * f32::from(columns), 2.0 * MARGIN + HEIGHT * f32::from(rows));
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONT}" font-size="15">"#
        ),
        format!("<title>{}</title>", escaped(title)),
        format!(r#"<rect width="{width}" height="{height}" rx="8" {}/>"#, PAPER.fill()),
    ];
    lines.extend(drawing.backgrounds.into_iter().chain(drawing.shapes).map(path));
    lines.extend(drawing.runs.iter().map(Run::element));
    lines.join("\n") + "\n</svg>\n"
}

impl Drawing {
    fn add(&mut self, cell: &Cell, x: f32, y: f32) {
        let (mut ink, mut paper) = (Colour::of(cell.fgcolor(), INK), Colour::of(cell.bgcolor(), PAPER));
        if cell.dim() {
            ink = ink.over(paper, 0.6);
        }
        if cell.inverse() {
            (ink, paper) = (paper, ink);
        }
        let width = if cell.is_wide() { 2.0 * WIDTH } else { WIDTH };
        if paper != PAPER {
            self.backgrounds.entry(paper).or_default().push(Rectangle { x, y, width, height: HEIGHT });
        }
        if cell.underline() {
            self.shapes.entry(ink).or_default().push(Rectangle {
                x,
                y: y + HEIGHT - 2.0,
                width,
                height: 1.0,
            });
        }
        let Some(glyph) = cell.contents().chars().next().filter(|&glyph| glyph != ' ') else { return };
        if let Some(parts) = shapes::of(glyph) {
            let placed = parts.into_iter().map(|part| Rectangle { x: x + part.x, y: y + part.y, ..part });
            self.shapes.entry(ink.over(paper, shapes::density(glyph))).or_default().extend(placed);
        } else {
            self.write(glyph, x, y, (ink, cell.bold()));
        }
    }

    fn write(&mut self, glyph: char, x: f32, y: f32, style: (Colour, bool)) {
        match self.runs.last_mut().filter(|last| (last.y, last.style) == (y, style)) {
            Some(last) => {
                // Words stay apart for a search or a screen reader.
                if last.places.last().is_some_and(|before| x - before > WIDTH) {
                    last.places.push(x - WIDTH);
                    last.text.push(' ');
                }
                last.places.push(x);
                last.text.push(glyph);
            }
            None => self.runs.push(Run { places: vec![x], y, style, text: glyph.into() }),
        }
    }
}

impl Run {
    fn element(&self) -> String {
        let Self { places, y, style: (colour, is_bold), text } = self;
        let (x, y) = (places.iter().map(f32::to_string).collect::<Vec<_>>().join(" "), y + BASELINE);
        let weight = if *is_bold { r#" font-weight="bold""# } else { "" };
        format!(r#"<text x="{x}" y="{y}" {}{weight}>{}</text>"#, colour.fill(), escaped(text))
    }
}

fn path((colour, rectangles): (Colour, Vec<Rectangle>)) -> String {
    let outline = |Rectangle { x, y, width, height }| format!("M{x} {y}h{width}v{height}h-{width}z");
    let outlines: String = shapes::joined(rectangles).into_iter().map(outline).collect();
    format!(r#"<path {} d="{outlines}"/>"#, colour.fill())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
