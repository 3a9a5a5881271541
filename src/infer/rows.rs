//! Many short lists in one allocation.

use std::ops::{Index, Range};

#[derive(Clone, Debug)]
pub struct Rows<T> {
    starts: Vec<usize>,
    entries: Vec<T>,
}

impl<T> Rows<T> {
    /// Entries keep their order within a row.
    pub fn grouped(rows: usize, entries: impl IntoIterator<Item = (usize, T)>) -> Self {
        let mut lists: Vec<Vec<T>> = (0..rows).map(|_| Vec::new()).collect();
        for (row, entry) in entries {
            lists[row].push(entry);
        }
        lists.into_iter().collect()
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    /// Where a row lies in [`Self::entries`].
    #[inline(always)]
    pub fn range(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        &self.entries[self.range(row)]
    }
}

impl<T, Row: IntoIterator<Item = T>> FromIterator<Row> for Rows<T> {
    fn from_iter<All: IntoIterator<Item = Row>>(all: All) -> Self {
        let mut rows = Self { starts: vec![0], entries: Vec::new() };
        for row in all {
            rows.entries.extend(row);
            rows.starts.push(rows.entries.len());
        }
        rows
    }
}
