//! One line of text being typed.

use crossterm::event::{Event, KeyCode, KeyModifiers};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::fit_end;
use crate::text::visible;
use crate::tui::theme;

#[derive(Clone, Debug, Default)]
pub struct LineInput {
    text: String,
    /// In bytes.
    cursor: usize,
}

impl LineInput {
    pub fn new(text: impl Into<String>) -> Self {
        let text = text.into();
        Self { cursor: text.len(), text }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// True if the text changed.
    pub fn handle(&mut self, event: &Event) -> bool {
        let length = self.text.len();
        let (before, after) = self.text.split_at(self.cursor);
        let previous = self.cursor - before.graphemes(true).next_back().map_or(0, str::len);
        let next = self.cursor + after.graphemes(true).next().map_or(0, str::len);
        match event {
            Event::Paste(text) => self.insert(text.trim_end_matches(['\r', '\n'])),
            Event::Key(key) => match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
                (KeyCode::Char(letter), false) => self.insert(letter.encode_utf8(&mut [0; 4])),
                (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => self.remove(previous, self.cursor),
                (KeyCode::Delete, _) => self.remove(self.cursor, next),
                (KeyCode::Char('u'), true) => self.remove(0, self.cursor),
                (KeyCode::Left, _) => self.cursor = previous,
                (KeyCode::Right, _) => self.cursor = next,
                (KeyCode::Home, _) | (KeyCode::Char('a'), true) => self.cursor = 0,
                (KeyCode::End, _) | (KeyCode::Char('e'), true) => self.cursor = length,
                _ => {}
            },
            _ => {}
        }
        self.text.len() != length
    }

    fn insert(&mut self, text: &str) {
        self.text.insert_str(self.cursor, text);
        self.cursor += text.len();
    }

    fn remove(&mut self, from: usize, to: usize) {
        self.text.replace_range(from..to, "");
        self.cursor = from;
    }

    pub fn draw_after(&self, frame: &mut Frame, area: Rect, label: &str) {
        let [left, right] =
            Layout::horizontal([Constraint::Length(label.width() as u16), Constraint::Fill(1)]).areas(area);
        frame.render_widget(Span::styled(label, theme::STRONG), left);
        self.draw(frame, right);
    }

    /// With an `invitation` in the place of the text, while there is none.
    pub fn draw_or(&self, frame: &mut Frame, area: Rect, invitation: &str) {
        if self.text.is_empty() {
            frame.render_widget(Span::styled(invitation, theme::FAINT), area);
        }
        self.draw(frame, area);
    }

    /// Draws the text on the first row of `area`, with the terminal's cursor in it.
    pub fn draw(&self, frame: &mut Frame, area: Rect) {
        if area.width < 2 || area.height == 0 {
            return;
        }
        let before = fit_end(&self.text[..self.cursor], usize::from(area.width) - 1);
        frame.set_cursor_position((area.x + before.width() as u16, area.y));
        frame.render_widget(Line::raw(before + &visible(&self.text[self.cursor..])), area);
    }
}
