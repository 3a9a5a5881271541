//! Curves over iterations or time, in Braille dots.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::Marker;
use ratatui::text::Line;
use ratatui::widgets::canvas::{self, Canvas};

use super::format;
use crate::plot::{Sample, Scale};
use crate::tui::theme;

/// The start is clipped when all the rest would get less than this share of the height.
const SQUASHED: f64 = 0.25;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Axis {
    #[default]
    Iteration,
    Time,
}

pub struct Curve {
    /// Written at its end when there are several, so that colour is not all that tells them apart.
    pub label: String,
    pub style: Style,
    pub samples: Vec<Sample>,
}

/// How many first iterations to leave out so that the rest can be seen: a tenth at most.
pub fn squashing_start(curves: &[Curve]) -> u64 {
    let samples = || curves.iter().flat_map(|curve| &curve.samples);
    let spread = |skipped| {
        let (low, high) =
            extent(samples().filter(|sample| sample.iteration > skipped).map(|sample| sample.value));
        high - low
    };
    let shortest = curves.iter().filter_map(|curve| curve.samples.last()).map(|last| last.iteration).min();
    let most = shortest.unwrap_or(0) / 10;
    let settled = spread(most);
    if settled <= 0.0 {
        return 0;
    }
    // Powers of two, so that the scale does not change with every new row.
    let mut candidates = std::iter::successors(Some(0), |&skipped| Some((skipped * 2).max(1)));
    candidates
        .find(|&skipped| skipped >= most || spread(skipped) * SQUASHED <= settled)
        .map_or(0, |skipped| skipped.min(most))
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

impl Scale {
    /// The cell of `cells`, each of `dots`, that holds `value`, counted from the low end.
    fn cell(&self, value: f64, cells: u16, dots: u16) -> u16 {
        let share = self.share(value);
        ((share * (f64::from(cells) * f64::from(dots) - 1.0)).round() / f64::from(dots)) as u16
    }
}

pub fn draw(frame: &mut Frame, area: Rect, curves: &[Curve], axis: Axis, skipped: u64) {
    let place = |sample: &Sample| match axis {
        Axis::Iteration => (sample.iteration as f64, sample.value),
        Axis::Time => (sample.seconds, sample.value),
    };
    let shown =
        |curve: &Curve| curve.samples.iter().filter(|sample| sample.iteration > skipped).map(place).collect();
    let lines: Vec<Vec<(f64, f64)>> = curves.iter().map(shown).collect();
    let (low, high) = extent(lines.iter().flatten().map(|point| point.1));
    if low > high || area.height < 3 {
        return;
    }
    let rows = area.height - 2;
    let finest = if low == high { low.abs().max(1.0) * 1e-3 } else { low.abs().max(high.abs()) * 1e-11 };
    let vertical = Scale::new((low, high), (rows * 2 / 3).min(12), finest).rounded();
    let mut labels: Vec<_> =
        vertical.ticks().map(|tick| (tick, format::to_resolution(tick, vertical.step))).collect();
    if labels.len() * 2 > usize::from(rows) + 1 {
        labels = labels.into_iter().rev().step_by(2).collect();
    }
    let margin = labels.iter().map(|(_, label)| label.len() as u16).max().unwrap_or(0) + 1;
    if area.width < margin + 6 {
        return;
    }
    let field = Rect::new(area.x + margin + 1, area.y, area.width - margin - 1, rows);
    let end = extent(lines.iter().flatten().map(|point| point.0)).1;
    let finest = if axis == Axis::Iteration { 1.0 } else { 1e-3 };
    let horizontal = Scale::new((0.0, end), field.width / 8, finest).rounded();

    draw_lines(frame, field, curves, &lines, &horizontal, &vertical);
    let buffer = frame.buffer_mut();
    for y in field.top()..field.bottom() {
        buffer.set_string(field.x - 1, y, "│", theme::FAINT);
    }
    let row_of = |value| field.bottom() - 1 - vertical.cell(value, rows, 4);
    for (tick, label) in labels {
        let width = usize::from(margin) - 1;
        buffer.set_string(area.x, row_of(tick), format!("{label:>width$} ┤"), theme::FAINT);
    }
    buffer.set_string(
        field.x - 1,
        field.bottom(),
        format!("└{}", "─".repeat(field.width.into())),
        theme::FAINT,
    );
    let mut free = area.x;
    for tick in horizontal.ticks() {
        let x = field.x + horizontal.cell(tick, field.width, 2);
        let label = if axis == Axis::Time && tick > 0.0 {
            format::duration(tick)
        } else {
            format::count(tick as u64)
        };
        let start =
            x.saturating_sub(label.len() as u16 / 2).min(area.right().saturating_sub(label.len() as u16));
        if start >= free {
            buffer.set_string(x, field.bottom(), "┬", theme::FAINT);
            buffer.set_string(start, field.bottom() + 1, &label, theme::FAINT);
            free = start + label.len() as u16 + 1;
        }
    }
    let mut labelled: Vec<Rect> = Vec::new();
    for (line, curve) in lines.iter().zip(curves).filter(|_| curves.len() > 1) {
        let Some(&(x, y)) = line.last() else { continue };
        let width = curve.label.len() as u16;
        let x = (field.x + horizontal.cell(x, field.width, 2) + 1).min(field.right().saturating_sub(width));
        // Curves often end together. Their labels then stand in a row, a cell apart.
        let mut places = (field.x..=x).rev().map(|x| Rect::new(x, row_of(y), width + 1, 1));
        if let Some(place) = places.find(|place| !labelled.iter().any(|other| other.intersects(*place))) {
            let label = Line::styled(curve.label.as_str(), curve.style.patch(theme::STRONG));
            frame.render_widget(label, Rect { width, ..place });
            labelled.push(place);
        }
    }
}

fn draw_lines(
    frame: &mut Frame,
    field: Rect,
    curves: &[Curve],
    lines: &[Vec<(f64, f64)>],
    horizontal: &Scale,
    vertical: &Scale,
) {
    let inside = |(x, y): (f64, f64)| (x.min(horizontal.high), y.clamp(vertical.low, vertical.high));
    let canvas = Canvas::default()
        .marker(Marker::Braille)
        .x_bounds([horizontal.low, horizontal.high])
        .y_bounds([vertical.low, vertical.high])
        .paint(|context| {
            for (curve, line) in curves.iter().zip(lines) {
                let colour = curve.style.fg.unwrap_or_default();
                for (&from, &to) in line.first().into_iter().chain(line).zip(line) {
                    let ((x1, y1), (x2, y2)) = (inside(from), inside(to));
                    context.draw(&canvas::Line::new(x1, y1, x2, y2, colour));
                }
            }
        });
    frame.render_widget(canvas, field);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(value: impl Fn(f64) -> f64) -> [Curve; 1] {
        let sample = |iteration| Sample { iteration, seconds: 0.0, value: value(iteration as f64) };
        [Curve { label: String::new(), style: Style::new(), samples: (1..=100).map(sample).collect() }]
    }

    #[test]
    fn only_a_start_that_squashes_the_rest_is_clipped() {
        assert_eq!(squashing_start(&curve(|x| if x < 3.0 { -1e6 } else { x })), 2);
        assert_eq!(squashing_start(&curve(|x| x)), 0);
        assert_eq!(squashing_start(&curve(|x| x.min(3.0))), 0);
        assert_eq!(squashing_start(&curve(|x| if x == 50.0 { -1e6 } else { x })), 0);
    }
}
