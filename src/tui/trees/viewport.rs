//! The part of a diagram that is in sight.

use ratatui::Frame;
use ratatui::layout::{Rect, Size};

use super::diagram::{Diagram, Point};
use crate::tui::commands::Motion;

const SIDEWAYS_STEP: usize = 8;

#[derive(Default)]
pub struct Viewport {
    /// `None` for wherever the root is.
    corner: Option<Point>,
    size: Size,
}

impl Viewport {
    pub fn scrolled(scroll: Option<[usize; 2]>) -> Self {
        Self { corner: scroll.map(|[x, y]| Point { x, y }), ..Self::default() }
    }

    pub fn scroll(&self) -> Option<[usize; 2]> {
        self.corner.map(|Point { x, y }| [x, y])
    }

    /// A long tree runs down a diagonal, so a step that would show no label moves the other way too.
    pub fn go(&mut self, motion: Motion, diagram: &Diagram) {
        let (width, height) = (usize::from(self.size.width), usize::from(self.size.height));
        let Point { mut x, mut y } = self.corner(diagram);
        let page = (height.max(4) - 2) / 2 * 2;
        match motion {
            Motion::Left => x = x.saturating_sub(SIDEWAYS_STEP),
            Motion::Right => x += SIDEWAYS_STEP,
            Motion::Up => y = y.saturating_sub(2),
            Motion::Down => y += 2,
            Motion::PageUp => y = y.saturating_sub(page),
            Motion::PageDown => y += page,
            Motion::Last => y = diagram.height(),
            Motion::First => return self.corner = None,
        }
        self.corner = Some(Point { x, y });
        let Point { x, y } = self.corner(diagram);
        let sideways = matches!(motion, Motion::Left | Motion::Right);
        let in_columns = |point: &Point| (x..x + width).contains(&point.x);
        let in_rows = |point: &Point| (y..y + height).contains(&point.y);
        // Only the half that is coming into sight counts, or the tree would leave by a corner.
        let ahead = |point: &Point| match motion {
            Motion::Left => point.x <= x + width / 2,
            Motion::Right => point.x >= x + width / 2,
            Motion::Up | Motion::PageUp => point.y <= y + height / 2,
            _ => point.y >= y + height / 2,
        };
        let points = || diagram.points().filter(ahead);
        if points().any(|point| in_columns(&point) && in_rows(&point)) {
            return;
        }
        let followed = if sideways {
            let nearest = points().filter(in_columns).min_by_key(|point| point.y.abs_diff(y + height / 2));
            nearest.map(|point| Point { x, y: point.y.saturating_sub(height / 4 * 2) })
        } else {
            let nearest = points().filter(in_rows).min_by_key(|point| point.x.abs_diff(x + width / 2));
            nearest.map(|point| Point { x: point.x.saturating_sub(width / 2), y })
        };
        self.corner = followed.or(self.corner);
    }

    fn corner(&self, diagram: &Diagram) -> Point {
        let root = diagram.points().next().unwrap_or_default();
        // As near the first word as it can be with the root in sight.
        let at_root = Point { x: root.x.saturating_sub(usize::from(self.size.width) * 7 / 8), y: 0 };
        let Point { x, y } = self.corner.unwrap_or(at_root);
        Point {
            x: x.min(diagram.width().saturating_sub(self.size.width.into())),
            y: y.min(diagram.height().saturating_sub(self.size.height.into())),
        }
    }

    /// Returns arrows for the sides on which there is more.
    pub fn draw(&mut self, frame: &mut Frame, area: Rect, diagram: &Diagram) -> String {
        self.size = area.as_size();
        let corner = self.corner(diagram);
        let margin = (usize::from(area.width).saturating_sub(diagram.width()) / 2) as u16;
        diagram.draw(
            frame.buffer_mut(),
            Rect { x: area.x + margin, width: area.width - margin, ..area },
            corner,
        );
        let sides = [
            (corner.x > 0, '←'),
            (corner.y > 0, '↑'),
            (corner.y + usize::from(area.height) < diagram.height(), '↓'),
            (corner.x + usize::from(area.width) < diagram.width(), '→'),
        ];
        sides.into_iter().filter_map(|(more, arrow)| more.then_some(arrow)).collect()
    }
}
