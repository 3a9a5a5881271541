//! Keys, pastes and the mouse in the source pane.

use std::ops::Range;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::SourcePane;
use crate::tui::commands::Motion;

const WHEEL_LINES: usize = 3;

impl SourcePane {
    /// False for a key that is not the editor's, and may be a command.
    pub fn key(&mut self, key: KeyEvent) -> bool {
        let [control, alt, shift] = [KeyModifiers::CONTROL, KeyModifiers::ALT, KeyModifiers::SHIFT]
            .map(|m| key.modifiers.contains(m));
        let (line, cursor) = (self.buffer.line(self.line()), self.cursor);
        match (key.code, control || alt) {
            (KeyCode::Esc, _) => self.stop_typing(),
            // This is how Esc arrives when the next key follows it closely.
            (KeyCode::Char(_), _) if alt => {
                self.stop_typing();
                return false;
            }
            (KeyCode::Char(letter), false) => self.insert(letter.encode_utf8(&mut [0; 4]), true),
            (KeyCode::Tab, _) => self.insert("\t", true),
            (KeyCode::Enter, _) | (KeyCode::Char('j'), true) => self.paste("\n"),
            (KeyCode::Backspace, false) | (KeyCode::Char('h'), true) => {
                self.erase(self.before(cursor)..cursor)
            }
            (KeyCode::Backspace | KeyCode::Char('w'), true) => self.erase(self.word_start()..cursor),
            (KeyCode::Delete, false) => self.erase(cursor..self.after(cursor)),
            (KeyCode::Delete, true) => self.erase(cursor..self.word_end()),
            (KeyCode::Left, false) => self.step(Motion::Left, shift),
            (KeyCode::Right, false) => self.step(Motion::Right, shift),
            (KeyCode::Left, true) => self.move_to(self.word_start(), shift),
            (KeyCode::Right, true) => self.move_to(self.word_end(), shift),
            (KeyCode::Up, _) => self.step(Motion::Up, shift),
            (KeyCode::Down, _) => self.step(Motion::Down, shift),
            (KeyCode::PageUp, _) => self.step(Motion::PageUp, shift),
            (KeyCode::PageDown, _) => self.step(Motion::PageDown, shift),
            (KeyCode::Home, false) => self.move_to(line.start, shift),
            (KeyCode::End, false) => self.move_to(line.end, shift),
            (KeyCode::Home, true) => self.step(Motion::First, shift),
            (KeyCode::End, true) => self.step(Motion::Last, shift),
            (KeyCode::Char('a'), true) => (self.anchor, self.cursor) = (Some(0), self.text().len()),
            (KeyCode::Char('c'), true) => {
                self.copy();
                self.anchor = None;
            }
            (KeyCode::Char('x'), true) => {
                let copied = self.copy();
                self.erase(copied);
            }
            (KeyCode::Char('v'), true) => self.paste(&self.clipboard.clone()),
            _ => return false,
        }
        true
    }

    fn stop_typing(&mut self) {
        self.typing = false;
        self.anchor = None;
        self.sought.clear();
    }

    /// Terminals send line ends as CR.
    pub fn paste(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        self.insert(&text, false);
    }

    /// So that a cut can be pasted into the next grammar.
    pub fn inherit_clipboard(&mut self, previous: Self) {
        self.clipboard = previous.clipboard;
    }

    fn insert(&mut self, text: &str, typed: bool) {
        let range = self.selection().unwrap_or(self.cursor..self.cursor);
        self.buffer.replace(range.clone(), text, typed);
        self.move_to(range.start + text.len(), false);
    }

    /// The selection, or else `range`.
    fn erase(&mut self, range: Range<usize>) {
        let range = self.selection().unwrap_or(range);
        self.buffer.replace(range.clone(), "", false);
        self.move_to(range.start, false);
    }

    /// The selection, or else the line.
    fn copy(&mut self) -> Range<usize> {
        let range = self.selection().unwrap_or(self.buffer.whole_line(self.line()));
        if !range.is_empty() {
            self.clipboard = self.text()[range.clone()].into();
        }
        range
    }

    /// True if the event was the pane's.
    pub fn mouse(&mut self, mouse: MouseEvent) -> bool {
        let inside = self.area.contains((mouse.column, mouse.row).into());
        let line = (self.top + usize::from(mouse.row)).saturating_sub(self.area.y.into());
        let x =
            (self.left + usize::from(mouse.column)).saturating_sub(usize::from(self.area.x) + self.gutter());
        match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) if inside => self.move_to(self.place_at(line, x), false),
            MouseEventKind::Drag(MouseButton::Left) if self.typing => {
                self.move_to(self.place_at(line, x), true)
            }
            MouseEventKind::ScrollUp if inside => self.scroll_to(self.top.saturating_sub(WHEEL_LINES)),
            MouseEventKind::ScrollDown if inside => self.scroll_to(self.top + WHEEL_LINES),
            _ => return false,
        }
        true
    }

    fn scroll_to(&mut self, top: usize) {
        self.top = top;
        self.scrolled_away = true;
    }
}
