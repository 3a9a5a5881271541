//! The source pane: text with a cursor and a selection. It knows nothing of files.

mod buffer;
mod columns;
mod highlight;
mod input;
mod landmarks;
mod motion;
mod paint;

use std::ops::Range;

use ratatui::layout::Rect;
use unicode_segmentation::GraphemeCursor;

use crate::diagnostic::Span;
use crate::tui::saved::{self, SavedGrammar};
use buffer::Buffer;

#[derive(Default)]
pub struct SourcePane {
    buffer: Buffer,
    cursor: usize,
    /// The other end of the selection.
    anchor: Option<usize>,
    /// The screen column that moving up and down aims for.
    goal: Option<usize>,
    clipboard: String,
    /// What was searched for; its matches are marked.
    sought: String,
    /// Whether keys are text, and not commands.
    pub typing: bool,
    /// For the dialects in which quotes, brackets and `#` are ordinary symbols.
    pub bare_symbols: bool,
    top: usize,
    /// Columns scrolled off to the left.
    left: usize,
    /// Set while the wheel has taken the window away from the cursor.
    scrolled_away: bool,
    /// Where it was last drawn, with the gutter.
    area: Rect,
}

impl SourcePane {
    /// Starts afresh, with no history.
    pub fn set_text(&mut self, text: &str) {
        self.buffer = Buffer::new(text);
        self.move_to(0, false);
    }

    /// One step of undo. The cursor keeps its line and column, as far as the new text has them.
    pub fn rewrite(&mut self, text: &str) {
        let (line, x) = (self.line(), self.x());
        let old = self.text();
        let same = old.bytes().zip(text.bytes()).take_while(|(old, new)| old == new).count();
        let same = old.floor_char_boundary(same);
        self.buffer.replace(same..old.len(), &text[same..], false);
        self.move_to(self.place_at(line, x), false);
    }

    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    pub fn revision(&self) -> u64 {
        self.buffer.revision()
    }

    pub fn place(&self) -> String {
        let lines = self.buffer.line_count();
        let line = self.line();
        if self.typing {
            return format!("line {}, column {}", line + 1, self.column() + 1);
        }
        let ends_empty = self.buffer.line(lines - 1).is_empty();
        format!("line {} of {}", line + 1, (lines - usize::from(ends_empty)).max(line + 1))
    }

    /// The cursor and the window.
    pub fn saved(&self) -> SavedGrammar {
        SavedGrammar {
            line: Some(self.line() + 1),
            column: Some(self.column() + 1),
            top_line: Some(self.top + 1),
            left_column: Some(self.left + 1),
            scrolled_away: self.scrolled_away.then_some(true),
            ..SavedGrammar::default()
        }
    }

    pub fn take_up(&mut self, saved: &SavedGrammar) {
        self.go_to(Span { line: saved.line.unwrap_or(1), column: saved.column.unwrap_or(1), length: 0 });
        self.top = saved::index(saved.top_line).min(self.buffer.line_count());
        self.left = saved::index(saved.left_column).min(self.text().len());
        self.scrolled_away = saved.scrolled_away == Some(true);
    }

    fn column(&self) -> usize {
        self.text()[self.buffer.line(self.line()).start..self.cursor].chars().count()
    }

    pub fn go_to(&mut self, span: Span) {
        self.move_to(self.bytes_of(span).start, false);
    }

    /// The span may be of an older text.
    fn bytes_of(&self, span: Span) -> Range<usize> {
        let line = self.buffer.line(span.line.clamp(1, self.buffer.line_count()) - 1);
        let mut places = self.text()[line.clone()].char_indices().map(|(at, _)| line.start + at);
        let start = places.nth(span.column.saturating_sub(1)).unwrap_or(line.end);
        start..places.nth(span.length.saturating_sub(1)).unwrap_or(line.end)
    }

    pub fn selection(&self) -> Option<Range<usize>> {
        let anchor = self.anchor.filter(|&anchor| anchor != self.cursor)?;
        Some(anchor.min(self.cursor)..anchor.max(self.cursor))
    }

    /// False if there is nothing to undo.
    pub fn undo(&mut self) -> bool {
        self.buffer.undo().map(|place| self.move_to(place, false)).is_some()
    }

    pub fn redo(&mut self) -> bool {
        self.buffer.redo().map(|place| self.move_to(place, false)).is_some()
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn sought(&self) -> &str {
        &self.sought
    }

    /// Goes to the first match from `from` on, round the end; to `from` itself if there is none.
    pub fn search(&mut self, sought: &str, from: usize) -> bool {
        self.sought = sought.into();
        let from = self.text().floor_char_boundary(from);
        let later = self.text()[from..].find(sought).map(|at| from + at);
        let found = later.or_else(|| self.text().find(sought));
        self.move_to(found.unwrap_or(from), false);
        found.is_some()
    }

    pub fn search_again(&mut self, forwards: bool) -> bool {
        let (text, sought) = (self.text(), self.sought.clone());
        let earlier = || text[..self.cursor].rfind(&sought).or_else(|| text.rfind(&sought));
        let from = if forwards { Some(self.after(self.cursor)) } else { earlier() };
        text.contains(&sought) && from.is_some_and(|from| self.search(&sought, from))
    }

    fn line(&self) -> usize {
        self.buffer.line_at(self.cursor)
    }

    fn move_to(&mut self, place: usize, selecting: bool) {
        self.anchor = selecting.then(|| self.anchor.unwrap_or(self.cursor));
        self.cursor = place;
        self.goal = None;
        self.scrolled_away = false;
    }

    /// The next place, past a letter and all its accents.
    fn after(&self, place: usize) -> usize {
        let next = GraphemeCursor::new(place, self.text().len(), true).next_boundary(self.text(), 0);
        next.ok().flatten().unwrap_or(place)
    }

    fn before(&self, place: usize) -> usize {
        let previous = GraphemeCursor::new(place, self.text().len(), true).prev_boundary(self.text(), 0);
        previous.ok().flatten().unwrap_or(place)
    }
}
