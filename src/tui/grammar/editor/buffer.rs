//! Text with its lines and its history. Places are byte offsets; lines end in LF.

use std::ops::Range;

use super::landmarks::Landmarks;

#[derive(Default)]
pub struct Buffer {
    text: String,
    /// Where each line but the first starts.
    starts: Vec<usize>,
    landmarks: Landmarks,
    done: Vec<Change>,
    undone: Vec<Change>,
    /// Whether the next typed letter may join the last change.
    joinable: bool,
    revision: u64,
}

struct Change {
    at: usize,
    removed: String,
    inserted: String,
}

impl Buffer {
    pub fn new(text: &str) -> Self {
        let mut buffer = Self::default();
        buffer.splice(0..0, text);
        buffer
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Grows with every change, undoing included.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn line_count(&self) -> usize {
        self.starts.len() + 1
    }

    pub fn line_at(&self, place: usize) -> usize {
        self.starts.partition_point(|&start| start <= place)
    }

    pub fn whole_line(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.starts[before]);
        start..self.starts.get(index).copied().unwrap_or(self.text.len())
    }

    /// Without its line end.
    pub fn line(&self, index: usize) -> Range<usize> {
        let whole = self.whole_line(index);
        whole.start..whole.start + self.text[whole].trim_end_matches('\n').len()
    }

    /// The last place of `stretch`, which begins a line, that lies within `columns` on screen; and its column.
    pub fn reach(&self, stretch: Range<usize>, columns: usize) -> (usize, usize) {
        self.landmarks.reach(&self.text, stretch, columns)
    }

    /// A place from which `line` can be coloured, at `place` or not far before it.
    pub fn piece_near(&self, line: Range<usize>, place: usize, bare_symbols: bool) -> usize {
        self.landmarks.piece_near(&self.text, line, place, bare_symbols)
    }

    /// One step of undo; with `typed`, a word's letters make one step together.
    pub fn replace(&mut self, range: Range<usize>, new: &str, typed: bool) {
        if self.text[range.clone()] == *new {
            return;
        }
        let (at, removed) = (range.start, self.text[range.clone()].to_owned());
        self.splice(range, new);
        self.undone.clear();
        let joins = typed && self.joinable && removed.is_empty();
        match self.done.last_mut().filter(|last| joins && last.at + last.inserted.len() == at) {
            Some(last) => last.inserted.push_str(new),
            None => self.done.push(Change { at, removed, inserted: new.into() }),
        }
        self.joinable = typed && !new.ends_with(char::is_whitespace);
    }

    /// Returns where the change was.
    pub fn undo(&mut self) -> Option<usize> {
        let change = self.done.pop()?;
        let (inverse, place) = self.invert(change);
        self.undone.push(inverse);
        Some(place)
    }

    pub fn redo(&mut self) -> Option<usize> {
        let change = self.undone.pop()?;
        let (inverse, place) = self.invert(change);
        self.done.push(inverse);
        Some(place)
    }

    fn invert(&mut self, Change { at, removed, inserted }: Change) -> (Change, usize) {
        self.splice(at..at + inserted.len(), &removed);
        self.joinable = false;
        let place = if removed.contains('\n') && !inserted.is_empty() { at } else { at + removed.len() };
        (Change { at, removed: inserted, inserted: removed }, place)
    }

    fn splice(&mut self, range: Range<usize>, new: &str) {
        let line_end = self.whole_line(self.line_at(range.end)).end;
        self.landmarks.follow_change(range.start..line_end, line_end + new.len() - range.len());
        self.text.replace_range(range.clone(), new);
        self.revision += 1;
        let first = self.line_at(range.start);
        let after = self.line_at(range.end);
        for start in &mut self.starts[after..] {
            *start = *start + new.len() - range.len();
        }
        self.starts.splice(first..after, new.match_indices('\n').map(|(at, _)| range.start + at + 1));
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn random_edits_keep_the_lines_right_and_can_all_be_undone_and_redone() {
        let mut random = crate::stats::Random::seed_from_u64(1);
        let original = "a\nb\nc\n";
        let mut buffer = Buffer::new(original);
        for _ in 0..2000 {
            let start = random.random_range(0..=buffer.text.len());
            let end = (start + random.random_range(0..3)).min(buffer.text.len());
            let new = ["", "x", "\n", " ", "y\n\nz"][random.random_range(0..5)];
            buffer.replace(start..end, new, random.random());
            assert_eq!(buffer.starts, Buffer::new(&buffer.text).starts);
        }
        let edited = buffer.text.clone();
        while buffer.undo().is_some() {}
        assert_eq!((buffer.text(), buffer.line_count()), (original, 4));
        while buffer.redo().is_some() {}
        assert_eq!(buffer.text, edited);
    }
}
