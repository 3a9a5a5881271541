//! What is known of places in long lines, so that no key has to walk such a line from its start.

use std::cell::RefCell;
use std::ops::Range;

use super::columns::fitting;
use super::highlight;

const BETWEEN_LANDMARKS: usize = 1024;

/// Each list is in the order of its places.
#[derive(Default)]
pub struct Landmarks {
    /// Places with their columns on screen.
    columns: RefCell<Vec<(usize, usize)>>,
    /// Places where a piece of one colour begins, with whether the symbols were taken as bare.
    pieces: RefCell<Vec<(usize, bool)>>,
}

impl Landmarks {
    /// The last place of `stretch`, which begins a line of `text`, that lies within `columns`; and its column.
    pub fn reach(&self, text: &str, stretch: Range<usize>, columns: usize) -> (usize, usize) {
        let mut known = self.columns.borrow_mut();
        let passed =
            known.partition_point(|&(at, x)| at < stretch.start || (at <= stretch.end && x <= columns));
        let nearest = known[..passed].last().filter(|(at, _)| *at >= stretch.start);
        let (mut at, mut x) = nearest.copied().unwrap_or((stretch.start, 0));
        let mut found = Vec::new();
        while x + BETWEEN_LANDMARKS < columns {
            let (length, next) = fitting(&text[at..stretch.end], x, x + BETWEEN_LANDMARKS);
            if length == 0 || at + length == stretch.end {
                break;
            }
            (at, x) = (at + length, next);
            found.push((at, x));
        }
        known.splice(passed..passed, found);
        let (length, x) = fitting(&text[at..stretch.end], x, columns);
        (at + length, x)
    }

    /// A place where a piece of `line` begins, at `place` or not far before it.
    pub fn piece_near(&self, text: &str, line: Range<usize>, place: usize, bare_symbols: bool) -> usize {
        let mut known = self.pieces.borrow_mut();
        if known.first().is_some_and(|&(_, bare)| bare != bare_symbols) {
            known.clear();
        }
        let passed = known.partition_point(|&(at, _)| at <= place);
        let mut nearest = known[..passed].last().map_or(0, |&(at, _)| at).max(line.start);
        let (mut at, mut found) = (nearest, Vec::new());
        for (piece, _) in highlight::pieces(&text[line.clone()], nearest - line.start, bare_symbols) {
            if at >= nearest + BETWEEN_LANDMARKS {
                nearest = at;
                found.push((at, bare_symbols));
            }
            at += piece.len();
            if at > place {
                break;
            }
        }
        known.splice(passed..passed, found);
        nearest
    }

    /// `spoiled` runs from a change to the end of its last line, and now ends at `new_end`.
    pub fn follow_change(&mut self, spoiled: Range<usize>, new_end: usize) {
        follow(self.columns.get_mut(), &spoiled, new_end);
        follow(self.pieces.get_mut(), &spoiled, new_end);
    }
}

fn follow<T>(known: &mut Vec<(usize, T)>, spoiled: &Range<usize>, new_end: usize) {
    known.retain(|(at, _)| !spoiled.contains(at));
    for (at, _) in known.iter_mut().filter(|(at, _)| *at >= spoiled.end) {
        *at = *at - spoiled.end + new_end;
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::super::buffer::Buffer;
    use super::*;

    #[test]
    fn landmarks_give_what_a_walk_from_the_start_does_after_any_edits() {
        let mut random = crate::stats::Random::seed_from_u64(1);
        let mut buffer = Buffer::new(&("a\t熊e\u{301}भा ".repeat(600) + "\n").repeat(3));
        for _ in 0..200 {
            let place = |place| buffer.text().floor_char_boundary(place);
            let start = random.random_range(0..=buffer.text().len());
            let range = place(start)..place(start + random.random_range(0..9));
            buffer.replace(range, ["", "x", "\t", "\u{301}", " '熊", "\n"][random.random_range(0..6)], false);
            for index in
                (0..buffer.line_count()).filter(|&index| buffer.line(index).len() > BETWEEN_LANDMARKS)
            {
                let (line, columns) = (buffer.line(index), random.random_range(0..6000));
                let (length, x) = fitting(&buffer.text()[line.clone()], 0, columns);
                assert_eq!(buffer.reach(line.clone(), columns), (line.start + length, x));
                assert_eq!(buffer.reach(line.start..line.start + length, usize::MAX).1, x);
                let from = buffer.piece_near(line.clone(), line.start + length, false) - line.start;
                let mut pieces = highlight::pieces(&buffer.text()[line], 0, false);
                let mut at = 0;
                while at < from {
                    at += pieces.next().unwrap().0.len();
                }
                assert!(at == from && from <= length);
            }
        }
    }
}
