//! Positions in things longer than their pane.

use std::ops::Range;

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::caption_around;
use crate::tui::commands::Motion;

fn moved(index: usize, motion: Motion, page: u16, last: usize) -> usize {
    let page = usize::from(page.max(2) - 1);
    let index = match motion {
        Motion::Up => index.saturating_sub(1),
        Motion::Down => index + 1,
        Motion::PageUp => index.saturating_sub(page),
        Motion::PageDown => index + page,
        Motion::First => 0,
        Motion::Last => last,
        Motion::Left | Motion::Right => index,
    };
    index.min(last)
}

/// A chosen row, kept in sight.
#[derive(Default)]
pub struct Selection {
    pub index: usize,
    top: usize,
    area: Rect,
}

impl Selection {
    pub fn go(&mut self, motion: Motion, count: usize) {
        self.index = moved(self.index, motion, self.area.height, count.saturating_sub(1));
    }

    /// The rows to draw in `area`, one a line.
    pub fn window(&mut self, area: Rect, count: usize) -> Range<usize> {
        let height = usize::from(area.height.max(1));
        self.area = area;
        self.index = self.index.min(count.saturating_sub(1));
        self.top = self.top.clamp((self.index + 1).saturating_sub(height), self.index);
        self.top = self.top.min(count.saturating_sub(height));
        self.top..count.min(self.top + height)
    }

    /// Chooses the row at `position`, if there is one.
    pub fn click(&mut self, position: Position, count: usize) -> bool {
        let row = self.top + usize::from(position.y.saturating_sub(self.area.y));
        let hit = self.area.contains(position) && row < count;
        if hit {
            self.index = row;
        }
        hit
    }
}

/// Text that scrolls, with no chosen row.
#[derive(Default)]
pub struct Scroll {
    pub top: usize,
    last_top: usize,
    height: u16,
}

impl Scroll {
    pub fn go(&mut self, motion: Motion) {
        self.top = moved(self.top, motion, self.height, self.last_top);
    }

    /// Draws on the `inside` of a pane, and says on its edge how much lies below.
    pub fn draw(&mut self, frame: &mut Frame, inside: Rect, mut lines: Vec<Line>) {
        self.height = inside.height;
        self.last_top = lines.len().saturating_sub(inside.height.into());
        self.top = self.top.min(self.last_top);
        frame.render_widget(Paragraph::new(lines.split_off(self.top)), inside);
        if self.top < self.last_top {
            caption_around(frame, inside, &format!("↓ {} more", self.last_top - self.top));
        }
    }
}
