//! The steps of all sequences, numbered in one row.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// Where each sequence starts, and then the number of steps.
    borders: Vec<usize>,
}

impl Series {
    pub fn from_lengths(lengths: impl IntoIterator<Item = usize>) -> Self {
        let mut borders = vec![0];
        lengths.into_iter().for_each(|length| borders.push(borders[borders.len() - 1] + length));
        Self { borders }
    }

    pub fn steps(&self) -> usize {
        self.borders[self.borders.len() - 1]
    }

    pub fn sequences(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        self.borders.windows(2).map(|pair| pair[0]..pair[1])
    }

    pub fn sequence(&self, index: usize) -> Range<usize> {
        self.borders[index]..self.borders[index + 1]
    }

    /// The index of the sequence that holds `step`.
    pub fn sequence_of(&self, step: usize) -> usize {
        self.borders.partition_point(|&border| border <= step) - 1
    }

    /// The sequence that holds `step`.
    pub fn around(&self, step: usize) -> Range<usize> {
        self.sequence(self.sequence_of(step))
    }
}
