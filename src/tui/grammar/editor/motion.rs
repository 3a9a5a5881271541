//! Where the cursor goes.

use unicode_segmentation::UnicodeSegmentation;

use super::SourcePane;
use crate::tui::commands::Motion;

const SIDEWAYS_STEP: usize = 8;

/// The bytes of the spaces and the one word, or run of marks, that `letters` begin with.
fn word_length<'a>(letters: impl Iterator<Item = &'a str>) -> usize {
    let mut kind = None;
    let belongs = |letter: &&str| {
        let wordy = letter.starts_with(|c: char| c.is_alphanumeric() || c == '_');
        if letter.trim().is_empty() { kind.is_none() } else { *kind.get_or_insert(wordy) == wordy }
    };
    letters.take_while(belongs).map(str::len).sum()
}

impl SourcePane {
    /// While reading: sideways is by several columns, within the line.
    pub fn go(&mut self, motion: Motion) {
        let x = match motion {
            Motion::Left => self.x().min(self.left).saturating_sub(SIDEWAYS_STEP),
            Motion::Right => self.x().max(self.left + self.text_width()) + SIDEWAYS_STEP,
            Motion::Last => return self.move_to(self.place_at(self.last_filled_line(), 0), false),
            _ => return self.step(motion, false),
        };
        self.move_to(self.place_at(self.line(), x), false);
    }

    fn last_filled_line(&self) -> usize {
        self.buffer.line_at(self.text().len().saturating_sub(1))
    }

    pub(super) fn step(&mut self, motion: Motion, selecting: bool) {
        let page = usize::from(self.area.height.max(2) - 1);
        let leaving = self.selection().filter(|_| !selecting);
        let place = match motion {
            Motion::Left => leaving.map_or(self.before(self.cursor), |selection| selection.start),
            Motion::Right => leaving.map_or(self.after(self.cursor), |selection| selection.end),
            Motion::First => 0,
            Motion::Last => self.text().len(),
            Motion::Up => return self.step_to_line(self.line().saturating_sub(1), selecting),
            Motion::Down => return self.step_to_line(self.line() + 1, selecting),
            Motion::PageUp => return self.step_to_line(self.line().saturating_sub(page), selecting),
            Motion::PageDown => return self.step_to_line(self.line() + page, selecting),
        };
        self.move_to(place, selecting);
    }

    fn step_to_line(&mut self, line: usize, selecting: bool) {
        let goal = self.goal.unwrap_or_else(|| self.x());
        self.move_to(self.place_at(line, goal), selecting);
        self.goal = Some(goal);
    }

    pub(super) fn word_start(&self) -> usize {
        self.cursor - word_length(self.text()[..self.cursor].graphemes(true).rev())
    }

    pub(super) fn word_end(&self) -> usize {
        self.cursor + word_length(self.text()[self.cursor..].graphemes(true))
    }

    /// The cursor's column on screen, were nothing scrolled off.
    pub(super) fn x(&self) -> usize {
        self.buffer.reach(self.buffer.line(self.line()).start..self.cursor, usize::MAX).1
    }

    pub(super) fn place_at(&self, line: usize, x: usize) -> usize {
        let line = self.buffer.line(line.min(self.buffer.line_count() - 1));
        self.buffer.reach(line, x).0
    }
}
